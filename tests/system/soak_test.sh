# Eight pgbench clients call every function while another session cancels them at random.
# SOAK_CALLS is the number of calls that each makes.
# shellcheck shell=bash
# shellcheck source=tests/system/workload.sh
source tests/system/workload.sh

clients=8
calls_each=${SOAK_CALLS:-150}
use_workload_database soak 1000
sql --set=clients=$clients <<'SQL'
SET max_parallel_workers_per_gather = 0;
CREATE TABLE answers AS SELECT id, call, digest(call) FROM calls;
-- The calls with workers or libraries come up more often.
CREATE TABLE menu AS
SELECT row_number() OVER (ORDER BY id) - 1 AS item, id FROM (
    SELECT id FROM calls UNION ALL SELECT id FROM table_calls UNION ALL SELECT id FROM parallel_calls
    UNION ALL SELECT id FROM calls WHERE call ~ '^(lls_|dc_|read_open_psa|restoration_order|simulate|fit)') s;
CREATE TABLE outcomes (call text, outcome text);

-- A cancel outside an EXCEPTION block would end a client. So a client offers a ticket from inside
-- the block, only whoever draws it may cancel, and the client stays until that cancel has come.
SELECT format('CREATE SEQUENCE ticket_%s START 3', n) FROM generate_series(0, :clients - 1) n \gexec
CREATE FUNCTION offer_ticket(client int) RETURNS bigint RETURN setval(('ticket_' || client)::regclass, 1);
CREATE FUNCTION draw_ticket(client int) RETURNS boolean RETURN nextval(('ticket_' || client)::regclass) = 2;
CREATE TABLE clients (client int PRIMARY KEY, pid int);

CREATE FUNCTION take_turn(client int, choice bigint, exposed boolean, workers int) RETURNS void
LANGUAGE plpgsql SET parallel_setup_cost = 0 AS $$
DECLARE
    answer answers = answers FROM answers JOIN menu USING (id) WHERE item = choice % (SELECT count(*) FROM menu);
    outcome text = 'cancelled';
BEGIN
    PERFORM set_config('max_parallel_workers_per_gather', workers::text, true);
    INSERT INTO clients VALUES (client, pg_backend_pid()) ON CONFLICT DO NOTHING;
    BEGIN
        PERFORM offer_ticket(client) WHERE exposed;
        outcome := CASE digest(answer.call) WHEN answer.digest THEN 'right' ELSE 'wrong' END;
        IF exposed AND NOT draw_ticket(client) THEN
            PERFORM pg_sleep(120);
            outcome := 'lost its cancel';
        END IF;
    EXCEPTION WHEN query_canceled THEN
    END;
    INSERT INTO outcomes VALUES (answer.call, outcome);
END
$$;

CREATE TABLE finished ();
CREATE PROCEDURE cancel_at_random() LANGUAGE plpgsql AS $$
DECLARE
    victim clients;
BEGIN
    WHILE NOT EXISTS (TABLE finished) LOOP
        SELECT * INTO victim FROM clients ORDER BY random() LIMIT 1;
        IF FOUND AND draw_ticket(victim.client) THEN
            PERFORM pg_cancel_backend(victim.pid);
        END IF;
        PERFORM pg_sleep(0.002 * random());
        COMMIT;
    END LOOP;
END
$$;
SQL

crashes() {
	grep -c 'terminated by signal' "$PGHOST/log.$PGPORT" || true
}
crashes_before=$(crashes)

sql --command='CALL cancel_at_random()' &
canceller=$!
complaints=$(
	pgbench --no-vacuum --client=$clients --transactions="$calls_each" --random-seed=1 --file=- \
		2>&1 >/dev/null <<'SQL'
\set choice random(0, 1000000)
\set exposed random(0, 2)
\set workers random(0, 2)
SELECT take_turn(:client_id, :choice, :exposed > 0, :workers);
SQL
) || complaints+=' (pgbench failed)'
await_server
sql --command='INSERT INTO finished DEFAULT VALUES'
wait $canceller

count() {
	sql --command="SELECT count(*) FROM outcomes WHERE $1"
}
total=$((clients * calls_each))
right=$(count "outcome = 'right'")
cancelled=$(count "outcome = 'cancelled'")
is "${complaints#pgbench: setting random seed to 1}" '' 'no client got another error, or a warning'
is "$(sql --command="SELECT DISTINCT * FROM outcomes WHERE outcome NOT IN ('right', 'cancelled')")" '' \
	'no answer was wrong, and no cancel was lost'
is $((right + cancelled)) $total 'every call ended'
is $((right >= total / 4)) 1 "many calls finished: $right"
is $((cancelled >= total / 50)) 1 "many calls were cancelled: $cancelled"
is "$(crashes)" "$crashes_before" 'no process crashed'
await "SELECT NOT EXISTS (SELECT FROM pg_stat_activity WHERE datname = 'soak' AND leader_pid IS NOT NULL)"
is "$(sql --command='SELECT count(*) FROM pg_ls_tmpdir()')" 0 'no temporary file is left'

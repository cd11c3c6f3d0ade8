-- The parallel workers, through restoration_samples. The tables are committed, because a second
-- session has to see them.
SET client_min_messages = warning;
CREATE SCHEMA workers;
SET search_path = workers, public;
CREATE EXTENSION dblink;
SELECT no_plan();

-- Every line feeds a load of its own, so the memory of an exact plan doubles with each failure.
CREATE TABLE sites AS
SELECT id, CASE id WHEN 0 THEN 1e6 ELSE 0 END AS supply, sqrt(id) AS demand
FROM generate_series(0, 30) id;
CREATE TABLE lines AS
SELECT id, 0 AS source, id AS target, 9 AS capacity, 0.25 AS failure_probability FROM sites WHERE id > 0;
CREATE TABLE loops AS SELECT id, 0 AS source, 0 AS target, 1 AS capacity FROM generate_series(1, 20000) id;

CREATE FUNCTION same_with_workers(call text, workers int, description text) RETURNS text
LANGUAGE sql AS $$ SELECT ok(rows_digest(call, workers) = rows_digest(call, 0), description) $$;

SET parallel_setup_cost = 0;
SELECT same_with_workers($$restoration_samples('sites', 'lines', 3000, 5)$$, workers,
    format('the same rows in the same order from %s workers', workers))
FROM unnest('{1, 3, 1024}'::int[]) workers;
SELECT same_with_workers($$restoration_importance('sites', 'lines', 3000, 5)$$, 2, 'the same ranking');
SELECT same_with_workers($$restoration_samples('sites', 'lines', 2, 5)$$, 4, 'fewer tasks than workers');
SELECT same_with_workers($$restoration_samples('sites', 'loops', 8, 20000)$$, 2,
    'tasks with more rows than a queue holds');

SET resilience.memory_limit = '6MB';
SELECT same_with_workers($$restoration_importance('sites', 'lines', 20000, 8)$$, 2,
    'the leader comes to need the memory of the workers');
SET resilience.memory_limit = '1MB';
SELECT same_with_workers($$restoration_samples('sites', 'lines', 500, 5)$$, 2, 'no memory for a worker');
RESET resilience.memory_limit;
SET max_parallel_workers = 0;
SELECT same_with_workers($$restoration_samples('sites', 'lines', 500, 5)$$, 2, 'no worker to be had');
RESET max_parallel_workers;

BEGIN;
ALTER FUNCTION restoration_samples SET resilience.memory_limit = '2GB';
SELECT same_with_workers($$restoration_samples('sites', 'lines', 500, 5)$$, 2,
    'a function with a setting of its own');
ALTER FUNCTION restoration_samples RESET ALL;
COMMIT;

CREATE VIEW campaign AS SELECT * FROM restoration_samples('sites', 'lines', 2000, 5);
CREATE TABLE stored AS TABLE campaign;
CREATE MATERIALIZED VIEW refreshed AS TABLE campaign WITH NO DATA;
CREATE UNIQUE INDEX ON refreshed (sample, kind, id);
REFRESH MATERIALIZED VIEW refreshed;
REFRESH MATERIALIZED VIEW CONCURRENTLY refreshed;
SELECT is(rows_digest('stored', 0), rows_digest('campaign', 0), 'CREATE TABLE AS');
SELECT is(rows_digest('refreshed', 0), rows_digest('campaign', 0), 'REFRESH MATERIALIZED VIEW');
BEGIN ISOLATION LEVEL SERIALIZABLE;
DECLARE reader SCROLL CURSOR FOR TABLE campaign;
SELECT results_eq('reader'::refcursor, 'TABLE stored', 'a cursor, in a serializable transaction');
COMMIT;

-- A second session runs a call that would take hours, and catches the error that ends it.
CREATE FUNCTION outcome() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM restoration_importance('workers.sites', 'workers.lines', 2000000000, 2);
    RETURN 'rows';
EXCEPTION WHEN OTHERS OR query_canceled THEN
    -- This fails if parallel mode was left on.
    CREATE TEMPORARY TABLE afterwards ON COMMIT DROP AS TABLE workers.campaign;
    RETURN SQLSTATE || ', then ' || (SELECT count(*) FROM afterwards);
END
$$;
CREATE FUNCTION outcome_after(signal text, target text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    victim int;
    result text;
BEGIN
    PERFORM dblink_connect('other', format(
        'host=''%s'' port=%s dbname=%s user=%s application_name=other options=-cstatement_timeout=20s',
        current_setting('unix_socket_directories'), current_setting('port'), current_database(), user));
    PERFORM dblink_send_query('other', 'SELECT workers.outcome()');
    WHILE victim IS NULL AND dblink_is_busy('other') = 1 LOOP
        PERFORM pg_sleep(0.1), pg_stat_clear_snapshot();
        SELECT CASE target WHEN 'worker' THEN pid ELSE leader_pid END INTO victim
        FROM pg_stat_activity
        WHERE application_name = 'other' AND leader_pid IS NOT NULL AND state = 'active';
    END LOOP;
    EXECUTE format('SELECT %I($1)', signal) USING victim;
    SELECT * INTO result FROM dblink_get_result('other') AS r (outcome text);
    PERFORM dblink_disconnect('other');
    RETURN CASE WHEN victim IS NULL THEN 'no worker was seen' ELSE result END;
END
$$;
SELECT is(outcome_after('pg_terminate_backend', 'worker'), '57P01, then 10000', 'a terminated worker');
SELECT is(outcome_after('pg_cancel_backend', 'worker'), '57014, then 10000', 'an error in a worker');
SELECT is(outcome_after('pg_cancel_backend', 'leader'), '57014, then 10000', 'a cancel');
SELECT is_empty($$SELECT pid FROM pg_stat_activity WHERE backend_type = 'parallel worker'$$,
    'no worker is left');

SELECT * FROM finish();
DROP SCHEMA workers CASCADE;

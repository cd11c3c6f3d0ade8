# A call that meets another session's reload of its tables must not take them for empty.
# shellcheck shell=bash
# shellcheck source=tests/system/helpers.sh
source tests/system/helpers.sh

createdb --maintenance-db=postgres reload
export PGDATABASE=reload
sql <<'SQL'
CREATE EXTENSION resilience;
CREATE TABLE assets AS SELECT * FROM (VALUES ('a', 9, 0), ('b', 0, 1)) v (id, supply, demand);
CREATE TABLE links (id text, source text, target text, reactance real) PARTITION BY LIST (id);
CREATE TABLE all_links PARTITION OF links DEFAULT;
INSERT INTO links VALUES ('ab', 'a', 'b', 1);
CREATE VIEW lines AS WITH l AS (TABLE links) TABLE l;
CREATE VIEW shown AS TABLE lines;
SQL
refill="INSERT INTO links VALUES ('ab', 'a', 'b', 1)"

# flow_during CHANGE LINKS [ISOLATION]
# The flow, or the error's code, from a call that waits for the change to be committed.
flow_during() {
	commit_when_awaited "$1"
	sql_that_may_fail --set=VERBOSITY=sqlstate --command="BEGIN ISOLATION LEVEL ${3:-READ COMMITTED}" \
		--command="SELECT flow FROM dc_power_flow('assets', '$2')" 2>&1 || true
	wait $!
}

is "$(flow_during "TRUNCATE links; $refill; UPDATE assets SET demand = 2 * demand" links)" 2 \
	'after waiting for a reload, a call reads all its tables as they then are'
is "$(flow_during "TRUNCATE links; $refill" shown)" 2 'also through views'
is "$(flow_during 'ALTER TABLE assets ALTER demand TYPE real USING 2 * demand' links)" 4 \
	'and after a rewrite'
is "$(flow_during 'CREATE TABLE fresh AS TABLE links; CREATE OR REPLACE VIEW lines AS TABLE fresh' shown)" \
	4 'and after a view was turned to a new table'
is "$(flow_during "TRUNCATE all_links; $refill" links)" 'ERROR:  40001' \
	'a partition that was reloaded under the call is an error'
is "$(flow_during "TRUNCATE links; $refill" links 'REPEATABLE READ')" 'ERROR:  40001' \
	'so is a reload that a repeatable read cannot see'
is "$(flow_during 'CREATE INDEX by_id ON assets (id); CLUSTER assets USING by_id' links 'REPEATABLE READ')" \
	4 'but not a new file whose rows it can'

sql <<'SQL'
CREATE TABLE readings (year int, item text, value int) PARTITION BY LIST (year);
CREATE TABLE readings_1 PARTITION OF readings FOR VALUES IN (1);
CREATE TABLE readings_2 PARTITION OF readings FOR VALUES IN (2) PARTITION BY LIST (item);
CREATE TABLE all_readings_2 PARTITION OF readings_2 DEFAULT;
INSERT INTO readings VALUES (1, 'a', 1), (2, 'b', 1);
SQL

# items_after_truncation YEAR
items_after_truncation() {
	sql_that_may_fail --set=VERBOSITY=sqlstate --command='BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT WHERE false' \
		--command="\\! psql --no-psqlrc --quiet --command='TRUNCATE readings_2'" \
		--command="SELECT item FROM copeland_rank('readings',
			options => '{\"observations\": {\"where\": {\"year\": $1}}}')" 2>&1 || true
}

is "$(items_after_truncation 2)" 'ERROR:  40001' "a partition's partition is checked too"
is "$(items_after_truncation 1)" a 'but not one that the filter skips'

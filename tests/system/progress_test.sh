# shellcheck shell=bash
# Every function that can take long says so. A slow machine only gives more notices.
# shellcheck source=tests/system/helpers.sh
source tests/system/helpers.sh

createdb progress
export PGDATABASE=progress
sql >/dev/null <<'SQL'
CREATE EXTENSION resilience;
CREATE FUNCTION scaled(size int) RETURNS int RETURN ceil(size / 50.0);
SELECT setseed(0.5);
\i tests/long-calls.psql
SQL

is "$(sql --command="
	SELECT string_agg(DISTINCT proname, ' ') FROM pg_proc
	WHERE proretset AND probin LIKE '%resilience%' AND proname NOT IN (SELECT name FROM long_calls)")" \
	"" "every function that returns rows has a long call"

while IFS='|' read -r -d '' name stage call; do
	notices=$(sql --command="SET resilience.progress_interval = '1ms'" \
		--command="SELECT FROM $call LIMIT 1" 2>&1 </dev/null) || die "$notices"
	if [[ -z $stage ]]; then
		like "$notices" "NOTICE:  $name: still [a-z]+ the " "$name says what it is doing"
		continue
	fi
	shares=$(sed -n "s/^NOTICE:  $name: $stage, \([0-9]*\)% done$/\1/p" <<<"$notices")
	like "$shares" '[1-9]' "$name reports a share of $stage"
	is "$shares" "$(sort -n <<<"$shares")" "which never falls"
done < <(sql --record-separator-zero --command="SELECT name, stage, call FROM long_calls")

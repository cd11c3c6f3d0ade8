# shellcheck shell=bash
# shellcheck source=tests/system/helpers.sh
source tests/system/helpers.sh

standby=5440
use_demo_database standby
as_owner "$bindir/pg_basebackup" --pgdata="$(data_folder "$standby")" --write-recovery-conf \
	--checkpoint=fast --no-sync
start_server "$standby"

ranking="SELECT * FROM restoration_importance('assets', 'links', samples => 200, failures => 8)"
is "$(sql --port="$standby" --command='SELECT pg_is_in_recovery()')" t 'the standby is read-only'
is "$(sql --port="$standby" --command="$ranking")" "$(sql --command="$ranking")" \
	'a standby gives the ranking of its primary'
stop_server "$standby"

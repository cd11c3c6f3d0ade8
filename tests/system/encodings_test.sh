# Names beyond ASCII must give the answers and the errors of a UTF-8 database in any other.
# shellcheck shell=bash
# shellcheck source=tests/system/helpers.sh
source tests/system/helpers.sh

# run_in ENCODING CLIENT_ENCODING LETTER
# Runs encodings.psql with the letter in every name, and prints its output with @ in that place.
run_in() {
	createdb --maintenance-db=postgres --template=template0 --encoding="$1" --locale=C "in_$1_$2"
	sed "s/@/$3/g" tests/system/encodings.psql | iconv -f UTF-8 -t "$2" |
		PGCLIENTENCODING=$2 sql --dbname="in_$1_$2" --set=ON_ERROR_STOP=0 2>&1 |
		iconv -f "$2" -t UTF-8 | sed -E "s/$3/@/g; s/@+\\.\\.\\./@.../g"
}

expected=$(run_in UTF8 UTF8 é)
is "$(grep -c '^ERROR' <<<"$expected")" 9 'only the calls that are meant to fail do'
is "$(grep -c '^ERROR.*@' <<<"$expected")" 8 'their errors quote the names'
like "$expected" 'has "x@\.\.\.": it must be' 'a long value is cut between characters'
is "$(grep -o '^[a-z_]*|.*@' <<<"$expected" | cut -d'|' -f1 | sort -u | wc -l)" 18 \
	'each function gives the names back'

# In Shift JIS, the second byte of this kanji is a backslash.
for setting in 'LATIN1 UTF8 é' 'LATIN1 LATIN1 é' 'EUC_JP UTF8 表' 'EUC_JP SJIS 表' 'SQL_ASCII UTF8 é'; do
	read -r encoding client letter <<<"$setting"
	is "$(diff <(echo "$expected") <(run_in "$encoding" "$client" "$letter"))" '' \
		"a database in $encoding, with a client in $client"
done

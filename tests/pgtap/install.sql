-- The install script, in a schema that others have used first.
BEGIN;
SELECT no_plan();
SET LOCAL client_min_messages = warning;

CREATE VIEW members AS
SELECT p.oid, proname, pronamespace FROM pg_proc p
JOIN pg_depend ON (classid, objid, deptype) = ('pg_proc'::regclass, p.oid, 'e')
JOIN pg_extension e ON e.oid = refobjid AND extname = 'resilience';

CREATE SCHEMA "In use";
SELECT format('CREATE FUNCTION "In use".%I(point) RETURNS int RETURN 1', proname)
FROM members GROUP BY proname \gexec
CREATE FUNCTION "In use".format(text, text, text) RETURNS text RETURN 'SELECT 1 / 0';
CREATE DOMAIN "In use".float8 AS text;

DROP EXTENSION resilience;
SELECT lives_ok('CREATE EXTENSION resilience SCHEMA "In use"', 'it installs beside functions of the same names');
SELECT is_empty($$SELECT proname FROM members WHERE obj_description(oid, 'pg_proc') IS NULL$$,
                'each comment is on the extension''s own function');

CREATE TABLE parts AS SELECT 'pump' AS id, 0.25 AS probability, 'north' AS region;
CREATE FUNCTION "In use".never(text, text) RETURNS boolean RETURN false;
CREATE OPERATOR "In use".= (LEFTARG = text, RIGHTARG = text, FUNCTION = "In use".never);
CREATE FUNCTION "In use".btrim(text, text) RETURNS text RETURN '';
SET LOCAL search_path = "In use", pg_catalog;
SELECT max(probability) AS found
FROM bn_probability('public.parts', options => '{"components": {"where": {"region": "north"}}}') \gset
RESET search_path;
SELECT is(:found, 0.25, 'nothing on the search path changes how a table is read');

CREATE FUNCTION drop_extension() RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DROP EXTENSION resilience;
    PERFORM pg_sleep(0.01);
    RETURN 'last';
END
$$;
CREATE VIEW doomed AS
SELECT drop_extension() AS item, 1 AS value UNION ALL SELECT 'other', generate_series(1, 20000);
SET LOCAL resilience.progress_interval = '1ms';
SELECT lives_ok($$SELECT count(*) FROM "In use".copeland_rank('doomed'::regclass)$$,
                'a call outlives its function, though it has no name to report progress under');

SELECT * FROM finish();
ROLLBACK;

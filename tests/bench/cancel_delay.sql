-- How long each function goes on after a statement_timeout has passed.
\ir ../long-calls.psql
SET max_parallel_workers_per_gather = 2;

CREATE TABLE delays (name text, milliseconds float8);
CREATE PROCEDURE interrupt(name text, call text) LANGUAGE plpgsql SET client_min_messages = warning AS $$
BEGIN
    EXECUTE format('SELECT FROM %s LIMIT 1', call);
    INSERT INTO delays VALUES (name, NULL);
EXCEPTION WHEN query_canceled THEN
    INSERT INTO delays VALUES (name, 1000 * extract(epoch FROM
        clock_timestamp() - statement_timestamp() - current_setting('statement_timeout')::interval));
END
$$;

-- A timeout that passes just as a call ends can escape the handler, and only loses that point.
\set ON_ERROR_STOP off
SELECT format('SET statement_timeout = %s', 20 + scaled(point)),
       format('CALL interrupt(%L, %L)', name, call), 'RESET statement_timeout'
FROM long_calls, unnest('{150, 450, 900, 1500}'::int[]) point \gexec
\set ON_ERROR_STOP on

SELECT require('every function ran', count(DISTINCT name) = (SELECT count(DISTINCT name) FROM long_calls))
FROM delays \gset
SELECT format('  %s: %s', coalesce(name, 'all'), coalesce(
    'at most ' || round(max(milliseconds)) || ' ms in ' || count(milliseconds) || ' cancels',
    'ended before each cancel'))
FROM delays GROUP BY ROLLUP (name) ORDER BY name;

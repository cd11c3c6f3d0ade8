CREATE TYPE simulate_incidents_row AS (
    run bigint, asset text, state text, cause text, machine_state text, started_at timestamptz,
    ended_at timestamptz
);
CREATE FUNCTION simulate_incidents(
    assets regclass, horizon interval, links regclass = NULL, dependencies regclass = NULL,
    associations regclass = NULL, transitions regclass = NULL, alpha float8 = 1, crews int = NULL,
    power_flow boolean = false, rule regprocedure = NULL, runs int = 1, first_run bigint = 1,
    seed bigint = 0, since timestamptz = '2000-01-01 00:00+00', options jsonb = NULL
) RETURNS SETOF simulate_incidents_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_simulate_incidents';
COMMENT ON FUNCTION simulate_incidents(
    regclass, interval, regclass, regclass, regclass, regclass, float8, int, boolean, regprocedure,
    int, bigint, bigint, timestamptz, jsonb
) IS 'a made-up incident log of networks that fail, are repaired and depend on each other';

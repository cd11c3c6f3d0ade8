CREATE TYPE cascade_timeline_row AS (
    scenario text, hour float8, asset text, self_failure float8, cascading_failure float8,
    failure float8, std_error float8
);
CREATE FUNCTION cascade_timeline(
    assets regclass, dependencies regclass, hazards regclass, fragilities regclass,
    hours float8[] = NULL, method text = 'auto', samples int = 100000, seed bigint = 0,
    options jsonb = NULL
) RETURNS SETOF cascade_timeline_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_cascade_timeline';
COMMENT ON FUNCTION cascade_timeline(
    regclass, regclass, regclass, regclass, float8[], text, int, bigint, jsonb
) IS
    'the chance that each asset is down after hazards, by itself or through suppliers, hour by hour';

CREATE TYPE cascade_supply_row AS (
    scenario text, hour float8, consumer text, service text, supplier text, probability float8,
    std_error float8
);
CREATE FUNCTION cascade_supply(
    assets regclass, dependencies regclass, hazards regclass, fragilities regclass,
    hours float8[] = NULL, method text = 'auto', samples int = 100000, seed bigint = 0,
    options jsonb = NULL
) RETURNS SETOF cascade_supply_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_cascade_supply';
COMMENT ON FUNCTION cascade_supply(
    regclass, regclass, regclass, regclass, float8[], text, int, bigint, jsonb
) IS
    'the chance that each supplier of a service is in use after hazards, or that none is, hour by hour';

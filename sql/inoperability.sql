CREATE TYPE inoperability_row AS (
    scenario text, asset text, perturbation float8, inoperability float8, decay_score float8,
    system_score float8
);
CREATE FUNCTION inoperability(
    assets regclass, dependencies regclass, perturbations regclass = NULL, options jsonb = NULL
) RETURNS SETOF inoperability_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_inoperability';
COMMENT ON FUNCTION inoperability(regclass, regclass, regclass, jsonb) IS
    'the share of its function that each asset loses, directly and through its suppliers';

CREATE TYPE bn_probability_row AS (asset text, component text, probability float8);
CREATE FUNCTION bn_probability(components regclass, evidence jsonb = NULL, options jsonb = NULL)
RETURNS SETOF bn_probability_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_bn_probability';
COMMENT ON FUNCTION bn_probability(regclass, jsonb, jsonb) IS
    'the probability that each component fails, given which are known to have failed or to work';

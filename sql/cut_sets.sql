CREATE TYPE bn_cut_sets_row AS (asset text, rank int, members text[], probability float8);
CREATE FUNCTION bn_cut_sets(
    components regclass, top text = NULL, max_order int = NULL, max_sets int = 1000,
    options jsonb = NULL
) RETURNS SETOF bn_cut_sets_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_bn_cut_sets';
COMMENT ON FUNCTION bn_cut_sets(regclass, text, int, int, jsonb) IS
    'the minimal sets of components whose failure fails each asset, most probable first';

CREATE TYPE dc_power_flow_row AS (id text, flow float8, loading float8);
CREATE FUNCTION dc_power_flow(
    assets regclass, links regclass, out_links text[] = NULL, out_assets text[] = NULL,
    use_slack boolean = true, options jsonb = NULL
) RETURNS SETOF dc_power_flow_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_dc_power_flow';
COMMENT ON FUNCTION dc_power_flow(regclass, regclass, text[], text[], boolean, jsonb) IS
    'the flow and loading of each link by the DC approximation, with each island balanced';

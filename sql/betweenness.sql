CREATE TYPE outage_impact_row AS (kind text, id text, served float8, lost float8);
CREATE FUNCTION outage_impact(assets regclass, links regclass, options jsonb = NULL)
    RETURNS SETOF outage_impact_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_outage_impact';
COMMENT ON FUNCTION outage_impact(regclass, regclass, jsonb) IS
    'the demand that is served and lost with each single link or asset out (N-1)';

CREATE TYPE link_betweenness_row AS (
    id text, shortest_path float8, flow float8, random_walk float8
);
CREATE FUNCTION link_betweenness(
    assets regclass, links regclass, measures text[] = '{shortest_path,flow,random_walk}',
    options jsonb = NULL
) RETURNS SETOF link_betweenness_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_link_betweenness';
COMMENT ON FUNCTION link_betweenness(regclass, regclass, text[], jsonb) IS
    'how much each link lies between supply and demand, by shortest paths, flows and random walks';

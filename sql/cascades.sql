CREATE TYPE cascades_row AS (
    run bigint, number bigint, started_at timestamptz, ended_at timestamptz, size int,
    duration_hours float8, loss float8, members text[]
);
CREATE FUNCTION cascades(
    incidents regclass, until timestamptz = NULL, options jsonb = NULL
) RETURNS SETOF cascades_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_cascades';
COMMENT ON FUNCTION cascades(regclass, timestamptz, jsonb) IS
    'each stretch of time in which something was down, with its size, loss and members';

CREATE TYPE cascade_sizes_row AS (
    size int, cascades bigint, share_at_least float8, mean_duration_hours float8, loss_share float8,
    tail_exponent float8
);
CREATE FUNCTION cascade_sizes(
    incidents regclass, until timestamptz = NULL, tail_from int = 1, options jsonb = NULL
) RETURNS SETOF cascade_sizes_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_cascade_sizes';
COMMENT ON FUNCTION cascade_sizes(regclass, timestamptz, int, jsonb) IS
    'how often cascades of each size occur, their share of the loss, and the power law of their tail';

CREATE TYPE cascade_criticality_row AS (
    asset text, unavailability float8, neighbours int, cascade_membership float8
);
CREATE FUNCTION cascade_criticality(
    incidents regclass, links regclass = NULL, min_size int = 2, since timestamptz = NULL,
    until timestamptz = NULL, options jsonb = NULL
) RETURNS SETOF cascade_criticality_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_cascade_criticality';
COMMENT ON FUNCTION cascade_criticality(regclass, regclass, int, timestamptz, timestamptz, jsonb) IS
    'each asset''s share of time down, its neighbours, and the share of large cascades that it was in';

CREATE TYPE estimate_associations_row AS (
    parent text, child text, factor float8, factor_low float8, factor_high float8,
    failures_exposed bigint, failures_unexposed bigint, q_value float8
);
CREATE FUNCTION estimate_associations(
    incidents regclass, associations regclass = NULL, confidence float8 = 0.95,
    since timestamptz = NULL, until timestamptz = NULL, options jsonb = NULL
) RETURNS SETOF estimate_associations_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_estimate_associations';
COMMENT ON FUNCTION estimate_associations(
    regclass, regclass, float8, timestamptz, timestamptz, jsonb
) IS
    'how many times faster one asset fails while another is down, with an exact interval and a q-value';

CREATE TYPE coupling_points_row AS (
    from_network text, to_network text, kind text, couplings bigint, from_assets text[], to_assets text[]
);
CREATE FUNCTION coupling_points(
    assets regclass, links regclass = NULL, dependencies regclass = NULL, associations regclass = NULL,
    options jsonb = NULL
) RETURNS SETOF coupling_points_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_coupling_points';
COMMENT ON FUNCTION coupling_points(regclass, regclass, regclass, regclass, jsonb) IS
    'the links, dependencies and associations that cross from one network to another';

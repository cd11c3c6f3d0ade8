CREATE TYPE restoration_order_row AS (
    rank int, kind text, id text, crew int, starts_in int, repaired_in int, served float8,
    resilience float8, reduction_worth float8, served_initially float8, served_intact float8,
    plan_resilience float8, upper_bound float8, optimal boolean
);
CREATE FUNCTION restoration_order(
    assets regclass, links regclass, damaged_links text[] = NULL, damaged_assets text[] = NULL,
    crews int = 1, periods int = NULL, delay int = NULL, effort float8 = 1, options jsonb = NULL
) RETURNS SETOF restoration_order_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_restoration_order';
COMMENT ON FUNCTION restoration_order(
    regclass, regclass, text[], text[], int, int, int, float8, jsonb
) IS
    'the order of repairs that brings back the most service soonest, and the cost of delaying each';

CREATE TYPE copeland_rank_row AS (rank int, item text, score float8, sample_size bigint);
CREATE FUNCTION copeland_rank(
    observations regclass, item_column text = 'item', value_column text = 'value',
    higher_is_better boolean = true, percentiles int = 100, options jsonb = NULL
) RETURNS SETOF copeland_rank_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_copeland_rank';
COMMENT ON FUNCTION copeland_rank(regclass, text, text, boolean, int, jsonb) IS
    'items ranked by comparing their observations percentile by percentile';

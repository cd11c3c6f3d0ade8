CREATE TYPE restoration_samples_row AS (
    sample bigint, kind text, id text, repaired_in int, reduction_worth float8,
    plan_resilience float8, optimal boolean
);
CREATE FUNCTION restoration_samples(
    assets regclass, links regclass, samples int = 1000, failures int = NULL, delay int = 3,
    crews int = 1, seed bigint = 0, first_sample bigint = 1, effort float8 = 1, options jsonb = NULL
) RETURNS SETOF restoration_samples_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_restoration_samples';
COMMENT ON FUNCTION restoration_samples(
    regclass, regclass, int, int, int, int, bigint, bigint, float8, jsonb
) IS 'the best repair plan for each of many random damages, with the cost of delaying each repair';

CREATE TYPE restoration_importance_row AS (
    kind text, id text, times_damaged bigint, repair_rank int, repair_score float8, worth_rank int,
    worth_score float8, mean_repaired_in float8, mean_reduction_worth float8, share_optimal float8
);
CREATE FUNCTION restoration_importance(
    assets regclass, links regclass, samples int = 1000, failures int = NULL, delay int = 3,
    crews int = 1, seed bigint = 0, effort float8 = 1, options jsonb = NULL
) RETURNS SETOF restoration_importance_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_restoration_importance';
COMMENT ON FUNCTION restoration_importance(
    regclass, regclass, int, int, int, int, bigint, float8, jsonb
) IS 'links and assets ranked over many random damages, by early repair and by the cost of a delay';

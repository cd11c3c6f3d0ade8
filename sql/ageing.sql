CREATE TYPE lls_series_cost_row AS (
    plan text, level int, mean_lifetime float8, lifetime_cost float8, cost_in_state float8,
    sojourn_cost float8, operating_cost float8, renewals_instant float8,
    cost_instant_renewal float8, renewals_timed float8, cost_timed_renewal float8,
    limit_time float8, shares jsonb
);
CREATE FUNCTION lls_series_cost(
    assets regclass, conditions regclass, sharing float8[], horizon float8, critical_level int = 1,
    renewal_cost float8 = 0, renewal_time float8 = 0, cost_limit float8 = NULL,
    objective text = 'lifetime_cost', hold_weather boolean = false, min_lifetime float8 = NULL,
    lines_needed int = 1, load_applies text = 'from_start', timed_renewal_cost float8 = NULL,
    costs regclass = NULL, options jsonb = NULL
) RETURNS SETOF lls_series_cost_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_lls_series_cost';
COMMENT ON FUNCTION lls_series_cost(
    regclass, regclass, float8[], float8, int, float8, float8, float8, text, boolean, float8, int,
    text, float8, regclass, jsonb
) IS 'the lifetime and costs of a line of ageing assets that share load, as run today and at best';

CREATE TYPE lls_cost_curve_row AS (
    condition text, level int, t float8, cost_rate float8, cumulative_cost float8
);
CREATE FUNCTION lls_cost_curve(
    assets regclass, conditions regclass, times float8[], shares jsonb = NULL,
    costs regclass = NULL, options jsonb = NULL
) RETURNS SETOF lls_cost_curve_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_lls_cost_curve';
COMMENT ON FUNCTION lls_cost_curve(regclass, regclass, float8[], jsonb, regclass, jsonb) IS
    'the cost rate of ageing assets over time and its running total, by condition and mixed';

CREATE TYPE lls_safety_row AS (condition text, level int, t float8, safety float8);
CREATE FUNCTION lls_safety(
    assets regclass, conditions regclass, sharing float8[], times float8[], lines_needed int = 1,
    load_applies text = 'from_start', options jsonb = NULL
) RETURNS SETOF lls_safety_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_lls_safety';
COMMENT ON FUNCTION lls_safety(regclass, regclass, float8[], float8[], int, text, jsonb) IS
    'the chance that lines of ageing assets that share load are at each level or better, over time';

CREATE TYPE lls_lifetime_row AS (
    condition text, level int, mean float8, sd float8, mean_in_state float8, risk_time float8
);
CREATE FUNCTION lls_lifetime(
    assets regclass, conditions regclass, sharing float8[], risk float8 = 0.05,
    lines_needed int = 1, load_applies text = 'from_start', options jsonb = NULL
) RETURNS SETOF lls_lifetime_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_lls_lifetime';
COMMENT ON FUNCTION lls_lifetime(regclass, regclass, float8[], float8, int, text, jsonb) IS
    'how long lines of ageing assets that share load stay at each level, and when a risk is reached';

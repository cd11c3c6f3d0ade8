CREATE TYPE optimal_contract_row AS (
    asset text, units int, payment float8, secured text[],
    asset_utility float8, operator_utility float8, index_before float8, index_after float8
);
CREATE FUNCTION optimal_contract(
    components regclass, assets regclass, resources int, unit_price float8, market_price float8,
    objective text = 'reward', spend_all boolean = true, escalation text = 'per_step',
    top text = NULL, options jsonb = NULL
) RETURNS SETOF optimal_contract_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_optimal_contract';
COMMENT ON FUNCTION optimal_contract(
    regclass, regclass, int, float8, float8, text, boolean, text, text, jsonb
) IS 'the best split of a number of protection units among assets, in contracts that each accepts';

CREATE TYPE contract_menu_row AS (
    asset text, units int, component text, p_failure float8, resilience_index float8,
    asset_utility float8, operator_utility float8, acceptable boolean
);
CREATE FUNCTION contract_menu(
    components regclass, assets regclass, unit_price float8, market_price float8,
    objective text = 'reward', escalation text = 'per_step', top text = NULL, options jsonb = NULL
) RETURNS SETOF contract_menu_row
    LANGUAGE c STABLE PARALLEL UNSAFE AS 'MODULE_PATHNAME', 'sql_contract_menu';
COMMENT ON FUNCTION contract_menu(regclass, regclass, float8, float8, text, text, text, jsonb) IS
    'what each number of protection units is worth to each asset and to the operator';

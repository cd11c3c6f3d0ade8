-- The three types share one stored form, and so the same set of functions and operators.
DO $types$
DECLARE
    type_name text;
    comparison record;
BEGIN
    FOREACH type_name IN ARRAY ARRAY['markov_chain', 'prob_dist', 'bn_gate'] LOOP
        EXECUTE pg_catalog.format($$
            CREATE TYPE %1$s;
            CREATE FUNCTION %1$s_in(cstring) RETURNS %1$s %2$s 'sql_%1$s_in';
            CREATE FUNCTION %1$s_out(%1$s) RETURNS cstring %2$s 'sql_%1$s_out';
            CREATE FUNCTION %1$s_recv(internal) RETURNS %1$s %2$s 'sql_%1$s_recv';
            CREATE FUNCTION %1$s_send(%1$s) RETURNS bytea %2$s 'sql_stored_send';
            CREATE TYPE %1$s (
                INPUT = %1$s_in, OUTPUT = %1$s_out, RECEIVE = %1$s_recv, SEND = %1$s_send,
                ALIGNMENT = double, STORAGE = extended
            );

            CREATE FUNCTION %1$s_cmp(%1$s, %1$s) RETURNS int %2$s 'sql_stored_cmp';
            CREATE FUNCTION %1$s_hash(%1$s) RETURNS int %2$s 'sql_stored_hash';
            CREATE FUNCTION %1$s_hash_extended(%1$s, bigint) RETURNS bigint
                %2$s 'sql_stored_hash_extended';

            COMMENT ON FUNCTION %1$s_in(cstring) IS 'reads the text form';
            COMMENT ON FUNCTION %1$s_out(%1$s) IS 'writes the text form';
            COMMENT ON FUNCTION %1$s_recv(internal) IS 'reads the binary form';
            COMMENT ON FUNCTION %1$s_send(%1$s) IS 'writes the binary form';
            COMMENT ON FUNCTION %1$s_cmp(%1$s, %1$s) IS 'orders two values';
            COMMENT ON FUNCTION %1$s_hash(%1$s) IS 'hashes a value';
            COMMENT ON FUNCTION %1$s_hash_extended(%1$s, bigint) IS 'hashes a value with a seed';
        $$, type_name, $$LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS 'MODULE_PATHNAME',$$);

        FOR comparison IN
            SELECT * FROM (VALUES
                ('eq', '=', '=', '<>', 'eq', ', HASHES, MERGES'),
                ('ne', '<>', '<>', '=', 'neq', ''),
                ('lt', '<', '>', '>=', 'scalarlt', ''),
                ('le', '<=', '>=', '>', 'scalarle', ''),
                ('gt', '>', '<', '<=', 'scalargt', ''),
                ('ge', '>=', '<=', '<', 'scalarge', '')
            ) v (name, operator, commutator, negator, estimator, abilities)
        LOOP
            EXECUTE pg_catalog.format($$
                CREATE FUNCTION %1$s_%2$s(%1$s, %1$s) RETURNS boolean
                    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS 'MODULE_PATHNAME', 'sql_stored_%2$s';
                COMMENT ON FUNCTION %1$s_%2$s(%1$s, %1$s) IS 'implements the operator %3$s';
                CREATE OPERATOR %3$s (
                    LEFTARG = %1$s, RIGHTARG = %1$s, FUNCTION = %1$s_%2$s,
                    COMMUTATOR = %4$s, NEGATOR = %5$s, RESTRICT = %6$ssel, JOIN = %6$sjoinsel%7$s
                );
            $$, type_name, comparison.name, comparison.operator, comparison.commutator,
                comparison.negator, comparison.estimator, comparison.abilities);
        END LOOP;

        EXECUTE pg_catalog.format($$
            CREATE OPERATOR CLASS %1$s_ops DEFAULT FOR TYPE %1$s USING btree AS
                OPERATOR 1 <, OPERATOR 2 <=, OPERATOR 3 =, OPERATOR 4 >=, OPERATOR 5 >,
                FUNCTION 1 %1$s_cmp(%1$s, %1$s);
            CREATE OPERATOR CLASS %1$s_ops DEFAULT FOR TYPE %1$s USING hash AS
                OPERATOR 1 =,
                FUNCTION 1 %1$s_hash(%1$s), FUNCTION 2 %1$s_hash_extended(%1$s, bigint);
        $$, type_name);
    END LOOP;
END
$types$;

COMMENT ON TYPE markov_chain IS 'the chances of moving between success, warning and failure';
COMMENT ON TYPE prob_dist IS 'a probability distribution, such as weibull(shape=1.5, scale=1000)';
COMMENT ON TYPE bn_gate IS 'how a component''s failure follows from those of its parents';

CREATE FUNCTION markov_chain_from_array(float8[]) RETURNS markov_chain
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS 'MODULE_PATHNAME', 'sql_markov_chain_from_array';
CREATE FUNCTION markov_chain_from_array(numeric[]) RETURNS markov_chain
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS 'MODULE_PATHNAME', 'sql_markov_chain_from_array';
CREATE FUNCTION markov_chain_to_array(markov_chain) RETURNS float8[]
    LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS 'MODULE_PATHNAME', 'sql_markov_chain_to_array';

COMMENT ON FUNCTION markov_chain_from_array(float8[]) IS 'casts a 3 by 3 array to a chain';
COMMENT ON FUNCTION markov_chain_from_array(numeric[]) IS 'casts a 3 by 3 array to a chain';
COMMENT ON FUNCTION markov_chain_to_array(markov_chain) IS 'casts a chain to a 3 by 3 array';

CREATE CAST (float8[] AS markov_chain) WITH FUNCTION markov_chain_from_array(float8[]) AS ASSIGNMENT;
CREATE CAST (numeric[] AS markov_chain) WITH FUNCTION markov_chain_from_array(numeric[]) AS ASSIGNMENT;
CREATE CAST (markov_chain AS float8[]) WITH FUNCTION markov_chain_to_array(markov_chain) AS ASSIGNMENT;

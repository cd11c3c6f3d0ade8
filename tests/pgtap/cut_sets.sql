BEGIN;
SELECT no_plan();

CREATE TABLE parts (asset text, id text, parents text[], gate bn_gate, probability float8);
INSERT INTO parts VALUES
    ('north', 'outage', '{left,right}', 'and', NULL), ('north', 'left', '{power,p1}', NULL, NULL),
    ('north', 'right', '{p2,power}', 'or', NULL), ('north', 'power', NULL, NULL, 0.125),
    ('north', 'p1', NULL, NULL, 0.5), ('north', 'p2', NULL, NULL, 0.5),
    ('south', 'outage', '{power,b,Z}', 'atleast(2)', NULL), ('south', 'power', NULL, NULL, 0.5),
    ('south', 'b', NULL, NULL, 0.5), ('south', 'Z', NULL, NULL, 0.5);

CREATE FUNCTION listing(components regclass, top text = NULL, max_order int = NULL,
    max_sets int = 1000, options jsonb = NULL) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', asset, rank, members, probability), '; ')
    FROM bn_cut_sets(components, top, max_order, max_sets, options)
$$;

SELECT is(result_columns('bn_cut_sets'),
    'asset text, rank integer, members text[], probability double precision', 'result columns');
SELECT is(listing('parts'), 'north 1 {p1,p2} 0.25; north 2 {power} 0.125; '
    'south 1 {Z,b} 0.25; south 2 {Z,power} 0.25; south 3 {b,power} 0.25',
    'each asset has its own sets, and members and ties go in byte order');
SELECT is(listing('parts', max_sets => 1), 'north 1 {p1,p2} 0.25; south 1 {Z,b} 0.25',
    'max_sets is for each asset');
SELECT is(listing('parts', max_order => 1, max_sets => 1), 'north 1 {power} 0.125',
    'max_order comes before max_sets');
SELECT is(listing('parts', max_order => 2147483647, max_sets => 2147483647), listing('parts'),
    'the largest limits');
SELECT is(listing('parts', 'power'), 'north 1 {power} 0.125; south 1 {power} 0.5', 'a root as top');

CREATE VIEW no_parts AS SELECT * FROM parts WHERE false;
SELECT is(listing('no_parts'), NULL, 'no components');

CREATE TABLE extremes (id int, parents int[], gate text, probability numeric);
INSERT INTO extremes VALUES
    (0, '{1,2,3,4,9}', 'or', NULL), (1, NULL, NULL, 0), (2, '{5,6}', 'and', NULL),
    (3, '{7,8}', 'and', NULL), (4, NULL, NULL, 1), (5, NULL, NULL, 1e-200), (6, NULL, NULL, 1e-250),
    (7, NULL, NULL, 1e-200), (8, NULL, NULL, 1e-200), (9, '{10,11}', 'and', NULL),
    (10, NULL, NULL, 1), (11, NULL, NULL, 1);
SELECT is(listing('extremes'), '1 {4} 1; 2 {10,11} 1; 3 {7,8} 0; 4 {5,6} 0; 5 {1} 0',
    'other column types; certain, underflowing and impossible sets');

SELECT refuses_after(format($$UPDATE parts SET gate = %L WHERE id = 'left'$$, gate),
    $$SELECT listing('parts')$$, '0A000', '"left"', '"north"', split_part(gate, '(', 1))
FROM unnest('{xor,nand,nor,"noisy_or(1,1)","table(0,1,1,0)","table(0,0.5,1,1)","table(1,1,1,1)"}'::text[]) gate;
CREATE VIEW tabled AS SELECT asset, id, parents, probability,
    CASE id WHEN 'left' THEN 'table(0,1,1,1)' ELSE gate END AS gate FROM parts;
SELECT is(listing('tabled'), listing('parts'), 'a table that is an or');
SELECT refuses($$SELECT listing('parts', max_order => 0)$$, '22', 'max_order');
SELECT refuses($$SELECT listing('parts', max_sets => 0)$$, '22', 'max_sets',
    'a whole number above 0, not 0');
SELECT refuses($$SELECT listing('parts', max_sets => NULL)$$, '22', 'max_sets');
SELECT refuses($$SELECT listing('parts', 'left')$$, '22', 'left', 'south');
INSERT INTO parts VALUES ('north', 'running', '{outage}', 'not', NULL);
SELECT refuses($$SELECT listing('parts')$$, '0A000', '"running"', 'not');
SELECT is(listing('parts', 'outage', 1), 'north 1 {power} 0.125',
    'a gate that the top does not depend on may be of any kind');

-- Pairs that are picked all over 300 roots leave no good order for the variables.
CREATE TABLE tangle AS
SELECT 'r' || i AS id, NULL::text[] AS parents, NULL AS gate, 0.01 AS probability
FROM generate_series(0, 299) i
UNION ALL
SELECT 'g' || i, ARRAY['r' || i % 150, 'r' || 150 + abs(hashint4(i) % 150)], 'or', NULL
FROM generate_series(1, 900) i
UNION ALL
SELECT 'top', array_agg('g' || i), 'and', NULL FROM generate_series(1, 900) i;
SELECT refuses_after($$SET LOCAL resilience.memory_limit = '4MB'$$, $$SELECT listing('tangle', 'top')$$,
    '53', 'resilience.memory_limit');

SELECT * FROM finish();
ROLLBACK;

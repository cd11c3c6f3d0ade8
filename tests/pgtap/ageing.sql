BEGIN;
SET LOCAL client_min_messages = warning;
SELECT no_plan();

CREATE TABLE pipes (id text, position int, lifetimes prob_dist[], cost_rate float8, line text,
    condition text);
INSERT INTO pipes SELECT id, position, '{exponential(rate=1), exponential(rate=2)}', 1
FROM (VALUES ('inlet', 1), ('outlet', 2)) v (id, position);
CREATE TABLE modes (id text, probability float8, cost_rate float8[], cost_growth float8,
    stress float8, weather text, load float8, cascading bool, sharing float8[],
    min_probability float8, max_probability float8);
INSERT INTO modes VALUES ('calm', 0.75, '{8,4}', 0, 1, 'dry'), ('storm', 0.25, '{10,6}', 4, 2, 'wet');
CREATE TABLE tariff (t float8, cost_rate float8, condition text, level int);
INSERT INTO tariff VALUES (1, 0), (3, 40), (4, 0);

CREATE FUNCTION query(arguments text = '') RETURNS text LANGUAGE sql AS $$
    SELECT 'SELECT * FROM lls_series_cost(''pipes'', ''modes'', ''{0.5}'', 10' || arguments || ')'
$$;
-- A plan's row for level 1, after a change to the tables that is then undone.
CREATE FUNCTION answer(arguments text = '', change text = 'SELECT', plan text = 'current')
RETURNS lls_series_cost_row LANGUAGE plpgsql AS $$
DECLARE
    result lls_series_cost_row;
BEGIN
    EXECUTE change;
    EXECUTE query(arguments) || ' WHERE level = 1 AND plan = $1' INTO result USING plan;
    RAISE EXCEPTION 'undo';
EXCEPTION WHEN raise_exception THEN
    RETURN result;
END
$$;
CREATE FUNCTION best_calm(arguments text = '', change text = 'SELECT') RETURNS float8
LANGUAGE sql AS $$ SELECT ((answer(arguments, change, 'optimal')).shares->>'calm')::float8 $$;

SELECT is(replace(result_columns('lls_series_cost'), ' double precision', ''),
    'plan text, level integer, mean_lifetime, lifetime_cost, cost_in_state, sojourn_cost, '
    'operating_cost, renewals_instant, cost_instant_renewal, renewals_timed, cost_timed_renewal, '
    'limit_time, shares jsonb', 'result columns');
SELECT is(array_agg(plan || level), '{current1,current2,optimal1,optimal2}', 'order of rows')
FROM lls_series_cost('pipes', 'modes', '{0.5}', 10);

-- When calm, the mean is 1/4 at level 2, and 1/4 + 2 / (3 x 5) = 23/60 at level 1.
SELECT unnest(ARRAY[
    near(mean_lifetime, 0.875 * calm, 'mean_lifetime'),
    near(lifetime_cost, 9 * calm + calm ^ 2 / 8, 'lifetime_cost'),
    near(cost_in_state, lifetime_cost - (1.125 + 0.25 + 1 / 128.0), 'cost_in_state'),
    near(sojourn_cost, 0.75 * 75 + 0.25 * (30 + 12.5), 'sojourn_cost'),
    near(operating_cost, 155, 'operating_cost'),
    near(renewals_instant, 10 / mean_lifetime, 'renewals_instant'),
    near(renewals_timed, 10 / (mean_lifetime + 1), 'renewals_timed'),
    near(cost_instant_renewal, 155 + 3 * renewals_instant, 'cost_instant_renewal'),
    near(cost_timed_renewal, 155 + 5 * renewals_timed, 'cost_timed_renewal'),
    near(limit_time, 9.5, 'limit_time'),
    is(shares, '{"calm": 0.75, "storm": 0.25}', 'shares')])
FROM answer(', renewal_cost => 3, timed_renewal_cost => 5, renewal_time => 1, cost_limit => 20'),
    (VALUES (23 / 60::float8)) v (calm);

SELECT near((answer(arguments, change)).mean_lifetime, want, description)
FROM (VALUES
    (', load_applies => ''From_Departure''', 'SELECT', 0.875 * 5 / 12, 'from_departure'),
    ('', 'UPDATE modes SET cascading = false', 0.875 / 2, 'no cascading'),
    ('', 'UPDATE modes SET sharing = ''{}''', 0.875 / 2, 'an empty sharing is still its own'),
    ('', 'UPDATE modes SET sharing = ''{{1},{0.1}}''', 0.875 / 2, 'sharing by level'),
    ('', 'UPDATE modes SET load = 0.5', 0.875 * (0.25 + 2 / 35.0), 'load'),
    ('', 'UPDATE pipes SET position = 2 * position', 0.875 / 2, 'distance is by position'),
    ('', 'UPDATE pipes SET line = id', 0.875 * 1.5, 'either of two lines'),
    (', lines_needed => 2', 'UPDATE pipes SET line = id', 0.875 / 2, 'both of two lines'),
    ('', 'UPDATE pipes SET lifetimes[2] = ''gamma(shape=1, scale=0.5)''', 0.875 * 23 / 60, 'by quadrature'),
    ('', 'UPDATE pipes SET line = ''main''', 0.875 * 23 / 60, 'one named line'),
    ('', 'INSERT INTO pipes SELECT id, 0, lifetimes, 1, NULL, ''storm'' FROM pipes WHERE position = 1',
     0.75 * 23 / 60 + 0.125 / 2, 'a row for one condition replaces the general one'),
    ('', 'UPDATE pipes SET condition = ''calm'' WHERE position = 1', 0.75 * 23 / 60 + 0.125,
     'an asset that serves under one condition only'),
    ('', 'ALTER TABLE pipes ALTER lifetimes TYPE text, ALTER position TYPE text; '
         'ALTER TABLE modes ALTER cost_rate TYPE text, ALTER probability TYPE numeric',
     0.875 * 23 / 60, 'columns as an import leaves them')
) v (arguments, change, want, description);

SELECT near((answer(', costs => ''tariff''')).operating_cost, 155 + 60, 'a cost curve');
SELECT is((answer(', costs => ''tariff'', cost_limit => ' || cost_limit,
    'UPDATE modes SET cost_growth = 0')).limit_time, want, 'limit_time for ' || cost_limit)
FROM (VALUES (10, 0::float8), (30.5, 2), (50.5, 3), (51, NULL)) v (cost_limit, want);
SELECT is((answer()).limit_time, NULL, 'no limit, no limit_time');

SELECT is(best_calm(), 0::float8, 'lifetime_cost favours the short life');
SELECT is(best_calm(', objective => ''total_cost'''), 1::float8, 'total_cost does not');
SELECT is(best_calm(', hold_weather => true'), 0.75::float8, 'hold_weather');
SELECT near(best_calm(', min_lifetime => 0.2875'), 0.5, 'min_lifetime');
SELECT is(best_calm('', 'UPDATE modes SET min_probability = 0.1'), 0.1::float8, 'a bound is exact');
SELECT is(best_calm(', objective => ''total_cost''',
    'UPDATE modes SET cost_rate = NULL, cost_growth = 0'), 0.75::float8, 'equal plans: no change');
SELECT is(best_calm('', 'UPDATE modes SET max_probability = 0.5'), 0.5::float8,
    'today''s shares may be out of bounds');
SELECT is((answer('', 'TRUNCATE ' || name)).plan, NULL, 'no rows from empty ' || name)
FROM unnest('{pipes,modes}'::text[]) name;

SELECT refuses_after(change, query(arguments), state, VARIADIC words::text[])
FROM (VALUES
    ('UPDATE pipes SET lifetimes[1] = ''fixed(value=9)''', '', '22', '{pipes,inlet,fixed}'),
    ('UPDATE pipes SET lifetimes[1] = ''exponential(rate=3)''', '', '22', '{inlet,outlasts}'),
    ('UPDATE pipes SET lifetimes = ''{}''', '', '22', '{inlet,lifetimes}'),
    ('UPDATE pipes SET lifetimes = lifetimes[1:position]', '', '22', '{inlet,outlet,lifetimes}'),
    ('UPDATE pipes SET position = 7', '', '22', '{inlet,outlet,position 7}'),
    ('UPDATE pipes SET id = ''twin''', '', '22', '{pipes,twin}'),
    ('UPDATE pipes SET condition = ''fog''', '', '22', '{pipes,fog,modes}'),
    ('UPDATE pipes SET condition = ''calm''', '', '22', '{storm,no assets}'),
    ('UPDATE pipes SET cost_rate = 1e308', '', '22003', '{out of range}'),
    ('UPDATE modes SET stress = 1e-320', '', '22003', '{calm,out of range}'),
    ('UPDATE modes SET probability = 0.4', '', '22', '{modes,probability,0.8}'),
    ('INSERT INTO modes SELECT generate_series(1, 99999), 0', '', '54', '{modes,100000 conditions}'),
    ('UPDATE modes SET load = 1', '', '22', '{modes,load}'),
    ('UPDATE modes SET cost_rate = ''{1,2,3}''', '', '22', '{calm,cost_rate,2 levels}'),
    ('UPDATE modes SET sharing = ''{0.9,0.5}''', '', '22', '{calm,sharing,falls}'),
    ('UPDATE modes SET sharing = ''{{1},{1},{1}}''', '', '22', '{calm,sharing,3 rows}'),
    ('UPDATE modes SET min_probability = 0.6', '', '22', '{modes,min_probability,1.2}'),
    ('UPDATE modes SET max_probability = 0.4', '', '22', '{modes,max_probability,0.8}'),
    ('UPDATE modes SET min_probability = 0.5, max_probability = 0.4', '', '22', '{calm,above}'),
    ('UPDATE modes SET min_probability = 0.3', ', hold_weather => true', '22', '{wet,min_probability}'),
    ('ALTER TABLE modes DROP weather', ', hold_weather => true', '42', '{modes,weather}'),
    ('UPDATE tariff SET t = -t', ', costs => ''tariff''', '22', '{tariff,-1}'),
    ('UPDATE tariff SET t = 5', ', costs => ''tariff''', '22', '{tariff,5}'),
    ('UPDATE tariff SET level = 3', ', costs => ''tariff''', '22', '{tariff,level,1 to 2}'),
    ('UPDATE tariff SET level = 0', ', costs => ''tariff''', '22', '{tariff,level}'),
    ('SELECT', ', min_lifetime => 1', '22', '{min_lifetime,0.383}'),
    ('SELECT', ', critical_level => 3', '22', '{critical_level,1 to 2}'),
    ('SELECT', ', lines_needed => 2', '22', '{lines_needed}'),
    ('SELECT', ', objective => ''profit''', '22', '{objective,total_cost}')
) v (change, arguments, state, words);
SELECT refuses(format('SELECT lls_series_cost(''pipes'', ''modes'', %L, 10)', sharing), '22', 'sharing')
FROM unnest(ARRAY['{0}', '{1.5}', '{0.9,0.5}', '{NULL}', '{{{1}}}', NULL]) sharing;

SELECT finish();
ROLLBACK;

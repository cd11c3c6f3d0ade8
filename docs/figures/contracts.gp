$query << SQL
SELECT units, round(a.asset_utility) AS dam_1, round(b.asset_utility) AS dam_2
FROM menu a JOIN menu b USING (units) WHERE a.asset = 'dam_1' AND b.asset = 'dam_2' ORDER BY units
SQL

set xlabel 'Protection units, at $1,000 each'
set ylabel "The dam's utility ($)"
set xtics 1
set xzeroaxis linetype -1 linecolor rgb ink
set label 'Accepts' at 3, 0 offset 0, 0.7
set label 'Refuses' at 3, 0 offset 0, -0.7
plot data using 'units':'dam_1' with linespoints title 'dam_1', \
     '' using 'units':'dam_2' with linespoints title 'dam_2'

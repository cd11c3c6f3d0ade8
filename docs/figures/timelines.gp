$query << SQL
SELECT hour + edge AS hour,
       round(sum(probability) FILTER (WHERE supplier = 'heat_removal')::numeric, 4) AS one,
       round(sum(probability) FILTER (WHERE supplier IN ('heat_removal', 'injection'))::numeric, 4) AS two,
       round(sum(probability) FILTER (WHERE supplier IS NOT NULL)::numeric, 4) AS three
FROM cascade_supply('plant', 'plant_needs', 'plant_hazards', 'plant_curves',
                    hours => ARRAY(SELECT generate_series(0, 23))) s, generate_series(0, 1) edge
WHERE consumer = 'reactor' GROUP BY s.hour, edge ORDER BY s.hour, edge
SQL

set xlabel 'Hours since the earthquake'
set ylabel 'Probability (stacked)'
set xrange [0:24]
set yrange [0:1]
set xtics (0, 1, 3, 8, 9, 13, 18, 19, 24)
set key width -2
plot data using 'hour':(0):'one' with filledcurves linecolor rgb blue title 'Heat removal', \
     '' using 'hour':'one':'two' with filledcurves linecolor rgb sky title 'Injection', \
     '' using 'hour':'two':'three' with filledcurves linecolor rgb pale title 'Condenser', \
     '' using 'hour':'three':(1) with filledcurves linecolor rgb orange title 'No cooling'

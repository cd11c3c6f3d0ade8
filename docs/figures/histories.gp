$query << SQL
SELECT extract(hour FROM edge) AS hour, served, min(served) OVER () AS low,
       first_value(served) OVER (ORDER BY observed_at) AS target, (resilience IS NOT NULL)::int AS counts
FROM (SELECT observed_at, served, lead(observed_at) OVER by_time AS next, lead(resilience) OVER by_time AS resilience
      FROM recovery_resilience('blackout') WINDOW by_time AS (ORDER BY observed_at)) reading,
     unnest(ARRAY[observed_at, next]) edge
WHERE next IS NOT NULL ORDER BY observed_at, edge
SQL

set xlabel 'Time of day'
set ylabel 'Service delivered'
set xtics 1 format '%02.0f:00'
set yrange [0:105]
counted(name) = column('counts') == 1 ? column(name) : column('served')
plot data using 'hour':'served':(counted('target')) with filledcurves linecolor rgb orange title 'Still lost', \
     '' using 'hour':'served':(counted('low')) with filledcurves linecolor rgb blue title 'Regained', \
     '' using 'hour':'served' with lines linetype 1 linecolor rgb ink title 'Served'

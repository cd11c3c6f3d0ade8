$query << SQL
SELECT row_number() OVER (ORDER BY id) AS place, id,
       round(intact.loading::numeric, 2) AS intact, round(outage.loading::numeric, 2) AS outage
FROM dc_power_flow('buses', 'lines') intact
JOIN dc_power_flow('buses', 'lines', out_links => '{dam-city}') outage USING (id) ORDER BY id
SQL

set xlabel 'Line'
set ylabel 'Loading (flow over rating)'
set xrange [0.5:4.5]
set yrange [0:1.6]
set ytics 0.5 format '%.1f'
set xtics scale 0
set boxwidth 0.3
plot data using 'place':(0):xtic(strcol('id')) with dots linecolor rgb ink notitle, \
     '' using (column('place') - 0.16):'intact' with boxes linecolor rgb blue title 'All lines in', \
     '' using (column('place') + 0.16):'outage' with boxes linecolor rgb orange title 'dam-city out', \
     '' using (column('place') - 0.16):'intact':'intact' with labels offset 0, 0.6 notitle, \
     '' using (column('place') + 0.16):'outage':'outage' with labels offset 0, 0.6 notitle, \
     1 with lines linetype -1 linecolor rgb ink title 'Rating'

$query << SQL
SELECT row_number() OVER (ORDER BY started_at) AS place, asset, hour(started_at) AS failed,
       hour(ended_at) - 5 AS begun, hour(ended_at) AS repaired
FROM simulate_incidents('pumps', '40 hours', crews => 1) ORDER BY place
SQL

set xlabel 'Hour of the run'
set xrange [15:40]
set yrange [3.6:0.4]
set xtics 5
set ytics scale 0
set grid noytics xtics
plot data using 'failed':'place':'failed':'begun':(column('place') - 0.3):(column('place') + 0.3):ytic(strcol('asset')) \
         with boxxyerror linecolor rgb orange title 'Waiting for the crew', \
     '' using 'begun':'place':'begun':'repaired':(column('place') - 0.3):(column('place') + 0.3) \
         with boxxyerror linecolor rgb blue title 'Being repaired'

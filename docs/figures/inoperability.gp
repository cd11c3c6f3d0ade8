$query << SQL
SELECT row_number() OVER (ORDER BY inoperability, asset) AS place, asset, perturbation, inoperability
FROM town_scores ORDER BY place
SQL

set xlabel 'Asset'
set ylabel 'Share of capacity lost'
set xrange [0.5:6.5]
set yrange [0:0.15]
set ytics 0.05 format '%.2f'
set xtics scale 0
plot data using 'place':'inoperability':xtic(strcol('asset')) with boxes linecolor rgb orange title 'Through suppliers', \
     '' using 'place':'perturbation' with boxes linecolor rgb blue title 'Directly', \
     '' using 'place':'inoperability':(sprintf('%.2f', column('inoperability'))) with labels offset 0, 0.6 notitle

$query << SQL
SELECT size, round(100 * cascades / sum(cascades) OVER ()::numeric, 1) AS cascades, round(100 * loss_share::numeric, 1) AS loss
FROM cascade_sizes('faults') ORDER BY size
SQL

set xlabel 'Size (most assets down at once)'
set ylabel 'Share (%)'
set xrange [0.5:3.5]
set yrange [0:90]
set xtics 1 scale 0
set ytics 20
set boxwidth 0.3
plot data using (column('size') - 0.16):'cascades' with boxes linecolor rgb blue title 'Of all cascades', \
     '' using (column('size') + 0.16):'loss' with boxes linecolor rgb orange title 'Of all loss', \
     '' using (column('size') - 0.16):'cascades':'cascades' with labels offset 0, 0.6 notitle, \
     '' using (column('size') + 0.16):'loss':'loss' with labels offset 0, 0.6 notitle

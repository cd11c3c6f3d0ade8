$query << SQL
SELECT id, worth_rank, round(mean_repaired_in::numeric, 2) AS period, round(mean_reduction_worth::numeric, 4) AS worth
FROM ranking ORDER BY id
SQL

set xlabel 'Mean period of repair'
set ylabel 'Mean reduction worth'
set ytics format '%.2f'
set xrange [1:12]
set xtics 1
set yrange [-0.003:0.065]
plot data using 'period':'worth' with points pointtype 6 linewidth 1.5 pointsize 0.9 notitle, \
     '' using 'period':(column('worth_rank') == 1 ? column('worth') : NaN):'id' with labels left offset 1, 0 notitle

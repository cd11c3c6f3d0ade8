$query << SQL
SELECT age, round(dist_survival(dist_fit('weibull', hours, censored), age)::numeric, 4) AS weibull,
       round(dist_survival(dist_fit('lognormal', hours, censored), age)::numeric, 4) AS lognormal,
       round(dist_survival(dist_fit('exponential', hours, censored), age)::numeric, 4) AS exponential,
       CASE WHEN age <= max(hours) THEN round(avg((censored OR hours > age)::int), 2) END AS observed
FROM lives, (SELECT generate_series(0, 1500, 20) UNION SELECT hours FROM lives) ages (age)
GROUP BY age ORDER BY age
SQL

set xlabel 'Age (hours)'
set ylabel 'Share still working'
set xrange [0:1500]
set xtics 250
set key width -2
set yrange [0:1]
plot data using 'age':'observed' with steps linetype -1 linewidth 1.5 linecolor rgb ink title 'Observed', \
     '' using 'age':'weibull' with lines linetype 1 title 'Weibull', \
     '' using 'age':'lognormal' with lines linetype 2 title 'Lognormal', \
     '' using 'age':'exponential' with lines linetype 3 title 'Exponential'

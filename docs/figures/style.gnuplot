# The style of every figure. NAME.gp holds a query, which "make figures" runs after the examples
# above the picture on its page, and draws the result: the CSV file that `data` names.
# Round what a query returns, so that it is the same on every machine.
set terminal svg size 680,340 font 'Helvetica,Arial,sans-serif,13' noenhanced background 'white'
set datafile separator comma
set datafile columnheaders

# Okabe and Ito's colours, which colour-blind readers can tell apart. Lines also differ in dashes.
set linetype 1 linecolor '#0072B2' linewidth 2.2 pointtype 7 pointsize 0.7
set linetype 2 linecolor '#D55E00' linewidth 2.2 pointtype 5 pointsize 0.7 dashtype (9, 4)
set linetype 3 linecolor '#009E73' linewidth 2.2 pointtype 9 pointsize 0.7 dashtype (2, 3)
set linetype 4 linecolor '#CC79A7' linewidth 2.2 pointtype 13 pointsize 0.7 dashtype (9, 3, 2, 3)
blue = '#0072B2'
sky = '#56B4E9'
orange = '#E69F00'
pale = '#DDDDDD'
ink = '#333333'

set border 3 linecolor rgb ink front
set tics out nomirror scale 0.6, 0.3
set grid ytics back linetype -1 linecolor rgb '#E8E8E8'
set key above left horizontal Left reverse samplen 2.5 width 1
set rmargin 3
set style fill solid noborder
set boxwidth 0.8

# A made-up grid, as a script.
define_constants;
[PQ, PV] = idx_bus; scale = 2;
c.baseMVA = [50/sqrt(4)], c.version = 2
c.bus = [1 3 1D1 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 2*pi 0 0 0 1 1 0 20 1 1.1 0.9];
c.gen = [2 -1 0 0 0 1 1 1 0 -4];
c.branch = [1 2 0 1 0 0 0 0 0 0 1; 1 2 0 1 0 0 0 0 0 0 1 ...
% the second of two
; 2 1 0 1 0 0 0 0 0 0 0];
c.storage = [];
c.cost(:, 1) = [1 2]';
return

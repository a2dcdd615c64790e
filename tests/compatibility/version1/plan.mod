# Sets of strings and pairs, defaults, checks, a defined variable, ranges, and a fixed variable.
set PLANT;
set MARKET ordered;
set LINK within {PLANT, MARKET};
param supply {PLANT} > 0;
param demand {MARKET} >= 0;
param rate {LINK} default 1;
param crowding default 0.01;
check: sum {p in PLANT} supply[p] >= sum {m in MARKET} demand[m];

var ship {LINK} >= 0, := 1;
var reserve := 2;
var load {p in PLANT} = sum {(p, m) in LINK} ship[p, m];

minimize cost: reserve + sum {(p, m) in LINK} (rate[p, m] * ship[p, m] + crowding * ship[p, m]^2)
    + sum {p in PLANT} exp(load[p] / supply[p]);
subject to capacity {p in PLANT}: 0 <= load[p] <= supply[p];
subject to serve {m in MARKET}: sum {(p, m) in LINK} ship[p, m] >= demand[m] + (if m = first(MARKET) then reserve);
fix reserve;

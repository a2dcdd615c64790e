# AC optimal power flow: the cheapest generation that serves every load, within limits on voltages and lines.
# The grid is synthetic: a mesh of rows by columns buses, with a plant in a corner of each 3 by 3 district.
# Quantities are per unit, and angles in radians. A multiplier of `real_balance` is the price of power at its bus.
#     cograd solve models/power_flow.mod --set rows=60 --set columns=60

param rows := 18 integer >= 2;
param columns := 24 integer >= 2;
param rating := 0.5 > 0;        # of a line, in apparent power

# Buses are numbered from 0, row by row. Every row is a chain, and two of every three columns are.
set BUSES := 0..rows * columns - 1;
set PLANTS := {i in BUSES: (i div columns) mod 3 = 0 and (i mod columns) mod 3 = 0};
set LINES := setof{i in BUSES: (i + 1) mod columns > 0} (i, i + 1)
    union setof{i in BUSES: i + columns in BUSES and (i mod columns) mod 3 < 2} (i, i + columns);
set ENDS := LINES union setof{(i,j) in LINES} (j, i);

param real_load{i in BUSES} := 0.08 + 0.04 * sin(i^2);
param reactive_load{i in BUSES} := 0.3 * real_load[i];
param price{i in PLANTS} := 30 + 10 * cos(i^2);

# A line is a series impedance r + jx, whose admittance is g + jb, with half of its charging at each end.
param x{(i,j) in ENDS} := 0.06 + 0.02 * sin(i + j);
param r{(i,j) in ENDS} := x[i,j] / 4;
param g{(i,j) in ENDS} := r[i,j] / (r[i,j]^2 + x[i,j]^2);
param b{(i,j) in ENDS} := -x[i,j] / (r[i,j]^2 + x[i,j]^2);
param charging := 0.01;

var v{BUSES} >= 0.95, <= 1.05, := 1;
var angle{BUSES};
var real_output{PLANTS} >= 0, <= 2, := 0.7;
var reactive_output{PLANTS} >= -1, <= 1;

# The power that enters a line at bus i, towards bus j.
var p{(i,j) in ENDS} = g[i,j] * v[i]^2
    - v[i] * v[j] * (g[i,j] * cos(angle[i] - angle[j]) + b[i,j] * sin(angle[i] - angle[j]));
var q{(i,j) in ENDS} = -(b[i,j] + charging / 2) * v[i]^2
    - v[i] * v[j] * (g[i,j] * sin(angle[i] - angle[j]) - b[i,j] * cos(angle[i] - angle[j]));

minimize cost: sum{i in PLANTS} (price[i] * real_output[i] + 2 * real_output[i]^2);

subject to real_balance{i in BUSES}:
    (if i in PLANTS then real_output[i]) - sum{(i,j) in ENDS} p[i,j] = real_load[i];
subject to reactive_balance{i in BUSES}:
    (if i in PLANTS then reactive_output[i]) - sum{(i,j) in ENDS} q[i,j] = reactive_load[i];
subject to thermal{(i,j) in ENDS}: p[i,j]^2 + q[i,j]^2 <= rating^2;

fix angle[0] := 0;

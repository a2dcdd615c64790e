# Optimal control of a PDE: heat a square plate towards a target, with a bounded source u and little effort.
# The temperature y is 0 on the edge and obeys -laplacian(y) + y^3 = u + ambient, by five-point differences.
#     cograd solve models/heating.mod --set N=150

param N := 30 integer >= 2;
param effort := 0.01 > 0;       # the price of u^2
param most := 3 > 0;            # the limit on |u|
param h := 1 / N;
param pi := 4 * atan(1);

set INSIDE := {1..N-1, 1..N-1};

# The data are made so that the continuous problem has a known solution, which the grid misses by O(h^2):
# y = bump, and u = 5 wave clipped to its limits. The adjoint is -5 effort wave.
param bump{(i,j) in INSIDE} := sin(pi * i * h) * sin(pi * j * h);
param wave{(i,j) in INSIDE} := sin(2 * pi * i * h) * sin(pi * j * h);
param ambient{(i,j) in INSIDE} := 2 * pi^2 * bump[i,j] + bump[i,j]^3 - max(-most, min(most, 5 * wave[i,j]));
param target{(i,j) in INSIDE} := bump[i,j] + 5 * effort * (5 * pi^2 + 3 * bump[i,j]^2) * wave[i,j];

var y{0..N, 0..N};
var u{INSIDE} >= -most, <= most;

minimize cost: 1 / 2 * sum{(i,j) in INSIDE} ((y[i,j] - target[i,j])^2 + effort * u[i,j]^2);

subject to heat{(i,j) in INSIDE}:
    (4 * y[i,j] - y[i-1,j] - y[i+1,j] - y[i,j-1] - y[i,j+1]) / h^2 + y[i,j]^3 = u[i,j] + ambient[i,j];

fix {i in 0..N, j in 0..N: i = 0 or i = N or j = 0 or j = N} y[i,j] := 0;

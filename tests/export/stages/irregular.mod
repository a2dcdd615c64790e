# Stages at scattered places, with data, indices as numbers, a tunable, a branch that has no value where it is not
# taken, a root at 0, and a long sum that stays an intermediate.
param N default 12;
param gain := 1.5;
param weight {k in 1..N, i in 1..2} := sqrt(k) + i;
param scaled {k in 1..N} := gain * k;
set SOME := {k in 1..N: k mod 3 <> 0 and k <> 7};

var x {k in 1..N} := k / N - 0.5;
var y {k in 1..N} := 0;
var a {k in 1..N, i in 1..2} = if i = 1 then weight[k,1] * x[k] * x[k * k mod N + 1] else cos(k * x[k]) * scaled[k];
var root {k in 1..N} = sqrt(x[k] - 0.2);
var cusp {k in 1..N} = y[k] * abs(y[k])^0.5 + x[k];
var total = sum {k in 1..N, j in 1..3} a[k,1] * x[j];

minimize f: sum {k in SOME} (a[k,1] * a[k,2])^2 + sum {k in 1..N} (if x[k] > 0.3 then root[k]^3 else a[k,2]);
subject to c {k in SOME, i in 1..2}: a[k,i] * a[k,3-i]^2 * weight[k,i] <= gain;
subject to d {k in 1..N}: cusp[k] * x[k] >= 0;
subject to e: total^2 <= 9;

fix {k in 1..N} y[k];

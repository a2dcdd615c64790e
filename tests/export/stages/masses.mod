# A row of n masses on nonlinear springs, by multiple shooting with a Runge-Kutta step of four stages.
param N default 12;
param n default 2;
param dt := 0.1;
param drag := 0.4;

var u {0..N-1} >= -2, <= 2, := 0.1;
var x {k in 0..N, i in 1..2*n} := sin(i + k);

var k1 {k in 0..N-1, i in 1..2*n} = if i <= n then x[k,i+n] else - drag * x[k,i]^3
    + (if i > n+1 then sin(x[k,i-n-1] - x[k,i-n]) else u[k]) + (if i < 2*n then sin(x[k,i-n+1] - x[k,i-n]));
var s2 {k in 0..N-1, i in 1..2*n} = x[k,i] + dt / 2 * k1[k,i];
var k2 {k in 0..N-1, i in 1..2*n} = if i <= n then s2[k,i+n] else - drag * s2[k,i]^3
    + (if i > n+1 then sin(s2[k,i-n-1] - s2[k,i-n]) else u[k]) + (if i < 2*n then sin(s2[k,i-n+1] - s2[k,i-n]));
var s3 {k in 0..N-1, i in 1..2*n} = x[k,i] + dt / 2 * k2[k,i];
var k3 {k in 0..N-1, i in 1..2*n} = if i <= n then s3[k,i+n] else - drag * s3[k,i]^3
    + (if i > n+1 then sin(s3[k,i-n-1] - s3[k,i-n]) else u[k]) + (if i < 2*n then sin(s3[k,i-n+1] - s3[k,i-n]));
var s4 {k in 0..N-1, i in 1..2*n} = x[k,i] + dt * k3[k,i];
var k4 {k in 0..N-1, i in 1..2*n} = if i <= n then s4[k,i+n] else - drag * s4[k,i]^3
    + (if i > n+1 then sin(s4[k,i-n-1] - s4[k,i-n]) else u[k]) + (if i < 2*n then sin(s4[k,i-n+1] - s4[k,i-n]));

minimize effort: sum {k in 0..N-1} (u[k]^2 + sum {i in 1..2*n} x[k+1,i]^2);
subject to first {i in 1..2*n}: x[0,i] = 1 / i;
subject to step {k in 0..N-1, i in 1..2*n}:
    x[k+1,i] = x[k,i] + dt / 6 * (k1[k,i] + 2 * k2[k,i] + 2 * k3[k,i] + k4[k,i]);

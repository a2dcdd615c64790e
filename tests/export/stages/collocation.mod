# Hermite-Simpson collocation: neighbouring stages share a slope, so they do not fall apart.
param N default 12;
param h := 2/N;
param mu := 1.5;
var u {0..N} := 0.1;
var x {0..N,1..2} := 0.3;
var f {k in 0..N, i in 1..2} = if i = 1 then x[k,2] else mu*(1-x[k,1]^2)*x[k,2] - x[k,1] + u[k];
var m {k in 0..N-1, i in 1..2} = (x[k,i]+x[k+1,i])/2 + h/8*(f[k,i]-f[k+1,i]);
var g {k in 0..N-1, i in 1..2} = if i = 1 then m[k,2] else mu*(1-m[k,1]^2)*m[k,2] - m[k,1] + (u[k]+u[k+1])/2;
minimize c: h*sum {k in 0..N} (u[k]^2 + sum {i in 1..2} (x[k,i]-sin(k*h))^2) + sum {k in 1..N} (u[k]-u[k-1])^2;
subject to d {k in 0..N-1, i in 1..2}: x[k+1,i] = x[k,i] + h/6*(f[k,i]+4*g[k,i]+f[k+1,i]);

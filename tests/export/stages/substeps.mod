# A recursion within each stage, which the objective reads too, and a step length that all stages share.
param N default 12;
param S := 4;
var T >= 0.1 := 3;
var h = T/(N*S);
var u {0..N-1} := 0.1;
var x {0..N,1..2} := 0.3;
var z {k in 0..N-1, s in 0..S, i in 1..2} =
    if s = 0 then x[k,i] else if i = 1 then z[k,s-1,1] + h*z[k,s-1,2] else z[k,s-1,2] + h*(u[k] - sin(z[k,s-1,1]));
minimize f: T + sum {k in 0..N-1, s in 1..S} h*z[k,s,1]^2;
subject to d {k in 0..N-1, i in 1..2}: x[k+1,i] = z[k,S,i];

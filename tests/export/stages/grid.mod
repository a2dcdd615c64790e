# Stages in two dimensions.
param N default 12;
param h := 1/N;
var v {i in 0..N, j in 0..N} := sin(i*j*h);
var gx {i in 0..N-1, j in 0..N-1} = (v[i+1,j]-v[i,j])/h;
var gy {i in 0..N-1, j in 0..N-1} = (v[i,j+1]-v[i,j])/h;
minimize a: h^2*sum {i in 0..N-1, j in 0..N-1} sqrt(1+gx[i,j]^2+gy[i,j]^2);

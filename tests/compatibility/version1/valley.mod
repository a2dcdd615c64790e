param n := 4;
var x {1..n} := -1;
minimize f: sum {i in 1..n - 1} (100 * (x[i + 1] - x[i]^2)^2 + (1 - x[i])^2) + sum {i in 1..n} (x[i] - 1)^2 * 10;

param weight {1..2} default 1;
var x {1..2} := 1;
maximize gain: sum {i in 1..2} weight[i] * x[i];
subject to ring: x[1]^2 + x[2]^2 = 8;

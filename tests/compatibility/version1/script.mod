param target default 3;
var k integer >= 0;
var noise {i in 1..2} := Uniform01();
minimize f: (k - target / 2)^2 + sum {i in 1..2} (noise[i] - i)^2;
solve;
printf "k %.3f\n", k;
let target := 5;
solve;
printf "k %.3f\n", k;

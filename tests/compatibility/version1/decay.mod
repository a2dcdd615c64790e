set ROWS;
param t {ROWS};
param y {ROWS};
var size := 1;
var rate := 1;
minimize misfit: sum {i in ROWS} (size * exp(-rate * t[i]) - y[i])^2;

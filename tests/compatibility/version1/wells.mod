var x >= -2, <= 2, := 1;
minimize f: (x^2 - 1)^2 + x / 4;

var x >= 1; minimize f: x; subject to low: x^2 <= 0.25;

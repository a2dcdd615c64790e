var x; minimize f: (x - z)^2;

var x; var y; minimize f: x + (y - 1)^2;

g3 1 1 0	# kinks, a piecewise-linear term, a condition, a suffix and two objectives
 3 2 2 1 0
 2 1
 0 0
 3 3 3
 0 0 0 1
 0 0 1 0 0
 4 1
 0 0
 1 0 0 0 0
S4 1 scaling_factor
0 2.5
V3 1 0	#gap
1 -2
o15
o1
v0
n1
C0
o39
o0
o5
v0
n2
o5
v1
n2
C1
o35
o21
o23
v0
n1
o34
o24
v1
v2
o43
o0
n1
o44
v2
n0
O0 0
o54
3
v3
o12
2
v1
o16
v2
o64
2
n-1
n0.5
n2
v2
O1 1
n1
d1
0 -1
x1
0 3
r
1 4
0 -1 5
b
0 -4 4
2 -3
1 2
k2
2
3
J0 2
0 0
1 0
J1 2
0 1
2 -1.5
G0 1
1 3

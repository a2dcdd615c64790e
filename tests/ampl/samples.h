/* samples.h: small .nl files whose answers are known on paper. */
#ifndef COGRAD_TEST_NL_SAMPLES_H
#define COGRAD_TEST_NL_SAMPLES_H

/* With d = x + 2 y:  minimise (x - 4)^2 + (y - 1)^2  subject to  d^2 <= 9,  -5 <= x - y <= 5,  a free row
 * x * y,  x <= 2,  y >= -10. At the minimum, x = 2 and y = 0.5 with the objective 4.25. The first constraint
 * has the multiplier -1/12, and the bound on x has -3.5. */
static const char SAMPLE[] = "g3 1 1 0\t# problem sample\n"
                             " 2 3 1 1 0\t# variables, constraints, objectives, ranges, equations\n"
                             " 2 1\n 0 0\n 2 2 2\n 0 0 0 1\n 0 0 0 0 0\n 6 2\n 0 0\n 0 1 0 0 0\n"
                             "V2 2 0\t#d\n0 1\n1 2\nn0\n"
                             "C0\no5\nv2\nn2\n"
                             "C1\no2\nv0\nv1\n"
                             "C2\nn0\n"
                             "O0 0\no0\no5\no0\nv0\nn-4\nn2\no5\no1\nv1\nn1\nn2\n"
                             "x2\n0 1\n1 0.25\n"
                             "r\n1 9\n3\n0 -5 5\n"
                             "b\n1 2\n2 -10\n"
                             "k1\n3\n"
                             "J0 2\n0 0\n1 0\nJ1 2\n0 0\n1 0\nJ2 2\n0 1\n1 -1\n"
                             "G0 2\n0 0\n1 0\n";

/* Edits of sed's that make it maximise the negative. */
#define AS_MAXIMUM "s/^O0 0/O0 1\\no16/"

#endif

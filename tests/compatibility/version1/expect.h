/* expect.h: the checks of the programs in this folder. */
#ifndef EXPECT_H
#define EXPECT_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define EXPECT(condition) expect((condition) ? 1 : 0, #condition, __LINE__)

static inline void expect(int holds, const char *condition, int line)
{
    if (holds)
        return;
    printf("line %d: %s\n", line, condition);
    exit(1);
}

static inline int near(double value, double expected)
{
    return fabs(value - expected) <= 1e-5;
}

#endif

/* interval.h: bounds on the result of an operation, from bounds on its operands.
 *
 * Rounding is monotonic, so the operation itself, applied to the ends, bounds the rounded results exactly. */
#ifndef COGRAD_INTERVAL_H
#define COGRAD_INTERVAL_H

#include "compiler/model/builtin.h"
#include "grammar/syntax.h"

#include <math.h>

/* Both ends are finite, or else nothing is known: the value may even be a NaN or a string. */
typedef struct Interval {
    double least, most;
} Interval;

#define UNKNOWN_INTERVAL ((Interval){NAN, NAN})

static inline bool cograd_is_bounded(Interval a)
{
    return isfinite(a.least) && isfinite(a.most);
}

/* These take any intervals. */
Interval cograd_interval_hull(Interval a, Interval b);
/* An operator of a sum or a product. */
Interval cograd_interval_join(Interval a, Operator op, Interval b);
Interval cograd_interval_power(Interval base, Interval exponent);
/* Functions of FAMILY_MATH. */
Interval cograd_interval_unary(Function function, Interval a);
Interval cograd_interval_binary(Function function, Interval a, Interval b);

#endif

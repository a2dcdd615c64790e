#include "compiler/model/interpret/interval.h"

static Interval between(double a, double b)
{
    return a < b ? (Interval){a, b} : (Interval){b, a};
}

Interval cograd_interval_hull(Interval a, Interval b)
{
    if (!cograd_is_bounded(a) || !cograd_is_bounded(b))
        return UNKNOWN_INTERVAL;
    return (Interval){a.least < b.least ? a.least : b.least, a.most > b.most ? a.most : b.most};
}

Interval cograd_interval_join(Interval a, Operator op, Interval b)
{
    if (op == OP_ADD)
        return (Interval){a.least + b.least, a.most + b.most};
    if (op == OP_SUBTRACT)
        return (Interval){a.least - b.most, a.most - b.least};
    if (op == OP_MULTIPLY)
        return cograd_interval_hull(between(a.least * b.least, a.least * b.most),
                                    between(a.most * b.least, a.most * b.most));
    if (!cograd_is_bounded(b) || (b.least <= 0 && b.most >= 0))
        return UNKNOWN_INTERVAL;
    return cograd_interval_hull(between(a.least / b.least, a.least / b.most),
                                between(a.most / b.least, a.most / b.most));
}

/* Only a square is a product; pow need not be monotonic. */
Interval cograd_interval_power(Interval base, Interval exponent)
{
    if (exponent.least != 2 || exponent.most != 2)
        return UNKNOWN_INTERVAL;
    Interval size = cograd_interval_unary(FUNCTION_ABS, base);
    return (Interval){size.least * size.least, size.most * size.most};
}

Interval cograd_interval_unary(Function function, Interval a)
{
    if (!cograd_is_bounded(a))
        return UNKNOWN_INTERVAL;
    if (function == FUNCTION_ABS) {
        Interval size = between(fabs(a.least), fabs(a.most));
        return (Interval){a.least < 0 && a.most > 0 ? 0 : size.least, size.most};
    }
    if (function != FUNCTION_SQRT && (function < FUNCTION_FLOOR || function > FUNCTION_TRUNC))
        return UNKNOWN_INTERVAL;
    return (Interval){cograd_builtins[function].unary(a.least), cograd_builtins[function].unary(a.most)};
}

/* A remainder rises with the dividend between two multiples of the divisor. With a small divisor it passes
 * them so often that testing each member is quicker. */
static Interval remainder_bounds(Interval a, Interval b)
{
    enum { SHORTEST_PERIOD = 64 };
    double period = fabs(b.least);
    if (b.least != b.most || period < SHORTEST_PERIOD)
        return UNKNOWN_INTERVAL;
    if (a.most - a.least < period) {
        Interval ends = {cograd_apply_binary(FUNCTION_MOD, a.least, period),
                         cograd_apply_binary(FUNCTION_MOD, a.most, period)};
        if (ends.least <= ends.most)
            return ends;
    }
    return (Interval){a.least < 0 ? -period : 0, a.most > 0 ? period : 0};
}

Interval cograd_interval_binary(Function function, Interval a, Interval b)
{
    if (!cograd_is_bounded(a) || !cograd_is_bounded(b))
        return UNKNOWN_INTERVAL;
    switch (function) {
    case FUNCTION_MIN:
    case FUNCTION_MAX:
        return (Interval){cograd_apply_binary(function, a.least, b.least),
                          cograd_apply_binary(function, a.most, b.most)};
    case FUNCTION_LESS:
        return (Interval){cograd_apply_binary(function, a.least, b.most),
                          cograd_apply_binary(function, a.most, b.least)};
    case FUNCTION_DIV:
        return cograd_interval_unary(FUNCTION_TRUNC, cograd_interval_join(a, OP_DIVIDE, b));
    case FUNCTION_MOD:
        return remainder_bounds(a, b);
    default:
        return UNKNOWN_INTERVAL;
    }
}

/* random.c: the random functions of the language. */
#include "compiler/model/interpret/interpreter.h"
#include "base/random.h"

#include <math.h>

/* In (0, 1). */
static double uniform(uint64_t *state)
{
    return ((double)(cograd_random_bits(state) >> 12) + 0.5) * 0x1p-52;
}

/* Box and Muller. */
static double normal(uint64_t *state)
{
    double radius = sqrt(-2 * log(uniform(state)));
    return radius * cos(2 * M_PI * uniform(state));
}

/* Marsaglia and Tsang's rejection method, for shape a and scale 1. */
static double gamma_variate(uint64_t *state, double a)
{
    if (a < 1) {
        double larger = gamma_variate(state, a + 1);
        return larger * pow(uniform(state), 1 / a);
    }
    double d = a - 1.0 / 3, c = 1 / sqrt(9 * d);
    for (;;) {
        double x = normal(state), v = pow(1 + c * x, 3);
        if (v > 0 && log(uniform(state)) < x * x / 2 + d * (1 - v + log(v)))
            return d * v;
    }
}

/* Counts the arrivals of a unit-rate Poisson process up to time `mean`. The time of k arrivals is Gamma(k),
 * which for k = mean / 2 > 200 practically never passes `mean`. */
static double poisson(uint64_t *state, double mean)
{
    double count = 0;
    while (mean > 400) {
        double leap = floor(mean / 2);
        mean -= gamma_variate(state, leap);
        count += leap;
    }
    while ((mean += log(uniform(state))) > 0)
        count++;
    return count;
}

static double argument(Model *model, const Node *call, int place)
{
    if (place >= call->count)
        return 0;
    double value = cograd_number(model, call->kids[place]);
    bool any = call->op == FUNCTION_UNIFORM || (call->op == FUNCTION_NORMAL && place == 0);
    bool may_be_zero = call->op == FUNCTION_NORMAL || call->op == FUNCTION_POISSON;
    if (!isfinite(value) || (!any && (value < 0 || (value == 0 && !may_be_zero))))
        cograd_fail(model, call->kids[place], "%s cannot take %s here", cograd_builtins[call->op].name,
                    cograd_spell_value(model, value));
    return value;
}

double cograd_draw(Model *model, const Node *call)
{
    double a = argument(model, call, 0), b = argument(model, call, 1);
    uint64_t *state = &model->random;
    switch (call->op) {
    case FUNCTION_UNIFORM01:
        return uniform(state);
    case FUNCTION_UNIFORM:
        return a + (b - a) * uniform(state);
    case FUNCTION_NORMAL01:
        return normal(state);
    case FUNCTION_NORMAL: /* b is the standard deviation */
        return a + b * normal(state);
    case FUNCTION_IRAND224:
        return floor(0x1p24 * uniform(state));
    case FUNCTION_EXPONENTIAL:
        return -log(uniform(state));
    case FUNCTION_CAUCHY:
        return tan(M_PI * (uniform(state) - 0.5));
    case FUNCTION_GAMMA:
        return gamma_variate(state, a);
    case FUNCTION_BETA:
        a = gamma_variate(state, a);
        return a / (a + gamma_variate(state, b));
    default:
        return poisson(state, a);
    }
}

/* bounds.h: the bounds of a problem's variables, where a missing array means none. */
#ifndef COGRAD_BOUNDS_H
#define COGRAD_BOUNDS_H

#include "runtime/cograd_solver.h"

#include <math.h>
#include <stdbool.h>

static inline double cograd_lower_bound(const CogradProblem *problem, int variable)
{
    return problem->lower ? problem->lower[variable] : -INFINITY;
}

static inline double cograd_upper_bound(const CogradProblem *problem, int variable)
{
    return problem->upper ? problem->upper[variable] : INFINITY;
}

/* The nearest value inside the variable's bounds. */
static inline double cograd_within_bounds(const CogradProblem *problem, int variable, double value)
{
    return fmin(fmax(value, cograd_lower_bound(problem, variable)), cograd_upper_bound(problem, variable));
}

/* Whether a bound is active at a solution. By complementarity its slack or its multiplier is 0, but a method
 * only brings that one near 0, so the smaller is taken for it. A slack within the violation is 0 too. */
static inline bool cograd_is_active(double slack, double multiplier, double violation)
{
    return slack <= fmax(violation, fabs(multiplier));
}

#endif

/* bound_rows.h: linear constraints on one free variable, which act as its bounds. */
#ifndef COGRAD_NEWTON_BOUND_ROWS_H
#define COGRAD_NEWTON_BOUND_ROWS_H

#include "runtime/core/run.h"

typedef struct {
    const double *row_lower, *row_upper; /* infinite for the constraints that have become bounds */
    int remaining;                       /* constraints that still have a bound */
    int has_bounds, has_inequalities;    /* as the run's, after the change */

    /* NULL if there are no such rows. */
    double *slope; /* by constraint; 0 for the others */
    int *source;   /* at 2 j and 2 j + 1: the constraints that give x[j] its lower and upper bound, or -1 */
} CogradBoundRows;

/* Narrows run->lower and run->upper, and moves run->x inside them. To learn the rows it evaluates the
 * constraints once at run->x, into `c` and `entries`. If they contradict one another, all stay constraints.
 * Equations stay so too, unless `equations`. */
void cograd_bound_rows_find(CogradBoundRows *bounds, CogradRun *run, int equations, double *c,
                            double *entries);

static inline int cograd_is_bound_row(const CogradBoundRows *bounds, int i)
{
    return bounds->slope && bounds->slope[i] != 0;
}

/* The constraint behind the bound that keeps x[j] from going against this slope, or -1. */
static inline int cograd_bound_row_against(const CogradBoundRows *bounds, int j, double slope)
{
    return bounds->source ? bounds->source[2 * (size_t)j + (slope < 0)] : -1;
}

#endif

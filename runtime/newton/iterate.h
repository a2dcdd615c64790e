/* iterate.h: the current point of a Newton-type method, a trial point, and the scaled problem that it sees.
 *
 * Points keep values in the model's units. The methods see
 *
 *     x[j] / size[j],     c[i] / size[n + i],     f / objective_size,
 *
 * and their steps, multipliers and constants belong to those, so that none has a unit. Sizes are powers of
 * two, which makes scaling exact. An index from n up stands for a constraint, or for its slack. */
#ifndef COGRAD_NEWTON_ITERATE_H
#define COGRAD_NEWTON_ITERATE_H

#include "runtime/core/run.h"
#include "runtime/newton/bound_rows.h"
#include "runtime/vector/vector.h"

typedef struct {
    double *x, f, *gradient, *c, *jacobian;
} CogradPoint;

typedef struct {
    CogradRun *run;
    int n, m;
    CogradBoundRows bounds;
    CogradPoint at, trial;
    int at_is_known;
    double *y;
    int flat; /* the objective has shown no slope anywhere, so y = 0 is right */

    /* See scale.h. */
    double objective_size, *size;
    double *typical;        /* the sizes that the start suggests */
    double start_f, f_span; /* f at the start, and how much it changes over those distances */
    int revisions;

    int jacobian_known; /* it is constant, and both points have it */
    double *row_work;
} CogradIterate;

/* Allocates, with every size 1; the caller tests run->out_of_memory. Narrows the run's bounds, and moves
 * run->x inside them, until it is closed. `fix_variables` lets a linear equation in one variable fix it. */
void cograd_iterate_open(CogradIterate *iterate, CogradRun *run, int fix_variables);
void cograd_iterate_close(CogradIterate *iterate);

/* In the model's units. A constraint that has become a bound has none. */
static inline double cograd_iterate_lower(const CogradIterate *iterate, int j)
{
    return j < iterate->n ? cograd_lower(iterate->run, j) : iterate->bounds.row_lower[j - iterate->n];
}

static inline double cograd_iterate_upper(const CogradIterate *iterate, int j)
{
    return j < iterate->n ? cograd_upper(iterate->run, j) : iterate->bounds.row_upper[j - iterate->n];
}

static inline double cograd_iterate_inside(const CogradIterate *iterate, int j, double value)
{
    return cograd_clamp(value, cograd_iterate_lower(iterate, j), cograd_iterate_upper(iterate, j));
}

/* How far, scaled, a variable or a constraint can go against this slope before it meets a bound. */
static inline double cograd_iterate_room(const CogradIterate *iterate, int j, double slope)
{
    double value = j < iterate->n ? iterate->at.x[j] : iterate->at.c[j - iterate->n];
    double room =
        slope > 0 ? value - cograd_iterate_lower(iterate, j) : cograd_iterate_upper(iterate, j) - value;
    return room > 0 ? room / iterate->size[j] : 0;
}

/* How far constraint i is from its nearest bound, on either side, in the model's units; 0 if it has none. */
static inline double cograd_iterate_reach(const CogradIterate *iterate, int i)
{
    double c = iterate->at.c[i];
    double reach =
        cograd_smaller(fabs(c - iterate->bounds.row_lower[i]), fabs(c - iterate->bounds.row_upper[i]));
    return cograd_finite(reach) ? reach : 0;
}

/* Evaluates f, its gradient and c at trial.x. Returns 0 if any is not finite. */
int cograd_iterate_try(CogradIterate *iterate);

/* Likewise, at from + step * d projected onto the bounds, for a scaled d. */
int cograd_iterate_try_step(CogradIterate *iterate, const double *from, double step, const double *d);

/* Adds the Jacobian and exchanges the two points. Returns 0, and stays, if that is not finite. */
int cograd_iterate_move(CogradIterate *iterate);

/* Undoes a move, if nothing has been tried since. */
void cograd_iterate_move_back(CogradIterate *iterate);

/* Moves to x, which may be at.x, pushed inside its bounds. Returns 0 if the model is not finite there. */
int cograd_iterate_visit(CogradIterate *iterate, const double *x, double push);

/* Likewise, but tries other amounts before it gives up. */
int cograd_iterate_start(CogradIterate *iterate, const double *x, double push);

/* A value moved inside its bounds by the part `push` of its size, or of their size or width, as in section
 * 3.6 of Waechter and Biegler (2006). */
double cograd_push_inside(double value, double lower, double upper, double size, double push);

/* The scaled fall of f from the current point to the trial. Where the values are within `noise` of each
 * other, it is taken from the slopes by the trapezoid rule. */
double cograd_iterate_fall(const CogradIterate *iterate, double noise);

/* Sets y from multipliers in the model's units, or to zero if they are NULL. */
void cograd_iterate_set_y(CogradIterate *iterate, const double *model_y);

/* With the scaled g and J at the current point: product = J v; sum += J'y; slope = weight * g + J'y. */
void cograd_iterate_times(const CogradIterate *iterate, const double *v, double *product);
void cograd_iterate_add_transposed(CogradIterate *iterate, const double *y, double *sum);
void cograd_iterate_slope(CogradIterate *iterate, double weight, const double *y, double *slope);

/* Whether a constraint that has not become a bound may be nonlinear. */
static inline int cograd_iterate_is_curved(const CogradIterate *iterate)
{
    return iterate->bounds.remaining > 0 && !iterate->run->problem.linear_constraints;
}

/* Whether an equation fixes variable j. Its slopes then give a multiplier, but set no scale. */
static inline int cograd_iterate_holds(const CogradIterate *iterate, int j)
{
    return iterate->bounds.source && iterate->run->lower[j] == iterate->run->upper[j];
}

/* The scale of a step in variable j: its size, or 0 if an equation fixes it. */
static inline double cograd_iterate_stride(const CogradIterate *iterate, int j)
{
    return cograd_iterate_holds(iterate, j) ? 0 : iterate->size[j];
}

#endif

/* interior.h: a primal-dual point strictly inside the bounds, and what the barrier's phases do with it.
 *
 * With w = (x, s), the barrier problem is
 *
 *     minimise f(x) + mu B(w)   subject to   r = c(x) - s = 0,     B = -sum of log(distance to a bound).
 *
 * The slack of an equation is held at its right-hand side. */
#ifndef COGRAD_INTERIOR_INTERIOR_H
#define COGRAD_INTERIOR_INTERIOR_H

#include "runtime/newton/monitor.h"

/* One finite bound on w. */
typedef struct {
    int index;
    int active;         /* a guess, at the end of the path */
    double sign, value; /* distance = sign * (w[index] - value) */
    double relaxation;  /* by which an inequality is widened, so that a pair of them leaves an interior */
    double damping;     /* slope added to B where no opposite bound stops w from running away */
} CogradBound;

/* Distances are updated separately from w, so they keep their digits even below the rounding of w. */
typedef struct {
    double *w, *distance, *r;
    double barrier, theta; /* B, and the 1-norm of r less its rounding */
} CogradPrimal;

enum { COGRAD_FILTER_SIZE = 64 };

/* Pairs of violation theta and barrier objective phi. No later point may be worse than a pair in both. */
typedef struct {
    int count;
    double theta[COGRAD_FILTER_SIZE], phi[COGRAD_FILTER_SIZE];
    double theta_max, theta_min;
    double longest; /* the step that the bounds allowed in the last search */
} CogradFilter;

typedef struct {
    CogradMonitor *monitor;
    CogradIterate *iterate;
    CogradKkt *kkt;
    CogradShift shift;
    int n, m, bound_count;
    CogradBound *bounds;
    CogradPrimal at, trial;
    double *z; /* a multiplier for each bound */

    double mu, aim; /* the barrier parameter, and the one that the step is for */
    double *target; /* what the step aims distance * z at: `aim`, with any correction */
    double *slope;  /* the gradient of weight * f + y.r in w */
    double *dw, *dy, *dz;
    CogradFilter filter;
    double *b, *spare_dw, *spare_dy, *spare_r, *spare_target;
} CogradInterior;

/* The largest entries of the residuals of the barrier problem's optimality conditions. */
typedef struct {
    double dual, primal, complementarity;
    double norm; /* of them all */
} CogradResiduals;

/* Of the scaled constraint whose slack is w[j], near the current point. */
static inline double cograd_interior_rounding(const CogradInterior *interior, int j)
{
    return interior->monitor->test.rounding[j] / interior->iterate->size[j];
}

/* Allocates; the caller tests run->out_of_memory. */
void cograd_interior_create(CogradInterior *interior, CogradMonitor *monitor);

/* Starts from the iterate, moved inside its bounds by about `push`. Returns 0 if the model is not finite at
 * any such point. */
int cograd_interior_start(CogradInterior *interior, double push);

/* Revises the scales, and converts the point, its multipliers and mu. */
void cograd_interior_rescale(CogradInterior *interior);

/* Equations and bounds together may leave no interior. Then steps jam against the bounds as the residual
 * vanishes, and multipliers grow without limit. This moves the right-hand side of such an equation, once, to
 * the current point, if that is well within the tolerance. */
void cograd_interior_relax_equations(CogradInterior *interior);

/* Sets y by least squares, or to zero if that is large. */
void cograd_interior_estimate_multipliers(CogradInterior *interior);

void cograd_interior_set_slope(CogradInterior *interior, double weight, const double *y);
CogradResiduals cograd_interior_residuals(CogradInterior *interior, double mu);

/* The sum of distance * z. */
double cograd_interior_gap(const CogradInterior *interior);

/* distance * z of bound k, after these steps along dw and dz. */
static inline double cograd_interior_product(const CogradInterior *interior, int k, double primal,
                                             double dual)
{
    double away = interior->bounds[k].sign * interior->dw[interior->bounds[k].index];
    return (interior->at.distance[k] + primal * away) * (interior->z[k] + dual * interior->dz[k]);
}

/* Sets the diagonal z / distance of the Newton system. */
void cograd_interior_set_diagonal(CogradInterior *interior);

/* Aims every bound at mu. */
void cograd_interior_aim(CogradInterior *interior, double mu);

/* Solves the factored system for dw, dy and dz that remove the residual r, which may be NULL. */
int cograd_interior_direction(CogradInterior *interior, const double *r, int rough);
void cograd_interior_set_dz(CogradInterior *interior);

/* Exchanges dw and dy with their spares, to try another direction or to return from one. */
static inline void cograd_interior_swap_directions(CogradInterior *interior)
{
    cograd_swap_vectors(&interior->dw, &interior->spare_dw);
    cograd_swap_vectors(&interior->dy, &interior->spare_dy);
}

/* The longest steps, up to 1, that go at most this fraction of the way to a bound, or to z = 0. */
double cograd_interior_primal_limit(const CogradInterior *interior, double fraction);
double cograd_interior_dual_limit(const CogradInterior *interior, double fraction);

/* The derivative of B along dw. */
double cograd_interior_barrier_slope(const CogradInterior *interior);

/* Evaluates the trial point w + step * dw, and moves there. Each returns 0 if the model is not finite. */
int cograd_interior_try(CogradInterior *interior, double step);
int cograd_interior_move(CogradInterior *interior);

/* Whether the trial point breaks a curved inequality that holds, with some room, at this one. */
int cograd_interior_oversteps(const CogradInterior *interior);

/* z += step * dz, kept within a wide band around mu / distance: Waechter and Biegler's (16). */
void cograd_interior_step_z(CogradInterior *interior, double step, double mu);

#endif

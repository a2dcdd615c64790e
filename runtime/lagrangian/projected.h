/* projected.h: Newton steps, projected onto the bounds, on the scaled augmented Lagrangian
 *
 *     phi(x) = weight * f + |y|^2 / (2 rho),     y = rho (t - the nearest allowed value),
 *
 * where t = c + estimate / rho. Without constraints phi is f, and this is the projected Newton method. */
#ifndef COGRAD_LAGRANGIAN_PROJECTED_H
#define COGRAD_LAGRANGIAN_PROJECTED_H

#include "runtime/newton/monitor.h"

typedef struct {
    CogradMonitor *monitor;
    CogradIterate *iterate;
    CogradNewtonStep *step; /* its b is minus the gradient of phi, and its dw the direction */
    double weight, rho, *estimate;

    double value;        /* of phi; y is the iterate's */
    double stationarity; /* the largest entry of the projected gradient */
    double fall;         /* of phi in the last step */

    CogradShift shift;
    double radius;  /* no variable's first trial goes further, in its own size */
    double forcing; /* the relative residual that conjugate gradients may leave */
    double *trial_y;
} CogradProjected;

/* Allocates; the caller tests run->out_of_memory. */
void cograd_projected_create(CogradProjected *projected, CogradMonitor *monitor);

/* Forgets what earlier steps have shown. */
void cograd_projected_reset(CogradProjected *projected, double weight, double rho);

/* Sets y, value, gradient and stationarity at the current point. */
void cograd_projected_refresh(CogradProjected *projected);

/* Each moves and refreshes, and returns the step length, or 0 if phi cannot be lowered. The second starts
 * from a stationary point. */
double cograd_projected_step(CogradProjected *projected);
double cograd_projected_leave_saddle(CogradProjected *projected);

#endif

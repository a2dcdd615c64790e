/* scale.h: typical sizes for the variables, the constraints and the objective, taken from the model.
 *
 * Each estimate changes with the units as its quantity does, but is only good to within a range. People tend
 * to choose units near the sizes of things, so a size is the power of two nearest 1 in that range. */
#ifndef COGRAD_NEWTON_SCALE_H
#define COGRAD_NEWTON_SCALE_H

#include "runtime/newton/hessian.h"

/* Times a typical size: beyond this a run is far out, and rounding may hide what the constraints say. */
#define COGRAD_FAR_OUT 1e9

/* Moves to run->x, or a little inside its bounds if the model is not finite there, and sets every size there.
 * It uses the Hessian matrix if that has at most `most_entries`. Returns 0 if there is no such point. */
int cograd_scale_start(CogradHessian *hessian, double most_entries);

/* Whether the current point has outgrown the sizes. */
int cograd_scale_is_stale(const CogradHessian *hessian);

/* Sets the sizes anew at the current point, and converts y. */
void cograd_scale_revise(CogradHessian *hessian);

/* The size that a change of f is judged against: that of f itself, unless a constant swamps its changes or
 * its terms cancel. */
double cograd_objective_magnitude(const CogradIterate *iterate);

/* A feasible point with f below this shows that f is unbounded. */
double cograd_unbounded_below(const CogradIterate *iterate);

#endif

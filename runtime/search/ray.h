/* ray.h: a run's objective along x + t d, with the vectors that a line search needs. */
#ifndef COGRAD_RAY_H
#define COGRAD_RAY_H

#include "runtime/core/run.h"
#include "runtime/search/search.h"
#include "runtime/vector/vector.h"

/* x and trial_x change places at each step, as do g and trial_g, so run->x is current only after
 * cograd_ray_finish. Between a step and the next search, the trial vectors hold the previous x and g. */
typedef struct {
    CogradRun *run;
    double *x, *g, *d, *trial_x, *trial_g;
    double value, optimality; /* f and max |g| at x */
    double start_value;
    double floor;            /* a value below this shows that f is unbounded */
    CogradSample step;       /* the last step taken */
    double fall;             /* by how much it lowered f; from the slopes where rounding hides that */
    CogradProducts products; /* of the last sample: after a step, of the new g with the old g and d */
    double placed;           /* the step that trial_x already holds, or 0 */
    int undefined;           /* the last search met a point outside the domain */

    /* The ray's own. */
    CogradSample origin;
    double noise, disagreement;     /* between values and slopes: allowed for, and seen in this search */
    int contradictions, may_repeat; /* values that contradict the slopes; three cut a search short */
    double *product;                /* for the quasilinear search */
    double *best_x, best_value;     /* the lowest point, while a step has risen above it */
    int risen;
} CogradRay;

/* Reads the setting `linesearch`, with c1, c2 and refine where the method has them. A method's defaults for
 * c1 and c2 hold for its own search; any other search starts from its usual constants. */
CogradSearch cograd_read_search(CogradRun *run);

/* Allocates, and evaluates at run->x. Returns 0 if that ends the run. */
int cograd_ray_start(CogradRay *ray, CogradRun *run);

/* The line along d, whose slope g.d is given. */
CogradLine cograd_ray_line(CogradRay *ray, double slope);

/* Searches along d, whose slope g.d < 0 is given, and moves there unless the outcome is COGRAD_STEP_NONE. */
CogradStepOutcome cograd_ray_search(CogradRay *ray, const CogradSearch *search, double slope, double step);

/* Leaves the current point in run->x, or a lower one if there was one and the tolerance is not met. */
void cograd_ray_finish(CogradRay *ray);

/* Whether a feasible point with this f, in a run that began at start_value, shows the problem unbounded. */
int cograd_diverges(double value, double start_value);
double cograd_floor(double start_size); /* the f below which it does: -max(1e20, 1e10 |start_size|) */

#endif

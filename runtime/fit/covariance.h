/* covariance.h: how well a solution determines its variables.
 *
 * Let Z span the null space of the active bounds and constraints. The information matrix M is Z'J'J Z for a
 * sum of squares, and otherwise Z'H Z, with the Hessian of the Lagrangian. This finds a G with
 * G G' = Z M^-1 Z', and the directions along which M is singular. */
#ifndef COGRAD_FIT_COVARIANCE_H
#define COGRAD_FIT_COVARIANCE_H

#include "runtime/core/run.h"

/* Its memory is the run's. */
typedef struct CogradCovariance {
    int is_least_squares;
    long observations;
    double squares; /* the sum of the squared residuals */

    int directions, rank;
    /* A row for each variable: `rank` numbers of G, and then its part in each undetermined direction. */
    double *rows;
} CogradCovariance;

typedef struct {
    int most_directions;
    double most_work;
    int squares_only;
    const double *start; /* a hint of the variables' sizes */
} CogradCovarianceLimits;

/* At run->x, with run->y. Returns 0 if the problem is beyond the limits, a derivative is not finite, or
 * memory runs out. `directions` is then set if it got so far. */
int cograd_find_covariance(CogradRun *run, CogradCovarianceLimits limits, CogradCovariance *covariance);

/* |G'a|^2, for a function with these entries in its gradient a; infinite if it changes along an undetermined
 * direction. `work` has room for 2 * directions numbers. */
double cograd_propagated_variance(const CogradCovariance *covariance, int count, const int *variables,
                                  const double *slopes, double *work);

#endif

/* projector.h: every linear solve of gradient-restoration, which all have one form:
 *
 *     p = u + J's,   with s such that   J p = t.
 *
 * J has a row for each constraint. The normal equations J J's = t - J u are never formed, since one dense
 * column of J would make them dense; the factor is that of [I J'; J 0]. */
#ifndef COGRAD_PROJECTOR_H
#define COGRAD_PROJECTOR_H

#include "runtime/core/run.h"
#include "runtime/sparse/factor.h"

typedef struct {
    CogradRun *run;
    CogradFactor *factor; /* NULL without constraints */
    double *shift, *right, *solution;
    int rank;       /* of the Jacobian, as the last factorisation without damping found it */
    double damping; /* of the factor in hand; negative if there is none */
} CogradProjector;

/* Analyses the pattern. Returns 0 if memory runs out. The projector must be freed either way. */
int cograd_projector_start(CogradProjector *projector, CogradRun *run);
void cograd_projector_free(CogradProjector *projector);

/* Factors J J' + damping I. Without damping, rows that depend on others are left out of the solves.
 * `changed` is 0 if the entries are those of the last call. Returns 0 if it fails. */
int cograd_projector_factor(CogradProjector *projector, const double *entries, int changed, double damping);

/* u or t may be NULL for zero, and s if it is not wanted. p may be u. */
void cograd_projector_solve(CogradProjector *projector, const double *u, const double *t, double *p,
                            double *s);

/* product = J v */
void cograd_jacobian_times(const CogradRun *run, const double *entries, const double *v, double *product);

#endif

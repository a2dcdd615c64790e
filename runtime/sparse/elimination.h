/* elimination.h: the two numeric factorisations. Both number rows by their positions in the analysis. */
#ifndef COGRAD_SPARSE_ELIMINATION_H
#define COGRAD_SPARSE_ELIMINATION_H

#include "runtime/sparse/analysis.h"
#include "runtime/sparse/ordered.h"

/* What a stable factorisation does about pivots that it has to refuse. */
typedef enum {
    COGRAD_DELAY,         /* delays them; where that costs too much, its threshold gives way */
    COGRAD_DELAY_OR_QUIT, /* where that costs too much, it ends as COGRAD_FACTOR_INDEFINITE */
    COGRAD_PERTURB        /* enlarges them, with the sign that their block of [H J'; J -C] should have */
} CogradRefusal;

/* What to factor, and how. */
typedef struct {
    const CogradAnalysis *analysis;
    const double *diagonal; /* shift included */
    const double *values;   /* of the entries under it, as the analysis lists them */
    const double *scale;    /* for stable pivots: s, such that diag(s) A diag(s) has rows of size 1 */
    CogradPivoting pivoting;
    CogradRefusal refusal;
    double threshold; /* a stable pivot may let entries grow by the inverse of this */
    int threads;
    CogradInterrupt interrupt;
} CogradElimination;

/* The multifrontal method: dense blocks, and pivots that may wait for a later block. */
typedef struct CogradFrontal CogradFrontal;
CogradFrontal *cograd_frontal_create(const CogradAnalysis *analysis);
/* Raises the job's threshold, and starts again, if growth may have hidden a pivot. */
CogradFactorStatus cograd_frontal_factor(CogradFrontal *frontal, CogradElimination *job,
                                         CogradInertia *inertia);
/* x = (S A S)^-1 x, with any scale S. */
void cograd_frontal_solve(CogradFrontal *frontal, double *x, int threads);
/* The last factorisation's pivots in their order, and which of them are the first of a 2x2 pivot. */
void cograd_frontal_list_pivots(const CogradFrontal *frontal, int *positions, unsigned char *opens_pair);
void cograd_frontal_free(CogradFrontal *frontal);

/* The "thin" method: left-looking, with pivots that are fixed beforehand, which is the fastest way when
 * columns are short. The pivots are those of the analysis or, for stable factorisations alone, those that
 * `frontal` last chose. If stable pivots are asked for and these are not, it ends as
 * COGRAD_FACTOR_INDEFINITE. Creating returns NULL without memory. */
typedef struct CogradThin CogradThin;
CogradThin *cograd_thin_create(const CogradAnalysis *analysis, const CogradFrontal *frontal);
CogradFactorStatus cograd_thin_factor(CogradThin *thin, const CogradElimination *job, CogradInertia *inertia);
void cograd_thin_solve(const CogradThin *thin, double *x); /* x = A^-1 x */
void cograd_thin_free(CogradThin *thin);

#endif

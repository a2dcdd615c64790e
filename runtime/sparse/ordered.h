/* ordered.h: a factor's matrix in the order of elimination, with all of factor.h that does not depend on how
 * it is eliminated: products, solves and their refinement. A "node" is a row as the caller numbers it; a
 * "position" is its place in the order. */
#ifndef COGRAD_SPARSE_ORDERED_H
#define COGRAD_SPARSE_ORDERED_H

#include "runtime/sparse/factor.h"

#include <stddef.h>

/* A pivot is lost in rounding below this share, about 10 eps, of its weight: the sum of the sizes
 * of the terms that made it. */
#define COGRAD_LOST_PIVOT 2e-15
/* A stable pivot is at least a threshold times the largest entry of its column. The threshold starts loose,
 * since refinement undoes growth more cheaply than delays avoid it. A pivot that is too small and cannot be
 * delayed is raised to COGRAD_PERTURBATION times that entry. */
#define COGRAD_LOOSE_THRESHOLD 1e-6
#define COGRAD_STRICT_THRESHOLD 0.1
#define COGRAD_PERTURBATION 1e-11
/* Growth up to this needs no search for a 2x2 pivot. */
#define COGRAD_MILD_GROWTH 10
/* Rows are scaled to size 1, so a pivot lost beside a larger weight than this may be a true one that growth
 * has hidden. The matrix is then factored again with the second number as its threshold. */
#define COGRAD_DOUBTFUL_WEIGHT 1e3
#define COGRAD_RETRY_THRESHOLD 0.01

typedef struct {
    int order, edges, entry_count;
    const int *node_at;      /* by position */
    const int *start, *rows; /* the `edges` entries under the diagonal, by columns, in positions */
    const int *entry_slots;  /* where each entry of the pattern lies in `values` */
    double *values;          /* the diagonal without the shift, then those under it */
    double *diagonal;        /* with the shift */
    double *scale;           /* s, such that diag(s) A diag(s) has rows of size 1 */
    double *right, *solution, *residual, *trial;
    int perturbed; /* the last factorisation enlarged a pivot */
} CogradOrdered;

/* The arrays of doubles lie in a room of this many, which is the caller's. */
static inline size_t cograd_ordered_room(int order, int edges)
{
    return 7 * (size_t)order + (size_t)edges + 1;
}
void cograd_ordered_place(CogradOrdered *matrix, double *room);

/* Takes the arguments of cograd_factor_compute. Returns COGRAD_FACTORED if all is finite. */
CogradFactorStatus cograd_ordered_load(CogradOrdered *matrix, const double *entries, const double *shift);
void cograd_ordered_equilibrate(CogradOrdered *matrix); /* sets the scale */

/* The cure for a refinement that fails, in two stages. */
static inline double cograd_stricter_threshold(double threshold)
{
    return threshold < 1e-4 ? 1e-3 : COGRAD_STRICT_THRESHOLD;
}

/* The elimination, sparse/factor.c or standalone/fronts.c, defines these two. The second makes
 * x = A^-1 x, by positions. */
CogradOrdered *cograd_factor_matrix(CogradFactor *factor);
void cograd_factor_substitute(CogradFactor *factor, double *x);

#endif

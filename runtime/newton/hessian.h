/* hessian.h: the scaled Hessian H of weight * f + y.c, as a matrix if there is one, or else as products. */
#ifndef COGRAD_NEWTON_HESSIAN_H
#define COGRAD_NEWTON_HESSIAN_H

#include "runtime/newton/iterate.h"

enum { COGRAD_MOST_COLUMNS = 400 }; /* of a matrix that is put together from products */

typedef struct {
    CogradIterate *iterate;
    int has_matrix;
    int by_columns;        /* the problem has no matrix, so a dense one is put together from products */
    CogradPattern pattern; /* empty without the matrix */
    double *entries; /* followed by room for those of the Jacobian, and one for each sum of the border */
    double *strides; /* cograd_iterate_stride of each variable, when the matrix was loaded */
    int border;      /* see border.h */
    int first_slope; /* the entries from here on are the gradients of its sums */
    double *lifted;  /* room for two vectors in the variables and those sums */

    /* |H| max(1, |x|): how large the terms of each slope are. Loading a matrix sets them. */
    double *row_sums;
    int sums_known;

    int revision;                  /* of the scales when it was last loaded */
    double weight, *y, *direction; /* in the model's units */
} CogradHessian;

/* Allocates; the caller tests run->out_of_memory. */
void cograd_hessian_create(CogradHessian *hessian, CogradIterate *iterate);

/* Obtains the matrix, and says whether it did, if it has at most this many entries. */
int cograd_hessian_obtain(CogradHessian *hessian, double most_entries);

/* After a matrix or a factor could not be allocated. Without bounds or constraints, products will do. */
static inline void cograd_forgive_memory(CogradRun *run)
{
    run->out_of_memory = run->out_of_memory && (run->m > 0 || run->has_bounds);
}

/* Takes H at the current point. An infinite entry, as of x^1.5 at 0, becomes 0; the line search copes. */
void cograd_hessian_load(CogradHessian *hessian, double weight, const double *y);

void cograd_hessian_multiply(CogradHessian *hessian, const double *v, double *product);

/* Without the matrix: estimates the row sums from a few products. v and product are room for two vectors. */
void cograd_hessian_estimate_sums(CogradHessian *hessian, double *v, double *product);

/* Whether the row sums are known for the present scales. */
static inline int cograd_hessian_has_sums(const CogradHessian *hessian)
{
    return hessian->sums_known && hessian->revision == hessian->iterate->revisions;
}

/* The row sum for the present scales, or 0 if it is not known. */
static inline double cograd_hessian_row_sum(const CogradHessian *hessian, int j)
{
    return cograd_hessian_has_sums(hessian) ? hessian->row_sums[j] : 0;
}

#endif

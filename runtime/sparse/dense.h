/* dense.h: the updates C -= A B' that are most of a large factorisation's work, for each instruction set.
 *
 * Every entry is one sum in the order of the columns of A, so its bits depend neither on the threads nor on
 * the width of a register. */
#ifndef COGRAD_SPARSE_DENSE_H
#define COGRAD_SPARSE_DENSE_H

#include <stddef.h>

enum { COGRAD_DENSE_RUN = 8 }; /* rows come in whole runs of so many */

/* Matrices by columns. */
typedef struct {
    const double *a, *b;
    size_t stride; /* between the columns of A, of B and of C */
    size_t width;  /* of A and B */
    size_t rows;
} CogradUpdate;

typedef struct {
    int lanes; /* doubles in a register */
    /* target = source - A b, where b is the first row of B. */
    void (*column)(const CogradUpdate *update, const double *source, double *target);
    /* One run of the columns of C. In A and in B, runs start `skip` apart and columns `step` apart. */
    void (*strip)(const double *a, const double *b, size_t step, size_t skip, size_t width, size_t runs,
                  double *c, size_t stride);
} CogradDenseKernels;

/* The best for this processor. */
const CogradDenseKernels *cograd_dense_kernels(void);

/* Updates the runs of a square C that reach its lower triangle. `packed` is room for copies of A and B. */
void cograd_dense_update(const CogradDenseKernels *kernels, const CogradUpdate *update, double *c,
                         double *packed, int threads);

#endif

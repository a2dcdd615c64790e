/* front.h: the partial factorisation of one dense symmetric block. */
#ifndef COGRAD_SPARSE_FRONT_H
#define COGRAD_SPARSE_FRONT_H

#include "runtime/sparse/dense.h"
#include "runtime/sparse/elimination.h"

#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define COGRAD_FOR_EACH_ISA __attribute__((flatten, target_clones("arch=x86-64-v3", "default")))
#else
#define COGRAD_FOR_EACH_ISA
#endif
#ifdef _OPENMP
#define COGRAD_LANEWISE _Pragma("omp simd")
#else
#define COGRAD_LANEWISE
#endif

enum {
    COGRAD_FRONT_LANES = COGRAD_DENSE_RUN,
    COGRAD_FRONT_PANEL = 48 /* pivots taken between two updates of the rest */
};

/* Only the lower triangle means anything, but every run that reaches it must hold numbers. */
typedef struct {
    const CogradDenseKernels *kernels;
    int threads;
    int size;
    int summed;      /* the leading rows that are complete, and so may be pivots */
    int may_delay;   /* so many of those may be refused; the threshold gives way for any more */
    size_t stride;   /* between columns: the size, rounded up to whole runs */
    double *entries; /* as many columns as the size rounded up to whole runs */
    double *panel;   /* stride * (COGRAD_FRONT_PANEL + 1): columns of L D */
    double *packed;  /* twice as much, for cograd_dense_update */
    double *weights; /* stride: for each row, the sizes of the terms of its diagonal entry */
    int *nodes;      /* the position of each row */

    /* Results. */
    int taken;                  /* the leading columns that are now L; the rest is their Schur complement */
    double *inverse, *coupling; /* stride each: the inverse of D, on its diagonal and just under it */

    /* These add up over the fronts. */
    int negative, zero; /* pivots */
    int forced;         /* set if the threshold gave way */
    int doubtful;       /* set if a pivot was lost where entries had grown much */
} CogradFront;

/* Asked before each front and each panel. So few rows are not worth a look at the clock. */
static inline int cograd_front_is_interrupted(const CogradElimination *job, int rows)
{
    return rows >= 64 && job->interrupt.is_due && job->interrupt.is_due(job->interrupt.context);
}

/* Takes what pivots it can, exchanging rows as needed. */
CogradFactorStatus cograd_front_eliminate(CogradFront *front, const CogradElimination *job);

#endif

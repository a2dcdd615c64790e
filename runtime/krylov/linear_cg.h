/* linear_cg.h: preconditioned conjugate gradients on a symmetric matrix A of order run->n, which is known
 * only by its products and need not be definite. */
#ifndef COGRAD_KRYLOV_LINEAR_CG_H
#define COGRAD_KRYLOV_LINEAR_CG_H

#include "runtime/core/run.h"

typedef struct {
    CogradRun *run;
    void *context;
    void (*multiply)(void *context, const double *v, double *product);
    void (*precondition)(void *context, const double *r, double *z); /* z = M^-1 r; NULL for M = I */
    double *r, *p, *q; /* the residual, the search direction, and room for a third vector */
} CogradLinearCg;

typedef enum { COGRAD_CG_SOLVED, COGRAD_CG_NOT_POSITIVE, COGRAD_CG_CUT_SHORT } CogradCgEnding;

typedef struct {
    CogradCgEnding ending;
    int steps;
    double curvature, slope; /* p'A p and p'r for the last p */
} CogradCgResult;

/* Solves A d = r from d = 0, until r'M^-1 r has shrunk by the factor `shrink`, p'A p is not positive, or the
 * steps or the work run out. d may be NULL. */
CogradCgResult cograd_linear_cg(const CogradLinearCg *cg, double *d, double shrink, double most_steps,
                                double most_work);

/* Looks for p, with largest entry 1, along which A curves down. Returns p'A p, or 0 if it finds none.
 * It starts from noise, times `weights` unless those are NULL. */
double cograd_negative_curvature(const CogradLinearCg *cg, const double *weights, int most_steps);

#endif

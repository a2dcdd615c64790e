/* step.h: Newton steps from the system of kkt.h, by its factor where that pays and otherwise by conjugate
 * gradients on the same system with ds and dy eliminated:
 *
 *     (H + Sx + J' W J) dx = bx,     W = 1 / (1 / Ss + dual).
 *
 * Shifts are in proportion to D, the size of the terms of each slope, so they follow the curvature. */
#ifndef COGRAD_NEWTON_STEP_H
#define COGRAD_NEWTON_STEP_H

#include "runtime/newton/kkt.h"

typedef struct {
    CogradKkt *kkt;
    double *metric; /* D */

    double *b, *dw, *dy; /* n + m, n + m and m; b is the caller's to set */
    int inner_steps;
    int definite; /* dw minimises the quadratic model, with no shift beyond the one asked for */
    int factored; /* for this step; otherwise conjugate gradients may have missed weak negative curvature */

    double primal, dual; /* as last asked for */
    double spent;        /* work, since the last factorisation, on doing without another */
    double *r, *p, *q, *rows;
} CogradNewtonStep;

/* Allocates; the caller tests run->out_of_memory. */
void cograd_step_create(CogradNewtonStep *step, CogradKkt *kkt);

/* Loads the system for weight * f + y.c, whose gradient is -b, and sets D. The caller then sets S. */
void cograd_step_load(CogradNewtonStep *step, double weight, const double *y);

/* Whether x[j] is free, and neither a slope nor a curvature says anything of it. */
static inline int cograd_step_is_idle(const CogradNewtonStep *step, int j)
{
    return step->b[j] == 0 && step->kkt->iterate->at.gradient[j] == 0 && !step->kkt->role[j] &&
           cograd_hessian_row_sum(&step->kkt->hessian, j) == 0;
}

/* How a step is to be solved. */
typedef struct {
    double primal, dual; /* least shifts */
    double forcing;      /* the part of the residual that conjugate gradients may leave */
    double most_work;    /* for those, if there is no factor to turn to */
} CogradStepRequest;

/* Sets dw and dy; conjugate gradients ignore r, which may be NULL, and bs. Returns 0 if there is no step. */
int cograd_step_solve(CogradNewtonStep *step, CogradShift *shift, const double *r, CogradStepRequest request);

/* After a solve: looks for dw, with largest entry 1, along which the system curves down by more than
 * rounding. Returns that curvature, or 0. */
double cograd_step_negative_curvature(CogradNewtonStep *step, int most_products);

#endif

/* convergence.h: the test behind `solved`. A point must pass the first-order test in the model's units, apart
 * from what is mere rounding, and these two, which have no units:
 *
 *   - each constraint holds to the tolerance times the size of its terms;
 *   - a Newton step would change no variable, or else not the objective, by more than that part of its size.
 *
 * The step is the affine-scaling one: a bound at distance t that a slope r pushes towards adds |r| / t to the
 * curvature. So the test needs no guess of the active set, and is the same for every method. */
#ifndef COGRAD_NEWTON_CONVERGENCE_H
#define COGRAD_NEWTON_CONVERGENCE_H

#include "runtime/newton/step.h"

typedef struct {
    double f, magnitude; /* see cograd_objective_magnitude */
    CogradMeasure measure;
    double error; /* the largest first-order error of the scaled problem */

    double violation; /* relative */
    double residual;  /* the part of that which the step removes */
    int worst_constraint;
    int feasible;
    double infeasibility; /* the sum of the squared violations, in typical sizes; it ranks points */
    double price;         /* sum of |y| times the terms: the change of f per unit of relative violation */

    /* Relative; NaN unless the point came close enough for the step to be worth computing. */
    double x_change, f_change;
    int worst_variable;
    int passes;
    int exact;      /* further steps would not show in x */
    int is_minimum; /* a factorisation has shown that no curvature is negative */
} CogradAssessment;

typedef struct {
    CogradNewtonStep *step;
    CogradShift shift;
    double *model_y;  /* of the last assessment, with those of the constraints that act as bounds */
    double *rounding; /* likewise, for cograd_measure */
    double *y, *r;
    int has_step; /* a method has put its own in step->dw, with the row sums of its Hessian */
} CogradConvergence;

/* Allocates; the caller tests run->out_of_memory. */
void cograd_convergence_create(CogradConvergence *test, CogradNewtonStep *step);

/* Assesses the current point with multipliers y. The step is computed if the rest passes, or if `always`;
 * that overwrites the linear system. */
CogradAssessment cograd_assess(CogradConvergence *test, const double *y, int always);

static inline double cograd_relative_optimality(const CogradAssessment *assessment)
{
    return cograd_smaller(assessment->x_change, assessment->f_change);
}

#endif

/* differences.h: testing a problem's derivatives against central differences. */
#ifndef COGRAD_DIFFERENCES_H
#define COGRAD_DIFFERENCES_H

#include "base/pool.h"
#include "runtime/cograd_solver.h"

typedef enum { TEST_GRADIENT, TEST_JACOBIAN, TEST_PRODUCT, TEST_HESSIAN, TEST_COUNT } Derivative;

/* From best to worst. Rounding, a kink or the domain's edge can make a test inconclusive. */
typedef enum { VERDICT_UNTESTED, VERDICT_AGREES, VERDICT_INCONCLUSIVE, VERDICT_DIFFERS } Verdict;

typedef struct {
    Verdict verdict;
    double error; /* the largest, relative */
    int where;    /* the constraint (Jacobian) or variable (Hessians) that has it */
    long entries; /* of the Jacobian, or of the Hessian's lower triangle */
} Finding;

/* Tests along a few seeded directions, at a point near x, inside the bounds and off any symmetry of x. */
void cograd_test_derivatives(Pool *pool, const CogradProblem *problem, const double *x,
                             Finding findings[TEST_COUNT]);

#endif

/* saddle.h: leaving a stationary point that is no minimum. */
#ifndef COGRAD_NEWTON_SADDLE_H
#define COGRAD_NEWTON_SADDLE_H

#include "runtime/newton/step.h"

/* A scaled function whose Hessian is that of the step's system. */
typedef struct {
    void *context;
    double (*fall)(void *context); /* from the current point to the trial */
    double worthwhile;             /* the least fall that is not rounding or tolerance */
    int blind; /* also try arbitrary steps in variables with neither slope nor curvature */
} CogradMerit;

/* After a solve of the step: moves to a point with a lower merit and returns the fall, or else 0. */
double cograd_leave_saddle(CogradNewtonStep *step, const CogradMerit *merit, int most_products);

#endif

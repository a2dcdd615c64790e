/* lbfgs.h: L-BFGS steps, which finish a well-conditioned problem before second derivatives could pay. */
#ifndef COGRAD_AUTO_LBFGS_H
#define COGRAD_AUTO_LBFGS_H

#include "runtime/newton/monitor.h"

/* A gradient, and about 60 operations for each variable in the two-loop recursion and the search. */
static inline double cograd_lbfgs_step_work(const CogradRun *run)
{
    return run->gradient_work + 60.0 * run->n;
}

/* Descends from the current point of an unconstrained problem until the gradient is small, no step helps or,
 * if `impatient`, Newton steps promise to finish sooner. Then it measures the point. */
CogradOutcome cograd_descend_by_lbfgs(CogradMonitor *monitor, int impatient);

#endif

/* smooth.h: solving a problem with kinks through its smooth form.
 *
 * The smooth form can only be a relaxation: any point of the problem, with each extra variable at its kink's
 * value, is a point of it. So a solution of it at which the problem as written is feasible and no worse
 * solves that too, whatever led the problem to offer the form. */
#ifndef COGRAD_CORE_SMOOTH_H
#define COGRAD_CORE_SMOOTH_H

#include "runtime/core/run.h"

/* Solves the smooth form in a run of its own, if the problem has one and the method takes it. Returns whether
 * that has settled the run of the problem as written. If not, it may still have moved the start. */
int cograd_solve_smooth_form(CogradRun *written, CogradResult *result);

#endif

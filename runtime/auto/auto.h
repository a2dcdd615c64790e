/* auto.h: the default solver. */
#ifndef COGRAD_AUTO_H
#define COGRAD_AUTO_H

#include "runtime/auto/policy.h"

void cograd_solve_auto(CogradRun *run);

/* Its steps, in order. Opening scales the problem and reports the start, and returns 0 if no stage can run.
 * Closing, which is needed either way, ends the run at the best point. */
void cograd_auto_create(CogradSolver *solver, CogradRun *run);
int cograd_auto_open(CogradSolver *solver);
void cograd_auto_run_stages(CogradSolver *solver, int method);
void cograd_auto_close(CogradSolver *solver);

#endif

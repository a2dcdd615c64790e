/* named.h: the methods that take only their own stages of the default solver. */
#ifndef COGRAD_AUTO_NAMED_H
#define COGRAD_AUTO_NAMED_H

#include "runtime/core/run.h"

#define COGRAD_BARRIER_SETTINGS "mu=0.1 push=0.01 update=adaptive"
void cograd_solve_barrier(CogradRun *run);

#define COGRAD_LAGRANGIAN_SETTINGS "steps=factor"
void cograd_solve_lagrangian(CogradRun *run);

void cograd_solve_lm(CogradRun *run);

#endif

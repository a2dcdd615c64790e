/* cragg.h: the conjugate gradient-restoration methods of Cragg (1971), for equality constraints. */
#ifndef COGRAD_CRAGG_H
#define COGRAD_CRAGG_H

#include "runtime/core/run.h"

#define COGRAD_CYCLE_SETTINGS "cycle=0 linesearch=quasilinear"

/* Runs cgr-1a, cgr-1b, cgr-2a, cgr-2b or ogr, by the name in the run's row of the method table. */
void cograd_solve_cragg(CogradRun *run);

#endif

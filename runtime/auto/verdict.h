/* verdict.h: the endings that need explaining. Each describes the current point, as last measured. */
#ifndef COGRAD_AUTO_VERDICT_H
#define COGRAD_AUTO_VERDICT_H

#include "runtime/newton/monitor.h"

/* Names the constraints that are most broken, and a bound that keeps them so. */
void cograd_verdict_infeasible(CogradMonitor *monitor);

/* Names what keeps the point from being a solution. */
void cograd_verdict_stalled(CogradMonitor *monitor);

#endif

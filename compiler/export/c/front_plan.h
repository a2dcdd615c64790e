/* front_plan.h: the library's ordering and analysis of a matrix, as a plan for an exported solver. */
#ifndef COGRAD_EXPORT_FRONT_PLAN_H
#define COGRAD_EXPORT_FRONT_PLAN_H

#include "base/pool.h"
#include "standalone/standalone.h"

/* The tables live in the pool. If the factor is too large, only the cost is set, and node_at is NULL. */
CogradFactorPlan cograd_plan_fronts(Pool *pool, const CogradSymmetric *pattern);

#endif

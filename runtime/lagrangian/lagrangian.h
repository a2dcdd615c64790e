/* lagrangian.h: the methods made of projected Newton steps. Each runs from the current point. */
#ifndef COGRAD_LAGRANGIAN_LAGRANGIAN_H
#define COGRAD_LAGRANGIAN_LAGRANGIAN_H

#include "runtime/lagrangian/projected.h"

/* For a problem with at most bounds. */
CogradOutcome cograd_minimize_objective(CogradProjected *projected);

/* The method of multipliers, from those of the iterate. `warm` says that they are good. */
CogradOutcome cograd_minimize_lagrangian(CogradProjected *projected, int warm);

/* Minimises the squared violation. COGRAD_OUTCOME_CONVERGED here means only that the point is feasible. */
CogradOutcome cograd_minimize_violation(CogradProjected *projected);

#endif

/* restore.h: the barrier's restoration phase. */
#ifndef COGRAD_INTERIOR_RESTORE_H
#define COGRAD_INTERIOR_RESTORE_H

#include "runtime/interior/interior.h"

/* Lowers the violation, ignoring the objective, until the filter allows the point. Then it sets new
 * multipliers and returns COGRAD_OUTCOME_GOING. */
CogradOutcome cograd_restore_interior(CogradInterior *interior);

#endif

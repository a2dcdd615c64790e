/* finish.h: the jump from near the end of the barrier's path to the solution itself. */
#ifndef COGRAD_INTERIOR_FINISH_H
#define COGRAD_INTERIOR_FINISH_H

#include "runtime/interior/interior.h"

/* Guesses which bounds are active and takes a Newton step onto them, with the Hessian last loaded. If that
 * lands on the answer, it is the current point, measured, and the result is nonzero. Otherwise the factor and
 * the direction are lost, and the monitor may have a new best point. */
int cograd_finish_on_bounds(CogradInterior *interior);

#endif

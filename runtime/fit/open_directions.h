/* open_directions.h: a basis of the null space of a solution's active bounds and constraints. */
#ifndef COGRAD_FIT_OPEN_DIRECTIONS_H
#define COGRAD_FIT_OPEN_DIRECTIONS_H

#include "runtime/fit/residuals.h"

/* At run->x. `sizes` are typical of the variables. Returns 0 if there are more than `most`, with their count,
 * or if memory runs out. */
int cograd_find_open_directions(CogradRun *run, const double *sizes, int most, CogradDirections *directions);

#endif

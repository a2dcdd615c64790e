/* zero_starts.h: a variable that starts at zero has no size of its own. It gets the distance over which it
 * changes a function by as much as the terms whose sizes are known. */
#ifndef COGRAD_NEWTON_ZERO_STARTS_H
#define COGRAD_NEWTON_ZERO_STARTS_H

#include "runtime/newton/hessian.h"

/* About the number nearest 1 in this range, as a power of two; 1 if the range is not positive. */
double cograd_size_nearest_one(double least, double most);

/* Sets what it can of the `unsized` entries of `typical` that are 0, from the current point. It uses the
 * Hessian matrix if that has at most `most_entries`. */
void cograd_size_zero_starts(CogradHessian *hessian, int unsized, double most_entries);

/* Whether a variable may move, and has no typical size yet. */
int cograd_lacks_size(const CogradIterate *iterate, int j);

#endif

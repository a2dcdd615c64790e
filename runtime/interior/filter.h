/* filter.h: the filter line search of Waechter and Biegler (2006), with second-order corrections. */
#ifndef COGRAD_INTERIOR_FILTER_H
#define COGRAD_INTERIOR_FILTER_H

#include "runtime/interior/interior.h"

/* Empties the filter and sets its limits from the current violation. */
void cograd_filter_start(CogradInterior *interior);

/* Bars the current point, with a margin, and asks whether it is barred. */
void cograd_filter_add_current(CogradInterior *interior);
int cograd_filter_allows_current(const CogradInterior *interior);

/* Searches along dw, and moves w, y and z. Returns the step, or 0 if none will do. */
double cograd_filter_search(CogradInterior *interior);

#endif

/* periods.h: finding the loops that a list of spelled-out terms came from. */
#ifndef COGRAD_PERIODS_H
#define COGRAD_PERIODS_H

#include "compiler/lower/pieces.h"

/* Appends pieces that together have the instances of one with a single loop, which may be in any order. Where
 * its tables of positions repeat a pattern for long, those instances get loops that need no such table. */
void cograd_split_by_period(Lowering *lowering, const Piece *piece, Pieces *parts);

#endif

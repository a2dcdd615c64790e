/* pivots.h: L D L' of the leading rows of one dense symmetric front, in place and in plain C. It chooses
 * pivots by the same tests as runtime/sparse/front.c, without the panels and the vector kernels. */
#ifndef COGRAD_STANDALONE_PIVOTS_H
#define COGRAD_STANDALONE_PIVOTS_H

#include "runtime/core/portable.h"
#include "runtime/sparse/ordered.h"

/* The front is a square by columns. Pivot k leaves L under the diagonal of column k, and L D in row k. The
 * rest keeps its first values, so a column that is refused as a pivot leaves nothing to undo. */
typedef struct {
    int size;
    int summed; /* the leading rows that are complete, and so may be pivots; that block has both triangles */
    int taken;
    double *entries;
    int *positions; /* of its rows */

    /* These last for the whole factorisation. */
    CogradOrdered *matrix;
    CogradPivoting pivoting;
    CogradInterrupt interrupt;
    double threshold;
    int variables;              /* nodes from here on are constraints, whose pivots should be negative */
    double *left, *right;       /* room for two columns */
    double *weights;            /* by position: the sizes of the terms of each diagonal entry */
    double *inverse, *coupling; /* by position: D^-1, on its diagonal and towards the next pivot */
    CogradInertia inertia;
    int doubtful; /* a pivot was lost where entries had grown much */
} CogradPlainFront;

/* Takes what pivots it can, exchanging rows as needed; without `may_delay`, all the complete rows. */
CogradFactorStatus cograd_take_pivots(CogradPlainFront *front, int may_delay);

/* Writes rows `from` and up of column j of the Schur complement to target[0] and on. */
void cograd_schur_column(const CogradPlainFront *front, int j, int from, double *COGRAD_RESTRICT target);

#endif

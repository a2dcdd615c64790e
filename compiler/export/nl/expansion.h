/* expansion.h: a program with its loops written out, as the .nl format needs it. */
#ifndef COGRAD_EXPANSION_H
#define COGRAD_EXPANSION_H

#include "compiler/export/export.h"

/* A leaf of the graph is a variable, in SPACE_X, or a definition, in SPACE_W, with its number as its place.
 * Fixed variables have become numbers. Written as trees, the roots take room in proportion to the model:
 * whatever is large and shared, or deep, is a definition, which uses only earlier ones.
 * The AMPL Solver Library of 2019 gives wrong Hessians, or crashes, on the format's own min, max, round and
 * trunc, so those are selections. It also fails on a selection inside a comparison, so such a selection
 * becomes a definition. */
typedef struct {
    Graph *graph;
    int objective, *constraints;
    VertexList definitions;
    bool *fixed; /* by variable */
} Expansion;

Expansion cograd_expand_program(Pool *pool, const Exported *exported);

#endif

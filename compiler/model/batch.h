/* batch.h: the interpreter for many values of some dummy indices at once, each value in a lane.
 *
 * The lanes share the walk over the tree, and what uses none of those dummies is evaluated once. A lane gets
 * exactly the number that evaluate.h gives, and evaluates nothing more. A node must not be random. */
#ifndef COGRAD_BATCH_H
#define COGRAD_BATCH_H

#include "compiler/model/evaluate.h"

enum { LANES = 256, FEWEST_LANES = 8 /* that repay the cost of a batch */ };

/* A dummy's value in lane t: table[t * step] or, with no table, the whole number from + t * step. */
typedef struct {
    int slot;
    const Value *table;
    double from;
    long step;
} Sweep;

/* Dummies without a sweep keep their current values; those with one are overwritten. */
typedef struct {
    Model *model;
    const Sweep *sweeps;
    int sweep_count;
    uint32_t swept; /* their bits: see cograd_dummy_bit */
    /* How often the caller evaluates the node in all, or 0. If that is large but no more than the entries of
     * a parameter with a simple formula, those are computed as they are read, and not stored. */
    long readings;
} Batch;

/* Writes a node's number for each of the first `count` lanes. If that meets an error it reports nothing and
 * returns false: evaluating the lanes one by one then finds the first. */
bool cograd_try_batch(const Batch *batch, const Node *node, int count, double *values);

#endif

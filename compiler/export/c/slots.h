/* slots.h: the entries of an exported Jacobian or Hessian, numbered so that no position comes twice. */
#ifndef COGRAD_SLOTS_H
#define COGRAD_SLOTS_H

#include "compiler/kernel/chain.h"

typedef struct {
    CogradPattern pattern; /* a Hessian's is in the lower triangle */
    const Chain *chain;    /* without the entries that routines write */
    /* For each of its combinations in SPACE_ENTRIES: where the values go, and whether others go there too. */
    Placement places[MOST_COMBINATIONS];
    bool shared[MOST_COMBINATIONS];
    bool adds;     /* something adds to the entries, so they have to start at 0 */
    bool unsorted; /* the row of some output is at times above its column, and at times below */
} Slots;

/* Aims the plan's outputs at their entries. Where those are not arithmetic in the counters, it appends a
 * table to the indices of `program`, which is the plan's. NULL if there would be more than `limit` entries
 * before equal positions are merged. */
Slots *cograd_assign_slots(Pool *pool, Program *program, Plan *plan, long limit);

#endif

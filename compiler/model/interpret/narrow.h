/* narrow.h: finding the stretches of a set in which a condition can hold, without testing their members.
 *
 * Interval arithmetic bounds the condition over a stretch of positions, which is dropped, kept or halved. So
 * a band or a stencil in n members costs about log n for each row. The remaining members are still tested. */
#ifndef COGRAD_NARROW_H
#define COGRAD_NARROW_H

#include "compiler/model/interpret/interpreter.h"

/* narrow.c */

/* The positions in [first, end). */
typedef struct {
    long first, end;
} Stretch;

typedef ARRAY(Stretch) Stretches;

/* Whether narrowing is allowed and can pay. The indexing has a condition, and the item is no slice. */
bool cograd_can_narrow(const Node *indexing, int item, long count);
/* The stretches of an item's set, in order, outside which the condition fails whatever the later items are.
 * The earlier items are bound. Give the result back. */
Stretches cograd_narrow(Model *model, const Node *indexing, int item, Set *set);

/* judge.c */

typedef enum {
    VERDICT_NEVER,
    VERDICT_ALWAYS,
    VERDICT_OPAQUE, /* undecided, and tighter bounds would not help */
    VERDICT_SPLIT   /* undecided, but they may */
} Verdict;

enum { REMEMBERED_NODES = 64 };

typedef struct {
    Model *model;
    uint32_t open, halved; /* the dummies that have bounds for values, and those whose bounds will tighten */
    Interval dummies[MAX_LIVE_DUMMIES]; /* by level */
    /* Private: the values of the nodes that use no open dummy, NaN if they have none. */
    int known;
    const Node *nodes[REMEMBERED_NODES];
    double values[REMEMBERED_NODES];
} Judge;

/* Meets no error: what cannot be evaluated is not known. */
Verdict cograd_judge(Judge *judge, const Node *condition);

#endif

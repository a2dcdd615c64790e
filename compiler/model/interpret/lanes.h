/* lanes.h: the parts of batch.h. Errors throw, though not always the first one in the order of the lanes. */
#ifndef COGRAD_LANES_H
#define COGRAD_LANES_H

#include "compiler/model/batch.h"
#include "compiler/model/interpret/interpreter.h"

/* The lanes that reach a node, in rising order. Value k of a result belongs to lane at[k]. */
typedef struct {
    int count;
    uint8_t at[LANES];
} Lanes;

/* Two adjacent values, and the mask from comparing pairs. With an odd count, EACH_PAIR touches one spare
 * value, for which borrowed arrays have room. */
typedef double Pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef int64_t PairMask __attribute__((vector_size(16)));

#define EACH_PAIR(count) for (long k = 0, pairs = ((count) + 1) / 2; k < pairs; k++)

static inline bool cograd_is_unbroken(const Lanes *lanes)
{
    return lanes->at[lanes->count - 1] - lanes->at[0] == lanes->count - 1;
}

static inline bool cograd_is_swept(const Batch *batch, const Node *node)
{
    return node->dummies & batch->swept;
}

/* Room for LANES values, which is given back in the reverse order. A throw gives back all. */
double *cograd_borrow_values(Model *model);

static inline void cograd_return_values(Model *model, int arrays)
{
    model->borrowed -= arrays;
}

/* batch.c. There is at least one lane, and `values` is borrowed. */
void cograd_first_lanes(Lanes *lanes, int count);
const Sweep *cograd_sweep_of(const Batch *batch, const Node *dummy);
/* Sets the swept dummies to their values in a lane. */
void cograd_enter_lane(const Batch *batch, int lane);
/* Evaluates a node in one lane after another. */
void cograd_interpret_lanes(const Batch *batch, const Node *node, const Lanes *lanes, Value *values,
                            Value (*evaluate)(Model *, const Node *));
void cograd_batch_numbers(const Batch *batch, const Node *node, const Lanes *lanes, double *values);
/* The same where strings are allowed. */
void cograd_batch_values(const Batch *batch, const Node *node, const Lanes *lanes, Value *values);

/* sieve.c */
/* Keeps the lanes in which a condition holds. There may be none, before and after. */
void cograd_sieve(const Batch *batch, const Node *condition, Lanes *lanes);
/* The numbers of a truth or a NODE_IF. */
void cograd_batch_choice(const Batch *batch, const Node *node, const Lanes *lanes, double *values);

/* gather.c */
static inline bool cograd_can_gather(const Batch *batch, const Node *node)
{
    return node->kind == NODE_REFERENCE && cograd_is_swept(batch, node) &&
           node->symbol->kind == SYMBOL_PARAMETER && !node->symbol->symbolic;
}

void cograd_gather(const Batch *batch, const Node *reference, const Lanes *lanes, double *values);
/* Adds the terms in order, if they are products of two evenly spaced rows of stored entries. */
bool cograd_add_inner_product(const Batch *batch, const Node *term, const Lanes *lanes, double *total);

/* indexing.c */
typedef void VisitBatch(void *context, const Batch *batch, const Lanes *lanes);
/* As cograd_each, but runs of members of the last item go to `visit_batch`, in their place in the order. */
bool cograd_each_batch(Model *model, const Node *indexing, Visit *visit, VisitBatch *visit_batch,
                       void *context);

#endif

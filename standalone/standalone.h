/* standalone.h: what an exported solver has in place of a heap and of ordering code. */
#ifndef COGRAD_STANDALONE_H
#define COGRAD_STANDALONE_H

#include "runtime/core/run.h"
#include "standalone/pivots.h"

/* The analysis of the whole pattern of [H J'; J 0], made at export. It serves any part of that pattern. The
 * positions are cut into groups, each eliminated in one front. Groups come in a postorder of their tree. */
typedef struct {
    int groups;
    const int *node_at;           /* the row that is eliminated at each position */
    const int *pivots, *children; /* of each group: its positions, and the fronts that add into its own */
    size_t numbers, integers;     /* room for L and for the fronts, with some to spare for delayed pivots */
    CogradFactorCost cost;
} CogradFactorPlan;

/* Among the integers, a front of L is its size, its pivots, its positions and those two counts again. One on
 * the stack is its size, its delayed pivots and its positions, and has a packed lower triangle. */
struct CogradFactor {
    CogradOrdered matrix;
    CogradPlainFront front;
    const CogradFactorPlan *plan;
    double threshold;
    int *row_of; /* of each position in the front at hand, plus 1; or 0 */
    double *numbers, *numbers_end, *numbers_top;
    int *integers, *integers_end, *integers_top;
};

/* The doubles that a factor takes, for a pattern of this order with at most so many entries. */
static inline size_t cograd_factor_room(const CogradFactorPlan *plan, int order, int count)
{
    size_t n = (size_t)order, integers = 2 * n + 1 + 2 * (size_t)count + plan->integers;
    return cograd_ordered_room(order, count) + 5 * n + plan->numbers + (integers * sizeof(int) + 7) / 8;
}

enum { COGRAD_BLOCK_OVERHEAD = 3 }; /* doubles, at most, that a block takes besides its own */

/* A run's `platform` points to this. */
typedef struct {
    double *next, *end; /* the memory for blocks that is still free */
    CogradFactorPlan plan, smooth_plan;
    double *factor_room; /* enough for either plan */
    CogradFactor factor;
} CogradStandalone;

#endif

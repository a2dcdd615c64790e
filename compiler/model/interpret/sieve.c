/* sieve.c: conditions in lanes. A lane leaves once it is decided, so it reaches only what it would alone. */
#include "compiler/model/interpret/lanes.h"

#include <math.h>

/* `part` is among the lanes. */
static void remove_lanes(Lanes *lanes, const Lanes *part)
{
    if (!part->count || part->count == lanes->count) {
        lanes->count -= part->count;
        return;
    }
    int kept = 0;
    for (int k = 0; k < lanes->count; k++)
        if (k - kept == part->count || lanes->at[k] != part->at[k - kept])
            lanes->at[kept++] = lanes->at[k];
    lanes->count = kept;
}

/* Whether every value is below its partner or, unless `strictly`, equal to it. NaNs and strings are not. */
static bool all_below(const Value *left, const Value *right, int count, bool strictly)
{
    const Pair *a = (const Pair *)left, *b = (const Pair *)right;
    int last = count - 1;
    if (!(strictly ? left[0] < right[0] && left[last] < right[last]
                   : left[0] <= right[0] && left[last] <= right[last]))
        return false;
    PairMask all = {-1, -1};
    if (strictly)
        EACH_PAIR(last) all &= a[k] < b[k];
    else
        EACH_PAIR(last) all &= a[k] <= b[k];
    return all[0] && all[1];
}

/* Mostly the lanes agree, which is quicker to find out than which of them pass. */
static bool settle_together(Operator relation, const Value *left, const Value *right, Lanes *lanes)
{
    bool if_below = cograd_numbers_relate(0, relation, 1), if_above = cograd_numbers_relate(1, relation, 0);
    bool if_equal = cograd_numbers_relate(0, relation, 0);
    if (all_below(left, right, lanes->count, if_below != if_equal))
        lanes->count *= if_below;
    else if (all_below(right, left, lanes->count, if_above != if_equal))
        lanes->count *= if_above;
    else
        return false;
    return true;
}

/* The values on the right stay with their lanes, for the next link of the chain. */
static void sieve_link(const Batch *batch, const Node *chain, Operator relation, const Value *left,
                       Value *right, Lanes *lanes)
{
    if (settle_together(relation, left, right, lanes))
        return;
    int kept = 0;
    for (int k = 0; k < lanes->count; k++) {
        bool holds = cograd_numbers_relate(left[k], relation, right[k]);
        if (isunordered(left[k], right[k])) {
            cograd_enter_lane(batch, lanes->at[k]);
            holds = cograd_holds(batch->model, chain, left[k], relation, right[k]);
        }
        lanes->at[kept] = lanes->at[k];
        right[kept] = right[k];
        kept += holds;
    }
    lanes->count = kept;
}

static void sieve_chain(const Batch *batch, const Node *chain, Lanes *lanes)
{
    Value *sides[2] = {cograd_borrow_values(batch->model), cograd_borrow_values(batch->model)};
    cograd_batch_values(batch, chain->kids[0], lanes, sides[0]);
    for (int i = 1; lanes->count && i < chain->count; i++) {
        cograd_batch_values(batch, chain->kids[i], lanes, sides[i % 2]);
        sieve_link(batch, chain, chain->kids[i]->join, sides[1 - i % 2], sides[i % 2], lanes);
    }
    cograd_return_values(batch->model, 2);
}

static void sieve_number(const Batch *batch, const Node *node, Lanes *lanes)
{
    double *values = cograd_borrow_values(batch->model);
    cograd_batch_numbers(batch, node, lanes, values);
    int kept = 0;
    for (int k = 0; k < lanes->count; k++)
        if (values[k] != 0)
            lanes->at[kept++] = lanes->at[k];
    lanes->count = kept;
    cograd_return_values(batch->model, 1);
}

/* Keeps the lanes in which no kid holds. */
static void sieve_neither(const Batch *batch, const Node *node, Lanes *lanes)
{
    for (int i = 0; i < node->count && lanes->count; i++) {
        Lanes holding = *lanes;
        cograd_sieve(batch, node->kids[i], &holding);
        remove_lanes(lanes, &holding);
    }
}

static void sieve_either(const Batch *batch, const Node *node, Lanes *lanes)
{
    Lanes failing = *lanes;
    sieve_neither(batch, node, &failing);
    remove_lanes(lanes, &failing);
}

void cograd_sieve(const Batch *batch, const Node *condition, Lanes *lanes)
{
    if (!lanes->count || !cograd_is_swept(batch, condition))
        lanes->count = lanes->count && cograd_truth(batch->model, condition) ? lanes->count : 0;
    else if (condition->kind == NODE_COMPARE)
        sieve_chain(batch, condition, lanes);
    else if (condition->kind == NODE_NOT)
        sieve_neither(batch, condition, lanes);
    else if (condition->kind == NODE_OR)
        sieve_either(batch, condition, lanes);
    else if (condition->kind == NODE_AND)
        for (int i = 0; i < condition->count; i++)
            cograd_sieve(batch, condition->kids[i], lanes);
    else
        sieve_number(batch, condition, lanes);
}

static void evaluate_branch(const Batch *batch, const Node *node, bool holds, const Lanes *lanes,
                            double *values)
{
    if (node->kind == NODE_IF)
        cograd_batch_numbers(batch, node->kids[holds ? 1 : 2], lanes, values);
    else
        for (int k = 0; k < lanes->count; k++)
            values[k] = holds;
}

static void merge_branches(const Batch *batch, const Node *node, const Lanes *lanes, const Lanes *holding,
                           double *values)
{
    Lanes failing = *lanes;
    remove_lanes(&failing, holding);
    double *yes = cograd_borrow_values(batch->model), *no = cograd_borrow_values(batch->model);
    evaluate_branch(batch, node, true, holding, yes);
    evaluate_branch(batch, node, false, &failing, no);
    for (int k = 0, held = 0; k < lanes->count; k++)
        values[k] = held < holding->count && holding->at[held] == lanes->at[k] ? yes[held++] : no[k - held];
    cograd_return_values(batch->model, 2);
}

void cograd_batch_choice(const Batch *batch, const Node *node, const Lanes *lanes, double *values)
{
    Lanes holding = *lanes;
    cograd_sieve(batch, node->kind == NODE_IF ? node->kids[0] : node, &holding);
    if (holding.count && holding.count < lanes->count)
        merge_branches(batch, node, lanes, &holding, values);
    else
        evaluate_branch(batch, node, holding.count, lanes, values);
}

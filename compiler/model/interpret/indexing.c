/* indexing.c: running through the members of an indexing expression. */
#include "compiler/model/interpret/lanes.h"
#include "compiler/model/interpret/narrow.h"
#include "compiler/model/store/store.h"

#include <stdlib.h>

typedef struct {
    Model *model;
    const Node *indexing, *condition;
    int items;
    Visit *visit;
    VisitBatch *visit_batch; /* or NULL */
    void *context;
} Walk;

static bool walk_item(const Walk *walk, int item, double breadth);

static inline bool descend(const Walk *walk, int item, double breadth)
{
    cograd_spend(walk->model, walk->indexing->span, 1);
    if (item < walk->items)
        return walk_item(walk, item, breadth);
    return (walk->condition && !cograd_truth(walk->model, walk->condition)) || walk->visit(walk->context);
}

static bool depends_on_earlier_items(const Node *indexing, const Node *set)
{
    return (set->dummies & ~indexing->dummies) != 0;
}

/* A lower bound on the members of the items so far, so that a vast loop is refused at its start. */
static double widen(const Walk *walk, bool ragged, long count, double breadth)
{
    double wider = breadth * (double)count;
    if (ragged)
        wider = (double)count > breadth ? (double)count : breadth;
    if (wider > MAX_LOOP_MEMBERS)
        cograd_fail_at(walk->model, walk->indexing->span,
                       "this runs through %.3g members or more, and the limit is %d", wider,
                       MAX_LOOP_MEMBERS);
    return wider;
}

static bool binds(const Node *component)
{
    return component->flags & NODE_BINDS;
}

static inline bool walk_member(const Walk *walk, int item, const Set *set, long position, double breadth)
{
    const Node *pattern = walk->indexing->kids[item]->kids[1];
    Value member[MAX_DIMENSION];
    cograd_set_member(set, position, member);
    for (int d = 0; d < pattern->count; d++)
        if (binds(pattern->kids[d]))
            walk->model->values[pattern->kids[d]->slot] = member[d];
    return descend(walk, item + 1, breadth);
}

typedef struct {
    const Batch *batch;
    const Node *condition;
    Lanes lanes;
} SieveRequest;

static void serve_sieve(void *argument)
{
    SieveRequest *request = argument;
    cograd_sieve(request->batch, request->condition, &request->lanes);
}

/* Whether the members of the last item can be taken in batches, and that is of use. */
static bool can_sweep(const Walk *walk, const Set *set)
{
    if (walk->condition ? walk->condition->flags & NODE_RANDOM : !walk->visit_batch)
        return false;
    if (set->kind != SET_RANGE)
        return set->kind == SET_LIST;
    return cograd_is_whole(set->from) && cograd_is_whole(set->step) &&
           cograd_is_whole(set->from + (double)set->count * set->step);
}

static Sweep sweep_from(const Set *set, long position, int component, int slot)
{
    if (set->kind == SET_LIST)
        return (Sweep){slot, set->members + position * set->dimension + component, 0, set->dimension};
    return (Sweep){slot, NULL, set->from + (double)position * set->step, (long)set->step};
}

static bool visit_lanes(const Walk *walk, const Batch *batch, const Lanes *lanes)
{
    if (walk->visit_batch && lanes->count >= FEWEST_LANES) {
        walk->visit_batch(walk->context, batch, lanes);
        return true;
    }
    for (int k = 0; k < lanes->count; k++) {
        cograd_enter_lane(batch, lanes->at[k]);
        if (!walk->visit(walk->context))
            return false;
    }
    return true;
}

/* Takes batches off the start of a stretch of the last item. A visit may end the walk before it comes to a
 * member whose test has an error, so such members are left to be tested in turn. */
__attribute__((noinline)) static bool walk_batches(const Walk *walk, const Set *set, Stretch *rest)
{
    const Node *pattern = walk->indexing->kids[walk->items - 1]->kids[1];
    Sweep sweeps[MAX_DIMENSION];
    Batch batch = {walk->model, sweeps, pattern->count, pattern->dummies, 0};
    SieveRequest request;
    request.batch = &batch;
    request.condition = walk->condition;
    for (long count; (count = rest->end - rest->first) >= FEWEST_LANES; rest->first += count) {
        count = count < LANES ? count : LANES;
        for (int d = 0; d < pattern->count; d++)
            sweeps[d] = sweep_from(set, rest->first, d, pattern->kids[d]->slot);
        cograd_first_lanes(&request.lanes, (int)count);
        if (walk->condition && !cograd_attempt(walk->model, serve_sieve, &request))
            break;
        cograd_spend(walk->model, walk->indexing->span, walk->condition ? count / 4 : count);
        if (!visit_lanes(walk, &batch, &request.lanes))
            return false;
    }
    return true;
}

static inline bool walk_axis(const Walk *walk, int item, Axis axis, Stretch stretch, double breadth)
{
    Value *dummy = &walk->model->values[walk->indexing->kids[item]->kids[1]->kids[0]->slot];
    for (long k = stretch.first; k < stretch.end; k++) {
        *dummy = axis.from + (double)k * axis.step;
        if (!descend(walk, item + 1, breadth))
            return false;
    }
    return true;
}

static bool walk_stretch(const Walk *walk, int item, const Set *set, Stretch rest, double breadth)
{
    if (item + 1 == walk->items && rest.end - rest.first >= FEWEST_LANES && can_sweep(walk, set) &&
        !walk_batches(walk, set, &rest))
        return false;
    if (set->kind == SET_RANGE)
        return walk_axis(walk, item, (Axis){set->from, set->step, set->count}, rest, breadth);
    for (; rest.first < rest.end; rest.first++)
        if (!walk_member(walk, item, set, rest.first, breadth))
            return false;
    return true;
}

/* Runs through a set of which every component has a dummy. */
static bool walk_whole(const Walk *walk, int item, Set *set, double breadth)
{
    bool ragged = depends_on_earlier_items(walk->indexing, walk->indexing->kids[item]->kids[0]);
    if (!walk->condition || !cograd_can_narrow(walk->indexing, item, set->count))
        return walk_stretch(walk, item, set, (Stretch){0, set->count},
                            widen(walk, ragged, set->count, breadth));
    Stretches stretches = cograd_narrow(walk->model, walk->indexing, item, set);
    long count = 0;
    for (int k = 0; k < stretches.count; k++)
        count += stretches.at[k].end - stretches.at[k].first;
    breadth = widen(walk, ragged || count < set->count, count, breadth);
    bool finished = true;
    for (int k = 0; finished && k < stretches.count; k++)
        finished = walk_stretch(walk, item, set, stretches.at[k], breadth);
    cograd_give_back(stretches.at);
    return finished;
}

static bool walk_members(const Walk *walk, int item, Set *set, double breadth)
{
    const Node *node = walk->indexing->kids[item], *pattern = node->kids[1];
    Value member[MAX_DIMENSION];
    uint32_t mask = 0;
    for (int d = 0; d < pattern->count; d++)
        if (!binds(pattern->kids[d])) {
            member[d] = cograd_value(walk->model, pattern->kids[d]);
            mask |= 1U << d;
        }
    if (!set->count)
        return true;
    if (!mask)
        return walk_whole(walk, item, set, breadth);
    if (set->count > MAX_LISTED_MEMBERS)
        cograd_fail(walk->model, node, "a set of more than %d members cannot be sliced", MAX_LISTED_MEMBERS);
    cograd_spend(walk->model, node->span, set->slicings ? 0 : set->count);
    const int *next;
    for (long k = cograd_set_slice(set, mask, member, &next); k >= 0; k = next[k])
        if (!walk_member(walk, item, set, k, breadth))
            return false;
    return true;
}

static bool walk_range(const Walk *walk, int item, const Node *range, double breadth)
{
    Axis axis = cograd_axis(walk->model, range);
    if (axis.count < FEWEST_LANES)
        return walk_axis(walk, item, axis, (Stretch){0, axis.count},
                         widen(walk, depends_on_earlier_items(walk->indexing, range), axis.count, breadth));
    Set set = {.kind = SET_RANGE, .dimension = 1, .count = axis.count, .from = axis.from, .step = axis.step};
    return walk_whole(walk, item, &set, breadth);
}

/* In {j in N: (i,j) in A}, perhaps with `and` and more after it, the component of the tuple that is the last
 * dummy, if nothing else in the test uses that; otherwise -1. */
static int tested_component(const Walk *walk, const Node **test)
{
    const Node *pattern = walk->indexing->kids[walk->items - 1]->kids[1];
    *test = walk->condition->kind == NODE_AND ? walk->condition->kids[0] : walk->condition;
    if (pattern->count != 1 || (*test)->kind != NODE_IN || (*test)->kids[0]->kind != NODE_TUPLE ||
        (*test)->kids[1]->kind != NODE_REFERENCE || (*test)->kids[1]->dummies & pattern->dummies)
        return -1;
    const Node *tuple = (*test)->kids[0];
    int component = -1;
    for (int d = 0; d < tuple->count; d++)
        if (tuple->kids[d]->dummies & pattern->dummies) {
            if (component >= 0 || tuple->kids[d]->kind != NODE_DUMMY)
                return -1;
            component = d;
        }
    return component;
}

static int compare_positions(const void *a, const void *b)
{
    return (*(const long *)a > *(const long *)b) - (*(const long *)a < *(const long *)b);
}

/* Runs through only those members of N, in its order, that a slice of A has. */
static bool walk_slice_of_test(const Walk *walk, Set *set, const Node *test, int component, double breadth)
{
    Model *model = walk->model;
    Value member[MAX_DIMENSION];
    cograd_tuple(model, test->kids[0], member);
    Set *tested =
        cograd_set_entry(model, test->kids[1]->symbol, cograd_position(model, test->kids[1]), test->kids[1]);
    if (tested->kind != SET_LIST)
        return walk_members(walk, walk->items - 1, set, breadth);
    ARRAY(long) positions = {0};
    const int *next;
    for (long k = cograd_set_slice(tested, ~(1U << component), member, &next); k >= 0; k = next[k]) {
        cograd_spend(model, test->span, 1);
        long position = cograd_set_find(set, &tested->members[k * tested->dimension + component]);
        if (position >= 0)
            PUSH(model->pool, positions, position);
    }
    if (positions.count)
        qsort(positions.at, (size_t)positions.count, sizeof(long), compare_positions);
    bool finished = true;
    for (int k = 0; finished && k < positions.count; k++) {
        cograd_set_member(set, positions.at[k], &model->values[test->kids[0]->kids[component]->slot]);
        finished = descend(walk, walk->items, 1);
    }
    cograd_give_back(positions.at);
    return finished;
}

static bool walk_item(const Walk *walk, int item, double breadth)
{
    const Node *node = walk->indexing->kids[item]->kids[0], *test = NULL;
    int component = item + 1 == walk->items && walk->condition ? tested_component(walk, &test) : -1;
    if (node->kind == NODE_RANGE && component < 0)
        return walk_range(walk, item, node, breadth);
    Set *set = cograd_set(walk->model, node);
    bool finished = component >= 0 && set->count ? walk_slice_of_test(walk, set, test, component, breadth)
                                                 : walk_members(walk, item, set, breadth);
    cograd_set_release(set);
    return finished;
}

bool cograd_each_batch(Model *model, const Node *indexing, Visit *visit, VisitBatch *visit_batch,
                       void *context)
{
    int items = cograd_item_count(indexing);
    Walk walk = {model, indexing, cograd_condition(indexing), items, visit, visit_batch, context};
    return descend(&walk, 0, 1);
}

bool cograd_each(Model *model, const Node *indexing, Visit *visit, void *context)
{
    return indexing ? cograd_each_batch(model, indexing, visit, NULL, context) : visit(context);
}

typedef struct {
    Model *model;
    const Node *item;
    VisitItem *visit;
    void *context;
} Repetition;

static bool repeat_item(void *context)
{
    const Repetition *repetition = context;
    cograd_each_item(repetition->model, repetition->item, repetition->visit, repetition->context);
    return true;
}

void cograd_each_item(Model *model, const Node *list, VisitItem *visit, void *context)
{
    if (cograd_is_repeated_item(list))
        cograd_each(model, list->kids[0], repeat_item, &(Repetition){model, list->kids[1], visit, context});
    else if (list->kind != NODE_TUPLE)
        visit(context, list);
    else
        for (int i = 0; i < list->count; i++)
            cograd_each_item(model, list->kids[i], visit, context);
}

void cograd_bind_member(Model *model, const Node *indexing, const Set *members, long position)
{
    const Node *dummies[MAX_LIVE_DUMMIES];
    int count = cograd_bound_dummies(indexing, dummies);
    Value member[MAX_DIMENSION];
    cograd_set_member(members, position, member);
    for (int d = 0; d < count; d++)
        model->values[dummies[d]->slot] = member[d];
}

static bool is_product(const Node *indexing)
{
    if (cograd_condition(indexing))
        return false;
    int dimension = 0;
    for (int item = 0; item < indexing->count; item++) {
        const Node *set = indexing->kids[item]->kids[0];
        if (!set->dimension || depends_on_earlier_items(indexing, set))
            return false;
        dimension += set->dimension;
    }
    return dimension == indexing->dimension; /* a slice has fewer */
}

typedef struct {
    Model *model;
    Set *set;
    Span span;
    const Node *dummies[MAX_LIVE_DUMMIES];
} Listing;

static bool list_member(void *context)
{
    Listing *listing = context;
    Value member[MAX_DIMENSION];
    for (int d = 0; d < listing->set->dimension; d++)
        member[d] = listing->model->values[listing->dummies[d]->slot];
    cograd_set_append(listing->model, listing->set, member, listing->span);
    return true;
}

Set *cograd_indexing_set(Model *model, const Node *indexing)
{
    if (is_product(indexing)) {
        Set *factors[MAX_DIMENSION];
        for (int item = 0; item < indexing->count; item++)
            factors[item] = cograd_set(model, indexing->kids[item]->kids[0]);
        Set *product = cograd_product_set(model->pool, factors, indexing->count);
        if (!product)
            cograd_fail(model, indexing, "this product of sets has too many members to number");
        return product;
    }
    Listing listing = {model, cograd_empty_set(model->pool, indexing->dimension), indexing->span, {0}};
    cograd_bound_dummies(indexing, listing.dummies);
    cograd_each(model, indexing, list_member, &listing);
    return listing.set;
}

#include "compiler/model/interpret/narrow.h"

#include "compiler/model/store/store.h"

/* A stretch with no more members than this, counting those of the later items, is not halved. */
enum { SHORT_STRETCH = 32 };

typedef struct {
    Judge judge;
    const Node *condition, *pattern;
    Set *set;
    double inner; /* the members of the later items, for each of this one */
    Stretches kept;
} Narrowing;

/* A member that is skipped draws no random numbers, which would change those that follow. */
bool cograd_can_narrow(const Node *indexing, int item, long count)
{
    const Node *condition = cograd_condition(indexing), *pattern = indexing->kids[item]->kids[1];
    bool last = item + 1 == cograd_item_count(indexing);
    return count > (last ? 2 * SHORT_STRETCH : SHORT_STRETCH / 4) && condition->dummies & pattern->dummies &&
           !(indexing->flags & NODE_RANDOM);
}

static void bound_dummies(Judge *judge, const Node *pattern, Set *set, Stretch stretch)
{
    Interval bounds[MAX_DIMENSION];
    cograd_set_bounds(set, stretch.first, stretch.end - 1, bounds);
    for (int d = 0; d < pattern->count; d++)
        judge->dummies[__builtin_ctz(pattern->kids[d]->dummies)] = bounds[d];
}

typedef struct {
    Model *model;
    const Node *node;
    Set *set;
} SetRequest;

static void serve_set(void *argument)
{
    SetRequest *request = argument;
    request->set = cograd_set(request->model, request->node);
}

/* The dummies of a later item range over all of its set, if that is the same throughout and cheap to get. */
static void open_item(Narrowing *narrowing, const Node *item)
{
    Judge *judge = &narrowing->judge;
    const Node *set = item->kids[0], *pattern = item->kids[1];
    SetRequest request = {judge->model, set, NULL};
    if (!(set->dummies & judge->open) && (set->kind == NODE_RANGE || set->kind == NODE_REFERENCE) &&
        cograd_binds_all(item))
        cograd_attempt(judge->model, serve_set, &request);
    for (int d = 0; d < pattern->count; d++)
        if (pattern->kids[d]->flags & NODE_BINDS) {
            judge->open |= pattern->kids[d]->dummies;
            judge->dummies[__builtin_ctz(pattern->kids[d]->dummies)] = UNKNOWN_INTERVAL;
        }
    bool known = request.set && request.set->count;
    if (known)
        bound_dummies(judge, pattern, request.set, (Stretch){0, request.set->count});
    narrowing->inner *= known ? (double)request.set->count : SHORT_STRETCH;
    cograd_set_release(request.set);
}

static void keep(Narrowing *narrowing, Stretch stretch)
{
    Stretches *kept = &narrowing->kept;
    if (kept->count && kept->at[kept->count - 1].end == stretch.first)
        kept->at[kept->count - 1].end = stretch.end;
    else
        PUSH(narrowing->judge.model->pool, *kept, stretch);
}

static void search(Narrowing *narrowing, Stretch stretch)
{
    cograd_spend(narrowing->judge.model, narrowing->condition->span, 1);
    bound_dummies(&narrowing->judge, narrowing->pattern, narrowing->set, stretch);
    Verdict verdict = cograd_judge(&narrowing->judge, narrowing->condition);
    long count = stretch.end - stretch.first;
    if (verdict == VERDICT_SPLIT && count > 1 && (double)count * narrowing->inner > SHORT_STRETCH) {
        search(narrowing, (Stretch){stretch.first, stretch.first + count / 2});
        search(narrowing, (Stretch){stretch.first + count / 2, stretch.end});
    } else if (verdict != VERDICT_NEVER) {
        keep(narrowing, stretch);
    }
}

Stretches cograd_narrow(Model *model, const Node *indexing, int item, Set *set)
{
    const Node *pattern = indexing->kids[item]->kids[1];
    Narrowing narrowing = {.judge = {.model = model, .open = pattern->dummies, .halved = pattern->dummies},
                           .condition = indexing->kids[indexing->count - 1],
                           .pattern = pattern,
                           .set = set,
                           .inner = 1};
    for (int later = item + 1; later < cograd_item_count(indexing); later++)
        open_item(&narrowing, indexing->kids[later]);
    search(&narrowing, (Stretch){0, set->count});
    return narrowing.kept;
}

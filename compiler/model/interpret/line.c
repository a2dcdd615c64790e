/* line.c: finding evenly spaced tuples in a set by arithmetic.
 *
 * A listed set such as {i in 1..n, j in 1..i} is made of runs, in which only the last component changes,
 * by 1. An index of the runs is far smaller than one of the members. */
#include "compiler/model/interpret/interpreter.h"

typedef struct {
    int first, count;
} Run;

/* Only the first run with each beginning is indexed. */
typedef struct Runs {
    ARRAY(Run) list;
    ARRAY(Value) heads; /* copies of their first members, which would each be a cache miss */
    Lookup index;
} Runs;

typedef struct {
    const Set *set;
    const Value *tuple;
} RunKey;

static const Value *member_at(const Set *set, long position)
{
    return set->members + position * set->dimension;
}

static const Value *head_of(const Set *set, int run)
{
    return set->runs->heads.at + (long)run * set->dimension;
}

static bool begin_alike(const Set *set, const Value *a, const Value *b)
{
    for (int d = 0; d + 1 < set->dimension; d++)
        if (!cograd_same_value(a[d], b[d]))
            return false;
    return true;
}

static bool run_matches(const void *argument, int item)
{
    const RunKey *key = argument;
    return begin_alike(key->set, head_of(key->set, item), key->tuple);
}

static uint64_t hash_beginning(const Set *set, const Value *tuple)
{
    uint64_t hash = 0;
    for (int d = 0; d + 1 < set->dimension; d++)
        hash = cograd_hash_value(hash, tuple[d]);
    return hash;
}

static int find_run(const Set *set, const Value *tuple)
{
    return cograd_lookup_find(&set->runs->index, hash_beginning(set, tuple), run_matches,
                              &(RunKey){set, tuple});
}

static void add_run(const Set *set, Run run)
{
    Runs *runs = set->runs;
    const Value *head = member_at(set, run.first);
    cograd_lookup_add(set->pool, &runs->index, hash_beginning(set, head), runs->list.count);
    PUSH(set->pool, runs->list, run);
    for (int d = 0; d < set->dimension; d++)
        PUSH(set->pool, runs->heads, head[d]);
}

static void index_runs(Set *set)
{
    set->runs = cograd_resize(set->pool, NULL, 1, sizeof *set->runs);
    *set->runs = (Runs){0};
    int last = set->dimension - 1;
    for (int first = 0, end; first < set->count; first = end) {
        const Value *head = member_at(set, first);
        for (end = first + 1; end < set->count && begin_alike(set, head, member_at(set, end)) &&
                              member_at(set, end)[last] == head[last] + (end - first);)
            end++;
        if (cograd_is_whole(head[last]) && find_run(set, head) < 0)
            add_run(set, (Run){first, end - first});
    }
}

void cograd_forget_runs(Set *set)
{
    if (!set->runs)
        return;
    cograd_give_back(set->runs->list.at);
    cograd_give_back(set->runs->heads.at);
    cograd_give_back(set->runs->index.slots);
    cograd_give_back(set->runs);
    set->runs = NULL;
}

static bool is_within(double place, long count)
{
    return place >= 0 && place < (double)count;
}

long cograd_find_in_runs(Set *set, const Value *tuple, double reach)
{
    if (!set->runs)
        index_runs(set);
    int last = set->dimension - 1, found = cograd_is_whole(tuple[last]) ? find_run(set, tuple) : -1;
    if (found < 0)
        return -1;
    Run run = set->runs->list.at[found];
    double place = tuple[last] - head_of(set, found)[last];
    return is_within(place, run.count) && is_within(place + reach, run.count) ? run.first + (long)place : -1;
}

static long find_in_factor(Set *set, const Value *start, const double *steps, int span, long *stride)
{
    int last = set->dimension - 1;
    for (int d = 0; d < last; d++)
        if (steps[d] != 0)
            return -1;
    *stride = (long)steps[last];
    if (!*stride)
        return cograd_set_find(set, start);
    if (set->kind == SET_LIST)
        return cograd_find_in_runs(set, start, steps[last] * span);
    if (!cograd_is_whole(set->from) || !cograd_is_whole(set->step) || *stride % (long)set->step)
        return -1;
    *stride /= (long)set->step;
    long position = cograd_set_find(set, start);
    return is_within((double)(position + *stride * span), set->count) ? position : -1;
}

long cograd_find_line(Set *set, const Value *start, const double *steps, int span, long *stride)
{
    if (!set->count)
        return -1;
    if (set->kind != SET_PRODUCT)
        return find_in_factor(set, start, steps, span, stride);
    long position = *stride = 0;
    for (int i = 0, d = 0; i < set->factor_count; d += set->factors[i++]->dimension) {
        Set *factor = set->factors[i];
        long own_stride, within = find_in_factor(factor, start + d, steps + d, span, &own_stride);
        if (within < 0)
            return -1;
        position = position * factor->count + within;
        *stride = *stride * factor->count + (span ? own_stride : 0);
    }
    return position;
}

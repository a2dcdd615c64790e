/* survey.c: what holds for a whole stretch of a set's members: their bounds, and their spacing.
 *
 * A listed set gets a table for each question when it is first asked. */
#include "compiler/model/interpret/interpreter.h"

enum { MEMBERS_PER_LEAF = 8 };

static long leaf_count(const Set *set)
{
    return (set->count + MEMBERS_PER_LEAF - 1) / MEMBERS_PER_LEAF;
}

static void include_member(const Set *set, long position, bool first, Interval *bounds)
{
    for (int d = 0; d < set->dimension; d++) {
        Value value = set->members[position * set->dimension + d];
        bounds[d] = first ? (Interval){value, value} : cograd_interval_hull(bounds[d], (Interval){value, value});
    }
}

/* Node k of the tree bounds nodes 2k and 2k + 1, and the leaves come last. */
static void make_hulls(Set *set)
{
    long leaves = leaf_count(set), width = set->dimension;
    Interval *hulls = set->hulls = cograd_resize(set->pool, NULL, 2 * leaves * width, sizeof *hulls);
    for (long k = 0; k < set->count; k++)
        include_member(set, k, k % MEMBERS_PER_LEAF == 0, hulls + (leaves + k / MEMBERS_PER_LEAF) * width);
    for (long k = leaves - 1; k > 0; k--)
        for (int d = 0; d < width; d++)
            hulls[k * width + d] = cograd_interval_hull(hulls[2 * k * width + d], hulls[(2 * k + 1) * width + d]);
}

static void include_hull(const Set *set, long node, Interval *bounds)
{
    for (int d = 0; d < set->dimension; d++)
        bounds[d] = cograd_interval_hull(bounds[d], set->hulls[node * set->dimension + d]);
}

static void bound_list(Set *set, long first, long last, Interval *bounds)
{
    include_member(set, first, true, bounds);
    if (first == last)
        return;
    if (!set->hulls)
        make_hulls(set);
    long from = leaf_count(set) + first / MEMBERS_PER_LEAF, to = leaf_count(set) + last / MEMBERS_PER_LEAF + 1;
    for (; from < to; from /= 2, to /= 2) {
        if (from % 2)
            include_hull(set, from++, bounds);
        if (to % 2)
            include_hull(set, --to, bounds);
    }
}

/* A factor runs through all of its members once the factors before it move. */
static void bound_product(Set *set, long first, long last, Interval *bounds)
{
    bounds += set->dimension;
    for (int i = set->factor_count - 1; i >= 0; i--) {
        Set *factor = set->factors[i];
        long count = factor->count;
        bool wraps = first / count != last / count;
        bounds -= factor->dimension;
        cograd_set_bounds(factor, wraps ? 0 : first % count, wraps ? count - 1 : last % count, bounds);
        first /= count;
        last /= count;
    }
}

void cograd_set_bounds(Set *set, long first, long last, Interval *bounds)
{
    if (set->kind == SET_LIST) {
        bound_list(set, first, last, bounds);
    } else if (set->kind == SET_PRODUCT) {
        bound_product(set, first, last, bounds);
    } else {
        double a = set->from + (double)first * set->step, b = set->from + (double)last * set->step;
        bounds[0] = set->step > 0 ? (Interval){a, b} : (Interval){b, a};
    }
}

static bool is_followed_by_next(const Set *set, long position)
{
    const Value *member = set->members + position * set->dimension, *next = member + set->dimension;
    int last = set->dimension - 1;
    for (int d = 0; d < last; d++)
        if (!cograd_same_value(member[d], next[d]))
            return false;
    return next[last] == member[last] + 1;
}

/* For each member, how many follow it that differ only by 1 more in the last component. */
static void make_runs(Set *set)
{
    set->runs = cograd_resize(set->pool, NULL, set->count, sizeof *set->runs);
    for (long k = set->count - 1; k >= 0; k--)
        set->runs[k] = k + 1 < set->count && is_followed_by_next(set, k) ? set->runs[k + 1] + 1 : 0;
}

static bool stride_in_list(Set *set, long position, const double *steps, int span, long *stride)
{
    for (int d = 0; d + 1 < set->dimension; d++)
        if (steps[d] != 0)
            return false;
    *stride = (long)steps[set->dimension - 1];
    if (*stride > 0 && !set->runs)
        make_runs(set);
    return *stride == 0 || (*stride > 0 && *stride * span <= set->runs[position]);
}

static bool stride_in_range(const Set *set, long position, double step, int span, long *stride)
{
    *stride = 0;
    if (step == 0)
        return true;
    if (!(fabs(set->from) <= 1e15 && fabs(set->step) <= 1e9) || set->from != (double)(long)set->from ||
        set->step != (double)(long)set->step || (long)step % (long)set->step)
        return false;
    *stride = (long)step / (long)set->step;
    return position + *stride * span >= 0 && position + *stride * span < set->count;
}

static bool stride_in_product(Set *set, long position, const double *steps, int span, long *stride)
{
    *stride = 0;
    steps += set->dimension;
    for (long i = set->factor_count - 1, size = 1, own; i >= 0; i--) {
        Set *factor = set->factors[i];
        steps -= factor->dimension;
        if (!cograd_set_stride(factor, position % factor->count, steps, span, &own))
            return false;
        *stride += own * size;
        size *= factor->count;
        position /= factor->count;
    }
    return true;
}

bool cograd_set_stride(Set *set, long position, const double *steps, int span, long *stride)
{
    if (!span) {
        *stride = 0;
        return true;
    }
    if (set->kind == SET_RANGE)
        return stride_in_range(set, position, steps[0], span, stride);
    return set->kind == SET_LIST ? stride_in_list(set, position, steps, span, stride)
                                 : stride_in_product(set, position, steps, span, stride);
}

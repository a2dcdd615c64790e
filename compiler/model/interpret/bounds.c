/* bounds.c: bounds on a stretch of a set's members. A listed set builds a segment tree on first use. */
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
        bounds[d] =
            first ? (Interval){value, value} : cograd_interval_hull(bounds[d], (Interval){value, value});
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
            hulls[k * width + d] =
                cograd_interval_hull(hulls[2 * k * width + d], hulls[(2 * k + 1) * width + d]);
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
    long from = leaf_count(set) + first / MEMBERS_PER_LEAF,
         to = leaf_count(set) + last / MEMBERS_PER_LEAF + 1;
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

/* set.c: making sets, and finding and slicing their members. */
#include "compiler/model/interpret/interpreter.h"

#include <math.h>

static const double LARGEST_PRODUCT = 1e18, LARGEST_WHOLE = 1e15;

enum { QUICKLY_INDEXED = 1024 };

/* The members of a set, chained by their values in some components. */
typedef struct Slicing {
    uint32_t mask;
    Lookup heads;
    int *next;
    struct Slicing *other;
} Slicing;

static Set *new_set(Pool *pool, SetKind kind, int dimension)
{
    Set *set = cograd_resize(pool, NULL, 1, sizeof *set);
    *set = (Set){.kind = kind, .dimension = dimension, .step = 1, .references = 1, .pool = pool};
    return set;
}

Set *cograd_range_set(Pool *pool, Axis axis)
{
    Set *set = new_set(pool, SET_RANGE, 1);
    set->from = axis.from;
    set->step = axis.step;
    set->count = axis.count;
    return set;
}

/* A set of one dimension stays a range for as long as its members allow. */
Set *cograd_empty_set(Pool *pool, int dimension)
{
    return new_set(pool, dimension == 1 ? SET_RANGE : SET_LIST, dimension);
}

Set *cograd_product_set(Pool *pool, Set **factors, int count)
{
    if (count == 1)
        return factors[0];
    double members = 1;
    for (int i = 0; i < count; i++)
        members *= (double)factors[i]->count;
    if (members > LARGEST_PRODUCT)
        return NULL;
    Set *set = new_set(pool, SET_PRODUCT, 0);
    set->factors = cograd_resize(pool, NULL, MAX_DIMENSION, sizeof(Set *));
    set->count = members > 0;
    for (int i = 0; i < count; i++) {
        Set *factor = factors[i];
        set->count *= factor->count;
        set->dimension += factor->dimension;
        if (factor->kind != SET_PRODUCT && factor->dimension)
            set->factors[set->factor_count++] = cograd_set_retain(factor);
        for (int k = 0; k < factor->factor_count; k++)
            set->factors[set->factor_count++] = cograd_set_retain(factor->factors[k]);
        cograd_set_release(factor);
    }
    return set;
}

Set *cograd_set_retain(Set *set)
{
    if (set)
        set->references++;
    return set;
}

static void forget_tables(Set *set)
{
    for (Slicing *slicing = set->slicings, *other; slicing; slicing = other) {
        other = slicing->other;
        cograd_give_back(slicing->heads.slots);
        cograd_give_back(slicing->next);
        cograd_give_back(slicing);
    }
    set->slicings = NULL;
    cograd_give_back(set->hulls);
    set->hulls = NULL;
    cograd_forget_runs(set);
}

void cograd_set_release(Set *set)
{
    if (!set || --set->references)
        return;
    for (int i = 0; i < set->factor_count; i++)
        cograd_set_release(set->factors[i]);
    forget_tables(set);
    cograd_give_back(set->factors);
    cograd_give_back(set->members);
    cograd_give_back(set->index.slots);
    cograd_give_back(set);
}

bool cograd_set_axes(const Set *set, Axis axes[MAX_DIMENSION])
{
    if (set->kind == SET_RANGE) {
        axes[0] = (Axis){set->from, set->step, set->count};
        return true;
    }
    for (int i = 0; i < set->factor_count; i++) {
        const Set *factor = set->factors[i];
        if (factor->kind != SET_RANGE)
            return false;
        axes[i] = (Axis){factor->from, factor->step, factor->count};
    }
    return set->kind == SET_PRODUCT || (!set->dimension && set->count);
}

void cograd_set_member(const Set *set, long position, Value *tuple)
{
    if (set->kind == SET_RANGE) {
        tuple[0] = set->from + (double)position * set->step;
    } else if (set->kind == SET_LIST) {
        for (int d = 0; d < set->dimension; d++)
            tuple[d] = set->members[position * set->dimension + d];
    } else {
        tuple += set->dimension;
        for (int i = set->factor_count - 1; i >= 0; i--) {
            const Set *factor = set->factors[i];
            long outer = i ? position / factor->count : 0;
            tuple -= factor->dimension;
            cograd_set_member(factor, position - outer * factor->count, tuple);
            position = outer;
        }
    }
}

/* A tuple, compared in the components of the mask. */
typedef struct {
    const Set *set;
    const Value *tuple;
    uint32_t mask;
} TupleKey;

static const uint32_t EVERY_COMPONENT = ~0U;

static uint64_t hash_of(const TupleKey *key)
{
    uint64_t hash = 0;
    for (int d = 0; d < key->set->dimension; d++)
        if (key->mask >> d & 1)
            hash = cograd_hash_value(hash, key->tuple[d]);
    return hash;
}

static bool tuple_matches(const void *argument, int item)
{
    const TupleKey *key = argument;
    Value made[MAX_DIMENSION];
    const Value *member = made;
    if (key->set->members)
        member = key->set->members + (long)item * key->set->dimension;
    else
        cograd_set_member(key->set, item, made);
    for (int d = 0; d < key->set->dimension; d++)
        if (key->mask >> d & 1 && !cograd_same_value(member[d], key->tuple[d]))
            return false;
    return true;
}

/* A large set builds no hash index of its members while look-ups succeed in its runs (line.c). */
static long look_up(Set *set, const TupleKey *key)
{
    long position =
        !set->index.count && set->count > QUICKLY_INDEXED ? cograd_find_in_runs(set, key->tuple, 0) : -1;
    if (position >= 0)
        return position;
    for (int k = set->index.count; k < set->count; k++) {
        TupleKey member = {set, set->members + (long)k * set->dimension, EVERY_COMPONENT};
        cograd_lookup_add(set->pool, &set->index, hash_of(&member), k);
    }
    return cograd_lookup_find(&set->index, hash_of(key), tuple_matches, key);
}

/* Members are mostly wanted in order. Trying that first spares a cache miss, and often the whole index. */
static long find_listed(Set *set, const Value *tuple)
{
    TupleKey key = {set, tuple, EVERY_COMPONENT};
    long next = set->last_found + 1 < set->count ? set->last_found + 1 : 0;
    if (tuple_matches(&key, (int)set->last_found))
        return set->last_found;
    long position = tuple_matches(&key, (int)next) ? next : look_up(set, &key);
    if (position >= 0)
        set->last_found = position;
    return position;
}

static long find_in_range(const Set *set, Value value)
{
    double steps = set->step == 1 ? value - set->from : (value - set->from) / set->step;
    if (!(steps > -0.5 && steps < (double)set->count - 0.5))
        return -1;
    long position = (long)(2 * steps + 1) / 2;
    return set->from + (double)position * set->step == value ? position : -1;
}

long cograd_set_find(Set *set, const Value *tuple)
{
    if (set->kind == SET_RANGE)
        return find_in_range(set, tuple[0]);
    if (!set->count)
        return -1;
    if (set->kind == SET_LIST)
        return find_listed(set, tuple);
    long position = 0;
    for (int i = 0; i < set->factor_count; i++) {
        Set *factor = set->factors[i];
        long within =
            factor->kind == SET_RANGE ? find_in_range(factor, tuple[0]) : find_listed(factor, tuple);
        if (within < 0)
            return -1;
        position = position * factor->count + within;
        tuple += factor->dimension;
    }
    return position;
}

bool cograd_set_can_grow(const Set *set)
{
    return set->kind != SET_PRODUCT && set->dimension;
}

static bool extends_range(Set *set, Value value)
{
    if (!(fabs(value) < LARGEST_WHOLE) || value != (double)(long)value)
        return false;
    if (set->count == 0)
        set->from = value + 0;
    else if (set->count == 1 && set->from == trunc(set->from))
        set->step = value - set->from;
    return set->from + (double)set->count * set->step == value;
}

static void make_room(Set *set)
{
    long capacity = set->count < 4 ? 8 : set->count + set->count / 2;
    set->members = cograd_resize(set->pool, set->members, capacity * set->dimension, sizeof(Value));
    set->capacity = capacity;
    if (set->kind == SET_RANGE)
        for (long k = 0; k < set->count; k++)
            cograd_set_member(set, k, &set->members[k]);
    set->kind = SET_LIST;
}

void cograd_set_append(Model *model, Set *set, const Value *tuple, Span where)
{
    if (set->count * (set->dimension ? set->dimension : 1) >= MAX_LISTED_MEMBERS)
        cograd_fail_at(model, where,
                       "this set is too large: one that is neither a range nor a product of sets can "
                       "list %d values",
                       MAX_LISTED_MEMBERS);
    forget_tables(set);
    if (set->dimension && (set->kind != SET_RANGE || !extends_range(set, tuple[0]))) {
        if (set->count >= set->capacity)
            make_room(set);
        for (int d = 0; d < set->dimension; d++)
            set->members[set->count * set->dimension + d] = tuple[d] == 0 ? 0 : tuple[d];
    }
    set->count++;
}

bool cograd_set_add(Model *model, Set *set, const Value *tuple, Span where)
{
    if (cograd_set_find(set, tuple) >= 0)
        return false;
    for (int d = 0; d < set->dimension; d++)
        if (isnan(tuple[d]) && !cograd_is_string(tuple[d]))
            cograd_fail_at(model, where, "a member of this set is not a number");
    cograd_set_append(model, set, tuple, where);
    return true;
}

/* Going backwards and inserting just after each head leaves the chains in the order of the set. */
static Slicing *slice_by(Set *set, uint32_t mask)
{
    Slicing built = {.mask = mask, .other = set->slicings};
    built.next = cograd_resize(set->pool, NULL, set->count, sizeof(int));
    int *heads = cograd_resize(set->pool, NULL, set->count, sizeof(int));
    Value member[MAX_DIMENSION] = {0};
    TupleKey key = {set, member, mask};
    for (int k = 0; k < set->count; k++) {
        cograd_set_member(set, k, member);
        uint64_t hash = hash_of(&key);
        heads[k] = cograd_lookup_find(&built.heads, hash, tuple_matches, &key);
        built.next[k] = -1;
        if (heads[k] < 0)
            cograd_lookup_add(set->pool, &built.heads, hash, k);
    }
    for (int k = (int)set->count - 1; k >= 0; k--)
        if (heads[k] >= 0) {
            built.next[k] = built.next[heads[k]];
            built.next[heads[k]] = k;
        }
    cograd_give_back(heads);
    set->slicings = cograd_resize(set->pool, NULL, 1, sizeof built);
    *set->slicings = built;
    return set->slicings;
}

long cograd_set_slice(Set *set, uint32_t mask, const Value *tuple, const int **next)
{
    Slicing *slicing = set->slicings;
    while (slicing && slicing->mask != mask)
        slicing = slicing->other;
    if (!slicing)
        slicing = slice_by(set, mask);
    *next = slicing->next;
    TupleKey key = {set, tuple, mask};
    return cograd_lookup_find(&slicing->heads, hash_of(&key), tuple_matches, &key);
}

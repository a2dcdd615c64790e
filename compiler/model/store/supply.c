/* supply.c: changing data, and forgetting what was computed from it. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"

#include <math.h>

void cograd_forget_computed(const Symbol *symbol)
{
    Store *store = symbol->store;
    store->computed = false;
    if (++store->generation < STAMP_MASK)
        return;
    store->generation = FIRST_GENERATION;
    for (long number = 0, position; number < cograd_entry_count(symbol); number++) {
        Entry *entry = cograd_entry_at(symbol, number, &position);
        if (entry->stamp >= FIRST_GENERATION)
            entry->stamp = STAMP_EMPTY;
    }
}

/* Nothing cached can depend on a user that has nothing cached itself, so the search stops there. */
void cograd_changed(Model *model, const Symbol *symbol)
{
    model->epoch++;
    for (;; symbol = model->stale.at[--model->stale.count]) {
        for (const User *user = symbol->store->users; user; user = user->next) {
            Store *store = user->symbol->store;
            bool reindex = user->in_indexing && store->table->fresh;
            if (reindex)
                store->table->fresh = store->ready = false;
            if (reindex || store->computed) {
                cograd_forget_computed(user->symbol);
                PUSH(model->pool, model->stale, user->symbol);
            }
            model->fuel--;
        }
        if (!model->stale.count)
            return;
    }
}

void cograd_check_assignable(Model *model, const Symbol *symbol, Value value, Span where)
{
    if (symbol->body && symbol->kind != SYMBOL_CONSTRAINT && !symbol->store->override)
        cograd_fail_at(
            model, where, "%s is defined in the model, so it cannot be given a value%s", symbol->name,
            symbol->kind <= SYMBOL_PARAMETER ? "; declare it with 'default' in place of ':='" : "");
    if (cograd_is_string(value) && !symbol->symbolic)
        cograd_fail_at(
            model, where, "%s takes numbers, not %s%s", symbol->name, cograd_spell_value(model, value),
            symbol->kind == SYMBOL_PARAMETER ? "; a parameter that holds strings is declared symbolic" : "");
    if (isnan(value) && !cograd_is_string(value))
        cograd_fail_at(model, where, "the value for %s is not a number", symbol->name);
}

static void give(Model *model, const Symbol *symbol, const Value *subscripts, Entry entry)
{
    Store *store = symbol->store;
    if (store->table) {
        cograd_push_backlog(model, &store->table->waiting, subscripts, symbol->arity, entry);
        store->ready = false;
        store->has_data = true;
    } else {
        cograd_store_given(model, symbol, 0, entry);
    }
}

static void check_value_holder(Model *model, const Symbol *symbol, Value value, Span where)
{
    if (symbol->kind == SYMBOL_SET)
        cograd_fail_at(model, where, "%s is a set, so it takes members, not values", symbol->name);
    cograd_check_assignable(model, symbol, value, where);
}

void cograd_supply_value(Model *model, const Symbol *symbol, const Value *subscripts, Value value, Span where)
{
    check_value_holder(model, symbol, value, where);
    if (symbol->store->override)
        return;
    give(model, symbol, subscripts, (Entry){.value = value, .stamp = STAMP_DATA, .place = where.start});
    cograd_changed(model, symbol);
}

void cograd_supply_series(Model *model, const Symbol *symbol, DataSeries *series, Span where)
{
    check_value_holder(model, symbol, 0, where);
    Store *store = symbol->store;
    store->table->series = *series;
    *series = (DataSeries){0};
    store->ready = false;
    store->has_data = true;
    cograd_changed(model, symbol);
}

void cograd_supply_default(Model *model, const Symbol *symbol, Value value, Span where)
{
    check_value_holder(model, symbol, value, where);
    Node *node = cograd_new_node(model->pool, NODE_NUMBER, where, 0);
    node->number = value;
    symbol->store->data_default = node;
    cograd_forget_computed(symbol);
    cograd_changed(model, symbol);
}

void cograd_assign(Model *model, const Symbol *symbol, long position, Value value, Span where)
{
    check_value_holder(model, symbol, value, where);
    if (symbol->store->override && !symbol->tunable)
        return;
    cograd_domain(model, symbol);
    cograd_store_given(model, symbol, position,
                       (Entry){.value = value, .stamp = STAMP_ASSIGNED, .place = where.start});
    cograd_changed(model, symbol);
}

/* The entry that the last members were given to, if these subscripts are the same. */
static Entry *open_entry(const Symbol *symbol, const Value *subscripts)
{
    const EntryTable *table = symbol->store->table;
    if (!table)
        return symbol->store->single.stamp == STAMP_DATA ? &symbol->store->single : NULL;
    const Backlog *waiting = &table->waiting;
    if (waiting->entries.count == waiting->placed)
        return NULL;
    for (int d = 0; d < symbol->arity; d++)
        if (!cograd_same_value(waiting->subscripts.at[waiting->subscripts.count - symbol->arity + d],
                               subscripts[d]))
            return NULL;
    return &waiting->entries.at[waiting->entries.count - 1];
}

static Set *private_copy(Model *model, Set *set, Span where)
{
    Set *copy = cograd_empty_set(model->pool, set->dimension);
    Value member[MAX_DIMENSION];
    for (long k = 0; k < set->count; k++) {
        cograd_set_member(set, k, member);
        cograd_set_append(model, copy, member, where);
    }
    cograd_set_release(set);
    return copy;
}

void cograd_begin_members(Model *model, const Symbol *symbol, const Value *subscripts, Span where)
{
    if (symbol->kind != SYMBOL_SET)
        cograd_fail_at(model, where, "%s is %s, not a set", symbol->name, cograd_kind_phrase(symbol));
    cograd_check_assignable(model, symbol, 0, where);
    give(model, symbol, subscripts,
         (Entry){.set = cograd_empty_set(model->pool, symbol->dimension),
                 .stamp = STAMP_DATA,
                 .place = where.start});
    cograd_changed(model, symbol);
}

void cograd_supply_numbering(Model *model, const Symbol *symbol, long count, Span where)
{
    cograd_check_assignable(model, symbol, 0, where);
    Set *numbers = cograd_range_set(model->pool, (Axis){1, 1, count});
    cograd_store_given(model, symbol, 0, (Entry){.set = numbers, .stamp = STAMP_DATA, .place = where.start});
    cograd_changed(model, symbol);
}

bool cograd_supply_member(Model *model, const Symbol *symbol, const Value *subscripts, const Value *member,
                          Span where)
{
    if (symbol->kind != SYMBOL_SET || !open_entry(symbol, subscripts))
        cograd_begin_members(model, symbol, subscripts, where);
    Entry *entry = open_entry(symbol, subscripts);
    if (member && cograd_set_find(entry->set, member) >= 0)
        return false;
    if (member && entry->set->references > 1)
        entry->set = private_copy(model, entry->set, where);
    if (member)
        cograd_set_add(model, entry->set, member, where);
    cograd_changed(model, symbol);
    return true;
}

static void clear_backlog(const Symbol *symbol, Backlog *backlog)
{
    for (int k = backlog->placed; symbol->kind == SYMBOL_SET && k < backlog->entries.count; k++)
        cograd_set_release(backlog->entries.at[k].set);
    cograd_empty_backlog(backlog);
}

void cograd_clear_data(Model *model, const Symbol *symbol)
{
    Store *store = symbol->store;
    for (long number = 0, position; number < cograd_entry_count(symbol); number++) {
        Entry *entry = cograd_entry_at(symbol, number, &position);
        if (cograd_is_given(entry))
            entry->stamp = STAMP_EMPTY;
    }
    model->fuel -= cograd_entry_count(symbol);
    if (store->table) {
        cograd_empty_series(&store->table->series);
        clear_backlog(symbol, &store->table->waiting);
        clear_backlog(symbol, &store->table->outside);
    }
    store->solution = store->reduced_costs = NULL;
    cograd_forget_starts(model, symbol);
    store->data_default = NULL;
    store->has_data = false;
    cograd_forget_computed(symbol);
    cograd_changed(model, symbol);
}

bool cograd_has_data(const Symbol *symbol)
{
    return symbol->store->has_data || symbol->store->awaits_data || symbol->store->override;
}

const Set *cograd_members_of(Model *model, const Symbol *symbol, long position)
{
    cograd_domain(model, symbol);
    return cograd_set_entry(model, symbol, position, NULL);
}

Value cograd_value_or_nan(Model *model, const Symbol *symbol, long position)
{
    return cograd_has_value(symbol, position) ? cograd_entry(model, symbol, position, NULL) : NAN;
}

const Node *cograd_item_range(const Node *item)
{
    const Node *set = cograd_item_symbol(item) ? cograd_item_symbol(item)->body : item->kids[0];
    while (set && set->kind == NODE_INDEXING && set->count == 1)
        set = set->kids[0]->kids[0];
    return set && set->kind == NODE_RANGE ? set : NULL;
}

double cograd_literal(const Node *node)
{
    if (node->kind == NODE_NEGATE)
        return -cograd_literal(node->kids[0]);
    return node->kind == NODE_NUMBER ? node->number : NAN;
}

bool cograd_close_range(Model *model, const Node *range, long count, Span where)
{
    const Node *last = range->kids[1];
    double step = range->count == 3 ? cograd_literal(range->kids[2]) : 1;
    double value = cograd_literal(range->kids[0]) + (double)(count - 1) * step;
    if (last->kind != NODE_REFERENCE || last->count || last->symbol->kind != SYMBOL_PARAMETER ||
        last->symbol->body || cograd_has_data(last->symbol) || isnan(value))
        return false;
    cograd_supply_value(model, last->symbol, NULL, value, where);
    return true;
}

/* compute.c: index sets and entries, worked out when they are first needed.
 *
 * An entry may need others, a million deep. So each is a task on an explicit stack. When the C stack has
 * grown too deep, a throw unwinds it and leaves the tasks, which are then done from the top down: each starts
 * over and finds what it was waiting for. A task that meets an unfinished one has found a cycle. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"

#include <math.h>

enum { DEEPEST = 2 * MAX_NESTING };

void cograd_bind(Model *model, const Symbol *symbol, long position)
{
    if (symbol->arity)
        cograd_bind_member(model, symbol->indexing, cograd_domain(model, symbol), position);
}

uint64_t cograd_enter_stream(Model *model, const Symbol *symbol, long position, const Node *bound)
{
    uint64_t outer = model->random, side = !bound ? 0 : bound == symbol->lower ? 1 : 2;
    uint64_t hash =
        cograd_hash_word(cograd_hash_word(model->options.seed + 1, 0), 3 * (uint64_t)symbol->number + side);
    model->random = cograd_hash_word(hash, (uint64_t)position);
    return outer;
}

static const Node *definition(const Symbol *symbol)
{
    const Store *store = symbol->store;
    if (store->override)
        return store->override;
    if (store->data_default)
        return store->data_default;
    return symbol->body && symbol->kind != SYMBOL_CONSTRAINT ? symbol->body : symbol->initial;
}

static Value defined_value(Model *model, const Symbol *symbol, long position)
{
    const Node *node = definition(symbol);
    Value value = symbol->symbolic ? cograd_value(model, node) : cograd_number(model, node);
    if (isnan(value) && !cograd_is_string(value) && symbol->kind != SYMBOL_DEFINED &&
        symbol->kind != SYMBOL_OBJECTIVE)
        cograd_fail(model, node, "the value of %s is not a number",
                    cograd_spell_entry_at(model, symbol, position));
    return value;
}

static void compute_entry(Model *model, const Symbol *symbol, long position)
{
    Entry result = {0};
    cograd_bind(model, symbol, position);
    if (symbol->kind == SYMBOL_SET)
        result.set = cograd_set(model, definition(symbol));
    else
        result.value = defined_value(model, symbol, position);
    Entry *entry = cograd_make_entry(model, symbol, position);
    if (symbol->kind == SYMBOL_SET) {
        cograd_set_release(entry->set);
        if (result.set->dimension != symbol->dimension) { /* {} */
            cograd_set_release(result.set);
            result.set = cograd_empty_set(model->pool, symbol->dimension);
        }
    }
    result.held = entry->held;
    result.stamp = symbol->store->generation & STAMP_MASK;
    *entry = result;
    if (symbol->store->restrictions)
        cograd_check_entry(model, symbol, position, result);
}

/* Returns the mark to restore to. */
static int save_dummies(Model *model, const Symbol *symbol)
{
    int mark = model->saved.count;
    if (!symbol->recursive)
        return mark;
    for (int slot = symbol->store->first_slot; slot < symbol->store->end_slot; slot++)
        PUSH(model->pool, model->saved, model->values[slot]);
    PUSH(model->pool, model->saved, symbol->number);
    return mark;
}

/* After a throw this undoes many tasks, of declarations that may refer to one another. */
static void restore_dummies(Model *model, int mark)
{
    while (model->saved.count > mark) {
        const Store *store = model->symbols.at[(int)model->saved.at[--model->saved.count]]->store;
        for (int slot = store->end_slot - 1; slot >= store->first_slot; slot--)
            model->values[slot] = model->saved.at[--model->saved.count];
    }
}

static void perform_top_task(void *argument)
{
    Model *model = argument;
    ModelTask task = model->tasks.at[model->tasks.count - 1];
    const Symbol *symbol = task.symbol;
    uint64_t outer_stream = cograd_enter_stream(model, symbol, task.position, NULL);
    int mark = save_dummies(model, symbol);
    Trap *trap = cograd_pool_trap(model->pool);
    Activity outer = trap->activity;
    trap->activity = (Activity){"computing", symbol->name};
    model->depth += symbol->store->weight;
    cograd_spend(model, symbol->name_span, 1);
    if (task.position == DOMAIN_TASK) {
        cograd_set_domain(model, symbol, cograd_indexing_set(model, symbol->indexing));
    } else {
        compute_entry(model, symbol, task.position);
    }
    model->depth -= symbol->store->weight;
    trap->activity = outer;
    model->random = outer_stream;
    restore_dummies(model, mark);
    model->tasks.count--;
}

static void perform_all_tasks(Model *model)
{
    Trap *trap = cograd_pool_trap(model->pool);
    uint64_t outer_stream = model->random;
    int saved = model->saved.count, borrowed = model->borrowed;
    Activity outer = trap->activity;
    while (model->tasks.count) {
        if (cograd_try(trap, perform_top_task, model))
            continue;
        if (!model->deferred)
            cograd_throw(trap);
        trap->activity = outer;
        model->deferred = false;
        model->depth = 0;
        restore_dummies(model, saved);
        model->borrowed = borrowed;
    }
    model->random = outer_stream;
}

static void perform(Model *model, const Symbol *symbol, long position)
{
    PUSH(model->pool, model->tasks, (ModelTask){symbol, position});
    /* Deferring would abort the attempt anyway, so a recursion fails it at once, not at every level. */
    if (model->attempting && symbol == model->attempter)
        cograd_throw(cograd_pool_trap(model->pool));
    if (model->tasks.count > MAX_RECURSION)
        cograd_fail_at(model, symbol->name_span, "%s is defined by a recursion more than %d deep",
                       symbol->name, MAX_RECURSION);
    if (model->tasks.count == 1 && symbol->store->height > DEEPEST) {
        perform_all_tasks(model);
    } else if (model->depth && model->depth + symbol->store->weight > DEEPEST) {
        model->deferred = true;
        cograd_throw(cograd_pool_trap(model->pool));
    } else {
        perform_top_task(model);
    }
}

static void drop_tasks(Model *model, int kept)
{
    for (; model->tasks.count > kept; model->tasks.count--) {
        ModelTask task = model->tasks.at[model->tasks.count - 1];
        if (task.position != DOMAIN_TASK)
            cograd_find_entry(task.symbol, task.position)->stamp = STAMP_EMPTY;
    }
}

void cograd_abandon_tasks(Model *model)
{
    drop_tasks(model, 0);
    model->saved.count = model->depth = model->borrowed = 0;
}

/* Attempts do not nest, since each level would do the failing work of those below it twice. */
bool cograd_attempt(Model *model, void (*evaluate)(void *), void *argument)
{
    if (model->attempting) {
        evaluate(argument);
        return true;
    }
    Trap *trap = cograd_pool_trap(model->pool);
    int tasks = model->tasks.count, saved = model->saved.count, depth = model->depth,
        borrowed = model->borrowed;
    uint64_t stream = model->random;
    Activity activity = trap->activity;
    model->attempting = true;
    model->attempter = tasks ? model->tasks.at[tasks - 1].symbol : NULL;
    bool done = cograd_try(trap, evaluate, argument);
    model->attempting = false;
    if (done)
        return true;
    if (trap->out_of_memory)
        cograd_throw(trap);
    restore_dummies(model, saved);
    drop_tasks(model, tasks);
    model->deferred = false;
    model->depth = depth;
    model->borrowed = borrowed;
    model->random = stream;
    trap->activity = activity;
    return false;
}

/* An indexing can name only earlier declarations, so an index set never waits for itself. */
Set *cograd_domain(Model *model, const Symbol *symbol)
{
    Store *store = symbol->store;
    if (!store->ready) {
        if (!store->table->fresh)
            perform(model, symbol, DOMAIN_TASK);
        cograd_place_data(model, symbol);
        store->ready = true;
    }
    return store->domain;
}

static _Noreturn void fail_for_lack_of_data(Model *model, const Symbol *symbol, long position,
                                            const Node *use)
{
    const char *name = cograd_spell_entry_at(model, symbol, position);
    if (symbol->store->has_data && use)
        cograd_fail(model, use, "%s has no value", name);
    bool settable = symbol->kind == SYMBOL_PARAMETER && !symbol->indexing;
    cograd_fail_at(model, use ? use->span : symbol->name_span,
                   "%s has no value; give it one in the model, in a .dat file or with %s", name,
                   settable ? "--set" : "--csv");
}

/* NULL stands for the 0 of a variable or a multiplier that has no start value. */
static const Entry *current_entry(Model *model, const Symbol *symbol, long position, const Node *use)
{
    Store *store = symbol->store;
    Entry *entry = cograd_find_entry(symbol, position);
    if (entry && (cograd_is_given(entry) || entry->stamp == store->generation))
        return entry;
    if (entry && entry->stamp == STAMP_BUSY)
        cograd_fail_at(model, use ? use->span : symbol->name_span, "%s is defined in terms of itself",
                       cograd_spell_entry_at(model, symbol, position));
    if (!definition(symbol)) {
        if (symbol->kind <= SYMBOL_PARAMETER)
            fail_for_lack_of_data(model, symbol, position, use);
        return NULL;
    }
    if (model->is_scalar && !store->computed)
        PUSH(model->pool, model->computed, (Symbol *)symbol);
    store->computed = true;
    cograd_make_entry(model, symbol, position)->stamp = STAMP_BUSY;
    perform(model, symbol, position);
    return cograd_find_entry(symbol, position);
}

void cograd_point_changed(Model *model)
{
    for (int i = 0; !model->is_scalar && i < model->variables.count; i++)
        cograd_changed(model, model->variables.at[i]);
    while (model->computed.count)
        cograd_forget_computed(model->computed.at[--model->computed.count]);
}

bool cograd_has_value(const Symbol *symbol, long position)
{
    const Entry *entry = cograd_find_entry(symbol, position);
    return symbol->kind > SYMBOL_PARAMETER || definition(symbol) || (entry && cograd_is_given(entry));
}

Set *cograd_set_entry(Model *model, const Symbol *symbol, long position, const Node *use)
{
    Set *set = current_entry(model, symbol, position, use)->set;
    if (!symbol->store->ordering || (set->sorted_for == symbol && set->sorted_count == set->count))
        return set;
    Set *sorted = cograd_sorted_set(model, symbol, position, set);
    cograd_find_entry(symbol, position)->set = sorted;
    cograd_set_release(set);
    return sorted;
}

Value cograd_entry(Model *model, const Symbol *symbol, long position, const Node *use)
{
    const Store *store = symbol->store;
    if (!store->ready)
        cograd_domain(model, symbol);
    if (model->trial && symbol->kind == SYMBOL_VARIABLE && store->active)
        return model->trial[symbol->offset + position];
    const Entry *entry = cograd_find_entry(symbol, position);
    if (entry && cograd_is_given(entry))
        return entry->value;
    if (store->solution)
        return store->solution[position];
    const Node *node = definition(symbol);
    if (node && node->kind == NODE_NUMBER && store->table && !store->restrictions)
        return node->number; /* a default that would fill a table for nothing */
    entry = current_entry(model, symbol, position, use);
    return entry ? entry->value : 0;
}

double cograd_initial_value(Model *model, const Symbol *symbol, long position)
{
    if (!definition(symbol))
        return 0;
    uint64_t outer_stream = cograd_enter_stream(model, symbol, position, NULL);
    double value = defined_value(model, symbol, position);
    model->random = outer_stream;
    return value;
}

bool cograd_is_held(Model *model, const Symbol *symbol, long position)
{
    if (!symbol->store->has_held)
        return false;
    cograd_domain(model, symbol);
    const Entry *entry = cograd_find_entry(symbol, position);
    return entry && entry->held ? entry->held & HOLD_HELD : symbol->store->left_out;
}

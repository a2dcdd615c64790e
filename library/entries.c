#include "library/entries.h"

#include "compiler/model/supply.h"

enum { MOST_FAULTS = 1000 }; /* each costs as much as a message */

Symbols cograd_declared_symbols(Pool *pool, const Model *model)
{
    Symbols all = cograd_model_symbols(model);
    Symbol **chosen = TAKE(pool, Symbol *, all.count);
    int count = 0;
    for (int i = 0; i < all.count; i++) {
        SymbolKind kind = all.at[i]->kind;
        if (cograd_is_in_force(all.at[i]) &&
            (kind == SYMBOL_VARIABLE || kind == SYMBOL_DEFINED || kind == SYMBOL_CONSTRAINT))
            chosen[count++] = all.at[i];
    }
    return (Symbols){chosen, count};
}

const char *cograd_subscript_name(const Model *model, const Symbol *symbol, int subscript)
{
    const Node *dummies[MAX_LIVE_DUMMIES];
    cograd_bound_dummies(symbol->indexing, dummies);
    const char *name = cograd_dummy_name(model, dummies[subscript]->slot);
    for (int k = 0; !name && k < cograd_item_count(symbol->indexing); k++) {
        const Node *item = symbol->indexing->kids[k], *tuple = item->kids[1];
        if (tuple->count == 1 && tuple->kids[0] == dummies[subscript] && cograd_item_symbol(item))
            name = cograd_item_symbol(item)->name;
    }
    return name ? name : "";
}

/* The first position from this one on that is not a dropped constraint's. */
static long kept_position(Model *model, const Symbol *symbol, long position)
{
    while (symbol->kind == SYMBOL_CONSTRAINT && cograd_is_held(model, symbol, position))
        position++;
    return position;
}

void cograd_list_subscripts(Model *model, const Symbol *symbol, int subscript, Value *keys)
{
    const Set *domain = cograd_domain(model, symbol);
    Value member[MAX_DIMENSION];
    for (long k = 0, position = 0; k < symbol->size; k++, position++) {
        position = kept_position(model, symbol, position);
        cograd_set_member(domain, position, member);
        keys[k] = member[subscript];
    }
}

void cograd_work_at_point(CogradModel *model, void (*work)(void *), void *argument)
{
    cograd_try_point(model->model, model->loaded.x);
    bool done = cograd_try(&model->trap, work, argument);
    cograd_try_point(model->model, NULL);
    if (!done)
        cograd_throw(&model->trap);
}

bool cograd_try_quietly(CogradModel *model, void (*work)(void *), void *argument)
{
    cograd_pass_warnings(model);
    if (cograd_try(&model->trap, work, argument))
        return true;
    if (model->trap.out_of_memory)
        cograd_throw(&model->trap);
    cograd_forget_messages(&model->diagnostics);
    model->cause = COGRAD_OK;
    return false;
}

typedef struct {
    Model *model;
    const Symbol *symbol;
    double *values;
    int done;
} ValueList;

static void continue_list(void *argument)
{
    ValueList *list = argument;
    for (; list->done < list->symbol->size; list->done++)
        list->values[list->done] = cograd_entry(list->model, list->symbol, list->done, NULL);
}

void cograd_list_defined_values(CogradModel *model, const Symbol *symbol, double *values)
{
    ValueList list = {model->model, symbol, values, 0};
    for (int faults = 0; faults < MOST_FAULTS && !cograd_try_quietly(model, continue_list, &list); faults++)
        values[list.done++] = NAN;
    continue_list(&list);
}

typedef struct {
    CogradModel *model;
    const Symbol *symbol;
    double *values;
} DefinedValues;

static void list_defined(void *argument)
{
    const DefinedValues *list = argument;
    cograd_list_defined_values(list->model, list->symbol, list->values);
}

bool cograd_try_defined_values(CogradModel *model, const Symbol *symbol, double *values)
{
    return cograd_try_quietly(model, list_defined, &(DefinedValues){model, symbol, values});
}

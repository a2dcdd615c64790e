/* removal.c: delete, purge and reset, which free names for the text that follows. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/resolve/macro.h"

const Node *cograd_deleted_use(const Node *node, bool retired)
{
    if (!node ||
        (node->kind == NODE_REFERENCE && (retired ? node->symbol->retired : node->symbol->store->deleted)))
        return node;
    const Node *use = NULL;
    for (int i = 0; !use && i < node->count; i++)
        use = cograd_deleted_use(node->kids[i], retired);
    return use;
}

/* A problem's list of parts does not count: the problem just loses the deleted part. */
static const Node *deleted_use_in(const Symbol *symbol)
{
    const Store *store = symbol->store;
    const Node *parts[] = {symbol->indexing, symbol->kind == SYMBOL_PROBLEM ? NULL : symbol->body,
                           symbol->lower,    symbol->upper,
                           symbol->initial,  store->ordering ? store->ordering->set : NULL};
    const Node *use = NULL;
    for (int i = 0; !use && i < COUNT_OF(parts); i++)
        use = cograd_deleted_use(parts[i], false);
    for (const Attribute *restriction = store->restrictions; !use && restriction;
         restriction = restriction->next)
        use = cograd_deleted_use(restriction->value, false);
    for (const Marks *marks = store->marks; !use && marks; marks = marks->next)
        use = cograd_deleted_use(marks->initial, false);
    return use;
}

static void remove_symbol(Model *model, Symbol *symbol, SymbolList *removed)
{
    if (symbol->store->deleted)
        return;
    Name *name = cograd_name_of(model, symbol->name);
    if (name->symbol == symbol)
        name->symbol = NULL;
    symbol->store->deleted = true;
    PUSH(model->pool, *removed, symbol);
}

static void remove_named(Resolver *resolver, Node *node, SymbolList *removed)
{
    Name *name = node->kind == NODE_NAME && !node->count ? node->name : NULL;
    if (!name)
        cograd_reject(resolver, node, "this command takes the names of declarations");
    else if (name->macro)
        name->macro = NULL;
    else if (name->symbol && !name->symbol->store->forward_use)
        remove_symbol(resolver->model, name->symbol, removed);
    else
        cograd_reject(resolver, node, "%s", cograd_unknown_name(resolver->model, name));
}

/* A defined variable may use a later one, so the search goes round until it finds no more. */
static void remove_dependents(Model *model, const Statement *statement, SymbolList *removed)
{
    for (int known = 0; known < removed->count;) {
        known = removed->count;
        cograd_spend(model, statement->span, model->symbols.count - model->first_live);
        for (int i = model->first_live; i < model->symbols.count; i++) {
            Symbol *symbol = model->symbols.at[i];
            const Node *use = symbol->store->deleted ? NULL : deleted_use_in(symbol);
            if (use && statement->kind == STATEMENT_DELETE) {
                cograd_error(model->diagnostics, statement->span,
                             "%s cannot be deleted or redeclared while %s uses it; purge removes both",
                             use->symbol->name, symbol->name);
                cograd_note(model->diagnostics, use->span, "it is used here");
                return;
            }
            if (use)
                remove_symbol(model, symbol, removed);
        }
    }
}

static void remove_everything(Resolver *resolver, SymbolList *removed)
{
    Model *model = resolver->model;
    cograd_settle_foreseen(resolver);
    for (; model->first_live < model->symbols.count; model->first_live++)
        remove_symbol(model, model->symbols.at[model->first_live], removed);
    for (int k = 0; k < model->function_names.count; k++)
        model->function_names.at[k]->macro = NULL;
    model->function_names.count = model->suffixes.count = 0;
    model->after_solve = false;
}

void cograd_resolve_removal(Resolver *resolver, Statement *statement)
{
    Model *model = resolver->model;
    SymbolList removed = {0};
    if (statement->kind == STATEMENT_RESET) {
        remove_everything(resolver, &removed);
    } else {
        for (int i = 0; i < statement->value->count; i++)
            remove_named(resolver, statement->value->kids[i], &removed);
        remove_dependents(model, statement, &removed);
    }
    statement->value = cograd_new_node(model->pool, NODE_TUPLE, statement->span, removed.count);
    for (int i = 0; i < removed.count; i++) {
        statement->value->kids[i] = cograd_new_node(model->pool, NODE_REFERENCE, statement->span, 0);
        statement->value->kids[i]->symbol = removed.at[i];
    }
    cograd_give_back(removed.at);
}

#include "compiler/model/scalars.h"

#include "compiler/model/resolve/resolver.h"

void cograd_begin_scalars(Model *model)
{
    model->is_scalar = true;
}

Symbol *cograd_new_scalar(Model *model, SymbolKind kind, const char *name)
{
    Symbol *symbol = cograd_blank_symbol(model, kind, name);
    symbol->store->domain = model->scalar_domain;
    symbol->store->ready = true;
    return symbol;
}

void cograd_mark_integer(Model *model, Symbol *variable, bool binary, Span where)
{
    Attribute integrality = {.kind = binary ? ATTRIBUTE_BINARY : ATTRIBUTE_INTEGER, .span = where};
    variable->relaxed = true;
    variable->store->integrality = cograd_take_copy(model->pool, &integrality, 1, sizeof integrality);
}

void cograd_add_scalar(Model *model, Symbol *symbol)
{
    symbol->number = model->symbols.count;
    symbol->store->active = true;
    symbol->store->home = model->subproblem;
    PUSH(model->pool, model->symbols, symbol);
    cograd_weigh(&(Resolver){.model = model, .height = UNBOUNDED_HEIGHT}, symbol);
}

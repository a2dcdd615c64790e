/* declarations.c: a loaded model's names with their subscripts, for callers that want arrays or tables. */
#include "library/bulk.h"
#include "library/entries.h"

struct Declared {
    Symbols symbols;
    CogradDeclaration *at;
};

static const int *shape_of(Pool *pool, const Symbol *symbol, const Set *domain)
{
    if (symbol->arity > 1 && (domain->kind != SET_PRODUCT || domain->factor_count != symbol->arity ||
                              domain->count != symbol->size))
        return NULL;
    int *shape = TAKE(pool, int, symbol->arity + 1);
    for (int d = 0; d < symbol->arity; d++)
        shape[d] = symbol->arity > 1 ? (int)domain->factors[d]->count : symbol->size;
    return shape;
}

CogradDeclaration cograd_describe(Pool *pool, Model *model, const Symbol *symbol)
{
    static const CogradDeclarationKind KINDS[] = {[SYMBOL_SET] = COGRAD_SET,
                                                  [SYMBOL_PARAMETER] = COGRAD_PARAMETER,
                                                  [SYMBOL_VARIABLE] = COGRAD_VARIABLE,
                                                  [SYMBOL_DEFINED] = COGRAD_DEFINED_VARIABLE,
                                                  [SYMBOL_CONSTRAINT] = COGRAD_CONSTRAINT};
    const char **names = TAKE(pool, const char *, symbol->arity);
    for (int d = 0; d < symbol->arity; d++)
        names[d] = cograd_subscript_name(model, symbol, d);
    bool is_numbered = symbol->kind == SYMBOL_VARIABLE || symbol->kind == SYMBOL_CONSTRAINT;
    return (CogradDeclaration){.name = symbol->name,
                               .kind = KINDS[symbol->kind],
                               .count = symbol->size,
                               .first = is_numbered ? symbol->offset : -1,
                               .subscripts = symbol->arity,
                               .subscript_names = names,
                               .shape = shape_of(pool, symbol, cograd_domain(model, symbol))};
}

static void list_declarations(CogradModel *model, void *unused)
{
    (void)unused;
    Loaded *loaded = &model->loaded;
    if (loaded->declared)
        return;
    struct Declared *declared = TAKE(loaded->pool, struct Declared, 1);
    declared->symbols = cograd_declared_symbols(loaded->pool, model->model);
    declared->at = TAKE(loaded->pool, CogradDeclaration, declared->symbols.count);
    for (int i = 0; i < declared->symbols.count; i++)
        declared->at[i] = cograd_describe(loaded->pool, model->model, declared->symbols.at[i]);
    loaded->declared = declared;
}

int cograd_declaration_count(CogradModel *model)
{
    return cograd_guard_loaded(model, list_declarations, NULL) ? -1 : model->loaded.declared->symbols.count;
}

const CogradDeclaration *cograd_declaration(CogradModel *model, int index)
{
    return index >= 0 && index < cograd_declaration_count(model) ? &model->loaded.declared->at[index] : NULL;
}

typedef struct {
    CogradModel *model;
    int index, subscript;
    void *output;
} EntryRequest;

static const Symbol *requested_symbol(const EntryRequest *request)
{
    CogradModel *model = request->model;
    list_declarations(model, NULL);
    Symbols symbols = model->loaded.declared->symbols;
    if (request->index < 0 || request->index >= symbols.count)
        cograd_refuse(model, COGRAD_BAD_INPUT, "there is no declaration number %d", request->index);
    if (!request->output && symbols.at[request->index]->size)
        cograd_refuse(model, COGRAD_BAD_INPUT, "the array to write to is NULL");
    return symbols.at[request->index];
}

static void write_keys(CogradModel *model, void *argument)
{
    const EntryRequest *request = argument;
    const Symbol *symbol = requested_symbol(request);
    if (request->subscript < 0 || request->subscript >= symbol->arity)
        cograd_refuse(model, COGRAD_BAD_INPUT, "%s has no subscript number %d", symbol->name,
                      request->subscript);
    Value *values = cograd_resize(model->loaded.pool, NULL, symbol->size, sizeof *values);
    cograd_list_subscripts(model->model, symbol, request->subscript, values);
    CogradKey *keys = request->output;
    for (int k = 0; k < symbol->size; k++)
        keys[k] = cograd_is_string(values[k]) ? (CogradKey){cograd_value_string(model->model, values[k]), NAN}
                                              : (CogradKey){NULL, values[k]};
    cograd_give_back(values);
}

CogradError cograd_declaration_keys(CogradModel *model, int index, int subscript, CogradKey *keys)
{
    return cograd_guard_loaded(model, write_keys, &(EntryRequest){model, index, subscript, keys});
}

static void write_values_at_point(void *argument)
{
    const EntryRequest *request = argument;
    const Symbol *symbol = requested_symbol(request);
    if (symbol->kind != SYMBOL_DEFINED)
        cograd_refuse(request->model, COGRAD_BAD_INPUT, "%s is not a defined variable", symbol->name);
    cograd_list_defined_values(request->model, symbol, request->output);
}

static void write_values(CogradModel *model, void *request)
{
    cograd_work_at_point(model, write_values_at_point, request);
}

CogradError cograd_defined_values(CogradModel *model, int index, double *values)
{
    return cograd_guard_loaded(model, write_values, &(EntryRequest){model, index, 0, values});
}

typedef struct {
    CogradModel *model;
    double **values;
} BulkRequest;

static void write_all_at_point(void *argument)
{
    const BulkRequest *request = argument;
    Symbols symbols = request->model->loaded.declared->symbols;
    for (int i = 0; i < symbols.count; i++)
        if (request->values[i] &&
            !cograd_try_defined_values(request->model, symbols.at[i], request->values[i]))
            request->values[i] = NULL;
}

/* The interpreter remembers values only while the point stays, so a chain of definitions is followed once. */
static void write_all(CogradModel *model, void *request)
{
    list_declarations(model, NULL);
    cograd_work_at_point(model, write_all_at_point, request);
}

CogradError cograd_all_defined_values(CogradModel *model, double **values)
{
    return cograd_guard_loaded(model, write_all, &(BulkRequest){model, values});
}

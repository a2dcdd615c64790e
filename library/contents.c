/* contents.c: what a loaded model holds under a name: its shape, its keys, its values or its members. */
#include "library/entries.h"

#include "compiler/model/supply.h"

#include <limits.h>

const char *cograd_data_name(const CogradModel *model, int index)
{
    Symbols symbols = model && model->loaded.executable ? cograd_model_symbols(model->model) : (Symbols){0};
    for (int i = 0; i < symbols.count; i++)
        if (symbols.at[i]->kind <= SYMBOL_PARAMETER && cograd_is_in_force(symbols.at[i]) && !index--)
            return symbols.at[i]->name;
    return NULL;
}

typedef struct Question Question;
struct Question {
    const void *(*answer_for)(CogradModel *model, const Question *question, const Symbol *symbol);
    const char *name;
    SymbolKind first, last;
    const char *kinds;
    int entry;
    const void *answer;
};

static int checked_count(CogradModel *model, const Symbol *symbol, long rows, int width)
{
    if (rows > INT_MAX / (width ? width : 1))
        cograd_fatal(&model->diagnostics, symbol->name_span, "'%s' has too many entries to list",
                     symbol->name);
    return (int)rows;
}

/* A copy whose size is right for sets and parameters too. */
static Symbol with_size(CogradModel *model, const Symbol *symbol)
{
    Symbol sized = *symbol;
    if (symbol->kind <= SYMBOL_PARAMETER)
        sized.size = checked_count(model, symbol, cograd_domain(model->model, symbol)->count, 1);
    return sized;
}

/* Takes over `count` values, and sets their strings apart. */
static const CogradArray *as_array(CogradModel *model, int dimensions, const int *shape, Value *values,
                                   int count)
{
    Pool *pool = model->loaded.answer_pool;
    const char **texts = NULL;
    for (int k = 0; k < count; k++) {
        if (!cograd_is_string(values[k]))
            continue;
        texts = texts ? texts : TAKE(pool, const char *, count);
        texts[k] = cograd_value_string(model->model, values[k]);
        values[k] = NAN;
    }
    CogradArray array = {dimensions, cograd_take_copy(pool, shape, dimensions, sizeof *shape), values, texts};
    return cograd_take_copy(pool, &array, 1, sizeof array);
}

static const void *describe(CogradModel *model, const Question *question, const Symbol *symbol)
{
    (void)question;
    Symbol sized = with_size(model, symbol);
    CogradDeclaration declaration = cograd_describe(model->loaded.answer_pool, model->model, &sized);
    return cograd_take_copy(model->loaded.answer_pool, &declaration, 1, sizeof declaration);
}

static const void *list_keys(CogradModel *model, const Question *question, const Symbol *symbol)
{
    (void)question;
    Symbol sized = with_size(model, symbol);
    int rows = checked_count(model, symbol, sized.size, symbol->arity);
    Value *keys = TAKE(model->loaded.answer_pool, Value, rows * symbol->arity);
    Value *column = TAKE(model->loaded.answer_pool, Value, rows);
    for (int d = 0; d < symbol->arity; d++) {
        cograd_list_subscripts(model->model, &sized, d, column);
        for (int row = 0; row < rows; row++)
            keys[row * symbol->arity + d] = column[row];
    }
    return as_array(model, 2, (int[]){rows, symbol->arity}, keys, rows * symbol->arity);
}

static const void *list_values(CogradModel *model, const Question *question, const Symbol *symbol)
{
    const CogradDeclaration *declaration = describe(model, question, symbol);
    Value *values = TAKE(model->loaded.answer_pool, Value, declaration->count);
    for (int k = 0; k < declaration->count; k++)
        values[k] = cograd_value_or_nan(model->model, symbol, k);
    if (declaration->shape)
        return as_array(model, symbol->arity, declaration->shape, values, declaration->count);
    return as_array(model, 1, &declaration->count, values, declaration->count);
}

static const void *list_members(CogradModel *model, const Question *question, const Symbol *symbol)
{
    if (question->entry < 0 || question->entry >= cograd_domain(model->model, symbol)->count)
        cograd_refuse(model, COGRAD_BAD_INPUT, "%s has no entry number %d", symbol->name, question->entry);
    const Set *set = cograd_members_of(model->model, symbol, question->entry);
    int width = symbol->dimension, rows = checked_count(model, symbol, set->count, width);
    Value *members = TAKE(model->loaded.answer_pool, Value, rows * width);
    for (int row = 0; row < rows; row++)
        cograd_set_member(set, row, members + row * width);
    return as_array(model, 2, (int[]){rows, width}, members, rows * width);
}

static void answer(CogradModel *model, void *argument)
{
    Question *question = argument;
    Loaded *loaded = &model->loaded;
    const Symbol *symbol =
        cograd_require_symbol(model, question->name, question->first, question->last, question->kinds);
    if (symbol->kind == SYMBOL_OBJECTIVE || !cograd_is_in_force(symbol))
        cograd_refuse(model, COGRAD_BAD_INPUT, "the problem has no %s '%s'", question->kinds, symbol->name);
    cograd_pool_destroy(loaded->answer_pool);
    loaded->answer_pool = NULL;
    loaded->answer_pool = cograd_pool_child(loaded->pool);
    question->answer = question->answer_for(model, question, symbol);
}

static const void *ask(CogradModel *model, Question question)
{
    cograd_guard_loaded(model, answer, &question);
    return question.answer;
}

static const char ANY_KIND[] = "set, parameter, variable or constraint";

const CogradDeclaration *cograd_find_declaration(CogradModel *model, const char *name)
{
    return ask(model, (Question){describe, name, SYMBOL_SET, SYMBOL_CONSTRAINT, .kinds = ANY_KIND});
}

const CogradArray *cograd_get_keys(CogradModel *model, const char *name)
{
    return ask(model, (Question){list_keys, name, SYMBOL_SET, SYMBOL_CONSTRAINT, .kinds = ANY_KIND});
}

const CogradArray *cograd_get_values(CogradModel *model, const char *name)
{
    return ask(model,
               (Question){list_values, name, SYMBOL_PARAMETER, SYMBOL_PARAMETER, .kinds = "parameter"});
}

const CogradArray *cograd_get_members(CogradModel *model, const char *name, int entry)
{
    return ask(model, (Question){list_members, name, SYMBOL_SET, SYMBOL_SET, .kinds = "set", .entry = entry});
}

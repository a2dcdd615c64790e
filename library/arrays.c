/* arrays.c: keeping the caller's arrays, and giving their values to parameters. */
#include "library/arrays.h"

#include "compiler/model/supply.h"
#include "library/entries.h"

#include <limits.h>

static int count_cells(CogradModel *model, const char *name, const CogradArray *array)
{
    if (!array || array->dimensions < 0 || array->dimensions > MAX_DIMENSION ||
        (array->dimensions && !array->shape))
        cograd_refuse(model, COGRAD_BAD_INPUT, "an array for '%s' needs a shape, of at most %d axes", name,
                      MAX_DIMENSION);
    long count = 1;
    for (int d = 0; d < array->dimensions; d++) {
        count *= array->shape[d];
        if (array->shape[d] < 0 || count > INT_MAX)
            cograd_refuse(model, COGRAD_BAD_INPUT, "an array for '%s' has a negative size, or over %d values",
                          name, INT_MAX);
    }
    return (int)count;
}

static Cells copy_cells(CogradModel *model, const char *name, const char *noun, const CogradArray *array)
{
    int count = count_cells(model, name, array);
    double *numbers = TAKE(model->pool, double, count);
    const char **texts = array->texts ? TAKE(model->pool, const char *, count) : NULL;
    for (int k = 0; k < count; k++) {
        if (texts && array->texts[k])
            texts[k] = cograd_take_string(model->pool, array->texts[k], strlen(array->texts[k]));
        else if (array->numbers && !isnan(array->numbers[k]))
            numbers[k] = array->numbers[k];
        else
            cograd_refuse(model, COGRAD_BAD_INPUT, "%s %d of '%s' is not a number", noun, k + 1, name);
    }
    const int *shape = array->dimensions
                           ? cograd_take_copy(model->pool, array->shape, array->dimensions, sizeof(int))
                           : NULL;
    int rows = shape ? shape[0] : 1;
    return (Cells){{array->dimensions, shape, numbers, texts}, count, rows, rows ? count / rows : 0};
}

void cograd_keep_array(CogradModel *model, const char *name, const ArrayOffer *offer)
{
    GivenArray given = {name, offer->role, .values = copy_cells(model, name, "value", offer->values)};
    if (offer->role != ARRAY_PLAIN)
        given.keys = copy_cells(model, name, "subscript", offer->keys);
    if (offer->role == ARRAY_ENTRIES && given.keys.rows != given.values.count)
        cograd_refuse(model, COGRAD_BAD_INPUT, "'%s' is given %d keys for %d values", name, given.keys.rows,
                      given.values.count);
    GivenArray *kept = cograd_take_copy(model->pool, &given, 1, sizeof given);
    PUSH(model->pool, model->arrays, kept);
}

void cograd_read_cells(Model *model, const Cells *cells, int first, int count, Value *values)
{
    for (int k = 0; k < count; k++) {
        const char *text = cells->array.texts ? cells->array.texts[first + k] : NULL;
        values[k] = text ? cograd_string_value(model, text, strlen(text)) : cells->array.numbers[first + k];
    }
}

typedef struct {
    CogradModel *model;
    const GivenArray *given;
} Assignment;

static const char *spell_shape(Pool *pool, int dimensions, const int *shape)
{
    Text text = {.pool = pool};
    for (int d = 0; d < dimensions; d++)
        cograd_appendf(&text, "%s%d", d ? " x " : "", shape[d]);
    return dimensions ? text.at : "1";
}

static void check_shape(CogradModel *model, const GivenArray *given)
{
    const Symbol *symbol = given->symbol;
    const CogradArray *array = &given->values.array;
    long entries = cograd_domain(model->model, symbol)->count;
    if (entries == given->values.count && array->dimensions <= 1)
        return;
    if (entries > INT_MAX)
        cograd_fatal(&model->diagnostics, symbol->name_span,
                     "'%s' has too many entries for an array; give them by keys", symbol->name);
    Symbol sized = *symbol;
    sized.size = (int)entries;
    const int *shape = cograd_describe(model->pool, model->model, &sized).shape;
    if (shape && array->dimensions == symbol->arity &&
        !memcmp(shape, array->shape, (size_t)symbol->arity * sizeof *shape))
        return;
    cograd_fatal(&model->diagnostics, symbol->name_span, "'%s' takes %s value%s, not %s%s", symbol->name,
                 spell_shape(model->pool, shape ? symbol->arity : 1, shape ? shape : &sized.size),
                 entries == 1 ? "" : "s", spell_shape(model->pool, array->dimensions, array->shape),
                 shape ? "" : "; its entries fill no array, so give them flat or by keys");
}

static void assign_array(CogradModel *model, const GivenArray *given)
{
    check_shape(model, given);
    for (int k = 0; k < given->values.count; k++) {
        Value value;
        cograd_read_cells(model->model, &given->values, k, 1, &value);
        cograd_assign(model->model, given->symbol, k, value, given->symbol->name_span);
    }
}

static _Noreturn void refuse_key(CogradModel *model, const Symbol *symbol, const Value *key,
                                 const char *fault)
{
    Text entry = {.pool = model->pool};
    cograd_append_entry_name(&entry, model->model, symbol, key);
    cograd_fatal(&model->diagnostics, symbol->name_span, "%s %s", entry.at, fault);
}

static bool is_position(const void *position, int row)
{
    const long *positions = position;
    return positions[0] == positions[1 + row];
}

static void assign_entries(CogradModel *model, const GivenArray *given)
{
    const Symbol *symbol = given->symbol;
    Set *domain = cograd_domain(model->model, symbol);
    Pool *pool = cograd_pool_child(model->pool);
    long *positions = TAKE(pool, long, 1L + given->keys.rows); /* the one in hand, and then each row's */
    Lookup seen = {0};
    for (int row = 0; row < given->keys.rows; row++) {
        Value key[MAX_DIMENSION], value;
        cograd_read_cells(model->model, &given->keys, row * symbol->arity, symbol->arity, key);
        cograd_read_cells(model->model, &given->values, row, 1, &value);
        long position = positions[0] = positions[1 + row] = cograd_set_find(domain, key);
        uint64_t hash = cograd_hash_word(0, (uint64_t)position);
        if (position < 0)
            refuse_key(model, symbol, key, "is given, but is outside the index set");
        if (cograd_lookup_find(&seen, hash, is_position, positions) >= 0)
            refuse_key(model, symbol, key, "is given twice");
        cograd_lookup_add(pool, &seen, hash, row);
        cograd_assign(model->model, symbol, position, value, symbol->name_span);
    }
    cograd_pool_destroy(pool);
}

static void assign(void *context)
{
    const Assignment *assignment = context;
    (assignment->given->role == ARRAY_PLAIN ? assign_array : assign_entries)(assignment->model,
                                                                             assignment->given);
}

/* In the model's order, since one parameter may decide the index set of a later one. */
void cograd_supply_parameters(CogradModel *model, bool finally)
{
    Symbols symbols = cograd_model_symbols(model->model);
    for (int s = 0; s < symbols.count; s++) {
        for (int i = 0; symbols.at[s]->kind == SYMBOL_PARAMETER && i < model->arrays.count; i++) {
            Assignment assignment = {model, model->arrays.at[i]};
            if (assignment.given->symbol != symbols.at[s])
                continue;
            if (finally)
                assign(&assignment);
            else if (!cograd_has_data(symbols.at[s]))
                cograd_try_quietly(model, assign, &assignment);
        }
    }
}

/* inputs.c: files and texts that the caller adds before loading, and parameter values at any time. */
#include "library/arrays.h"

#include "library/entries.h"
#include "compiler/model/supply.h"
#include "base/digits.h"

#include <math.h>

static const char *copy_string(CogradModel *model, const char *string)
{
    if (!string)
        cograd_refuse(model, COGRAD_BAD_INPUT, "a name or a text is NULL");
    return cograd_take_string(model->pool, string, strlen(string));
}

static void require_unread(CogradModel *model)
{
    if (model->model)
        cograd_refuse(model, COGRAD_BAD_INPUT, "the model has been loaded, so nothing more can be added");
}

/* Guards a step before loading, and remembers a failure for cograd_load. */
static CogradError set_up(CogradModel *model, Guarded *work, ModelInput input)
{
    if (model && model->setup_error)
        return model->setup_error;
    CogradError error = cograd_guard(model, work, &input);
    if (model && !model->model)
        model->setup_error = error;
    return error;
}

static void add_source(CogradModel *model, void *argument)
{
    ModelInput input = *(ModelInput *)argument;
    require_unread(model);
    input.name = copy_string(model, input.name);
    if (input.kind == INPUT_TEXT)
        input.text = copy_string(model, input.text);
    PUSH(model->pool, model->inputs, input);
}

CogradError cograd_add_file(CogradModel *model, const char *path)
{
    return set_up(model, add_source, (ModelInput){.kind = INPUT_FILE, .name = path});
}

CogradError cograd_add_text(CogradModel *model, const char *name, const char *text)
{
    return set_up(model, add_source, (ModelInput){.kind = INPUT_TEXT, .name = name, .text = text});
}

CogradError cograd_add_csv(CogradModel *model, const char *path)
{
    return set_up(model, add_source, (ModelInput){.kind = INPUT_CSV, .name = path});
}

static void name_columns(CogradModel *model, void *argument)
{
    require_unread(model);
    model->columns = copy_string(model, ((const ModelInput *)argument)->text);
}

CogradError cograd_set_columns(CogradModel *model, const char *names)
{
    return set_up(model, name_columns, (ModelInput){.text = names});
}

static void allow_missing(CogradModel *model, void *argument)
{
    (void)argument;
    require_unread(model);
    model->skip_missing = true;
}

CogradError cograd_skip_missing(CogradModel *model)
{
    return set_up(model, allow_missing, (ModelInput){0});
}

static void add_override(CogradModel *model, void *argument)
{
    const ModelInput *input = argument;
    require_unread(model);
    const char *assignment =
        cograd_format(model->pool, "%s=%s", copy_string(model, input->name), copy_string(model, input->text));
    PUSH(model->pool, model->overrides, assignment);
}

CogradError cograd_set_text(CogradModel *model, const char *name, const char *value)
{
    return set_up(model, add_override, (ModelInput){.name = name, .text = value});
}

static void add_tunable(CogradModel *model, void *argument)
{
    require_unread(model);
    const char *name = copy_string(model, ((const ModelInput *)argument)->name);
    PUSH(model->pool, model->tunables, name);
}

CogradError cograd_keep_tunable(CogradModel *model, const char *name)
{
    return set_up(model, add_tunable, (ModelInput){.name = name});
}

static void add_array(CogradModel *model, void *argument)
{
    const ModelInput *input = argument;
    require_unread(model);
    cograd_keep_array(model, copy_string(model, input->name), input->array);
}

CogradError cograd_set_array(CogradModel *model, const char *name, const CogradArray *array)
{
    return set_up(model, add_array,
                  (ModelInput){.name = name, .array = &(ArrayOffer){ARRAY_PLAIN, NULL, array}});
}

CogradError cograd_set_entries(CogradModel *model, const char *name, const CogradArray *keys,
                               const CogradArray *values)
{
    return set_up(model, add_array,
                  (ModelInput){.name = name, .array = &(ArrayOffer){ARRAY_ENTRIES, keys, values}});
}

CogradError cograd_set_members(CogradModel *model, const char *name, const CogradArray *subscripts,
                               const CogradArray *members)
{
    return set_up(model, add_array,
                  (ModelInput){.name = name, .array = &(ArrayOffer){ARRAY_MEMBERS, subscripts, members}});
}

/* The parameter that an array is for, once the array is known to fit it. */
static const Symbol *fitting_parameter(CogradModel *model, const ModelInput *array)
{
    const Symbol *symbol =
        cograd_require_symbol(model, array->name, SYMBOL_PARAMETER, SYMBOL_PARAMETER, "parameter");
    long entries = cograd_domain(model->model, symbol)->count;
    if (entries != array->count)
        cograd_fatal(&model->diagnostics, symbol->name_span, "'%s' takes %ld value%s, not %d", array->name,
                     entries, entries == 1 ? "" : "s", array->count);
    return symbol;
}

static void assign_all(CogradModel *model, const Symbol *symbol, const double *values, int count)
{
    for (int i = 0; i < count; i++)
        cograd_assign(model->model, symbol, i, values[i], NOWHERE);
}

typedef struct {
    CogradModel *model;
    const ModelInput *array;
} Supply;

static void supply_array(void *context)
{
    const Supply *supply = context;
    assign_all(supply->model, fitting_parameter(supply->model, supply->array), supply->array->values,
               supply->array->count);
}

void cograd_supply_arrays(CogradModel *model, bool finally)
{
    if (!finally)
        cograd_supply_sets(model);
    cograd_supply_parameters(model, finally);
    for (int i = 0; i < model->inputs.count; i++) {
        Supply supply = {model, &model->inputs.at[i]};
        if (supply.array->kind != INPUT_VALUES)
            continue;
        if (finally) {
            supply_array(&supply);
            continue;
        }
        const Symbol *symbol = cograd_find_symbol(model->model, supply.array->name);
        if (symbol && !cograd_has_data(symbol))
            cograd_try_quietly(model, supply_array, &supply);
    }
}

static void retune(CogradModel *model, const ModelInput *array)
{
    const Loaded *loaded = &model->loaded;
    if (!loaded->executable)
        cograd_refuse(model, COGRAD_BAD_INPUT, "the model is not loaded");
    const Symbol *symbol = fitting_parameter(model, array);
    if (!symbol->tunable)
        cograd_refuse(model, COGRAD_BAD_INPUT,
                      "'%s' cannot change after loading unless cograd_keep_tunable names it first",
                      array->name);
    for (int i = 0; i < array->count; i++)
        cograd_check_value(model->model, symbol, i, array->values[i]);
    model->loaded.statistics_point = NULL;
    assign_all(model, symbol, array->values, array->count);
    for (int i = 0; i < loaded->program->regions.count; i++) {
        Region region = loaded->program->regions.at[i];
        if (region.space == SPACE_TUNABLE && region.count && !strcmp(region.name, array->name))
            memcpy(cograd_executable_tunables(loaded->executable) + region.first, array->values,
                   (size_t)array->count * sizeof(double));
    }
    cograd_executable_retune(loaded->executable);
    cograd_require_code(model, cograd_executable_report(loaded->executable));
}

static void check_array(CogradModel *model, const ModelInput *array)
{
    if (!array->name || array->count < 0 || (array->count && !array->values))
        cograd_refuse(model, COGRAD_BAD_INPUT, "a parameter's name or values are missing");
    for (int i = 0; i < array->count; i++)
        if (isnan(array->values[i]))
            cograd_refuse(model, COGRAD_BAD_INPUT, "value %d of '%s' is not a number", i + 1, array->name);
}

static void set_array(CogradModel *model, void *argument)
{
    ModelInput array = *(ModelInput *)argument;
    check_array(model, &array);
    if (model->model) {
        retune(model, &array);
        return;
    }
    array.name = copy_string(model, array.name);
    array.values = cograd_take_copy(model->pool, array.values, array.count, sizeof(double));
    PUSH(model->pool, model->inputs, array);
}

CogradError cograd_set_values(CogradModel *model, const char *name, const double *values, int count)
{
    return set_up(model, set_array,
                  (ModelInput){.kind = INPUT_VALUES, .name = name, .values = values, .count = count});
}

/* Before loading a scalar is an override, so that it may replace a definition and decide sizes. */
static void set_scalar(CogradModel *model, void *argument)
{
    ModelInput scalar = *(ModelInput *)argument;
    check_array(model, &scalar);
    if (model->model) {
        retune(model, &scalar);
        return;
    }
    char digits[NUMBER_SIZE];
    double value = scalar.values[0];
    scalar.text = isinf(value) ? (value < 0 ? "-Infinity" : "Infinity") : cograd_spell_number(value, digits);
    add_override(model, &scalar);
}

CogradError cograd_set_value(CogradModel *model, const char *name, double value)
{
    return set_up(model, set_scalar, (ModelInput){.name = name, .values = &value, .count = 1});
}

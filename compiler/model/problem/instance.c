/* instance.c: the sizes, bounds and start point of the problem as the commands have left it. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"
#include "compiler/model/commands/commands.h"
#include "compiler/model/problem/problem.h"

#include <math.h>

long cograd_bounded_count(Model *model, const Symbol *symbol)
{
    long count = cograd_domain(model, symbol)->count;
    if (count > MAX_VARIABLES)
        cograd_fail_at(model, symbol->name_span, "%s has %ld entries, and the limit is %d", symbol->name,
                       count, MAX_VARIABLES);
    cograd_spend(model, symbol->name_span, count);
    return count;
}

/* Lists the positions of the constraints that are not dropped, and returns how many there are. */
static long list_rows(Model *model, const Symbol *symbol, long count)
{
    EntryTable *table = symbol->store->table;
    if (!table)
        return !cograd_is_held(model, symbol, 0);
    table->rows = cograd_resize(model->pool, table->rows, count, sizeof(long));
    long rows = 0;
    for (long position = 0; position < count; position++)
        if (!cograd_is_held(model, symbol, position))
            table->rows[rows++] = position;
    return rows;
}

static void place_family(Model *model, Symbol *symbol, SymbolList *families, int *total)
{
    long size = cograd_bounded_count(model, symbol);
    if (symbol->kind == SYMBOL_CONSTRAINT && symbol->store->has_held)
        size = list_rows(model, symbol, size);
    if (*total + size > MAX_VARIABLES)
        cograd_fail_at(model, symbol->name_span, "with %s there are more than %d %s", symbol->name,
                       MAX_VARIABLES, symbol->kind == SYMBOL_VARIABLE ? "variables" : "constraints");
    symbol->offset = *total;
    symbol->size = (int)size;
    *total += symbol->size;
    PUSH(model->pool, *families, symbol);
}

/* Numbers a family's entries, dropped ones too, for the generic names. */
static void number_family(Model *model, const Symbol *symbol, int *total)
{
    long count = cograd_domain(model, symbol)->count;
    if (count > MAX_LOOP_MEMBERS - *total)
        cograd_fail_at(model, symbol->name_span, "with %s more than %d of its kind are declared",
                       symbol->name, MAX_LOOP_MEMBERS);
    symbol->store->first_number = *total;
    *total += (int)count;
}

static void place_symbol(Model *model, Symbol *symbol, int *defined)
{
    Instance *instance = &model->instance;
    if (symbol->kind == SYMBOL_VARIABLE) {
        place_family(model, symbol, &model->variables, &instance->variables);
    } else if (symbol->kind == SYMBOL_DEFINED) {
        place_family(model, symbol, &model->defined, defined);
    } else if (symbol->kind == SYMBOL_CONSTRAINT) {
        place_family(model, symbol, &model->constraints, &instance->constraints);
        number_family(model, symbol, &model->declared_constraints);
    } else if (symbol->kind == SYMBOL_OBJECTIVE) {
        PUSH(model->pool, model->objectives, symbol);
        number_family(model, symbol, &model->declared_objectives);
    }
    instance->relaxed += symbol->relaxed ? symbol->size : 0;
}

void cograd_lay_out(Model *model)
{
    if (model->layout_epoch == model->epoch)
        return;
    Instance *instance = &model->instance;
    int defined = 0;
    instance->variables = instance->constraints = instance->relaxed = 0;
    model->declared_constraints = model->declared_objectives = 0;
    model->variables.count = model->defined.count = model->constraints.count = model->objectives.count = 0;
    cograd_spend(model, NOWHERE, model->symbols.count);
    for (int i = 0; i < model->symbols.count; i++)
        if (model->symbols.at[i]->store->active)
            place_symbol(model, model->symbols.at[i], &defined);
    instance->variable_families = (Symbols){model->variables.at, model->variables.count};
    instance->constraint_families = (Symbols){model->constraints.at, model->constraints.count};
    model->layout_epoch = model->epoch;
}

long cograd_position_of(const Symbol *symbol, long number)
{
    const EntryTable *table = symbol->store->table;
    return table && table->rows ? table->rows[number] : number;
}

static bool keep_chosen_objective(Model *model)
{
    const Symbol *chosen = model->subproblem->objective.symbol;
    if (!chosen || !chosen->store->active)
        return false;
    long position = cograd_set_find(cograd_domain(model, chosen), model->subproblem->objective.subscripts);
    if (position < 0 || cograd_is_held(model, chosen, position))
        return false;
    model->instance.objective = chosen;
    model->instance.objective_position = position;
    return true;
}

/* The one that `objective` named, or else the first that is not dropped. */
static void choose_objective(Model *model)
{
    Instance *instance = &model->instance;
    instance->objective = NULL;
    instance->objective_position = 0;
    if (keep_chosen_objective(model))
        return;
    for (int i = 0; i < model->objectives.count; i++) {
        const Symbol *symbol = model->objectives.at[i];
        long count = cograd_domain(model, symbol)->count;
        for (long position = 0; position < count; position++) {
            if (cograd_is_held(model, symbol, position))
                continue;
            if (!instance->objective) {
                instance->objective = symbol;
                instance->objective_position = position;
                continue;
            }
            if (!model->warned_of_objectives)
                cograd_warning(
                    model->diagnostics, symbol->name_span,
                    "there are several objectives, and the first, %s, "
                    "is used; 'objective NAME;' chooses another",
                    cograd_spell_entry_at(model, instance->objective, instance->objective_position));
            model->warned_of_objectives = true;
            return;
        }
    }
}

double cograd_bound_value(Model *model, const Symbol *symbol, long position, const Node *bound)
{
    uint64_t outer_stream = cograd_enter_stream(model, symbol, position, bound);
    double value = cograd_number(model, bound);
    model->random = outer_stream;
    if (isnan(value))
        cograd_fail(model, bound, "this bound on %s is not a number",
                    cograd_spell_entry_at(model, symbol, position));
    return value;
}

/* Fills one side of a family's bounds. One that uses no dummy is worked out once. Those of a fixed variable
 * need no value. */
static void fill_bounds(Model *model, const Symbol *symbol, const Node *bound, double absent, double *bounds)
{
    bool may_be_fixed = symbol->kind == SYMBOL_VARIABLE && symbol->store->has_held, known = !bound;
    double value = absent;
    for (int k = 0; k < symbol->size; k++) {
        if (may_be_fixed && cograd_is_held(model, symbol, k)) {
            bounds[symbol->offset + k] = cograd_entry(model, symbol, k, NULL);
            continue;
        }
        if (!known) {
            long position = cograd_position_of(symbol, k);
            cograd_spend(model, bound->span, 1);
            cograd_bind(model, symbol, position);
            value = cograd_bound_value(model, symbol, position, bound);
            known = !bound->dummies;
        }
        bounds[symbol->offset + k] = value;
    }
}

static double *variable_bounds(Model *model, bool upper)
{
    bool needed = false;
    for (int i = 0; i < model->variables.count; i++) {
        const Symbol *symbol = model->variables.at[i];
        needed =
            needed || (symbol->size && ((upper ? symbol->upper : symbol->lower) || symbol->store->has_held));
    }
    if (!needed)
        return NULL;
    double *bounds = cograd_resize(model->instance_pool, NULL, model->instance.variables, sizeof(double));
    for (int i = 0; i < model->variables.count; i++) {
        const Symbol *symbol = model->variables.at[i];
        fill_bounds(model, symbol, upper ? symbol->upper : symbol->lower, upper ? INFINITY : -INFINITY,
                    bounds);
    }
    for (int k = 0; k < model->instance.variables; k++)
        if (bounds[k] != (upper ? INFINITY : -INFINITY))
            return bounds;
    cograd_give_back(bounds);
    return NULL;
}

/* Writes the current values of a family's variables or multipliers without keeping those it computes. */
static void fill_values(Model *model, const Symbol *symbol, double *values)
{
    const Store *store = symbol->store;
    const Node *initial = store->data_default ? store->data_default : symbol->initial;
    bool varies = initial && initial->dummies, known = false;
    double value = 0;
    cograd_domain(model, symbol);
    for (int k = 0; k < symbol->size; k++) {
        long position = cograd_position_of(symbol, k);
        const Entry *entry = store->has_data ? cograd_find_entry(symbol, position) : NULL;
        if (store->solution || (entry && cograd_is_given(entry))) {
            values[symbol->offset + k] = cograd_entry(model, symbol, position, NULL);
            continue;
        }
        if (varies || !known) {
            cograd_spend(model, symbol->name_span, 1);
            cograd_bind(model, symbol, position);
            value = cograd_initial_value(model, symbol, position);
            known = true;
        }
        values[symbol->offset + k] = value;
    }
}

static void instantiate_constraints(Model *model)
{
    Instance *instance = &model->instance;
    double *lower = TAKE(model->instance_pool, double, instance->constraints), *multipliers = NULL;
    double *upper = TAKE(model->instance_pool, double, instance->constraints);
    for (int i = 0; i < model->constraints.count; i++) {
        const Symbol *symbol = model->constraints.at[i];
        const Store *store = symbol->store;
        fill_bounds(model, symbol, symbol->lower, -INFINITY, lower);
        if (symbol->upper && symbol->upper == symbol->lower)
            memcpy(upper + symbol->offset, lower + symbol->offset, (size_t)symbol->size * sizeof *upper);
        else
            fill_bounds(model, symbol, symbol->upper, INFINITY, upper);
        if (!symbol->initial && !store->has_data && !store->data_default && !store->solution)
            continue;
        if (!multipliers)
            multipliers = TAKE(model->instance_pool, double, instance->constraints);
        fill_values(model, symbol, multipliers);
    }
    instance->constraint_lower = lower;
    instance->constraint_upper = upper;
    instance->start_multipliers = multipliers;
}

/* Whether each entry of an integer variable is fixed, or has been relaxed by its suffix. */
static bool needs_no_integers(Model *model, const Symbol *symbol)
{
    if (!symbol->store->has_held && !symbol->store->marks)
        return false;
    const Name *relax = cograd_name_of(model, "relax");
    for (long position = 0, count = cograd_bounded_count(model, symbol); position < count; position++)
        if (!cograd_is_held(model, symbol, position) && !(cograd_mark(model, symbol, position, relax, 0) > 0))
            return false;
    return true;
}

static void check_integrality(Model *model, const Symbol *symbol)
{
    const Attribute *integrality = symbol->store->integrality;
    bool relaxes = model->options.relax || cograd_option_number(model, "relax_integrality") != 0;
    if (!relaxes && !needs_no_integers(model, symbol))
        cograd_fail_at(model, integrality->span,
                       "%s is declared %s, and cograd solves only continuous problems; --relax treats such "
                       "variables as continuous",
                       symbol->name, integrality->kind == ATTRIBUTE_BINARY ? "binary" : "integer");
    if (!relaxes || model->warned_of_relaxing)
        return;
    model->warned_of_relaxing = true;
    cograd_warning(model->diagnostics, integrality->span,
                   "%s, like any other integer or binary variable, is relaxed: it is treated as continuous",
                   symbol->name);
}

const Instance *cograd_instantiate(Model *model)
{
    Instance *instance = &model->instance;
    cograd_require_sound(model);
    cograd_enter_subproblem(model, model->subproblem);
    for (int i = 0; i < model->symbols.count; i++)
        if (model->symbols.at[i]->relaxed && model->symbols.at[i]->store->active)
            check_integrality(model, model->symbols.at[i]);
    cograd_run_checks(model);
    cograd_lay_out(model);
    cograd_pool_destroy(model->instance_pool);
    model->instance_pool = NULL;
    instance->lower = instance->upper = NULL;
    model->instance_pool = cograd_pool_child(model->pool);
    choose_objective(model);
    instance->maximize = instance->objective && instance->objective->maximize;
    instance->lower = variable_bounds(model, false);
    instance->upper = variable_bounds(model, true);
    instantiate_constraints(model);
    return instance;
}

void cograd_model_start(Model *model, double *x)
{
    const Instance *instance = &model->instance;
    for (int i = 0; i < model->variables.count; i++)
        fill_values(model, model->variables.at[i], x);
    for (int k = 0; instance->lower && instance->upper && k < instance->variables; k++)
        if (instance->lower[k] == instance->upper[k])
            x[k] = instance->lower[k];
}

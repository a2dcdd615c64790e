/* solution.c: taking a solution in, and what commands can ask about the run that found it. */
#include "base/machine.h"
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"
#include "compiler/model/problem/problem.h"

/* The family's values become `values`, by position. */
static void adopt(Model *model, const Symbol *symbol, const double *values)
{
    Store *store = symbol->store;
    for (long number = 0, position; number < cograd_entry_count(symbol); number++) {
        Entry *entry = cograd_entry_at(symbol, number, &position);
        cograd_keep_start(model, symbol, position, entry);
        entry->stamp = STAMP_EMPTY;
    }
    store->solution = values;
    cograd_forget_computed(symbol);
    cograd_changed(model, symbol);
}

/* A dropped constraint keeps its multiplier, which a script may need after solving another problem. */
static const double *multipliers_by_position(Model *model, Pool *pool, const Symbol *symbol,
                                             const double *multipliers)
{
    long count = cograd_domain(model, symbol)->count;
    double *values = TAKE(pool, double, count);
    for (long position = 0; symbol->size < count && position < count; position++)
        if (cograd_is_held(model, symbol, position))
            values[position] = cograd_entry(model, symbol, position, NULL);
    for (int k = 0; multipliers && k < symbol->size; k++)
        values[cograd_position_of(symbol, k)] = multipliers[symbol->offset + k];
    return values;
}

SolveOutcome cograd_no_outcome(Model *model)
{
    Value unknown = cograd_string_value(model, "?", 1);
    return (SolveOutcome){unknown, unknown, -1};
}

static void mark_objective(Model *model, const char *suffix, Value value)
{
    const Instance *instance = &model->instance;
    if (instance->objective)
        cograd_set_mark(model, instance->objective, instance->objective_position,
                        cograd_name_of(model, suffix), value);
}

static void record_result(Model *model, const ModelSolution *solution)
{
    static const char *const results[] = {"solved", "solved?", "infeasible", "unbounded", "limit", "failure"};
    const char *result = solution->result ? solution->result : "?",
               *message = solution->message ? solution->message : "";
    SolveOutcome outcome = {cograd_string_value(model, result, strlen(result)),
                            cograd_string_value(model, message, strlen(message)), -1};
    for (int i = 0; i < COUNT_OF(results); i++)
        if (!strcmp(result, results[i]))
            outcome.number = 100 * i;
    model->outcome = model->subproblem->outcome = outcome;
    mark_objective(model, "result", outcome.result);
    mark_objective(model, "message", outcome.message);
    mark_objective(model, "result_num", outcome.number);
}

void cograd_model_set_solution(Model *model, const ModelSolution *solution)
{
    Pool *pool = cograd_pool_child(model->pool);
    int count = model->instance.variables;
    const double *x = cograd_take_copy(pool, solution->x, count, sizeof(double)), *reduced_costs = NULL;
    if (solution->bound_multipliers && (model->instance.lower || model->instance.upper))
        reduced_costs = cograd_take_copy(pool, solution->bound_multipliers, count, sizeof(double));
    for (int i = 0; i < model->variables.count; i++) {
        const Symbol *symbol = model->variables.at[i];
        adopt(model, symbol, x + symbol->offset);
        symbol->store->reduced_costs = reduced_costs ? reduced_costs + symbol->offset : NULL;
    }
    for (int i = 0; i < model->constraints.count; i++) {
        const Symbol *symbol = model->constraints.at[i];
        adopt(model, symbol, multipliers_by_position(model, pool, symbol, solution->multipliers));
    }
    cograd_point_changed(model);
    cograd_pool_destroy(model->solution_pool);
    model->solution_pool = pool;
    record_result(model, solution);
    cograd_changed(model, model->session);
}

Value cograd_problem_value(Model *model, const Node *call)
{
    if (call->op == FUNCTION_SOLVE_RESULT_NUM)
        return model->outcome.number;
    if (call->op <= FUNCTION_SOLVE_MESSAGE)
        return call->op == FUNCTION_SOLVE_RESULT ? model->outcome.result : model->outcome.message;
    if (call->op <= FUNCTION_TOTAL_SOLVE_ELAPSED_TIME)
        return call->op <= FUNCTION_SOLVE_ELAPSED_TIME ? model->solve_seconds : model->total_solve_seconds;
    return cograd_now() - model->created_at - model->total_solve_seconds;
}

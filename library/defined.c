#include "library/defined.h"

#include "compiler/lower/lower.h"
#include "runtime/vector/vector.h"

/* Poses the scalar defined variables as the constraints of a problem of their own, so that the rows of its
 * Jacobian are their gradients. */
static Symbols pose_as_constraints(Model *source, Pool *pool)
{
    Symbols symbols = cograd_model_symbols(source);
    ARRAY(Symbol *) rows = {0};
    for (int k = 0; k < symbols.count; k++) {
        const Symbol *symbol = symbols.at[k];
        if (symbol->kind != SYMBOL_DEFINED || symbol->indexing || symbol->retired ||
            !cograd_is_in_force(symbol))
            continue;
        Symbol row = {.kind = SYMBOL_CONSTRAINT,
                      .name = symbol->name,
                      .number = symbol->number,
                      .span = symbol->span,
                      .body = symbol->body,
                      .offset = rows.count,
                      .size = 1};
        PUSH(pool, rows, cograd_take_copy(pool, &row, 1, sizeof row));
    }
    return (Symbols){rows.at, rows.count};
}

static void sort_by_row(Pool *pool, const CogradPattern *pattern, const double *entries,
                        DefinedGradients *gradients)
{
    int count = gradients->symbols.count, *starts = gradients->starts = TAKE(pool, int, count + 2);
    gradients->variables = TAKE(pool, int, pattern->count);
    gradients->slopes = TAKE(pool, double, pattern->count);
    for (int e = 0; e < pattern->count; e++)
        starts[pattern->rows[e] + 2]++;
    for (int i = 0; i < count; i++)
        starts[i + 2] += starts[i + 1];
    for (int e = 0; e < pattern->count; e++) {
        int place = starts[pattern->rows[e] + 1]++;
        gradients->variables[place] = pattern->columns[e];
        gradients->slopes[place] = entries[e];
    }
}

void cograd_differentiate_defined(CogradModel *model, Pool *pool, DefinedGradients *gradients)
{
    const Loaded *loaded = &model->loaded;
    Symbols rows = gradients->symbols = pose_as_constraints(model->model, pool);
    if (!rows.count)
        return;
    Instance instance = *loaded->instance;
    instance.objective = NULL;
    instance.constraints = rows.count;
    instance.constraint_families = rows;
    instance.constraint_lower = instance.constraint_upper = TAKE(pool, double, rows.count);
    const Program *program = cograd_lower(pool, model->model, &instance);
    Executable *executable = gradients->executable = cograd_executable_create(program, BACKEND_TCC, 1);
    if (!executable)
        cograd_pool_exhausted(pool);
    cograd_copy(program->tunables.count, cograd_executable_tunables(loaded->executable),
                cograd_executable_tunables(executable));
    CogradProblem problem;
    CogradPattern pattern;
    cograd_executable_problem(executable, &problem);
    if (!problem.jacobian_pattern(problem.context, &pattern))
        cograd_pool_exhausted(pool);
    double *entries = TAKE(pool, double, pattern.count);
    gradients->values = TAKE(pool, double, rows.count);
    problem.constraint_values(problem.context, loaded->x, gradients->values);
    problem.jacobian(problem.context, loaded->x, entries);
    cograd_require_code(model, cograd_executable_report(executable));
    sort_by_row(pool, &pattern, entries, gradients);
}

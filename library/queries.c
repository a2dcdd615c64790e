/* queries.c: what a loaded model says about itself: sizes, degrees, times and minima. */
#include "library/bulk.h"
#include "library/state.h"

static const Loaded *loaded_part(const CogradModel *model)
{
    static const Loaded NOTHING;
    return model ? &model->loaded : &NOTHING;
}

int cograd_variable_count(const CogradModel *model)
{
    return loaded_part(model)->problem.variables;
}

int cograd_constraint_count(const CogradModel *model)
{
    return loaded_part(model)->problem.constraints;
}

double *cograd_point(CogradModel *model)
{
    return loaded_part(model)->x;
}

const CogradProblem *cograd_problem(CogradModel *model)
{
    return loaded_part(model)->executable ? &model->loaded.problem : NULL;
}

int cograd_is_fixed(const CogradModel *model, int variable)
{
    const CogradProblem *problem = &loaded_part(model)->problem;
    return variable >= 0 && variable < problem->variables && problem->lower && problem->upper &&
           problem->lower[variable] == problem->upper[variable];
}

static CogradDegree public_degree(Degree degree)
{
    static const CogradDegree DEGREES[] = {[DEGREE_CONSTANT] = COGRAD_CONSTANT,
                                           [DEGREE_LINEAR] = COGRAD_LINEAR,
                                           [DEGREE_QUADRATIC] = COGRAD_QUADRATIC,
                                           [DEGREE_NONLINEAR] = COGRAD_NONLINEAR};
    return DEGREES[degree];
}

CogradDegree cograd_objective_degree(const CogradModel *model)
{
    const Program *program = loaded_part(model)->program;
    return program ? public_degree(program->objective_degree) : COGRAD_CONSTANT;
}

CogradDegree cograd_constraint_degree(const CogradModel *model)
{
    const Program *program = loaded_part(model)->program;
    return program ? public_degree(program->constraint_degree) : COGRAD_CONSTANT;
}

const char *cograd_backend_name(const CogradModel *model)
{
    const Loaded *loaded = loaded_part(model);
    if (loaded->workers_backend)
        return loaded->workers_backend;
    return loaded->executable ? cograd_executable_report(loaded->executable).backend : "tcc";
}

double cograd_compile_seconds(const CogradModel *model)
{
    const Loaded *loaded = loaded_part(model);
    if (!loaded->executable)
        return 0;
    return loaded->reading_seconds + cograd_executable_report(loaded->executable).compile_seconds +
           loaded->workers_compile_seconds;
}

const CogradMinimum *cograd_minimum(const CogradModel *model, int index)
{
    const Loaded *loaded = loaded_part(model);
    return index >= 0 && index < loaded->minimum_count ? &loaded->minima[index] : NULL;
}

const char *cograd_input_path(const CogradModel *model, int index)
{
    bool listed = model && index >= 0 && index < model->diagnostics.sources.count;
    return listed ? model->diagnostics.sources.at[index].name : NULL;
}

const char *cograd_next_unused_name(const CogradModel *model, int *cursor)
{
    Symbols symbols = model && model->model ? cograd_model_symbols(model->model) : (Symbols){0};
    while (*cursor < symbols.count) {
        const Symbol *symbol = symbols.at[(*cursor)++];
        if (!symbol->used && !symbol->retired && symbol->kind < SYMBOL_OBJECTIVE)
            return symbol->name;
    }
    return NULL;
}

const char *cograd_unused_name(const CogradModel *model, int index)
{
    const char *name;
    for (int cursor = 0, k = 0; (name = cograd_next_unused_name(model, &cursor)); k++)
        if (k == index)
            break;
    return name;
}

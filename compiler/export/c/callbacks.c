/* callbacks.c: the code that hands one form of the problem to the pasted runtime. */
#include "compiler/export/c/solver.h"

static const char CALLBACKS[] =
    "static double @call_~objective(void *work, const double *point, double *gradient)\n"
    "{\n"
    "    return gradient ? @~gradient(point, gradient, (@workspace *)work) : @~objective(point, (@workspace "
    "*)work);\n"
    "}\n\n"
    "static void @call_~constraints(void *work, const double *point, double *values)\n"
    "{\n"
    "    @~constraints(point, values, (@workspace *)work);\n"
    "}\n\n"
    "static void @call_~jacobian(void *work, const double *point, double *entries)\n"
    "{\n"
    "    @~jacobian(point, entries, (@workspace *)work);\n"
    "}\n\n"
    "static void @call_~product(void *work, const double *point, double weight, const double *multipliers,\n"
    "    const double *direction, double *product)\n"
    "{\n"
    "    @~hessian_product(point, weight, multipliers, direction, product, (@workspace *)work);\n"
    "}\n\n";

static const char HESSIAN_CALLBACK[] =
    "static void @call_~hessian(void *work, const double *point, double weight, const double *multipliers,\n"
    "    double *entries)\n"
    "{\n"
    "    @~hessian(point, weight, multipliers, entries, (@workspace *)work);\n"
    "}\n\n";

/* A pattern is listed when it is first asked for, and then stays in the workspace. */
static void write_pattern_callback(File *file, Text *text, const char *matrix, CogradPattern pattern)
{
    bool limited = *matrix == 'h';
    const char *name = cograd_format(file->pool, "%s%s", file->form, matrix);
    cograd_appendf(&file->work.members, "    int %s_listed, %s_positions[2][%d];\n", name, name,
                   pattern.count + 1);
    cograd_appendf(&file->work.fills, "    work->%s_listed = 0;\n", name);
    cograd_append_template(
        file, text,
        cograd_format(file->pool,
                      "static int @call_%s_pattern(void *context, %sCogradPattern *pattern)\n"
                      "{\n"
                      "    @workspace *work = (@workspace *)context;\n"
                      "    int *rows = work->%s_positions[0], *columns = work->%s_positions[1];\n"
                      "    const CogradPattern whole = {%d, rows, columns, %.17g};\n"
                      "%s"
                      "    if (!work->%s_listed)\n"
                      "        @%s_pattern(rows, columns, work);\n"
                      "    *pattern = whole;\n"
                      "    return work->%s_listed = 1;\n"
                      "}\n\n",
                      name, limited ? "long limit, " : "", name, name, pattern.count, pattern.work,
                      limited ? "    if (limit < whole.count)\n        return 0;\n" : "", name, name, name));
}

static void write_is_linear(File *file, Text *text)
{
    cograd_append_template(
        file, text, "static int @call_~is_linear(void *context, int row)\n{\n    (void)context;\n    return");
    for (int k = 0; k < file->program->linear_rows.count; k++) {
        RowRange rows = file->program->linear_rows.at[k];
        cograd_appendf(text, "%s (row >= %d && row < %d)", k ? " ||\n          " : "", rows.first, rows.end);
    }
    cograd_append(text, ";\n}\n\n");
}

static const char *whole_table(File *file, const char *name, const int *values, int count)
{
    return cograd_add_table(file, cograd_format(file->pool, "%s%s", file->form, name),
                            (Series){.whole_values = values, .count = count}, NULL);
}

static void write_plan(File *file, Text *text, const SolverForm *form)
{
    const CogradFactorPlan *plan = &form->plan;
    const char *order = whole_table(file, "elimination", plan->node_at,
                                    form->program->variables + form->program->constraints);
    const char *pivots = whole_table(file, "front_pivots", plan->pivots, plan->groups);
    const char *children = whole_table(file, "front_children", plan->children, plan->groups);
    cograd_append_template(file, text, "static CogradFactorPlan @~plan(@workspace *work)\n{\n");
    cograd_appendf(text,
                   "    const CogradFactorPlan plan = {%d, %s,\n        %s, %s, %zu, %zu, {%.17g, %.17g}};\n"
                   "    (void)work;\n    return plan;\n}\n\n",
                   plan->groups, order, pivots, children, plan->numbers, plan->integers, plan->cost.entries,
                   plan->cost.work);
}

static const char DESCRIBE[] = "static void @~describe(CogradProblem *problem, @workspace *work)\n"
                               "{\n"
                               "    problem->context = problem->structure_context = work;\n"
                               "    problem->maximize = $MAXIMIZE;\n"
                               "    problem->objective = @call_~objective;\n"
                               "    problem->constraint_values = @call_~constraints;\n"
                               "    problem->jacobian_pattern = @call_~jacobian_pattern;\n"
                               "    problem->jacobian = @call_~jacobian;\n"
                               "    problem->hessian_product = @call_~product;\n";

void cograd_write_callbacks(File *file, Text *text, const SolverForm *form)
{
    const Program *program = file->program;
    bool all_linear = program->constraint_degree <= DEGREE_LINEAR;
    bool some_linear = program->linear_rows.count && !all_linear,
         has_hessian = form->patterns.hessian.count >= 0;
    cograd_append_template(file, text, CALLBACKS);
    write_pattern_callback(file, text, "jacobian", form->patterns.jacobian);
    if (has_hessian) {
        cograd_append_template(file, text, HESSIAN_CALLBACK);
        write_pattern_callback(file, text, "hessian", form->patterns.hessian);
    }
    if (some_linear)
        write_is_linear(file, text);
    if (form->plan.node_at)
        write_plan(file, text, form);
    cograd_append_template(file, text, DESCRIBE);
    if (some_linear)
        cograd_append_template(file, text, "    problem->is_linear = @call_~is_linear;\n");
    if (has_hessian)
        cograd_append_template(file, text,
                               "    problem->hessian_pattern = @call_~hessian_pattern;\n"
                               "    problem->hessian = @call_~hessian;\n");
    cograd_appendf(text,
                   "    problem->variables = %d;\n    problem->constraints = %d;\n"
                   "    problem->linear_constraints = %d;\n    problem->gradient_work = %.17g;\n}\n\n",
                   program->variables, program->constraints, all_linear, cograd_gradient_work(program));
}

void cograd_write_smooth_callback(File *file, Text *text)
{
    const Program *smooth = file->program;
    const char *kinds = whole_table(file, "kinds", smooth->kink_kinds.at, smooth->kink_kinds.count);
    const char *ends = whole_table(file, "ends", smooth->kink_ends.at, smooth->kink_ends.count);
    const char *owners = whole_table(file, "owners", smooth->kink_owners.at, smooth->kink_owners.count);
    cograd_append_template(file, text,
                           "static int @call_smooth_form(void *context, CogradSmoothForm *form)\n"
                           "{\n"
                           "    @workspace *work = (@workspace *)context;\n"
                           "    @smooth_describe(&form->problem, work);\n"
                           "    form->objective = @call_objective;\n"
                           "    form->constraint_values = @call_constraints;\n");
    cograd_appendf(
        text,
        "    form->kinks = %d;\n    form->kinds = %s;\n    form->ends = %s;\n    form->owners = %s;\n"
        "    return 1;\n}\n\n",
        smooth->kink_kinds.count, kinds, ends, owners);
}

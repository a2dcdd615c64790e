/* solver.c: the code that hands the problem's functions to the pasted runtime. */
#include "compiler/export/c/file.h"
#include "runtime/core/run.h"
#include "base/digits.h"

#include <string.h>

#define SOLVE "int @solve(double *point, double *multipliers, @result *result, @workspace *work)"

static const char RESULT[] =
    "\ntypedef struct {\n"
    "    const char *status; /* \"solved\", \"infeasible\", \"iteration_limit\" and so on */\n"
    "    double objective, optimality, violation;\n"
    "    long iterations;\n"
    "    char message[512]; /* why it stopped */\n"
    "    char warning[256]; /* such as that the start was moved; or empty */\n"
    "} @result;\n";

static const char CALLBACKS[] =
    "static double @call_~objective(void *context, const double *point, double *gradient)\n"
    "{\n"
    "    @workspace *work = ((@solving *)context)->work;\n"
    "    return gradient ? @~gradient(point, gradient, work) : @~objective(point, work);\n"
    "}\n\n"
    "static void @call_~constraints(void *context, const double *point, double *values)\n"
    "{\n"
    "    @~constraints(point, values, ((@solving *)context)->work);\n"
    "}\n\n"
    "static int @call_~jacobian_pattern(void *context, CogradPattern *pattern)\n"
    "{\n"
    "    *pattern = ((@solving *)context)->~jacobian;\n"
    "    return 1;\n"
    "}\n\n"
    "static void @call_~jacobian(void *context, const double *point, double *entries)\n"
    "{\n"
    "    @~jacobian(point, entries, ((@solving *)context)->work);\n"
    "}\n\n"
    "static void @call_~product(void *context, const double *point, double weight, const double "
    "*multipliers,\n"
    "    const double *direction, double *product)\n"
    "{\n"
    "    @~hessian_product(point, weight, multipliers, direction, product, ((@solving *)context)->work);\n"
    "}\n\n";

/* Its arguments are the count of entries, twice, and the work. */
#define HESSIAN_CALLBACKS                                                                                    \
    "static int @call_~hessian_pattern(void *context, long limit, CogradPattern *pattern)\n"                 \
    "{\n"                                                                                                    \
    "    @workspace *work = ((@solving *)context)->work;\n"                                                  \
    "    if (limit < %d)\n"                                                                                  \
    "        return 0;\n"                                                                                    \
    "    @~hessian_pattern(work->~hessian_rows, work->~hessian_columns, work);\n"                            \
    "    pattern->count = %d;\n"                                                                             \
    "    pattern->rows = work->~hessian_rows;\n"                                                             \
    "    pattern->columns = work->~hessian_columns;\n"                                                       \
    "    pattern->work = %.17g;\n"                                                                           \
    "    return 1;\n"                                                                                        \
    "}\n\n"                                                                                                  \
    "static void @call_~hessian(void *context, const double *point, double weight, const double "            \
    "*multipliers,\n"                                                                                        \
    "    double *entries)\n"                                                                                 \
    "{\n"                                                                                                    \
    "    @~hessian(point, weight, multipliers, entries, ((@solving *)context)->work);\n"                     \
    "}\n\n"

/* Its argument is the count of the entries of every form's Jacobian. */
static const char SOLVE_DEFINITION[] =
    SOLVE "\n{\n"
          "    const size_t n = $VARIABLES, m = $CONSTRAINTS, count = %s;\n"
          "    double *vectors = (double *)calloc(2 * n + 3 * m + 1, sizeof(double));\n"
          "    int *positions = (int *)calloc(2 * count + 1, sizeof(int));\n"
          "    @solving solving;\n"
          "    CogradProblem problem;\n"
          "    CogradOptions options;\n"
          "    CogradResult outcome;\n"
          "    memset(&solving, 0, sizeof solving);\n"
          "    solving.work = work;\n"
          "    memset(&problem, 0, sizeof problem);\n"
          "    memset(&options, 0, sizeof options);\n"
          "    memset(&outcome, 0, sizeof outcome);\n"
          "    outcome.size = sizeof outcome;\n"
          "    outcome.multipliers = multipliers;\n"
          "    outcome.status = COGRAD_OUT_OF_MEMORY;\n"
          "    outcome.objective = outcome.optimality = outcome.violation = NAN;\n"
          "    strcpy(outcome.message, \"There is not enough memory.\");\n"
          "    if (vectors && positions) {\n"
          "        @describe(&solving, vectors, positions, &problem, &options);\n"
          "        @cograd_minimize(&problem, &options, point, &outcome);\n"
          "    }\n"
          "    free(positions);\n"
          "    free(vectors);\n"
          "    if (result) {\n"
          "        result->status = @cograd_status_name(outcome.status);\n"
          "        result->objective = outcome.objective;\n"
          "        result->optimality = outcome.optimality;\n"
          "        result->violation = outcome.violation;\n"
          "        result->iterations = outcome.iterations;\n"
          "        memcpy(result->message, outcome.message, sizeof result->message);\n"
          "        memcpy(result->warning, outcome.warning, sizeof result->warning);\n"
          "    }\n"
          "    return outcome.status == COGRAD_SOLVED;\n"
          "}\n";

/* Its arguments are the count of the Jacobian's entries, its work, and the problem's sizes. */
static const char FUNCTIONS_START[] =
    "static void @~functions(@solving *solving, int *positions, CogradProblem *problem)\n"
    "{\n"
    "    CogradPattern *jacobian = &solving->~jacobian;\n"
    "    jacobian->count = %d;\n"
    "    jacobian->work = %.17g;\n"
    "    jacobian->rows = positions;\n"
    "    jacobian->columns = positions + jacobian->count;\n"
    "    @~jacobian_pattern(positions, positions + jacobian->count, solving->work);\n\n"
    "    problem->size = sizeof *problem;\n"
    "    problem->context = problem->structure_context = solving;\n"
    "    problem->variables = %d;\n"
    "    problem->constraints = %d;\n"
    "    problem->maximize = $MAXIMIZE;\n"
    "    problem->objective = @call_~objective;\n"
    "    problem->constraint_values = @call_~constraints;\n"
    "    problem->jacobian_pattern = @call_~jacobian_pattern;\n"
    "    problem->jacobian = @call_~jacobian;\n"
    "    problem->hessian_product = @call_~product;\n";

/* Its arguments are the count of the kinks, and their three tables. */
static const char SMOOTH_FORM[] =
    "static int @call_smooth_form(void *context, CogradSmoothForm *form)\n"
    "{\n"
    "    @solving *solving = (@solving *)context;\n"
    "    @workspace *work = solving->work;\n"
    "    (void)work;\n"
    "    @smooth_functions(solving, solving->smooth_positions, &form->problem);\n"
    "    form->objective = @call_objective;\n"
    "    form->constraint_values = @call_constraints;\n"
    "    form->kinks = %d;\n"
    "    form->kinds = %s;\n"
    "    form->ends = %s;\n"
    "    form->owners = %s;\n"
    "    return 1;\n"
    "}\n\n";

static const char DESCRIBE_START[] =
    "static void @describe(@solving *solving, double *vectors, int *positions, CogradProblem *problem,\n"
    "    CogradOptions *options)\n"
    "{\n"
    "    const size_t n = $VARIABLES, m = $CONSTRAINTS;\n"
    "    @functions(solving, positions, problem);\n"
    "    @constraint_bounds(vectors + 2 * n, vectors + 2 * n + m, solving->work);\n"
    "    problem->constraint_lower = vectors + 2 * n;\n"
    "    problem->constraint_upper = vectors + 2 * n + m;\n";

static void write_options(File *file, Text *text)
{
    const CogradOptions *options = file->options->solver;
    const Instance *instance = file->exported->instance;
    char digits[NUMBER_SIZE];
    cograd_append(
        text,
        "\n    options->size = sizeof *options;\n    options->skip_review = 1;\n    options->method = ");
    cograd_append_literal(text, options->method ? options->method : "auto");
    cograd_append(text, ";\n");
    for (int k = 0; k < options->setting_count; k++) {
        cograd_append(text, k ? ", " : "    static const char *const settings[] = {");
        cograd_append_literal(text, options->settings[k]);
    }
    if (options->setting_count)
        cograd_appendf(text, "};\n    options->settings = settings;\n    options->setting_count = %d;\n",
                       options->setting_count);
    cograd_appendf(text, "    options->tolerance = %s; /* here and below, 0 is the default */\n",
                   cograd_spell_number(options->tolerance, digits));
    cograd_appendf(text,
                   "    options->max_iterations = %ld;\n    options->time_limit = ", options->max_iterations);
    cograd_spell_constant(text, options->time_limit);
    cograd_append(text, ";\n");
    const double *multipliers =
        options->start_multipliers ? options->start_multipliers : instance->start_multipliers;
    if (multipliers && instance->constraints) {
        cograd_append(text, "    double *start_multipliers = vectors + 2 * n + 2 * m;\n");
        cograd_fill(file, text, "start_multipliers", 0,
                    (Series){.values = multipliers, .count = instance->constraints}, NULL);
        cograd_append(text, "    options->start_multipliers = start_multipliers;\n");
    }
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

/* The callbacks of the file's present form, and the function that hands them over. */
static void write_form(File *file, Text *text, CogradPattern jacobian, CogradPattern hessian)
{
    const Program *program = file->program;
    bool all_linear = program->constraint_degree <= DEGREE_LINEAR,
         some_linear = program->linear_rows.count && !all_linear;
    cograd_append_template(file, text, CALLBACKS);
    if (hessian.count >= 0)
        cograd_append_template(
            file, text,
            cograd_format(file->pool, HESSIAN_CALLBACKS, hessian.count, hessian.count, hessian.work));
    if (hessian.count >= 0)
        cograd_appendf(&file->work.members, "    int %shessian_rows[%d], %shessian_columns[%d];\n",
                       file->form, hessian.count + 1, file->form, hessian.count + 1);
    if (some_linear)
        write_is_linear(file, text);
    cograd_append_template(file, text,
                           cograd_format(file->pool, FUNCTIONS_START, jacobian.count, jacobian.work,
                                         program->variables, program->constraints));
    if (some_linear)
        cograd_append_template(file, text, "    problem->is_linear = @call_~is_linear;\n");
    if (hessian.count >= 0)
        cograd_append_template(file, text,
                               "    problem->hessian_pattern = @call_~hessian_pattern;\n"
                               "    problem->hessian = @call_~hessian;\n");
    cograd_appendf(text, "    problem->linear_constraints = %d;\n    problem->gradient_work = %.17g;\n}\n\n",
                   all_linear, cograd_gradient_work(program));
}

static const char *kink_table(File *file, const char *name, const int *values, int count)
{
    return cograd_add_table(file, name, (Series){.whole_values = values, .count = count}, NULL);
}

/* Returns the count of its Jacobian's entries. */
static int write_smooth_form(File *file, Text *text)
{
    Patterns patterns = cograd_write_smooth_functions(file);
    const Program *smooth = file->program;
    const char *kinds = kink_table(file, "kink_kinds", smooth->kink_kinds.at, smooth->kink_kinds.count);
    const char *ends = kink_table(file, "kink_ends", smooth->kink_ends.at, smooth->kink_ends.count);
    const char *owners = kink_table(file, "kink_owners", smooth->kink_owners.at, smooth->kink_owners.count);
    write_form(file, text, patterns.jacobian, patterns.hessian);
    cograd_append_template(
        file, text, cograd_format(file->pool, SMOOTH_FORM, smooth->kink_kinds.count, kinds, ends, owners));
    return patterns.jacobian.count;
}

static void write_describe(File *file, Text *text, bool smooth)
{
    const CogradProblem *problem = file->exported->problem;
    cograd_append_template(file, text, DESCRIBE_START);
    if (problem->lower || problem->upper)
        cograd_append_template(file, text,
                               "    @bounds(vectors, vectors + n, solving->work);\n"
                               "    problem->lower = vectors;\n    problem->upper = vectors + n;\n");
    if (smooth)
        cograd_append_template(file, text,
                               "    solving->smooth_positions = positions + 2 * $JACOBIAN_ENTRIES;\n"
                               "    problem->smooth_form = @call_smooth_form;\n");
    write_options(file, text);
    cograd_append(text, "}\n\n");
}

Text cograd_write_solver(File *file)
{
    const char *name = file->options->solver->method;
    const CogradMethodInfo *method = &cograd_find_method(name ? name : "auto")->info;
    cograd_append_template(file, &file->prototypes, RESULT);
    cograd_add_prototype(
        file,
        cograd_format(
            file->pool,
            "/* Solves by the method %s from `point`, which becomes the best point found. Returns 1 if that "
            "is\n"
            " * a verified solution. `multipliers`, one for each constraint, and `result` may be NULL.\n"
            " * This alone allocates memory, and frees it again. */",
            method->name),
        SOLVE);

    /* The published methods use products at most, and so does the problem as written beside a smooth form. */
    bool general = !strcmp(method->accepts, "any"), smooth = general && file->program->smooth;
    Text text = {.pool = file->pool};
    cograd_append_template(file, &text,
                           "\n/* ---- The problem, as the solver sees it ---- */\n"
                           "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n\n"
                           "typedef struct {\n    @workspace *work;\n    CogradPattern jacobian;\n");
    cograd_append(&text, smooth ? "    CogradPattern smooth_jacobian;\n    int *smooth_positions;\n" : "");
    cograd_append_template(file, &text, "} @solving;\n\n");
    write_form(file, &text, file->patterns.jacobian,
               general && !smooth ? file->patterns.hessian : (CogradPattern){.count = -1});
    const char *entries =
        smooth ? cograd_format(file->pool, "$JACOBIAN_ENTRIES + %d", write_smooth_form(file, &text))
               : "$JACOBIAN_ENTRIES";
    write_describe(file, &text, smooth);
    cograd_append_template(file, &text, cograd_format(file->pool, SOLVE_DEFINITION, entries));
    return text;
}

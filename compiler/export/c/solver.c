/* solver.c: the entry points of an exported solver, and its part of the workspace. */
#include "compiler/export/c/solver.h"

#include "base/digits.h"

#define SOLVE "int @solve(double *point, double *multipliers, @result *result, @workspace *work)"
#define SOLVE_WITH                                                                                           \
    "int @solve_with(double *point, double *multipliers, const @options *options, @result *result,\n"        \
    "    @workspace *work)"

static const double MOST_STATIC_BYTES = 1e9; /* linkers refuse 2 GiB in all */

static const char TYPES[] =
    "\ntypedef struct {\n"
    "    const char *status; /* \"solved\", \"infeasible\", \"iteration_limit\" and so on */\n"
    "    double objective, optimality, violation;\n"
    "    long iterations;\n"
    "    char message[512]; /* why it stopped */\n"
    "    char warning[256]; /* such as that the start was moved; or empty */\n"
    "} @result;\n"
    "\n/* A 0 leaves each as it was exported. */\n"
    "typedef struct {\n"
    "    double tolerance;\n"
    "    long max_iterations; /* negative allows no step at all */\n"
    "    double time_limit;   /* in seconds */\n"
    "    int warm;            /* nonzero: the point and the multipliers are near the answer */\n"
    "} @options;\n";

static const char SOLVE_WITH_COMMENT[] =
    "/* The same with options, which may be NULL. A warm solve reads `multipliers` or, if that is NULL, "
    "takes\n"
    " * those of the last solve in this workspace. At a limit the point is the best one so far.\n"
    " * A time limit calls clock(), or the function `double NAME(void)`, in seconds, if the source is\n"
    " * compiled with -D$CLOCK=NAME. With -D$NO_CLOCK there is none, and a time limit is refused. */";

static const char CLOCK[] = "\n/* ---- The problem, as the solver sees it ---- */\n"
                            "#if defined($CLOCK)\n"
                            "double $CLOCK(void);\n"
                            "#elif !defined($NO_CLOCK)\n"
                            "#include <time.h>\n"
                            "#endif\n\n"
                            "double @cograd_clock(void)\n"
                            "{\n"
                            "#if defined($CLOCK)\n"
                            "    return $CLOCK();\n"
                            "#elif defined($NO_CLOCK)\n"
                            "    return NAN;\n"
                            "#else\n"
                            "    const clock_t now = clock();\n"
                            "    return now == (clock_t)-1 ? NAN : (double)now / CLOCKS_PER_SEC;\n"
                            "#endif\n"
                            "}\n\n";

/* Its argument is the statement that solves. */
static const char SOLVE_DEFINITIONS[] = SOLVE_WITH
    "\n{\n"
    "    CogradStandalone platform;\n"
    "    CogradRecall recall = {work->has_sizes, work->sizes, NULL};\n"
    "    CogradResult outcome;\n"
    "    CogradRun run;\n"
    "    memset(&run, 0, sizeof run);\n"
    "    @prepare(&run, &platform, work);\n"
    "    if (options) {\n"
    "        if (options->tolerance != 0)\n"
    "            run.options.tolerance = options->tolerance;\n"
    "        if (options->max_iterations != 0)\n"
    "            run.options.max_iterations = options->max_iterations;\n"
    "        if (options->time_limit != 0)\n"
    "            run.options.time_limit = options->time_limit;\n"
    "        run.options.warm = options->warm;\n"
    "        if (options->warm && (multipliers || work->has_multipliers))\n"
    "            run.options.start_multipliers = multipliers ? multipliers : work->last_multipliers;\n"
    "    }\n"
    "    run.started = run.options.time_limit > 0 ? @cograd_clock() : 0;\n"
    "    run.recall = &recall;\n"
    "    run.x = point;\n"
    "    outcome.multipliers = work->last_multipliers;\n"
    "    outcome.bound_multipliers = NULL;\n"
    "    outcome.objective = outcome.optimality = outcome.violation = NAN;\n"
    "    @cograd_begin_run(&run);\n"
    "%s"
    "    @cograd_end_run(&run, &outcome);\n"
    "    work->has_sizes = recall.has_sizes;\n"
    "    if (outcome.status != COGRAD_INVALID && outcome.status != COGRAD_OUT_OF_MEMORY) {\n"
    "        work->has_multipliers = 1;\n"
    "        @cograd_copy(multipliers ? $CONSTRAINTS : 0, work->last_multipliers, multipliers);\n"
    "    }\n"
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
    "}\n\n" SOLVE "\n{\n"
    "    return @solve_with(point, multipliers, NULL, result, work);\n"
    "}\n";

static void write_method(File *file, Text *text, const SolverParts *parts)
{
    const CogradMethodInfo *info = &parts->method->info;
    cograd_appendf(text,
                   "    static const CogradMethod method = {\n        {\"%s\", \"\", \"\", \"%s\", \"%s\"}, "
                   "%s%s, %ld};\n",
                   info->name, info->accepts, info->settings, file->prefix, parts->entry,
                   parts->method->max_iterations);
    const CogradOptions *options = file->options->solver;
    for (int k = 0; k < options->setting_count; k++) {
        cograd_append(text, k ? ", " : "    static const char *const settings[] = {");
        cograd_append_literal(text, options->settings[k]);
    }
    if (options->setting_count)
        cograd_appendf(text,
                       "};\n    run->options.settings = settings;\n    run->options.setting_count = %d;\n",
                       options->setting_count);
    cograd_append(text, "    run->method = &method;\n");
}

static void write_options(File *file, Text *text)
{
    const CogradOptions *options = file->options->solver;
    const Instance *instance = file->exported->instance;
    char digits[NUMBER_SIZE];
    cograd_appendf(text, "    run->options.tolerance = %s; /* here and below, 0 is the default */\n",
                   cograd_spell_number(options->tolerance, digits));
    /* A long may have only 32 bits there. */
    long steps = options->max_iterations > 2147483647 ? 2147483647
                 : options->max_iterations < 0        ? -1
                                                      : options->max_iterations;
    cograd_appendf(text, "    run->options.max_iterations = %ld;\n    run->options.time_limit = ", steps);
    cograd_spell_constant(text, options->time_limit);
    cograd_append(text, ";\n");
    const double *multipliers =
        options->start_multipliers ? options->start_multipliers : instance->start_multipliers;
    if (multipliers && instance->constraints)
        cograd_appendf(text, "    run->options.start_multipliers = %s;\n",
                       cograd_add_table(file, "start_multipliers",
                                        (Series){.values = multipliers, .count = instance->constraints},
                                        NULL));
}

/* The bounds are worked out for each solve, since tunables may have changed them. */
static void write_prepare(File *file, Text *text, const SolverParts *parts, bool has_plan)
{
    const CogradProblem *problem = file->exported->problem;
    cograd_append_template(
        file, text,
        "static void @prepare(CogradRun *run, CogradStandalone *platform, @workspace *work)\n{\n");
    write_method(file, text, parts);
    write_options(file, text);
    cograd_append_template(file, text,
                           "    @describe(&run->problem, work);\n"
                           "    @constraint_bounds(work->row_limits[0], work->row_limits[1], work);\n"
                           "    run->problem.constraint_lower = work->row_limits[0];\n"
                           "    run->problem.constraint_upper = work->row_limits[1];\n"
                           "    run->platform = platform;\n"
                           "    platform->next = work->blocks;\n"
                           "    platform->end = work->blocks + sizeof work->blocks / sizeof(double);\n"
                           "    platform->factor_room = work->factor;\n");
    if (problem->lower || problem->upper) {
        cograd_appendf(&file->work.members, "    double limits[2][%d];\n", problem->variables + 1);
        cograd_append_template(file, text,
                               "    @bounds(work->limits[0], work->limits[1], work);\n"
                               "    run->problem.lower = work->limits[0];\n"
                               "    run->problem.upper = work->limits[1];\n");
    }
    if (has_plan)
        cograd_append_template(file, text, "    platform->plan = @plan(work);\n");
    if (parts->parts & PART_SMOOTH)
        cograd_append_template(file, text,
                               "    platform->smooth_plan = @smooth_plan(work);\n"
                               "    run->problem.smooth_form = @call_smooth_form;\n");
    cograd_append(text, "}\n\n");
}

static void write_memory(File *file, size_t blocks, size_t factor)
{
    const Instance *instance = file->exported->instance;
    cograd_appendf(&file->work.members,
                   "    double row_limits[2][%d];\n"
                   "    int has_sizes, has_multipliers; /* from the last solve, for a warm one */\n"
                   "    double sizes[%d], last_multipliers[%d];\n"
                   "    double blocks[%zu], factor[%zu]; /* the most that a solve can need */\n",
                   instance->constraints + 1, instance->variables + 1, instance->constraints + 1, blocks,
                   factor + 1);
    cograd_append(&file->work.fills, "    work->has_sizes = work->has_multipliers = 0;\n");
    double bytes = (double)(blocks + factor) * sizeof(double);
    if (bytes > MOST_STATIC_BYTES)
        cograd_warning(
            cograd_model_diagnostics(file->exported->model), NOWHERE,
            "the solver needs a workspace of %.1f GB; allocate it, since it may be too large to be static",
            bytes / 1e9);
}

static SolverForm write_form(File *file, Text *text, const SolverParts *parts, Patterns patterns)
{
    SolverForm form = {.program = file->program, .patterns = patterns};
    cograd_plan_room(file, parts, &form);
    cograd_write_callbacks(file, text, &form);
    return form;
}

static void write_prototypes(File *file, const SolverParts *parts)
{
    cograd_append_template(file, &file->prototypes, TYPES);
    cograd_add_prototype(
        file,
        cograd_format(
            file->pool,
            "/* Solves by the method %s from `point`, which becomes the best point found. "
            "Returns 1 if that is\n"
            " * a verified solution. `multipliers`, one for each constraint, and `result` may be NULL. */",
            parts->method->info.name),
        SOLVE);
    Text comment = {.pool = file->pool};
    cograd_append_template(file, &comment, SOLVE_WITH_COMMENT);
    cograd_add_prototype(file, comment.at, SOLVE_WITH);
}

Text cograd_write_solver(File *file)
{
    SolverParts parts = cograd_choose_parts(file);
    Text text = {.pool = file->pool};
    write_prototypes(file, &parts);
    cograd_append_template(file, &text, CLOCK);
    cograd_append(&file->work.members, "\n    /* The solver's own. */\n");
    SolverForm written = write_form(file, &text, &parts, file->patterns);
    size_t blocks = written.block_room, factor = written.factor_room;
    if (parts.parts & PART_SMOOTH) {
        SolverForm smooth = write_form(file, &text, &parts, cograd_write_smooth_functions(file));
        cograd_write_smooth_callback(file, &text);
        blocks = cograd_room_for_both(&written, &smooth);
        factor = smooth.factor_room > factor ? smooth.factor_room : factor;
    }
    write_prepare(file, &text, &parts, written.plan.node_at);
    write_memory(file, blocks, factor);
    cograd_append_template(file, &text,
                           cograd_format(file->pool, SOLVE_DEFINITIONS,
                                         parts.parts & PART_SMOOTH
                                             ? "    if (!@cograd_solve_smooth_form(&run, &outcome))\n"
                                               "        @cograd_solve_and_verify(&run, &outcome);\n"
                                             : "    @cograd_solve_and_verify(&run, &outcome);\n"));
    return text;
}

#include "compiler/jit/executable.h"

#include "base/machine.h"
#include "compiler/jit/tiers.h"
#include "compiler/kernel/chain.h"
#include "compiler/kernel/residuals.h"

#include <limits.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { VECTOR_ALIGNMENT = 64, SIDE_COUNT = 4 };

struct Executable {
    Trap trap;
    Workshop workshop;
    locale_t c_locale;
    const Program *program;
    int threads;
    void *owner;
    Tiers tiers[TASK_COUNT];
    const Chain *chains[TASK_COUNT], *bordered_chain;
    bool bordered; /* which Hessian is meant */
    double *spaces[SPACE_COUNT];
    long capacities[SPACE_COUNT]; /* of the spaces that are its own */
    double *chain_row;
    long chain_row_size;
    double *tuned_bounds[SIDE_COUNT];
    double objective, weight;
    Task task; /* what is being prepared, and the limit on its entries */
    long limit;
    ExecutableReport report;
    Executable *smooth; /* of the program's smooth form, once that is asked for */
    bool sought_residuals;
    const Residuals *residuals;
    Executable *fitting;  /* of those */
    ARRAY(Action) blocks; /* of such a one */
};

static const char *const TASK_NAMES[TASK_COUNT] = {
    [TASK_OBJECTIVE] = "the objective",     [TASK_GRADIENT] = "the gradient",
    [TASK_CONSTRAINTS] = "the constraints", [TASK_JACOBIAN] = "the Jacobian",
    [TASK_HESSIAN] = "the Hessian",         [TASK_PRODUCT] = "products with the Hessian",
    [TASK_BOUNDS] = "the bounds",           [TASK_BLOCKS] = "the residuals"};

/* Runs compiler work that may throw, and counts its time. */
static bool prepare(Executable *executable, Task task, void (*work)(void *))
{
    if (executable->report.failure)
        return false;
    double start = cograd_now();
    locale_t callers = uselocale(executable->c_locale);
    executable->task = task;
    if (!cograd_try(&executable->trap, work, executable)) {
        executable->report.out_of_memory = executable->trap.out_of_memory;
        executable->report.wanted = executable->trap.wanted;
        executable->report.activity = (Activity){"preparing", TASK_NAMES[task]};
        executable->report.failure =
            executable->trap.out_of_memory ? "out of memory" : executable->workshop.message;
    }
    uselocale(callers);
    executable->report.compile_seconds += cograd_now() - start;
    return !executable->report.failure;
}

static void reserve(Executable *executable, Space space, long size)
{
    if (size <= executable->capacities[space])
        return;
    double *block = TAKE(executable->workshop.pool, double, size + VECTOR_ALIGNMENT / (long)sizeof *block);
    size_t bytes_to_boundary = -(uintptr_t)block % VECTOR_ALIGNMENT;
    executable->spaces[space] = block + bytes_to_boundary / sizeof *block;
    executable->capacities[space] = size;
}

static const Plan *plan_of_task(Executable *executable)
{
    Tiers *tiers = &executable->tiers[executable->task];
    if (!tiers->plan)
        tiers->plan = cograd_plan(executable->workshop.pool, executable->program, executable->task);
    return tiers->plan;
}

static const Chain **chain_of(Executable *executable, Task task)
{
    return task == TASK_HESSIAN && executable->bordered ? &executable->bordered_chain
                                                        : &executable->chains[task];
}

static void make_chain(void *context)
{
    Executable *executable = context;
    Pool *pool = executable->workshop.pool;
    const Chain **slot = chain_of(executable, executable->task);
    if (*slot)
        return;
    const Chain *chain = (slot == &executable->bordered_chain ? cograd_bordered_chain : cograd_chain)(
        pool, plan_of_task(executable), executable->limit);
    if (!chain)
        return;
    long row_size = chain->combination_count ? (long)executable->program->variables + chain->border : 0;
    reserve(executable, SPACE_FIRST, chain->first_size + 1);
    if (row_size > executable->chain_row_size) {
        executable->chain_row = TAKE(pool, double, row_size);
        executable->chain_row_size = row_size;
    }
    *slot = chain;
    if (!chain->border && !executable->chains[executable->task])
        executable->chains[executable->task] = chain;
}

static void make_whole_chain(void *context)
{
    Executable *executable = context;
    executable->limit = LONG_MAX;
    make_chain(executable);
    if (!*chain_of(executable, executable->task))
        cograd_pool_exhausted(executable->workshop.pool);
}

static void make_code(void *context)
{
    static const Space OWN[] = {SPACE_W,         SPACE_W_DOT, SPACE_W_BAR,
                                SPACE_W_BAR_DOT, SPACE_FIRST, SPACE_SECOND};
    Executable *executable = context;
    Task task = executable->task;
    const Plan *plan = plan_of_task(executable);
    for (int k = 0; k < COUNT_OF(OWN); k++)
        reserve(executable, OWN[k], plan->sizes[OWN[k]]);
    executable->spaces[SPACE_DERIVED] = executable->spaces[SPACE_W];
    cograd_advance_tiers(&executable->tiers[task], &executable->workshop);
}

/* Does a task whose result is `count` elements of a space, and makes them NaN if there is no code. */
static void run(Executable *executable, Task task, const double *x, Space space, double *result, long count)
{
    Tiers *tiers = &executable->tiers[task];
    if (cograd_tiers_are_due(tiers) ? !prepare(executable, task, make_code)
                                    : executable->report.failure != NULL) {
        executable->objective = NAN;
        for (long k = 0; k < count; k++)
            result[k] = NAN;
        return;
    }
    executable->spaces[SPACE_X] = (double *)x;
    executable->spaces[space] = result;
    tiers->runs++;
    cograd_run_schedule(tiers->schedule, executable->spaces, executable->threads);
    if (*chain_of(executable, task))
        cograd_chain_apply(*chain_of(executable, task), executable->spaces, executable->chain_row);
}

static double objective(void *context, const double *x, double *gradient)
{
    Executable *executable = context;
    run(executable, gradient ? TASK_GRADIENT : TASK_OBJECTIVE, x, SPACE_X_BAR, gradient,
        gradient ? executable->program->variables : 0);
    return executable->objective;
}

static void constraint_values(void *context, const double *x, double *values)
{
    Executable *executable = context;
    run(executable, TASK_CONSTRAINTS, x, SPACE_C, values, executable->program->constraints);
}

static int find_pattern(Executable *executable, Task task, long limit, CogradPattern *pattern)
{
    executable->limit = limit;
    const Chain *chain = prepare(executable, task, make_chain) ? *chain_of(executable, task) : NULL;
    if (!chain || chain->count > limit)
        return 0;
    *pattern = (CogradPattern){chain->count, chain->rows, chain->columns,
                               executable->tiers[task].plan->work + chain->work};
    return 1;
}

static int jacobian_pattern(void *context, CogradPattern *pattern)
{
    return find_pattern(context, TASK_JACOBIAN, LONG_MAX, pattern);
}

static int hessian_pattern(void *context, long limit, CogradPattern *pattern)
{
    ((Executable *)context)->bordered = false;
    return find_pattern(context, TASK_HESSIAN, limit, pattern);
}

static int bordered_pattern(void *context, long limit, CogradPattern *pattern, int *border)
{
    Executable *executable = context;
    executable->bordered = true;
    int found = find_pattern(executable, TASK_HESSIAN, limit, pattern);
    *border = found ? executable->bordered_chain->border : 0;
    return found;
}

static void run_matrix(Executable *executable, Task task, const double *x, double *entries)
{
    if (!*chain_of(executable, task))
        prepare(executable, task, make_whole_chain);
    const Chain *chain = *chain_of(executable, task);
    run(executable, task, x, SPACE_ENTRIES, entries, chain ? chain->count : 0);
}

static void jacobian(void *context, const double *x, double *entries)
{
    run_matrix(context, TASK_JACOBIAN, x, entries);
}

static void run_hessian(Executable *executable, bool bordered, const double *x, double weight,
                        const double *multipliers, double *entries)
{
    executable->bordered = bordered;
    executable->weight = weight;
    executable->spaces[SPACE_C_BAR] = (double *)multipliers;
    run_matrix(executable, TASK_HESSIAN, x, entries);
}

static void hessian(void *context, const double *x, double weight, const double *multipliers, double *entries)
{
    run_hessian(context, false, x, weight, multipliers, entries);
}

static void bordered_hessian(void *context, const double *x, double weight, const double *multipliers,
                             double *entries)
{
    run_hessian(context, true, x, weight, multipliers, entries);
}

static void hessian_product(void *context, const double *x, double weight, const double *multipliers,
                            const double *direction, double *product)
{
    Executable *executable = context;
    executable->weight = weight;
    executable->spaces[SPACE_C_BAR] = (double *)multipliers;
    executable->spaces[SPACE_X_DOT] = (double *)direction;
    run(executable, TASK_PRODUCT, x, SPACE_X_BAR, product, executable->program->variables);
}

static int compare_row(const void *row, const void *range)
{
    const RowRange *rows = range;
    return *(const int *)row < rows->first ? -1 : *(const int *)row >= rows->end;
}

static int is_linear(void *context, int constraint)
{
    const Program *program = ((const Executable *)context)->program;
    return program->linear_rows.count &&
           bsearch(&constraint, program->linear_rows.at, (size_t)program->linear_rows.count, sizeof(RowRange),
                   compare_row);
}

static const double *models_bounds(const Program *program, BoundSide side)
{
    const double *const bounds[SIDE_COUNT] = {program->lower, program->upper, program->constraint_lower,
                                              program->constraint_upper};
    return bounds[side];
}

static void copy_changeable_data(void *context)
{
    Executable *executable = context;
    const Program *program = executable->program;
    Pool *pool = executable->workshop.pool;
    executable->spaces[SPACE_TUNABLE] =
        cograd_take_copy(pool, program->tunables.at, program->tunables.count, sizeof(double));
    for (int k = 0; k < program->tuned_bounds.count; k++) {
        BoundSide side = program->tuned_bounds.at[k].side;
        if (executable->tuned_bounds[side])
            continue;
        int count = side <= BOUND_UPPER ? program->variables : program->constraints;
        const double *given = models_bounds(program, side);
        double *bounds = executable->tuned_bounds[side] = TAKE(pool, double, count);
        for (int j = 0; j < count; j++)
            bounds[j] = given ? given[j] : side == BOUND_LOWER ? -HUGE_VAL : HUGE_VAL;
    }
}

Executable *cograd_executable_create(const Program *program, Backend backend, int threads)
{
    Executable *executable = calloc(1, sizeof *executable);
    if (!executable)
        return NULL;
    executable->program = program;
    executable->threads = threads;
    executable->workshop.pool = cograd_pool_create(&executable->trap);
    executable->workshop.backend = backend;
    executable->workshop.math.primitives = cograd_primitives(0);
    executable->c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    executable->spaces[SPACE_DATA] = program->data.at;
    executable->spaces[SPACE_F] = &executable->objective;
    executable->spaces[SPACE_F_BAR] = &executable->weight;
    if (executable->workshop.pool && executable->c_locale &&
        prepare(executable, TASK_BOUNDS, copy_changeable_data))
        return executable;
    cograd_executable_destroy(executable);
    return NULL;
}

void cograd_executable_destroy(Executable *executable)
{
    if (!executable)
        return;
    cograd_executable_destroy(executable->smooth);
    cograd_executable_destroy(executable->fitting);
    for (int task = 0; task < TASK_COUNT; task++)
        cograd_release_tiers(&executable->tiers[task]);
    cograd_close_vector_math(&executable->workshop.math);
    cograd_pool_destroy(executable->workshop.pool);
    if (executable->c_locale)
        freelocale(executable->c_locale);
    free(executable);
}

static const double *bounds_of(const Executable *executable, BoundSide side)
{
    return executable->tuned_bounds[side] ? executable->tuned_bounds[side]
                                          : models_bounds(executable->program, side);
}

/* The executable of another form of the program, which shares its tunables. NULL without memory. */
static Executable *companion(const Executable *executable, Executable **slot, const Program *program)
{
    if (!*slot)
        *slot = cograd_executable_create(program, executable->workshop.backend, executable->threads);
    if (*slot) {
        (*slot)->spaces[SPACE_TUNABLE] = executable->spaces[SPACE_TUNABLE];
        (*slot)->workshop.deadline = executable->workshop.deadline;
    }
    return *slot;
}

static void find_residuals(void *context)
{
    Executable *executable = context;
    executable->residuals = cograd_find_residuals(executable->workshop.pool, executable->program);
    executable->sought_residuals = true;
}

static void list_blocks(void *context)
{
    Executable *executable = context;
    const Plan *plan = plan_of_task(executable);
    for (const Action *action = plan->actions.at; action < plan->actions.at + plan->actions.count; action++)
        for (long from = 0; from < action->to; from += COGRAD_BLOCK_ROWS)
            PUSH(executable->workshop.pool, executable->blocks,
                 (Action){action->routine, from,
                          from + COGRAD_BLOCK_ROWS < action->to ? from + COGRAD_BLOCK_ROWS : action->to});
}

static void begin_blocks(void *context)
{
    Executable *executable = context;
    if (cograd_tiers_are_due(&executable->tiers[TASK_BLOCKS]))
        prepare(executable, TASK_BLOCKS, make_code);
    executable->tiers[TASK_BLOCKS].runs++;
}

static int write_block(void *context, const double *x, long number, double *block)
{
    const Executable *executable = context;
    const Tiers *tiers = &executable->tiers[TASK_BLOCKS];
    Action action = executable->blocks.at[number];
    int rows = (int)(action.to - action.from), columns = executable->program->variables + 1;
    for (long k = 0; k < columns && tiers->plan->routines.at[action.routine].outputs.count < columns; k++)
        memset(block + k * COGRAD_BLOCK_STRIDE, 0, (size_t)rows * sizeof *block);
    if (executable->report.failure) {
        block[0] = NAN;
        return 1;
    }
    double *spaces[SPACE_COUNT];
    memcpy(spaces, executable->spaces, sizeof spaces);
    spaces[SPACE_X] = (double *)x;
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): only offsets into the block are used */
    spaces[SPACE_ENTRIES] = (double *)((uintptr_t)block - (uintptr_t)action.from * sizeof *block);
    cograd_run_action(tiers->schedule, spaces, action);
    return rows;
}

static int residual_form(void *context, CogradResidualForm *form)
{
    Executable *executable = context;
    if (!executable->sought_residuals)
        prepare(executable, TASK_BLOCKS, find_residuals);
    const Residuals *residuals = executable->residuals;
    Executable *fitting = residuals ? companion(executable, &executable->fitting, &residuals->program) : NULL;
    if (!fitting)
        return 0;
    *form = (CogradResidualForm){.objective = objective,
                                 .weight = residuals->weight,
                                 .observations = residuals->observations,
                                 .may_fill = residuals->reads_intermediates};
    cograd_executable_problem(fitting, &form->problem);
    if (residuals->in_blocks && (fitting->blocks.count || prepare(fitting, TASK_BLOCKS, list_blocks))) {
        form->blocks = fitting->blocks.count;
        form->begin_blocks = begin_blocks;
        form->block = write_block;
    }
    return 1;
}

static int smooth_form(void *context, CogradSmoothForm *form)
{
    Executable *executable = context;
    const Program *program = executable->program->smooth;
    if (!companion(executable, &executable->smooth, program))
        return 0;
    *form = (CogradSmoothForm){.objective = objective,
                               .constraint_values = constraint_values,
                               .kinks = program->kink_kinds.count,
                               .kinds = program->kink_kinds.at,
                               .ends = program->kink_ends.at,
                               .owners = program->kink_owners.at};
    cograd_executable_problem(executable->smooth, &form->problem);
    return 1;
}

void cograd_executable_problem(Executable *executable, CogradProblem *problem)
{
    const Program *program = executable->program;
    *problem = (CogradProblem){.size = sizeof *problem,
                               .context = executable,
                               .variables = program->variables,
                               .constraints = program->constraints,
                               .maximize = program->maximize,
                               .lower = bounds_of(executable, BOUND_LOWER),
                               .upper = bounds_of(executable, BOUND_UPPER),
                               .constraint_lower = bounds_of(executable, BOUND_CONSTRAINT_LOWER),
                               .constraint_upper = bounds_of(executable, BOUND_CONSTRAINT_UPPER),
                               .objective = objective,
                               .constraint_values = constraint_values,
                               .jacobian_pattern = jacobian_pattern,
                               .jacobian = jacobian,
                               .hessian_pattern = hessian_pattern,
                               .hessian = hessian,
                               .hessian_product = hessian_product,
                               .gradient_work = cograd_gradient_work(program),
                               .linear_constraints = program->constraint_degree <= DEGREE_LINEAR,
                               .structure_context = executable,
                               .is_linear = is_linear,
                               .bordered_pattern = bordered_pattern,
                               .bordered_hessian = bordered_hessian,
                               .smooth_form = program->smooth ? smooth_form : NULL,
                               .residual_form = residual_form};
}

void cograd_executable_set_owner(Executable *executable, void *owner)
{
    executable->owner = owner;
}

void *cograd_executable_owner(const Executable *executable)
{
    return executable->owner;
}

double *cograd_executable_tunables(Executable *executable)
{
    return executable->spaces[SPACE_TUNABLE];
}

void cograd_executable_retune(Executable *executable)
{
    const Program *program = executable->program;
    if (program->tuned_bounds.count)
        run(executable, TASK_BOUNDS, NULL, SPACE_X_BAR, NULL, 0);
    for (int k = 0; k < program->tuned_bounds.count && !executable->report.failure; k++) {
        const TunedBound *bound = &program->tuned_bounds.at[k];
        memcpy(executable->tuned_bounds[bound->side] + bound->first,
               executable->spaces[SPACE_W] + bound->source, (size_t)bound->count * sizeof(double));
    }
}

ExecutableReport cograd_executable_report(const Executable *executable)
{
    ExecutableReport report = executable->report;
    bool native = executable->workshop.has_run_native ||
                  (executable->workshop.backend == BACKEND_NATIVE && !executable->workshop.has_run_quick);
    report.backend = native ? "native" : "tcc";
    const Executable *companions[] = {executable->smooth, executable->fitting};
    for (int k = 0; k < COUNT_OF(companions); k++) {
        if (companions[k] && companions[k]->workshop.has_run_native)
            report.backend = "native";
        report.compile_seconds += companions[k] ? companions[k]->report.compile_seconds : 0;
    }
    return report;
}

void cograd_executable_set_deadline(Executable *executable, double deadline)
{
    executable->workshop.deadline = deadline;
}

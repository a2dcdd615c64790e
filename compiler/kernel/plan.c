#include "compiler/kernel/plan.h"

#include "compiler/kernel/routine.h"

enum { FOR_LAGRANGIAN = FOR_OBJECTIVE | FOR_CONSTRAINTS };
enum { ON_INTERMEDIATES = 1, ON_RESULTS = 2, ON_ALL = 3 };

/* One pass over the kernels that serve `uses` and write one of `targets`. A task's list ends at uses 0. */
typedef struct {
    Pass pass;
    int uses, targets;
} Sweep;

static const Sweep SWEEPS[TASK_COUNT][5] = {
    [TASK_OBJECTIVE] = {{PASS_VALUE, FOR_OBJECTIVE, ON_ALL}},
    [TASK_GRADIENT] = {{PASS_VALUE, FOR_OBJECTIVE, ON_INTERMEDIATES}, {PASS_GRADIENT, FOR_OBJECTIVE, ON_ALL}},
    [TASK_CONSTRAINTS] = {{PASS_VALUE, FOR_CONSTRAINTS, ON_ALL}},
    [TASK_JACOBIAN] = {{PASS_VALUE, FOR_CONSTRAINTS, ON_INTERMEDIATES},
                       {PASS_FIRST, FOR_CONSTRAINTS, ON_ALL}},
    [TASK_HESSIAN] = {{PASS_VALUE, FOR_LAGRANGIAN, ON_INTERMEDIATES},
                      {PASS_ADJOINT, FOR_LAGRANGIAN, ON_ALL},
                      {PASS_FIRST, FOR_LAGRANGIAN, ON_INTERMEDIATES},
                      {PASS_SECOND, FOR_LAGRANGIAN, ON_ALL}},
    [TASK_PRODUCT] = {{PASS_VALUE, FOR_LAGRANGIAN, ON_INTERMEDIATES},
                      {PASS_ADJOINT, FOR_LAGRANGIAN, ON_ALL},
                      {PASS_TANGENT, FOR_LAGRANGIAN, ON_INTERMEDIATES},
                      {PASS_PRODUCT, FOR_LAGRANGIAN, ON_ALL}},
    [TASK_BOUNDS] = {{PASS_VALUE, FOR_BOUNDS, ON_ALL}},
    [TASK_BLOCKS] = {{PASS_BLOCK, FOR_CONSTRAINTS, ON_ALL}},
};

typedef struct {
    Pool *pool;
    Plan *plan;
    Sweep sweep;
    /* For each kernel in this sweep: 0 if not made yet, -1 if empty, or its routine's number plus 1. */
    int *routine_after;
} Planning;

static void add_step(Planning *planning, Step step)
{
    Plan *plan = planning->plan;
    const Kernel *kernel = &plan->program->kernels.at[step.kernel];
    if (!(kernel->uses & planning->sweep.uses) ||
        !(planning->sweep.targets & (kernel->target == SPACE_W ? ON_INTERMEDIATES : ON_RESULTS)))
        return;
    int *known = &planning->routine_after[step.kernel];
    bool is_new = !*known;
    if (is_new) {
        Routine routine =
            cograd_routine(planning->pool, kernel, planning->sweep.pass, planning->sweep.uses, plan->sizes);
        if (routine.outputs.count)
            PUSH(planning->pool, plan->routines, routine);
        *known = routine.outputs.count ? plan->routines.count : -1;
    }
    if (*known < 0)
        return;
    const Routine *routine = &plan->routines.at[*known - 1];
    if (is_new)
        plan->work += routine->work * (double)cograd_box_size(&kernel->box);
    if (routine->sequential)
        PUSH(planning->pool, plan->actions, (Action){*known - 1, step.from, step.to});
    else if (is_new)
        PUSH(planning->pool, plan->actions, (Action){*known - 1, 0, cograd_outer_extent(&kernel->box)});
}

static void add_sweep(Pool *pool, Plan *plan, Sweep sweep)
{
    const Program *program = plan->program;
    Planning planning = {pool, plan, sweep, TAKE(pool, int, program->kernels.count)};
    bool reverse = sweep.pass == PASS_GRADIENT || sweep.pass == PASS_ADJOINT || sweep.pass == PASS_PRODUCT;
    /* The results come last and do not read one another, so they keep the model's order either way. */
    int first_forward = 0;
    while (reverse && first_forward < program->steps.count &&
           program->kernels.at[program->steps.at[first_forward].kernel].target == SPACE_W)
        first_forward++;
    for (int s = first_forward; s < program->steps.count; s++)
        add_step(&planning, program->steps.at[s]);
    for (int s = first_forward - 1; s >= 0; s--)
        add_step(&planning, program->steps.at[s]);
}

static bool is_intermediate(Space space)
{
    return space == SPACE_W || space == SPACE_W_DOT || space == SPACE_W_BAR || space == SPACE_W_BAR_DOT;
}

static void use_space(Plan *plan, Space space)
{
    space = space == SPACE_DERIVED ? SPACE_W : space;
    if (is_intermediate(space)) {
        plan->cleared[space] = true;
        plan->sizes[space] = plan->program->intermediates;
    }
}

static void find_spaces(Plan *plan)
{
    const Program *program = plan->program;
    long *sizes = plan->sizes;
    sizes[SPACE_X] = sizes[SPACE_X_DOT] = sizes[SPACE_X_BAR] = program->variables;
    sizes[SPACE_C] = sizes[SPACE_C_BAR] = program->constraints;
    sizes[SPACE_F] = sizes[SPACE_F_BAR] = 1;
    sizes[SPACE_DATA] = program->data.count;
    sizes[SPACE_TUNABLE] = program->tunables.count;
    plan->cleared[SPACE_F] = plan->task == TASK_OBJECTIVE || plan->task == TASK_GRADIENT;
    plan->cleared[SPACE_X_BAR] = plan->task == TASK_GRADIENT || plan->task == TASK_PRODUCT;
    plan->cleared[SPACE_C] = plan->task == TASK_CONSTRAINTS;
    if (plan->task == TASK_BOUNDS)
        use_space(plan, SPACE_W);
    for (int r = 0; r < plan->routines.count; r++) {
        const Routine *routine = &plan->routines.at[r];
        for (int k = 0; k < routine->outputs.count; k++)
            use_space(plan, routine->outputs.at[k].space);
        for (int v = 0; v < routine->graph->vertices.count; v++)
            if (cograd_vertex(routine->graph, v)->kind == VERTEX_LOAD)
                use_space(plan, (Space)cograd_vertex(routine->graph, v)->space);
    }
}

Plan *cograd_plan(Pool *pool, const Program *program, Task task)
{
    Plan *plan = TAKE(pool, Plan, 1);
    plan->program = program;
    plan->task = task;
    for (const Sweep *sweep = SWEEPS[task]; sweep->uses; sweep++)
        add_sweep(pool, plan, *sweep);
    find_spaces(plan);
    return plan;
}

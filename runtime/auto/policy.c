#include "runtime/auto/policy.h"

#include "runtime/auto/lbfgs.h"
#include "runtime/fit/limits.h"
#include "runtime/fit/marquardt.h"

const CogradThresholds cograd_thresholds = {
    3e6,  /* free_work: negligible next to starting a process */
    3e9,  /* costly_work: some seconds; Hessian products get this long before a dense matrix is formed */
    0.1,  /* polish_share: the part of the work so far that may go on digits beyond the tolerance */
    70,   /* hessian_work: a Hessian matrix may have one entry for so much work done without it */
    1e6,  /* constrained_entries: allowed at once with bounds or constraints, for interior points */
    2e7,  /* most_entries: a gigabyte's worth, besides 100 for each variable and Jacobian entry */
    1e3,  /* like_sizes: L-BFGS treats all variables alike, so their sizes must be within this factor */
    100,  /* cheap_factor: in gradients; above it projected steps win, since they can reuse a factor */
    500,  /* many_bounds: with more, projected steps take long to find the active set */
    1000, /* patience: the most steps after a saddle, or in search of a feasible point */
    8,    /* escapes: the most saddle points to leave after one stage */
    6,    /* least_products: in the search for negative curvature; longer runs get more */
    {0.1, 1e-2, 1, 0, 1},  /* usual: Waechter and Biegler's start */
    {1e-5, 1e-5, 0, 0, 1}, /* gentle: too weak to push a feasible point out of its basin */
    {1e-9, 1e-7, 1, 1, 1}, /* warm: near the end of the path, so that it keeps what the start knows */
    {0.1, 1e-2, 1, 0, 0},  /* shortest: steps of least length, which need no second derivatives */
};

/* A stage's conditions, tested in this order so that no Hessian is formed for one that cannot run. */
enum {
    IF_UNCONSTRAINED = 1 << 0, /* not even bounds */
    IF_AT_MOST_BOUNDS = 1 << 1,
    IF_BOUNDED = 1 << 2, /* by bounds or constraints */
    IF_CONSTRAINED = 1 << 3,
    IF_LARGE_AND_ALIKE = 1 << 4, /* unconstrained, with variables of like size */
    IF_MANY_BOUNDS = 1 << 5,     /* and the start does not show which are active */
    IF_WARM = 1 << 6,
    IF_FEASIBLE = 1 << 7,
    IF_INFEASIBLE = 1 << 8,
    IF_BARE_EQUATIONS = 1 << 9, /* equations with no objective */
    IF_FACTOR = 1 << 10,        /* the KKT matrix with the Hessian can be factored */
    IF_NO_FACTOR = 1 << 11,
    IF_CHEAP_FACTOR = 1 << 12,
    IF_FEW = 1 << 13, /* parameters */
    IF_MANY = 1 << 14,
    IF_LAST = 1 << 15
};

enum {
    BY_AUTO = COGRAD_FOR_AUTO,
    BY_BARRIER = COGRAD_FOR_BARRIER,
    BY_LAGRANGIAN = COGRAD_FOR_LAGRANGIAN,
    BY_LM = COGRAD_FOR_LM
};

/* The first stage that applies runs, and a later one only if all before it have failed or handed over. The
 * last column limits the steps of a stage that is a shortcut, or that has a fallback after it. */
static const CogradStage POLICY_STAGES[] = {
    /* These two give way at once unless the objective is a sum of squares. */
    {BY_LM, 0, COGRAD_BY_MARQUARDT, COGRAD_FROM_START, NULL, 0},
    {BY_AUTO, IF_AT_MOST_BOUNDS | IF_FEW, COGRAD_BY_MARQUARDT, COGRAD_FROM_START, NULL, 1000},
    /* Cheap steps finish a large problem that is well conditioned. */
    {BY_AUTO, IF_LARGE_AND_ALIKE | IF_MANY, COGRAD_BY_LBFGS, COGRAD_FROM_START, NULL, 0},
    /* Interior points find a large active set fast or not at all: so many barrier terms can outweigh f. */
    {BY_AUTO, IF_AT_MOST_BOUNDS | IF_MANY_BOUNDS | IF_CHEAP_FACTOR, COGRAD_BY_INTERIOR, COGRAD_FROM_START,
     NULL, 25},
    {BY_AUTO, IF_AT_MOST_BOUNDS | IF_MANY, COGRAD_BY_MARQUARDT, COGRAD_FROM_BEST, NULL, 50},
    {BY_AUTO | BY_LAGRANGIAN, IF_AT_MOST_BOUNDS, COGRAD_BY_NEWTON, COGRAD_FROM_BEST, NULL, 0},
    /* Second derivatives have misled, as they do at a kink. */
    {BY_AUTO, IF_UNCONSTRAINED, COGRAD_BY_LBFGS, COGRAD_FROM_BEST, NULL, 1000},
    {BY_AUTO, IF_UNCONSTRAINED, COGRAD_BY_NEWTON, COGRAD_FROM_BEST, NULL, 0},

    /* Three shortcuts for constraints, and then the usual path. */
    {BY_AUTO, IF_BARE_EQUATIONS, COGRAD_BY_INTERIOR, COGRAD_FROM_START, &cograd_thresholds.shortest, 50},
    {BY_AUTO, IF_CONSTRAINED | IF_NO_FACTOR, COGRAD_BY_MULTIPLIERS, COGRAD_FROM_START, NULL, 0},
    {BY_AUTO, IF_CONSTRAINED | IF_WARM | IF_FACTOR, COGRAD_BY_INTERIOR, COGRAD_FROM_START,
     &cograd_thresholds.warm, 100},
    {BY_AUTO, IF_CONSTRAINED | IF_FACTOR, COGRAD_BY_INTERIOR, COGRAD_FROM_START, NULL, 1000},
    {BY_BARRIER, IF_FACTOR, COGRAD_BY_INTERIOR, COGRAD_FROM_START, NULL, 0},
    /* The barrier has led away from a better feasible point, or has jammed near one. */
    {BY_AUTO | BY_BARRIER, IF_CONSTRAINED | IF_FEASIBLE | IF_FACTOR, COGRAD_BY_INTERIOR, COGRAD_FROM_BEST,
     &cograd_thresholds.gentle, 200},
    /* This needs neither an interior nor full rank. */
    {BY_AUTO, IF_CONSTRAINED | IF_FACTOR, COGRAD_BY_MULTIPLIERS, COGRAD_FROM_START, NULL, 3000},
    {BY_LAGRANGIAN, IF_CONSTRAINED, COGRAD_BY_MULTIPLIERS, COGRAD_FROM_START, NULL, 0},

    /* Either the problem is infeasible, or a feasible point gives a last chance. */
    {BY_AUTO | BY_BARRIER | BY_LAGRANGIAN, IF_INFEASIBLE, COGRAD_BY_FEASIBILITY, COGRAD_FROM_BEST, NULL, 0},
    {BY_AUTO | BY_BARRIER, IF_BOUNDED | IF_FACTOR, COGRAD_BY_INTERIOR, COGRAD_FROM_BEST, NULL, 0},
    {BY_AUTO, IF_CONSTRAINED | IF_NO_FACTOR, COGRAD_BY_MULTIPLIERS, COGRAD_FROM_BEST, NULL, 0},
    {BY_LAGRANGIAN, IF_CONSTRAINED, COGRAD_BY_MULTIPLIERS, COGRAD_FROM_BEST, NULL, 0},
};

double cograd_affordable_entries(const CogradSolver *solver)
{
    const CogradThresholds *limits = &cograd_thresholds;
    const CogradRun *run = solver->run;
    /* A matrix must be paid for by the work done without it, so an easy problem never forms a large one.
     * Bounds and constraints need the matrix, so they get an allowance at once. */
    double sparse = 100.0 * ((double)run->n + run->jacobian.count);
    double earned = (limits->free_work + run->work + 10 * run->gradient_work) / limits->hessian_work;
    if (run->m > 0 || run->has_bounds)
        earned += limits->constrained_entries + sparse;
    return solver->matrix_free ? -1 : fmin(earned, limits->most_entries + sparse);
}

/* L-BFGS may take about n steps. Where even those are negligible, there is nothing to save. */
int cograd_starts_with_gradients(const CogradSolver *solver)
{
    const CogradRun *run = solver->run;
    return run->m == 0 && !run->has_bounds &&
           run->n * cograd_lbfgs_step_work(run) > cograd_thresholds.free_work / 10;
}

static int policy_has_factor(CogradSolver *solver)
{
    return cograd_kkt_afford(&solver->monitor.kkt, cograd_affordable_entries(solver));
}

static int policy_sizes_are_alike(const CogradSolver *solver)
{
    double least = HUGE_VAL, most = 0;
    for (int j = 0; j < solver->run->n; j++)
        if (solver->start[j] != 0 && !solver->monitor.kkt.role[j]) {
            least = cograd_smaller(least, solver->monitor.iterate.size[j]);
            most = cograd_larger(most, solver->monitor.iterate.size[j]);
        }
    return most <= cograd_thresholds.like_sizes * least;
}

static int policy_holds(CogradSolver *solver, int need)
{
    const CogradThresholds *limits = &cograd_thresholds;
    const CogradRun *run = solver->run;
    CogradMonitor *monitor = &solver->monitor;
    const CogradBoundRows *bounds = &monitor->iterate.bounds;
    switch (need) {
    case IF_UNCONSTRAINED:
    case IF_BOUNDED:
        return (run->m > 0 || run->has_bounds) == (need == IF_BOUNDED);
    case IF_AT_MOST_BOUNDS:
    case IF_CONSTRAINED:
        return (bounds->remaining > 0) == (need == IF_CONSTRAINED);
    case IF_LARGE_AND_ALIKE:
        return cograd_starts_with_gradients(solver) && policy_sizes_are_alike(solver);
    case IF_MANY_BOUNDS:
        return bounds->has_bounds && run->n > limits->many_bounds && !solver->is_near;
    case IF_FEW:
    case IF_MANY:
        return (run->n <= COGRAD_FEW_PARAMETERS) == (need == IF_FEW);
    case IF_WARM:
        return solver->start_y != NULL;
    case IF_FEASIBLE:
    case IF_INFEASIBLE:
        return monitor->best.feasible == (need == IF_FEASIBLE);
    case IF_BARE_EQUATIONS:
        return monitor->iterate.flat && bounds->remaining > 0 && !bounds->has_inequalities &&
               cograd_kkt_afford_jacobian(&monitor->kkt);
    case IF_CHEAP_FACTOR:
        return policy_has_factor(solver) &&
               monitor->kkt.cost.work <=
                   fmax(10 * limits->free_work, limits->cheap_factor * run->gradient_work);
    default:
        return policy_has_factor(solver) == (need == IF_FACTOR);
    }
}

const CogradStage *cograd_next_stage(CogradSolver *solver, int method, int *index)
{
    while (*index < COGRAD_COUNT(POLICY_STAGES)) {
        const CogradStage *stage = &POLICY_STAGES[(*index)++];
        int applies = stage->methods & method;
        for (int need = 1; applies && need < IF_LAST; need *= 2)
            applies = !(stage->needs & need) || policy_holds(solver, need);
        if (applies)
            return stage;
    }
    return NULL;
}

static CogradOutcome policy_follow_path(CogradSolver *solver, CogradPathStart start)
{
    if (!solver->interior.monitor)
        cograd_interior_create(&solver->interior, &solver->monitor);
    return solver->run->out_of_memory ? COGRAD_OUTCOME_ENDED : cograd_follow_path(&solver->interior, start);
}

/* Without a Hessian to factor, the constraints alone precondition the steps. */
static int policy_ready_projected(CogradSolver *solver)
{
    if (!solver->projected.monitor)
        cograd_projected_create(&solver->projected, &solver->monitor);
    if (!policy_has_factor(solver) && policy_holds(solver, IF_CONSTRAINED))
        cograd_kkt_afford_jacobian(&solver->monitor.kkt);
    return !solver->run->out_of_memory;
}

/* Without a Hessian matrix, it stops at intervals to see whether the work so far pays for one. */
static CogradOutcome policy_run_newton(CogradSolver *solver)
{
    CogradMonitor *monitor = &solver->monitor;
    while (policy_ready_projected(solver)) {
        double work = monitor->kkt.has_hessian ? HUGE_VAL : solver->run->work + cograd_thresholds.free_work;
        cograd_monitor_allow(monitor, 0, work);
        CogradOutcome outcome = cograd_minimize_objective(&solver->projected);
        if (outcome != COGRAD_OUTCOME_STUCK || solver->run->work < monitor->last_work)
            return outcome;
    }
    return COGRAD_OUTCOME_ENDED;
}

static CogradOutcome policy_run_multipliers(CogradSolver *solver, int warm)
{
    return policy_ready_projected(solver) ? cograd_minimize_lagrangian(&solver->projected, warm)
                                          : COGRAD_OUTCOME_ENDED;
}

CogradOutcome cograd_seek_feasibility(CogradSolver *solver)
{
    cograd_monitor_allow(&solver->monitor, cograd_thresholds.patience, HUGE_VAL);
    return policy_ready_projected(solver) ? cograd_minimize_violation(&solver->projected)
                                          : COGRAD_OUTCOME_ENDED;
}

CogradOutcome cograd_run_stage(CogradSolver *solver, const CogradStage *stage)
{
    int first_try = stage->origin == COGRAD_FROM_START;
    cograd_monitor_allow(&solver->monitor, stage->most_steps,
                         first_try && stage->needs & IF_NO_FACTOR ? cograd_thresholds.costly_work : HUGE_VAL);
    switch (stage->strategy) {
    case COGRAD_BY_MARQUARDT:
        return cograd_fit_least_squares(&solver->monitor, stage->methods == BY_LM);
    case COGRAD_BY_LBFGS:
        return cograd_descend_by_lbfgs(&solver->monitor, first_try);
    case COGRAD_BY_NEWTON:
        return policy_run_newton(solver);
    case COGRAD_BY_INTERIOR:
        return policy_follow_path(solver, stage->path ? *stage->path : solver->path);
    case COGRAD_BY_MULTIPLIERS:
        return policy_run_multipliers(solver, !first_try || solver->start_y);
    default:
        return cograd_seek_feasibility(solver);
    }
}

CogradOutcome cograd_resume_after_saddle(CogradSolver *solver, double fall)
{
    CogradPathStart start = cograd_thresholds.warm;
    if (policy_holds(solver, IF_AT_MOST_BOUNDS))
        return policy_run_newton(solver);
    if (!solver->interior.monitor || !solver->monitor.kkt.has_hessian)
        return policy_run_multipliers(solver, 1);
    /* The barrier moves f by about mu for each bound, and must not undo more than 1% of the fall. */
    start.mu = 0.01 * fall / (solver->interior.bound_count + 1);
    start.push = fmin(start.mu, solver->path.push);
    return policy_follow_path(solver, start);
}

/* auto.c: runs the stages of policy.c until one of them ends the run. */
#include "runtime/auto/auto.h"

#include "runtime/auto/lbfgs.h"
#include "runtime/auto/verdict.h"
#include "runtime/newton/saddle.h"
#include "runtime/newton/scale.h"

#include <string.h>

static int auto_scale(CogradSolver *solver, int fix_variables)
{
    cograd_monitor_open(&solver->monitor, solver->run, fix_variables);
    return !solver->run->out_of_memory &&
           cograd_scale_start(&solver->monitor.kkt.hessian,
                              cograd_starts_with_gradients(solver) ? -1 : cograd_affordable_entries(solver));
}

int cograd_auto_open(CogradSolver *solver)
{
    CogradRun *run = solver->run;
    CogradMonitor *monitor = &solver->monitor;
    const CogradBlock *kept = run->blocks;
    int scaled = !run->ended && auto_scale(solver, 1);
    /* An equation may fix a variable just where a slope is undefined; then it stays a constraint. */
    if (!scaled && monitor->iterate.bounds.source) {
        cograd_monitor_close(monitor);
        cograd_release_after(run, kept);
        run->shifted_x = NULL;
        scaled = auto_scale(solver, 0);
    }
    solver->start = cograd_doubles(run, (size_t)run->n);
    if (run->options.start_multipliers && run->m > 0)
        solver->start_y = cograd_doubles(run, (size_t)run->m);
    if (!scaled && !run->ended && !run->out_of_memory)
        cograd_end_undefined(run, run->x);
    if (run->ended || run->out_of_memory)
        return 0;
    monitor->polish_share = cograd_thresholds.polish_share;
    monitor->polish_work = cograd_thresholds.free_work;
    cograd_monitor_allow(monitor, 0, HUGE_VAL);
    cograd_copy(run->n, monitor->iterate.at.x, solver->start);
    if (solver->start_y)
        cograd_copy(run->m, run->y, solver->start_y);
    cograd_iterate_set_y(&monitor->iterate, solver->start_y);
    if (monitor->iterate.bounds.remaining > 0 && solver->start_y)
        cograd_kkt_afford(&monitor->kkt, cograd_affordable_entries(solver));
    cograd_monitor_begin(monitor);
    if (monitor->best.feasible)
        cograd_monitor_demand(monitor, -run->tolerance * monitor->best.magnitude);
    return !cograd_should_stop(run);
}

static int auto_go_to(CogradSolver *solver, CogradOrigin origin)
{
    CogradIterate *iterate = &solver->monitor.iterate;
    int from_best = origin == COGRAD_FROM_BEST;
    if (!cograd_iterate_visit(iterate, from_best ? solver->run->x : solver->start, 0))
        return 0;
    if (iterate->revisions > 1)
        cograd_scale_revise(&solver->monitor.kkt.hessian);
    cograd_iterate_set_y(iterate, from_best ? solver->run->y : solver->start_y);
    solver->monitor.far_size = 0;
    return 1;
}

/* The fall of the Lagrangian; NaN if the trial breaks an inactive inequality, which that does not see. */
static double auto_lagrangian_fall(void *context)
{
    const CogradIterate *iterate = (const CogradIterate *)context;
    double fall =
        cograd_iterate_fall(iterate, 16 * DBL_EPSILON * fabs(iterate->at.f) / iterate->objective_size);
    for (int i = 0, j = iterate->n; i < iterate->m; i++, j++) {
        double c = iterate->trial.c[i],
               outside = fabs(c - cograd_iterate_inside(iterate, j, c)) / iterate->size[j];
        int equation = iterate->bounds.row_lower[i] == iterate->bounds.row_upper[i];
        if (!equation && fabs(iterate->y[i]) <= iterate->run->tolerance && outside > iterate->run->tolerance)
            return NAN;
        fall += iterate->y[i] * (iterate->at.c[i] - c) / iterate->size[j];
    }
    return fall;
}

/* Steps off the best point, which passes the test, if it is no minimum. Returns the fall, or 0. */
static double auto_leave_saddle(CogradSolver *solver)
{
    CogradMonitor *monitor = &solver->monitor;
    CogradIterate *iterate = &monitor->iterate;
    const CogradRun *run = solver->run;
    if (monitor->best.is_minimum)
        return 0;
    if (!monitor->best_is_current) {
        if (!auto_go_to(solver, COGRAD_FROM_BEST))
            return 0;
        cograd_assess(&monitor->test, iterate->y, 1);
    }
    double margin = iterate->bounds.remaining > 0 ? run->tolerance * monitor->best.magnitude : 0;
    /* The search may add a tenth to the work so far, and 50 more products if the step has a factor. */
    double work = run->work + cograd_thresholds.free_work +
                  (monitor->step.factored ? 500 * cograd_lbfgs_step_work(run) : 0);
    double products = cograd_thresholds.least_products + work / cograd_lbfgs_step_work(run) / 10;
    CogradMerit merit = {iterate, auto_lagrangian_fall, margin / iterate->objective_size,
                         iterate->bounds.remaining == 0};
    double fall = cograd_leave_saddle(&monitor->step, &merit, (int)fmin(products, run->n));
    if (fall > 0) {
        cograd_monitor_demand(monitor, margin);
        monitor->best.passes = iterate->bounds.remaining > 0;
    }
    return fall;
}

/* Ends the run if the violation has a minimum above zero, and no feasible point has been seen. */
static void auto_confirm_infeasible(CogradSolver *solver, CogradOutcome outcome)
{
    CogradMonitor *monitor = &solver->monitor;
    if (outcome == COGRAD_OUTCOME_INFEASIBLE && !monitor->best.feasible) {
        cograd_monitor_measure(monitor, monitor->iterate.y);
        cograd_monitor_keep(monitor);
        cograd_verdict_infeasible(monitor);
    }
}

/* Far out, rounding hides whether the constraints hold, so a feasible point must have been seen too. */
static void auto_confirm_unbounded(CogradSolver *solver)
{
    CogradRun *run = solver->run;
    CogradMonitor *monitor = &solver->monitor;
    double *far_x = solver->far_x = solver->far_x ? solver->far_x : cograd_doubles(run, (size_t)run->n);
    if (!far_x)
        return;
    cograd_copy(run->n, monitor->iterate.at.x, far_x);
    if (!monitor->best.feasible && auto_go_to(solver, COGRAD_FROM_START)) {
        CogradOutcome outcome = cograd_seek_feasibility(solver);
        if (run->problem.linear_constraints)
            auto_confirm_infeasible(solver, outcome);
    }
    if (monitor->best.feasible && !run->ended && cograd_iterate_visit(&monitor->iterate, far_x, 0)) {
        monitor->now = cograd_assess(&monitor->test, monitor->iterate.y, 0);
        monitor->now.passes = 0;
        cograd_monitor_keep(monitor);
        cograd_end_unbounded(run, run->x, monitor->now.f);
    }
}

/* Returns how the last descent ended. */
static CogradOutcome auto_leave_saddles(CogradSolver *solver, CogradOutcome outcome)
{
    CogradMonitor *monitor = &solver->monitor;
    for (int escapes = 0; monitor->best.passes && escapes < cograd_thresholds.escapes && !solver->run->ended;
         escapes++) {
        double fall = auto_leave_saddle(solver), before = monitor->best.f;
        if (fall == 0)
            break;
        cograd_monitor_allow(monitor, cograd_thresholds.patience, HUGE_VAL);
        outcome = cograd_monitor_record(monitor, 1, "saddle");
        if (outcome == COGRAD_OUTCOME_GOING)
            outcome = cograd_resume_after_saddle(solver, fall);
        if (monitor->best.f == before && monitor->iterate.bounds.remaining > 0)
            break;
    }
    return outcome;
}

/* After a stage: leaves saddles, and confirms divergence or infeasibility.
 * Returns whether the run is over. */
static int auto_conclude(CogradSolver *solver, CogradStrategy strategy, CogradOutcome outcome)
{
    CogradRun *run = solver->run;
    CogradMonitor *monitor = &solver->monitor;
    outcome = auto_leave_saddles(solver, outcome);
    if (outcome == COGRAD_OUTCOME_DIVERGED)
        auto_confirm_unbounded(solver);
    else if (strategy == COGRAD_BY_FEASIBILITY)
        auto_confirm_infeasible(solver, outcome);
    /* The violation of linear constraints has only one minimum. Otherwise another stage may lead on. */
    else if (outcome == COGRAD_OUTCOME_INFEASIBLE && !monitor->best.feasible &&
             (run->problem.linear_constraints || run->work > cograd_thresholds.costly_work))
        auto_confirm_infeasible(solver, cograd_seek_feasibility(solver));
    return monitor->best.passes || cograd_should_stop(run);
}

void cograd_auto_close(CogradSolver *solver)
{
    CogradRun *run = solver->run;
    CogradMonitor *monitor = &solver->monitor;
    CogradAssessment *best = &monitor->best;
    if (monitor->has_best && !run->out_of_memory) {
        if (best->passes) {
            cograd_end_solved(run);
        } else if (!run->ended && auto_go_to(solver, COGRAD_FROM_BEST)) {
            monitor->now = cograd_assess(&monitor->test, monitor->iterate.y, 1);
            best->x_change = monitor->now.x_change;
            best->f_change = monitor->now.f_change;
            cograd_verdict_stalled(monitor);
        }
        if (monitor->reported_f != best->f || monitor->reported_optimality != best->measure.optimality)
            cograd_show(run, run->x, best->f, best->measure.optimality, best->measure.violation, 0, "best");
        run->relative_optimality = cograd_relative_optimality(best);
        run->relative_violation = best->violation;
        run->rounding = best->passes && best->measure.by_rounding ? monitor->best_rounding : NULL;
    }
    run->fails_relative_test = !best->passes;
    if (monitor->run)
        cograd_monitor_close(monitor);
}

void cograd_auto_run_stages(CogradSolver *solver, int method)
{
    const CogradStage *stage;
    int index = 0,
        over = solver->monitor.finished && auto_conclude(solver, COGRAD_BY_NEWTON, COGRAD_OUTCOME_CONVERGED);
    while (!over && (stage = cograd_next_stage(solver, method, &index)) != NULL) {
        CogradOutcome outcome =
            auto_go_to(solver, stage->origin) ? cograd_run_stage(solver, stage) : COGRAD_OUTCOME_STUCK;
        /* Without constraints, Newton steps follow any others, and refine even a point that passes. */
        int hands_over = outcome == COGRAD_OUTCOME_STUCK && solver->monitor.iterate.bounds.remaining == 0 &&
                         stage->strategy != COGRAD_BY_NEWTON;
        over = hands_over ? cograd_should_stop(solver->run) : auto_conclude(solver, stage->strategy, outcome);
    }
}

void cograd_auto_create(CogradSolver *solver, CogradRun *run)
{
    memset(solver, 0, sizeof *solver);
    solver->run = run;
    solver->is_near = cograd_recalls(run);
    solver->path = cograd_thresholds.usual;
}

void cograd_solve_auto(CogradRun *run)
{
    CogradSolver solver;
    cograd_auto_create(&solver, run);
    if (cograd_auto_open(&solver))
        cograd_auto_run_stages(&solver, COGRAD_FOR_AUTO);
    cograd_auto_close(&solver);
}

#include "runtime/newton/monitor.h"

#include "runtime/newton/scale.h"

#include <limits.h>
#include <string.h>

static const double MONITOR_INFINITE = 1e20;  /* typical sizes: a run that still gains there is unbounded */
static const double MONITOR_STEP_WORK = 3000; /* what even the smallest step costs */
static const char *const MONITOR_DETAILS[COGRAD_DETAIL_COUNT] = {"barrier", "penalty", "shift",
                                                                 "inner_steps"};

void cograd_monitor_open(CogradMonitor *monitor, CogradRun *run, int fix_variables)
{
    memset(monitor, 0, sizeof *monitor);
    monitor->run = run;
    monitor->ceiling = monitor->polish_until = HUGE_VAL;
    cograd_iterate_open(&monitor->iterate, run, fix_variables);
    cograd_kkt_create(&monitor->kkt, &monitor->iterate);
    cograd_step_create(&monitor->step, &monitor->kkt);
    cograd_convergence_create(&monitor->test, &monitor->step);
    monitor->best_rounding = cograd_doubles(run, (size_t)run->n + (size_t)run->m);
    monitor->far_x = cograd_doubles(run, (size_t)run->n);
    int first = run->m > 0 || run->has_bounds ? 0 : COGRAD_DETAIL_SHIFT;
    run->detail_count = COGRAD_DETAIL_COUNT - first;
    run->detail_names = MONITOR_DETAILS + first;
    run->details = monitor->details + first;
}

void cograd_monitor_close(CogradMonitor *monitor)
{
    cograd_kkt_free(&monitor->kkt);
    cograd_iterate_close(&monitor->iterate);
    monitor->run->detail_count = 0;
    monitor->run->details = NULL;
}

void cograd_monitor_allow(CogradMonitor *monitor, long steps, double work)
{
    monitor->last_iteration = steps > 0 ? monitor->run->iterations + steps : LONG_MAX;
    monitor->last_work = monitor->run->work + work;
}

void cograd_monitor_keep(CogradMonitor *monitor)
{
    CogradRun *run = monitor->run;
    cograd_copy(run->n, monitor->iterate.at.x, run->x);
    cograd_copy(run->m, monitor->test.model_y, run->y);
    if (monitor->now.passes && monitor->now.measure.by_rounding)
        cograd_copy(run->n + run->m, monitor->test.rounding, monitor->best_rounding);
    monitor->best = monitor->now;
    monitor->has_best = monitor->best_is_current = 1;
}

void cograd_monitor_demand(CogradMonitor *monitor, double margin)
{
    monitor->ceiling = monitor->best.f - margin;
    monitor->ceiling_violation = margin > 0 ? 0 : monitor->best.violation;
    monitor->polish_until = HUGE_VAL;
}

/* Whether the current point should replace the best. A point that passes gives way only to one that is lower
 * by ten times what the tolerance could explain. */
static int monitor_improves(const CogradMonitor *monitor)
{
    const CogradAssessment *now = &monitor->now, *best = &monitor->best;
    if (!monitor->has_best)
        return 1;
    if (!now->feasible || !best->feasible)
        return now->feasible || (!best->feasible && now->infeasibility < best->infeasibility);
    /* Values this close differ only by what the tolerance allows. */
    double close =
        monitor->run->tolerance * now->magnitude + 2 * now->price * fmax(now->violation, best->violation);
    if (now->passes)
        return now->f <= monitor->ceiling + 2 * now->price * monitor->ceiling_violation;
    if (best->passes)
        return now->f < best->f - 10 * close;
    if (fabs(now->f - best->f) <= close && monitor->iterate.bounds.remaining > 0)
        return now->error < best->error;
    return now->f <= best->f + 1e-13 * fabs(best->f);
}

void cograd_monitor_measure(CogradMonitor *monitor, const double *y)
{
    const CogradRun *run = monitor->run;
    const CogradAssessment *now = &monitor->now;
    double last_change = now->passes ? now->x_change : HUGE_VAL;
    monitor->now = cograd_assess(&monitor->test, y, 0);
    monitor->best_is_current = 0;
    if (monitor_improves(monitor)) {
        cograd_monitor_keep(monitor);
        monitor->polish_until =
            !now->passes
                ? HUGE_VAL
                : fmin(monitor->polish_until, (1 + monitor->polish_share) * run->work + monitor->polish_work);
    }
    /* A step that gains a digit or more is always worth its work. */
    int converging = now->passes && now->x_change < 0.1 * last_change;
    monitor->finished = (now->passes && (now->exact || !monitor->best_is_current)) ||
                        (run->work >= monitor->polish_until && !converging);
}

/* Whether the constraints hold as well as rounding lets them at a point that may be huge. */
static int monitor_roughly_feasible(CogradMonitor *monitor)
{
    return cograd_assess(&monitor->test, monitor->iterate.y, 0).violation <=
           fmax(1e-10, 1e-4 * monitor->run->tolerance);
}

/* Steps lose their accuracy long before f is low enough to count as unbounded. So extrapolate from far_x
 * through the current point, a thousand times as far as a linear f would need, and move there if f is then
 * low enough and the constraints hold. */
static int monitor_extrapolates(CogradMonitor *monitor, double size)
{
    CogradIterate *iterate = &monitor->iterate;
    const double *x = iterate->at.x;
    double leap =
        1e3 * (iterate->start_f - cograd_unbounded_below(iterate)) / (monitor->far_f - iterate->at.f);
    if (!(leap > 0 && cograd_finite(leap * size)))
        return 0;
    for (int j = 0; j < iterate->n; j++) {
        double way = x[j] - monitor->far_x[j];
        /* A variable that has hardly moved is converging, and stays. */
        iterate->trial.x[j] = cograd_iterate_inside(
            iterate, j, x[j] + (fabs(way) > 1e-6 * size * iterate->typical[j] ? leap * way : 0));
    }
    if (!cograd_iterate_try(iterate) || !(iterate->trial.f < cograd_unbounded_below(iterate)) ||
        !cograd_iterate_move(iterate))
        return 0;
    if (monitor_roughly_feasible(monitor))
        return 1;
    cograd_iterate_move_back(iterate);
    return 0;
}

/* Tests for divergence each time a point that is far out has grown fourfold. An f like -log(x) never gets low
 * enough to count as unbounded. But its fall per unit of log(x) keeps up, to a tenth of the mean over the
 * run, while that of a function with a limit dies away. */
static int monitor_runs_away(CogradMonitor *monitor)
{
    const CogradIterate *iterate = &monitor->iterate;
    double size = 0, f = iterate->at.f;
    for (int j = 0; j < iterate->n; j++)
        size = cograd_larger(size, fabs(iterate->at.x[j]) / iterate->typical[j]);
    if (size < COGRAD_FAR_OUT)
        monitor->far_size = 0;
    if (size < COGRAD_FAR_OUT || size < 4 * monitor->far_size)
        return 0;
    if (monitor->far_size > 0) {
        double rate = (monitor->far_f - f) / log(size / monitor->far_size);
        int keeps_gaining =
            size > MONITOR_INFINITE && rate > 0.1 * fmax(iterate->start_f - f, iterate->f_span) / log(size);
        if ((keeps_gaining && monitor_roughly_feasible(monitor)) || monitor_extrapolates(monitor, size))
            return 1;
    }
    cograd_copy(iterate->n, iterate->at.x, monitor->far_x);
    monitor->far_size = size;
    monitor->far_f = f;
    return 0;
}

CogradOutcome cograd_monitor_report(CogradMonitor *monitor, double step, const char *phase)
{
    CogradRun *run = monitor->run;
    const CogradPoint *at = &monitor->iterate.at;
    const CogradMeasure *measure = &monitor->now.measure;
    run->work += MONITOR_STEP_WORK;
    run->iterations += monitor->reported;
    monitor->reported = 1;
    monitor->reported_f = at->f;
    monitor->reported_optimality = measure->optimality;
    if (cograd_report(run, at->x, at->f, measure->optimality, measure->violation, step, phase))
        return COGRAD_OUTCOME_ENDED;
    if (at->f < cograd_unbounded_below(&monitor->iterate) && !monitor->now.passes)
        return monitor_roughly_feasible(monitor) ? COGRAD_OUTCOME_DIVERGED : COGRAD_OUTCOME_STUCK;
    if (!monitor->finished && monitor_runs_away(monitor))
        return COGRAD_OUTCOME_DIVERGED;
    if (!monitor->finished && (run->iterations >= monitor->last_iteration || run->work >= monitor->last_work))
        return COGRAD_OUTCOME_STUCK;
    return COGRAD_OUTCOME_GOING;
}

CogradOutcome cograd_monitor_record(CogradMonitor *monitor, double step, const char *phase)
{
    cograd_monitor_measure(monitor, monitor->iterate.y);
    return cograd_monitor_report(monitor, step, phase);
}

CogradOutcome cograd_monitor_begin(CogradMonitor *monitor)
{
    if (!monitor->reported)
        return cograd_monitor_record(monitor, 0, "start");
    cograd_monitor_measure(monitor, monitor->iterate.y);
    return COGRAD_OUTCOME_GOING;
}

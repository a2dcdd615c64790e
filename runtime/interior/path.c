#include "runtime/interior/path.h"

#include "runtime/interior/centrality.h"
#include "runtime/interior/filter.h"
#include "runtime/interior/finish.h"
#include "runtime/interior/restore.h"
#include "runtime/interior/schedule.h"
#include "runtime/newton/scale.h"

#include <string.h>

enum {
    PATH_CUTS = 3,     /* deeply cut steps in a row that call for damping */
    PATH_JAMMED = 5,   /* short steps in a row that call for restoration */
    PATH_STAGNANT = 5, /* idle steps after which mu falls though its barrier problem is unsolved */
    PATH_IDLE = 25,    /* and after which the method gives up */
    PATH_CYCLES = 8    /* restorations that end no lower than an earlier one, likewise */
};
static const double PATH_NEAR_END = 0.1;                            /* in the first-order error */
static const double PATH_SHORT_STEP = 0.02, PATH_LENGTHENING = 1.5; /* see path_is_jammed */
static const double PATH_LEAST_DAMPING = 1e-10;
static const double PATH_HUGE_SHIFT = 1e4; /* times the step: then dy says more of the shift than of f */

typedef struct {
    CogradInterior *interior;
    CogradSchedule schedule;
    double longest_short_step; /* of those in a row */
    int curved, steps;
    int idle; /* steps since the point last got better in any way */
    int cycles;
    double least_norm, last_f, least_theta;
    int cuts;        /* steps in a row that the search has cut to under a tenth */
    int short_steps; /* in a row, from infeasible points */
    double damping;  /* the least shift */
    double near_end; /* the error at which to try next to finish */
} PathState;

static int path_aim_at_mu(CogradInterior *interior)
{
    cograd_interior_aim(interior, interior->mu);
    return cograd_interior_direction(interior, interior->at.r, 0);
}

/* One Newton step. Returns its length, or 0 if only restoration can help. */
static double path_step(PathState *path)
{
    CogradInterior *interior = path->interior;
    double step = 0;
    cograd_interior_set_diagonal(interior);
    cograd_kkt_load(interior->kkt, 1, path->curved ? interior->iterate->y : NULL);
    if (!cograd_kkt_factor(interior->kkt, &interior->shift, path->curved ? path->damping : 1, 0))
        return 0;
    if (interior->shift.primal > 0)
        path->schedule.predicting = 0;
    if (path->schedule.predicting) {
        if (cograd_schedule_predict(&path->schedule)) {
            cograd_correct_centrality(interior);
            step = cograd_filter_search(interior);
        }
        if (step > 0)
            return step;
        cograd_schedule_stop_predicting(&path->schedule);
    }
    if (!path_aim_at_mu(interior))
        return 0;
    /* A corrected direction need not descend. */
    if (interior->shift.primal == 0 && cograd_correct_centrality(interior)) {
        step = cograd_filter_search(interior);
        if (step > 0 || !path_aim_at_mu(interior))
            return step;
    }
    return cograd_filter_search(interior);
}

/* Short steps from an infeasible point leave the residual where it is while the multipliers grow without
 * limit. Restoration gets out of that in a few steps. Steps that keep lengthening get out by themselves. */
static int path_is_jammed(PathState *path, double step)
{
    CogradInterior *interior = path->interior;
    int infeasible = !interior->monitor->now.feasible && interior->at.theta > interior->filter.theta_min;
    path->short_steps = infeasible && step < PATH_SHORT_STEP ? path->short_steps + 1 : 0;
    int lengthening = step > PATH_LENGTHENING * path->longest_short_step;
    path->longest_short_step = path->short_steps ? fmax(step, path->longest_short_step) : 0;
    if (path->short_steps < PATH_JAMMED || lengthening)
        return 0;
    path->short_steps = 0;
    path->longest_short_step = 0;
    interior->mu = fmin(interior->mu, 1); /* it has risen in vain */
    return 1;
}

/* In a flat, curved valley Newton's step is far too long, and a search that shortens it also gives up its
 * gain in feasibility. A shift shortens only the part along the valley. It rises tenfold while the search
 * keeps cutting steps to under a tenth, and falls tenfold with each full step. */
static void path_damp(PathState *path, double step)
{
    const CogradInterior *interior = path->interior;
    path->cuts = step < 0.1 * interior->filter.longest ? path->cuts + 1 : 0;
    if (path->cuts >= PATH_CUTS)
        path->damping = 10 * fmax(interior->shift.primal, PATH_LEAST_DAMPING);
    else if (step >= interior->filter.longest)
        path->damping = path->damping > PATH_LEAST_DAMPING ? path->damping / 10 : 0;
}

/* Tries an active-set step once the error is small, and again whenever it has fallen tenfold. A shift may
 * hide a saddle, so with one it waits until the point passes the test. */
static int path_finishes(PathState *path)
{
    CogradInterior *interior = path->interior;
    const CogradMonitor *monitor = interior->monitor;
    if (path->steps == 0 || interior->bound_count == 0 || interior->iterate->flat ||
        !(monitor->finished || (monitor->now.error <= path->near_end && interior->shift.primal == 0)))
        return 0;
    path->near_end = 0.1 * monitor->now.error;
    return cograd_finish_on_bounds(interior);
}

/* Counts the steps in a row that neither shrink the residuals by 1% nor change f in its first 9 digits. */
static void path_watch(PathState *path, double norm)
{
    const CogradAssessment *now = &path->interior->monitor->now;
    int gained = norm < 0.99 * path->least_norm || fabs(now->f - path->last_f) > 1e-9 * now->magnitude;
    path->idle = gained ? 0 : path->idle + 1;
    path->least_norm = fmin(path->least_norm, norm);
    path->last_f = now->f;
}

/* Gives each bound the multiplier that balances the warm start's. */
static void path_warm_bounds(CogradInterior *interior, double mu)
{
    cograd_interior_set_slope(interior, 1, interior->iterate->y);
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        interior->z[k] =
            cograd_larger(bound->sign * interior->slope[bound->index], mu / interior->at.distance[k]);
    }
}

static CogradOutcome path_restore(PathState *path)
{
    CogradInterior *interior = path->interior;
    const CogradAssessment *now = &interior->monitor->now;
    /* At a feasible point there is nothing to restore. */
    if (cograd_largest(1, interior->m, interior->at.r) <= 1e-3 * interior->iterate->run->tolerance ||
        now->passes)
        return COGRAD_OUTCOME_STUCK;
    path->cycles += interior->at.theta > 0.9 * path->least_theta;
    path->least_theta = fmin(path->least_theta, interior->at.theta);
    return path->cycles > PATH_CYCLES ? COGRAD_OUTCOME_STUCK : cograd_restore_interior(interior);
}

static void path_rescale(PathState *path)
{
    CogradInterior *interior = path->interior;
    cograd_interior_rescale(interior);
    cograd_interior_set_slope(interior, 1, interior->iterate->y);
    cograd_filter_start(interior);
    path->least_norm = path->least_theta = HUGE_VAL;
    path->schedule.norm_count = 0;
}

static CogradOutcome path_advance(PathState *path)
{
    CogradInterior *interior = path->interior;
    CogradMonitor *monitor = interior->monitor;
    if (cograd_scale_is_stale(&interior->kkt->hessian))
        path_rescale(path);
    double norm = cograd_interior_residuals(interior, 0).norm;
    path_watch(path, norm);
    if (path->idle >= PATH_IDLE)
        return COGRAD_OUTCOME_STUCK;
    if (path->steps > 0) /* the first multipliers are only a guess, however central they look */
        cograd_schedule_update(&path->schedule, norm, (path->idle + 1) % PATH_STAGNANT == 0);
    double step = path_step(path);
    path->steps++;
    path_damp(path, step);
    monitor->details[COGRAD_DETAIL_BARRIER] = interior->bound_count > 0 ? interior->mu : 0;
    monitor->details[COGRAD_DETAIL_SHIFT] = interior->shift.primal;
    monitor->details[COGRAD_DETAIL_PENALTY] = monitor->details[COGRAD_DETAIL_INNER] = 0;
    if (cograd_should_stop(monitor->run))
        return COGRAD_OUTCOME_ENDED;
    if (path_is_jammed(path, step) || step == 0)
        return path_restore(path);
    if (interior->filter.longest < 1)
        cograd_interior_relax_equations(interior);
    if (interior->shift.primal * cograd_largest(1, interior->n, interior->dw) > PATH_HUGE_SHIFT)
        cograd_interior_estimate_multipliers(interior);
    return cograd_monitor_record(monitor, step, path->schedule.predicting ? "predictor" : "barrier");
}

CogradOutcome cograd_follow_path(CogradInterior *interior, CogradPathStart start)
{
    CogradMonitor *monitor = interior->monitor;
    PathState path;
    if (!cograd_interior_start(interior, start.push))
        return COGRAD_OUTCOME_STUCK;
    if (start.warm)
        path_warm_bounds(interior, start.mu);
    else
        cograd_interior_estimate_multipliers(interior);
    memset(&path, 0, sizeof path);
    path.interior = interior;
    path.curved = start.curved;
    path.near_end = PATH_NEAR_END;
    path.least_norm = path.least_theta = HUGE_VAL;
    CogradOutcome outcome = cograd_monitor_begin(monitor);
    cograd_schedule_start(&path.schedule, interior, start.mu, start.adaptive);
    cograd_filter_start(interior);
    while (outcome == COGRAD_OUTCOME_GOING) {
        cograd_interior_set_slope(interior, 1, interior->iterate->y);
        int finished = monitor->finished;
        if (path_finishes(&path)) {
            cograd_monitor_report(monitor, 1, "active set");
            finished = 1;
        }
        outcome = finished ? COGRAD_OUTCOME_CONVERGED : path_advance(&path);
    }
    return outcome;
}

#include "runtime/auto/lbfgs.h"

#include "runtime/cg/descent.h"
#include "runtime/newton/scale.h"

#include <string.h>

enum { LBFGS_HISTORY = 256 };
static const double LBFGS_NEWTON_SETUP_WORK = 8000; /* for each variable of a sparse problem */

/* Whether Newton's method would finish sooner. Its cost is estimated in L-BFGS steps: 20, plus its setup over
 * the work of one step, which counts 1e5 more so that a small problem switches early. Against that stands the
 * number of steps that the gradient would need to reach the goal, at its rate over the later half of the run.
 * `history` has the least gradient up to each step. */
static int lbfgs_is_slow(const CogradRay *ray, double *history, int k, double goal)
{
    const CogradRun *run = ray->run;
    double newton_steps = 20 + LBFGS_NEWTON_SETUP_WORK * run->n / (cograd_lbfgs_step_work(run) + 1e5);
    if (k >= LBFGS_HISTORY || k >= 2 * newton_steps)
        return 1;
    history[k] = k > 0 ? fmin(ray->optimality, history[k - 1]) : ray->optimality;
    /* A rate from fewer steps says little. */
    if (k < newton_steps / 2)
        return 0;
    double rate = log(history[k / 2] / history[k]) / (k / 2.0);
    return !(log(history[k] / goal) < rate * newton_steps);
}

/* With many variables and a quick gradient, the pairs of vectors are most of a step's cost, so keep fewer. */
static CogradDescent *lbfgs_create(CogradRay *ray, double first_length)
{
    CogradRun *run = ray->run;
    CogradOptions given = run->options;
    const char *memory = run->n > 1000 && run->gradient_work < 500.0 * run->n ? "memory=3" : "memory=6";
    run->options.settings = &memory;
    run->options.setting_count = 1;
    CogradDescent *descent = cograd_descent_create(ray, "lbfgs");
    run->options = given;
    if (descent)
        cograd_descent_set_length(descent, first_length);
    return descent;
}

/* The ray works in the monitor's vectors, which saves a large problem their page faults. */
static void lbfgs_lend_vectors(CogradRay *ray, CogradMonitor *monitor)
{
    const CogradIterate *iterate = &monitor->iterate;
    memset(ray, 0, sizeof *ray);
    ray->run = monitor->run;
    ray->x = iterate->at.x;
    ray->g = iterate->at.gradient;
    ray->trial_x = iterate->trial.x;
    ray->trial_g = iterate->trial.gradient;
    ray->d = monitor->step.dw;
    ray->best_x = monitor->step.p;
    ray->value = ray->start_value = iterate->at.f;
    ray->optimality = cograd_largest(monitor->run->threads, iterate->n, ray->g);
    ray->floor = cograd_unbounded_below(iterate);
}

CogradOutcome cograd_descend_by_lbfgs(CogradMonitor *monitor, int impatient)
{
    CogradRun *run = monitor->run;
    CogradIterate *iterate = &monitor->iterate;
    CogradRay ray;
    double history[LBFGS_HISTORY];
    lbfgs_lend_vectors(&ray, monitor);
    /* The tolerance in the model's units and in those of the start, but no less than rounding allows. */
    double goal = cograd_clamp(run->tolerance, 1e-14 * ray.optimality, run->tolerance * ray.optimality);
    CogradDescent *descent = lbfgs_create(&ray, cograd_largest(run->threads, run->n, iterate->size));
    long before = run->iterations;
    memset(monitor->details, 0, sizeof monitor->details);
    while (descent && ray.optimality > goal && ray.value >= ray.floor &&
           run->iterations < monitor->last_iteration &&
           !(impatient && lbfgs_is_slow(&ray, history, (int)(run->iterations - before), goal)) &&
           cograd_descent_step(descent) &&
           !cograd_report(run, ray.x, ray.value, ray.optimality, 0, ray.step.step, "lbfgs"))
        continue;
    cograd_descent_release(descent);
    if (ray.x != iterate->at.x)
        cograd_iterate_move_back(iterate);
    iterate->at.f = ray.value;
    if (cograd_scale_is_stale(&monitor->kkt.hessian))
        cograd_scale_revise(&monitor->kkt.hessian);
    cograd_monitor_measure(monitor, iterate->y);
    monitor->reported_f = ray.value;
    monitor->reported_optimality = ray.optimality;
    if (ray.value < ray.floor)
        return COGRAD_OUTCOME_DIVERGED;
    return monitor->finished ? COGRAD_OUTCOME_CONVERGED : COGRAD_OUTCOME_STUCK;
}

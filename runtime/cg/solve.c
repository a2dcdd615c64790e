/* solve.c: a whole run of one unconstrained method: its trace and its endings. */
#include "runtime/cg/rule.h"

enum { TRACE_SHARED = 3, TRACE_MOST = 5 };

/* The lows of f and of the gradient, and when one of them last fell noticeably. */
typedef struct {
    double value, optimality;
    long since;
} DescentRecord;

static void describe_trace(CogradRun *run, CogradPaper paper, const double *details)
{
    static const char *const names[][TRACE_MOST] = {{"beta", "theta", "restarts", "", ""},
                                                    {"beta", "theta", "restarts", "rho", "extra_samples"},
                                                    {"beta", "theta", "restarts", "rho", "omega_dropped"},
                                                    {"beta", "theta", "restarts", "t", "cubic_uses"}};
    run->detail_count = paper == COGRAD_PLAIN ? TRACE_SHARED : TRACE_MOST;
    run->detail_names = names[paper];
    run->details = details;
}

/* Andrei's beta multiplies s, not d, so the trace shows it without the step length. */
static void fill_trace(const CogradDescent *descent, double *details)
{
    CogradPaper paper = descent->row->paper;
    details[0] =
        descent->turn.beta / (paper == COGRAD_ANDREI && descent->turn.beta != 0 ? descent->last_alpha : 1);
    details[1] = descent->turn.theta;
    details[2] = descent->restarts;
    details[3] = paper == COGRAD_DENG_CHEN ? descent->rho : descent->turn.parameter;
    details[4] = descent->specials;
}

static const char *phase_name(const CogradDescent *descent)
{
    static const char *const names[] = {"start", "gradient", "conjugate", "correction"};
    if (descent->phase != COGRAD_PHASE_RULE || descent->row->first_trial != COGRAD_FIRST_UNIT)
        return names[descent->phase];
    return descent->recurrence == &cograd_lbfgs ? "quasi-newton" : "newton";
}

static void end_descent_stalled(const CogradRay *ray)
{
    CogradRun *run = ray->run;
    int worst = cograd_largest_at(run->n, ray->g);
    CogradLabel name = cograd_variable_label(run, worst);
    cograd_end(
        run, COGRAD_STALLED, "No step improves the objective, though its slope in %s is still %.3g; %s.",
        name.text, run->sense * ray->g[worst],
        ray->undefined ? "the point is at the edge of its domain, so state that edge as a bound and use "
                         "the method auto"
                       : "it may have a kink here or be limited by rounding, so try the method auto, "
                         "rescaling, or a looser tolerance");
}

/* Conjugate gradients may gain little for a whole cycle of n steps, so this waits for two and 1000 more. */
static int has_stopped_improving(const CogradDescent *descent, DescentRecord *record)
{
    const CogradRay *ray = descent->ray;
    const CogradRun *run = descent->run;
    if (ray->value < record->value - 1e-13 * fabs(ray->value)) {
        record->value = ray->value;
        record->since = run->iterations;
    }
    if (ray->optimality < 0.999 * record->optimality) {
        record->optimality = ray->optimality;
        record->since = run->iterations;
    }
    return (double)(run->iterations - record->since) > 1000 + 2.0 * run->n;
}

/* Ends the run if the point that it has just reached calls for that. */
static void judge_point(const CogradDescent *descent, DescentRecord *record)
{
    const CogradRay *ray = descent->ray;
    CogradRun *run = descent->run;
    if (ray->value < ray->floor)
        cograd_end_unbounded(run, ray->x, ray->value);
    else if (ray->optimality <= run->tolerance)
        cograd_end_solved(run);
    else if (has_stopped_improving(descent, record))
        end_descent_stalled(ray);
    else if (run->iterations > 0 &&
             -descent->step.alpha * descent->step.g0d < descent->least_gain * fabs(ray->value))
        cograd_end(
            run, COGRAD_STALLED,
            "A step gained less than %g of the objective, where the paper stops; the option stall=0 goes on.",
            descent->least_gain);
    else if (descent->most_values > 0 && run->objective_evaluations >= descent->most_values)
        cograd_end(run, COGRAD_ITERATION_LIMIT,
                   "The paper's limit of %ld function values was reached; the option values=0 lifts it.",
                   descent->most_values);
}

void cograd_solve_by_row(CogradRun *run, const CogradRow *row)
{
    /* Settings are read before anything is evaluated, so that a bad one is the first complaint. */
    CogradRay ray;
    ray.run = run;
    CogradDescent *descent = cograd_descent_of_row(&ray, row);
    if (!descent || !cograd_ray_start(&ray, run))
        return;

    double details[TRACE_MOST] = {0};
    DescentRecord record = {HUGE_VAL, HUGE_VAL, 0};
    describe_trace(run, descent->row->paper, details);
    for (;;) {
        judge_point(descent, &record);
        if (cograd_report(run, ray.x, ray.value, ray.optimality, 0, ray.step.step, phase_name(descent)))
            break;
        if (!cograd_descent_step(descent)) {
            end_descent_stalled(&ray);
            break;
        }
        fill_trace(descent, details);
    }
    run->details = NULL;
    run->detail_count = 0;
    cograd_ray_finish(&ray);
}

#include "runtime/cg/rule.h"

#include <limits.h>

/* Searches in a row that may miss their conditions, and halvings in a quasilinear search. */
enum { DESCENT_MOST_UNMET = 50, DESCENT_HALVINGS = 90 };

static CogradRestart read_restart(CogradRun *run, const CogradRow *row)
{
    if (!cograd_setting_known(run, "restart"))
        return COGRAD_RESTART_NONE;
    if (row->recurrence) /* these must restart at least every n steps */
        return (CogradRestart)(COGRAD_RESTART_PERIODIC +
                               cograd_setting_choice(run, "restart", "periodic|powell"));
    return (CogradRestart)cograd_setting_choice(
        run, "restart", row->paper == COGRAD_PLAIN ? "none|periodic|powell|beale" : "none|periodic|powell");
}

static void read_descent_settings(CogradDescent *descent)
{
    CogradRun *run = descent->run;
    const CogradRow *row = descent->row;
    CogradConstants *constants = &descent->constants;
    descent->search = cograd_read_search(run);
    descent->search.halvings = DESCENT_HALVINGS;
    constants->sigma1 = descent->search.decrease;
    constants->sigma2 = descent->search.curvature;
    descent->restart = read_restart(run, row);
    descent->recurrence = descent->restart == COGRAD_RESTART_BEALE ? &cograd_beale : row->recurrence;
    if (cograd_setting_known(run, "t"))
        constants->t = cograd_setting_number(run, "t", 0, HUGE_VAL);
    if (cograd_setting_known(run, "memory"))
        descent->memory = cograd_setting_integer(run, "memory", 1, COGRAD_MOST_PAIRS);
    if (row->paper == COGRAD_DENG_CHEN)
        descent->by_value = cograd_setting_choice(run, "sample", "gradient|value");
    if (row->paper == COGRAD_ANDREI) {
        constants->anticipative = cograd_setting_choice(run, "theta", "spectral|anticipative");
        descent->least_gain = cograd_setting_number(run, "stall", 0, 1);
    }
    if (row->paper == COGRAD_MOMENI) {
        constants->least = cograd_setting_number(run, "tmin", 1e-300, HUGE_VAL);
        constants->most = cograd_setting_number(run, "tmax", constants->least, HUGE_VAL);
        descent->most_values = cograd_setting_integer(run, "values", 0, INT_MAX);
    }
}

CogradDescent *cograd_descent_of_row(CogradRay *ray, const CogradRow *row)
{
    CogradRun *run = ray->run;
    CogradDescent *descent = (CogradDescent *)cograd_allocate(run, 1, sizeof *descent);
    if (!descent)
        return NULL;
    descent->ray = ray;
    descent->run = run;
    descent->row = row;
    const CogradMethod *caller = run->method;
    run->method = &row->method;
    read_descent_settings(descent);
    run->method = caller;
    if (run->ended)
        return NULL;

    int vectors = descent->recurrence ? descent->recurrence->vectors(descent) : 0;
    for (int i = 0; i < vectors; i++)
        descent->vector[i] = cograd_doubles(run, (size_t)run->n);
    if (row->paper == COGRAD_DENG_CHEN) {
        descent->extra_x = cograd_doubles(run, (size_t)run->n);
        descent->extra_g = cograd_doubles(run, (size_t)run->n);
    }
    return run->out_of_memory ? NULL : descent;
}

void cograd_descent_set_length(CogradDescent *descent, double length)
{
    descent->length = length;
}

void cograd_descent_release(CogradDescent *descent)
{
    if (!descent)
        return;
    for (int i = 0; i < COGRAD_COUNT(descent->vector); i++)
        cograd_release(descent->run, descent->vector[i]);
    cograd_release(descent->run, descent->extra_x);
    cograd_release(descent->run, descent->extra_g);
    cograd_release(descent->run, descent);
}

/* Hager and Zhang's trial at the start, their step I0: it changes x, or else f, by about 1%. */
static double opening_fitted_step(const CogradDescent *descent, CogradHeading heading)
{
    const CogradRay *ray = descent->ray;
    double size = cograd_largest(descent->run->threads, descent->run->n, ray->x);
    double step =
        0.01 * (size > 0 ? size / (descent->turn.theta * ray->optimality) : fabs(ray->value / heading.gd));
    return step > 0 && cograd_finite(step) ? step : 1 / sqrt(heading.dd);
}

static int fits_first_step(const CogradDescent *descent)
{
    return descent->row->first_trial == COGRAD_FIRST_FITTED && descent->continuing &&
           descent->search.kind != COGRAD_CONSISTENT && descent->search.kind != COGRAD_QUASILINEAR;
}

/* The first point to evaluate along a direction. `modelled` says that its length has a meaning. */
static double first_trial(const CogradDescent *descent, CogradHeading heading, int modelled)
{
    CogradFirstTrial kind = descent->row->first_trial;
    const CogradStep *last = &descent->step;
    /* An Armijo search never lengthens a step, so its first trial has to. */
    double growth = descent->search.kind == COGRAD_ARMIJO ? 2 : 1;
    if (fits_first_step(descent))
        return 0.1 * last->alpha; /* the probe of cograd_fit_first_step */
    if (modelled && (kind == COGRAD_FIRST_UNIT || (kind == COGRAD_FIRST_SAME_FALL && descent->cycle == 1)))
        return 1;
    if (modelled && kind == COGRAD_FIRST_SAME_FALL)
        return growth * last->alpha * last->g0d / heading.gd;
    if (descent->length > 0)
        return growth * descent->length / sqrt(heading.dd);
    return kind == COGRAD_FIRST_FITTED ? opening_fitted_step(descent, heading) : 1 / sqrt(heading.dd);
}

static int leads_downhill(CogradHeading heading)
{
    return heading.gd < 0 && cograd_finite(heading.gd) && heading.dd > 0 && cograd_finite(heading.dd);
}

/* d = -theta g + beta d and its first trial point, in one pass: the trial needs only inner products that
 * follow from those of the last step. */
static CogradHeading turn_and_place(CogradDescent *descent, double theta, double beta)
{
    CogradRay *ray = descent->ray;
    const CogradStep *last = &descent->step;
    CogradHeading heading = {-theta * last->g1g1, theta * theta * last->g1g1};
    if (beta != 0) {
        heading.gd += beta * last->g1d;
        heading.dd += beta * (beta * last->dd - 2 * theta * last->g1d);
    }
    descent->turn.theta = theta;
    descent->turn.beta = beta;
    ray->placed = first_trial(descent, heading, 0);
    descent->run->work += 7.0 * descent->run->n;
    return cograd_turn(descent->run->threads, descent->run->n, -theta, ray->g, beta, ray->d, ray->x,
                       ray->placed, ray->trial_x);
}

static CogradHeading head_steepest(CogradDescent *descent, double theta, int spoiled)
{
    CogradRay *ray = descent->ray;
    if (spoiled) /* 0 times NaN would not clear it */
        cograd_zero(descent->run->n, ray->d);
    descent->restarts += descent->run->iterations > 0;
    descent->cycle = 0;
    descent->phase = COGRAD_PHASE_GRADIENT;
    CogradHeading heading = turn_and_place(descent, theta, 0);
    if (leads_downhill(heading))
        return heading;

    /* g.g has overflowed or underflowed. */
    int threads = descent->run->threads, n = descent->run->n;
    descent->turn.theta = 1 / cograd_larger(ray->optimality, DBL_MIN);
    cograd_scale(threads, n, -descent->turn.theta, ray->g, ray->d);
    heading.gd = cograd_dot(threads, n, ray->g, ray->d);
    heading.dd = cograd_dot(threads, n, ray->d, ray->d);
    ray->placed = 0;
    return heading;
}

static CogradHeading head_by_formula(CogradDescent *descent)
{
    if (!descent->continuing)
        return head_steepest(descent, 1, descent->run->iterations > 0);
    CogradTurn turn = descent->row->formula(&descent->step, &descent->constants);
    descent->turn = turn;
    descent->specials += turn.special;
    if (cograd_restart_due(descent) || turn.beta == 0 || !cograd_finite(turn.beta))
        return head_steepest(descent, turn.theta, 0);
    CogradHeading heading = turn_and_place(descent, turn.theta, turn.beta);
    return leads_downhill(heading) ? heading : head_steepest(descent, turn.theta, 1);
}

static CogradHeading head_by_recurrence(CogradDescent *descent)
{
    CogradRay *ray = descent->ray;
    CogradRun *run = descent->run;
    descent->turn.theta = 1;
    descent->turn.beta = 0;
    if (!descent->recurrence->direct(descent))
        return head_steepest(descent, 1, run->iterations > 0);
    CogradHeading heading = cograd_turn(run->threads, run->n, 0, ray->g, 1, ray->d, ray->x, 1, ray->trial_x);
    ray->placed = 1;
    run->work += 7.0 * run->n;
    return leads_downhill(heading) ? heading : head_steepest(descent, 1, 1);
}

static void remember_step(CogradDescent *descent, CogradHeading heading)
{
    const CogradRay *ray = descent->ray;
    CogradStep *step = &descent->step;
    descent->last_alpha = step->alpha;
    step->alpha = ray->step.step;
    step->fall = ray->fall;
    step->g0d = heading.gd;
    step->dd = heading.dd;
    step->g0g0 = step->g1g1;
    step->g1d = ray->products.gd;
    step->g1g1 = ray->products.gg;
    step->g1y = ray->products.gy;
    step->yy = ray->products.yy;
    step->theta = descent->turn.theta;
    descent->g1g0 = step->g1g1 - step->g1y;
    descent->cycle += descent->cycle < INT_MAX;
    descent->run->iterations++;
    if (descent->phase != COGRAD_PHASE_CORRECTION)
        descent->length = step->alpha * sqrt(step->dd);
}

static int take_step(CogradDescent *descent, CogradHeading heading)
{
    int by_recurrence = descent->recurrence && descent->phase == COGRAD_PHASE_RULE;
    int correcting = descent->phase == COGRAD_PHASE_CORRECTION;
    CogradRay *ray = descent->ray;
    CogradSearch search = descent->search;
    double step =
        !by_recurrence && ray->placed > 0 ? ray->placed : first_trial(descent, heading, by_recurrence);
    if (correcting) {
        search.kind = COGRAD_ARMIJO;
        search.decrease = 0;
        step = 1;
    } else if (fits_first_step(descent)) {
        CogradLine line = cograd_ray_line(ray, heading.gd);
        step = cograd_fit_first_step(&line, step);
    } else if (descent->row->first_trial == COGRAD_FIRST_FITTED) {
        search.refine = 1; /* one inexact step would spoil conjugacy for good */
    }
    CogradStepOutcome outcome = cograd_ray_search(ray, &search, heading.gd, step);
    if (outcome != COGRAD_STEP_NONE)
        remember_step(descent, heading);
    descent->continuing = outcome == COGRAD_STEP_FOUND && !correcting;
    descent->unmet = outcome == COGRAD_STEP_FOUND ? 0 : descent->unmet + 1;
    return outcome != COGRAD_STEP_NONE;
}

int cograd_descent_step(CogradDescent *descent)
{
    CogradRun *run = descent->run;
    CogradStep *last = &descent->step;
    if (descent->unmet >= DESCENT_MOST_UNMET)
        return 0;
    descent->rho = 1;
    if (!descent->continuing) {
        last->g1g1 = cograd_dot(run->threads, run->n, descent->ray->g, descent->ray->g);
    } else if (descent->row->paper == COGRAD_DENG_CHEN) {
        descent->rho = cograd_scaling_factor(descent);
        last->g1y += (descent->rho - 1) * last->g1g1;
    }

    descent->phase = COGRAD_PHASE_RULE;
    if (take_step(descent, descent->recurrence ? head_by_recurrence(descent) : head_by_formula(descent)))
        return 1;
    if (run->ended || (descent->phase == COGRAD_PHASE_GRADIENT && descent->length == 0))
        return 0;
    descent->length = 0; /* the last resort is a fresh start */
    return take_step(descent, head_steepest(descent, 1, 1));
}

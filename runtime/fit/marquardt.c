/* A step minimises |r + J d|^2 + lambda |d / size|^2, with lambda just large enough to keep each variable's
 * move within a radius. The damping follows the sizes of the variables and not, as in Marquardt's scaling,
 * the lengths of J's columns: those let a parameter that has little effect run off to where it has none. */
#include "runtime/fit/marquardt.h"

#include "runtime/fit/linearised.h"
#include "runtime/newton/scale.h"

#include <string.h>

enum {
    MARQUARDT_SEARCHES = 12, /* for lambda */
    MARQUARDT_IDLE_STEPS = 5,
    MARQUARDT_SLOW_STEPS = 2 /* in a row, that leave the rest to Newton's method */
};
static const double MARQUARDT_FIRST_RADIUS = 1, MARQUARDT_LEAST_RADIUS = 1e-12;
static const double MARQUARDT_SLOW = 0.3;     /* the part of the last undamped step that the next one keeps */
static const double MARQUARDT_IDLE = 1e-4;    /* of the squares: a fall that counts as none */
static const double MARQUARDT_PLATEAU = 0.01; /* the part of its effect that a parameter must keep */
static const double MARQUARDT_SINGULAR = 1e-8; /* of a column's length: damping that makes up for lost rank */
static const double MARQUARDT_ACROSS = 100;    /* a correction's lambda, over the curvature along the step */
static const double MARQUARDT_CHEAP_PASS = 1e5; /* in counted work */
static const double MARQUARDT_ROUNDING = 512 * DBL_EPSILON;

typedef struct {
    CogradMonitor *monitor;
    CogradRun *run;
    CogradFit fit;
    double *x, *trial_x, *spare_x; /* every variable */
    double *d, *damping, *sizes;   /* the free ones */
    double offset;                 /* f less its squares */
    double radius, lambda, last_lambda;
    double reach, last_reach; /* the largest relative move: of this step, and of the last undamped one */
    int slow_steps, idle_steps;
} Marquardt;

/* Whether a move of free variable k that way would leave its bounds. */
static int marquardt_is_blocked(const Marquardt *lm, int k, double way)
{
    int j = lm->fit.variables[k];
    return way < 0 ? lm->x[j] <= cograd_lower(lm->run, j) : way > 0 && lm->x[j] >= cograd_upper(lm->run, j);
}

static void marquardt_measure_reach(Marquardt *lm)
{
    lm->reach = 0;
    for (int k = 0; k < lm->fit.count; k++)
        lm->reach = cograd_larger(lm->reach, fabs(lm->d[k]) / lm->sizes[k]);
}

/* A variable on a bound is held if its slope points outside, or else if its step does. */
static int marquardt_solve(Marquardt *lm, double lambda)
{
    CogradFit *fit = &lm->fit;
    double least = cograd_fit_has_rank(fit) ? 0 : MARQUARDT_SINGULAR;
    for (int k = 0; k < fit->count; k++)
        lm->damping[k] = marquardt_is_blocked(lm, k, -fit->at.slope[k])
                             ? HUGE_VAL
                             : sqrt(lambda) / lm->sizes[k] + least * fit->at.lengths[k];
    for (int round = 0, held = 1; round < 3 && held; round++) {
        if (!cograd_fit_solve(fit, lm->damping, lm->d))
            return 0;
        held = 0;
        for (int k = 0; k < fit->count; k++)
            if (marquardt_is_blocked(lm, k, lm->d[k])) {
                lm->damping[k] = HUGE_VAL;
                lm->d[k] = 0;
                held = 1;
            }
    }
    lm->lambda = lambda;
    marquardt_measure_reach(lm);
    return 1;
}

/* Bisects log(lambda) until the step reaches between half the radius and all of it. The first `high`
 * is enough even without J'J. */
static int marquardt_damp(Marquardt *lm)
{
    double high = 0;
    for (int k = 0; k < lm->fit.count; k++)
        high = hypot(high, lm->fit.at.slope[k] * lm->sizes[k] / lm->radius);
    double low = 1e-30 * high,
           lambda = lm->last_lambda > low && lm->last_lambda < high ? lm->last_lambda : 1e-3 * high;
    for (int search = 0; search < MARQUARDT_SEARCHES; search++) {
        if (!marquardt_solve(lm, lambda))
            return 0;
        if (lm->reach <= lm->radius && lm->reach >= lm->radius / 2)
            break;
        *(lm->reach > lm->radius ? &low : &high) = lambda;
        /* The first two tries aim at 0.7 of the radius, as if the reach went as 1 / sqrt(lambda). */
        double ratio = lm->reach / (0.7 * lm->radius), guess = lambda * ratio * ratio;
        lambda = search < 2 && guess > low && guess < high ? guess : sqrt(low) * sqrt(high);
    }
    if (lm->reach > lm->radius && !marquardt_solve(lm, high))
        return 0;
    lm->last_lambda = lm->lambda;
    return 1;
}

static double marquardt_objective(const Marquardt *lm)
{
    return lm->offset + fabs(lm->fit.source.form.weight) * lm->fit.at.squares;
}

/* The squares give f only up to rounding. Where a pass costs nothing, progress shows what a result would. */
static double marquardt_reported_objective(const Marquardt *lm)
{
    int is_cheap = lm->run->gradient_work < MARQUARDT_CHEAP_PASS;
    return is_cheap ? cograd_objective(lm->run, lm->x, NULL) : marquardt_objective(lm);
}

/* |r| + sum of |J[:,k]| |x[k]|. Rounding x changes r by about eps times this. */
static double marquardt_terms(const Marquardt *lm)
{
    double terms = sqrt(lm->fit.at.squares);
    for (int k = 0; k < lm->fit.count; k++)
        terms += lm->fit.at.lengths[k] * fabs(lm->x[lm->fit.variables[k]]);
    return terms;
}

/* The largest projected slope of f; with `beyond_rounding`, of those that are more than rounding. */
static double marquardt_optimality(const Marquardt *lm, int beyond_rounding)
{
    const CogradLinearised *at = &lm->fit.at;
    double largest = 0, noise = beyond_rounding ? MARQUARDT_ROUNDING / 8 * marquardt_terms(lm) : 0;
    for (int k = 0; k < lm->fit.count; k++)
        if (!marquardt_is_blocked(lm, k, -at->slope[k]) && fabs(at->slope[k]) > noise * at->lengths[k])
            largest = fmax(largest, fabs(at->slope[k]));
    return 2 * fabs(lm->fit.source.form.weight) * largest;
}

/* Whether the undamped step, which is in d, and the gradient pass the test behind `solved` with a margin. */
static int marquardt_is_settled(const Marquardt *lm)
{
    const CogradIterate *iterate = &lm->monitor->iterate;
    double tolerance = lm->run->tolerance;
    for (int k = 0; k < lm->fit.count; k++) {
        int j = lm->fit.variables[k];
        if (fabs(lm->d[k]) > 0.01 * tolerance * fmax(fabs(lm->x[j]), 1e-6 * iterate->typical[j]))
            return 0;
    }
    return marquardt_optimality(lm, 1) <= 0.5 * tolerance;
}

static void marquardt_swap(Marquardt *lm, CogradLinearised *model, double **x)
{
    CogradLinearised left = lm->fit.at;
    lm->fit.at = *model;
    *model = left;
    cograd_swap_vectors(&lm->x, x);
}

/* Whether some column of J, times its variable's size, has shrunk far more at the trial than r has. */
static int marquardt_reaches_plateau(const Marquardt *lm)
{
    const CogradFit *fit = &lm->fit;
    double least = MARQUARDT_PLATEAU * fmin(1, sqrt(fit->trial.squares / fit->at.squares));
    for (int k = 0; k < fit->count; k++)
        if (fit->trial.lengths[k] * fmax(lm->sizes[k], fabs(lm->trial_x[fit->variables[k]])) <
            least * fit->at.lengths[k] * lm->sizes[k])
            return 1;
    return 0;
}

static void marquardt_move(Marquardt *lm)
{
    marquardt_swap(lm, &lm->fit.trial, &lm->trial_x);
    for (int k = 0; k < lm->fit.count; k++) {
        int j = lm->fit.variables[k];
        lm->sizes[k] = fmax(lm->monitor->iterate.typical[j], fabs(lm->x[j]));
    }
}

/* Sets the trial point, and cuts d to the bounds. */
static void marquardt_aim(Marquardt *lm)
{
    for (int k = 0; k < lm->fit.count; k++) {
        int j = lm->fit.variables[k];
        lm->trial_x[j] =
            cograd_clamp(lm->x[j] + lm->d[k], cograd_lower(lm->run, j), cograd_upper(lm->run, j));
        lm->d[k] = lm->trial_x[j] - lm->x[j];
    }
}

/* In a curved valley a good step lands on the wall. A step from there, damped so that it moves only across
 * the valley, is a second-order correction. Replaces the trial, and returns whether it did. */
static int marquardt_correct(Marquardt *lm, double predicted)
{
    double length = 0, reach = lm->reach, lambda = lm->lambda;
    for (int k = 0; k < lm->fit.count; k++)
        length += lm->d[k] * lm->d[k] / (lm->sizes[k] * lm->sizes[k]);
    marquardt_swap(lm, &lm->fit.spare, &lm->spare_x);
    marquardt_swap(lm, &lm->fit.trial, &lm->trial_x);
    int corrected = marquardt_solve(lm, MARQUARDT_ACROSS * predicted / length) && lm->reach <= reach / 2;
    if (corrected) {
        marquardt_aim(lm);
        corrected =
            lm->fit.spare.squares - lm->fit.at.squares + cograd_fit_fall(&lm->fit, lm->d) > predicted / 4 &&
            cograd_fit_try(&lm->fit, lm->trial_x) && lm->fit.trial.squares < lm->fit.at.squares;
    }
    if (!corrected)
        marquardt_swap(lm, &lm->fit.trial, &lm->trial_x);
    marquardt_swap(lm, &lm->fit.spare, &lm->spare_x);
    lm->reach = reach;
    lm->lambda = lambda;
    return corrected;
}

/* Tries the step, and sets the radius by the usual trust-region rule on the ratio of the actual fall to the
 * predicted one. A ratio very near 1 shows a nearly linear problem, which cannot hide a plateau and may take
 * far longer steps. Returns whether it moved. `noise` is the rounding in a sum of squares. */
static int marquardt_try(Marquardt *lm, double noise)
{
    CogradFit *fit = &lm->fit;
    marquardt_aim(lm);
    double predicted = cograd_fit_fall(fit, lm->d), ratio = 0;
    if (predicted > -noise && cograd_fit_try(fit, lm->trial_x)) {
        double fall = fit->at.squares - fit->trial.squares;
        ratio = predicted <= noise ? fall >= -noise : fall / predicted;
        if (ratio < 0.75 && predicted > noise && marquardt_correct(lm, predicted))
            ratio = (fit->at.squares - fit->trial.squares) / predicted;
    }
    int accepted = ratio > 1e-4 && (fabs(ratio - 1) < 0.01 || !marquardt_reaches_plateau(lm));
    if (!accepted || ratio < 0.25)
        lm->radius = lm->reach * (accepted ? 0.5 : 0.25);
    else if (ratio > 0.75)
        lm->radius = fmax(lm->radius, lm->reach * (fabs(ratio - 1) < 1e-4 ? 100 : 3));
    if (accepted)
        marquardt_move(lm);
    return accepted;
}

/* Near a minimum with large residuals, J'J is a poor Hessian: undamped steps shrink slowly, or overshoot. */
static int marquardt_is_slow(Marquardt *lm, double predicted)
{
    int slow = predicted < 0.01 * lm->fit.at.squares && lm->reach > MARQUARDT_SLOW * lm->last_reach;
    lm->slow_steps = slow ? lm->slow_steps + 1 : 0;
    return lm->slow_steps > MARQUARDT_SLOW_STEPS;
}

/* Where J loses its rank at such a minimum, the steps stay damped and gain next to nothing. */
static int marquardt_is_idle(Marquardt *lm, double last_squares)
{
    int idle = lm->lambda > 0 && lm->fit.at.squares > (1 - MARQUARDT_IDLE) * last_squares;
    lm->idle_steps = idle ? lm->idle_steps + 1 : 0;
    return lm->idle_steps > MARQUARDT_IDLE_STEPS;
}

/* Ends as COGRAD_OUTCOME_CONVERGED with the undamped step in d. */
static CogradOutcome marquardt_step(Marquardt *lm, int patient)
{
    CogradRun *run = lm->run;
    if (!marquardt_solve(lm, 0))
        return COGRAD_OUTCOME_STUCK;
    double predicted = cograd_fit_fall(&lm->fit, lm->d), terms = marquardt_terms(lm), reach = lm->reach;
    double noise = 64 * DBL_EPSILON * terms * (sqrt(lm->fit.at.squares) + DBL_EPSILON * terms);
    /* A step too short for the test can still matter to the squares, from which the errors are estimated. */
    int squares_are_known = predicted <= fmax(noise, lm->run->tolerance * lm->fit.at.squares);
    if ((squares_are_known && marquardt_is_settled(lm)) ||
        (predicted <= noise && reach >= 0.9 * lm->last_reach))
        return COGRAD_OUTCOME_CONVERGED;
    if (predicted > noise && marquardt_is_slow(lm, predicted) && !patient)
        return COGRAD_OUTCOME_STUCK;
    lm->last_reach = reach;
    double squares = lm->fit.at.squares;
    do {
        if (lm->radius < MARQUARDT_LEAST_RADIUS || cograd_should_stop(run) ||
            (lm->reach > lm->radius && !marquardt_damp(lm)))
            return COGRAD_OUTCOME_STUCK;
    } while (!marquardt_try(lm, noise));
    run->iterations++;
    lm->monitor->details[COGRAD_DETAIL_SHIFT] = lm->lambda;
    if (cograd_report(run, lm->x, marquardt_reported_objective(lm), marquardt_optimality(lm, 0), 0,
                      lm->reach / reach, lm->lambda > 0 ? "marquardt" : "gauss-newton"))
        return COGRAD_OUTCOME_ENDED;
    if (marquardt_is_idle(lm, squares) && !patient)
        return COGRAD_OUTCOME_STUCK;
    return run->iterations < lm->monitor->last_iteration ? COGRAD_OUTCOME_GOING : COGRAD_OUTCOME_STUCK;
}

/* Gives the test the Gauss-Newton step in place of Newton's, and 2 J'J in place of the Hessian. That needs no
 * second derivatives, and stays accurate where the Hessian is too ill-conditioned to factor. */
static void marquardt_offer_step(const Marquardt *lm)
{
    CogradMonitor *monitor = lm->monitor;
    const CogradIterate *iterate = &monitor->iterate;
    CogradHessian *hessian = &monitor->kkt.hessian;
    double terms = 2 * fabs(lm->fit.source.form.weight) * marquardt_terms(lm) / iterate->objective_size;
    cograd_zero(iterate->n + iterate->m, monitor->step.dw);
    cograd_zero(iterate->n, hessian->row_sums);
    for (int k = 0; k < lm->fit.count; k++) {
        int j = lm->fit.variables[k];
        monitor->step.dw[j] = lm->d[k] / iterate->size[j];
        hessian->row_sums[j] = terms * lm->fit.at.lengths[k] * iterate->size[j];
    }
    hessian->sums_known = 1;
    hessian->revision = iterate->revisions;
    monitor->test.has_step = 1;
}

/* Gauss-Newton steps end on a saddle only if the start has a symmetry, which holds some variable still or
 * costs J its rank. So a large fit in which all have moved is spared the search for negative curvature. */
static int marquardt_is_trusted(const Marquardt *lm, const double *start)
{
    for (int k = 0; k < lm->fit.count; k++)
        if (lm->x[lm->fit.variables[k]] == start[lm->fit.variables[k]])
            return 0;
    return lm->fit.count * lm->run->gradient_work > 10 * lm->monitor->polish_work;
}

/* Hands the point to the monitor. */
static CogradOutcome marquardt_finish(Marquardt *lm, CogradOutcome outcome)
{
    CogradMonitor *monitor = lm->monitor;
    CogradIterate *iterate = &monitor->iterate;
    int offers = outcome == COGRAD_OUTCOME_CONVERGED && cograd_fit_has_rank(&lm->fit);
    int trusted = offers && marquardt_is_trusted(lm, iterate->at.x);
    if (!cograd_iterate_visit(iterate, lm->x, 0))
        return COGRAD_OUTCOME_STUCK;
    if (cograd_scale_is_stale(&monitor->kkt.hessian))
        cograd_scale_revise(&monitor->kkt.hessian);
    if (offers)
        marquardt_offer_step(lm);
    cograd_monitor_measure(monitor, iterate->y);
    monitor->test.has_step = 0;
    monitor->reported_f = monitor->now.f;
    monitor->reported_optimality = monitor->now.measure.optimality;
    if (offers && monitor->now.passes && monitor->best_is_current) {
        monitor->best.is_minimum = monitor->best_is_current = trusted;
        return COGRAD_OUTCOME_CONVERGED;
    }
    return outcome == COGRAD_OUTCOME_ENDED ? outcome
           : monitor->finished             ? COGRAD_OUTCOME_CONVERGED
                                           : COGRAD_OUTCOME_STUCK;
}

static int marquardt_begin(Marquardt *lm)
{
    const CogradIterate *iterate = &lm->monitor->iterate;
    size_t n = (size_t)lm->run->n, count = (size_t)lm->fit.count;
    lm->x = cograd_doubles(lm->run, 3 * n + 3 * count);
    if (!lm->x || !cograd_fit_try(&lm->fit, iterate->at.x))
        return 0;
    lm->trial_x = lm->x + n;
    lm->spare_x = lm->trial_x + n;
    lm->d = lm->spare_x + n;
    lm->damping = lm->d + count;
    lm->sizes = lm->damping + count;
    cograd_copy(lm->run->n, iterate->at.x, lm->x);
    cograd_copy(lm->run->n, iterate->at.x, lm->trial_x);
    cograd_copy(lm->run->n, iterate->at.x, lm->spare_x);
    marquardt_move(lm);
    lm->offset = iterate->at.f - marquardt_objective(lm);
    if (fabs(lm->offset) < 1e-10 * fabs(iterate->at.f)) /* rounding, which would swamp a small f later */
        lm->offset = 0;
    lm->radius = MARQUARDT_FIRST_RADIUS;
    lm->last_reach = HUGE_VAL;
    memset(lm->monitor->details, 0, sizeof lm->monitor->details);
    return 1;
}

CogradOutcome cograd_fit_least_squares(CogradMonitor *monitor, int patient)
{
    Marquardt lm;
    memset(&lm, 0, sizeof lm);
    lm.monitor = monitor;
    lm.run = monitor->run;
    CogradOutcome outcome = COGRAD_OUTCOME_STUCK;
    if (cograd_fit_open(&lm.fit, lm.run, patient) && marquardt_begin(&lm)) {
        do
            outcome = marquardt_step(&lm, patient);
        while (outcome == COGRAD_OUTCOME_GOING);
        outcome = marquardt_finish(&lm, outcome);
    }
    cograd_fit_close(&lm.fit);
    return outcome;
}

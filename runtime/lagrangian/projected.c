#include "runtime/lagrangian/projected.h"

#include "runtime/newton/saddle.h"

#include <string.h>

enum { PROJECTED_TRIALS = 60, PROJECTED_DOUBLINGS = 12, PROJECTED_RETRIES = 8, PROJECTED_PRODUCTS = 20 };
static const double PROJECTED_ARMIJO = 1e-4;
static const double PROJECTED_NEAR = 1e-3; /* a variable pressed towards a bound this near is not free */
/* Limits on a variable's move, relative to its size. Where phi is not convex: of the direction, and of the
 * first trial along it, which is doubled while phi keeps falling. */
static const double PROJECTED_TRUSTED = 0.3, PROJECTED_CAUTIOUS = 0.1;
/* Where it is convex: the first radius, and the largest. */
static const double PROJECTED_FIRST = 10, PROJECTED_WIDEST = 100;
static const double PROJECTED_SINGULAR = 1e-11; /* a shift that only makes up for a singular Hessian */
static const double PROJECTED_LOOSEST_FORCING = 0.2;

void cograd_projected_create(CogradProjected *projected, CogradMonitor *monitor)
{
    memset(projected, 0, sizeof *projected);
    projected->monitor = monitor;
    projected->iterate = &monitor->iterate;
    projected->step = &monitor->step;
    projected->estimate = cograd_doubles(monitor->run, (size_t)monitor->run->m);
    projected->trial_y = cograd_doubles(monitor->run, (size_t)monitor->run->m);
}

void cograd_projected_reset(CogradProjected *projected, double weight, double rho)
{
    memset(&projected->shift, 0, sizeof projected->shift);
    projected->shift.first = PROJECTED_SINGULAR / 10;
    projected->weight = weight;
    projected->rho = rho;
    projected->radius = PROJECTED_FIRST;
    projected->forcing = PROJECTED_LOOSEST_FORCING;
}

static double projected_value(const CogradProjected *projected, const CogradPoint *point, double *y)
{
    const CogradIterate *iterate = projected->iterate;
    const CogradBoundRows *bounds = &iterate->bounds;
    for (int i = 0; i < iterate->m; i++) {
        double slope = projected->rho / iterate->size[iterate->n + i], estimate = projected->estimate[i];
        y[i] = cograd_clamp(0, estimate + slope * (point->c[i] - bounds->row_upper[i]),
                            estimate + slope * (point->c[i] - bounds->row_lower[i]));
    }
    return projected->weight * point->f / iterate->objective_size +
           cograd_dot(1, iterate->m, y, y) / (2 * projected->rho);
}

void cograd_projected_refresh(CogradProjected *projected)
{
    CogradIterate *iterate = projected->iterate;
    double *b = projected->step->b;
    projected->value = projected_value(projected, &iterate->at, iterate->y);
    cograd_iterate_slope(iterate, projected->weight, iterate->y, b);
    cograd_zero(iterate->m, b + iterate->n);
    projected->stationarity = 0;
    for (int j = 0; j < iterate->n; j++) {
        double room = cograd_iterate_room(iterate, j, b[j]);
        projected->stationarity = cograd_larger(projected->stationarity, cograd_smaller(fabs(b[j]), room));
        b[j] = -b[j];
    }
    iterate->run->work += 20.0 * (iterate->n + iterate->m);
}

/* The fall of phi from the current point to the trial. Rounding in f is that of its terms, which the
 * curvature shows even where they cancel; but a millionth of f's magnitude never counts as rounding. */
static double projected_fall(void *context)
{
    CogradProjected *projected = (CogradProjected *)context;
    const CogradIterate *iterate = projected->iterate;
    if (iterate->bounds.remaining > 0)
        return projected->value - projected_value(projected, &iterate->trial, projected->trial_y);
    double terms = 0, most = 1e-6 * projected->monitor->now.magnitude / iterate->objective_size;
    for (int j = 0; j < iterate->n; j++)
        terms += cograd_hessian_row_sum(&projected->step->kkt->hessian, j);
    return cograd_iterate_fall(iterate, 1e3 * DBL_EPSILON * fabs(projected->value) +
                                            fmin(10 * DBL_EPSILON * terms, most));
}

/* Holds the variables that are near a bound and have a slope towards it, as in Bertsekas's projected Newton
 * method, and the slacks of active constraints. */
static void projected_load(CogradProjected *projected)
{
    CogradIterate *iterate = projected->iterate;
    CogradNewtonStep *step = projected->step;
    const CogradRun *run = iterate->run;
    double *held = step->kkt->diagonal, near = fmin(PROJECTED_NEAR, projected->stationarity);
    cograd_projected_refresh(projected); /* the test may have used the step */
    cograd_step_load(step, projected->weight, iterate->y);
    for (int j = 0; j < run->n; j++) {
        double pressure = fabs(step->b[j]);
        int pressed = pressure > 0 && cograd_iterate_room(iterate, j, -step->b[j]) <=
                                          cograd_smaller(near, pressure / step->metric[j]);
        held[j] = pressed ? COGRAD_KKT_HOLD : 0;
    }
    for (int i = 0; i < run->m; i++)
        held[run->n + i] = iterate->y[i] != 0 ? COGRAD_KKT_HOLD : 0;
}

/* Held variables go to their bounds, and the others take a Newton step with at least this shift. */
static int projected_direction(CogradProjected *projected, double shift)
{
    CogradIterate *iterate = projected->iterate;
    CogradNewtonStep *step = projected->step;
    const CogradRun *run = iterate->run;
    const double *held = step->kkt->diagonal;
    CogradStepRequest request = {shift, 1 / projected->rho, projected->forcing,
                                 fmax(run->work, 100 * run->gradient_work)};
    if (!cograd_step_solve(step, &projected->shift, NULL, request))
        return 0;
    for (int j = 0; j < run->n; j++)
        if (held[j] >= COGRAD_KKT_HOLD)
            step->dw[j] = (step->b[j] > 0 ? 1 : -1) * cograd_iterate_room(iterate, j, -step->b[j]);
    if (step->factored || shift > 0)
        step->definite = step->factored && projected->shift.primal <= PROJECTED_SINGULAR;
    projected->monitor->details[COGRAD_DETAIL_SHIFT] = step->factored ? projected->shift.primal : shift;
    projected->monitor->details[COGRAD_DETAIL_INNER] = step->inner_steps;
    return 1;
}

/* The fall that the gradient predicts for the move to the trial point. */
static double projected_prediction(const CogradProjected *projected)
{
    const CogradIterate *iterate = projected->iterate;
    double predicted = 0;
    for (int j = 0; j < iterate->n; j++)
        predicted += projected->step->b[j] * (iterate->trial.x[j] - iterate->at.x[j]) / iterate->size[j];
    return predicted;
}

static int projected_move(CogradProjected *projected, double fall)
{
    CogradIterate *iterate = projected->iterate;
    if (!cograd_iterate_move(iterate))
        return 0;
    projected->fall += fall;
    projected->value = projected_value(projected, &iterate->at, projected->trial_y);
    return 1;
}

/* Doubles a step that has been taken, up to `most`, for as long as phi falls. */
static double projected_extend(CogradProjected *projected, double length, double most)
{
    CogradIterate *iterate = projected->iterate;
    for (int doubling = 0; doubling < PROJECTED_DOUBLINGS && length < most; doubling++) {
        double more = fmin(length, most - length);
        if (!cograd_iterate_try_step(iterate, iterate->at.x, more, projected->step->dw))
            break;
        double fall = projected_fall(projected);
        if (!(fall > 0) || !projected_move(projected, fall))
            break;
        length += more;
    }
    return length;
}

/* May lengthen a first trial that was accepted. `share` is the fall over the gradient's prediction; Newton's
 * quadratic model gives 1 - length / 2. The step is doubled if phi is not convex and fell almost linearly; if
 * the radius cut it short and the model held; or if phi fell 15% more than the model, as x^4 and exp(x) do.
 * The model's error is also the next forcing term: no solve need be more exact than that. */
static double projected_after_first_trial(CogradProjected *projected, double length, double share)
{
    double surplus = share / (1 - length / 2) - 1;
    projected->forcing = cograd_clamp(fabs(surplus), 1e-4, PROJECTED_LOOSEST_FORCING);
    if (!projected->step->definite)
        return share > 0.9 ? projected_extend(projected, length, HUGE_VAL) : length;
    if (length < 1 && surplus > -0.1)
        return projected_extend(projected, length, 1);
    return surplus > 0.15 ? projected_extend(projected, length, HUGE_VAL) : length;
}

/* Backtracks along the projected path to the minimiser of a parabola, kept between a tenth and a half. */
static double projected_search(CogradProjected *projected, double length)
{
    CogradIterate *iterate = projected->iterate;
    double noise = iterate->bounds.remaining > 0 ? 10 * DBL_EPSILON * fabs(projected->value) : 0;
    projected->fall = 0;
    for (int trial = 0; trial < PROJECTED_TRIALS && !cograd_should_stop(iterate->run); trial++) {
        int defined = cograd_iterate_try_step(iterate, iterate->at.x, length, projected->step->dw);
        if (memcmp(iterate->trial.x, iterate->at.x, (size_t)iterate->n * sizeof(double)) == 0)
            break;
        double predicted = projected_prediction(projected), fall = defined ? projected_fall(projected) : NAN;
        if (predicted > 0 && fall >= PROJECTED_ARMIJO * predicted - noise && projected_move(projected, fall))
            return trial == 0 && predicted > 1e3 * noise
                       ? projected_after_first_trial(projected, length, fall / predicted)
                       : length;
        projected->forcing = PROJECTED_LOOSEST_FORCING;
        length *=
            predicted > 0 && fall < predicted ? cograd_clamp(0.5 / (1 - fall / predicted), 0.1, 0.5) : 0.5;
    }
    return 0;
}

/* The largest move of the direction, as a part of the variable's size. */
static double projected_reach(const CogradProjected *projected)
{
    const CogradIterate *iterate = projected->iterate;
    double reach = 0;
    for (int j = 0; j < iterate->n; j++)
        reach = cograd_larger(reach, fabs(projected->step->dw[j]) * iterate->size[j] /
                                         cograd_larger(iterate->size[j], fabs(iterate->at.x[j])));
    return reach;
}

/* Where phi is not convex, its model is trusted only nearby: a long step there may leap to a far basin or to
 * a plateau. So the shift grows until the step is short, as in the method of Levenberg and Marquardt. */
static int projected_trusted_direction(CogradProjected *projected)
{
    CogradNewtonStep *step = projected->step;
    projected_load(projected);
    if (!projected_direction(projected, 0))
        return 0;
    for (int retry = 0; retry < PROJECTED_RETRIES && step->factored && projected->shift.primal > 0; retry++) {
        double excess = projected_reach(projected) / (step->definite ? PROJECTED_WIDEST : PROJECTED_TRUSTED);
        if (excess <= 1)
            break;
        projected->shift.last = projected->shift.primal * (step->definite ? fmax(4, excess) : 4);
        if (!projected_direction(projected, projected->shift.last))
            return 0;
    }
    return 1;
}

double cograd_projected_step(CogradProjected *projected)
{
    if (!projected_trusted_direction(projected))
        return 0;
    double reach = projected_reach(projected);
    double radius =
        projected->step->definite ? projected->radius : fmin(projected->radius, PROJECTED_CAUTIOUS);
    double first = fmin(1, radius / reach), length = projected_search(projected, first);
    if (length > 0) {
        /* Twice a step that had to be shortened; otherwise up to four times the step. */
        projected->radius = length < first
                                ? 2 * length * reach
                                : cograd_clamp(4 * length * reach, projected->radius, PROJECTED_WIDEST);
        cograd_projected_refresh(projected);
    }
    return length;
}

double cograd_projected_leave_saddle(CogradProjected *projected)
{
    CogradMerit merit = {projected, projected_fall, 1e-8 * fabs(projected->value), 1};
    projected_load(projected);
    if (!projected_direction(projected, 0))
        return 0;
    int convex = projected->step->definite && projected->step->factored;
    if (cograd_leave_saddle(projected->step, &merit, convex ? 0 : PROJECTED_PRODUCTS) == 0)
        return 0;
    cograd_projected_refresh(projected);
    return 1;
}

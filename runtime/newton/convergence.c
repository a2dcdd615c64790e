#include "runtime/newton/convergence.h"

#include "runtime/newton/scale.h"

#include <string.h>

/* Rounding errors of a constraint and of a gradient entry, relative to the sum of
 * the sizes of their terms. */
static const double TEST_ROW_ROUNDING = 64 * DBL_EPSILON, TEST_SLOPE_ROUNDING = 512 * DBL_EPSILON;
/* With a zero right side all terms may vanish, so they count as at least this part of the row's size. */
static const double TEST_LEAST_TERMS = 1e-3;
static const double TEST_LEAST_SHIFT = 1e-13;  /* makes up for a singular Hessian */
static const double TEST_TRUE_SHIFT = 1e-8;    /* any more shows negative curvature */
static const double TEST_FARTHEST_BOUND = 100; /* in sizes; the step sees only the bounds that it heads for */
/* Of the tolerance: an inequality may be widened by this much, and the step does not take that back. Where
 * multipliers are huge or do not exist, doing so would change the point without end. */
static const double TEST_RELAXED = 0.2;
static const double TEST_MARGIN = 10;    /* for an estimate of the step */
static const double TEST_FORCING = 1e-2; /* the relative residual that conjugate gradients may leave */

void cograd_convergence_create(CogradConvergence *test, CogradNewtonStep *step)
{
    CogradRun *run = step->kkt->iterate->run;
    memset(test, 0, sizeof *test);
    test->step = step;
    test->model_y = cograd_doubles(run, (size_t)run->m);
    test->y = cograd_doubles(run, (size_t)run->m);
    test->r = cograd_doubles(run, (size_t)run->m);
    test->rounding = cograd_doubles(run, (size_t)run->n + (size_t)run->m);
}

/* Takes the multipliers, less those of inactive constraints that are only rounding, and sets b = -(g + J'y).
 * A constraint that acts as a bound gets the multiplier of that bound. */
static void test_take_multipliers(CogradConvergence *test, const double *y, double magnitude)
{
    CogradIterate *iterate = test->step->kkt->iterate;
    double *b = test->step->b, negligible = DBL_EPSILON * magnitude / iterate->objective_size;
    for (int i = 0, j = iterate->n; i < iterate->m; i++, j++) {
        int inactive = fabs(y[i]) < fmin(1e3 * negligible, cograd_iterate_room(iterate, j, -y[i]));
        b[j] = test->y[i] = iterate->flat || inactive ? 0 : y[i];
        test->model_y[i] = test->y[i] * iterate->objective_size / iterate->size[j];
    }
    cograd_iterate_slope(iterate, 1, test->y, b);
    for (int j = 0; j < iterate->n; j++) {
        int i = cograd_bound_row_against(&iterate->bounds, j, b[j]);
        if (i >= 0 && cograd_iterate_room(iterate, j, b[j]) < fabs(b[j]))
            test->model_y[i] = -b[j] * iterate->objective_size / iterate->size[j] / iterate->bounds.slope[i];
        b[j] = -b[j];
    }
}

/* Sets the scaled residuals r, without those that are rounding. */
static void test_constraints(CogradConvergence *test, CogradAssessment *result)
{
    const CogradIterate *iterate = test->step->kkt->iterate;
    const CogradRun *run = iterate->run;
    const CogradPoint *at = &iterate->at;
    double *rounding = test->rounding + run->n;
    cograd_zero(run->m, rounding);
    for (int k = 0; k < run->jacobian.count; k++)
        rounding[run->jacobian.rows[k]] += fabs(at->jacobian[k] * at->x[run->jacobian.columns[k]]);
    result->feasible = 1;
    for (int i = 0, j = run->n; i < run->m; i++, j++) {
        double side = cograd_clamp(at->c[i], run->constraint_lower[i], run->constraint_upper[i]);
        double excess = at->c[i] - side, terms = rounding[i] + fabs(side) + fabs(excess);
        if (side == 0)
            terms = fmax(terms,
                         TEST_LEAST_TERMS * fmax(iterate->size[j], TEST_LEAST_TERMS * iterate->typical[j]));
        rounding[i] = TEST_ROW_ROUNDING * fmin(terms, fabs(side) + COGRAD_FAR_OUT * iterate->typical[j]);
        if (fabs(excess) > result->violation * terms) {
            result->violation = fabs(excess) / terms;
            result->worst_constraint = i;
        }
        result->infeasibility += (excess / iterate->typical[j]) * (excess / iterate->typical[j]);
        result->feasible &=
            fabs(excess) <= cograd_larger(rounding[i], run->tolerance * cograd_smaller(1, terms));
        result->price += fabs(test->model_y[i]) * terms;
        int equation = run->constraint_lower[i] == run->constraint_upper[i];
        double slight =
            equation ? rounding[i] : fmax(rounding[i], TEST_RELAXED * run->tolerance * fmin(1, terms));
        test->r[i] = fabs(excess) > slight ? excess / iterate->size[j] : 0;
        if (test->r[i] != 0)
            result->residual = cograd_larger(result->residual, fabs(excess) / terms);
        double slackness = cograd_smaller(fabs(test->y[i]), cograd_iterate_room(iterate, j, -test->y[i]));
        result->error = cograd_larger(result->error, cograd_larger(fabs(test->r[i]), slackness));
    }
}

/* Applies the first-order test. Rounding x changes a gradient entry by about eps times its row sum of H. That
 * excuses any error if `curved`, and otherwise at most 1e-6 of |f| over the variable's size. */
static void test_first_order(CogradConvergence *test, CogradAssessment *result, int curved)
{
    const CogradHessian *hessian = &test->step->kkt->hessian;
    const CogradIterate *iterate = hessian->iterate;
    const CogradPoint *at = &iterate->at;
    CogradRun *run = iterate->run;
    double *terms = test->rounding, own = fmin(result->magnitude, fabs(at->f));
    for (int j = 0; j < run->n; j++)
        terms[j] = fabs(at->gradient[j]);
    for (int k = 0; k < run->jacobian.count; k++)
        terms[run->jacobian.columns[k]] += fabs(at->jacobian[k] * test->model_y[run->jacobian.rows[k]]);
    if (iterate->bounds.remaining > 0)
        own = result->magnitude + result->price;
    for (int j = 0; j < run->n; j++) {
        double b = test->step->b[j], unit = iterate->objective_size / iterate->size[j];
        double error = cograd_smaller(fabs(b), cograd_iterate_room(iterate, j, -b));
        double curvature = cograd_hessian_row_sum(hessian, j) * unit;
        double plain = own / cograd_larger(iterate->size[j], fabs(at->x[j])); /* one step can outrun a size */
        terms[j] += plain + (curved ? curvature : fmin(curvature, plain * 1e-6 / TEST_SLOPE_ROUNDING));
        result->error = cograd_larger(result->error, error);
        test->rounding[j] = TEST_SLOPE_ROUNDING * terms[j];
    }
    result->measure =
        cograd_measure(run, at->x, test->model_y, at->gradient, at->c, at->jacobian, test->rounding);
}

/* Whether Newton's step may be small enough to be worth computing. The row sums of H overestimate the
 * curvature, so the step from that diagonal gains less than Newton's, and costs no solve. */
static int test_is_worth_a_step(const CogradConvergence *test, double magnitude)
{
    const CogradHessian *hessian = &test->step->kkt->hessian;
    const CogradIterate *iterate = hessian->iterate;
    double gain = 0, longest = 0, slight = TEST_MARGIN * iterate->run->tolerance;
    if (!cograd_hessian_has_sums(hessian))
        return 1;
    for (int j = 0; j < iterate->n + iterate->m; j++) {
        double pull = fabs(test->step->b[j]),
               room = cograd_smaller(cograd_iterate_room(iterate, j, -test->step->b[j]), 1);
        if (pull == 0 || room == 0 || test->step->kkt->role[j])
            continue;
        double move = pull / ((j < iterate->n ? hessian->row_sums[j] : 0) + pull / room);
        gain += pull * move;
        longest = cograd_larger(longest, move);
    }
    return longest <= slight || gain * iterate->objective_size <= slight * magnitude;
}

/* With no objective, the shortest step that meets the linearised constraints. */
static int test_solve_least_norm(CogradConvergence *test)
{
    CogradNewtonStep *step = test->step;
    CogradKkt *kkt = step->kkt;
    int n = kkt->iterate->n, m = kkt->iterate->m;
    cograd_zero(n + m, step->dw);
    if (cograd_largest(1, m, test->r) == 0 || !cograd_kkt_afford_jacobian(kkt))
        return 1;
    /* A method that takes such steps has just factored this system, one step ago. */
    if (!kkt->factored || kkt->has_hessian || kkt->shift->metric || kkt->iterate->bounds.has_inequalities) {
        for (int j = 0; j < n + m; j++)
            kkt->diagonal[j] = j >= n && test->r[j - n] != 0 ? COGRAD_KKT_HOLD : 0;
        cograd_kkt_load(kkt, 0, NULL);
        test->shift.metric = NULL;
        cograd_kkt_factor(kkt, &test->shift, 1, 0);
    }
    return kkt->factored && cograd_kkt_solve(kkt, step->b, test->r, step->dw, step->dy, 0);
}

static int test_solve_step(CogradConvergence *test)
{
    CogradNewtonStep *step = test->step;
    CogradKkt *kkt = step->kkt;
    const CogradIterate *iterate = kkt->iterate;
    const CogradRun *run = iterate->run;
    int constrained = iterate->bounds.remaining > 0;
    double farthest = constrained && (iterate->bounds.has_bounds || iterate->bounds.has_inequalities)
                          ? TEST_FARTHEST_BOUND
                          : HUGE_VAL;
    if (test->has_step) {
        step->definite = 1;
        step->factored = 0;
        return 1;
    }
    if (iterate->flat)
        return test_solve_least_norm(test);
    cograd_step_load(step, 1, test->y);
    for (int j = 0; j < run->n + run->m; j++) {
        double pull = fabs(step->b[j]),
               room = cograd_smaller(cograd_iterate_room(iterate, j, -step->b[j]), farthest);
        kkt->diagonal[j] = pull == 0 ? 0 : pull < room * COGRAD_KKT_HOLD ? pull / room : COGRAD_KKT_HOLD;
        if (kkt->diagonal[j] >= COGRAD_KKT_HOLD)
            step->b[j] = step->b[j] > 0 ? DBL_MIN : -DBL_MIN;
    }
    /* Without a factor, the test may add a quarter to the work so far, and 30 gradients' worth. */
    CogradStepRequest request = {constrained ? TEST_LEAST_SHIFT : 0, 0, TEST_FORCING,
                                 run->work / 4 + 30 * run->gradient_work};
    test->shift.first = TEST_LEAST_SHIFT;
    test->shift.last = 0;
    return cograd_step_solve(step, &test->shift, test->r, request);
}

static void test_read_step(const CogradConvergence *test, CogradAssessment *result)
{
    const CogradNewtonStep *step = test->step;
    const CogradIterate *iterate = step->kkt->iterate;
    const double *x = iterate->at.x;
    /* A variable this far below its typical size counts as zero. */
    double zero = fmin(iterate->run->tolerance, COGRAD_DEFAULT_TOLERANCE);
    double change = fabs(cograd_dot(iterate->run->threads, iterate->n + iterate->m, step->b, step->dw)) +
                    fabs(cograd_dot(1, iterate->m, test->y, test->r));
    result->f_change =
        iterate->flat ? result->residual : change * iterate->objective_size / result->magnitude;
    result->x_change = 0;
    for (int j = 0; j < iterate->n; j++) {
        double size = cograd_larger(fabs(x[j]), zero * iterate->typical[j]);
        double move = fabs(step->dw[j]) * iterate->size[j];
        if (move > result->x_change * size) {
            result->x_change = move / size;
            result->worst_variable = j;
        }
    }
    result->is_minimum = step->factored && test->shift.primal <= TEST_TRUE_SHIFT;
    for (int j = 0; j < iterate->n && result->is_minimum && iterate->bounds.remaining == 0; j++)
        result->is_minimum = !cograd_step_is_idle(step, j);
    result->is_minimum |= iterate->flat;
}

/* Whether f is as near zero as rounding x lets it be, in which case nothing hides behind that rounding. */
static int test_objective_is_noise(const CogradHessian *hessian)
{
    const CogradIterate *iterate = hessian->iterate;
    double curvature = 0;
    for (int j = 0; j < iterate->n; j++)
        curvature += cograd_hessian_row_sum(hessian, j);
    return fabs(iterate->at.f) <= 16 * DBL_EPSILON * DBL_EPSILON * curvature * iterate->objective_size;
}

CogradAssessment cograd_assess(CogradConvergence *test, const double *y, int always)
{
    const CogradHessian *hessian = &test->step->kkt->hessian;
    const CogradIterate *iterate = hessian->iterate;
    double tolerance = iterate->run->tolerance;
    CogradAssessment result;
    memset(&result, 0, sizeof result);
    result.f = iterate->at.f;
    result.magnitude = cograd_objective_magnitude(iterate);
    result.x_change = result.f_change = NAN;
    result.worst_constraint = result.worst_variable = -1;
    test_take_multipliers(test, y, result.magnitude);
    test_constraints(test, &result);
    test_first_order(test, &result, 1);
    iterate->run->work += 40.0 * (iterate->n + iterate->m) + 10.0 * iterate->run->jacobian.count;
    if ((always ||
         (result.feasible && result.measure.converged && test_is_worth_a_step(test, result.magnitude))) &&
        test_solve_step(test)) {
        test_read_step(test, &result);
        /* Along a null direction of H, a slope below the rounding of the other terms may be real. */
        if (result.measure.by_rounding)
            test_first_order(test, &result,
                             test->step->definite || iterate->bounds.remaining > 0 ||
                                 test_objective_is_noise(hessian));
    }
    result.passes = result.feasible && result.measure.converged &&
                    cograd_relative_optimality(&result) <= fmax(tolerance, TEST_SLOPE_ROUNDING);
    /* f is quadratic at a minimum, so tolerance^2 in f corresponds to the tolerance in x. */
    result.exact = result.x_change <= tolerance ||
                   (result.f_change <= tolerance * tolerance && result.residual <= tolerance * tolerance);
    return result;
}

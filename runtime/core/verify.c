/* verify.c: the first-order (KKT) test in the model's units, and the final check of a method's point. */
#include "runtime/core/internal.h"
#include "runtime/vector/vector.h"

/* How far a value may go against `slope` before it meets a bound. */
static double room_against(double slope, double value, double lower, double upper)
{
    return cograd_larger(0, slope > 0 ? value - lower : upper - value);
}

static double amount_outside(double value, double lower, double upper)
{
    return cograd_finite(value) ? cograd_larger(0, cograd_larger(lower - value, value - upper)) : NAN;
}

/* Raises *worst to the value and says so. The first NaN stays. */
static int is_new_worst(double *worst, double value)
{
    if (value <= *worst || *worst != *worst)
        return 0;
    *worst = value;
    return 1;
}

/* residual = g + J'y, and residual_size the sum of the sizes of its terms, at most max|g|. */
static void form_residual(CogradRun *run, const double *y, const double *gradient, const double *entries)
{
    const CogradPattern *pattern = &run->jacobian;
    double largest = 0;
    for (int j = 0; j < run->n; j++) {
        run->residual[j] = gradient[j];
        run->residual_size[j] = fabs(gradient[j]);
        if (run->fixed_count == 0 || !run->is_fixed[j])
            largest = cograd_larger(largest, fabs(gradient[j]));
    }
    for (int k = 0; k < pattern->count; k++) {
        double multiplier = y[pattern->rows[k]], term = multiplier != 0 ? entries[k] * multiplier : 0;
        run->residual[pattern->columns[k]] += term;
        run->residual_size[pattern->columns[k]] += fabs(term);
    }
    for (int j = 0; j < run->n; j++)
        run->residual_size[j] = cograd_smaller(run->residual_size[j], largest);
}

/* Notes an error that is above the tolerance. */
static void note_excess(CogradMeasure *measure, double error, const double *rounding, int index)
{
    if (rounding && error <= rounding[index])
        measure->by_rounding = 1;
    else
        measure->converged = 0;
}

static void measure_variables(const CogradRun *run, const double *x, const double *residual,
                              const double *rounding, CogradMeasure *measure)
{
    const CogradProblem *problem = &run->problem;
    for (int j = 0; j < run->n; j++) {
        double lower = problem->lower ? problem->lower[j] : -HUGE_VAL;
        double upper = problem->upper ? problem->upper[j] : HUGE_VAL;
        is_new_worst(&measure->violation, amount_outside(x[j], lower, upper));
        if (lower == upper)
            continue;
        double size = fabs(residual[j]), room = room_against(residual[j], x[j], lower, upper);
        if (is_new_worst(&measure->optimality, cograd_smaller(size, room)))
            measure->worst_variable = j;
        /* Where large terms cancel, the tolerance grows with them; run.h has the rule. */
        double scale = run->m > 0 ? cograd_larger(1, run->residual_size[j] / 100) : 1;
        if (!(room <= run->tolerance && size == size) && !(size <= scale * run->tolerance))
            note_excess(measure, size, rounding, j);
    }
    if (!(measure->violation <= run->tolerance))
        measure->converged = 0;
}

static void measure_constraints(const CogradRun *run, const double *y, const double *c,
                                const double *rounding, CogradMeasure *measure)
{
    double worst = 0;
    for (int i = 0; i < run->m; i++) {
        double lower = run->constraint_lower[i], upper = run->constraint_upper[i];
        double outside = amount_outside(c[i], lower, upper);
        if (is_new_worst(&worst, outside))
            measure->worst_constraint = i;
        if (!(outside <= run->tolerance))
            note_excess(measure, outside, rounding, run->n + i);
        if (lower == upper)
            continue;
        double room = room_against(-y[i], c[i], lower, upper), slackness = cograd_smaller(fabs(y[i]), room);
        if (is_new_worst(&measure->optimality, slackness))
            measure->worst_variable = -1;
        if (!(slackness <= run->tolerance))
            note_excess(measure, room, rounding, run->n + i);
    }
    is_new_worst(&measure->violation, worst);
}

CogradMeasure cograd_measure(CogradRun *run, const double *x, const double *y, const double *gradient,
                             const double *c, const double *entries, const double *rounding)
{
    CogradMeasure measure = {0, 0, -1, -1, 1, 0};
    if (run->m > 0)
        form_residual(run, y, gradient, entries);
    measure_variables(run, x, run->m > 0 ? run->residual : gradient, rounding, &measure);
    measure_constraints(run, y, c, rounding, &measure);
    if (measure.optimality != measure.optimality)
        measure.converged = 0;
    return measure;
}

static void write_multipliers(const CogradRun *run, const double *residual, CogradResult *result)
{
    /* Adding zero turns -0 into 0. */
    for (int i = 0; result->multipliers && i < run->m; i++)
        result->multipliers[i] = -run->sense * run->y[i] + 0.0;
    for (int j = 0; result->bound_multipliers && j < run->n; j++) {
        double room = room_against(residual[j], run->x[j], cograd_lower(run, j), cograd_upper(run, j));
        int active =
            room < fabs(residual[j]) && !(room > 0 && run->rounding && fabs(residual[j]) <= run->rounding[j]);
        result->bound_multipliers[j] = active ? run->sense * residual[j] + 0.0 : 0;
    }
}

static void settle_status(CogradRun *run, double value, const CogradMeasure *measure)
{
    int passes = measure->converged && cograd_finite(value) && !run->fails_relative_test;
    CogradStatus status = run->status;
    int cut_short =
        status == COGRAD_STALLED || status == COGRAD_ITERATION_LIMIT || status == COGRAD_TIME_LIMIT;
    if (passes && measure->by_rounding && (cut_short || status == COGRAD_SOLVED)) {
        cograd_resume(run);
        cograd_end_solved_to_rounding(run);
    } else if (passes && cut_short) {
        cograd_resume(run);
        cograd_end_solved(run);
    } else if (!passes && status == COGRAD_SOLVED) {
        cograd_resume(run);
        if (!cograd_finite(value + measure->optimality + measure->violation))
            cograd_end_undefined(run, run->x);
        cograd_end(run, COGRAD_STALLED,
                   "The method stopped at a point that fails the final check, with optimality %.3g and "
                   "violation %.3g against a tolerance of %g; start again from it, or rescale the model.",
                   measure->optimality, measure->violation, run->tolerance);
    }
}

void cograd_verify(CogradRun *run, CogradResult *result)
{
    double *gradient = cograd_doubles(run, (size_t)run->n), *c = cograd_doubles(run, (size_t)run->m);
    double *entries = cograd_doubles(run, (size_t)run->jacobian.count);
    if (!gradient || !c || !entries)
        return;

    /* The multiplier of a fixed variable is the derivative that is otherwise hidden. */
    int fixed_count = run->fixed_count;
    run->fixed_count = 0;
    double value = cograd_objective(run, run->x, gradient);
    cograd_constraints(run, run->x, c);
    cograd_jacobian(run, run->x, entries);
    run->fixed_count = fixed_count;

    CogradMeasure measure = cograd_measure(run, run->x, run->y, gradient, c, entries, run->rounding);
    result->objective = run->sense * value;
    result->optimality = measure.optimality;
    result->violation = measure.violation;
    write_multipliers(run, run->m > 0 ? run->residual : gradient, result);
    settle_status(run, value, &measure);
}

/* prepare.c: checking and classifying a problem before a method sees it. */
#include "runtime/core/internal.h"

#include <string.h>

static int admits_a_value(double lower, double upper)
{
    return lower <= upper && lower < HUGE_VAL && upper > -HUGE_VAL;
}

static void refuse_bounds(CogradRun *run, CogradLabel name, double lower, double upper)
{
    if (lower != lower || upper != upper)
        cograd_end(run, COGRAD_INVALID, "A bound of %s is not a number.", name.text);
    else
        cograd_end(run, COGRAD_INFEASIBLE,
                   "No value of %s is at least %.10g and at most %.10g; correct its bounds.", name.text,
                   lower, upper);
}

/* Returns the first variable that is bounded but not fixed, or -1. */
static int classify_variables(CogradRun *run)
{
    int bounded = -1, fixed_count = 0;
    for (int j = 0; (run->problem.lower || run->problem.upper) && j < run->n && !run->ended; j++) {
        double lower = cograd_lower(run, j), upper = cograd_upper(run, j);
        if (!admits_a_value(lower, upper))
            refuse_bounds(run, cograd_variable_label(run, j), lower, upper);
        else if (lower == upper)
            fixed_count++;
        else if (bounded < 0 && (cograd_finite(lower) || cograd_finite(upper)))
            bounded = j;
    }
    run->has_bounds = bounded >= 0;
    if (fixed_count == 0 || run->ended)
        return bounded;
    run->fixed = cograd_ints(run, (size_t)fixed_count);
    run->is_fixed = (unsigned char *)cograd_allocate(run, (size_t)run->n, 1);
    for (int j = 0; j < run->n && !run->out_of_memory; j++)
        if (cograd_lower(run, j) == cograd_upper(run, j)) {
            run->is_fixed[j] = 1;
            run->fixed[run->fixed_count++] = j;
        }
    return bounded;
}

static const double *bounds_or_filled(CogradRun *run, const double *given, double missing)
{
    if (given)
        return given;
    double *filled = cograd_doubles(run, (size_t)run->m);
    for (int i = 0; filled && i < run->m; i++)
        filled[i] = missing;
    return filled;
}

/* Returns the first inequality, or -1. */
static int classify_constraints(CogradRun *run)
{
    run->y = cograd_doubles(run, (size_t)run->m);
    if (run->m == 0)
        return -1;
    run->constraint_lower = bounds_or_filled(run, run->problem.constraint_lower, -HUGE_VAL);
    run->constraint_upper = bounds_or_filled(run, run->problem.constraint_upper, HUGE_VAL);
    run->residual = cograd_doubles(run, (size_t)run->n);
    run->residual_size = cograd_doubles(run, (size_t)run->n);
    const double *start = run->options.start_multipliers;
    int inequality = -1;
    for (int i = 0; i < run->m && !run->out_of_memory; i++) {
        double lower = run->constraint_lower[i], upper = run->constraint_upper[i];
        if (!admits_a_value(lower, upper))
            refuse_bounds(run, cograd_constraint_label(run, i), lower, upper);
        else if (inequality < 0 && lower != upper)
            inequality = i;
        if (start && cograd_finite(start[i]))
            run->y[i] = -run->sense * start[i];
    }
    run->has_inequalities = inequality >= 0;
    return inequality;
}

static void refuse_feature(CogradRun *run, const char *feature, CogradLabel example)
{
    cograd_end(run, COGRAD_INVALID, "The method %s does not take %s %s; the method auto does.",
               run->method->info.name, feature, example.text);
}

static void check_method_accepts(CogradRun *run, int bounded, int inequality)
{
    const char *accepts = run->method->info.accepts;
    if (strcmp(accepts, "any") == 0)
        return;
    if (run->m > 0 && strcmp(accepts, "equalities") != 0)
        refuse_feature(run, "constraints, such as", cograd_constraint_label(run, 0));
    else if (inequality >= 0)
        refuse_feature(run, "inequalities, such as", cograd_constraint_label(run, inequality));
    else if (bounded >= 0 && strcmp(accepts, "bounds") != 0)
        refuse_feature(run, "bounds, such as those of", cograd_variable_label(run, bounded));
}

static void place_start(CogradRun *run)
{
    for (int j = 0; j < run->n; j++) {
        double lower = cograd_lower(run, j), upper = cograd_upper(run, j);
        if (run->x[j] < lower || lower == upper)
            run->x[j] = lower;
        else if (run->x[j] > upper)
            run->x[j] = upper;
        if (!cograd_finite(run->x[j]) && !run->ended) {
            CogradLabel name = cograd_variable_label(run, j);
            cograd_end(run, COGRAD_EVALUATION_ERROR, "The start value of %s is not a finite number.",
                       name.text);
        }
    }
}

int cograd_prepare(CogradRun *run)
{
    if (!cograd_load_jacobian(run))
        return 0;
    int bounded = classify_variables(run);
    int inequality = classify_constraints(run);
    check_method_accepts(run, bounded, inequality);
    if (!run->ended && !run->out_of_memory)
        place_start(run);
    return !run->ended && !run->out_of_memory;
}

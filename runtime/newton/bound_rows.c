#include "runtime/newton/bound_rows.h"

#include "runtime/vector/vector.h"

enum { ROW_EMPTY = -1, ROW_GENERAL = -2 };

/* Writes the one free variable of each linear constraint that has just one, and returns how many do. */
static int bound_rows_list(const CogradRun *run, int equations, int *variable)
{
    const CogradProblem *problem = &run->problem;
    const CogradPattern *pattern = &run->jacobian;
    int count = 0;
    for (int i = 0; i < run->m; i++)
        variable[i] = ROW_EMPTY;
    for (int k = 0; k < pattern->count; k++) {
        int i = pattern->rows[k], j = pattern->columns[k];
        if (cograd_lower(run, j) != cograd_upper(run, j))
            variable[i] = variable[i] == ROW_EMPTY || variable[i] == j ? j : ROW_GENERAL;
    }
    for (int i = 0; i < run->m; i++) {
        int wanted = variable[i] >= 0 && (equations || run->constraint_lower[i] < run->constraint_upper[i]);
        if (!wanted || !(problem->linear_constraints ||
                         (problem->is_linear && problem->structure_context == problem->context &&
                          problem->is_linear(problem->context, i))))
            variable[i] = ROW_GENERAL;
        count += variable[i] >= 0;
    }
    return count;
}

/* The row is c = slope * x[j] + offset. Returns 0 if that leaves x[j] no value. */
static int bound_rows_narrow(CogradBoundRows *bounds, const CogradRun *run, int i, int j, double c,
                             double *limits)
{
    double slope = bounds->slope[i], offset = c - slope * run->x[j];
    if (!cograd_finite(offset) || slope == 0) {
        bounds->slope[i] = 0;
        return 1;
    }
    /* An offset that is only rounding would move the bound off the value that the model gives it. */
    if (fabs(offset) <= 4 * DBL_EPSILON * fabs(c))
        offset = 0;
    double one = (run->constraint_lower[i] - offset) / slope,
           other = (run->constraint_upper[i] - offset) / slope;
    double *lower = limits + j, *upper = lower + run->n;
    if (fmin(one, other) > *lower) {
        *lower = fmin(one, other) + 0.0;
        bounds->source[2 * (size_t)j] = i;
    }
    if (fmax(one, other) < *upper) {
        *upper = fmax(one, other) + 0.0;
        bounds->source[2 * (size_t)j + 1] = i;
    }
    return *lower <= *upper && *lower != HUGE_VAL && *upper != -HUGE_VAL;
}

/* `limits` has the lower and upper bounds of the variables, with room for those of the constraints. */
static void bound_rows_adopt(CogradBoundRows *bounds, CogradRun *run, double *limits)
{
    double *row_lower = limits + 2 * (size_t)run->n, *row_upper = row_lower + run->m;
    for (int i = 0; i < run->m; i++) {
        row_lower[i] = bounds->slope[i] != 0 ? -HUGE_VAL : run->constraint_lower[i];
        row_upper[i] = bounds->slope[i] != 0 ? HUGE_VAL : run->constraint_upper[i];
    }
    bounds->row_lower = row_lower;
    bounds->row_upper = row_upper;
    run->lower = limits;
    run->upper = limits + run->n;
    for (int j = 0; j < run->n; j++) {
        double lower = run->lower[j], upper = run->upper[j];
        run->x[j] = cograd_clamp(run->x[j], lower, upper);
        bounds->has_bounds |= lower < upper && (cograd_finite(lower) || cograd_finite(upper));
    }
}

static void bound_rows_convert(CogradBoundRows *bounds, CogradRun *run, const int *variable, double *c,
                               double *entries)
{
    size_t n = (size_t)run->n, m = (size_t)run->m;
    double *limits = cograd_doubles(run, 2 * (n + m));
    int consistent = 1;
    bounds->slope = cograd_doubles(run, m);
    bounds->source = cograd_ints(run, 2 * n);
    if (run->out_of_memory)
        return;
    for (size_t j = 0; j < n; j++) {
        limits[j] = cograd_lower(run, (int)j);
        limits[n + j] = cograd_upper(run, (int)j);
        bounds->source[2 * j] = bounds->source[2 * j + 1] = -1;
    }
    cograd_constraints(run, run->x, c);
    cograd_jacobian(run, run->x, entries);
    for (int k = 0; k < run->jacobian.count; k++)
        if (variable[run->jacobian.rows[k]] >= 0)
            bounds->slope[run->jacobian.rows[k]] += entries[k];
    for (int i = 0; i < run->m && consistent; i++)
        consistent = variable[i] < 0 || bound_rows_narrow(bounds, run, i, variable[i], c[i], limits);
    if (consistent) {
        bound_rows_adopt(bounds, run, limits);
    } else {
        bounds->slope = NULL;
        bounds->source = NULL;
    }
}

void cograd_bound_rows_find(CogradBoundRows *bounds, CogradRun *run, int equations, double *c,
                            double *entries)
{
    CogradBoundRows none = {run->constraint_lower, run->constraint_upper, 0, run->has_bounds, 0, NULL, NULL};
    int *variable = cograd_ints(run, (size_t)run->m);
    *bounds = none;
    if (variable && bound_rows_list(run, equations, variable) > 0)
        bound_rows_convert(bounds, run, variable, c, entries);
    cograd_release(run, variable);
    for (int i = 0; i < run->m; i++) {
        int bounded = cograd_finite(bounds->row_lower[i]) || cograd_finite(bounds->row_upper[i]);
        bounds->remaining += bounded;
        bounds->has_inequalities |= bounded && bounds->row_lower[i] != bounds->row_upper[i];
    }
}

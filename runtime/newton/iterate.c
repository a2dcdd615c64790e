#include "runtime/newton/iterate.h"

#include <string.h>

static void iterate_create_point(CogradRun *run, CogradPoint *point)
{
    point->x = cograd_doubles(run, (size_t)run->n);
    point->gradient = cograd_doubles(run, (size_t)run->n);
    point->c = cograd_doubles(run, (size_t)run->m);
    point->jacobian = cograd_doubles(run, (size_t)run->jacobian.count);
}

void cograd_iterate_open(CogradIterate *iterate, CogradRun *run, int fix_variables)
{
    size_t n = (size_t)run->n, m = (size_t)run->m;
    memset(iterate, 0, sizeof *iterate);
    iterate->run = run;
    iterate->n = run->n;
    iterate->m = run->m;
    iterate_create_point(run, &iterate->at);
    iterate_create_point(run, &iterate->trial);
    iterate->y = cograd_doubles(run, m);
    iterate->row_work = cograd_doubles(run, m);
    iterate->typical = cograd_doubles(run, n + m);
    iterate->size = cograd_doubles(run, n + m);
    if (run->out_of_memory)
        return;
    iterate->objective_size = 1;
    for (size_t j = 0; j < n + m; j++)
        iterate->size[j] = 1;
    run->sizes = iterate->size;
    cograd_bound_rows_find(&iterate->bounds, run, fix_variables, iterate->trial.c, iterate->trial.jacobian);
}

void cograd_iterate_close(CogradIterate *iterate)
{
    CogradRun *run = iterate->run;
    run->lower = run->problem.lower;
    run->upper = run->problem.upper;
    run->sizes = NULL;
}

int cograd_iterate_try(CogradIterate *iterate)
{
    CogradPoint *point = &iterate->trial;
    CogradRun *run = iterate->run;
    point->f = cograd_objective(run, point->x, point->gradient);
    if (!cograd_finite(point->f) || !cograd_finite(cograd_largest(run->threads, run->n, point->gradient)))
        return 0;
    cograd_constraints(run, point->x, point->c);
    return cograd_finite(cograd_largest(1, run->m, point->c));
}

int cograd_iterate_try_step(CogradIterate *iterate, const double *from, double step, const double *d)
{
    const CogradRun *run = iterate->run;
    for (int j = 0; j < run->n; j++)
        iterate->trial.x[j] = cograd_clamp(from[j] + step * d[j] * iterate->size[j], cograd_lower(run, j),
                                           cograd_upper(run, j));
    return cograd_iterate_try(iterate);
}

void cograd_iterate_move_back(CogradIterate *iterate)
{
    CogradPoint left = iterate->at;
    iterate->at = iterate->trial;
    iterate->trial = left;
}

int cograd_iterate_move(CogradIterate *iterate)
{
    CogradRun *run = iterate->run;
    const CogradPoint *reached = &iterate->trial;
    if (run->m > 0 && !iterate->jacobian_known) {
        cograd_jacobian(run, reached->x, reached->jacobian);
        if (!cograd_finite(cograd_largest(1, run->jacobian.count, reached->jacobian)))
            return 0;
        if (run->problem.linear_constraints) {
            cograd_release(run, iterate->at.jacobian);
            iterate->at.jacobian = reached->jacobian;
            iterate->jacobian_known = 1;
        }
    }
    iterate->flat = iterate->flat && cograd_largest(1, run->n, reached->gradient) == 0;
    iterate->at_is_known = 1;
    cograd_iterate_move_back(iterate);
    return 1;
}

double cograd_push_inside(double value, double lower, double upper, double size, double push)
{
    double width = upper - lower;
    if (cograd_finite(lower))
        value = cograd_larger(value, lower + push * cograd_smaller(cograd_larger(size, fabs(lower)), width));
    if (cograd_finite(upper))
        value = cograd_smaller(value, upper - push * cograd_smaller(cograd_larger(size, fabs(upper)), width));
    return value;
}

int cograd_iterate_visit(CogradIterate *iterate, const double *x, double push)
{
    const CogradRun *run = iterate->run;
    int known = iterate->at_is_known;
    for (int j = 0; j < run->n; j++) {
        double lower = cograd_lower(run, j), upper = cograd_upper(run, j);
        iterate->trial.x[j] = cograd_push_inside(x[j], lower, upper, iterate->size[j], push);
        known = known && iterate->trial.x[j] == iterate->at.x[j];
    }
    return known || (cograd_iterate_try(iterate) && cograd_iterate_move(iterate));
}

/* The model may be undefined on its bounds, or a little way from the user's point: try both ways. */
int cograd_iterate_start(CogradIterate *iterate, const double *x, double push)
{
    const double pushes[] = {push, 1e-4, 1e-8, 0.1, 0.5};
    for (int attempt = 0; attempt < COGRAD_COUNT(pushes); attempt++)
        if (cograd_iterate_visit(iterate, x, pushes[attempt]))
            return 1;
    return 0;
}

double cograd_iterate_fall(const CogradIterate *iterate, double noise)
{
    const CogradPoint *at = &iterate->at, *trial = &iterate->trial;
    double by_values = (at->f - trial->f) / iterate->objective_size, by_slopes = 0;
    if (fabs(by_values) > noise)
        return by_values;
    for (int j = 0; j < iterate->n; j++)
        by_slopes += (at->gradient[j] + trial->gradient[j]) * (at->x[j] - trial->x[j]);
    by_slopes /= 2 * iterate->objective_size;
    return fabs(by_slopes) <= 2 * noise ? by_slopes : by_values;
}

void cograd_iterate_set_y(CogradIterate *iterate, const double *model_y)
{
    for (int i = 0, j = iterate->n; i < iterate->m; i++, j++)
        iterate->y[i] = model_y && !cograd_is_bound_row(&iterate->bounds, i)
                            ? model_y[i] * iterate->size[j] / iterate->objective_size
                            : 0;
}

void cograd_iterate_times(const CogradIterate *iterate, const double *v, double *product)
{
    const CogradPattern *pattern = &iterate->run->jacobian;
    cograd_zero(iterate->m, product);
    for (int k = 0; k < pattern->count; k++) {
        int j = pattern->columns[k];
        product[pattern->rows[k]] += iterate->at.jacobian[k] * iterate->size[j] * v[j];
    }
    for (int i = 0; i < iterate->m; i++)
        product[i] /= iterate->size[iterate->n + i];
    iterate->run->work += 3.0 * pattern->count;
}

void cograd_iterate_add_transposed(CogradIterate *iterate, const double *y, double *sum)
{
    const CogradPattern *pattern = &iterate->run->jacobian;
    double *weights = iterate->row_work;
    for (int i = 0; i < iterate->m; i++)
        weights[i] = y[i] / iterate->size[iterate->n + i];
    for (int k = 0; k < pattern->count; k++) {
        int j = pattern->columns[k];
        sum[j] += iterate->at.jacobian[k] * iterate->size[j] * weights[pattern->rows[k]];
    }
    iterate->run->work += 3.0 * pattern->count;
}

void cograd_iterate_slope(CogradIterate *iterate, double weight, const double *y, double *slope)
{
    weight /= iterate->objective_size;
    for (int j = 0; j < iterate->n; j++)
        slope[j] = weight * iterate->size[j] * iterate->at.gradient[j];
    cograd_iterate_add_transposed(iterate, y, slope);
}

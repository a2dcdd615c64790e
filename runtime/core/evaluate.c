/* evaluate.c: the callbacks as a method sees them: counted, minimising, with fixed variables hidden. */
#include "runtime/core/internal.h"
#include "runtime/vector/vector.h"

static void hide_fixed_variables(const CogradRun *run, double *vector)
{
    for (int k = 0; k < run->fixed_count; k++)
        vector[run->fixed[k]] = 0;
}

static void hide_fixed_entries(const CogradRun *run, int count, const int *variables, double *entries)
{
    if (run->fixed_count == 0)
        return;
    for (int k = 0; k < count; k++)
        if (variables[k] < run->n && run->is_fixed[variables[k]])
            entries[k] = 0;
}

/* Without a hint, an entry is taken to cost five operations. */
static double pattern_work(const CogradPattern *pattern)
{
    return pattern->work > 0 ? pattern->work : 5.0 * pattern->count;
}

double cograd_objective(CogradRun *run, const double *x, double *gradient)
{
    double value = run->problem.objective(run->problem.context, x, gradient);
    run->objective_evaluations++;
    run->work += gradient ? run->gradient_work : run->gradient_work / 2;
    if (gradient) {
        run->gradient_evaluations++;
        if (run->sense < 0)
            cograd_scale(run->threads, run->n, -1, gradient, gradient);
        hide_fixed_variables(run, gradient);
    }
    return run->sense * value;
}

void cograd_constraints(CogradRun *run, const double *x, double *values)
{
    if (run->m == 0)
        return;
    run->problem.constraint_values(run->problem.context, x, values);
    run->work += run->m + pattern_work(&run->jacobian) / 2;
}

void cograd_jacobian(CogradRun *run, const double *x, double *entries)
{
    if (run->m == 0)
        return;
    run->problem.jacobian(run->problem.context, x, entries);
    run->work += pattern_work(&run->jacobian);
    hide_fixed_entries(run, run->jacobian.count, run->jacobian.columns, entries);
}

void cograd_add_jacobian_transposed(const CogradRun *run, const double *entries, const double *y, double *sum)
{
    const CogradPattern *pattern = &run->jacobian;
    for (int k = 0; k < pattern->count; k++)
        if (y[pattern->rows[k]] != 0) /* an inactive constraint may have an infinite slope */
            sum[pattern->columns[k]] += entries[k] * y[pattern->rows[k]];
}

void cograd_hessian(CogradRun *run, const double *x, double weight, const double *y, double *entries)
{
    const CogradProblem *problem = &run->problem;
    (run->border > 0 ? problem->bordered_hessian : problem->hessian)(problem->context, x, run->sense * weight,
                                                                     y, entries);
    run->hessian_evaluations++;
    run->work += pattern_work(&run->hessian);
    hide_fixed_entries(run, run->hessian.count, run->hessian.rows, entries);
    hide_fixed_entries(run, run->hessian.count, run->hessian.columns, entries);
}

static int moves_fixed_variable(const CogradRun *run, const double *direction)
{
    for (int k = 0; k < run->fixed_count; k++)
        if (direction[run->fixed[k]] != 0)
            return 1;
    return 0;
}

int cograd_reserve_shifted_x(CogradRun *run, size_t count, double *product)
{
    if (!run->shifted_x && !(run->shifted_x = cograd_doubles(run, count)))
        for (int j = 0; j < run->n; j++)
            product[j] = NAN;
    return run->shifted_x != NULL;
}

void cograd_exact_product(CogradRun *run, const double *x, double weight, const double *y,
                          const double *direction, double *product)
{
    if (moves_fixed_variable(run, direction)) {
        if (!cograd_reserve_shifted_x(run, (size_t)run->n, product))
            return;
        cograd_copy(run->n, direction, run->shifted_x);
        hide_fixed_variables(run, run->shifted_x);
        direction = run->shifted_x;
    }
    run->problem.hessian_product(run->problem.context, x, run->sense * weight, y, direction, product);
    run->hessian_evaluations++;
    run->work += 2 * (run->gradient_work + pattern_work(&run->jacobian));
    hide_fixed_variables(run, product);
}

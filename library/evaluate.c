/* evaluate.c: values and first derivatives at a point, with an explanation when one is not finite. */
#include "library/state.h"

#include <math.h>

typedef struct {
    const double *x;
    double *objective, *gradient, *constraints;
} Evaluation;

static bool all_finite(const double *values, int count)
{
    for (int i = 0; values && i < count; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

/* The derivative with respect to a fixed variable does not matter. Entry k belongs to variable columns[k], or
 * to variable k if `columns` is NULL. */
static bool slopes_finite(const CogradModel *model, const double *slopes, const int *columns, int count)
{
    for (int k = 0; slopes && k < count; k++)
        if (!isfinite(slopes[k]) && !cograd_is_fixed(model, columns ? columns[k] : k))
            return false;
    return true;
}

static bool evaluate_finitely(CogradModel *model, const Evaluation *at)
{
    const CogradProblem *problem = &model->loaded.problem;
    double value =
        at->objective || at->gradient ? problem->objective(problem->context, at->x, at->gradient) : 0;
    if (at->objective)
        *at->objective = value;
    if (at->constraints && problem->constraints)
        problem->constraint_values(problem->context, at->x, at->constraints);
    return isfinite(value) && slopes_finite(model, at->gradient, NULL, problem->variables) &&
           all_finite(at->constraints, problem->constraints);
}

static void require_finite(CogradModel *model, const double *x, bool finite)
{
    cograd_require_code(model, cograd_executable_report(model->loaded.executable));
    if (!finite)
        cograd_refuse_point(model, x, "a value or a derivative is not finite at this point");
}

static void evaluate(CogradModel *model, void *argument)
{
    Evaluation *at = argument;
    at->x = at->x ? at->x : model->loaded.x;
    require_finite(model, at->x, evaluate_finitely(model, at));
}

CogradError cograd_evaluate(CogradModel *model, const double *x, double *objective, double *gradient,
                            double *constraints)
{
    return cograd_guard_loaded(model, evaluate, &(Evaluation){x, objective, gradient, constraints});
}

static void check_point(CogradModel *model, void *point)
{
    const CogradProblem *problem = &model->loaded.problem;
    const double *x = point ? point : model->loaded.x;
    Pool *pool = cograd_pool_child(model->loaded.pool);
    Evaluation at = {x, NULL, TAKE(pool, double, problem->variables),
                     TAKE(pool, double, problem->constraints)};
    bool finite = evaluate_finitely(model, &at);
    CogradPattern pattern;
    if (finite && problem->constraints && problem->jacobian_pattern(problem->context, &pattern)) {
        double *entries = TAKE(pool, double, pattern.count);
        problem->jacobian(problem->context, x, entries);
        finite = slopes_finite(model, entries, pattern.columns, pattern.count);
    }
    cograd_pool_destroy(pool);
    require_finite(model, x, finite);
}

CogradError cograd_check_point(CogradModel *model, const double *x)
{
    return cograd_guard_loaded(model, check_point, (void *)x);
}

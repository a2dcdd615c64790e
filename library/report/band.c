#include "library/report/band.h"

#include <float.h>

enum { MOST_PARAMETERS = 300 };
static const double MOST_WORK = 3e8; /* operations of the interpreter, roughly */

typedef struct {
    Model *model;
    const Fit *fit;
    const Tracing *tracing;
    const CogradStatistics *statistics;
    double *x;      /* a copy of the point, to move */
    double *slopes; /* for each point of the tracing, in each parameter */
} Sloping;

static double covariance(const CogradStatistics *statistics, int j, int k)
{
    return statistics->covariance[(long)j * statistics->parameters + k];
}

static double value_at(const Sloping *sloping, int point)
{
    const Fit *fit = sloping->fit;
    if (fit->curve)
        return cograd_curve_value(sloping->model, fit->curve, sloping->tracing->points.x[point]);
    cograd_go_to_row(sloping->model, fit, sloping->tracing->rows[point]);
    return cograd_formula_number(sloping->model, fit->sum.fitted);
}

/* The band needs each slope only beside its parameter's standard error, and to a fraction of a pixel. So a
 * central difference over a small part of that error will do, or over more if rounding would swamp it. */
static double step_for(double value, double error)
{
    return fmax(fmax(1e-5 * error, fmin(1e-8 * fabs(value), error)), 4 * DBL_EPSILON * fabs(value));
}

static void find_slopes_in(const Sloping *sloping, int parameter)
{
    const CogradStatistics *statistics = sloping->statistics;
    double *moved = &sloping->x[statistics->estimates[parameter].variable], value = *moved;
    double step = step_for(value, sqrt(covariance(statistics, parameter, parameter)));
    double ends[] = {value - step, value + step};
    for (int side = 0; side < 2; side++) {
        *moved = ends[side];
        cograd_try_point(sloping->model, sloping->x);
        for (int point = 0; point < sloping->tracing->points.count; point++) {
            double *slope = &sloping->slopes[(long)point * statistics->parameters + parameter];
            *slope =
                side ? (value_at(sloping, point) - *slope) / (ends[1] - ends[0]) : value_at(sloping, point);
        }
    }
    *moved = value;
}

static void find_slopes(void *argument)
{
    const Sloping *sloping = argument;
    for (int j = 0; j < sloping->statistics->parameters; j++)
        if (covariance(sloping->statistics, j, j) != 0)
            find_slopes_in(sloping, j);
}

/* Returns g' C g. Adds the sum of its terms' magnitudes to *size, which bounds its rounding error. */
static double variance_along(const CogradStatistics *statistics, const double *slopes, double *size)
{
    double variance = 0;
    for (int j = 0; j < statistics->parameters; j++) {
        for (int k = 0; slopes[j] != 0 && k < statistics->parameters; k++) {
            double term = slopes[j] * covariance(statistics, j, k) * slopes[k];
            variance += term;
            *size += fabs(term);
        }
    }
    return variance;
}

static Band band_from(Pool *pool, const Sloping *sloping)
{
    const CogradStatistics *statistics = sloping->statistics;
    int count = sloping->tracing->points.count;
    double *half_widths = TAKE(pool, double, count), total = 0, size = 0;
    for (int point = 0; point < count; point++) {
        double variance =
            variance_along(statistics, sloping->slopes + (long)point * statistics->parameters, &size);
        half_widths[point] = statistics->quantile * sqrt(fmax(variance, 0));
        total += variance;
    }
    if (!isfinite(size) || !isfinite(statistics->quantile))
        return (Band){NULL, "its width is not finite"};
    if (DBL_EPSILON * size > 0.01 * total)
        return (Band){NULL, "the parameters are so strongly correlated that rounding would swamp it"};
    return (Band){half_widths, NULL};
}

/* At worst, the value at a row needs all that the objective does. */
static bool is_affordable(const CogradModel *model, const Fit *fit, int points, int parameters)
{
    double pass = fit->curve ? (double)fit->curve->size * points : model->loaded.problem.gradient_work / 3;
    return parameters <= MOST_PARAMETERS && 2 * pass * parameters <= MOST_WORK;
}

Band cograd_find_band(Pool *pool, CogradModel *model, const Fit *fit, const Tracing *tracing,
                      const CogradStatistics *statistics)
{
    const Loaded *loaded = &model->loaded;
    int points = tracing->points.count;
    if (!statistics->covariance || !is_affordable(model, fit, points, statistics->parameters))
        return (Band){NULL, "the formula is too large"};
    Sloping sloping = {model->model,
                       fit,
                       tracing,
                       statistics,
                       cograd_take_copy(pool, loaded->x, loaded->problem.variables, sizeof(double)),
                       TAKE(pool, double, (long)points * statistics->parameters)};
    bool has_slopes = cograd_try_quietly(model, find_slopes, &sloping);
    cograd_try_point(model->model, loaded->x);
    return has_slopes ? band_from(pool, &sloping) : (Band){NULL, "the formula has no slope in a parameter"};
}

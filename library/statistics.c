/* statistics.c: standard errors of a solved fit, and the warning of parameters that are not identifiable. */
#include "library/state.h"

#include "base/quantile.h"
#include "library/defined.h"
#include "runtime/fit/covariance.h"
#include "runtime/vector/vector.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_DIRECTIONS = 2000, MOST_UNASKED = 100, MOST_NAMED = 6 };
static const double MOST_WORK = 1e11, MOST_UNASKED_WORK = 1e10;

/* The run and the executable are not a pool's, so they are released however the work ends. */
typedef struct {
    CogradModel *model;
    Pool *pool;
    CogradRun run;
    CogradCovariance covariance;
    DefinedGradients defined;
    double *work;
    double scale; /* of the covariance: s^2, or 1 */
} Analysis;

static bool find_covariance(Analysis *analysis, CogradCovarianceLimits limits)
{
    const Loaded *loaded = &analysis->model->loaded;
    if (loaded->covariance) {
        analysis->covariance = *loaded->covariance;
        analysis->work = TAKE(analysis->pool, double, 2L * analysis->covariance.directions);
        return true;
    }
    CogradOptions options = {.size = sizeof options,
                             .threads = analysis->model->options.threads,
                             .start_multipliers = loaded->result.multipliers};
    double *start = TAKE(analysis->pool, double, loaded->problem.variables);
    cograd_model_start(analysis->model->model, start);
    limits.start = start;
    bool found = cograd_open_run(&analysis->run, &loaded->problem, &options,
                                 cograd_take_copy(analysis->pool, loaded->x, loaded->problem.variables,
                                                  sizeof(double))) &&
                 cograd_find_covariance(&analysis->run, limits, &analysis->covariance);
    analysis->work = found ? TAKE(analysis->pool, double, 2L * analysis->covariance.directions) : NULL;
    return found;
}

static void analyse(CogradModel *model, Pool *pool, void (*use)(void *))
{
    Analysis analysis = {.model = model, .pool = pool};
    bool finished = cograd_try(&model->trap, use, &analysis);
    cograd_close_run(&analysis.run);
    cograd_executable_destroy(analysis.defined.executable);
    if (!finished)
        cograd_throw(&model->trap);
}

static double variance_of(const Analysis *analysis, int variable)
{
    return cograd_propagated_variance(&analysis->covariance, 1, &variable, &(double){1}, analysis->work);
}

/* Keeping it spares cograd_statistics a second pass over the data. */
static void keep_covariance(const Analysis *analysis)
{
    Loaded *loaded = &analysis->model->loaded;
    CogradCovariance kept = analysis->covariance;
    kept.rows = cograd_take_copy(analysis->pool, kept.rows, (long)loaded->problem.variables * kept.directions,
                                 sizeof *kept.rows);
    loaded->covariance = cograd_take_copy(analysis->pool, &kept, 1, sizeof kept);
}

static void name_undetermined(void *context)
{
    Analysis *analysis = context;
    CogradModel *model = analysis->model;
    const CogradCovariance *covariance = &analysis->covariance;
    if (!find_covariance(analysis, (CogradCovarianceLimits){MOST_UNASKED, MOST_UNASKED_WORK, 1, NULL}))
        return;
    keep_covariance(analysis);
    /* With no data and no more squares than variables, it is a formula to minimise and not a fit. */
    if (covariance->rank == covariance->directions ||
        (covariance->observations <= covariance->directions && !model->loaded.program->data.count))
        return;
    Text names = {.pool = analysis->pool};
    int count = 0;
    for (int j = 0; j < model->loaded.problem.variables; j++)
        if (isinf(variance_of(analysis, j)) && count++ < MOST_NAMED) {
            cograd_append(&names, count > 1 ? ", " : "");
            cograd_append_variable_name(&names, model->model, j);
        }
    char *warning = model->loaded.result.warning;
    if (count)
        (void)snprintf(
            warning, sizeof model->loaded.result.warning,
            "The data do not determine %.100s%s: to first order, other values fit as well. Fix %s, or add "
            "data.",
            names.at,
            count > MOST_NAMED ? cograd_format(analysis->pool, " and %d more", count - MOST_NAMED) : "",
            count == 1
                ? "it"
                : cograd_format(analysis->pool, "%d of them", covariance->directions - covariance->rank));
}

void cograd_warn_of_undetermined(CogradModel *model)
{
    Loaded *loaded = &model->loaded;
    cograd_pool_destroy(loaded->covariance_pool);
    loaded->covariance_pool = NULL;
    loaded->covariance = NULL;
    int unknowns = -loaded->problem.constraints;
    for (int j = 0; j < loaded->problem.variables && unknowns <= MOST_UNASKED; j++)
        unknowns += !cograd_is_fixed(model, j);
    if (unknowns > MOST_UNASKED)
        return;
    loaded->covariance_pool = cograd_pool_child(loaded->pool);
    analyse(model, loaded->covariance_pool, name_undetermined);
}

static CogradEstimate estimate(const Analysis *analysis, const char *name, int variable, double value,
                               double variance)
{
    double error = variance == 0 || isinf(variance) ? variance : sqrt(analysis->scale * variance);
    double reach = error == 0 ? 0 : analysis->model->loaded.statistics.quantile * error;
    return (CogradEstimate){name, variable, value, error, value - reach, value + reach};
}

typedef ARRAY(CogradEstimate) Estimates;

/* The delta method: a function with the gradient g has the variance g' C g, for the covariance C of x. */
static void estimate_defined(Analysis *analysis, Estimates *estimates)
{
    const DefinedGradients *defined = &analysis->defined;
    cograd_differentiate_defined(analysis->model, analysis->pool, &analysis->defined);
    for (int i = 0; i < defined->symbols.count; i++) {
        int first = defined->starts[i], count = defined->starts[i + 1] - first;
        double variance = cograd_propagated_variance(&analysis->covariance, count, defined->variables + first,
                                                     defined->slopes + first, analysis->work);
        PUSH(analysis->pool, *estimates,
             estimate(analysis, defined->symbols.at[i]->name, -1, defined->values[i], variance));
    }
}

static const double *covariance_matrix(const Analysis *analysis, const Estimates *parameters)
{
    const CogradCovariance *covariance = &analysis->covariance;
    long count = parameters->count, width = covariance->directions;
    double *matrix = TAKE(analysis->pool, double, count *count);
    for (long a = 0; a < count; a++)
        for (long b = 0; b <= a; b++)
            matrix[a * count + b] = matrix[b * count + a] =
                analysis->scale * cograd_dot(1, covariance->rank,
                                             covariance->rows + parameters->at[a].variable * width,
                                             covariance->rows + parameters->at[b].variable * width);
    return matrix;
}

static void require_covariance(Analysis *analysis)
{
    CogradModel *model = analysis->model;
    const CogradCovariance *covariance = &analysis->covariance;
    if (!model->loaded.has_result || model->loaded.result.status != COGRAD_SOLVED)
        cograd_refuse(model, COGRAD_BAD_INPUT, "statistics need a solve that has ended as solved");
    if (!model->loaded.instance->objective || cograd_rewritten_count(model))
        cograd_refuse(
            model, COGRAD_BAD_INPUT,
            "statistics need the curvature of an objective, and a model with %s has none at its minimum",
            model->loaded.instance->objective ? "kinks" : "no objective");
    if (find_covariance(analysis, (CogradCovarianceLimits){MOST_DIRECTIONS, MOST_WORK, 0, NULL}))
        return;
    if (analysis->run.out_of_memory)
        cograd_pool_exhausted(model->pool);
    if (covariance->rows)
        cograd_refuse(model, COGRAD_NOT_FINITE,
                      "statistics need derivatives that are not finite at the solution");
    cograd_refuse(model, COGRAD_BAD_INPUT,
                  "with %d free parameters this fit is too large for statistics: the limit is %d, their "
                  "square times the observations "
                  "may be 10^11, and with constraints their number times the variables 2 x 10^7",
                  covariance->directions, MOST_DIRECTIONS);
}

static void fill_statistics(void *context)
{
    Analysis *analysis = context;
    CogradModel *model = analysis->model;
    const CogradCovariance *covariance = &analysis->covariance;
    CogradStatistics *statistics = &model->loaded.statistics;
    require_covariance(analysis);
    *statistics = (CogradStatistics){.kind = COGRAD_LIKELIHOOD, .quantile = NORMAL_QUANTILE};
    analysis->scale = 1;
    if (covariance->is_least_squares) {
        long degrees = covariance->observations - covariance->rank;
        analysis->scale = degrees > 0 ? covariance->squares / (double)degrees : NAN;
        *statistics = (CogradStatistics){.kind = COGRAD_LEAST_SQUARES,
                                         .quantile = cograd_student_quantile(degrees),
                                         .observations = covariance->observations,
                                         .degrees_of_freedom = degrees,
                                         .residual_standard_deviation = sqrt(analysis->scale)};
    }
    Estimates estimates = {0};
    for (int j = 0; j < model->loaded.problem.variables; j++) {
        Text name = {.pool = analysis->pool};
        if (cograd_is_fixed(model, j))
            continue;
        cograd_append_variable_name(&name, model->model, j);
        PUSH(analysis->pool, estimates,
             estimate(analysis, name.at, j, model->loaded.x[j], variance_of(analysis, j)));
    }
    statistics->parameters = estimates.count;
    statistics->covariance =
        estimates.count <= MOST_DIRECTIONS ? covariance_matrix(analysis, &estimates) : NULL;
    estimate_defined(analysis, &estimates);
    statistics->count = estimates.count;
    statistics->estimates = estimates.at;
}

/* A report asks for the statistics that its caller may have asked for already, so they are kept. */
static void find_statistics(CogradModel *model, void *unused)
{
    (void)unused;
    Loaded *loaded = &model->loaded;
    int n = loaded->problem.variables;
    if (loaded->statistics_point && !memcmp(loaded->statistics_point, loaded->x, (size_t)n * sizeof(double)))
        return;
    loaded->statistics_point = NULL;
    cograd_pool_destroy(loaded->statistics_pool);
    loaded->statistics_pool = NULL;
    loaded->statistics_pool = cograd_pool_child(loaded->pool);
    analyse(model, loaded->statistics_pool, fill_statistics);
    loaded->statistics_point = cograd_take_copy(loaded->statistics_pool, loaded->x, n, sizeof(double));
}

const CogradStatistics *cograd_statistics(CogradModel *model)
{
    return cograd_guard_loaded(model, find_statistics, NULL) ? NULL : &model->loaded.statistics;
}

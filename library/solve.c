/* solve.c: solving a loaded model, between the caller's options and result and the runtime's. */
#include "library/state.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    CogradModel *model;
    const CogradOptions *given;
    CogradOptions options; /* a whole copy of those */
    int starts;            /* 0 for a plain solve */
    bool unsized_result, ran;
} Request;

static int pass_progress(void *context, const CogradProgress *progress)
{
    const Request *request = context;
    uselocale(request->model->callers_locale);
    int cancel = request->options.progress(request->options.progress_context, progress);
    uselocale(request->model->c_locale);
    return cancel;
}

/* The multipliers stay with the model, for the statements after a `solve`. */
static void begin_result(Loaded *loaded)
{
    const CogradProblem *problem = &loaded->problem;
    CogradResult *result = &loaded->result;
    if (!result->multipliers)
        result->multipliers = TAKE(loaded->pool, double, problem->constraints);
    if (!result->bound_multipliers && (problem->lower || problem->upper))
        result->bound_multipliers = TAKE(loaded->pool, double, problem->variables);
    if (!loaded->recall.sizes)
        loaded->recall.sizes = TAKE(loaded->pool, double, problem->variables);
    result->size = sizeof *result;
    cograd_pool_destroy(loaded->minima_pool);
    loaded->minima_pool = NULL;
    loaded->minimum_count = 0;
    loaded->workers_backend = NULL;
    loaded->statistics_point = NULL;
}

static bool has_free_variable(const CogradModel *model)
{
    for (int j = 0; j < cograd_variable_count(model); j++)
        if (!cograd_is_fixed(model, j))
            return true;
    return false;
}

static void set_deadline(Loaded *loaded, double deadline)
{
    cograd_executable_set_deadline(loaded->executable, loaded->deadline = deadline);
}

/* A deadline that has passed stays until the next solve, or reporting the point would wait for a compiler. */
static void lift_deadline(Loaded *loaded)
{
    if (cograd_now() < loaded->deadline)
        cograd_executable_set_deadline(loaded->executable, 0);
    loaded->deadline = 0;
}

static void solve(CogradModel *model, void *argument)
{
    Request *request = argument;
    Loaded *loaded = &model->loaded;
    cograd_adopt_struct(model, "CogradOptions", &request->options, sizeof request->options, request->given);
    if (request->unsized_result)
        cograd_refuse(model, COGRAD_BAD_INPUT, "the field `size` of a CogradResult must hold its sizeof");
    CogradOptions options = request->options;
    options.progress = options.progress ? pass_progress : NULL;
    options.progress_context = request;
    options.threads = options.threads ? options.threads : model->options.threads;
    if (!options.start_multipliers && options.warm && loaded->has_result && !request->starts)
        options.start_multipliers = loaded->result.multipliers;
    if (!options.start_multipliers)
        options.start_multipliers = loaded->instance->start_multipliers;
    if (request->starts < 0)
        cograd_refuse(model, COGRAD_BAD_INPUT, "a multistart needs at least one start");
    model->trap.activity = (Activity){"solving", NULL};
    begin_result(loaded);

    double compiled_before = cograd_compile_seconds(model);
    set_deadline(
        loaded, options.time_limit > 0 ? cograd_now() + fmax(options.time_limit, COGRAD_GRANTED_SECONDS) : 0);
    if (request->starts)
        cograd_search_starts(model, &options, request->starts);
    else
        cograd_minimize_recalling(&loaded->problem, &options, loaded->x, &loaded->result, &loaded->recall);
    lift_deadline(loaded);
    CogradResult *result = &loaded->result;
    result->seconds = fmax(0, result->seconds - (cograd_compile_seconds(model) - compiled_before));
    loaded->has_result = request->ran = true;

    cograd_require_code(model, cograd_executable_report(loaded->executable));
    if (result->status == COGRAD_OUT_OF_MEMORY)
        cograd_refuse_for_memory(model, result->message);
    if (result->status == COGRAD_INVALID)
        cograd_refuse(model, COGRAD_BAD_INPUT, "%s", result->message);
    if (result->status == COGRAD_SOLVED && !has_free_variable(model))
        snprintf(result->message, sizeof result->message,
                 "No variable is free, so there is nothing to vary.");
    if (result->status == COGRAD_SOLVED)
        cograd_warn_of_undetermined(model);
    if (result->status >= COGRAD_STALLED && result->status <= COGRAD_TIME_LIMIT)
        cograd_blame_kink(model, result);
    if (result->status == COGRAD_EVALUATION_ERROR)
        cograd_refuse_point(model, loaded->x, result->message);
}

/* Replaces the status and the message by those of the error. */
static void describe_error(const CogradModel *model, CogradError error, CogradResult *result)
{
    if (error == COGRAD_NO_MEMORY) {
        if (result->status != COGRAD_OUT_OF_MEMORY)
            snprintf(result->message, sizeof result->message, "There is not enough memory.");
        result->status = COGRAD_OUT_OF_MEMORY;
        return;
    }
    result->status = error == COGRAD_BAD_INPUT ? COGRAD_INVALID : COGRAD_EVALUATION_ERROR;
    const char *cause = cograd_text_string(&model->scratch);
    if (error != COGRAD_NOT_FINITE)
        snprintf(result->message, sizeof result->message, "%s", cause);
    else if (strcmp(cause, result->message) != 0)
        snprintf(
            result->message, sizeof result->message,
            "The model cannot be evaluated: %.400s; try other start values, or bounds that keep it defined.",
            cause);
}

static void copy_out(double *theirs, const double *ours, int count)
{
    for (int i = 0; theirs && i < count; i++)
        theirs[i] = ours ? ours[i] : 0;
}

static CogradStatus run(CogradModel *model, const CogradOptions *options, int starts, CogradResult *result)
{
    Request request = {.model = model, .given = options, .starts = starts};
    request.unsized_result = result && result->size < offsetof(CogradResult, status);
    CogradError error = cograd_guard_loaded(model, solve, &request);
    CogradResult ours = {.method = "",
                         .objective = NAN,
                         .optimality = NAN,
                         .violation = NAN,
                         .relative_optimality = NAN,
                         .relative_violation = NAN};
    if (request.ran)
        ours = model->loaded.result;
    if (error)
        describe_error(model, error, &ours);
    if (request.ran)
        model->loaded.result = ours;
    if (!result || request.unsized_result)
        return result ? COGRAD_INVALID : ours.status;

    if (request.ran) {
        copy_out(result->multipliers, ours.multipliers, cograd_constraint_count(model));
        copy_out(result->bound_multipliers, ours.bound_multipliers, cograd_variable_count(model));
    }
    ours.size = result->size;
    ours.multipliers = result->multipliers;
    ours.bound_multipliers = result->bound_multipliers;
    memcpy(result, &ours, ours.size < sizeof ours ? ours.size : sizeof ours);
    return ours.status;
}

CogradStatus cograd_solve(CogradModel *model, const CogradOptions *options, CogradResult *result)
{
    return run(model, options, 0, result);
}

CogradStatus cograd_multistart(CogradModel *model, const CogradOptions *options, int starts,
                               CogradResult *result)
{
    return run(model, options, starts > 0 ? starts : -1, result);
}

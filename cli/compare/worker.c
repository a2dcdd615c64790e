#include "cli/compare/worker.h"

#include "base/machine.h"
#include "cli/loading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A run shorter than this is timed again, and its best time counts. */
static const double RELIABLE_SECONDS = 0.005;
enum { MOST_TIMINGS = 5 };

/* Never the back end that changes during a run: it would favour whichever method comes later. */
static CogradBackend first_backend(const Study *study)
{
    return study->arguments->backend == COGRAD_BACKEND_TCC ? COGRAD_BACKEND_TCC : COGRAD_BACKEND_NATIVE;
}

static CogradError load_task(CogradModel *model, const Study *study, Job job, CogradBackend backend)
{
    const StudyTask *task = &study->tasks.at[job.task];
    if (task->size)
        cograd_set_text(model, study->size_name, task->size);
    CogradLoadOptions options = cograd_load_options(study->arguments);
    options.backend = backend;
    options.threads = 1;
    bool first_of_model = !job.next && (!job.task || task[-1].files.at != task->files.at);
    if (!first_of_model || backend != first_backend(study))
        options.warn = NULL;
    CogradError error = cograd_load(model, &options);
    /* Compiles now, off the clock. A start that is not finite is for each method to report. */
    double objective;
    if (error == COGRAD_OK)
        error = cograd_evaluate(model, NULL, &objective, NULL, NULL);
    return error == COGRAD_NOT_FINITE ? COGRAD_OK : error;
}

static int should_stop(void *stop, const CogradProgress *progress)
{
    (void)progress;
    return atomic_load((atomic_bool *)stop);
}

static void run_trial(Trial *trial, CogradModel *model, const double *start, const CogradOptions *options)
{
    CogradResult result = {.size = sizeof result};
    double best = INFINITY;
    double spent = 0;
    for (int i = 0; i < MOST_TIMINGS && spent < RELIABLE_SECONDS; i++) {
        memcpy(cograd_point(model), start, (size_t)cograd_variable_count(model) * sizeof *start);
        double before = cograd_thread_seconds();
        cograd_solve(model, options, &result);
        /* The first leaves out compiling, the second any wait for a core. */
        double seconds = fmin(result.seconds, cograd_thread_seconds() - before);
        best = fmin(best, seconds);
        spent += seconds;
    }
    bool ran = result.status != COGRAD_INVALID && result.status != COGRAD_OUT_OF_MEMORY;
    const CogradProblem *problem = cograd_problem(model);
    trial->status = result.status;
    trial->variables = cograd_variable_count(model);
    trial->constraints = cograd_constraint_count(model);
    trial->maximize = problem && problem->maximize;
    trial->native = strcmp(cograd_backend_name(model), "native") == 0;
    trial->objective = ran ? result.objective : NAN;
    trial->optimality = ran ? result.optimality : NAN;
    trial->violation = ran ? result.violation : NAN;
    trial->objectives = result.objective_evaluations;
    trial->gradients = result.gradient_evaluations;
    trial->hessians = result.hessian_evaluations;
    trial->costs[MEASURE_ITERATIONS] = (double)result.iterations;
    trial->costs[MEASURE_EVALUATIONS] = (double)(trial->objectives + trial->gradients + trial->hessians);
    trial->costs[MEASURE_SECONDS] = best;
    snprintf(trial->message, sizeof trial->message, "%s", result.message);
    trial->state = RUN_ENDED;
}

static void run_trials(const Study *study, Job job, CogradModel *model, const double *start,
                       atomic_bool *stop)
{
    CogradOptions options = cograd_solve_options(study->arguments);
    options.skip_review = 1; /* the times are the methods' own */
    options.threads = 1;
    options.time_limit = options.time_limit > 0 ? options.time_limit : DEFAULT_RUN_SECONDS;
    options.progress = should_stop;
    options.progress_context = stop;
    for (int i = job.next; i < job.end && !atomic_load(stop); i++) {
        const Entrant *entrant = &study->entrants.at[i];
        options.method = entrant->method;
        options.settings = entrant->settings.at;
        options.setting_count = entrant->settings.count;
        run_trial(cograd_trial(study, job.task, i), model, start, &options);
    }
}

static void record_bad_model(const Study *study, Job job, const char *error)
{
    for (int i = job.next; i < job.end; i++) {
        Trial *trial = cograd_trial(study, job.task, i);
        snprintf(trial->message, sizeof trial->message, "%s", error);
        trial->state = RUN_BAD_MODEL;
    }
}

int cograd_do_job(const Study *study, Job job, atomic_bool *stop)
{
    const Arguments *arguments = study->arguments;
    Arguments own_files = *arguments;
    own_files.files = study->tasks.at[job.task].files;
    CogradModel *model = cograd_gather_model(&own_files);
    CogradError error = load_task(model, study, job, first_backend(study));
    if (error == COGRAD_FAILED && arguments->backend == COGRAD_BACKEND_AUTO) {
        cograd_destroy(model);
        model = cograd_gather_model(&own_files);
        error = load_task(model, study, job, COGRAD_BACKEND_TCC);
    }
    bool may_write = (!arguments->output || cograd_may_write(arguments->output, model, arguments)) &&
                     (!arguments->report || cograd_may_write(arguments->report, model, arguments));
    size_t bytes = error == COGRAD_OK ? (size_t)cograd_variable_count(model) * sizeof(double) : 0;
    double *start = malloc(bytes + 1);
    if (error != COGRAD_OK || !start)
        record_bad_model(study, job, start ? cograd_message(model) : "error: out of memory\n");
    else if (may_write)
        run_trials(study, job, model, memcpy(start, cograd_point(model), bytes), stop);
    free(start);
    cograd_destroy(model);
    return may_write ? EXIT_DONE : EXIT_BAD_INPUT;
}

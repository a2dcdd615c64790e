/* multistart.c: many starts on many threads, with one result for any number of threads.
 *
 * A start's point depends only on the seed and its number. The first start runs alone, and its cost picks one
 * back end for all the others. Finished runs wait in a ring of slots, and are gathered in order. */
#include "library/minima.h"
#include "library/state.h"
#include "library/bounds.h"
#include "runtime/core/run.h"
#include "base/random.h"
#include "base/digits.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

enum { SLOTS_PER_WORKER = 32, RING_NUMBERS = 4000000, MAX_DRAWS = 8 };

static const double WORK_FOR_NATIVE = 1e10; /* operations: several times what compiling costs */
static const double WIDEST_BOX = 1e5;       /* times the start's size; wider bounds only mean "large" */
static const double POLL_SECONDS = 0.02;

typedef struct {
    Outcome outcome;
    bool ready;
} Slot;

typedef struct {
    CogradModel *model;
    CogradOptions options;
    const double *origin;
    int starts;
    double began;
    Backend backend;
    atomic_bool stopping;

    /* Under the model's lock. Start k uses slot k % slot_count, and at all times
     *     minima.runs <= next_start <= minima.runs + slot_count. */
    pthread_cond_t slot_freed;
    Slot *slots;
    int slot_count, next_start;
    Minima minima;
    bool cancelled;
} Campaign;

typedef struct {
    Campaign *campaign;
    pthread_t thread;
    bool has_thread;
    Executable *executable;
    CogradProblem problem;
    double polled; /* seconds into the current run */
} Worker;

/* Uniform on [0, 1). */
static double draw(uint64_t *state)
{
    return (double)(cograd_random_bits(state) >> 11) * 0x1p-53;
}

/* Uniform between a variable's bounds or, lacking those, within a spread around the origin. */
static void draw_point(const Campaign *campaign, double spread, uint64_t *state, double *x)
{
    const CogradProblem *problem = &campaign->model->loaded.problem;
    for (int j = 0; j < problem->variables; j++) {
        double low = cograd_lower_bound(problem, j), high = cograd_upper_bound(problem, j);
        double centre = cograd_within_bounds(problem, j, campaign->origin[j]), size = fmax(1, fabs(centre));
        if (!(high - low <= WIDEST_BOX * size)) {
            low = fmax(low, centre - spread * size);
            high = fmin(high, centre + spread * size);
        }
        x[j] = low + (high - low) * draw(state);
    }
}

/* Shows the caller the best so far or, before there is one, the run in hand. Needs the lock. */
static void show_progress(Campaign *campaign, const CogradProgress *running)
{
    if (!campaign->options.progress || campaign->cancelled)
        return;
    const Outcome *best = &campaign->minima.best;
    CogradProgress progress = {.iteration = campaign->minima.runs,
                               .objective = best->result.objective,
                               .optimality = best->result.optimality,
                               .violation = best->result.violation,
                               .evaluations = best->result.objective_evaluations +
                                              best->result.gradient_evaluations +
                                              best->result.hessian_evaluations,
                               .x = best->x};
    if (running && !campaign->minima.runs) {
        progress = *running;
        progress.iteration = progress.detail_count = 0;
    }
    progress.phase = "multistart";
    progress.seconds = cograd_now() - campaign->began;
    if (campaign->options.progress(campaign->options.progress_context, &progress))
        campaign->stopping = campaign->cancelled = true;
}

static int watch_run(void *context, const CogradProgress *running)
{
    Worker *worker = context;
    Campaign *campaign = worker->campaign;
    if (running->seconds >= worker->polled + POLL_SECONDS) {
        worker->polled = running->seconds;
        pthread_mutex_lock(&campaign->model->lock);
        show_progress(campaign, running);
        pthread_mutex_unlock(&campaign->model->lock);
    }
    return campaign->stopping;
}

static double seconds_left(const Campaign *campaign)
{
    double limit = campaign->options.time_limit;
    return limit > 0 ? limit - (cograd_now() - campaign->began) : DBL_MAX;
}

static void run_from_point(Worker *worker, CogradOptions options, Outcome *outcome)
{
    options.progress = watch_run;
    options.progress_context = worker;
    if (options.time_limit > 0)
        options.time_limit = fmax(seconds_left(worker->campaign), DBL_MIN);
    cograd_minimize(&worker->problem, &options, outcome->x, &outcome->result);
}

/* Starts alternate between near and far. One outside the model's domain is drawn again, nearer. */
static void run_random_start(Worker *worker, int start, Outcome *outcome)
{
    static const double SPREADS[] = {10, 1, 3};
    const Campaign *campaign = worker->campaign;
    CogradOptions options = campaign->options;
    options.threads = 1;
    options.start_multipliers = NULL;
    uint64_t state = cograd_hash_word(cograd_hash_word(1, campaign->model->options.seed), (uint64_t)start);
    for (int attempt = 0; attempt < MAX_DRAWS; attempt++) {
        draw_point(campaign, ldexp(SPREADS[start % COUNT_OF(SPREADS)], -attempt), &state, outcome->x);
        worker->polled = 0;
        run_from_point(worker, options, outcome);
        if (outcome->result.status != COGRAD_EVALUATION_ERROR)
            break;
    }
}

static void keep_method_name(CogradModel *model, void *argument)
{
    CogradResult *result = argument;
    const char *name = result->method;
    result->method = "";
    result->method = cograd_keep_method_name(model, name);
}

/* Returns false if the start is to run here. */
static bool ask_delegate(const Campaign *campaign, int start, Outcome *outcome)
{
    CogradModel *model = campaign->model;
    if (!model->delegate)
        return false;
    CogradBackend backend = campaign->backend == BACKEND_NATIVE ? COGRAD_BACKEND_NATIVE : COGRAD_BACKEND_TCC;
    uselocale(model->callers_locale);
    bool done = model->delegate(model->delegate_context, start, backend, outcome->x, &outcome->result);
    uselocale(model->c_locale);
    if (done && cograd_guard(model, keep_method_name, &outcome->result))
        outcome->result.status = COGRAD_OUT_OF_MEMORY;
    return done;
}

/* Gathers the runs whose turn has come. Needs the lock. */
static void gather(Campaign *campaign)
{
    for (Slot *slot; (slot = &campaign->slots[campaign->minima.runs % campaign->slot_count])->ready;) {
        cograd_minima_add(&campaign->minima, &slot->outcome);
        if (campaign->options.cancel && *campaign->options.cancel)
            campaign->stopping = campaign->cancelled = true;
        slot->ready = false;
        show_progress(campaign, NULL);
    }
    pthread_cond_broadcast(&campaign->slot_freed);
}

static bool has_code(const Worker *worker)
{
    return worker->executable && !cograd_executable_report(worker->executable).failure;
}

/* Native code that nobody asked for gives way to libtcc's if it cannot be made. */
static void equip(Worker *worker)
{
    const Campaign *campaign = worker->campaign;
    CogradModel *model = campaign->model;
    worker->executable = cograd_make_executable(model, campaign->backend, 1, &worker->problem);
    if (!worker->executable || campaign->backend != BACKEND_NATIVE ||
        model->options.backend != COGRAD_BACKEND_AUTO)
        return;
    worker->problem.objective(worker->problem.context, campaign->origin, NULL);
    if (!has_code(worker)) {
        cograd_executable_destroy(worker->executable);
        worker->executable = cograd_make_executable(model, BACKEND_TCC, 1, &worker->problem);
    }
}

static void *work(void *context)
{
    Worker *worker = context;
    Campaign *campaign = worker->campaign;
    pthread_mutex_t *lock = &campaign->model->lock;
    uselocale(campaign->model->c_locale);
    equip(worker);
    pthread_mutex_lock(lock);
    while (has_code(worker) && !campaign->stopping && campaign->next_start < campaign->starts &&
           seconds_left(campaign) > 0) {
        if (campaign->next_start - campaign->minima.runs == campaign->slot_count) {
            pthread_cond_wait(&campaign->slot_freed, lock);
            continue;
        }
        int start = campaign->next_start++;
        Slot *slot = &campaign->slots[start % campaign->slot_count];
        pthread_mutex_unlock(lock);
        if (!ask_delegate(campaign, start, &slot->outcome))
            run_random_start(worker, start, &slot->outcome);
        pthread_mutex_lock(lock);
        slot->ready = true;
        if (slot->outcome.result.status == COGRAD_OUT_OF_MEMORY || !has_code(worker))
            campaign->stopping = true;
        gather(campaign);
    }
    pthread_mutex_unlock(lock);
    return NULL;
}

static Backend choose_backend(const Campaign *campaign)
{
    const CogradModel *model = campaign->model;
    if (model->options.backend != COGRAD_BACKEND_AUTO)
        return model->options.backend == COGRAD_BACKEND_TCC ? BACKEND_TCC : BACKEND_NATIVE;
    const CogradResult *first = &campaign->minima.best.result;
    double work = (double)(first->gradient_evaluations + first->hessian_evaluations) *
                  model->loaded.problem.gradient_work * (campaign->starts - 1);
    return work > WORK_FOR_NATIVE ? BACKEND_NATIVE : BACKEND_TCC;
}

/* This thread is the first worker. One that cannot be started leaves its share to the others. */
static void run_workers(Campaign *campaign, Worker *workers, int count)
{
    campaign->backend = choose_backend(campaign);
    for (int i = 0; i < count; i++)
        workers[i].campaign = campaign;
    for (int i = 1; i < count; i++)
        workers[i].has_thread = !pthread_create(&workers[i].thread, NULL, work, &workers[i]);
    work(&workers[0]);
    for (int i = 1; i < count; i++)
        if (workers[i].has_thread)
            pthread_join(workers[i].thread, NULL);
}

/* Destroys their executables, and throws if code could not be made. */
static void dismiss_workers(CogradModel *model, Worker *workers, int count)
{
    char failure[sizeof model->loaded.result.message];
    ExecutableReport worst = {.out_of_memory = !workers[0].executable};
    for (int i = 0; i < count; i++) {
        if (!workers[i].executable)
            continue;
        ExecutableReport report = cograd_executable_report(workers[i].executable);
        worst.out_of_memory |= report.out_of_memory;
        if (report.failure) {
            snprintf(failure, sizeof failure, "%s", report.failure);
            worst.failure = failure;
        }
        if (!i) {
            model->loaded.workers_backend = report.backend;
            model->loaded.workers_compile_seconds += report.compile_seconds;
        }
        cograd_executable_destroy(workers[i].executable);
    }
    cograd_require_code(model, worst);
}

static void make_slots(Campaign *campaign, Pool *pool, int workers)
{
    const Loaded *loaded = &campaign->model->loaded;
    int n = loaded->problem.variables, m = loaded->problem.constraints;
    double affordable = RING_NUMBERS / (2.0 * n + m + 1);
    campaign->slot_count =
        (int)fmax(workers, fmin(affordable, fmin(campaign->starts, SLOTS_PER_WORKER * workers)));
    campaign->slots = TAKE(pool, Slot, campaign->slot_count);
    for (int i = 0; i < campaign->slot_count; i++) {
        Outcome *outcome = &campaign->slots[i].outcome;
        outcome->x = TAKE(pool, double, n);
        outcome->result.size = sizeof outcome->result;
        outcome->result.multipliers = TAKE(pool, double, m);
        outcome->result.bound_multipliers = loaded->result.bound_multipliers ? TAKE(pool, double, n) : NULL;
    }
}

static void describe_minima(const Campaign *campaign, char *message, size_t size)
{
    static const char *const KINDS[2][2] = {{"minimum", "minima"}, {"maximum", "maxima"}};
    const Minima *minima = &campaign->minima;
    int levels = minima->minima[minima->count - 1].level + 1;
    char shared[2 * NUMBER_SIZE] = "";
    if (levels < minima->count && !minima->overflowed)
        snprintf(shared, sizeof shared, " with %d objective value%s", levels, levels > 1 ? "s" : "");
    snprintf(message, size, "%d of %d starts%s reached %s%d distinct %s%s; the best meets the tolerance.",
             minima->solved_runs, minima->runs,
             minima->runs < campaign->starts ? ", all that the time limit allowed," : "",
             minima->overflowed ? "more than " : "", minima->count,
             KINDS[minima->sense < 0][minima->count > 1], shared);
}

static void conclude(const Campaign *campaign, CogradResult *result)
{
    const Minima *minima = &campaign->minima;
    *result = minima->best.result;
    result->seconds = cograd_now() - campaign->began;
    if (campaign->cancelled) {
        result->status = COGRAD_INTERRUPTED;
        snprintf(result->message, sizeof result->message,
                 "The search was interrupted after %d of %d starts; this is the best point so far.",
                 minima->runs, campaign->starts);
    } else if (campaign->stopping) {
        result->status = COGRAD_OUT_OF_MEMORY;
    } else if (result->status == COGRAD_SOLVED) {
        describe_minima(campaign, result->message, sizeof result->message);
    } else if (minima->runs > 1) {
        snprintf(result->message, sizeof result->message, "Of %d starts, the best ended so: %.450s",
                 minima->runs, minima->best.result.message);
    }
}

void cograd_search_starts(CogradModel *model, const CogradOptions *options, int starts)
{
    Loaded *loaded = &model->loaded;
    int n = loaded->problem.variables,
        threads = options->threads > 0 ? options->threads : cograd_core_count();
    int worker_count = model->delegate ? 1 : (int)fmax(1, fmin(threads, starts - 1));
    loaded->minima_pool = cograd_pool_child(loaded->pool);
    Pool *pool = cograd_pool_child(loaded->minima_pool);
    Campaign campaign = {.model = model,
                         .options = *options,
                         .origin = cograd_take_copy(pool, loaded->x, n, sizeof(double)),
                         .starts = starts,
                         .began = cograd_now(),
                         .slot_freed = PTHREAD_COND_INITIALIZER,
                         .next_start = 1};
    Worker *workers = TAKE(pool, Worker, worker_count);
    make_slots(&campaign, pool, worker_count);
    cograd_minima_start(&campaign.minima, loaded->minima_pool, &loaded->problem,
                        options->tolerance > 0 ? options->tolerance : COGRAD_DEFAULT_TOLERANCE, starts,
                        (Outcome){loaded->x, loaded->result});

    Slot *first = &campaign.slots[0];
    Worker pilot = {&campaign, .executable = loaded->executable, .problem = loaded->problem, .polled = -1};
    memcpy(first->outcome.x, campaign.origin, (size_t)n * sizeof(double));
    run_from_point(&pilot, *options, &first->outcome);
    first->ready = true;
    gather(&campaign);
    if (starts > 1 && first->outcome.result.status < COGRAD_INVALID && has_code(&pilot) &&
        !campaign.stopping) {
        run_workers(&campaign, workers, worker_count);
        dismiss_workers(model, workers, worker_count);
    }
    conclude(&campaign, &loaded->result);
    loaded->minima = campaign.minima.minima;
    loaded->minimum_count = campaign.minima.count;
    cograd_pool_destroy(pool);
}

void cograd_delegate_starts(CogradModel *model, CogradDelegate *delegate, void *context)
{
    if (!model)
        return;
    model->delegate = delegate;
    model->delegate_context = context;
}

typedef struct {
    const CogradOptions *options;
    int start;
    double *x;
    CogradResult *result;
} StartRequest;

static void run_one_start(CogradModel *model, void *argument)
{
    const StartRequest *request = argument;
    const Loaded *loaded = &model->loaded;
    if (request->start < 1 || !request->x || request->x == loaded->x || !request->result)
        cograd_refuse(model, COGRAD_BAD_INPUT,
                      "a start needs a number from 1, and a point and a result of its own");
    Campaign campaign = {.model = model, .origin = loaded->x, .began = cograd_now()};
    Outcome outcome = {.x = request->x};
    cograd_adopt_struct(model, "CogradOptions", &campaign.options, sizeof campaign.options, request->options);
    cograd_adopt_struct(model, "CogradResult", &outcome.result, sizeof outcome.result, request->result);
    campaign.options.progress = NULL;
    Worker worker = {&campaign, .executable = loaded->executable, .problem = loaded->problem};
    run_random_start(&worker, request->start, &outcome);
    size_t size = outcome.result.size = request->result->size;
    memcpy(request->result, &outcome.result, size < sizeof outcome.result ? size : sizeof outcome.result);

    cograd_require_code(model, cograd_executable_report(loaded->executable));
    if (outcome.result.status == COGRAD_OUT_OF_MEMORY)
        cograd_pool_exhausted(model->pool);
    if (outcome.result.status == COGRAD_INVALID)
        cograd_refuse(model, COGRAD_BAD_INPUT, "%s", outcome.result.message);
}

CogradError cograd_run_start(CogradModel *model, const CogradOptions *options, int start, double *x,
                             CogradResult *result)
{
    return cograd_guard_loaded(model, run_one_start, &(StartRequest){options, start, x, result});
}

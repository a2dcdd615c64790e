/* minimize.c: the library's entry: a caller's structs, of any release, and any method by its name. */
#include "runtime/core/internal.h"
#include "runtime/core/platform.h"
#include "runtime/core/smooth.h"
#include "runtime/newton/review.h"
#include "runtime/vector/vector.h"

#include <string.h>

int cograd_default_threads(void); /* the one function that the runtime takes from its host: base/machine.c */

/* Copies a struct that begins with its size, which may be that of an earlier or a later release. */
static void read_versioned(CogradRun *run, const char *name, const void *given, void *copy, size_t known)
{
    size_t size = 0;
    if (given)
        memcpy(&size, given, sizeof size);
    if (size <= sizeof size) {
        cograd_end(run, COGRAD_INVALID, "A %s is needed whose field `size` holds its sizeof.", name);
        return;
    }
    memcpy(copy, given, size < known ? size : known);
    for (size_t i = known; i < size; i++)
        if (((const unsigned char *)given)[i])
            cograd_end(run, COGRAD_INVALID, "The %s uses a field that this release does not know.", name);
}

static void choose_method(CogradRun *run)
{
    const char *name = run->options.method ? run->options.method : "auto";
    run->method = cograd_find_method(name);
    if (run->method)
        return;
    cograd_end(run, COGRAD_INVALID, "There is no method '%.40s'; the methods are", name);
    for (int i = 0; cograd_method_info(i); i++)
        cograd_append_message(run, " %s%s", cograd_method_info(i)->name,
                              cograd_method_info(i + 1) ? "," : ".");
}

int cograd_open_run(CogradRun *run, const CogradProblem *problem, const CogradOptions *options, double *x)
{
    memset(run, 0, sizeof *run);
    run->started = cograd_clock();
    run->x = x;
    read_versioned(run, "CogradProblem", problem, &run->problem, sizeof run->problem);
    if (options)
        read_versioned(run, "CogradOptions", options, &run->options, sizeof run->options);
    if (run->options.threads < 0)
        cograd_end(run, COGRAD_INVALID, "The number of threads may not be negative.");
    if (!run->options.threads)
        run->options.threads = cograd_default_threads();
    if (!run->ended)
        choose_method(run);
    if (!run->ended)
        cograd_check_settings(run);
    return cograd_begin_run(run);
}

void cograd_close_run(CogradRun *run)
{
    cograd_release_after(run, NULL);
}

/* A method with a test of its own has its solution reviewed, which needs the start. */
static void keep_start(CogradRun *run)
{
    if (strcmp(run->method->info.accepts, "any") == 0 || strcmp(run->method->info.accepts, "bounds") == 0 ||
        run->options.skip_review || run->n > COGRAD_MOST_REVIEWED)
        return;
    run->start = cograd_doubles(run, (size_t)run->n);
    if (run->start)
        cograd_copy(run->n, run->x, run->start);
}

static void describe_shortage(const CogradRun *run, CogradResult *result)
{
    if (run->wanted > 0 || run->wanted_by_factor > 0)
        cograd_compose(
            result->message, sizeof result->message,
            "There is not enough memory for %s, which needs %s%.3g MB; without constraints, the method hz "
            "needs the least.",
            run->wanted > 0 ? "one more of the solver's arrays" : "the sparse factorisation",
            run->wanted > 0 ? "" : "about ", 1e-6 * (run->wanted > 0 ? run->wanted : run->wanted_by_factor));
}

CogradStatus cograd_minimize_recalling(const CogradProblem *problem, const CogradOptions *options, double *x,
                                       CogradResult *result, CogradRecall *recall)
{
    CogradResult outcome;
    memset(&outcome, 0, sizeof outcome);
    if (result && result->size < offsetof(CogradResult, status))
        return COGRAD_INVALID;
    size_t shared = !result ? 0 : result->size < sizeof outcome ? result->size : sizeof outcome;
    if (result)
        memcpy(&outcome, result, offsetof(CogradResult, status));
    outcome.objective = outcome.optimality = outcome.violation = NAN;

    CogradRun run;
    if (cograd_open_run(&run, problem, options, x))
        keep_start(&run);
    run.recall = recall;
    if (!cograd_solve_smooth_form(&run, &outcome))
        cograd_solve_and_verify(&run, &outcome);
    outcome.objective_evaluations = run.objective_evaluations;
    outcome.gradient_evaluations = run.gradient_evaluations;
    outcome.hessian_evaluations = run.hessian_evaluations;
    /* A paper's counts are its own, so they leave this out. */
    if (run.start && run.status == COGRAD_SOLVED && !run.out_of_memory)
        cograd_review_solution(&run);
    cograd_end_run(&run, &outcome);
    if (run.out_of_memory)
        describe_shortage(&run, &outcome);
    outcome.seconds = cograd_elapsed(&run);
    if (result)
        memcpy(result, &outcome, shared);
    return run.status;
}

CogradStatus cograd_minimize(const CogradProblem *problem, const CogradOptions *options, double *x,
                             CogradResult *result)
{
    return cograd_minimize_recalling(problem, options, x, result, NULL);
}

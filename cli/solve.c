/* solve.c: `cograd solve`. A model may say `solve` many times: each gets a plain report, but the JSON and the
 * files are those of the last, so they are held back until the model has run to its end. */
#include "base/machine.h"
#include "cli/solution.h"
#include "cli/start.h"
#include "cli/tidy.h"
#include "cli/watch.h"
#include "cli/interrupt.h"
#include "cli/live_line.h"
#include "cli/loading.h"
#include "cli/redirect.h"

#include <stdlib.h>
#include <string.h>

enum { FILE_SOLUTION, FILE_TRACE, FILE_PLOT, FILE_REPORT, FILE_COUNT };

typedef struct {
    const Arguments *arguments;
    const char *paths[FILE_COUNT]; /* NULL if not asked for */
    OutputFile files[FILE_COUNT];
    CogradModel *model;
    Pool *pool; /* for one solve */
    Redirections redirections;
    Plot *plot; /* keeps the history, for the report too */
    FILE *json_stream;
    char *json;
    size_t json_length;
    int solves, code;
    bool has_result; /* the JSON and the files are complete */
    bool has_printed, after_report;
} SolveJob;

static bool paths_are_safe(const SolveJob *job)
{
    for (int i = 0; i < FILE_COUNT; i++) {
        if (job->paths[i] && !cograd_may_write(job->paths[i], job->model, job->arguments))
            return false;
        for (int k = 0; job->paths[i] && k < i; k++) {
            if (job->paths[k] && cograd_same_file(job->paths[i], job->paths[k])) {
                cograd_complain("%s is named for two outputs; give each its own file", job->paths[i]);
                return false;
            }
        }
    }
    return true;
}

static void drop_result(SolveJob *job)
{
    job->has_result = false;
    for (int i = 0; i < FILE_COUNT; i++)
        cograd_output_abandon(&job->files[i]);
    if (job->json_stream)
        fclose(job->json_stream);
    free(job->json);
    job->json_stream = NULL;
    job->json = NULL;
}

/* Before the solve, so that a bad path does not cost a long run. */
static bool open_files(SolveJob *job)
{
    if (!paths_are_safe(job))
        return false;
    for (int i = 0; i < FILE_COUNT; i++)
        if (job->paths[i] && !cograd_begin_file(&job->files[i], job->paths[i]))
            return false;
    return true;
}

/* Returns the exit code. */
static int record_result(SolveJob *job, const CogradResult *result)
{
    const Arguments *arguments = job->arguments;
    Page page = {job->files[FILE_SOLUTION].stream, job->model, job->pool};
    const CogradStatistics *statistics = NULL;
    int code = result->status == COGRAD_SOLVED ? EXIT_DONE : EXIT_UNSOLVED;
    if (arguments->statistics && result->status == COGRAD_SOLVED &&
        !(statistics = cograd_statistics(job->model)))
        code = cograd_report_error(job->model, cograd_last_error(job->model));
    if (arguments->json) {
        job->json_stream = open_memstream(&job->json, &job->json_length);
        if (job->json_stream)
            cograd_write_solution_json((Page){job->json_stream, job->model, job->pool}, result, statistics,
                                       arguments->brief);
        if (!job->json_stream || fflush(job->json_stream) || ferror(job->json_stream))
            cograd_pool_exhausted(job->pool);
    } else {
        if (job->solves > 1)
            putchar('\n');
        cograd_print_solution((Page){stdout, job->model, job->pool}, result, statistics, arguments->brief);
        cograd_flush_output();
        job->after_report = true;
    }
    if (page.stream && arguments->tidy)
        cograd_write_tidy_csv(page, result);
    else if (page.stream && cograd_has_extension(arguments->output, ".csv"))
        cograd_write_solution_csv(page, result);
    else if (page.stream)
        cograd_write_solution_json(page, result, statistics, false);
    if (arguments->plot && !cograd_plot_write(job->plot, job->model, result, job->files[FILE_PLOT].stream))
        cograd_pool_exhausted(job->pool);
    job->has_result = true;
    return code;
}

/* A page that cannot be made does not take the other files away. */
static bool record_report(SolveJob *job)
{
    CogradReportOptions options = {sizeof options, .statistics = job->arguments->statistics,
                                   .figure_only = cograd_has_extension(job->arguments->report, ".svg")};
    options.history = cograd_plot_history(job->plot, &options.steps);
    const char *page = cograd_report_page(job->model, &options);
    if (page) {
        fputs(page, job->files[FILE_REPORT].stream);
        return true;
    }
    cograd_output_abandon(&job->files[FILE_REPORT]);
    cograd_report_error(job->model, cograd_last_error(job->model));
    return false;
}

static void run_solver(SolveJob *job, CogradOptions *options, CogradResult *result)
{
    const Arguments *arguments = job->arguments;
    const CogradProblem *problem = cograd_problem(job->model);
    if ((arguments->plot || arguments->report) && !(job->plot = cograd_plot_create(problem)))
        cograd_pool_exhausted(job->pool);
    if ((problem->lower || problem->upper) && (!arguments->brief || arguments->output))
        result->bound_multipliers = TAKE(job->pool, double, problem->variables);
    Watch watch = {.trace = job->files[FILE_TRACE].stream,
                   .plot = job->plot,
                   .constrained = problem->constraints > 0,
                   .starts = arguments->starts};
    options->time_limit = cograd_time_left(job->model, arguments);
    options->progress = cograd_watch_step;
    options->progress_context = &watch;
    cograd_solve_interruptibly(job->model, options, arguments->starts, result);
    cograd_watch_end(&watch);
    options->progress_context = NULL;
}

static int solve_once(SolveJob *job)
{
    const Arguments *arguments = job->arguments;
    CogradOptions options = cograd_solve_options(arguments);
    CogradResult result = {.size = sizeof result};
    result.multipliers = TAKE(job->pool, double, cograd_constraint_count(job->model));
    if (arguments->start && job->solves == 1) {
        Start start = {job->model, arguments->start, result.multipliers, false};
        int code = cograd_read_start(&start);
        if (code)
            return code;
        options.start_multipliers = start.has_multipliers ? result.multipliers : NULL;
    }
    drop_result(job);
    if (!open_files(job))
        return EXIT_BAD_INPUT;
    run_solver(job, &options, &result);
    if (result.status == COGRAD_INVALID || result.status == COGRAD_OUT_OF_MEMORY)
        return cograd_report_error(job->model,
                                   result.status == COGRAD_INVALID ? COGRAD_BAD_INPUT : COGRAD_NO_MEMORY);
    if (cograd_last_error(job->model) == COGRAD_FAILED && !arguments->json) /* no code, so nothing ran */
        return cograd_report_error(job->model, COGRAD_FAILED);
    if (result.status == COGRAD_EVALUATION_ERROR)
        cograd_report_error(job->model, COGRAD_NOT_FINITE);
    int code = record_result(job, &result);
    if (*result.warning)
        fprintf(stderr, "cograd: warning: %s\n", result.warning);
    if (arguments->report && !record_report(job) && code == EXIT_DONE)
        code = EXIT_UNSOLVED;
    return code;
}

static void try_solving(void *context)
{
    SolveJob *job = context;
    job->code = solve_once(job);
}

static bool is_empty(CogradModel *model)
{
    const char *objective = cograd_objective_name(model);
    return !cograd_variable_count(model) && !cograd_constraint_count(model) && objective && !*objective;
}

/* A file that only computes and prints has done its job, unless a solution was asked for. */
static int pass_over_empty_model(SolveJob *job)
{
    if (job->has_printed && !job->arguments->json && !job->arguments->output && !job->arguments->report)
        return 0;
    job->code = cograd_complain("there is nothing to solve: %s declares no variable, objective or constraint",
                                job->arguments->files.at[0]);
    return 1;
}

static int at_solve(void *context, CogradModel *model)
{
    SolveJob *job = context;
    Trap trap = {0};
    cograd_clear_live_line();
    job->solves++;
    if (is_empty(model))
        return pass_over_empty_model(job);
    job->pool = cograd_pool_create(&trap);
    if (!job->pool || !cograd_try(&trap, try_solving, job))
        job->code = cograd_report_shortage(&trap, "preparing the output");
    cograd_plot_destroy(job->plot);
    cograd_pool_destroy(job->pool);
    job->plot = NULL;
    job->pool = NULL;
    if (!job->has_result || cograd_interrupted())
        return 1;
    cograd_release_interrupts();
    return 0;
}

static void print_text(void *context, const char *text)
{
    SolveJob *job = context;
    cograd_clear_live_line();
    if (job->after_report)
        putchar('\n');
    job->after_report = false;
    job->has_printed = true;
    fputs(text, job->arguments->json ? stderr : stdout);
}

static const char *write_file(void *context, const char *path, const char *text, size_t length, int append)
{
    SolveJob *job = context;
    job->has_printed = true;
    return cograd_write_redirected(&job->redirections, path, text, length, append);
}

/* A fault in a statement after the solve does not take the solution away. */
static int deliver(SolveJob *job, int code)
{
    cograd_catch_interrupts();
    bool safe = paths_are_safe(job);
    for (int i = 0; safe && i < FILE_COUNT; i++)
        if (job->files[i].stream && !cograd_finish_file(&job->files[i], job->paths[i]) && code == EXIT_DONE)
            code = EXIT_UNSOLVED;
    if (job->json)
        fwrite(job->json, 1, job->json_length, stdout);
    return safe ? code : EXIT_BAD_INPUT;
}

/* No solution exists yet, so this has only the keys that say why. */
static void print_unread_json(double seconds)
{
    printf("{\n  \"status\": \"time_limit\",\n"
           "  \"message\": \"The time limit was reached while the model was being read; raise it.\",\n"
           "  \"objective\": null,\n  \"optimality\": null,\n  \"violation\": null,\n  \"iterations\": 0,\n"
           "  \"evaluations\": {\"objective\": 0, \"gradient\": 0, \"hessian\": 0},\n"
           "  \"seconds\": {\"compile\": %.6g, \"solve\": 0}\n}\n",
           seconds);
}

static bool suits_tidy(const char *output)
{
    return output && (cograd_has_extension(output, ".csv") || !strcmp(output, "-"));
}

int cograd_run_solve(const Arguments *arguments)
{
    if (arguments->tidy && !suits_tidy(arguments->output))
        return cograd_complain("--tidy shapes the solution's CSV, so it needs --output FILE.csv");
    SolveJob job = {.arguments = arguments,
                    .paths = {arguments->output, arguments->trace, arguments->plot, arguments->report},
                    .model = cograd_gather_model(arguments)};
    CogradLoadOptions options = cograd_load_options(arguments);
    options.context = &job;
    options.print = print_text;
    options.at_solve = at_solve;
    options.write_file = arguments->allow_write ? write_file : NULL;
    job.redirections = (Redirections){.arguments = arguments, .model = job.model};
    options.time_limit = arguments->time_limit;
    double began = cograd_now();
    CogradError error = cograd_load_visibly(job.model, options);
    if (error == COGRAD_STOPPED && arguments->json && !job.has_result)
        print_unread_json(cograd_now() - began);
    int code = error ? cograd_report_load_error(job.model, error, arguments) : job.code;
    if (!error && !job.solves) {
        cograd_complain("the model's commands ended without reaching a `solve`");
        code = EXIT_UNSOLVED;
    }
    if (job.has_result)
        code = deliver(&job, code);
    drop_result(&job);
    cograd_forget_redirections(&job.redirections);
    cograd_destroy(job.model);
    return code;
}

#include "cli/ampl/ampl.h"

#include "cli/ampl/sol.h"
#include "cli/flags.h"
#include "cli/loading.h"
#include "cli/solution.h"
#include "cli/watch.h"
#include "library/nl.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LOGGING_LEVEL = 5 };

static const char USAGE[] =
    "Usage: cograd [-s] STUB [-AMPL] [KEY=VALUE...]\n\n"
    "Solves STUB.nl. With -AMPL or -s, writes STUB.sol.\n"
    "`cograd -=` lists the options, which the variable cograd_options may hold too.\n";

typedef struct {
    Pool *pool;
    AmplOptions options;
    const char *nl_path, *sol_path;
    bool for_ampl; /* the caller reads the outcome from the .sol file, and not from the exit code */
    CogradModel *model;
    OutputFile sol;
    int code;
} AmplRun;

static bool is_ampl_flag(const char *word)
{
    return !strncmp(word, "-AMPL", strlen("-AMPL"));
}

static bool is_switch(const char *word)
{
    return word[0] == '-' && word[1] && strchr("v=?se", word[1]) && !word[2];
}

static const char *nl_path_of(Pool *pool, const char *stub)
{
    return cograd_has_extension(stub, ".nl") ? stub : cograd_format(pool, "%s.nl", stub);
}

bool cograd_is_ampl_call(Pool *pool, int count, char **words)
{
    if (is_switch(words[0]) || is_ampl_flag(words[0]) || (count > 1 && is_ampl_flag(words[1])))
        return true;
    const Command *command;
    for (int i = 0; (command = cograd_command_at(i)); i++)
        if (!strcmp(words[0], command->name))
            return false;
    for (int i = 0; i < count; i++)
        if (words[i][0] == '-')
            return false;
    return strcmp(words[0], "help") != 0 && strcmp(words[0], "version") != 0 &&
           !access(nl_path_of(pool, words[0]), F_OK);
}

static int log_step(void *context, const CogradProgress *progress)
{
    long *lines = context;
    if (!(*lines)++)
        printf("%9s %18s %11s %11s %9s\n", "iteration", "objective", "optimality", "violation", "seconds");
    printf("%9ld %18.10g %11.2e %11.2e %9.3f\n", progress->iteration, progress->objective,
           progress->optimality, progress->violation, progress->seconds);
    cograd_flush_output();
    return 0;
}

static void run_solver(const AmplRun *run, CogradResult *result)
{
    const Arguments *arguments = &run->options.arguments;
    const CogradProblem *problem = cograd_problem(run->model);
    result->multipliers = TAKE(run->pool, double, problem->constraints);
    result->bound_multipliers = TAKE(run->pool, double, problem->variables);
    long lines = 0;
    Watch watch = {.constrained = problem->constraints > 0, .starts = arguments->starts};
    CogradOptions options = cograd_solve_options(arguments);
    options.time_limit = cograd_time_left(run->model, arguments);
    bool logs = run->options.print_level >= LOGGING_LEVEL;
    options.progress = logs ? log_step : run->options.print_level ? cograd_watch_step : NULL;
    options.progress_context = logs ? (void *)&lines : &watch;
    cograd_solve_interruptibly(run->model, &options, arguments->starts, result);
    cograd_watch_end(&watch);
    if (lines)
        putchar('\n');
}

static void print_listing(const AmplRun *run, RowKind rows, const char *heading, const double *values)
{
    Page page = {stdout, run->model, run->pool};
    char digits[NUMBER_SIZE];
    printf("\n%s\n", heading);
    for (int k = 0; k < cograd_row_count(page, rows); k++)
        printf("%s  %s\n", cograd_row_name(page, rows, k), cograd_rounded_digits(values[k], 17, digits));
}

static void print_result(const AmplRun *run, const CogradResult *result)
{
    long wants = run->for_ampl ? 0 : run->options.wants;
    if (run->options.print_level && !(wants & WANTS_NO_MESSAGE))
        cograd_print_solution((Page){stdout, run->model, run->pool}, result, NULL, true);
    if (wants & WANTS_VALUES)
        print_listing(run, ALL_VARIABLES, "variable  value", cograd_point(run->model));
    if (wants & WANTS_MULTIPLIERS)
        print_listing(run, ALL_CONSTRAINTS, "constraint  multiplier", result->multipliers);
}

/* Returns false if the file could not be written. */
static bool write_answer(AmplRun *run, const char *message, const CogradResult *result, const double *x)
{
    const NlHeader *header = cograd_loaded_nl_header(run->model);
    if (!run->sol.stream || !header)
        return true;
    long chosen = run->options.objective;
    AmplAnswer answer = {.message = cograd_format(run->pool, "cograd %s: %s", cograd_version(), message),
                         .result = result,
                         .problem = cograd_problem(run->model),
                         .x = x,
                         .objective = chosen < 0 || !header->objectives ? 0 : (int)chosen - 1,
                         .bound_suffix = run->options.bound_suffix};
    cograd_write_sol(run->sol.stream, header, &answer);
    return cograd_finish_file(&run->sol, run->sol_path);
}

/* The .sol file says so too, so that an older one cannot pass for the answer. */
static int refuse(AmplRun *run, CogradError error)
{
    int code = cograd_report_error(run->model, error);
    const char *lines = cograd_message(run->model), *cause = strstr(lines, "error: ");
    cause = cause ? cause : lines;
    if (strstr(cause, "; --relax "))
        fputs("cograd: note: as an option of the solver, that is relax=1\n", stderr);
    CogradResult result = {.status = error == COGRAD_NO_MEMORY ? COGRAD_OUT_OF_MEMORY
                                     : error == COGRAD_STOPPED ? COGRAD_TIME_LIMIT
                                                               : COGRAD_INVALID};
    write_answer(run, cograd_format(run->pool, "%.*s\n", (int)strcspn(cause, "\n"), cause), &result, NULL);
    return code;
}

static const char *result_message(const AmplRun *run, const CogradResult *result)
{
    Text text = {.pool = run->pool};
    cograd_appendf(&text, "%s: %s\n%ld iteration%s", cograd_status_name(result->status), result->message,
                   result->iterations, result->iterations == 1 ? "" : "s");
    const char *objective = cograd_objective_name(run->model);
    if (objective && *objective)
        cograd_appendf(&text, "; objective %.12g", result->objective + 0.0);
    cograd_appendf(&text, "%s%s\n", *result->warning ? "\nWarning: " : "", result->warning);
    return text.at;
}

static int solve(AmplRun *run)
{
    CogradLoadOptions options = cograd_load_options(&run->options.arguments);
    options.time_limit = run->options.arguments.time_limit;
    CogradError error = cograd_load_visibly(run->model, options);
    if (error)
        return refuse(run, error);
    CogradResult result = {.size = sizeof result};
    run_solver(run, &result);
    error = cograd_last_error(run->model);
    if (error && error != COGRAD_NOT_FINITE)
        return refuse(run, error);
    if (error)
        cograd_report_error(run->model, error);
    if (*result.warning)
        fprintf(stderr, "cograd: warning: %s\n", result.warning);
    bool written = write_answer(run, result_message(run, &result), &result, cograd_point(run->model));
    print_result(run, &result);
    return written && (run->for_ampl || result.status == COGRAD_SOLVED) ? EXIT_DONE : EXIT_UNSOLVED;
}

static void try_solving(void *context)
{
    AmplRun *run = context;
    run->options.arguments.relax = run->options.relax;
    cograd_add_file(run->model, run->nl_path);
    if (run->options.objective >= 0)
        cograd_set_text(run->model, "objno", cograd_format(run->pool, "%ld", run->options.objective));
    run->code = solve(run);
}

static int solve_stub(AmplRun *run, const char *stub)
{
    const char *nl_path = run->nl_path = nl_path_of(run->pool, stub);
    run->sol_path = cograd_format(run->pool, "%.*s.sol", (int)(strrchr(nl_path, '.') - nl_path), nl_path);
    if (cograd_same_file(run->sol_path, nl_path))
        return cograd_complain("%s is an input of this run, so it will not be overwritten", run->sol_path);
    bool writes = run->for_ampl || run->options.wants & WANTS_FILE;
    if (writes && !access(nl_path, F_OK) && !cograd_begin_file(&run->sol, run->sol_path))
        return EXIT_BAD_INPUT;
    run->model = cograd_create();
    if (!cograd_try(cograd_pool_trap(run->pool), try_solving, run))
        run->code = cograd_report_error(NULL, COGRAD_NO_MEMORY);
    cograd_output_abandon(&run->sol);
    cograd_destroy(run->model);
    return run->code;
}

/* Returns whether that is all there is to do. */
static bool obey_switch(AmplRun *run, char letter)
{
    if (letter == 'v')
        printf("cograd %s\n", cograd_version());
    else if (letter == '=')
        cograd_list_ampl_options(stdout);
    else if (letter == '?')
        fputs(USAGE, stdout);
    else if (letter == 's')
        run->options.wants = WANTS_FILE;
    return letter != 's' && letter != 'e'; /* -e stops the echo of options, and there is none */
}

int cograd_run_as_ampl_solver(Pool *pool, int count, char **words)
{
    AmplRun run = {.pool = pool, .options = cograd_default_ampl_options()};
    for (; count && is_switch(*words); count--, words++)
        if (obey_switch(&run, (*words)[1]))
            return EXIT_DONE;
    if (!count || is_ampl_flag(*words))
        return cograd_complain("no .nl file is named; the usage is `cograd STUB -AMPL [KEY=VALUE...]`");
    run.for_ampl = count > 1 && is_ampl_flag(words[1]);
    Text settings = {.pool = pool};
    for (int i = 1 + run.for_ampl; i < count; i++) {
        /* The shell has taken the quotes from a value with blanks. */
        size_t key = strcspn(words[i], "= ");
        const char *value = words[i] + key + (words[i][key] == '=');
        bool is_spaced = words[i][key] == '=' && strchr(value, ' ') && !strpbrk(value, "=\"'");
        cograd_appendf(&settings, is_spaced ? "%.*s\"%s\" " : "%.*s%s ", (int)(value - words[i]), words[i],
                       value);
    }
    const char *inherited = getenv("cograd_options");
    if (!cograd_read_ampl_options(pool, inherited ? inherited : "", &run.options) ||
        !cograd_read_ampl_options(pool, cograd_text_string(&settings), &run.options))
        return EXIT_BAD_INPUT;
    return solve_stub(&run, words[0]);
}

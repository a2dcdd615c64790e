#include "tests/fuzz/targets.h"

#include "compiler/jit/executable.h"
#include "compiler/lower/lower.h"
#include "compiler/nl/nl.h"
#include "compiler/table/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Small enough that no input takes long, which would hide the others. */
enum { MOST_STEPS = 20000, MOST_WORK = 200000, MOST_ENTRIES = 100000 };

static const char DECLARATIONS[] =
    "set I default {}; set J default 1..3; set E dimen 2 default {}; set T dimen 3 default {}; set N{J};\n"
    "param n integer > 0 default 2; param label symbolic default 'none';\n"
    "param a{I}; param b{I} >= 0 default 0; param name{I} symbolic; param t{1..n};\n"
    "param m{I, J}; param w{E}; param c{J, J, J} default 0;\n"
    "var x{J} >= 0; minimize f: sum{j in J} (x[j] - c[j,j,j])^2; subject to r{j in J}: x[j] <= n;\n";
static const char COMMANDS[] =
    "solve; display n, label, J, N, c, x, r; display t; display I, a, b, name, m;\n"
    "display E, w; display T;";

typedef struct {
    const char *bytes;
    size_t length;
    Pool *pool;
    Diagnostics diagnostics;
    Executable *executable;
} Trial;

static void require(bool promise, const char *what)
{
    if (promise)
        return;
    fprintf(stderr, "broken promise: %s\n", what);
    abort();
}

static void take_text(void *context, const char *text, size_t length)
{
    (void)context;
    require(!memchr(text, 0, length), "output holds no NUL");
}

/* Stands in for a solve: takes the start as the solution, and checks that names lead back to variables. */
static void pretend_to_solve(void *context, Model *model)
{
    const Trial *trial = context;
    Pool *pool = cograd_pool_child(trial->pool);
    const Instance *instance = cograd_instantiate(model);
    double *x = TAKE(pool, double, instance->variables);
    cograd_model_start(model, x);
    Text text = {.pool = pool};
    for (int k = 0; k < instance->variables && k < 3; k++, text.length = 0) {
        cograd_append_variable_name(&text, model, k);
        int found = cograd_find_variable(model, text.at);
        Text again = {.pool = pool};
        require(found >= 0, "a variable is found by its name");
        cograd_append_variable_name(&again, model, found);
        require(!strcmp(text.at, again.at), "the variable that is found has that name");
    }
    if (instance->constraints)
        cograd_append_constraint_name(&text, model, instance->constraints - 1);
    cograd_explain_not_finite(model, x, &text, NULL);
    cograd_model_set_solution(model, &(ModelSolution){.x = x, .bound_multipliers = x, .result = "solved"});
    cograd_pool_destroy(pool);
}

static Model *create(Trial *trial, bool solves)
{
    ModelOptions options = {.relax = true,
                            .no_files = true,
                            .max_steps = MOST_STEPS,
                            .context = trial,
                            .print = take_text,
                            .solve = solves ? pretend_to_solve : NULL};
    return cograd_model_create(trial->pool, &trial->diagnostics, &options);
}

static void run_model(void *context)
{
    Trial *trial = context;
    Model *model = create(trial, true);
    cograd_model_read_text(model, "fuzz.mod", trial->bytes, trial->length, READ_MODEL);
    cograd_model_run(model);
}

static Model *declare(Trial *trial)
{
    Model *model = create(trial, true);
    cograd_model_read_text(model, "declarations", DECLARATIONS, sizeof DECLARATIONS - 1, READ_MODEL);
    cograd_model_read_text(model, "commands", COMMANDS, sizeof COMMANDS - 1, READ_MODEL);
    return model;
}

static void run_data(void *context)
{
    Trial *trial = context;
    Model *model = declare(trial);
    cograd_model_read_text(model, "fuzz.dat", trial->bytes, trial->length, READ_DATA);
    cograd_model_run(model);
}

static void run_csv(void *context)
{
    Trial *trial = context;
    Model *model = declare(trial);
    /* The length picks the options, so that a mutation can reach each. */
    TableOptions options = {trial->length % 5 == 4 ? "I,a,b" : NULL, .replaces_header = trial->length % 2,
                            .skip_missing = trial->length % 3 == 2};
    cograd_read_table_text(model, "fuzz.csv", trial->bytes, trial->length, options);
    cograd_model_run(model);
}

static void check_pattern(const CogradPattern *pattern, int rows, int columns)
{
    for (int k = 0; k < pattern->count; k++)
        require(pattern->rows[k] >= 0 && pattern->rows[k] < rows && pattern->columns[k] >= 0 &&
                    pattern->columns[k] < columns,
                "a pattern lies inside its matrix");
}

static void evaluate_everything(Pool *pool, const CogradProblem *problem, const double *x)
{
    void *context = problem->context;
    int n = problem->variables, m = problem->constraints;
    double *vector = TAKE(pool, double, n), *values = TAKE(pool, double, m);
    CogradPattern pattern;
    problem->objective(context, x, vector);
    if (m && problem->jacobian_pattern(context, &pattern) && pattern.work <= MOST_WORK) {
        check_pattern(&pattern, m, n);
        problem->constraint_values(context, x, values);
        problem->jacobian(context, x, TAKE(pool, double, pattern.count));
    }
    if (problem->hessian_pattern(context, MOST_ENTRIES, &pattern) && pattern.work <= MOST_WORK) {
        check_pattern(&pattern, n, n);
        problem->hessian(context, x, 1, values, TAKE(pool, double, pattern.count));
        problem->hessian_product(context, x, 1, values, x, vector);
    }
}

static void compile_and_evaluate(Trial *trial, Model *model)
{
    cograd_model_run(model);
    const Instance *instance = cograd_instantiate(model);
    double *x = TAKE(trial->pool, double, instance->variables);
    cograd_model_start(model, x);
    Text unused = {.pool = trial->pool};
    cograd_explain_not_finite(model, x, &unused, NULL); /* runs out of steps where the code would take long */
    trial->executable = cograd_executable_create(cograd_lower(trial->pool, model, instance), BACKEND_TCC, 1);
    if (!trial->executable)
        cograd_pool_exhausted(trial->pool);
    CogradProblem problem;
    cograd_executable_problem(trial->executable, &problem);
    if (problem.gradient_work <= MOST_WORK)
        evaluate_everything(trial->pool, &problem, x);
    ExecutableReport report = cograd_executable_report(trial->executable);
    require(!report.failure || report.out_of_memory, report.failure);
}

static void run_code(void *context)
{
    Trial *trial = context;
    Model *model = create(trial, false);
    cograd_model_read_text(model, "fuzz.mod", trial->bytes, trial->length, READ_MODEL);
    compile_and_evaluate(trial, model);
}

static void run_nl(void *context)
{
    enum { QUOTED_BYTES = 200 };
    Trial *trial = context;
    Model *model = create(trial, false);
    char *bytes = memcpy(cograd_resize(trial->pool, NULL, 1, trial->length), trial->bytes, trial->length);
    cograd_read_nl(trial->pool, model, (NlInput){"fuzz.nl", bytes, trial->length, DEFAULT_OBJECTIVE, false});
    Symbols symbols = cograd_model_symbols(model);
    Text text = {.pool = trial->pool};
    for (int k = 0; k < symbols.count; k++, text.length = 0) {
        cograd_append_source(&text, &trial->diagnostics, symbols.at[k]->span, QUOTED_BYTES);
        require(text.length && text.length == strlen(text.at), "a declaration can be quoted");
    }
    compile_and_evaluate(trial, model);
    pretend_to_solve(trial, model);
}

static bool attempt(void (*run)(void *), const char *bytes, size_t length)
{
    Trap trap = {0};
    Trial trial = {.bytes = bytes, .length = length, .pool = cograd_pool_create(&trap)};
    require(trial.pool, "there is memory to start with");
    cograd_diagnostics_start(&trial.diagnostics, trial.pool);
    bool accepted = cograd_try(&trap, run, &trial);
    require(trap.out_of_memory || accepted == !trial.diagnostics.errors, "exactly the refusals have errors");
    cograd_executable_destroy(trial.executable);
    cograd_pool_destroy(trial.pool);
    return accepted;
}

bool fuzz_model(const char *bytes, size_t length)
{
    return attempt(run_model, bytes, length);
}

bool fuzz_data(const char *bytes, size_t length)
{
    return attempt(run_data, bytes, length);
}

bool fuzz_csv(const char *bytes, size_t length)
{
    return attempt(run_csv, bytes, length);
}

bool fuzz_code(const char *bytes, size_t length)
{
    return attempt(run_code, bytes, length);
}

bool fuzz_nl(const char *bytes, size_t length)
{
    return attempt(run_nl, bytes, length);
}

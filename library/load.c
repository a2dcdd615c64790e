/* load.c: from the inputs to a loaded model: read, run the statements, instantiate, lower. */
#include "library/state.h"

#include "compiler/lower/lower.h"
#include "compiler/table/table.h"
#include "grammar/reader.h"
#include "library/nl.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const Activity RUNNING = {"running the model's statements", NULL};

Executable *cograd_make_executable(CogradModel *model, Backend backend, int threads, CogradProblem *problem)
{
    const Loaded *loaded = &model->loaded;
    Executable *executable = cograd_executable_create(loaded->program, backend, threads);
    if (!executable)
        return NULL;
    size_t tunables = (size_t)loaded->program->tunables.count;
    if (loaded->executable && tunables) {
        memcpy(cograd_executable_tunables(executable), cograd_executable_tunables(loaded->executable),
               tunables * sizeof(double));
        cograd_executable_retune(executable);
    }
    cograd_executable_set_owner(executable, model);
    cograd_executable_set_deadline(executable, loaded->deadline);
    cograd_executable_problem(executable, problem);
    problem->variable_name = cograd_copy_variable_name;
    problem->constraint_name = cograd_copy_constraint_name;
    return executable;
}

static bool should_stop_reading(void *context)
{
    static const double BETWEEN_REPORTS = 0.1;
    CogradModel *model = context;
    const CogradLoadOptions *options = &model->options;
    double seconds = cograd_now() - model->reading_since;
    bool late = options->time_limit > 0 && seconds >= fmax(options->time_limit, COGRAD_GRANTED_SECONDS);
    if (!late && (!options->progress || seconds < model->reported_seconds + BETWEEN_REPORTS))
        return false;
    char activity[ACTIVITY_SIZE];
    cograd_spell_activity(&model->trap, activity);
    model->reported_seconds = seconds;
    if (late) {
        snprintf(model->last_words, sizeof model->last_words,
                 "error: the time limit of %g s was reached before solving began, while %s\n",
                 options->time_limit, activity);
        return true;
    }
    snprintf(model->last_words, sizeof model->last_words, "error: loading was ended while %s\n", activity);
    uselocale(model->callers_locale);
    bool cancelled = options->progress(options->context, seconds, activity);
    uselocale(model->c_locale);
    return cancelled;
}

/* Reading is timed and can be stopped. What the caller does at a `solve` is neither. */
static void begin_reading(CogradModel *model)
{
    model->reading_since = cograd_now();
    model->reported_seconds = 0;
    model->trap.should_stop = should_stop_reading;
    model->trap.context = model;
    model->trap.activity = RUNNING;
}

static void make_loaded(CogradModel *model)
{
    static const Backend BACKENDS[] = {[COGRAD_BACKEND_AUTO] = BACKEND_AUTO,
                                       [COGRAD_BACKEND_TCC] = BACKEND_TCC,
                                       [COGRAD_BACKEND_NATIVE] = BACKEND_NATIVE};
    Loaded *loaded = &model->loaded;
    if (!model->solve_statements++)
        cograd_supply_arrays(model, true);
    loaded->pool = cograd_pool_child(model->pool);
    model->trap.activity = (Activity){"setting up the variables and constraints", NULL};
    loaded->instance = cograd_instantiate(model->model);
    loaded->program = cograd_lower(loaded->pool, model->model, loaded->instance);
    model->trap.activity = (Activity){"setting up the start point", NULL};
    loaded->x = TAKE(loaded->pool, double, loaded->instance->variables);
    cograd_model_start(model->model, loaded->x);
    loaded->executable = cograd_make_executable(model, BACKENDS[model->options.backend],
                                                model->options.threads, &loaded->problem);
    if (!loaded->executable)
        cograd_pool_exhausted(model->pool);
    loaded->reading_seconds = cograd_now() - model->reading_since;
    model->trap.should_stop = NULL;
}

/* The values of AMPL's solve_result. */
static const char *result_word(CogradStatus status)
{
    switch (status) {
    case COGRAD_SOLVED:
    case COGRAD_UNBOUNDED:
    case COGRAD_INFEASIBLE:
        return cograd_status_name(status);
    case COGRAD_ITERATION_LIMIT:
    case COGRAD_TIME_LIMIT:
    case COGRAD_INTERRUPTED:
        return "limit";
    default:
        return "failure";
    }
}

static void run_solve_statement(void *context, Model *source)
{
    CogradModel *model = context;
    make_loaded(model);
    cograd_pass_warnings(model);
    uselocale(model->callers_locale);
    model->stopped = model->options.at_solve(model->options.context, model);
    uselocale(model->c_locale);
    if (model->stopped)
        cograd_throw(&model->trap);

    const Loaded *loaded = &model->loaded;
    ModelSolution solution = {.x = loaded->x, .result = "?"};
    if (loaded->has_result)
        solution = (ModelSolution){loaded->x, loaded->result.multipliers, loaded->result.bound_multipliers,
                                   result_word(loaded->result.status), loaded->result.message};
    cograd_model_set_solution(source, &solution);
    cograd_unload(model);
    begin_reading(model);
}

static void pass_text(void *context, const char *text, size_t length)
{
    CogradModel *model = context;
    cograd_pass_warnings(model);
    model->scratch.length = 0;
    cograd_append_bytes(&model->scratch, text, length);
    uselocale(model->callers_locale);
    model->options.print(model->options.context, model->scratch.at);
    uselocale(model->c_locale);
}

static const char *pass_file(void *context, const char *path, const char *text, size_t length, bool append)
{
    CogradModel *model = context;
    cograd_pass_warnings(model);
    uselocale(model->callers_locale);
    const char *fault = model->options.write_file(model->options.context, path, text, length, append);
    uselocale(model->c_locale);
    return fault;
}

static ReadMode mode_of(const char *name)
{
    return cograd_has_extension(name, ".dat") ? READ_DATA : READ_MODEL;
}

static void note_reading(CogradModel *model, int input)
{
    if (input < model->inputs.count && model->inputs.at[input].kind != INPUT_VALUES)
        model->trap.activity = (Activity){"reading", model->inputs.at[input].name};
}

static void read_tables(CogradModel *model)
{
    int count = 0;
    for (int i = 0; i < model->inputs.count; i++)
        count += model->inputs.at[i].kind == INPUT_CSV;
    TableOptions options = {model->columns, .replaces_header = count == 1,
                            .skip_missing = model->skip_missing};
    bool columns_used = false;
    for (int i = 0; i < model->inputs.count; i++) {
        if (model->inputs.at[i].kind != INPUT_CSV)
            continue;
        note_reading(model, i);
        options.others_follow = --count > 0;
        columns_used |= cograd_read_table_file(model->model, model->inputs.at[i].name, options);
    }
    if (model->columns && !columns_used)
        cograd_refuse(model, COGRAD_BAD_INPUT,
                      "--columns names the columns of a table without a header, but there is no such table");
}

/* The bytes of a first input that may be an .nl file, as a block from cograd_resize; otherwise NULL. One with
 * a name that does not tell, such as a pipe, is known by its first line. */
static char *read_if_possibly_nl(CogradModel *model, size_t *length)
{
    const ModelInput *input = model->inputs.at;
    if (!model->inputs.count || cograd_has_extension(input->name, ".mod") ||
        cograd_has_extension(input->name, ".dat"))
        return NULL;
    if (input->kind == INPUT_FILE)
        return (cograd_has_extension(input->name, ".nl") ? cograd_read_nl_bytes : cograd_read_bytes)(
            &model->diagnostics, input->name, length);
    if (input->kind != INPUT_TEXT)
        return NULL;
    *length = strlen(input->text);
    return memcpy(cograd_resize(model->pool, NULL, 1, *length + 1), input->text, *length + 1);
}

/* Returns how many inputs it has read: 1 or 0. */
static int read_first_input(CogradModel *model)
{
    size_t length = 0;
    char *bytes = read_if_possibly_nl(model, &length);
    if (!bytes)
        return 0;
    const char *name = model->inputs.at[0].name;
    if (cograd_has_extension(name, ".nl") || cograd_looks_like_nl(bytes, length)) {
        cograd_load_nl(model, bytes, length);
    } else {
        cograd_model_read_text(model->model, name, bytes, length, READ_MODEL);
        cograd_give_back(bytes);
    }
    return 1;
}

static void read_inputs(CogradModel *model)
{
    note_reading(model, 0);
    for (int i = read_first_input(model); i < model->inputs.count; i++) {
        note_reading(model, i);
        const ModelInput *input = &model->inputs.at[i];
        if ((input->kind == INPUT_FILE || input->kind == INPUT_TEXT) &&
            cograd_has_extension(input->name, ".nl"))
            cograd_refuse(model, COGRAD_BAD_INPUT, "%s is a whole model, so it cannot follow %s", input->name,
                          model->inputs.at[0].name);
        if (input->kind == INPUT_FILE)
            cograd_model_read_file(model->model, input->name, mode_of(input->name));
        else if (input->kind == INPUT_TEXT)
            cograd_model_read_text(model->model, input->name, input->text, strlen(input->text),
                                   mode_of(input->name));
    }
    read_tables(model);
    cograd_supply_arrays(model, false);
}

static void run_statements(void *context)
{
    CogradModel *model = context;
    model->trap.activity = RUNNING;
    cograd_model_run(model->model);
}

static void load(CogradModel *model, void *options)
{
    if (model->model)
        cograd_refuse(model, COGRAD_BAD_INPUT, "a model can be loaded only once");
    cograd_adopt_struct(model, "CogradLoadOptions", &model->options, sizeof model->options, options);
    if ((unsigned)model->options.backend > COGRAD_BACKEND_NATIVE || model->options.threads < 0 ||
        !(model->options.time_limit >= 0))
        cograd_refuse(model, COGRAD_BAD_INPUT,
                      "the back end, the number of threads or the time limit is out of range");
    begin_reading(model);
    ModelOptions reading = {.seed = model->options.seed,
                            .relax = model->options.relax,
                            .overrides = model->overrides.at,
                            .override_count = model->overrides.count,
                            .tunables = model->tunables.at,
                            .tunable_count = model->tunables.count,
                            .context = model,
                            .print = model->options.print ? pass_text : NULL,
                            .solve = model->options.at_solve ? run_solve_statement : NULL,
                            .write_file = model->options.write_file ? pass_file : NULL};
    model->model = cograd_model_create(model->pool, &model->diagnostics, &reading);
    read_inputs(model);
    if (!cograd_try(&model->trap, run_statements, model) && !model->stopped)
        cograd_throw(&model->trap);
    if (!model->options.at_solve)
        make_loaded(model);
}

CogradError cograd_load(CogradModel *model, const CogradLoadOptions *options)
{
    if (!model || model->setup_error)
        return model ? model->setup_error : COGRAD_NO_MEMORY;
    bool first_time = !model->model;
    CogradError error = cograd_guard(model, load, (void *)options);
    model->trap.should_stop = NULL;
    if (first_time && (error || model->stopped))
        cograd_unload(model);
    return error;
}

#include "cli/loading.h"

#include "cli/interrupt.h"
#include "cli/live_line.h"
#include "cli/start.h"

#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_NAME = 1000, SAMPLE_BYTES = 16384 };

static void add_flags(CogradModel *model, const Arguments *arguments)
{
    for (int i = 0; i < arguments->tables.count; i++)
        cograd_add_csv(model, arguments->tables.at[i]);
    if (arguments->columns)
        cograd_set_columns(model, arguments->columns);
    if (arguments->skip_missing)
        cograd_skip_missing(model);
    for (int i = 0; i < arguments->tunables.count; i++)
        cograd_keep_tunable(model, arguments->tunables.at[i]);
    for (int i = 0; i < arguments->sets.count; i++) {
        const char *assignment = arguments->sets.at[i], *equals = strchr(assignment, '=');
        char name[LONGEST_NAME];
        snprintf(name, sizeof name, "%.*s", (int)(equals - assignment), assignment);
        cograd_set_text(model, name, equals + 1);
    }
}

/* Whether a line, less its comment, is model text: it has := or ends a statement. A row of a table may end
 * in a semicolon too, but then it has others, and no keyword before the first. */
static bool is_statement(const char *line, size_t length)
{
    static const char *const KEYWORDS[] = {"set ",     "param ",   "var ",   "minimize ", "maximize ",
                                           "subject ", "s.t. ",    "let ",   "fix ",      "data;",
                                           "solve;",   "display ", "option "};
    const char *comment = memchr(line, '#', length), *end = comment ? comment : line + length;
    while (line < end && !isgraph((unsigned char)*line))
        line++;
    while (end > line && isspace((unsigned char)end[-1]))
        end--;
    if (memmem(line, (size_t)(end - line), ":=", 2))
        return true;
    if (end == line || end[-1] != ';')
        return false;
    for (int i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (!strncmp(line, KEYWORDS[i], strlen(KEYWORDS[i])))
            return true;
    return !memchr(line, ';', (size_t)(end - 1 - line));
}

/* Reads the start of a file without its NUL bytes, which leaves the ASCII of any encoding. */
static void read_sample(const char *path, char sample[SAMPLE_BYTES])
{
    struct stat status;
    FILE *file = !stat(path, &status) && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    size_t length = 0;
    for (int count = 1, byte; file && count < SAMPLE_BYTES && (byte = getc(file)) != EOF; count++)
        if (byte)
            sample[length++] = (char)byte;
    sample[length] = '\0';
    if (file)
        fclose(file);
}

/* Models and data sections are saved as *.txt too, so such a file is known by what it holds. */
static bool holds_rows(const char *path)
{
    char sample[SAMPLE_BYTES] = "";
    read_sample(path, sample);
    bool has_rows = false;
    for (const char *line = sample, *end; *line; line = end + (*end != '\0')) {
        end = line + strcspn(line, "\r\n");
        if (is_statement(line, (size_t)(end - line)))
            return false;
        has_rows |= strspn(line, " \t") < strcspn(line, "#\r\n");
    }
    return has_rows;
}

bool cograd_names_table(const char *path, const Arguments *arguments)
{
    return cograd_has_extension(path, ".csv") || cograd_has_extension(path, ".tsv") ||
           (cograd_has_extension(path, ".txt") && path != arguments->files.at[0] && holds_rows(path));
}

CogradModel *cograd_gather_model(const Arguments *arguments)
{
    CogradModel *model = cograd_create();
    for (int i = 0; i < arguments->files.count; i++) {
        const char *path = arguments->files.at[i];
        if (cograd_names_table(path, arguments))
            cograd_add_csv(model, path);
        else
            cograd_add_file(model, path);
    }
    add_flags(model, arguments);
    return model;
}

/* The commonest cause of a missing value is a data file that was left off the command line. */
static void mention_data_beside(const Arguments *arguments)
{
    static const char *const EXTENSIONS[] = {".dat", ".csv", ".tsv"};
    const char *model = arguments->files.at[0];
    if (arguments->files.count > 1 || arguments->tables.count || !cograd_has_extension(model, ".mod"))
        return;
    for (int i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s%s", (int)(strrchr(model, '.') - model), model, EXTENSIONS[i]);
        if (!access(path, R_OK))
            fprintf(stderr, "cograd: note: if %s holds the data, name it after the model\n", path);
    }
}

int cograd_report_load_error(const CogradModel *model, CogradError error, const Arguments *arguments)
{
    int code = cograd_report_error(model, error);
    if (error == COGRAD_BAD_INPUT && strstr(cograd_message(model), "has no value; give it one"))
        mention_data_beside(arguments);
    return code;
}

CogradLoadOptions cograd_load_options(const Arguments *arguments)
{
    return (CogradLoadOptions){.size = sizeof(CogradLoadOptions),
                               .backend = arguments->backend,
                               .threads = (int)arguments->threads,
                               .relax = arguments->relax,
                               .seed = (unsigned long long)arguments->seed,
                               .warn = cograd_print_diagnostics};
}

CogradError cograd_load_visibly(CogradModel *model, CogradLoadOptions options)
{
    options.progress = cograd_show_reading;
    CogradError error = cograd_load(model, &options);
    cograd_clear_live_line();
    return error;
}

double cograd_time_left(const CogradModel *model, const Arguments *arguments)
{
    double limit = arguments->time_limit;
    return limit > 0 ? fmax(limit - cograd_compile_seconds(model), DBL_MIN) : 0;
}

int cograd_report_shortage(Trap *trap, const char *doing)
{
    char shortage[2 * ACTIVITY_SIZE];
    trap->activity = (Activity){doing, NULL};
    cograd_describe_shortage(trap, shortage, sizeof shortage);
    cograd_complain("%s", shortage);
    return EXIT_UNSOLVED;
}

CogradOptions cograd_solve_options(const Arguments *arguments)
{
    return (CogradOptions){.size = sizeof(CogradOptions),
                           .method = arguments->method,
                           .settings = arguments->settings.at,
                           .setting_count = arguments->settings.count,
                           .tolerance = arguments->tolerance,
                           .max_iterations = arguments->max_iterations,
                           .time_limit = arguments->time_limit,
                           .threads = (int)arguments->threads};
}

void cograd_solve_interruptibly(CogradModel *model, CogradOptions *options, long starts, CogradResult *result)
{
    options->cancel = cograd_interrupt_flag();
    cograd_catch_interrupts();
    if (starts)
        cograd_multistart(model, options, (int)starts, result);
    else
        cograd_solve(model, options, result);
}

typedef struct {
    CogradModel *model;
    const Arguments *arguments;
    Pool *pool;
    ModelUser *use;
    int code;
} Use;

static void use_model(void *context)
{
    Use *use = context;
    use->code = use->use(use->model, use->arguments, use->pool);
}

int cograd_with_model(const Arguments *arguments, ModelUser *use)
{
    CogradModel *model = cograd_gather_model(arguments);
    CogradError error = cograd_load_visibly(model, cograd_load_options(arguments));
    int code = error ? cograd_report_load_error(model, error, arguments) : EXIT_DONE;
    if (!code && arguments->start)
        code = cograd_read_start(&(Start){.model = model, .path = arguments->start});
    if (!code) {
        Trap trap = {0};
        Use call = {model, arguments, cograd_pool_create(&trap), use, EXIT_DONE};
        code = call.pool && cograd_try(&trap, use_model, &call)
                   ? call.code
                   : cograd_report_shortage(&trap, "preparing the output");
        cograd_pool_destroy(call.pool);
    }
    cograd_destroy(model);
    return code;
}

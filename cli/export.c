/* export.c: `cograd diff` and `cograd emit`. */
#include "base/cells.h"
#include "cli/interrupt.h"
#include "cli/loading.h"

#include <string.h>
#include <sys/stat.h>

enum { MOST_FILES = 3, LONGEST_HEADING = 8192 };

typedef struct {
    const char *path;
    const CogradFile *content;
    OutputFile output;
} Target;

/* Every file is written out before any takes its place, so that a full disk leaves the old set whole. */
static int write_targets(const CogradModel *model, const Arguments *arguments, Target *targets, int count)
{
    int code = EXIT_DONE;
    for (int i = 0; i < count && !code; i++) {
        Target *target = &targets[i];
        if (!cograd_may_write(target->path, model, arguments) ||
            !cograd_begin_file(&target->output, target->path)) {
            code = EXIT_BAD_INPUT;
            break;
        }
        fwrite(target->content->text, 1, target->content->length, target->output.stream);
        if (fflush(target->output.stream) || ferror(target->output.stream)) {
            cograd_finish_file(&target->output, target->path);
            code = EXIT_UNSOLVED;
        }
    }
    cograd_catch_interrupts();
    for (int i = 0; i < count; i++) {
        if (!code && !cograd_finish_file(&targets[i].output, targets[i].path))
            code = EXIT_UNSOLVED;
        cograd_output_abandon(&targets[i].output);
    }
    cograd_release_interrupts();
    return code;
}

static bool has_output(const Arguments *arguments)
{
    return arguments->output && strcmp(arguments->output, "-") != 0;
}

static int differentiate(CogradModel *model, const Arguments *arguments, Pool *pool)
{
    (void)pool;
    const char *text = cograd_diff(model);
    if (!text)
        return cograd_report_error(model, cograd_last_error(model));
    if (arguments->json) {
        fputs("{\"derivatives\": ", stdout);
        cograd_json_string(stdout, text);
        fputs("}\n", stdout);
    }
    if (has_output(arguments))
        return write_targets(
            model, arguments,
            &(Target){.path = arguments->output, .content = &(CogradFile){"", text, strlen(text)}}, 1);
    if (!arguments->json)
        fputs(text, stdout);
    return EXIT_DONE;
}

int cograd_run_diff(const Arguments *arguments)
{
    return cograd_with_model(arguments, differentiate);
}

static CogradFormat format_of(const Arguments *arguments)
{
    if (arguments->format)
        return strcmp(arguments->format, "nl") ? COGRAD_FORMAT_C : COGRAD_FORMAT_NL;
    return has_output(arguments) && cograd_has_extension(arguments->output, ".nl") ? COGRAD_FORMAT_NL
                                                                                   : COGRAD_FORMAT_C;
}

/* The path without its extension, to which the companion files add theirs. NULL if there are to be none. */
static const char *stem_of(Pool *pool, const Arguments *arguments)
{
    const char *path = arguments->output;
    if (!has_output(arguments) || !strncmp(path, "/dev/", strlen("/dev/")))
        return NULL;
    const char *name = basename(path), *dot = strrchr(name, '.');
    return dot && dot > name ? cograd_take_string(pool, path, (size_t)(dot - path)) : path;
}

/* Nobody named the header on the command line, so one that cograd did not write must not be lost. */
static bool is_foreign_header(const char *path)
{
    char line[LONGEST_HEADING];
    struct stat status;
    if (!cograd_has_extension(path, ".h") || stat(path, &status) || !S_ISREG(status.st_mode) ||
        !status.st_size)
        return false;
    FILE *file = fopen(path, "r");
    bool exported = file && fgets(line, sizeof line, file) && strstr(line, "written by cograd");
    if (file)
        fclose(file);
    return !exported;
}

static int emit(CogradModel *model, const Arguments *arguments, Pool *pool)
{
    const char *stem = stem_of(pool, arguments);
    CogradOptions solver_options = cograd_solve_options(arguments);
    CogradEmitOptions options = {.size = sizeof options,
                                 .format = format_of(arguments),
                                 .name = stem ? basename(stem) : NULL,
                                 .prefix = arguments->prefix,
                                 .solver = arguments->solver,
                                 .with_main = arguments->with_main,
                                 .solver_options = &solver_options};
    CogradError error = cograd_emit(model, &options);
    if (error)
        return cograd_report_error(model, error);
    const CogradFile *file = cograd_emitted_file(model, 0);
    if (!has_output(arguments)) {
        fwrite(file->text, 1, file->length, stdout);
        return EXIT_DONE;
    }
    Target targets[MOST_FILES] = {{.path = arguments->output, .content = file}};
    int count = 1;
    for (; stem && count < MOST_FILES && (file = cograd_emitted_file(model, count)); count++) {
        targets[count] =
            (Target){.path = cograd_format(pool, "%s%s", stem, file->extension), .content = file};
        if (cograd_same_file(targets[count].path, arguments->output))
            return cograd_complain("%s is the name of a companion file; use -o %s%s", arguments->output, stem,
                                   targets[0].content->extension);
        if (!cograd_may_write(targets[count].path, model, arguments))
            return EXIT_BAD_INPUT;
        if (is_foreign_header(targets[count].path))
            return cograd_complain("the header would replace %s, which cograd did not write; remove that, or "
                                   "choose another name for -o",
                                   targets[count].path);
    }
    return write_targets(model, arguments, targets, count);
}

/* Extensions of compiled files, which a user may expect `emit` to make. A library may end in a version. */
static bool names_compiled_file(const char *path)
{
    static const char *const EXTENSIONS[] = {".so",  ".o",    ".a",   ".dll",   ".dylib", ".lib",
                                             ".obj", ".exe",  ".out", ".elf",   ".bin",   ".hex",
                                             ".pyd", ".wasm", ".mex", ".mexa64"};
    for (int k = 0; k < COUNT_OF(EXTENSIONS); k++)
        if (cograd_has_extension(path, EXTENSIONS[k]))
            return true;
    const char *version = strstr(basename(path), ".so.");
    return version && !version[strlen(".so") + strspn(version + strlen(".so"), ".0123456789")];
}

int cograd_run_emit(const Arguments *arguments)
{
    if (arguments->format && strcmp(arguments->format, "c") != 0 && strcmp(arguments->format, "nl") != 0)
        return cograd_complain("--format is c or nl, not '%s'", arguments->format);
    if (has_output(arguments) && names_compiled_file(arguments->output))
        return cograd_complain(
            "emit writes source text, and %s names a compiled file; write -o NAME.c, and compile "
            "that, as in: cc -O2 -shared -fPIC NAME.c -lm -o NAME.so",
            arguments->output);
    bool for_solver = arguments->method || arguments->settings.count || arguments->tolerance > 0 ||
                      arguments->max_iterations || arguments->time_limit > 0;
    bool for_c = arguments->solver || arguments->with_main || arguments->prefix || arguments->tunables.count;
    if (format_of(arguments) == COGRAD_FORMAT_NL && (for_c || for_solver))
        return cograd_complain(
            "an .nl file holds only the problem; --solver, --main, --prefix, --tunable and "
            "a solver's flags are for C");
    if (for_solver && !arguments->solver && !arguments->with_main)
        return cograd_complain("--method, --option, --tol, --max-iter and --time-limit need --solver");
    return cograd_with_model(arguments, emit);
}

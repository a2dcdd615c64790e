#include "cli/command.h"

#include "cli/live_line.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <strings.h>
#include <math.h>
#include <stdlib.h>

int cograd_flush_output(void)
{
    static int first_error;
    if ((fflush(stdout) || ferror(stdout)) && !first_error)
        first_error = errno ? errno : EIO;
    return first_error;
}

int cograd_complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("cograd: error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return EXIT_BAD_INPUT;
}

void cograd_print_diagnostics(void *context, const char *lines)
{
    (void)context;
    cograd_clear_live_line();
    cograd_flush_output();
    bool placeless = !strncmp(lines, "error: ", 7) || !strncmp(lines, "warning: ", 9);
    bool cut_short = *lines && lines[strlen(lines) - 1] != '\n';
    fprintf(stderr, "%s%s%s", placeless ? "cograd: " : "", lines, cut_short ? "\n" : "");
}

int cograd_report_error(const CogradModel *model, CogradError error)
{
    cograd_print_diagnostics(NULL, cograd_message(model));
    return error == COGRAD_BAD_INPUT ? EXIT_BAD_INPUT : EXIT_UNSOLVED;
}

void cograd_consider_word(Suggestion *suggestion, const char *candidate)
{
    enum { SHORTEST_STEM = 3 };
    size_t length = strlen(suggestion->word), stem = strnlen(candidate, length);
    cograd_consider(suggestion, candidate);
    if (!strcmp(suggestion->word, candidate))
        *suggestion = (Suggestion){suggestion->word, candidate, 0};
    else if (!suggestion->best && stem >= SHORTEST_STEM && !strncasecmp(suggestion->word, candidate, stem))
        *suggestion = (Suggestion){suggestion->word, candidate, INT_MAX};
}

bool cograd_check_method(const char *name)
{
    Suggestion guess = {.word = name};
    const CogradMethodInfo *method;
    for (int i = 0; (method = cograd_method_info(i)); i++) {
        if (!strcmp(method->name, name))
            return true;
        cograd_consider_word(&guess, method->name);
    }
    if (guess.best)
        cograd_complain("unknown method '%s'; did you mean '%s'?", name, guess.best);
    else
        cograd_complain("unknown method '%s'; `cograd methods` lists them", name);
    return false;
}

double cograd_word_number(const char *word)
{
    char *end;
    double number = strtod(word, &end);
    return end > word && !*end ? number : NAN;
}

static bool is_among(const char *path, Words paths)
{
    for (int i = 0; i < paths.count; i++)
        if (cograd_same_file(path, paths.at[i]))
            return true;
    return false;
}

/* A name such as fit.xlsx would promise what the file is not, and might be that of the user's workbook. */
static bool names_foreign_format(const char *path)
{
    static const struct {
        const char *extensions[6], *advice;
    } FORMATS[] = {{{".xlsx", ".xlsm", ".xls", ".ods"}, "a spreadsheet opens a .csv file"},
                   {{".png", ".jpg", ".jpeg", ".gif", ".pdf", ".eps"}, "a plot is .svg and a report .html"},
                   {{".py", ".jl", ".m", ".f90", ".mps", ".lp"}, "it exports .c and .nl"}};
    for (int i = 0; i < COUNT_OF(FORMATS); i++) {
        for (int k = 0; k < COUNT_OF(FORMATS[i].extensions) && FORMATS[i].extensions[k]; k++) {
            if (cograd_has_extension(path, FORMATS[i].extensions[k])) {
                cograd_complain("cannot write %s: cograd has no such format; %s", path, FORMATS[i].advice);
                return true;
            }
        }
    }
    return false;
}

bool cograd_is_input(const char *path, const CogradModel *model, const Arguments *arguments)
{
    bool is_input = is_among(path, arguments->files) || is_among(path, arguments->tables) ||
                    (arguments->start && cograd_same_file(path, arguments->start));
    const char *input;
    for (int i = 0; model && !is_input && (input = cograd_input_path(model, i)); i++)
        is_input = cograd_same_file(path, input);
    return is_input;
}

bool cograd_may_write(const char *path, const CogradModel *model, const Arguments *arguments)
{
    bool is_input = cograd_is_input(path, model, arguments);
    if (is_input)
        cograd_complain("%s is an input of this run, so it will not be overwritten; name another file", path);
    return !is_input && !names_foreign_format(path);
}

static bool check_write(int error, const char *path)
{
    if (error)
        cograd_complain("cannot write %s: %s", path, strerror(error));
    return !error;
}

bool cograd_begin_file(OutputFile *output, const char *path)
{
    return check_write(cograd_output_open(output, strcmp(path, "-") ? path : "/dev/stdout"), path);
}

bool cograd_finish_file(OutputFile *output, const char *path)
{
    return check_write(cograd_output_commit(output), path);
}

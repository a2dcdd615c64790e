#include "cli/flags.h"

#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FOR_MODELS = FOR_SOLVE | FOR_EVAL | FOR_CHECK | FOR_DIFF | FOR_EMIT | FOR_COMPARE,
    FOR_SOLVERS = FOR_SOLVE | FOR_EMIT | FOR_COMPARE,
    FOR_REPORTS = FOR_SOLVE | FOR_EVAL | FOR_CHECK,
    FOR_WRITERS = FOR_SOLVE | FOR_DIFF | FOR_EMIT | FOR_COMPARE
};

#define FIELD(name) .offset = offsetof(Arguments, name)

/* clang-format off */
static const Flag FLAGS[] = {
    {"--set", "NAME=VALUE", FOR_MODELS, FLAG_ASSIGNMENTS, FIELD(sets),
     "override a scalar parameter, even one given with :="},
    {"--csv", "FILE", FOR_MODELS, FLAG_WORDS, FIELD(tables),
     "take parameters and sets from a table whose header names them"},
    {"--columns", "A,B,...", FOR_MODELS, FLAG_TEXT, FIELD(columns), "name the columns of a table that has no header"},
    {"--skip-missing", NULL, FOR_MODELS, FLAG_SWITCH, FIELD(skip_missing),
     "leave out a table's rows that have an empty, NA or NaN cell"},
    {"--start", "FILE", FOR_REPORTS | FOR_EMIT, FLAG_TEXT, FIELD(start),
     "take the start point from a solution in JSON or CSV"},
    {"--relax", NULL, FOR_MODELS, FLAG_SWITCH, FIELD(relax), "treat integer variables as continuous"},
    {"--allow-write", NULL, FOR_SOLVE, FLAG_SWITCH, FIELD(allow_write),
     "let the model's > and >> write files inside the working folder"},
    {"--statistics", NULL, FOR_SOLVE, FLAG_SWITCH, FIELD(statistics),
     "add a fit's standard errors, intervals and correlations"},
    {"--starts", "N", FOR_SOLVE, FLAG_WHOLE, FIELD(starts),
     "solve from N points and list the distinct minima", 1, 1000000},
    {"--seed", "S", FOR_MODELS, FLAG_WHOLE, FIELD(seed),
     "seed the model's random functions and the random starts", 0, LONG_MAX},
    {"--method", "NAME", FOR_SOLVE | FOR_EMIT, FLAG_TEXT, FIELD(method),
     "one of those that `cograd methods` lists (default auto)"},
    {"--methods", "A,B,...", FOR_COMPARE, FLAG_LIST, FIELD(methods), "the methods, each as NAME or NAME:KEY=VALUE"},
    {"--method", "NAME", FOR_COMPARE, FLAG_LIST, FIELD(methods)},
    {"--sizes", "[NAME=]A,B,...", FOR_COMPARE, FLAG_WORDS, FIELD(sizes),
     "run each model at these values of n, or of NAME"},
    {"--option", "KEY=VALUE", FOR_SOLVERS, FLAG_ASSIGNMENTS, FIELD(settings), "a setting of the method's own"},
    {"--tol", "T", FOR_SOLVERS, FLAG_POSITIVE, FIELD(tolerance),
     "the tolerance for optimality and violation (default 1e-6)"},
    {"--max-iter", "N", FOR_SOLVERS, FLAG_LIMIT, FIELD(max_iterations), "stop after N iterations", 0, LONG_MAX},
    {"--time-limit", "SECONDS", FOR_SOLVERS, FLAG_SECONDS, FIELD(time_limit), "stop after this long, reading included"},
    {"--backend", "NAME", FOR_MODELS, FLAG_BACKEND, FIELD(backend),
     "tcc, native, or auto: tcc first and native once it pays"},
    {"--threads", "N", FOR_MODELS, FLAG_WHOLE, FIELD(threads),
     "use at most N threads (default: every core, where that pays)", 1, 1024},
    {"--json", NULL, FOR_REPORTS | FOR_DIFF | FOR_COMPARE | FOR_METHODS, FLAG_SWITCH, FIELD(json),
     "print one JSON object and nothing else"},
    {"--brief", NULL, FOR_REPORTS | FOR_COMPARE, FLAG_SWITCH, FIELD(brief),
     "leave out the lists of variables and constraints"},
    {"--time", NULL, FOR_EVAL, FLAG_SWITCH, FIELD(time), "measure the time of an objective with its gradient"},
    {"--trace", "FILE.csv", FOR_SOLVE, FLAG_TEXT, FIELD(trace), "write one row for each iteration"},
    {"--plot", "FILE.svg", FOR_SOLVE, FLAG_TEXT, FIELD(plot), "draw the history and, for two variables, the path"},
    {"--output", "FILE", FOR_SOLVE, FLAG_TEXT, FIELD(output), "write the solution: CSV if FILE is *.csv, else JSON"},
    {"--tidy", NULL, FOR_SOLVE, FLAG_SWITCH, FIELD(tidy),
     "in that CSV, a column for each subscript, and defined variables too"},
    {"--report", "FILE.html", FOR_SOLVE, FLAG_TEXT, FIELD(report),
     "show the solution as a page; FILE.svg is its first figure alone"},
    {"--output", "FILE.csv", FOR_COMPARE, FLAG_TEXT, FIELD(output), "write one row for each run"},
    {"--report", "FILE.html", FOR_COMPARE, FLAG_TEXT, FIELD(report), "write a report with performance profiles"},
    {"-o", "FILE", FOR_DIFF | FOR_EMIT, FLAG_TEXT, FIELD(output), "write here instead of standard output"},
    {"-o", "FILE", FOR_WRITERS, FLAG_TEXT, FIELD(output)},
    {"--output", "FILE", FOR_WRITERS, FLAG_TEXT, FIELD(output)},
    {"--format", "c|nl", FOR_EMIT, FLAG_TEXT, FIELD(format), "C, or AMPL's .nl (default: nl if FILE is *.nl, else c)"},
    {"--solver", NULL, FOR_EMIT, FLAG_SWITCH, FIELD(solver), "add the solver that --method names"},
    {"--main", NULL, FOR_EMIT, FLAG_SWITCH, FIELD(with_main), "add a main function"},
    {"--prefix", "NAME", FOR_EMIT, FLAG_TEXT, FIELD(prefix), "begin every external name with NAME"},
    {"--tunable", "NAME", FOR_EMIT, FLAG_LIST, FIELD(tunables), "keep a parameter changeable at run time"},
};
/* clang-format on */

const Flag *cograd_flag_at(int index)
{
    return index < COUNT_OF(FLAGS) ? &FLAGS[index] : NULL;
}

static const char *without_dashes(const char *name)
{
    return name + strspn(name, "-");
}

static void complain_of_flag(const Command *command, const char *name)
{
    int takers = 0;
    Suggestion guess = {.word = without_dashes(name)};
    const Flag *nearest = NULL;
    for (const Flag *flag = FLAGS; flag < FLAGS + COUNT_OF(FLAGS); flag++) {
        takers |= strcmp(flag->name, name) ? 0 : flag->commands;
        if (flag->commands & command->bit)
            cograd_consider_word(&guess, without_dashes(flag->name));
        if (guess.best == without_dashes(flag->name))
            nearest = flag;
    }
    const Command *taker;
    for (int i = 0; (taker = cograd_command_at(i)) && !(taker->bit & takers);)
        i++;
    if (taker)
        cograd_complain("%s is a flag of `cograd %s`, not of `cograd %s`", name, taker->name, command->name);
    else if (nearest)
        cograd_complain("unknown flag %s; did you mean %s?", name, nearest->name);
    else
        cograd_complain("unknown flag %s; `cograd %s --help` lists the flags", name, command->name);
}

static const Flag *find_flag(const Command *command, const char *name)
{
    for (const Flag *flag = FLAGS; flag < FLAGS + COUNT_OF(FLAGS); flag++)
        if ((flag->commands & command->bit) && !strcmp(flag->name, name))
            return flag;
    complain_of_flag(command, name);
    return NULL;
}

static void add_word(Pool *pool, Words *words, const char *word)
{
    if (!(words->count & (words->count - 1))) /* the room doubles at each power of two */
        words->at = cograd_resize(pool, (void *)words->at, 2L * words->count + 1, sizeof *words->at);
    words->at[words->count++] = word;
}

static bool read_whole(const Flag *flag, const char *text, long *whole)
{
    char *end;
    errno = 0;
    *whole = strtol(text, &end, 10);
    bool exact = end > text && !*end && !errno;
    double number = cograd_word_number(text);
    if (!exact && fabs(number) < 0x1p63 && number == floor(number)) {
        *whole = (long)number;
        exact = true;
    }
    if (exact && *whole >= flag->least && *whole <= flag->most) {
        if (!*whole && flag->kind == FLAG_LIMIT)
            *whole = -1;
        return true;
    }
    if (flag->most == LONG_MAX)
        cograd_complain("%s needs a whole number, %ld or more, not '%s'", flag->name, flag->least, text);
    else
        cograd_complain("%s needs a whole number from %ld to %ld, not '%s'", flag->name, flag->least,
                        flag->most, text);
    return false;
}

static bool read_positive(const Flag *flag, const char *text, double *number)
{
    *number = cograd_word_number(text);
    if (flag->kind == FLAG_SECONDS && *number >= 0)
        *number = fmin(fmax(*number, DBL_MIN), DBL_MAX);
    if (*number > 0 && isfinite(*number))
        return true;
    cograd_complain("%s needs a positive number%s, not '%s'", flag->name,
                    flag->kind == FLAG_SECONDS ? " of seconds" : "", text);
    return false;
}

static bool read_backend(const Flag *flag, const char *text, CogradBackend *backend)
{
    static const char *const NAMES[] = {
        [COGRAD_BACKEND_AUTO] = "auto", [COGRAD_BACKEND_TCC] = "tcc", [COGRAD_BACKEND_NATIVE] = "native"};
    for (int i = 0; i < COUNT_OF(NAMES); i++) {
        *backend = (CogradBackend)i;
        if (!strcmp(text, NAMES[i]))
            return true;
    }
    cograd_complain("%s is auto, tcc or native, not '%s'", flag->name, text);
    return false;
}

bool cograd_store_flag(Pool *pool, const Flag *flag, char *value, void *field)
{
    switch (flag->kind) {
    case FLAG_TEXT:
        *(const char **)field = value;
        return true;
    case FLAG_LIST:
        for (char *word; (word = strsep(&value, ", "));)
            if (*word)
                add_word(pool, field, word);
        return true;
    case FLAG_POSITIVE:
    case FLAG_SECONDS:
        return read_positive(flag, value, field);
    case FLAG_WHOLE:
    case FLAG_LIMIT:
        return read_whole(flag, value, field);
    case FLAG_BACKEND:
        return read_backend(flag, value, field);
    default:
        if (flag->kind == FLAG_ASSIGNMENTS && (*value == '=' || !strchr(value, '='))) {
            cograd_complain("%s needs %s with no space in between, not '%s'", flag->name, flag->value_name,
                            value);
            return false;
        }
        add_word(pool, field, value);
        return true;
    }
}

/* Reads one flag and its value, and returns how many words that took: 0 after a complaint. */
static int parse_flag(Pool *pool, const Command *command, int count, char **words, Arguments *arguments)
{
    char *value = words[0];
    const Flag *flag = find_flag(command, strsep(&value, "="));
    if (!flag)
        return 0;
    void *field = (char *)arguments + flag->offset;
    if (flag->kind == FLAG_SWITCH) {
        if (value)
            cograd_complain("%s takes no value", flag->name);
        *(bool *)field = true;
        return !value;
    }
    int used = value ? 1 : 2;
    if (!value && count > 1 && strncmp(words[1], "--", 2) != 0)
        value = words[1];
    if (!value || !*value) {
        cograd_complain("%s needs a value: %s %s", flag->name, flag->name, flag->value_name);
        return 0;
    }
    return cograd_store_flag(pool, flag, value, field) ? used : 0;
}

bool cograd_parse_flags(Pool *pool, const Command *command, int count, char **words, Arguments *arguments)
{
    bool flags_ended = false;
    for (int i = 0, used = 1; i < count; i += used, used = 1) {
        if (!strcmp(words[i], "-"))
            add_word(pool, &arguments->files, "/dev/stdin");
        else if (flags_ended || words[i][0] != '-')
            add_word(pool, &arguments->files, words[i]);
        else if (!strcmp(words[i], "--"))
            flags_ended = true;
        else
            used = parse_flag(pool, command, count - i, words + i, arguments);
        if (!used)
            return false;
    }
    if (!arguments->files.count && (command->bit & FOR_MODELS)) {
        cograd_complain("no model is named; the usage is `cograd %s %s`", command->name, command->operands);
        return false;
    }
    for (int i = 0; i < arguments->files.count && (command->bit & FOR_MODELS); i++) {
        const char *path = arguments->files.at[i], *model = cograd_format(pool, "%s.mod", path);
        if (access(path, F_OK) && !access(model, F_OK)) {
            cograd_complain("there is no file %s; did you mean %s?", path, model);
            return false;
        }
    }
    return !arguments->method || cograd_check_method(arguments->method);
}

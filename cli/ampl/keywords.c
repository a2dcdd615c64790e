#include "cli/ampl/keywords.h"

#include "cli/flags.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

static const char BLANKS[] = " \t\r\n", METHOD_PREFIX[] = "method_";

#define OWN(name) .offset = offsetof(AmplOptions, name)
#define SHARED(name) .offset = offsetof(AmplOptions, arguments.name)

/* clang-format off */
static const Flag KEYWORDS[] = {
    {"tol", "T", 0, FLAG_POSITIVE, SHARED(tolerance), "the tolerance for optimality and violation (default 1e-6)"},
    {"max_iter", "N", 0, FLAG_LIMIT, SHARED(max_iterations), "stop after N iterations", 0, LONG_MAX},
    {"maxit", "N", 0, FLAG_LIMIT, SHARED(max_iterations), NULL, 0, LONG_MAX},
    {"time_limit", "SECONDS", 0, FLAG_SECONDS, SHARED(time_limit),
     "stop after this long by the clock; also max_cpu_time and max_wall_time"},
    {"max_cpu_time", "SECONDS", 0, FLAG_SECONDS, SHARED(time_limit)},
    {"max_wall_time", "SECONDS", 0, FLAG_SECONDS, SHARED(time_limit)},
    {"print_level", "N", 0, FLAG_WHOLE, OWN(print_level),
     "0 prints nothing, 1 (default) the result, 5 or more each iteration too", 0, 12},
    {"outlev", "N", 0, FLAG_WHOLE, OWN(print_level), NULL, 0, 12},
    {"method", "NAME", 0, FLAG_TEXT, SHARED(method), "one of those that `cograd methods` lists (default auto)"},
    {"method_KEY", "VALUE", 0, FLAG_WORDS, SHARED(settings), "the method's own setting KEY"},
    {"objno", "N", 0, FLAG_WHOLE, OWN(objective), "which objective, from 1 (default); 0 for none", 0, INT_MAX},
    {"relax", "0|1", 0, FLAG_WHOLE, OWN(relax), "1 treats integer variables as continuous", 0, 1},
    {"starts", "N", 0, FLAG_WHOLE, SHARED(starts), "solve from N points and return the best", 1, 1000000},
    {"seed", "S", 0, FLAG_WHOLE, SHARED(seed), "seed those points", 0, LONG_MAX},
    {"backend", "NAME", 0, FLAG_BACKEND, SHARED(backend), "tcc, native, or auto: tcc first and native once it pays"},
    {"threads", "N", 0, FLAG_WHOLE, SHARED(threads), "use at most N threads", 1, 1024},
    {"bound_suffix", "NAME", 0, FLAG_TEXT, OWN(bound_suffix_name),
     "for the bounds' multipliers: ipopt (default; ipopt_zL_out and ipopt_zU_out), rc or none"},
    {"wantsol", "N", 0, FLAG_WHOLE, OWN(wants),
     "without -AMPL, a sum: 1 writes STUB.sol, 2 prints the values, 4 the multipliers, 8 no message", 0, 15},
};

/* These steer only Ipopt's own algorithm or its log. One that changes what counts as solved is not here. */
static const char *const IPOPT_HINTS[] = {
    "acceptable_iter", "acceptable_tol", "bound_frac", "bound_push", "bound_relax_factor", "file_print_level",
    "halt_on_ampl_error", "hessian_approximation", "honor_original_bounds", "linear_solver", "mu_init",
    "mu_strategy", "nlp_scaling_method", "output_file", "print_frequency_iter", "print_timing_statistics",
    "print_user_options", "sb", "warm_start_bound_push", "warm_start_init_point", "warm_start_mult_bound_push",
};
/* clang-format on */

AmplOptions cograd_default_ampl_options(void)
{
    return (AmplOptions){.print_level = 1, .objective = -1};
}

void cograd_list_ampl_options(FILE *stream)
{
    for (const Flag *flag = KEYWORDS; flag < KEYWORDS + COUNT_OF(KEYWORDS); flag++)
        if (flag->help)
            fprintf(stream, "%s=%-*s %s\n", flag->name, 18 - (int)strlen(flag->name), flag->value_name,
                    flag->help);
}

static const Flag *find_keyword(const char *key)
{
    for (const Flag *flag = KEYWORDS; flag < KEYWORDS + COUNT_OF(KEYWORDS); flag++)
        if (flag->kind == FLAG_WORDS ? !strncmp(key, METHOD_PREFIX, strlen(METHOD_PREFIX))
                                     : !strcmp(key, flag->name))
            return flag;
    return NULL;
}

/* Returns false unless it is such a hint. Pyomo gives every option twice, so each is warned of once. */
static bool pass_over_hint(const char *key, AmplOptions *options)
{
    for (int k = 0; k < COUNT_OF(IPOPT_HINTS); k++) {
        if (strcmp(key, IPOPT_HINTS[k]) != 0)
            continue;
        if (!(options->warned >> k & 1))
            fprintf(stderr, "cograd: warning: %s is an option of Ipopt's, and has no effect here\n", key);
        options->warned |= 1UL << k;
        return true;
    }
    return false;
}

static void complain_of_keyword(const char *key)
{
    Suggestion guess = {.word = key};
    for (int k = 0; k < COUNT_OF(KEYWORDS); k++)
        cograd_consider_word(&guess, KEYWORDS[k].name);
    if (guess.best)
        cograd_complain("unknown option '%s'; did you mean '%s'?", key, guess.best);
    else
        cograd_complain("unknown option '%s'; `cograd -=` lists the options", key);
}

static bool check_names(AmplOptions *options)
{
    static const char *const SUFFIXES[] = {
        [BOUNDS_AS_IPOPT] = "ipopt", [BOUNDS_AS_RC] = "rc", [BOUNDS_UNREPORTED] = "none"};
    const char *suffix = options->bound_suffix_name ? options->bound_suffix_name : SUFFIXES[0];
    for (int k = 0; k < COUNT_OF(SUFFIXES); k++) {
        options->bound_suffix = (BoundSuffix)k;
        if (!strcmp(suffix, SUFFIXES[k]))
            return !options->arguments.method || cograd_check_method(options->arguments.method);
    }
    cograd_complain("bound_suffix is ipopt, rc or none, not '%s'", suffix);
    return false;
}

static bool apply(Pool *pool, const char *key, char *value, AmplOptions *options)
{
    const Flag *flag = find_keyword(key);
    if (!flag) {
        bool is_hint = pass_over_hint(key, options);
        if (!is_hint)
            complain_of_keyword(key);
        return is_hint;
    }
    if (!*value) {
        cograd_complain("%s needs a value: %s=%s", key, key, flag->value_name);
        return false;
    }
    if (flag->kind == FLAG_WORDS)
        value = cograd_format(pool, "%s=%s", key + strlen(METHOD_PREFIX), value);
    return cograd_store_flag(pool, flag, value, (char *)options + flag->offset);
}

/* A value runs to the next blank, or stands between quotes. */
static char *take_value(Pool *pool, const char **text)
{
    const char *start = *text, *close = *start == '"' || *start == '\'' ? strchr(start + 1, *start) : NULL;
    const char *end = close ? close : start + strcspn(start, BLANKS);
    start += close != NULL;
    *text = end + (close != NULL);
    return cograd_take_string(pool, start, (size_t)(end - start));
}

bool cograd_read_ampl_options(Pool *pool, const char *text, AmplOptions *options)
{
    while (*(text += strspn(text, BLANKS))) {
        size_t length = 1 + strcspn(text + 1, "= \t\r\n");
        char *key = cograd_take_string(pool, text, length);
        for (size_t k = 0; k < length; k++)
            key[k] = (char)tolower((unsigned char)key[k]);
        text += length;
        if (!strcmp(key, "version")) {
            printf("cograd %s\n", cograd_version());
            continue;
        }
        text += strspn(text, BLANKS);
        text += *text == '=';
        text += strspn(text, BLANKS);
        if (!apply(pool, key, take_value(pool, &text), options))
            return false;
    }
    return check_names(options);
}

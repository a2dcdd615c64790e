/* settings.c: a method's key=value settings, with the defaults of its row. */
#include "runtime/core/internal.h"
#include "runtime/core/platform.h"

#include <string.h>

enum { SETTING_LONGEST = 64 };

typedef struct {
    const char *text;
    int length;
} SettingSlice;

void cograd_append_message(CogradRun *run, const char *format, ...)
{
    size_t used = strlen(run->message);
    va_list arguments;
    va_start(arguments, format);
    cograd_compose_list(run->message + used, sizeof run->message - used, format, arguments);
    va_end(arguments);
}

/* Takes the next part of a list off its front. */
static SettingSlice setting_next(const char **list, const char *separator)
{
    SettingSlice part = {*list, (int)strcspn(*list, separator)};
    *list += part.length + (part.text[part.length] != '\0');
    return part;
}

static int setting_equal(SettingSlice a, SettingSlice b)
{
    return a.length == b.length && strncmp(a.text, b.text, (size_t)a.length) == 0;
}

static int setting_has_key(const char *pair, const char *key, size_t length)
{
    return strncmp(pair, key, length) == 0 && pair[length] == '=';
}

/* The default in the method's row, with a NULL text if the row has no such key. */
static SettingSlice setting_default(const CogradRun *run, const char *key, size_t length)
{
    for (const char *list = run->method->info.settings; *list;) {
        SettingSlice pair = setting_next(&list, " ");
        if (setting_has_key(pair.text, key, length)) {
            SettingSlice value = {pair.text + length + 1, pair.length - (int)length - 1};
            return value;
        }
    }
    SettingSlice none = {NULL, 0};
    return none;
}

/* The user's last value for the key, or NULL. */
static const char *setting_of_user(const CogradRun *run, const char *key)
{
    for (int i = run->options.setting_count - 1; i >= 0; i--)
        if (setting_has_key(run->options.settings[i], key, strlen(key)))
            return run->options.settings[i] + strlen(key) + 1;
    return NULL;
}

static SettingSlice setting_value(const CogradRun *run, const char *key)
{
    const char *given = setting_of_user(run, key);
    SettingSlice value = given ? setting_next(&given, "") : setting_default(run, key, strlen(key));
    if (!value.text)
        value.text = "";
    return value;
}

int cograd_setting_given(const CogradRun *run, const char *key)
{
    return setting_of_user(run, key) != NULL;
}

int cograd_setting_known(const CogradRun *run, const char *key)
{
    SettingSlice usual = setting_default(run, key, strlen(key));
    return usual.text != NULL;
}

int cograd_setting_changed(const CogradRun *run, const char *key)
{
    SettingSlice usual = setting_default(run, key, strlen(key)), value = setting_value(run, key);
    return usual.text && !setting_equal(usual, value);
}

/* Appends the digits at *at to a number, and returns how many there are. */
static int setting_read_digits(const char **at, const char *end, double *number)
{
    const char *first = *at;
    for (; *at < end && **at >= '0' && **at <= '9'; ++*at)
        *number = 10 * *number + (**at - '0');
    return (int)(*at - first);
}

static double setting_read_sign(const char **at, const char *end)
{
    return *at < end && (**at == '-' || **at == '+') && *(*at)++ == '-' ? -1 : 1;
}

/* NaN unless the text is a decimal number. strtod would follow the locale, and may use the heap. The result
 * is the same for up to 15 digits and exponents up to 22, where both factors are exact. */
static double setting_parse(SettingSlice value)
{
    const char *at = value.text, *end = at + value.length;
    double sign = setting_read_sign(&at, end), digits = 0, exponent = 0;
    int count = setting_read_digits(&at, end, &digits), decimals = 0;
    if (at < end && *at == '.') {
        at++;
        decimals = setting_read_digits(&at, end, &digits);
    }
    if (at < end && (*at == 'e' || *at == 'E')) {
        at++;
        double way = setting_read_sign(&at, end);
        exponent = setting_read_digits(&at, end, &exponent) ? way * exponent : NAN;
    }
    if (count + decimals == 0 || at != end || value.length > SETTING_LONGEST || !(fabs(exponent) <= 999))
        return NAN;
    exponent -= decimals;
    return digits == 0 ? 0
                       : sign * (exponent < -22 || exponent >= 0 ? digits * pow(10, exponent)
                                                                 : digits / pow(10, -exponent));
}

static double setting_within(CogradRun *run, const char *key, double least, double most, int whole)
{
    SettingSlice value = setting_value(run, key);
    double number = setting_parse(value);
    if (cograd_finite(number) && number >= least && number <= most && (!whole || number == floor(number)))
        return number;
    if (run->ended)
        return least;
    cograd_end(run, COGRAD_INVALID, "The option %s must be a %snumber", key, whole ? "whole " : "");
    if (most < DBL_MAX)
        cograd_append_message(run, " from %.10g to %.10g", least, most);
    else
        cograd_append_message(run, " of at least %.10g", least);
    cograd_append_message(run, ", not '%.*s'.", value.length, value.text);
    return least;
}

double cograd_setting_number(CogradRun *run, const char *key, double least, double most)
{
    return setting_within(run, key, least, most, 0);
}

int cograd_setting_integer(CogradRun *run, const char *key, int least, int most)
{
    return (int)setting_within(run, key, least, most, 1);
}

int cograd_setting_choice(CogradRun *run, const char *key, const char *choices)
{
    SettingSlice value = setting_value(run, key);
    const char *list = choices;
    for (int index = 0; *list; index++)
        if (setting_equal(setting_next(&list, "|"), value))
            return index;
    cograd_end(run, COGRAD_INVALID, "The option %s must be one of %s, not '%.*s'.", key, choices,
               value.length, value.text);
    return 0;
}

static void setting_refuse_key(CogradRun *run, const char *key, size_t length)
{
    const CogradMethodInfo *info = &run->method->info;
    cograd_end(run, COGRAD_INVALID, "The method %s has no option '%.*s'; it has%s", info->name,
               length < SETTING_LONGEST ? (int)length : SETTING_LONGEST, key,
               *info->settings ? "" : " none.");
    for (const char *list = info->settings; *list;) {
        SettingSlice pair = setting_next(&list, " ");
        cograd_append_message(run, " %.*s%s", (int)strcspn(pair.text, "="), pair.text, *list ? "," : ".");
    }
}

int cograd_check_settings(CogradRun *run)
{
    const CogradOptions *options = &run->options;
    for (int i = 0; i < options->setting_count && !run->ended; i++) {
        const char *pair = options->settings && options->settings[i] ? options->settings[i] : "";
        size_t length = strcspn(pair, "=");
        if (pair[length] != '=')
            cograd_end(run, COGRAD_INVALID, "An option must have the form key=value, unlike '%.64s'.", pair);
        else if (!setting_default(run, pair, length).text)
            setting_refuse_key(run, pair, length);
    }
    return !run->ended;
}

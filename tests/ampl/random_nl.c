#include "tests/ampl/random_nl.h"

#include "base/pool.h"
#include "tests/support/testing.h"

#include <stdio.h>
#include <stdlib.h>

enum { VARIABLES = 5, DEFINITIONS = 3, CONSTRAINTS = 4, DEPTH = 3 };

typedef struct {
    FILE *stream;
    uint64_t seed;
    NlForm form;
    int usable; /* variables and definitions */
} Writer;

static void put_bytes(const Writer *writer, const void *value, int count)
{
    for (int k = 0; k < count; k++)
        fputc(((const char *)value)[writer->form == AS_SWAPPED ? count - 1 - k : k], writer->stream);
}

/* A record. The shape has its letters as they are, with % for an int, ~ for a short and $ for a double. */
static void put(const Writer *writer, const char *shape, ...)
{
    va_list arguments;
    va_start(arguments, shape);
    for (; *shape; shape++) {
        int whole = *shape == '%' || *shape == '~' ? va_arg(arguments, int) : 0;
        double number = *shape == '$' ? va_arg(arguments, double) : 0;
        if (*shape != '%' && *shape != '~' && *shape != '$')
            fputs(*shape != ' ' || writer->form == AS_TEXT ? (char[]){*shape, '\0'} : "", writer->stream);
        else if (writer->form == AS_TEXT)
            fprintf(writer->stream, "%.17g", whole + number);
        else if (*shape == '$')
            put_bytes(writer, &number, sizeof number);
        else
            put_bytes(writer, *shape == '%' ? (void *)&whole : &(int16_t){(int16_t)whole},
                      *shape == '%' ? 4 : 2);
    }
    va_end(arguments);
    fputs(writer->form == AS_TEXT ? "\n" : "", writer->stream);
}

static void put_leaf(Writer *writer)
{
    int kind = draw_below(&writer->seed, 10), whole = draw_below(&writer->seed, 7) - 3;
    if (kind > 2)
        put(writer, "v%", draw_below(&writer->seed, writer->usable));
    else if (kind == 2)
        put(writer, "n$", draw_real(&writer->seed, -2, 2));
    else
        put(writer, writer->form == AS_TEXT ? "n%" : kind ? "s~" : "l%", whole);
}

/* An operator is its number, a count follows #, a constant follows n, E is an expression, T a test, and v a
 * variable. Operands are squeezed by sin (41) or kept positive by 2 + sin. */
static const char *const SMOOTH[] = {"0 E E",
                                     "1 E E",
                                     "2 E E",
                                     "3 E 0 n2 41 E",
                                     "5 E n2",
                                     "5 E n3",
                                     "5 0 n2 41 E n-1.5",
                                     "5 n2 41 E",
                                     "5 0 n2 41 E 41 E",
                                     "5 0 n2 41 E 16 n2",
                                     "16 E",
                                     "37 E",
                                     "38 41 E",
                                     "39 0 n2 41 E",
                                     "40 41 E",
                                     "41 E",
                                     "42 0 n2 41 E",
                                     "43 0 n2 41 E",
                                     "44 41 E",
                                     "45 41 E",
                                     "46 E",
                                     "47 2 n0.5 41 E",
                                     "48 E 0 n2 41 E",
                                     "49 E",
                                     "50 41 E",
                                     "51 2 n0.5 41 E",
                                     "52 0 n3 41 E",
                                     "53 2 n0.5 41 E",
                                     "54 #3 E E E",
                                     "0 1 0 E E E E",
                                     "3 2 2 E E E 0 n2 41 E",
                                     "54 #14 v v v v v v E v v v v v v E",
                                     "43 0 44 41 E 44 41 E"};
static const char *const ROUGH[] = {"4 0 v E n0.7",
                                    "6 0 v E E",
                                    "11 #2 0 v E E",
                                    "12 #3 0 v E n0.123 E",
                                    "13 0 v E",
                                    "14 0 v E",
                                    "15 0 v E",
                                    "35 T E E",
                                    "55 0 v E n0.7",
                                    "57 0 v E n0",
                                    "58 0 v E n0",
                                    "64 #3 n-1 n-0.5 n2 n1.25 n0.5 v",
                                    "64 #2 n3 n0.75 n-2 v"};
static const char *const TESTS[] = {"22 v n1",     "23 v n0.8", "24 v v", "28 v n1.2", "29 v E",
                                    "30 v v",      "20 T T",    "21 T T", "34 T",      "70 #3 T T T",
                                    "71 #3 T T T", "72 T T T",  "73 T T"};

static void put_formula(Writer *writer, const char *formula, int depth);

static void put_expression(Writer *writer, int depth)
{
    int choice = draw_below(&writer->seed, COUNT_OF(SMOOTH) + COUNT_OF(ROUGH));
    if (depth <= 0 || !draw_below(&writer->seed, 6))
        put_leaf(writer);
    else
        put_formula(writer, choice < COUNT_OF(SMOOTH) ? SMOOTH[choice] : ROUGH[choice - COUNT_OF(SMOOTH)],
                    depth - 1);
}

static void put_formula(Writer *writer, const char *formula, int depth)
{
    enum { PLAIN_TESTS = 6 };
    for (char *at = (char *)formula; *at; at += *at == ' ') {
        char letter = *at;
        at += letter < '0' || letter > '9';
        if (letter == 'E')
            put_expression(writer, depth);
        else if (letter == 'T')
            put_formula(writer, TESTS[draw_below(&writer->seed, depth > 0 ? COUNT_OF(TESTS) : PLAIN_TESTS)],
                        depth - 1);
        else if (letter == 'v')
            put(writer, "v%", draw_below(&writer->seed, VARIABLES));
        else if (letter == 'n')
            put(writer, "n$", strtod(at, &at));
        else
            put(writer,
                letter == '#'                        ? "%"
                : writer->form == AS_SHORT_OPERATORS ? "o~"
                                                     : "o%",
                (int)strtol(at, &at, 10));
    }
}

static void put_terms(Writer *writer, int count, bool with_zeros)
{
    for (int j = 0; j < count; j++) {
        double factors[] = {1, -1, draw_real(&writer->seed, -3, 3), 0};
        put(writer, "% $", j, factors[draw_below(&writer->seed, 3 + with_zeros)]);
    }
}

static void put_limits(Writer *writer, const char *segment, int count)
{
    static const char *const KINDS[] = {"0 $ $", "1 $", "2 $", "3", "4 $"};
    put(writer, segment);
    for (int k = 0; k < count; k++) {
        double lower = draw_real(&writer->seed, 0.1, 2);
        put(writer, KINDS[draw_below(&writer->seed, COUNT_OF(KINDS))], lower, lower + 1);
    }
}

static void put_guesses(Writer *writer, const char *segment, int count)
{
    put(writer, segment, count);
    for (int k = 0; k < count; k++)
        put(writer, "% $", k, draw_real(&writer->seed, 0.1, 2));
}

static void put_header(const Writer *writer)
{
    int own = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 1 : 2;
    fprintf(
        writer->stream,
        "%c3 1 1 0\n %d %d 1 0 0\n %d 1\n 0 0\n %d %d %d\n 0 0 %d 1\n 0 0 0 0 0\n %d %d\n 0 0\n %d 0 0 0 0\n",
        "gbbz"[writer->form], VARIABLES, CONSTRAINTS, CONSTRAINTS, VARIABLES, VARIABLES, VARIABLES,
        writer -> form == AS_SWAPPED ? 3 - own : writer -> form == AS_TEXT ? 0 : own, VARIABLES * CONSTRAINTS,
        VARIABLES, DEFINITIONS);
}

void write_random_nl(const char *path, uint64_t seed, NlForm form)
{
    Writer writer = {fopen(path, "wb"), seed, form, VARIABLES};
    assert_non_null(writer.stream);
    put_header(&writer);
    for (; writer.usable < VARIABLES + DEFINITIONS; writer.usable++) {
        int terms = draw_below(&writer.seed, 3);
        put(&writer, "V% % %", writer.usable, terms, 0);
        put_terms(&writer, terms, false);
        put_formula(&writer, "41 0 v E", DEPTH - 1);
    }
    for (int i = 0; i <= CONSTRAINTS; i++) {
        put(&writer, i < CONSTRAINTS ? "C%" : "O% %", i % CONSTRAINTS, (int)(seed % 2));
        put_formula(&writer, "0 E 41 v", DEPTH); /* the library gives a bare variable no slope */
    }
    put_guesses(&writer, "d%", CONSTRAINTS);
    put_guesses(&writer, "x%", VARIABLES);
    put_limits(&writer, "r", CONSTRAINTS);
    put_limits(&writer, "b", VARIABLES);
    put(&writer, "k%", VARIABLES - 1);
    for (int j = 1; j < VARIABLES; j++)
        put(&writer, "%", j * CONSTRAINTS);
    for (int i = 0; i <= CONSTRAINTS; i++) {
        put(&writer, i < CONSTRAINTS ? "J% %" : "G% %", i % CONSTRAINTS, VARIABLES);
        put_terms(&writer, VARIABLES, true);
    }
    assert_int_equal(fclose(writer.stream), 0);
}

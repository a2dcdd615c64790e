/* header.c: the first ten lines, which are text in every form of the file. */
#include "compiler/nl/file.h"

#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum { MOST_ON_LINE = 6, LITTLE_ENDIAN_ARITHMETIC = 1, BIG_ENDIAN_ARITHMETIC = 2, OPTION_WITH_TOLERANCE = 3 };

/* Counts that a line leaves out are 0. */
typedef struct {
    const char *at;
    int counts[MOST_ON_LINE];
} HeaderLine;

static HeaderLine read_line(NlFile *file, int least)
{
    HeaderLine line = {file->at, {0}};
    for (int k = 0; k < least || !cograd_nl_line_is_done(file); k++) {
        /* Old versions of AMPL write -1 for a count that they do not know. */
        long count = cograd_nl_whole(file, "a count of the header", 4, k < least ? 0 : -1, INT_MAX);
        if (k < MOST_ON_LINE && count > 0)
            line.counts[k] = (int)count;
    }
    cograd_nl_end_record(file);
    return line;
}

/* Returns the letter of the form. */
static int read_first_line(NlFile *file)
{
    NlHeader *header = &file->header;
    Span start = cograd_nl_span(file, file->at);
    int form = tolower((unsigned char)cograd_nl_letter(file, "a header"));
    if (!form || !strchr("gbzh", form) ||
        !(isdigit((unsigned char)*file->at) || cograd_nl_line_is_done(file)))
        cograd_fatal(file->diagnostics, start, "this is not an .nl file, which begins as 'g3 1 1 0' does");
    if (form == 'h')
        cograd_fatal(
            file->diagnostics, start,
            "cograd does not read the binary form with 64-bit counts; have the file written as text");
    if (!cograd_nl_line_is_done(file))
        header->option_count = (int)cograd_nl_whole(file, "a count of options", 4, 0, MOST_NL_OPTIONS);
    for (int k = 0; k < header->option_count && !cograd_nl_line_is_done(file); k++)
        header->options[k] = cograd_nl_whole(file, "an option", 4, -LONG_MAX, LONG_MAX);
    header->has_tolerance = header->options[1] == OPTION_WITH_TOLERANCE;
    if (header->has_tolerance && !cograd_nl_line_is_done(file))
        header->tolerance = fmin(fabs(cograd_nl_number(file)), DBL_MAX);
    while (!cograd_nl_line_is_done(file))
        cograd_nl_number(file);
    cograd_nl_end_record(file);
    return form;
}

static bool is_swapped(const NlFile *file, const HeaderLine *line)
{
    int arithmetic = line->counts[2];
    if (arithmetic > BIG_ENDIAN_ARITHMETIC)
        cograd_fatal(file->diagnostics, cograd_nl_span(file, line->at),
                     "the numbers of this file are not IEEE's; have it written as text");
    return arithmetic &&
           (arithmetic == LITTLE_ENDIAN_ARITHMETIC) != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
}

/* The integers end each of the three groups of nonlinear variables: those in both the constraints and the
 * objectives, in constraints alone and in objectives alone. The linear binaries and integers come last. */
static void place_integers(NlFile *file, const HeaderLine *nonlinear, const HeaderLine *discrete)
{
    NlClaims *claims = &file->claims;
    const int *counts = discrete->counts, n = file->header.variables;
    const int ends[] = {nonlinear->counts[2], nonlinear->counts[0], nonlinear->counts[1], n};
    const int sizes[] = {counts[2], counts[3], counts[4], counts[1]};
    for (int k = 0; k < COUNT_OF(ends); k++) {
        if ((sizes[k] && (sizes[k] > ends[k] || ends[k] > n)) || counts[0] > n - counts[1])
            cograd_fatal(file->diagnostics, cograd_nl_span(file, discrete->at),
                         "these counts of integer variables do not fit among the %d variables", n);
        claims->integers[k].first = ends[k] - sizes[k];
        claims->integers[k].end = ends[k];
    }
    claims->binaries.end = n - counts[1];
    claims->binaries.first = claims->binaries.end - counts[0];
}

/* Memory is taken by these counts, so each must be backed by the fewest bytes that its records can have. */
static void check_room(const NlFile *file, const HeaderLine *line, long count, const char *things,
                       long bytes_each, long *room)
{
    Span where = cograd_nl_span(file, line->at);
    if ((*room -= count * bytes_each) < 0)
        cograd_fatal(
            file->diagnostics, where,
            "the header claims %ld %s, which a file of %ld bytes cannot hold; it may have been cut short",
            count, things, (long)(file->end - file->bytes));
    if (count > MAX_VARIABLES)
        cograd_fatal(file->diagnostics, where, "the file has %ld %s, and the limit is %d", count, things,
                     MAX_VARIABLES);
}

void cograd_nl_read_header(NlFile *file)
{
    enum { SIZES, NONLINEAR_ROWS, NETWORK, NONLINEAR, FLAGS, DISCRETE, SLOPES, NAMES, DEFINITIONS, LINES };
    static const int LEAST[LINES] = {3, 2, 2, 2, 2, 2, 2, 2, 5};
    int form = read_first_line(file);
    HeaderLine lines[LINES];
    for (int k = 0; k < LINES; k++)
        lines[k] = read_line(file, LEAST[k]);
    NlHeader *header = &file->header;
    NlClaims *claims = &file->claims;
    header->variables = lines[SIZES].counts[0];
    header->constraints = lines[SIZES].counts[1];
    header->objectives = lines[SIZES].counts[2];
    header->takes_suffixes = lines[FLAGS].counts[3] & 1;
    file->has_header = true;
    file->segment = lines[SIZES].at;
    file->binary = form != 'g';
    file->short_operators = form == 'z';
    file->swapped = file->binary && is_swapped(file, &lines[FLAGS]);

    long definitions = 0, room = file->end - file->at;
    for (int k = 0; k < LEAST[DEFINITIONS]; k++)
        definitions += lines[DEFINITIONS].counts[k];
    check_room(file, &lines[SIZES], header->variables, "variables", file->binary ? 1 : 2, &room);
    check_room(file, &lines[SIZES], header->constraints, "constraints", 8, &room);
    check_room(file, &lines[SIZES], header->objectives, "objectives", 8, &room);
    check_room(file, &lines[SIZES], lines[SIZES].counts[5], "logical constraints", 6, &room);
    check_room(file, &lines[DEFINITIONS], definitions, "defined variables", 8, &room);
    claims->logical_constraints = lines[SIZES].counts[5];
    claims->definitions = (int)definitions;
    claims->slopes[0] = lines[SLOPES].counts[0];
    claims->slopes[1] = lines[SLOPES].counts[1];
    place_integers(file, &lines[NONLINEAR], &lines[DISCRETE]);
}

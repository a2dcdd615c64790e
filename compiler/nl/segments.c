/* segments.c: the parts of the file after its header. They may come in any order, but each only once. */
#include "compiler/nl/file.h"

#include "compiler/model/scalars.h"

#include <math.h>
#include <string.h>

enum { MOST_SUFFIX_WARNINGS = 10 };

typedef struct {
    NlFile *file;
    bool has_ranges, has_bounds;
    long slopes[2]; /* as in NlClaims */
    int ignored_suffixes;
} Segments;

static Span here(const Segments *segments)
{
    return cograd_nl_span(segments->file, segments->file->segment);
}

static void require_first(const Segments *segments, bool seen)
{
    if (seen)
        cograd_fatal(segments->file->diagnostics, here(segments), "the file has this segment twice");
}

static NlRow *read_row(NlFile *file, bool is_objective)
{
    int m = file->header.constraints;
    return &file->rows[is_objective
                           ? m + cograd_nl_index(file, "the number of an objective", file->header.objectives)
                           : cograd_nl_index(file, "the number of a constraint", m)];
}

static void read_formula(Segments *segments, bool is_objective)
{
    NlFile *file = segments->file;
    Symbol *symbol = read_row(file, is_objective)->symbol;
    require_first(segments, symbol->body);
    symbol->maximize = is_objective && cograd_nl_whole(file, "the sense of the objective", 4, 0, 1);
    cograd_nl_end_record(file);
    symbol->span = here(segments);
    symbol->body = cograd_nl_read_tree(file);
}

static void read_linear_part(Segments *segments, bool is_objective)
{
    NlFile *file = segments->file;
    NlRow *row = read_row(file, is_objective);
    require_first(segments, row->has_linear_segment);
    row->has_linear_segment = true;
    int count = cograd_nl_count(file, 0);
    cograd_nl_end_record(file);
    segments->slopes[is_objective] += count;
    row->linear = cograd_nl_read_terms(file, count, file->header.variables);
}

static void read_definition(Segments *segments)
{
    NlFile *file = segments->file;
    int n = file->header.variables, end = n + file->claims.definitions;
    int number = (int)cograd_nl_whole(file, "the number of a defined variable", 4, n, end - 1);
    require_first(segments, file->variables[number]);
    int count = cograd_nl_count(file, 0);
    cograd_nl_whole(file, "the place of its use", 4, 0, INT32_MAX);
    const char *name = cograd_nl_commented_name(file);
    cograd_nl_end_record(file);
    Symbol *symbol = cograd_new_scalar(file->model, SYMBOL_DEFINED,
                                       name ? name : cograd_nl_numbered_name(file, "_sdvar", number - n + 1));
    symbol->nameless = !name;
    Node *linear = cograd_nl_read_terms(file, count, end);
    symbol->body = cograd_nl_sum(file, cograd_nl_read_tree(file), linear);
    symbol->span = here(segments);
    file->variables[number] = symbol;
    PUSH(file->scratch, file->definitions, symbol);
}

/* Start values, or start multipliers. */
static void read_guesses(NlFile *file, bool of_rows)
{
    int count = cograd_nl_count(file, 0);
    cograd_nl_end_record(file);
    for (int k = 0; k < count; k++) {
        const char *at = file->at;
        Symbol *symbol =
            of_rows
                ? read_row(file, false)->symbol
                : file->variables[cograd_nl_index(file, "the number of a variable", file->header.variables)];
        symbol->initial = cograd_nl_constant(file, at, cograd_nl_number(file));
        cograd_nl_end_record(file);
    }
}

_Noreturn static void refuse_complementarity(NlFile *file, const char *at, const Symbol *row)
{
    cograd_nl_whole(file, "the kind of its bounds", 4, 0, INT32_MAX);
    long variable = cograd_nl_whole(file, "the number of a variable", 4, 1, file->header.variables);
    cograd_fatal(file->diagnostics, cograd_nl_span(file, at),
                 "%s complements %s, and cograd does not solve complementarity problems", row->name,
                 file->variables[variable - 1]->name);
}

typedef struct {
    double lower, upper;
} Limits;

static Limits read_limits(NlFile *file, const Symbol *symbol)
{
    enum { BOTH, UPPER, LOWER, FREE, EQUAL, COMPLEMENTS };
    const char *at = file->at, *what = "a kind of bounds";
    long kind =
        file->binary ? cograd_nl_letter(file, what) - '0' : cograd_nl_whole(file, what, 4, 0, COMPLEMENTS);
    if (kind == COMPLEMENTS && symbol->kind == SYMBOL_CONSTRAINT)
        refuse_complementarity(file, at, symbol);
    if (kind < BOTH || kind > EQUAL)
        cograd_fatal(file->diagnostics, cograd_nl_span(file, at), "expected %s from 0 to %d", what, EQUAL);
    Limits limits = {-INFINITY, INFINITY};
    if (kind == BOTH || kind == LOWER || kind == EQUAL)
        limits.lower = cograd_nl_number(file);
    if (kind == BOTH || kind == UPPER || kind == EQUAL)
        limits.upper = kind == EQUAL ? limits.lower : cograd_nl_number(file);
    cograd_nl_end_record(file);
    return limits;
}

static void set_limits(NlFile *file, const char *at, Symbol *symbol, Limits limits)
{
    if (limits.lower > -INFINITY)
        symbol->lower = cograd_nl_constant(file, at, limits.lower);
    if (limits.upper < INFINITY)
        symbol->upper = limits.upper == limits.lower && symbol->lower
                            ? symbol->lower
                            : cograd_nl_constant(file, at, limits.upper);
}

static void read_ranges(Segments *segments)
{
    NlFile *file = segments->file;
    require_first(segments, segments->has_ranges);
    segments->has_ranges = true;
    cograd_nl_end_record(file);
    for (int i = 0; i < file->header.constraints; i++) {
        const char *at = file->at;
        set_limits(file, at, file->rows[i].symbol, read_limits(file, file->rows[i].symbol));
    }
}

static bool is_integer(const NlClaims *claims, int variable)
{
    for (int k = 0; k < COUNT_OF(claims->integers); k++)
        if (variable >= claims->integers[k].first && variable < claims->integers[k].end)
            return true;
    return false;
}

static void read_bounds(Segments *segments)
{
    NlFile *file = segments->file;
    require_first(segments, segments->has_bounds);
    segments->has_bounds = true;
    cograd_nl_end_record(file);
    for (int j = 0; j < file->header.variables; j++) {
        const char *at = file->at;
        Symbol *variable = file->variables[j];
        Limits limits = read_limits(file, variable);
        bool is_binary = j >= file->claims.binaries.first && j < file->claims.binaries.end;
        if (is_binary)
            limits = (Limits){fmax(limits.lower, 0), fmin(limits.upper, 1)};
        set_limits(file, at, variable, limits);

        /* An integer variable that is fixed at a whole number counts as continuous, but only a linear one:
         * writers differ on where the nonlinear integers are. */
        bool is_settled = j >= file->claims.binaries.first && limits.lower == limits.upper &&
                          limits.lower == floor(limits.lower);
        if ((is_binary || is_integer(&file->claims, j)) && !is_settled)
            cograd_mark_integer(file->model, variable, is_binary, cograd_nl_span(file, at));
    }
}

/* The columns' lengths, which cograd works out for itself. */
static void skip_column_counts(NlFile *file)
{
    int count = cograd_nl_count(file, 0);
    cograd_nl_end_record(file);
    for (int k = 0; k < count; k++) {
        cograd_nl_whole(file, "a count of Jacobian entries", 4, 0, INT32_MAX);
        cograd_nl_end_record(file);
    }
}

static bool is_among(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names;
}

/* A suffix that only advises a solver is passed over. One that adds to the problem is refused. */
static void read_suffix(Segments *segments)
{
    enum { OF_VARIABLES, OF_CONSTRAINTS, OF_OBJECTIVES, OF_PROBLEM, OF_WHAT = 3, IS_REAL = 4 };
    static const char *const ORDERED_SETS[] = {"sosno", "sos", NULL};
    static const char *const UNREMARKABLE[] = {"sstatus", "ref", "sosref", NULL};
    NlFile *file = segments->file;
    const NlHeader *header = &file->header;
    const int sizes[] = {header->variables, header->constraints + file->claims.logical_constraints,
                         header->objectives, 1};
    long kind = cograd_nl_whole(file, "a kind of suffix", 4, 0, INT32_MAX);
    int count = cograd_nl_count(file, 0);
    const char *name = cograd_nl_word(file);
    cograd_nl_end_record(file);
    for (int k = 0; k < count; k++) {
        int index = cograd_nl_index(file, "the number of an entry", sizes[kind & OF_WHAT]);
        double value = kind & IS_REAL || !file->binary
                           ? cograd_nl_number(file)
                           : (double)cograd_nl_whole(file, "a whole number", 4, INT32_MIN, INT32_MAX);
        cograd_nl_end_record(file);
        if (value != 0 && (kind & OF_WHAT) == OF_VARIABLES && is_among(name, ORDERED_SETS))
            cograd_fatal(file->diagnostics, here(segments),
                         "the suffix %s puts %s in a special ordered set (SOS), which cograd cannot enforce",
                         name, file->variables[index]->name);
    }
    if (count && !is_among(name, UNREMARKABLE) && segments->ignored_suffixes++ < MOST_SUFFIX_WARNINGS)
        cograd_warning(file->diagnostics, here(segments), "the suffix %s has no effect in cograd", name);
}

_Noreturn static void refuse_function(const Segments *segments)
{
    NlFile *file = segments->file;
    for (int k = 0; k < 3; k++)
        cograd_nl_whole(file, "a whole number", 4, INT32_MIN, INT32_MAX);
    cograd_fatal(file->diagnostics, here(segments),
                 "%s is an imported function, and cograd can differentiate only formulas",
                 cograd_nl_word(file));
}

_Noreturn static void refuse_logical_constraint(const Segments *segments)
{
    NlFile *file = segments->file;
    int number =
        cograd_nl_index(file, "the number of a logical constraint", file->claims.logical_constraints);
    cograd_fatal(file->diagnostics, here(segments),
                 "%s is a logical constraint, and cograd solves only equations and inequalities",
                 file->logical_names[number]);
}

static void read_segment(Segments *segments)
{
    NlFile *file = segments->file;
    file->segment = file->at;
    char letter = cograd_nl_letter(file, "a segment");
    if (letter == 'C' || letter == 'O')
        read_formula(segments, letter == 'O');
    else if (letter == 'J' || letter == 'G')
        read_linear_part(segments, letter == 'G');
    else if (letter == 'V')
        read_definition(segments);
    else if (letter == 'x' || letter == 'd')
        read_guesses(file, letter == 'd');
    else if (letter == 'r')
        read_ranges(segments);
    else if (letter == 'b')
        read_bounds(segments);
    else if (letter == 'k')
        skip_column_counts(file);
    else if (letter == 'S')
        read_suffix(segments);
    else if (letter == 'F')
        refuse_function(segments);
    else if (letter == 'L')
        refuse_logical_constraint(segments);
    else
        cograd_fatal(file->diagnostics, here(segments),
                     "expected a segment, which begins with one of C O V J G x d r b k S");
}

/* What the header promises and the file lacks, or NULL. */
static const char *missing_part(const Segments *segments)
{
    const NlFile *file = segments->file;
    int m = file->header.constraints;
    for (int i = 0; i < m + file->header.objectives; i++)
        if (!file->rows[i].symbol->body)
            return cograd_format(file->scratch, "the segment %c%d, for %s", i < m ? 'C' : 'O',
                                 i < m ? i : i - m, file->rows[i].symbol->name);
    if (m && !segments->has_ranges)
        return "the segment r, with the bounds of the constraints";
    if (file->header.variables && !segments->has_bounds)
        return "the segment b, with the bounds of the variables";
    for (int k = 0; k < 2; k++)
        if (segments->slopes[k] < file->claims.slopes[k])
            return cograd_format(file->scratch, "%ld of the %ld entries of its %c segments",
                                 file->claims.slopes[k] - segments->slopes[k], file->claims.slopes[k],
                                 "JG"[k]);
    return file->claims.logical_constraints ? "the segment L0, for a logical constraint" : NULL;
}

void cograd_nl_read_segments(NlFile *file)
{
    Segments segments = {.file = file};
    while (file->at < file->end)
        read_segment(&segments);
    const char *missing = missing_part(&segments);
    if (missing)
        cograd_fatal(file->diagnostics, cograd_nl_span(file, file->end),
                     "the file lacks %s; it may have been cut short", missing);
}

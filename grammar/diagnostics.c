#include "grammar/diagnostics.h"

#include "grammar/capacity.h"

#include <ctype.h>
#include <string.h>

enum { CONTEXT_BYTES = 70, LONGEST_SUGGESTION = 64, NOTED_CALLS = 4 };

static const uint32_t FIRST_EXPANDED = 1U << 31;

void cograd_diagnostics_start(Diagnostics *diagnostics, Pool *pool)
{
    *diagnostics = (Diagnostics){.pool = pool, .text = {.pool = pool}};
}

void cograd_forget_messages(Diagnostics *diagnostics)
{
    if (diagnostics->text.at)
        diagnostics->text.at[0] = '\0';
    diagnostics->text.length = 0;
    diagnostics->errors = diagnostics->warnings = 0;
}

uint32_t cograd_add_source(Diagnostics *diagnostics, const char *name, const char *text, size_t length)
{
    uint32_t first = 1;
    if (diagnostics->sources.count) {
        const Source *last = &diagnostics->sources.at[diagnostics->sources.count - 1];
        first = last->first + last->length + 1;
    }
    if (length >= INT32_MAX || first + length >= INT32_MAX)
        cograd_fatal(diagnostics, NOWHERE, "%s brings the input to more than 2 GiB", name);
    const char *copy = cograd_take_string(diagnostics->pool, name, strlen(name));
    PUSH(diagnostics->pool, diagnostics->sources, (Source){copy, text, first, .length = (uint32_t)length});
    return first;
}

void cograd_forget_source(Diagnostics *diagnostics)
{
    Source *source = &diagnostics->sources.at[diagnostics->sources.count - 1];
    for (const char *end = source->text; (end = strchr(end, '\n'));)
        cograd_extend_trail(diagnostics->pool, &source->lines, (uint32_t)(++end - source->text));
    source->text = NULL;
}

static const Source *source_of(const Diagnostics *diagnostics, Span span)
{
    for (int i = 0; i < diagnostics->sources.count; i++) {
        const Source *source = &diagnostics->sources.at[i];
        if (span.start >= source->first && span.start <= source->first + source->length)
            return source;
    }
    return NULL;
}

/* A statement may end in another file than it began in. */
static const char *end_in(const Source *source, Span span)
{
    const char *start = source->text + (span.start - source->first);
    if (source->translate)
        return start + strcspn(start, " \t\n#");
    uint32_t end = span.end > span.start ? span.end - source->first : span.start - source->first;
    return source->text + (end < source->length ? end : source->length);
}

Span cograd_add_expansion(Diagnostics *diagnostics, InlinedText expansion)
{
    if (expansion.origin) {
        Span written = {expansion.origin, expansion.origin + expansion.length};
        const Source *source = source_of(diagnostics, written);
        expansion.text = source->text + (written.start - source->first);
        expansion.length = (uint32_t)(end_in(source, written) - expansion.text);
    }
    expansion.first = FIRST_EXPANDED;
    if (diagnostics->expansions.count) {
        const InlinedText *last = &diagnostics->expansions.at[diagnostics->expansions.count - 1];
        expansion.first = last->first + last->length + 1;
    }
    if (expansion.length >= UINT32_MAX - 1 - expansion.first)
        cograd_fatal(diagnostics, expansion.call, "written out, the model's calls come to more than 2 GiB");
    PUSH(diagnostics->pool, diagnostics->expansions, expansion);
    return (Span){expansion.first, expansion.first + expansion.length};
}

const InlinedText *cograd_expansion_of(const Diagnostics *diagnostics, Span span)
{
    if (span.start < FIRST_EXPANDED)
        return NULL;
    int low = 0, high = diagnostics->expansions.count - 1;
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (diagnostics->expansions.at[middle].first <= span.start)
            low = middle;
        else
            high = middle - 1;
    }
    return &diagnostics->expansions.at[low];
}

Span cograd_outermost_span(const Diagnostics *diagnostics, Span span)
{
    for (const InlinedText *expansion; (expansion = cograd_expansion_of(diagnostics, span));)
        span = expansion->call;
    return span;
}

const char *cograd_source_name(const Diagnostics *diagnostics, Span span)
{
    const Source *source = source_of(diagnostics, cograd_outermost_span(diagnostics, span));
    return source ? source->name : "";
}

/* Text that no one wrote is blamed on what called for it. */
static Span skip_unwritten(const Diagnostics *diagnostics, Span span)
{
    for (const InlinedText *expansion;
         (expansion = cograd_expansion_of(diagnostics, span)) && !expansion->origin;)
        span = expansion->call;
    return span;
}

static Span written_span(const Diagnostics *diagnostics, Span span)
{
    span = skip_unwritten(diagnostics, span);
    const InlinedText *expansion = cograd_expansion_of(diagnostics, span);
    uint32_t shift = expansion ? expansion->first - expansion->origin : 0;
    return (Span){span.start - shift, span.end - shift};
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xc0) == 0x80;
}

static const char *line_start(const Source *source, const char *at)
{
    while (at > source->text && at[-1] != '\n')
        at--;
    return at;
}

static Place forgotten_place(const Source *source, uint32_t offset)
{
    Place place = {source->name, 1, (int)offset + 1};
    for (TrailCursor line = {0}; cograd_follow_trail(&source->lines, &line) && line.offset <= offset;
         place.line++)
        place.column = (int)(offset - line.offset) + 1;
    return place;
}

Place cograd_place(const Diagnostics *diagnostics, Span span)
{
    span = written_span(diagnostics, span);
    const Source *source = source_of(diagnostics, span);
    if (!source)
        return (Place){NULL, 0, 0};
    if (!source->text)
        return forgotten_place(source, span.start - source->first);
    Place place = {source->name, 1, 1};
    const char *at = source->text + (span.start - source->first), *line = source->text;
    for (const char *end; (end = memchr(line, '\n', (size_t)(at - line))); line = end + 1)
        place.line++;
    for (; line < at; line++)
        place.column += !continues_character(*line);
    return place;
}

/* Where the blanks and comments that begin at `at` end. */
static const char *skip_gap(const char *at, const char *end)
{
    while (at < end) {
        if (*at == '#') {
            at += strcspn(at, "\n");
        } else if (at[0] == '/' && at[1] == '*') {
            const char *close = strstr(at + 2, "*/");
            at = close ? close + 2 : end;
        } else if (isspace((unsigned char)*at)) {
            at++;
        } else {
            break;
        }
    }
    return at;
}

typedef struct {
    Text *text;
    const Diagnostics *diagnostics;
    size_t room;
    bool cut;
} Quotation;

static void quote_bytes(Quotation *quotation, const char *at, const char *end)
{
    for (char quote = '\0'; at < end && !quotation->cut; quotation->room -= quotation->room > 0) {
        if (!quotation->room && !continues_character(*at)) {
            cograd_append(quotation->text, "...");
            quotation->cut = true;
            return;
        }
        const char *after = quote ? at : skip_gap(at, end);
        if (after == at && (quote ? *at == quote : *at == '\'' || *at == '"'))
            quote = quote ? '\0' : *at;
        cograd_append_bytes(quotation->text, after > at || iscntrl((unsigned char)*at) ? " " : at, 1);
        at = after > at ? after : at + 1;
    }
}

static void quote_word(Quotation *quotation, const char *word)
{
    quote_bytes(quotation, word, word + strlen(word));
}

static void quote_span(Quotation *quotation, Span span);

static void quote_hole(Quotation *quotation, const Hole *hole, bool stands_alone)
{
    bool enclosed = hole->needs_parentheses && !stands_alone;
    quote_word(quotation, enclosed ? "(" : "");
    if (hole->word)
        quote_word(quotation, hole->word);
    else
        quote_span(quotation, hole->source);
    quote_word(quotation, enclosed ? ")" : "");
}

static void quote_expansion(Quotation *quotation, const InlinedText *expansion, Span span)
{
    const char *text = expansion->text;
    uint32_t start = span.start - expansion->first, at = start, end = span.end - expansion->first;
    if (span.end < span.start || end > expansion->length)
        end = expansion->length;
    for (int k = 0; k < expansion->hole_count && !quotation->cut; k++) {
        const Hole *hole = &expansion->holes[k];
        uint32_t after = hole->offset + hole->length;
        if (hole->offset < at || after > end)
            continue;
        quote_bytes(quotation, text + at, text + hole->offset);
        quote_hole(quotation, hole,
                   hole->offset > start && after < end && strchr("([,", text[hole->offset - 1]) &&
                       strchr(")],", text[after]));
        at = after;
    }
    quote_bytes(quotation, text + at, text + end);
}

static void quote_translation(Quotation *quotation, const Source *source, uint32_t formula)
{
    Text *text = quotation->text;
    size_t end = text->length + (quotation->room < INT32_MAX ? quotation->room : INT32_MAX);
    source->translate(source->context, formula, text, end);
    if (text->length <= end)
        return;
    while (continues_character(text->at[end]))
        end++;
    text->length = end;
    cograd_append(text, "...");
}

static void quote_span(Quotation *quotation, Span span)
{
    const InlinedText *expansion = cograd_expansion_of(quotation->diagnostics, span);
    const Source *source = source_of(quotation->diagnostics, span);
    if (expansion)
        quote_expansion(quotation, expansion, span);
    else if (source && source->translate)
        quote_translation(quotation, source, span.end);
    else if (source && source->text)
        quote_bytes(quotation, source->text + (span.start - source->first), end_in(source, span));
}

void cograd_append_source(Text *text, const Diagnostics *diagnostics, Span span, size_t limit)
{
    quote_span(&(Quotation){text, diagnostics, limit, false}, span);
}

/* Control characters from a file must not reach a terminal. */
static void blank_controls(const Text *text, size_t from)
{
    for (; from < text->length; from++)
        if (iscntrl((unsigned char)text->at[from]) && text->at[from] != '\t')
            text->at[from] = ' ';
}

/* The line of the span, or a window on a long one, over a caret. */
static void append_excerpt(Text *text, const Source *source, Span span, int line_number)
{
    const char *at = source->text + (span.start - source->first);
    const char *line = line_start(source, at), *line_end = at + strcspn(at, "\n");
    const char *from = at - line > CONTEXT_BYTES ? at - CONTEXT_BYTES : line;
    const char *to = line_end - at > CONTEXT_BYTES ? at + CONTEXT_BYTES : line_end;
    while (from < at && continues_character(*from))
        from++;
    while (continues_character(*to))
        to++;
    size_t start = text->length;
    cograd_appendf(text, "%5d | ", line_number);
    int margin = (int)(text->length - start) - 2;
    cograd_appendf(text, "%s%.*s%s", from > line ? "..." : "", (int)(to - from), from,
                   to < line_end ? "..." : "");
    blank_controls(text, start);
    cograd_appendf(text, "\n%*s| %s", margin, "", from > line ? "   " : "");
    for (; from < at; from++)
        if (!continues_character(*from))
            cograd_append(text, *from == '\t' ? "\t" : " ");
    cograd_append(text, "^");
    for (const char *end = end_in(source, span); ++at < end && at < to;)
        if (!continues_character(*at))
            cograd_append(text, "~");
    cograd_append(text, "\n");
}

static void begin_message(Diagnostics *diagnostics, Place place, const char *level)
{
    if (place.file)
        cograd_appendf(&diagnostics->text, "%s:%d:%d: ", place.file, place.line, place.column);
    cograd_appendf(&diagnostics->text, "%s: ", level);
}

static void end_message(Diagnostics *diagnostics, size_t start, Place place, Span span)
{
    blank_controls(&diagnostics->text, start);
    cograd_append(&diagnostics->text, "\n");
    span = written_span(diagnostics, span);
    const Source *source = source_of(diagnostics, span);
    if (source && source->text && (!source->translate || source->text[span.start - source->first]))
        append_excerpt(&diagnostics->text, source, span, place.line);
}

/* The innermost calls that a span lies in, and the outermost. */
static void note_calls(Diagnostics *diagnostics, Span span)
{
    const InlinedText *expansion = cograd_expansion_of(diagnostics, skip_unwritten(diagnostics, span));
    for (int depth = 1; expansion; depth++) {
        const InlinedText *outer =
            cograd_expansion_of(diagnostics, skip_unwritten(diagnostics, expansion->call));
        if (depth < NOTED_CALLS || !outer) {
            size_t start = diagnostics->text.length;
            Place place = cograd_place(diagnostics, expansion->call);
            begin_message(diagnostics, place, "note");
            cograd_appendf(&diagnostics->text, "in this call of %s", expansion->name);
            end_message(diagnostics, start, place, expansion->call);
        }
        expansion = outer;
    }
}

PRINTF_LIKE(4, 0)
static void report(Diagnostics *diagnostics, Span span, const char *level, const char *format,
                   va_list arguments)
{
    size_t start = diagnostics->text.length;
    Place place = cograd_place(diagnostics, span);
    begin_message(diagnostics, place, level);
    cograd_append_list(&diagnostics->text, format, arguments);
    end_message(diagnostics, start, place, span);
    note_calls(diagnostics, span);
}

#define REPORT(level)                                                                                        \
    va_list arguments;                                                                                       \
    va_start(arguments, format);                                                                             \
    report(diagnostics, span, level, format, arguments);                                                     \
    va_end(arguments)

void cograd_error(Diagnostics *diagnostics, Span span, const char *format, ...)
{
    REPORT("error");
    if (++diagnostics->errors % MAX_ERRORS == 0) {
        cograd_note(diagnostics, NOWHERE, "stopped after %d errors", MAX_ERRORS);
        cograd_throw(cograd_pool_trap(diagnostics->pool));
    }
}

void cograd_warning(Diagnostics *diagnostics, Span span, const char *format, ...)
{
    REPORT("warning");
    diagnostics->warnings++;
}

void cograd_note(Diagnostics *diagnostics, Span span, const char *format, ...)
{
    REPORT("note");
}

void cograd_fatal(Diagnostics *diagnostics, Span span, const char *format, ...)
{
    REPORT("error");
    diagnostics->errors++;
    cograd_throw(cograd_pool_trap(diagnostics->pool));
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* An insertion, deletion or change costs 2, a swap of neighbours 1, and a change of case nothing. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int cost[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1];
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = 2 * (i + j);
                continue;
            }
            bool same = tolower((unsigned char)a[i - 1]) == tolower((unsigned char)b[j - 1]);
            cost[i][j] =
                least(cost[i - 1][j - 1] + (same ? 0 : 2), least(cost[i - 1][j], cost[i][j - 1]) + 2);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[a_length][b_length];
}

void cograd_consider(Suggestion *suggestion, const char *candidate)
{
    int length = (int)strnlen(suggestion->word, LONGEST_SUGGESTION + 1);
    int other = (int)strnlen(candidate, LONGEST_SUGGESTION + 1);
    int edits = length < 2 ? 0 : 1 + length / 6; /* any other single letter would be a wild guess */
    if (length > LONGEST_SUGGESTION || other > LONGEST_SUGGESTION || other > length + edits ||
        other < length - edits || !strcmp(suggestion->word, candidate))
        return;
    int distance = edit_distance(suggestion->word, length, candidate, other);
    if (distance <= 2 * edits && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *cograd_did_you_mean(Pool *pool, const Suggestion *suggestion)
{
    return suggestion->best ? cograd_format(pool, "; did you mean '%s'?", suggestion->best) : "";
}

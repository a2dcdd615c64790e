/* diagnostics.h: the texts that were read, places in them, and messages about those places. */
#ifndef COGRAD_DIAGNOSTICS_H
#define COGRAD_DIAGNOSTICS_H

#include "base/text.h"
#include "base/trail.h"

#include <stdint.h>

/* The bytes in [start, end). All sources share one numbering, from 1, so a zeroed span is nowhere. */
typedef struct {
    uint32_t start, end;
} Span;

#define NOWHERE ((Span){0, 0})

/* Appends the formula that has a number, and may stop once the text is longer than `limit`. */
typedef void Translator(const void *context, uint32_t formula, Text *text, size_t limit);

typedef struct {
    const char *name;
    const char *text;       /* UTF-8, ending in a NUL; NULL once it is forgotten */
    uint32_t first, length; /* the number of its first byte, and how many it has */
    Trail lines;            /* of a forgotten text: the offset of each line but the first */
    /* Set for an .nl file, which is quoted as formulas. The `end` of a span in it is a formula's number. */
    Translator *translate;
    const void *context;
} Source;

/* A part of an expansion's text that is shown as other text: the word, or else the text of `source`. */
typedef struct {
    uint32_t offset, length;
    Span source;
    const char *word;
    bool needs_parentheses;
} Hole;

/* A formula as it is written out at one call. Its bytes get numbers of their own, after those of every
 * source, so a span in it tells both the place in the formula and the call. */
typedef struct {
    const char *text; /* borrowed, as the holes are */
    uint32_t first, length;
    uint32_t origin; /* the number of its first byte in a source, or 0 for text that no one wrote */
    const char *name;
    Span call;
    const Hole *holes; /* in order */
    int hole_count;
} InlinedText;

/* Start it with cograd_diagnostics_start. Nothing here prints. */
typedef struct {
    Pool *pool;
    ARRAY(Source) sources;
    ARRAY(InlinedText) expansions;
    Text text; /* the messages so far, in whole lines, until cograd_forget_messages */
    int errors, warnings;
} Diagnostics;

typedef struct {
    const char *file; /* NULL for nowhere */
    int line, column; /* from 1; columns count characters */
} Place;

void cograd_diagnostics_start(Diagnostics *diagnostics, Pool *pool);
void cograd_forget_messages(Diagnostics *diagnostics);

/* Registers a text, which is borrowed, and returns the number of its first byte. The name is copied. */
uint32_t cograd_add_source(Diagnostics *diagnostics, const char *name, const char *text, size_t length);
/* Stops borrowing the latest text, which must hold data alone. Later messages about it give the line, count
 * columns in bytes, and show no excerpt. */
void cograd_forget_source(Diagnostics *diagnostics);
/* Registers an expansion, and returns the span of its text. With an origin, the text is taken from there. */
Span cograd_add_expansion(Diagnostics *diagnostics, InlinedText expansion);
/* The expansion that a span lies in, or NULL. */
const InlinedText *cograd_expansion_of(const Diagnostics *diagnostics, Span span);
/* The span in a source that a span comes from: the outermost call, if it lies in an expansion. */
Span cograd_outermost_span(const Diagnostics *diagnostics, Span span);
/* The name of the text that a span comes from; "" for nowhere. */
const char *cograd_source_name(const Diagnostics *diagnostics, Span span);
/* Takes time in proportion to the distance from the top of the file. */
Place cograd_place(const Diagnostics *diagnostics, Span span);
/* Appends the span's text on one line, without comments, cut short with "..." after `limit` bytes.
 * In an expansion, the arguments stand in place of the parameters. */
void cograd_append_source(Text *text, const Diagnostics *diagnostics, Span span, size_t limit);

/* Each records "FILE:LINE:COLUMN: error: ..." with the line and a caret, or "error: ..." for NOWHERE.
 * A place in a function's formula is followed by notes that show the calls.
 * cograd_error returns, unless there have been too many errors: then it throws. */
void cograd_error(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void cograd_warning(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
void cograd_note(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
/* Records an error and throws to the pool's trap. */
_Noreturn void cograd_fatal(Diagnostics *diagnostics, Span span, const char *format, ...) PRINTF_LIKE(3, 4);

/* Finds the word that was probably meant. Starts as {word}; `best` stays NULL if no candidate is close. */
typedef struct {
    const char *word, *best;
    int distance;
} Suggestion;

void cograd_consider(Suggestion *suggestion, const char *candidate);
/* "; did you mean 'best'?", or "". */
const char *cograd_did_you_mean(Pool *pool, const Suggestion *suggestion);

#endif

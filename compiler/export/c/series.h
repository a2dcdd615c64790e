/* series.h: a list of numbers as a few loops, where it is constant, arithmetic or periodic. */
#ifndef COGRAD_SERIES_H
#define COGRAD_SERIES_H

#include "base/text.h"

/* With j = start + step * k, element k of a run is one of these, to the last bit. */
typedef enum {
    RULE_LISTED,     /* none: the numbers are written out */
    RULE_CONSTANT,   /* scale */
    RULE_WHOLE,      /* j */
    RULE_QUOTIENT,   /* offset + j / scale */
    RULE_PRODUCT,    /* scale * j */
    RULE_RECIPROCAL, /* 1 / j */
    /* Whole numbers by a recurrence: every `period`th lies on a line, or on a parabola. So a table with a
     * part for each stage of a model needs only its first few parts. */
    RULE_LINE,
    RULE_PARABOLA
} RunRule;

/* A run of `count` elements from `first`. It comes `repeats` times: repeat r begins period * r elements
 * later, and has shift * r added to its start. From one repeat to the next, both the count and the period
 * grow by `growth`. */
typedef struct {
    RunRule rule;
    long first, count, start, step;
    double scale, offset;
    long repeats, period, shift, growth;
} Run;

/* Fill in `values` or `whole_values`, which are borrowed, and `count`. */
typedef struct {
    const double *values;
    const int *whole_values;
    long count;
    ARRAY(Run) runs;
    long listed; /* elements under RULE_LISTED */
} Series;

void cograd_find_runs(Pool *pool, Series *series);
/* Whether it is better written as loops than as a table. */
bool cograd_is_regular(const Series *series);
/* The rough length of its text, in numbers. */
long cograd_series_length(const Series *series);

/* Writes statements, in a function's body, that set array[offset + k] to element k. */
void cograd_write_fill(Text *text, const Series *series, const char *array, long offset);
/* Writes `static const TYPE name[count] = {...};` at the left margin. */
void cograd_write_table(Text *text, const Series *series, const char *name);

#endif

/* fill.c: the half of series.h that writes C. */
#include "compiler/codegen/spelling.h"
#include "compiler/export/c/series.h"

#include <math.h>

enum { TABLE_WIDTH = 100, WHOLES_IN_LINE = 14, MOST_ASSIGNED = 4 };

static void append_element(Text *text, const Series *series, long k)
{
    if (series->values)
        cograd_spell_constant(text, series->values[k]);
    else
        cograd_appendf(text, "%d", series->whole_values[k]);
}

static void write_list(Text *text, const Series *series, const char *name, const Run *run, int indent)
{
    size_t line = text->length;
    cograd_appendf(text, "%*sstatic const %s %s[%ld] = {", indent, "", series->values ? "double" : "int",
                   name, run->count);
    for (long k = 0; k < run->count; k++) {
        /* Positions get longer with a model's size, which must not add lines. */
        bool is_full = series->values ? text->length - line > TABLE_WIDTH - 20 : k % WHOLES_IN_LINE == 0;
        if (k ? is_full : run->count > 2L * MOST_ASSIGNED) {
            line = text->length + 1;
            cograd_appendf(text, "\n%*s", indent + 4, "");
        } else if (k) {
            cograd_append(text, " ");
        }
        /* For tcc, -HUGE_VAL is not a constant. */
        double value = series->values ? series->values[run->first + k] : 0;
        if (isfinite(value))
            append_element(text, series, run->first + k);
        else
            cograd_append(text, isnan(value) ? "0.0 / 0.0" : value > 0 ? "HUGE_VAL" : "-1.0 / 0.0");
        cograd_append(text, k + 1 < run->count ? "," : "};\n");
    }
}

void cograd_write_table(Text *text, const Series *series, const char *name)
{
    write_list(text, series, name, &(Run){.count = series->count}, 0);
}

/* Appends a * r + b * k + c, converted to a type unless that is NULL. A lone loop counts with k. */
static void append_affine(Text *text, const char *type, const Run *run, long a, long b, long c)
{
    bool has_length = run->count > 1 || run->growth;
    Speller speller = {.text = text, .counters = {has_length ? "r" : "k", "k"}};
    Placement place = {.base = c, .strides = {run->repeats > 1 ? a : 0, has_length ? b : 0}};
    if (type)
        cograd_spell_cast(&speller, type, &place);
    else
        cograd_spell_position(&speller, &place);
}

static void append_value(Text *text, const Series *series, const Run *run)
{
    if (run->rule == RULE_CONSTANT) {
        append_element(text, series, run->first);
        return;
    }
    if (run->rule == RULE_PRODUCT || run->offset != 0) {
        cograd_spell_constant(text, run->rule == RULE_PRODUCT ? run->scale : run->offset);
        cograd_append(text, run->rule == RULE_PRODUCT ? " * " : " + ");
    }
    cograd_append(text, run->rule == RULE_RECIPROCAL ? "1.0 / " : "");
    append_affine(text, series->values ? "double" : "int", run, run->shift, run->step, run->start);
    if (run->rule == RULE_QUOTIENT) {
        cograd_append(text, " / ");
        cograd_spell_constant(text, run->scale);
    }
}

static void write_run(Text *text, const Series *series, const Run *run, const char *array, long offset)
{
    long first = offset + run->first;
    if (run->growth) {
        cograd_appendf(text, "    for (long r = 0, at = %ld; r < %ld; r++)\n", first, run->repeats);
        cograd_appendf(text, "        for (long k = 0; k < %ld %c r; k++)\n            %s[at++", run->count,
                       run->growth > 0 ? '+' : '-', array);
    } else {
        bool nested = run->repeats > 1 && run->count > 1;
        if (nested)
            cograd_appendf(text, "    for (long r = 0; r < %ld; r++)\n    ", run->repeats);
        cograd_appendf(text, "    for (long k = 0; k < %ld; k++)\n%*s%s[",
                       run->count > 1 ? run->count : run->repeats, nested ? 12 : 8, "", array);
        append_affine(text, NULL, run, run->period, 1, first);
    }
    cograd_append(text, "] = ");
    append_value(text, series, run);
    cograd_append(text, ";\n");
}

static void write_recurrence(Text *text, const Run *run, const char *array, long offset)
{
    long p = run->period;
    cograd_appendf(text,
                   "    for (long k = %ld; k < %ld; k++)\n        %s[k] = %s[k - %ld] + %s(%s[k - %ld] - "
                   "%s[k - %ld]);\n",
                   offset + run->first, offset + run->first + run->count, array, array,
                   run->rule == RULE_LINE ? p : 3 * p, run->rule == RULE_LINE ? "" : "3 * ", array, p, array,
                   2 * p);
}

static void write_listed(Text *text, const Series *series, const Run *run, const char *array, long offset)
{
    if (run->count <= MOST_ASSIGNED) {
        for (long k = run->first; k < run->first + run->count; k++) {
            cograd_appendf(text, "    %s[%ld] = ", array, offset + k);
            append_element(text, series, k);
            cograd_append(text, ";\n");
        }
        return;
    }
    cograd_append(text, "    {\n");
    write_list(text, series, "listed", run, 8);
    cograd_appendf(text, "        for (long k = 0; k < %ld; k++)\n            %s[", run->count, array);
    append_affine(text, NULL, run, 0, 1, offset + run->first);
    cograd_append(text, "] = listed[k];\n    }\n");
}

void cograd_write_fill(Text *text, const Series *series, const char *array, long offset)
{
    if (!cograd_is_regular(series)) {
        write_listed(text, series, &(Run){.count = series->count}, array, offset);
        return;
    }
    for (int k = 0; k < series->runs.count; k++) {
        const Run *run = &series->runs.at[k];
        if (run->rule == RULE_LINE || run->rule == RULE_PARABOLA)
            write_recurrence(text, run, array, offset);
        else
            (run->rule == RULE_LISTED ? write_listed : write_run)(text, series, run, array, offset);
    }
}

#include "cli/statistics.h"

#include "base/cells.h"
#include "library/correlation.h"

#include <math.h>
#include <string.h>

enum { MOST_ESTIMATES_SHOWN = 40, MOST_CORRELATED_SHOWN = 10, MOST_CORRELATED_IN_JSON = 200 };

static void print_estimate(FILE *stream, const CogradEstimate *estimate, int width)
{
    fprintf(stream, "  %-*s  %16.9g", width, estimate->name, estimate->value + 0.0);
    if (isinf(estimate->standard_error))
        fputs("  not determined by the data\n", stream);
    else if (isnan(estimate->standard_error))
        fputs("  no error can be estimated\n", stream);
    else if (estimate->standard_error == 0)
        fprintf(stream, "  %14d\n", 0);
    else
        fprintf(stream, "  %14.5g  %.6g to %.6g\n", estimate->standard_error, estimate->lower,
                estimate->upper);
}

static void print_correlations(FILE *stream, const CogradStatistics *statistics, int width)
{
    const CogradEstimate *estimates = statistics->estimates;
    if (statistics->parameters < 2 || statistics->parameters > MOST_CORRELATED_SHOWN)
        return;
    fprintf(stream, "\n  %-*s", width, "correlation");
    for (int b = 0; b + 1 < statistics->parameters; b++)
        fprintf(stream, "  %7s", estimates[b].name);
    for (int a = 1; a < statistics->parameters; a++) {
        fprintf(stream, "\n  %-*s", width, estimates[a].name);
        for (int b = 0; b < a; b++) {
            int column = strlen(estimates[b].name) > 7 ? (int)strlen(estimates[b].name) : 7;
            if (isnan(cograd_correlation(statistics, a, b)))
                fprintf(stream, "  %*s", column, "-");
            else
                fprintf(stream, "  %*.4f", column, cograd_correlation(statistics, a, b));
        }
    }
    fputc('\n', stream);
}

void cograd_print_statistics(Page page, const CogradStatistics *statistics)
{
    if (!statistics)
        return;
    if (statistics->kind == COGRAD_LEAST_SQUARES)
        fprintf(page.stream,
                "\nLeast squares: %ld observation%s, %ld degree%s of freedom, residual standard deviation "
                "%.6g.\n",
                statistics->observations, statistics->observations == 1 ? "" : "s",
                statistics->degrees_of_freedom, statistics->degrees_of_freedom == 1 ? "" : "s",
                statistics->residual_standard_deviation);
    else
        fprintf(page.stream,
                "\nThe objective is no sum of squares, so it is taken for a %slog-likelihood, whose Hessian "
                "gives the errors.\n",
                cograd_problem(page.model)->maximize ? "" : "negative ");
    int shown = statistics->count < MOST_ESTIMATES_SHOWN ? statistics->count : MOST_ESTIMATES_SHOWN,
        width = (int)strlen("correlation");
    for (int k = 0; k < shown; k++)
        width = (int)strlen(statistics->estimates[k].name) > width
                    ? (int)strlen(statistics->estimates[k].name)
                    : width;
    fprintf(page.stream, "\n  %-*s  %16s  %14s  95%% interval\n", width, "parameter", "estimate",
            "standard error");
    for (int k = 0; k < shown; k++)
        print_estimate(page.stream, &statistics->estimates[k], width);
    if (shown < statistics->count)
        fprintf(page.stream, "  ... and %d more; --json lists them all\n", statistics->count - shown);
    print_correlations(page.stream, statistics, width);
}

static void put_name(FILE *stream, const char *before, const CogradEstimate *estimate)
{
    fputs(before, stream);
    cograd_json_string(stream, estimate->name);
    fputs(": ", stream);
}

static void put_correlations(FILE *stream, const CogradStatistics *statistics)
{
    if (statistics->parameters > MOST_CORRELATED_IN_JSON) {
        fputs(",\n    \"correlations\": null", stream);
        return;
    }
    fputs(",\n    \"correlations\": {", stream);
    for (int a = 0; a < statistics->parameters; a++) {
        put_name(stream, a ? ",\n      " : "\n      ", &statistics->estimates[a]);
        for (int b = 0; b < statistics->parameters; b++) {
            put_name(stream, b ? ", " : "{", &statistics->estimates[b]);
            cograd_json_number(stream, cograd_correlation(statistics, a, b));
        }
        fputc('}', stream);
    }
    fputs("\n    }", stream);
}

static void put_estimates(FILE *stream, const CogradStatistics *statistics)
{
    const CogradEstimate *estimates = statistics->estimates;
    fputs(",\n    \"standard_errors\": {", stream);
    for (int k = 0; k < statistics->count; k++) {
        put_name(stream, k ? ",\n      " : "\n      ", &estimates[k]);
        cograd_json_number(stream, estimates[k].standard_error);
    }
    fputs("\n    },\n    \"intervals\": {", stream);
    for (int k = 0; k < statistics->count; k++) {
        put_name(stream, k ? ",\n      " : "\n      ", &estimates[k]);
        fputc('[', stream);
        cograd_json_number(stream, estimates[k].lower);
        fputs(", ", stream);
        cograd_json_number(stream, estimates[k].upper);
        fputc(']', stream);
    }
    fputs("\n    },\n    \"defined\": {", stream);
    for (int k = statistics->parameters; k < statistics->count; k++) {
        put_name(stream, k > statistics->parameters ? ", " : "", &estimates[k]);
        cograd_json_number(stream, estimates[k].value);
    }
    fputs("},\n    \"undetermined\": [", stream);
    for (int k = 0, listed = 0; k < statistics->count; k++)
        if (isinf(estimates[k].standard_error)) {
            fputs(listed++ ? ", " : "", stream);
            cograd_json_string(stream, estimates[k].name);
        }
    fputc(']', stream);
}

void cograd_put_statistics(Page page, const CogradStatistics *statistics)
{
    if (!statistics)
        return;
    bool squares = statistics->kind == COGRAD_LEAST_SQUARES;
    fprintf(page.stream, ",\n  \"statistics\": {\n    \"kind\": \"%s\"",
            squares ? "least_squares" : "likelihood");
    if (squares) {
        fprintf(page.stream,
                ",\n    \"observations\": %ld,\n    \"degrees_of_freedom\": %ld,\n    "
                "\"residual_standard_deviation\": ",
                statistics->observations, statistics->degrees_of_freedom);
        cograd_json_number(page.stream, statistics->residual_standard_deviation);
    }
    put_estimates(page.stream, statistics);
    put_correlations(page.stream, statistics);
    fputs("\n  }", page.stream);
}

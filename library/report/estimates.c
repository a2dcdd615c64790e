/* estimates.c: the table of estimates with their errors and intervals, and their correlations. */
#include "library/report/report.h"

#include "library/correlation.h"

enum { MOST_ROWS = 100, WIDEST_MATRIX = 12, MOST_PAIRS = 15 };
static const double STRONG = 0.95;

/* To the place of the error's third digit. */
static void write_known(FILE *stream, double value, double error)
{
    if (error > 0 && isfinite(error) && value != 0)
        cograd_html_measurement(stream, value,
                                (int)fmin(fmax(floor(log10(fabs(value))) - floor(log10(error)) + 3, 1), 15));
    else
        cograd_html_number(stream, value, 8);
}

/* A perfect fit has no errors either. */
static bool is_held(const CogradStatistics *statistics, const CogradEstimate *estimate)
{
    return estimate->standard_error == 0 && estimate->variable >= 0 &&
           (statistics->kind != COGRAD_LEAST_SQUARES || statistics->residual_standard_deviation > 0);
}

static void write_estimate(const Report *report, const CogradEstimate *estimate)
{
    FILE *stream = report->stream;
    double error = estimate->standard_error;
    cograd_begin_row(report, cograd_format(report->pool, "%s%s", estimate->name,
                                           estimate->variable < 0 ? " (defined)" : ""));
    fputs("<td>", stream);
    write_known(stream, estimate->value, error);
    if (isinf(error) || is_held(report->statistics, estimate)) {
        fprintf(stream, "</td><td colspan=\"2\" class=\"strong\">%s</td>",
                isinf(error) ? "not determined by the data" : "held by a bound or a constraint");
        return;
    }
    fputs("</td><td>", stream);
    write_known(stream, error, error);
    fputs("</td><td>", stream);
    if (error > 0) {
        write_known(stream, estimate->lower, error);
        fputs(" to ", stream);
        write_known(stream, estimate->upper, error);
    }
    fputs("</td>", stream);
}

static void write_basis(const Report *report)
{
    const CogradStatistics *statistics = report->statistics;
    FILE *stream = report->stream;
    if (statistics->kind != COGRAD_LEAST_SQUARES) {
        fputs("<p>The errors come from the Hessian. They hold only if the objective is a log-likelihood, "
              "or the negative of one.</p>\n",
              stream);
        return;
    }
    fprintf(stream,
            "<p>Least squares: %ld observation%s, %ld degree%s of freedom, residual standard deviation ",
            statistics->observations, statistics->observations == 1 ? "" : "s",
            statistics->degrees_of_freedom, statistics->degrees_of_freedom == 1 ? "" : "s");
    cograd_html_number(stream, statistics->residual_standard_deviation, 4);
    fputs(".</p>\n", stream);
}

/* Close to 1, the further digits are what matters. */
static void write_correlation(FILE *stream, double value)
{
    double size = fabs(value);
    fprintf(stream, "<td%s>%s%.*f</td>", size >= STRONG ? " class=\"strong\"" : "",
            value <= -0.0005 ? "&#8722;" : "", size >= 0.9995 ? 6 : 3, size);
}

static void write_matrix(const Report *report, const int *chosen, int count)
{
    const CogradEstimate *estimates = report->statistics->estimates;
    const char *headings[WIDEST_MATRIX + 1] = {"correlation"};
    for (int k = 0; k + 1 < count; k++)
        headings[k + 1] = estimates[chosen[k]].name;
    cograd_begin_table(report, headings);
    for (int j = 1; j < count; j++) {
        cograd_begin_row(report, estimates[chosen[j]].name);
        for (int k = 0; k < j; k++)
            write_correlation(report->stream, cograd_correlation(report->statistics, chosen[j], chosen[k]));
    }
    cograd_end_table(report);
}

typedef struct {
    int first, second;
    double correlation;
} Correlated;

static void write_strongest_pairs(const Report *report, const int *chosen, int count)
{
    Correlated pairs[MOST_PAIRS + 1] = {{0}};
    for (int j = 0; j < count; j++) {
        for (int k = j + 1; k < count; k++) {
            Correlated pair = {chosen[j], chosen[k],
                               cograd_correlation(report->statistics, chosen[j], chosen[k])};
            int place = MOST_PAIRS;
            for (; place && fabs(pair.correlation) > fabs(pairs[place - 1].correlation); place--)
                pairs[place] = pairs[place - 1];
            pairs[place] = pair;
        }
    }
    const CogradEstimate *estimates = report->statistics->estimates;
    if (pairs[0].correlation == 0)
        return;
    cograd_begin_table(report, (const char *[]){"most correlated", "correlation", NULL});
    for (const Correlated *pair = pairs; pair < pairs + MOST_PAIRS && pair->correlation != 0; pair++) {
        cograd_begin_row(report, cograd_format(report->pool, "%s and %s", estimates[pair->first].name,
                                               estimates[pair->second].name));
        write_correlation(report->stream, pair->correlation);
    }
    cograd_end_table(report);
}

static void write_correlations(const Report *report)
{
    const CogradStatistics *statistics = report->statistics;
    int *chosen = TAKE(report->pool, int, statistics->parameters), count = 0;
    for (int j = 0; j < statistics->parameters; j++)
        if (statistics->estimates[j].standard_error > 0 && isfinite(statistics->estimates[j].standard_error))
            chosen[count++] = j;
    if (count > 1)
        (count <= WIDEST_MATRIX ? write_matrix : write_strongest_pairs)(report, chosen, count);
}

void cograd_write_estimates(const Report *report)
{
    const CogradStatistics *statistics = report->statistics;
    if (!statistics && !report->no_statistics)
        return;
    fputs("<h2>Estimates</h2>\n", report->stream);
    if (!statistics) {
        cograd_html_element(
            report->stream, "p",
            cograd_format(report->pool, "There are no standard errors: %s.", report->no_statistics));
        return;
    }
    write_basis(report);
    cograd_begin_table(report, (const char *[]){"name", "estimate", "standard error", "95% interval", NULL});
    for (int j = 0; j < statistics->count && j < MOST_ROWS; j++)
        write_estimate(report, &statistics->estimates[j]);
    cograd_end_table(report);
    cograd_say_omitted(report, statistics->count - MOST_ROWS, "estimates");
    if (statistics->covariance)
        write_correlations(report);
}

bool cograd_is_among_estimates(const Report *report, const Symbol *scalar)
{
    const CogradStatistics *statistics = report->statistics;
    for (int j = 0; statistics && j < statistics->count && j < MOST_ROWS; j++)
        if (!strcmp(statistics->estimates[j].name, scalar->name))
            return true;
    return false;
}

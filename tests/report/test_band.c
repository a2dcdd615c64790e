/* The confidence band against formulas worked out by hand, and the table of estimates. */
#include "library/report/band.h"
#include "tests/report/solved.h"

static const char DATA[] = "set R := 1..12; param x {i in R} default i^2 / 30;\n"
                           "param y {i in R} default 2 * exp(-x[i] / 2) + sin(7 * i) / 100;\n"
                           "var a := 1; var k := 1;\n";
static const double STUDENT_10 = 2.228138852; /* the 97.5% point for 10 degrees of freedom */

typedef struct {
    CogradModel *model;
    const CogradStatistics *statistics;
    Fits fits;
    Tracing tracing;
    Band band;
} Banded;

static CogradModel *after_fitting(const char *objective)
{
    char text[1000];
    snprintf(text, sizeof text, "%s%s;", DATA, objective);
    return after_solving(text, NULL);
}

static void find_at_point(void *argument)
{
    Banded *banded = argument;
    CogradModel *model = banded->model;
    Chart chart = {.width = 100,
                   .height = 100,
                   .x = {"", SCALE_LINEAR, 0, 13, NULL},
                   .y = {"", SCALE_LINEAR, 0, 1, NULL}};
    cograd_find_fits(model->pool, model, &banded->fits);
    banded->tracing = cograd_trace_fit(model->pool, model->model, banded->fits.at, &chart, true);
    banded->band =
        cograd_find_band(model->pool, model, banded->fits.at, &banded->tracing, banded->statistics);
}

static void find_guarded(CogradModel *model, void *banded)
{
    cograd_work_at_point(model, find_at_point, banded);
}

static Banded band_of(const char *objective)
{
    Banded banded = {.model = after_fitting(objective)};
    banded.statistics = cograd_statistics(banded.model);
    assert_non_null(banded.statistics);
    assert_int_equal(cograd_guard_loaded(banded.model, find_guarded, &banded), COGRAD_OK);
    assert_true(banded.band.half_widths && banded.tracing.points.count >= 12);
    return banded;
}

/* t s sqrt(1 / n + (x - mean)^2 / Sxx), whichever way the line is written. */
static void a_straight_line_has_the_textbook_band(void **state)
{
    (void)state;
    static const char *const OBJECTIVES[] = {
        "minimize f: sum {i in R} (a + k * i - y[i])^2",
        "var slope = -k^3; minimize f: sum {i in R} (y[i] - slope * (i - a))^2 / 2",
        "var c {i in R} = if i = 1 then a else c[i-1] + k; minimize f: sum {i in R} (c[i] - y[i])^2"};
    for (int c = 0; c < COUNT_OF(OBJECTIVES); c++) {
        Banded banded = band_of(OBJECTIVES[c]);
        double squares = 0;
        for (int row = 0; row < 12; row++)
            squares += pow(banded.fits.at[0].residuals.at[row], 2);
        for (int point = 0; point < banded.tracing.points.count; point++) {
            double leverage = 1 / 12.0 + pow(banded.tracing.points.x[point] - 6.5, 2) / 143;
            assert_near(banded.band.half_widths[point], STUDENT_10 * sqrt(squares / 10 * leverage), 1e-7);
        }
        cograd_destroy(banded.model);
    }
}

static void the_slopes_are_those_of_the_formula(void **state)
{
    (void)state;
    Banded banded = band_of("minimize f: sum {i in R} (a * exp(-k * x[i]) - y[i])^2");
    const double *point = cograd_point(banded.model), *covariance = banded.statistics->covariance;
    for (int i = 0; i < banded.tracing.points.count; i++) {
        double x = banded.tracing.points.x[i], in_a = exp(-point[1] * x), in_k = -point[0] * x * in_a;
        double variance =
            in_a * in_a * covariance[0] + 2 * in_a * in_k * covariance[1] + in_k * in_k * covariance[3];
        assert_near(banded.band.half_widths[i] / sqrt(variance), STUDENT_10, 1e-6);
    }
    cograd_destroy(banded.model);
}

static void a_band_that_rounding_would_swamp_is_refused(void **state)
{
    (void)state;
    CogradModel *model = after_fitting("minimize f: sum {i in R} (a + k * (x[i] + 3e7) - y[i])^2");
    const char *page = cograd_report_page(model, NULL);
    assert_contains(page, "rounding would swamp it");
    assert_null(strstr(page, "class=\"band\""));
    cograd_destroy(model);
}

static void a_solved_fit_has_its_estimates_and_its_band(void **state)
{
    (void)state;
    CogradModel *model = after_fitting("var life = 1 / k; var unused := 3; fix unused;"
                                       "minimize f: sum {i in R} (a * exp(-k * x[i]) - y[i])^2");
    const char *page = cograd_report_page(model, NULL);
    assert_contains(page, "12 observations, 10 degrees of freedom");
    assert_contains(page, "<th>life (defined)</th>");
    assert_contains(page, "<th>correlation</th><th>a</th></tr>\n<tr><th>k</th><td>0.");
    assert_contains(page, "<th>unused</th><td>3</td><td>fixed</td>");
    assert_int_equal(occurrences(page, "<th>a</th><td>"), 1);
    assert_int_equal(occurrences(page, "class=\"band\""), 3); /* in each panel, and in the key */
    cograd_destroy(model);

    model = after_fitting("var c {1..13}; fix a; fix k; param v {i in 1..40} := sin(i^2);"
                          "minimize f: sum {i in 1..40} (sum {j in 1..13} c[j] * cos(j * i / 17) - v[i])^2");
    assert_int_equal(occurrences(cograd_report_page(model, NULL), "] and c["), 15);
    cograd_destroy(model);

    model = after_fitting(
        "var u {1..3000}; param v {i in 1..3000} := i; minimize f: sum {i in 1..3000} (u[i] - v[i])^2");
    assert_contains(cograd_report_page(model, NULL), "only on request");
    cograd_destroy(model);
}

static void what_the_data_leave_open_is_named_and_not_drawn(void **state)
{
    (void)state;
    CogradModel *model = after_fitting("minimize f: sum {i in R} (a * k * x[i] - y[i])^2");
    const char *page = cograd_report_page(model, NULL);
    assert_int_equal(occurrences(page, "not determined by the data"), 2);
    assert_contains(page, "The line joins the fitted values");
    cograd_destroy(model);

    model = after_fitting("var c >= 5; fix k; minimize f: sum {i in R} (a * x[i] + c - y[i])^2");
    assert_int_equal(occurrences(cograd_report_page(model, NULL), "held by a bound"), 1);
    cograd_destroy(model);
}

static void other_runs_have_errors_only_on_request_and_if_solved(void **state)
{
    (void)state;
    CogradReportOptions asking = {sizeof asking, .statistics = 1};
    CogradModel *model = after_solving("var rate >= 0.01, := 1; maximize f: 4 * log(rate) - 2 * rate;", NULL);
    assert_null(strstr(cograd_report_page(model, NULL), "Estimates"));
    assert_contains(cograd_report_page(model, &asking), "only if the objective is a log-likelihood");
    assert_contains(cograd_report_page(model, &asking), "<th>rate</th><td>2");
    cograd_destroy(model);

    model =
        after_solving("param y {i in 1..5} := i^2; var a; minimize f: sum {i in 1..5} (exp(a * i) - y[i])^2;",
                      &(CogradOptions){sizeof(CogradOptions), .max_iterations = -1});
    const char *page = cograd_report_page(model, &asking);
    assert_true(strstr(page, "<h2>Fit") && !strstr(page, "Estimates") && !strstr(page, "band"));
    cograd_destroy(model);
}

static void the_page_shares_the_statistics_until_something_changes(void **state)
{
    (void)state;
    CogradModel *model = cograd_create();
    cograd_add_text(model, "m.mod",
                    "param p default 2; param y {i in 1..3} := i; var a; var d = p * a;"
                    "minimize f: sum {i in 1..3} (a - y[i])^2;");
    cograd_keep_tunable(model, "p");
    assert_int_equal(cograd_load(model, NULL), COGRAD_OK);
    CogradResult result = {.size = sizeof result};
    assert_int_equal(cograd_solve(model, NULL, &result), COGRAD_SOLVED);
    /* A mark, which finding them again would erase. */
    ((CogradEstimate *)cograd_statistics(model)->estimates)[1].name = "marked";
    assert_contains(cograd_report_page(model, NULL), "marked");

    cograd_set_value(model, "p", 5);
    assert_near(cograd_statistics(model)->estimates[1].value, 10, 1e-6);
    cograd_point(model)[0] = 3;
    assert_near(cograd_statistics(model)->estimates[1].value, 15, 1e-6);
    result.status = COGRAD_STALLED;
    assert_int_equal(cograd_restore_result(model, cograd_point(model), &result, NULL, 0), COGRAD_OK);
    assert_null(cograd_statistics(model));
    cograd_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_straight_line_has_the_textbook_band),
        cmocka_unit_test(the_slopes_are_those_of_the_formula),
        cmocka_unit_test(a_band_that_rounding_would_swamp_is_refused),
        cmocka_unit_test(a_solved_fit_has_its_estimates_and_its_band),
        cmocka_unit_test(what_the_data_leave_open_is_named_and_not_drawn),
        cmocka_unit_test(other_runs_have_errors_only_on_request_and_if_solved),
        cmocka_unit_test(the_page_shares_the_statistics_until_something_changes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

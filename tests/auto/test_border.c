#include "tests/auto/harness.h"

#include <stdio.h>
#include <stdlib.h>

enum { N = 600, MOST_BORDER = N / 20, MOST_ENTRIES = 2 * N * N };

static const char SUMS[] = "param n := 600; var x{1..n}; var s = sum{i in 1..n} sin(i) * x[i];"
                           "var t = sum{i in 1..n} x[i]^2 / n; var pair = exp(x[1] * x[2]);";

static CogradModel *loaded(const char *rest)
{
    CogradLoadOptions loading = {.size = sizeof loading, .backend = COGRAD_BACKEND_TCC};
    CogradModel *model = cograd_create();
    cograd_add_text(model, "sums", SUMS);
    cograd_add_text(model, "rest", rest);
    if (cograd_load(model, &loading) != COGRAD_OK)
        fail_msg("%s", cograd_message(model));
    return model;
}

/* E' B E v, as the header describes the entries. Overwrites v, which has room for the border. */
static void multiply(const CogradPattern *pattern, int border, const double *entries, double *v,
                     double *product)
{
    const int *rows = pattern->rows, *columns = pattern->columns;
    for (int e = 0; e < pattern->count; e++)
        if (rows[e] >= N + border)
            v[rows[e] - border] += entries[e] * v[columns[e]];
    for (int e = 0; e < pattern->count && rows[e] < N + border; e++) {
        product[rows[e]] += entries[e] * v[columns[e]];
        product[columns[e]] += rows[e] == columns[e] ? 0 : entries[e] * v[rows[e]];
    }
    for (int e = pattern->count - 1; e >= 0 && rows[e] >= N + border; e--)
        product[columns[e]] += entries[e] * product[rows[e] - border];
}

static void assert_matches_products(const CogradProblem *problem, const CogradPattern *pattern, int border,
                                    bool plain)
{
    static double entries[MOST_ENTRIES];
    double x[N], y[] = {0.7}, expected[N], v[N + MOST_BORDER] = {0}, product[N + MOST_BORDER] = {0};
    uint64_t seed = 8;
    for (int j = 0; j < N; j++) {
        x[j] = draw_real(&seed, -0.2, 0.2);
        v[j] = draw_real(&seed, -1, 1);
    }
    problem->hessian_product(problem->context, x, 1.3, y, v, expected);
    (plain ? problem->hessian : problem->bordered_hessian)(problem->context, x, 1.3, y, entries);
    multiply(pattern, border, entries, v, product);
    for (int j = 0; j < N; j++)
        assert_near(product[j], expected[j], 1e-10);
}

static void a_bordered_hessian_has_the_products_of_the_whole(void **state)
{
    (void)state;
    const struct {
        const char *text;
        int least, most;
    } cases[] = {
        {"minimize f: s^2 + t;", 1, 1},
        {"minimize f: s * t * pair + sin(s) * x[7];", 2, 2},
        {"minimize f: sqrt(1 + sum{i in 1..n} (x[i] - s * t)^2); s.t. c: exp(s) * t <= 3;", 3, 4},
        {"minimize f: sum{k in 1..6} cos(sum{i in 1..n} x[i] / (k + i)) * s;", 7, 7},
        {"var w{i in 1..n} = if i = 1 then x[1] else sin(w[i - 1]) + x[i]; minimize f: sum{i in 1..n} "
         "w[i]^2;",
         4, 4},
        {"minimize f: pair^2 + t;", 0, 0},
        {"minimize f: sum{k in 1..40} cos(sum{i in 1..n} x[i] / (k + i));", 0, 0}, /* too many to pay */
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        CogradModel *model = loaded(cases[k].text);
        const CogradProblem *problem = cograd_problem(model);
        CogradPattern bordered, whole;
        int border = -1;
        assert_true(problem->bordered_pattern(problem->context, MOST_ENTRIES, &bordered, &border));
        assert_in_range(border, cases[k].least, cases[k].most);
        assert_matches_products(problem, &bordered, border, false);
        assert_true(problem->hessian_pattern(problem->context, MOST_ENTRIES, &whole));
        assert_matches_products(problem, &whole, 0, true);
        assert_matches_products(problem, &bordered, border, false);
        cograd_destroy(model);
    }
}

/* The weights span eight decades, which products alone take thousands of steps over. With s the sum,
 * x[i] = (1 - s) / weight[i]. */
static void an_ill_conditioned_sum_takes_few_hessians_in_any_units(void **state)
{
    (void)state;
    const char *const limits[] = {"", "s.t. c: (sum{i in 1..n} x[i] / unit)^2 <= 0.25;"};
    double compliance = 0;
    for (int i = 1; i <= 3000; i++)
        compliance += pow(10, -8.0 * i / 3000);
    for (int trial = 0; trial < 6; trial++) {
        char text[512];
        double unit = pow(1e6, trial % 3 - 1), sum = trial < 3 ? compliance / (1 + compliance) : 0.5;
        assert_true(
            snprintf(text, sizeof text,
                     "param n := 3000; param unit := %g; var x{0..n}; fix x[0] := unit; minimize f:"
                     "(sum{i in 0..n} x[i] / unit - 2)^2 + sum{i in 1..n} 10^(8*i/n) * (x[i] / unit)^2; %s",
                     unit, limits[trial / 3]) > 0);
        const Answer *answer = assert_ends(solve(text), COGRAD_SOLVED);
        assert_near(answer->result.objective / ((1 - sum) * (1 - sum) + sum * sum / compliance), 1, 1e-5);
        assert_in_range(answer->result.hessian_evaluations, 1, 40);
    }
}

static int unordered_border(void *context, long limit, CogradPattern *pattern, int *border)
{
    static const int ROWS[] = {N + 1, N}, COLUMNS[] = {0, N};
    (void)context;
    (void)limit;
    *pattern = (CogradPattern){2, ROWS, COLUMNS, 0};
    *border = 1;
    return 1;
}

static void a_border_is_checked_unless_it_was_another_problems(void **state)
{
    (void)state;
    CogradModel *model = loaded("minimize f: (s - 1)^2 + t; s.t. c: x[1] * x[2] + x[3] = 1;");
    CogradProblem problem = *cograd_problem(model);
    double x[N] = {0};
    problem.bordered_pattern = unordered_border;
    assert_int_equal(cograd_minimize(&problem, NULL, x, NULL), COGRAD_INVALID);
    problem.structure_context = &problem;
    assert_int_equal(cograd_minimize(&problem, NULL, x, NULL), COGRAD_SOLVED);
    cograd_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_bordered_hessian_has_the_products_of_the_whole),
        cmocka_unit_test(an_ill_conditioned_sum_takes_few_hessians_in_any_units),
        cmocka_unit_test(a_border_is_checked_unless_it_was_another_problems),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

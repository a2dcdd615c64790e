/* On a quadratic with linear constraints, all four algorithms end within 1 + n - q steps (section 4.2). */
#include "runtime/cograd_solver.h"
#include "tests/support/allocations.h"
#include "tests/support/testing.h"

#include <string.h>

enum { MOST = 8 };

/* f = x'H x / 2 + b.x and J x = right, built around a chosen solution and multiplier. */
typedef struct {
    int n, q;
    double H[MOST][MOST], b[MOST], J[MOST * MOST], right[MOST];
    int rows[MOST * MOST], columns[MOST * MOST];
    double solution[MOST], multipliers[MOST];
} Quadratic;

static void curvature_times(void *context, const double *x, double weight, const double *multipliers,
                            const double *direction, double *product)
{
    const Quadratic *it = context;
    (void)x, (void)multipliers;
    for (int i = 0; i < it->n; i++) {
        product[i] = 0;
        for (int j = 0; j < it->n; j++)
            product[i] += weight * it->H[i][j] * direction[j];
    }
}

static double objective(void *context, const double *x, double *gradient)
{
    const Quadratic *it = context;
    double Hx[MOST], f = 0;
    curvature_times(context, x, 1, NULL, x, Hx);
    for (int j = 0; j < it->n; j++) {
        f += x[j] * (Hx[j] / 2 + it->b[j]);
        if (gradient)
            gradient[j] = Hx[j] + it->b[j];
    }
    return f;
}

static void constraints(void *context, const double *x, double *values)
{
    const Quadratic *it = context;
    memset(values, 0, (size_t)it->q * sizeof *values);
    for (int e = 0; e < it->q * it->n; e++)
        values[it->rows[e]] += it->J[e] * x[it->columns[e]];
}

static int jacobian_pattern(void *context, CogradPattern *pattern)
{
    const Quadratic *it = context;
    *pattern = (CogradPattern){it->q * it->n, it->rows, it->columns, 0};
    return 1;
}

static void jacobian(void *context, const double *x, double *entries)
{
    const Quadratic *it = context;
    (void)x;
    memcpy(entries, it->J, (size_t)(it->q * it->n) * sizeof *entries);
}

/* Dominant diagonals keep H and J well conditioned. */
static void draw_quadratic(Quadratic *it, uint64_t *seed)
{
    it->n = 2 + draw_below(seed, MOST - 1);
    it->q = draw_below(seed, it->n + 1);
    for (int i = 0; i < it->n; i++) {
        for (int j = 0; j < i; j++)
            it->H[i][j] = it->H[j][i] = draw_real(seed, -1, 1) / it->n;
        it->H[i][i] = draw_real(seed, 1.5, 6);
        it->solution[i] = draw_real(seed, -3, 3);
        it->multipliers[i] = draw_real(seed, -3, 3);
    }
    curvature_times(it, NULL, -1, NULL, it->solution, it->b);
    for (int e = 0; e < it->q * it->n; e++) {
        int i = it->rows[e] = e / it->n, j = it->columns[e] = e % it->n;
        it->J[e] = (i == j) + draw_real(seed, -0.7, 0.7) / it->n;
        it->b[j] += it->multipliers[i] * it->J[e];
    }
    constraints(it, it->solution, it->right);
}

static CogradProblem as_problem(Quadratic *it)
{
    return (CogradProblem){.size = sizeof(CogradProblem),
                           .context = it,
                           .variables = it->n,
                           .constraints = it->q,
                           .constraint_lower = it->right,
                           .constraint_upper = it->right,
                           .objective = objective,
                           .constraint_values = constraints,
                           .jacobian_pattern = jacobian_pattern,
                           .jacobian = jacobian,
                           .hessian_product = curvature_times};
}

static long steps_to_solve(Quadratic *it, const char *method, const double *start)
{
    CogradProblem problem = as_problem(it);
    double x[MOST], multipliers[MOST];
    CogradOptions options = {.size = sizeof options, .method = method};
    CogradResult result = {.size = sizeof result, .multipliers = multipliers};
    memcpy(x, start, sizeof x);
    assert_int_equal(cograd_minimize(&problem, &options, x, &result), COGRAD_SOLVED);
    for (int j = 0; j < it->n; j++)
        assert_near(x[j], it->solution[j], 1e-5);
    for (int i = 0; i < it->q; i++)
        assert_near(multipliers[i], it->multipliers[i], 1e-5);
    return result.iterations;
}

static void all_four_end_alike_within_the_bound(void **state)
{
    (void)state;
    uint64_t seed = 1971;
    int tight = 0;
    for (int trial = 0; trial < 300; trial++) {
        Quadratic it = {0};
        double start[MOST];
        draw_quadratic(&it, &seed);
        for (int j = 0; j < MOST; j++)
            start[j] = draw_real(&seed, -5, 5);
        long steps = steps_to_solve(&it, "cgr-1a", start);
        assert_in_range(steps, 1, 1 + it.n - it.q);
        assert_int_equal(steps_to_solve(&it, "cgr-1b", start), steps);
        assert_int_equal(steps_to_solve(&it, "cgr-2a", start), steps);
        assert_int_equal(steps_to_solve(&it, "cgr-2b", start), steps);
        tight += steps == 1 + it.n - it.q;
    }
    assert_true(tight > 150);
}

static void any_allocation_may_fail(void **state)
{
    (void)state;
    uint64_t seed = 4;
    Quadratic it;
    do {
        memset(&it, 0, sizeof it);
        draw_quadratic(&it, &seed);
    } while (it.q == 0);
    CogradProblem problem = as_problem(&it);
    CogradOptions options = {.size = sizeof options, .method = "cgr-2b"};
    long number = 0;
    for (bool failed = true; failed; number++) {
        double x[MOST] = {0};
        CogradResult result = {.size = sizeof result};
        fail_allocation(number);
        CogradStatus status = cograd_minimize(&problem, &options, x, &result);
        failed = allocation_failed();
        fail_allocation(-1);
        assert_true(status == COGRAD_SOLVED || (failed && status == COGRAD_OUT_OF_MEMORY));
    }
    assert_true(number > 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(all_four_end_alike_within_the_bound),
                                       cmocka_unit_test(any_allocation_may_fail)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

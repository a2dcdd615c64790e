/* What a method sees, on  f = x^2 y + z^3  with  c = (x y z, sqrt(x) + y). */
#include "runtime/core/run.h"
#include "tests/support/objectives.h"
#include "tests/support/testing.h"

#include <stdint.h>
#include <stdio.h>

static CogradRun run;
static CogradProblem problem;
static double lower[3], upper[3], x[3];
static int rows[6], columns[6];

static double objective(void *context, const double *at, double *gradient)
{
    (void)context;
    for (int j = 0; j < 3; j++)
        assert_true(at[j] >= lower[j] && at[j] <= upper[j]);
    if (gradient) {
        gradient[0] = 2 * at[0] * at[1];
        gradient[1] = at[0] * at[0];
        gradient[2] = 3 * at[2] * at[2];
    }
    return at[0] * at[0] * at[1] + pow(at[2], 3);
}

static void constraint_values(void *context, const double *at, double *values)
{
    (void)context;
    values[0] = at[0] * at[1] * at[2];
    values[1] = sqrt(at[0]) + at[1];
}

static int jacobian_pattern(void *context, CogradPattern *pattern)
{
    (void)context;
    *pattern = (CogradPattern){5, rows, columns, 0};
    return 1;
}

static void jacobian(void *context, const double *at, double *entries)
{
    (void)context;
    for (int j = 0; j < 3; j++)
        entries[j] = at[(j + 1) % 3] * at[(j + 2) % 3];
    entries[3] = 0.5 / sqrt(at[0]);
    entries[4] = 1;
}

/* The second derivatives are those of f alone. */
static int hessian_pattern(void *context, long limit, CogradPattern *pattern)
{
    static const int first[] = {0, 1, 2}, second[] = {0, 0, 2};
    *pattern = (CogradPattern){3, context ? second : first, context ? first : second, 0};
    return limit >= 3;
}

static void hessian(void *context, const double *at, double weight, const double *y, double *entries)
{
    (void)context;
    (void)y;
    entries[0] = weight * 2 * at[1];
    entries[1] = weight * 2 * at[0];
    entries[2] = weight * 6 * at[2];
}

static void hessian_product(void *context, const double *at, double weight, const double *y, const double *v,
                            double *product)
{
    double h[3];
    hessian(context, at, weight, y, h);
    product[0] = h[0] * v[0] + h[1] * v[1];
    product[1] = h[1] * v[0];
    product[2] = h[2] * v[2];
}

static void constraint_name(void *context, int constraint, char *name, size_t size)
{
    (void)context;
    snprintf(name, size, "%s", constraint ? "root" : "volume");
}

static int set_up(void **state)
{
    (void)state;
    static const double constraint_lower[] = {12, 0}, constraint_upper[] = {12, 10};
    problem = plain_problem(objective, 3, NULL);
    problem.constraints = 2;
    problem.lower = lower;
    problem.upper = upper;
    problem.constraint_lower = constraint_lower;
    problem.constraint_upper = constraint_upper;
    problem.constraint_values = constraint_values;
    problem.jacobian_pattern = jacobian_pattern;
    problem.jacobian = jacobian;
    problem.constraint_name = constraint_name;
    for (int k = 0; k < 6; k++) {
        rows[k] = k / 3;
        columns[k] = k % 3;
        lower[k % 3] = -HUGE_VAL;
        upper[k % 3] = HUGE_VAL;
    }
    x[0] = 4;
    x[1] = 3;
    x[2] = 1;
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    cograd_close_run(&run);
    return 0;
}

static void open_run(void)
{
    cograd_close_run(&run);
    assert_true(cograd_open_run(&run, &problem, NULL, x));
}

static void expect_vector(const double *actual, double a, double b, double c, double tolerance)
{
    assert_near(actual[0], a, tolerance);
    assert_near(actual[1], b, tolerance);
    assert_near(actual[2], c, tolerance);
}

static void fixed_variables_and_the_sense_are_hidden(void **state)
{
    (void)state;
    double out[5];
    lower[1] = upper[1] = 5;
    problem.maximize = 1;
    problem.hessian_pattern = hessian_pattern;
    problem.hessian = hessian;
    problem.hessian_product = hessian_product;
    open_run();
    assert_true(x[1] == 5 && !run.has_bounds && run.has_inequalities);
    assert_near(cograd_objective(&run, x, out), -81, 0);
    expect_vector(out, -40, 0, -3, 0);
    cograd_jacobian(&run, x, out);
    expect_vector(out, 5, 0, 20, 0);
    assert_false(cograd_load_hessian(&run, 2));
    assert_true(cograd_load_hessian(&run, 3));
    assert_false(cograd_load_hessian(&run, 2));
    cograd_hessian(&run, x, 2, run.y, out);
    expect_vector(out, -20, 0, -12, 0);
    cograd_hessian_product(&run, x, 1, run.y, (double[]){1, 1, 1}, out);
    expect_vector(out, -10, 0, -6, 0);
    assert_true(run.objective_evaluations == 1 && run.gradient_evaluations == 1 &&
                run.hessian_evaluations == 2);
}

static void products_by_differences_keep_the_bounds(void **state)
{
    (void)state;
    const double y[] = {2, 32}, v[] = {1, -2, 3};
    double out[3];
    open_run();
    /* The Hessian of 0.5 f + y.c is (2 6 6; 6 0 8; 6 8 3). */
    cograd_hessian_product(&run, x, 0.5, y, v, out);
    expect_vector(out, 8, 30, -1, 1e-8);
    lower[0] = 4;
    lower[1] = 3;
    upper[1] = 3 + 1e-6;
    cograd_hessian_product(&run, x, 0.5, y, v, out);
    expect_vector(out, 8, 30, -1, 1e-4);
    cograd_hessian_product(&run, x, 0, y, (double[]){0, 0, 1}, out);
    expect_vector(out, 6, 8, 0, 1e-8);
    cograd_hessian_product(&run, x, 1, y, (double[]){0, 0, 0}, out);
    expect_vector(out, 0, 0, 0, 0);
}

static CogradMeasure measure_with(double y0, double y1, const double *gradient, double c0, double c1)
{
    const double entries[] = {1, 0, 0, 1, 1};
    return cograd_measure(&run, x, (double[]){y0, y1}, gradient, (double[]){c0, c1}, entries, NULL);
}

static void the_test_behind_solved(void **state)
{
    (void)state;
    lower[2] = 1;
    open_run();
    assert_true(measure_with(-1, -2, (double[]){3, 2, 5}, 12, 0).converged);

    CogradMeasure measure = measure_with(-1, -2, (double[]){3, 2, -5}, 12, 0); /* pulled off the bound */
    assert_true(!measure.converged && measure.optimality == 5 && measure.worst_variable == 2);
    measure = measure_with(-1, -2, (double[]){3, 2, 5}, 12, 0.5); /* a multiplier on a slack constraint */
    assert_true(!measure.converged && measure.optimality == 0.5 && measure.worst_variable == -1);
    measure = measure_with(-1, 2, (double[]){-1, -2, 5}, 12, 0); /* a multiplier of the wrong sign */
    assert_true(!measure.converged && measure.optimality == 2);
    measure = measure_with(-1, -2, (double[]){3, 2, 5}, 12.25, -0.5);
    assert_true(!measure.converged && measure.violation == 0.5 && measure.worst_constraint == 1);
    assert_false(measure_with(-1, -2, (double[]){3, 2, NAN}, 12, 0).converged);
    assert_false(measure_with(-1, -2, (double[]){3, 2, 5}, NAN, 0).converged);

    /* Large terms that cancel loosen the test of their own variable, and nothing else does. */
    assert_true(measure_with(-1e8, 0, (double[]){1e8 + 0.1, 0, 0}, 12, 0).converged);
    assert_false(measure_with(-1e8, 0, (double[]){1e8, 0.1, 0}, 12, 0).converged);
    assert_false(measure_with(1e8, -1e8, (double[]){0.1, 0, 0}, 12, 0).converged);
    x[2] = 1.001;
    assert_false(measure_with(0, 0, (double[]){0, 0, 1e12}, 12, 0).converged);
}

static void only_errors_within_their_rounding_are_excused(void **state)
{
    (void)state;
    const double entries[] = {1, 0, 0, 1, 1}, y[] = {0, 0}, rounding[] = {0.5, 0, 0, 0.25, 0};
    open_run();
    CogradMeasure measure =
        cograd_measure(&run, x, y, (double[]){0.5, 0, 0}, (double[]){12.25, 0}, entries, rounding);
    assert_true(measure.converged && measure.by_rounding && measure.optimality == 0.5 &&
                measure.violation == 0.25);
    assert_false(
        cograd_measure(&run, x, y, (double[]){0, 0.5, 0}, (double[]){12, 0}, entries, rounding).converged);
    assert_false(
        cograd_measure(&run, x, y, (double[]){0, 0, 0}, (double[]){12.5, 0}, entries, rounding).converged);
    assert_false(
        cograd_measure(&run, x, y, (double[]){0, 0, 0}, (double[]){12, 0}, entries, rounding).by_rounding);
}

static void what_is_undefined_is_named(void **state)
{
    (void)state;
    const double starts[] = {1e200, -1, 0};
    const char *const words[] = {"The objective is undefined", "The constraint root is undefined",
                                 "The derivative of root with respect to x[0]"};
    for (int i = 0; i < COGRAD_COUNT(starts); i++) {
        x[0] = starts[i];
        open_run();
        cograd_end_undefined(&run, x);
        cograd_end_solved(&run); /* the first ending stands */
        assert_int_equal(run.status, COGRAD_EVALUATION_ERROR);
        assert_contains(run.message, words[i]);
    }
}

static void constraints_are_checked_before_a_method_runs(void **state)
{
    (void)state;
    assert_contains(solve_by("hz", &problem, x, NULL, NULL).message, "constraints, such as volume");
    problem.constraint_lower = (double[]){12, 11};
    assert_int_equal(solve_by("auto", &problem, x, NULL, NULL).status, COGRAD_INFEASIBLE);
    problem.constraint_lower = NULL;
    problem.context = &problem; /* which asks for the upper triangle */
    problem.hessian_pattern = hessian_pattern;
    problem.hessian = hessian;
    open_run();
    assert_true(run.constraint_lower[1] == -HUGE_VAL && !cograd_load_hessian(&run, 9));
    assert_contains(run.message, "lower triangle");
    columns[4] = 3;
    assert_contains(solve_by("auto", &problem, x, NULL, NULL).message, "outside the matrix");
}

static void memory_is_aligned_and_released_in_any_order(void **state)
{
    (void)state;
    open_run();
    double *blocks[4];
    for (int i = 0; i < 4; i++) {
        blocks[i] = cograd_doubles(&run, (size_t)i * 300000 + 1);
        assert_true((uintptr_t)blocks[i] % 64 == 0 && blocks[i][i * 300000] == 0);
    }
    cograd_release(&run, blocks[1]);
    cograd_release(&run, blocks[3]);
    cograd_release(&run, blocks[0]);
    assert_false(run.out_of_memory);
    assert_null(cograd_allocate(&run, SIZE_MAX / 4, 8));
    assert_true(cograd_should_stop(&run));
}

#define RUN_TEST(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {RUN_TEST(fixed_variables_and_the_sense_are_hidden),
                                       RUN_TEST(products_by_differences_keep_the_bounds),
                                       RUN_TEST(the_test_behind_solved),
                                       RUN_TEST(only_errors_within_their_rounding_are_excused),
                                       RUN_TEST(what_is_undefined_is_named),
                                       RUN_TEST(constraints_are_checked_before_a_method_runs),
                                       RUN_TEST(memory_is_aligned_and_released_in_any_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

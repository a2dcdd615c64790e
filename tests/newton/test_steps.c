/* Which steps `auto` takes, and how many. */
#include "tests/newton/solving.h"

static const char STRING[] = "param n := 1010; var x{0..n};"
                             "minimize f: x[0]^2 + (x[n] - 1)^2 + n * sum{i in 1..n} (x[i] - x[i-1])^2;";
static const char VALLEY[] = "var x := -1.2; var y := 1; minimize f: 1e4 * (y - x^2)^2 + (1 - x)^2;";

static void a_well_conditioned_problem_needs_no_newton_step(void **state)
{
    (void)state;
    Solved solved =
        solve_to(COGRAD_SOLVED, "param n := 3000; var x{1..n}; minimize f:"
                                "sum{i in 1..n} (exp(x[i] - 1) - x[i]) + sum{i in 2..n} (x[i] - x[i-1])^2;");
    assert_near(solved.x[0], 1, 1e-5);
    assert_int_equal(solved.newton_steps, 0);
    assert_in_range(solved.result.hessian_evaluations, 1, 20); /* products, for the final test */
    assert_in_range(solved.result.gradient_evaluations, 1, 40);
}

static void an_ill_conditioned_quadratic_takes_one_newton_step(void **state)
{
    (void)state;
    Solved solved = solve_to(COGRAD_SOLVED, STRING);
    assert_near(solved.result.objective, 1.0 / 3, 1e-10);
    assert_in_range(solved.cheap_steps, 10, 100);
    assert_int_equal(solved.newton_steps, 1);
}

static void fixed_and_unused_variables_need_no_shift(void **state)
{
    (void)state;
    Solved solved = solve_to(COGRAD_SOLVED, "param n := 500; var unused := 7; var x{0..n}; fix x[0] := 2;"
                                            "minimize f: x[n]^2 + n * sum{i in 1..n} (x[i] - x[i-1])^2;");
    assert_near(solved.result.objective, 2, 1e-10);
    assert_near(solved.x[0], 7, 0);
    assert_near(solved.x[1], 2, 0);
    assert_int_equal(solved.newton_steps, 1);
    assert_int_equal(solved.shifted_steps, 0);
}

static void an_indefinite_hessian_is_shifted(void **state)
{
    (void)state;
    Solved solved = solve_to(COGRAD_SOLVED, "param n := 300; var x{1..n} := 1e-9; minimize f:"
                                            "sum{i in 1..n} ((10^(6 * i / n) * x[i] / 1e3)^2 - 1)^2;");
    assert_near(solved.result.objective, 0, 1e-6);
    assert_true(solved.shifted_steps > 0);
    assert_in_range(solved.result.iterations, 1, 150);
}

static void a_cluster_of_atoms_settles(void **state)
{
    (void)state;
    Solved solved =
        solve_to(COGRAD_SOLVED, "param n := 16; var x{i in 1..n, k in 1..3} := 2 * sin(i * i * k + k);"
                                "var s{i in 1..n, j in i+1..n} = 1 / (sum{k in 1..3} (x[i,k] - x[j,k])^2)^3;"
                                "minimize f: sum{i in 1..n, j in i+1..n} (s[i,j]^2 - s[i,j]);");
    assert_true(solved.shifted_steps > 0);
    assert_true(solved.result.objective < -11);
    assert_in_range(solved.result.iterations, 1, 300);
}

static void a_costly_factor_serves_several_steps(void **state)
{
    (void)state;
    Solved solved =
        solve_to(COGRAD_SOLVED,
                 "param n := 14; var x{0..n, 0..n, 0..n}; minimize f: sum{i in 1..n, j in 1..n, k in 1..n}"
                 "(1e4 * (x[i,j,k] - x[i-1,j,k])^2 + (x[i,j,k] - x[i,j-1,k])^2 + (x[i,j,k] - x[i,j,k-1])^2"
                 "+ 0.01 * (x[i,j,k] - i * j / 50)^4);");
    assert_in_range(solved.newton_steps, 2, 15);
    assert_in_range(solved.inner_steps, solved.newton_steps + 1, 400);
}

static void a_dense_hessian_is_scaled_from_products(void **state)
{
    (void)state;
    Solved solved = solve_to(COGRAD_SOLVED,
                             "param n := 4000; var x{1..n}; minimize f:"
                             "sum{i in 1..n} 10^(8 * i / n) * (x[i] - 1)^2 + (sum{i in 1..n} x[i] - n)^2;");
    assert_near(solved.x[0], 1, 1e-5);
    assert_in_range(solved.inner_steps, 1, 1500);
}

static void second_derivatives_may_be_missing(void **state)
{
    (void)state;
    for (Hidden hidden = HIDE_MATRIX; hidden <= HIDE_MATRIX_AND_PRODUCTS; hidden++) {
        Solved small = solve_hiding(VALLEY, hidden);
        assert_int_equal(small.result.status, COGRAD_SOLVED);
        assert_near(small.x[0], 1, 1e-5);
        assert_true(small.newton_steps > 0);
        Solved large = solve_hiding(STRING, hidden);
        assert_int_equal(large.result.status, COGRAD_SOLVED);
        assert_near(large.result.objective, 1.0 / 3, 1e-6);
    }
}

static void an_infinite_hessian_is_passed(void **state)
{
    (void)state;
    Solved solved = solve_to(COGRAD_SOLVED, "var x := -1.2; var y := 1; var z;"
                                            "minimize f: 1e3 * (y - x^2)^2 + (1 - x)^2 + (z^2)^1.25;");
    assert_near(solved.x[0], 1, 1e-4);
}

static void scales_and_offsets_do_not_move_the_solution(void **state)
{
    (void)state;
    const char *models[] = {
        "var x := -1.2; var y := 1; minimize f: 1e18 + 100 * (y - x^2)^2 + (3 - x)^2;",
        "var x := -1.2; var y := 1; minimize f: 1e30 * (100 * (y - x^2)^2 + (3 - x)^2);",
        "var x := -1.2; var y := 1; maximize f: -100 * (y - x^2)^2 - (3 - x)^2;",
        "var x; var y; var z; minimize f: (x - 3)^2 + 1e5 * (y + x)^2 + 1e10 * (z - 0.25)^2;",
        "var x := 40; var y := 9; minimize f: 30 * y - log(y) + x - 3 * log(x);",
        "var x := 4.5; minimize f: exp(6 * (3 - x)) - 2 * exp(3 * (3 - x));",
        "var x := -2; minimize f: (x - 3.5)^2 + abs(x);",
    };
    for (size_t i = 0; i < sizeof models / sizeof *models; i++)
        assert_near(solve_to(COGRAD_SOLVED, models[i]).x[0], 3, 1e-5);
}

static void an_offset_does_not_hide_progress_along_a_long_valley(void **state)
{
    (void)state;
    Solved solved =
        solve_to(COGRAD_SOLVED, "var x{i in 1..750} := if i mod 2 = 1 then -1.2 else 1; minimize f:"
                                "1e18 + sum{i in 2..750} (100 * (x[i] - x[i-1]^2)^2 + (1 - x[i-1])^2);");
    assert_true(solved.result.iterations > 1000);
    assert_near(solved.x[3], 1, 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_well_conditioned_problem_needs_no_newton_step),
        cmocka_unit_test(an_ill_conditioned_quadratic_takes_one_newton_step),
        cmocka_unit_test(fixed_and_unused_variables_need_no_shift),
        cmocka_unit_test(an_indefinite_hessian_is_shifted),
        cmocka_unit_test(a_cluster_of_atoms_settles),
        cmocka_unit_test(a_costly_factor_serves_several_steps),
        cmocka_unit_test(a_dense_hessian_is_scaled_from_products),
        cmocka_unit_test(second_derivatives_may_be_missing),
        cmocka_unit_test(an_infinite_hessian_is_passed),
        cmocka_unit_test(scales_and_offsets_do_not_move_the_solution),
        cmocka_unit_test(an_offset_does_not_hide_progress_along_a_long_valley),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

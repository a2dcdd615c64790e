/* Runs that must not end as solved, and what they say instead. */
#include "tests/auto/harness.h"

static const char *const CURVED = "var x := -1.2; var y := 1; minimize f: 100*(y - x^2)^2 + (1 - x)^2;"
                                  "s.t. disc: x^2 + y^2 <= 3;";

static void expect_ending(const char *text, CogradStatus status, const char *words)
{
    EACH_WAY(way)
    {
        assert_contains(assert_ends(solve_by(*way, text), status)->result.message, words);
    }
}

static void contradictions_are_named(void **state)
{
    (void)state;
    const char *text = "var x; var y; minimize f: x^2 + y^2; s.t. fine: x <= 9; s.t. floor_: x - y >= 4;"
                       "s.t. roof: x - y <= 2;";
    expect_ending(text, COGRAD_INFEASIBLE, "floor_");
    const Answer *answer = solve(text);
    assert_contains(answer->result.message, "roof");
    assert_null(strstr(answer->result.message, "fine"));
    assert_near(answer->result.violation, 1, 1e-4);
}

static void a_bound_in_the_way_is_named(void **state)
{
    (void)state;
    expect_ending("var stock <= 1; minimize f: stock^2; s.t. demand: stock >= 2;", COGRAD_INFEASIBLE,
                  "demand stays at 1 with stock at its bound");
}

static void a_long_list_is_cut_short(void **state)
{
    (void)state;
    expect_ending("var x{1..9} <= 0; s.t. c{i in 1..9}: x[i] >= i;", COGRAD_INFEASIBLE,
                  "c[9], c[8], c[7] and 6 more");
}

static void nonlinear_infeasibility_is_called_local(void **state)
{
    (void)state;
    expect_ending(
        "var x := 1; var y; minimize f: x + y; s.t. a: x^2 + y^2 <= 1; s.t. b: (x - 4)^2 + y^2 <= 1;",
        COGRAD_INFEASIBLE, "local minimum");
    expect_ending("var x := 1; s.t. never: x^2 = -1;", COGRAD_INFEASIBLE, "never");
    expect_ending("var x := 1.2; s.t. c: x^3 - 3*x + 2.5 <= 0; s.t. near: x >= 0;", COGRAD_INFEASIBLE,
                  "try another start");
}

static void a_broken_constraint_on_fixed_variables_is_infeasible(void **state)
{
    (void)state;
    expect_ending("var k >= 1, <= 1; var x; minimize f: x^2; s.t. wrong: k = 2;", COGRAD_INFEASIBLE, "wrong");
}

static void a_runaway_variable_is_named(void **state)
{
    (void)state;
    expect_ending("var calm >= 0, <= 1; var wild >= 0; minimize f: calm - wild;", COGRAD_UNBOUNDED, "wild");
    expect_ending("var calm; var wild := 1; minimize f: calm^2 - wild^2; s.t. c: calm >= 1;",
                  COGRAD_UNBOUNDED, "wild");
    expect_ending("var calm; var wild; maximize f: wild; s.t. c: wild - 3*calm = 1;", COGRAD_UNBOUNDED,
                  "wild");
}

static void no_feasible_point_means_not_unbounded(void **state)
{
    (void)state;
    expect_ending("var x; var y; minimize f: x - y; s.t. a: x + y >= 2; s.t. b: x + y <= 1;",
                  COGRAD_INFEASIBLE, "No point");
}

static void a_kink_stalls_at_the_best_point(void **state)
{
    (void)state;
    const Answer *answer = solve("var x >= -5 := 2; var y >= 1; minimize f: max(3*(x - 0.3), 0.3 - x) + y;");
    assert_contains(assert_ends(answer, COGRAD_STALLED)->result.message, "slope in x");
    assert_near(answer->result.objective, 1, 1e-4);
}

static void a_stall_quotes_the_slope_and_not_a_distance(void **state)
{
    (void)state;
    const Answer *answer = solve("var x >= 0, <= 0.5 := 0.1; minimize f: max(40*(x - 0.3), 7*(0.3 - x));");
    const char *message = assert_ends(answer, COGRAD_STALLED)->result.message;
    assert_true(strstr(message, "(at 0.3) is still 40;") || strstr(message, "(at 0.3) is still -7;"));
    assert_null(strstr(message, "domain"));
}

static void a_constraint_that_acts_as_a_bound_is_named(void **state)
{
    (void)state;
    expect_ending("var x; var y <= 1; s.t. cap: 2*x <= 1; s.t. need: 9*x + y >= 8;", COGRAD_INFEASIBLE,
                  "with x held by cap");
    expect_ending("var x; s.t. low: x >= 3; s.t. high: x <= 1;", COGRAD_INFEASIBLE, "high");
}

static void a_model_that_is_nowhere_defined_says_so(void **state)
{
    (void)state;
    expect_ending("var x >= 0; minimize f: x; s.t. bad: log(-1 - x) >= 0;", COGRAD_EVALUATION_ERROR, "bad");
}

static void a_limit_returns_the_best_point(void **state)
{
    (void)state;
    EACH_WAY(way)
    {
        Way limited = *way;
        double last = 24.2;
        for (long steps = 1; steps <= 5; steps++) {
            limited.options.max_iterations = steps;
            const Answer *answer = assert_ends(solve_by(limited, CURVED), COGRAD_ITERATION_LIMIT);
            assert_int_equal(answer->result.iterations, steps);
            assert_true(answer->result.violation <= 1e-6 && answer->result.objective <= last + 1e-4);
            last = answer->result.objective;
        }
        assert_true(last < 24);
    }
}

static int cancel_at_third(void *context, const CogradProgress *progress)
{
    (void)context;
    return progress->iteration == 3;
}

static void the_user_can_cancel(void **state)
{
    (void)state;
    EACH_WAY(way)
    {
        Way cancelled = *way;
        cancelled.options.progress = cancel_at_third;
        assert_int_equal(assert_ends(solve_by(cancelled, CURVED), COGRAD_INTERRUPTED)->result.iterations, 3);
    }
}

static void bad_settings_are_refused(void **state)
{
    (void)state;
    assert_ends(solve_by((Way){.method = "barrier", .setting = "mu=-1"}, CURVED), COGRAD_INVALID);
    assert_ends(solve_by((Way){.method = "barrier", .setting = "push=2"}, CURVED), COGRAD_INVALID);
    assert_ends(solve_by((Way){.method = "lagrangian", .setting = "steps=long"}, CURVED), COGRAD_INVALID);
}

static void the_barrier_alone_needs_a_hessian(void **state)
{
    (void)state;
    const Answer *answer = solve_by((Way){.method = "barrier", .derivatives = WITH_GRADIENTS},
                                    "var x{1..900} >= 1; minimize f: sum{i in 1..900} x[i]^2;");
    assert_contains(assert_ends(answer, COGRAD_INVALID)->result.message, "lagrangian");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(contradictions_are_named),
        cmocka_unit_test(a_bound_in_the_way_is_named),
        cmocka_unit_test(a_long_list_is_cut_short),
        cmocka_unit_test(nonlinear_infeasibility_is_called_local),
        cmocka_unit_test(a_broken_constraint_on_fixed_variables_is_infeasible),
        cmocka_unit_test(a_runaway_variable_is_named),
        cmocka_unit_test(no_feasible_point_means_not_unbounded),
        cmocka_unit_test(a_kink_stalls_at_the_best_point),
        cmocka_unit_test(a_stall_quotes_the_slope_and_not_a_distance),
        cmocka_unit_test(a_constraint_that_acts_as_a_bound_is_named),
        cmocka_unit_test(a_model_that_is_nowhere_defined_says_so),
        cmocka_unit_test(a_limit_returns_the_best_point),
        cmocka_unit_test(the_user_can_cancel),
        cmocka_unit_test(bad_settings_are_refused),
        cmocka_unit_test(the_barrier_alone_needs_a_hessian),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

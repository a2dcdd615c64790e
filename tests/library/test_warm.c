/* Solving again after a small change of the data. */
#include "library/cograd.h"
#include "tests/support/allocations.h"
#include "tests/support/testing.h"

#include <math.h>

static CogradModel *load_tunable(const char *path, const char *text, const char *tunable)
{
    CogradModel *model = cograd_create();
    if (path)
        cograd_add_file(model, path);
    else
        cograd_add_text(model, "m.mod", text);
    cograd_keep_tunable(model, tunable);
    assert_int_equal(cograd_load(model, NULL), COGRAD_OK);
    return model;
}

static CogradResult solve(CogradModel *model, int warm)
{
    CogradResult result = {.size = sizeof result};
    CogradOptions options = {.size = sizeof options, .warm = warm};
    assert_int_equal(cograd_solve(model, &options, &result), COGRAD_SOLVED);
    return result;
}

static void warm_solves_reach_the_same_answers_in_fewer_steps(void **state)
{
    (void)state;
    CogradModel *warm = load_tunable(SOURCE_FOLDER "/models/mpc.mod", NULL, "now");
    CogradModel *cold = load_tunable(SOURCE_FOLDER "/models/mpc.mod", NULL, "now");
    long warm_steps = 0, cold_steps = 0;
    solve(warm, 1); /* with nothing to recall */
    for (int k = 1; k <= 10; k++) {
        const double now[] = {3 - 0.02 * k, 0.001 * k, 10 + 0.01 * k};
        assert_int_equal(cograd_set_values(warm, "now", now, 3), COGRAD_OK);
        assert_int_equal(cograd_set_values(cold, "now", now, 3), COGRAD_OK);
        CogradResult near = solve(warm, 1), anew = solve(cold, 0);
        assert_near(near.objective, anew.objective, 1e-7);
        warm_steps += near.iterations;
        cold_steps += anew.iterations;
    }
    assert_true(2 * warm_steps < cold_steps);
    assert_int_equal(solve(warm, 1).iterations, 0);
    cograd_destroy(warm);
    cograd_destroy(cold);
}

/* The second of these fixes a variable, and the third makes a range an equation. */
static void a_kept_analysis_gives_way_when_the_pattern_changes(void **state)
{
    (void)state;
    CogradModel *model = load_tunable(NULL,
                                      "param most {1..2} default 2; var x {1..3} := 1;"
                                      "minimize f: sum {i in 1..3} (x[i] - 1)^2;"
                                      "subject to own: 0 <= x[1] <= most[1];"
                                      "subject to ball: 1 <= sum {i in 1..3} x[i]^2 <= most[2];",
                                      "most");
    const double limits[][2] = {{2, 2}, {0, 2}, {2, 1}, {2, 4}};
    const double answers[] = {3 * pow(1 - sqrt(2.0 / 3), 2), 1, 3 * pow(1 - sqrt(1.0 / 3), 2), 0};
    for (int k = 0; k < 4; k++) {
        assert_int_equal(cograd_set_values(model, "most", limits[k], 2), COGRAD_OK);
        assert_near(solve(model, 1).objective, answers[k], 1e-6);
    }
    cograd_destroy(model);
}

/* Of a warm solve, which has to survive the failure of the next. */
static bool allocates_over(long most, CogradModel *model, double offset)
{
    assert_int_equal(cograd_set_values(model, "now", (double[]){offset, 0, 10}, 3), COGRAD_OK);
    fail_allocation(most);
    cograd_solve(model, &(CogradOptions){.size = sizeof(CogradOptions), .warm = 1}, NULL);
    bool failed = allocation_failed();
    fail_allocation(-1);
    return failed;
}

static void a_second_warm_solve_does_not_analyse_again(void **state)
{
    (void)state;
    CogradModel *model = load_tunable(SOURCE_FOLDER "/models/mpc.mod", NULL, "now");
    long most = 0;
    solve(model, 0);
    for (; allocates_over(most, model, 2.99); most += 3) {
        assert_int_equal(cograd_set_values(model, "now", (double[]){3, 0, 10}, 3), COGRAD_OK);
        solve(model, 0);
    }
    assert_false(allocates_over(most - 20, model, 2.98));
    cograd_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(warm_solves_reach_the_same_answers_in_fewer_steps),
        cmocka_unit_test(a_kept_analysis_gives_way_when_the_pattern_changes),
        cmocka_unit_test(a_second_warm_solve_does_not_analyse_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

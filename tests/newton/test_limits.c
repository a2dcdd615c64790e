/* `auto` on callbacks, when memory, steps or the user's patience run out. */
#include "tests/support/allocations.h"
#include "tests/support/objectives.h"
#include "tests/support/testing.h"

enum { FEW = 10, MANY = 100 };

static CogradResult solve_valley(int n, const CogradOptions *options, History *history)
{
    double x[MANY] = {0};
    CogradProblem problem = plain_problem(chained_valley, n, &n);
    return solve_by("auto", &problem, x, options, history);
}

static void every_allocation_may_fail(void **state)
{
    (void)state;
    int survived = 0;
    for (long number = 0;; number++) {
        fail_allocation(number);
        CogradResult result = solve_valley(FEW, NULL, NULL);
        bool failed = allocation_failed();
        fail_allocation(-1);
        if (!failed)
            break;
        if (result.status != COGRAD_OUT_OF_MEMORY) {
            assert_int_equal(result.status, COGRAD_SOLVED);
            assert_near(result.objective, 0, 1e-9);
            survived++;
        }
    }
    assert_true(survived > 10); /* without a matrix or a factor it goes on */
}

static void a_limit_returns_the_best_point_in_either_phase(void **state)
{
    (void)state;
    static History history;
    for (long limit = 5; limit < 60; limit += 45) {
        CogradOptions options = {.size = sizeof options, .max_iterations = limit};
        CogradResult result = solve_valley(MANY, &options, &history);
        assert_int_equal(result.status, COGRAD_ITERATION_LIMIT);
        assert_int_equal(result.iterations, limit);
        assert_string_equal(history.phase[limit], limit < 10 ? "lbfgs" : "newton");
        assert_near(result.objective, history.objective[limit], 0);
        for (long k = 1; k <= limit; k++)
            assert_true(history.objective[k] < history.objective[k - 1]);
    }
    history.interrupt_at = 15;
    assert_int_equal(solve_valley(MANY, NULL, &history).status, COGRAD_INTERRUPTED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(a_limit_returns_the_best_point_in_either_phase),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

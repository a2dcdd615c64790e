/* Whichever allocation fails, the run says so and frees the rest. */
#include "library/cograd.h"
#include "tests/support/allocations.h"
#include "tests/support/testing.h"

static void fail_each_allocation(const char *text, const char *method, CogradStatus unharmed)
{
    CogradLoadOptions loading = {.size = sizeof loading, .backend = COGRAD_BACKEND_TCC};
    CogradOptions options = {.size = sizeof options, .method = method};
    CogradModel *model = cograd_create();
    cograd_add_text(model, "test", text);
    assert_int_equal(cograd_load(model, &loading), COGRAD_OK);
    /* The first run compiles all that the others need. */
    for (long number = -1;; number++) {
        double x[200] = {1, 0.5};
        CogradResult result = {.size = sizeof result};
        const CogradProblem *problem = cograd_problem(model);
        fail_allocation(number);
        CogradStatus status = cograd_minimize(problem, &options, x, &result);
        bool failed = allocation_failed();
        fail_allocation(-1);
        assert_int_equal(status, failed ? COGRAD_OUT_OF_MEMORY : unharmed);
        if (!failed && number >= 0) {
            assert_true(number > 20);
            break;
        }
    }
    cograd_destroy(model);
}

static void a_solve_survives(void **state)
{
    (void)state;
    const char *text = "var x >= 0; var y; minimize f: x*y; s.t. c: x^2 + y^2 = 1;";
    fail_each_allocation(text, "auto", COGRAD_SOLVED);
    fail_each_allocation(text, "barrier", COGRAD_SOLVED);
    fail_each_allocation(text, "lagrangian", COGRAD_SOLVED);
}

static void a_bordered_hessian_survives(void **state)
{
    (void)state;
    fail_each_allocation(
        "var x{1..200} >= 0; minimize f: (sum{i in 1..200} x[i] - 1)^2 + sum{i in 1..200} i * x[i]^2;",
        "auto", COGRAD_SOLVED);
}

static void the_fallbacks_survive(void **state)
{
    (void)state;
    fail_each_allocation("var x; var y; s.t. a: x^2 + y^2 = 1; s.t. b: x = 3;", "auto", COGRAD_INFEASIBLE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_solve_survives),
        cmocka_unit_test(a_bordered_hessian_survives),
        cmocka_unit_test(the_fallbacks_survive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Starts and results that come from another copy of a model. */
#include "tests/library/models.h"

static const char BUMPS[] = "var x {1..2} >= -6, <= 6, := 5; s.t. c: x[1] + x[2] <= 3;"
                            "minimize f: sum {i in 1..2} (sin(3 * x[i]) + (x[i] - i)^2 / 10);";

typedef struct {
    CogradModel *copy;
    int asked;
} Helper;

/* Declines every third start. */
static int run_on_copy(void *context, int start, CogradBackend backend, double *x, CogradResult *result)
{
    Helper *helper = context;
    assert_int_equal(start, ++helper->asked);
    assert_int_equal(backend, COGRAD_BACKEND_TCC);
    return start % 3 && cograd_run_start(helper->copy, NULL, start, x, result) == COGRAD_OK;
}

static void a_delegated_multistart_has_the_same_bits(void **state)
{
    (void)state;
    CogradModel *alone = load(with_text(BUMPS), NULL), *spread = load(with_text(BUMPS), NULL);
    Helper helper = {load(with_text(BUMPS), NULL), 0};
    CogradResult ours = {.size = sizeof ours}, theirs = ours;
    cograd_delegate_starts(spread, run_on_copy, &helper);
    assert_int_equal(cograd_multistart(alone, NULL, 30, &ours), COGRAD_SOLVED);
    assert_int_equal(cograd_multistart(spread, NULL, 30, &theirs), COGRAD_SOLVED);
    assert_int_equal(helper.asked, 29);
    assert_string_equal(ours.message, theirs.message);
    assert_string_equal(ours.method, theirs.method);
    assert_int_equal(ours.iterations, theirs.iterations);
    assert_memory_equal(cograd_point(alone), cograd_point(spread), 2 * sizeof(double));
    assert_memory_equal(cograd_minimum(alone, 3)->x, cograd_minimum(spread, 3)->x, 2 * sizeof(double));

    double x[2];
    assert_int_equal(cograd_run_start(alone, NULL, 0, x, &ours), COGRAD_BAD_INPUT);
    assert_int_equal(cograd_run_start(alone, NULL, 1, cograd_point(alone), &ours), COGRAD_BAD_INPUT);
    assert_int_equal(
        cograd_run_start(alone, &(CogradOptions){sizeof(CogradOptions), .method = "no"}, 1, x, &ours),
        COGRAD_BAD_INPUT);
    cograd_destroy(alone);
    cograd_destroy(spread);
    cograd_destroy(helper.copy);
}

static void a_restored_result_has_its_statistics(void **state)
{
    (void)state;
    static const char FIT[] = "var a; var b <= 9; minimize f: sum {i in 1..9} (a + b * i - sqrt(i))^2;";
    CogradModel *solved = load(with_text(FIT), NULL), *fresh = load(with_text(FIT), NULL);
    CogradResult result = {.size = sizeof result};
    assert_int_equal(cograd_solve(solved, NULL, &result), COGRAD_SOLVED);
    assert_null(cograd_statistics(fresh));
    CogradMinimum minimum = {.hits = 4, .x = cograd_point(solved)};
    assert_int_equal(cograd_restore_result(fresh, cograd_point(solved), &result, &minimum, 1), COGRAD_OK);
    double error = cograd_statistics(solved)->estimates[1].standard_error;
    cograd_destroy(solved);
    assert_near(cograd_statistics(fresh)->estimates[1].standard_error, error, 1e-12);
    assert_memory_equal(cograd_minimum(fresh, 0)->x, cograd_point(fresh), 2 * sizeof(double));
    assert_contains(cograd_report_page(fresh, NULL), result.message);

    assert_int_equal(cograd_restore_result(fresh, NULL, &result, NULL, 0), COGRAD_BAD_INPUT);
    result.status = COGRAD_INVALID;
    assert_int_equal(cograd_restore_result(fresh, cograd_point(fresh), &result, NULL, 0), COGRAD_BAD_INPUT);
    cograd_destroy(fresh);
}

static void a_history_keeps_evenly_spaced_steps_and_the_last(void **state)
{
    (void)state;
    for (int capacity = 3; capacity <= 8; capacity++) {
        double steps[8][4];
        CogradHistory history = {.steps = steps[0], .capacity = capacity};
        for (long step = 0; step < 200; step++) {
            assert_int_equal(cograd_record_step(&history, &(CogradProgress){.iteration = step}), 0);
            assert_in_range(history.count, step < capacity ? step + 1 : capacity / 2, capacity);
            for (int k = 0; k < history.count; k++)
                assert_int_equal((long)steps[k][0], k + 1 < history.count ? k * history.stride : step);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_delegated_multistart_has_the_same_bits),
        cmocka_unit_test(a_restored_result_has_its_statistics),
        cmocka_unit_test(a_history_keeps_evenly_spaced_steps_and_the_last),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

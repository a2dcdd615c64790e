/* Loading can be followed and stopped. */
#include "tests/library/models.h"

#include <stdio.h>

#define SLOW "param slow := sum{i in 1..1e9} sin(i); var x; minimize f: (x - slow)^2;"

static int end_at_once(void *context, double seconds, const char *activity)
{
    assert_true(seconds >= 0.1);
    snprintf(context, 100, "%s", activity);
    return 1;
}

static void the_progress_callback_can_end_a_load(void **state)
{
    (void)state;
    char activity[100] = "";
    CogradModel *model = with_text(SLOW);
    CogradLoadOptions options = {.size = sizeof options, .context = activity, .progress = end_at_once};
    assert_int_equal(cograd_load(model, &options), COGRAD_STOPPED);
    assert_string_equal(activity, "computing slow");
    assert_contains(cograd_message(model), "loading was ended while computing slow");
    assert_null(cograd_problem(model));
    cograd_destroy(model);
}

/* In turn: the interpreter, commands, a recursion, and a table for the compiled code. */
static void a_time_limit_ends_every_kind_of_long_load(void **state)
{
    (void)state;
    const char *const texts[] = {SLOW, "param s default 0; for{i in 1..1e9} let s := s + 1;",
                                 "param a{i in 0..1e6} := if i = 0 then 0 else a[i - 1] + sum{j in 1..1e4} "
                                 "sin(i * j); var x := a[1e6];",
                                 "var x; minimize f: sum{i in 1..1e6} (x - sum{j in 1..1e4} sin(i * j))^2;"};
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        CogradModel *model = with_text(texts[k]);
        CogradLoadOptions options = {.size = sizeof options, .time_limit = 1e-9};
        assert_int_equal(cograd_load(model, &options), COGRAD_STOPPED);
        assert_contains(cograd_message(model), "the time limit of 1e-09 s was reached before solving began");
        cograd_destroy(model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_progress_callback_can_end_a_load),
        cmocka_unit_test(a_time_limit_ends_every_kind_of_long_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

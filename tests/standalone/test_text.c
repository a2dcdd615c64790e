/* An exported solver's messages read as the C library would write them. */
#include "runtime/core/platform.h"
#include "tests/support/testing.h"

#include <limits.h>
#include <stdio.h>

__attribute__((format(printf, 2, 3))) static void check(size_t size, const char *format, ...)
{
    char ours[200], theirs[200];
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    cograd_compose_list(ours, size, format, arguments);
    vsnprintf(theirs, size, format, again);
    va_end(again);
    va_end(arguments);
    assert_string_equal(ours, theirs);
}

static void numbers_are_written_as_printf_does(void **state)
{
    (void)state;
    const double edges[] = {0,      1,   -1,   0.1,   1e-4, 9.9996e-5, 999.96,  1000,    1e-6,     1e6,
                            123456, 100, 1e22, 1e300, 1e-5, 5e-324,    DBL_MAX, DBL_MIN, HUGE_VAL, NAN};
    for (int k = 0; k < COGRAD_COUNT(edges); k++)
        check(200, "%g %.2g %.3g %.10g", edges[k], edges[k], edges[k], edges[k]);
    uint64_t seed = 3;
    for (int trial = 0; trial < 5000; trial++) {
        double value = draw_real(&seed, -1, 1) * pow(10, draw_real(&seed, -1, 1) * (trial % 2 ? 12 : 300));
        check(200, "%g and %.3g", value, value);
    }
    check(200, "%d %d %d %ld x[%d]", 0, INT_MIN, INT_MAX, 100000L, 10);
}

static void text_is_cut_at_its_precision_and_at_the_room(void **state)
{
    (void)state;
    check(200, "'%s' '%.3s' '%.*s' '%.60s'", "whole", "shortened", 2, "two", "100%s");
    for (size_t size = 1; size < 20; size++)
        check(size, "%s is %.3g here", "slope", -1.25e-7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_written_as_printf_does),
        cmocka_unit_test(text_is_cut_at_its_precision_and_at_the_room),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

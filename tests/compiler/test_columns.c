/* Large loops are lowered with narrowed conditions and columns worked out in batches. */
#include "tests/support/compiled.h"

#include <stdio.h>

enum { ROWS = 150 };

/* Lowers one sum, and has the interpreter work out the same, in turn, with x[j] spelled as its start. */
static void check_against_interpreter(const char *indexing, const char *condition, const char *coefficient)
{
    char text[1024];
    snprintf(
        text, sizeof text,
        "param n := %d; set S := {k in 1..n: k mod 7 <> 0}; param w{k in 1..n} := k mod 5;"
        "param a{r in 1..n, s in 1..n} := if abs(r - s) > 3 then 0 else if r = s then w[s] else r - 2 * s;"
        "var x{j in 1..n} := j mod 9; s.t. c{i in 1..n}: sum{%s: %s} (%s) * x[j] = 0;"
        "param b{i in 1..n} := sum{%s: Uniform01() < 2 and (%s)} (%s) * (j mod 9); s.t. d{i in 1..n}: x[i] = "
        "b[i];",
        ROWS, indexing, condition, coefficient, indexing, condition, coefficient);
    Compiled compiled = {.text = text};
    compile(&compiled);
    const double *values = constraints_of(&compiled);
    for (int i = 0; i < ROWS; i++)
        assert_near(values[i], compiled.program->constraint_lower[ROWS + i], 0);
    discard(&compiled);
}

static void sums_have_the_terms_of_the_interpreter(void **state)
{
    (void)state;
    static const char *const CONDITIONS[] = {
        "abs(i - j) < 3",  "j = i + 20 or j = i - 1", "j <> i", "j + i > 0", "j > i + n",
        "j = 7 and i = 9", "w[j] > 1 and j <= i",     "i > 3"};
    static const char *const INDEXINGS[] = {"j in 1..n", "j in S", "t in 1..3, j in n..1 by -1",
                                            "j in 1..n, t in 1..0"};
    static const char *const COEFFICIENTS[] = {"a[i,j]", "a[j,n + 1 - i] + w[j]", "i * j mod 4"};
    for (int k = 0; k < COUNT_OF(CONDITIONS) * COUNT_OF(INDEXINGS); k++)
        check_against_interpreter(INDEXINGS[k / COUNT_OF(CONDITIONS)], CONDITIONS[k % COUNT_OF(CONDITIONS)],
                                  COEFFICIENTS[k % COUNT_OF(COEFFICIENTS)]);
}

static void a_band_needs_no_box(void **state)
{
    (void)state;
    Compiled compiled = {.text = "param n := 40000; var x{1..n} := 1;"
                                 "minimize f: sum{i in 1..n, j in 1..n: abs(i - j) <= 1} x[i] * x[j];"};
    compile(&compiled);
    double objective;
    gradient_of(&compiled, &objective);
    assert_near(objective, 3 * 40000 - 2, 0);
    discard(&compiled);
}

static void the_first_error_is_reported(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"param a{i in 1..20000} := sqrt(15000 - i); var x; minimize f: sum{i in 1..20000} a[i] * x;",
         "the value of a[15001] is not a number"},
        {"param q; param a{i in 1..20000} := if i > 300 then q; var x; minimize f: sum{i in 1..20000} a[i] * "
         "x;",
         "while computing a[301]"},
        {"param a{i in 1..20000} <= 400 := i; var x; minimize f: sum{i in 1..20000} a[i] * x;",
         "a[401] is 401"},
        {"param a{i in 1..99} := i; var x; minimize f: sum{i in 1..99} (a[i + 1] - a[i - 1]) * x;",
         "a[0] does not exist"},
    };
    for (int k = 0; k < COUNT_OF(CASES); k++) {
        Compiled compiled = {.text = CASES[k][0]};
        assert_contains(try_compile(&compiled), CASES[k][1]);
        discard(&compiled);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_have_the_terms_of_the_interpreter),
        cmocka_unit_test(a_band_needs_no_box),
        cmocka_unit_test(the_first_error_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

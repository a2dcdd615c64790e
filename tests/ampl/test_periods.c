/* A model that is spelled out, as an .nl file is, gets its loops back and keeps its values. */
#include "base/text.h"
#include "tests/support/compiled.h"

enum { SIDE = 60, VARIABLES = SIDE * SIDE };

/* The two variables of term k of the objective, the sum of (k % 3 + 1) * x[a] * x[b]^2. */
typedef void Pairing(int k, int *a, int *b);

static void interleaved(int k, int *a, int *b)
{
    *a = k / 3;
    *b = k % 3 == 2 ? VARIABLES - 1 - k / 3 : 2 * (k / 3) + k % 3;
}

static void on_a_grid(int k, int *a, int *b)
{
    int cell = k / 2, row = cell / (SIDE - 2), column = cell % (SIDE - 2);
    *a = (row + 1) * SIDE + column + 1;
    *b = *a - (k % 2 ? SIDE : 1);
}

static void regular_between_others(int k, int *a, int *b)
{
    bool is_regular = k >= 700 && k < 2900;
    *a = is_regular ? k : k * k % VARIABLES;
    *b = is_regular ? k + 1 : k * 7 % 11;
}

/* Returns how many positions the program keeps in tables. */
static int check_terms(Pairing *pairing, int count)
{
    Trap trap = {0};
    Text text = {.pool = cograd_pool_create(&trap)};
    double *expected = TAKE(text.pool, double, VARIABLES), objective;
    cograd_appendf(&text, "var x {j in 0..%d} := j mod 17; minimize f: 0", VARIABLES - 1);
    for (int k = 0, a, b; k < count; k++) {
        pairing(k, &a, &b);
        cograd_appendf(&text, " + %d * x[%d] * x[%d]^2", k % 3 + 1, a, b);
        expected[a] += (k % 3 + 1) * (b % 17) * (b % 17);
        expected[b] += (k % 3 + 1) * (a % 17) * 2 * (b % 17);
    }
    cograd_append(&text, ";");
    Compiled compiled = {.text = text.at, .backend = BACKEND_TCC, .threads = 1};
    compile(&compiled);
    const double *gradient = gradient_of(&compiled, &objective);
    for (int j = 0; j < VARIABLES; j++)
        assert_near(gradient[j], expected[j], 0);
    assert_in_range(compiled.program->kernels.count, 1, 4);
    int positions = compiled.program->indices.count;
    discard(&compiled);
    cograd_pool_destroy(text.pool);
    return positions;
}

static void terms_side_by_side_need_no_tables(void **state)
{
    (void)state;
    assert_int_equal(check_terms(interleaved, 3 * 1500), 0);
    assert_int_equal(check_terms(interleaved, 3 * 1500 + 1), 0);
}

static void a_grid_needs_no_tables(void **state)
{
    (void)state;
    assert_int_equal(check_terms(on_a_grid, 2 * (SIDE - 2) * (SIDE - 2)), 0);
}

static void only_the_irregular_terms_get_tables(void **state)
{
    (void)state;
    assert_int_equal(check_terms(regular_between_others, 3500), 2 * (3500 - 2200));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(terms_side_by_side_need_no_tables),
                                       cmocka_unit_test(a_grid_needs_no_tables),
                                       cmocka_unit_test(only_the_irregular_terms_get_tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

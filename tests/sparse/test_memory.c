#include "runtime/sparse/analysis.h"
#include "tests/sparse/matrices.h"
#include "tests/support/allocations.h"
#include "tests/support/testing.h"

/* Fails each allocation of an attempt in turn. The attempt must notice, and succeed when none fails. */
static void fail_each_allocation(int (*attempt)(const Matrix *matrix), Matrix matrix)
{
    bool failed = true;
    for (long number = 0; failed; number++) {
        fail_allocation(number);
        int enough = attempt(&matrix);
        failed = allocation_failed();
        fail_allocation(-1);
        assert_int_equal(enough, !failed);
    }
    matrix_free(&matrix);
}

static int factor_once(const Matrix *matrix)
{
    CogradFactor *factor = cograd_factor_analyse(&matrix->pattern);
    int enough = factor && cograd_factor_compute(factor, matrix->values, NULL, COGRAD_PIVOT_STABLE) !=
                               COGRAD_FACTOR_NO_MEMORY;
    cograd_factor_free(factor);
    return enough;
}

static void every_allocation_may_fail(void **state)
{
    (void)state;
    fail_each_allocation(factor_once, control_matrix(12, 12, 0));
}

static void factoring_again_allocates_nothing(void **state)
{
    (void)state;
    Matrix matrices[] = {band_matrix(200, 2), grid_matrix(9, 9), control_matrix(20, 20, 0)};
    for (int i = 0; i < 3; i++) {
        CogradFactor *factor = cograd_factor_analyse(&matrices[i].pattern);
        for (int round = 0; round < 2; round++) {
            fail_allocation(round == 0 ? -1 : 0);
            assert_int_equal(cograd_factor_compute(factor, matrices[i].values, NULL, COGRAD_PIVOT_STABLE),
                             COGRAD_FACTORED);
        }
        fail_allocation(-1);
        cograd_factor_free(factor);
        matrix_free(&matrices[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_allocation_may_fail),
        cmocka_unit_test(factoring_again_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The life of libtcc's code. build.cmake makes this suite twice, once for each form of tcc_relocate. */
#include "compiler/jit/tcc.h"
#include "tests/support/testing.h"

enum { UNIT_COUNT = 20 };

/* Compiles one routine, which sets sums[0] to the formula. */
static bool compile_formula(TccCode *code, const char *formula, int number, char *message)
{
    Trap trap = {0};
    Pool *pool = cograd_pool_create(&trap);
    Unit unit = {.text = {.pool = pool}, .kinds = (KindSet)1 << VERTEX_EXP};
    cograd_appendf(&unit.text,
                   "double exp(double), absent(double);\n"
                   "static void routine(double *const *spaces, const int *indices, long from, long to,\n"
                   "                    double *sums, double *scratch) { int k = %d; sums[0] = %s; }\n"
                   "void *const routines[] = {routine, 0};\n",
                   number, formula);
    VectorMath math = {.primitives = cograd_primitives(0)};
    bool compiled = cograd_tcc_compile(code, &unit, &math, message);
    cograd_pool_destroy(pool);
    return compiled;
}

static double value_of(const TccCode *code)
{
    double value = 0;
    code->routines[0](NULL, NULL, 0, 0, &value, NULL);
    return value;
}

static void code_lasts_until_it_is_released(void **state)
{
    (void)state;
    TccCode codes[UNIT_COUNT] = {0};
    char message[COMPILER_MESSAGE_SIZE];
    for (int k = 0; k < UNIT_COUNT; k++)
        assert_true(compile_formula(&codes[k], "k + 0.5 * exp(0)", k, message));
    for (int released = 0; released < UNIT_COUNT; released++) {
        for (int k = released; k < UNIT_COUNT; k++)
            assert_near(value_of(&codes[k]), k + 0.5, 0);
        cograd_tcc_release(&codes[released]);
        assert_null(codes[released].routines);
    }
}

static void a_failure_to_compile_or_link_is_reported(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {{"undeclared", "'undeclared'"}, {"absent(k)", "'absent'"}};
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        TccCode code = {0};
        char message[COMPILER_MESSAGE_SIZE];
        assert_false(compile_formula(&code, CASES[i][0], 0, message));
        assert_contains(message, CASES[i][1]);
        cograd_tcc_release(&code);
        cograd_tcc_release(&code);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(code_lasts_until_it_is_released),
        cmocka_unit_test(a_failure_to_compile_or_link_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

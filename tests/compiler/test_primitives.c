/* The compiled vector loops, in every instruction set that this processor has. */
#include "compiler/jit/vector_math.h"
#include "tests/support/testing.h"

#include <float.h>
#include <math.h>

static AnyFunction *primitive(int choice, const char *name)
{
    return cograd_imported_function(&(VectorMath){.primitives = cograd_primitives(choice)}, name);
}

static void every_instruction_set_gives_the_same_products(void **state)
{
    (void)state;
    typedef void Product(long, double *, double, const double *, double, double, const double *, double);
    enum { N = 37 };
    double u[N], v[N], out[N];
    for (int k = 0; k < N; k++) {
        u[k] = sin(k);
        v[k] = 1.0 / (k + 1);
    }
    int choice = 0;
    for (; cograd_primitives(choice).list; choice++) {
        ((Product *)primitive(choice, "product"))(N, out, 0.3, u, 0.1, -7, v, 2);
        for (int k = 0; k < N; k++) {
            volatile double left = 0.3 * u[k], right = -7 * v[k]; /* so that no compiler fuses them */
            assert_near(out[k], (left + 0.1) * (right + 2), 0);
        }
    }
    assert_true(choice > 0);
}

enum { MOST_ANGLES = 1000, MOST_ULPS = 3 };

static void expect_close(const char *name, double x, double actual, long double exact)
{
    double rounded = (double)exact, ulp = nextafter(fabs(rounded), INFINITY) - fabs(rounded);
    if (isnan(rounded) ? !isnan(actual)
                       : !(fabsl(actual - exact) <= MOST_ULPS * ulp) || !signbit(actual) != !signbit(rounded))
        fail_msg("%s(%a) is %a, not %a", name, x, actual, rounded);
}

static void try_angles(const double *x, int count)
{
    typedef void SineCosine(long, double *, double *, const double *);
    double sines[MOST_ANGLES], cosines[MOST_ANGLES], alone[MOST_ANGLES];
    for (int choice = 0; cograd_primitives(choice).list; choice++) {
        SineCosine *sine_cosine = (SineCosine *)primitive(choice, "sine_cosine");
        sine_cosine(count, sines, cosines, x);
        for (int k = 0; k < count; k++) {
            expect_close("sin", x[k], sines[k], sinl(x[k]));
            expect_close("cos", x[k], cosines[k], cosl(x[k]));
        }
        sine_cosine(count, alone, NULL, x);
        assert_memory_equal(alone, sines, (size_t)count * sizeof *alone);
        sine_cosine(count, NULL, alone, x);
        assert_memory_equal(alone, cosines, (size_t)count * sizeof *alone);
    }
}

static void sines_and_cosines_are_accurate_at_every_size(void **state)
{
    (void)state;
    uint64_t seed = 1;
    double x[MOST_ANGLES];
    for (int exponent = -40; exponent < 40; exponent++) {
        for (int k = 0; k < MOST_ANGLES; k++)
            x[k] = ldexp(draw_real(&seed, -1, 1), exponent);
        try_angles(x, MOST_ANGLES - 40 - exponent);
    }
}

/* There the reduction cancels nearly every digit. */
static void they_are_accurate_at_every_reduced_multiple_of_half_pi(void **state)
{
    (void)state;
    double x[MOST_ANGLES];
    for (int first = 0; first < 700000; first += MOST_ANGLES) {
        for (int k = 0; k < MOST_ANGLES; k++)
            x[k] = (double)((first + k) * M_PI_2l);
        try_angles(x, MOST_ANGLES);
    }
}

static void they_keep_zeros_and_nan(void **state)
{
    (void)state;
    const double x[] = {0.0, -0.0, DBL_TRUE_MIN, -DBL_MIN, 1, NAN, 2, INFINITY, -INFINITY, DBL_MAX, 0x1p20};
    try_angles(x, COUNT_OF(x));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_gives_the_same_products),
        cmocka_unit_test(sines_and_cosines_are_accurate_at_every_size),
        cmocka_unit_test(they_are_accurate_at_every_reduced_multiple_of_half_pi),
        cmocka_unit_test(they_keep_zeros_and_nan)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

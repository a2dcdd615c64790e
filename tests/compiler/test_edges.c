/* Values and slopes at the edges of domains, where a careless rule gives NaN, or hides one. */
#include "base/text.h"
#include "tests/support/compiled.h"

#include <math.h>
#include <stdio.h>

/* Every x[i] is `at`; the value and the derivatives are those of one term. */
typedef struct {
    const char *declarations, *term;
    double at, value, slope, curvature;
} Case;

static const Case CASES[] = {
    {"", "x[i]^1.5", 0, 0, 0, INFINITY},
    {"", "x[i]^3", -2, -8, 12, -12},
    {"", "sum {k in 0..5} x[i]^k", 0, 1, 1, 2},
    {"", "2^x[i]", 0, 1, 0.6931471805599453, 0.4804530139182014},
    {"", "0^x[i]", 2, 0, 0, 0},
    {"", "abs(x[i])", -0.5, 0.5, -1, 0},
    {"", "if x[i] > 1 then sqrt(x[i]) else x[i]^2", -2, 4, -4, 2},
    {"", "if x[i] > 0 and log(x[i]) > 1 then 5 else x[i]", -2, -2, 1, 0},
    {"", "if x[i] < 0 or log(x[i]) > 1 then x[i] else 5", -2, -2, 1, 0},
    {"", "if not (-3 <= x[i] <= -1) then 5 else x[i]", -2, -2, 1, 0},
    {"", "if x[i] <> -2 then 5 else 3 * x[i]", -2, -6, 3, 0},
    {"", "if x[i] then 3 * x[i]", -2, -6, 3, 0},
    {"", "if i < 0 and x[i - 1000] > 0 then 5 else x[i]", 2, 2, 1, 0},
    {"", "if i > 1 and x[i - 1] > 0 or i = 1 then x[i]", 2, 2, 1, 0},
    {"", "if exists {k in 1..9} x[i] > k then x[i]", 2, 2, 1, 0},
    {"", "if forall {k in 1..9} x[i] > k then 5 else x[i]", 2, 2, 1, 0},
    {"", "if x[i] > 0 then (sum {k in 1..9} log(k * x[i]))^2 else x[i]^2", -1, 1, -2, 2},
    {"var s {i in I} = sqrt(x[i]);", "if x[i] > 0 then s[i]^3 else x[i]^2", -1, 1, -2, 2},
    {"var s {i in I, k in {-1, 1}} = sqrt(k * x[i]);", "s[i, 1]^4", 4, 16, 8, 2},
    {"", "prod {k in 0..5} (x[i] - k)", 0, 0, -120, 548},
    {"", "x[i] * prod {k in i + 1..i} x[k] + sum {k in 1..0} x[k]", 2, 2, 1, 0},
    {"", "min(x[i], min {k in 1..i: k < 0} x[k])", 2, 2, 1, 0},
    {"", "x[i]*x[i]*x[i]*x[i]*x[i]*x[i]*x[i]*x[i]*x[i]*x[i]*x[i]*x[i]*3/x[i]/x[i]", 1, 3, 30, 270},
    {"", "max(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, x[i]^2)", 4, 16, 8, 2},
    {"", "x[i] mod 3 + x[i] div 3 + floor(x[i]) + ceil(x[i]) + round(x[i]) + trunc(x[i])", -7.25, -32.25, 1,
     0},
    {"", "7 mod x[i]", 3, 1, -2, 0},
    {"", "x[i] * x[max(i, 1)]", 3, 9, 6, 2},
    {"", "sin(x[i])", 1e22, -0.8522008497671888, 0.5232147853951389, 0.8522008497671888},
    /* No value. */
    {"", "cos(sqrt(x[i]))", -4, NAN, NAN, NAN},
    {"", "sin(exp(x[i]))", 1000, NAN, NAN, NAN},
    {"", "max(sqrt(x[i]), 1)", -4, NAN, NAN, NAN},
    {"", "min(1, sqrt(x[i]))", -4, NAN, NAN, NAN},
    {"", "if log(x[i]) > 0 then x[i] else 2 * x[i]", -4, NAN, NAN, NAN},
    /* A value, but the chain rule meets 0 * infinity, and the true slope is 1. */
    {"var s {i in I} = sqrt(x[i]);", "s[i]^2", 0, 0, NAN, NAN},
};

static void expect(const Case *c, const char *what, double actual, double expected)
{
    if (isfinite(expected) ? !(fabs(actual - expected) <= 1e-12 * fmax(1, fabs(expected))) : isfinite(actual))
        fail_msg("%s: the %s is %.17g, not %.17g", c->term, what, actual, expected);
}

static void try_case(const Case *c, int n, Backend backend)
{
    char text[512];
    snprintf(text, sizeof text, "set I := 1..%d; var x {I} := %g; %s minimize f: sum {i in I} (%s);", n,
             c->at, c->declarations, c->term);
    Compiled compiled = {.text = text, .backend = backend};
    compile(&compiled);
    double objective = 0, *ones = new_vector(&compiled, n);
    for (int j = 0; j < n; j++)
        ones[j] = 1;
    expect(c, "slope", gradient_of(&compiled, &objective)[n - 1], c->slope);
    expect(c, "value", objective / n, c->value);
    if (backend == BACKEND_TCC && !isnan(c->value)) {
        expect(c, "product", product_of(&compiled, 1, NULL, ones)[n - 1], c->curvature);
        expect(c, "Hessian", hessian_times(&compiled, 1, NULL, ones)[n - 1], c->curvature);
    }
    discard(&compiled);
}

static void try_all(int n, Backend backend)
{
    for (int k = 0; k < COUNT_OF(CASES); k++)
        try_case(&CASES[k], n, backend);
}

static void in_scalar_code(void **state)
{
    (void)state;
    try_all(1, BACKEND_TCC);
}

static void in_blocks(void **state)
{
    (void)state;
    try_all(70, BACKEND_TCC);
}

static void in_native_vectors(void **state)
{
    (void)state;
    try_all(70, BACKEND_NATIVE);
}

static void a_difference_of_equal_squares_is_not_fused(void **state)
{
    (void)state;
    Compiled compiled = {.text = "var x {i in 1..70} := 1 / (i + 2); var y {i in 1..70} := 1 / (i + 2);"
                                 "minimize f: sum {i in 1..70} sqrt(x[i] * x[i] - y[i] * y[i]);",
                         .backend = BACKEND_NATIVE};
    compile(&compiled);
    assert_true(compiled.problem.objective(compiled.executable, compiled.x, NULL) == 0);
    discard(&compiled);
}

static void a_factor_is_not_spread_over_a_difference(void **state)
{
    (void)state;
    Compiled compiled = {.text = "var x := 1e15 + 1; var y := 1e15; subject to c: 1e6 / 3 * (x - y) = 0;"};
    compile(&compiled);
    assert_near(constraints_of(&compiled)[0], 1e6 / 3, 1e-15);
    discard(&compiled);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(in_scalar_code), cmocka_unit_test(in_blocks),
                                       cmocka_unit_test(in_native_vectors),
                                       cmocka_unit_test(a_difference_of_equal_squares_is_not_fused),
                                       cmocka_unit_test(a_factor_is_not_spread_over_a_difference)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What gcc and clang make of the loops, with and without AVX-512: they vectorise each, and get libtcc's
 * results. */
#include "tests/support/command.h"
#include "tests/support/compiled.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#define HAS __builtin_cpu_supports
#else
#define HAS(instructions) false
#endif

/* Each term has a range, and so a loop, of its own. */
static const char MODEL[] =
    "param n := 300; param c {j in 0..20} := 1 / (j + 1); var x {i in 1..4 * n} := 1.5 + sin(i) / 3;"
    "minimize f: sum {i in 2..n} (exp(x[i] - x[i - 1]) + i * cos(x[i] + x[i - 1]) / n)"
    "+ sum {i in 1..n} ((7 - 3 * i) * x[2 * i] * x[2 * i - 1] + x[4 * i] / x[n + 1 - i])"
    "+ sum {i in 1..9, j in 1..70} (i + 5 * j) * sin(x[100 * i + j] * cos(x[i])) * x[j]"
    "+ sum {i in 1..n - 2} (tanh(log(x[i])^2 * atan(x[i + 1])) + x[i]^2.3 + atan2(i, x[i]))"
    "+ sum {i in 1..n - 3} (x[i] mod 0.7 + round(3 * x[i])) * exp(x[i + 2])"
    "+ sum {i in 1..n - 4} (floor(3 * x[i]) + ceil(3 * x[i]) + trunc(3 * x[i])) * sqrt(abs(x[i + 1]))"
    "+ sum {i in 1..n - 5} (if x[i] <= x[i + 1] then x[i]^3 else if x[i] = 2 then 1 else max(x[i], 1.4)^2)"
    "+ sum {i in 1..n - 6} x[i] * sin(x[1 + i * i mod n])"
    "+ sum {i in 1..100} x[8 * i]^3 * x[5 * i] * x[5 * i + 1] * x[999 - 2 * i]"
    "+ sum {i in 1..99} x[3 * i] * x[4 * i] * x[n - i] * x[1 + i * i mod n]"
    "+ sum {i in 1..n - 7} (sum {j in 0..20} c[j] * x[i + j])^2;";

/* Arguments that make a compiler name the lines of the loops that it vectorises. */
#define GCC "gcc -fopt-info-vec-optimized"
#define CLANG "clang -Rpass=loop-vectorize"

/* Stands for the compiler. It writes the lines of the `omp simd` loops that stayed scalar to `missed`. */
static const char SPY[] =
    "cat >unit.c; \"$@\" <unit.c 2>remarks || exit\n"
    "objdump -d \"$TMPDIR\"/*.so >>code\n"
    "awk -F: 'FILENAME == \"remarks\" { if (/loop vectorized|vectorized loop/) done[$2]; next }\n"
    "    /omp simd/ { start = FNR; found = 0; print FNR >>\"loops\" }\n"
    "    FNR in done { found = 1 }\n"
    "    start && /^ *}$/ { if (!found) print start; start = 0 }' remarks unit.c >>missed\n";

typedef struct {
    Compiled compiled;
    double objective, *vectors[3];
} Results;

static void evaluate(Results *results, Backend backend)
{
    Compiled *compiled = &results->compiled;
    *compiled = (Compiled){.text = MODEL, .backend = backend};
    compile(compiled);
    results->vectors[0] = gradient_of(compiled, &results->objective);
    results->vectors[1] = product_of(compiled, 1, NULL, compiled->x);
    results->vectors[2] = hessian_times(compiled, 1, NULL, compiled->x);
}

static void try_compiler(const char *compiler)
{
    if (!HAS("avx2") || shell("set -- %s; command -v $1 && command -v objdump", compiler).code)
        skip();
    char command[128];
    snprintf(command, sizeof command, "sh spy %s", compiler);
    put_file("spy", SPY);
    setenv("CC", command, 1);
    Results quick, native;
    evaluate(&quick, BACKEND_TCC);
    evaluate(&native, BACKEND_NATIVE);
    assert_near(native.objective, quick.objective, 1e-12);
    for (int v = 0; v < COUNT_OF(quick.vectors); v++)
        for (int j = 0; j < quick.compiled.problem.variables; j++)
            assert_near(native.vectors[v][j], quick.vectors[v][j], 1e-10);
    discard(&quick.compiled);
    discard(&native.compiled);
    assert_non_null(file_text("loops"));
    assert_string_equal(file_text("missed"), "");
}

static void gcc_vectorises_every_loop(void **state)
{
    (void)state;
    try_compiler(GCC " -mno-avx512f");
    if (HAS("avx512f"))
        try_compiler(GCC);
}

static void clang_vectorises_every_loop_and_fuses_nothing(void **state)
{
    (void)state;
    try_compiler(CLANG " -mno-avx512f");
    if (HAS("avx512f"))
        try_compiler(CLANG);
    assert_string_equal(shell("grep -E 'vfn?m(add|sub)' code").out, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {FOLDER_TEST(gcc_vectorises_every_loop),
                                       FOLDER_TEST(clang_vectorises_every_loop_and_fuses_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

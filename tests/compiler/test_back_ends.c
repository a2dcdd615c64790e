/* The two back ends on long loops, the move from one to the other, threads, and a machine that lets us down.
 */
#include "tests/support/command.h"
#include "tests/support/compiled.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Shifted, strided, reversed, distant, gathered and two-dimensional access; each is long enough to be cut. */
static const char *const LONG_OBJECTIVES[] = {
    "sum {i in 1..n - 3} (exp(x[i] * x[i + 3]) + x[i + 1] * x[n])",
    "sum {i in 1..n / 2 - 1} cos(x[2 * i - 1] * x[2 * i + 2] + x[2 * i] - x[2 * i + 1]^3)",
    "sum {i in 1..n / 3} (sin(x[3 * i] * x[n + 1 - i]) + exp(x[i] * x[i + 1000]))",
    "sum {i in 1..n} cos(x[i] * x[i - i mod 7 * (if i > 7 then 1)])",
    "sum {i in 1..n / 300 - 1, j in 2..300} cos(x[300 * i + j] * x[300 * i + j - 1] - x[300 * (i - 1) + j])",
    "sum {i in 1..n - 40} cos(sum {j in 0..40} x[i + j] / (j + 1))",
};

static Compiled *long_model(Compiled *compiled, char text[512], int k, Backend backend, int threads)
{
    snprintf(text, 512, "param n := 150000; var x {i in 1..n} := sin(i); minimize f: %s;",
             LONG_OBJECTIVES[k]);
    *compiled = (Compiled){.text = text, .backend = backend, .threads = threads};
    compile(compiled);
    return compiled;
}

static void long_loops_agree_and_ignore_the_thread_count(void **state)
{
    (void)state;
    for (int k = 0; k < COUNT_OF(LONG_OBJECTIVES); k++) {
        Compiled runs[4];
        char text[512];
        double objectives[4], *gradients[4];
        for (int r = 0; r < 4; r++)
            gradients[r] = gradient_of(
                long_model(&runs[r], text, k, r < 2 ? BACKEND_TCC : BACKEND_NATIVE, r % 2 ? 3 : 1),
                &objectives[r]);
        int n = runs[0].problem.variables;
        for (int r = 0; r < 4; r += 2) {
            assert_memory_equal(&objectives[r], &objectives[r + 1], sizeof(double));
            assert_memory_equal(gradients[r], gradients[r + 1], (size_t)n * sizeof(double));
        }
        assert_near(objectives[2], objectives[0], 1e-12);
        for (int j = 0; j < n; j++)
            assert_near(gradients[2][j], gradients[0][j], 1e-11);
        for (int r = 0; r < 4; r++)
            discard(&runs[r]);
    }
}

/* The term of instance i is half the square of the sum of weight(j) * x[60 + i + shift * j]. */
static void try_window(Backend backend, int length, int shift, const char *weight, int slope)
{
    enum { N = 403 };
    char text[256];
    snprintf(text, sizeof text,
             "var x {i in 0..599} := i mod 13;"
             "minimize f: sum {i in 1..%d} (sum {j in 0..%d} %s x[60 + i + %d * j])^2 / 2;",
             N, length - 1, weight, shift);
    Compiled compiled = {.text = text, .backend = backend};
    compile(&compiled);
    double objective = 0, *gradient = gradient_of(&compiled, &objective);
    for (int i = 1; i <= N; i++) {
        double sum = 0;
        for (int j = 0; j < length; j++)
            sum += (1 + slope * j) * compiled.x[60 + i + shift * j];
        objective -= sum * sum / 2;
        for (int j = 0; j < length; j++)
            gradient[60 + i + shift * j] -= (1 + slope * j) * sum;
    }
    assert_near(objective, 0, 0);
    for (int j = 0; j < compiled.problem.variables; j++)
        assert_near(gradient[j], 0, 0);
    discard(&compiled);
}

static void sliding_windows_are_exact(void **state)
{
    (void)state;
    for (int native = 0; native < 2; native++) {
        Backend backend = native ? BACKEND_NATIVE : BACKEND_TCC;
        try_window(backend, 11, 1, "", 0);
        try_window(backend, 33, -1, "(1 + j) *", 1);
        try_window(backend, 20, 3, "(1 - 2 * j) *", -2);
    }
}

static void loops_that_outgrow_the_caches_are_right(void **state)
{
    (void)state;
    enum { N = 2100001 };
    Compiled compiled = {.text = "var x {1..2100001}; minimize f: sum {i in 1..2099999} x[i] * x[i + 2];",
                         .backend = BACKEND_NATIVE};
    compile(&compiled);
    for (int j = 0; j < N; j++)
        compiled.x[j] = j % 101;
    double objective = 0, *gradient = gradient_of(&compiled, &objective);
    int wrong = 0;
    for (int j = 0; j < N; j++)
        wrong += gradient[j] != (j >= 2 ? (j - 2) % 101 : 0) + (j + 2 < N ? (j + 2) % 101 : 0);
    assert_int_equal(wrong, 0);
    discard(&compiled);
}

enum { MOST_EVALUATIONS = 20000 };

/* Evaluates until the back end is native, and returns how many times that took. */
static int evaluations_before_native(int most)
{
    Compiled compiled;
    char text[512];
    long_model(&compiled, text, 0, BACKEND_AUTO, 1);
    double first = 0, *gradient = gradient_of(&compiled, &first);
    int count = 1;
    for (; count < most && strcmp(cograd_executable_report(compiled.executable).backend, "tcc") == 0; count++)
        assert_near(compiled.problem.objective(compiled.executable, compiled.x, gradient), first, 1e-12);
    assert_null(cograd_executable_report(compiled.executable).failure);
    discard(&compiled);
    return count;
}

static void assert_no_temporary_files(void)
{
    assert_string_equal(shell("ls -A temporary").out, "");
}

static int enter_with_temporary_folder(void **state)
{
    return enter_folder(state) || mkdir("temporary", 0700) || setenv("TMPDIR", "temporary", 1);
}

static int restore_the_environment(void **state)
{
    return unsetenv("TMPDIR") || unsetenv("CC") || leave_folder(state);
}

static void auto_goes_native_at_the_same_evaluation_every_time(void **state)
{
    (void)state;
    int count = evaluations_before_native(MOST_EVALUATIONS);
    assert_in_range(count, 10, MOST_EVALUATIONS - 1);
    assert_int_equal(evaluations_before_native(MOST_EVALUATIONS), count);
    assert_no_temporary_files();

    /* A run that ends while the compiler works does not wait for it. */
    put_file("slow-cc", "touch \"$TMPDIR/half-made\" started; exec sleep 600");
    setenv("CC", "sh slow-cc", 1);
    assert_int_equal(evaluations_before_native(count - 1), count - 1);
    assert_non_null(file_text("started"));
    assert_no_temporary_files();

    setenv("CC", "no-such-compiler", 1);
    assert_int_equal(evaluations_before_native(count + 10), count + 10);
    assert_no_temporary_files();
}

static void expect_native_failure(const char *cause)
{
    Compiled compiled = {.text = "var x := 1; minimize f: x^2;", .backend = BACKEND_NATIVE};
    compile(&compiled);
    double gradient = 0;
    assert_true(isnan(compiled.problem.objective(compiled.executable, compiled.x, &gradient)));
    assert_true(isnan(gradient));
    assert_contains(cograd_executable_report(compiled.executable).failure, cause);
    discard(&compiled);
}

static void native_says_why_it_cannot_compile(void **state)
{
    (void)state;
    setenv("CC", "no-such-compiler", 1);
    expect_native_failure("no-such-compiler");
    setenv("CC", "false", 1);
    expect_native_failure("the C compiler failed");
    assert_no_temporary_files();
    setenv("TMPDIR", "missing", 1);
    expect_native_failure("cannot make a temporary folder in missing");
}

static void the_folder_goes_even_if_cograd_is_killed(void **state)
{
    (void)state;
    put_file("model.mod", "var x := 1; minimize f: x^2;");
    put_file("slow-cc", "touch started; while [ ! -e killed ]; do sleep 0.01; done; touch \"$TMPDIR/made\"");
    assert_exit(shell("CC='sh slow-cc' cograd eval model.mod --backend native & run=$!\n"
                      "for k in $(seq 3000); do [ -e started ] && break; sleep 0.01; done\n"
                      "kill -9 $run; touch killed; [ -e started ] || exit 1\n"
                      "for k in $(seq 3000); do [ -z \"$(ls -A temporary)\" ] && break; sleep 0.01; done"),
                0);
    assert_no_temporary_files();
}

#define COMPILER_TEST(test)                                                                                  \
    cmocka_unit_test_setup_teardown(test, enter_with_temporary_folder, restore_the_environment)

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(long_loops_agree_and_ignore_the_thread_count),
                                       cmocka_unit_test(sliding_windows_are_exact),
                                       cmocka_unit_test(loops_that_outgrow_the_caches_are_right),
                                       COMPILER_TEST(auto_goes_native_at_the_same_evaluation_every_time),
                                       COMPILER_TEST(native_says_why_it_cannot_compile),
                                       COMPILER_TEST(the_folder_goes_even_if_cograd_is_killed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Exported C, compiled and loaded, against the library. */
#include "tests/export/samples.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define STRICT "-Wall -Wextra -pedantic -Werror"

typedef void BoundsFunction(double *lower, double *upper, void *work);

typedef struct {
    void *library, *work;
    int n, m, count;
} Compiled;

static void *find(const Compiled *compiled, const char *name)
{
    void *function = dlsym(compiled->library, name);
    assert_non_null(function);
    return function;
}

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the arguments are parts of a type. */
#define CALL(compiled, Result, name, parameters) ((Result(*) parameters)find(compiled, "problem_" name))

static Compiled compile(CogradModel *model)
{
    emit_sample(model, COGRAD_FORMAT_C);
    assert_exit(shell("gcc -std=c99 " STRICT " -shared -fPIC -o problem.so problem.c -lm"), 0);
    Compiled compiled = {.library = dlopen("./problem.so", RTLD_NOW)};
    assert_non_null(compiled.library);
    size_t size =
        CALL(&compiled, size_t, "sizes", (int *, int *, int *))(&compiled.n, &compiled.m, &compiled.count);
    /* Nothing may rely on a zeroed workspace. */
    compiled.work = memset(zero_vector((int)(size / sizeof(double))), 0xff, size);
    CALL(&compiled, void, "initialize", (void *))(compiled.work);
    return compiled;
}

static double *dirty_vector(int count)
{
    return memset(zero_vector(count), 0xff, (size_t)count * sizeof(double));
}

static void check_bounds(const Compiled *compiled, const char *name, const double *lower, const double *upper,
                         int count)
{
    double *low = dirty_vector(count), *high = dirty_vector(count);
    ((BoundsFunction *)find(compiled, name))(low, high, compiled->work);
    for (int k = 0; k < count; k++) {
        assert_true(low[k] == (lower ? lower[k] : -INFINITY));
        assert_true(high[k] == (upper ? upper[k] : INFINITY));
    }
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static CogradPattern checked_pattern(const Compiled *compiled, const char *name, int count, int row_count)
{
    int *rows = (int *)dirty_vector(count), *columns = (int *)dirty_vector(count);
    double *positions = zero_vector(count);
    ((void (*)(int *, int *, void *))find(compiled, name))(rows, columns, compiled->work);
    for (int k = 0; k < count; k++) {
        assert_in_range(rows[k], 0, row_count - 1);
        assert_in_range(columns[k], 0, compiled->n - 1);
        positions[k] = (double)rows[k] * compiled->n + columns[k];
    }
    qsort(positions, (size_t)count, sizeof *positions, by_value);
    for (int k = 1; k < count; k++)
        assert_true(positions[k - 1] < positions[k]);
    return (CogradPattern){.count = count, .rows = rows, .columns = columns};
}

static void check_jacobian(const Compiled *compiled, const CogradProblem *problem, const double *x)
{
    CogradPattern pattern =
        checked_pattern(compiled, "problem_jacobian_pattern", compiled->count, compiled->m);
    double *entries = dirty_vector(pattern.count), *product = zero_vector(compiled->m);
    const double *direction = random_vector(compiled->n, 2);
    CALL(compiled, void, "jacobian", (const double *, double *, void *))(x, entries, compiled->work);
    for (int k = 0; k < pattern.count; k++)
        product[pattern.rows[k]] += entries[k] * direction[pattern.columns[k]];
    assert_vectors_agree(product, constraint_slopes(problem, x, direction), compiled->m, 1e-10);
}

/* -1 if the header has none. */
static int hessian_entries(void)
{
    const char *macro = strstr(file_text("problem.h"), "#define PROBLEM_HESSIAN_ENTRIES ");
    return macro ? (int)strtol(strstr(macro, "S ") + 1, NULL, 10) : -1;
}

static double *hessian_times(const Compiled *compiled, const double *x, const double *y,
                             const double *direction)
{
    CogradPattern pattern =
        checked_pattern(compiled, "problem_hessian_pattern", hessian_entries(), compiled->n);
    double *entries = dirty_vector(pattern.count), *product = zero_vector(compiled->n);
    CALL(compiled, void, "hessian", (const double *, double, const double *, double *, void *))
    (x, 0.7, compiled->m ? y : NULL, entries, compiled->work);
    for (int k = 0; k < pattern.count; k++) {
        int row = pattern.rows[k], column = pattern.columns[k];
        assert_true(row >= column);
        product[row] += entries[k] * direction[column];
        product[column] += row == column ? 0 : entries[k] * direction[row];
    }
    return product;
}

static void check_functions(const Compiled *compiled, CogradModel *model)
{
    const CogradProblem *problem = cograd_problem(model);
    int n = compiled->n, m = compiled->m;
    assert_int_equal(n, problem->variables);
    assert_int_equal(m, problem->constraints);
    check_bounds(compiled, "problem_bounds", problem->lower, problem->upper, n);
    check_bounds(compiled, "problem_constraint_bounds", problem->constraint_lower, problem->constraint_upper,
                 m);

    const double *x = nearby_point(model), *y = random_vector(m, 3), *direction = random_vector(n, 4);
    double *actual = dirty_vector(n + m), *expected = zero_vector(n + m);
    double f = problem->objective(problem->context, x, expected);
    double values[] = {
        CALL(compiled, double, "objective", (const double *, void *))(x, compiled->work),
        CALL(compiled, double, "gradient", (const double *, double *, void *))(x, actual, compiled->work)};
    assert_vectors_agree(values, ((double[]){f, f}), 2, 1e-10);
    assert_vectors_agree(actual, expected, n, 1e-10);

    CALL(compiled, void, "constraints", (const double *, double *, void *))(x, actual, compiled->work);
    problem->constraint_values(problem->context, x, expected);
    assert_vectors_agree(actual, expected, m, 1e-10);
    check_jacobian(compiled, problem, x);

    CALL(compiled, void, "hessian_product",
         (const double *, double, const double *, const double *, double *, void *))
    (x, 0.7, m ? y : NULL, direction, actual, compiled->work);
    problem->hessian_product(problem->context, x, 0.7, y, direction, expected);
    assert_vectors_agree(actual, expected, n, 1e-10);
    if (hessian_entries() >= 0 || !getenv("SAMPLES"))
        assert_vectors_agree(hessian_times(compiled, x, y, direction), expected, n, 1e-10);
}

static void check_sample(const char *path)
{
    CogradModel *model = load_sample(path, NULL);
    Compiled compiled = compile(model);
    double *start = dirty_vector(compiled.n);
    CALL(&compiled, void, "start", (double *))(start);
    assert_vectors_agree(start, cograd_point(model), compiled.n, 0);
    check_functions(&compiled, model);
    dlclose(compiled.library);
    cograd_destroy(model);
}

static void every_function_agrees_with_the_library(void **state)
{
    (void)state;
    for_each_sample(check_sample);
}

static void check_tuning(const char *name, const double *values, int count)
{
    CogradModel *model = load_sample("tuned.mod", name);
    Compiled compiled = compile(model);
    check_functions(&compiled, model);
    char accessor[64] = "problem_tunable_";
    double *place = ((double *(*)(void *))find(&compiled, strncat(accessor, name, 32)))(compiled.work);
    memcpy(place, values, (size_t)count * sizeof *values);
    assert_int_equal(cograd_set_values(model, name, values, count), COGRAD_OK);
    check_functions(&compiled, model);
    dlclose(compiled.library);
    cograd_destroy(model);
    free_vectors();
}

static void tunables_change_values_and_bounds_without_compiling(void **state)
{
    (void)state;
    put_file("tuned.mod",
             "param scale := 2; param goal {i in 1..5} := i^2; param half {i in 1..5} := goal[i] / scale;\n"
             "var x {i in 1..5} >= -scale, <= goal[i], := 1;\n"
             "minimize f: sum {i in 1..5} (x[i] - half[i])^4 * scale;\n"
             "subject to c {i in 2..5}: x[i]^2 * goal[i-1] <= half[i];\n"
             "fix x[3];\n");
    check_tuning("scale", (double[]){3.5}, 1);
    check_tuning("goal", (double[]){7, 2, 9, 4, 3}, 5);
}

static void the_models_names_are_harmless_to_every_compiler(void **state)
{
    (void)state;
    assert_exit(shell("cp $SOURCE/tests/export/models/names.mod 'a*??.mod' && cograd emit 'a*??.mod' "
                      "--tunable errno -o p.c &&"
                      "clang -std=c99 " STRICT
                      " -Wshadow -Wconversion -fsyntax-only p.c && tcc -Wall -Werror -c p.c &&"
                      "gcc -std=gnu11 " STRICT
                      " -include stdio.h -include errno.h -include complex.h -fsyntax-only p.c &&"
                      "g++ -x c++ " STRICT " -fsyntax-only p.c"),
                0);
    assert_contains(file_text("p.c"), "const double double_ = point[at_double];");
    assert_contains(file_text("p.c"), "point['why? ?/']");
}

static void infinities_in_a_table_suit_every_compiler(void **state)
{
    (void)state;
    assert_exit(
        shell("cograd emit $SOURCE/tests/export/models/formulas.mod -o p.c && tcc -Wall -Werror -c p.c &&"
              "clang -std=c99 " STRICT " -fsyntax-only p.c && g++ -x c++ " STRICT " -fsyntax-only p.c"),
        0);
}

static void code_keeps_the_models_loops_names_and_lines(void **state)
{
    (void)state;
    const char *code = shell("cograd emit $SOURCE/models/portfolio.mod").out;
    assert_contains(code, "/* line 19: subject to growth: sum{a in ASSETS} mean[a] * share[a] >= target; */\n"
                          "    for (long a = 0; a < 7; a++) {\n"
                          "        values[at_growth] += share[a] * mean_table[a];\n");
    assert_contains(code, " *     target = 7\n");
}

static long line_count(const char *model, const char *setting)
{
    Ran ran =
        shell("cograd emit $SOURCE/models/%s.mod --set %s -o p.c && cat p.c p.h | wc -l", model, setting);
    assert_exit(ran, 0);
    return strtol(ran.out, NULL, 10);
}

static void the_text_does_not_grow_with_the_size(void **state)
{
    (void)state;
    assert_in_range(line_count("unconstrained/bdqrtic", "n=1000000"), 100, 299);
    static const char *const MODELS[] = {"bdqrtic", "ext-powell", "diagonal2", "dixmaane", "hager"};
    for (size_t k = 0; k < sizeof MODELS / sizeof *MODELS; k++) {
        char path[64] = "unconstrained/";
        strncat(path, MODELS[k], 32);
        assert_int_equal(line_count(path, "n=24"), line_count(path, "n=12000"));
    }
    assert_int_equal(line_count("unconstrained/vardim", "n=6000"),
                     line_count("unconstrained/vardim", "n=12000"));
    assert_int_equal(line_count("unconstrained/fh1", "n=6000"), line_count("unconstrained/fh1", "n=12000"));
    assert_int_equal(line_count("control", "N=10"), line_count("control", "N=3000"));
    assert_int_equal(line_count("obstacle", "N=30"), line_count("obstacle", "N=100"));
    assert_int_equal(line_count("trajectory", "N=32"), line_count("trajectory", "N=3200"));
}

static void a_hessian_that_is_too_large_is_left_out_with_a_warning(void **state)
{
    (void)state;
    Ran ran = shell(
        "cograd emit $SOURCE/models/unconstrained/vardim.mod --set n=12000 -o p.c && gcc -c " STRICT " p.c");
    assert_exit(ran, 0);
    assert_contains(ran.err, "warning: the sparse Hessian is too large to export");
    assert_contains(file_text("p.h"), "there is no p_hessian");
    assert_string_equal(shell("grep -c 'define P_HESSIAN\\|p_hessian(\\|hessian_pattern' p.h").out, "0\n");
}

static void the_code_needs_only_libm_and_has_no_state(void **state)
{
    (void)state;
    Ran ran =
        shell("cograd emit $SOURCE/tests/export/models/sums.mod -o p.c && gcc -c -fno-pic p.c && nm p.o");
    assert_exit(ran, 0);
    assert_contains(ran.out, " T p_gradient\n");
    assert_string_equal(
        shell("nm p.o | grep -v ' [tr] \\| T p_\\| U \\(exp\\|log\\|sin\\|cos\\|sqrt\\)$'").out, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(every_function_agrees_with_the_library),
        FOLDER_TEST(tunables_change_values_and_bounds_without_compiling),
        FOLDER_TEST(the_models_names_are_harmless_to_every_compiler),
        FOLDER_TEST(infinities_in_a_table_suit_every_compiler),
        FOLDER_TEST(code_keeps_the_models_loops_names_and_lines),
        FOLDER_TEST(the_text_does_not_grow_with_the_size),
        FOLDER_TEST(a_hessian_that_is_too_large_is_left_out_with_a_warning),
        FOLDER_TEST(the_code_needs_only_libm_and_has_no_state),
    };
    if (getenv("SAMPLES"))
        cmocka_set_test_filter("every_function*");
    return cmocka_run_group_tests(tests, NULL, NULL);
}

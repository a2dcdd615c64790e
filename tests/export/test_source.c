/* Exported C, compiled and loaded, against the library. */
#include "tests/export/loaded.h"
#include "tests/support/random_model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void every_function_agrees_with_the_library(void **state)
{
    (void)state;
    for_each_sample(check_export);
}

/* The environment variable SEEDS asks for more. */
static void random_models_agree_with_the_library(void **state)
{
    (void)state;
    const char *asked = getenv("SEEDS");
    for (uint64_t seed = 1; seed <= (asked ? strtoul(asked, NULL, 10) : 12); seed++) {
        Trap trap = {0};
        Pool *pool = cograd_pool_create(&trap);
        put_file("random.mod", random_model_text(random_model(pool, seed, 1 + (int)(seed % 3))));
        cograd_pool_destroy(pool);
        check_export("random.mod");
        free_vectors();
    }
}

static void check_tuning(const char *name, const double *values, int count)
{
    CogradModel *model = load_sample("tuned.mod", name);
    LoadedExport loaded = load_export(model);
    check_functions(&loaded, model);
    char accessor[64] = "problem_tunable_";
    double *place = ((double *(*)(void *))find_exported(&loaded, strncat(accessor, name, 32)))(loaded.work);
    memcpy(place, values, (size_t)count * sizeof *values);
    assert_int_equal(cograd_set_values(model, name, values, count), COGRAD_OK);
    check_functions(&loaded, model);
    unload_export(&loaded);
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

static void scalar_parameters_keep_their_names(void **state)
{
    (void)state;
    put_file("m.mod", "param m := 0.1; param l := 0.8; param k := 3; param most := 7; param h := 1 / k;\n"
                      "param zero := 0; param power := 1.7; param y0 := 0.3;\n"
                      "param wave {i in 1..20} := sin(h * i);\n"
                      "var x {i in 1..20} >= -most, := y0 * i; var z := 1, <= 2 * most;\n"
                      "minimize f: sum {i in 1..20} (-m * l * sin(x[i]) * z + (x[i] - wave[i])^2 / k)\n"
                      "    + zero * log(-z) + z^power + log(1 + exp(l * z)) + (m + l) * h;\n"
                      "subject to c: max(m, l) * z^2 + x[k] <= most;\n");
    check_export("m.mod");
    const char *code = file_text("problem.c");
    static const char *const WANTED[] = {"const double m = 0.1;", "-m * l", "= -most;", "= 2.0 * most;",
                                         "pow(z, power)",         "l * z",  "y0 * "};
    for (size_t k = 0; k < sizeof WANTED / sizeof *WANTED; k++)
        assert_contains(code, WANTED[k]);
    assert_null(strstr(code, "0.08"));
}

static void random_draws_are_not_made_again(void **state)
{
    (void)state;
    put_file("m.mod",
             "param a := 0.3; var x {1..9} := 1; minimize f: sum {i in 1..9} (a * x[i] - Uniform01())^2;");
    check_export("m.mod");
}

static void the_header_gives_offsets(void **state)
{
    (void)state;
    put_file("m.mod", "var x {1..3}; var _x; var X {0..4, 1..2}; var P_OFFSET_x; var none {1..0};\n"
                      "minimize f: x[1]^2 + _x^2 + X[0,1]^2 + P_OFFSET_x^2;\n"
                      "subject to a {i in 1..2}: x[i] >= 1; subject to int: _x = 2;\n");
    put_file(
        "use.c",
        "#include \"p.c\"\n#include <stdio.h>\nint main(void) {\n"
        "printf(\"%d %d %d %d %d %d %d %d\", P_OFFSET_x, P_COUNT_x, P_OFFSET_x_, P_OFFSET_X, P_COUNT_X,\n"
        "P_COUNT_none, P_OFFSET_a, P_OFFSET_int); }\n");
    assert_string_equal(shell("cograd emit m.mod -o p.c && gcc " STRICT " use.c -lm && ./a.out").out,
                        "0 3 3 4 10 0 0 2");

    Ran ran = shell("(seq -f 'var s%%g;' 3000; echo 'var last {1..2}; minimize f: last[1]^2;') > many.mod &&"
                    "cograd emit many.mod -o p.c && grep -c 'define P_OFFSET' p.h");
    assert_string_equal(ran.out, "500\n");
    assert_contains(file_text("p.h"), "#define P_OFFSET_last 3000\n");
    assert_contains(file_text("p.h"), "2501 more have no macros");
}

static void the_name_of_a_compiled_file_is_refused(void **state)
{
    (void)state;
    put_file("m.mod", "var x; minimize f: x^2;");
    static const char *const NAMES[] = {"x.so", "libx.so.1.2", "x.o", "x.a", "x.DLL"};
    for (size_t k = 0; k < sizeof NAMES / sizeof *NAMES; k++) {
        Ran ran = shell("cograd emit m.mod -o %s", NAMES[k]);
        assert_exit(ran, 2);
        assert_contains(ran.err, "cc -O2 -shared");
    }
    assert_string_equal(shell("ls").out, "m.mod\n");
    assert_exit(shell("cograd emit m.mod -o x.so.c"), 0);
}

static long line_count(const char *model, const char *setting)
{
    char path[96];
    snprintf(path, sizeof path, "$SOURCE/models/%s.mod", model);
    return exported_lines(path, setting);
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
    assert_int_equal(line_count("unconstrained/vardim", "n=24"),
                     line_count("unconstrained/vardim", "n=1000"));
    assert_int_equal(line_count("lennard_jones", "N=12"), line_count("lennard_jones", "N=150"));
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
        FOLDER_TEST(random_models_agree_with_the_library),
        FOLDER_TEST(tunables_change_values_and_bounds_without_compiling),
        FOLDER_TEST(the_models_names_are_harmless_to_every_compiler),
        FOLDER_TEST(infinities_in_a_table_suit_every_compiler),
        FOLDER_TEST(code_keeps_the_models_loops_names_and_lines),
        FOLDER_TEST(scalar_parameters_keep_their_names),
        FOLDER_TEST(random_draws_are_not_made_again),
        FOLDER_TEST(the_header_gives_offsets),
        FOLDER_TEST(the_name_of_a_compiled_file_is_refused),
        FOLDER_TEST(the_text_does_not_grow_with_the_size),
        FOLDER_TEST(a_hessian_that_is_too_large_is_left_out_with_a_warning),
        FOLDER_TEST(the_code_needs_only_libm_and_has_no_state),
    };
    if (getenv("SAMPLES"))
        cmocka_set_test_filter("every_function*");
    return cmocka_run_group_tests(tests, NULL, NULL);
}

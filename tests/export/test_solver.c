/* `cograd emit --solver` and `--main`. tcc compiles most of them, because it takes no time. */
#include "tests/support/command.h"

#include <stdlib.h>
#include <string.h>

static double printed(const char *output, const char *label)
{
    assert_contains(output, label);
    return strtod(strstr(output, label) + strlen(label), NULL);
}

/* Returns what the exported program prints. */
static const char *check_solver(const char *arguments)
{
    Ran ran = shell("cograd emit %s --solver --main -o p.c && rm p.h && tcc p.c -lm && ./a.out", arguments);
    assert_exit(ran, 0);
    assert_contains(ran.out, "status solved\n");
    assert_near(printed(ran.out, "\nobjective "),
                number_at(shell("cograd solve %s --json", arguments).out, "objective"), 1e-6);
    return ran.out;
}

static void every_family_of_methods_is_exported(void **state)
{
    (void)state;
    check_solver("$SOURCE/models/rosenbrock.mod");
    check_solver("$SOURCE/models/rosenbrock.mod --method newton-cg");
    check_solver("$SOURCE/models/unconstrained/edensch.mod --method cgmse-uc1 --option theta=anticipative");
    check_solver("$SOURCE/models/cragg/6_3.mod --method cgr-2b");
    check_solver("$SOURCE/models/truss.mod --method barrier");
    check_solver("$SOURCE/models/portfolio.mod --method lagrangian");
}

static void only_the_files_that_the_method_needs_are_pasted(void **state)
{
    (void)state;
    const char *code = shell("cograd emit $SOURCE/models/rosenbrock.mod --solver --method hz").out;
    assert_contains(code, "---- runtime/cg/descent.c ----");
    assert_null(strstr(code, "standalone/fronts.c"));
    assert_null(strstr(code, "runtime/interior/"));
    assert_null(strstr(code, "problem->hessian = "));
    code = shell("cograd emit $SOURCE/models/rosenbrock.mod --solver").out;
    assert_contains(code, "runtime/auto/lbfgs.c");
    assert_null(strstr(code, "runtime/interior/"));
    code = shell("cograd emit $SOURCE/models/mpc.mod --solver").out;
    assert_contains(code, "runtime/interior/path.c");
    assert_null(strstr(code, "runtime/cg/"));
    assert_null(strstr(code, "runtime/core/smooth.c"));
    assert_null(strstr(code, "runtime/sparse/ordering.c"));
}

/* The start is symmetric, and leads to a saddle at 10 that is flat in most directions. */
static void a_flat_saddle_is_left(void **state)
{
    (void)state;
    put_file(
        "m.mod",
        "set S := 1..6; var d {S} := 1; var q {i in S, j in S} := if i = j then 1;\n"
        "minimize f: sum {j in S, i in S} (q[j,i] * (d[j] - 2) + sum {k in S: abs(k - i) = 1} q[j,k])^2;\n"
        "subject to o {j in S, i in 1..j}: sum {k in S} q[k,i] * q[k,j] = if i = j then 1;\n");
    assert_near(printed(check_solver("m.mod"), "\nobjective "), 0, 1e-9);
}

/* A wrong Hessian would still converge, but not in the same steps. */
static void the_exact_hessian_gives_the_same_steps(void **state)
{
    (void)state;
    put_file("m.mod",
             "param n := 30; var x {i in 1..n} >= 0.1, := 1 + i / n;\n"
             "var s {i in 2..n} = x[i] * x[i-1] + sin(x[i]);\n"
             "maximize f: sum {i in 2..n} (x[i] * s[i] - s[i]^2 - x[i]^4) - sum {i in 1..n} x[i] * x[4];\n"
             "subject to c: log(sum {i in 1..n} x[i]^2) = 3;\nlet c := 0.5;\n");
    const char *output = check_solver("m.mod --method barrier");
    assert_contains(file_text("p.c"), "problem->hessian = ");
    assert_near(printed(output, "\niterations "),
                number_at(shell("cograd solve m.mod --method barrier --json").out, "iterations"), 0);
}

static void main_prints_every_variable_by_name(void **state)
{
    (void)state;
    const char *output = check_solver("$SOURCE/tests/export/models/names.mod");
    assert_contains(output, "\n  point['why?\?/'] = ");
    assert_contains(output, "\n  point['say \"%s\"'] = ");
    assert_near(printed(output, "\n  point_bar[6] = "), 3, 1e-5);
}

static void an_unsolved_run_says_so(void **state)
{
    (void)state;
    Ran ran = shell(
        "cograd emit $SOURCE/models/rosenbrock.mod --main --method hz --max-iter 2 >p.c && tcc -run p.c");
    assert_exit(ran, 1);
    assert_contains(ran.out, "status iteration_limit\n");
    assert_contains(ran.out, "\niterations 2\n");
}

static void two_solvers_link_into_one_program(void **state)
{
    (void)state;
    put_file("both.c",
             "#include \"a.h\"\n#include \"b.h\"\n#include <stdio.h>\n"
             "int main(void)\n{\n"
             "    static one_workspace first;\n    static two_workspace second;\n"
             "    double x[ONE_VARIABLES], y[TWO_VARIABLES], multipliers[TWO_CONSTRAINTS];\n"
             "    two_result result;\n"
             "    one_initialize(&first), one_start(x), two_initialize(&second), two_start(y);\n"
             "    *two_tunable_target(&second) = 8;\n"
             "    if (!one_solve(x, NULL, NULL, &first) || !two_solve(y, multipliers, &result, &second))\n"
             "        return 1;\n"
             "    printf(\"x %.9g risk %.17g price %.17g\", x[0], result.objective, multipliers[1]);\n}\n");
    Ran ran =
        shell("cograd emit $SOURCE/models/rosenbrock.mod --solver --prefix one -o a.c &&"
              "cograd emit $SOURCE/models/portfolio.mod --solver --prefix two_ --tunable target -o b.c &&"
              "tcc both.c a.c b.c -lm && ./a.out");
    assert_exit(ran, 0);
    const char *json = shell("cograd solve $SOURCE/models/portfolio.mod --set target=8 --json").out;
    assert_near(printed(ran.out, "x "), 1, 1e-5);
    assert_near(printed(ran.out, "risk "), number_at(json, "objective"), 1e-6);
    assert_near(printed(ran.out, "price "), number_at(json, "multipliers/growth"), 1e-5);
}

static void check_refusal(const char *arguments, const char *reason)
{
    put_file("p.c", "kept");
    Ran ran = shell("cograd emit $SOURCE/models/chain.mod -o p.c %s", arguments);
    assert_exit(ran, 2);
    assert_contains(ran.err, reason);
    assert_string_equal(file_text("p.c"), "kept");
    assert_null(file_text("p.h"));
}

static void refusals_give_the_reason_and_write_nothing(void **state)
{
    (void)state;
    check_refusal("--solver --method hz", "hz");
    check_refusal("--solver --method nothing", "method 'nothing'");
    check_refusal("--solver --method cgr-1a --option colour=red", "colour");
    check_refusal("--prefix 'a b'", "cannot be a prefix");
    check_refusal("--prefix cograd", "cannot be a prefix");
    check_refusal("--tunable N", "cannot depend on a tunable");
}

static void any_file_name_will_do(void **state)
{
    (void)state;
    assert_exit(shell("cograd emit $SOURCE/models/rosenbrock.mod -o '1 \"odd\".c' && tcc -c 1*.c -o odd.o"),
                0);
    assert_contains(file_text("1 \"odd\".h"), "problem_objective(");
    assert_exit(shell("cograd emit $SOURCE/models/rosenbrock.mod -o my-fit.c && tcc -c my-fit.c"), 0);
    assert_contains(file_text("my-fit.h"), "my_fit_objective(");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(every_family_of_methods_is_exported),
        FOLDER_TEST(only_the_files_that_the_method_needs_are_pasted),
        FOLDER_TEST(a_flat_saddle_is_left),
        FOLDER_TEST(the_exact_hessian_gives_the_same_steps),
        FOLDER_TEST(main_prints_every_variable_by_name),
        FOLDER_TEST(an_unsolved_run_says_so),
        FOLDER_TEST(two_solvers_link_into_one_program),
        FOLDER_TEST(refusals_give_the_reason_and_write_nothing),
        FOLDER_TEST(any_file_name_will_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

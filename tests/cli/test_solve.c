#include "base/pool.h"
#include "tests/support/command.h"

#include <math.h>
#include <string.h>

#define ROSENBROCK "$SOURCE/models/rosenbrock.mod"

static const char BOX[] = "var x >= 0; var y <= 1; var z := 4; fix z;\n"
                          "maximize gain: z - (x - 3)^2 - (y - 2)^2;\n"
                          "subject to cap: x <= 2;\n";

static void json_has_every_key(void **state)
{
    (void)state;
    put_file("m.mod", BOX);
    Ran ran = shell("cograd solve m.mod --json");
    assert_exit(ran, 0);
    assert_string_equal(ran.err, "");
    assert_string_equal(string_at(ran.out, "status"), "solved");
    assert_string_equal(string_at(ran.out, "backend"), "tcc");
    assert_true(*string_at(ran.out, "message") && *string_at(ran.out, "method"));
    static const struct {
        const char *path;
        double value;
    } NUMBERS[] = {{"objective", 2},       {"optimality", 0},         {"violation", 0},
                   {"variables/x", 2},     {"variables/y", 1},        {"variables/z", 4},
                   {"multipliers/cap", 2}, {"bound_multipliers/y", 2}};
    for (int i = 0; i < COUNT_OF(NUMBERS); i++)
        assert_near(number_at(ran.out, NUMBERS[i].path), NUMBERS[i].value, 1e-5);
    assert_true(number_at(ran.out, "iterations") > 0 && number_at(ran.out, "evaluations/gradient") > 0);
    assert_int_equal(count_at(ran.out, "evaluations"), 3);
    assert_true(number_at(ran.out, "seconds/compile") > 0 && number_at(ran.out, "seconds/solve") >= 0);

    ran = shell("cograd solve m.mod --json --brief --backend native");
    assert_string_equal(string_at(ran.out, "backend"), "native");
    assert_int_equal(count_at(ran.out, "variables"), -1);
    assert_int_equal(count_at(ran.out, "multipliers"), -1);
}

static void the_plain_report_is_short(void **state)
{
    (void)state;
    put_file("m.mod", BOX);
    Ran ran = shell("cograd solve m.mod");
    assert_memory_equal(ran.out, "solved: ", 8);
    assert_contains(ran.out, "bound multiplier");
    put_file("m.mod", "var x; minimize f: (x - 3)^2; subject to cap: x <= 2; subject to loose: x^2 <= 10;");
    assert_contains(shell("cograd solve m.mod --tol 1e-10 | tr -s ' '").out, "\n cap 0 -2\n loose 6 0\n");
    assert_null(strstr(shell("cograd solve m.mod --brief").out, "variable"));
    put_file("m.mod", "var x {1..1000}; minimize f: sum {i in 1..1000} (x[i] - i)^2;");
    ran = shell("cograd solve m.mod");
    assert_contains(ran.out, "x[10] ");
    assert_contains(ran.out, "... and 990 more");
    assert_null(strstr(ran.out, "x[11]"));
}

static void unsolved_runs_exit_1_with_their_best_point(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {ROSENBROCK " --max-iter 0", "iteration_limit"},
        {ROSENBROCK " --time-limit 0", "time_limit"},
        {"down.mod", "unbounded"},
        {"apart.mod", "infeasible"},
        {"log.mod", "evaluation_error"},
    };
    put_file("down.mod", "var x; minimize f: x;");
    put_file("apart.mod", "var x; subject to a: x >= 1; subject to b: x <= 0;");
    put_file("log.mod", "var x; minimize f: log(-1 - x^2);");
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Ran ran = shell("cograd solve %s --json", CASES[i][0]);
        assert_exit(ran, 1);
        assert_string_equal(string_at(ran.out, "status"), CASES[i][1]);
        assert_true(isfinite(number_at(ran.out, "variables/x")));
        assert_contains(shell("cograd solve %s", CASES[i][0]).out, CASES[i][1]);
    }
    assert_contains(shell("cograd solve " ROSENBROCK " --time-limit 0").out, "The time limit was reached;");
    assert_near(number_at(shell("cograd solve " ROSENBROCK " --max-iter 0 --json").out, "objective"), 24.2,
                1e-14);
    assert_true(number_at(shell("cograd solve " ROSENBROCK " --tol 1e-11 --json").out, "optimality") <=
                1e-11);
}

static void a_bad_start_names_its_term(void **state)
{
    (void)state;
    put_file("m.mod", "var x {i in 1..3} := i - 2;\nminimize f: sum {i in 1..3} x[i]^2;\n"
                      "subject to ratio {i in 1..3}: sqrt(abs(i - 2) * 9 - 1 - x[i]^2) <= 5;\n");
    Ran ran = shell("cograd solve m.mod --json");
    assert_exit(ran, 1);
    assert_contains(string_at(ran.out, "message"), "ratio[2]");
    assert_contains(ran.err, "m.mod:3:");
    assert_contains(ran.err, "^");
}

static void a_start_on_a_singularity_is_moved_with_a_note(void **state)
{
    (void)state;
    put_file("m.mod", "var x; minimize f: x - 3 * log(x);");
    Ran ran = shell("cograd solve m.mod --json");
    assert_exit(ran, 0);
    assert_near(number_at(ran.out, "variables/x"), 3, 1e-6);
    assert_contains(ran.err, "warning: A value or a slope is undefined at the start");
}

static void a_papers_method_warns_of_a_point_that_only_its_own_test_passes(void **state)
{
    (void)state;
    put_file("m.mod", "param unit; var amps := 1; minimize f: unit * (amps - 3)^2;");
    Ran ran = shell("cograd solve m.mod --set unit=1e-12 --method hz --json");
    assert_exit(ran, 0);
    assert_contains(string_at(ran.out, "warning"), "would still change amps by 2 of its size");
    assert_contains(ran.err, "cograd: warning: ");
    assert_true(number_at(ran.out, "relative_optimality") > 1);
    ran = shell("cograd solve m.mod --set unit=1 --method hz --json");
    assert_string_equal(ran.err, "");
    assert_true(number_at(ran.out, "relative_optimality") <= 1e-6);

    put_file("m.mod", "var x := 1; minimize f: (x - 1)^2; subject to tiny: 1e-12 * x = 3e-12;");
    assert_contains(shell("cograd solve m.mod --method cgr-2b").err, "tiny is broken by");
}

static void statements_run_in_order(void **state)
{
    (void)state;
    put_file("m.mod", "param a default 1; var x; minimize f: (x - a)^2; subject to c: x <= 3;\n"
                      "printf 'before\\n'; solve; printf 'first %.1f\\n', x;\n"
                      "let a := 5; solve; printf 'second %.1f %.1f\\n', x, c.dual; let x := 0;");
    Ran ran = shell("cograd solve m.mod --json --output last.json");
    assert_string_equal(ran.err, "before\nfirst 1.0\nsecond 3.0 -4.0\n");
    assert_near(number_at(ran.out, "variables/x"), 3, 1e-5);
    assert_near(number_at(file_text("last.json"), "variables/x"), 3, 1e-5);
    ran = shell("cograd solve m.mod --brief | grep -o '^[a-z][a-z]*' | tr '\\n' ' '");
    assert_string_equal(ran.out, "before solved first solved second ");
    assert_string_equal(shell("echo 'print 6 * 7;' | cograd solve - && echo done").out, "42\ndone\n");
    ran = shell("cograd eval m.mod --json");
    assert_string_equal(ran.err, "");
    assert_near(number_at(ran.out, "objective"), 1, 0);
}

static void a_fault_after_the_solve_keeps_the_solution(void **state)
{
    (void)state;
    put_file("m.mod", "var x {1..2}; minimize f: (x[1] - 1)^2 + x[2]^2;\nsolve;\ndisplay x[3];");
    Ran ran = shell("cograd solve m.mod --output kept.json");
    assert_exit(ran, 2);
    assert_contains(ran.err, "m.mod:3:");
    assert_near(number_at(file_text("kept.json"), "variables/x[1]"), 1, 1e-6);
}

static void the_trace_has_a_row_for_each_step(void **state)
{
    (void)state;
    Ran ran =
        shell("cograd solve $SOURCE/models/cragg/6_3.mod --method cgr-2b --trace t.csv --plot p.svg --json");
    assert_exit(ran, 0);
    const char *trace = file_text("t.csv");
    assert_contains(trace, "iteration,objective,optimality,violation,step,evaluations,seconds,phase,P,Q,k");
    assert_contains(trace, ",restoration,");
    const char *shape = shell("awk -F, '{ if (!(NF in seen)) widths++; seen[NF] } "
                              "END { printf \"[%%d, %%d, %%d]\", NR, widths, $1 }' t.csv")
                            .out;
    assert_near(number_at(shape, "0"), number_at(ran.out, "iterations") + 2, 0);
    assert_near(number_at(shape, "1"), 1, 0);
    assert_near(number_at(shape, "2"), number_at(ran.out, "iterations"), 0);
    assert_contains(file_text("p.svg"), "</svg>");
}

static void a_multistart_lists_its_minima(void **state)
{
    (void)state;
    put_file("m.mod", "var x := 1; minimize f: (x^2 - 1)^2 + 0.1 * x;");
    Ran ran = shell("cograd solve m.mod --starts 12 --seed 3 --json --trace t.csv");
    assert_exit(ran, 0);
    assert_true(number_at(ran.out, "variables/x") < 0 && number_at(ran.out, "minima/1/variables/x") > 0);
    assert_int_equal(count_at(ran.out, "minima"), 2);
    assert_near(number_at(ran.out, "minima/0/hits") + number_at(ran.out, "minima/1/hits"), 12, 0);
    assert_near(number_at(ran.out, "minima/1/first_start"), 1, 0);
    assert_string_equal(shell("wc -l < t.csv").out, "13\n");
    static const char COMMAND[] = "cograd solve $SOURCE/models/lennard_jones.mod --starts 16 --json";
    assert_string_equal(shell("%s --threads 1 | grep -v seconds", COMMAND).out,
                        shell("%s --threads 3 | grep -v seconds", COMMAND).out);

    assert_contains(shell("cograd solve m.mod --starts 12").out, "12 of 12 starts reached 2 distinct minima");
    put_file("m.mod", "var x >= -60, <= 60; minimize f: cos(x);");
    assert_contains(shell("cograd solve m.mod --starts 60").out, " others\n");
}

static void names_stay_text(void **state)
{
    (void)state;
    put_file("m.mod", "set S := {'a\"b\\\\', '=1+1', 'Z\xc3\xbcrich, CH', '\x1b[2J'};\n"
                      "var x {S}; minimize f: sum {s in S} (x[s] - length(s))^2;");
    Ran ran = shell("cograd solve m.mod --json --output o.csv");
    assert_int_equal(count_at(ran.out, "variables"), 4);
    assert_near(number_at(ran.out, "variables/x['=1+1']"), 4, 1e-6);
    assert_contains(file_text("o.csv"), "\n\"x['Z\xc3\xbcrich, CH']\",");
    assert_contains(file_text("o.csv"), "\n\"x['a\"\"b\\");
    assert_null(strchr(shell("cograd solve m.mod").out, '\x1b'));
    put_file("o.json", ran.out);
    assert_near(number_at(shell("cograd eval m.mod --start o.json --json").out, "objective"), 0, 1e-10);
    assert_near(number_at(shell("cograd eval m.mod --start o.csv --json").out, "objective"), 0, 1e-10);
}

static void data_comes_from_files_and_flags(void **state)
{
    (void)state;
    put_file("m.mod", "set R; param y {R}; param shift; var mean integer;\n"
                      "minimize f: sum {r in R} (mean - y[r] - shift)^2;");
    put_file("y.csv", "R,y\na,1\nb,2\n");
    put_file("shift.dat", "param shift := 10;");
    assert_contains(shell("cograd solve m.mod shift.dat --csv y.csv").err, "integer");
    Ran ran = shell("cograd solve m.mod shift.dat --csv y.csv --relax --json");
    assert_near(number_at(ran.out, "variables/mean"), 11.5, 1e-7);
    ran = shell("cograd solve m.mod y.csv --set shift=0 --relax --json");
    assert_near(number_at(ran.out, "variables/mean"), 1.5, 1e-7);
}

static void forgotten_data_is_pointed_to(void **state)
{
    (void)state;
    put_file("m.mod", "param a; var x; minimize f: (x - a)^2;");
    assert_null(strstr(shell("cograd solve m.mod").err, "holds the data"));
    put_file("m.dat", "param a := 2;");
    put_file("m.csv", "a\n3\n");
    assert_contains(shell("cograd solve m.mod").err, "note: if m.dat holds the data");
    assert_contains(shell("cograd eval m.mod").err, "note: if m.csv holds the data");
    assert_near(number_at(shell("cograd solve m.mod m.csv --json").out, "variables/x"), 3, 1e-6);
    put_file("m.mod", "param a; var x; minimize f: (x - b)^2;");
    assert_null(strstr(shell("cograd solve m.mod").err, "holds the data"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(json_has_every_key),
        FOLDER_TEST(the_plain_report_is_short),
        FOLDER_TEST(unsolved_runs_exit_1_with_their_best_point),
        FOLDER_TEST(a_bad_start_names_its_term),
        FOLDER_TEST(a_start_on_a_singularity_is_moved_with_a_note),
        FOLDER_TEST(a_papers_method_warns_of_a_point_that_only_its_own_test_passes),
        FOLDER_TEST(statements_run_in_order),
        FOLDER_TEST(a_fault_after_the_solve_keeps_the_solution),
        FOLDER_TEST(the_trace_has_a_row_for_each_step),
        FOLDER_TEST(a_multistart_lists_its_minima),
        FOLDER_TEST(names_stay_text),
        FOLDER_TEST(data_comes_from_files_and_flags),
        FOLDER_TEST(forgotten_data_is_pointed_to)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

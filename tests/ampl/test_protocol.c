#include "base/pool.h"
#include "tests/ampl/samples.h"
#include "tests/support/command.h"

#include <stdlib.h>
#include <string.h>

/* The number that follows the first such text in p.sol. */
static double number_after(const char *text)
{
    const char *sol = file_text("p.sol");
    assert_non_null(sol);
    assert_contains(sol, text);
    return strtod(strstr(sol, text) + strlen(text), NULL);
}

static void multipliers_have_ampls_signs(void **state)
{
    (void)state;
    put_file("sample.nl", SAMPLE);
    for (int sense = 1; sense >= -1; sense -= 2) {
        Ran ran = shell("sed '%s' sample.nl > p.nl; cograd p.nl -AMPL tol=1e-9", sense < 0 ? AS_MAXIMUM : "");
        assert_exit(ran, 0);
        assert_near(number_after("objective "), sense * 4.25, 1e-8);
        assert_near(number_after("\n\nOptions\n3\n1\n1\n0\n3\n3\n2\n2\n"), sense * -1.0 / 12, 1e-7);
        assert_near(number_after("suffix 4 1 13 0 0\nipopt_zU_out\n0 "), sense * -3.5, 1e-7);
        assert_near(number_after("suffix 4 1 13 0 0\nipopt_zL_out\n1 "), 0, 1e-7);
        assert_exit(shell("cograd p -AMPL tol=1e-9 bound_suffix=rc"), 0);
        assert_near(number_after("suffix 4 2 3 0 0\nrc\n0 "), sense * -3.5, 1e-7);
    }
    assert_exit(shell("cograd p -AMPL bound_suffix=none && ! grep suffix p.sol"), 0);
    assert_exit(shell("sed -i '6s/1$/0/' p.nl; cograd p -AMPL && ! grep suffix p.sol"), 0);
}

static void each_ending_has_its_code_and_exit_0(void **state)
{
    (void)state;
    static const struct {
        const char *edit, *options, *message;
        int code;
    } CASES[] = {
        {"", "", "solved: ", 0},
        {"s/^1 9$/1 -1/", "", "infeasible: ", 200},
        {"s/^2 -10$/0 2 1/", "", "infeasible: ", 200},
        {"s/^O0 0/O0 1/; s/^0 -5 5$/3/; s/^2 -10$/3/", "", "unbounded: ", 300},
        {"", "max_iter=0", "iteration_limit: ", 400},
        {"", "max_cpu_time=0", "time_limit: ", 401},
        {"s/^O0 0/&\\no0\\no35\\no22\\nv0\\nn1.5\\nn0\\nn99/", "", "stalled: ", 500},
        {"s/^O0 0/&\\no43\\no16/", "", "is log(-9.5625)", 501},
    };
    put_file("sample.nl", SAMPLE);
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        assert_exit(shell("sed '%s' sample.nl > p.nl; cograd p -AMPL %s", CASES[i].edit, CASES[i].options),
                    0);
        assert_contains(file_text("p.sol"), CASES[i].message);
        assert_near(number_after("\nobjno 0 "), CASES[i].code, 0);
    }
}

static void an_interrupt_still_leaves_an_answer(void **state)
{
    (void)state;
    put_file("p.nl", SAMPLE);
    assert_exit(shell("mkfifo log; cograd p -AMPL print_level=5 starts=1000000 > log & "
                      "{ head -c 1 > first; kill $!; cat > rest; } < log; wait $!"),
                0);
    assert_near(number_after("\nobjno 0 "), 402, 0);
}

static void options_come_in_every_spelling(void **state)
{
    (void)state;
    static const char *const CALLS[] = {"cograd p -AMPL max_iter=2",
                                        "cograd p -AMPL max_iter 2",
                                        "cograd p -AMPL 'tol=1e-7 MAX_ITER = 2'",
                                        "cograd_options='maxit 2 tol=\"1e-7\"' cograd p -AMPL",
                                        "cograd_options=max_iter=1 cograd p -AMPL max_iter=2",
                                        "cograd p -AMPLn 'output_file=a b.txt' max_iter=2",
                                        "cograd -e -s p max_iter=2",
                                        "cograd p.nl wantsol=1 max_iter=2"};
    put_file("p.nl", SAMPLE);
    for (int i = 0; i < COUNT_OF(CALLS); i++) {
        assert_exit(shell("rm -f p.sol; %s", CALLS[i]), !strstr(CALLS[i], "-AMPL"));
        assert_contains(file_text("p.sol"), "\n2 iterations;");
    }
    Ran ran = shell("cograd_options=sb=yes cograd p -AMPL sb=yes print_level=0");
    assert_string_equal(ran.out, "");
    assert_string_equal(ran.err, "cograd: warning: sb is an option of Ipopt's, and has no effect here\n");
    assert_contains(shell("cograd p -AMPL print_level=5").out, "\n        1 ");
    assert_exit(shell("cograd p -AMPL objno=0"), 0);
    assert_near(number_after("\nobjno "), -1, 0);
    assert_exit(shell("mv p.nl solve.nl; cograd solve -AMPL && test -f solve.sol"), 0);
}

static void wrong_options_are_refused(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"p -AMPL max_itr=5", "unknown option 'max_itr'; did you mean 'max_iter'?"},
        {"p -AMPL constr_viol_tol=1e-9", "`cograd -=` lists the options"},
        {"p -AMPL tol=-1", "tol needs a positive number"},
        {"p -AMPL tol", "tol needs a value"},
        {"p -AMPL =3", "unknown option '=3'"},
        {"p -AMPL method=lbgfs", "did you mean 'lbfgs'?"},
        {"p -AMPL method=lbfgs", "lbfgs"},
        {"p -AMPL method_memroy=3", "memroy"},
        {"p -AMPL bound_suffix=z", "ipopt, rc or none"},
        {"p -AMPL objno=2", "p.nl has 1 objective"},
        {"missing -AMPL", "cannot read missing.nl"},
        {"-AMPL", "no .nl file is named"},
        {"p.nl --json", "did you mean `cograd solve p.nl`?"},
    };
    put_file("p.nl", SAMPLE);
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Ran ran = shell("cograd %s", CASES[i][0]);
        assert_contains(ran.err, CASES[i][1]);
        assert_exit(ran, 2);
    }
    assert_null(file_text("missing.sol"));
}

static void without_ampl_wantsol_decides(void **state)
{
    (void)state;
    put_file("p.nl", SAMPLE);
    assert_contains(shell("cograd p").out, "solved: ");
    const char *out = shell("cograd p wantsol=14 tol=1e-9").out;
    assert_null(strstr(out, "solved"));
    assert_contains(out, "_svar[2]  0.");
    assert_contains(out, "_scon[1]  -0.08333");
    assert_null(file_text("p.sol"));
}

static void it_answers_questions_about_itself(void **state)
{
    (void)state;
    assert_string_equal(shell("cograd -v").out, "cograd " COGRAD_VERSION_TEXT "\n");
    assert_contains(shell("cograd '-?'").out, "Usage: cograd [-s] STUB");
    Ran ran = shell("cograd -= | cut -d = -f 1 | while read key; do "
                    "grep -q \"^| .$key\" $SOURCE/docs/solver.md && echo found || echo $key >&2; done");
    assert_contains(ran.out, "found");
    assert_string_equal(ran.err, "");
}

static void the_answer_is_whole_or_absent_and_never_stale(void **state)
{
    (void)state;
    put_file("m.mod", "var x {i in 1..2000}; minimize f: sum {i in 1..2000} (x[i] - sqrt(i))^2;");
    Ran ran =
        shell("cograd emit m.mod -o p.nl; echo old > p.sol; (ulimit -f 8; cograd p -AMPL print_level=0)");
    assert_exit(ran, 1);
    assert_contains(ran.err, "cannot write p.sol");
    assert_string_equal(shell("cat p.sol; ls -A").out, "old\nm.mod\np.col\np.nl\np.row\np.sol\n");

    put_file("q.nl", SAMPLE);
    ran = shell("cograd q -AMPL; sed '7s/.*/ 0 1 0 0 0/' q.nl > p.nl; rm p.col p.row; cp q.sol p.sol; cograd "
                "p -AMPL");
    assert_exit(ran, 2);
    assert_contains(ran.err, "that is relax=1");
    assert_near(number_after("\n3\n0\n2\n0\nobjno 0 "), 503, 0);
    assert_exit(shell("cograd p -AMPL relax=1"), 0);
    assert_near(number_after("\nobjno 0 "), 0, 0);
    assert_contains(shell("rm p.sol; mkdir p.sol; cograd p -AMPL").err, "cannot write p.sol");
}

int main(void)
{
    const struct CMUnitTest tests[] = {FOLDER_TEST(multipliers_have_ampls_signs),
                                       FOLDER_TEST(each_ending_has_its_code_and_exit_0),
                                       FOLDER_TEST(an_interrupt_still_leaves_an_answer),
                                       FOLDER_TEST(options_come_in_every_spelling),
                                       FOLDER_TEST(wrong_options_are_refused),
                                       FOLDER_TEST(without_ampl_wantsol_decides),
                                       FOLDER_TEST(it_answers_questions_about_itself),
                                       FOLDER_TEST(the_answer_is_whole_or_absent_and_never_stale)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

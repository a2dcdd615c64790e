#include "base/pool.h"
#include "library/cograd.h"
#include "tests/ampl/samples.h"
#include "tests/support/command.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void put_named_sample(void)
{
    put_file("sample.nl", SAMPLE);
    put_file("p.nl", SAMPLE);
    put_file("p.col", "x\nflow['a b',2]\n");
    put_file("p.row", "disc\nfree\nband\ncost\n");
}

static void results_and_messages_use_the_names(void **state)
{
    (void)state;
    put_named_sample();
    Ran ran = shell("cograd solve p.nl --json --tol 1e-9 -o p.json");
    assert_exit(ran, 0);
    assert_near(number_at(ran.out, "objective"), 4.25, 1e-8);
    assert_near(number_at(ran.out, "variables/flow['a b',2]"), 0.5, 1e-7);
    assert_near(number_at(ran.out, "multipliers/disc"), -1.0 / 12, 1e-7);
    assert_near(number_at(ran.out, "bound_multipliers/x"), -3.5, 1e-7);
    assert_near(number_at(shell("cograd eval p.nl --start p.json --json").out, "objective"), 4.25, 1e-8);
    assert_near(number_at(shell("cograd eval sample.nl --json").out, "gradient/_svar[2]"), -1.5, 0);
    assert_contains(shell("cograd check p.nl").out, "minimize cost, quadratic");
    assert_contains(shell("cograd solve p.nl --tidy -o - --brief").out, ",,,,defined\ndisc,");

    ran = shell("sed -i 's/^C1$/C1\\no43\\no16/' p.nl; cograd eval p.nl");
    assert_exit(ran, 1);
    assert_contains(ran.err,
                    "p.nl:20:1: error: in the constraint free, log(-(x * flow['a b',2])) is log(-0.25)");
}

static void diff_writes_formulas(void **state)
{
    (void)state;
    put_named_sample();
    const char *text = shell("echo 'x\ny' > p.col; cograd diff p.nl").out;
    assert_contains(text, "# line 11: var d = x + 2 * y;\nd d / d x = 1\nd d / d y = 2\n");
    assert_contains(text, "# line 15: subject to disc: d^2 <= 9;\nd disc / d d = 2*d\n");
    assert_contains(text, "# line 23: subject to band: -5 <= x - y <= 5;\n");
    assert_contains(text, "# line 25: minimize cost: (x + -4)^2 + (y - 1)^2;\nd cost / d x = 2*(x - 4)\n");
}

static void exports_keep_any_name_as_text(void **state)
{
    (void)state;
    put_named_sample();
    put_file("p.col", "*/ \"%s\\\n<b>\xc3\xa9 /* #\n");
    Ran ran = shell("cograd emit p.nl --main -o p.c && cc p.c -lm -o solver && ./solver");
    assert_exit(ran, 0);
    assert_contains(ran.out, "objective 4.2");
    assert_contains(ran.out, "  */ \"%s\\ = ");
    assert_exit(shell("cograd emit p.nl -o q.nl && cmp p.col q.col && cograd solve q.nl --report q.html"), 0);
    assert_contains(file_text("q.html"), "&#60;b&#62;\xc3\xa9");
    assert_contains(shell("cograd solve p.nl -o p.row").err, "is an input of this run");
    assert_contains(shell("cograd compare p.nl --methods auto -o -").out, "\np,");
}

static void names_that_do_not_fit_are_not_used(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {{"x\n", "has 1 name where the .nl file needs 2"},
                                           {"a\nb\nc\nd\n", "has 4 names"},
                                           {"x\nx\n", "p.col:2:1: warning: this name stands twice"},
                                           {"\nx\n", "this line has no name"}};
    put_named_sample();
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        put_file("p.col", CASES[i][0]);
        Ran ran = shell("cograd eval p.nl --json");
        assert_contains(ran.err, CASES[i][1]);
        assert_near(number_at(ran.out, "variables/_svar[2]"), 0.25, 0);
        assert_near(number_at(ran.out, "violations/band"), 0, 0);
    }
}

static void a_file_may_be_saved_or_passed_in_other_ways(void **state)
{
    (void)state;
    static const char *const WAYS[] = {
        "sed -i 's/$/\\r/' p.nl p.col; cograd eval p.nl",
        "(printf '\\357\\273\\277'; sed 's/^/ /; s/$/ \\n\\n# note/' sample.nl) > p.nl; cograd eval p.nl",
        "iconv -t UTF-16 sample.nl > p.nl; cograd eval p.nl", "cp sample.nl model.txt; cograd eval model.txt",
        "cat sample.nl | cograd eval -"};
    put_named_sample();
    for (int i = 0; i < COUNT_OF(WAYS); i++) {
        Ran ran = shell("%s --json", WAYS[i]);
        assert_string_equal(ran.err, "");
        assert_near(number_at(ran.out, "objective"), 9.5625, 0);
        assert_near(number_at(ran.out, i < 3 ? "variables/x" : "variables/_svar[1]"), 1, 0);
    }
}

static void faults_are_refused_by_name_and_place(void **state)
{
    (void)state;
    static const char *const CASES[][2] = {
        {"7s/.*/ 0 0 1 0 0/", "p.nl:46:1: error: flow['a b',2] is declared integer"},
        {"7s/.*/ 1 1 0 0 0/", "x is declared binary"},
        {"7s/.*/ 0 3 0 0 0/", "p.nl:7:2: error: these counts of integer variables do not fit"},
        {"s/^1 9$/5 1 1/", "p.nl:41:1: error: disc complements x"},
        {"s/^V2/F0 1 -1 gsl_erf\\n&/", "p.nl:11:1: error: gsl_erf is an imported function"},
        {"2s/0\\t/0 1\\t/; s/^O0/L0\\no23\\nv0\\nn1\\n&/", "cost is a logical constraint"},
        {"2s/0\\t/0 1\\t/", "lacks the segment L0"},
        {"s/^V2/S0 1 sosno\\n1 -3\\n&/", "sosno puts flow['a b',2] in a special ordered set"},
        {"s/^o2$/o56/", "p.nl:20:1: error: cograd does not have the operator precision"},
        {"s/^o2$/o57/", "round of a variable only to 0 decimal places"},
        {"s/^o2$/o64\\n2\\nn1\\nv0/", "a piecewise-linear term needs finite numbers"},
        {"s/^o2$/o7/", "there is no operator o7"},
        {"s/^o2$/o54\\n999999/", "cannot hold 999999 entries"},
        {"s/^v2$/v3/", "expected the number of a variable from 0 to 2, not 3"},
        {"s/^v2$/h3:abc/", "cannot evaluate strings"},
        {"14s/.*/v2/", "the defined variable 2 is used before"},
        {"s/^n-4$/nNaN/", "this number is NaN"},
        {"s/^1 0.25$/1 0,25/", "p.nl:39:3: error: expected a number, not '0,25'"},
        {"s/^1 0.25$/1 0.25 7/", "expected the end of the line, not '7'"},
        {"s/^C2$/C1/", "p.nl:23:1: error: the file has this segment twice"},
        {"/^C2$/,+1d", "lacks the segment C2, for band"},
        {"s/^G0/G1/", "the number of an objective from 0 to 0, not 1"},
        {"s/^k1$/Q1/", "expected a segment"},
        {"2s/ 2 3/ 2000000000 3/", "p.nl:2:2: error: the header claims 2000000000 variables"},
        {"2s/ 2 3/ 2 99999/", "claims 99999 constraints"},
        {"10s/.*/ 2147483647 2147483647 0 0 0/", "claims 4294967294 defined variables"},
        {"2s/ 2 3/ -2 3/", "expected a count of the header from 0"},
        {"1s/.*/var x;/", "this is not an .nl file"},
        {"1s/g/h/", "64-bit counts"},
    };
    put_named_sample();
    for (int i = 0; i < COUNT_OF(CASES); i++) {
        Ran ran = shell("sed \"%s\" sample.nl > p.nl; cograd solve p.nl", CASES[i][0]);
        assert_contains(ran.err, CASES[i][1]);
        assert_exit(ran, 2);
    }
    assert_contains(shell("cograd solve sample.nl more.dat").err, "more.dat cannot be added");
    assert_contains(shell("cograd solve $SOURCE/models/rosenbrock.mod sample.nl").err, "cannot follow");
    assert_contains(shell("cograd solve sample.nl --set n=3").err, "an .nl file has no parameters");
}

static void a_file_that_is_cut_anywhere_is_refused(void **state)
{
    (void)state;
    char text[sizeof SAMPLE];
    for (int length = 0; length < COUNT_OF(SAMPLE); length++) {
        snprintf(text, sizeof text, "%.*s", length, SAMPLE);
        CogradModel *model = cograd_create();
        cograd_add_text(model, "cut.nl", text);
        bool is_whole = !SAMPLE[length];
        assert_int_equal(cograd_load(model, NULL), is_whole ? COGRAD_OK : COGRAD_BAD_INPUT);
        if (!is_whole && length > 1)
            assert_contains(cograd_message(model), "cut short");
        cograd_destroy(model);
    }
}

static void integers_may_be_relaxed_or_fixed(void **state)
{
    (void)state;
    put_named_sample();
    Ran ran = shell("sed -i '7s/.*/ 2 0 0 0 0/' p.nl; cograd solve p.nl --relax --json");
    assert_contains(ran.err, "is relaxed");
    assert_near(number_at(ran.out, "variables/x"), 1, 1e-6);
    assert_exit(shell("sed '7s/.*/ 0 1 0 0 0/; s/^2 -10$/4 0/' sample.nl > p.nl; cograd solve p.nl"), 0);
    assert_exit(shell("sed '7s/.*/ 0 1 0 0 0/; s/^2 -10$/4 0.5/' sample.nl > p.nl; cograd solve p.nl"), 2);
}

static void objno_chooses_the_objective(void **state)
{
    (void)state;
    put_file("p.nl", SAMPLE);
    Ran ran = shell("sed -i '2s/3 1/3 2/; s/^x2$/O1 1\\nn7\\nG1 1\\n0 2\\n&/' p.nl; cograd eval p.nl --json");
    assert_contains(ran.err, "there are 2 objectives, and the first, _sobj[1], is used");
    assert_near(number_at(ran.out, "objective"), 9.5625, 0);
    ran = shell("cograd solve p.nl --json --set objno=2");
    assert_string_equal(ran.err, "");
    assert_near(number_at(ran.out, "objective"), 11, 1e-6);
    assert_near(number_at(shell("cograd eval p.nl --json --set objno=0").out, "objective"), 0, 0);
    assert_contains(shell("cograd eval p.nl --set objno=3").err, "objno is 3, but p.nl has 2 objectives");
    assert_contains(shell("cograd eval p.nl --set objno=1.5").err, "not '1.5'");
}

static void start_multipliers_are_kept_and_hints_are_passed_over(void **state)
{
    (void)state;
    put_file("p.nl", SAMPLE);
    Ran ran =
        shell("sed -i 's/^x2$/S0 1 sstatus\\n0 1\\nS5 1 scaling_factor\\n2 0.5\\nd1\\n0 -0.75\\n&/' p.nl; "
              "cograd emit p.nl -o q.nl");
    assert_exit(ran, 0);
    assert_contains(ran.err, "the suffix scaling_factor has no effect");
    assert_null(strstr(ran.err, "sstatus"));
    assert_contains(file_text("q.nl"), "\nd1\n0 -0.75\n");
}

/* An objective of one variable that starts at 0.5: `before` and `after` are repeated around v0. */
static Ran evaluate_nested(const char *before, const char *after, int depth)
{
    FILE *file = fopen("deep.nl", "w");
    assert_non_null(file);
    fputs("g3 1 1 0\n1 0 1\n0 1\n0 0\n0 1 0\n0 0\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nx1\n0 0.5\nb\n3\nO0 0\n",
          file);
    for (int k = 0; k <= 2 * depth; k++)
        fputs(k < depth ? before : k == depth ? "v0\n" : after, file);
    assert_int_equal(fclose(file), 0);
    return shell("cograd eval deep.nl --json");
}

static void trees_may_be_of_any_depth(void **state)
{
    (void)state;
    enum { DEPTH = 30000 };
    assert_near(number_at(evaluate_nested("o1\n", "v0\n", DEPTH).out, "gradient/_svar[1]"), 1 - DEPTH, 0);
    assert_near(number_at(evaluate_nested("o0\nv0\n", "", DEPTH).out, "gradient/_svar[1]"), 1 + DEPTH, 0);
    assert_near(number_at(evaluate_nested("o3\n", "n1.0001\n", DEPTH).out, "objective"),
                0.5 / pow(1.0001, DEPTH), 1e-10);
    double value = 0.5, slope = 1;
    for (int k = 0; k < DEPTH; k++) {
        slope *= cos(value);
        value = sin(value);
    }
    Ran ran = evaluate_nested("o41\n", "", DEPTH);
    assert_near(number_at(ran.out, "objective") / value, 1, 1e-10);
    assert_near(number_at(ran.out, "gradient/_svar[1]") / slope, 1, 1e-9);
    assert_contains(evaluate_nested("o43\n", "", DEPTH).err, "log(log(_svar[1])) is log(-0.693147)");
}

static void defined_values_follow_the_point(void **state)
{
    (void)state;
    CogradModel *model = cograd_create();
    cograd_add_text(model, "text", SAMPLE);
    assert_int_equal(cograd_load(model, NULL), COGRAD_OK);
    assert_string_equal(cograd_declaration(model, 2)->name, "d");
    for (int x = 0; x < 3; x++) {
        double d = NAN;
        cograd_point(model)[0] = x;
        assert_int_equal(cograd_defined_values(model, 2, &d), COGRAD_OK);
        assert_near(d, x + 0.5, 0);
    }
    cograd_destroy(model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {FOLDER_TEST(results_and_messages_use_the_names),
                                       FOLDER_TEST(diff_writes_formulas),
                                       FOLDER_TEST(exports_keep_any_name_as_text),
                                       FOLDER_TEST(names_that_do_not_fit_are_not_used),
                                       FOLDER_TEST(a_file_may_be_saved_or_passed_in_other_ways),
                                       FOLDER_TEST(faults_are_refused_by_name_and_place),
                                       cmocka_unit_test(a_file_that_is_cut_anywhere_is_refused),
                                       FOLDER_TEST(integers_may_be_relaxed_or_fixed),
                                       FOLDER_TEST(objno_chooses_the_objective),
                                       FOLDER_TEST(start_multipliers_are_kept_and_hints_are_passed_over),
                                       FOLDER_TEST(trees_may_be_of_any_depth),
                                       cmocka_unit_test(defined_values_follow_the_point)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* --time-limit covers reading and compiling. */
#include "tests/support/command.h"

static const char SLOW[] = "param slow := sum{i in 1..1e9} sin(i); var x; minimize f: (x - slow)^2;";

static void a_long_read_ends_at_the_time_limit(void **state)
{
    (void)state;
    put_file("m.mod", SLOW);
    put_file("kept.json", "kept");
    Ran ran = shell("cograd solve m.mod --time-limit 0.01 --json --output kept.json");
    assert_exit(ran, 1);
    assert_string_equal(string_at(ran.out, "status"), "time_limit");
    assert_contains(ran.err,
                    "the time limit of 0.01 s was reached before solving began, while computing slow");
    assert_string_equal(file_text("kept.json"), "kept");
}

static void a_terminal_sees_what_a_long_read_is_doing(void **state)
{
    (void)state;
    put_file("m.mod", SLOW);
    Ran ran = shell(
        "TERM=xterm script --quiet --command 'cograd solve m.mod --time-limit 1' typescript </dev/null");
    assert_contains(ran.out, " s  computing slow\033[K");
    assert_contains(ran.out, "\r\033[Kcograd: error: the time limit");
}

static void a_slow_compiler_is_not_waited_for(void **state)
{
    (void)state;
    put_file("slow", "#!/bin/sh\nsleep 200\n");
    Ran ran =
        shell("chmod +x slow && CC=$PWD/slow cograd solve $SOURCE/models/rosenbrock.mod --backend native "
              "--time-limit 0.1 --json");
    assert_string_equal(string_at(ran.out, "status"), "time_limit");
    assert_string_equal(string_at(ran.out, "backend"), "tcc");
    assert_near(number_at(ran.out, "objective"), 24.2, 1e-12);
    put_file("kink.mod", "var x; var y := 1; minimize f: abs(x - 1) + y^2;");
    ran = shell("CC=$PWD/slow cograd solve kink.mod --backend native --time-limit 0.1 --json");
    assert_string_equal(string_at(ran.out, "status"), "time_limit");
}

static void the_report_does_not_wait_for_it_either(void **state)
{
    (void)state;
    put_file("slow", "#!/bin/sh\nsleep 200\n");
    put_file("m.mod", "var x; var y; minimize f: (x - 1)^4 + y^2; s.t. c: x * y >= 1;");
    Ran ran = shell(
        "chmod +x slow && CC=$PWD/slow timeout -k 1 60 cograd solve m.mod --backend native --time-limit 0.1");
    assert_exit(ran, 1);
    assert_contains(ran.out, "time_limit");
}

static void entries_that_instances_share_are_not_refused(void **state)
{
    (void)state;
    put_file("m.mod", "param a{k in 1..2} := sum{l in 1..1e6} (k - k); var x;\n"
                      "minimize f: sum{i in 1..1e5, k in 1..2: i mod 7 > k} (x - a[k])^2;");
    assert_exit(shell("cograd eval m.mod"), 0);
}

static void a_vast_table_is_refused_before_it_is_computed(void **state)
{
    (void)state;
    put_file("m.mod", "param a{i in 1..1e6} := sum{j in 1..1e6} sin(i + j);\n"
                      "var x; minimize f: sum{i in 1..1e6} (x - a[i])^2;");
    Ran ran = shell("cograd eval m.mod");
    assert_exit(ran, 2);
    assert_contains(ran.err, "m.mod:2:42: error: working this out would take 5.0e+11 steps or more");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(a_long_read_ends_at_the_time_limit),
        FOLDER_TEST(a_terminal_sees_what_a_long_read_is_doing),
        FOLDER_TEST(a_slow_compiler_is_not_waited_for),
        FOLDER_TEST(the_report_does_not_wait_for_it_either),
        FOLDER_TEST(entries_that_instances_share_are_not_refused),
        FOLDER_TEST(a_vast_table_is_refused_before_it_is_computed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

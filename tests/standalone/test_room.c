/* An exported solver stays within the memory that was worked out at export, and within its stack. */
#include "tests/support/command.h"

/* Solves in a painted workspace and on a painted stack, and prints how much of each has changed. */
static const char MEASURE[] =
    "#include \"p.h\"\n"
    "#include <stdio.h>\n"
    "#include <string.h>\n"
    "#include <ucontext.h>\n"
    "static p_workspace work;\n"
    "static p_result result;\n"
    "static double point[P_VARIABLES];\n"
    "static unsigned char stack[1 << 18];\n"
    "static void solve(void) { p_solve(point, NULL, &result, &work); }\n"
    "int main(void)\n"
    "{\n"
    "    ucontext_t home, away;\n"
    "    const unsigned char *blocks = (const unsigned char *)work.blocks;\n"
    "    size_t used = sizeof work.blocks, unused = 0;\n"
    "    memset(&work, 0xa5, sizeof work), memset(stack, 0xa5, sizeof stack);\n"
    "    p_initialize(&work), p_start(point), getcontext(&away);\n"
    "    away.uc_stack.ss_sp = stack, away.uc_stack.ss_size = sizeof stack, away.uc_link = &home;\n"
    "    makecontext(&away, solve, 0), swapcontext(&home, &away);\n"
    "    while (blocks[used - 1] == 0xa5) used--;\n"
    "    while (stack[unused] == 0xa5) unused++;\n"
    "    printf(\"{\\\"status\\\": \\\"%s\\\", \\\"share\\\": %g, \\\"stack\\\": %zu}\", result.status,\n"
    "           (double)used / sizeof work.blocks, sizeof stack - unused);\n"
    "}\n";

enum { MOST_STACK = 16 << 10 }; /* as the manual says */

/* Every bound is finite, starts are zero, and rows act as bounds: all that takes memory. */
#define CROWDED                                                                                              \
    "param n := 200; var x {1..n} >= -5, <= 5; var fixed >= 1, <= 1;\n"                                      \
    "minimize f: sum {i in 2..n} (x[i] - fixed * x[i-1]^2)^2;\n"                                             \
    "subject to own: -4 <= x[1] <= 4; subject to pair {i in 2..n}: 1 <= x[i]^2 + x[i-1]^2 <= 2;\n"

static void check_room(const char *model, const char *method, const char *status, double least_share)
{
    put_file("m.mod", model);
    put_file("measure.c", MEASURE);
    Ran ran = shell(
        "cograd emit m.mod --solver --method %s -o p.c && tcc measure.c p.c -lm && LD_BIND_NOW=1 ./a.out",
        method);
    assert_exit(ran, 0);
    assert_string_equal(string_at(ran.out, "status"), status);
    if (number_at(ran.out, "share") < least_share || number_at(ran.out, "stack") > MOST_STACK)
        fail_msg("%s: %s", method, ran.out);
}

static void the_room_is_enough_and_not_much_more_on_every_path(void **state)
{
    (void)state;
    check_room(CROWDED, "auto", "solved", 0.8);
    check_room(CROWDED "subject to never: x[2]^2 + x[1]^2 <= 0.5;", "auto", "infeasible", 0.8);
    check_room(CROWDED "var away; subject to flee: away <= x[1]; redeclare minimize f: away;", "auto",
               "unbounded", 0.8);
    check_room(CROWDED, "barrier", "solved", 0.8);
    check_room(CROWDED, "lagrangian", "solved", 0.7);
    check_room(CROWDED "subject to odd: log(x[1] - 9) <= 1;", "auto", "evaluation_error", 0.2);
}

static void a_system_of_equations_may_need_two_analyses(void **state)
{
    (void)state;
    check_room("var x {1..200}; subject to e {i in 2..200}: x[i]^2 + x[i-1]^2 = -1;", "auto", "infeasible",
               0.4);
}

static void other_methods_and_classes_have_their_own_room(void **state)
{
    (void)state;
    const char *smooth = "var x {1..2000} := 2; var k := 1; fix k;"
                         "minimize f: sum {i in 2..2000} ((x[i] - k)^2 + (x[i] - x[i-1])^4);";
    check_room(smooth, "auto", "solved", 0.3); /* L-BFGS finishes before the Hessian is asked for */
    check_room(smooth, "newton-cg", "solved", 0.5);
    check_room(smooth, "lbfgs --option memory=40", "solved", 0.9);
    check_room(smooth, "invariant-nazareth", "solved", 0.6);
    check_room("var x {1..200} := 1; minimize f: sum {i in 1..200} x[i]^2;"
               "subject to e {i in 1..100}: x[i] * x[i+100] = 2;",
               "cgr-2b", "solved", 0.6);
    check_room("var x {1..200}; minimize f: sum {i in 2..200} (abs(x[i] - x[i-1]) + (x[i] - sin(i))^2);",
               "auto", "solved", 0.5);
}

/* With 9 of its 10 entries, this Hessian exceeds a limit of 8, which a dense one of 4^2 / 2 seems to meet. */
static void a_dense_hessian_never_replaces_the_planned_one(void **state)
{
    (void)state;
    put_file("m.mod", "var x {1..4} := 1; minimize f: (x[1] + x[2] + x[3])^4 + (x[2] + x[3] + x[4])^4;");
    put_file("obtain.c", "#include \"p.c\"\n"
                         "static p_workspace work;\n"
                         "static CogradRun run;\n"
                         "int main(void)\n"
                         "{\n"
                         "    CogradStandalone platform;\n"
                         "    CogradMonitor monitor;\n"
                         "    double point[4];\n"
                         "    p_initialize(&work), p_start(point), p_prepare(&run, &platform, &work);\n"
                         "    run.x = point, p_cograd_begin_run(&run);\n"
                         "    p_cograd_monitor_open(&monitor, &run, 1);\n"
                         "    p_cograd_hessian_obtain(&monitor.kkt.hessian, 8);\n"
                         "    return monitor.kkt.hessian.pattern.count;\n"
                         "}\n");
    assert_exit(shell("cograd emit m.mod --solver -o p.c && tcc obtain.c -lm && ./a.out"), 9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(the_room_is_enough_and_not_much_more_on_every_path),
        FOLDER_TEST(a_system_of_equations_may_need_two_analyses),
        FOLDER_TEST(other_methods_and_classes_have_their_own_room),
        FOLDER_TEST(a_dense_hessian_never_replaces_the_planned_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

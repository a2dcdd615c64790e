/* An exported solver in a control loop: warm starts, limits, and machines without a heap or a clock. */
#include "tests/support/command.h"

#include <stdlib.h>
#include <string.h>

#define EXPORT_CAR "cograd emit $SOURCE/models/mpc.mod --solver --tunable now -o mpc.c"
#define CORTEX_M7 "arm-none-eabi-gcc -mcpu=cortex-m7 -mthumb -mfpu=fpv5-d16 -mfloat-abi=hard"

/* It solves the car's problem once, and then runs the statements. */
static const char CALLER[] = "#include \"mpc.h\"\n"
                             "#include <math.h>\n"
                             "#include <stdio.h>\n"
                             "#include <string.h>\n"
                             "static mpc_workspace work;\n"
                             "static double x[MPC_VARIABLES], y[MPC_CONSTRAINTS], now;\n"
                             "static mpc_result r;\n"
                             "double tick(void) { return now++; }\n"
                             "static void solve(const char *name, double *multipliers, mpc_options options)\n"
                             "{\n"
                             "    int solved = mpc_solve_with(x, multipliers, &options, &r, &work);\n"
                             "    printf(\", \\\"%s\\\": {\\\"solved\\\": %d, \\\"status\\\": \\\"%s\\\", "
                             "\\\"message\\\": \\\"%s\\\", \\\"steps\\\": %ld\", name, solved, r.status,\n"
                             "           r.message, r.iterations);\n"
                             "    if (r.objective == r.objective)\n"
                             "        printf(\", \\\"f\\\": %.17g, \\\"at_x\\\": %.17g, \\\"violation\\\": "
                             "%g, \\\"optimality\\\": %g\", r.objective,\n"
                             "               mpc_objective(x, &work), r.violation, r.optimality);\n"
                             "    printf(\"}\");\n"
                             "}\n"
                             "int main(void)\n"
                             "{\n"
                             "    mpc_initialize(&work), mpc_start(x), printf(\"{\\\"\\\": 0\");\n"
                             "    solve(\"first\", y, (mpc_options){0});\n"
                             "#include \"statements\"\n"
                             "    printf(\"}\");\n"
                             "}\n";

static const char *run_after_a_solve(const char *flags, const char *statements)
{
    put_file("caller.c", CALLER);
    put_file("statements", statements);
    Ran ran = shell(EXPORT_CAR " && tcc %s caller.c mpc.c -lm && ./a.out", flags);
    assert_exit(ran, 0);
    assert_string_equal(string_at(ran.out, "first/status"), "solved");
    return ran.out;
}

static void a_warm_solve_reads_the_multipliers_or_recalls_them(void **state)
{
    (void)state;
    const char *json =
        run_after_a_solve("", "solve(\"given\", y, (mpc_options){.warm = 1});\n"
                              "solve(\"recalled\", NULL, (mpc_options){.warm = 1});\n"
                              "solve(\"cold\", y, (mpc_options){0});\n"
                              "for (int i = 0; i < MPC_CONSTRAINTS; i++) y[i] = i % 2 ? NAN : -1e9;\n"
                              "solve(\"misled\", y, (mpc_options){.warm = 1});\n"
                              "mpc_tunable_now(&work)[0] = 2.9;\n"
                              "solve(\"moved\", y, (mpc_options){.warm = 1});\n"
                              "mpc_start(x), solve(\"anew\", y, (mpc_options){0});\n");
    assert_near(number_at(json, "given/steps"), 0, 0);
    assert_near(number_at(json, "recalled/steps"), 0, 0);
    assert_true(number_at(json, "cold/steps") > 0);
    assert_string_equal(string_at(json, "misled/status"), "solved");
    assert_near(number_at(json, "misled/f"), number_at(json, "first/f"), 1e-8);
    assert_true(2 * number_at(json, "moved/steps") <= number_at(json, "anew/steps"));
    assert_near(number_at(json, "moved/f"), number_at(json, "anew/f"), 1e-8);
}

static void a_limit_returns_the_best_point_so_far(void **state)
{
    (void)state;
    const char *json = run_after_a_solve(
        "-DMPC_CLOCK=tick", "mpc_tunable_now(&work)[0] = 1;\n"
                            "solve(\"none\", y, (mpc_options){.warm = 1, .max_iterations = -1});\n"
                            "solve(\"one\", y, (mpc_options){.warm = 1, .max_iterations = 1});\n"
                            "mpc_start(x), solve(\"timed\", y, (mpc_options){.time_limit = 5});\n"
                            "solve(\"tight\", y, (mpc_options){.tolerance = 1e-10});\n"
                            "solve(\"bad\", y, (mpc_options){.tolerance = -1});\n");
    assert_string_equal(string_at(json, "one/status"), "iteration_limit");
    assert_contains(string_at(json, "one/message"), "The limit of 1 iterations");
    assert_near(number_at(json, "none/steps") + number_at(json, "one/steps"), 1, 0);
    assert_true(number_at(json, "one/violation") < number_at(json, "none/violation"));
    assert_near(number_at(json, "one/f"), number_at(json, "one/at_x"), 1e-14);
    assert_string_equal(string_at(json, "timed/status"), "time_limit");
    assert_near(number_at(json, "timed/f"), number_at(json, "timed/at_x"), 1e-14);
    assert_contains(string_at(json, "tight/message"), "1e-10");
    assert_true(number_at(json, "tight/solved") == 1 && number_at(json, "tight/violation") <= 1e-10);
    assert_string_equal(string_at(json, "bad/status"), "invalid");
}

static void without_a_clock_a_time_limit_is_refused(void **state)
{
    (void)state;
    const char *json =
        run_after_a_solve("-DMPC_NO_CLOCK", "solve(\"timed\", y, (mpc_options){.time_limit = 1});\n");
    assert_string_equal(string_at(json, "timed/status"), "invalid");
    assert_contains(string_at(json, "timed/message"), "needs a clock");
}

static void no_solver_calls_the_heap_stdio_or_the_clock(void **state)
{
    (void)state;
    const char *const exports[] = {"mpc.mod",
                                   "rosenbrock.mod",
                                   "lasso.mod",
                                   "rosenbrock.mod --method dl --option t=1",
                                   "cragg/6_3.mod --method cgr-1a",
                                   "truss.mod --method lagrangian"};
    for (size_t k = 0; k < sizeof exports / sizeof *exports; k++) {
        Ran ran = shell("cograd emit $SOURCE/models/%s --solver -o p.c &&"
                        "gcc -std=c99 -Wall -Wextra -pedantic -Wvla -Werror -DP_NO_CLOCK -c p.c && nm -u p.o",
                        exports[k]);
        assert_exit(ran, 0);
        assert_contains(ran.out, "sqrt");
        const char *const banned[] = {"alloc", "free", "print", "put", "clock", "strto", "cograd"};
        for (size_t b = 0; b < sizeof banned / sizeof *banned; b++)
            if (strstr(ran.out, banned[b]))
                fail_msg("%s needs:\n%s", exports[k], ran.out);
    }
}

static void need(const char *programs)
{
    if (shell("for program in %s; do command -v $program || exit 1; done", programs).code != 0)
        skip();
}

static void it_links_for_a_microcontroller_without_malloc(void **state)
{
    (void)state;
    need("arm-none-eabi-gcc");
    put_file("bare.c", "#include \"mpc.h\"\nstatic mpc_workspace work;\nstatic double x[MPC_VARIABLES];\n"
                       "int main(void) { mpc_initialize(&work); return mpc_solve(x, 0, 0, &work); }\n");
    Ran ran =
        shell(EXPORT_CAR " && " CORTEX_M7 " -Os -std=c99 -Wall -Wextra -pedantic -Werror -DMPC_NO_CLOCK "
                         "-nostartfiles -e main bare.c mpc.c -lm && arm-none-eabi-nm a.out");
    assert_exit(ran, 0);
    assert_contains(ran.out, "mpc_solve_with");
    assert_null(strstr(ran.out, "malloc"));
}

static void the_loop_runs_alike_on_aarch64(void **state)
{
    (void)state;
    need("aarch64-linux-gnu-gcc qemu-aarch64");
    Ran here = shell(EXPORT_CAR " && tcc -I. $SOURCE/models/mpc_loop.c mpc.c -lm && ./a.out");
    Ran there = shell(
        "aarch64-linux-gnu-gcc -O1 -static -Wall -Wextra -Werror -I. $SOURCE/models/mpc_loop.c mpc.c -lm"
        " && qemu-aarch64 ./a.out");
    assert_exit(there, 0);
    assert_contains(here.out, "0 unsolved");
    assert_string_equal(there.out, here.out);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(a_warm_solve_reads_the_multipliers_or_recalls_them),
        FOLDER_TEST(a_limit_returns_the_best_point_so_far),
        FOLDER_TEST(without_a_clock_a_time_limit_is_refused),
        FOLDER_TEST(no_solver_calls_the_heap_stdio_or_the_clock),
        FOLDER_TEST(it_links_for_a_microcontroller_without_malloc),
        FOLDER_TEST(the_loop_runs_alike_on_aarch64),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Fails each allocation of a whole use in turn. Every one must be reported or got around, and none may leak.
 */
#include "cli/command.h"
#include "tests/library/models.h"
#include "tests/support/allocations.h"
#include "tests/support/command.h"

#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* libtcc cannot survive a failed allocation. The library tries for room before it calls it, and that try is
 * among those that fail here. */
void *real_tcc_new(void) __asm__("__real_tcc_new");
void *real_tcc_get_symbol(void *compiler, const char *name) __asm__("__real_tcc_get_symbol");
void *enter_libtcc(void) __asm__("__wrap_tcc_new");
void *leave_libtcc(void *compiler, const char *name) __asm__("__wrap_tcc_get_symbol");

void *enter_libtcc(void)
{
    pause_allocation_failures(true);
    return real_tcc_new();
}

void *leave_libtcc(void *compiler, const char *name)
{
    pause_allocation_failures(false);
    return real_tcc_get_symbol(compiler, name);
}

static const char MODEL[] = "set S; param w {S}; param cap := 2; var x {S} := 1, >= -5;\n"
                            "minimize f: sum {s in S} (x[s] - w[s])^2;\n"
                            "subject to c: sum {s in S} x[s]^2 <= cap;\n"
                            "data; set S := a b; param w := a 3 b 4;";

/* `use` returns whether it did all its work, and asserts that it blamed memory if not. */
static void fail_each_allocation(bool (*use)(void))
{
    long number = 0, reported = 0;
    for (bool failed = true; failed; number++) {
        fail_allocation(number);
        bool done = use();
        failed = allocation_failed();
        fail_allocation(-1);
        assert_true(done || failed);
        reported += !done;
    }
    assert_true(reported > number / 2);
}

static bool is_ok(const CogradModel *model, CogradError error)
{
    if (error && error != COGRAD_NO_MEMORY)
        fail_msg("%s", cograd_message(model));
    if (error)
        assert_contains(cograd_message(model), "memory");
    return !error;
}

static bool is_solved(CogradStatus status, const CogradResult *result, double objective)
{
    if (status == COGRAD_OUT_OF_MEMORY)
        return false;
    assert_int_equal(status, COGRAD_SOLVED);
    assert_near(result->objective, objective, 1e-5);
    return true;
}

static bool use_library(void)
{
    CogradModel *model = cograd_create();
    cograd_add_text(model, "m.mod", MODEL);
    cograd_keep_tunable(model, "cap");
    cograd_set_values(model, "w", (double[]){6, 8}, 2);
    CogradOptions options = {sizeof options, .threads = 2};
    CogradResult result = {.size = sizeof result};
    bool done = is_ok(model, cograd_load(model, NULL)) && is_ok(model, cograd_check_point(model, NULL)) &&
                is_solved(cograd_solve(model, NULL, &result), &result, pow(10 - sqrt(2), 2)) &&
                is_ok(model, cograd_set_value(model, "cap", 9)) &&
                is_solved(cograd_multistart(model, &options, 2, &result), &result, 49) &&
                cograd_variable_name(model, 1) && cograd_constraint_number(model, "c") == 0;
    done = done && cograd_diff(model) && is_ok(model, cograd_emit(model, NULL));
    cograd_destroy(model);
    return done;
}

static void the_library_reports_every_failure(void **state)
{
    (void)state;
    fail_each_allocation(use_library);
}

/* Runs a command in this process, with its two streams sent to files. */
static bool use_command(int (*run)(const Arguments *), Arguments arguments, const char *result)
{
    static const char *files[] = {"m.mod"};
    arguments.files = (Words){files, 1};
    int kept[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    fflush(stdout);
    for (int i = 0; i < COUNT_OF(kept); i++) {
        int file = open(i ? "err" : "out", O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
        dup2(file, STDOUT_FILENO + i);
        close(file);
    }
    int code = run(&arguments);
    fflush(stdout);
    for (int i = 0; i < COUNT_OF(kept); i++) {
        dup2(kept[i], STDOUT_FILENO + i);
        close(kept[i]);
    }
    pause_allocation_failures(true);
    assert_contains(file_text(code ? "err" : "out"), code ? "memory" : result);
    pause_allocation_failures(false);
    return !code;
}

static bool use_solve(void)
{
    return use_command(cograd_run_solve, (Arguments){.start = "s.json", .json = true, .output = "o.csv"},
                       "solved");
}

static bool use_check(void)
{
    return use_command(cograd_run_check, (Arguments){.start = "o.csv"}, "agrees with the product");
}

static void the_commands_report_every_failure(void **state)
{
    (void)state;
    put_file("m.mod", MODEL);
    put_file("s.json", "{\"variables\": {\"x['a']\": 0.5}, \"multipliers\": {\"c\": -1}}");
    fail_each_allocation(use_solve);
    fail_each_allocation(use_check);
    assert_string_equal(shell("ls -A | tr '\\n' ' '").out, "err m.mod o.csv out s.json ");
}

static void a_load_says_how_much_it_wanted_and_for_what(void **state)
{
    (void)state;
    const char *const wanted[] = {"while reading test.mod", "while computing a",
                                  "8 MB more while compiling f"};
    int seen = 0;
    for (long number = 0, failed = 1; failed; number++) {
        CogradModel *model = with_text("param a{i in 1..3} := card(setof{j in 1..99} i * j); var x;"
                                       "minimize f: sum{i in 1..1e6} (x - sin(i) - a[2])^2;");
        fail_allocation(number);
        CogradError error = cograd_load(model, NULL);
        failed = allocation_failed();
        fail_allocation(-1);
        for (int k = 0; k < 3 && error == COGRAD_NO_MEMORY; k++)
            seen |= (strstr(cograd_message(model), wanted[k]) != NULL) << k;
        cograd_destroy(model);
    }
    assert_int_equal(seen, 7);
}

static void so_does_a_solve(void **state)
{
    (void)state;
    const char *const wanted[] = {"while preparing the Hessian", "the solver's arrays, which needs 0.008 MB",
                                  "the sparse factorisation, which needs about"};
    int seen = 0;
    for (long number = 0, failed = 1; failed; number++) {
        CogradModel *model = load(with_text("var x{1..1000} := 1; minimize f: sum{i in 1..1000} x[i]^2;"
                                            "subject to c: x[1] * x[2] = 4;"),
                                  NULL);
        fail_allocation(number);
        CogradStatus status = cograd_solve(model, NULL, NULL);
        failed = allocation_failed();
        fail_allocation(-1);
        for (int k = 0; k < 3 && status == COGRAD_OUT_OF_MEMORY; k++)
            seen |= (strstr(cograd_message(model), wanted[k]) != NULL) << k;
        cograd_destroy(model);
    }
    assert_int_equal(seen, 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_library_reports_every_failure), FOLDER_TEST(the_commands_report_every_failure),
        cmocka_unit_test(a_load_says_how_much_it_wanted_and_for_what), cmocka_unit_test(so_does_a_solve)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The child of a fork goes on with its parent's models. */
#include "tests/library/models.h"
#include "tests/support/command.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_EVALUATIONS = 100000000 };

static const char LARGE[] =
    "var x {1..400000} := 2; minimize f: sum {i in 1..400000} (exp(x[i] - 1) - x[i]);";

/* A child that hangs is ended by its alarm. */
static void assert_in_child(bool (*holds)(CogradModel *), CogradModel *model)
{
    pid_t child = fork();
    if (!child) {
        alarm(100);
        _exit(!holds(model));
    }
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static bool solves(CogradModel *model)
{
    for (int j = 0; j < cograd_variable_count(model); j++)
        cograd_point(model)[j] = 2;
    return cograd_solve(model, &(CogradOptions){sizeof(CogradOptions), .method = "hz"}, NULL) ==
           COGRAD_SOLVED;
}

static void both_solve_with_threads_after_the_parent_has(void **state)
{
    (void)state;
    CogradLoadOptions options = {sizeof options, COGRAD_BACKEND_TCC, .threads = 2};
    CogradModel *model = load(with_text(LARGE), &options);
    assert_true(solves(model));
    assert_in_child(solves, model);
    assert_true(solves(model));
    cograd_destroy(model);
}

static bool compiles(CogradModel *unused)
{
    (void)unused;
    CogradModel *model = cograd_create();
    double objective = 0;
    cograd_add_text(model, "m.mod", "var x := 3; minimize f: x^2;");
    bool done = !cograd_load(model, NULL) && !cograd_evaluate(model, NULL, &objective, NULL, NULL);
    cograd_destroy(model);
    return done && objective == 9;
}

static void *keep_compiling(void *stop)
{
    while (!*(atomic_bool *)stop)
        compiles(NULL);
    return NULL;
}

static void a_child_compiles_although_another_thread_was(void **state)
{
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    skip(); /* its allocator may itself be locked at the fork */
#endif
    atomic_bool stop = false;
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, keep_compiling, &stop), 0);
    for (int round = 0; round < 40; round++)
        assert_in_child(compiles, NULL);
    stop = true;
    pthread_join(thread, NULL);
}

static bool reaches_native_code(CogradModel *model)
{
    double objective;
    for (int k = 0; k < MOST_EVALUATIONS && strcmp(cograd_backend_name(model), "native") != 0; k++)
        cograd_evaluate(model, NULL, &objective, NULL, NULL);
    return !strcmp(cograd_backend_name(model), "native");
}

static bool reaches_it_with_its_own_compiler(CogradModel *model)
{
    bool reached = !unsetenv("CC") && reaches_native_code(model);
    cograd_destroy(model);
    return reached;
}

/* It is this process's only child. */
static bool has_started_compiler(void)
{
    return waitpid(-1, NULL, WNOHANG) == 0;
}

static void a_child_leaves_its_parents_compiler_alone(void **state)
{
    (void)state;
    put_file("waiting-cc", "while [ -e waiting-cc ] && [ ! -e go ]; do sleep 0.01; done; exec cc \"$@\"");
    assert_int_equal(setenv("CC", "sh waiting-cc", 1), 0);
    /* A recursion is slow under libtcc, so the compiler starts after few evaluations. */
    CogradModel *model =
        load(with_text("var x := 2; var w {i in 0..2000} = if i then w[i - 1] / 2 + x else 0;"
                       "minimize f: w[2000]^2;"),
             NULL);
    for (int k = 0; k < MOST_EVALUATIONS && !has_started_compiler(); k++)
        objective_of(model);
    assert_true(has_started_compiler());
    assert_in_child(reaches_it_with_its_own_compiler, model);
    put_file("go", "");
    assert_true(reaches_native_code(model));
    cograd_destroy(model);
    unsetenv("CC");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_solve_with_threads_after_the_parent_has),
        cmocka_unit_test(a_child_compiles_although_another_thread_was),
        FOLDER_TEST(a_child_leaves_its_parents_compiler_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

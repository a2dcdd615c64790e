/* The reader and the .sol file against the AMPL Solver Library. Given .nl files, it compares just those. */
#include "base/pool.h"
#include "library/cograd.h"
#include "tests/ampl/judge.h"
#include "tests/ampl/random_nl.h"
#include "tests/ampl/samples.h"
#include "tests/export/reader.h"
#include "tests/support/command.h"

#include <math.h>

static const double TOLERANCE = 1e-9; /* as a part of the largest entry */

/* All that is compared at one point. Matrices are seen through their products with `direction`. */
typedef struct {
    double objective, *gradient, *constraints, *jacobian_product, *hessian_product;
} Values;

static double *random_vector(Pool *pool, int count, uint64_t seed)
{
    double *vector = TAKE(pool, double, count);
    for (int k = 0; k < count; k++)
        vector[k] = draw_real(&seed, 0.5, 1.5);
    return vector;
}

static void add_product(CogradPattern pattern, const double *entries, const double *direction, bool symmetric,
                        double *product)
{
    for (int k = 0; k < pattern.count; k++) {
        int row = pattern.rows[k], column = pattern.columns[k];
        product[row] += entries[k] * direction[column];
        if (symmetric && row != column)
            product[column] += entries[k] * direction[row];
    }
}

static Values values_at(Pool *pool, const CogradProblem *problem, const double *x, bool with_hessian)
{
    int n = problem->variables, m = problem->constraints;
    void *context = problem->context;
    const double *direction = random_vector(pool, n, 1), *multipliers = random_vector(pool, m, 2);
    Values values = {0, TAKE(pool, double, n), TAKE(pool, double, m), TAKE(pool, double, m),
                     TAKE(pool, double, n)};
    CogradPattern slopes = {0}, curvatures = {0};
    assert_true(!m || problem->jacobian_pattern(context, &slopes));
    assert_true(!with_hessian || problem->hessian_pattern(context, 100000000, &curvatures));
    double *entries = TAKE(pool, double, (long)slopes.count + curvatures.count);
    values.objective = problem->objective(context, x, values.gradient);
    if (m) {
        problem->constraint_values(context, x, values.constraints);
        problem->jacobian(context, x, entries);
        add_product(slopes, entries, direction, false, values.jacobian_product);
    }
    if (with_hessian) {
        problem->hessian(context, x, 0.5, multipliers, entries);
        add_product(curvatures, entries, direction, true, values.hessian_product);
    }
    return values;
}

static void assert_agree(const char *path, const char *what, const double *ours, const double *theirs,
                         int count)
{
    double largest = 1;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, fabs(theirs[k]));
    for (int k = 0; k < count; k++)
        if (!(fabs(ours[k] - theirs[k]) <= TOLERANCE * largest))
            fail_msg("%s: entry %d of the %s is %.17g, not %.17g", path, k, what, ours[k], theirs[k]);
}

static void assert_same_bounds(const double *ours, const double *theirs, int count, double none)
{
    for (int k = 0; k < count; k++)
        assert_true((ours ? ours[k] : none) == theirs[k]);
}

static void compare_at(Pool *pool, const char *path, const CogradProblem *ours, const CogradProblem *theirs,
                       const double *x)
{
    int n = ours->variables, m = ours->constraints;
    Values a = values_at(pool, ours, x, theirs->hessian), b = values_at(pool, theirs, x, theirs->hessian);
    assert_agree(path, "objective", &a.objective, &b.objective, 1);
    assert_agree(path, "gradient", a.gradient, b.gradient, n);
    assert_agree(path, "constraints", a.constraints, b.constraints, m);
    assert_agree(path, "Jacobian's product", a.jacobian_product, b.jacobian_product, m);
    assert_agree(path, "Hessian's product", a.hessian_product, b.hessian_product, n);
}

/* We read one file and the library another, which is the same problem. */
static void compare(const char *path, const char *their_path, bool with_hessian)
{
    CogradModel *model = cograd_create();
    cograd_add_file(model, path);
    if (cograd_load(model, NULL))
        fail_msg("%s", cograd_message(model));
    NlProblem nl = read_nl(their_path, with_hessian);
    const CogradProblem *ours = cograd_problem(model), *theirs = &nl.problem;
    int n = theirs->variables, m = theirs->constraints;
    assert_true(ours->variables == n && ours->constraints == m && ours->maximize == theirs->maximize);
    assert_same_bounds(ours->lower, theirs->lower, n, -INFINITY);
    assert_same_bounds(ours->upper, theirs->upper, n, INFINITY);
    assert_same_bounds(ours->constraint_lower, theirs->constraint_lower, m, -INFINITY);
    assert_same_bounds(ours->constraint_upper, theirs->constraint_upper, m, INFINITY);

    Trap trap = {0};
    Pool *pool = cograd_pool_create(&trap);
    double *x = cograd_point(model), *nearby = random_vector(pool, n, 3);
    for (int j = 0; j < n; j++) {
        assert_true(x[j] == (cograd_is_fixed(model, j) ? theirs->lower[j] : nl.start[j]));
        nearby[j] = x[j] + 0.01 * nearby[j];
    }
    compare_at(pool, path, ours, theirs, x);
    compare_at(pool, path, ours, theirs, nearby);
    cograd_pool_destroy(pool);
    close_nl(&nl);
    cograd_destroy(model);
}

/* Not its Hessians: on a few in a hundred such trees they disagree with differences of its own gradients. */
static void random_files_have_its_values_in_every_form(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 200; seed++) {

        write_random_nl("text.nl", seed, AS_TEXT);
        compare("text.nl", "text.nl", false);
        write_random_nl("binary.nl", seed, AS_BINARY + (NlForm)(seed % 3));
        compare("binary.nl", "text.nl", false);
        compare("binary.nl", "binary.nl", false);
    }
}

static void its_own_binary_files_are_read(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 40; seed++) {
        write_random_nl("text.nl", seed, AS_TEXT);
        assert_true(rewrite_as_binary("text", "binary"));
        assert_int_equal(file_text("binary.nl")[0], 'b');
        compare("binary.nl", "text.nl", false);
    }
}

static void long_regular_files_have_its_values(void **state)
{
    (void)state;
    put_file("grid.mod",
             "param n := 45; var u {i in 0..n, j in 0..n} := sin(i + j * j);\n"
             "var window {i in 1..n - 1, j in 1..n - 1} = exp(u[i - 1, j]) + u[i, j] * u[i + 1, j];\n"
             "minimize f: sum {i in 1..n - 1, j in 1..n - 1}\n"
             "    ((u[i, j] - u[i - 1, j])^2 + j * (u[i, j] - u[i, j - 1])^2 + window[i, j]^4);\n"
             "heat {i in 1..n - 1, j in 1..n - 1}:\n"
             "    4 * u[i, j] - u[i - 1, j] - u[i + 1, j] - u[i, j - 1] + window[i, j]^2 <= i;");
    assert_exit(shell("cograd emit grid.mod -o grid.nl"), 0);
    compare("grid.nl", "grid.nl", true);
}

static void it_reads_the_answer(void **state)
{
    (void)state;
    static const char *const FIRST_LINES[] = {"g3 1 1 0", "g9 0 1 0 3 20120406 0 4 0 240", "g3 1 3 0 1e-5",
                                              "g0"};
    JudgedAnswer answer;
    put_file("sample.nl", SAMPLE);
    for (int k = 0; k < 2 * COUNT_OF(FIRST_LINES); k++) {
        assert_exit(shell("sed '1s/.*/%s/' sample.nl > p.nl", FIRST_LINES[k / 2]), 0);
        assert_true(k % 2 == 0 || rewrite_as_binary("p", "p"));
        assert_exit(shell("rm -f p.sol; cograd p -AMPL tol=1e-9"), 0);
        assert_true(read_answer("p", &answer));
        assert_contains(answer.message, "solved: ");
        assert_true(answer.has_point && answer.code == 0 && answer.objective == 0);
        assert_near(answer.x[0], 2, 1e-7);
        assert_near(answer.x[1], 0.5, 1e-7);
        assert_near(answer.multipliers[0], -1.0 / 12, 1e-7);
        assert_near(answer.multipliers[2], 0, 1e-7);
    }
}

static void it_reads_a_limit_and_a_refusal(void **state)
{
    (void)state;
    JudgedAnswer answer;
    put_file("p.nl", SAMPLE);
    assert_exit(shell("cograd p -AMPL max_iter=1"), 0);
    assert_true(read_answer("p", &answer) && answer.has_point);
    assert_int_equal(answer.code, 400);
    assert_exit(shell("sed -i '7s/.*/ 0 0 1 0 0/' p.nl; cograd p -AMPL"), 2);
    assert_true(read_answer("p", &answer) && !answer.has_point);

    assert_contains(answer.message, "_svar[2] is declared integer");
}

static void named_files_have_its_values(void **state)
{
    for (char **path = *state; *path; path++)
        compare(*path, *path, true);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest named[] = {cmocka_unit_test_prestate(named_files_have_its_values, argv + 1)};
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(random_files_have_its_values_in_every_form), FOLDER_TEST(its_own_binary_files_are_read),
        FOLDER_TEST(long_regular_files_have_its_values), FOLDER_TEST(it_reads_the_answer),
        FOLDER_TEST(it_reads_a_limit_and_a_refusal)};
    return argc > 1 ? cmocka_run_group_tests(named, NULL, NULL) : cmocka_run_group_tests(tests, NULL, NULL);
}

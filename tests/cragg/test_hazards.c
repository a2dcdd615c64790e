/* What the thesis assumes away: lost rank, infeasibility, domains, and problems of another class. */
#include "runtime/core/run.h"
#include "tests/support/command.h"

#include <math.h>

static const char *const METHODS[] = {"cgr-1a", "cgr-1b", "cgr-2a", "cgr-2b", "ogr"};
enum { METHOD_COUNT = sizeof METHODS / sizeof *METHODS };

static Ran solve(const char *model, const char *method, const char *flags)
{
    put_file("m.mod", model);
    return shell("cograd solve m.mod --json --backend tcc --method %s %s", method, flags);
}

static void assert_all_reach(const char *model, double objective)
{
    for (int i = 0; i < METHOD_COUNT; i++) {
        Ran ran = solve(model, METHODS[i], "");
        assert_exit(ran, 0);
        assert_near(number_at(ran.out, "objective"), objective, 1e-5);
    }
}

static void assert_all_end(const char *model, const char *status, const char *words)
{
    for (int i = 0; i < METHOD_COUNT; i++) {
        Ran ran = solve(model, METHODS[i], "");
        assert_exit(ran, 1);
        assert_string_equal(string_at(ran.out, "status"), status);
        assert_contains(string_at(ran.out, "message"), words);
    }
}

static void redundant_constraints_are_solved(void **state)
{
    (void)state;
    assert_all_reach("var x; var y; var z; minimize f: x^2 + 2*y^2 + 2*z^2;"
                     "s.t. a: x + y + z = 2; s.t. b: 0.3*x + 0.3*y + 0.3*z = 0.6; s.t. c: -x - y - z = -2;",
                     2);
    assert_all_reach("var x := 1; var y := 2; minimize f: x + y;"
                     "s.t. a: x^2 + y^2 = 2; s.t. b: 3*x^2 + 3*y^2 = 6;",
                     -2);
    assert_all_reach(
        "var x; var y; var z; minimize f: (x - 1)^2 + y^2; s.t. a: x = y; s.t. b: z = 2; fix z := 2;", 0.5);
}

static void surplus_constraints_are_solved(void **state)
{
    (void)state;
    assert_all_reach("var x := 1; var y := 1; minimize f: x + 10*y;"
                     "s.t. a: x^2 + y^2 = 25; s.t. b: x*y = 12; s.t. c: y - x = 1; s.t. d: x^3 = 27;",
                     43);
}

static void a_zero_jacobian_at_the_start_is_left(void **state)
{
    (void)state;
    assert_all_reach("var x; var y; minimize f: (x - 5)^2 + (y + 12)^2; s.t. c: x^2 + y^2 = 4;", 121);
    assert_all_reach("var x; var y; minimize f: x^2 + y^2; s.t. c: x*y = -2;", 4);
    assert_all_reach("var x; var y; var z; minimize f: x^2 + y^2 + z^2; s.t. c: x*y*z = 1;", 3);
}

static void a_feasible_start_has_a_penalty(void **state)
{
    (void)state;
    assert_all_reach("var x := 1; var y; minimize f: 3*x + 4*y; s.t. c: x^2 + y^2 = 1;", -5);
    assert_all_reach("var x; var y; maximize f: 7 - (x - 1)^2 - 3*(y - x)^2;", 7);
}

static void contradictions_name_the_worst_constraints(void **state)
{
    (void)state;
    assert_all_end("var x; var y; var z; minimize f: x^2 + y^2 + z^2;"
                   "s.t. fine: z = 1; s.t. low: x + y = 1; s.t. high: 2*x + 2*y = 12;",
                   "infeasible", "of low (by 4), high (by 2);");
    assert_all_end("var x := 2; var y := 1; var z := 1; minimize f: x^2 + 3*y^2 + z;"
                   "s.t. ball: x^2 + y^2 + z^2 = 1; s.t. plane: x + y + z = 9;",
                   "infeasible", "plane (by");
    assert_all_end("var x := 3; var y := 1; minimize f: (x - y)^2; s.t. never: x^2 + y^2 = -1;", "infeasible",
                   "never (by 1)");
}

static void steps_stay_in_the_domain(void **state)
{
    (void)state;
    assert_all_reach("var x := 9; var y := 8; minimize f: x + y; s.t. c: log(x) + log(y) = 0;", 2);
    assert_all_reach("var x := 0.01; var y := 0.99; minimize f: x*log(x) + y*log(y); s.t. c: x + y = 1;",
                     -log(2));
    assert_all_end("var x := -1; var y; minimize f: y^2; s.t. root: sqrt(x) = y;", "evaluation_error",
                   "root");
}

static void an_unbounded_objective_is_named(void **state)
{
    (void)state;
    assert_all_end("var x; var y; minimize f: -x - y; s.t. c: x - 3*y = 1;", "unbounded", "x");
}

static void rounding_is_not_called_infeasibility(void **state)
{
    (void)state;
    assert_all_end("var x := 1; minimize f: x; s.t. c: 1e15 * x^2 = 2e15;", "stalled", "rescale");
}

/* The multipliers cancel the curvature of the two spheres, all but its rounding. */
static void a_flat_penalty_function_is_searched(void **state)
{
    (void)state;
    assert_all_reach("var x := 4; var y := 0.001; var z := -0.001; minimize f: x + y + z;"
                     "s.t. a: x^2 + y^2 + z^2 = 9; s.t. b: (x - 2)^2 + y^2 + z^2 = 9;",
                     -3);
}

/* A mean over n terms calls for steps near n, and with C = 1 each multiplies c by about -n. */
static void long_steps_do_not_magnify_rounding(void **state)
{
    (void)state;
    Ran ran = solve("param n := 1000; var x{0..n}; var u{1..n}; fix x[0] := 1;"
                    "minimize f: sum{i in 1..n} (x[i]^2 + u[i]^2) / n;"
                    "s.t. c{i in 1..n}: n * (x[i] - x[i-1]) = u[i];",
                    "cgr-2b", "--brief --max-iter 10");
    assert_exit(ran, 0);
    assert_near(number_at(ran.out, "objective"), tanh(1), 1e-3);
}

static void a_run_that_strays_retreats(void **state)
{
    (void)state;
    Ran ran = shell("cograd solve \"$SOURCE\"/models/control.mod --set N=300 --method cgr-2b --trace t.csv");
    assert_exit(ran, 0);
    assert_contains(file_text("t.csv"), ",retreat,");
}

static void a_long_phase_gives_way_to_restoration(void **state)
{
    (void)state;
    const char *line =
        "cograd solve \"$SOURCE\"/models/control.mod --method cgr-1b --max-iter 100 --option cycle=%d";
    assert_exit(shell(line, 0), 0);
    assert_exit(shell(line, 101), 1); /* n - q, in full */
}

static void a_kink_stalls(void **state)
{
    (void)state;
    assert_all_end("var x := 1; var y; minimize f: max(x - 0.1, 0.3 - 3*x); s.t. c: x = y;", "stalled",
                   "auto");
}

static void bounds_and_inequalities_point_to_auto(void **state)
{
    (void)state;
    const char *models[] = {"var x >= 0; minimize f: x;", "var x; minimize f: x; s.t. c: x >= 1;"};
    for (int i = 0; i < 2 * METHOD_COUNT; i++) {
        Ran ran = solve(models[i % 2], METHODS[i / 2], "");
        assert_exit(ran, 2);
        assert_contains(ran.err, "auto");
    }
    assert_exit(solve("var x; minimize f: x^2;", "cgr-1a", "--option k=-1"), 2);
    assert_exit(solve("var x; minimize f: x^2;", "cgr-2b", "--option k=1"), 2);
}

static void a_limit_returns_the_best_point(void **state)
{
    (void)state;
    Ran ran = solve("var x := 2; var y := 2; minimize f: x^2 + 5*y^2; s.t. c: x + y = 0.5;", "cgr-2b",
                    "--max-iter 1");
    assert_string_equal(string_at(ran.out, "status"), "iteration_limit");
    assert_near(number_at(ran.out, "variables/x"), 0.25, 1e-12);
}

/* J J' is a full matrix of order 20,000 here, which would take 1.6 GB and hours. */
static void a_dense_row_and_column_stay_sparse(void **state)
{
    (void)state;
    Ran ran = solve("param n := 20000; var x{1..n}; var y{1..n}; var t;"
                    "minimize f: sum{i in 1..n} (x[i]^2 + y[i]^2);"
                    "s.t. tied{i in 1..n}: x[i] + y[i] + t = i mod 2; s.t. total: sum{i in 1..n} x[i] = 0;",
                    "cgr-2b", "--brief");
    assert_exit(ran, 0);
    assert_near(number_at(ran.out, "objective"), 20000 / 8.0, 1e-9);
}

enum { DENSE_ROWS = 300, DENSE_COLUMNS = 400, DENSE_ENTRIES = DENSE_ROWS * DENSE_COLUMNS };

/* Minimise x[0] subject to A x = 0, where A is full, so its one front is large enough to be interrupted. */
typedef struct {
    int rows[DENSE_ENTRIES], columns[DENSE_ENTRIES];
    double x[DENSE_COLUMNS], zeros[DENSE_ROWS];
} Dense;

static double dense_objective(void *context, const double *x, double *gradient)
{
    (void)context;
    for (int j = 0; gradient && j < DENSE_COLUMNS; j++)
        gradient[j] = j == 0;
    return x[0];
}

static void dense_values(void *context, const double *x, double *values)
{
    (void)context;
    for (int e = 0; e < DENSE_ENTRIES; e++)
        values[e % DENSE_ROWS] =
            (e < DENSE_ROWS ? 0 : values[e % DENSE_ROWS]) + cograd_noise(0, e) * x[e / DENSE_ROWS];
}

static int dense_pattern(void *context, CogradPattern *pattern)
{
    Dense *dense = context;
    for (int e = 0; e < DENSE_ENTRIES; e++) {
        dense->rows[e] = e % DENSE_ROWS;
        dense->columns[e] = e / DENSE_ROWS;
    }
    *pattern = (CogradPattern){DENSE_ENTRIES, dense->rows, dense->columns, 0};
    return 1;
}

static void dense_jacobian(void *context, const double *x, double *entries)
{
    (void)context, (void)x;
    for (int e = 0; e < DENSE_ENTRIES; e++)
        entries[e] = cograd_noise(0, e);
}

static void a_cancel_inside_a_factorisation_is_no_overflow(void **state)
{
    (void)state;
    static Dense dense;
    const int cancel = 1;
    CogradProblem problem = {.size = sizeof problem,
                             .context = &dense,
                             .variables = DENSE_COLUMNS,
                             .constraints = DENSE_ROWS,
                             .constraint_lower = dense.zeros,
                             .constraint_upper = dense.zeros,
                             .objective = dense_objective,
                             .constraint_values = dense_values,
                             .jacobian_pattern = dense_pattern,
                             .jacobian = dense_jacobian};
    CogradOptions options = {.size = sizeof options, .method = "cgr-2b", .cancel = &cancel};
    assert_int_equal(cograd_minimize(&problem, &options, dense.x, NULL), COGRAD_INTERRUPTED);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(redundant_constraints_are_solved),
        FOLDER_TEST(surplus_constraints_are_solved),
        FOLDER_TEST(a_zero_jacobian_at_the_start_is_left),
        FOLDER_TEST(a_feasible_start_has_a_penalty),
        FOLDER_TEST(contradictions_name_the_worst_constraints),
        FOLDER_TEST(steps_stay_in_the_domain),
        FOLDER_TEST(an_unbounded_objective_is_named),
        FOLDER_TEST(rounding_is_not_called_infeasibility),
        FOLDER_TEST(a_flat_penalty_function_is_searched),
        FOLDER_TEST(long_steps_do_not_magnify_rounding),
        FOLDER_TEST(a_run_that_strays_retreats),
        FOLDER_TEST(a_long_phase_gives_way_to_restoration),
        FOLDER_TEST(a_kink_stalls),
        FOLDER_TEST(bounds_and_inequalities_point_to_auto),
        FOLDER_TEST(a_limit_returns_the_best_point),
        FOLDER_TEST(a_dense_row_and_column_stay_sparse),
        cmocka_unit_test(a_cancel_inside_a_factorisation_is_no_overflow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Exports, solved by Ipopt through its C interface. Each callback is one call of an exported function. */
#include "tests/export/loaded.h"

#include <IpStdCInterface.h>
#include <math.h>

/* NOLINTBEGIN(readability-non-const-parameter): Ipopt decides the signatures. */

static Bool objective(Index n, Number *x, Bool is_new, Number *value, UserDataPtr context)
{
    const LoadedExport *loaded = context;
    (void)n, (void)is_new;
    *value = CALL(loaded, double, "objective", (const double *, void *))(x, loaded->work);
    return TRUE;
}

static Bool gradient(Index n, Number *x, Bool is_new, Number *values, UserDataPtr context)
{
    const LoadedExport *loaded = context;
    (void)n, (void)is_new;
    CALL(loaded, double, "gradient", (const double *, double *, void *))(x, values, loaded->work);
    return TRUE;
}

static Bool constraints(Index n, Number *x, Bool is_new, Index m, Number *values, UserDataPtr context)
{
    const LoadedExport *loaded = context;
    (void)n, (void)is_new, (void)m;
    CALL(loaded, void, "constraints", (const double *, double *, void *))(x, values, loaded->work);
    return TRUE;
}

static Bool jacobian(Index n, Number *x, Bool is_new, Index m, Index count, Index *rows, Index *columns,
                     Number *values, UserDataPtr context)
{
    const LoadedExport *loaded = context;
    (void)n, (void)is_new, (void)m, (void)count;
    if (values)
        CALL(loaded, void, "jacobian", (const double *, double *, void *))(x, values, loaded->work);
    else
        CALL(loaded, void, "jacobian_pattern", (int *, int *, void *))(rows, columns, loaded->work);
    return TRUE;
}

static Bool hessian(Index n, Number *x, Bool is_new, Number weight, Index m, Number *y, Bool is_new_y,
                    Index count, Index *rows, Index *columns, Number *values, UserDataPtr context)
{
    const LoadedExport *loaded = context;
    (void)n, (void)is_new, (void)m, (void)is_new_y, (void)count;
    if (values)
        CALL(loaded, void, "hessian", (const double *, double, const double *, double *, void *))
    (x, weight, y, values, loaded->work);
    else CALL(loaded, void, "hessian_pattern", (int *, int *, void *))(rows, columns, loaded->work);
    return TRUE;
}

/* NOLINTEND(readability-non-const-parameter) */

static double solve_by_ipopt(LoadedExport *loaded, bool maximize, int most_iterations)
{
    int n = loaded->n, m = loaded->m;
    double *x = zero_vector(n), *lower = zero_vector(n + m), *upper = zero_vector(n + m), value = NAN;
    CALL(loaded, void, "start", (double *))(x);
    CALL(loaded, void, "bounds", (double *, double *, void *))(lower, upper, loaded->work);
    CALL(loaded, void, "constraint_bounds", (double *, double *, void *))(lower + n, upper + n, loaded->work);
    IpoptProblem ipopt = CreateIpoptProblem(n, lower, upper, m, m ? lower + n : NULL, m ? upper + n : NULL,
                                            loaded->jacobian_entries, loaded->hessian_entries, 0, objective,
                                            constraints, gradient, jacobian, hessian);
    assert_non_null(ipopt);
    assert_true(AddIpoptStrOption(ipopt, "sb", "yes") && AddIpoptIntOption(ipopt, "print_level", 0) &&
                AddIpoptIntOption(ipopt, "max_iter", most_iterations) &&
                AddIpoptNumOption(ipopt, "obj_scaling_factor", maximize ? -1 : 1));
    enum ApplicationReturnStatus status = IpoptSolve(ipopt, x, NULL, &value, NULL, NULL, NULL, loaded);
    FreeIpoptProblem(ipopt);
    assert_int_equal(status, Solve_Succeeded);
    return value;
}

/* With a wrong Hessian Newton's method would need far more iterations. */
static void check_model(const char *path, int most_iterations)
{
    CogradModel *model = load_sample(path, NULL);
    LoadedExport loaded = load_export(model);
    double value = solve_by_ipopt(&loaded, cograd_problem(model)->maximize, most_iterations);
    Ran ran = shell("cograd solve '%s' --tol 1e-9 --brief --json", path);
    assert_exit(ran, 0);
    double expected = number_at(ran.out, "objective");
    assert_vectors_agree(&value, &expected, 1, 1e-6);
    unload_export(&loaded);
    cograd_destroy(model);
    free_vectors();
}

static void ipopt_finds_our_minima(void **state)
{
    (void)state;
    check_model(SOURCE_FOLDER "/tests/export/stages/masses.mod", 15);
    check_model(SOURCE_FOLDER "/models/control.mod", 10);
    check_model(SOURCE_FOLDER "/models/trajectory.mod", 50);
    check_model(SOURCE_FOLDER "/models/rosenbrock.mod", 30);
}

static void ipopt_maximizes_through_the_chain_rule(void **state)
{
    (void)state;
    put_file("m.mod", "var x {i in 1..30} >= 0.01, := 1 / i; var size = sum {i in 1..30} i * x[i]^2;\n"
                      "maximize f: sum {i in 1..30} log(x[i]) - size^2 / 50;\n"
                      "subject to c: log(sum {i in 1..30} exp(x[i])) <= 3.6;\n");
    check_model("m.mod", 20);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(ipopt_finds_our_minima),
        FOLDER_TEST(ipopt_maximizes_through_the_chain_rule),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

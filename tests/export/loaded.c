#include "tests/export/loaded.h"

#include <dlfcn.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef void BoundsFunction(double *lower, double *upper, void *work);

void *find_exported(const LoadedExport *loaded, const char *name)
{
    void *function = dlsym(loaded->library, name);
    assert_non_null(function);
    return function;
}

LoadedExport load_export(CogradModel *model)
{
    emit_sample(model, COGRAD_FORMAT_C);
    assert_exit(shell("gcc -std=c99 " STRICT " -shared -fPIC -o problem.so problem.c -lm"), 0);
    LoadedExport loaded = {.library = dlopen("./problem.so", RTLD_NOW)};
    assert_non_null(loaded.library);
    size_t size =
        CALL(&loaded, size_t, "sizes", (int *, int *, int *))(&loaded.n, &loaded.m, &loaded.jacobian_entries);
    loaded.hessian_entries = CALL(&loaded, int, "hessian_size", (void))();
    /* Nothing may rely on a zeroed workspace. */
    loaded.work = memset(zero_vector((int)(size / sizeof(double))), 0xff, size);
    CALL(&loaded, void, "initialize", (void *))(loaded.work);
    return loaded;
}

void unload_export(const LoadedExport *loaded)
{
    dlclose(loaded->library);
}

static double *dirty_vector(int count)
{
    return memset(zero_vector(count), 0xff, (size_t)count * sizeof(double));
}

static void check_bounds(const LoadedExport *loaded, const char *name, const double *lower,
                         const double *upper, int count)
{
    double *low = dirty_vector(count), *high = dirty_vector(count);
    ((BoundsFunction *)find_exported(loaded, name))(low, high, loaded->work);
    for (int k = 0; k < count; k++) {
        assert_true(low[k] == (lower ? lower[k] : -INFINITY));
        assert_true(high[k] == (upper ? upper[k] : INFINITY));
    }
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static CogradPattern checked_pattern(const LoadedExport *loaded, const char *name, int count, int row_count)
{
    int *rows = (int *)dirty_vector(count), *columns = (int *)dirty_vector(count);
    double *positions = zero_vector(count);
    ((void (*)(int *, int *, void *))find_exported(loaded, name))(rows, columns, loaded->work);
    for (int k = 0; k < count; k++) {
        assert_in_range(rows[k], 0, row_count - 1);
        assert_in_range(columns[k], 0, loaded->n - 1);
        positions[k] = (double)rows[k] * loaded->n + columns[k];
    }
    qsort(positions, (size_t)count, sizeof *positions, by_value);
    for (int k = 1; k < count; k++)
        assert_true(positions[k - 1] < positions[k]);
    return (CogradPattern){.count = count, .rows = rows, .columns = columns};
}

static void check_jacobian(const LoadedExport *loaded, const CogradProblem *problem, const double *x)
{
    CogradPattern pattern =
        checked_pattern(loaded, "problem_jacobian_pattern", loaded->jacobian_entries, loaded->m);
    double *entries = dirty_vector(pattern.count), *product = zero_vector(loaded->m);
    const double *direction = random_vector(loaded->n, 2);
    CALL(loaded, void, "jacobian", (const double *, double *, void *))(x, entries, loaded->work);
    for (int k = 0; k < pattern.count; k++)
        product[pattern.rows[k]] += entries[k] * direction[pattern.columns[k]];
    assert_vectors_agree(product, constraint_slopes(problem, x, direction), loaded->m, 1e-10);
}

static double *hessian_times(const LoadedExport *loaded, const double *x, const double *y,
                             const double *direction)
{
    CogradPattern pattern =
        checked_pattern(loaded, "problem_hessian_pattern", loaded->hessian_entries, loaded->n);
    double *entries = dirty_vector(pattern.count), *product = zero_vector(loaded->n);
    CALL(loaded, void, "hessian", (const double *, double, const double *, double *, void *))
    (x, 0.7, loaded->m ? y : NULL, entries, loaded->work);
    for (int k = 0; k < pattern.count; k++) {
        int row = pattern.rows[k], column = pattern.columns[k];
        assert_true(row >= column);
        product[row] += entries[k] * direction[column];
        product[column] += row == column ? 0 : entries[k] * direction[row];
    }
    return product;
}

void check_functions(const LoadedExport *loaded, CogradModel *model)
{
    const CogradProblem *problem = cograd_problem(model);
    int n = loaded->n, m = loaded->m;
    assert_int_equal(n, problem->variables);
    assert_int_equal(m, problem->constraints);
    check_bounds(loaded, "problem_bounds", problem->lower, problem->upper, n);
    check_bounds(loaded, "problem_constraint_bounds", problem->constraint_lower, problem->constraint_upper,
                 m);

    const double *x = nearby_point(model), *y = random_vector(m, 3), *direction = random_vector(n, 4);
    double *actual = dirty_vector(n + m), *expected = zero_vector(n + m);
    double f = problem->objective(problem->context, x, expected);
    double values[] = {
        CALL(loaded, double, "objective", (const double *, void *))(x, loaded->work),
        CALL(loaded, double, "gradient", (const double *, double *, void *))(x, actual, loaded->work)};
    assert_vectors_agree(values, ((double[]){f, f}), 2, 1e-10);
    assert_vectors_agree(actual, expected, n, 1e-10);

    CALL(loaded, void, "constraints", (const double *, double *, void *))(x, actual, loaded->work);
    problem->constraint_values(problem->context, x, expected);
    assert_vectors_agree(actual, expected, m, 1e-10);
    check_jacobian(loaded, problem, x);

    CALL(loaded, void, "hessian_product",
         (const double *, double, const double *, const double *, double *, void *))
    (x, 0.7, m ? y : NULL, direction, actual, loaded->work);
    problem->hessian_product(problem->context, x, 0.7, y, direction, expected);
    assert_vectors_agree(actual, expected, n, 1e-10);
    if (loaded->hessian_entries >= 0 || !getenv("SAMPLES"))
        assert_vectors_agree(hessian_times(loaded, x, y, direction), expected, n, 1e-10);
}

void check_export(const char *path)
{
    CogradModel *model = load_sample(path, NULL);
    LoadedExport loaded = load_export(model);
    double *start = dirty_vector(loaded.n);
    CALL(&loaded, void, "start", (double *))(start);
    assert_vectors_agree(start, cograd_point(model), loaded.n, 0);
    check_functions(&loaded, model);
    unload_export(&loaded);
    cograd_destroy(model);
}

long exported_lines(const char *model, const char *setting)
{
    Ran ran = shell("cograd emit %s --set %s -o p.c && cat p.c p.h | wc -l", model, setting);
    assert_exit(ran, 0);
    return strtol(ran.out, NULL, 10);
}

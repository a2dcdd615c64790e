#include "tests/sparse/matrices.h"
#include "tests/support/testing.h"

#include <math.h>
#include <stdlib.h>

/* tests/standalone/ runs this suite on the factor of exported solvers too. */
#ifndef EXPORTED_FACTOR
#define EXPORTED_FACTOR 0
#endif

static double *random_vector(uint64_t *seed, int n)
{
    double *x = calloc((size_t)n + 1, sizeof(double));
    for (int v = 0; v < n; v++)
        x[v] = draw_real(seed, -1, 1);
    return x;
}

/* Solves a system that has a solution, and returns the residual over the right side, both worked out here. */
static double relative_residual(const Matrix *matrix, CogradFactor *factor, int corrections)
{
    uint64_t seed = 5;
    int n = matrix->pattern.order;
    double *x = random_vector(&seed, n);
    double *b = random_vector(&seed, n);
    double *product = random_vector(&seed, n);
    matrix_multiply(matrix, x, b);
    cograd_factor_refine(factor, b, x, 1e-15, corrections);
    matrix_multiply(matrix, x, product);
    double residual = 0;
    double size = 1e-300;
    for (int v = 0; v < n; v++) {
        residual += fabs(product[v] - b[v]);
        size += fabs(b[v]);
    }
    free(x);
    free(b);
    free(product);
    return residual / size;
}

static void assert_inertia(const CogradFactor *factor, CogradInertia expected)
{
    CogradInertia inertia = cograd_factor_inertia(factor);
    assert_int_equal(inertia.zero, expected.zero);
    assert_int_equal(inertia.negative, expected.negative);
    assert_int_equal(inertia.positive, expected.positive);
}

/* Checks the matrix, twice over since a second factorisation reuses the first one's memory, and frees it. */
static void assert_factors(Matrix matrix, CogradPivoting pivoting, CogradInertia expected)
{
    CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
    for (int round = 0; round < 2; round++) {
        assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, pivoting), COGRAD_FACTORED);
        assert_inertia(factor, expected);
        assert_near(relative_residual(&matrix, factor, 0), 0, 1e-7);
        assert_near(relative_residual(&matrix, factor, 3), 0, 1e-12);
    }
    cograd_factor_free(factor);
    matrix_free(&matrix);
}

static void definite_matrices_suit_every_pivoting(void **state)
{
    (void)state;
    const CogradPivoting kinds[] = {COGRAD_PIVOT_STABLE, COGRAD_PIVOT_STATIC, COGRAD_PIVOT_DEFINITE};
    for (int i = 0; i < 3; i++) {
        assert_factors(band_matrix(300, 3), kinds[i], (CogradInertia){300, 0, 0});
        assert_factors(band_matrix(300, 50), kinds[i], (CogradInertia){300, 0, 0});
        assert_factors(band_matrix(128, 128), kinds[i], (CogradInertia){128, 0, 0});
        assert_factors(grid_matrix(10, 10), kinds[i], (CogradInertia){1000, 0, 0});
        assert_factors(arrow_matrix(600, 40, 40), kinds[i], (CogradInertia){640, 0, 0});
        assert_factors(arrow_matrix(700, 100, 30), kinds[i], (CogradInertia){800, 0, 0});
        assert_factors((Matrix){0}, kinds[i], (CogradInertia){0, 0, 0});
    }
}

static void saddle_systems_may_have_zeros_on_both_diagonals(void **state)
{
    (void)state;
    const double costs[] = {1, 1e-12, 0, 1e12};
    for (int i = 0; i < 4; i++) {
        assert_factors(control_matrix(500, 1, costs[i]), COGRAD_PIVOT_STABLE, (CogradInertia){1000, 500, 0});
        assert_factors(control_matrix(25, 25, costs[i]), COGRAD_PIVOT_STABLE, (CogradInertia){1250, 625, 0});
    }
}

/* As on a barrier's path, the diagonal drifts over many orders while the pivots of earlier matrices are
 * tried. */
static void earlier_pivots_serve_only_while_they_are_stable(void **state)
{
    (void)state;
    uint64_t seed = 11;
    for (int height = 1; height <= 3; height++) {
        Matrix matrix = control_matrix(200, height, 0);
        CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
        for (int round = 0; round < 40; round++) {
            for (int e = 0; e < matrix.pattern.count; e++)
                matrix.values[e] *=
                    matrix.rows[e] == matrix.columns[e] ? pow(10, draw_real(&seed, -1, 1)) : 1;
            assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_STABLE),
                             COGRAD_FACTORED);
            assert_inertia(factor, (CogradInertia){400 * height, 200 * height, 0});
            assert_near(relative_residual(&matrix, factor, 3), 0, 1e-12);
        }
        cograd_factor_free(factor);
        matrix_free(&matrix);
    }
}

/* A column of a unit lower triangular matrix. Its entries are small dyadic numbers, so products are exact. */
typedef struct {
    int count, rows[8];
    double values[8];
} Column;

static Column random_column(uint64_t *seed, int k, int n, int extra)
{
    Column column = {1, {k}, {1}};
    for (; column.count <= extra && k + 1 < n; column.count++) {
        column.rows[column.count] = k + 1 + draw_below(seed, n - k - 1);
        column.values[column.count] = (draw_below(seed, 2) ? 0.125 : -0.25);
    }
    return column;
}

/* matrix += weight (a b' + b a') */
static void add_outer(Matrix *matrix, const Column *a, const Column *b, double weight, const double *scale)
{
    for (int i = 0; i < a->count; i++) {
        for (int j = 0; j < b->count; j++) {
            int row = a->rows[i];
            int column = b->rows[j];
            double value = weight * a->values[i] * b->values[j] * scale[row] * scale[column];
            matrix_add(matrix, row, column, row == column ? 2 * value : value);
        }
    }
}

/* S L D L' S has the inertia of D (Sylvester), which is made of 1, -1 and [0 1; 1 0]. */
static Matrix congruent_matrix(uint64_t *seed, int n, int scale_bits, CogradInertia *inertia)
{
    Matrix matrix = {.pattern.order = n};
    double *scale = random_vector(seed, n);
    for (int v = 0; v < n; v++)
        scale[v] = ldexp(1, (int)(scale_bits * scale[v]));
    int extra = draw_below(seed, 4);
    int pair_share = draw_below(seed, 11);
    for (int k = 0; k < n; k++) {
        Column column = random_column(seed, k, n, extra);
        if (k + 1 < n && draw_below(seed, 10) < pair_share) {
            Column partner = random_column(seed, ++k, n, extra);
            add_outer(&matrix, &column, &partner, 1, scale);
            inertia->positive++;
            inertia->negative++;
        } else {
            int positive = draw_below(seed, 2);
            add_outer(&matrix, &column, &column, positive ? 0.5 : -0.5, scale);
            inertia->positive += positive;
            inertia->negative += !positive;
        }
    }
    free(scale);
    return matrix;
}

static void inertia_follows_sylvester(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int trial = 0; trial < 300; trial++) {
        CogradInertia inertia = {0};
        int n = 1 + draw_below(&seed, trial % 10 ? 40 : 300);
        Matrix matrix = congruent_matrix(&seed, n, trial % 3 ? 0 : 10, &inertia);
        matrix.pattern.constraints = trial % 2 ? n / 3 : 0;
        assert_factors(matrix, COGRAD_PIVOT_STABLE, inertia);
    }
}

static void redundant_constraints_count_as_zeros(void **state)
{
    (void)state;
    for (int trial = 0; trial < 4; trial++) {
        Matrix matrix = trial % 2 ? control_matrix(144, 1, trial / 2.0 - 0.5) : control_matrix(12, 12, trial);
        for (int e = matrix.pattern.count - 1; e >= 0; e--) {
            int row = matrix.rows[e];
            if (row >= 300 && row < 306) /* two more rows, each a mixture of three */
                matrix_add(&matrix, 432 + row % 2, matrix.columns[e], matrix.values[e] * row / 700);
        }
        matrix.pattern.constraints += 3;
        matrix.pattern.order++; /* and an empty one */
        assert_factors(matrix, COGRAD_PIVOT_STABLE, (CogradInertia){288, 144, 3});
    }
}

/* Each of these pivots is too small, but to delay them all would take a dense block of 20 GB. */
static void delays_are_bounded(void **state)
{
    (void)state;
    uint64_t seed = 4;
    for (int singular = 0; singular < 2; singular++) {
        Matrix matrix = {.pattern.constraints = 50000};
        for (int i = 3; i < 50003; i++) {
            matrix_add(&matrix, i, i, singular ? 0 : -1e-9);
            for (int j = 0; j < 3; j++)
                matrix_add(&matrix, i, j, draw_real(&seed, -1, 1));
        }
        CogradInertia inertia = {3, singular ? 3 : 50000, singular ? 49997 : 0};
        CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
        assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_STABLE),
                         COGRAD_FACTORED);
        if (!singular || !EXPORTED_FACTOR) /* a fixed room has to enlarge so many zeros */
            assert_inertia(factor, inertia);
        if (!singular)
            assert_near(relative_residual(&matrix, factor, 5), 0, 1e-12);
        cograd_factor_free(factor);
        matrix_free(&matrix);
    }
}

static void static_pivots_skip_an_empty_row(void **state)
{
    (void)state;
    for (int width = 1; width < 80; width += 70) {
        Matrix matrix = band_matrix(100, width);
        matrix.pattern.order++;
        assert_factors(matrix, COGRAD_PIVOT_STATIC, (CogradInertia){100, 0, 1});
    }
}

static void an_indefinite_matrix_is_refused_until_it_is_shifted(void **state)
{
    (void)state;
    uint64_t seed = 3;
    for (int depth = 1; depth < 12; depth += 9) {
        Matrix matrix = grid_matrix(10, depth);
        int n = matrix.pattern.order;
        for (int v = 0; v < n; v++)
            matrix_add(&matrix, v, v, depth > 1 ? -0.5 : -2.5);
        CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
        assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_DEFINITE),
                         COGRAD_FACTOR_INDEFINITE);
        double *shift = random_vector(&seed, n);
        for (int v = 0; v < n; v++)
            shift[v] += 4;
        assert_int_equal(cograd_factor_compute(factor, NULL, shift, COGRAD_PIVOT_DEFINITE), COGRAD_FACTORED);
        free(shift);
        cograd_factor_free(factor);
        matrix_free(&matrix);
    }
}

static void refinement_solves_with_the_shift(void **state)
{
    (void)state;
    Matrix matrix = {.pattern.constraints = 1};
    matrix_add(&matrix, 0, 0, 1);
    matrix_add(&matrix, 1, 1, 1);
    matrix_add(&matrix, 2, 0, 1);
    matrix_add(&matrix, 1, 2, 1);
    const double shift[] = {0, 0, -1e-4};
    const double b[] = {0, 0, 2};
    double x[3];
    CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
    assert_int_equal(cograd_factor_compute(factor, matrix.values, shift, COGRAD_PIVOT_STATIC),
                     COGRAD_FACTORED);
    assert_true(cograd_factor_refine(factor, b, x, 0, 10) < 1e-15);
    assert_near(x[0], 2 / 2.0001, 1e-14);
    assert_near(x[2], -2 / 2.0001, 1e-14);
    const double undefined[] = {0, NAN, 2};
    assert_true(isnan(cograd_factor_refine(factor, undefined, x, 0, 10)));
    cograd_factor_free(factor);
    matrix_free(&matrix);
}

static void tightening_lowers_the_error(void **state)
{
    (void)state;
    Matrix matrix = {0};
    for (int v = 0; v < 300; v += 2) {
        matrix_add(&matrix, v, v, 1e-5);
        matrix_add(&matrix, v + 1, v, 0.9);
        matrix_add(&matrix, v + 1, v + 1, 0.7);
    }
    CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
    assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_STABLE),
                     COGRAD_FACTORED);
    double loose = relative_residual(&matrix, factor, 0);
    for (int round = 0; cograd_factor_tighten(factor); round++)
        assert_true(round < 4);
    assert_int_equal(cograd_factor_compute(factor, NULL, NULL, COGRAD_PIVOT_STABLE), COGRAD_FACTORED);
    /* An export's factor takes pairs here from the first. */
    double tight = relative_residual(&matrix, factor, 0);
    assert_true(tight < 1e-14 && (tight < loose / 100 || EXPORTED_FACTOR));
    cograd_factor_free(factor);
    matrix_free(&matrix);
}

static void numbers_that_are_not_finite_are_reported(void **state)
{
    (void)state;
    const double faults[] = {NAN, INFINITY, 1e200}; /* the last overflows on the way, unless it is scaled */
    for (int trial = 0; trial < (EXPORTED_FACTOR ? 4 : 6); trial++) {
        Matrix matrix = band_matrix(100, trial % 2 ? 1 : 60);
        matrix_add(&matrix, 51, 50, faults[trial / 2]);
        CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
        assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_STATIC),
                         COGRAD_FACTOR_NOT_FINITE);
        cograd_factor_free(factor);
        matrix_free(&matrix);
    }
}

/* A fine grid, whose constraints' pivots are all far too small where the order has them. */
static void costly_delays_give_way_to_refinement(void **state)
{
    (void)state;
    Matrix matrix = control_matrix(70, 70, 1e-10);
    for (int e = 0; e < matrix.pattern.count; e++)
        if (matrix.rows[e] >= 9800 && matrix.columns[e] >= 4900)
            matrix.values[e] = matrix.columns[e] % 70 ? 0 : -1; /* only one edge is steered */
    CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
    for (int round = 0; round < 3; round++) {
        assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_STABLE),
                         COGRAD_FACTORED);
        assert_inertia(factor, (CogradInertia){9800, 4900, 0});
        assert_near(relative_residual(&matrix, factor, 6), 0, 1e-9);
    }
    cograd_factor_free(factor);
    matrix_free(&matrix);
}

static double *solution_on_threads(const Matrix *matrix, int threads)
{
    uint64_t seed = 6;
    double *x = random_vector(&seed, matrix->pattern.order);
    CogradFactor *factor = cograd_factor_analyse(&matrix->pattern);
    cograd_factor_configure(factor, threads, (CogradInterrupt){0});
    assert_true(cograd_factor_cost(factor).work > 2e7);
    assert_int_equal(cograd_factor_compute(factor, matrix->values, NULL, COGRAD_PIVOT_STABLE),
                     COGRAD_FACTORED);
    assert_near(relative_residual(matrix, factor, 3), 0, 1e-12);
    cograd_factor_solve(factor, x);
    cograd_factor_free(factor);
    return x;
}

static void any_number_of_threads_gives_the_same_bits(void **state)
{
    (void)state;
    Matrix matrices[] = {grid_matrix(18, 18), control_matrix(130, 130, 1), band_matrix(900, 900)};
    for (int i = 0; i < 3; i++) {
        double *alone = solution_on_threads(&matrices[i], 1);
        for (int threads = 2; threads <= 3; threads++) {
            double *shared = solution_on_threads(&matrices[i], threads);
            assert_memory_equal(alone, shared, (size_t)matrices[i].pattern.order * sizeof *alone);
            free(shared);
        }
        free(alone);
        matrix_free(&matrices[i]);
    }
}

static int flag_is_set(const void *flag)
{
    return *(const int *)flag;
}

static int is_second_call(const void *calls)
{
    return ++*(int *)calls > 1;
}

static void one_large_front_can_be_interrupted(void **state)
{
    (void)state;
    int calls = 0;
    Matrix matrix = band_matrix(400, 400);
    CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
    cograd_factor_configure(factor, 1, (CogradInterrupt){is_second_call, &calls});
    assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_STABLE),
                     COGRAD_FACTOR_INTERRUPTED);
    cograd_factor_free(factor);
    matrix_free(&matrix);
}

static void an_interrupted_factorisation_can_be_repeated(void **state)
{
    (void)state;
    int stop = 1;
    Matrix matrix = band_matrix(400, 400);
    CogradFactor *factor = cograd_factor_analyse(&matrix.pattern);
    cograd_factor_configure(factor, 1, (CogradInterrupt){flag_is_set, &stop});
    assert_int_equal(cograd_factor_compute(factor, matrix.values, NULL, COGRAD_PIVOT_STABLE),
                     COGRAD_FACTOR_INTERRUPTED);
    if (!EXPORTED_FACTOR) /* whose room does not move, so a solve there is only wrong */
        assert_true(isnan(relative_residual(&matrix, factor, 0)));
    stop = 0;
    assert_int_equal(cograd_factor_compute(factor, NULL, NULL, COGRAD_PIVOT_STABLE), COGRAD_FACTORED);
    assert_near(relative_residual(&matrix, factor, 0), 0, 1e-12);
    cograd_factor_free(factor);
    matrix_free(&matrix);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(definite_matrices_suit_every_pivoting),
        cmocka_unit_test(saddle_systems_may_have_zeros_on_both_diagonals),
        cmocka_unit_test(earlier_pivots_serve_only_while_they_are_stable),
        cmocka_unit_test(inertia_follows_sylvester),
        cmocka_unit_test(redundant_constraints_count_as_zeros),
        cmocka_unit_test(delays_are_bounded),
        cmocka_unit_test(static_pivots_skip_an_empty_row),
        cmocka_unit_test(an_indefinite_matrix_is_refused_until_it_is_shifted),
        cmocka_unit_test(refinement_solves_with_the_shift),
        cmocka_unit_test(tightening_lowers_the_error),
        cmocka_unit_test(numbers_that_are_not_finite_are_reported),
        cmocka_unit_test(costly_delays_give_way_to_refinement),
        cmocka_unit_test(any_number_of_threads_gives_the_same_bits),
        cmocka_unit_test(one_large_front_can_be_interrupted),
        cmocka_unit_test(an_interrupted_factorisation_can_be_repeated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

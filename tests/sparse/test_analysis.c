#include "runtime/sparse/analysis.h"
#include "tests/sparse/matrices.h"
#include "tests/support/testing.h"

#include <stdlib.h>

/* The entries of L for an order, by playing the elimination out on a table. Fails unless it is an order. */
static double entries_by_elimination(const Matrix *matrix, const int *order)
{
    size_t n = (size_t)matrix->pattern.order;
    char *linked = calloc(n * n + 1, 1);
    size_t *position = calloc(n + 1, sizeof(size_t));
    for (size_t k = 0; k < n; k++) {
        assert_in_range(order[k], 0, n - 1);
        assert_int_equal(position[order[k]], 0);
        position[order[k]] = k + 1;
    }
    for (int e = 0; e < matrix->pattern.count; e++) {
        size_t i = position[matrix->rows[e]] - 1;
        size_t j = position[matrix->columns[e]] - 1;
        linked[i * n + j] = linked[j * n + i] = 1;
    }
    double entries = (double)n;
    for (size_t k = 0; k < n; k++) {
        for (size_t i = k + 1; i < n; i++) {
            entries += linked[k * n + i];
            for (size_t j = i + 1; linked[k * n + i] && j < n; j++)
                linked[i * n + j] = (char)(linked[i * n + j] || linked[k * n + j]);
        }
    }
    free(linked);
    free(position);
    return entries;
}

static CogradAnalysis analysed(const Matrix *matrix)
{
    CogradAnalysis analysis = {0};
    int *slots = cograd_sparse_integers(matrix->pattern.count, 1);
    assert_true(cograd_graph_build(&analysis.graph, &matrix->pattern, slots));
    assert_true(cograd_analysis_complete(&analysis, &matrix->pattern));
    free(slots);
    return analysis;
}

static void counts_are_those_of_the_elimination(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 400; trial++) {
        int n = 1 + draw_below(&seed, 70);
        Matrix matrix = {.pattern = {.order = n, .constraints = trial % 2 ? draw_below(&seed, n) : 0}};
        for (int e = draw_below(&seed, 4 * n); e > 0; e--)
            matrix_add(&matrix, draw_below(&seed, n), draw_below(&seed, n), 1);
        CogradAnalysis analysis = analysed(&matrix);
        assert_near(analysis.cost.entries, entries_by_elimination(&matrix, analysis.order), 0);
        cograd_analysis_free(&analysis);
        matrix_free(&matrix);
    }
}

static void the_order_beats_the_band_on_a_grid(void **state)
{
    (void)state;
    Matrix matrix = grid_matrix(30, 1);
    CogradAnalysis analysis = analysed(&matrix);
    assert_true(analysis.cost.entries < 0.45 * 30 * 900);
    cograd_analysis_free(&analysis);
    matrix_free(&matrix);
}

static void a_dense_row_makes_no_fill(void **state)
{
    (void)state;
    Matrix matrix = band_matrix(500, 1);
    for (int v = 1; v < 500; v++)
        matrix_add(&matrix, v, 0, 1);
    CogradAnalysis analysis = analysed(&matrix);
    assert_int_equal(analysis.order[499], 0);
    assert_near(analysis.cost.entries, 500 + 499 + 498, 0);
    cograd_analysis_free(&analysis);
    matrix_free(&matrix);
}

static void hubs_make_little_fill_whether_or_not_the_rest_is_linked(void **state)
{
    (void)state;
    for (int chained = 0; chained < 2; chained++) {
        Matrix matrix = {0};
        for (int v = 50; v < 10050; v++) {
            matrix_add(&matrix, v, (v - 50) / 200, 1);
            if (v > 50 && (chained || v % 2))
                matrix_add(&matrix, v, v - 1, 1);
        }
        CogradAnalysis analysis = analysed(&matrix);
        assert_true(analysis.cost.entries < 4 * 10050);
        cograd_analysis_free(&analysis);
        matrix_free(&matrix);
    }
}

static void each_constraint_follows_a_variable(void **state)
{
    (void)state;
    Matrix matrix = control_matrix(200, 1, 1);
    CogradAnalysis analysis = analysed(&matrix);
    for (int v = 400; v < 600; v++) {
        int earlier = 0;
        for (int link = analysis.graph.start[v]; link < analysis.graph.start[v + 1]; link++)
            earlier += analysis.position[analysis.graph.neighbours[link]] < analysis.position[v];
        assert_true(earlier > 0);
    }
    assert_true(analysis.cost.entries < 3 * 600);
    cograd_analysis_free(&analysis);
    matrix_free(&matrix);
}

static void a_constraint_with_a_pivot_leaves_its_variable_to_an_equation(void **state)
{
    (void)state;
    const unsigned char has_pivot[] = {1, 0};
    const int order[] = {2, 3, 0, 1};
    int moved[4];
    Matrix matrix = {.pattern.constraints = 2, .pattern.has_pivot = has_pivot};
    matrix_add(&matrix, 2, 0, 1);
    matrix_add(&matrix, 3, 0, 1);
    matrix_add(&matrix, 3, 1, 1);
    CogradAnalysis analysis = analysed(&matrix);
    assert_true(cograd_order_behind_variables(&analysis.graph, &matrix.pattern, order, moved));
    assert_memory_equal(moved, ((int[]){2, 0, 3, 1}), sizeof moved);
    cograd_analysis_free(&analysis);
    matrix_free(&matrix);
}

/* Behind one of the few variables, each of many constraints would meet all the others. */
static void surplus_constraints_stay_ahead_of_their_variables(void **state)
{
    (void)state;
    Matrix matrix = {.pattern.constraints = 3000};
    for (int i = 0; i < 3000; i++) {
        for (int j = 0; j < 30; j++)
            matrix_add(&matrix, 30 + i, j, 1);
    }
    CogradAnalysis analysis = analysed(&matrix);
    assert_true(analysis.cost.entries < 40 * 3000);
    cograd_analysis_free(&analysis);
    matrix_free(&matrix);
}

static void a_cube_is_dissected_and_the_callers_random_numbers_go_on(void **state)
{
    (void)state;
    srandom(9);
    long expected = random();
    srandom(9);
    Matrix matrix = grid_matrix(26, 26);
    CogradAnalysis analysis = analysed(&matrix);
    assert_true(analysis.cost.work < 1.3e9); /* minimum degree needs twice as much */
    assert_int_equal(random(), expected);
    cograd_analysis_free(&analysis);
    matrix_free(&matrix);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_are_those_of_the_elimination),
        cmocka_unit_test(the_order_beats_the_band_on_a_grid),
        cmocka_unit_test(a_dense_row_makes_no_fill),
        cmocka_unit_test(hubs_make_little_fill_whether_or_not_the_rest_is_linked),
        cmocka_unit_test(each_constraint_follows_a_variable),
        cmocka_unit_test(a_constraint_with_a_pivot_leaves_its_variable_to_an_equation),
        cmocka_unit_test(surplus_constraints_stay_ahead_of_their_variables),
        cmocka_unit_test(a_cube_is_dissected_and_the_callers_random_numbers_go_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

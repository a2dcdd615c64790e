#include "cli/differences.h"

#include "base/lookup.h"
#include "library/bounds.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { DIRECTIONS = 3, STEPS = 7, MOST_HESSIAN_ENTRIES = 20000000 };
static const double OFFSET = 0.01, LONGEST_STEP = 0.004; /* so that every point stays inside the bounds */
static const double TOLERANCE = 1e-6;

/* The values at one point, side by side: f, then c, then the gradient of the Lagrangian. */
typedef struct {
    const CogradProblem *problem;
    int n, m, size;
    uint64_t draws;
    double *x, *scale, *direction, *moved, *multipliers;
    CogradPattern jacobian, hessian;
    double *entries;
    double *exact, *ahead, *behind, *previous, *earlier;
    double *distance; /* the least between a difference and the exact slope */
    double *doubt;    /* the least spread of three successive differences, with their rounding */
} Probe;

/* From 0.5 to 1 in size, of either sign. */
static double draw(Probe *probe)
{
    uint64_t bits = cograd_hash_word(cograd_hash_word(1, ++probe->draws), 2);
    return (bits >> 10 & 1 ? -1 : 1) * (0.5 + (double)(bits >> 11) * 0x1p-54);
}

static void choose_point(Probe *probe, const double *start)
{
    const CogradProblem *problem = probe->problem;
    for (int j = 0; j < probe->n; j++) {
        double low = cograd_lower_bound(problem, j), high = cograd_upper_bound(problem, j);
        double x = cograd_within_bounds(problem, j, start[j]);
        probe->scale[j] = fmax(0, fmin(x != 0 ? fmax(fabs(x), 0.01) : 1, high - low));
        double offset = OFFSET * probe->scale[j] * fabs(draw(probe));
        bool has_room = x + 2 * offset <= high;
        probe->x[j] = has_room ? x + offset : x - offset;
    }
    for (int i = 0; i < probe->m; i++)
        probe->multipliers[i] = draw(probe);
}

static void evaluate(const Probe *probe, double step, double *values)
{
    const CogradProblem *problem = probe->problem;
    for (int j = 0; j < probe->n; j++)
        probe->moved[j] = probe->x[j] + step * probe->direction[j];
    double *gradient = values + 1 + probe->m;
    values[0] = problem->objective(problem->context, probe->moved, gradient);
    if (!probe->m)
        return;
    problem->constraint_values(problem->context, probe->moved, values + 1);
    problem->jacobian(problem->context, probe->moved, probe->entries);
    for (int k = 0; k < probe->jacobian.count; k++)
        gradient[probe->jacobian.columns[k]] +=
            probe->multipliers[probe->jacobian.rows[k]] * probe->entries[k];
}

/* A slope times a move. A fixed variable does not move, so its slope may be anything. */
static double along(const Probe *probe, double slope, int variable)
{
    return probe->direction[variable] != 0 ? slope * probe->direction[variable] : 0;
}

static void find_exact_slopes(const Probe *probe)
{
    const CogradProblem *problem = probe->problem;
    memset(probe->exact, 0, (size_t)probe->size * sizeof(double));
    problem->objective(problem->context, probe->x, probe->moved);
    for (int j = 0; j < probe->n; j++)
        probe->exact[0] += along(probe, probe->moved[j], j);
    if (probe->m)
        problem->jacobian(problem->context, probe->x, probe->entries);
    for (int k = 0; k < probe->jacobian.count; k++)
        probe->exact[1 + probe->jacobian.rows[k]] +=
            along(probe, probe->entries[k], probe->jacobian.columns[k]);
    if (problem->hessian_product)
        problem->hessian_product(problem->context, probe->x, 1, probe->multipliers, probe->direction,
                                 probe->exact + 1 + probe->m);
}

static void take_differences(const Probe *probe)
{
    for (int i = 0; i < probe->size; i++)
        probe->distance[i] = probe->doubt[i] = probe->previous[i] = probe->earlier[i] = NAN;
    for (int k = 0; k < STEPS; k++) {
        double step = LONGEST_STEP * pow(10, -k);
        evaluate(probe, step, probe->ahead);
        evaluate(probe, -step, probe->behind);
        for (int i = 0; i < probe->size; i++) {
            double slope = (probe->ahead[i] - probe->behind[i]) / (2 * step);
            double rounding = DBL_EPSILON * fabs(probe->ahead[i]) / step;
            double distance = fabs(slope - probe->exact[i]);
            if (distance <
                probe->distance[i] / 2) /* the longer steps agreed, but passed over a narrow feature */
                probe->doubt[i] = NAN;
            probe->distance[i] = fmin(probe->distance[i], distance);
            double spread = fabs(slope - probe->previous[i]) + fabs(slope - probe->earlier[i]);
            /* Differences of exactly zero may only mean that short steps were lost in rounding. */
            if (slope != 0 || k == 2)
                probe->doubt[i] = fmin(probe->doubt[i], spread + rounding);
            probe->earlier[i] = probe->previous[i];
            probe->previous[i] = slope;
        }
    }
}

/* The differences are trusted against a derivative only if they agree much better with each other. */
static void judge(const Probe *probe, Finding *finding, int first, int count, bool by_variable)
{
    double largest = 0;
    for (int i = 0; i < count; i++)
        if (!by_variable || probe->scale[i] != 0)
            largest = fmax(largest, fabs(probe->exact[first + i]));
    for (int i = 0; i < count; i++) {
        if (by_variable && probe->scale[i] == 0)
            continue;
        double distance = probe->distance[first + i];
        double error = distance / fmax(fabs(probe->exact[first + i]), largest > 0 ? fmin(largest, 1) : 1);
        Verdict verdict = distance > 100 * probe->doubt[first + i] ? VERDICT_DIFFERS : VERDICT_INCONCLUSIVE;
        if (error <= TOLERANCE)
            verdict = VERDICT_AGREES;
        if (verdict > finding->verdict || (verdict == finding->verdict && error > finding->error))
            *finding = (Finding){verdict, error, i, finding->entries};
    }
}

/* The matrix is compared with the product, which needs no differences: only rounding separates the two. */
static void test_matrix(const Probe *probe, Finding *finding)
{
    const CogradProblem *problem = probe->problem;
    int first = 1 + probe->m;
    double *product = probe->ahead, *sizes = probe->behind;
    memset(product, 0, (size_t)probe->n * sizeof(double));
    memset(sizes, 0, (size_t)probe->n * sizeof(double));
    problem->hessian(problem->context, probe->x, 1, probe->multipliers, probe->entries);
    for (int k = 0; k < probe->hessian.count; k++) {
        const int ends[2] = {probe->hessian.rows[k], probe->hessian.columns[k]};
        for (int side = 0; side < (ends[0] == ends[1] ? 1 : 2); side++) {
            double term = along(probe, probe->entries[k], ends[1 - side]);
            product[ends[side]] += term;
            sizes[ends[side]] += fabs(term);
        }
    }
    for (int j = 0; j < probe->n; j++) {
        probe->distance[first + j] = fabs(product[j] - probe->exact[first + j]);
        probe->doubt[first + j] = 1e-12 * sizes[j];
    }
    judge(probe, finding, first, probe->n, true);
}

static void allocate(Pool *pool, Probe *probe)
{
    double **by_variable[] = {&probe->x, &probe->scale, &probe->direction, &probe->moved};
    double **by_value[] = {&probe->exact,   &probe->ahead,    &probe->behind, &probe->previous,
                           &probe->earlier, &probe->distance, &probe->doubt};
    for (int i = 0; i < COUNT_OF(by_variable); i++)
        *by_variable[i] = TAKE(pool, double, probe->n);
    for (int i = 0; i < COUNT_OF(by_value); i++)
        *by_value[i] = TAKE(pool, double, probe->size);
    probe->multipliers = TAKE(pool, double, probe->m);
    probe->entries = TAKE(pool, double, (long)fmax(probe->jacobian.count, probe->hessian.count));
}

/* A pattern may name a position more than once. */
static long count_positions(Pool *parent, const CogradPattern *pattern, int rows, int columns)
{
    if (!pattern->count)
        return 0;
    Pool *pool = cograd_pool_child(parent);
    int *last_in_row = TAKE(pool, int, rows), *before = TAKE(pool, int, pattern->count); /* from 1 */
    int *seen_in_row = TAKE(pool, int, columns);
    for (int k = 0; k < pattern->count; k++) {
        before[k] = last_in_row[pattern->rows[k]];
        last_in_row[pattern->rows[k]] = k + 1;
    }
    long count = 0;
    for (int row = 1; row <= rows; row++) {
        for (int k = last_in_row[row - 1]; k; k = before[k - 1]) {
            count += seen_in_row[pattern->columns[k - 1]] != row;
            seen_in_row[pattern->columns[k - 1]] = row;
        }
    }
    cograd_pool_destroy(pool);
    return count;
}

void cograd_test_derivatives(Pool *pool, const CogradProblem *problem, const double *x,
                             Finding findings[TEST_COUNT])
{
    int n = problem->variables, m = problem->constraints;
    Probe probe = {.problem = problem, .n = n, .m = m, .size = 1 + m + n};
    memset(findings, 0, TEST_COUNT * sizeof *findings);
    if (m && !problem->jacobian_pattern(problem->context, &probe.jacobian))
        return;
    bool has_matrix = problem->hessian_product && problem->hessian_pattern &&
                      problem->hessian_pattern(problem->context, MOST_HESSIAN_ENTRIES, &probe.hessian);
    if (!has_matrix)
        probe.hessian.count = 0;
    findings[TEST_JACOBIAN].entries = count_positions(pool, &probe.jacobian, m, n);
    findings[TEST_HESSIAN].entries = count_positions(pool, &probe.hessian, n, n);
    allocate(pool, &probe);
    choose_point(&probe, x);
    for (int trial = 0; trial < DIRECTIONS; trial++) {
        for (int j = 0; j < n; j++)
            probe.direction[j] = probe.scale[j] * draw(&probe);
        find_exact_slopes(&probe);
        take_differences(&probe);
        judge(&probe, &findings[TEST_GRADIENT], 0, 1, false);
        judge(&probe, &findings[TEST_JACOBIAN], 1, m, false);
        if (problem->hessian_product)
            judge(&probe, &findings[TEST_PRODUCT], 1 + m, n, true);
        if (has_matrix)
            test_matrix(&probe, &findings[TEST_HESSIAN]);
    }
}

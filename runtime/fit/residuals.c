#include "runtime/fit/residuals.h"

#include "runtime/fit/triangle.h"
#include "runtime/vector/vector.h"

#include <string.h>

enum { RESIDUALS_PARTS = 8, RESIDUALS_PARTED_FROM = 256 /* blocks */, RESIDUALS_WIDEST_BLOCK = 512 };

int cograd_residuals_open(CogradResidualSource *residuals, CogradRun *run)
{
    const CogradProblem *problem = &run->problem;
    memset(residuals, 0, sizeof *residuals);
    residuals->run = run;
    if (problem->structure_context != problem->context || !problem->residual_form ||
        !problem->residual_form(problem->context, &residuals->form))
        return 0;
    residuals->count = residuals->form.problem.constraints;
    return residuals->form.objective == problem->objective;
}

int cograd_residuals_may_be_huge(const CogradResidualSource *residuals)
{
    int n = residuals->run->n;
    /* Listing 2e6 entries through shared intermediates is about the most that a fit can repay. */
    return residuals->form.may_fill && n > COGRAD_FEW_PARAMETERS && (double)n * residuals->count > 2e6;
}

int cograd_residuals_list(CogradResidualSource *residuals)
{
    const CogradProblem *problem = &residuals->form.problem;
    if (!residuals->entries && problem->jacobian_pattern(problem->context, &residuals->pattern)) {
        residuals->values = cograd_doubles(residuals->run, (size_t)residuals->count);
        residuals->entries = cograd_doubles(residuals->run, (size_t)residuals->pattern.count);
    }
    return residuals->values && residuals->entries;
}

static int residuals_sort_entries(CogradResidualSource *residuals)
{
    const CogradPattern *pattern = &residuals->pattern;
    int *starts = residuals->block_starts = cograd_ints(residuals->run, (size_t)residuals->blocks + 1);
    residuals->by_block = cograd_ints(residuals->run, (size_t)pattern->count);
    if (!starts || !residuals->by_block)
        return 0;
    for (int e = 0; e < pattern->count; e++)
        starts[pattern->rows[e] / COGRAD_BLOCK_ROWS]++;
    for (long b = 0; b < residuals->blocks; b++)
        starts[b + 1] += starts[b];
    for (int e = pattern->count - 1; e >= 0; e--)
        residuals->by_block[--starts[pattern->rows[e] / COGRAD_BLOCK_ROWS]] = e;
    return 1;
}

/* A part has a block with the residuals first, and then its triangle. */
static size_t residuals_block_size(const CogradResidualSource *residuals)
{
    return COGRAD_BLOCK_STRIDE *
           (1 + (size_t)(residuals->by_blocks ? residuals->run->n : residuals->directions.count));
}

/* In whole cache lines, which keeps the columns aligned and the threads apart. */
static size_t residuals_part_size(const CogradResidualSource *residuals)
{
    size_t order = (size_t)residuals->directions.count + 1;
    return residuals_block_size(residuals) + (order * order + 7) / 8 * 8;
}

static double *residuals_part_room(const CogradResidualSource *residuals, int part)
{
    return residuals->room + (size_t)part * residuals_part_size(residuals);
}

int cograd_residuals_plan_triangle(CogradResidualSource *residuals, CogradDirections directions)
{
    CogradRun *run = residuals->run;
    size_t order = (size_t)directions.count + 1;
    residuals->directions = directions;
    residuals->by_blocks = residuals->form.block && !directions.basis && run->n <= RESIDUALS_WIDEST_BLOCK;
    residuals->blocks = residuals->by_blocks ? residuals->form.blocks
                                             : (residuals->count + COGRAD_BLOCK_ROWS - 1) / COGRAD_BLOCK_ROWS;
    residuals->parts =
        residuals->blocks >= RESIDUALS_PARTED_FROM && order <= RESIDUALS_WIDEST_BLOCK ? RESIDUALS_PARTS : 1;
    residuals->room = cograd_doubles(run, (size_t)residuals->parts * residuals_part_size(residuals));
    residuals->columns = (double **)cograd_allocate(run, (size_t)residuals->parts * order, sizeof(double *));
    residuals->column_of = cograd_ints(run, (size_t)run->n);
    if (!residuals->room || !residuals->columns || !residuals->column_of)
        return 0;
    for (int j = 0; j < run->n; j++)
        residuals->column_of[j] = -1;
    for (int k = 0; !directions.basis && k < directions.count; k++)
        residuals->column_of[directions.variables[k]] = k;
    for (int part = 0; part < residuals->parts; part++)
        for (int k = 0; k <= directions.count; k++) {
            size_t place =
                k == directions.count ? 0 : 1 + (size_t)(residuals->by_blocks ? directions.variables[k] : k);
            residuals->columns[(size_t)part * order + (size_t)k] =
                residuals_part_room(residuals, part) + place * COGRAD_BLOCK_STRIDE;
        }
    return residuals->by_blocks || (cograd_residuals_list(residuals) && residuals_sort_entries(residuals));
}

static void residuals_count_pass(const CogradResidualSource *residuals)
{
    CogradRun *run = residuals->run;
    run->objective_evaluations++;
    run->gradient_evaluations++;
    run->work += run->gradient_work;
}

void cograd_residuals_evaluate(CogradResidualSource *residuals, const double *x)
{
    const CogradProblem *problem = &residuals->form.problem;
    residuals_count_pass(residuals);
    problem->constraint_values(problem->context, x, residuals->values);
    problem->jacobian(problem->context, x, residuals->entries);
}

/* One block from the sparse matrix. Returns its rows. */
static int residuals_gather(const CogradResidualSource *residuals, long number, double *const *columns)
{
    const CogradDirections *directions = &residuals->directions;
    int first = (int)number * COGRAD_BLOCK_ROWS, left = residuals->count - first;
    int rows = left < COGRAD_BLOCK_ROWS ? left : COGRAD_BLOCK_ROWS;
    for (int k = 0; k < directions->count; k++)
        cograd_zero(rows, columns[k]);
    cograd_copy(rows, residuals->values + first, columns[directions->count]);
    for (int p = residuals->block_starts[number]; p < residuals->block_starts[number + 1]; p++) {
        int e = residuals->by_block[p], i = residuals->pattern.rows[e] - first,
            j = residuals->pattern.columns[e];
        if (residuals->column_of[j] >= 0)
            columns[residuals->column_of[j]][i] += residuals->entries[e];
        for (int k = 0; directions->basis && k < directions->count; k++)
            columns[k][i] +=
                residuals->entries[e] * directions->basis[(size_t)j * (size_t)directions->count + (size_t)k];
    }
    return rows;
}

static double *residuals_part_triangle(const CogradResidualSource *residuals, int part)
{
    return residuals_part_room(residuals, part) + residuals_block_size(residuals);
}

static void residuals_factor_part(const CogradResidualSource *residuals, const double *x, int part)
{
    int order = residuals->directions.count + 1;
    double *const *columns = residuals->columns + (size_t)part * (size_t)order;
    double *triangle = residuals_part_triangle(residuals, part);
    cograd_zero(order * order, triangle);
    for (long b = residuals->blocks * part / residuals->parts;
         b < residuals->blocks * (part + 1) / residuals->parts; b++) {
        int rows = residuals->by_blocks ? residuals->form.block(residuals->form.problem.context, x, b,
                                                                residuals_part_room(residuals, part))
                                        : residuals_gather(residuals, b, columns);
        for (int k = 0; k < order && rows % COGRAD_TRIANGLE_RUN; k++)
            cograd_zero(COGRAD_TRIANGLE_RUN - rows % COGRAD_TRIANGLE_RUN, columns[k] + rows);
        cograd_triangle_absorb(triangle, order, columns, rows);
    }
}

void cograd_residuals_triangle(CogradResidualSource *residuals, const double *x, double *triangle)
{
    CogradRun *run = residuals->run;
    int order = residuals->directions.count + 1, parts = residuals->parts;
    if (residuals->by_blocks) {
        residuals_count_pass(residuals);
        residuals->form.begin_blocks(residuals->form.problem.context);
    } else {
        cograd_residuals_evaluate(residuals, x);
    }
    run->work += (double)residuals->count * order * order;
#ifdef _OPENMP
#pragma omp parallel for num_threads(run->threads < parts ? run->threads                                     \
                                                          : parts) if (parts > 1 && run->threads > 1)
#endif
    for (int part = 0; part < parts; part++)
        residuals_factor_part(residuals, x, part);
    cograd_copy(order * order, residuals_part_triangle(residuals, 0), triangle);
    for (int part = 1; part < parts; part++)
        for (int k = 0; k < order; k++)
            cograd_triangle_absorb_row(
                triangle, order, residuals_part_triangle(residuals, part) + (size_t)k * (size_t)order, k);
}

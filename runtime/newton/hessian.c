#include "runtime/newton/hessian.h"

#include "runtime/newton/border.h"

#include <limits.h>
#include <string.h>

enum { HESSIAN_SAMPLES = 6 };
static const double HESSIAN_ENTRY_WORK = 10;

void cograd_hessian_create(CogradHessian *hessian, CogradIterate *iterate)
{
    memset(hessian, 0, sizeof *hessian);
    hessian->iterate = iterate;
    hessian->row_sums = cograd_doubles(iterate->run, (size_t)iterate->n);
    hessian->direction = cograd_doubles(iterate->run, (size_t)iterate->n);
    hessian->y = cograd_doubles(iterate->run, (size_t)iterate->m);
}

static void hessian_list_dense(CogradHessian *hessian)
{
    CogradRun *run = hessian->iterate->run;
    int count = run->n * (run->n + 1) / 2;
    int *rows = cograd_ints(run, 2 * (size_t)count), *columns = rows ? rows + count : NULL;
    for (int j = 0, e = 0; rows && j < run->n; j++)
        for (int i = j; i < run->n; i++, e++) {
            rows[e] = i;
            columns[e] = j;
        }
    CogradPattern dense = {count, rows, columns, 0};
    hessian->pattern = dense;
    hessian->by_columns = 1;
}

int cograd_hessian_obtain(CogradHessian *hessian, double most_entries)
{
    CogradRun *run = hessian->iterate->run;
    double limit = fmin(most_entries, (INT_MAX - run->jacobian.count) / 2.0);
    if (hessian->has_matrix || run->out_of_memory)
        return hessian->has_matrix;
    if (cograd_load_hessian(run, (long)limit))
        hessian->pattern = run->hessian;
    else if (run->n <= COGRAD_MOST_COLUMNS && 0.5 * run->n * run->n <= limit)
        hessian_list_dense(hessian);
    else
        return 0;
    hessian->strides = cograd_doubles(run, (size_t)run->n);
    hessian->border = hessian->by_columns ? 0 : run->border;
    if (hessian->border > 0)
        cograd_border_open(hessian);
    if (!run->out_of_memory)
        hessian->entries = cograd_doubles(run, (size_t)hessian->pattern.count + (size_t)run->jacobian.count +
                                                   (size_t)hessian->border);
    hessian->has_matrix = hessian->entries != NULL;
    if (!hessian->has_matrix)
        hessian->pattern.count = hessian->border = 0;
    cograd_forgive_memory(run);
    return hessian->has_matrix;
}

static void hessian_gather_columns(CogradHessian *hessian)
{
    const CogradIterate *iterate = hessian->iterate;
    double *unit = hessian->direction, *column = hessian->row_sums, *entries = hessian->entries;
    cograd_zero(iterate->n, unit);
    for (int j = 0; j < iterate->n; entries += iterate->n - j++) {
        unit[j] = 1;
        cograd_hessian_product(iterate->run, iterate->at.x, hessian->weight, hessian->y, unit, column);
        unit[j] = 0;
        cograd_copy(iterate->n - j, column + j, entries);
    }
}

static void hessian_scale_entries(CogradHessian *hessian)
{
    const CogradIterate *iterate = hessian->iterate;
    const CogradPattern *pattern = &hessian->pattern;
    double *extent = hessian->direction, *sums = hessian->row_sums, *stride = hessian->strides;
    for (int j = 0; j < iterate->n; j++) {
        stride[j] = cograd_iterate_stride(iterate, j);
        extent[j] = cograd_larger(1, fabs(iterate->at.x[j]) / iterate->size[j]);
        sums[j] = 0;
    }
    iterate->run->work += HESSIAN_ENTRY_WORK * pattern->count;
    if (hessian->border > 0) {
        cograd_border_scale(hessian);
        cograd_border_multiply(hessian, extent, sums, 1);
        return;
    }
    for (int e = 0; e < pattern->count; e++) {
        int i = pattern->rows[e], j = pattern->columns[e];
        double entry = hessian->entries[e] * stride[i] * stride[j];
        hessian->entries[e] = entry = cograd_finite(entry) ? entry : 0;
        sums[i] += fabs(entry) * extent[j];
        if (i != j)
            sums[j] += fabs(entry) * extent[i];
    }
}

void cograd_hessian_load(CogradHessian *hessian, double weight, const double *y)
{
    const CogradIterate *iterate = hessian->iterate;
    hessian->weight = weight / iterate->objective_size;
    for (int i = 0; i < iterate->m; i++)
        hessian->y[i] = y[i] / iterate->size[iterate->n + i];
    hessian->sums_known = hessian->has_matrix || cograd_hessian_has_sums(hessian);
    hessian->revision = iterate->revisions;
    if (!hessian->has_matrix)
        return;
    if (hessian->by_columns)
        hessian_gather_columns(hessian);
    else if (hessian->pattern.count > 0)
        cograd_hessian(iterate->run, iterate->at.x, hessian->weight, hessian->y, hessian->entries);
    hessian_scale_entries(hessian);
}

void cograd_hessian_multiply(CogradHessian *hessian, const double *v, double *product)
{
    const CogradIterate *iterate = hessian->iterate;
    const CogradPattern *pattern = &hessian->pattern;
    if (!hessian->has_matrix) {
        for (int j = 0; j < iterate->n; j++)
            hessian->direction[j] = v[j] * cograd_iterate_stride(iterate, j);
        cograd_hessian_product(iterate->run, iterate->at.x, hessian->weight, hessian->y, hessian->direction,
                               product);
        for (int j = 0; j < iterate->n; j++)
            product[j] = cograd_finite(product[j]) ? product[j] * cograd_iterate_stride(iterate, j) : 0;
        return;
    }
    iterate->run->work += HESSIAN_ENTRY_WORK * pattern->count;
    if (hessian->border > 0) {
        cograd_border_multiply(hessian, v, product, 0);
        return;
    }
    cograd_zero(iterate->n, product);
    for (int e = 0; e < pattern->count; e++) {
        int i = pattern->rows[e], j = pattern->columns[e];
        product[i] += hessian->entries[e] * v[j];
        if (i != j)
            product[j] += hessian->entries[e] * v[i];
    }
}

/* The entries of H v, for random signs v, have the lengths of the rows as their root mean squares. */
void cograd_hessian_estimate_sums(CogradHessian *hessian, double *v, double *product)
{
    int n = hessian->iterate->n;
    double *sums = hessian->row_sums;
    cograd_zero(n, sums);
    for (int sample = 0; sample < HESSIAN_SAMPLES; sample++) {
        for (int j = 0; j < n; j++)
            v[j] = cograd_noise(sample, j) > 0 ? 1 : -1;
        cograd_hessian_multiply(hessian, v, product);
        for (int j = 0; j < n; j++)
            sums[j] += fabs(product[j]) / HESSIAN_SAMPLES;
    }
    /* The estimates are rough, so all rows within a factor of 8 of the largest get one value. */
    double largest = cograd_largest(1, n, sums), ordinary = largest / 8;
    for (int j = 0; j < n; j++)
        sums[j] = sums[j] > DBL_EPSILON * largest && sums[j] < ordinary ? sums[j] : ordinary;
    hessian->sums_known = 1;
}

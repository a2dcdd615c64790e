#include "runtime/newton/border.h"

void cograd_border_open(CogradHessian *hessian)
{
    size_t unknowns = (size_t)hessian->iterate->n + (size_t)hessian->border;
    hessian->lifted = cograd_doubles(hessian->iterate->run, 2 * unknowns);
    hessian->first_slope = hessian->pattern.count;
    while (hessian->first_slope > 0 && (size_t)hessian->pattern.rows[hessian->first_slope - 1] >= unknowns)
        hessian->first_slope--;
}

static double border_finite(double entry)
{
    return cograd_finite(entry) ? entry : 0;
}

void cograd_border_scale(CogradHessian *hessian)
{
    const int *rows = hessian->pattern.rows, *columns = hessian->pattern.columns;
    int n = hessian->iterate->n, first = hessian->first_slope, count = hessian->pattern.count;
    double *size = hessian->lifted, *entries = hessian->entries;
    cograd_copy(n, hessian->strides, size);
    cograd_zero(hessian->border, size + n);
    for (int e = first, end = first; e < count;) {
        double squares = 0;
        for (; end < count && rows[end] == rows[e]; end++) {
            entries[end] = border_finite(entries[end] * size[columns[end]]);
            squares += entries[end] * entries[end];
        }
        double length = size[rows[e] - hessian->border] = sqrt(squares);
        for (; e < end; e++)
            entries[e] = length > 0 ? entries[e] / length : 0;
    }
    for (int e = 0; e < first; e++)
        entries[e] = border_finite(entries[e] * size[rows[e]] * size[columns[e]]);
}

static double border_entry(const CogradHessian *hessian, int e, int magnitudes)
{
    return magnitudes ? fabs(hessian->entries[e]) : hessian->entries[e];
}

void cograd_border_multiply(CogradHessian *hessian, const double *v, double *product, int magnitudes)
{
    const int *rows = hessian->pattern.rows, *columns = hessian->pattern.columns;
    int n = hessian->iterate->n, border = hessian->border;
    int first = hessian->first_slope, count = hessian->pattern.count;
    double *lifted = hessian->lifted, *image = lifted + n + border;
    cograd_copy(n, v, lifted);
    cograd_zero(border, lifted + n);
    cograd_zero(n + border, image);
    for (int e = first; e < count; e++)
        lifted[rows[e] - border] += border_entry(hessian, e, magnitudes) * lifted[columns[e]];
    for (int e = 0; e < first; e++) {
        image[rows[e]] += border_entry(hessian, e, magnitudes) * lifted[columns[e]];
        if (rows[e] != columns[e])
            image[columns[e]] += border_entry(hessian, e, magnitudes) * lifted[rows[e]];
    }
    for (int e = count - 1; e >= first; e--)
        image[columns[e]] += border_entry(hessian, e, magnitudes) * image[rows[e] - border];
    cograd_copy(n, image, product);
}

void cograd_border_diagonal(CogradHessian *hessian, double *diagonal)
{
    const int *rows = hessian->pattern.rows, *columns = hessian->pattern.columns;
    const double *entries = hessian->entries;
    int n = hessian->iterate->n, first = hessian->first_slope;
    double *lifted = hessian->lifted;
    cograd_zero(n + hessian->border, lifted);
    for (int e = 0; e < first; e++)
        if (rows[e] == columns[e])
            lifted[rows[e]] += fabs(entries[e]);
    for (int e = hessian->pattern.count - 1; e >= first; e--)
        lifted[columns[e]] += entries[e] * entries[e] * lifted[rows[e] - hessian->border];
    cograd_copy(n, lifted, diagonal);
}

/* chain_values.c: the half of chain.h that runs at every point. */
#include "compiler/kernel/chain.h"

#include <string.h>

/* row += coefficient * the source's row, up to a last column. */
static void add_row(double *restrict row, double coefficient, const Combination *right, int source,
                    const double *restrict values, int last_column)
{
    const int *columns = right->columns;
    int from = right->starts[source], to = right->starts[source + 1];
    if (!cograd_row_is_gapless(columns + from, to - from)) {
        for (int k = from; k < to && columns[k] <= last_column; k++)
            row[columns[k]] += coefficient * values[k];
        return;
    }
    int first = columns[from], count = columns[to - 1] <= last_column ? to - from : last_column + 1 - first;
#pragma omp simd
    for (int k = 0; k < count; k++)
        row[first + k] += coefficient * values[from + k];
}

static void add_guarded_row(double *row, double coefficient, const Combination *right, int source,
                            const double *values)
{
    for (int k = right->starts[source]; coefficient != 0 && k < right->starts[source + 1]; k++)
        row[right->columns[k]] += values[k] != 0 ? coefficient * values[k] : 0;
}

static void apply(const Combination *made, double *const *spaces, double *row, bool guarded)
{
    const double *coefficients = spaces[made->coefficients];
    const double *right_values = spaces[made->right->space] + made->right->first;
    double *values = spaces[made->space] + made->first;
    for (int r = 0; r < made->row_count; r++) {
        int from = made->starts[r], to = made->starts[r + 1];
        for (int k = from; k < to; k++)
            row[made->columns[k]] = 0;
        for (int t = made->term_starts[r]; from < to && t < made->term_starts[r + 1]; t++) {
            int source = made->term_sources[t];
            double coefficient = coefficients[made->term_places[t]];
            if (source < 0)
                row[-1 - source] += coefficient;
            else if (guarded)
                add_guarded_row(row, coefficient, made->right, source, right_values);
            else
                add_row(row, coefficient, made->right, source, right_values, made->columns[to - 1]);
        }
        for (int k = from; k < to; k++)
            values[k] = row[made->columns[k]];
    }
}

void cograd_chain_apply(const Chain *chain, double *const *spaces, double *row)
{
    for (int k = 0; k < chain->doubled_count; k++)
        spaces[SPACE_ENTRIES][chain->doubled[k]] *= 2;
    for (int k = 0; k < chain->combination_count; k++)
        apply(&chain->combinations[k], spaces, row, chain->guarded);
    const Combination *d = &chain->combinations[0];
    for (int k = chain->border - 1, end = chain->count; k >= 0; k--) {
        int from = d->starts[chain->border_rows[k]], count = d->starts[chain->border_rows[k] + 1] - from;
        end -= count;
        memcpy(spaces[SPACE_ENTRIES] + end, spaces[d->space] + d->first + from,
               (size_t)count * sizeof(double));
    }
}

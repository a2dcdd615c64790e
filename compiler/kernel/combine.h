/* combine.h: the arithmetic of the chain rule. Exports paste it, less its directives and this comment, so it
 * is C99 that is also C++. */
#ifndef COGRAD_COMBINE_H
#define COGRAD_COMBINE_H

/* A sparse matrix by rows, each with its columns in rising order. */
typedef struct {
    int count;
    const int *starts, *columns;
    double *values;
} ChainRows;

/* Row r has the terms from starts[r] up to starts[r + 1]. Term t is coefficients[places[t]] times row
 * sources[t] of another matrix, or, for a negative source s, times the row with a 1 in column -1 - s. */
typedef struct {
    const int *starts, *sources, *places;
    const double *coefficients;
} ChainTerms;

/* Whether a row is one run of neighbouring columns, which needs no scattering. */
static inline int chain_is_gapless(const int *columns, int count)
{
    return count > 0 && columns[count - 1] - columns[0] == count - 1;
}

/* row += coefficient * a row of `other`, up to a last column. */
static inline void chain_add_row(double *row, double coefficient, const ChainRows *other, int source,
                                 int last_column, int guarded)
{
    const int *columns = other->columns + other->starts[source];
    const double *values = other->values + other->starts[source];
    int count = other->starts[source + 1] - other->starts[source];
    if (guarded || !chain_is_gapless(columns, count)) {
        for (int k = 0; k < count && columns[k] <= last_column; k++)
            if (!guarded || (coefficient != 0 && values[k] != 0))
                row[columns[k]] += coefficient * values[k];
        return;
    }
    row += columns[0];
    count = columns[count - 1] <= last_column ? count : last_column + 1 - columns[0];
#pragma omp simd
    for (int k = 0; k < count; k++)
        row[k] += coefficient * values[k];
}

/* Sets each row of `made` to the sum of its terms, or `adds` that to it. `row` is scratch with room for every
 * column. If `guarded`, zero times anything is zero: a value that nothing uses may be NaN. */
static inline void chain_combine(const ChainRows *made, const ChainTerms *terms, const ChainRows *other,
                                 double *row, int guarded, int adds)
{
    for (int r = 0; r < made->count; r++) {
        const int from = made->starts[r], to = made->starts[r + 1];
        for (int k = from; k < to; k++)
            row[made->columns[k]] = adds ? made->values[k] : 0;
        for (int t = terms->starts[r]; from < to && t < terms->starts[r + 1]; t++) {
            const double coefficient = terms->coefficients[terms->places[t]];
            if (terms->sources[t] < 0)
                row[-1 - terms->sources[t]] += coefficient;
            else
                chain_add_row(row, coefficient, other, terms->sources[t], made->columns[to - 1], guarded);
        }
        for (int k = from; k < to; k++)
            made->values[k] = row[made->columns[k]];
    }
}

#endif

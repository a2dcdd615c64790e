/* thin.c: left-looking L D L' over a structure that is worked out beforehand.
 *
 * A row's weight is the size of the terms of its pivot. Together they are the diagonal of |L| |D| |L'|,
 * which bounds the backward error. */
#include "runtime/sparse/thin.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Forms column k of the Schur complement, and returns its pivot. */
static double thin_form_column(const CogradThin *thin, const CogradElimination *job, int k, double *column)
{
    const int *rows = thin->rows;
    const double *values = thin->values;
    for (int p = thin->matrix_start[k], end = thin->matrix_start[k + 1]; p < end; p++)
        column[thin->matrix_rows[p]] = job->values[thin->slots ? thin->slots[p] : p];
    double pivot = job->diagonal[thin->pivot_at[k]];
    for (int e = k > 0 ? thin->row_ends[k - 1] : 0, last = thin->row_ends[k]; e < last; e++) {
        CogradThinEntry entry = thin->by_rows[e];
        double multiple = thin->products[entry.place];
        pivot -= values[entry.place] * multiple;
        int end = thin->start[entry.column + 1];
        if (!thin->opens_pair[entry.column]) {
            for (int p = entry.place + 1; p < end; p++)
                column[rows[p]] -= values[p] * multiple;
            continue;
        }
        int q = thin->by_rows[++e].place;
        double second = thin->products[q];
        pivot -= values[q] * second;
        for (int p = entry.place + 1; p < end; p++)
            column[rows[p]] -= values[p] * multiple + values[++q] * second;
    }
    return pivot;
}

static int thin_has_grown(const CogradThin *thin, const CogradElimination *job, int i)
{
    return !(thin->weights[i] * job->scale[i] * job->scale[i] * job->threshold <= 1);
}

static CogradFactorStatus thin_take_single(CogradThin *thin, const CogradElimination *job, int k,
                                           CogradInertia *inertia)
{
    int i = thin->pivot_at[k];
    double *column = thin->work, pivot = thin_form_column(thin, job, k, column);
    double weight = thin->weights[i] + fabs(job->diagonal[i]);
    int lost = fabs(pivot) <= COGRAD_LOST_PIVOT * weight + DBL_MIN;
    if (job->pivoting == COGRAD_PIVOT_STABLE && (lost || thin_has_grown(thin, job, i)))
        return COGRAD_FACTOR_INDEFINITE;
    if (job->pivoting == COGRAD_PIVOT_DEFINITE && (lost || !(pivot > 0)))
        return COGRAD_FACTOR_INDEFINITE;
    if (!(weight <= DBL_MAX))
        return COGRAD_FACTOR_NOT_FINITE;
    double inverse = lost ? 0 : 1 / pivot;
    inertia->zero += lost;
    inertia->negative += inverse < 0;
    thin->inverse[k] = inverse;
    for (int p = thin->start[k], end = thin->start[k + 1]; p < end; p++) {
        int row = thin->rows[p];
        double entry = lost ? 0 : column[row];
        thin->products[p] = entry;
        thin->values[p] = entry * inverse;
        thin->weights[row] += fabs(entry * inverse * entry);
        column[row] = 0;
    }
    return COGRAD_FACTORED;
}

/* The pivot [a b; b c]. Only stable factorisations have pairs. */
static CogradFactorStatus thin_take_pair(CogradThin *thin, const CogradElimination *job, int k,
                                         CogradInertia *inertia)
{
    int i = thin->pivot_at[k], j = thin->pivot_at[k + 1];
    double *left = thin->work, *right = left + thin->order, *weights = thin->weights;
    double a = thin_form_column(thin, job, k, left), c = thin_form_column(thin, job, k + 1, right);
    double b = left[j], determinant = a * c - b * b, ratio = job->scale[i] / job->scale[j];
    double terms = (weights[i] + fabs(a)) * fabs(c) + (weights[j] + fabs(c)) * fabs(a) +
                   fabs(b) * (fabs(b) + weights[i] * ratio + weights[j] / ratio);
    if (!(fabs(determinant) > COGRAD_LOST_PIVOT * terms + DBL_MIN) || thin_has_grown(thin, job, i) ||
        thin_has_grown(thin, job, j))
        return COGRAD_FACTOR_INDEFINITE;
    inertia->negative += determinant < 0 ? 1 : 2 * (a < 0);
    double first = thin->inverse[k] = c / determinant, second = thin->inverse[k + 1] = a / determinant;
    double coupling = thin->coupling[k] = -b / determinant;
    left[j] = 0;
    for (int p = thin->start[k], end = thin->start[k + 1], q = end; p < end; p++, q++) {
        int row = thin->rows[p];
        double u = thin->products[p] = left[row], v = thin->products[q] = right[row];
        double l = thin->values[p] = u * first + v * coupling,
               m = thin->values[q] = u * coupling + v * second;
        /* A row can cancel against a pair with no term on its diagonal, so bound all its terms. */
        weights[row] += (fabs(l) + fabs(m) * ratio) * (fabs(u) + fabs(v) / ratio);
        left[row] = right[row] = 0;
    }
    return COGRAD_FACTORED;
}

CogradFactorStatus cograd_thin_factor(CogradThin *thin, const CogradElimination *job, CogradInertia *inertia)
{
    CogradInertia counted = {0, 0, 0};
    memset(thin->weights, 0, (thin->slots ? 3 : 2) * (size_t)thin->order * sizeof(double));
    for (int k = 0; k < thin->order; k++) {
        CogradFactorStatus status = thin->opens_pair[k] ? thin_take_pair(thin, job, k++, &counted)
                                                        : thin_take_single(thin, job, k, &counted);
        if (status != COGRAD_FACTORED)
            return status;
    }
    counted.positive = thin->order - counted.negative - counted.zero;
    *inertia = counted;
    return COGRAD_FACTORED;
}

/* x = D^-1 L^-1 x */
static void thin_forward(const CogradThin *thin, double *x)
{
    const int *rows = thin->rows;
    const double *values = thin->values;
    for (int k = 0; k < thin->order; k++) {
        int i = thin->pivot_at[k], end = thin->start[k + 1];
        double u = x[i];
        if (!thin->opens_pair[k]) {
            x[i] = u * thin->inverse[k];
            for (int p = thin->start[k]; p < end; p++)
                x[rows[p]] -= values[p] * u;
            continue;
        }
        double v = x[thin->pivot_at[k + 1]];
        x[i] = u * thin->inverse[k] + v * thin->coupling[k];
        x[thin->pivot_at[k + 1]] = u * thin->coupling[k] + v * thin->inverse[k + 1];
        for (int p = thin->start[k], q = end; p < end; p++, q++)
            x[rows[p]] -= values[p] * u + values[q] * v;
        k++;
    }
}

void cograd_thin_solve(const CogradThin *thin, double *x)
{
    const int *rows = thin->rows;
    const double *values = thin->values;
    thin_forward(thin, x);
    for (int k = thin->order - 1; k >= 0; k--) {
        int i = thin->pivot_at[k], first = thin->start[k];
        double u = x[i];
        /* From the far end, since the nearest unknown is the last to be ready. */
        if (k == 0 || !thin->opens_pair[k - 1]) {
            for (int p = thin->start[k + 1] - 1; p >= first; p--)
                u -= values[p] * x[rows[p]];
        } else {
            double v = x[thin->pivot_at[k - 1]];
            for (int p = thin->start[k + 1] - 1, q = first - 1; p >= first; p--, q--) {
                u -= values[p] * x[rows[p]];
                v -= values[q] * x[rows[p]];
            }
            x[thin->pivot_at[--k]] = v;
        }
        x[i] = u;
    }
}

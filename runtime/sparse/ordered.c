#include "runtime/sparse/ordered.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* The backward error at which perturbed pivots have left no trace. */
static const double ORDERED_RESTORED = 1e-14;

void cograd_ordered_place(CogradOrdered *matrix, double *room)
{
    size_t n = (size_t)matrix->order;
    double **vectors[] = {&matrix->diagonal, &matrix->scale,    &matrix->right,
                          &matrix->solution, &matrix->residual, &matrix->trial};
    matrix->values = room;
    for (size_t k = 0; k < 6; k++)
        *vectors[k] = room + (size_t)matrix->edges + (k + 1) * n;
}

CogradFactorStatus cograd_ordered_load(CogradOrdered *matrix, const double *entries, const double *shift)
{
    size_t n = (size_t)matrix->order, slots = n + (size_t)matrix->edges;
    double *values = matrix->values;
    int finite = 1;
    if (entries)
        memset(values, 0, slots * sizeof(double));
    for (int e = 0; entries && e < matrix->entry_count; e++)
        values[matrix->entry_slots[e]] += entries[e];
    for (size_t k = 0; k < n; k++) {
        matrix->diagonal[k] = shift ? values[k] + shift[matrix->node_at[k]] : values[k];
        finite &= fabs(matrix->diagonal[k]) <= DBL_MAX;
    }
    for (size_t slot = n; slot < slots; slot++)
        finite &= fabs(values[slot]) <= DBL_MAX;
    return finite ? COGRAD_FACTORED : COGRAD_FACTOR_NOT_FINITE;
}

/* A power of two within a factor of 2 of 1 / sqrt(size), from the exponent alone. Scaling by it is exact. */
static double ordered_inverse_root(double size)
{
    uint64_t bits;
    memcpy(&bits, &size, sizeof bits);
    bits = (uint64_t)(1023 + 512 - ((bits >> 52) + 1) / 2) << 52;
    memcpy(&size, &bits, sizeof size);
    return size;
}

/* Two sweeps that each divide row and column k by the root of the row's largest entry (Ruiz). */
void cograd_ordered_equilibrate(CogradOrdered *matrix)
{
    int n = matrix->order;
    const double *values = matrix->values + n;
    double *scale = matrix->scale, *largest = matrix->residual;
    for (int k = 0; k < n; k++)
        scale[k] = 1;
    for (int sweep = 0; sweep < 2; sweep++) {
        memset(largest, 0, (size_t)n * sizeof *largest);
        for (int k = 0; k < n; k++) {
            double own = scale[k], most = fabs(matrix->diagonal[k]) * own * own;
            for (int p = matrix->start[k], end = matrix->start[k + 1]; p < end; p++) {
                int i = matrix->rows[p];
                double size = fabs(values[p]) * own * scale[i];
                most = size > most ? size : most;
                largest[i] = size > largest[i] ? size : largest[i];
            }
            largest[k] = most > largest[k] ? most : largest[k];
        }
        for (int k = 0; k < n; k++)
            /* An empty row, or one so near underflow, stays as it is. */
            scale[k] *= ordered_inverse_root(largest[k] > 1e-280 ? largest[k] : 1);
    }
}

static void ordered_gather(const CogradOrdered *matrix, const double *by_node, double *by_position)
{
    for (int k = 0; k < matrix->order; k++)
        by_position[k] = by_node[matrix->node_at[k]];
}

static void ordered_scatter(const CogradOrdered *matrix, const double *by_position, double *by_node)
{
    for (int k = 0; k < matrix->order; k++)
        by_node[matrix->node_at[k]] = by_position[k];
}

void cograd_factor_solve(CogradFactor *factor, double *b)
{
    CogradOrdered *matrix = cograd_factor_matrix(factor);
    ordered_gather(matrix, b, matrix->solution);
    cograd_factor_substitute(factor, matrix->solution);
    ordered_scatter(matrix, matrix->solution, b);
}

/* product = A x for this diagonal. Returns a lower bound on the largest entry of |A| |x|, which is NaN or
 * infinite if a term is. */
static double ordered_product(const CogradOrdered *matrix, const double *diagonal, const double *x,
                              double *product)
{
    int n = matrix->order;
    const double *values = matrix->values + n;
    double largest = 0, total = 0;
    memset(product, 0, (size_t)n * sizeof *product);
    for (int k = 0; k < n; k++) {
        double own = x[k], sum = diagonal[k] * own, size = fabs(sum), entry = 0;
        for (int p = matrix->start[k], end = matrix->start[k + 1]; p < end; p++) {
            double term = values[p] * x[matrix->rows[p]];
            sum += term;
            size += fabs(term);
            entry = fabs(values[p]) > entry ? fabs(values[p]) : entry;
            product[matrix->rows[p]] += values[p] * own;
        }
        product[k] += sum;
        size = entry * fabs(own) > size ? entry * fabs(own) : size;
        largest = size > largest ? size : largest;
        total += size;
    }
    return total <= DBL_MAX ? largest : NAN;
}

void cograd_factor_multiply(CogradFactor *factor, const double *x, double *product)
{
    CogradOrdered *matrix = cograd_factor_matrix(factor);
    ordered_gather(matrix, x, matrix->solution);
    ordered_product(matrix, matrix->values, matrix->solution, matrix->residual);
    ordered_scatter(matrix, matrix->residual, product);
}

/* Leaves b - A x in matrix->residual and returns the backward error. */
static double ordered_backward_error(CogradOrdered *matrix, const double *x)
{
    double terms = ordered_product(matrix, matrix->diagonal, x, matrix->residual), worst = 0, right = DBL_MIN;
    for (int k = 0; k < matrix->order; k++) {
        double residual = matrix->residual[k] = matrix->right[k] - matrix->residual[k];
        worst = fabs(residual) > worst ? fabs(residual) : worst;
        right = fabs(matrix->right[k]) > right ? fabs(matrix->right[k]) : right;
    }
    return worst / (terms + right);
}

double cograd_factor_refine(CogradFactor *factor, const double *b, double *x, double tolerance,
                            int corrections)
{
    CogradOrdered *matrix = cograd_factor_matrix(factor);
    size_t n = (size_t)matrix->order;
    ordered_gather(matrix, b, matrix->right);
    memcpy(matrix->solution, matrix->right, n * sizeof(double));
    cograd_factor_substitute(factor, matrix->solution);
    double error = ordered_backward_error(matrix, matrix->solution);
    if (matrix->perturbed)
        tolerance = ORDERED_RESTORED;
    for (int round = 0; round < corrections && error > tolerance; round++) {
        double *better = matrix->trial;
        cograd_factor_substitute(factor, matrix->residual);
        for (size_t k = 0; k < n; k++)
            better[k] = matrix->solution[k] + matrix->residual[k];
        double next = ordered_backward_error(matrix, better);
        if (!(next < error))
            break;
        matrix->trial = matrix->solution;
        matrix->solution = better;
        corrections = next < error / 2 ? corrections : 0;
        error = next;
    }
    ordered_scatter(matrix, matrix->solution, x);
    return matrix->perturbed && error > tolerance ? HUGE_VAL : error;
}

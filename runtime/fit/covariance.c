/* The information matrix is scaled to a unit diagonal and written as P R'R P', with pivoting, so that
 * R = [R1 R2; 0 0] shows its rank. Then G = P [R1^-1; 0], and the columns of P [-R1^-1 R2; I] are the
 * undetermined directions. */
#include "runtime/fit/covariance.h"

#include "runtime/fit/open_directions.h"
#include "runtime/vector/vector.h"

#include <string.h>

/* Pivots of R that count as 0. One from a Hessian is a square root, so it has half the digits. */
static const double COVARIANCE_LOST_COLUMN = 1e-11, COVARIANCE_LOST_CURVATURE = 1e-6;
/* A direction is undetermined too if a move by the variables' own sizes changes the residuals by no more than
 * this part of them, as on a plateau. */
static const double COVARIANCE_NO_EFFECT = 1e-9;
static const double COVARIANCE_TRACE = 1e-6; /* a smaller part in an undetermined direction is rounding */

typedef struct {
    CogradRun *run;
    CogradDirections directions;
    int order;      /* the count of those */
    double *matrix; /* by columns: the triangle or the information, and then R */
    double *scales; /* of each direction; 0 for one with no information at all */
    int *pivots;
    double *sizes;
} Information;

static double *information_column(const Information *information, int k)
{
    return information->matrix + (size_t)k * (size_t)information->order;
}

static int information_from_residuals(Information *information, CogradResidualSource *source,
                                      CogradCovariance *covariance)
{
    int order = information->order;
    size_t width = (size_t)order + 1;
    double *triangle = cograd_doubles(information->run, width * width);
    if (!triangle || !cograd_residuals_plan_triangle(source, information->directions))
        return 0;
    cograd_residuals_triangle(source, information->run->x, triangle);
    for (size_t i = 0; i < width; i++)
        covariance->squares += triangle[i * width + width - 1] * triangle[i * width + width - 1];
    for (int k = 0; k < order; k++) {
        double *column = information_column(information, k);
        for (int i = 0; i <= k; i++)
            column[i] = triangle[(size_t)i * width + (size_t)k];
        double length = sqrt(cograd_dot(1, order, column, column));
        double size =
            information->directions.basis ? 1 : information->sizes[information->directions.variables[k]];
        information->scales[k] =
            length * size > COVARIANCE_NO_EFFECT * sqrt(covariance->squares) ? 1 / length : 0;
        cograd_scale(1, order, information->scales[k], column, column);
    }
    return cograd_finite(cograd_largest(1, (int)(width * width), triangle));
}

static int information_from_hessian(Information *information)
{
    CogradRun *run = information->run;
    const CogradDirections *directions = &information->directions;
    int order = information->order;
    double *direction = cograd_doubles(run, 2 * (size_t)run->n),
           *product = direction ? direction + run->n : NULL;
    for (int k = 0; direction && k < order; k++) {
        double *column = information_column(information, k);
        for (int j = 0; j < run->n; j++)
            direction[j] = directions->basis ? directions->basis[(size_t)j * (size_t)order + (size_t)k]
                                             : j == directions->variables[k];
        cograd_hessian_product(run, run->x, 1, run->y, direction, product);
        for (int i = 0; !directions->basis && i < order; i++)
            column[i] = product[directions->variables[i]];
        for (int j = 0; directions->basis && j < run->n; j++)
            cograd_add_scaled(1, order, column, product[j], directions->basis + (size_t)j * (size_t)order,
                              column);
        information->scales[k] = column[k] > 0 ? 1 / sqrt(column[k]) : 0;
    }
    for (int k = 0; k < order; k++)
        for (int i = 0; i < order; i++)
            information_column(information, k)[i] *= information->scales[i] * information->scales[k];
    return direction && cograd_finite(cograd_largest(1, order * order, information->matrix));
}

static void information_exchange(Information *information, int a, int b, int rows_too)
{
    int pivot = information->pivots[a];
    information->pivots[a] = information->pivots[b];
    information->pivots[b] = pivot;
    for (int pass = 0; pass <= rows_too; pass++)
        for (int i = 0; i < information->order; i++) {
            double *first =
                pass ? information_column(information, i) + a : information_column(information, a) + i;
            double *second =
                pass ? information_column(information, i) + b : information_column(information, b) + i;
            double kept = *first;
            *first = *second;
            *second = kept;
        }
}

/* The square of what column j has left after k pivots. */
static double information_left(const Information *information, int j, int k, int is_triangle)
{
    const double *column = information_column(information, j);
    return is_triangle ? cograd_dot(1, information->order - k, column + k, column + k) : column[j];
}

/* Householder's step, by v = column - beta e. */
static void information_reflect(Information *information, int k, double length)
{
    double *v = information_column(information, k) + k, beta = -copysign(length, v[0]);
    int rows = information->order - k;
    v[0] -= beta;
    for (int j = k + 1; j < information->order; j++) {
        double *column = information_column(information, j) + k;
        cograd_add_scaled(1, rows, column, cograd_dot(1, rows, v, column) / (beta * v[0]), v, column);
    }
    v[0] = beta;
}

/* Cholesky's step. */
static void information_eliminate(Information *information, int k, double root)
{
    double *own = information_column(information, k) + k;
    int rows = information->order - k;
    cograd_scale(1, rows, 1 / root, own, own);
    for (int j = 1; j < rows; j++) {
        double *column = information_column(information, k + j) + k;
        column[0] = own[j];
        cograd_add_scaled(1, rows - 1, column + 1, -own[j], own + 1, column + 1);
    }
}

/* Returns the rank. */
static int information_factor(Information *information, int is_triangle)
{
    double least = is_triangle ? COVARIANCE_LOST_COLUMN : COVARIANCE_LOST_CURVATURE;
    for (int k = 0; k < information->order; k++)
        information->pivots[k] = k;
    for (int k = 0; k < information->order; k++) {
        int best = k;
        double most = 0;
        for (int j = k; j < information->order; j++) {
            double left = information_left(information, j, k, is_triangle);
            best = left > most ? j : best;
            most = fmax(most, left);
        }
        if (!(most > least * least))
            return k;
        information_exchange(information, k, best, !is_triangle);
        (is_triangle ? information_reflect : information_eliminate)(information, k, sqrt(most));
    }
    return information->order;
}

/* Column k of G, or of the undetermined directions, in the pivots' order. */
static void information_solve(const Information *information, int rank, int k, double *u)
{
    cograd_zero(information->order, u);
    if (k >= rank)
        cograd_scale(1, rank, -1, information_column(information, k), u);
    u[k] = 1;
    for (int i = (k < rank ? k : rank - 1); i >= 0; i--) {
        u[i] /= information_column(information, i)[i];
        cograd_add_scaled(1, i, u, -u[i], information_column(information, i), u);
    }
}

static void covariance_write_column(const Information *information, CogradCovariance *covariance, int k,
                                    double *u)
{
    const CogradDirections *directions = &information->directions;
    size_t order = (size_t)information->order;
    double *along = u + order, largest = 0; /* each direction */
    information_solve(information, covariance->rank, k, u);
    for (size_t i = 0; i < order; i++) {
        double scale = information->scales[information->pivots[i]];
        int is_trace = k >= covariance->rank && !directions->basis && fabs(u[i]) < COVARIANCE_TRACE;
        along[information->pivots[i]] = is_trace ? 0 : u[i] * (scale > 0 ? scale : 1);
    }
    double *entry = covariance->rows + k;
    for (size_t i = 0; !directions->basis && i < order; i++)
        entry[(size_t)directions->variables[i] * order] = along[i];
    for (size_t j = 0; directions->basis && j < (size_t)information->run->n; j++) {
        entry[j * order] = cograd_dot(1, (int)order, directions->basis + j * order, along);
        largest = fmax(largest, fabs(entry[j * order]) / information->sizes[j]);
    }
    for (size_t j = 0; k >= covariance->rank && j < (size_t)information->run->n; j++)
        if (fabs(entry[j * order]) < COVARIANCE_TRACE * largest * information->sizes[j])
            entry[j * order] = 0;
}

static int information_open(Information *information, CogradCovarianceLimits limits)
{
    CogradRun *run = information->run;
    if (!(information->sizes = cograd_doubles(run, (size_t)run->n)))
        return 0;
    for (int j = 0; j < run->n; j++)
        information->sizes[j] =
            limits.start[j] != 0 ? fmax(fabs(run->x[j]), fabs(limits.start[j])) : fmax(fabs(run->x[j]), 1);
    return cograd_find_open_directions(run, information->sizes, limits.most_directions,
                                       &information->directions);
}

int cograd_find_covariance(CogradRun *run, CogradCovarianceLimits limits, CogradCovariance *covariance)
{
    CogradResidualSource source;
    Information information;
    memset(covariance, 0, sizeof *covariance);
    memset(&information, 0, sizeof information);
    information.run = run;
    covariance->is_least_squares = cograd_residuals_open(&source, run);
    covariance->observations = source.form.observations;
    if (limits.squares_only && (!covariance->is_least_squares || cograd_residuals_may_be_huge(&source)))
        return 0;
    int found = information_open(&information, limits);
    size_t order = (size_t)(covariance->directions = information.order = information.directions.count);
    if (!found || (double)order * (double)order * (source.count + (double)order) > limits.most_work)
        return 0;
    information.matrix = cograd_doubles(run, order * (order + 3));
    information.pivots = cograd_ints(run, order);
    covariance->rows = cograd_doubles(run, (size_t)run->n * order);
    if (run->out_of_memory)
        return 0;
    information.scales = information.matrix + order * order;
    if (covariance->is_least_squares ? !information_from_residuals(&information, &source, covariance)
                                     : !information_from_hessian(&information))
        return 0;
    covariance->rank = information_factor(&information, covariance->is_least_squares);
    for (int k = 0; k < information.order; k++)
        covariance_write_column(&information, covariance, k, information.scales + order);
    return 1;
}

double cograd_propagated_variance(const CogradCovariance *covariance, int count, const int *variables,
                                  const double *slopes, double *work)
{
    int order = covariance->directions;
    double *sums = work, *terms = work + order;
    cograd_zero(2 * order, work);
    for (int e = 0; e < count; e++)
        for (int k = 0; k < order; k++) {
            double entry = covariance->rows[(size_t)variables[e] * (size_t)order + (size_t)k];
            sums[k] += entry != 0 ? slopes[e] * entry : 0;
            terms[k] += entry != 0 ? fabs(slopes[e] * entry) : 0;
        }
    for (int k = covariance->rank; k < order; k++)
        if (fabs(sums[k]) > COVARIANCE_TRACE * terms[k])
            return HUGE_VAL;
    return cograd_dot(1, covariance->rank, sums, sums);
}

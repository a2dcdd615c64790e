#include "standalone/pivots.h"

enum { PIVOTS_POLLED_FROM = 128 }; /* rows of a column that is worth a look at the clock */

static double *pivots_entry(const CogradPlainFront *front, int i, int j)
{
    return front->entries + (size_t)j * (size_t)front->size + (size_t)i;
}

/* target -= four columns times their factors. Rows go in pairs, which a compiler can put in one register. */
static void pivots_subtract(double *COGRAD_RESTRICT target, const double *const *columns,
                            const double *factors, int count)
{
    const double *a = columns[0], *b = columns[1], *c = columns[2], *d = columns[3];
    double s = factors[0], t = factors[1], u = factors[2], v = factors[3];
    if (count % 2)
        target[0] -= (a[0] * s + b[0] * t) + (c[0] * u + d[0] * v);
    for (size_t i = (size_t)count % 2; i < (size_t)count; i += 2) {
        target[i] -= (a[i] * s + b[i] * t) + (c[i] * u + d[i] * v);
        target[i + 1] -= (a[i + 1] * s + b[i + 1] * t) + (c[i + 1] * u + d[i + 1] * v);
    }
}

/* Left-looking: subtracts the pivots' columns four at a time, and skips the many whose factor is zero. */
void cograd_schur_column(const CogradPlainFront *front, int j, int from, double *COGRAD_RESTRICT target)
{
    const double *own = pivots_entry(front, 0, j), *columns[4];
    double factors[4];
    int count = front->size - from, waiting = 0;
    for (int i = 0; i < count; i++)
        target[i] = own[from + i];
    for (int k = 0; k < front->taken; k++) {
        columns[waiting] = pivots_entry(front, from, k);
        factors[waiting] = own[k];
        if (own[k] != 0 && (waiting = (waiting + 1) % 4) == 0)
            pivots_subtract(target, columns, factors, count);
    }
    while (waiting-- > 0)
        for (int i = 0; i < count; i++)
            target[i] -= columns[waiting][i] * factors[waiting];
}

static void pivots_swap(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

/* Of two complete rows that are not yet pivots; in the column on trial too. */
static void pivots_exchange(const CogradPlainFront *front, int i, int j)
{
    int position = front->positions[i];
    for (int k = 0; i != j && k < front->size; k++)
        pivots_swap(pivots_entry(front, k, i), pivots_entry(front, k, j));
    for (int k = 0; i != j && k < front->summed; k++)
        pivots_swap(pivots_entry(front, i, k), pivots_entry(front, j, k));
    pivots_swap(front->left + i, front->left + j);
    front->positions[i] = front->positions[j];
    front->positions[j] = position;
}

/* The row from `from` up to `to` where a column is largest, or `to` if it is all zeros there. */
static int pivots_peak(const double *column, int from, int to)
{
    double largest = 0;
    int peak = to;
    for (int i = from; i < to; i++)
        if (fabs(column[i]) > largest)
            largest = fabs(column[peak = i]);
    return peak;
}

static double pivots_largest(const double *column, int from, int to)
{
    double largest = 0;
    for (int i = from; i < to; i++)
        largest = fabs(column[i]) > largest ? fabs(column[i]) : largest;
    return largest;
}

/* Takes the column on trial as a 1x1 pivot; one that is lost leaves a column of zeros. */
static void pivots_take_single(CogradPlainFront *front, int lost)
{
    int k = front->taken++, position = front->positions[k];
    double inverse = lost ? 0 : 1 / front->left[k];
    for (int i = k + 1; i < front->size; i++) {
        double entry = *pivots_entry(front, k, i) = front->left[i];
        *pivots_entry(front, i, k) = entry * inverse;
        front->weights[front->positions[i]] += fabs(entry * inverse * entry);
    }
    front->inverse[position] = inverse;
    front->coupling[position] = 0;
    front->doubtful |= lost && front->weights[position] > COGRAD_DOUBTFUL_WEIGHT;
    front->inertia.zero += lost;
    front->inertia.negative += inverse < 0;
}

/* The two columns on trial, whose pivot has the inverse [a b; b c]. */
static void pivots_take_pair(CogradPlainFront *front, double a, double b, double c)
{
    int k = front->taken;
    for (int i = k + 2; i < front->size; i++) {
        double u = *pivots_entry(front, k, i) = front->left[i],
               v = *pivots_entry(front, k + 1, i) = front->right[i];
        double l = *pivots_entry(front, i, k) = u * a + v * b,
               m = *pivots_entry(front, i, k + 1) = u * b + v * c;
        /* A row can cancel against a pair with no term on its diagonal, so bound all its terms. */
        front->weights[front->positions[i]] += (fabs(l) + fabs(m)) * (fabs(u) + fabs(v));
    }
    *pivots_entry(front, k + 1, k) = 0;
    front->inverse[front->positions[k]] = a;
    front->inverse[front->positions[k + 1]] = c;
    front->coupling[front->positions[k]] = b;
    front->coupling[front->positions[k + 1]] = 0;
    front->inertia.negative++;
    front->taken += 2;
}

/* Takes the column on trial together with the complete row where it is largest, if that pair has one
 * eigenvalue of each sign and lets entries grow by less than `limit`. */
static int pivots_try_pair(CogradPlainFront *front, double limit)
{
    int k = front->taken, partner = pivots_peak(front->left, k + 1, front->summed);
    if (partner == front->summed)
        return 0;
    pivots_exchange(front, k + 1, partner);
    cograd_schur_column(front, k + 1, k + 1, front->right + k + 1);
    double b = front->left[k + 1], a = front->left[k] / b, c = front->right[k + 1] / b;
    double determinant = (a * c - 1) * b; /* over b, which keeps it in range */
    double u = pivots_largest(front->left, k + 2, front->size),
           v = pivots_largest(front->right, k + 2, front->size);
    /* With a c < 1/2, the determinant is negative and has lost at most one bit to cancellation. */
    int stable = a * c < 0.5 && cograd_larger(fabs(c) * u + v, u + fabs(a) * v) < limit * fabs(determinant) &&
                 fabs(c) * front->weights[front->positions[k]] * COGRAD_LOST_PIVOT < fabs(determinant);
    if (stable)
        pivots_take_pair(front, c / determinant, -1 / determinant, a / determinant);
    else
        pivots_exchange(front, k + 1, partner);
    return stable;
}

/* Returns whether the column on trial gave a pivot. One that is `forced` does, enlarged if need be. */
static int pivots_try_stable(CogradPlainFront *front, double noise, int forced)
{
    int k = front->taken;
    double pivot = fabs(front->left[k]), largest = pivots_largest(front->left, k + 1, front->size);
    double limit = 1 / (forced ? COGRAD_PERTURBATION : front->threshold);
    int lost = pivot <= noise && largest <= noise;
    double growth = lost ? 0 : pivot > noise ? largest / pivot : HUGE_VAL;
    if (growth > COGRAD_MILD_GROWTH && pivots_try_pair(front, fmin(growth, limit)))
        return 1;
    if (growth > limit && !forced)
        return 0;
    if (growth > limit) {
        int is_variable = front->matrix->node_at[front->positions[k]] < front->variables;
        front->left[k] = (is_variable ? 1 : -1) * fmax(largest / limit, 2 * noise);
        front->matrix->perturbed = 1;
    }
    pivots_take_single(front, lost);
    return 1;
}

/* Goes round the complete columns until a whole round accepts none. If they may not be delayed,
 * the next round is forced. */
CogradFactorStatus cograd_take_pivots(CogradPlainFront *front, int may_delay)
{
    int untried_end = front->summed; /* refused columns wait behind this for another round */
    int taken_before_round = front->taken = 0, forced = 0;
    while (front->taken < untried_end) {
        int k = front->taken;
        double *pivot = front->left + k,
               noise = COGRAD_LOST_PIVOT * front->weights[front->positions[k]] + DBL_MIN;
        if (front->size - k >= PIVOTS_POLLED_FROM && front->interrupt.is_due(front->interrupt.context))
            return COGRAD_FACTOR_INTERRUPTED;
        cograd_schur_column(front, k, k, pivot);
        if (front->pivoting == COGRAD_PIVOT_DEFINITE && !(*pivot > noise))
            return COGRAD_FACTOR_INDEFINITE;
        if (!cograd_finite(noise + *pivot))
            return COGRAD_FACTOR_NOT_FINITE;
        if (front->pivoting != COGRAD_PIVOT_STABLE)
            pivots_take_single(front, fabs(*pivot) <= noise);
        else if (!pivots_try_stable(front, noise, forced))
            pivots_exchange(front, k, --untried_end);
        if (front->taken >= untried_end && (front->taken > taken_before_round || !may_delay)) {
            forced |= front->taken == taken_before_round;
            untried_end = front->summed;
            taken_before_round = front->taken;
        }
    }
    return COGRAD_FACTORED;
}

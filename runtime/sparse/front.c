/* front.c: threshold pivoting in a dense block.
 *
 * Within a panel a column is brought up to date only when it is tried as a pivot, so a refusal costs little
 * and leaves nothing to undo. The rest of the block is updated once for each panel, as a matrix product. */
#include "runtime/sparse/front.h"

#include <float.h>
#include <math.h>

enum { FRONT_RUN = COGRAD_FRONT_LANES };

typedef struct {
    CogradFront *front;
    const CogradElimination *job;
    int first; /* the panel's first column; it ends at front->taken */
} FrontPanel;

static double *front_column(const CogradFront *front, int j)
{
    return front->entries + (size_t)j * front->stride;
}

static double *front_panel_column(const FrontPanel *panel, int j)
{
    return panel->front->panel + (size_t)(j - panel->first) * panel->front->stride;
}

static size_t front_run_of(int row)
{
    return (size_t)row / FRONT_RUN * FRONT_RUN;
}

/* target = column j less the panel's updates, from the run that holds row `from`. */
static void front_update_column(const FrontPanel *panel, int j, int from, double *target)
{
    const CogradFront *front = panel->front;
    size_t top = front_run_of(from);
    CogradUpdate update = {front_column(front, panel->first) + top, front->panel + j, front->stride,
                           (size_t)(front->taken - panel->first),
                           front_run_of(front->size + FRONT_RUN - 1) - top};
    front->kernels->column(&update, front_column(front, j) + top, target + top);
}

static void front_close_panel(FrontPanel *panel)
{
    const CogradFront *front = panel->front;
    int j = front->taken;
    if (j == panel->first)
        return;
    for (; j < front->size && j % FRONT_RUN != 0; j++)
        front_update_column(panel, j, j, front_column(front, j));
    if (j < front->size) {
        CogradUpdate update = {front_column(front, panel->first) + j, front->panel + j, front->stride,
                               (size_t)(front->taken - panel->first),
                               front_run_of(front->size + FRONT_RUN - 1) - (size_t)j};
        cograd_dense_update(front->kernels, &update, front_column(front, j) + j, front->packed,
                            front->threads);
    }
    panel->first = front->taken;
}

static void front_swap(double *a, double *b)
{
    double kept = *a;
    *a = *b;
    *b = kept;
}

/* Exchanges rows and columns i <= j, in the panel too up to and including its next column. */
static void front_exchange(const FrontPanel *panel, int i, int j)
{
    const CogradFront *front = panel->front;
    if (i == j)
        return;
    double *left = front_column(front, i);
    double *right = front_column(front, j);
    for (int k = 0; k < i; k++)
        front_swap(front_column(front, k) + i, front_column(front, k) + j);
    for (int k = i + 1; k < j; k++)
        front_swap(left + k, front_column(front, k) + j);
    for (int k = j + 1; k < front->size; k++)
        front_swap(left + k, right + k);
    front_swap(left + i, right + j);
    for (int k = panel->first; k <= front->taken; k++)
        front_swap(front_panel_column(panel, k) + i, front_panel_column(panel, k) + j);
    front_swap(front->weights + i, front->weights + j);
    int node = front->nodes[i];
    front->nodes[i] = front->nodes[j];
    front->nodes[j] = node;
}

static double front_largest(const double *column, int from, int to)
{
    double lanes[FRONT_RUN] = {0}, largest = 0;
    for (; from + FRONT_RUN <= to; from += FRONT_RUN) {
        COGRAD_LANEWISE
        for (int lane = 0; lane < FRONT_RUN; lane++)
            lanes[lane] = fabs(column[from + lane]) > lanes[lane] ? fabs(column[from + lane]) : lanes[lane];
    }
    for (; from < to; from++)
        largest = fabs(column[from]) > largest ? fabs(column[from]) : largest;
    for (int lane = 0; lane < FRONT_RUN; lane++)
        largest = lanes[lane] > largest ? lanes[lane] : largest;
    return largest;
}

/* Takes the next column as a 1x1 pivot; one that is lost leaves a column of zeros. */
static void front_take_single(const FrontPanel *panel, int lost)
{
    CogradFront *front = panel->front;
    int k = front->taken++;
    const double *column = front_panel_column(panel, k);
    double *lower = front_column(front, k);
    double *weights = front->weights;
    double inverse = lost ? 0 : 1 / column[k];
    front->doubtful |= lost && weights[k] > COGRAD_DOUBTFUL_WEIGHT;
    for (size_t i = front_run_of(k); i < front->stride; i += FRONT_RUN) {
        COGRAD_LANEWISE
        for (size_t lane = 0; lane < FRONT_RUN; lane++) {
            double entry = column[i + lane];
            lower[i + lane] = entry * inverse;
            weights[i + lane] += fabs(entry * inverse * entry);
        }
    }
    front->inverse[k] = inverse;
    front->coupling[k] = 0;
    front->zero += lost;
    front->negative += inverse < 0;
}

/* The inverse [a b; b c] of a 2x2 pivot. */
typedef struct {
    double a, b, c;
} FrontPair;

static void front_take_pair(const FrontPanel *panel, FrontPair inverse)
{
    CogradFront *front = panel->front;
    int k = front->taken;
    const double *left = front_panel_column(panel, k);
    const double *right = front_panel_column(panel, k + 1);
    double *lower_left = front_column(front, k);
    double *lower_right = front_column(front, k + 1);
    double *weights = front->weights;
    int size = front->size;
    COGRAD_LANEWISE
    for (int i = k + 2; i < size; i++) {
        lower_left[i] = left[i] * inverse.a + right[i] * inverse.b;
        lower_right[i] = left[i] * inverse.b + right[i] * inverse.c;
        /* A row can cancel against a pair with no term on its diagonal, so bound all its terms. */
        weights[i] += (fabs(lower_left[i]) + fabs(lower_right[i])) * (fabs(left[i]) + fabs(right[i]));
    }
    lower_left[k + 1] = 0;
    front->inverse[k] = inverse.a;
    front->inverse[k + 1] = inverse.c;
    front->coupling[k] = inverse.b;
    front->coupling[k + 1] = 0;
    front->negative++;
    front->taken += 2;
}

/* Takes the next column together with the complete row where it is largest, if that pair has one eigenvalue
 * of each sign and lets entries grow by less than `limit`. */
static int front_try_pair(const FrontPanel *panel, double limit)
{
    const CogradFront *front = panel->front;
    int k = front->taken;
    double *left = front_panel_column(panel, k);
    double *right = front_panel_column(panel, k + 1);
    int partner = k + 1;
    for (int i = k + 2; i < front->summed; i++)
        partner = fabs(left[i]) > fabs(left[partner]) ? i : partner;
    if (partner >= front->summed || left[partner] == 0)
        return 0;
    front_exchange(panel, k + 1, partner);
    front_update_column(panel, k + 1, k, right);
    double b = left[k + 1];
    double a = left[k] / b;
    double c = right[k + 1] / b;
    double determinant = (a * c - 1) * b; /* over b, which keeps it in range */
    FrontPair inverse = {c / determinant, -1 / determinant, a / determinant};
    double left_size = front_largest(left, k + 2, front->size);
    double right_size = front_largest(right, k + 2, front->size);
    /* With a c < 1/2, the determinant is negative and has lost at most one bit to cancellation. */
    if (a * c < 0.5 && fabs(inverse.a) * left_size + fabs(inverse.b) * right_size < limit &&
        fabs(inverse.b) * left_size + fabs(inverse.c) * right_size < limit &&
        fabs(inverse.a) * front->weights[k] * COGRAD_LOST_PIVOT < 1) {
        front_take_pair(panel, inverse);
        return 1;
    }
    front_exchange(panel, k + 1, partner);
    return 0;
}

/* Returns whether the next column, which is up to date in the panel, gave a stable pivot. */
static int front_try_stable(const FrontPanel *panel, double threshold)
{
    const CogradFront *front = panel->front;
    int k = front->taken;
    const CogradAnalysis *analysis = panel->job->analysis;
    double *column = front_panel_column(panel, k);
    double pivot = fabs(column[k]);
    double largest = front_largest(column, k + 1, front->size);
    double noise = COGRAD_LOST_PIVOT * front->weights[k] + DBL_MIN;
    if (pivot <= noise && largest <= noise) {
        front_take_single(panel, 1);
        return 1;
    }
    double growth = pivot > noise ? largest / pivot : HUGE_VAL;
    if (growth > COGRAD_MILD_GROWTH && front_try_pair(panel, growth * threshold < 1 ? growth : 1 / threshold))
        return 1;
    if (growth * threshold > 1 && panel->job->refusal != COGRAD_PERTURB)
        return 0;
    if (growth * threshold > 1)
        column[k] = (analysis->order[front->nodes[k]] < analysis->variables ? 1 : -1) *
                    fmax(threshold * largest, 2 * noise);
    front_take_single(panel, 0);
    return 1;
}

/* Goes round the complete columns until none is accepted, or no more than `spared` are left. */
static CogradFactorStatus front_take_pivots(FrontPanel *panel, CogradPivoting pivoting, double threshold,
                                            int spared)
{
    CogradFront *front = panel->front;
    int untried_end = front->summed; /* refused columns wait behind this for another round */
    int taken_before_round = front->taken;
    while (front->taken < untried_end && front->summed - front->taken > spared) {
        int k = front->taken;
        if (k - panel->first >= COGRAD_FRONT_PANEL) {
            if (cograd_front_is_interrupted(panel->job, front->size - k))
                return COGRAD_FACTOR_INTERRUPTED;
            front_close_panel(panel);
        }
        double *column = front_panel_column(panel, k);
        front_update_column(panel, k, k, column);
        double noise = COGRAD_LOST_PIVOT * front->weights[k] + DBL_MIN;
        if (pivoting == COGRAD_PIVOT_DEFINITE && !(column[k] > noise))
            return COGRAD_FACTOR_INDEFINITE;
        if (!(noise + fabs(column[k]) <= DBL_MAX))
            return COGRAD_FACTOR_NOT_FINITE;
        if (pivoting != COGRAD_PIVOT_STABLE)
            front_take_single(panel, fabs(column[k]) <= noise);
        else if (!front_try_stable(panel, threshold))
            front_exchange(panel, k, --untried_end);
        if (front->taken >= untried_end && front->taken > taken_before_round) {
            untried_end = front->summed;
            taken_before_round = front->taken;
        }
    }
    return COGRAD_FACTORED;
}

COGRAD_FOR_EACH_ISA
CogradFactorStatus cograd_front_eliminate(CogradFront *front, const CogradElimination *job)
{
    FrontPanel panel = {front, job, 0};
    CogradPivoting pivoting = job->pivoting;
    double threshold = job->threshold;
    front->taken = 0;
    for (int spared = 0;; spared = front->may_delay) {
        CogradFactorStatus status = front_take_pivots(&panel, pivoting, threshold, spared);
        if (status != COGRAD_FACTORED)
            return status;
        if (front->summed - front->taken <= front->may_delay)
            break;
        /* Too many are refused: loosen the threshold, and in the end take the diagonal as it comes. */
        front->forced = 1;
        threshold *= 1e-3;
        if (threshold < DBL_EPSILON)
            pivoting = COGRAD_PIVOT_STATIC;
    }
    front_close_panel(&panel);
    return COGRAD_FACTORED;
}

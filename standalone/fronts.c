/* fronts.c: factor.h in a fixed room: the multifrontal method along a plan, with threshold pivoting.
 *
 * There is one array of numbers and one of integers. Each has L at its low end, then the front at hand, and
 * at its high end a stack of Schur complements that wait for their parents. If delayed pivots outgrow that,
 * the matrix is factored again without delays. That fits if the pattern is a part of the planned one. */
#include "runtime/core/platform.h"
#include "standalone/standalone.h"

#include <string.h>

/* Sorts the entries under the diagonal into the columns of whichever of their ends comes first. */
static void fronts_list_entries(CogradOrdered *matrix, const CogradSymmetric *pattern, int *position,
                                int *start)
{
    int n = pattern->order, *slots = start + n + 1, *rows = slots + pattern->count;
    for (int k = 0; k < n; k++)
        position[matrix->node_at[k]] = k;
    for (int e = 0; e < pattern->count; e++) {
        int i = position[pattern->rows[e]], j = position[pattern->columns[e]];
        slots[e] = i < j ? i : j;
        start[slots[e]] += i != j;
    }
    for (int k = 0; k < n; k++)
        start[k + 1] += start[k];
    for (int e = 0; e < pattern->count; e++) {
        int column = slots[e], row = position[pattern->rows[e]] + position[pattern->columns[e]] - column;
        if (row != column) {
            rows[--start[column]] = row;
            slots[e] = n + start[column];
        }
    }
    matrix->order = n;
    matrix->edges = start[n];
    matrix->entry_count = pattern->count;
    matrix->start = start;
    matrix->rows = rows;
    matrix->entry_slots = slots;
}

/* The layout must agree with cograd_factor_room. The room still holds the last solve's numbers. */
CogradFactor *cograd_obtain_factor(CogradRun *run, const CogradSymmetric *pattern)
{
    CogradStandalone *platform = (CogradStandalone *)run->platform;
    const CogradFactorPlan *plan = run->written ? &platform->smooth_plan : &platform->plan;
    size_t n = (size_t)pattern->order, lists = 2 * n + 1 + 2 * (size_t)pattern->count;
    double *room = platform->factor_room + cograd_ordered_room(pattern->order, pattern->count);
    CogradFactor *factor = &platform->factor;
    CogradPlainFront *front = &factor->front;
    double **vectors[] = {&front->left,    &front->right,    &front->weights,
                          &front->inverse, &front->coupling, &factor->numbers};
    for (size_t k = 0; k < 6; k++)
        *vectors[k] = room + k * n;
    factor->row_of = (int *)memset(factor->numbers + plan->numbers, 0, (2 * n + 1) * sizeof(int));
    factor->integers = factor->row_of + lists;
    factor->plan = plan;
    front->interrupt.is_due = cograd_stop_is_due;
    front->interrupt.context = run;
    factor->threshold = COGRAD_LOOSE_THRESHOLD;
    factor->matrix.node_at = plan->node_at;
    front->matrix = &factor->matrix;
    front->variables = pattern->order - pattern->constraints;
    fronts_list_entries(&factor->matrix, pattern, factor->row_of, factor->row_of + n);
    cograd_ordered_place(&factor->matrix, platform->factor_room);
    return factor;
}

void cograd_return_factor(CogradRun *run, CogradFactor *factor)
{
    (void)run, (void)factor;
}

static void fronts_add_rows(CogradFactor *factor, const int *positions, int count)
{
    CogradPlainFront *front = &factor->front;
    for (int i = 0; i < count; i++)
        if (!factor->row_of[positions[i]]) {
            front->positions[front->size] = positions[i];
            factor->row_of[positions[i]] = ++front->size;
        }
}

/* The rows of a front: the children's delayed pivots, its own positions, and all that any of those touch. */
static void fronts_list_rows(CogradFactor *factor, int first, int end, int children)
{
    const CogradOrdered *matrix = &factor->matrix;
    const int *child = factor->integers_top;
    factor->front.size = 0;
    for (int c = 0; c < children; c++, child += 2 + child[0])
        fronts_add_rows(factor, child + 2, child[1]);
    for (int k = first; k < end; k++)
        fronts_add_rows(factor, &k, 1);
    factor->front.summed = factor->front.size;
    child = factor->integers_top;
    for (int c = 0; c < children; c++, child += 2 + child[0])
        fronts_add_rows(factor, child + 2, child[0]);
    fronts_add_rows(factor, matrix->rows + matrix->start[first], matrix->start[end] - matrix->start[first]);
}

/* Adds to the lower triangle, and to the upper among the complete rows. */
static void fronts_add_entry(const CogradPlainFront *front, int row, int column, double value)
{
    size_t i = (size_t)(row > column ? row : column), j = (size_t)(row + column) - i,
           size = (size_t)front->size;
    front->entries[j * size + i] += value;
    if (i < (size_t)front->summed)
        front->entries[i * size + j] = front->entries[j * size + i];
}

/* Forms the front from its columns of the scaled matrix and from its children, which leave the stack. */
static void fronts_assemble(CogradFactor *factor, int first, int end, int children)
{
    const CogradOrdered *matrix = &factor->matrix;
    const CogradPlainFront *front = &factor->front;
    const double *scale = matrix->scale, *values = matrix->values + matrix->order;
    int *row_of = factor->row_of;
    memset(front->entries, 0, (size_t)front->size * (size_t)front->size * sizeof(double));
    for (int k = first; k < end; k++) {
        double diagonal = matrix->diagonal[k] * scale[k] * scale[k];
        front->weights[k] += fabs(diagonal);
        fronts_add_entry(front, row_of[k] - 1, row_of[k] - 1, diagonal);
        for (int p = matrix->start[k]; p < matrix->start[k + 1]; p++)
            fronts_add_entry(front, row_of[matrix->rows[p]] - 1, row_of[k] - 1,
                             values[p] * scale[k] * scale[matrix->rows[p]]);
    }
    for (int c = 0; c < children; c++) {
        const int size = factor->integers_top[0], *positions = factor->integers_top + 2;
        for (int j = 0; j < size; j++)
            for (int i = j; i < size; i++)
                fronts_add_entry(front, row_of[positions[i]] - 1, row_of[positions[j]] - 1,
                                 *factor->numbers_top++);
        factor->integers_top += 2 + size;
    }
    for (int i = 0; i < front->size; i++)
        row_of[front->positions[i]] = 0;
}

/* Stacks the Schur complement, and keeps the pivots' columns where they are. */
static void fronts_close(CogradFactor *factor)
{
    const CogradPlainFront *front = &factor->front;
    int left = front->size - front->taken, *record = factor->integers_end;
    double *column = factor->numbers_top -= (size_t)left * (size_t)(left + 1) / 2;
    for (int j = front->taken; j < front->size; column += front->size - j++)
        cograd_schur_column(front, j, j, column);
    factor->integers_top -= 2 + left;
    factor->integers_top[0] = left;
    factor->integers_top[1] = front->summed - front->taken;
    memcpy(factor->integers_top + 2, front->positions + front->taken, (size_t)left * sizeof(int));
    record[0] = record[front->size + 2] = front->size;
    record[1] = record[front->size + 3] = front->taken;
    factor->integers_end += front->size + 4;
    factor->numbers_end += (size_t)front->size * (size_t)front->taken;
}

static CogradFactorStatus fronts_sweep(CogradFactor *factor, double threshold, int may_delay)
{
    const CogradFactorPlan *plan = factor->plan;
    CogradPlainFront *front = &factor->front;
    size_t n = (size_t)factor->matrix.order;
    memset(front->weights, 0, n * sizeof(double));
    memset(factor->row_of, 0, n * sizeof(int));
    front->inertia.negative = front->inertia.zero = front->doubtful = factor->matrix.perturbed = 0;
    front->threshold = threshold;
    factor->numbers_top = (factor->numbers_end = factor->numbers) + plan->numbers;
    factor->integers_top = (factor->integers_end = factor->integers) + plan->integers;
    for (int g = 0, first = 0; g < plan->groups; first += plan->pivots[g++]) {
        /* A front has at most n rows, and lists them twice: with 4 counts in L, and with 2 on the stack. */
        if ((size_t)(factor->integers_top - factor->integers_end) < 2 * n + 6)
            return COGRAD_FACTOR_NO_MEMORY;
        front->positions = factor->integers_end + 2;
        front->entries = factor->numbers_end;
        fronts_list_rows(factor, first, first + plan->pivots[g], plan->children[g]);
        /* The square must fit beside its own Schur complement, of which any pivot may be a delayed part. */
        double size = front->size, left = may_delay ? size : size - front->summed;
        if (size * size + left * (left + 1) / 2 > (double)(factor->numbers_top - factor->numbers_end))
            return COGRAD_FACTOR_NO_MEMORY;
        fronts_assemble(factor, first, first + plan->pivots[g], plan->children[g]);
        /* A front whose rows are all complete has no parent to pass a pivot to. */
        CogradFactorStatus status = cograd_take_pivots(front, may_delay && front->summed < front->size);
        if (status != COGRAD_FACTORED)
            return status;
        fronts_close(factor);
    }
    front->inertia.positive = factor->matrix.order - front->inertia.negative - front->inertia.zero;
    return COGRAD_FACTORED;
}

CogradFactorStatus cograd_factor_compute(CogradFactor *factor, const double *entries, const double *shift,
                                         CogradPivoting pivoting)
{
    CogradFactorStatus status = cograd_ordered_load(&factor->matrix, entries, shift);
    if (status != COGRAD_FACTORED)
        return status;
    factor->front.pivoting = pivoting;
    cograd_ordered_equilibrate(&factor->matrix);
    status = fronts_sweep(factor, factor->threshold, 1);
    if (status == COGRAD_FACTORED && factor->front.doubtful && factor->threshold < COGRAD_RETRY_THRESHOLD)
        status = fronts_sweep(factor, COGRAD_RETRY_THRESHOLD, 1);
    return status == COGRAD_FACTOR_NO_MEMORY ? fronts_sweep(factor, factor->threshold, 0) : status;
}

/* Forward through L and D^-1, front by front, and then backward through L'. */
void cograd_factor_substitute(CogradFactor *factor, double *x)
{
    const double *scale = factor->matrix.scale, *inverse = factor->front.inverse,
                 *coupling = factor->front.coupling;
    const double *lower = factor->numbers;
    const int *record = factor->integers;
    for (int k = 0; k < factor->matrix.order; k++)
        x[k] *= scale[k];
    for (; record < factor->integers_end; record += record[0] + 4) {
        const int size = record[0], pivots = record[1], *at = record + 2;
        double from_previous = 0; /* of a 2x2 pivot */
        for (int k = 0; k < pivots; k++, lower += size) {
            double own = x[at[k]], link = coupling[at[k]];
            for (int i = k + 1; i < size; i++)
                x[at[i]] -= lower[i] * own;
            x[at[k]] = inverse[at[k]] * own + from_previous + (link != 0 ? link * x[at[k + 1]] : 0);
            from_previous = link * own;
        }
    }
    while (record > factor->integers) {
        record -= record[-2] + 4;
        const int size = record[0], *at = record + 2;
        for (int k = record[1] - 1; k >= 0; k--) {
            double own = x[at[k]];
            lower -= size;
            for (int i = size - 1; i > k; i--)
                own -= lower[i] * x[at[i]];
            x[at[k]] = own;
        }
    }
    for (int k = 0; k < factor->matrix.order; k++)
        x[k] *= scale[k];
}

int cograd_factor_tighten(CogradFactor *factor)
{
    double before = factor->threshold;
    factor->threshold = cograd_stricter_threshold(before);
    return factor->threshold > before;
}

CogradOrdered *cograd_factor_matrix(CogradFactor *factor)
{
    return &factor->matrix;
}

CogradFactorCost cograd_factor_cost(const CogradFactor *factor)
{
    return factor->plan->cost;
}

CogradInertia cograd_factor_inertia(const CogradFactor *factor)
{
    return factor->front.inertia;
}

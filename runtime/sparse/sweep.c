#include "runtime/sparse/sweep.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    SWEEP_SPARE_ROWS = 200, /* that delays may add to a front, besides doubling it */
    SWEEP_BY_SEGMENTS = 24  /* a remainder this large is added a run of neighbouring rows at a time */
};

/* A Schur complement on the stack: its weights, then a packed lower triangle. Its refused pivots come first,
 * and only they are listed among the stacked nodes. */
typedef struct {
    int parent;
    int size, delayed;
    const int *planned; /* the others' planned rows in the parent; NULL if they are all of those */
    int siblings;       /* it and those just under it that have the same parent */
    int received;       /* their refused pivots */
    size_t nodes_end, values_end;
} SweepRemainder;

/* Number 0 is a sentinel. */
static SweepRemainder *sweep_top(const CogradSweep *sweep)
{
    return (SweepRemainder *)sweep->stack.bytes + sweep->depth;
}

static int sweep_waiting(const CogradSweep *sweep, int group)
{
    return sweep_top(sweep)->parent == group ? sweep_top(sweep)->siblings : 0;
}

static int sweep_received(const CogradSweep *sweep, int group)
{
    return sweep_top(sweep)->parent == group ? sweep_top(sweep)->received : 0;
}

static size_t sweep_value_count(int size)
{
    return (size_t)size * ((size_t)size + 3) / 2;
}

/* Returns the new top, with room for its nodes and values, or NULL. */
static SweepRemainder *sweep_push(CogradSweep *sweep, SweepRemainder remainder)
{
    remainder.siblings = sweep_waiting(sweep, remainder.parent) + 1;
    remainder.received = sweep_received(sweep, remainder.parent) + remainder.delayed;
    remainder.nodes_end = sweep_top(sweep)->nodes_end + (size_t)remainder.delayed;
    remainder.values_end = sweep_top(sweep)->values_end + sweep_value_count(remainder.size);
    if (!cograd_buffer_reserve(&sweep->stack, (size_t)sweep->depth + 2, sizeof remainder) ||
        !cograd_buffer_reserve(&sweep->stacked_nodes, remainder.nodes_end, sizeof(int)) ||
        !cograd_buffer_reserve(&sweep->stacked_values, remainder.values_end, sizeof(double)))
        return NULL;
    sweep->depth++;
    *sweep_top(sweep) = remainder;
    return sweep_top(sweep);
}

static int *sweep_nodes(const CogradSweep *sweep, const SweepRemainder *remainder)
{
    return (int *)sweep->stacked_nodes.bytes + remainder[-1].nodes_end;
}

static double *sweep_values(const CogradSweep *sweep, const SweepRemainder *remainder)
{
    return (double *)sweep->stacked_values.bytes + remainder[-1].values_end;
}

static void sweep_copy(double *to, const double *from, int count)
{
    COGRAD_LANEWISE
    for (int i = 0; i < count; i++)
        to[i] = from[i];
}

static int sweep_push_front(CogradSweep *sweep, int parent, const int *planned)
{
    const CogradFront *front = &sweep->front;
    int size = front->size - front->taken;
    SweepRemainder left = {parent, size, front->summed - front->taken, planned, 0, 0, 0, 0};
    const SweepRemainder *top = sweep_push(sweep, left);
    if (!top)
        return 0;
    int *nodes = sweep_nodes(sweep, top);
    double *values = sweep_values(sweep, top);
    for (int i = 0; i < left.delayed; i++)
        nodes[i] = front->nodes[front->taken + i];
    sweep_copy(values, front->weights + front->taken, size);
    values += size;
    for (int j = front->taken; j < front->size; j++, values += size--)
        sweep_copy(values, front->entries + (size_t)j * (front->stride + 1), size);
    return 1;
}

static int sweep_clear_front(CogradSweep *sweep, int size)
{
    const size_t run = COGRAD_FRONT_LANES;
    CogradFront *front = &sweep->front;
    size_t rows = ((size_t)size + run - 1) / run * run;
    /* Columns a multiple of 128 apart would compete for the same lines of the cache. */
    size_t stride = rows + (rows % 128 == 0 ? run : 0);
    if (!cograd_buffer_reserve(&sweep->dense, stride * (rows + 3 * COGRAD_FRONT_PANEL + 6) + run,
                               sizeof(double)) ||
        !cograd_buffer_reserve(&sweep->integers, 3 * stride, sizeof(int)))
        return 0;
    double *dense = (double *)sweep->dense.bytes;
    front->size = size;
    front->stride = stride;
    front->nodes = (int *)sweep->integers.bytes;
    front->inverse = dense + (run - (uintptr_t)dense / sizeof(double) % run);
    front->coupling = front->inverse + stride;
    front->weights = front->coupling + stride;
    front->entries = front->weights + stride;
    front->panel = front->entries + stride * rows;
    front->packed = front->panel + stride * (COGRAD_FRONT_PANEL + 1);
    if (rows <= 4 * run) {
        memset(front->weights, 0, stride * (rows + 1) * sizeof(double));
        return 1;
    }
    memset(front->weights, 0, stride * sizeof(double));
    for (size_t j = 0; j < rows; j++) {
        size_t top = j > run ? j - run : 0;
        memset(front->entries + j * stride + top, 0, (stride - top) * sizeof(double));
    }
    return 1;
}

/* `received` refused pivots stand before the planned rows. */
static void sweep_add_matrix(CogradSweep *sweep, const CogradElimination *job, const CogradGroup *group,
                             int received)
{
    const CogradAnalysis *analysis = job->analysis;
    const CogradFront *front = &sweep->front;
    const int *planned = sweep->assembly->in_group;
    const double *scale = job->scale;
    for (int k = group->first, j = received; k < group[1].first; k++, j++) {
        double *column = front->entries + (size_t)j * front->stride, own = scale ? scale[k] : 1;
        column[j] = job->diagonal[k] * own * own;
        front->weights[j] = column[j] < 0 ? -column[j] : column[j];
        for (int p = analysis->start[k], end = analysis->start[k + 1]; p < end; p++)
            column[received + planned[p]] = job->values[p] * own * (scale ? scale[analysis->rows[p]] : 1);
    }
}

/* `ends` is room for where each row's run of neighbours in the front ends. */
static void sweep_add_by_segments(const CogradFront *front, const double *values, int size,
                                  const int *targets, int *ends)
{
    for (int i = size - 1; i >= 0; i--)
        ends[i] = i + 1 < size && targets[i + 1] == targets[i] + 1 ? ends[i + 1] : i + 1;
    for (int j = 0; j < size; j++) {
        double *column = front->entries + (size_t)targets[j] * front->stride;
        for (int i = j; i < size; values += ends[i] - i, i = ends[i]) {
            double *to = column + targets[i];
            int count = ends[i] - i;
            COGRAD_LANEWISE
            for (int k = 0; k < count; k++)
                to[k] += values[k];
        }
    }
}

/* Every child's rows keep their order in the front, so lower triangles add into the lower triangle. */
static void sweep_add_remainder(CogradSweep *sweep, const SweepRemainder *remainder, int received)
{
    CogradFront *front = &sweep->front;
    const double *values = sweep_values(sweep, remainder);
    int *targets = front->nodes + front->stride, size = remainder->size, delayed = remainder->delayed,
        breaks = 0;
    for (int i = 0; i < delayed; i++) {
        targets[i] = remainder->received - delayed + i;
        front->nodes[targets[i]] = sweep_nodes(sweep, remainder)[i];
    }
    for (int i = delayed; i < size; i++)
        targets[i] = received + (remainder->planned ? remainder->planned[i - delayed] : i - delayed);
    for (int i = 0; i < size; i++) {
        front->weights[targets[i]] += *values++;
        breaks += i > 0 && targets[i] != targets[i - 1] + 1;
    }
    if (size >= SWEEP_BY_SEGMENTS && 6 * breaks < size) {
        sweep_add_by_segments(front, values, size, targets, targets + front->stride);
        return;
    }
    for (int j = 0; j < size; j++) {
        double *column = front->entries + (size_t)targets[j] * front->stride;
        for (int i = j; i < size; i++)
            column[targets[i]] += *values++;
    }
}

/* Forms a group's front from what waits for it; with a job, from its own columns of the matrix too. */
static int sweep_assemble(CogradSweep *sweep, const CogradElimination *job, int g)
{
    const CogradGroup *group = &sweep->assembly->groups[g];
    CogradFront *front = &sweep->front;
    int received = sweep_received(sweep, g), size = received;
    if (!sweep_clear_front(sweep, received + cograd_planned_size(group)))
        return 0;
    for (int k = group->first; k < group[1].first; k++)
        front->nodes[size++] = k;
    front->summed = size;
    for (size_t p = group->rows_start; p < group[1].rows_start; p++)
        front->nodes[size++] = sweep->assembly->rows[p];
    if (job)
        sweep_add_matrix(sweep, job, group, received);
    for (int waiting = sweep_waiting(sweep, g); waiting > 0; waiting--, sweep->depth--)
        sweep_add_remainder(sweep, sweep_top(sweep), received);
    return 1;
}

/* The remainders of very many children could fill the memory, so add them up once they outweigh their sum. */
static int sweep_merge_waiting(CogradSweep *sweep, int g)
{
    const SweepRemainder *top = sweep_top(sweep);
    int received = top->received;
    size_t size = (size_t)cograd_planned_size(&sweep->assembly->groups[g]) + (size_t)received;
    if (top->values_end - top[-top->siblings].values_end < 4 * size * size + 4096)
        return 1;
    if (!sweep_assemble(sweep, NULL, g))
        return 0;
    sweep->front.taken = 0;
    sweep->front.summed = received;
    return sweep_push_front(sweep, g, NULL);
}

/* Delays may double the size of a front, and add some rows more while there is work to spare. Were more rows
 * than its size refused for having no pivot at all, the matrix would be singular. */
static int sweep_room_for_delays(const CogradSweep *sweep, int parent)
{
    if (parent == sweep->assembly->group_count)
        return 0;
    int room = cograd_planned_size(&sweep->assembly->groups[parent]) +
               (sweep->spare_work > 0 ? SWEEP_SPARE_ROWS : 0) - sweep_received(sweep, parent);
    return room > 0 ? room : 0;
}

static CogradFactorStatus sweep_eliminate(CogradSweep *sweep, const CogradElimination *job, int g)
{
    const CogradGroup *group = &sweep->assembly->groups[g];
    CogradFront *front = &sweep->front;
    int received = sweep_received(sweep, g), size = cograd_planned_size(group),
        pivots = group[1].first - group->first;
    if (received > 0)
        sweep->spare_work -=
            cograd_front_work(size + received, pivots + received) - cograd_front_work(size, pivots);
    if (sweep->spare_work < 0 && job->refusal == COGRAD_DELAY_OR_QUIT)
        return COGRAD_FACTOR_INDEFINITE;
    if (cograd_front_is_interrupted(job, size))
        return COGRAD_FACTOR_INTERRUPTED;
    if (!sweep_assemble(sweep, job, g))
        return COGRAD_FACTOR_NO_MEMORY;
    front->may_delay = sweep_room_for_delays(sweep, group->parent);
    CogradFactorStatus status = cograd_front_eliminate(front, job);
    if (status != COGRAD_FACTORED)
        return status;
    int enough = cograd_blocks_add(&sweep->blocks, front);
    if (enough && group->parent < sweep->assembly->group_count)
        enough = sweep_push_front(sweep, group->parent, sweep->assembly->in_parent + group->rows_start) &&
                 (group->parent > sweep->last_group || sweep_merge_waiting(sweep, group->parent));
    return enough ? COGRAD_FACTORED : COGRAD_FACTOR_NO_MEMORY;
}

void cograd_sweep_begin(CogradSweep *sweep, const CogradElimination *job, int last_group, double work)
{
    /* Delays may cost so many times the planned work: least if perturbing is the alternative, and most once
     * the threshold has been tightened. Below 2e7 operations they are free. */
    double allowance = job->refusal == COGRAD_DELAY_OR_QUIT ? 1 : job->threshold < 1e-4 ? 10 : 100;
    memset(&sweep->front, 0, sizeof sweep->front);
    sweep->front.kernels = cograd_dense_kernels();
    sweep->front.threads = last_group < sweep->assembly->group_count ? 1 : job->threads;
    sweep->spare_work = allowance * work + 2e7;
    sweep->last_group = last_group;
    sweep->blocks.integer_count = sweep->blocks.number_count = 0;
    sweep->depth = 0;
}

COGRAD_FOR_EACH_ISA
CogradFactorStatus cograd_sweep_run(CogradSweep *sweep, const CogradElimination *job, int first, int end)
{
    static const SweepRemainder sentinel = {-1, 0, 0, NULL, 0, 0, 0, 0};
    CogradFactorStatus status = COGRAD_FACTORED;
    if (!cograd_buffer_reserve(&sweep->stack, 2, sizeof sentinel))
        return COGRAD_FACTOR_NO_MEMORY;
    *(SweepRemainder *)sweep->stack.bytes = sentinel;
    for (int g = first; g < end && status == COGRAD_FACTORED; g++)
        status = sweep_eliminate(sweep, job, g);
    return status;
}

int cograd_sweep_adopt(CogradSweep *sweep, const CogradSweep *task)
{
    const SweepRemainder *left = sweep_top(task);
    if (task->depth == 0)
        return 1;
    const SweepRemainder *top = sweep_push(sweep, *left);
    if (!top)
        return 0;
    memcpy(sweep_nodes(sweep, top), sweep_nodes(task, left), (size_t)left->delayed * sizeof(int));
    memcpy(sweep_values(sweep, top), sweep_values(task, left),
           sweep_value_count(left->size) * sizeof(double));
    return 1;
}

void cograd_sweep_free(CogradSweep *sweep)
{
    cograd_blocks_free(&sweep->blocks);
    free(sweep->stack.bytes);
    free(sweep->stacked_nodes.bytes);
    free(sweep->stacked_values.bytes);
    free(sweep->dense.bytes);
    free(sweep->integers.bytes);
}

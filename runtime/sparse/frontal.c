/* frontal.c: the multifrontal method. Runs of positions are eliminated in dense fronts; what is left of each,
 * refused pivots included, waits on a stack until it is added into its parent. */
#include "runtime/sparse/front.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    FRONTAL_SMALL = 16, /* a front of this size is cheaper than its parts, whatever zeros it holds */
    FRONTAL_SPARE_ROWS = 200
};

typedef struct {
    int first; /* its positions end where the next group's begin */
    int parent;
    int waiting, received; /* its children's remainders that are on the stack, and their refused pivots */
    int last_row;          /* the last position entered among its rows */
    size_t rows_start;     /* of the rows under its pivots */
} FrontalGroup;

/* A Schur complement on the stack: a packed lower triangle, with its refused pivots first. */
typedef struct {
    int size, delayed;
    size_t nodes_start, values_start;
} FrontalRemainder;

typedef struct {
    void *bytes;
    size_t room;
} FrontalBuffer;

struct CogradFrontal {
    CogradTriangle triangle;
    CogradFront front;
    int group_count;
    FrontalGroup *groups; /* and one more, which ends the last */
    int *rows;
    int *local;        /* by node: its row in the current front */
    int *targets;      /* the same for the rows of one remainder */
    double *weights;   /* by node */
    double spare_work; /* that delays may yet cause before they are kept short */
    int depth;
    FrontalRemainder *stack; /* the one at `depth` says where the next will start */
    FrontalBuffer dense, stacked_nodes, stacked_values;
};

static int frontal_reserve(FrontalBuffer *buffer, size_t count, size_t size)
{
    if (buffer->bytes && count <= buffer->room)
        return 1;
    size_t room = count + buffer->room + 1024;
    void *bytes = room < (size_t)-1 / 2 / size ? realloc(buffer->bytes, room * size) : NULL;
    if (!bytes)
        return 0;
    buffer->bytes = bytes;
    buffer->room = room;
    return 1;
}

/* The first position of the group that ends at `last`. It takes in children and siblings while the front
 * stays small or holds few zeros. */
static int frontal_group_start(const CogradAnalysis *analysis, int last)
{
    int parent = analysis->parent[last];
    int sibling_rows = parent < analysis->graph.nodes ? analysis->below[parent] + 1 : 0;
    double rows = analysis->below[last];
    double needed = rows;
    int first = last;
    for (; first > 0; first--) {
        int above = analysis->parent[first - 1];
        if (above > last && above != parent)
            break;
        rows = above > last ? sibling_rows : rows;
        needed += analysis->below[first - 1];
        double width = last - first + 2;
        double stored = width * (rows + (width - 1) / 2);
        int nested = above == first && analysis->below[first - 1] == analysis->below[first] + 1;
        if (!nested && width + rows > FRONTAL_SMALL && needed < (width > FRONTAL_SMALL ? 0.9 : 0.6) * stored)
            break;
    }
    return first;
}

static int frontal_form_groups(CogradFrontal *frontal, const CogradAnalysis *analysis, int *group_of)
{
    int n = analysis->graph.nodes;
    int *firsts = frontal->targets;
    int count = 0;
    for (int end = n; end > 0; count++)
        end = firsts[count] = frontal_group_start(analysis, end - 1);
    FrontalGroup *groups = (FrontalGroup *)calloc((size_t)count + 1, sizeof(FrontalGroup));
    frontal->groups = groups;
    frontal->group_count = count;
    frontal->stack = (FrontalRemainder *)cograd_sparse_allocate((size_t)count + 1, sizeof(FrontalRemainder));
    if (!groups || !frontal->stack)
        return 0;
    groups[count].first = n;
    group_of[n] = count;
    for (int g = count - 1; g >= 0; g--) {
        groups[g].first = firsts[count - 1 - g];
        for (int k = groups[g].first; k < groups[g + 1].first; k++)
            group_of[k] = g;
        groups[g].parent = group_of[analysis->parent[groups[g + 1].first - 1]];
    }
    return 1;
}

/* Visits the rows of every group from the last to the first: counts them in rows_start, or, once there is
 * room, counts that down and stores them. */
static void frontal_trace_rows(CogradFrontal *frontal, const CogradAnalysis *analysis, const int *group_of)
{
    const CogradGraph *graph = &analysis->graph;
    FrontalGroup *groups = frontal->groups;
    for (int g = 0; g < frontal->group_count; g++)
        groups[g].last_row = -1;
    for (int k = graph->nodes - 1; k >= 0; k--) {
        int v = analysis->order[k];
        for (int link = analysis->earlier[v]; link < graph->start[v + 1]; link++) {
            int g = group_of[analysis->position[graph->neighbours[link]]];
            for (; g < group_of[k] && groups[g].last_row != k; g = groups[g].parent) {
                groups[g].last_row = k;
                if (frontal->rows)
                    frontal->rows[--groups[g].rows_start] = v;
                else
                    groups[g].rows_start++;
            }
        }
    }
}

static int frontal_plan(CogradFrontal *frontal, const CogradAnalysis *analysis)
{
    int n = analysis->graph.nodes;
    frontal->local = cograd_sparse_integers(n, 3);
    frontal->weights = (double *)cograd_sparse_allocate((size_t)n, sizeof(double));
    if (!frontal->local || !frontal->weights)
        return 0;
    frontal->targets = frontal->local + n + 1;
    frontal->front.nodes = frontal->targets + n + 1;
    frontal->front.kernels = cograd_dense_kernels();
    frontal->front.threads = 1;
    int *group_of = frontal->local;
    if (!frontal_form_groups(frontal, analysis, group_of))
        return 0;
    frontal_trace_rows(frontal, analysis, group_of);
    for (int g = 0; g < frontal->group_count; g++)
        frontal->groups[g + 1].rows_start += frontal->groups[g].rows_start;
    frontal->rows =
        (int *)cograd_sparse_allocate(frontal->groups[frontal->group_count].rows_start, sizeof(int));
    if (frontal->rows)
        frontal_trace_rows(frontal, analysis, group_of);
    return frontal->rows != NULL;
}

CogradFrontal *cograd_frontal_create(const CogradAnalysis *analysis)
{
    CogradFrontal *frontal = (CogradFrontal *)calloc(1, sizeof(CogradFrontal));
    if (frontal && cograd_triangle_create(&frontal->triangle, analysis) && frontal_plan(frontal, analysis))
        return frontal;
    cograd_frontal_free(frontal);
    return NULL;
}

void cograd_frontal_free(CogradFrontal *frontal)
{
    if (!frontal)
        return;
    cograd_triangle_free(&frontal->triangle);
    free(frontal->groups);
    free(frontal->rows);
    free(frontal->local);
    free(frontal->weights);
    free(frontal->stack);
    free(frontal->dense.bytes);
    free(frontal->stacked_nodes.bytes);
    free(frontal->stacked_values.bytes);
    free(frontal);
}

/* The rows of a front: its children's refused pivots, its own, the rest. Every child's rows keep their order
 * in it, so lower triangles add into the lower triangle. */
static void frontal_list_rows(CogradFrontal *frontal, const CogradAnalysis *analysis,
                              const FrontalGroup *group)
{
    CogradFront *front = &frontal->front;
    int size = 0;
    for (int c = frontal->depth - group->waiting; c < frontal->depth; c++) {
        const int *nodes = (const int *)frontal->stacked_nodes.bytes + frontal->stack[c].nodes_start;
        for (int i = 0; i < frontal->stack[c].delayed; i++)
            front->nodes[size++] = nodes[i];
    }
    for (int k = group->first; k < group[1].first; k++)
        front->nodes[size++] = analysis->order[k];
    front->summed = size;
    for (size_t p = group->rows_start; p < group[1].rows_start; p++)
        front->nodes[size++] = frontal->rows[p];
    front->size = size;
}

static int frontal_clear_front(CogradFrontal *frontal)
{
    const size_t run = COGRAD_FRONT_LANES;
    CogradFront *front = &frontal->front;
    size_t size = (size_t)front->size;
    size_t stride = (size + run - 1) / run * run;
    stride += stride % 128 == 0 ? run : 0; /* such columns would compete for the same lines of the cache */
    if (!frontal_reserve(&frontal->dense, stride * (stride + 3 * COGRAD_FRONT_PANEL + 4) + run,
                         sizeof(double)))
        return 0;
    double *dense = (double *)frontal->dense.bytes;
    front->stride = stride;
    front->weights = dense + (run - (uintptr_t)dense / sizeof(double) % run);
    front->entries = front->weights + stride;
    front->panel = front->entries + stride * stride;
    front->packed = front->panel + stride * (COGRAD_FRONT_PANEL + 1);
    size = (size + run - 1) / run * run; /* the kernels work on whole runs of columns too */
    if (size <= 8 * run) {
        memset(front->weights, 0, stride * (size + 1) * sizeof(double));
    } else {
        memset(front->weights, 0, stride * sizeof(double));
        for (size_t j = 0; j < size; j++) {
            size_t top = j > run ? j - run : 0;
            memset(front->entries + j * stride + top, 0, (stride - top) * sizeof(double));
        }
    }
    for (int i = 0; i < front->size; i++) {
        frontal->local[front->nodes[i]] = i;
        front->weights[i] = frontal->weights[front->nodes[i]];
    }
    return 1;
}

static void frontal_add_matrix(CogradFrontal *frontal, const CogradElimination *job,
                               const FrontalGroup *group)
{
    const CogradGraph *graph = &job->analysis->graph;
    const int *local = frontal->local;
    const double *scale = job->scale;
    for (int k = group->first; k < group[1].first; k++) {
        int v = job->analysis->order[k];
        double *column = frontal->front.entries + (size_t)local[v] * frontal->front.stride;
        column[local[v]] = scale ? job->diagonal[v] * scale[v] * scale[v] : job->diagonal[v];
        for (int link = graph->start[v]; link < job->analysis->earlier[v]; link++) {
            int u = graph->neighbours[link];
            double value = job->values[graph->slots[link]];
            column[local[u]] = scale ? value * scale[v] * scale[u] : value;
        }
    }
}

static void frontal_add_remainder(CogradFrontal *frontal, const FrontalRemainder *remainder)
{
    const int *nodes = (const int *)frontal->stacked_nodes.bytes + remainder->nodes_start;
    const double *values = (const double *)frontal->stacked_values.bytes + remainder->values_start;
    int *targets = frontal->targets;
    int size = remainder->size;
    for (int i = 0; i < size; i++)
        targets[i] = frontal->local[nodes[i]];
    for (int j = 0; j < size; j++) {
        double *column = frontal->front.entries + (size_t)targets[j] * frontal->front.stride;
        for (int i = j; i < size; i++)
            column[targets[i]] += *values++;
    }
}

/* Appends the front's columns of L to the triangle, without their zeros. */
static int frontal_keep_columns(CogradFrontal *frontal)
{
    const CogradFront *front = &frontal->front;
    CogradTriangle *triangle = &frontal->triangle;
    size_t taken = (size_t)front->taken;
    int count = triangle->start[triangle->columns];
    if (!cograd_triangle_reserve(triangle, (size_t)count + taken * (size_t)front->size - taken * taken / 2))
        return 0;
    int *rows = triangle->rows;
    double *values = triangle->values;
    const int *nodes = front->nodes;
    for (int j = 0, size = front->size; j < front->taken; j++) {
        const double *column = front->entries + (size_t)j * front->stride;
        for (int i = j + 1; i < size; i++) {
            rows[count] = nodes[i];
            values[count] = column[i];
            count += column[i] != 0;
        }
        triangle->nodes[triangle->columns++] = nodes[j];
        triangle->start[triangle->columns] = count;
    }
    if (front->taken < front->size)
        triangle->nodes[triangle->columns] = nodes[front->taken];
    return 1;
}

static int frontal_push_remainder(CogradFrontal *frontal, FrontalGroup *receiver)
{
    const CogradFront *front = &frontal->front;
    FrontalRemainder *remainder = &frontal->stack[frontal->depth++];
    size_t size = (size_t)(front->size - front->taken);
    remainder->size = (int)size;
    remainder->delayed = front->summed - front->taken;
    receiver->waiting++;
    receiver->received += remainder->delayed;
    remainder[1].nodes_start = remainder->nodes_start + size;
    remainder[1].values_start = remainder->values_start + size * (size + 1) / 2;
    if (!frontal_reserve(&frontal->stacked_nodes, remainder[1].nodes_start, sizeof(int)) ||
        !frontal_reserve(&frontal->stacked_values, remainder[1].values_start, sizeof(double)))
        return 0;
    int *nodes = (int *)frontal->stacked_nodes.bytes + remainder->nodes_start;
    double *values = (double *)frontal->stacked_values.bytes + remainder->values_start;
    for (int j = front->taken; j < front->size; j++, values += size--) {
        *nodes++ = front->nodes[j];
        frontal->weights[front->nodes[j]] = front->weights[j];
        memcpy(values, front->entries + (size_t)j * (front->stride + 1), size * sizeof(double));
    }
    return 1;
}

static int frontal_planned_size(const FrontalGroup *group)
{
    return group[1].first - group->first + (int)(group[1].rows_start - group->rows_start);
}

/* Delays may double the size of a front, and add some rows more while there is work to spare. Were more rows
 * than its size refused for having no pivot at all, the matrix would be singular. */
static int frontal_room_for_delays(const CogradFrontal *frontal, const FrontalGroup *child)
{
    if (child->parent == frontal->group_count)
        return 0;
    const FrontalGroup *group = &frontal->groups[child->parent];
    int room =
        frontal_planned_size(group) + (frontal->spare_work > 0 ? FRONTAL_SPARE_ROWS : 0) - group->received;
    return room > 0 ? room : 0;
}

/* Forms a group's front from what waits for it; with a job, from its own columns of the matrix too. */
static int frontal_assemble(CogradFrontal *frontal, const CogradAnalysis *analysis,
                            const CogradElimination *job, FrontalGroup *group)
{
    frontal_list_rows(frontal, analysis, group);
    if (!frontal_clear_front(frontal))
        return 0;
    if (job)
        frontal_add_matrix(frontal, job, group);
    for (; group->waiting > 0; group->waiting--)
        frontal_add_remainder(frontal, &frontal->stack[--frontal->depth]);
    return 1;
}

/* The remainders of very many children could fill the memory, so add them up once they outweigh their sum. */
static int frontal_merge_waiting(CogradFrontal *frontal, const CogradAnalysis *analysis, FrontalGroup *group)
{
    const FrontalRemainder *top = frontal->stack + frontal->depth;
    size_t size = (size_t)frontal_planned_size(group) + (size_t)group->received;
    if (top->values_start - top[-group->waiting].values_start < 4 * size * size + 4096)
        return 1;
    if (!frontal_assemble(frontal, analysis, NULL, group))
        return 0;
    frontal->front.taken = 0;
    frontal->front.summed = group->received;
    group->received = 0;
    return frontal_push_remainder(frontal, group);
}

static CogradFactorStatus frontal_eliminate_group(CogradFrontal *frontal, const CogradElimination *job,
                                                  FrontalGroup *group)
{
    CogradFront *front = &frontal->front;
    FrontalGroup *parent = &frontal->groups[group->parent];
    if (!frontal_assemble(frontal, job->analysis, job, group))
        return COGRAD_FACTOR_NO_MEMORY;
    front->may_delay = frontal_room_for_delays(frontal, group);
    CogradFactorStatus status = cograd_front_eliminate(front, job, &frontal->triangle);
    frontal->spare_work -= (double)front->size * front->size * front->summed;
    if (!frontal_keep_columns(frontal))
        return COGRAD_FACTOR_NO_MEMORY;
    if (status != COGRAD_FACTORED || group->parent == frontal->group_count)
        return status;
    int enough =
        frontal_push_remainder(frontal, parent) && frontal_merge_waiting(frontal, job->analysis, parent);
    return enough ? COGRAD_FACTORED : COGRAD_FACTOR_NO_MEMORY;
}

/* From the factors of S A S to those of A. */
static void frontal_unscale(CogradTriangle *triangle, const double *scale)
{
    for (int k = 0; k < triangle->columns; k++) {
        double own = scale[triangle->nodes[k]];
        triangle->inverse[k] *= own * own;
        for (int p = triangle->start[k]; p < triangle->start[k + 1]; p++)
            triangle->values[p] *= own / scale[triangle->rows[p]];
    }
    for (int pair = 0; pair < triangle->pair_count; pair++) {
        const int *nodes = triangle->nodes + triangle->pairs[pair];
        triangle->couplings[pair] *= scale[nodes[0]] * scale[nodes[1]];
    }
}

static CogradFactorStatus frontal_sweep(CogradFrontal *frontal, const CogradElimination *job)
{
    CogradTriangle *triangle = &frontal->triangle;
    int n = job->analysis->graph.nodes;
    for (int v = 0; v < n; v++) {
        double size = job->diagonal[v] < 0 ? -job->diagonal[v] : job->diagonal[v];
        frontal->weights[v] = job->scale ? size * job->scale[v] * job->scale[v] : size;
    }
    triangle->columns = triangle->pair_count = frontal->depth = frontal->front.doubtful =
        frontal->front.forced = 0;
    frontal->spare_work = (job->threshold < 1e-4 ? 10 : 100) * (job->analysis->cost.work + 2e6);
    for (int g = 0; g <= frontal->group_count; g++)
        frontal->groups[g].waiting = frontal->groups[g].received = 0;
    memset(&triangle->inertia, 0, sizeof triangle->inertia);
    memset(frontal->stack, 0, sizeof *frontal->stack);
    CogradFactorStatus status = COGRAD_FACTORED;
    for (int g = 0; g < frontal->group_count && status == COGRAD_FACTORED; g++)
        status = frontal_eliminate_group(frontal, job, &frontal->groups[g]);
    triangle->inertia.positive = n - triangle->inertia.negative - triangle->inertia.zero;
    return status;
}

CogradFactorStatus cograd_frontal_factor(CogradFrontal *frontal, const CogradElimination *job,
                                         const CogradTriangle **result)
{
    *result = &frontal->triangle;
    CogradFactorStatus status = frontal_sweep(frontal, job);
    if (status == COGRAD_FACTORED && job->scale && frontal->front.doubtful && !frontal->front.forced &&
        job->threshold < 0.01) {
        CogradElimination stricter = *job; /* growth may have drowned a true pivot */
        stricter.threshold = 0.01;
        status = frontal_sweep(frontal, &stricter);
    }
    if (status == COGRAD_FACTORED && job->scale)
        frontal_unscale(&frontal->triangle, job->scale);
    return status;
}

#include "compiler/kernel/program.h"

#include <limits.h>
#include <string.h>

bool cograd_same_place(const Placement *a, const Placement *b)
{
    return a->base == b->base && a->indirect == b->indirect &&
           memcmp(a->strides, b->strides, sizeof a->strides) == 0;
}

Placement cograd_dense_place(const Box *box, long first)
{
    Placement place = {.base = first};
    long stride = 1;
    for (int d = box->rank - 1; d >= 0; d--) {
        place.strides[d] = stride;
        stride *= box->extents[d];
    }
    return place;
}

/* Visits the rows of a box, which are its runs of the innermost counter. */
typedef struct {
    long counters[MAX_RANK], start;
} Row;

static bool next_row(const Box *box, const Placement *place, Row *row)
{
    for (int d = box->rank - 2; d >= 0; d--) {
        row->start += place->strides[d];
        if (++row->counters[d] < box->extents[d])
            return true;
        row->start -= place->strides[d] * box->extents[d];
        row->counters[d] = 0;
    }
    return false;
}

void cograd_list_elements(const int *indices, const Box *box, const Placement *place, int *elements)
{
    long length = box->rank ? box->extents[box->rank - 1] : 1;
    long stride = box->rank ? place->strides[box->rank - 1] : 0;
    Row row = {.start = place->base};
    do {
        if (place->indirect)
            for (long i = 0; i < length; i++)
                elements[i] = indices[row.start + stride * i];
        else
            for (long i = 0; i < length; i++)
                elements[i] = (int)(row.start + stride * i);
        elements += length;
    } while (next_row(box, place, &row));
}

long cograd_element_at(const Program *program, const Kernel *kernel, int place, long instance)
{
    const Placement *own = &kernel->places.at[place];
    long k = own->base;
    for (int d = kernel->box.rank - 1; d > 0; d--) {
        k += instance % kernel->box.extents[d] * own->strides[d];
        instance /= kernel->box.extents[d];
    }
    k += instance * own->strides[0];
    return own->indirect ? program->indices.at[k] : k;
}

bool cograd_fit_place(const Box *box, const int *elements, Placement *place)
{
    Placement dense = cograd_dense_place(box, 0);
    *place = (Placement){.base = elements[0]};
    for (int d = 0; d < box->rank; d++)
        place->strides[d] = box->extents[d] > 1 ? (long)elements[dense.strides[d]] - elements[0] : 0;
    long length = box->rank ? box->extents[box->rank - 1] : 1;
    long stride = box->rank ? place->strides[box->rank - 1] : 0;
    Row row = {.start = place->base};
    do {
        for (long i = 0; i < length; i++)
            if (*elements++ != row.start + stride * i)
                return false;
    } while (next_row(box, place, &row));
    return true;
}

Placement cograd_place_of(Pool *pool, Program *program, const Box *box, const int *elements)
{
    Placement place;
    if (cograd_fit_place(box, elements, &place))
        return place;
    place = cograd_dense_place(box, program->indices.count);
    place.indirect = true;
    for (int d = 0; d < box->rank; d++)
        place.strides[d] *= box->extents[d] > 1;
    for (long k = 0, count = cograd_box_size(box); k < count; k++)
        PUSH(pool, program->indices, elements[k]);
    return place;
}

static void indirect_span(const int *indices, const Box *box, const Placement *place, long span[2])
{
    long length = box->rank ? box->extents[box->rank - 1] : 1;
    long stride = box->rank ? place->strides[box->rank - 1] : 0;
    int least = INT_MAX, greatest = 0;
    Row row = {.start = place->base};
    do {
        for (long i = 0; i < length; i++) {
            int element = indices[row.start + stride * i];
            least = element < least ? element : least;
            greatest = element > greatest ? element : greatest;
        }
    } while (next_row(box, place, &row));
    span[0] = least;
    span[1] = greatest;
}

void cograd_place_span(const int *indices, const Box *box, const Placement *place, long from, long to,
                       long span[2])
{
    Box part = *box;
    Placement moved = *place;
    part.extents[0] = to - from;
    moved.base += from * place->strides[0];
    if (place->indirect) {
        indirect_span(indices, &part, &moved, span);
        return;
    }
    span[0] = span[1] = moved.base;
    for (int d = 0; d < part.rank; d++)
        span[place->strides[d] > 0] += place->strides[d] * (part.extents[d] - 1);
}

VertexList cograd_kernel_inputs(const Graph *graph, int root, Pool *pool)
{
    VertexList vertices = cograd_needed_vertices(graph, pool, &root, 1);
    int count = 0;
    for (int k = 0; k < vertices.count; k++) {
        const Vertex *vertex = cograd_vertex(graph, vertices.at[k]);
        if (vertex->kind == VERTEX_LOAD && (vertex->space == SPACE_X || vertex->space == SPACE_W))
            vertices.at[count++] = vertices.at[k];
    }
    vertices.count = count;
    return vertices;
}

static void *own_items(Pool *pool, const void *items, int count, int *capacity, size_t size)
{
    *capacity = count;
    return count ? memcpy(cograd_resize(pool, NULL, count, size), items, (size_t)count * size) : NULL;
}

#define OWN(pool, array)                                                                                     \
    ((array).at = own_items(pool, (array).at, (array).count, &(array).capacity, sizeof *(array).at))

Program *cograd_copy_program(Pool *pool, const Program *program)
{
    Program *copy = cograd_take_copy(pool, program, 1, sizeof *program);
    OWN(pool, copy->kernels);
    OWN(pool, copy->steps);
    OWN(pool, copy->data);
    OWN(pool, copy->indices);
    return copy;
}

/* A gradient costs about three times its objective. */
double cograd_gradient_work(const Program *program)
{
    double work = program->variables;
    for (int k = 0; k < program->kernels.count; k++) {
        const Kernel *kernel = &program->kernels.at[k];
        if (kernel->uses & FOR_OBJECTIVE)
            work += 3.0 * cograd_graph_work(kernel->graph) * (double)cograd_box_size(&kernel->box);
    }
    return work;
}

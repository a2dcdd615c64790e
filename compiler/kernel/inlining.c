#include "compiler/kernel/inlining.h"

#include "compiler/expr/roots.h"
#include "compiler/kernel/cones.h"

#include <limits.h>
#include <string.h>

/* Of vertices times inputs, in all the new kernels. The text of a Hessian grows as that does. */
enum { LARGEST_PRODUCT = 40000 };

/* One form on its way to a kernel, which has an instance for each bundle. */
typedef struct {
    Pool *pool, *scratch;
    Program *program;
    const Dataflow *flow;
    const BundleForm *form;
    Kernel kernel;
    int count, *elements; /* bundles, and room for a number for each */
    int *values;          /* the vertex of each of a bundle's intermediates */
    /* The instance of the form that is being copied. */
    int position;
    const int *wiring;
} Inlining;

static const Kernel *kernel_at(const Inlining *inlining, int position)
{
    return &inlining->program->kernels.at[inlining->form->instances.at[position].kernel];
}

static long element_in(const Inlining *inlining, int bundle, int position, int place)
{
    int number = inlining->form->instances.at[(long)bundle * inlining->form->length + position].number;
    return cograd_element_at(inlining->program, kernel_at(inlining, position), place, number);
}

/* Lists what a place names in each bundle. False if that is an index too large for the list. */
static bool list_elements(const Inlining *inlining, int position, int place)
{
    bool fits = true;
    for (int b = 0; b < inlining->count; b++) {
        long element = element_in(inlining, b, position, place);
        fits &= element >= INT_MIN && element <= INT_MAX;
        inlining->elements[b] = fits ? (int)element : 0;
    }
    return fits;
}

/* Splits a loop in two where the elements first leave their line. False if there is no such loop. */
static bool split_loop(Box *box, const int *elements)
{
    Placement dense = cograd_dense_place(box, 0);
    for (int d = box->rank - 1; d >= 0 && box->rank < MAX_RANK; d--) {
        long run = 2, stride = dense.strides[d], step = (long)elements[stride] - elements[0];
        while (run < box->extents[d] && elements[run * stride] == elements[0] + run * step)
            run++;
        if (run == box->extents[d])
            continue;
        if (box->extents[d] % run)
            return false;
        memmove(&box->extents[d + 1], &box->extents[d], (size_t)(box->rank++ - d) * sizeof *box->extents);
        box->extents[d] /= run;
        box->extents[d + 1] = run;
        return true;
    }
    return false;
}

/* The loops in which as many places as can be are arithmetic, with the names of loops that are as long. */
static Box find_box(const Inlining *inlining)
{
    Box box = {.rank = inlining->count > 1, .extents = {inlining->count > 1 ? inlining->count : 0}};
    for (int position = 0; position < inlining->form->length; position++) {
        const Kernel *kernel = kernel_at(inlining, position);
        for (int p = kernel->target == SPACE_W; p < kernel->places.count; p++) {
            Box trial = box;
            Placement place;
            bool hopeful = list_elements(inlining, position, p);
            while (hopeful && !cograd_fit_place(&trial, inlining->elements, &place))
                hopeful = split_loop(&trial, inlining->elements);
            box = hopeful ? trial : box;
        }
    }
    for (int position = 0; position < inlining->form->length; position++) {
        const Box *own = &kernel_at(inlining, position)->box;
        for (int d = 0; d < box.rank; d++)
            for (int e = 0; e < own->rank; e++)
                if (own->extents[e] == box.extents[d] && own->names[e])
                    box.names[d] = own->names[e];
    }
    return box;
}

static int add_place(Inlining *inlining, Placement place)
{
    Kernel *kernel = &inlining->kernel;
    const int *indices = inlining->program->indices.at;
    for (int k = 0; k < kernel->places.count; k++) {
        const Placement *known = &kernel->places.at[k];
        if (cograd_same_place(known, &place))
            return k;
        if (known->indirect && place.indirect &&
            !memcmp(indices + known->base, indices + place.base, (size_t)inlining->count * sizeof *indices)) {
            inlining->program->indices.count -= inlining->count;
            return k;
        }
    }
    PUSH(inlining->pool, kernel->places, place);
    return kernel->places.count - 1;
}

static int copy_place(Inlining *inlining, int place)
{
    list_elements(inlining, inlining->position, place);
    return add_place(inlining, cograd_place_of(inlining->pool, inlining->program, &inlining->kernel.box,
                                               inlining->elements));
}

/* Data and indices have no indirect places, so those that are not arithmetic become a table of data. */
static int copy_number(Inlining *inlining, Graph *into, const Vertex *vertex)
{
    Program *program = inlining->program;
    Placement place;
    if (list_elements(inlining, inlining->position, vertex->place) &&
        cograd_fit_place(&inlining->kernel.box, inlining->elements, &place))
        return vertex->kind == VERTEX_INDEX && cograd_place_is_fixed(&place)
                   ? cograd_constant(into, (double)place.base)
                   : cograd_leaf(into, vertex->kind, vertex->space, add_place(inlining, place), true);
    place = cograd_dense_place(&inlining->kernel.box, program->data.count);
    for (int b = 0; b < inlining->count; b++) {
        long k = element_in(inlining, b, inlining->position, vertex->place);
        PUSH(inlining->pool, program->data, vertex->kind == VERTEX_INDEX ? (double)k : program->data.at[k]);
    }
    return cograd_load_vertex(into, SPACE_DATA, add_place(inlining, place));
}

static int copy_leaf(void *context, Graph *into, const Vertex *vertex, const int *operands)
{
    (void)operands;
    Inlining *inlining = context;
    if (vertex->kind == VERTEX_INDEX || (vertex->kind == VERTEX_LOAD && vertex->space == SPACE_DATA))
        return copy_number(inlining, into, vertex);
    if (vertex->kind != VERTEX_LOAD)
        return -1;
    if (vertex->space != SPACE_W)
        return cograd_load_vertex(into, (Space)vertex->space, copy_place(inlining, vertex->place));
    int r = 0;
    while (inlining->flow->reads[inlining->wiring[0]].at[r] != vertex->place)
        r++;
    return inlining->values[inlining->wiring[2 + r]];
}

static void add_result(Inlining *inlining, const Kernel *source, int term)
{
    Kernel *kernel = &inlining->kernel;
    Result result = {term, copy_place(inlining, 0), source->target, source->origin};
    kernel->uses |= source->uses;
    if (!kernel->origin || (kernel->target == SPACE_F && source->target == SPACE_C)) {
        kernel->origin = source->origin;
        kernel->target = source->target;
    }
    for (int k = 0; k < kernel->results.count; k++) {
        Result *known = &kernel->results.at[k];
        if (known->target == result.target && known->place == result.place) {
            known->root = cograd_plus(kernel->graph, known->root, term);
            return;
        }
    }
    PUSH(inlining->pool, kernel->results, result);
}

/* Roots are guarded kernel by kernel, so that the slopes are those of the program as it was. */
static void copy_instance(Inlining *inlining, Label *labels)
{
    const Kernel *source = kernel_at(inlining, inlining->position);
    Graph *graph = inlining->kernel.graph, *guarded = cograd_graph_create(inlining->scratch);
    int term = cograd_guard_roots(source->graph, guarded, source->root, 1U << SPACE_X | 1U << SPACE_W);
    int written = inlining->wiring[1];
    cograd_copy_vertices(guarded, graph, &term, 1, copy_leaf, inlining);
    if (written < 0) {
        add_result(inlining, source, term);
        return;
    }
    inlining->values[written] = cograd_plus(graph, inlining->values[written], term);
    labels[written] = (Label){inlining->values[written], element_in(inlining, 0, inlining->position, 0)};
}

static Kernel kernel_of_form(Inlining inlining, const BundleForm *form)
{
    Kernel *kernel = &inlining.kernel;
    inlining.form = form;
    inlining.count = form->instances.count / form->length;
    inlining.elements = TAKE(inlining.scratch, int, inlining.count);
    inlining.values = TAKE(inlining.scratch, int, form->intermediates);
    inlining.wiring = form->wiring.at;
    *kernel = (Kernel){.box = find_box(&inlining), .graph = cograd_graph_create(inlining.pool)};
    kernel->labels.at = TAKE(inlining.pool, Label, form->intermediates);
    kernel->labels.count = form->intermediates;
    add_place(&inlining, (Placement){0});
    for (; inlining.position < form->length; inlining.position++) {
        copy_instance(&inlining, kernel->labels.at);
        inlining.wiring += 2 + inlining.flow->reads[inlining.wiring[0]].count;
    }
    return *kernel;
}

static long product_of(const Kernel *kernel)
{
    long inputs = 0;
    for (int v = 0; v < kernel->graph->vertices.count; v++)
        inputs += cograd_vertex(kernel->graph, v)->kind == VERTEX_LOAD &&
                  cograd_vertex(kernel->graph, v)->space == SPACE_X;
    return inputs * kernel->graph->vertices.count;
}

static bool reads_intermediate(const Vertex *vertex)
{
    return vertex->kind == VERTEX_LOAD && (vertex->space == SPACE_W || vertex->space == SPACE_DERIVED);
}

/* Passes a kernel's uses on to the writers of what it reads, and queues those that gain any. */
static void pass_uses(Pool *pool, Program *program, const Dataflow *flow, const Kernel *kernel,
                      VertexList *queue)
{
    long count = cograd_box_size(&kernel->box);
    for (int v = 0; v < kernel->graph->vertices.count; v++) {
        const Vertex *load = cograd_vertex(kernel->graph, v);
        if (!reads_intermediate(load))
            continue;
        for (long i = 0; i < count; i++) {
            long w = cograd_element_at(program, kernel, load->place, i);
            for (int k = flow->starts[w]; k < flow->starts[w + 1]; k++) {
                Kernel *writer = &program->kernels.at[flow->writers[k].kernel];
                if (kernel->uses & ~writer->uses)
                    PUSH(pool, *queue, flow->writers[k].kernel);
                writer->uses |= kernel->uses;
            }
        }
    }
}

static void find_uses(Pool *pool, Program *program, const Dataflow *flow, BundleForms forms)
{
    for (int f = 0; f < forms.count; f++)
        for (int k = 0; k < forms.at[f].length; k++)
            program->kernels.at[forms.at[f].instances.at[k].kernel].uses &= FOR_BOUNDS;
    VertexList queue = {0};
    for (int k = 0; k < program->kernels.count; k++) {
        Kernel *kernel = &program->kernels.at[k];
        kernel->uses &= kernel->target == SPACE_W ? FOR_BOUNDS : ~0;
        if (kernel->uses)
            PUSH(pool, queue, k);
    }
    while (queue.count)
        pass_uses(pool, program, flow, &program->kernels.at[queue.at[--queue.count]], &queue);
}

/* How many intermediates need room, up to the last that is still in use. */
static long count_intermediates(const Program *program)
{
    long count = 0, span[2];
    for (int k = 0; k < program->tuned_bounds.count; k++) {
        const TunedBound *bound = &program->tuned_bounds.at[k];
        count = bound->source + bound->count > count ? bound->source + bound->count : count;
    }
    for (int k = 0; k < program->kernels.count; k++) {
        const Kernel *kernel = &program->kernels.at[k];
        for (int v = 0; kernel->uses && v < kernel->graph->vertices.count; v++) {
            const Vertex *load = cograd_vertex(kernel->graph, v);
            if (v ? !reads_intermediate(load)
                  : kernel->target != SPACE_W) /* vertex 0 stands for the target */
                continue;
            cograd_place_span(program->indices.at, &kernel->box, &kernel->places.at[v ? load->place : 0], 0,
                              cograd_outer_extent(&kernel->box), span);
            count = span[1] >= count ? span[1] + 1 : count;
        }
    }
    return count;
}

void cograd_inline_intermediates(Pool *pool, Program *program)
{
    Pool *scratch = cograd_pool_child(pool);
    Dataflow flow;
    BundleForms forms = {0};
    if (program->intermediates && cograd_trace_dataflow(scratch, program, &flow))
        forms = cograd_find_bundles(scratch, &flow);
    Kernel *made = TAKE(scratch, Kernel, forms.count);
    long product = 0;
    for (int f = 0; f < forms.count && product <= LARGEST_PRODUCT; f++) {
        made[f] = kernel_of_form(
            (Inlining){.pool = pool, .scratch = scratch, .program = program, .flow = &flow}, &forms.at[f]);
        product += product_of(&made[f]);
    }
    if (forms.count && product <= LARGEST_PRODUCT) {
        for (int f = 0; f < forms.count; f++) {
            PUSH(pool, program->steps, (Step){program->kernels.count, 0, cograd_outer_extent(&made[f].box)});
            PUSH(pool, program->kernels, made[f]);
        }
        find_uses(scratch, program, &flow, forms);
        program->intermediates = count_intermediates(program);
    }
    cograd_pool_destroy(scratch);
}

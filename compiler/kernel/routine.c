#include "compiler/kernel/routine.h"

#include "compiler/expr/derivative.h"
#include "compiler/expr/roots.h"

typedef struct {
    Pool *pool;
    const Kernel *kernel;
    Routine routine;
    long *sizes;
    Graph *graph; /* scratch, with powers not yet expanded */
    int root;
    VertexList inputs;
    Space target;
    bool weighted; /* the root is a sum of results, each times its adjoint already */
} Derivation;

static Space bar_of(Space space)
{
    switch (space) {
    case SPACE_X:
        return SPACE_X_BAR;
    case SPACE_W:
        return SPACE_W_BAR;
    case SPACE_F:
        return SPACE_F_BAR;
    default:
        return SPACE_C_BAR;
    }
}

static Vertex input(const Derivation *derivation, int k)
{
    return *cograd_vertex(derivation->graph, derivation->inputs.at[k]);
}

static int *vertex_for_each_input(const Derivation *derivation)
{
    return TAKE(derivation->graph->pool, int, derivation->inputs.count);
}

static void add_output(Derivation *derivation, int vertex, Space space, int place)
{
    if (vertex != GRAPH_ZERO)
        PUSH(derivation->pool, derivation->routine.outputs,
             (Output){.vertex = vertex, .space = space, .place = place});
}

/* Stores a value for every instance, as the entry of a matrix. */
static void store(Derivation *derivation, Output output)
{
    if (output.vertex == GRAPH_ZERO)
        return;
    Routine *routine = &derivation->routine;
    const Box *box = &derivation->kernel->box;
    output.place = routine->places.count;
    PUSH(derivation->pool, routine->places, cograd_dense_place(box, derivation->sizes[output.space]));
    PUSH(derivation->pool, routine->outputs, output);
    derivation->sizes[output.space] += cograd_box_size(box);
}

/* The element of another space that goes with the kernel's target. */
static int at_target(const Derivation *derivation, Space space)
{
    return cograd_load_vertex(derivation->graph, space, 0);
}

static int adjoint_of_root(const Derivation *derivation)
{
    return derivation->weighted ? GRAPH_ONE : at_target(derivation, bar_of(derivation->target));
}

static int guarded(const Derivation *derivation, int seed, int product)
{
    Graph *graph = derivation->graph;
    if (!derivation->kernel->guarded || cograd_vertex(graph, product)->smooth)
        return product;
    return cograd_apply(graph, VERTEX_SELECT, cograd_apply(graph, VERTEX_EQUAL, seed, GRAPH_ZERO, 0),
                        GRAPH_ZERO, product);
}

static int *gradient_times(const Derivation *derivation, int seed)
{
    int *partials = vertex_for_each_input(derivation);
    cograd_gradient(derivation->graph, derivation->root, seed, derivation->inputs.at,
                    derivation->inputs.count, partials);
    return partials;
}

static int *input_dots(const Derivation *derivation)
{
    int *dots = vertex_for_each_input(derivation);
    for (int k = 0; k < derivation->inputs.count; k++) {
        Vertex u = input(derivation, k);
        dots[k] =
            cograd_load_vertex(derivation->graph, u.space == SPACE_X ? SPACE_X_DOT : SPACE_W_DOT, u.place);
    }
    return dots;
}

static void derive_adjoints(Derivation *derivation, Pass pass)
{
    Space target = derivation->target;
    bool is_objective = pass == PASS_GRADIENT && target == SPACE_F;
    int seed = is_objective ? GRAPH_ONE : adjoint_of_root(derivation);
    const int *partials = gradient_times(derivation, seed);
    if (is_objective)
        add_output(derivation, derivation->root, SPACE_F, 0);
    for (int k = 0; k < derivation->inputs.count; k++) {
        Vertex u = input(derivation, k);
        if (pass == PASS_GRADIENT || u.space == SPACE_W)
            add_output(derivation, guarded(derivation, seed, partials[k]), bar_of((Space)u.space), u.place);
    }
}

static void derive_tangent(Derivation *derivation)
{
    int slope = GRAPH_ZERO;
    cograd_tangents(derivation->graph, &derivation->root, 1, derivation->inputs.at, input_dots(derivation),
                    derivation->inputs.count, &slope);
    add_output(derivation, slope, SPACE_W_DOT, 0);
}

static void derive_product(Derivation *derivation)
{
    Graph *graph = derivation->graph;
    int count = derivation->inputs.count, seed = adjoint_of_root(derivation);
    int seed_dot = derivation->target == SPACE_W ? at_target(derivation, SPACE_W_BAR_DOT) : GRAPH_ZERO;
    const int *carried = gradient_times(derivation, seed_dot);
    int *curved = vertex_for_each_input(derivation);
    cograd_tangents(graph, gradient_times(derivation, seed), count, derivation->inputs.at,
                    input_dots(derivation), count, curved);
    for (int k = 0; k < count; k++) {
        Vertex u = input(derivation, k);
        int sum = cograd_plus(graph, guarded(derivation, seed_dot, carried[k]),
                              guarded(derivation, seed, curved[k]));
        add_output(derivation, sum, u.space == SPACE_X ? SPACE_X_BAR : SPACE_W_BAR_DOT, u.place);
    }
}

static void derive_first(Derivation *derivation)
{
    Space target = derivation->target;
    const int *partials = gradient_times(derivation, GRAPH_ONE);
    for (int k = 0; k < derivation->inputs.count; k++) {
        Vertex u = input(derivation, k);
        bool direct = target == SPACE_C && u.space == SPACE_X;
        store(derivation, (Output){.vertex = partials[k],
                                   .space = direct ? SPACE_ENTRIES : SPACE_FIRST,
                                   .row_space = target,
                                   .column_space = (Space)u.space,
                                   .column_place = u.place});
    }
}

static void store_column(Derivation *derivation, int vertex, long column)
{
    Routine *routine = &derivation->routine;
    if (vertex == GRAPH_ZERO)
        return;
    PUSH(derivation->pool, routine->outputs,
         (Output){.vertex = vertex, .space = SPACE_ENTRIES, .place = routine->places.count});
    PUSH(derivation->pool, routine->places,
         cograd_dense_place(&derivation->kernel->box, column * COGRAD_BLOCK_STRIDE));
}

static void derive_block(Derivation *derivation)
{
    const int *partials = gradient_times(derivation, GRAPH_ONE);
    store_column(derivation, derivation->root, 0);
    for (int k = 0; k < derivation->inputs.count; k++)
        store_column(derivation, partials[k],
                     1 + derivation->kernel->places.at[input(derivation, k).place].base);
}

static void derive_second(Derivation *derivation)
{
    int count = derivation->inputs.count, seed = adjoint_of_root(derivation);
    const int *partials = gradient_times(derivation, seed);
    int *second = vertex_for_each_input(derivation);
    for (int j = 0; j < count; j++) {
        cograd_tangents(derivation->graph, partials + j, count - j, &derivation->inputs.at[j],
                        &(int){GRAPH_ONE}, 1, second + j);
        for (int k = j; k < count; k++) {
            Vertex row = input(derivation, k), column = input(derivation, j);
            bool direct = row.space == SPACE_X && column.space == SPACE_X;
            store(derivation, (Output){.vertex = guarded(derivation, seed, second[k]),
                                       .space = direct ? SPACE_ENTRIES : SPACE_SECOND,
                                       .row_space = (Space)row.space,
                                       .column_space = (Space)column.space,
                                       .row_place = row.place,
                                       .column_place = column.place});
        }
    }
}

static void derive(Derivation *derivation, Pass pass)
{
    switch (pass) {
    case PASS_VALUE:
        add_output(derivation, derivation->root, derivation->target, 0);
        break;
    case PASS_GRADIENT:
    case PASS_ADJOINT:
        derive_adjoints(derivation, pass);
        break;
    case PASS_TANGENT:
        derive_tangent(derivation);
        break;
    case PASS_PRODUCT:
        derive_product(derivation);
        break;
    case PASS_FIRST:
        derive_first(derivation);
        break;
    case PASS_BLOCK:
        derive_block(derivation);
        break;
    case PASS_SECOND:
        derive_second(derivation);
        break;
    }
}

static void set_root(Derivation *derivation, int root)
{
    derivation->root = root;
    derivation->inputs = cograd_kernel_inputs(derivation->graph, root, derivation->graph->pool);
}

static int needed_count(Graph *graph, const int *roots, int count)
{
    VertexList needed = cograd_needed_vertices(graph, graph->pool, roots, count);
    cograd_give_back(needed.at);
    return needed.count;
}

/* The Jacobian of several results, by rows or by columns, whichever is shorter. */
static void derive_rows(Derivation *derivation, const Result *results, const int *roots, int count)
{
    Graph *graph = derivation->graph;
    const int *leaves = derivation->inputs.at;
    long width = derivation->inputs.count, size = width * count;
    int *reverse = TAKE(graph->pool, int, 2 * size + count), *forward = reverse + size,
        *column = forward + size;
    for (int r = 0; r < count; r++)
        cograd_gradient(graph, roots[r], GRAPH_ONE, leaves, (int)width, reverse + r * width);
    for (int k = 0; k < width; k++) {
        cograd_tangents(graph, roots, count, &leaves[k], &(int){GRAPH_ONE}, 1, column);
        for (int r = 0; r < count; r++)
            forward[r * width + k] = column[r];
    }
    const int *shorter =
        needed_count(graph, forward, (int)size) < needed_count(graph, reverse, (int)size) ? forward : reverse;
    for (int k = 0; k < size; k++)
        store(derivation, (Output){.vertex = shorter[k],
                                   .space = SPACE_ENTRIES,
                                   .row_space = SPACE_C,
                                   .column_space = SPACE_X,
                                   .row_place = results[k / width].place,
                                   .column_place = input(derivation, (int)(k % width)).place});
}

/* Several results count as their sum, with weights for second derivatives, so they share all that work. */
static void derive_results(Derivation *derivation, Pass pass, int uses)
{
    const Kernel *kernel = derivation->kernel;
    Graph *graph = derivation->graph;
    Result *results = TAKE(graph->pool, Result, kernel->results.count);
    int *roots = TAKE(graph->pool, int, kernel->results.count), count = 0, sum = GRAPH_ZERO;
    for (int k = 0; k < kernel->results.count; k++) {
        results[count] = kernel->results.at[k];
        roots[count] = results[count].root;
        count += (uses & (results[count].target == SPACE_F ? FOR_OBJECTIVE : FOR_CONSTRAINTS)) != 0;
    }
    cograd_copy_vertices(kernel->graph, graph, roots, count, NULL, NULL);
    derivation->target = SPACE_F;
    derivation->weighted = pass == PASS_PRODUCT || pass == PASS_SECOND;
    for (int k = 0; k < count; k++) {
        int weight = cograd_load_vertex(graph, bar_of(results[k].target), results[k].place);
        sum =
            cograd_plus(graph, sum, derivation->weighted ? cograd_times(graph, weight, roots[k]) : roots[k]);
        if (pass == PASS_VALUE)
            add_output(derivation, roots[k], results[k].target, results[k].place);
    }
    set_root(derivation, sum);
    if (pass == PASS_FIRST)
        derive_rows(derivation, results, roots, count);
    else if (pass != PASS_VALUE && pass != PASS_ADJOINT)
        derive(derivation, pass);
}

static int *output_vertices(const Routine *routine, Pool *pool)
{
    int *roots = cograd_resize(pool, NULL, routine->outputs.count, sizeof *roots);
    for (int k = 0; k < routine->outputs.count; k++)
        roots[k] = routine->outputs.at[k].vertex;
    return roots;
}

VertexList cograd_routine_vertices(const Routine *routine, Pool *pool)
{
    int *roots = output_vertices(routine, pool);
    VertexList vertices = cograd_needed_vertices(routine->graph, pool, roots, routine->outputs.count);
    cograd_give_back(roots);
    return vertices;
}

/* Equal expressions are equal vertices, so a second copy finds the first. */
static void copy_labels(Derivation *derivation)
{
    Routine *routine = &derivation->routine;
    Labels labels = derivation->kernel->labels;
    int *vertices = TAKE(derivation->graph->pool, int, labels.count);
    for (int k = 0; k < labels.count; k++)
        vertices[k] = labels.at[k].vertex;
    cograd_copy_vertices(derivation->kernel->graph, derivation->graph, vertices, labels.count, NULL, NULL);
    cograd_copy_vertices(derivation->graph, routine->graph, vertices, labels.count, cograd_expand_operations,
                         NULL);
    for (int k = 0; k < labels.count; k++)
        PUSH(derivation->pool, routine->labels, (Label){vertices[k], labels.at[k].intermediate});
}

/* Moves what the outputs need into the routine's own graph. */
static void finish(Derivation *derivation)
{
    Routine *routine = &derivation->routine;
    Pool *scratch = derivation->graph->pool;
    int *roots = output_vertices(routine, scratch);
    routine->graph = cograd_graph_create(derivation->pool);
    cograd_copy_vertices(derivation->graph, routine->graph, roots, routine->outputs.count,
                         cograd_expand_operations, NULL);
    for (int k = 0; k < routine->outputs.count; k++)
        routine->outputs.at[k].vertex = roots[k];
    routine->work = cograd_graph_work(routine->graph) + 2 * routine->outputs.count;
    if (derivation->kernel->labels.count)
        copy_labels(derivation);
}

Routine cograd_routine(Pool *pool, const Kernel *kernel, Pass pass, int uses, long *sizes)
{
    Pool *scratch = cograd_pool_child(pool);
    Derivation derivation = {.pool = pool,
                             .kernel = kernel,
                             .sizes = sizes,
                             .graph = cograd_graph_create(scratch),
                             .target = kernel->target};
    Routine *routine = &derivation.routine;
    routine->kernel = kernel;
    routine->sequential = kernel->sequential && pass != PASS_FIRST && pass != PASS_SECOND;
    routine->backward = routine->sequential && pass != PASS_VALUE && pass != PASS_TANGENT;
    for (int k = 0; k < kernel->places.count; k++)
        PUSH(pool, routine->places, kernel->places.at[k]);
    unsigned varying = pass == PASS_VALUE ? 0 : 1U << SPACE_X | 1U << SPACE_W;
    if (kernel->results.count) {
        derive_results(&derivation, pass, uses);
    } else {
        set_root(&derivation, cograd_guard_roots(kernel->graph, derivation.graph, kernel->root, varying));
        derive(&derivation, pass);
    }
    if (routine->outputs.count)
        finish(&derivation);
    cograd_pool_destroy(scratch);
    return derivation.routine;
}

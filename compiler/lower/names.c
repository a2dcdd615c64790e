/* names.c: constants as formulas of the scalar parameters that they come from, for code that people read. */
#include "compiler/lower/pieces.h"

#include <math.h>

typedef struct {
    Model *model;
    Graph *graph;
} Naming;

bool cograd_is_named_constant(const Node *node)
{
    return node->kind == NODE_REFERENCE && node->symbol->kind == SYMBOL_PARAMETER &&
           !node->symbol->indexing && !node->symbol->symbolic && !cograd_varies(node);
}

int cograd_named_constant(Graph *graph, Model *model, const Node *reference)
{
    double value = cograd_number(model, reference);
    return isfinite(value) ? cograd_leaf(graph, VERTEX_NAMED, 0, reference->symbol->number, true)
                           : cograd_constant(graph, value);
}

/* Conditions, subscripts and loops decide what is evaluated, so a name within them stays a number. */
bool cograd_has_named_constant(const Node *node)
{
    bool is_arithmetic = node->kind == NODE_NEGATE || node->kind == NODE_SUM || node->kind == NODE_PRODUCT ||
                         node->kind == NODE_POWER || node->kind == NODE_CALL;
    for (int k = 0; is_arithmetic && k < node->count; k++)
        if (cograd_has_named_constant(node->kids[k]))
            return true;
    return cograd_is_named_constant(node);
}

static int name_node(void *context, const Node *node)
{
    const Naming *naming = context;
    if (node->type > TYPE_TRUTH)
        return NO_VERTEX;
    if (cograd_is_named_constant(node))
        return cograd_named_constant(naming->graph, naming->model, node);
    int vertex = cograd_has_named_constant(node) && node->count <= LONGEST_CHAIN
                     ? cograd_translate(naming->graph, node, name_node, context)
                     : NO_VERTEX;
    if (vertex != NO_VERTEX)
        return vertex;
    Value value = cograd_value(naming->model, node);
    return cograd_is_string(value) ? NO_VERTEX : cograd_constant(naming->graph, value);
}

/* Whether plain arithmetic on a shape gives the interpreter's value. It may not: the interpreter drops a
 * product with a factor 0, and avoids some overflows. */
static bool has_value(const Lowering *lowering, int shape, double value)
{
    double *values = cograd_resize(lowering->scratch, NULL, shape + 1L, sizeof *values);
    VertexList vertices = cograd_needed_vertices(lowering->shapes, lowering->scratch, &shape, 1);
    values[GRAPH_ZERO] = 0;
    for (int k = 0; k < vertices.count; k++)
        values[vertices.at[k]] =
            cograd_constant_value(lowering->model, lowering->shapes, vertices.at[k], values);
    bool agrees = fabs(values[shape] - value) <= 0x1p-50 * fabs(value);
    cograd_give_back(vertices.at);
    cograd_give_back(values);
    return agrees;
}

double cograd_constant_value(Model *model, const Graph *graph, int number, const double *values)
{
    const Vertex *vertex = cograd_vertex(graph, number);
    const int *operands = vertex->operands;
    if (vertex->kind == VERTEX_NAMED)
        return cograd_entry(model, cograd_model_symbols(model).at[vertex->place], 0, NULL);
    return vertex->kind == VERTEX_CONSTANT
               ? vertex->value
               : cograd_operate(vertex->kind, values[operands[0]], values[operands[1]], values[operands[2]]);
}

int cograd_named_shape(Lowering *lowering, const Domain *domain, const Node *node, const Column *column)
{
    if (!lowering->keeps_names || cograd_node_dimensions(domain, node) || !isnormal(column->base) ||
        !cograd_has_named_constant(node))
        return NO_VERTEX;
    cograd_set_dummies(domain, node, (long[MAX_RANK]){0});
    int shape = name_node(&(Naming){lowering->model, lowering->shapes}, node);
    return shape != NO_VERTEX && !cograd_is_constant(lowering->shapes, shape) &&
                   has_value(lowering, shape, column->base)
               ? shape
               : NO_VERTEX;
}

int cograd_data_shape(Lowering *lowering, const Domain *domain, const Node *node, Column column)
{
    int named = cograd_named_shape(lowering, domain, node, &column);
    return named != NO_VERTEX ? named : cograd_add_leaf(lowering, SPACE_DATA, column);
}

#include "compiler/lower/translate.h"

#include "compiler/model/builtin.h"

static int choose(Graph *shapes, int condition, int if_true, int if_false)
{
    return cograd_apply(shapes, VERTEX_SELECT, condition, if_true, if_false);
}

static int negation(Graph *shapes, int truth)
{
    return cograd_minus(shapes, GRAPH_ONE, truth);
}

int cograd_combine_shapes(Graph *shapes, Operator op, int a, int b)
{
    switch (op) {
    case OP_ADD:
        return cograd_plus(shapes, a, b);
    case OP_SUBTRACT:
        return cograd_minus(shapes, a, b);
    case OP_MULTIPLY:
        return cograd_times(shapes, a, b);
    case OP_DIVIDE:
        return cograd_apply(shapes, VERTEX_DIVIDE, a, b, 0);
    case OP_MIN:
        return choose(shapes, cograd_apply(shapes, VERTEX_AT_MOST, a, b, 0), a, b);
    case OP_MAX:
        return choose(shapes, cograd_apply(shapes, VERTEX_LESS, a, b, 0), b, a);
    case OP_AND:
        return choose(shapes, a, b, GRAPH_ZERO);
    default:
        return choose(shapes, a, GRAPH_ONE, b);
    }
}

int cograd_compare_shapes(Graph *shapes, Operator op, int a, int b)
{
    if (op == OP_EQUAL || op == OP_NOT_EQUAL) {
        int equal = cograd_apply(shapes, VERTEX_EQUAL, a, b, 0);
        return op == OP_EQUAL ? equal : negation(shapes, equal);
    }
    VertexKind kind = op == OP_LESS || op == OP_GREATER ? VERTEX_LESS : VERTEX_AT_MOST;
    bool rising = op == OP_LESS || op == OP_LESS_EQUAL;
    return cograd_apply(shapes, kind, rising ? a : b, rising ? b : a, 0);
}

int cograd_truth_shape(Graph *shapes, const Node *node, int value)
{
    return node->type == TYPE_TRUTH ? value : cograd_compare_shapes(shapes, OP_NOT_EQUAL, value, GRAPH_ZERO);
}

typedef struct {
    Graph *graph;
    const Node *node;
    ReadKid *read;
    void *context;
    bool failed;
} Translating;

/* A kid without a vertex counts as 0 until the end, which keeps the checks in one place. */
static int kid(Translating *translating, int k)
{
    int vertex =
        translating->failed ? NO_VERTEX : translating->read(translating->context, translating->node->kids[k]);
    translating->failed = vertex == NO_VERTEX;
    return translating->failed ? GRAPH_ZERO : vertex;
}

static int tested_kid(Translating *translating, int k)
{
    return cograd_truth_shape(translating->graph, translating->node->kids[k], kid(translating, k));
}

/* Kids from the left, joined by `op`, or in a sum or a product by their own operators. */
static int join_kids(Translating *translating, Operator op)
{
    const Node *node = translating->node;
    int (*operand)(Translating *, int) = op == OP_AND || op == OP_OR ? tested_kid : kid;
    int all = op == OP_ADD ? GRAPH_ZERO : op == OP_MULTIPLY ? GRAPH_ONE : operand(translating, 0);
    bool by_own = op == OP_ADD || op == OP_MULTIPLY;
    for (int k = !by_own; k < node->count; k++)
        all = cograd_combine_shapes(translating->graph, by_own ? node->kids[k]->join : op, all,
                                    operand(translating, k));
    return all;
}

static int compare_kids(Translating *translating)
{
    Graph *graph = translating->graph;
    int left = kid(translating, 0), all = GRAPH_ONE;
    for (int k = 1; k < translating->node->count; k++) {
        int right = kid(translating, k);
        all = cograd_combine_shapes(
            graph, OP_AND, all, cograd_compare_shapes(graph, translating->node->kids[k]->join, left, right));
        left = right;
    }
    return all;
}

static int apply_to_kids(Translating *translating, VertexKind kind)
{
    if (kind == VERTEX_KIND_COUNT || cograd_operation(kind)->arity != translating->node->count)
        return NO_VERTEX;
    int operands[3] = {0};
    for (int k = 0; k < translating->node->count; k++)
        operands[k] = kind == VERTEX_SELECT && !k ? tested_kid(translating, k) : kid(translating, k);
    return cograd_apply(translating->graph, kind, operands[0], operands[1], operands[2]);
}

static int call(Translating *translating, Function function)
{
    Graph *graph = translating->graph;
    switch (function) {
    case FUNCTION_MIN:
    case FUNCTION_MAX:
        return join_kids(translating, function == FUNCTION_MIN ? OP_MIN : OP_MAX);
    case FUNCTION_MOD:
        return apply_to_kids(translating, VERTEX_REMAINDER);
    case FUNCTION_DIV:
        return cograd_apply(graph, VERTEX_TRUNC, apply_to_kids(translating, VERTEX_DIVIDE), 0, 0);
    case FUNCTION_LESS: {
        int a = kid(translating, 0);
        return cograd_combine_shapes(graph, OP_MAX, cograd_minus(graph, a, kid(translating, 1)), GRAPH_ZERO);
    }
    default:
        return apply_to_kids(translating, cograd_operation_named(cograd_builtins[function].name));
    }
}

static int operation(Translating *translating)
{
    switch (translating->node->kind) {
    case NODE_NEGATE:
        return cograd_times(translating->graph, GRAPH_MINUS_ONE, kid(translating, 0));
    case NODE_NOT:
        return negation(translating->graph, tested_kid(translating, 0));
    case NODE_SUM:
        return join_kids(translating, OP_ADD);
    case NODE_PRODUCT:
        return join_kids(translating, OP_MULTIPLY);
    case NODE_AND:
        return join_kids(translating, OP_AND);
    case NODE_OR:
        return join_kids(translating, OP_OR);
    case NODE_COMPARE:
        return compare_kids(translating);
    case NODE_POWER:
        return apply_to_kids(translating, VERTEX_POWER);
    case NODE_IF:
        return apply_to_kids(translating, VERTEX_SELECT);
    case NODE_CALL:
        return call(translating, (Function)translating->node->op);
    default:
        return NO_VERTEX;
    }
}

int cograd_translate(Graph *graph, const Node *node, ReadKid *read, void *context)
{
    Translating translating = {graph, node, read, context, false};
    int vertex = operation(&translating);
    return translating.failed ? NO_VERTEX : vertex;
}

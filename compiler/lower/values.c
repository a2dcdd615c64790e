/* values.c: the nonlinear part of an expression, as a shape. Its arithmetic keeps the model's order. */
#include "compiler/lower/kinks.h"

static int apply(const Lowering *lowering, VertexKind kind, int a, int b)
{
    return cograd_apply(lowering->shapes, kind, a, b, 0);
}

int cograd_lower_intermediate(Lowering *lowering, const Domain *domain, const Node *node)
{
    Dimensions dimensions = cograd_node_dimensions(domain, node);
    int block = cograd_new_block(lowering, node, cograd_instance_count(&domain->box, dimensions), NULL);
    long first = lowering->blocks.at[block].first;
    Domain own = cograd_project(domain, node, first);
    Sink outer = cograd_enter_block(lowering, block);
    cograd_lower_terms(lowering, &own, node);
    lowering->sink = outer;
    return cograd_read_block(lowering, block, cograd_counting_column(&domain->box, dimensions, first));
}

/* A definition is lowered after whatever first reads it, so that a long chain of them needs no deep stack. */
static int lower_defined(Lowering *lowering, const Domain *domain, const Node *reference)
{
    const Symbol *symbol = reference->symbol;
    /* One with kinks has a copy for each way that it is pushed. */
    Trait *trait = lowering->smoothing ? &lowering->smoothing->traits[symbol->number] : NULL;
    int push = trait && trait->holds_kink ? cograd_push(lowering) : 0;
    long *place = push ? &trait->pushed_blocks[push > 0] : &lowering->symbol_places[symbol->number];
    if (!*place) {
        int made =
            cograd_new_block(lowering, reference, cograd_domain(lowering->model, symbol)->count, symbol);
        PUSH(lowering->scratch, lowering->waiting, made);
        lowering->blocks.at[made].push = push;
        *place = made + 1;
    }
    int block = (int)(*place - 1);
    return cograd_read_block(lowering, block,
                             cograd_position_column(domain, reference, lowering->blocks.at[block].first));
}

static int lower_reference(Lowering *lowering, const Domain *domain, const Node *reference)
{
    const Symbol *symbol = reference->symbol;
    if (symbol->kind == SYMBOL_VARIABLE)
        return cograd_add_leaf(lowering, SPACE_X, cograd_position_column(domain, reference, symbol->offset));
    if (symbol->tunable)
        return cograd_add_leaf(
            lowering, SPACE_TUNABLE,
            cograd_position_column(domain, reference, lowering->symbol_places[symbol->number] - 1));
    if (!symbol->body || symbol->kind == SYMBOL_CONSTRAINT)
        cograd_fail(lowering->model, reference, "'%s' can change during a run but has no formula to follow",
                    symbol->name);
    return lower_defined(lowering, domain, reference);
}

int cograd_lower_truth(Lowering *lowering, const Domain *domain, const Node *node)
{
    return cograd_truth_shape(lowering->shapes, node, cograd_lower_value(lowering, domain, node));
}

static int lower_operand(Lowering *lowering, const Domain *domain, const Node *node, Operator op)
{
    return op == OP_AND || op == OP_OR ? cograd_lower_truth(lowering, domain, node)
                                       : cograd_lower_value(lowering, domain, node);
}

typedef struct {
    Lowering *lowering;
    const Domain *domain;
} Where;

static int lower_kid(void *context, const Node *kid)
{
    const Where *where = context;
    return cograd_lower_value(where->lowering, where->domain, kid);
}

/* A node's own operation on the shapes of its kids. */
static int lower_operation(Lowering *lowering, const Domain *domain, const Node *node)
{
    int shape = cograd_translate(lowering->shapes, node, lower_kid, &(Where){lowering, domain});
    if (shape == NO_VERTEX && node->kind == NODE_CALL)
        cograd_fail(lowering->model, node,
                    "this use of '%s' cannot depend on a variable or a tunable parameter",
                    cograd_builtins[node->op].name);
    if (shape == NO_VERTEX)
        cograd_fail(lowering->model, node, "this cannot depend on a variable or a tunable parameter");
    return shape;
}

/* Any number of kids, which `op` joins. */
static int lower_chain(Lowering *lowering, const Domain *domain, const Node *node, Operator op)
{
    if (node->count <= LONGEST_CHAIN)
        return lower_operation(lowering, domain, node);
    return op == OP_ADD ? cograd_lower_intermediate(lowering, domain, node)
                        : cograd_lower_reduction(lowering, domain, node, op, false);
}

static int lower_iterated(Lowering *lowering, const Domain *domain, const Node *node)
{
    Operator op = node->op;
    if (op == OP_LOGSUMEXP)
        return cograd_lower_logsumexp(lowering, domain, node);
    Domain *members = cograd_resize(lowering->scratch, NULL, MOST_UNROLLED, sizeof *members);
    int count = cograd_unroll(domain, node->kids[0], members, MOST_UNROLLED);
    int shape = cograd_constant(lowering->shapes, cograd_empty_reduction(op));
    for (int k = 0; k < count; k++) {
        int operand = lower_operand(lowering, &members[k], node->kids[1], op);
        shape = k ? cograd_combine_shapes(lowering->shapes, op, shape, operand) : operand;
    }
    cograd_give_back(members);
    if (count >= 0)
        return shape;
    return op == OP_ADD ? cograd_lower_intermediate(lowering, domain, node)
                        : cograd_lower_reduction(lowering, domain, node, op, false);
}

static int lower_power(Lowering *lowering, const Domain *domain, const Node *node)
{
    if (node->kids[1]->kind == NODE_NUMBER && node->kids[1]->number < 0 &&
        cograd_is_partition(lowering, node))
        return cograd_lower_unscaled(lowering, domain, node);
    if (cograd_varies(node->kids[1]))
        return lower_operation(lowering, domain, node);
    int base = cograd_lower_value(lowering, domain, node->kids[0]);
    /* A small whole exponent is part of the shape, so that rolling never turns a product into a call. */
    Column exponent = cograd_number_column(domain, node->kids[1]);
    bool in_shape = cograd_column_is_constant(&exponent) && cograd_expands_power(exponent.base);
    return apply(lowering, VERTEX_POWER, base,
                 in_shape ? cograd_constant(lowering->shapes, exponent.base)
                          : cograd_data_shape(lowering, domain, node->kids[1], exponent));
}

const Node *cograd_sum_of_squares(Pool *pool, const Node *call)
{
    Node *sum = cograd_node_like(pool, call, NODE_SUM, 0, call->count);
    Node *two = cograd_new_node(pool, NODE_NUMBER, call->span, 0);
    two->number = 2;
    for (int k = 0; k < call->count; k++) {
        sum->kids[k] = cograd_node_like(pool, call->kids[k], NODE_POWER, 0, 2);
        sum->kids[k]->kids[0] = call->kids[k];
        sum->kids[k]->kids[1] = two;
    }
    return sum;
}

static int lower_call(Lowering *lowering, const Domain *domain, const Node *node)
{
    Function function = node->op;
    if (function == FUNCTION_MIN || function == FUNCTION_MAX)
        return lower_chain(lowering, domain, node, function == FUNCTION_MIN ? OP_MIN : OP_MAX);
    if (function == FUNCTION_LOGSUMEXP)
        return cograd_lower_logsumexp(lowering, domain, node);
    /* Not a chain of hypot, whose inner links would have no slope where only their own operands are 0. */
    if (function == FUNCTION_HYPOT && node->count > 2)
        return apply(lowering, VERTEX_SQRT,
                     cograd_lower_value(lowering, domain, cograd_sum_of_squares(lowering->scratch, node)), 0);
    if (cograd_is_log_of_exponentials(lowering, node))
        return cograd_lower_log_of_exponentials(lowering, domain, node);
    return lower_operation(lowering, domain, node);
}

static int lower_if(Lowering *lowering, const Domain *domain, const Node *node)
{
    const Node *condition = node->kids[0];
    if (!cograd_varies(condition)) {
        unsigned found =
            condition->flags & NODE_RANDOM ? SPLIT_BOTH : cograd_split(domain, condition, NULL, NULL);
        return found == SPLIT_BOTH
                   ? cograd_lower_intermediate(lowering, domain, node)
                   : cograd_lower_value(lowering, domain, node->kids[found == SPLIT_HOLDS ? 1 : 2]);
    }
    return lower_operation(lowering, domain, node);
}

/* A copy of a node with only the kids that vary, or only the others. */
static Node *part_of(Pool *pool, const Node *node, bool varying)
{
    Node *part = cograd_new_node(pool, node->kind, node->span, node->count);
    part->type = node->type;
    part->dimension = node->dimension;
    part->depth = node->depth;
    part->count = 0;
    for (int k = 0; k < node->count; k++) {
        if (cograd_varies(node->kids[k]) == varying) {
            part->flags |= node->kids[k]->flags & (NODE_VARIABLE | NODE_TUNABLE | NODE_RANDOM);
            part->dummies |= node->kids[k]->dummies;
            part->kids[part->count++] = node->kids[k];
        }
    }
    return part;
}

/* In `i > 1 and x[i-1] > 0` the test on the index guards a subscript, so it becomes an `if`. */
static int lower_logic(Lowering *lowering, const Domain *domain, const Node *node)
{
    Operator op = node->kind == NODE_AND ? OP_AND : OP_OR;
    Node *on_indices = part_of(lowering->scratch, node, false);
    if (!on_indices->count)
        return lower_chain(lowering, domain, node, op);
    Node *settled = cograd_new_node(lowering->scratch, NODE_NUMBER, node->span, 0);
    settled->number = op == OP_OR;
    Node *branch = cograd_new_node(lowering->scratch, NODE_IF, node->span, 3);
    branch->flags = node->flags;
    branch->dummies = node->dummies;
    branch->kids[0] = on_indices;
    branch->kids[op == OP_AND ? 1 : 2] = part_of(lowering->scratch, node, true);
    branch->kids[op == OP_AND ? 2 : 1] = settled;
    return lower_if(lowering, domain, branch);
}

static int lower_varying(Lowering *lowering, const Domain *domain, const Node *node)
{
    if (node->kind == NODE_REFERENCE)
        return lower_reference(lowering, domain, node);
    if (cograd_piece_is_full(lowering))
        return cograd_lower_intermediate(lowering, domain, node);
    int rewritten = cograd_rewrite_kink(lowering, domain, node);
    if (rewritten >= 0)
        return rewritten;
    switch (node->kind) {
    case NODE_SUM:
        return lower_chain(lowering, domain, node, OP_ADD);
    case NODE_PRODUCT:
        return cograd_lower_factors(lowering, domain, node, false);
    case NODE_POWER:
        return lower_power(lowering, domain, node);
    case NODE_CALL:
        return lower_call(lowering, domain, node);
    case NODE_ITERATED:
        return lower_iterated(lowering, domain, node);
    case NODE_IF:
        return lower_if(lowering, domain, node);
    case NODE_AND:
    case NODE_OR:
        return lower_logic(lowering, domain, node);
    default:
        return lower_operation(lowering, domain, node);
    }
}

int cograd_lower_value(Lowering *lowering, const Domain *domain, const Node *node)
{
    Ancestor self;
    if (!cograd_varies(node))
        return cograd_data_shape(lowering, domain, node, cograd_leaf_column(domain, node));
    cograd_enter_node(lowering, &self, domain, node);
    int shape = lower_varying(lowering, domain, node);
    cograd_leave_node(lowering, &self);
    return shape;
}

/* scaled.c: takes an expression apart as far as its exponentials. */
#include "compiler/lower/scaled.h"

#include <math.h>

int cograd_telling_leaf(Lowering *lowering, const Domain *domain, const Node *node, Column column)
{
    double size = fabs(column.base);
    if (cograd_column_is_constant(&column) && (size == 0 || size == 0.5 || size == 1 || size == 2))
        return cograd_constant(lowering->shapes, column.base);
    return cograd_data_shape(lowering, domain, node, column);
}

static int lower_plain(Lowering *lowering, const Domain *domain, const Node *node)
{
    return cograd_varies(node)
               ? cograd_lower_value(lowering, domain, node)
               : cograd_telling_leaf(lowering, domain, node, cograd_number_column(domain, node));
}

static int lower_exponent(Scaling *scaling, const Domain *domain, const Node *node)
{
    for (int k = 0; k < scaling->exponent_count; k++)
        if (scaling->exponents[k].bindings == domain->bindings &&
            cograd_same_formula(scaling->exponents[k].node, node))
            return scaling->exponents[k].shape;
    int shape = lower_plain(scaling->lowering, domain, node), k = scaling->exponent_count;
    if (k < COUNT_OF(scaling->exponents)) {
        scaling->exponents[k].node = node;
        scaling->exponents[k].bindings = domain->bindings;
        scaling->exponents[k].shape = shape;
        scaling->exponent_count++;
    }
    return shape;
}

static Scaled lower_call(Scaling *scaling, const Domain *domain, const Node *call)
{
    Graph *shapes = scaling->lowering->shapes;
    int t = lower_exponent(scaling, domain, call->kids[0]);
    switch (call->op) {
    case FUNCTION_EXP:
        return (Scaled){GRAPH_ONE, t, t == GRAPH_ZERO ? FORM_PLAIN : FORM_EXP};
    case FUNCTION_NORMCDF:
        return (Scaled){GRAPH_ONE, t, FORM_NORMAL};
    case FUNCTION_ERF:
        return (Scaled){GRAPH_ONE, t, FORM_ERF};
    default: /* erfc */
        t = cograd_times(shapes, cograd_constant(shapes, -M_SQRT2), t);
        return (Scaled){cograd_constant(shapes, 2), t, FORM_NORMAL};
    }
}

static Scaled negated(Graph *shapes, Scaled a)
{
    a.factor = cograd_times(shapes, GRAPH_MINUS_ONE, a.factor);
    return a;
}

Scaled cograd_as_term(Graph *shapes, const Node *node, Scaled value)
{
    if (value.factor != GRAPH_ZERO && (value.form != FORM_PLAIN || node->flags & NODE_VARIABLE))
        return value;
    return cograd_scaled_unless(shapes, cograd_compare_shapes(shapes, OP_EQUAL, value.factor, GRAPH_ZERO),
                                value);
}

/* The terms of a short sum, less those that are known to be 0. */
typedef struct {
    Scaled at[LONGEST_CHAIN];
    int count;
} Terms;

static void add_term(Scaling *scaling, const Domain *domain, const Node *node, bool minus, Terms *terms)
{
    Graph *shapes = scaling->lowering->shapes;
    Scaled term = cograd_lower_scaled(scaling, domain, node);
    if (term.factor == GRAPH_ZERO)
        return;
    term = cograd_as_term(shapes, node, term);
    terms->at[terms->count++] = minus ? negated(shapes, term) : term;
}

static Scaled lower_sum(Scaling *scaling, const Domain *domain, const Node *sum)
{
    if (sum->count > LONGEST_CHAIN)
        return cograd_lower_long_sum(scaling->lowering, domain, sum);
    Terms terms = {.count = 0};
    for (int k = 0; k < sum->count; k++)
        add_term(scaling, domain, sum->kids[k], sum->kids[k]->join == OP_SUBTRACT, &terms);
    return cograd_scaled_sum(scaling->lowering->shapes, terms.at, terms.count);
}

static Scaled lower_iterated_sum(Scaling *scaling, const Domain *domain, const Node *sum)
{
    Lowering *lowering = scaling->lowering;
    Domain *members = cograd_resize(lowering->scratch, NULL, MOST_UNROLLED, sizeof *members);
    int count = cograd_unroll(domain, sum->kids[0], members, MOST_UNROLLED);
    Terms terms = {.count = 0};
    for (int k = 0; k < count; k++)
        add_term(scaling, &members[k], sum->kids[1], false, &terms);
    cograd_give_back(members);
    return count < 0 ? cograd_lower_long_sum(lowering, domain, sum)
                     : cograd_scaled_sum(lowering->shapes, terms.at, terms.count);
}

static Scaled lower_power(Scaling *scaling, const Domain *domain, const Node *power)
{
    Scaled base = cograd_lower_scaled(scaling, domain, power->kids[0]);
    return cograd_scaled_power(scaling->lowering->shapes, base,
                               lower_plain(scaling->lowering, domain, power->kids[1]));
}

static Scaled lower_if(Scaling *scaling, const Domain *domain, const Node *node)
{
    const Node *condition = node->kids[0];
    unsigned found =
        condition->flags & NODE_RANDOM ? SPLIT_BOTH : cograd_split(domain, condition, NULL, NULL);
    return found == SPLIT_BOTH
               ? cograd_lower_scaled_branches(scaling->lowering, domain, node)
               : cograd_lower_scaled(scaling, domain, node->kids[found == SPLIT_HOLDS ? 1 : 2]);
}

Scaled cograd_lower_scaled(Scaling *scaling, const Domain *domain, const Node *node)
{
    Lowering *lowering = scaling->lowering;
    if (!cograd_growth(lowering, node).exponential)
        return cograd_plain(lower_plain(lowering, domain, node));
    if (node->kind == NODE_REFERENCE)
        return cograd_lower_scaled_reference(lowering, domain, node);
    if (node->kind == NODE_CALL)
        return lower_call(scaling, domain, node);
    if (cograd_piece_is_full(lowering))
        return cograd_lower_scaled_intermediate(lowering, domain, node);
    switch (node->kind) {
    case NODE_NEGATE:
        return negated(lowering->shapes, cograd_lower_scaled(scaling, domain, node->kids[0]));
    case NODE_SUM:
        return lower_sum(scaling, domain, node);
    case NODE_PRODUCT:
        return cograd_lower_scaled_product(scaling, domain, node);
    case NODE_POWER:
        return lower_power(scaling, domain, node);
    case NODE_ITERATED:
        return node->op == OP_ADD ? lower_iterated_sum(scaling, domain, node)
                                  : cograd_lower_long_product(lowering, domain, node);
    default:
        return lower_if(scaling, domain, node);
    }
}

static Scaled lower_whole(Lowering *lowering, const Domain *domain, const Node *node)
{
    return cograd_lower_scaled(&(Scaling){.lowering = lowering}, domain, node);
}

int cograd_lower_unscaled(Lowering *lowering, const Domain *domain, const Node *node)
{
    return cograd_scaled_value(lowering->shapes, lower_whole(lowering, domain, node));
}

bool cograd_is_log_of_exponentials(const Lowering *lowering, const Node *call)
{
    return cograd_is_logarithm(call->op) && cograd_growth(lowering, call->kids[0]).exponential;
}

int cograd_lower_log_of_exponentials(Lowering *lowering, const Domain *domain, const Node *call)
{
    Graph *shapes = lowering->shapes;
    Scaled argument = lower_whole(lowering, domain, call->kids[0]);
    if (call->op == FUNCTION_LOG1P)
        return cograd_scaled_log1p(shapes, argument);
    int natural = cograd_scaled_log(shapes, argument);
    return cograd_times(shapes, cograd_constant(shapes, cograd_builtins[call->op].unary(M_E)), natural);
}

int cograd_lower_logsumexp(Lowering *lowering, const Domain *domain, const Node *node)
{
    bool iterated = node->kind == NODE_ITERATED;
    Node *sum =
        cograd_node_like(lowering->scratch, node, iterated ? NODE_ITERATED : NODE_SUM, OP_ADD, node->count);
    for (int k = 0; k < node->count; k++) {
        sum->kids[k] = node->kids[k];
        if (k || !iterated) {
            sum->kids[k] = cograd_node_like(lowering->scratch, node->kids[k], NODE_CALL, FUNCTION_EXP, 1);
            sum->kids[k]->kids[0] = node->kids[k];
        }
    }
    return cograd_scaled_log(lowering->shapes, lower_whole(lowering, domain, sum));
}

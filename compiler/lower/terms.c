/* terms.c: the linear part of an expression. Each term is added straight to the domain's target. */
#include "compiler/lower/kinks.h"

#include <math.h>

/* The one factor of a product that varies, if the product is linear in it; otherwise NULL. */
static const Node *linear_factor(const Node *product)
{
    const Node *found = NULL;
    for (int k = 0; k < product->count; k++) {
        if (!cograd_varies(product->kids[k]))
            continue;
        if (found || product->kids[k]->join == OP_DIVIDE)
            return NULL;
        found = product->kids[k];
    }
    return found;
}

/* Whether a node would need an intermediate unless it is taken apart. */
static bool must_split(const Node *node)
{
    if (!node || !cograd_varies(node))
        return false;
    switch (node->kind) {
    case NODE_NEGATE:
        return must_split(node->kids[0]);
    case NODE_SUM:
        for (int k = 0; k < node->count; k++)
            if (k >= LONGEST_CHAIN || must_split(node->kids[k]))
                return true;
        return false;
    case NODE_PRODUCT:
        return must_split(linear_factor(node));
    case NODE_ITERATED:
        return node->op == OP_ADD;
    case NODE_IF:
        return !cograd_varies(node->kids[0]);
    default:
        return false;
    }
}

/* A short sum stays whole under a factor, because 1e6 * x - 1e6 * y loses digits that 1e6 * (x - y) keeps.
 * Spelled-out terms are split so that they can be rolled with others of their shape. */
static bool should_split(const Lowering *lowering, const Domain *domain, const Node *sum)
{
    if (lowering->smoothing && cograd_holds_kink(lowering, sum)) /* so that weights can be parted by sign */
        return true;
    return must_split(sum) || (!domain->box.rank && fabs(domain->factor) == 1 && domain->scale.base == 1 &&
                               domain->named == GRAPH_ONE);
}

static void lower_sum(Lowering *lowering, const Domain *domain, const Node *sum)
{
    Domain signed_domain = *domain;
    for (int k = 0; k < sum->count; k++) {
        bool minus = sum->kind == NODE_NEGATE || sum->kids[k]->join == OP_SUBTRACT;
        signed_domain.factor = minus ? -domain->factor : domain->factor;
        cograd_lower_terms(lowering, &signed_domain, sum->kids[k]);
    }
}

static void scale_by(Lowering *lowering, Domain *domain, const Node *node, Column column, bool divide)
{
    int named = cograd_named_shape(lowering, domain, node, &column);
    if (named != NO_VERTEX) {
        domain->named =
            cograd_combine_shapes(lowering->shapes, divide ? OP_DIVIDE : OP_MULTIPLY, domain->named, named);
    } else if (cograd_column_is_constant(&column)) {
        domain->factor = divide ? domain->factor / column.base : domain->factor * column.base;
    } else if (!divide && cograd_column_is_constant(&domain->scale)) {
        domain->factor *= domain->scale.base;
        domain->scale = column;
    } else {
        Dimensions dimensions = cograd_column_dimensions(&domain->scale) | cograd_column_dimensions(&column);
        cograd_check_listing(domain, node, cograd_instance_count(&domain->box, dimensions));
        domain->scale = cograd_column_product(domain->pool, &domain->box, &domain->scale, &column, divide);
    }
}

static bool is_table_in_use(const Lowering *lowering, int first_piece, const double *table)
{
    for (int p = first_piece; p < lowering->pieces.count; p++) {
        const Piece *piece = &lowering->pieces.at[p];
        for (int k = 0; piece->box && k < piece->column_count; k++)
            if (piece->columns[k].table == table)
                return true;
    }
    return false;
}

/* A few holes in a matrix cost less as a selection than as a list of all its other entries. */
static bool is_better_selected(const Domain *domain, const Node *product, const Column *column)
{
    Dimensions dimensions = cograd_column_dimensions(column);
    long count = cograd_instance_count(&domain->box, dimensions);
    if (product->count > LONGEST_CHAIN || (!(dimensions & (dimensions - 1)) && count <= MAX_LISTED_INSTANCES))
        return false;
    return !column->table || !cograd_is_sparse(cograd_nonzero_rows(&domain->box, column, NULL), count);
}

/* Moves a product's factors of data to a copy of its domain. Returns false if that leaves nothing to do. */
static bool take_out_data(Lowering *lowering, const Domain *domain, const Node *product, Domain *scaled)
{
    for (int k = 0; k < product->count; k++) {
        const Node *factor = product->kids[k];
        if (cograd_varies(factor))
            continue;
        Column column = cograd_number_column(scaled, factor);
        bool can_vanish = cograd_can_vanish(scaled, product, factor, &column);
        bool must_go = can_vanish && (lowering->drops_every_zero || cograd_column_is_constant(&column) ||
                                      cograd_may_be_undefined(lowering, product));
        if (must_go && !lowering->drops_every_zero && is_better_selected(scaled, product, &column)) {
            cograd_give_back((void *)column.table);
            cograd_finish_piece(lowering, domain, cograd_lower_factors(lowering, domain, product, false));
            return false;
        }
        if (must_go && !cograd_keep_nonzero(scaled, factor, &column))
            return false;
        lowering->kept_zeros |= can_vanish && !must_go;
        scale_by(lowering, scaled, factor, column, factor->join == OP_DIVIDE);
    }
    return true;
}

static bool lower_by_sign(Lowering *lowering, const Domain *domain, const Node *product)
{
    if (!lowering->smoothing)
        return false;
    Domain *sides = cograd_resize(lowering->scratch, NULL, 2, sizeof *sides);
    int count = cograd_split_by_sign(lowering, domain, product, sides);
    for (int k = 0; k < count; k++)
        cograd_lower_terms(lowering, &sides[k], product);
    cograd_give_back(sides);
    return count >= 0;
}

static void lower_product(Lowering *lowering, const Domain *domain, const Node *product)
{
    Domain scaled = *domain;
    if (lower_by_sign(lowering, domain, product) || !take_out_data(lowering, domain, product, &scaled))
        return;
    const Node *factor = linear_factor(product);
    int first_piece = lowering->pieces.count;
    if (factor)
        cograd_lower_terms(lowering, &scaled, factor);
    else
        cograd_finish_piece(lowering, &scaled, cograd_lower_factors(lowering, &scaled, product, true));
    /* A matrix that is mostly zeros has been copied without them, and may be far larger than all the rest. */
    const double *table = scaled.scale.table;
    if (table && table != domain->scale.table && !is_table_in_use(lowering, first_piece, table))
        cograd_give_back((void *)table);
}

static void lower_constant(Lowering *lowering, const Domain *domain, const Node *node)
{
    Domain scaled = *domain;
    scale_by(lowering, &scaled, node, cograd_number_column(domain, node), false);
    cograd_finish_piece(lowering, &scaled, GRAPH_ONE);
}

static void lower_iterated_sum(Lowering *lowering, const Domain *domain, const Node *node)
{
    Domain inner;
    if (cograd_expand(domain, node->kids[0], &inner))
        cograd_lower_terms(lowering, &inner, node->kids[1]);
}

static void lower_branches(Lowering *lowering, const Domain *domain, const Node *node)
{
    Domain sides[2];
    unsigned found = cograd_split(domain, node->kids[0], &sides[0], &sides[1]);
    for (int side = 0; side < 2; side++)
        if (found >> side & 1)
            cograd_lower_terms(lowering, &sides[side], node->kids[1 + side]);
}

void cograd_lower_terms(Lowering *lowering, const Domain *domain, const Node *node)
{
    Ancestor self;
    cograd_enter_node(lowering, &self, domain, node);
    if (!cograd_varies(node))
        lower_constant(lowering, domain, node);
    else if (node->kind == NODE_NEGATE || (node->kind == NODE_SUM && should_split(lowering, domain, node)))
        lower_sum(lowering, domain, node);
    else if (node->kind == NODE_PRODUCT)
        lower_product(lowering, domain, node);
    else if (node->kind == NODE_ITERATED && node->op == OP_ADD)
        lower_iterated_sum(lowering, domain, node);
    else if (node->kind == NODE_IF && !cograd_varies(node->kids[0]))
        lower_branches(lowering, domain, node);
    else
        cograd_finish_piece(lowering, domain, cograd_lower_value(lowering, domain, node));
    cograd_leave_node(lowering, &self);
}

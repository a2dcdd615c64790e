/* factors.c: products. As in AMPL, a factor of data that is exactly 0 drops the whole product, so the rest of
 * it needs no value there.
 *
 * A loop that skips instances is slower than one that multiplies by 0. So zeros stay where the rest is always
 * finite. If that was too hopeful, since a subscript or some data has no value, lowering starts again with
 * `drops_every_zero`. A tunable's zeros are known only at run time, and are selected there. */
#include "compiler/lower/scaled.h"

/* For arithmetic on the counters, only whether 0 is within its range. */
static bool may_be_zero(const Box *box, const Column *column)
{
    if (column->table)
        return cograd_nonzero_rows(box, column, NULL) <
               cograd_instance_count(box, cograd_column_dimensions(column));
    double least = column->base, most = column->base;
    for (int d = 0; d < box->rank; d++)
        *(column->strides[d] < 0 ? &least : &most) += (double)(column->strides[d] * (box->extents[d] - 1));
    return least <= 0 && most >= 0;
}

static bool has_zero(const Domain *domain, const Node *node)
{
    Column column = cograd_number_column(domain, node);
    bool found = false;
    long counters[MAX_RANK] = {0};
    for (bool more = may_be_zero(&domain->box, &column); more && !found;
         more = cograd_next_instance(&domain->box, cograd_column_dimensions(&column), counters))
        found = cograd_column_value(&column, counters) == 0;
    cograd_give_back((void *)column.table);
    return found;
}

bool cograd_can_vanish(const Domain *domain, const Node *product, const Node *factor, const Column *column)
{
    if (factor->join == OP_DIVIDE || factor->flags & NODE_RANDOM || !may_be_zero(&domain->box, column))
        return false;
    for (int k = 0; k < product->count; k++) {
        const Node *kid = product->kids[k];
        if (kid->join == OP_DIVIDE && !cograd_varies(kid) && !(kid->flags & NODE_RANDOM) &&
            has_zero(domain, kid))
            return false;
    }
    return true;
}

bool cograd_keep_nonzero(Domain *domain, const Node *factor, Column *column)
{
    Dimensions dimensions = cograd_column_dimensions(column);
    long count = cograd_instance_count(&domain->box, dimensions);
    if (!dimensions)
        return column->base != 0;
    cograd_check_listing(domain, factor, count);
    int *rows = cograd_resize(domain->pool, NULL, count, sizeof *rows);
    int kept = cograd_nonzero_rows(&domain->box, column, rows);
    if (kept && kept < count) {
        Regrouping regrouping = cograd_regrouping(domain->pool, &domain->box, dimensions, rows, kept);
        Column narrowed = cograd_regrouped(&regrouping, column);
        if (narrowed.table != column->table)
            cograd_give_back((void *)column->table);
        *column = narrowed;
        *domain = cograd_keep_rows(domain, dimensions, rows, kept);
    }
    cograd_give_back(rows);
    return kept;
}

bool cograd_leave_out_zeros(Domain *domain, const Node *node)
{
    for (int k = 0; node->kind == NODE_PRODUCT && cograd_varies(node) && k < node->count; k++) {
        const Node *factor = node->kids[k];
        if (cograd_varies(factor) || cograd_is_call(factor, FUNCTION_EXP))
            continue;
        Column column = cograd_number_column(domain, factor);
        if (cograd_can_vanish(domain, node, factor, &column) && !cograd_keep_nonzero(domain, factor, &column))
            return false;
        cograd_give_back((void *)column.table);
    }
    return true;
}

/* A product so far. */
typedef struct {
    Lowering *lowering;
    Scaling *scaling; /* NULL if its factors are taken as plain values */
    const Domain *domain;
    const Node *node;
    Scaled value;
    int vanishes; /* the truth that a factor is 0, as far as that has to be tested */
} Product;

static bool is_tunable_factor(const Node *factor)
{
    return factor->join == OP_MULTIPLY && cograd_varies(factor) && !(factor->flags & NODE_VARIABLE);
}

static void test_factor(Product *product, int factor)
{
    Graph *shapes = product->lowering->shapes;
    if (cograd_may_be_undefined(product->lowering, product->node))
        product->vanishes = cograd_combine_shapes(
            shapes, OP_OR, product->vanishes, cograd_compare_shapes(shapes, OP_EQUAL, factor, GRAPH_ZERO));
}

/* Returns false if that settles the whole product. */
static bool take_data(Product *product, const Node *factor)
{
    Lowering *lowering = product->lowering;
    Column column = cograd_leaf_column(product->domain, factor);
    bool can_vanish = cograd_can_vanish(product->domain, product->node, factor, &column);
    if (can_vanish && (cograd_column_is_constant(&column) || lowering->drops_every_zero)) {
        product->vanishes = GRAPH_ZERO;
        product->value =
            cograd_plain(cograd_column_is_constant(&column)
                             ? GRAPH_ZERO
                             : cograd_lower_intermediate(lowering, product->domain, product->node));
        return false;
    }
    int leaf = product->scaling ? cograd_telling_leaf(lowering, product->domain, factor, column)
                                : cograd_data_shape(lowering, product->domain, factor, column);
    lowering->kept_zeros |= can_vanish;
    if (can_vanish)
        test_factor(product, leaf);
    product->value = cograd_join_scaled(lowering->shapes, product->value, factor->join, cograd_plain(leaf));
    return true;
}

static void take_factor(Product *product, const Node *factor)
{
    Lowering *lowering = product->lowering;
    Scaled value = product->scaling ? cograd_lower_scaled(product->scaling, product->domain, factor)
                                    : cograd_plain(cograd_lower_value(lowering, product->domain, factor));
    if (is_tunable_factor(factor))
        test_factor(product, value.factor);
    product->value = cograd_join_scaled(lowering->shapes, product->value, factor->join, value);
}

static void take_factors(Product *product, bool varying_only)
{
    for (int k = 0; k < product->node->count; k++) {
        const Node *factor = product->node->kids[k];
        if (cograd_varies(factor) ||
            (!varying_only && product->scaling && cograd_is_call(factor, FUNCTION_EXP)))
            take_factor(product, factor);
        else if (!varying_only && !take_data(product, factor))
            return;
    }
}

static void take_many_factors(Product *product)
{
    Lowering *lowering = product->lowering;
    const Node *node = product->node;
    product->value.factor = cograd_lower_reduction(lowering, product->domain, node, OP_MULTIPLY, true);
    for (int k = 0; k < node->count; k++)
        if (is_tunable_factor(node->kids[k]) && cograd_may_be_undefined(lowering, node))
            test_factor(product, cograd_lower_value(lowering, product->domain, node->kids[k]));
}

Scaled cograd_lower_scaled_product(Scaling *scaling, const Domain *domain, const Node *node)
{
    Product product = {scaling->lowering, scaling, domain, node, cograd_plain(GRAPH_ONE), GRAPH_ZERO};
    take_factors(&product, false);
    return cograd_scaled_unless(scaling->lowering->shapes, product.vanishes, product.value);
}

int cograd_lower_factors(Lowering *lowering, const Domain *domain, const Node *node, bool varying_only)
{
    Scaling scaling = {.lowering = lowering};
    Product product = {lowering, NULL, domain, node, cograd_plain(GRAPH_ONE), GRAPH_ZERO};
    int varying = 0;
    for (int k = 0; k < node->count; k++) {
        varying += cograd_varies(node->kids[k]);
        if (node->kids[k]->join == OP_DIVIDE && cograd_is_partition(lowering, node->kids[k]))
            product.scaling = &scaling;
    }
    if (!varying_only && varying < node->count && node->count > LONGEST_CHAIN)
        return cograd_lower_intermediate(lowering, domain, node);
    if (varying > LONGEST_CHAIN)
        take_many_factors(&product);
    else
        take_factors(&product, varying_only);
    return cograd_apply(lowering->shapes, VERTEX_SELECT, product.vanishes, GRAPH_ZERO,
                        cograd_scaled_value(lowering->shapes, product.value));
}

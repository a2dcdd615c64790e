/* pushes.c: the push of a node (see kinks.h), by the rules for composing monotone functions. A kid has its
 * parent's push if the parent increases in it, and the opposite if the parent decreases. It is worked out
 * only above kinks, and only when one is met. */
#include "compiler/lower/kinks.h"

#include <math.h>

void cograd_enter_node(Lowering *lowering, Ancestor *ancestor, const Domain *domain, const Node *node)
{
    if (!lowering->smoothing)
        return;
    *ancestor = (Ancestor){.node = node, .domain = domain, .parent = lowering->smoothing->innermost};
    lowering->smoothing->innermost = ancestor;
}

void cograd_leave_node(Lowering *lowering, const Ancestor *ancestor)
{
    if (lowering->smoothing)
        lowering->smoothing->innermost = ancestor->parent;
}

/* 0 where a value may have either sign, or is always 0. */
static int sign_among(Signs signs)
{
    return signs == MAY_BE_POSITIVE ? 1 : signs == MAY_BE_NEGATIVE ? -1 : 0;
}

/* Kids are lowered in order, so the search goes on from the last one found. -1 if the node is no kid. */
static int place_of_kid(Ancestor *parent, const Node *kid)
{
    for (int tried = 0; tried < parent->node->count; tried++) {
        if (parent->node->kids[parent->last_kid] == kid)
            return parent->last_kid;
        parent->last_kid = (parent->last_kid + 1) % parent->node->count;
    }
    return -1;
}

static int product_slope(Lowering *lowering, const Domain *domain, const Node *product, int place)
{
    const Node *kid = product->kids[place];
    int slope = kid->join != OP_DIVIDE ? 1 : cograd_signs(lowering, domain, kid) == ANY_SIGN ? 0 : -1;
    for (int k = 0; k < product->count && slope; k++)
        if (k != place) /* kinks that multiply one another may be smooth together, and are not apart */
            slope *= cograd_holds_kink(lowering, product->kids[k])
                         ? 0
                         : sign_among(cograd_signs(lowering, domain, product->kids[k]));
    return slope;
}

/* Whether a node is a kink only where it is 0. A power of it then has a slope there, or else a cusp. */
static bool has_kink_at_zero(const Lowering *lowering, const Node *node)
{
    bool is_extreme = cograd_is_call(node, FUNCTION_MAX) || cograd_is_call(node, FUNCTION_MIN);
    if (is_extreme)
        return node->count == 2 && (cograd_plain_constant(lowering, node->kids[0]) == 0 ||
                                    cograd_plain_constant(lowering, node->kids[1]) == 0);
    return node->kind != NODE_ITERATED && cograd_is_kink(lowering, node);
}

static int power_slope(Lowering *lowering, const Domain *domain, const Node *base, double exponent)
{
    if (exponent == 1)
        return 1;
    if (has_kink_at_zero(lowering, base) && exponent > 0)
        return 0;
    int sign = (exponent > 0) - (exponent < 0), side = sign_among(cograd_signs(lowering, domain, base));
    if (!cograd_is_whole(exponent)) /* then the base cannot be negative */
        return sign;
    if (fmod(exponent, 2) == 0)
        return sign * side;
    return side || exponent > 0 ? sign : 0;
}

static int call_slope(Lowering *lowering, const Domain *domain, const Node *call, int place)
{
    switch (call->op) {
    case FUNCTION_LESS:
        return place ? -1 : 1;
    case FUNCTION_ABS:
        return sign_among(cograd_signs(lowering, domain, call->kids[0]));
    case FUNCTION_SQRT:
        return power_slope(lowering, domain, call->kids[0], 0.5);
    case FUNCTION_MAX:
    case FUNCTION_MIN:
    case FUNCTION_EXP:
    case FUNCTION_EXPM1:
    case FUNCTION_SINH:
    case FUNCTION_ASINH:
    case FUNCTION_TANH:
    case FUNCTION_ATAN:
    case FUNCTION_ERF:
    case FUNCTION_NORMCDF:
        return 1;
    default:
        return cograd_is_logarithm(call->op);
    }
}

/* The sign of a node's slope in one of its kids, or 0 if that may change. */
static int slope_sign(Lowering *lowering, const Domain *domain, const Node *node, int place)
{
    switch (node->kind) {
    case NODE_NEGATE:
        return -1;
    case NODE_SUM:
        return node->kids[place]->join == OP_SUBTRACT ? -1 : 1;
    case NODE_PRODUCT:
        return product_slope(lowering, domain, node, place);
    case NODE_POWER:
        return place ? 0
                     : power_slope(lowering, domain, node->kids[0],
                                   cograd_plain_constant(lowering, node->kids[1]));
    case NODE_CALL:
        return call_slope(lowering, domain, node, place);
    case NODE_ITERATED:
        return node->op == OP_ADD || node->op == OP_MAX || node->op == OP_MIN;
    case NODE_IF: /* the extra constraints would evaluate a branch that is not taken */
        return !cograd_varies(node->kids[0]);
    default:
        return 0;
    }
}

static int push_on(Lowering *lowering, Ancestor *ancestor)
{
    Ancestor *parent = ancestor->parent;
    if (ancestor->knows_push)
        return ancestor->push;
    int push = parent ? push_on(lowering, parent) : lowering->smoothing->root_push;
    if (push && parent && parent->node != ancestor->node) {
        int place = place_of_kid(parent, ancestor->node);
        push *= place < 0 ? 0 : slope_sign(lowering, ancestor->domain, parent->node, place);
    }
    ancestor->knows_push = true;
    return ancestor->push = push;
}

int cograd_push(Lowering *lowering)
{
    return push_on(lowering, lowering->smoothing->innermost);
}

int cograd_constraint_push(Lowering *lowering, const Symbol *family)
{
    const Instance *instance = lowering->smoothing->instance;
    double lower = -INFINITY, upper = INFINITY; /* the tightest of each */
    Domain rows;
    for (int i = family->offset; i < family->offset + family->size; i++) {
        lower = fmax(lower, instance->constraint_lower[i]);
        upper = fmin(upper, instance->constraint_upper[i]);
    }
    if (isinf(lower) || isinf(upper))
        return (upper < INFINITY) - (lower > -INFINITY);
    /* In 0 <= abs(e) <= 3, the lower bound is redundant. */
    if (family->lower == family->upper || lower > 0 || !cograd_holds_kink(lowering, family->body) ||
        !cograd_family_domain(lowering->model, lowering->scratch, family, 0, &rows))
        return 0;
    return !(cograd_signs(lowering, &rows, family->body) & MAY_BE_NEGATIVE);
}

/* The instances at which a column has a sign. Returns false if there are none. */
static bool keep_sign(const Domain *domain, const Column *column, int sign, Domain *side)
{
    Dimensions dimensions = cograd_column_dimensions(column);
    int *rows =
        cograd_resize(domain->pool, NULL, cograd_instance_count(&domain->box, dimensions), sizeof *rows);
    int kept = 0, row = 0;
    long counters[MAX_RANK] = {0};
    do {
        if (sign * cograd_column_value(column, counters) > 0)
            rows[kept++] = row;
        row++;
    } while (cograd_next_instance(&domain->box, dimensions, counters));
    if (kept)
        *side = cograd_keep_rows(domain, dimensions, rows, kept);
    cograd_give_back(rows);
    return kept;
}

int cograd_split_by_sign(Lowering *lowering, const Domain *domain, const Node *product, Domain sides[2])
{
    if (!cograd_holds_kink(lowering, product) || !cograd_push(lowering))
        return -1;
    int count = -1;
    for (int k = 0; k < product->count && count < 0; k++) {
        const Node *factor = product->kids[k];
        if (cograd_varies(factor))
            continue;
        Column column = cograd_number_column(domain, factor);
        long size = cograd_instance_count(&domain->box, cograd_column_dimensions(&column));
        cograd_check_listing(domain, factor, size);
        /* Instances with a zero are left out, since nothing would hold their extra variables down. */
        if ((cograd_column_is_constant(&column) ? column.base == 0
                                                : cograd_nonzero_rows(&domain->box, &column, NULL) < size)
                ? cograd_can_vanish(domain, product, factor, &column)
                : cograd_column_signs(&domain->box, &column) == ANY_SIGN) {
            count = keep_sign(domain, &column, 1, &sides[0]);
            count += keep_sign(domain, &column, -1, &sides[count]);
        }
        cograd_give_back((void *)column.table);
    }
    return count;
}

#include "library/report/squares.h"

#include "compiler/lower/lower.h"
#include "library/report/columns.h"

/* Definitions may nest without limit and be used twice at each level. */
enum { MOST_VISITS = 20000, DEEPEST_VISIT = 200 };

typedef struct {
    Pool *pool;
    Model *model;
    SumsOfSquares found;
    int visits, depth;
} SquareSearch;

static bool is_variable(const Node *node)
{
    return node->flags & NODE_VARIABLE;
}

static bool is_number(const Node *node, double number)
{
    return node->kind == NODE_NUMBER && node->number == number;
}

static void add_weight(SquareSearch *search, SumOfSquares *sum, Formula formula, int power)
{
    Weight *weight = TAKE(search->pool, Weight, 1);
    *weight = (Weight){formula, power, sum->weights};
    sum->weights = weight;
}

/* Makes weights of a product's data, and writes its first two other factors. Returns how many of those there
 * are, or 0 if it divides by one. */
static int split_product(SquareSearch *search, SumOfSquares *sum, Formula product, int power, Formula rest[2])
{
    int count = 0;
    for (int k = 0; k < product.node->count; k++) {
        Formula factor = cograd_part(product, k);
        bool divides = k && factor.node->join == OP_DIVIDE;
        if (!is_variable(factor.node))
            add_weight(search, sum, factor, divides ? -power : power);
        else if (divides || count == 2)
            return 0;
        else
            rest[count++] = factor;
    }
    return count;
}

static bool is_subtracted(const Node *sum, int term)
{
    return term && sum->kids[term]->join == OP_SUBTRACT;
}

/* Whether a term counts negatively, by its join or by a minus sign of its own. */
static bool is_negative(const Node *sum, int term)
{
    return is_subtracted(sum, term) != (sum->kids[term]->kind == NODE_NEGATE);
}

/* The term of a residual that is the observation, or -1. Of several with data, it is one that has a column
 * which the formula does not use, and then one that stands against the formula. */
static int observed_term(SquareSearch *search, Formula residual)
{
    Columns used = {0};
    int first_variable = -1, best = -1, best_merit = -1;
    for (int k = residual.node->count - 1; k >= 0; k--) {
        if (is_variable(residual.node->kids[k])) {
            cograd_list_columns(search->pool, search->model, cograd_part(residual, k), &used);
            first_variable = k;
        }
    }
    for (int k = 0; k < residual.node->count; k++) {
        Columns own = {0};
        if (!is_variable(residual.node->kids[k]))
            cograd_list_columns(search->pool, search->model, cograd_part(residual, k), &own);
        int merit = 2 * cograd_has_other_parameter(&own, &used) +
                    (is_negative(residual.node, k) != is_negative(residual.node, first_variable));
        if (cograd_has_other_parameter(&own, &(Columns){0}) && merit > best_merit) {
            best = k;
            best_merit = merit;
        }
    }
    return best;
}

static Node *like(Pool *pool, const Node *model_node, NodeKind kind, int count)
{
    Node *node = cograd_new_node(pool, kind, model_node->span, count);
    node->flags = model_node->flags;
    node->dummies = model_node->dummies;
    node->depth = (uint16_t)(model_node->depth + 1);
    return node;
}

/* The other terms, moved to the other side. */
static Formula fitted_side(Pool *pool, Formula residual, int observed)
{
    const Node *sum = residual.node;
    Node *others = like(pool, sum, NODE_SUM, sum->count);
    others->kids[0] = cograd_new_node(pool, NODE_NUMBER, sum->span, 0);
    for (int k = 0, count = 1; k < sum->count; k++)
        if (k != observed)
            others->kids[count++] = sum->kids[k];
    if (is_negative(sum, observed))
        return (Formula){others, residual.scope};
    Node *negated = like(pool, sum, NODE_NEGATE, 1);
    negated->kids[0] = others;
    return (Formula){negated, residual.scope};
}

/* Takes off signs, scales and names, down to what should be a difference. */
static Formula bare_residual(SquareSearch *search, SumOfSquares *sum, Formula formula)
{
    for (int steps = 0; steps < DEEPEST_VISIT; steps++) {
        const Node *node = formula.node;
        Formula rest[2];
        if (node->kind == NODE_NEGATE || (node->kind == NODE_CALL && node->op == FUNCTION_ABS))
            formula = cograd_part(formula, 0);
        else if (node->kind == NODE_PRODUCT && split_product(search, sum, formula, 2, rest) == 1)
            formula = rest[0];
        else if (cograd_has_definition(formula))
            formula = cograd_definition(search->pool, search->model, formula);
        else
            break;
    }
    return formula;
}

static bool take_square(SquareSearch *search, SumOfSquares sum, Formula square, Formula base)
{
    if (!sum.depth)
        return false;
    Formula residual = bare_residual(search, &sum, base);
    int observed = residual.node->kind == NODE_SUM ? observed_term(search, residual) : -1;
    if (observed < 0)
        return false;
    sum.square = square;
    sum.observed = cograd_part(residual, observed);
    if (sum.observed.node->kind == NODE_NEGATE)
        sum.observed = cograd_part(sum.observed, 0);
    sum.fitted = fitted_side(search->pool, residual, observed);
    if (search->found.count < MOST_FITS)
        search->found.at[search->found.count++] = sum;
    else
        search->found.has_more = true;
    return true;
}

static void visit_term(SquareSearch *search, SumOfSquares sum, Formula term);

static bool take_product(SquareSearch *search, SumOfSquares sum, Formula product)
{
    Formula rest[2];
    int count = split_product(search, &sum, product, 1, rest);
    if (count == 2 && cograd_same_formula(rest[0].node, rest[1].node))
        return take_square(search, sum, product, rest[0]);
    if (count == 1)
        visit_term(search, sum, rest[0]);
    return count == 1;
}

static void visit_chain(SquareSearch *search, SumOfSquares sum, Formula chain)
{
    int sign = sum.sign;
    for (int k = 0; k < chain.node->count; k++) {
        sum.sign = is_subtracted(chain.node, k) ? -sign : sign;
        visit_term(search, sum, cograd_part(chain, k));
    }
}

/* Goes one step further in, or returns false if the term is of no form that leads to a square. */
static bool take_term(SquareSearch *search, SumOfSquares sum, Formula term)
{
    const Node *node = term.node;
    if (node->kind == NODE_PRODUCT)
        return take_product(search, sum, term);
    if (node->kind == NODE_POWER)
        return is_number(node->kids[1], 2) && take_square(search, sum, term, cograd_part(term, 0));
    if (node->kind == NODE_SUM) {
        visit_chain(search, sum, term);
    } else if (node->kind == NODE_NEGATE) {
        sum.sign = -sum.sign;
        visit_term(search, sum, cograd_part(term, 0));
    } else if (node->kind == NODE_CALL && node->op == FUNCTION_SQRT && !sum.depth) {
        visit_term(search, sum, cograd_part(term, 0));
    } else if (node->kind == NODE_IF && !is_variable(node->kids[0]) && !is_variable(node->kids[2])) {
        add_weight(search, &sum, cograd_part(term, 0), 0);
        visit_term(search, sum, cograd_part(term, 1));
    } else if (node->kind == NODE_ITERATED && node->op == OP_ADD && sum.depth < MOST_NESTED_SUMS) {
        sum.indexings[sum.depth++] = cograd_part(term, 0);
        term.scope = cograd_scope_within(search->pool, search->model, term.scope, node->kids[0], true);
        visit_term(search, sum, cograd_part(term, 1));
    } else if (cograd_has_definition(term)) {
        visit_term(search, sum, cograd_definition(search->pool, search->model, term));
    } else {
        return false;
    }
    return true;
}

static void visit_term(SquareSearch *search, SumOfSquares sum, Formula term)
{
    if (!is_variable(term.node))
        return;
    search->depth++;
    if (++search->visits > MOST_VISITS || search->depth > DEEPEST_VISIT || search->found.has_more ||
        !take_term(search, sum, term))
        search->found.has_other_terms |= !search->found.has_more;
    search->depth--;
}

SumsOfSquares cograd_find_sums_of_squares(Pool *pool, Model *model, const Instance *instance)
{
    const Symbol *objective = instance->objective;
    SquareSearch search = {.pool = pool, .model = model};
    cograd_bind(model, objective, instance->objective_position);
    Formula body = {objective->body, cograd_scope_within(pool, model, NULL, objective->indexing, false)};
    if (body.node && !(body.node->flags & NODE_RANDOM))
        visit_term(&search, (SumOfSquares){.sign = instance->maximize ? -1 : 1}, body);
    return search.found;
}

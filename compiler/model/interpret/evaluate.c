/* evaluate.c: numbers, strings and truths. */
#include "compiler/model/forecast.h"
#include "compiler/model/interpret/lanes.h"
#include "compiler/model/interpret/wide.h"
#include "compiler/model/problem/problem.h"
#include "base/digits.h"

#include <math.h>

Value *cograd_dummies(Model *model)
{
    return model->values;
}

const char *cograd_dummy_name(const Model *model, int slot)
{
    const Name *name = model->dummies.at[slot].name;
    return name ? name->text : NULL;
}

uint32_t cograd_dummy_bit(const Model *model, int slot)
{
    return 1U << model->dummies.at[slot].level;
}

/* Leaves are most of the nodes, so they are taken without a call. */
static inline Value value_of(Model *model, const Node *node)
{
    if (node->kind == NODE_DUMMY)
        return model->values[node->slot];
    return node->kind == NODE_NUMBER ? node->number : cograd_value(model, node);
}

double cograd_numeral_value(Model *model, const Node *where, Value string)
{
    double number;
    if (!cograd_read_number(model->pool, cograd_value_string(model, string), &number))
        cograd_fail(model, where, "a number is needed here, not the string %s",
                    cograd_spell_value(model, string));
    return number;
}

static inline double number_of(Model *model, const Node *node)
{
    Value value = value_of(model, node);
    return isnan(value) && cograd_is_string(value) ? cograd_numeral_value(model, node, value) : value;
}

double cograd_number(Model *model, const Node *node)
{
    return number_of(model, node);
}

long cograd_position(Model *model, const Node *reference)
{
    const Symbol *symbol = reference->symbol;
    if (!symbol->store->table)
        return 0;
    Value subscripts[MAX_DIMENSION];
    for (int i = 0; i < reference->count; i++)
        subscripts[i] = value_of(model, reference->kids[i]);
    Set *domain = symbol->store->ready ? symbol->store->domain : cograd_domain(model, symbol);
    long position = cograd_set_find(domain, subscripts);
    if (position < 0)
        cograd_fail_subscripts(model, reference->span, reference, symbol, subscripts);
    return position;
}

static inline Value referred_value(Model *model, const Node *reference)
{
    const Store *store = reference->symbol->store;
    if (!store->table && store->single.stamp == store->generation && !model->trial)
        return store->single.value;
    return cograd_entry(model, reference->symbol, cograd_position(model, reference), reference);
}

static double sum(Model *model, const Node *node)
{
    double total = number_of(model, node->kids[0]);
    for (int i = 1; i < node->count; i++) {
        double term = number_of(model, node->kids[i]);
        total = node->kids[i]->join == OP_SUBTRACT ? total - term : total + term;
    }
    return total;
}

/* As in AMPL, nothing is multiplied by data that is exactly 0, so the later factors need no value. A divisor
 * still counts: 0 / 0 has no value. */
static double product(Model *model, const Node *node)
{
    double total = 1;
    bool vanishes = false;
    for (int i = 0; i < node->count; i++) {
        const Node *kid = node->kids[i];
        if (i && kid->join == OP_DIVIDE) {
            total /= number_of(model, kid);
        } else if (!vanishes) {
            double factor = number_of(model, kid);
            vanishes = factor == 0 && !(kid->flags & NODE_VARIABLE);
            total *= factor;
        }
    }
    return total;
}

double cograd_power(double base, double exponent)
{
    return exponent == 2 ? base * base : pow(base, exponent);
}

static double power(Model *model, const Node *node)
{
    double base = number_of(model, node->kids[0]);
    return cograd_power(base, number_of(model, node->kids[1]));
}

static Value call(Model *model, const Node *node)
{
    const Builtin *builtin = &cograd_builtins[node->op];
    if (builtin->family != FAMILY_MATH)
        return cograd_call(model, node);
    double result = number_of(model, node->kids[0]);
    if (node->count == 1 && builtin->unary)
        return cograd_settled(model, node, builtin->unary(result));
    for (int i = 1; i < node->count; i++)
        result = cograd_apply_binary(node->op, result, number_of(model, node->kids[i]));
    return result;
}

typedef struct {
    Model *model;
    const Node *body;
    Operator op;
    double total;
} Reduction;

static double reduced(Operator op, double total, const double *terms, int count)
{
    if (op == OP_ADD)
        for (int k = 0; k < count; k++)
            total += terms[k];
    else if (op == OP_MULTIPLY)
        for (int k = 0; k < count; k++)
            total *= terms[k];
    else
        for (int k = 0; k < count; k++)
            total = cograd_apply_binary(op == OP_MIN   ? FUNCTION_MIN
                                        : op == OP_MAX ? FUNCTION_MAX
                                                       : FUNCTION_LOGSUMEXP,
                                        total, terms[k]);
    return total;
}

static bool reduce(void *context)
{
    Reduction *reduction = context;
    Operator op = reduction->op;
    if (op == OP_AND || op == OP_OR) {
        reduction->total = cograd_truth(reduction->model, reduction->body);
        return (reduction->total != 0) == (op == OP_AND);
    }
    double term = number_of(reduction->model, reduction->body);
    reduction->total = reduced(op, reduction->total, &term, 1);
    return true;
}

static void reduce_batch(void *context, const Batch *batch, const Lanes *lanes)
{
    Reduction *reduction = context;
    if (reduction->op == OP_ADD && cograd_add_inner_product(batch, reduction->body, lanes, &reduction->total))
        return;
    double *terms = cograd_borrow_values(reduction->model);
    cograd_batch_numbers(batch, reduction->body, lanes, terms);
    reduction->total = reduced(reduction->op, reduction->total, terms, lanes->count);
    cograd_return_values(reduction->model, 1);
}

static double iterated(Model *model, const Node *node)
{
    static const double neutral[] = {
        [OP_ADD] = 0, [OP_MULTIPLY] = 1, [OP_MIN] = INFINITY,       [OP_MAX] = -INFINITY,
        [OP_AND] = 1, [OP_OR] = 0,       [OP_LOGSUMEXP] = -INFINITY};
    Reduction reduction = {model, node->kids[1], node->op, neutral[node->op]};
    if (node->kids[1]->flags & NODE_LOOPS || !node->dummies)
        cograd_refuse_steps(model, node, cograd_forecast_steps(model, node, 0));
    bool in_turn = node->type == TYPE_TRUTH || node->flags & NODE_RANDOM;
    cograd_each_batch(model, node->kids[0], reduce, in_turn ? NULL : reduce_batch, &reduction);
    return reduction.total;
}

__attribute__((noinline)) static Value concatenation(Model *model, const Node *node)
{
    Text text = {.pool = model->pool};
    char buffer[NUMBER_SIZE];
    for (int i = 0; i < node->count && text.length <= MAX_STRING_BYTES; i++)
        cograd_append(&text, cograd_plain_text(model, cograd_value(model, node->kids[i]), buffer));
    return cograd_finish_string(model, &text, node);
}

__attribute__((noinline)) static Value suffix_value(Model *model, const Node *node)
{
    long position;
    const Symbol *symbol = cograd_entity(model, node->kids[0], &position);
    return cograd_suffix_value(model, symbol, position, node);
}

Value cograd_value(Model *model, const Node *node)
{
    switch (node->kind) {
    case NODE_NUMBER:
        return node->number;
    case NODE_STRING:
        return cograd_name_value(node->name);
    case NODE_DUMMY:
        return model->values[node->slot];
    case NODE_REFERENCE:
        return referred_value(model, node);
    case NODE_SUFFIX:
        return suffix_value(model, node);
    case NODE_NEGATE:
        return -number_of(model, node->kids[0]);
    case NODE_SUM:
        return sum(model, node);
    case NODE_PRODUCT:
        return cograd_settled(model, node, product(model, node));
    case NODE_POWER:
        return power(model, node);
    case NODE_CALL:
        return call(model, node);
    case NODE_ITERATED:
        return iterated(model, node);
    case NODE_IF:
        return value_of(model, node->kids[cograd_truth(model, node->kids[0]) ? 1 : 2]);
    case NODE_CONCATENATE:
        return concatenation(model, node);
    case NODE_INQUIRY:
        return cograd_inquire(model, node);
    default:
        return cograd_truth(model, node);
    }
}

bool cograd_holds(Model *model, const Node *where, Value left, Operator relation, Value right)
{
    bool left_string = cograd_is_string(left), right_string = cograd_is_string(right);
    if (!left_string && !right_string)
        return cograd_numbers_relate(left, relation, right);
    if (relation == OP_EQUAL || relation == OP_NOT_EQUAL)
        return cograd_same_value(left, right) == (relation == OP_EQUAL);
    if (left_string != right_string)
        cograd_fail(model, where, "%s and %s have no order, since only one is a number",
                    cograd_spell_value(model, left), cograd_spell_value(model, right));
    int order = strcmp(cograd_value_string(model, left), cograd_value_string(model, right));
    return cograd_numbers_relate(order, relation, 0);
}

static bool compare(Model *model, const Node *node)
{
    Value left = value_of(model, node->kids[0]);
    for (int i = 1; i < node->count; i++) {
        Value right = value_of(model, node->kids[i]);
        Operator relation = node->kids[i]->join;
        if (isunordered(left, right) ? !cograd_holds(model, node, left, relation, right)
                                     : !cograd_numbers_relate(left, relation, right))
            return false;
        left = right;
    }
    return true;
}

__attribute__((noinline)) static bool is_member(Model *model, const Node *node)
{
    Value tuple[MAX_DIMENSION];
    cograd_tuple(model, node->kids[0], tuple);
    return cograd_contains(model, node->kids[1], tuple);
}

bool cograd_truth(Model *model, const Node *node)
{
    switch (node->kind) {
    case NODE_COMPARE:
        return compare(model, node);
    case NODE_AND:
    case NODE_OR: {
        bool decisive = node->kind == NODE_OR;
        for (int i = 0; i < node->count; i++)
            if (cograd_truth(model, node->kids[i]) == decisive)
                return decisive;
        return !decisive;
    }
    case NODE_NOT:
        return !cograd_truth(model, node->kids[0]);
    case NODE_IN:
        return is_member(model, node);
    case NODE_WITHIN:
        return cograd_is_subset(model, node->kids[0], node->kids[1]);
    default:
        return number_of(model, node) != 0;
    }
}

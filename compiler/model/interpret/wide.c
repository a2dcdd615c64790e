#include "compiler/model/interpret/wide.h"

#include "base/special.h"
#include "compiler/model/interpret/interpreter.h"

/* Definitions are evaluated afresh at each use, so only this many are followed in a row. */
enum { DEEPEST_DEFINITION = 4 };

/* sign * exp(size). The sign is -1, 0, 1 or NaN. */
typedef struct {
    double sign, size;
} Magnitude;

/* bulk * (1 + slight), where `slight` is below the rounding error of 1. It survives when bulks cancel, as in
 * 1 - p for a p near 1. */
typedef struct {
    Magnitude bulk, slight;
} Wide;

static const double LOG_OF_SLIGHT = -36;

static Magnitude magnitude(double value)
{
    return (Magnitude){cograd_signum(value), log(fabs(value))};
}

static Magnitude plus(Magnitude a, Magnitude b)
{
    if (a.sign == 0 || b.sign == 0)
        return a.sign == 0 ? b : a;
    if (a.sign == b.sign)
        return (Magnitude){a.sign, cograd_log_add_exp(a.size, b.size)};
    return (Magnitude){cograd_signum(a.size - b.size) * cograd_signum(a.sign - b.sign),
                       fmax(a.size, b.size) + log(-expm1(-fabs(a.size - b.size)))};
}

static Magnitude times(Magnitude a, Magnitude b)
{
    return (Magnitude){a.sign * b.sign, a.size + b.size};
}

static Magnitude over(Magnitude a, Magnitude b)
{
    return (Magnitude){a.sign / b.sign, a.size - b.size};
}

static Wide widened(double value)
{
    return (Wide){magnitude(value), magnitude(0)};
}

static Wide wide_sum(Wide a, Wide b)
{
    if (b.bulk.size > a.bulk.size)
        return wide_sum(b, a);
    if (b.bulk.size - a.bulk.size < LOG_OF_SLIGHT && !isnan(b.bulk.sign))
        return (Wide){a.bulk, plus(a.slight, over(b.bulk, a.bulk))};
    Magnitude bulk = plus(a.bulk, b.bulk), rest = plus(times(a.bulk, a.slight), times(b.bulk, b.slight));
    return bulk.sign == 0 ? (Wide){rest, magnitude(0)} : (Wide){bulk, over(rest, bulk)};
}

static Wide wide_product(Wide a, Wide b)
{
    return (Wide){times(a.bulk, b.bulk), plus(a.slight, b.slight)};
}

static Wide wide_power(Wide base, double exponent)
{
    if (exponent == 0)
        return widened(1);
    return (Wide){{pow(base.bulk.sign, exponent), exponent * base.bulk.size},
                  times(base.slight, magnitude(exponent))};
}

static Wide wide_negative(Wide a)
{
    return wide_product(widened(-1), a);
}

static bool is_followed(const Node *node, int depth)
{
    return node->kind == NODE_REFERENCE && node->symbol->kind == SYMBOL_DEFINED && !node->symbol->recursive &&
           depth < DEEPEST_DEFINITION;
}

static bool has_tail(Function function)
{
    return function == FUNCTION_EXP || (function >= FUNCTION_ERF && function <= FUNCTION_NORMCDF);
}

/* Whether wide numbers could make a difference to it. */
static bool is_exponential(const Node *node, int depth)
{
    if (is_followed(node, depth))
        return is_exponential(node->symbol->body, depth + 1);
    if (node->kind == NODE_CALL)
        return has_tail(node->op);
    bool is_loop = node->kind == NODE_ITERATED && (node->op == OP_ADD || node->op == OP_MULTIPLY);
    for (int k = is_loop || node->kind == NODE_IF; k < node->count; k++)
        if ((is_loop || node->kind == NODE_IF || cograd_is_operation(node)) &&
            is_exponential(node->kids[k], depth))
            return true;
    return false;
}

typedef struct {
    Model *model;
    const Node *node;
    int depth;
    Wide total;
} WideLoop;

static Wide wide_of(Model *model, const Node *node, int depth);

static bool take_member(void *context)
{
    WideLoop *loop = context;
    Wide member = wide_of(loop->model, loop->node->kids[1], loop->depth);
    loop->total = (loop->node->op == OP_ADD ? wide_sum : wide_product)(loop->total, member);
    return !isnan(loop->total.bulk.sign);
}

static Wide wide_normal(double t)
{
    if (t > 0)
        return wide_sum(widened(1), wide_negative(wide_normal(-t)));
    return (Wide){{isnan(t) ? t : 1, cograd_log_normal_cdf(t)}, magnitude(0)};
}

static Wide wide_call(Function function, double t)
{
    switch (function) {
    case FUNCTION_EXP:
        return (Wide){{isnan(t) ? t : 1, t}, magnitude(0)};
    case FUNCTION_NORMCDF:
        return wide_normal(t);
    case FUNCTION_ERFC:
        return wide_product(widened(2), wide_normal(-M_SQRT2 * t));
    default: /* erf */
        if (!(fabs(t) > 1))
            return widened(erf(t));
        return wide_product(widened(cograd_signum(t)),
                            wide_sum(widened(1), wide_negative(wide_call(FUNCTION_ERFC, fabs(t)))));
    }
}

static Wide wide_definition(Model *model, const Node *reference, int depth)
{
    cograd_bind(model, reference->symbol, cograd_position(model, reference));
    return wide_of(model, reference->symbol->body, depth + 1);
}

static Wide wide_chain(Model *model, const Node *node, int depth)
{
    if (node->kind == NODE_PRODUCT && cograd_vanishes(model, node))
        return widened(0);
    Wide all = wide_of(model, node->kids[0], depth);
    for (int k = 1; k < node->count; k++) {
        Wide next = wide_of(model, node->kids[k], depth);
        Operator join = node->kids[k]->join;
        if (node->kind == NODE_SUM)
            all = wide_sum(all, join == OP_SUBTRACT ? wide_negative(next) : next);
        else
            all = wide_product(all, join == OP_DIVIDE ? wide_power(next, -1) : next);
    }
    return all;
}

static Wide wide_of(Model *model, const Node *node, int depth)
{
    if (!is_exponential(node, depth))
        return widened(cograd_number(model, node));
    switch (node->kind) {
    case NODE_REFERENCE:
        return wide_definition(model, node, depth);
    case NODE_CALL:
        return wide_call(node->op, cograd_number(model, node->kids[0]));
    case NODE_IF:
        return wide_of(model, node->kids[cograd_truth(model, node->kids[0]) ? 1 : 2], depth);
    case NODE_ITERATED: {
        WideLoop loop = {model, node, depth, widened(node->op == OP_MULTIPLY)};
        cograd_each(model, node->kids[0], take_member, &loop);
        return loop.total;
    }
    case NODE_NEGATE:
        return wide_negative(wide_of(model, node->kids[0], depth));
    case NODE_POWER: {
        Wide base = wide_of(model, node->kids[0], depth);
        return wide_power(base, cograd_number(model, node->kids[1]));
    }
    default:
        return wide_chain(model, node, depth);
    }
}

bool cograd_vanishes(Model *model, const Node *product)
{
    bool vanishes = false;
    for (int k = 0; k < product->count; k++) {
        const Node *factor = product->kids[k];
        bool divides = factor->join == OP_DIVIDE;
        if (factor->flags & (NODE_VARIABLE | NODE_RANDOM) || (vanishes && !divides) ||
            is_exponential(factor, 0) || cograd_number(model, factor) != 0)
            continue;
        if (divides)
            return false;
        vanishes = true;
    }
    return vanishes;
}

static double wide_logarithm(Model *model, const Node *call)
{
    Wide argument = wide_of(model, call->kids[0], 0);
    if (call->op == FUNCTION_LOG1P)
        argument = wide_sum(widened(1), argument);
    double natural = argument.bulk.sign >= 0 ? argument.bulk.size : NAN;
    return call->op == FUNCTION_LOG1P ? natural : natural * cograd_builtins[call->op].unary(M_E);
}

double cograd_reconsider(Model *model, const Node *node, double plain)
{
    /* An exponent is evaluated again, with all that is reconsidered in it, so nesting doubles the work. */
    enum { DEEPEST_RECONSIDERED = 32 };
    if (node->flags & NODE_RANDOM || node->depth > DEEPEST_RECONSIDERED)
        return plain;
    if (node->kind == NODE_CALL)
        return is_exponential(node->kids[0], 0) ? wide_logarithm(model, node) : plain;
    if (!is_exponential(node, 0))
        return node->flags & (NODE_VARIABLE | NODE_TUNABLE) && cograd_vanishes(model, node) ? 0 : plain;
    Magnitude product = wide_chain(model, node, 0).bulk;
    return product.sign * exp(product.size);
}

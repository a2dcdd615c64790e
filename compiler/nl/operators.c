/* operators.c: what each operator's number stands for. */
#include "compiler/nl/file.h"

#include "compiler/model/builtin.h"

#include <math.h>

static Node *pair(NlFile *file, const char *at, NodeKind kind, int op, Node *first, Operator join,
                  Node *second)
{
    first->join = OP_ADD;
    second->join = (uint8_t)join;
    return cograd_nl_node(file, at, kind, op, (Node *[]){first, second}, 2);
}

/* An exponent such as -2 has to be a plain number for the power to be known as one. */
static Node *negation(NlFile *file, const NlPending *pending, Node **operands, int count)
{
    return operands[0]->kind == NODE_NUMBER
               ? cograd_nl_constant(file, pending->at, -operands[0]->number)
               : cograd_nl_node(file, pending->at, NODE_NEGATE, 0, operands, count);
}

static Node *equivalence(NlFile *file, const NlPending *pending, Node **operands, int count)
{
    for (int k = 0; k < count; k++)
        operands[k] = cograd_nl_node(file, pending->at, NODE_NOT, 0, &operands[k], 1);
    return pair(file, pending->at, NODE_COMPARE, 0, operands[0], OP_EQUAL, operands[1]);
}

static Node *rounding(NlFile *file, const NlPending *pending, Node **operands, int count)
{
    const Node *places = operands[count - 1];
    if (places->kind != NODE_NUMBER || places->number != 0)
        cograd_fatal(file->diagnostics, cograd_nl_span(file, pending->at),
                     "cograd has %s of a variable only to 0 decimal places", pending->operation->name);
    return cograd_nl_node(file, pending->at, NODE_CALL, pending->operation->op, operands, 1);
}

static Node *multiple(NlFile *file, const char *at, double factor, Node *node)
{
    return pair(file, at, NODE_PRODUCT, 0, cograd_nl_constant(file, at, factor), OP_MULTIPLY, node);
}

/* The operands are s_1, b_1, s_2, ... s_k, x. The term is 0 at x = 0, and its slope changes from s_j to s_j+1
 * at b_j. Each change bends away from 0, by max(x - b_j, 0) or max(b_j - x, 0), so nothing has to cancel. */
static Node *piecewise(NlFile *file, const NlPending *pending, Node **operands, int count)
{
    const char *at = pending->at;
    for (int k = 0; k < count - 1; k++)
        if (operands[k]->kind != NODE_NUMBER || !isfinite(operands[k]->number) ||
            (k % 2 && k > 1 && operands[k]->number < operands[k - 2]->number))
            cograd_fatal(
                file->diagnostics, operands[k]->span,
                "a piecewise-linear term needs finite numbers as slopes, and rising ones as breakpoints");
    Node *argument = operands[count - 1], **terms = TAKE(file->scratch, Node *, count / 2);
    Symbol *x =
        (argument->kind == NODE_REFERENCE ? argument : cograd_nl_set_apart(file, at, argument))->symbol;
    double slope_at_zero = operands[0]->number;
    for (int k = 1; k < count - 1; k += 2) {
        Node *variable = cograd_nl_reference(file, at, x), *breakpoint = operands[k];
        bool is_negative = breakpoint->number < 0;
        Node *excess = pair(file, at, NODE_SUM, 0, is_negative ? breakpoint : variable, OP_SUBTRACT,
                            is_negative ? variable : breakpoint);
        Node *bend = pair(file, at, NODE_CALL, FUNCTION_MAX, excess, OP_ADD, cograd_nl_constant(file, at, 0));
        terms[k / 2 + 1] = multiple(file, at, operands[k + 1]->number - operands[k - 1]->number, bend);
        slope_at_zero = is_negative ? operands[k + 1]->number : slope_at_zero;
    }
    terms[0] = multiple(file, at, slope_at_zero, cograd_nl_reference(file, at, x));
    return count == 2 ? terms[0] : cograd_nl_node(file, at, NODE_SUM, 0, terms, count / 2);
}

/* clang-format off */
#define CALL(count, function) {count, NODE_CALL, .op = FUNCTION_##function}
#define RELATION(relation) {2, NODE_COMPARE, .join = OP_##relation}
#define REFUSED(spelling) {.name = (spelling)}

static const NlOperator OPERATORS[] = {
    [0] = {2, .kind = NODE_SUM},       [1] = {2, NODE_SUM, .join = OP_SUBTRACT},
    [2] = {2, NODE_PRODUCT, .join = OP_MULTIPLY},
    [3] = {2, NODE_PRODUCT, .join = OP_DIVIDE},                           [4] = CALL(2, MOD),
    [5] = {2, .kind = NODE_POWER},     [6] = CALL(2, LESS),               [11] = CALL(COUNTED, MIN),
    [12] = CALL(COUNTED, MAX),         [13] = CALL(1, FLOOR),             [14] = CALL(1, CEIL),
    [15] = CALL(1, ABS),               [16] = {1, .rewrite = negation},   [20] = {2, .kind = NODE_OR},
    [21] = {2, .kind = NODE_AND},      [22] = RELATION(LESS),             [23] = RELATION(LESS_EQUAL),
    [24] = RELATION(EQUAL),            [28] = RELATION(GREATER_EQUAL),    [29] = RELATION(GREATER),
    [30] = RELATION(NOT_EQUAL),        [34] = {1, .kind = NODE_NOT},      [35] = {3, .kind = NODE_IF},
    [37] = CALL(1, TANH),              [38] = CALL(1, TAN),               [39] = CALL(1, SQRT),
    [40] = CALL(1, SINH),              [41] = CALL(1, SIN),               [42] = CALL(1, LOG10),
    [43] = CALL(1, LOG),               [44] = CALL(1, EXP),               [45] = CALL(1, COSH),
    [46] = CALL(1, COS),               [47] = CALL(1, ATANH),             [48] = CALL(2, ATAN2),
    [49] = CALL(1, ATAN),              [50] = CALL(1, ASINH),             [51] = CALL(1, ASIN),
    [52] = CALL(1, ACOSH),             [53] = CALL(1, ACOS),
    [54] = {COUNTED, .kind = NODE_SUM},                                   [55] = CALL(2, DIV),
    [56] = REFUSED("precision"),
    [57] = {2, .op = FUNCTION_ROUND, .rewrite = rounding, .name = "round"},
    [58] = {2, .op = FUNCTION_TRUNC, .rewrite = rounding, .name = "trunc"},
    [59] = REFUSED("count"),           [60] = REFUSED("numberof"),        [61] = REFUSED("numberof"),
    [62] = REFUSED("atleast"),         [63] = REFUSED("atmost"),
    [64] = {COUNTED_PIECES, .rewrite = piecewise},
    [65] = REFUSED("'if' between strings"),                               [66] = REFUSED("exactly"),
    [67] = REFUSED("not atleast"),     [68] = REFUSED("not atmost"),      [69] = REFUSED("not exactly"),
    [70] = {COUNTED, .kind = NODE_AND},                                   [71] = {COUNTED, .kind = NODE_OR},
    [72] = {3, .kind = NODE_IF},       [73] = {2, .rewrite = equivalence},
    [74] = REFUSED("alldiff"),         [75] = REFUSED("not alldiff"),     [79] = REFUSED("logistic"),
    [80] = REFUSED("signpow"),
};
/* clang-format on */

const NlOperator *cograd_nl_read_operator(NlFile *file, const char *at)
{
    long number =
        cograd_nl_whole(file, "the number of an operator", file->short_operators ? 2 : 4, 0, INT32_MAX);
    const NlOperator *operation = number < COUNT_OF(OPERATORS) ? &OPERATORS[number] : NULL;
    if (operation && operation->operands)
        return operation;
    if (operation && operation->name)
        cograd_fatal(file->diagnostics, cograd_nl_span(file, at), "cograd does not have the operator %s",
                     operation->name);
    cograd_fatal(file->diagnostics, cograd_nl_span(file, at), "there is no operator o%ld", number);
}

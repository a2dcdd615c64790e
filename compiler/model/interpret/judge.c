/* judge.c: whether a condition holds while some dummies range between bounds. */
#include "compiler/model/interpret/narrow.h"
#include "compiler/model/store/store.h"

typedef struct {
    Model *model;
    const Node *node;
    Value value;
} ValueRequest;

static void serve_value(void *argument)
{
    ValueRequest *request = argument;
    request->value = cograd_value(request->model, request->node);
}

/* No member may ever reach the node, as in `p[j] > 0 and j = q[i]`, so an error in it is not the model's. */
static Value fixed_value(Judge *judge, const Node *node)
{
    for (int k = 0; k < judge->known; k++)
        if (judge->nodes[k] == node)
            return judge->values[k];
    ValueRequest request = {judge->model, node, NAN};
    cograd_attempt(judge->model, serve_value, &request);
    if (judge->known < REMEMBERED_NODES) {
        judge->nodes[judge->known] = node;
        judge->values[judge->known++] = request.value;
    }
    return request.value;
}

static Interval bounds_of_operation(Judge *judge, const Node *node);

/* Leaves are most of the nodes, so they are taken without a call. */
static inline Interval bounds_of(Judge *judge, const Node *node)
{
    if (node->dummies & judge->open)
        return node->kind == NODE_DUMMY ? judge->dummies[__builtin_ctz(node->dummies)]
                                        : bounds_of_operation(judge, node);
    Value value = node->kind == NODE_NUMBER  ? node->number
                  : node->kind == NODE_DUMMY ? judge->model->values[node->slot]
                                             : fixed_value(judge, node);
    return (Interval){value, value};
}

static Interval bounds_of_operation(Judge *judge, const Node *node)
{
    if (!cograd_is_operation(node))
        return UNKNOWN_INTERVAL;
    Interval a = bounds_of(judge, node->kids[0]);
    if (node->kind == NODE_NEGATE)
        return (Interval){-a.most, -a.least};
    if (node->count == 1 && cograd_builtins[node->op].unary)
        return cograd_interval_unary(node->op, a);
    for (int i = 1; i < node->count && cograd_is_bounded(a); i++) {
        Interval b = bounds_of(judge, node->kids[i]);
        a = node->kind == NODE_CALL    ? cograd_interval_binary(node->op, a, b)
            : node->kind == NODE_POWER ? cograd_interval_power(a, b)
                                       : cograd_interval_join(a, node->kids[i]->join, b);
    }
    return a;
}

static Verdict negation(Verdict a)
{
    return a == VERDICT_NEVER ? VERDICT_ALWAYS : a == VERDICT_ALWAYS ? VERDICT_NEVER : a;
}

static Verdict both(Verdict a, Verdict b)
{
    return a == VERDICT_NEVER || b == VERDICT_NEVER ? VERDICT_NEVER : a > b ? a : b;
}

static Verdict either(Verdict a, Verdict b)
{
    return negation(both(negation(a), negation(b)));
}

static Verdict relate(Interval a, Operator relation, Interval b)
{
    if (!cograd_is_bounded(a) || !cograd_is_bounded(b))
        return VERDICT_OPAQUE;
    switch (relation) {
    case OP_LESS:
        return a.most < b.least ? VERDICT_ALWAYS : a.least >= b.most ? VERDICT_NEVER : VERDICT_SPLIT;
    case OP_GREATER:
        return relate(b, OP_LESS, a);
    case OP_LESS_EQUAL:
        return negation(relate(b, OP_LESS, a));
    case OP_GREATER_EQUAL:
        return negation(relate(a, OP_LESS, b));
    case OP_EQUAL:
        return a.most < b.least || b.most < a.least     ? VERDICT_NEVER
               : a.least == b.most && a.most == b.least ? VERDICT_ALWAYS
                                                        : VERDICT_SPLIT;
    default:
        return negation(relate(a, OP_EQUAL, b));
    }
}

static Verdict judge_chain(Judge *judge, const Node *chain)
{
    Verdict verdict = VERDICT_ALWAYS;
    Interval left = bounds_of(judge, chain->kids[0]);
    for (int i = 1; i < chain->count && verdict != VERDICT_NEVER; i++) {
        Interval right = bounds_of(judge, chain->kids[i]);
        verdict = both(verdict, relate(left, chain->kids[i]->join, right));
        left = right;
    }
    return verdict;
}

/* A value in a..b or in {a, b, ...}. */
static Verdict judge_membership(Judge *judge, const Node *value, const Node *set)
{
    Interval x = bounds_of(judge, value);
    if (!cograd_is_bounded(x))
        return VERDICT_OPAQUE;
    if (set->kind == NODE_RANGE && set->count == 2) {
        Interval from = bounds_of(judge, set->kids[0]);
        Interval width = cograd_interval_join(bounds_of(judge, set->kids[1]), OP_SUBTRACT, from);
        Interval last = cograd_interval_join(from, OP_ADD, width); /* rounded as the members are */
        return both(both(relate(from, OP_LESS_EQUAL, x), relate(x, OP_LESS_EQUAL, last)), VERDICT_OPAQUE);
    }
    if (set->kind != NODE_MEMBERS || set->count > REMEMBERED_NODES)
        return VERDICT_OPAQUE;
    Verdict verdict = VERDICT_NEVER;
    for (int i = 0; i < set->count; i++)
        verdict = either(verdict, relate(x, OP_EQUAL, bounds_of(judge, set->kids[i])));
    return verdict;
}

static Verdict judge_kind(Judge *judge, const Node *node)
{
    Verdict verdict = node->kind == NODE_AND ? VERDICT_ALWAYS : VERDICT_NEVER;
    switch (node->dummies & judge->open ? node->kind : NODE_NUMBER) {
    case NODE_COMPARE:
        return judge_chain(judge, node);
    case NODE_AND:
        for (int i = 0; i < node->count && verdict != VERDICT_NEVER; i++)
            verdict = both(verdict, cograd_judge(judge, node->kids[i]));
        return verdict;
    case NODE_OR:
        for (int i = 0; i < node->count && verdict != VERDICT_ALWAYS; i++)
            verdict = either(verdict, cograd_judge(judge, node->kids[i]));
        return verdict;
    case NODE_NOT:
        return negation(cograd_judge(judge, node->kids[0]));
    case NODE_IN:
        return node->kids[0]->dimension == 1 ? judge_membership(judge, node->kids[0], node->kids[1])
                                             : VERDICT_OPAQUE;
    default:
        return relate(bounds_of(judge, node), OP_NOT_EQUAL, (Interval){0, 0});
    }
}

Verdict cograd_judge(Judge *judge, const Node *condition)
{
    Verdict verdict = judge_kind(judge, condition);
    return verdict == VERDICT_SPLIT && !(condition->dummies & judge->halved) ? VERDICT_OPAQUE : verdict;
}

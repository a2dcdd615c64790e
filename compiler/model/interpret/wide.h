/* wide.h: evaluating a logarithm or a product again, in the log domain, where plain arithmetic overflows or
 * gives NaN. The interpreter then finds a value where compiled code does: log(1 + exp(1000)),
 * exp(z) / (1 + exp(z)), or log(p / x) * p at p = 0. */
#ifndef COGRAD_WIDE_H
#define COGRAD_WIDE_H

#include "compiler/model/evaluate.h"

#include <math.h>

static inline bool cograd_may_need_width(const Node *node)
{
    return node->kind == NODE_PRODUCT || (node->kind == NODE_CALL && cograd_is_logarithm(node->op));
}

/* A result below this size is right. The limit for a logarithm keeps clear of subnormal arguments. */
static inline double cograd_trusted_size(const Node *node)
{
    return node->kind == NODE_PRODUCT ? HUGE_VAL : 300;
}

double cograd_reconsider(Model *model, const Node *node, double plain);

/* A node's value, given what plain arithmetic made of it. */
static inline double cograd_settled(Model *model, const Node *node, double plain)
{
    return fabs(plain) < cograd_trusted_size(node) || !cograd_may_need_width(node)
               ? plain
               : cograd_reconsider(model, node, plain);
}

/* Whether a product has a factor of data that is 0, and no such divisor. */
bool cograd_vanishes(Model *model, const Node *product);

#endif

/* translate.h: what each operator and function of the model is, as a vertex. Lowering, the formulas of
 * exported tables and `cograd diff` share this, and differ only in which nodes they take as leaves. */
#ifndef COGRAD_TRANSLATE_H
#define COGRAD_TRANSLATE_H

#include "compiler/expr/graph.h"
#include "compiler/model/model.h"

enum { NO_VERTEX = -1 };

/* The vertex of a kid, or NO_VERTEX. */
typedef int ReadKid(void *context, const Node *kid);

/* A node's own operation on its kids, which are read from the left. NO_VERTEX if a kid has none, or if the
 * node is a leaf, an iterated operator or a function that graphs lack. */
int cograd_translate(Graph *graph, const Node *node, ReadKid *read, void *context);

/* a OP b for an operator of NODE_SUM, NODE_PRODUCT or NODE_ITERATED. */
int cograd_combine_shapes(Graph *shapes, Operator op, int a, int b);
/* The same for an operator of NODE_COMPARE. */
int cograd_compare_shapes(Graph *shapes, Operator op, int a, int b);
/* 1 or 0, from the vertex of a node that is tested. */
int cograd_truth_shape(Graph *shapes, const Node *node, int value);

#endif

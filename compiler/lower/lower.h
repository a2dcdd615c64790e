/* lower.h: from an instantiated model to kernels. */
#ifndef COGRAD_LOWER_H
#define COGRAD_LOWER_H

#include "compiler/kernel/program.h"
#include "compiler/model/model.h"

/* The program lives in the pool and borrows the instance's bounds. A fault in the model, such as a subscript
 * out of range or a tunable that decides one, is reported to the model's diagnostics and thrown. */
Program *cograd_lower(Pool *pool, Model *model, const Instance *instance);

/* The model of a program again, with scalar parameters as VERTEX_NAMED, which only exports can spell. Returns
 * the program itself if it has no use for that, or if a second lowering would not be the same model. */
const Program *cograd_lower_with_names(Pool *pool, Model *model, const Instance *instance,
                                       const Program *program);

/* Whether two expressions of one scope are the same but for the names of the dummies that they bind. A random
 * expression equals no other. */
bool cograd_same_formula(const Node *a, const Node *b);

/* Runs work under the pool's trap. If the work meets a fault of the model's, and *forgives is true by then,
 * withdraws the message and returns false. Any other throw goes on. */
bool cograd_try_forgiving(Pool *pool, Model *model, void (*work)(void *), void *context,
                          const bool *forgives);

#endif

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

#endif

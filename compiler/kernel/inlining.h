/* inlining.h: intermediates written out in the results that read them.
 *
 * Where a model has stages, as one of control has, a stage becomes the body of one loop. Its derivatives are
 * then plain arithmetic, with no chain rule and no tables, and it computes nothing twice. */
#ifndef COGRAD_INLINING_H
#define COGRAD_INLINING_H

#include "compiler/kernel/program.h"

/* Changes a program from cograd_copy_program: it gains kernels with `results`, and those that are no longer
 * needed lose their `uses`. Long sums and long recursions stay. Only exports can spell the outcome. */
void cograd_inline_intermediates(Pool *pool, Program *program);

#endif

/* routine.h: one kernel, differentiated for one pass of a plan. */
#ifndef COGRAD_ROUTINE_H
#define COGRAD_ROUTINE_H

#include "compiler/kernel/plan.h"

/* For a kernel y += e(u), whose inputs u are elements of x and w. */
typedef enum {
    PASS_VALUE,    /* y += e */
    PASS_GRADIENT, /* u_bar += y_bar e'; for the objective y_bar is 1, and y += e as well */
    PASS_ADJOINT,  /* u_bar += y_bar e', for the inputs in w alone */
    PASS_TANGENT,  /* y_dot += e' u_dot */
    PASS_PRODUCT,  /* u_bar_dot += y_bar_dot e' + y_bar e'' u_dot */
    PASS_FIRST,    /* stores e' */
    PASS_BLOCK,    /* stores e and e', each in its column of a block */
    PASS_SECOND    /* stores the lower triangle of y_bar e'' */
} Pass;

/* Stored outputs take their room from the ends of `sizes`, by space, which grow. Of a kernel with several
 * results, only those count that serve `uses`. */
Routine cograd_routine(Pool *pool, const Kernel *kernel, Pass pass, int uses, long *sizes);

#endif

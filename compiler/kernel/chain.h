/* chain.h: the sparse Jacobian or Hessian in x alone, from a plan's partials in x and the intermediates w.
 *
 * With D = dw/dx, and subscripts for the partials that the routines write,
 *     D = W_x + W_w D        J = C_x + C_w D        T = L_wx + L_ww D        H = L_xx + D' T + L_xw D.
 * C_x and L_xx are entries as they stand. Every other term is a Combination. */
#ifndef COGRAD_CHAIN_H
#define COGRAD_CHAIN_H

#include "compiler/kernel/plan.h"

/* A sparse matrix, made row by row: row r is the sum, over t from term_starts[r] up to term_starts[r + 1],
 * of coefficients[term_places[t]] times row term_sources[t] of `right`, or, if that source s is negative,
 * times the unit row with its 1 in column -1 - s. Terms that fall outside the row's pattern are dropped. */
typedef struct Combination {
    int row_count;
    int *term_starts, *term_sources, *term_places;
    const struct Combination *right; /* may be itself: then a row uses only earlier ones */
    Space coefficients;              /* SPACE_FIRST, which also holds D and T, or SPACE_SECOND */
    int *starts, *columns;           /* the pattern, by rows, each in rising order */
    Space space;                     /* its values are space[first + k], in the pattern's order */
    long first;
} Combination;

enum { MOST_COMBINATIONS = 4 };

typedef struct {
    int count;
    int *rows, *columns; /* of every entry; a Hessian's are in the lower triangle; equal positions add up */
    /* A mixed partial of two inputs that turn out to be one variable counts twice on the diagonal. */
    int doubled_count, *doubled;
    int combination_count;
    Combination combinations[MOST_COMBINATIONS]; /* to be computed in order after the plan's actions */
    long first_size;                             /* of SPACE_FIRST, with D and T */
    bool guarded; /* a product with a zero factor is zero, even if the other is NaN */
    double work;
    int border, *border_rows; /* the rows of D that count as variables; they are also the last entries */
} Chain;

/* For a plan of TASK_JACOBIAN or TASK_HESSIAN. NULL if there would be more than `limit` entries, or far more
 * work than that many would take. */
Chain *cograd_chain(Pool *pool, const Plan *plan, long limit);

/* A Hessian in the form of CogradProblem's bordered_pattern, in which an intermediate that depends on very
 * many variables counts as one more variable. If there is no such intermediate, or there are too many, the
 * result is that of cograd_chain. */
Chain *cograd_bordered_chain(Pool *pool, const Plan *plan, long limit);

/* Completes the entries. `row` is scratch with room for every variable and the border. */
void cograd_chain_apply(const Chain *chain, double *const *spaces, double *row);

#endif

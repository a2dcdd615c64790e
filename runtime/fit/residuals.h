/* residuals.h: the residuals r of a sum of squares and their Jacobian J, as a sparse matrix or as the
 * triangle of [J Z, r], for a few directions Z. */
#ifndef COGRAD_FIT_RESIDUALS_H
#define COGRAD_FIT_RESIDUALS_H

#include "runtime/core/run.h"
#include "runtime/fit/limits.h"

/* Column k of Z moves variable `variables[k]` alone, unless there is a basis: n rows of `count` numbers. */
typedef struct {
    int count;
    const int *variables;
    const double *basis;
} CogradDirections;

typedef struct {
    CogradRun *run;
    CogradResidualForm form;
    int count; /* of the residuals */

    CogradPattern pattern; /* once listed */
    double *values, *entries;

    /* For the triangle. The blocks are dealt into parts, whose number depends on the problem alone. */
    CogradDirections directions;
    int by_blocks, parts;
    long blocks;
    int *column_of;               /* of each variable, or -1 */
    int *by_block, *block_starts; /* the sparse entries */
    double *room, **columns;      /* for each part */
} CogradResidualSource;

/* Returns 0 if the objective is not known to be a sum of squares. */
int cograd_residuals_open(CogradResidualSource *residuals, CogradRun *run);

/* Each of these two returns 0 if memory runs out. The directions are borrowed. */
int cograd_residuals_list(CogradResidualSource *residuals);
int cograd_residuals_plan_triangle(CogradResidualSource *residuals, CogradDirections directions);

/* Sets `values` and `entries`. */
void cograd_residuals_evaluate(CogradResidualSource *residuals, const double *x);

/* Writes the triangle, whose order is one more than the count of the directions. */
void cograd_residuals_triangle(CogradResidualSource *residuals, const double *x, double *triangle);

/* Whether J could take far longer to list than the model does to solve, as behind a recursion. */
int cograd_residuals_may_be_huge(const CogradResidualSource *residuals);

#endif

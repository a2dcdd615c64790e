/* triangle.h: the factor R of a tall A = Q R, built up a block of rows at a time, so A is never stored.
 *
 * R is upper triangular, by rows, with `order` numbers in each. It starts as zeros. */
#ifndef COGRAD_FIT_TRIANGLE_H
#define COGRAD_FIT_TRIANGLE_H

enum { COGRAD_TRIANGLE_RUN = 16 };

/* Takes in a block of rows by Householder reflections, and spoils it. Each column has zeros after its last
 * row, up to a whole run. */
void cograd_triangle_absorb(double *r, int order, double *const *columns, int rows);

/* Takes in one row, which is zero before `first`, by Givens rotations, and spoils it. */
void cograd_triangle_absorb_row(double *r, int order, double *row, int first);

/* The x that minimises |A (x, 1)|, for the first order - 1 columns. Where a pivot is 0, so is x. */
void cograd_triangle_minimiser(const double *r, int order, double *x);

#endif

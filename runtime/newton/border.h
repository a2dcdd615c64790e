/* border.h: a Hessian that is sparse but for a few long sums u(x), such as that of (sum x[j])^2.
 *
 * The problem gives the sparse Hessian B in (x, u) and the gradients G of the sums, so that H = E' B E, where
 * E takes dx to (dx, du) with du = G (dx, du). In the pattern, sum k is number n + k, and its gradient is row
 * n + border + k. */
#ifndef COGRAD_NEWTON_BORDER_H
#define COGRAD_NEWTON_BORDER_H

#include "runtime/newton/hessian.h"

/* Once the pattern is known. Allocates; the caller tests run->out_of_memory. */
void cograd_border_open(CogradHessian *hessian);

/* Scales the entries. Each sum gets the size that gives its gradient length 1. */
void cograd_border_scale(CogradHessian *hessian);

/* product = H v; or, with `magnitudes`, |E'| |B| |E| v, which is the size of the terms of that. */
void cograd_border_multiply(CogradHessian *hessian, const double *v, double *product, int magnitudes);

/* The size of the main terms of each H[j,j]: its own, and those through the curvature of one sum. */
void cograd_border_diagonal(CogradHessian *hessian, double *diagonal);

#endif

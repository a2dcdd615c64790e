/* linearised.h: the model |r + J d|^2 of a sum of squares about one point, and its damped minimisers. With
 * few parameters it is the QR factor of [J, r]; with many, the augmented system [D, J'; J, -I]. Neither forms
 * J'J, which would square the condition number. Vectors have a number for each free variable. */
#ifndef COGRAD_FIT_LINEARISED_H
#define COGRAD_FIT_LINEARISED_H

#include "runtime/fit/residuals.h"
#include "runtime/sparse/factor.h"

typedef struct {
    double squares;           /* |r|^2 */
    double *slope, *lengths;  /* J'r, and the length of each column of J */
    double *triangle;         /* or else: */
    double *values, *entries; /* r and J */
} CogradLinearised;

typedef struct {
    CogradResidualSource source;
    int count, *variables; /* the free ones */
    int is_dense;
    CogradLinearised at, trial, spare;

    int *place_of; /* each variable's place among the free ones, or -1 */
    CogradFactor *factor;
    double *room;
} CogradFit;

/* Returns 0 if the objective is no sum of squares, no variable is free, or memory runs out; and, unless
 * `at_any_cost`, if Newton's method would be cheaper. Close it either way. */
int cograd_fit_open(CogradFit *fit, CogradRun *run, int at_any_cost);
void cograd_fit_close(CogradFit *fit);

/* Sets `trial`. Returns 0 if anything is not finite. */
int cograd_fit_try(CogradFit *fit, const double *x);

/* The d that minimises |r + J d|^2 + the sum of (damping[k] d[k])^2, at `at`. An infinite damping holds its
 * variable still. Returns 0 if there is none. */
int cograd_fit_solve(CogradFit *fit, const double *damping, double *d);

/* |r|^2 - |r + J d|^2 */
double cograd_fit_fall(CogradFit *fit, const double *d);

/* Whether J has full column rank, to within rounding. A sparse J is only checked for zero columns. */
int cograd_fit_has_rank(const CogradFit *fit);

#endif

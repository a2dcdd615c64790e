/* squares.h: finding the sums of weighted squares of `formula - data` in an objective's syntax tree. */
#ifndef COGRAD_SQUARES_H
#define COGRAD_SQUARES_H

#include "library/report/formula.h"

enum { MOST_NESTED_SUMS = 4, MOST_FITS = 6 };

/* A factor of data on the squared residual, raised to a power. */
typedef struct Weight Weight;
struct Weight {
    Formula formula;
    int power;          /* 1 or -1 outside the square, 2 or -2 inside it, 0 for a condition that must hold */
    const Weight *next; /* further out */
};

/* sign * sum over the indexings of the weights * (observed - fitted)^2, to be minimised. */
typedef struct {
    Formula indexings[MOST_NESTED_SUMS]; /* outermost first */
    int depth, sign;
    const Weight *weights;
    Formula square, observed, fitted;
} SumOfSquares;

typedef struct {
    SumOfSquares at[MOST_FITS];
    int count;
    bool has_more;        /* such sums than there is room for */
    bool has_other_terms; /* that depend on a variable, such as a penalty */
} SumsOfSquares;

/* Binds the objective's dummies. The instance has an objective. */
SumsOfSquares cograd_find_sums_of_squares(Pool *pool, Model *model, const Instance *instance);

#endif

/* fit.h: the numbers behind the picture of a fit. All of this runs inside cograd_work_at_point. */
#ifndef COGRAD_FIT_H
#define COGRAD_FIT_H

#include "library/entries.h"
#include "library/report/curve.h"
#include "library/report/squares.h"

typedef ARRAY(double) Numbers;

/* Rows that have the weight 0 are left out. */
typedef struct {
    SumOfSquares sum;
    int slots[MOST_NESTED_SUMS * MAX_LIVE_DUMMIES], slot_count; /* of the row's dummies */
    int rows, rows_left_out;
    Numbers members; /* the values of those dummies, row by row */
    Numbers observed, fitted;
    Numbers residuals; /* observed - fitted, times the root of the weights that change with the row */
    bool is_weighted;
    Formula deviation;  /* what each residual is divided by; no node if that is not how it is weighted */
    Numbers errors;     /* its values */
    Formula abscissa;   /* no node unless the fitted value is a function of one column of numbers */
    double *x;          /* its values */
    const Curve *curve; /* NULL if the formula has values only at the rows */
} Fit;

typedef struct {
    Fit at[MOST_FITS];
    int count;
    bool has_more, has_other_terms; /* as in SumsOfSquares */
} Fits;

void cograd_find_fits(Pool *pool, CogradModel *model, Fits *fits);

/* Gives the fit an abscissa and a curve, as far as it has them. */
void cograd_find_abscissa(Pool *pool, CogradModel *model, Fit *fit);

/* Sets the row's dummies. */
static inline void cograd_go_to_row(Model *model, const Fit *fit, int row)
{
    for (int d = 0; d < fit->slot_count; d++)
        cograd_dummies(model)[fit->slots[d]] = fit->members.at[row * fit->slot_count + d];
}

#endif

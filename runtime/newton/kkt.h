/* kkt.h: the one linear system behind every step. With slacks s for the constraints, and w = (x, s),
 *
 *     (H + Sx + primal D) dx + J' dy        = bx
 *         (Ss + primal D) ds -    dy        = bs
 *                 J dx - ds - dual * dy     = -r
 *
 * The slacks are eliminated, so the matrix that is factored has order n + m and never changes its pattern.
 * Without a Hessian matrix, H is left out of the factor. Each sum of a Hessian's border adds two last rows:
 * its change du, and the equation that defines du. */
#ifndef COGRAD_NEWTON_KKT_H
#define COGRAD_NEWTON_KKT_H

#include "runtime/newton/hessian.h"
#include "runtime/sparse/factor.h"

/* An entry of S that holds its unknown still. For a slack, an entry of 0 drops the constraint instead. */
#define COGRAD_KKT_HOLD 1e40

typedef enum {
    COGRAD_KKT_MOVES,
    COGRAD_KKT_FIXED,  /* by equal bounds; a fixed slack makes an equation */
    COGRAD_KKT_DROPPED /* a slack with no bounds, whose dy is 0 */
} CogradKktRole;

/* The inertia correction of one sequence of systems. The primal shift is Waechter and Biegler's delta_w, and
 * the dual one their delta_c. */
typedef struct {
    double first;         /* the primal shift to try when none has served before */
    const double *metric; /* D for the variables, with 0 for the slacks; NULL for D = I */

    double primal, dual; /* in the last factorisation */
    double last;         /* the last primal shift that was needed */
    int corrections;     /* primal shifts tried for the last factorisation */
    int lost_rank;       /* factorisations in a row that needed a dual shift */
} CogradShift;

typedef struct {
    CogradIterate *iterate;
    CogradHessian hessian;
    unsigned char *role; /* n + m */
    double *diagonal;    /* S, n + m; the caller's to set before factoring */

    CogradFactor *factor; /* NULL until analysed, or if it would not fit */
    CogradFactorCost cost;
    int has_hessian;    /* in the factor's pattern */
    int border;         /* likewise */
    int factored;       /* with the right inertia, though perhaps at an earlier point */
    CogradShift *shift; /* of the last factorisation */
    CogradPivoting pivoting;
    double refused; /* the last limit within which the Hessian could not be had */
    int fresh;      /* the entries have changed since the factor last took them */
    double *entries, *added, *right, *solution;
} CogradKkt;

/* 1e8 entries take 800 MB. A huge problem may have 60 for each row, up to about 10 GB. */
static inline int cograd_factor_is_too_large(CogradFactorCost cost, int order)
{
    return cost.entries > cograd_clamp(60.0 * order, 1e8, 1.2e9);
}

/* Allocates; the caller tests run->out_of_memory. Free it either way. */
void cograd_kkt_create(CogradKkt *kkt, CogradIterate *iterate);
void cograd_kkt_free(CogradKkt *kkt);

/* Obtains the Hessian matrix, if it has at most so many entries, and analyses the system with it. Returns
 * whether there is such a factor. */
int cograd_kkt_afford(CogradKkt *kkt, double most_entries);

/* Analyses the system without a Hessian, unless there is a factor already. Returns whether there is one. */
int cograd_kkt_afford_jacobian(CogradKkt *kkt);

/* Takes J, and the Hessian of weight * f + y.c, at the current point. H is zero if y is NULL. */
void cograd_kkt_load(CogradKkt *kkt, double weight, const double *y);

/* Factors with at least these shifts, and with more if the step would not be that of a minimisation: the
 * dual shift repairs lost rank, the primal one negative curvature. Returns 0 if no shift serves. */
int cograd_kkt_factor(CogradKkt *kkt, CogradShift *shift, double primal, double dual);

/* Factors with the shifts as they are, but for a repair of lost rank. Returns 0 if that does not serve. */
int cograd_kkt_refactor(CogradKkt *kkt, CogradShift *shift);

/* b and dw have n + m numbers; r, which may be NULL for zero, and dy have m. A rough solve is not refined.
 * Returns 0 if the answer is not finite. */
int cograd_kkt_solve(CogradKkt *kkt, const double *b, const double *r, double *dw, double *dy, int rough);

/* The work of one factorisation, and of one rough solve. */
double cograd_kkt_factor_work(const CogradKkt *kkt);
double cograd_kkt_solve_work(const CogradKkt *kkt);
int cograd_kkt_is_costly(const CogradKkt *kkt); /* whether a factorisation takes milliseconds */

#endif

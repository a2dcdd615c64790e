/* policy.h: what the default solver tries, in what order, and when it gives way. */
#ifndef COGRAD_AUTO_POLICY_H
#define COGRAD_AUTO_POLICY_H

#include "runtime/interior/path.h"
#include "runtime/lagrangian/lagrangian.h"

/* Work is counted in arithmetic operations, never in seconds, so that a run repeats exactly. policy.c has the
 * values, with their reasons. */
typedef struct {
    double free_work, costly_work, polish_share;
    double hessian_work, constrained_entries, most_entries;
    double like_sizes, cheap_factor;
    int many_bounds, patience, escapes, least_products;
    CogradPathStart usual, gentle, warm, shortest;
} CogradThresholds;

extern const CogradThresholds cograd_thresholds;

typedef struct {
    CogradRun *run;
    CogradMonitor monitor;
    CogradInterior interior; /* these two are allocated when first used */
    CogradProjected projected;
    CogradPathStart path;    /* the user's choice for the interior-point method */
    int matrix_free;         /* the user has asked for no Hessian matrix */
    int is_near;             /* the start is the answer to a problem much like this one */
    double *start, *start_y; /* start_y is NULL without a warm start */
    double *far_x;           /* where f has diverged; allocated when first used */
} CogradSolver;

enum { COGRAD_FOR_AUTO = 1, COGRAD_FOR_BARRIER = 2, COGRAD_FOR_LAGRANGIAN = 4, COGRAD_FOR_LM = 8 };

typedef enum {
    COGRAD_BY_MARQUARDT,
    COGRAD_BY_LBFGS,
    COGRAD_BY_NEWTON,
    COGRAD_BY_INTERIOR,
    COGRAD_BY_MULTIPLIERS,
    COGRAD_BY_FEASIBILITY
} CogradStrategy;

typedef enum { COGRAD_FROM_START, COGRAD_FROM_BEST } CogradOrigin;

typedef struct {
    int methods; /* the COGRAD_FOR_ methods that take it */
    int needs;   /* the IF_ conditions of policy.c that must all hold */
    CogradStrategy strategy;
    CogradOrigin origin;
    const CogradPathStart *path; /* NULL for the user's */
    long most_steps;             /* 0 for no limit */
} CogradStage;

/* The first stage from number *index on that applies, or NULL. Moves *index past it. */
const CogradStage *cograd_next_stage(CogradSolver *solver, int method, int *index);

/* Runs a stage from the current point, with its multipliers. */
CogradOutcome cograd_run_stage(CogradSolver *solver, const CogradStage *stage);

/* The entries that a Hessian matrix may have by now. */
double cograd_affordable_entries(const CogradSolver *solver);

/* Whether the problem is large and unconstrained, so that second derivatives may never pay. */
int cograd_starts_with_gradients(const CogradSolver *solver);

/* Goes on from a point just off a saddle, where the scaled merit fell by so much. */
CogradOutcome cograd_resume_after_saddle(CogradSolver *solver, double fall);

CogradOutcome cograd_seek_feasibility(CogradSolver *solver);

#endif

/* monitor.h: what every Newton-type method does between steps: test the point, keep the best, report, and
 * notice when to stop. */
#ifndef COGRAD_NEWTON_MONITOR_H
#define COGRAD_NEWTON_MONITOR_H

#include "runtime/newton/convergence.h"

/* How a method ends. */
typedef enum {
    COGRAD_OUTCOME_GOING, /* it has not */
    COGRAD_OUTCOME_CONVERGED,
    COGRAD_OUTCOME_STUCK,
    COGRAD_OUTCOME_INFEASIBLE, /* at a stationary point of the violation */
    COGRAD_OUTCOME_DIVERGED,   /* the objective falls without limit */
    COGRAD_OUTCOME_ENDED       /* by the user, a limit or want of memory */
} CogradOutcome;

/* The columns of a trace. */
enum {
    COGRAD_DETAIL_BARRIER,
    COGRAD_DETAIL_PENALTY,
    COGRAD_DETAIL_SHIFT,
    COGRAD_DETAIL_INNER,
    COGRAD_DETAIL_COUNT
};

typedef struct {
    CogradIterate iterate;
    CogradKkt kkt;
    CogradNewtonStep step;
    CogradConvergence test;
    CogradRun *run;

    CogradAssessment now; /* of the current point, as last measured */
    int finished;         /* it is the answer, and more steps are not worth their work */
    double details[COGRAD_DETAIL_COUNT];

    /* The best point, in run->x and run->y. One that passes beats a feasible one, which beats the rest. */
    CogradAssessment best;
    int has_best, best_is_current;
    double *best_rounding;
    double ceiling, ceiling_violation; /* f and the relative violation of a point that an answer must match */

    /* Set by the caller. Once a point passes, steps go on for polish_share of the work so far, plus
     * polish_work, to gain more digits. */
    double polish_share, polish_work;

    long last_iteration;
    double last_work;
    int reported;
    double reported_f, reported_optimality; /* in the last report */
    double polish_until;
    double *far_x, far_f, far_size; /* an earlier point of a run that is far out */
} CogradMonitor;

/* Allocates all that the methods share; the caller tests run->out_of_memory. Close it either way. */
void cograd_monitor_open(CogradMonitor *monitor, CogradRun *run, int fix_variables);
void cograd_monitor_close(CogradMonitor *monitor);

/* The method that runs next is stuck after so many steps, or none for no limit, or so much work. */
void cograd_monitor_allow(CogradMonitor *monitor, long steps, double work);

/* Assesses the current point with multipliers y, and keeps it if it is the best. */
void cograd_monitor_measure(CogradMonitor *monitor, const double *y);

/* Counts and reports the step to the point last measured. The outcome does not take in `finished`. */
CogradOutcome cograd_monitor_report(CogradMonitor *monitor, double step, const char *phase);

/* Both of those. */
CogradOutcome cograd_monitor_record(CogradMonitor *monitor, double step, const char *phase);

/* Measures the point that a method starts from, and reports it if it is the first. */
CogradOutcome cograd_monitor_begin(CogradMonitor *monitor);

/* Makes the current point, as last measured, the one to return. */
void cograd_monitor_keep(CogradMonitor *monitor);

/* From now on a point that passes is an answer only if it is at least `margin` below the best one. */
void cograd_monitor_demand(CogradMonitor *monitor, double margin);

#endif

/* cograd_solver.h: solving a problem that is given as callbacks.
 *
 *     minimise f(x)   subject to   constraint_lower <= c(x) <= constraint_upper,   lower <= x <= upper
 *
 * A struct that begins with `size` may gain fields at its end in later releases. Zero it, set `size` to its
 * sizeof, and fill in what you need: zero always means the default. */
#ifndef COGRAD_SOLVER_H
#define COGRAD_SOLVER_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where a sparse matrix has entries, counted from 0, in any order. Entries at one position add up. */
typedef struct {
    int count;
    const int *rows, *columns; /* the problem owns them; they last until the solve ends */
    double work;               /* rough arithmetic operations to compute the entries once; 0 if unknown */
} CogradPattern;

/* A callback reports a point outside the domain by a result that is not finite. */
typedef struct {
    size_t size;
    void *context; /* passed to every callback */
    int variables, constraints;
    int maximize;                /* nonzero: find the largest f; the callbacks still give f itself */
    const double *lower, *upper; /* NULL for none, infinite for none on one variable; equal bounds fix it */
    const double *constraint_lower, *constraint_upper; /* likewise; equal bounds make an equation */

    /* Returns f(x), and writes its gradient unless that is NULL. */
    double (*objective)(void *context, const double *x, double *gradient);

    /* Needed if there are constraints. Rows are constraints. A pattern function returns 0 if it fails. */
    void (*constraint_values)(void *context, const double *x, double *values);
    int (*jacobian_pattern)(void *context, CogradPattern *pattern);
    void (*jacobian)(void *context, const double *x, double *entries);

    /* Optional second derivatives of weight * f + sum of multipliers[i] * c[i]. The matrix is given by its
     * lower triangle (row >= column). hessian_pattern may return 0 if the matrix would have more than
     * `limit` entries, and may be asked again with a larger limit. */
    int (*hessian_pattern)(void *context, long limit, CogradPattern *pattern);
    void (*hessian)(void *context, const double *x, double weight, const double *multipliers,
                    double *entries);
    void (*hessian_product)(void *context, const double *x, double weight, const double *multipliers,
                            const double *direction, double *product);

    /* Optional names for messages, written as a string of at most `size` bytes. */
    void (*variable_name)(void *context, int variable, char *name, size_t size);
    void (*constraint_name)(void *context, int constraint, char *name, size_t size);

    /* Optional hints. */
    double gradient_work;   /* rough arithmetic operations for one objective with its gradient */
    int linear_constraints; /* nonzero if the Jacobian is the same at every point */
} CogradProblem;

/* One step of a run, as the progress callback sees it. Its pointers last until the callback returns. */
typedef struct {
    long iteration; /* 0 is the start point */
    double objective, optimality, violation;
    double step;       /* the step length that led here */
    long evaluations;  /* objectives, gradients and Hessians so far */
    double seconds;    /* since the solve began */
    const double *x;   /* the current point */
    const char *phase; /* what kind of step it was, such as "restoration" */
    int detail_count;  /* a method's own figures; the names are the same throughout a run */
    const char *const *detail_names;
    const double *details;
} CogradProgress;

typedef struct {
    size_t size;
    const char *method;          /* default "auto" */
    const char *const *settings; /* the method's own, each "key=value" */
    int setting_count;
    double tolerance;    /* default 1e-6 */
    long max_iterations; /* default: the method's own; negative allows no step at all */
    double time_limit;   /* seconds; default none */
    int threads;         /* default: every core that the process may use, where that pays */
    /* Called at the start and after each step. Returning nonzero ends the run as COGRAD_INTERRUPTED. */
    int (*progress)(void *context, const CogradProgress *progress);
    void *progress_context;
    const double
        *start_multipliers; /* optional warm start, one for each constraint, signed as in the result */
    /* Optional. A signal handler may set this flag to end the run as COGRAD_INTERRUPTED inside a long step.
     */
    const volatile int *cancel;
} CogradOptions;

typedef enum {
    COGRAD_SOLVED,
    COGRAD_UNBOUNDED,
    COGRAD_INFEASIBLE,
    COGRAD_EVALUATION_ERROR,
    COGRAD_STALLED,
    COGRAD_ITERATION_LIMIT,
    COGRAD_TIME_LIMIT,
    COGRAD_INTERRUPTED,
    COGRAD_INVALID, /* nothing ran: an unknown method or setting, or a problem that the method refuses */
    COGRAD_OUT_OF_MEMORY
} CogradStatus;

typedef struct {
    size_t size;
    /* Optional arrays of the caller's, filled by the solve. A multiplier is the change of the optimal
     * objective per unit of the active bound. */
    double *multipliers;       /* one for each constraint */
    double *bound_multipliers; /* one for each variable */

    CogradStatus status;
    char message[512];  /* one sentence: why it stopped and, if unsolved, what to try */
    const char *method; /* what ran; a static string */
    double objective;   /* in the problem's own sense */
    double optimality;  /* largest entry of the projected gradient of the Lagrangian */
    double violation;   /* largest violation of a constraint or bound */
    long iterations;
    long objective_evaluations, gradient_evaluations, hessian_evaluations;
    double seconds;
} CogradResult;

/* Solves from the point x, which it overwrites with the best point found. Options may be NULL.
 * COGRAD_SOLVED means that optimality and violation, computed afresh at that point, meet the tolerance. */
CogradStatus cograd_minimize(const CogradProblem *problem, const CogradOptions *options, double *x,
                             CogradResult *result);

/* "solved", "iteration_limit" and so on. */
const char *cograd_status_name(CogradStatus status);

typedef struct {
    const char *name, *family, *summary;
    const char *accepts;  /* "unconstrained", "equalities" or "any" */
    const char *settings; /* each as key=default, separated by spaces */
} CogradMethodInfo;

/* Method number `index`, counted from 0, or NULL past the last. */
const CogradMethodInfo *cograd_method_info(int index);

#ifdef __cplusplus
}
#endif

#endif

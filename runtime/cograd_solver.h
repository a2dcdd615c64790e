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

typedef struct CogradSmoothForm CogradSmoothForm;
typedef struct CogradResidualForm CogradResidualForm;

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

    /* Optional structure. It is ignored unless structure_context equals context, so a copy of a problem that
     * has been given other callbacks and their context does not inherit it. */
    void *structure_context;
    /* Nonzero if this constraint is linear. One that also has a single free variable acts as its bound. */
    int (*is_linear)(void *context, int constraint);
    /* These stand in for hessian_pattern and hessian where a few long sums u(x) would make the matrix dense.
     * With n variables and *border sums, u[k] counts as variable n + k of the Hessian. The last entries, by
     * rising row, are the slopes of each u[k] in x and in earlier sums, as row n + *border + k. */
    int (*bordered_pattern)(void *context, long limit, CogradPattern *pattern, int *border);
    void (*bordered_hessian)(void *context, const double *x, double weight, const double *multipliers,
                             double *entries);
    /* Writes a form of the problem without its kinks, or returns 0. Its pointers last for the solve. */
    int (*smooth_form)(void *context, CogradSmoothForm *form);
    /* Likewise, the residuals of an objective that is a sum of squares. */
    int (*residual_form)(void *context, CogradResidualForm *form);
} CogradProblem;

enum { COGRAD_BLOCK_ROWS = 256, COGRAD_BLOCK_STRIDE = 264 };

/* f = weight * (the sum of the squared residuals) + a constant. */
struct CogradResidualForm {
    /* The callback that it stands for. */
    double (*objective)(void *context, const double *x, double *gradient);
    double weight;
    long observations;     /* the residuals that count as such */
    CogradProblem problem; /* its constraints are the residuals; only they and their Jacobian are used */

    int may_fill; /* the residuals share intermediates, so their Jacobian may be far larger than the model */

    /* Optional, so that a long fit need never be stored. Before each pass over the blocks, begin_blocks is
     * called. Then `block`, on any threads, writes up to COGRAD_BLOCK_ROWS residuals, followed by their
     * slopes in each variable, as columns that begin COGRAD_BLOCK_STRIDE apart, and returns how many. Both
     * get problem.context. */
    long blocks;
    void (*begin_blocks)(void *context);
    int (*block)(void *context, const double *x, long number, double *columns);
};

/* What takes the place of a kink, and the extra constraints that hold it above the kink's value. */
typedef enum {
    COGRAD_KINK_ABS, /* |a| becomes p + q, for neighbouring variables p, q >= 0, with a - p + q = 0 */
    COGRAD_KINK_MAX, /* max(a, b, ...) becomes t, with t - a >= 0, t - b >= 0, ... */
    COGRAD_KINK_NORM /* sqrt(S), for a sum of squares S, becomes t >= 0, with t - S / t >= 0 */
} CogradKinkKind;

/* The methods that take any constraints solve this in place of the problem, and check the answer on both. */
struct CogradSmoothForm {
    /* The extra variables and constraints come last. Its bounds and names are not used. */
    CogradProblem problem;
    /* The callbacks that it stands for. A copy of the problem that has others is solved as it is. */
    double (*objective)(void *context, const double *x, double *gradient);
    void (*constraint_values)(void *context, const double *x, double *values);
    int kinks;               /* runs of extra constraints, each from one term of the problem */
    const int *kinds, *ends; /* of each run: its CogradKinkKind, and one past its last constraint */
    const int *owners;       /* of each extra constraint: its variable p or t */
};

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
    /* Optional warm start, one for each constraint, signed as in the result. */
    const double *start_multipliers;
    /* Optional. A signal handler may set it, to end the run as COGRAD_INTERRUPTED even inside a step. */
    const volatile int *cancel;
    /* Nonzero: a paper's method leaves the relative figures of the result NaN, which saves their time. */
    int skip_review;
    /* Nonzero: the start is near the answer, as after a small change of the data. cograd_solve then takes the
     * scales, the analysis and, without start_multipliers, the multipliers from the model's latest solve. */
    int warm;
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

    /* The figures that have no units, or NaN where a run ended before they could be had. */
    double relative_optimality; /* the lesser of what a Newton step would change in x and in f */
    double relative_violation;  /* the largest violation as a part of its constraint's terms */
    char warning[256];          /* one sentence, such as that only a paper's own test passed; or empty */
} CogradResult;

/* Solves from the point x, which it overwrites with the best point found. Options may be NULL.
 * COGRAD_SOLVED means that optimality and violation, computed afresh at that point, meet the tolerance or are
 * mere rounding, and that the relative figures meet it too unless there is a warning. */
CogradStatus cograd_minimize(const CogradProblem *problem, const CogradOptions *options, double *x,
                             CogradResult *result);

/* "solved", "iteration_limit" and so on. */
const char *cograd_status_name(CogradStatus status);

typedef struct {
    const char *name, *family, *summary;
    const char *accepts;  /* "unconstrained", "bounds", "equalities" or "any" */
    const char *settings; /* each as key=default, separated by spaces */
} CogradMethodInfo;

/* Method number `index`, counted from 0, or NULL past the last. */
const CogradMethodInfo *cograd_method_info(int index);

#ifdef __cplusplus
}
#endif

#endif

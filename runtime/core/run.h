/* run.h: the state of one solve, and all that a method needs from outside itself.
 *
 * A method always minimises: f below is the user's objective, negated for `maximize`. Its Lagrangian is
 *
 *     L = f + y.c
 *
 * so y[i] <= 0 on an active lower bound of c[i], and y[i] >= 0 on an active upper one.
 *
 * A method starts from run->x, which is inside the bounds, and reports the start and each step with
 * cograd_report. However it ends, it leaves its best point in run->x and its multipliers in run->y.
 * The core then evaluates that point afresh, and only that decides whether the run is `solved`. */
#ifndef COGRAD_RUN_H
#define COGRAD_RUN_H

#include "runtime/cograd_solver.h"
#include "runtime/core/portable.h"
#include "runtime/core/recall.h"

#define COGRAD_DEFAULT_TOLERANCE 1e-6
enum { COGRAD_NAME_SIZE = 80 };

typedef struct CogradRun CogradRun;
typedef struct CogradBlock CogradBlock;

/* A row of the method table. */
typedef struct {
    CogradMethodInfo info;
    void (*solve)(CogradRun *run); /* calls cograd_end, or runs out of memory, before it returns */
    long max_iterations;           /* the default limit */
} CogradMethod;

/* How far a point is from a solution. NaN comes through, and never converges. */
typedef struct {
    double optimality, violation;
    int worst_variable;   /* with the largest projected gradient; -1 if none, or a multiplier is worse */
    int worst_constraint; /* the most violated, or -1 */
    int converged;        /* both meet the tolerance, or exceed it only by rounding */
    int by_rounding;      /* the latter */
} CogradMeasure;

struct CogradRun {
    CogradProblem problem; /* call it through the functions below; its bounds may be NULL */
    CogradOptions options;
    const CogradMethod *method;
    const CogradRun *written; /* if this is the run of a smooth form, that of the problem as written */
    CogradRecall *recall;     /* or NULL */
    void *platform;           /* an exported solver's memory and plans; a smooth form's run shares them */
    int n, m;                 /* variables, fixed ones included, and constraints */
    double *x;
    double *y; /* m multipliers: zero at first, or the warm start if options.start_multipliers is set */
    const double *lower, *upper; /* the problem's, unless a method has narrowed them; may be NULL */
    const double *constraint_lower, *constraint_upper; /* m each, never NULL if m > 0 */
    const double *sizes; /* typical of each variable, for differences; NULL stands for ones */
    int fixed_count;
    int *fixed;           /* the variables with equal bounds, in rising order */
    int has_bounds;       /* some variable that is not fixed has a finite bound */
    int has_inequalities; /* some constraint is not an equation */
    int has_cones;        /* some constraint of a smooth form bounds a norm */
    double sense;         /* 1, or -1 for `maximize` */
    double tolerance;
    long max_iterations;
    int threads; /* at least 1; pass it to the vector kernels */

    long iterations; /* a method adds 1 for each step, before it reports the step */
    long objective_evaluations, gradient_evaluations, hessian_evaluations;
    double work;          /* rough arithmetic operations so far; a method adds those of its own algebra */
    double gradient_work; /* of one objective with its gradient; estimated if the problem does not say */

    CogradPattern jacobian; /* loaded and range-checked before the method starts; empty if m = 0 */
    CogradPattern hessian;  /* valid once cograd_load_hessian has succeeded */
    int border;             /* the sums that it has besides the variables */

    /* The columns of a trace. A method points these at its own arrays before its first report. */
    int detail_count;
    const char *const *detail_names;
    const double *details;

    /* What the scale-free test of newton/convergence.h found at the returned point, if it was applied. */
    double relative_optimality, relative_violation; /* NaN until then */
    int fails_relative_test;
    const double *rounding; /* for cograd_measure */
    char warning[256];

    int ended, out_of_memory;
    double wanted, wanted_by_factor; /* bytes that the library could not have */
    CogradStatus status;
    char message[512];
    const char *method_name; /* what ran, a static string; `auto` may say more exactly */

    /* The core's own. */
    CogradBlock *blocks;
    double *start; /* a copy, if the solution is to be reviewed */
    double started;
    int hessian_loaded, progress_cancelled;
    unsigned char *is_fixed;
    double *shifted_x;                /* room for a product; allocated when first used */
    double *residual, *residual_size; /* g + J'y and the size of its terms, as last measured */
};

static inline double cograd_lower(const CogradRun *run, int j)
{
    return run->lower ? run->lower[j] : -HUGE_VAL;
}

static inline double cograd_upper(const CogradRun *run, int j)
{
    return run->upper ? run->upper[j] : HUGE_VAL;
}

/* Whether this is a warm solve that follows another. */
static inline int cograd_recalls(const CogradRun *run)
{
    return run->options.warm && run->recall && run->recall->has_sizes;
}

/* What cograd_minimize does before and after a method. Opening returns 0 if the run has already ended. Either
 * way it must be closed, which frees its memory. These three are in runtime/entry/, above the methods. */
int cograd_open_run(CogradRun *run, const CogradProblem *problem, const CogradOptions *options, double *x);
void cograd_close_run(CogradRun *run);

const CogradMethod *cograd_find_method(const char *name); /* NULL if there is none */

/* Memory. A block is zeroed and lasts until the run ends or it is released. Failure returns NULL and sets
 * run->out_of_memory, so a method can allocate all that it needs, test that once and simply return. `kept` is
 * an earlier value of run->blocks, and that block must not have been released since. */
void *cograd_allocate(CogradRun *run, size_t count, size_t size);
void cograd_release(CogradRun *run, void *memory);                  /* accepts NULL */
void cograd_release_after(CogradRun *run, const CogradBlock *kept); /* the newer blocks; all for NULL */

static inline double *cograd_doubles(CogradRun *run, size_t count)
{
    return (double *)cograd_allocate(run, count, sizeof(double));
}

static inline int *cograd_ints(CogradRun *run, size_t count)
{
    return (int *)cograd_allocate(run, count, sizeof(int));
}

/* Evaluation. These count evaluations and work, and give zero for every derivative with respect to a fixed
 * variable, so a Hessian has an empty row and column there. Results may be NaN or infinite. The same point
 * may give values that differ by rounding later in a run, when the model changes its back end. */
double cograd_objective(CogradRun *run, const double *x, double *gradient); /* gradient may be NULL */
void cograd_constraints(CogradRun *run, const double *x, double *values);
void cograd_jacobian(CogradRun *run, const double *x, double *entries);

/* Fills run->hessian. Returns 0 if the problem has no Hessian matrix, or none within `limit` entries. */
int cograd_load_hessian(CogradRun *run, long limit);

/* Of weight * f + y.c; y may be NULL if m = 0. Without a callback the product is a central difference of
 * gradients that stays inside the bounds; it is NaN if its memory cannot be had. */
void cograd_hessian(CogradRun *run, const double *x, double weight, const double *y, double *entries);
void cograd_hessian_product(CogradRun *run, const double *x, double weight, const double *y,
                            const double *direction, double *product);

/* sum += J'y, for the entries of the Jacobian. */
void cograd_add_jacobian_transposed(const CogradRun *run, const double *entries, const double *y,
                                    double *sum);

/* The first-order test in the model's own units, on values that the caller has at x (c, entries and y are
 * unused if m = 0). With r = g + J'y, optimality is the largest of
 *     min(|r[j]|, distance from x[j] to the bound that -r[j] points at)
 *     min(|y[i]|, distance from c[i] to the bound that the sign of y[i] names)
 * and must meet the tolerance, as must the violation. The one scaling: where g[j] and the terms of (J'y)[j]
 * cancel, r[j] is first divided by max(1, min(sum of their sizes, max|g|) / 100).
 * `rounding` is NULL, or has for each r[j] and then each c[i] an error that passes as mere rounding. */
CogradMeasure cograd_measure(CogradRun *run, const double *x, const double *y, const double *gradient,
                             const double *c, const double *entries, const double *rounding);

/* Settings. The keys and their defaults are those of the method's row; the core has refused any other key.
 * A bad value ends the run as COGRAD_INVALID, so read them all and then test run->ended.
 * `choices` is like "spectral|anticipative", and the result counts from 0. */
int cograd_setting_given(const CogradRun *run, const char *key);
int cograd_setting_known(const CogradRun *run, const char *key);   /* the row has this key */
int cograd_setting_changed(const CogradRun *run, const char *key); /* given, and not as the default */
double cograd_setting_number(CogradRun *run, const char *key, double least, double most);
int cograd_setting_integer(CogradRun *run, const char *key, int least, int most);
int cograd_setting_choice(CogradRun *run, const char *key, const char *choices);

/* Shows the start or a step to the user; `value` is f. Returns nonzero, having ended the run, if the user
 * cancels or the limit on iterations or time is reached. */
int cograd_report(CogradRun *run, const double *x, double value, double optimality, double violation,
                  double step, const char *phase);

/* Shows a point that is no step, such as an earlier one that the run returns to. Ends nothing. */
void cograd_show(CogradRun *run, const double *x, double value, double optimality, double violation,
                 double step, const char *phase);

/* For long inner loops: returns nonzero if the run has ended, as it does here on a cancel or a timeout. */
int cograd_should_stop(CogradRun *run);
int cograd_stop_is_due(const void *run); /* only asks, so any thread may */

/* Ends the run with one sentence. The first ending stands. COGRAD_SOLVED is only a claim, which the
 * core checks; a run that stalls or meets a limit at a point that passes the test is solved too. */
void cograd_end(CogradRun *run, CogradStatus status, const char *format, ...) COGRAD_PRINTF(3, 4);
void cograd_end_solved(CogradRun *run);
void cograd_end_solved_to_rounding(CogradRun *run);
void cograd_end_unbounded(CogradRun *run, const double *x, double value); /* names the largest variable */
void cograd_end_undefined(CogradRun *run, const double *x); /* finds and names what is not finite at x */

/* As snprintf, for the formats that platform.h lists. */
void cograd_compose(char *text, size_t size, const char *format, ...) COGRAD_PRINTF(3, 4);

/* Takes back an ending, for a method that has another way to try. */
void cograd_resume(CogradRun *run);

/* A name for a message. Keep it in a variable: in C99 the text of a returned struct does not last. */
typedef struct {
    char text[COGRAD_NAME_SIZE];
} CogradLabel;

CogradLabel cograd_variable_label(const CogradRun *run, int variable);
CogradLabel cograd_constraint_label(const CogradRun *run, int constraint);

#endif

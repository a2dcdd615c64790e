/* cograd.h: reading a model, evaluating it with exact derivatives, and solving it.
 *
 *     CogradModel *model = cograd_create();
 *     cograd_add_text(model, "example", "var x; minimize f: (x - 3)^2;");
 *     CogradResult result = {sizeof result};
 *     if (cograd_load(model, NULL) != COGRAD_OK)
 *         fputs(cograd_message(model), stderr);
 *     else if (cograd_solve(model, NULL, &result) == COGRAD_SOLVED)
 *         printf("%g\n", cograd_point(model)[0]);
 *     cograd_destroy(model);
 *
 * The library never exits or prints, and ignores the locale. A model belongs to one thread at a time;
 * different models are independent. Strings and arrays passed in are copied. Those returned belong to the
 * model. Structs that begin with `size` follow the rule in cograd_solver.h. */
#ifndef COGRAD_H
#define COGRAD_H

#include "cograd_solver.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct CogradModel CogradModel;

typedef enum {
    COGRAD_OK,
    COGRAD_BAD_INPUT,  /* a fault in the model, its data or the arguments */
    COGRAD_NOT_FINITE, /* a value or a derivative is not finite at the point */
    COGRAD_FAILED,     /* the machine let us down: a compiler, a thread, a file */
    COGRAD_NO_MEMORY
} CogradError;

const char *cograd_version(void);

/* An empty model, or NULL without memory. Every function that returns a CogradError accepts that NULL. */
CogradModel *cograd_create(void);
void cograd_destroy(CogradModel *model);

/* The cause of the latest failure, as whole lines: "FILE:LINE:COLUMN: error: ..." with the line and a caret
 * where the fault has a place, and "error: ..." otherwise. */
const char *cograd_message(const CogradModel *model);
/* The kind of that failure, for the functions that return only NULL or -1. */
CogradError cograd_last_error(const CogradModel *model);

/* ---- Before loading. If one of these fails, so does cograd_load: only that one needs a check. ---- */

/* A model or, if the name ends in ".dat", data. They are read in the order given. */
CogradError cograd_add_file(CogradModel *model, const char *path);
CogradError cograd_add_text(CogradModel *model, const char *name, const char *text);
/* A table whose header names parameters and sets. */
CogradError cograd_add_csv(CogradModel *model, const char *path);
/* Overrides a scalar parameter with a number or a string, as one would type it. */
CogradError cograd_set_text(CogradModel *model, const char *name, const char *value);
/* Keeps a parameter changeable after loading. Loading refuses one that decides a size or a subscript. */
CogradError cograd_keep_tunable(CogradModel *model, const char *name);

/* Give an indexed parameter its values, in the order of its index set with the last index running fastest,
 * or a scalar one its value. After loading they work for tunable parameters, and compile nothing. */
CogradError cograd_set_values(CogradModel *model, const char *name, const double *values, int count);
CogradError cograd_set_value(CogradModel *model, const char *name, double value);

/* ---- Loading ---- */

typedef enum { COGRAD_BACKEND_AUTO, COGRAD_BACKEND_TCC, COGRAD_BACKEND_NATIVE } CogradBackend;

typedef struct {
    size_t size;
    CogradBackend backend;
    int threads;             /* default: every core that the process may use, where that pays */
    int relax;               /* nonzero: treat integer variables as continuous */
    unsigned long long seed; /* for the model's random functions and for cograd_multistart */
    void *context;           /* passed to the three callbacks */
    void (*warn)(void *context, const char *lines);
    void (*print)(void *context, const char *text); /* what display and printf write */
    /* Without this, reading stops at the first `solve` statement. With it, every statement runs: it is
     * called with the loaded model at each `solve`, or at the end if there is none, and later statements
     * see the point that it leaves. Returning nonzero stops the reading. The model is loaded only during
     * these calls. */
    int (*at_solve)(void *context, CogradModel *model);
} CogradLoadOptions;

/* Reads and checks everything added, once. Options may be NULL. Code is compiled when it is first needed. */
CogradError cograd_load(CogradModel *model, const CogradLoadOptions *options);

/* ---- A loaded model ---- */

int cograd_variable_count(const CogradModel *model); /* fixed ones too */
int cograd_constraint_count(const CogradModel *model);

/* The current point: at first the model's start, after a solve its result. The caller may write to it. */
double *cograd_point(CogradModel *model);
/* Whether a variable is under `fix` or has equal bounds. */
int cograd_is_fixed(const CogradModel *model, int variable);

/* Names as AMPL spells them: x, y[2,5], ship['a','b']. A name lasts until the next one is asked for, and is
 * NULL without memory. A model with no objective has the objective name "". */
const char *cograd_variable_name(CogradModel *model, int variable);
const char *cograd_constraint_name(CogradModel *model, int constraint);
const char *cograd_objective_name(CogradModel *model);
/* The number that goes with a name, or -1. */
int cograd_variable_number(CogradModel *model, const char *name);
int cograd_constraint_number(CogradModel *model, const char *name);

/* Two lists, counted from 0, with NULL past the last: the files and texts that were read, included ones too;
 * and the sets, parameters and variables that nothing refers to. */
const char *cograd_input_path(const CogradModel *model, int index);
const char *cograd_unused_name(const CogradModel *model, int index);

/* As written: terms that cancel still count. For the constraints it is the highest among them. */
typedef enum { COGRAD_CONSTANT, COGRAD_LINEAR, COGRAD_QUADRATIC, COGRAD_NONLINEAR } CogradDegree;
CogradDegree cograd_objective_degree(const CogradModel *model);
CogradDegree cograd_constraint_degree(const CogradModel *model);

/* The values at x, or at the current point if x is NULL. Any of the three outputs may be NULL. They are
 * written even when the result is COGRAD_NOT_FINITE; cograd_message then names the term and the operation. */
CogradError cograd_evaluate(CogradModel *model, const double *x, double *objective, double *gradient,
                            double *constraints);

/* The compiled model: its bounds, and functions for values, the sparse Jacobian, the sparse Hessian and
 * Hessian-vector products. NULL unless the model is loaded. A function gives NaN if its code cannot be made;
 * cograd_check_point says why. */
const CogradProblem *cograd_problem(CogradModel *model);
/* Like cograd_evaluate with every output, and for the Jacobian too, but only tells whether all is finite. */
CogradError cograd_check_point(CogradModel *model, const double *x);

/* cograd_minimize from the current point, which becomes the best point found. Options may be NULL. After
 * COGRAD_INVALID, COGRAD_OUT_OF_MEMORY and COGRAD_EVALUATION_ERROR, cograd_message has the cause in full. */
CogradStatus cograd_solve(CogradModel *model, const CogradOptions *options, CogradResult *result);

/* A local minimum that cograd_multistart found. */
typedef struct {
    double objective;
    int hits;        /* how many starts ended here */
    int first_start; /* the first of them, counted from 0; start 0 is the current point */
    const double *x;
    int level; /* from 0; minima with the same objective, such as the copies that a symmetry makes, share one
                */
} CogradMinimum;

/* Solves from the current point and from starts - 1 seeded random ones, side by side. The result is that
 * of the best run, with the counts and the time of all; it does not depend on the number of threads.
 * The time limit is for the whole. The progress callback is called by one thread at a time, with the
 * number of finished starts as the iteration and the best figures so far. */
CogradStatus cograd_multistart(CogradModel *model, const CogradOptions *options, int starts,
                               CogradResult *result);
/* The distinct minima of the latest multistart, best first, counted from 0; NULL past the last. The best
 * hundred are kept, or as many as fit in 80 MB. */
const CogradMinimum *cograd_minimum(const CogradModel *model, int index);

/* The symbolic derivatives in the model's own notation, or NULL after an error. The text lasts until the next
 * call of this function or of cograd_emit. */
const char *cograd_diff(CogradModel *model);

typedef enum { COGRAD_FORMAT_C, COGRAD_FORMAT_NL } CogradFormat;

typedef struct {
    size_t size;
    CogradFormat format;
    const char *name;   /* of the C file, without folder or extension; NULL makes one file with no header */
    const char *prefix; /* of the external names in C */
    int solver;         /* nonzero: add the solver */
    int with_main;      /* nonzero: add a main function */
    const CogradOptions *solver_options; /* the method, its settings and the limits; may be NULL */
} CogradEmitOptions;

typedef struct {
    const char *extension; /* ".c" and ".h", or ".nl", ".col" and ".row" */
    const char *text;
    size_t length;
} CogradFile;

/* Exports the model, with the current point as its start and the current values of its tunables. */
CogradError cograd_emit(CogradModel *model, const CogradEmitOptions *options);
/* The files of the latest export, counted from 0, the main one first; NULL past the last. */
const CogradFile *cograd_emitted_file(const CogradModel *model, int index);

/* "tcc" or "native": what has run the model most recently. */
const char *cograd_backend_name(const CogradModel *model);
/* The time spent so far on reading, differentiating and compiling. */
double cograd_compile_seconds(const CogradModel *model);

#ifdef __cplusplus
}
#endif

#endif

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
 * model. A process may fork while no other thread is using the model that the child goes on with.
 * Structs that begin with `size` follow the rule in cograd_solver.h. */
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
    COGRAD_FAILED,     /* a compiler, a thread or a file failed */
    COGRAD_NO_MEMORY,
    COGRAD_STOPPED /* loading reached its time limit, or its progress callback ended it */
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
/* Names the columns of a table that has no header, as in "x,y". If there is only one table, the names also
 * replace a header that it has. */
CogradError cograd_set_columns(CogradModel *model, const char *names);
/* Leaves out the rows of tables that have an empty, NA or NaN cell that the model uses, with a warning. */
CogradError cograd_skip_missing(CogradModel *model);
/* Overrides a scalar parameter with a number or a string, as one would type it. */
CogradError cograd_set_text(CogradModel *model, const char *name, const char *value);
/* Keeps a parameter changeable after loading. Loading refuses one that decides a size or a subscript. */
CogradError cograd_keep_tunable(CogradModel *model, const char *name);

/* Give an indexed parameter its values, in the order of its index set with the last index running fastest,
 * or a scalar one its value. After loading they work for tunable parameters, and compile nothing. */
CogradError cograd_set_values(CogradModel *model, const char *name, const double *values, int count);
CogradError cograd_set_value(CogradModel *model, const char *name, double value);

/* Numbers and strings, the last index running fastest. With no dimensions it is one value. */
typedef struct {
    int dimensions;
    const int *shape;
    const double *numbers;
    /* NULL if all are numbers. Else it has a string at each place, or NULL where the number counts. */
    const char *const *texts;
} CogradArray;

/* These three are for before loading. Values replace those of data statements. As with a table, a set that
 * has no data yet gets its members from the first parameter over it, by keys if any parameter has them.
 *
 * Gives a parameter an array with an axis for each subscript, or a flat one in the order of its index set. An
 * axis numbers a set from 1, and tells what n is in 1..n. Gives a set its members, one in each row. */
CogradError cograd_set_array(CogradModel *model, const char *name, const CogradArray *array);
/* Gives some entries of a parameter: `keys` has a row of subscripts for each of the values. */
CogradError cograd_set_entries(CogradModel *model, const char *name, const CogradArray *keys,
                               const CogradArray *values);
/* Gives one entry of an indexed set its members, one in each row. */
CogradError cograd_set_members(CogradModel *model, const char *name, const CogradArray *subscripts,
                               const CogradArray *members);

/* ---- Loading ---- */

typedef enum { COGRAD_BACKEND_AUTO, COGRAD_BACKEND_TCC, COGRAD_BACKEND_NATIVE } CogradBackend;

typedef struct {
    size_t size;
    CogradBackend backend;
    int threads;             /* default: every core that the process may use, where that pays */
    int relax;               /* nonzero: treat integer variables as continuous */
    unsigned long long seed; /* for the model's random functions and for cograd_multistart */
    void *context;           /* passed to the callbacks */
    void (*warn)(void *context, const char *lines);
    void (*print)(void *context, const char *text); /* what display and printf write */
    /* Without this, reading stops at the first `solve` statement. With it, every statement runs: it is
     * called with the loaded model at each `solve`, or at the end if there is none, and later statements
     * see the point that it leaves. Returning nonzero stops the reading.
     * The model is loaded only during these calls. */
    int (*at_solve)(void *context, CogradModel *model);
    /* Without this, what a command redirects with > or >> goes to `print`, with a warning. With it, the text
     * is kept until the file is closed or the commands end, and then handed over whole, to replace the file
     * or to be appended to it. A first call with a NULL text asks whether the path is allowed. The path is
     * the model's, unchecked. Return NULL, or the reason why not. */
    const char *(*write_file)(void *context, const char *path, const char *text, size_t length, int append);
    /* Seconds for reading, or with at_solve for the reading before each call; default none. The first quarter
     * of a second is always granted, so a small model loads under any limit. */
    double time_limit;
    /* Called about every 0.1 s of reading, with words such as "computing p".
     * Returning nonzero ends the loading. */
    int (*progress)(void *context, double seconds, const char *activity);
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

typedef enum {
    COGRAD_VARIABLE,
    COGRAD_DEFINED_VARIABLE,
    COGRAD_CONSTRAINT,
    COGRAD_PARAMETER, /* these two come only from cograd_find_declaration */
    COGRAD_SET
} CogradDeclarationKind;

/* A name with all its entries. They come in the order of its index set; dropped constraints are left out. */
typedef struct {
    const char *name;
    CogradDeclarationKind kind;
    int count;      /* of entries; 1 for a scalar */
    int first;      /* the number of its first variable or constraint; -1 for the other kinds */
    int subscripts; /* 0 for a scalar */
    const char *const *subscript_names; /* of each: its dummy index, or else its set, or else "" */
    /* If the entries fill an array, the last subscript running fastest: its sizes. Else NULL. */
    const int *shape;
} CogradDeclaration;

/* A subscript: a string or, if `text` is NULL, a number. */
typedef struct {
    const char *text;
    double number;
} CogradKey;

/* The declarations in the model's order, from 0; NULL past the last. The count is -1 after an error. */
int cograd_declaration_count(CogradModel *model);
const CogradDeclaration *cograd_declaration(CogradModel *model, int index);
/* Writes one subscript, counted from 0, of each entry of a declaration. */
CogradError cograd_declaration_keys(CogradModel *model, int index, int subscript, CogradKey *keys);
/* Writes the value of each entry of a defined variable at the current point. One that has none, as when it
 * needs missing data, is NaN; over a thousand such are an error. */
CogradError cograd_defined_values(CogradModel *model, int index, double *values);

/* The sets and parameters in the model's order, counted from 0; NULL past the last. */
const char *cograd_data_name(const CogradModel *model, int index);

/* These four go by name, and give NULL after an error. An answer lasts until the next call of any. */
const CogradDeclaration *cograd_find_declaration(CogradModel *model, const char *name);
/* A row of subscripts for each entry. */
const CogradArray *cograd_get_keys(CogradModel *model, const char *name);
/* A parameter's values, in the declaration's shape or else flat. An entry that has none is NaN. */
const CogradArray *cograd_get_values(CogradModel *model, const char *name);
/* A row for each member of a set. `entry` counts those of an indexed set from 0, and is 0 for another. */
const CogradArray *cograd_get_members(CogradModel *model, const char *name, int entry);

/* As written: terms that cancel still count. For the constraints it is the highest among them. */
typedef enum { COGRAD_CONSTANT, COGRAD_LINEAR, COGRAD_QUADRATIC, COGRAD_NONLINEAR } CogradDegree;
CogradDegree cograd_objective_degree(const CogradModel *model);
CogradDegree cograd_constraint_degree(const CogradModel *model);

/* A term with a kink, which the default solver replaces by extra variables and constraints of its own. */
typedef struct {
    const char *term, *file;
    int line;
    long instances;
} CogradKink;

int cograd_rewritten_count(const CogradModel *model);
/* Counted from 0; NULL past the last. It lasts as a name does. */
const CogradKink *cograd_rewritten_kink(CogradModel *model, int index);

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
    int level; /* from 0; minima with the same objective, as under a symmetry, share one */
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

/* Spreading a multistart over processes. With a delegate, cograd_multistart asks it, in order and on the
 * calling thread, for each start but the first. It writes the end point and the result, whose arrays are
 * given and may be NULL, and returns nonzero; or returns 0 to have the start run here. `backend` is the one
 * to load with for the same bits. NULL ends the delegation. */
typedef int CogradDelegate(void *context, int start, CogradBackend backend, double *x, CogradResult *result);
void cograd_delegate_starts(CogradModel *model, CogradDelegate *delegate, void *context);
/* Runs one start, from 1, of the multistart that would begin at the current point, and writes where it ends.
 * The progress callback is not called, and the current point stays. */
CogradError cograd_run_start(CogradModel *model, const CogradOptions *options, int start, double *x,
                             CogradResult *result);

/* Makes an earlier solve of this model, or of a copy, the latest one again, for its statistics or its report.
 * x becomes the current point. The minima are NULL unless it was a multistart. */
CogradError cograd_restore_result(CogradModel *model, const double *x, const CogradResult *result,
                                  const CogradMinimum *minima, int minimum_count);

/* ---- The uncertainty of a fit ---- */

typedef enum { COGRAD_LEAST_SQUARES, COGRAD_LIKELIHOOD } CogradStatisticsKind;

/* A variable that is not fixed, or a scalar defined variable. */
typedef struct {
    const char *name;
    int variable; /* its number; -1 for a defined variable */
    double value;
    double standard_error; /* 0 if a bound or the constraints hold it; infinite if the data do not determine
                              it */
    double lower, upper;   /* the 95% interval */
} CogradEstimate;

typedef struct {
    CogradStatisticsKind kind;
    int parameters, count; /* of the estimates: those of the variables come first */
    const CogradEstimate *estimates;
    /* parameters x parameters, or NULL if there are over 2,000. Directions that the data do not determine are
     * left out of it, so it gives the right variance for whatever they do determine. */
    const double *covariance;
    double quantile; /* an interval reaches so many standard errors each way: Student's, or the normal one */
    /* For least squares only. */
    long observations, degrees_of_freedom;
    double residual_standard_deviation;
} CogradStatistics;

/* Of the latest solve, which must have ended as COGRAD_SOLVED; otherwise NULL, with the cause in
 * cograd_message. They last until the next solve or the next call. */
const CogradStatistics *cograd_statistics(CogradModel *model);

/* ---- Exports ---- */

/* The steps of a run, as CogradReportOptions takes them. Zero it, and give it room. */
typedef struct {
    double *steps; /* four numbers for each */
    int capacity;  /* in steps; at least 3 */
    int count;
    long seen, stride;
} CogradHistory;

/* A progress callback whose context is a CogradHistory. It keeps evenly spaced steps, and the last. */
int cograd_record_step(void *context, const CogradProgress *progress);

typedef struct {
    size_t size;
    const char *title; /* default: the name of the first input */
    /* Four numbers for each step, as the progress callback saw them: iteration, objective, optimality and
     * violation. Without them the page has no history. */
    const double *history;
    int steps;
    int statistics;  /* nonzero: show cograd_statistics even if the model is no least-squares fit */
    int figure_only; /* nonzero: only the page's first figure, as SVG */
} CogradReportOptions;

/* The latest solve as a page of HTML that needs no other file, or NULL after an error. The current point must
 * be the one that the solve left. It may call cograd_statistics. Options may be NULL. The text lasts until
 * the next call. */
const char *cograd_report_page(CogradModel *model, const CogradReportOptions *options);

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

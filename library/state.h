/* state.h: the inside of a CogradModel, shared by the library's files. */
#ifndef COGRAD_LIBRARY_STATE_H
#define COGRAD_LIBRARY_STATE_H

#include "base/lookup.h"
#include "base/machine.h"
#include "compiler/jit/executable.h"
#include "compiler/model/model.h"
#include "library/cograd.h"
#include "runtime/core/recall.h"

#include <locale.h>
#include <pthread.h>

/* Under any time limit, reading and the C compiler each get this long, which is enough for a small model. */
#define COGRAD_GRANTED_SECONDS 0.25

typedef enum { INPUT_FILE, INPUT_TEXT, INPUT_CSV, INPUT_VALUES } InputKind;

/* Something added before loading. */
typedef struct {
    InputKind kind;
    const char *name; /* a path, a text's name or a parameter */
    const char *text;
    const double *values;
    int count;
    const struct ArrayOffer *array; /* only on its way to `arrays` */
} ModelInput;

/* What exists while the model is loaded; a script makes one at each `solve`. Zeroed when it is not. */
typedef struct {
    Pool *pool;
    const Instance *instance;
    const Program *program;
    Executable *executable;
    CogradProblem problem;
    double *x;
    double reading_seconds;
    double deadline; /* of the solve under way, by cograd_now; or 0 */

    /* Of the latest solve, for the statements that follow it. */
    bool has_result;
    CogradResult result;
    CogradRecall recall; /* for a warm solve */

    /* Of the latest multistart. */
    Pool *minima_pool;
    CogradMinimum *minima;
    int minimum_count;
    const char *workers_backend;
    double workers_compile_seconds;

    /* Of the latest solve that ended as solved. The covariance is NULL unless that found it unasked. */
    Pool *covariance_pool;
    const struct CogradCovariance *covariance;
    Pool *statistics_pool;
    CogradStatistics statistics;
    const double *statistics_point; /* where they were found; NULL after a new result or a change of data */

    /* Of the latest export. */
    Pool *export_pool;
    ARRAY(CogradFile) files;

    CogradKink kink;   /* the latest that was asked for */
    Pool *report_pool; /* of the latest report */

    Pool *answer_pool; /* of the latest question by name */

    struct Declared *declared; /* made on first use */
    Lookup constraint_index;   /* by name; made on first use */
} Loaded;

struct CogradModel {
    Trap trap;
    Pool *pool;
    locale_t c_locale, callers_locale;
    /* Recursive. Multistart's threads hold it to use the Model, its trap, or a callback of the caller's. */
    pthread_mutex_t lock;

    Diagnostics diagnostics;
    Text message, name, scratch;
    char last_words[2 * ACTIVITY_SIZE]; /* the message after a shortage or a stop, which may not allocate */
    CogradError error;                  /* of the latest call that failed */
    CogradError cause;                  /* of the throw that is under way */
    CogradError setup_error;            /* the first before loading */

    ARRAY(ModelInput) inputs;
    ARRAY(struct GivenArray *) arrays; /* library/arrays.h */
    ARRAY(const char *) overrides, tunables;
    const char *columns; /* of a table without a header, or NULL */
    bool skip_missing;
    CogradLoadOptions options;
    Model *model;            /* NULL until cograd_load */
    double reading_since;    /* by cograd_now */
    double reported_seconds; /* of reading, at the last progress call */
    int solve_statements;
    bool stopped; /* by at_solve */
    CogradDelegate *delegate;
    void *delegate_context;
    ARRAY(const char *) method_names; /* of the results that came from elsewhere */
    Loaded loaded;
};

/* Runs work that may throw, in the "C" locale. Warnings go to the caller, errors to cograd_message. */
typedef void Guarded(CogradModel *model, void *argument);
CogradError cograd_guard(CogradModel *model, Guarded *work, void *argument);
/* The same, but it fails unless the model is loaded. */
CogradError cograd_guard_loaded(CogradModel *model, Guarded *work, void *argument);

/* Ends guarded work with a message that has no place. */
_Noreturn void cograd_refuse(CogradModel *model, CogradError cause, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* Likewise with COGRAD_NO_MEMORY and the solver's sentence, allocating nothing. */
_Noreturn void cograd_refuse_for_memory(CogradModel *model, const char *sentence);
/* Ends guarded work if an executable could not make its code. */
void cograd_require_code(CogradModel *model, ExecutableReport report);
/* Ends guarded work with COGRAD_NOT_FINITE. Leaves the explanation, as one sentence, in model->scratch. If
 * no operation of the model is to blame, that is `otherwise`. */
_Noreturn void cograd_refuse_point(CogradModel *model, const double *x, const char *otherwise);

/* Hands the pending warnings to the caller. */
void cograd_pass_warnings(CogradModel *model);

/* Copies a struct that begins with its size into a whole one of ours; NULL gives the defaults. Throws. */
void cograd_adopt_struct(CogradModel *model, const char *type, void *ours, size_t our_size,
                         const void *theirs);

/* A new executable of the loaded program, with its problem and the current tunables. NULL without memory. */
Executable *cograd_make_executable(CogradModel *model, Backend backend, int threads, CogradProblem *problem);
void cograd_unload(CogradModel *model);

/* The name callbacks of such a problem. Any thread may call them. */
void cograd_copy_variable_name(void *executable, int variable, char *name, size_t size);
void cograd_copy_constraint_name(void *executable, int constraint, char *name, size_t size);

/* Gives the Model the arrays that were set before loading. Unless `finally`, skips those that it cannot take
 * yet, because their index sets still wait for a data statement. */
void cograd_supply_arrays(CogradModel *model, bool finally);

/* Guarded work: the declaration with a name, which must be of a kind up to `last` and from `first` on.
 * `kinds` names those for the message. */
const Symbol *cograd_require_symbol(CogradModel *model, const char *name, SymbolKind first, SymbolKind last,
                                    const char *kinds);

/* Guarded work: a copy of a method's name that lasts as long as the model. */
const char *cograd_keep_method_name(CogradModel *model, const char *name);

/* Guarded work: if an unsolved run has ended on a kink, says so in its message or its warning. */
void cograd_blame_kink(CogradModel *model, CogradResult *result);

/* Guarded work: if the latest solve was of a fit with undetermined parameters, names them in its warning. */
void cograd_warn_of_undetermined(CogradModel *model);

/* Guarded work: the search behind cograd_multistart, which leaves its outcome in model->loaded. */
void cograd_search_starts(CogradModel *model, const CogradOptions *options, int starts);

#endif

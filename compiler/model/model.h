/* model.h: reading a model with its data, running its commands, and the problem that results.
 *
 *     create, read the model and any data files, supply data from elsewhere, run, instantiate
 *
 * Every function that takes a Model may throw to the trap of its pool, with the cause in its diagnostics
 * (or the trap's out_of_memory set). After an error in the input the model can still be used. Call them
 * under the "C" locale. evaluate.h evaluates expressions and supply.h takes data from outside. */
#ifndef COGRAD_MODEL_H
#define COGRAD_MODEL_H

#include "grammar/syntax.h"

typedef struct Model Model;
typedef struct Store Store;

typedef enum {
    SYMBOL_SET,
    SYMBOL_PARAMETER,
    SYMBOL_VARIABLE,
    SYMBOL_DEFINED, /* a defined variable; its body may refer to other entries of itself, and to later ones */
    SYMBOL_OBJECTIVE,
    SYMBOL_CONSTRAINT,
    SYMBOL_PROBLEM /* its body is the list of its parts, or NULL */
} SymbolKind;

/* A declaration. Its nodes use the dummies of its indexing. */
struct Symbol {
    SymbolKind kind;
    const char *name;
    int number;           /* its place among cograd_model_symbols */
    Span span, name_span; /* the whole declaration, and its name */
    Node *indexing;       /* NULL for a scalar */
    int arity;            /* subscripts */
    int dimension;        /* of a set's members */
    /* What defines a set, parameter (both may have none), defined variable or objective. A constraint is
     * lower <= body <= upper; if variables stand on both sides, its body is left - right and its bound 0. */
    Node *body;
    Node *lower,
        *upper;    /* of a variable or constraint, free of variables; NULL for none; one node if equal */
    Node *initial; /* a default, a start value or a start multiplier; NULL for none */
    bool maximize, symbolic, ordered, circular;
    bool tunable;   /* named in the options; it has no body then, and what it had is its default */
    bool relaxed;   /* declared integer or binary */
    bool recursive; /* may refer to itself, perhaps through others */
    bool used;      /* another declaration or a command refers to it */
    bool retired;   /* reset or delete has been run on it */
    bool nameless;  /* a defined variable whose name was made up, so results leave it out */

    /* Set by cograd_instantiate, for variables and constraints. */
    int offset;   /* its first place in x, or its first row */
    int size;     /* its entries, less any dropped constraints */
    Store *store; /* private */
};

typedef struct {
    Symbol *const *at;
    int count;
} Symbols;

/* Zero is the default everywhere. What the pointers refer to is borrowed for the life of the model. */
typedef struct {
    uint64_t seed;                /* of the random functions */
    bool relax;                   /* treat integer variables as continuous, with a warning */
    bool no_files;                /* refuse `include`, `read` and `data FILE` */
    const char *const *overrides; /* each "NAME=VALUE", for a scalar parameter; beats :=, data and let */
    int override_count;
    const char *const *tunables; /* names of numeric parameters */
    int tunable_count;
    long max_steps; /* the limit on loop iterations and commands, in all */
    void *context;
    /* Takes what display and printf write. If it is NULL, they are not evaluated. */
    void (*print)(void *context, const char *text, size_t length);
    /* Carries out `solve`: instantiates, solves, calls cograd_model_set_solution. It may throw. If it is
     * NULL, reading and running stop at the first `solve`. */
    void (*solve)(void *context, Model *model);
    /* Replaces a file by a text or appends that to it, and returns NULL or why it could not. Without a text
     * it only checks the path. If it is NULL, what a command redirects goes to `print`, with a warning. */
    const char *(*write_file)(void *context, const char *path, const char *text, size_t length, bool append);
} ModelOptions;

/* The model lives in the pool and goes with it. The diagnostics are borrowed; options may be NULL. */
Model *cograd_model_create(Pool *pool, Diagnostics *diagnostics, const ModelOptions *options);
Diagnostics *cograd_model_diagnostics(const Model *model);

typedef enum { READ_MODEL, READ_DATA } ReadMode;

/* Parses a file, or bytes in any encoding that a file may have, and declares its names; runs nothing yet.
 * The data statements of a READ_DATA text take effect before every command, and its commands run just
 * before the first `solve`, so a model that ends in `solve; display x;` works with separate data. */
void cograd_model_read_file(Model *model, const char *path, ReadMode mode);
void cograd_model_read_text(Model *model, const char *name, const char *bytes, size_t length, ReadMode mode);
/* Runs what has been read and not yet run. Returns how many times it called the solve hook. If the text
 * never says `solve` and there is a hook, it is called at the end. */
int cograd_model_run(Model *model);

/* Every declaration in order, and the one with a name, or NULL. Where `reset` lets a name be
 * declared again, that is the last one before the commands run, and then the latest that has run. */
Symbols cograd_model_symbols(const Model *model);
Symbol *cograd_find_symbol(const Model *model, const char *name);
/* Whether the commands have reached a declaration, and not removed it since, and it is not nameless. */
bool cograd_is_in_force(const Symbol *symbol);

/* The problem as the commands so far have left it. Every declared variable has a place in x, in order of
 * declaration and then of its index set. Constraints have rows likewise, leaving out dropped ones. */
typedef struct {
    int variables, constraints;
    Symbols variable_families, constraint_families;
    const Symbol *objective; /* NULL for none */
    long objective_position; /* in its index set: pass it to cograd_bind */
    bool maximize;
    const double *lower, *upper; /* each NULL if there is no such bound; a fixed variable has equal bounds */
    const double *constraint_lower, *constraint_upper; /* never NULL; infinite for none */
    const double *start_multipliers;                   /* AMPL's sign; NULL if none was given */
    int relaxed;                                       /* integer variables treated as continuous */
} Instance;

/* Checks the data against the declarations, runs the model's `check` statements and works out the problem.
 * The result belongs to the model and lasts until the next call. Crossed bounds are passed on as they are. */
const Instance *cograd_instantiate(Model *model);

/* The rest of this file refers to the latest instance. */

/* Writes the current values: start values, or the last solution. Equal bounds give their value. */
void cograd_model_start(Model *model, double *x);

typedef struct {
    const double *x;
    const double *multipliers, *bound_multipliers; /* may be NULL */
    const char *result;  /* for solve_result: "solved", "infeasible", "unbounded", "limit" or "failure" */
    const char *message; /* for solve_message; may be NULL */
} ModelSolution;

/* Copies a solution in as the current values, for the commands that follow. */
void cograd_model_set_solution(Model *model, const ModelSolution *solution);

/* Names as AMPL spells them: x, x[3], ship['a','b']. */
void cograd_append_variable_name(Text *text, Model *model, int variable);
void cograd_append_constraint_name(Text *text, Model *model, int row);
/* The place in x of the variable with such a name, or -1. Blanks and either kind of quote are accepted. */
int cograd_find_variable(Model *model, const char *name);

/* Lets a point, which is borrowed, stand in for the current values in the interpreter. Call it again after
 * changing the point, and with NULL, even after a throw, to have the current values back. */
void cograd_try_point(Model *model, const double *x);

/* Looks for the first operation in the objective or a constraint whose value at x, or else whose derivative,
 * is not finite. If there is one, appends a sentence that names the term or constraint, its indices and the
 * operation, sets *where (if not NULL) to its span, and returns true. The current values are kept. */
bool cograd_explain_not_finite(Model *model, const double *x, Text *sentence, Span *where);

typedef struct {
    bool (*is_harmless)(void *context, const Node *term); /* such a term is passed over; may be NULL */
    void *context;
    Text *text;       /* gains the term that is found, with its indices */
    const Node *term; /* that term */
} KinkQuery;

/* Looks for a term that has a kink or a jump at x, or very near it. The current values stay as they were. */
bool cograd_find_kink(Model *model, const double *x, KinkQuery *query);

#endif

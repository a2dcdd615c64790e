/* state.h: a model's private state. Each folder has a header for what the others call in it.
 *
 *     resolve/    binds names and checks types, once, as a text is read
 *     interpret/  evaluates resolved nodes
 *     store/      keeps each declaration's entries: given, assigned, or computed on demand
 *     commands/   runs statements
 *     problem/    works out the instance, its names, and why it is not finite at a point */
#ifndef COGRAD_STATE_H
#define COGRAD_STATE_H

#include "compiler/model/evaluate.h"
#include "compiler/model/inquiry.h"
#include "compiler/model/supply.h"
#include "grammar/reader.h"
#include "base/digits.h"

/* A stamp from FIRST_GENERATION on marks a computed value, which is valid while the stamp equals the store's
 * generation. So one increment invalidates every entry. STAMP_BUSY marks one that is being computed. */
enum { STAMP_EMPTY, STAMP_BUSY, STAMP_DATA, STAMP_ASSIGNED, FIRST_GENERATION, STAMP_MASK = (1 << 29) - 1 };

/* An entry is fixed or dropped; is unfixed or restored; is listed by the current problem. */
enum { HOLD_HELD = 1, HOLD_RELEASED = 2, HOLD_LISTED = 4 };

typedef ARRAY(Value) Values;

/* A set, a parameter's value, a variable's current value or a constraint's multiplier. */
typedef struct {
    union {
        Value value;
        Set *set; /* one reference; it may be out of date */
    };
    unsigned stamp : 29;
    unsigned held : 3; /* the flags HOLD_... */
    uint32_t place;    /* where it was given */
} Entry;

/* Entries that have subscripts but no position. */
typedef struct {
    ARRAY(Entry) entries;
    ARRAY(Value) subscripts;
    int placed;
} Backlog;

/* What only an indexed declaration needs. */
typedef struct {
    Pool *pool;     /* owns `entries`, `pages` and `page_index` */
    Entry *entries; /* by position, or in the order of `pages` if the index set is vast; NULL for none */
    int capacity;
    ARRAY(long) pages;
    Lookup page_index;
    Backlog waiting;   /* data that has not been checked against the index set yet */
    DataSeries series; /* likewise; it is placed first */
    Backlog outside;   /* values that a smaller index set has left out for now */
    bool fresh;        /* the index set is up to date */
    long *rows;        /* the position of each constraint that is not dropped; NULL if none is */
} EntryTable;

typedef struct User {
    Symbol *symbol;
    bool in_indexing;
    struct User *next;
} User;

/* The values that one suffix has been given on a declaration's entries. */
typedef struct Marks {
    const Name *suffix;
    const Node *initial; /* from the declaration, or NULL */
    Set *keys;           /* their subscripts; 0 for a scalar */
    Values values;
    struct Marks *next;
} Marks;

/* What `ordered by` asks for. */
typedef struct {
    const Node *set; /* whose order to take, or NULL for that of the values */
    bool reversed;
} Ordering;

typedef struct {
    Value name, value;
} Option;

typedef struct {
    const Symbol *symbol; /* NULL for none */
    Value subscripts[MAX_DIMENSION];
} EntryName;

/* What `solve` leaves for solve_result, solve_message and solve_result_num. */
typedef struct {
    Value result, message;
    double number;
} SolveOutcome;

typedef struct {
    const Symbol *symbol;
    int first_subscript;
    unsigned flags;
} Hold;

/* What one named problem has of its own. */
typedef struct {
    EntryName name;      /* none for Initial */
    EntryName objective; /* that `objective` has picked */
    ARRAY(Option) options;
    SolveOutcome outcome;
    ARRAY(Hold) holds; /* while another is current: what fix, drop, unfix and restore have said */
    Values held_subscripts;
} Subproblem;

/* A file that commands write or read. */
typedef struct {
    bool open, appends; /* for writing */
    bool diverted;      /* its text went to the ordinary output */
    Text text;
    Span opened_at;
    Datum *data; /* NULL unless it is open for reading */
    long next;
} ScriptFile;

typedef struct {
    const Name *name;
    bool symbolic;
} DeclaredSuffix;

struct Store {
    Entry single;      /* a scalar's */
    EntryTable *table; /* NULL for a scalar */
    Set *domain;
    const double *solution; /* values by position for the entries that were not assigned since */
    const double *reduced_costs;
    User *users;             /* the declarations that cache something computed from this one */
    Attribute *restrictions; /* of a set or a parameter */
    Node *data_default, *override;
    const Node *forward_use; /* of a defined variable whose declaration has yet to be resolved */
    const Name *alias;
    const Attribute *integrality; /* of a variable that is declared integer or binary */
    const Ordering *ordering;
    Marks *marks;
    const Subproblem *home; /* that was current when it was declared */
    int column_terms;       /* that obj and coeff phrases have added to an objective or a constraint */
    bool subtracts_columns; /* its to_come stands on the side that its body subtracts */
    int first_number;       /* of a constraint or an objective, among all their entries */
    uint32_t generation;
    int first_slot, end_slot; /* the dummies of the declaration */
    int weight, height;       /* stack depth to compute an entry: alone, and with all that it needs */
    uint8_t flags;            /* that a reference to it has */
    bool ready;               /* the index set is fresh and no data waits */
    bool computed;            /* an entry has been computed in this generation */
    bool active;              /* its declaration has been run, so it belongs to the problem */
    bool deleted;             /* the text has deleted it, so no later text can use it */
    bool surveys;             /* it depends on the generic names, so the problem cannot depend on it */
    bool observes;            /* it reads current values, itself or through others */
    bool left_out;            /* of the current problem, but for the entries that have a HOLD_ flag */
    bool has_data, awaits_data, has_held;
};

typedef struct {
    Name *name; /* NULL for a nameless one */
    int level;
    Node *set; /* that it alone runs over, or NULL */
    int hidden_slot_after;
} Dummy;

enum { DOMAIN_TASK = -1 };

/* An entry, or an index set, that is being computed. */
typedef struct {
    const Symbol *symbol;
    long position;
} ModelTask;

typedef struct {
    Set *set;
    long epoch;
} KeptSet;

/* The lists of a piecewise-linear term, as last worked out. */
typedef struct {
    Values numbers; /* the breakpoints, the slopes, and the values of the dummies that they were for */
    int breakpoints;
    long epoch;
} KeptPieces;

typedef ARRAY(Symbol *) SymbolList;

struct Model {
    Pool *pool;
    Diagnostics *diagnostics;
    ModelOptions options;
    Reader reader;
    SymbolList symbols;
    ARRAY(Dummy) dummies;
    Value *values;      /* of the dummies */
    int statement_slot; /* the first dummy of the statement that is being resolved */
    Set *scalar_domain;
    long inlined_nodes;
    bool faulty;           /* a text had errors, so nothing may run */
    bool is_scalar;        /* it is made of the scalars of scalars.h */
    SymbolList computed;   /* if so, in place of `users`: all that hold a computed value */
    Lookup variable_index; /* if so, by name; made on first use */

    int first_live;    /* the first symbol after the last `reset` that has been read */
    bool after_solve;  /* a `solve` has been read since */
    bool keeps_starts; /* the text asks for start values that data gave, which have to outlive a change */
    ARRAY(Name *) function_names;
    ARRAY(DeclaredSuffix) suffixes;
    Symbol *session; /* stands for options, suffixes and all else that any command may change. It changes only
                      * between commands, so what depends on it holds still during a solve */

    Statements early_data, program, late_commands;
    ARRAY(const Statement *) checks;
    int solves;
    long repeats;
    bool has_solved;                 /* since the last `reset` */
    ARRAY(Subproblem *) subproblems; /* Initial first */
    Subproblem *subproblem;          /* the current one */
    Set *file_names;
    ARRAY(ScriptFile) files; /* in the order of their names */
    int destination;         /* one more than the file that the present command writes to, if positive */
    size_t unwritten_bytes;

    ARRAY(ModelTask) tasks;
    ARRAY(Value) saved;          /* a stack: the dummies of each re-entered declaration, then its number */
    int depth;                   /* the weight of the tasks that are on the C stack */
    bool deferred;               /* the throw under way only unwinds that stack */
    bool attempting;             /* see cograd_attempt */
    const Symbol *attempter;     /* that was being computed when the attempt began, or NULL */
    long fuel, reserve;          /* steps left until the next cograd_refuel, and beyond it */
    long epoch;                  /* counts changes to data and values */
    ARRAY(double *) lane_values; /* room for batches; the first `borrowed` are in use */
    int borrowed;
    ARRAY(KeptSet) kept_sets;
    ARRAY(KeptPieces) kept_pieces;
    SymbolList stale;
    uint64_t random;
    size_t string_bytes;

    Instance instance;
    Pool *instance_pool, *solution_pool;
    long layout_epoch; /* when the offsets and sizes were last worked out */
    SymbolList variables, defined, constraints, objectives;
    int declared_constraints, declared_objectives; /* entries, dropped ones too */
    bool warned_of_objectives, warned_of_relaxing, warned_of_constant;
    bool warned_of_options, warned_of_hints, warned_of_diverting, warned_of_solve_file, warned_of_arguments;
    const double *trial; /* a point that stands in for the current values */
    SolveOutcome outcome;
    double created_at, solve_seconds, total_solve_seconds;
};

static inline bool cograd_is_given(const Entry *entry)
{
    return entry->stamp == STAMP_DATA || entry->stamp == STAMP_ASSIGNED;
}

/* model.c. The first two throw after reporting what is wrong. */
void cograd_require_sound(Model *model);
void cograd_check_options(Model *model);
/* Parses and resolves a file that a running command names. */
Statement *cograd_read_named(Model *model, const char *path, Span where, ReadMode mode);
/* Whether a statement is `solve` or has one inside. */
bool cograd_holds_solve(const Statement *statement);

/* value.c: "a set", "a parameter", ... */
const char *cograd_kind_phrase(const Symbol *symbol);
Name *cograd_name_of(Model *model, const char *text);
/* Strings in the model's pool, for messages. */
const char *cograd_spell_value(Model *model, Value value);
const char *cograd_spell_tuple(Model *model, const Value *tuple, int dimension);
const char *cograd_spell_entry(Model *model, const Symbol *symbol, const Value *subscripts);
const char *cograd_spell_entry_at(Model *model, const Symbol *symbol, long position);
const char *cograd_spell_source(Model *model, Span span);
/* A value as text, without quotes. */
const char *cograd_plain_text(const Model *model, Value value, char buffer[NUMBER_SIZE]);

#endif

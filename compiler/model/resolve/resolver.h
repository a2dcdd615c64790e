/* resolver.h: binding names to declarations and dummy indices, and checking types. An error marks its node
 * NODE_FAULTY, which silences the errors that would follow from it, and resolving goes on. */
#ifndef COGRAD_RESOLVER_H
#define COGRAD_RESOLVER_H

#include "compiler/model/state.h"

#include <limits.h>

enum { UNBOUNDED_HEIGHT = INT_MAX / 2 };

typedef enum {
    IN_DATA,    /* a set, a parameter, an indexing or a bound: no variables */
    IN_START,   /* a start value, which may read other variables' */
    IN_FORMULA, /* an objective, a constraint or a defined variable */
    IN_REPORT,  /* what may read current values: a set or a parameter after a solve, or a suffix's entity */
    IN_COMMAND
} Context;

typedef enum { WANT_NUMBER, WANT_VALUE, WANT_TRUTH, WANT_MEMBER /* a value or a tuple */, WANT_SET } Want;

typedef struct {
    Model *model;
    Context context;
    Symbol *symbol;                     /* being declared, or NULL */
    bool in_indexing;                   /* of that declaration */
    bool kept;                          /* the value is cached, so its dependences must be recorded */
    int scope[MAX_LIVE_DUMMIES], level; /* the slots of the dummies in scope */
    int height;                         /* the greatest Store.height of the declarations referred to */
    bool in_piece_lists;                /* the indexed breakpoints and slopes of a piecewise-linear term */
    bool surveys;                       /* the declaration depends on the generic names */
    bool observes;                      /* the declaration reads current values */
    bool wants_problem;                 /* the next name may be that of a problem */
    int nesting;                        /* of the nodes that are being resolved */
    const Macro *function;              /* whose formula is being written out, or NULL */
    int open_calls;                     /* that are being written out */
    Span outermost_call;
    long nodes_before_call; /* the model's inlined_nodes when that began */
    SymbolList foreseen;    /* defined variables that were used before their declarations */
    int awaited;            /* how many of them are still to be declared */
} Resolver;

/* For the rest of compiler/model. */
void cograd_resolve_statements(Model *model, Statement *statements);
/* "'name' is not declared", and what may have been meant. */
const char *cograd_unknown_name(Model *model, const Name *name);

/* expression.c. Each returns the node that takes the place of the one it was given. */
Node *cograd_resolve(Resolver *resolver, Node *node);
Node *cograd_resolve_as(Resolver *resolver, Node *node, Want want);
/* A list with tuples and repeated items in it, whose other items go to `resolve_item`. */
typedef Node *ResolveItem(Resolver *resolver, Node *item);
Node *cograd_resolve_list(Resolver *resolver, Node *list, ResolveItem *resolve_item);
/* Checks a resolved node, and returns whether it is sound. */
bool cograd_expect(Resolver *resolver, Node *node, Want want);
/* Checks a set, or a member of one, against a dimension; 0 is any. Returns the dimension that results. */
int cograd_expect_dimension(Resolver *resolver, Node *node, int dimension);
/* Gives a node the flags, dummies and depth that its kids imply. */
Node *cograd_inherit(Node *node);
/* Refuses a dependence on variables or tunables in what shapes the problem. */
void cograd_require_fixed(Resolver *resolver, Node *node, const char *what);
/* Marks a set expression to be kept between evaluations, if it can be. */
void cograd_keep_set(Resolver *resolver, Node *node);
Node *cograd_reject(Resolver *resolver, Node *node, const char *format, ...) PRINTF_LIKE(3, 4);
Node *cograd_number_node(Resolver *resolver, Span span, double number);
/* Stands for something whose error has been reported. */
Node *cograd_faulty_node(Resolver *resolver, Span span);
Node *cograd_pair(Resolver *resolver, NodeKind kind, int op, Node *first, Node *second);

/* reference.c. With `whole`, an indexed name may stand without subscripts, for all its entries. */
Node *cograd_resolve_reference(Resolver *resolver, Node *node, bool whole);

/* Records that the declaration under way keeps something computed from the symbol. */
void cograd_note_use(Resolver *resolver, Symbol *symbol);
/* The SymbolKind of a reference or of a generic name such as _var[j]; -1 for any other node. */
int cograd_entity_kind(const Node *node);

/* suffix.c */
Node *cograd_resolve_suffix(Resolver *resolver, Node *node, bool whole);
void cograd_declare_suffix(Resolver *resolver, const Statement *statement);
/* `suffix NAME value` in a declaration. */
void cograd_apply_suffix_phrase(Resolver *resolver, Node *phrase);
/* What `let` changes for a resolved suffix: its entity, or itself. NULL if it cannot be changed. */
Node *cograd_suffix_target(Resolver *resolver, Node *suffix);

/* inquiry.c: each returns NULL if the name is not one of its own. */
Node *cograd_resolve_special_call(Resolver *resolver, Node *call);
Node *cograd_resolve_special_name(Resolver *resolver, Node *node);
/* A built-in that is written without parentheses, such as solve_result. */
Node *cograd_resolve_bare_call(Resolver *resolver, Node *node);
/* Turns _var or _var.lb into {_j in 1.._nvars} _var[_j].lb, and so on. Leaves any other node as it is. */
Node *cograd_spell_out_generic(Resolver *resolver, Node *item);

/* coefficient.c */
/* Replaces a to_come that is added to one side of an unresolved formula by 0. Returns that side, or -1. */
int cograd_take_to_come(Node *formula);
/* Makes a resolved side count as holding variables. */
Node *cograd_await_columns(Resolver *resolver, Node *side);
/* A copy of a variable's unresolved indexing, if it has one and its phrases will need it. */
Node *cograd_column_indexing(Resolver *resolver, const Statement *declaration);
/* Adds the terms of the obj and coeff phrases to the objectives and constraints that they name, and inserts
 * checks of their subscripts after the declaration. No dummy is in scope. */
void cograd_add_columns(Resolver *resolver, Statement *declaration, const Node *indexing);
/* Reports objectives that have neither a formula nor such a term. */
void cograd_check_objectives(Model *model, const Statement *statements);

/* removal.c */
void cograd_resolve_removal(Resolver *resolver, Statement *statement);
/* The first reference in a tree, which may be NULL, to what the text has deleted or, with `retired`, to what
 * the commands have. NULL if there is none. */
const Node *cograd_deleted_use(const Node *node, bool retired);

/* function.c */
Node *cograd_resolve_call(Resolver *resolver, Node *call);
/* FUNCTION_COUNT if there is none of that name. */
Function cograd_find_function(const char *name);

/* scope.c. Opening brings the dummies of an indexing, which may be NULL, into scope. */
Node *cograd_open_scope(Resolver *resolver, Node *indexing);
void cograd_close_scope(Resolver *resolver, int level);
/* Braces as a set: an indexing, or a list of members. */
Node *cograd_resolve_braces(Resolver *resolver, Node *braces);
Node *cograd_dummy_node(Resolver *resolver, int slot, Span span);
/* Brings one dummy into scope. Its name may be NULL, and so may the set that it alone runs over. */
Node *cograd_bind_index(Resolver *resolver, Name *name, Node *set, Span span);

/* declaration.c */
/* A symbol with its store, which is not yet among the model's. */
Symbol *cograd_blank_symbol(Model *model, SymbolKind kind, const char *name);
/* Reports a name that already has a meaning, and returns whether it is free. */
bool cograd_claim_name(Model *model, const Statement *declaration);
/* Works out how much stack computing an entry can take, from the resolver's height. */
void cograd_weigh(const Resolver *resolver, const Symbol *symbol);
/* Declares the problem Initial, which every model has. */
void cograd_declare_initial(Resolver *resolver, Name *name);
/* Makes the symbol for a name that a defined variable uses ahead of its declaration. */
void cograd_foresee(Resolver *resolver, const Node *use);
/* Reports those whose declarations never came. */
void cograd_settle_foreseen(Resolver *resolver);
void cograd_declare(Resolver *resolver, Statement *statement);
/* attribute.c */
void cograd_apply_attributes(Resolver *resolver, Symbol *symbol, Attribute *attributes);
/* Whether an unresolved node is the undeclared name, such as Reals or interval, with that many kids. */
bool cograd_is_built_in_set(const Node *set, const char *name, int count);

static inline bool cograd_is_faulty(const Node *node)
{
    return node->flags & NODE_FAULTY;
}

#endif

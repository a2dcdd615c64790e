/* domain.h: all the instances of an expression at once. A domain is a box with a column for each dummy index
 * in scope; what does not depend on a variable is evaluated over it, to another column. */
#ifndef COGRAD_DOMAIN_H
#define COGRAD_DOMAIN_H

#include "compiler/lower/column.h"
#include "compiler/model/evaluate.h"

/* Instances that have to be listed one by one, in a table or as intermediates. */
enum { MAX_LISTED_INSTANCES = 200000000 };

typedef struct {
    int slot;
    Column values;
} Binding;

typedef struct {
    Model *model;
    Pool *pool; /* holds every table */
    Box box;
    const Binding *bindings;
    int binding_count;
    /* Where a term goes: element `target` of some array gains factor * scale * named * term. */
    Column target, scale;
    double factor;
    int named; /* a shape of scalar parameters */
} Domain;

/* One instance, with no dummies, factor and scale 1 and target 0. */
Domain cograd_point_domain(Model *model, Pool *pool);

/* One member of a declaration. */
Domain cograd_member_domain(Model *model, Pool *pool, const Symbol *symbol, long position);

/* Each of these returns false if its result is empty. */

/* The members of a declaration, less dropped constraints; the target counts them from `first`. */
bool cograd_family_domain(Model *model, Pool *pool, const Symbol *symbol, long first, Domain *result);
/* Each instance, repeated for each member of an indexing. */
bool cograd_expand(const Domain *domain, const Node *indexing, Domain *result);
enum { SPLIT_HOLDS = 1, SPLIT_FAILS = 2, SPLIT_BOTH = 3 };
/* The instances where a condition holds, and those where it does not. A side that is NULL is not made.
 * The result says which sides have any. */
unsigned cograd_split(const Domain *domain, const Node *condition, Domain *holds, Domain *fails);

/* Only the instances of some dimensions that have these numbers. */
Domain cograd_keep_rows(const Domain *domain, Dimensions dimensions, const int *rows, long count);

/* If an indexing has the same few members throughout, writes a domain for each, with the same box, and
 * returns how many. Otherwise returns -1. */
int cograd_unroll(const Domain *domain, const Node *indexing, Domain *results, int most);

/* The dimensions along which a node varies. */
Dimensions cograd_node_dimensions(const Domain *domain, const Node *node);
/* Only those dimensions, with factor and scale 1; the target counts the instances from `first`. */
Domain cograd_project(const Domain *domain, const Node *node, long first);

/* The value of a node that is free of variables. */
Column cograd_number_column(const Domain *domain, const Node *node);
/* The same, but its table may be the model's own data, so it is never given back. */
Column cograd_leaf_column(const Domain *domain, const Node *node);
/* `first` plus the position of the entry that a reference means. Subscripts are checked here. */
Column cograd_position_column(const Domain *domain, const Node *reference, long first);

/* For expand.c. */

void cograd_set_dummies(const Domain *domain, const Node *node, const long counters[MAX_RANK]);
/* Whether a node is whole-number arithmetic on the counters; if so, writes its column. */
bool cograd_is_arithmetic(const Domain *domain, const Node *node, Column *column);
/* Refuses a count past MAX_LISTED_INSTANCES. */
void cograd_check_listing(const Domain *domain, const Node *node, long count);

#endif

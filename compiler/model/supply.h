/* supply.h: giving a model data from outside its text, at any time after the text has been read.
 * Whatever was computed from the old data is forgotten. Subscripts are checked against the index set when
 * that is next needed, so sets and parameters may come in any order. Errors are reported at `where`: a span
 * of a text registered with cograd_add_source, or NOWHERE. */
#ifndef COGRAD_SUPPLY_H
#define COGRAD_SUPPLY_H

#include "compiler/model/set.h"

/* Gives one entry of a parameter, or a start value or multiplier. There are symbol->arity subscripts.
 * An entry that already has data is an error, so clear the symbol first to replace its data. A parameter
 * that is defined by := is an error too. */
void cograd_supply_value(Model *model, const Symbol *symbol, const Value *subscripts, Value value,
                         Span where);

/* Values for the subscripts first, first + step, ... NaN leaves an entry out. */
typedef struct {
    ARRAY(double) values;
    Trail places; /* where each was given, the NaNs too */
    double first, step;
} DataSeries;

/* Gives a numeric parameter with one subscript, which has no data yet, many entries at once. Takes over the
 * arrays, whose pool must last as long as the model, and leaves the series empty. */
void cograd_supply_series(Model *model, const Symbol *symbol, DataSeries *series, Span where);
/* Gives a set of one dimension, which has no data yet, the members 1 to count. */
void cograd_supply_numbering(Model *model, const Symbol *symbol, long count, Span where);

/* Adds a tuple of symbol->dimension values to a set (with symbol->arity subscripts, if it is indexed).
 * Returns false if it is there already. A NULL member adds nothing, but marks the set as having data. */
bool cograd_supply_member(Model *model, const Symbol *symbol, const Value *subscripts, const Value *member,
                          Span where);

/* Forgets the data that a symbol was given, and what `let` assigned to it. */
void cograd_clear_data(Model *model, const Symbol *symbol);
/* Whether it has any such data, or will get some from a data statement that has been read. */
bool cograd_has_data(const Symbol *symbol);

/* Changes the entry at a position of the index set, as `let` does. This is how a tunable is changed. */
void cograd_assign(Model *model, const Symbol *symbol, long position, Value value, Span where);

/* Throws unless the value meets the restrictions that the parameter declares for that entry. */
void cograd_check_value(Model *model, const Symbol *symbol, long position, Value value);

/* The members of a set, or of the entry at a position of an indexed one, borrowed until data next changes. */
const Set *cograd_members_of(Model *model, const Symbol *symbol, long position);
/* The value of a parameter's entry, or NaN if it has none. Call cograd_domain first. */
Value cograd_value_or_nan(Model *model, const Symbol *symbol, long position);

/* The range that an item of an indexing runs over, itself or as the definition of its set; or NULL. */
const Node *cograd_item_range(const Node *item);
/* A number as it is written, perhaps negated; NaN for any other node. */
double cograd_literal(const Node *node);
/* In `param n; param y {1..n};`, sets n from a count of values, unless n has a value or data of its own.
 * Returns whether it did. */
bool cograd_close_range(Model *model, const Node *range, long count, Span where);

/* The declared set that is the whole of an item of an indexing, such as I in {i in I, 1..3}, or NULL. */
static inline const Symbol *cograd_item_symbol(const Node *item)
{
    const Node *set = item->kids[0];
    return set->kind == NODE_REFERENCE && !set->count ? set->symbol : NULL;
}

#endif

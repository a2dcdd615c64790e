/* store.h: finding, computing, checking and forgetting the entries of a declaration. */
#ifndef COGRAD_STORE_H
#define COGRAD_STORE_H

#include "compiler/model/state.h"

/* table.c */
/* The entry at a position of a ready store, or NULL if it has never been touched. */
Entry *cograd_find_entry(const Symbol *symbol, long position);
/* All the entries of a ready, indexed store by position, or NULL if they are not kept so. */
const Entry *cograd_dense_entries(const Symbol *symbol);
/* Makes it if need be. The pointer lasts until another entry of the symbol is made. */
Entry *cograd_make_entry(Model *model, const Symbol *symbol, long position);
/* The entries that exist, numbered from 0, and their positions. */
long cograd_entry_count(const Symbol *symbol);
Entry *cograd_entry_at(const Symbol *symbol, long number, long *position);
/* Takes over a new index set, and moves the given values to their new positions. */
void cograd_set_domain(Model *model, const Symbol *symbol, Set *domain);
void cograd_push_backlog(Model *model, Backlog *backlog, const Value *subscripts, int arity, Entry entry);
void cograd_empty_backlog(Backlog *backlog);
void cograd_empty_series(DataSeries *series);
void cograd_place_data(Model *model, const Symbol *symbol);
/* Sets an entry's value, stamp and place from another, whose set it takes over. */
void cograd_store_given(Model *model, const Symbol *symbol, long position, Entry given);

/* compute.c */
/* Borrowed until data next changes. */
Set *cograd_set_entry(Model *model, const Symbol *symbol, long position, const Node *use);
/* Forgets whatever was computed from the variables. */
void cograd_point_changed(Model *model);
/* Whether an entry has a value or a way to compute one. */
bool cograd_has_value(const Symbol *symbol, long position);
/* The start value of a variable or a multiplier whose dummies are bound. It is not kept. */
double cograd_initial_value(Model *model, const Symbol *symbol, long position);
/* Each entry, and each of its bounds, draws random numbers from a stream of its own, so that it does not
 * depend on what was needed before it. Returns the state to put back afterwards. */
uint64_t cograd_enter_stream(Model *model, const Symbol *symbol, long position, const Node *bound);
void cograd_abandon_tasks(Model *model);
/* Speculative evaluation, of what the model may not need. If that meets an error, nothing is reported, the
 * tasks that it began are undone, and the outermost attempt returns false. */
bool cograd_attempt(Model *model, void (*evaluate)(void *), void *argument);

/* supply.c: forgets whatever was computed from a symbol. */
void cograd_changed(Model *model, const Symbol *symbol);
/* Forgets the symbol's own computed entries. */
void cograd_forget_computed(const Symbol *symbol);
/* Gives a set, or an entry of an indexed one, data with no members so far. It must have had none. */
void cograd_begin_members(Model *model, const Symbol *symbol, const Value *subscripts, Span where);
void cograd_supply_default(Model *model, const Symbol *symbol, Value value, Span where);
/* Refuses a symbol that cannot take the value. */
void cograd_check_assignable(Model *model, const Symbol *symbol, Value value, Span where);

/* marks.c: the values of suffixes that are only kept. The store is ready. */
Marks *cograd_marks(Model *model, const Symbol *symbol, const Name *suffix);
void cograd_set_mark(Model *model, const Symbol *symbol, long position, const Name *suffix, Value value);
Value cograd_mark(Model *model, const Symbol *symbol, long position, const Name *suffix, Value otherwise);
/* Call the first before an entry's value changes, so that the second can tell what it started as. */
void cograd_keep_start(Model *model, const Symbol *symbol, long position, const Entry *entry);
double cograd_original_start(Model *model, const Symbol *symbol, long position);
void cograd_forget_starts(Model *model, const Symbol *symbol);

/* ordering.c: a new set with the members of an entry's, in the order that its declaration asks for. */
Set *cograd_sorted_set(Model *model, const Symbol *symbol, long position, const Set *members);

/* restriction.c: the dummies of the declaration are bound to the entry. */
void cograd_check_entry(Model *model, const Symbol *symbol, long position, Entry entry);
void cograd_check_given(Model *model, const Symbol *symbol);

#endif

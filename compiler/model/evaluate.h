/* evaluate.h: the interpreter. It evaluates any resolved node under the current dummy indices, with
 * variables at their current values. Errors throw, naming the index values. Arithmetic follows IEEE: a value
 * outside a function's domain is NaN, not an error. */
#ifndef COGRAD_EVALUATE_H
#define COGRAD_EVALUATE_H

#include "compiler/model/builtin.h"
#include "compiler/model/set.h"

/* The current value of every dummy index, by slot. Write to it freely; it moves only when text is read. */
Value *cograd_dummies(Model *model);
/* NULL for a nameless one. */
const char *cograd_dummy_name(const Model *model, int slot);
/* For a slot that is in scope at a node, `node->dummies & bit` tells whether the node uses it. */
uint32_t cograd_dummy_bit(const Model *model, int slot);

double cograd_number(Model *model, const Node *node);
bool cograd_truth(Model *model, const Node *node);
Value cograd_value(Model *model, const Node *node);
/* Takes any node of TYPE_SET, an indexing too (its dummies are overwritten). Release the result. */
Set *cograd_set(Model *model, const Node *node);

/* Returns false to stop. */
typedef bool Visit(void *context);
/* Sets the dummies to each member of an indexing in turn and visits it; a NULL indexing is visited once.
 * Returns false if a visit did. A declaration's members come in the order of their positions. */
bool cograd_each(Model *model, const Node *indexing, Visit *visit, void *context);

/* A declaration's index set, borrowed until data next changes. A scalar's has one member of dimension 0. */
Set *cograd_domain(Model *model, const Symbol *symbol);
/* Sets the dummies of a declaration's indexing to the member at a position. */
void cograd_bind(Model *model, const Symbol *symbol, long position);
/* The position in its index set of the entry that a NODE_REFERENCE means now. Throws if there is none.
 * A variable's place in x is symbol->offset plus this. */
long cograd_position(Model *model, const Node *reference);
/* The value of an entry, worked out if need be. `use` is where to report that it has none; it may be NULL. */
Value cograd_entry(Model *model, const Symbol *symbol, long position, const Node *use);
/* If every entry of an indexed, numeric parameter has been given a value, the one at position k is at
 * k * spacing of the result, until data next changes. Otherwise NULL. Call cograd_domain first. */
const double *cograd_given_numbers(const Symbol *symbol, long *spacing);
/* Whether a constraint is dropped, or a variable is under `fix`. */
bool cograd_is_held(Model *model, const Symbol *symbol, long position);

/* Records an error at a node, which may be NULL, with the values of the dummies that it uses. Throws. */
_Noreturn void cograd_fail(Model *model, const Node *node, const char *format, ...) PRINTF_LIKE(3, 4);

#endif

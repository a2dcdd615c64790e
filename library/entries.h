/* entries.h: the entries of a loaded model's declarations, by the interpreter. These functions may throw, so
 * they run inside cograd_guard. */
#ifndef COGRAD_ENTRIES_H
#define COGRAD_ENTRIES_H

#include "compiler/model/evaluate.h"
#include "library/state.h"

/* The variables, defined variables and constraints, in the model's order. Each has symbol->size entries. */
Symbols cograd_declared_symbols(Pool *pool, const Model *model);

/* Of any kind that CogradDeclarationKind has. symbol->size must be its number of entries. */
CogradDeclaration cograd_describe(Pool *pool, Model *model, const Symbol *symbol);

/* The name of its dummy index, or else of its set, or else "". */
const char *cograd_subscript_name(const Model *model, const Symbol *symbol, int subscript);
/* Writes one subscript of each entry. */
void cograd_list_subscripts(Model *model, const Symbol *symbol, int subscript, Value *keys);

/* Runs work while the interpreter takes the variables' values from the model's current point. */
void cograd_work_at_point(CogradModel *model, void (*work)(void *), void *argument);
/* Within such work: as cograd_defined_values. */
void cograd_list_defined_values(CogradModel *model, const Symbol *symbol, double *values);
/* The same, but where that would refuse, this returns false and leaves no message. */
bool cograd_try_defined_values(CogradModel *model, const Symbol *symbol, double *values);

/* Returns false, and leaves no message, if the work meets a fault of the model's. A lack of memory throws. */
bool cograd_try_quietly(CogradModel *model, void (*work)(void *), void *argument);

#endif

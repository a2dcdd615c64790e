/* scalars.h: making a model of scalar declarations whose trees are already resolved, in place of reading a
 * text. Such a model has no other declarations and no commands, and its names may be any text. It has no
 * parameters either, so the overrides among its options are left to the caller. */
#ifndef COGRAD_SCALARS_H
#define COGRAD_SCALARS_H

#include "compiler/model/model.h"

/* Comes first, on an empty model. */
void cograd_begin_scalars(Model *model);
/* A variable, defined variable, objective or constraint, for the caller to fill in. The name is borrowed. */
Symbol *cograd_new_scalar(Model *model, SymbolKind kind, const char *name);
/* Has cograd_instantiate refuse or relax a variable, as one that is declared integer or binary. */
void cograd_mark_integer(Model *model, Symbol *variable, bool binary, Span where);
/* Makes it the next declaration. Variables come first, and a definition after those that it uses. */
void cograd_add_scalar(Model *model, Symbol *symbol);

#endif

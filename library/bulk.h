/* bulk.h: lists of cograd.h in one pass, for the command. Item by item they take quadratic time on a model
 * with very many declarations, such as an .nl file. */
#ifndef COGRAD_BULK_H
#define COGRAD_BULK_H

#include "library/cograd.h"

/* The names of cograd_unused_name in turn, and then NULL. The cursor starts at 0. */
const char *cograd_next_unused_name(const CogradModel *model, int *cursor);

/* cograd_defined_values for every declaration i that has an array values[i]; it must be a defined variable.
 * values[i] becomes NULL if too many of its entries have no value. */
CogradError cograd_all_defined_values(CogradModel *model, double **values);

#endif

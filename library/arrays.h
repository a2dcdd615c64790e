/* arrays.h: shaped and keyed data from the caller, kept until the model is read. These functions may throw,
 * so they run inside cograd_guard. */
#ifndef COGRAD_ARRAYS_H
#define COGRAD_ARRAYS_H

#include "compiler/model/value.h"
#include "library/state.h"

/* By cograd_set_array, cograd_set_entries and cograd_set_members. */
typedef enum { ARRAY_PLAIN, ARRAY_ENTRIES, ARRAY_MEMBERS } ArrayRole;

/* As the caller gave it. */
typedef struct ArrayOffer {
    ArrayRole role;
    const CogradArray *keys, *values;
} ArrayOffer;

/* A checked copy, seen as rows: an array of fewer than two dimensions has one value in each. */
typedef struct {
    CogradArray array;
    int count, rows, width;
} Cells;

typedef struct GivenArray {
    const char *name;
    ArrayRole role;
    Cells keys, values;
    const Symbol *symbol; /* from cograd_supply_sets on */
} GivenArray;

/* Checks what can be checked without the model's text, and adds a copy to model->arrays. */
void cograd_keep_array(CogradModel *model, const char *name, const ArrayOffer *offer);

/* Writes `count` cells, from a place on, as the model's values. */
void cograd_read_cells(Model *model, const Cells *cells, int first, int count, Value *values);

/* Finds each array's declaration. Gives the sets their members: those that are listed, then those that keys
 * name, and last those that a shape implies. */
void cograd_supply_sets(CogradModel *model);
/* Then gives the parameters their values. `finally` is as for cograd_supply_arrays. */
void cograd_supply_parameters(CogradModel *model, bool finally);

#endif

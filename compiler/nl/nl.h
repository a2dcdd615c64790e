/* nl.h: reading AMPL's .nl files, text or binary, as models.
 *
 * Each variable, defined variable and constraint becomes a scalar declaration, in the file's order. Lowering
 * then rolls the terms of one shape into a loop, as it does for any model that is spelled out. */
#ifndef COGRAD_NL_H
#define COGRAD_NL_H

#include "compiler/model/model.h"

enum { MOST_NL_OPTIONS = 9, DEFAULT_OBJECTIVE = -1 };

/* What a .sol file has to know of the .nl file that it answers. */
typedef struct {
    int option_count;
    long options[MOST_NL_OPTIONS];
    bool has_tolerance; /* a number follows the options */
    double tolerance;
    int variables, constraints, objectives;
    bool takes_suffixes;
} NlHeader;

typedef struct {
    const char *name;
    char *bytes; /* a block from cograd_resize, which the reader takes over */
    size_t length;
    int objective; /* counted from 1; 0 for none; or DEFAULT_OBJECTIVE, which is the first if there is one */
    bool has_beside; /* the name is a path, beside which there may be .col and .row files */
} NlInput;

/* Whether bytes begin as those of an .nl file do, and as no model can. */
bool cograd_looks_like_nl(const char *bytes, size_t length);

/* Fills an empty model, which lives in the pool. Throws after reporting the first fault. */
void cograd_read_nl(Pool *pool, Model *model, NlInput input);

/* Of the .nl file among the sources, even one that was then refused. NULL if no header has been read. */
const NlHeader *cograd_nl_header(const Diagnostics *diagnostics);

#endif

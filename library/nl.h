/* nl.h: a model that comes as an .nl file. */
#ifndef COGRAD_LIBRARY_NL_H
#define COGRAD_LIBRARY_NL_H

#include "compiler/nl/nl.h"
#include "library/cograd.h"

/* Guarded work: reads the first input, whose bytes are a block from cograd_resize that it takes over, into
 * the empty Model. */
void cograd_load_nl(CogradModel *model, char *bytes, size_t length);

/* NULL unless cograd_load has read the header of such a file, whether or not it then failed. */
const NlHeader *cograd_loaded_nl_header(const CogradModel *model);

#endif

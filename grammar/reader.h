/* reader.h: from the bytes of model and data files to statements. */
#ifndef COGRAD_READER_H
#define COGRAD_READER_H

#include "base/lookup.h"
#include "grammar/statement.h"

/* What the texts of one model share. Zero it, set the first four fields, and call cograd_reader_start. */
typedef struct {
    Pool *pool;
    Diagnostics *diagnostics;
    bool no_files;      /* refuse to read a file that a text names */
    bool stop_at_solve; /* after `solve`, read only a data section that ends the text */
    ARRAY(Name *) names;
    Lookup name_index;
    size_t bytes;
    int files;
    bool warned_of_skipping;
} Reader;

void cograd_reader_start(Reader *reader);

/* The one Name with this spelling. cograd_find_name returns NULL rather than make it. */
Name *cograd_intern(Reader *reader, const char *text, size_t length);
Name *cograd_find_name(const Reader *reader, const char *text, size_t length);

/* Parses the bytes or, if they are NULL, the file `name`. Throws after reporting every syntax error. */
Statement *cograd_parse(Reader *reader, const char *name, const char *bytes, size_t length, bool data_mode);

/* Where to find a file that is named at a place: beside the text of that place, or else in the working
 * folder. Throws if the reader may not read files. */
const char *cograd_find_file(Reader *reader, const char *path, Span where);
/* Parses such a file. */
Statement *cograd_parse_named(Reader *reader, const char *path, Span where, bool data_mode);
/* Its values, as in a data statement: a block from cograd_resize, which ends in DATUM_END. */
Datum *cograd_read_data_file(Reader *reader, const char *path, Span where);

/* The bytes of a file of at most MAX_SOURCE_BYTES, as a block from cograd_resize. Throws if it cannot. */
char *cograd_read_bytes(Diagnostics *diagnostics, const char *path, size_t *length);
/* The same with the limit MAX_NL_BYTES. */
char *cograd_read_nl_bytes(Diagnostics *diagnostics, const char *path, size_t *length);

/* Reads a number as a data section spells it, with an optional sign. Returns false if the text is not one. */
bool cograd_read_number(Pool *pool, const char *text, double *number);

#endif

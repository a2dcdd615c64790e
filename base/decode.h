/* decode.h: the bytes of a text file, however it was saved, as clean UTF-8 with LF line ends. */
#ifndef COGRAD_DECODE_H
#define COGRAD_DECODE_H

#include "base/pool.h"

/* Exactly one of `text` and `fault` is set. */
typedef struct {
    char *text;        /* valid UTF-8 with no CR and no NUL but the last; a block from cograd_resize */
    size_t length;     /* without that NUL */
    bool guessed;      /* some bytes were taken as Windows-1252 */
    const char *fault; /* a constant clause on what the file is instead: "this is a PDF document, not text" */
} Decoded;

/* Reads UTF-8, UTF-16 and UTF-32 with a byte-order mark, UTF-8 and UTF-16 without one, and takes any byte
 * that is not part of UTF-8 as Windows-1252. Drops byte-order marks and a final Ctrl-Z, and turns CRLF and a
 * lone CR into LF. Every other character stays, so lines and columns are those that an editor shows. */
Decoded cograd_decode(Pool *pool, const void *bytes, size_t length);
/* The same for a block from cograd_resize, which it takes over. 8-bit text is decoded in place. */
Decoded cograd_decode_block(Pool *pool, char *block, size_t length);

#endif

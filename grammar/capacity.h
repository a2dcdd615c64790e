/* capacity.h: the sizes past which a model is refused. docs/language.md lists them for users. */
#ifndef COGRAD_CAPACITY_H
#define COGRAD_CAPACITY_H

enum {
    MAX_SOURCE_BYTES = 256 * 1024 * 1024, /* all model and data files together */
    MAX_NL_BYTES = 1536 * 1024 * 1024,    /* an .nl file, which spells every term out */
    MAX_FILES = 1000,
    MAX_INCLUDE_DEPTH = 32,
    MAX_NESTING = 1000,    /* the depth of an expression or of commands; a chain a + b + ... is one level */
    MAX_DIMENSION = 20,    /* subscripts of one name, components of one tuple */
    MAX_LIVE_DUMMIES = 32, /* dummy indices in scope at once */
    MAX_STRING_BYTES = 65536,
    MAX_VARIABLES = 100000000,     /* and as many constraints */
    MAX_LISTED_MEMBERS = 20000000, /* of a set that is neither a range nor a product */
    MAX_LOOP_MEMBERS = 1000000000, /* of a range, and of one indexing expression that is run through */
    MAX_RECURSION = 2000000,       /* entries that wait for one another's values */
    MAX_REPEATS = 1000000,         /* passes of one repeat command, with those nested in it */
    MAX_CALL_NODES = 1000000,      /* that one call of a user's function or one << >> is written out to */
    MAX_INLINED_NODES = 20000000,  /* that all of them are */
    MAX_ERRORS = 20
};

#define MAX_STEPS 20000000000L /* of the interpreter, in the life of a model */

#endif

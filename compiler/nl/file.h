/* file.h: the state that the parts of the .nl reader share. */
#ifndef COGRAD_NL_FILE_H
#define COGRAD_NL_FILE_H

#include "base/lookup.h"
#include "compiler/nl/nl.h"

/* What the header promises, beyond its NlHeader. */
typedef struct {
    int logical_constraints, definitions;
    long slopes[2]; /* the entries of the J segments, and of the G segments */
    struct {
        int first, end;
    } integers[4], binaries; /* ranges of variables */
} NlClaims;

/* A constraint or an objective. */
typedef struct {
    Symbol *symbol; /* whose body is the tree alone until the end */
    Node *linear;   /* NULL if there are no such terms */
    bool has_linear_segment;
} NlRow;

/* An operator whose operands are being read. */
typedef struct {
    const struct NlOperator *operation;
    const char *at;
    int first_operand, missing;
} NlPending;

typedef struct {
    Model *model;
    Pool *pool, *scratch; /* the model's, and one that ends with the reading */
    Diagnostics *diagnostics;

    const char *bytes, *end; /* the byte at `end` is 0 */
    const char *at;          /* in text, between records, the start of the next */
    const char *segment;     /* the start of the present one; at first, the header's line of sizes */
    uint32_t first;          /* the number of the first byte, for spans */
    bool binary, swapped, short_operators;

    NlHeader header;
    bool has_header;
    NlClaims claims;

    Symbol **variables; /* then the defined ones, each NULL until its segment has been read */
    Node **factors;     /* for each of those, NULL or the one reference that all its linear terms share */
    NlRow *rows;        /* the constraints, then the objectives */
    const char **logical_names;
    ARRAY(Symbol *) definitions; /* each after those that it uses */
    ARRAY(const char *) names;   /* given to variables and definitions; no two are alike */
    Lookup name_index;
    int parts; /* definitions that the reader has made up */

    ARRAY(NlPending) pending;
    ARRAY(Node *) operands;
    ARRAY(const Node *) formulas; /* by the number in their spans */
} NlFile;

/* records.c: the pieces of a record, which is a line of text or a run of bytes. `what` names the piece for a
 * message. They throw if it is not there. */

Span cograd_nl_span(const NlFile *file, const char *at);
/* The letter that begins a segment or a node. */
char cograd_nl_letter(NlFile *file, const char *what);
/* From `least` to `most`. In a binary file it takes `bytes` bytes: 2 or 4. */
long cograd_nl_whole(NlFile *file, const char *what, int bytes, long least, long most);
/* From 0 to count - 1. */
int cograd_nl_index(NlFile *file, const char *what, int count);
/* Of records that follow, each of which takes at least a byte. */
int cograd_nl_count(NlFile *file, int least);
/* Never NaN. */
double cograd_nl_number(NlFile *file);
/* A name, in the scratch pool. */
const char *cograd_nl_word(NlFile *file);
/* Whether a line of text has nothing left but a comment. */
bool cograd_nl_line_is_done(NlFile *file);
void cograd_nl_end_record(NlFile *file);

/* header.c */

void cograd_nl_read_header(NlFile *file);

/* names.c */

/* Makes the variables and the rows, with the names of the files beside `path`, which may be NULL. */
void cograd_nl_make_symbols(NlFile *file, const char *path);
/* stem[number] */
const char *cograd_nl_numbered_name(NlFile *file, const char *stem, int number);
/* The comment that ends the present line, if that can serve as a name; otherwise NULL. */
const char *cograd_nl_commented_name(NlFile *file);

/* trees.c */

/* A node of the kids, with a span at `at`. */
Node *cograd_nl_node(NlFile *file, const char *at, NodeKind kind, int op, Node *const *kids, int count);
Node *cograd_nl_constant(NlFile *file, const char *at, double number);
Node *cograd_nl_reference(NlFile *file, const char *at, Symbol *symbol);
/* A reference to a new definition that holds the node. */
Node *cograd_nl_set_apart(NlFile *file, const char *at, Node *node);
/* The sum of two nodes. The second may be NULL. */
Node *cograd_nl_sum(NlFile *file, Node *tree, Node *linear);
Node *cograd_nl_read_tree(NlFile *file);
/* The sum of `count` linear terms in the first `variables` variables, or NULL if all their factors are 0. */
Node *cograd_nl_read_terms(NlFile *file, int count, int variables);

/* operators.c */

enum { COUNTED = -1, COUNTED_PIECES = -2 };

typedef struct NlOperator {
    int operands; /* or one of the above, if a count follows the operator; 0 if it is refused */
    NodeKind kind;
    int op;        /* of the node */
    Operator join; /* of each operand but the first */
    /* For one that is not simply a node of its operands. */
    Node *(*rewrite)(NlFile *file, const NlPending *pending, Node **operands, int count);
    const char *name; /* for messages */
} NlOperator;

/* Reads an operator's number, and refuses one that cograd lacks. */
const NlOperator *cograd_nl_read_operator(NlFile *file, const char *at);

/* segments.c: reads all that follows the header, and refuses a file that lacks a part. */

void cograd_nl_read_segments(NlFile *file);

/* notation.c. The `end` of a span in the file numbers a formula: 2k for formulas.at[k], and 2k + 1 for the
 * model's declaration k. */

Translator cograd_nl_translate;

#endif

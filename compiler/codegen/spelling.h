/* spelling.h: a routine's expressions and loops as C, in the order of operations that the graph has. */
#ifndef COGRAD_SPELLING_H
#define COGRAD_SPELLING_H

#include "base/text.h"
#include "compiler/kernel/plan.h"

typedef struct Speller Speller;

/* Fill in the first group; cograd_start_spelling does the rest. */
struct Speller {
    Text *text;
    const Routine *routine;
    const char *counters[MAX_RANK]; /* NULL for i0, i1, ... */
    /* Writes an element of an array; NULL for the likes of x[i0 + 1] and x[indices[i0]]. */
    void (*element)(Speller *speller, Space space, const Placement *place);
    const char *(*constant_name)(Speller *speller, int place); /* of a VERTEX_NAMED */
    void *context;
    const char **labels; /* by vertex: a name to declare it by, or NULL. It may be NULL itself */

    int depth;           /* of indentation */
    VertexList vertices; /* that the outputs need */
    int *uses;           /* by vertex, outputs included */
    int *names;          /* by vertex: k once it has been declared as tk, and 0 before */
    int name_count;
};

/* Takes its tables from the text's pool. */
void cograd_start_spelling(Speller *speller);

/* x, w, x_bar and so on. */
const char *cograd_space_name(Space space);
/* The spaces that a routine reads and writes, one bit for each. */
unsigned cograd_read_spaces(const Speller *speller);
unsigned cograd_written_spaces(const Routine *routine);

/* Starts a line at the current depth, and writes text that may go on. */
void cograd_line(Speller *speller, const char *format, ...) PRINTF_LIKE(2, 3);
/* A literal of type double; infinities and NaN are HUGE_VAL and NAN. */
void cograd_spell_constant(Text *text, double value);
/* The k of a Placement, such as 2 * i0 + 1. */
void cograd_spell_position(Speller *speller, const Placement *place);
/* The same, converted to a type. */
void cograd_spell_cast(Speller *speller, const char *type, const Placement *place);
void cograd_spell_element(Speller *speller, Space space, const Placement *place);
void cograd_spell_vertex(Speller *speller, int vertex);
/* Writes `const double tk = ...;`. */
void cograd_declare_vertex(Speller *speller, int vertex);
/* Declares every vertex that is used more than once or nested deeply. */
void cograd_declare_shared(Speller *speller);

/* Opens the loop of one dimension; the outermost runs over [from, to), which are C expressions. */
void cograd_open_loop(Speller *speller, int dimension, const char *from, const char *to);
void cograd_close_block(Speller *speller);
/* The same for all the loops of the routine's box. */
void cograd_open_loops(Speller *speller, const char *from, const char *to);
void cograd_close_loops(Speller *speller);

/* Comparisons and selections are spelled as calls of less, at_most, equal and choose. This defines the one
 * for a kind as a static function, or writes nothing for another kind. */
void cograd_define_helper(Text *text, VertexKind kind);

#endif

/* writer.h: what the ways of writing a routine's body share. */
#ifndef COGRAD_WRITER_H
#define COGRAD_WRITER_H

#include "compiler/codegen/spelling.h"
#include "compiler/codegen/unit.h"

/* The sine and the cosine of one argument, as vertices; GRAPH_ZERO for one that is not needed. */
typedef struct {
    int sine, cosine;
} Waves;

typedef struct {
    Speller speller;
    Pool *pool;
    Contract *contract;
    KindSet vector_kinds;
    bool may_overwrite; /* nothing has written x_bar before this routine */
    /* By vertex, from cograd_survey_inner_loop. */
    bool *varies; /* along the innermost loop */
    Waves *waves; /* of which it is the argument */
} Writer;

static inline const Placement *cograd_output_place(const Routine *routine, int output)
{
    return &routine->places.at[routine->outputs.at[output].place];
}

static inline bool cograd_is_wave(VertexKind kind)
{
    return kind == VERTEX_SIN || kind == VERTEX_COS;
}

/* What goes before map1 or map2, and before the name of the function that it is given. */
static inline const char *cograd_map_prefix(const Writer *writer, VertexKind kind)
{
    return writer->vector_kinds >> kind & 1 ? "vector_" : "";
}

/* Whether a vertex is a load that the innermost loop moves on by one element. */
bool cograd_is_contiguous(const Routine *routine, int vertex);
void cograd_survey_inner_loop(Writer *writer);
/* Declares the vertices that do not vary along the innermost loop. */
void cograd_declare_invariants(Writer *writer);

/* The first declares the totals and opens every loop but the innermost. The second closes those loops and
 * delivers the totals. */
void cograd_open_rows(Writer *writer);
void cograd_close_rows(Writer *writer);

/* Opens a loop over a dimension that sets `start`, and `n` to at most `length`. */
void cograd_open_blocks(Writer *writer, int dimension, const char *length);
/* Within that, opens a loop over k below n that sets the dimension's counter. */
void cograd_open_instances(Speller *speller, int dimension);

/* Writes `sums[k] = `, for a new deferred sum. */
void cograd_defer(Writer *writer, Deferred deferred);
/* Writes output k as one statement. */
void cograd_write_output(Writer *writer, int output);

void cograd_write_scalar(Writer *writer);
/* These need the survey. Each returns false, having written nothing, for a routine that it cannot take: one
 * of another form for the first, and one that needs too many buffers for the others. */
bool cograd_write_rows(Writer *writer);
bool cograd_write_simd(Writer *writer);
bool cograd_write_blocks(Writer *writer);

/* A function of the C library. */
void cograd_declare_function(Text *text, VertexKind kind, Dialect dialect);
/* The primitives and the vector functions. In DIALECT_SIMD they are pointers, which the second lists. */
void cograd_declare_imports(Text *text, Dialect dialect, KindSet vector_kinds);
void cograd_list_imports(Text *text, bool has_loops, KindSet kinds, KindSet vector_kinds);

#endif

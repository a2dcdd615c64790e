/* rows.c: a routine that adds up weighted rows, as calls of add_rows in either dialect. Such are a sliding
 * window, a convolution, their adjoints, and a matrix times a vector:
 *
 *     for j:  for i:  out[i + shift * j] += weight(j) * u[i + step * j]
 *
 * Loop by loop, that reads and writes `out` once for each row. The primitive keeps the sums in registers. */
#include "compiler/codegen/writer.h"

#include <stdlib.h>

/* Each row of a call may be a stream from memory, and a processor follows only so many. */
enum { ROWS_AT_ONCE = 16, SHORTEST_ROW = 64 };

typedef struct {
    int weight;      /* a vertex */
    const Vertex *u; /* NULL if the routine has another form */
} Term;

static Term find_term(const Writer *writer)
{
    const Routine *routine = writer->speller.routine;
    int root = routine->outputs.at[0].vertex;
    const Vertex *product = cograd_vertex(routine->graph, root);
    if (cograd_is_contiguous(routine, root))
        return (Term){GRAPH_ONE, product};
    for (int k = 0; k < 2 && product->kind == VERTEX_MULTIPLY; k++)
        if (!writer->varies[product->operands[k]] && cograd_is_contiguous(routine, product->operands[!k]))
            return (Term){product->operands[k], cograd_vertex(routine->graph, product->operands[!k])};
    return (Term){0};
}

/* The rows of one call have to land mostly on one another. */
static bool rows_overlap(const Routine *routine)
{
    const Box *box = &routine->kernel->box;
    const Placement *out = cograd_output_place(routine, 0);
    long length = box->extents[box->rank - 1];
    return length >= SHORTEST_ROW && !out->indirect && out->strides[box->rank - 1] == 1 &&
           labs(out->strides[box->rank - 2]) * ROWS_AT_ONCE <= length / 4;
}

static void write_weights(Writer *writer, int across, int weight)
{
    Speller *speller = &writer->speller;
    cograd_open_instances(speller, across);
    cograd_declare_invariants(writer);
    cograd_line(speller, "scratch[k] = ");
    cograd_spell_vertex(speller, weight);
    cograd_append(speller->text, ";\n");
    cograd_close_block(speller);
}

/* Writes where the first row of a call begins, and how far on the next does. */
static void spell_rows(const Writer *writer, int across, Space space, Placement place)
{
    Speller at_start = writer->speller;
    at_start.counters[across] = "start";
    place.strides[across + 1] = 0;
    cograd_append(at_start.text, ", &");
    cograd_spell_element(&at_start, space, &place);
    cograd_appendf(at_start.text, ", %ld", place.strides[across]);
}

bool cograd_write_rows(Writer *writer)
{
    Speller *speller = &writer->speller;
    const Routine *routine = speller->routine;
    const Box *box = &routine->kernel->box;
    if (box->rank < 2 || routine->outputs.count != 1 || cograd_space_is_stored(routine->outputs.at[0].space))
        return false;
    Term term = find_term(writer);
    if (!term.u || !rows_overlap(routine))
        return false;
    int across = box->rank - 2;
    for (int d = 0; d < across; d++)
        cograd_open_loop(speller, d, "from", "to");
    cograd_open_blocks(writer, across, cograd_format(writer->pool, "%d", ROWS_AT_ONCE));
    write_weights(writer, across, term.weight);
    cograd_line(speller, "add_rows(%ld", box->extents[across + 1]);
    spell_rows(writer, across, routine->outputs.at[0].space, *cograd_output_place(routine, 0));
    spell_rows(writer, across, (Space)term.u->space, routine->places.at[term.u->place]);
    cograd_append(speller->text, ", scratch, n);\n");
    for (int d = 0; d <= across; d++)
        cograd_close_block(speller);
    return true;
}

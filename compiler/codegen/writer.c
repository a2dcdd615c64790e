#include "compiler/codegen/writer.h"

static long inner_stride(const Routine *routine, const Vertex *leaf)
{
    return routine->places.at[leaf->place].strides[routine->kernel->box.rank - 1];
}

bool cograd_is_contiguous(const Routine *routine, int vertex)
{
    const Vertex *load = cograd_vertex(routine->graph, vertex);
    return load->kind == VERTEX_LOAD && !routine->places.at[load->place].indirect &&
           inner_stride(routine, load) == 1;
}

void cograd_survey_inner_loop(Writer *writer)
{
    const Routine *routine = writer->speller.routine;
    writer->varies = TAKE(writer->pool, bool, routine->graph->vertices.count);
    writer->waves = TAKE(writer->pool, Waves, routine->graph->vertices.count);
    for (int k = 0; k < writer->speller.vertices.count; k++) {
        int number = writer->speller.vertices.at[k];
        const Vertex *vertex = cograd_vertex(routine->graph, number);
        if (vertex->kind == VERTEX_LOAD || vertex->kind == VERTEX_INDEX)
            writer->varies[number] = inner_stride(routine, vertex);
        for (int j = 0; j < cograd_arity(vertex); j++)
            writer->varies[number] |= writer->varies[vertex->operands[j]];
        if (vertex->kind == VERTEX_SIN)
            writer->waves[vertex->operands[0]].sine = number;
        if (vertex->kind == VERTEX_COS)
            writer->waves[vertex->operands[0]].cosine = number;
    }
}

void cograd_declare_invariants(Writer *writer)
{
    Speller *speller = &writer->speller;
    for (int k = 0; k < speller->vertices.count; k++) {
        int number = speller->vertices.at[k];
        if (!writer->varies[number] && !cograd_is_constant(speller->routine->graph, number))
            cograd_declare_vertex(speller, number);
    }
}

/* Whether output k is a total that the innermost loop, or with `whole` every loop, adds up in `sum<k>`. */
static bool is_total(const Routine *routine, int output, bool whole)
{
    const Placement *place = cograd_output_place(routine, output);
    int rank = routine->kernel->box.rank;
    if (!rank || routine->sequential || place->strides[rank - 1])
        return false;
    return cograd_place_is_fixed(place) == whole;
}

static void declare_totals(Writer *writer, bool whole)
{
    const Routine *routine = writer->speller.routine;
    for (int k = 0; k < routine->outputs.count; k++)
        if (is_total(routine, k, whole))
            cograd_line(&writer->speller, "double sum%d = 0;\n", k);
}

void cograd_open_rows(Writer *writer)
{
    declare_totals(writer, true);
    for (int d = 0; d + 1 < writer->speller.routine->kernel->box.rank; d++)
        cograd_open_loop(&writer->speller, d, "from", "to");
    declare_totals(writer, false);
}

void cograd_defer(Writer *writer, Deferred deferred)
{
    cograd_line(&writer->speller, "sums[%d] = ", writer->contract->deferred.count);
    PUSH(writer->pool, writer->contract->deferred, deferred);
}

void cograd_close_rows(Writer *writer)
{
    Speller *speller = &writer->speller;
    const Routine *routine = speller->routine;
    for (int k = 0; k < routine->outputs.count; k++) {
        if (is_total(routine, k, false)) {
            cograd_line(speller, "%s", "");
            cograd_spell_element(speller, routine->outputs.at[k].space, cograd_output_place(routine, k));
            cograd_appendf(speller->text, " += sum%d;\n", k);
        }
    }
    for (int d = 0; d + 1 < routine->kernel->box.rank; d++)
        cograd_close_block(speller);
    for (int k = 0; k < routine->outputs.count; k++) {
        if (is_total(routine, k, true)) {
            cograd_defer(writer,
                         (Deferred){routine->outputs.at[k].space, cograd_output_place(routine, k)->base, 0});
            cograd_appendf(speller->text, "sum%d;\n", k);
        }
    }
}

void cograd_open_blocks(Writer *writer, int dimension, const char *length)
{
    Speller *speller = &writer->speller;
    const Box *box = &speller->routine->kernel->box;
    const char *end = dimension ? cograd_format(writer->pool, "%ld", box->extents[dimension]) : "to";
    cograd_line(speller, "for (long start = %s; start < %s; start += %s) {\n", dimension ? "0" : "from", end,
                length);
    speller->depth++;
    cograd_line(speller, "const long n = %s - start < %s ? %s - start : %s;\n", end, length, end, length);
}

void cograd_open_instances(Speller *speller, int dimension)
{
    cograd_line(speller, "for (long k = 0; k < n; k++) {\n");
    speller->depth++;
    cograd_line(speller, "const long %s = start + k;\n", speller->counters[dimension]);
}

void cograd_write_output(Writer *writer, int output)
{
    Speller *speller = &writer->speller;
    const Routine *routine = speller->routine;
    Space space = routine->outputs.at[output].space;
    if (is_total(routine, output, true) || is_total(routine, output, false)) {
        cograd_line(speller, "sum%d", output);
    } else {
        cograd_line(speller, "%s", "");
        cograd_spell_element(speller, space, cograd_output_place(routine, output));
    }
    cograd_append(speller->text, cograd_space_is_stored(space) ? " = " : " += ");
    cograd_spell_vertex(speller, routine->outputs.at[output].vertex);
    cograd_append(speller->text, ";\n");
}

void cograd_write_scalar(Writer *writer)
{
    Speller *speller = &writer->speller;
    int rank = speller->routine->kernel->box.rank;
    cograd_open_rows(writer);
    if (rank)
        cograd_open_loop(speller, rank - 1, "from", "to");
    cograd_declare_shared(speller);
    for (int k = 0; k < speller->routine->outputs.count; k++)
        cograd_write_output(writer, k);
    if (rank)
        cograd_close_block(speller);
    cograd_close_rows(writer);
}

/* blocks.c: a routine as calls of compiled vector primitives, each over a block of instances. libtcc's own
 * arithmetic is kept for what is the same throughout the innermost loop. */
#include "compiler/codegen/writer.h"

#include <string.h>

enum { BLOCK_LENGTH = 512, SHORTEST_BLOCK = 16, CACHE_BUDGET = 4096 };

/* A vertex over one block: scale * vector + offset. Every primitive takes operands in this form, so constant
 * factors and terms cost no pass of their own. */
typedef struct {
    bool is_vector;
    int buffer;        /* counted from 1; 0 if the vector is a part of an array, which `load` names */
    int load;          /* a vertex */
    int scale, offset; /* vertices; GRAPH_ONE and GRAPH_ZERO for none */
    bool negated;      /* the whole */
} Operand;

typedef struct {
    Writer *writer;
    Speller *speller;
    const Routine *routine;
    Text *text;
    int inner;
    Operand *operands; /* by vertex */
    int *uses_left;
    int *holders, buffer_count; /* for each buffer, how many vertices still need it */
} Blocking;

static const Vertex *vertex_at(const Blocking *blocking, int number)
{
    return cograd_vertex(blocking->routine->graph, number);
}

static const Placement *place_of(const Blocking *blocking, const Vertex *leaf)
{
    return &blocking->routine->places.at[leaf->place];
}

static Operand new_buffer(Blocking *blocking)
{
    int k = 0;
    while (blocking->holders[k])
        k++;
    blocking->buffer_count += k == blocking->buffer_count;
    blocking->holders[k] = 1;
    return (Operand){.is_vector = true, .buffer = k + 1, .scale = GRAPH_ONE};
}

static void hold(const Blocking *blocking, Operand operand, int change)
{
    if (operand.buffer)
        blocking->holders[operand.buffer - 1] += change;
}

static void release(const Blocking *blocking, int number)
{
    if (!--blocking->uses_left[number])
        hold(blocking, blocking->operands[number], -1);
}

/* Writes `, array + position`, or for an indirect place `, array, indices + position`. */
static void spell_address(const Blocking *blocking, Space space, const Placement *place)
{
    cograd_appendf(blocking->text, ", %s%s + (", cograd_space_name(space),
                   place->indirect ? ", indices" : "");
    cograd_spell_position(blocking->speller, place);
    cograd_append(blocking->text, ")");
}

static void spell_vector(const Blocking *blocking, Operand operand)
{
    const Vertex *load = vertex_at(blocking, operand.load);
    if (operand.buffer)
        cograd_appendf(blocking->text, ", scratch + %d * BLOCK", operand.buffer - 1);
    else
        spell_address(blocking, (Space)load->space, place_of(blocking, load));
}

static void spell_scalar(const Blocking *blocking, int number, bool negated)
{
    cograd_append(blocking->text, negated ? ", -(" : ", (");
    cograd_spell_vertex(blocking->speller, number);
    cograd_append(blocking->text, ")");
}

static void spell_operand(const Blocking *blocking, Operand operand)
{
    spell_scalar(blocking, operand.scale, operand.negated);
    spell_vector(blocking, operand);
    spell_scalar(blocking, operand.offset, operand.negated && operand.offset != GRAPH_ZERO);
}

/* Starts the call of a primitive that writes a new buffer, which may be that of an operand just released. */
static Operand start_call(Blocking *blocking, const char *prefix, const char *name)
{
    Operand result = new_buffer(blocking);
    cograd_line(blocking->speller, "%s%s(n", prefix, name);
    spell_vector(blocking, result);
    return result;
}

static void end_call(const Blocking *blocking)
{
    cograd_append(blocking->text, ");\n");
}

/* A vertex as a vector, which is plain if `plain` is set. It counts as one holder of its buffer. */
static Operand take_vector(Blocking *blocking, int number, bool plain)
{
    Operand operand = blocking->operands[number], result = operand;
    if (!operand.is_vector) {
        result = start_call(blocking, "", "fill");
        spell_scalar(blocking, number, false);
        end_call(blocking);
    } else if (plain && (operand.scale != GRAPH_ONE || operand.offset != GRAPH_ZERO || operand.negated)) {
        result = start_call(blocking, "", "copy");
        spell_operand(blocking, operand);
        end_call(blocking);
    } else {
        hold(blocking, operand, 1);
    }
    release(blocking, number);
    return result;
}

static Operand write_leaf(Blocking *blocking, int number)
{
    const Vertex *leaf = vertex_at(blocking, number);
    const Placement *place = place_of(blocking, leaf);
    long stride = place->strides[blocking->inner];
    if (cograd_is_contiguous(blocking->routine, number))
        return (Operand){.is_vector = true, .load = number, .scale = GRAPH_ONE};
    Operand result = start_call(blocking, "",
                                leaf->kind == VERTEX_INDEX ? "ramp"
                                : place->indirect          ? "load_indexed"
                                                           : "load_strided");
    if (leaf->kind == VERTEX_INDEX)
        spell_scalar(blocking, number, false);
    else
        spell_address(blocking, (Space)leaf->space, place);
    cograd_appendf(blocking->text, ", %ld);\n", stride);
    return result;
}

/* Folds a scalar into a vector's scale or offset. That needs no pass over the block, unless it would change
 * the order of operations. */
static Operand fold_scalar(Blocking *blocking, VertexKind kind, int vector, int scalar)
{
    Operand operand = blocking->operands[vector];
    if (kind == VERTEX_MULTIPLY && scalar == GRAPH_MINUS_ONE) {
        operand = take_vector(blocking, vector, false);
        if (operand.scale == GRAPH_ONE && operand.offset == GRAPH_ZERO && !operand.negated)
            operand.scale = scalar;
        else
            operand.negated = !operand.negated;
    } else if (kind == VERTEX_MULTIPLY) {
        operand = take_vector(blocking, vector, true);
        operand.scale = scalar;
    } else {
        operand = take_vector(blocking, vector, operand.offset != GRAPH_ZERO || operand.negated);
        operand.offset = scalar;
    }
    return operand;
}

static const char *primitive_for(const Vertex *vertex, bool *maps)
{
    static const char *const NAMES[VERTEX_KIND_COUNT] = {[VERTEX_ADD] = "sum",
                                                         [VERTEX_MULTIPLY] = "product",
                                                         [VERTEX_DIVIDE] = "quotient",
                                                         [VERTEX_LESS] = "block_less",
                                                         [VERTEX_AT_MOST] = "block_at_most",
                                                         [VERTEX_EQUAL] = "block_equal",
                                                         [VERTEX_SELECT] = "block_choose",
                                                         [VERTEX_ABS] = "block_fabs",
                                                         [VERTEX_SQRT] = "block_sqrt"};
    *maps = !NAMES[vertex->kind];
    return !*maps ? NAMES[vertex->kind] : cograd_arity(vertex) == 1 ? "map1" : "map2";
}

static Operand write_operation(Blocking *blocking, const Vertex *vertex)
{
    const int *in = vertex->operands;
    bool a_varies = blocking->operands[in[0]].is_vector, b_varies = blocking->operands[in[1]].is_vector;
    if ((vertex->kind == VERTEX_ADD || vertex->kind == VERTEX_MULTIPLY) && a_varies != b_varies)
        return fold_scalar(blocking, vertex->kind, in[!a_varies], in[a_varies]);

    /* Only the primitives for +, * and / take a scale and an offset with each vector. */
    bool plain = vertex->kind > VERTEX_DIVIDE, maps = false;
    int arity = cograd_arity(vertex);
    Operand arguments[3];
    for (int k = 0; k < arity; k++)
        arguments[k] = take_vector(blocking, in[k], plain);
    for (int k = 0; k < arity; k++)
        hold(blocking, arguments[k], -1);
    const char *name = primitive_for(vertex, &maps);
    const char *prefix = maps ? cograd_map_prefix(blocking->writer, vertex->kind) : "";
    Operand result = start_call(blocking, prefix, name);
    for (int k = 0; k < arity; k++)
        (plain ? spell_vector : spell_operand)(blocking, arguments[k]);
    if (maps)
        cograd_appendf(blocking->text, ", %s%s", prefix, cograd_operation(vertex->kind)->c_name);
    end_call(blocking);
    return result;
}

static void spell_wave(Blocking *blocking, int number)
{
    if (number == GRAPH_ZERO)
        cograd_append(blocking->text, ", 0");
    else
        spell_vector(blocking, blocking->operands[number] = new_buffer(blocking));
}

/* The sine and the cosine of an argument come from one call, where the first of them is due. */
static void write_waves(Blocking *blocking, int argument)
{
    Waves waves = blocking->writer->waves[argument];
    Operand operand = take_vector(blocking, argument, true);
    if (waves.sine && waves.cosine)
        release(blocking, argument);
    cograd_line(blocking->speller, "sine_cosine(n");
    spell_wave(blocking, waves.sine);
    spell_wave(blocking, waves.cosine);
    spell_vector(blocking, operand);
    end_call(blocking);
    hold(blocking, operand, -1);
}

static void write_vertex(Blocking *blocking, int number)
{
    const Vertex *vertex = vertex_at(blocking, number);
    if (cograd_is_wave(vertex->kind))
        write_waves(blocking, vertex->operands[0]);
    else
        blocking->operands[number] =
            cograd_arity(vertex) ? write_operation(blocking, vertex) : write_leaf(blocking, number);
}

static void write_output(Blocking *blocking, int k)
{
    const Output *output = &blocking->routine->outputs.at[k];
    const Placement *place = cograd_output_place(blocking->routine, k);
    long stride = place->strides[blocking->inner];
    Operand operand = take_vector(blocking, output->vertex, false);
    if (!stride) {
        cograd_line(blocking->speller, "sum%d += total(n", k);
    } else {
        bool stored = cograd_space_is_stored(output->space);
        cograd_line(blocking->speller, "%s(n",
                    stored            ? "copy"
                    : place->indirect ? "add_indexed"
                                      : "add_strided");
        spell_address(blocking, output->space, place);
        if (!stored)
            cograd_appendf(blocking->text, ", %ld", stride);
    }
    spell_operand(blocking, operand);
    end_call(blocking);
    hold(blocking, operand, -1);
}

static void write_calls(Blocking *blocking)
{
    const VertexList *vertices = &blocking->speller->vertices;
    for (int k = 0; k < vertices->count; k++) {
        int number = vertices->at[k];
        if (blocking->writer->varies[number] && !blocking->operands[number].is_vector)
            write_vertex(blocking, number);
        for (int j = 0; j < blocking->routine->outputs.count; j++)
            if (blocking->routine->outputs.at[j].vertex == number)
                write_output(blocking, j);
    }
}

bool cograd_write_blocks(Writer *writer)
{
    Speller *speller = &writer->speller, before = *speller;
    const Routine *routine = speller->routine;
    int count = routine->graph->vertices.count;
    /* The block's length depends on the number of buffers, so the body is written aside first. */
    Text body = {.pool = writer->pool};
    Blocking blocking = {.writer = writer,
                         .speller = speller,
                         .routine = routine,
                         .text = &body,
                         .inner = routine->kernel->box.rank - 1,
                         .operands = TAKE(writer->pool, Operand, count),
                         .holders = TAKE(writer->pool, int, count + 3), /* and copies of three operands */
                         .uses_left = cograd_take_copy(writer->pool, speller->uses, count, sizeof(int))};
    speller->text = &body;
    speller->counters[blocking.inner] = "start";
    cograd_open_rows(writer);
    cograd_declare_invariants(writer);
    cograd_open_blocks(writer, blocking.inner, "BLOCK");
    write_calls(&blocking);
    cograd_close_block(speller);
    cograd_close_rows(writer);

    int buffers = blocking.buffer_count, length = BLOCK_LENGTH;
    while (length > SHORTEST_BLOCK && length * buffers > (length > 128 ? CACHE_BUDGET : SCRATCH_SIZE))
        length /= 2;
    bool fits = length * buffers <= SCRATCH_SIZE;
    *speller = before;
    memset(speller->names, 0, (size_t)count * sizeof(int));
    if (fits) {
        cograd_line(speller, "enum { BLOCK = %d };\n", length);
        cograd_append(speller->text, body.at);
    } else {
        writer->contract->deferred.count = 0;
    }
    cograd_give_back(body.at);
    return fits;
}

#include "compiler/codegen/stages.h"

static const Vertex *vertex_at(const Stages *stages, int number)
{
    return cograd_vertex(stages->writer->speller.routine->graph, number);
}

static bool is_call(const Stages *stages, int number)
{
    const Operation *operation = cograd_operation(vertex_at(stages, number)->kind);
    return stages->writer->varies[number] && operation->c_name && !operation->instruction;
}

/* A part of an array serves as its own buffer. */
static bool is_in_memory(const Stages *stages, int number)
{
    return cograd_is_contiguous(stages->writer->speller.routine, number);
}

/* Whether a later loop would rather declare it again than read it from a buffer. */
static bool is_at_hand(const Stages *stages, int number)
{
    return !stages->writer->varies[number] || is_in_memory(stages, number) ||
           vertex_at(stages, number)->kind == VERTEX_INDEX;
}

/* A call comes as early as its arguments allow. */
static void place_calls(Stages *stages)
{
    const VertexList *vertices = &stages->writer->speller.vertices;
    for (int k = 0; k < vertices->count; k++) {
        int number = vertices->at[k], *loop = &stages->loops[number];
        const Vertex *vertex = vertex_at(stages, number);
        for (int j = 0; j < cograd_arity(vertex); j++) {
            int ready = stages->loops[vertex->operands[j]] + is_call(stages, vertex->operands[j]);
            *loop = ready > *loop ? ready : *loop;
        }
        if (is_call(stages, number) && *loop >= stages->last)
            stages->last = *loop + 1;
    }
}

/* Arithmetic comes as late as its users allow, so that little has to be kept. */
static void place_arithmetic(const Stages *stages)
{
    const VertexList *vertices = &stages->writer->speller.vertices;
    for (int k = 0; k < vertices->count; k++)
        if (!is_call(stages, vertices->at[k]))
            stages->loops[vertices->at[k]] = stages->last;
    for (int k = vertices->count - 1; k >= 0; k--) {
        const Vertex *vertex = vertex_at(stages, vertices->at[k]);
        int loop = stages->loops[vertices->at[k]];
        for (int j = 0; j < cograd_arity(vertex); j++)
            if (loop < stages->loops[vertex->operands[j]])
                stages->loops[vertex->operands[j]] = loop;
    }
}

static void hold(Stages *stages, int number)
{
    stages->held_count += !stages->held[number];
    stages->held[number] = true;
}

static void use_in(Stages *stages, int number, int loop)
{
    if (stages->loops[number] < loop && !is_at_hand(stages, number))
        hold(stages, number);
}

/* A call has a user in a later loop or is the argument of another, so it too is held. */
static void choose_held(Stages *stages)
{
    const Speller *speller = &stages->writer->speller;
    for (int k = 0; k < speller->routine->outputs.count; k++)
        use_in(stages, speller->routine->outputs.at[k].vertex, stages->last);
    for (int k = 0; k < speller->vertices.count; k++) {
        int number = speller->vertices.at[k];
        const Vertex *vertex = vertex_at(stages, number);
        for (int j = 0; j < cograd_arity(vertex); j++) {
            if (!is_call(stages, number))
                use_in(stages, vertex->operands[j], stages->loops[number]);
            else if (!is_in_memory(stages, vertex->operands[j]))
                hold(stages, vertex->operands[j]);
        }
    }
}

Stages cograd_find_stages(Writer *writer)
{
    int count = writer->speller.routine->graph->vertices.count;
    Stages stages = {
        .writer = writer, .loops = TAKE(writer->pool, int, count), .held = TAKE(writer->pool, bool, count)};
    place_calls(&stages);
    place_arithmetic(&stages);
    choose_held(&stages);
    return stages;
}

void cograd_declare_held(const Stages *stages, int length)
{
    Speller *speller = &stages->writer->speller;
    for (int k = 0; k < speller->vertices.count; k++)
        if (stages->held[speller->vertices.at[k]])
            cograd_line(speller, "double held%d[%d] __attribute__((aligned(64)));\n", speller->vertices.at[k],
                        length);
}

static void spell_index(Speller *speller, const Vertex *index)
{
    const Placement *place = &speller->routine->places.at[index->place];
    int inner = speller->routine->kernel->box.rank - 1;
    Speller at_start = *speller;
    at_start.counters[inner] = "start";
    cograd_spell_cast(&at_start, "double", place);
    cograd_appendf(speller->text, " + %ld.0 * AS_DOUBLE(k)", place->strides[inner]);
}

/* Gives a vertex a name within a loop, unless it has one. */
static void bring(const Stages *stages, int number, int loop)
{
    Speller *speller = &stages->writer->speller;
    const Vertex *vertex = vertex_at(stages, number);
    if (speller->names[number] || !stages->writer->varies[number])
        return;
    bool is_kept = stages->loops[number] < loop && !is_at_hand(stages, number);
    for (int j = 0; j < cograd_arity(vertex) && !is_kept; j++)
        bring(stages, vertex->operands[j], loop);
    cograd_line(speller, "const double t%d = ", speller->name_count + 1);
    if (is_kept)
        cograd_appendf(speller->text, "held%d[k]", number);
    else if (vertex->kind == VERTEX_INDEX)
        spell_index(speller, vertex);
    else
        cograd_spell_vertex(speller, number);
    cograd_append(speller->text, ";\n");
    speller->names[number] = ++speller->name_count;
}

static bool is_computed_in(const Stages *stages, int number, int loop)
{
    return stages->loops[number] == loop && !is_call(stages, number);
}

/* In the graph's order, so that `bring` recurses one level at most. */
static void declare_stage(const Stages *stages, int loop)
{
    Speller *speller = &stages->writer->speller;
    for (int k = 0; k < speller->vertices.count; k++)
        if (stages->writer->varies[speller->vertices.at[k]])
            speller->names[speller->vertices.at[k]] = 0;
    for (int k = 0; k < speller->vertices.count; k++)
        if (is_computed_in(stages, speller->vertices.at[k], loop))
            bring(stages, speller->vertices.at[k], loop);
}

static bool is_stored_in(const Stages *stages, int number, int loop)
{
    return stages->held[number] && is_computed_in(stages, number, loop);
}

static void write_loop(const Stages *stages, int loop)
{
    Speller *speller = &stages->writer->speller;
    int k = 0;
    while (k < speller->vertices.count && !is_stored_in(stages, speller->vertices.at[k], loop))
        k++;
    if (k == speller->vertices.count)
        return;
    cograd_append(speller->text, "#pragma omp simd\n");
    cograd_open_instances(speller, speller->routine->kernel->box.rank - 1);
    declare_stage(stages, loop);
    for (; k < speller->vertices.count; k++) {
        if (is_stored_in(stages, speller->vertices.at[k], loop)) {
            cograd_line(speller, "held%d[k] = ", speller->vertices.at[k]);
            cograd_spell_vertex(speller, speller->vertices.at[k]);
            cograd_append(speller->text, ";\n");
        }
    }
    cograd_close_block(speller);
}

/* Writes `, buffer`, or a null pointer for GRAPH_ZERO. */
static void spell_result(const Stages *stages, int number)
{
    if (number == GRAPH_ZERO)
        cograd_append(stages->writer->speller.text, ", 0");
    else
        cograd_appendf(stages->writer->speller.text, ", held%d", number);
}

static void spell_argument(const Stages *stages, int number)
{
    Speller at_start = stages->writer->speller;
    if (stages->held[number]) {
        cograd_appendf(at_start.text, ", held%d", number);
        return;
    }
    const Vertex *load = vertex_at(stages, number);
    at_start.counters[at_start.routine->kernel->box.rank - 1] = "start";
    cograd_append(at_start.text, ", &");
    cograd_spell_element(&at_start, (Space)load->space, &at_start.routine->places.at[load->place]);
}

static void write_wave(const Stages *stages, int number)
{
    int argument = vertex_at(stages, number)->operands[0];
    Waves waves = stages->writer->waves[argument];
    if (number == waves.cosine && waves.sine)
        return;
    cograd_line(&stages->writer->speller, "sine_cosine(n");
    spell_result(stages, waves.sine);
    spell_result(stages, waves.cosine);
    spell_argument(stages, argument);
    cograd_append(stages->writer->speller.text, ");\n");
}

static void write_map(const Stages *stages, int number)
{
    Speller *speller = &stages->writer->speller;
    const Vertex *vertex = vertex_at(stages, number);
    const char *prefix = cograd_map_prefix(stages->writer, vertex->kind);
    cograd_line(speller, "%smap%d(n", prefix, cograd_arity(vertex));
    spell_result(stages, number);
    for (int j = 0; j < cograd_arity(vertex); j++)
        spell_argument(stages, vertex->operands[j]);
    cograd_appendf(speller->text, ", %s%s);\n", prefix, cograd_operation(vertex->kind)->c_name);
}

void cograd_write_early_stages(const Stages *stages)
{
    const VertexList *vertices = &stages->writer->speller.vertices;
    for (int loop = 0; loop < stages->last; loop++) {
        write_loop(stages, loop);
        for (int k = 0; k < vertices->count; k++) {
            int number = vertices->at[k];
            if (stages->loops[number] == loop && is_call(stages, number))
                (cograd_is_wave(vertex_at(stages, number)->kind) ? write_wave : write_map)(stages, number);
        }
    }
}

void cograd_declare_last_stage(const Stages *stages)
{
    const Routine *routine = stages->writer->speller.routine;
    declare_stage(stages, stages->last);
    for (int k = 0; k < routine->outputs.count; k++)
        bring(stages, routine->outputs.at[k].vertex, stages->last);
}

/* simd.c: a routine as loops that a compiler can vectorise.
 *
 * A loop that adds to both g[i] and g[i + 1] has a dependence between iterations, and is not vectorised. So a
 * block of instances leaves such outputs in buffers a and b, and a second loop does g[i] += a[i] + b[i - 1].
 * The last values of b are carried to the next block. */
#include "compiler/codegen/stages.h"

enum { LONGEST_BUFFER = 512, SHORTEST_BUFFER = 64, BUFFER_BUDGET = 2048, LONGEST_LAG = 8 };
enum { LONGEST_SHUFFLED_STRIDE = 4 };
/* Buffers are on the stack, which may be a thread's. */
enum { MOST_HELD = 2048 };
/* The main loop only reads and the merge only writes, which leaves the memory bus half idle once the arrays
 * outgrow the caches. Then the blocks are short, and each asks for elements that lie some way ahead. */
enum { UNCACHED_FROM = 2000000, UNCACHED_BLOCK = 32, PREFETCH_DISTANCE = 512, CACHE_LINE = 8 };

/* Outputs to one space that move in step and land close together. With the innermost stride s, the one whose
 * base is `lag` * s + `residue` past the lowest is added `lag` instances late. */
typedef struct {
    Space space;
    Placement lowest;
    long stride, highest_base;
    bool direct;     /* written by the main loop itself */
    bool overwrites; /* sets its elements, and defers what lags past the end */
} OutputGroup;

typedef struct {
    Writer *writer;
    Speller *speller;
    const Routine *routine;
    int inner;
    ARRAY(OutputGroup) groups;
    int *group_of; /* by output; -1 for totals and stored outputs */
} Layout;

static bool can_join(const OutputGroup *group, Space space, const Placement *place)
{
    Placement moved = *place;
    moved.base = group->lowest.base;
    long low = place->base < moved.base ? place->base : moved.base;
    long high = place->base > group->highest_base ? place->base : group->highest_base;
    return space == group->space && !place->indirect && group->stride > 0 &&
           cograd_same_place(&moved, &group->lowest) && (high - low) / group->stride <= LONGEST_LAG;
}

static int join_group(Layout *layout, Space space, const Placement *place)
{
    for (int g = 0; g < layout->groups.count; g++) {
        OutputGroup *group = &layout->groups.at[g];
        if (can_join(group, space, place)) {
            group->lowest.base = place->base < group->lowest.base ? place->base : group->lowest.base;
            group->highest_base = place->base > group->highest_base ? place->base : group->highest_base;
            return g;
        }
    }
    PUSH(layout->writer->pool, layout->groups,
         (OutputGroup){.space = space,
                       .lowest = *place,
                       .stride = place->strides[layout->inner],
                       .highest_base = place->base});
    return layout->groups.count - 1;
}

static long offset_of(const Layout *layout, int output)
{
    return cograd_output_place(layout->routine, output)->base -
           layout->groups.at[layout->group_of[output]].lowest.base;
}

static long lag_of(const Layout *layout, int output)
{
    return offset_of(layout, output) / layout->groups.at[layout->group_of[output]].stride;
}

static bool is_buffered(const Layout *layout, int output)
{
    return layout->group_of[output] >= 0 && !layout->groups.at[layout->group_of[output]].direct;
}

static bool has_residue(const Layout *layout, int g, long residue, int before)
{
    for (int k = 0; k < before; k++)
        if (layout->group_of[k] == g && offset_of(layout, k) % layout->groups.at[g].stride == residue)
            return true;
    return false;
}

/* Whether two groups never touch one element within a run of the innermost loop. */
static bool are_apart(const Layout *layout, const OutputGroup *a, const OutputGroup *b)
{
    Placement moved = a->lowest;
    moved.base = b->lowest.base;
    long reach = a->stride * (layout->routine->kernel->box.extents[layout->inner] - 1);
    return a->space != b->space ||
           (a->stride > 0 && cograd_same_place(&moved, &b->lowest) &&
            (a->highest_base + reach < b->lowest.base || b->highest_base + reach < a->lowest.base));
}

static void choose_direct(Layout *layout)
{
    for (int g = 0; g < layout->groups.count; g++) {
        OutputGroup *group = &layout->groups.at[g];
        group->direct =
            !group->lowest.indirect && (group->highest_base - group->lowest.base) / group->stride == 0;
        for (int other = 0; other < g; other++)
            if (layout->groups.at[other].direct && !are_apart(layout, group, &layout->groups.at[other]))
                group->direct = false;
    }
}

/* The first routine to write x_bar spares the clearing of it, if it has one group there, with no gaps. */
static void choose_overwriting(Layout *layout)
{
    int only = -1;
    for (int k = 0; k < layout->routine->outputs.count; k++) {
        if (layout->routine->outputs.at[k].space != SPACE_X_BAR || layout->group_of[k] < 0)
            continue;
        if (only >= 0 && only != layout->group_of[k])
            return;
        only = layout->group_of[k];
    }
    if (only < 0 || layout->inner || !layout->writer->may_overwrite)
        return;
    OutputGroup *group = &layout->groups.at[only];
    group->overwrites = !group->lowest.indirect && group->stride > 0;
    for (long residue = 0; group->overwrites && residue < group->stride; residue++)
        group->overwrites = has_residue(layout, only, residue, layout->routine->outputs.count);
    if (group->overwrites) {
        long *range = layout->writer->contract->overwritten;
        range[0] = group->lowest.base;
        range[1] = range[0] + group->stride * layout->routine->kernel->box.extents[0];
    }
}

static Layout lay_out(Writer *writer)
{
    const Routine *routine = writer->speller.routine;
    Layout layout = {.writer = writer,
                     .speller = &writer->speller,
                     .routine = routine,
                     .inner = routine->kernel->box.rank - 1,
                     .group_of = TAKE(writer->pool, int, routine->outputs.count)};
    for (int k = 0; k < routine->outputs.count; k++) {
        Space space = routine->outputs.at[k].space;
        const Placement *place = cograd_output_place(routine, k);
        bool plain = cograd_space_is_stored(space) || !place->strides[layout.inner];
        layout.group_of[k] = plain ? -1 : join_group(&layout, space, place);
    }
    choose_direct(&layout);
    choose_overwriting(&layout);
    return layout;
}

static bool has_indices(const Routine *routine)
{
    for (int k = 0; k < routine->places.count; k++)
        if (routine->places.at[k].indirect)
            return true;
    return false;
}

/* gcc vectorises a few constant strides by shuffles, and leaves a loop with any other constant stride scalar.
 * Those are multiplied by `unit`, a 1 that it cannot see, so that it gathers the elements one by one. A
 * stride of -1 is hidden too in a loop that reads indices, where gcc cannot reverse a vector. */
static void spell_for_vectors(Speller *speller, Space space, const Placement *place)
{
    int inner = speller->routine->kernel->box.rank - 1;
    long stride = place->strides[inner];
    Speller plain = *speller;
    plain.element = NULL;
    if (stride < -1 || stride > LONGEST_SHUFFLED_STRIDE || (stride == -1 && has_indices(speller->routine)))
        plain.counters[inner] = cograd_format(speller->text->pool, "(unit * %s)", speller->counters[inner]);
    cograd_spell_element(&plain, space, place);
}

static void start_assignment(const Layout *layout, const OutputGroup *group, const Placement *place)
{
    cograd_line(layout->speller, "%s", "");
    cograd_spell_element(layout->speller, group->space, place);
    cograd_append(layout->speller->text, group->overwrites ? " = " : " += ");
}

static void write_main_loop(const Layout *layout, const Stages *stages)
{
    Speller *speller = layout->speller;
    const Routine *routine = layout->routine;
    cograd_append(speller->text, "#pragma omp simd");
    for (int k = 0; k < routine->outputs.count; k++)
        if (!cograd_output_place(routine, k)->strides[layout->inner])
            cograd_appendf(speller->text, " reduction(+ : sum%d)", k);
    cograd_append(speller->text, "\n");
    cograd_open_instances(layout->speller, layout->inner);
    cograd_declare_last_stage(stages);
    for (int k = 0; k < routine->outputs.count; k++) {
        if (layout->group_of[k] < 0) {
            cograd_write_output(layout->writer, k);
            continue;
        }
        if (is_buffered(layout, k))
            cograd_line(speller, "buffer%d[k + %d] = ", k, LONGEST_LAG);
        else
            start_assignment(layout, &layout->groups.at[layout->group_of[k]],
                             cograd_output_place(routine, k));
        cograd_spell_vertex(speller, routine->outputs.at[k].vertex);
        cograd_append(speller->text, ";\n");
    }
    cograd_close_block(speller);
}

static void write_merge_loop(const Layout *layout, int g)
{
    const OutputGroup *group = &layout->groups.at[g];
    int count = layout->routine->outputs.count;
    if (!group->lowest.indirect)
        cograd_append(layout->speller->text, "#pragma omp simd\n");
    cograd_open_instances(layout->speller, layout->inner);
    for (int k = 0; k < count; k++) {
        long residue = layout->group_of[k] == g ? offset_of(layout, k) % group->stride : -1;
        if (residue < 0 || has_residue(layout, g, residue, k))
            continue;
        Placement place = group->lowest;
        place.base += residue;
        start_assignment(layout, group, &place);
        for (int j = k; j < count; j++)
            if (layout->group_of[j] == g && offset_of(layout, j) % group->stride == residue)
                cograd_appendf(layout->speller->text, "%sbuffer%d[k + %ld]", j > k ? " + " : "", j,
                               LONGEST_LAG - lag_of(layout, j));
        cograd_append(layout->speller->text, ";\n");
    }
    cograd_close_block(layout->speller);
}

/* The values of a buffer that are still to be added lie just before its first. */
typedef enum { CARRY_CLEAR, CARRY_ON, CARRY_FLUSH } Carrying;

static void flush_carried(const Layout *layout, int output, long late)
{
    const OutputGroup *group = &layout->groups.at[layout->group_of[output]];
    Placement place = *cograd_output_place(layout->routine, output);
    place.base -= late * group->stride;
    if (group->overwrites) {
        cograd_defer(layout->writer, (Deferred){group->space, place.base, group->stride});
    } else {
        Speller at_end = *layout->speller;
        at_end.counters[layout->inner] =
            layout->inner ? cograd_format(layout->writer->pool, "%ld",
                                          layout->routine->kernel->box.extents[layout->inner])
                          : "to";
        cograd_line(&at_end, "%s", "");
        cograd_spell_element(&at_end, group->space, &place);
        cograd_append(at_end.text, " += ");
    }
    cograd_appendf(layout->speller->text, "buffer%d[%ld];\n", output, LONGEST_LAG - late);
}

static void write_carries(const Layout *layout, Carrying carrying)
{
    for (int k = 0; k < layout->routine->outputs.count; k++) {
        for (long late = is_buffered(layout, k) ? lag_of(layout, k) : 0; late > 0; late--) {
            long slot = LONGEST_LAG - late;
            if (carrying == CARRY_CLEAR)
                cograd_line(layout->speller, "buffer%d[%ld] = 0;\n", k, slot);
            else if (carrying == CARRY_ON)
                cograd_line(layout->speller, "buffer%d[%ld] = buffer%d[n + %ld];\n", k, slot, k, slot);
            else
                flush_carried(layout, k, late);
        }
    }
}

static void write_prefetch(const Layout *layout, Space space, Placement place, int instances, unsigned *done)
{
    long stride = place.strides[layout->inner];
    if (place.indirect || stride < 1 || stride > CACHE_LINE || *done >> space & 1)
        return;
    *done |= 1U << space;
    Speller at_start = *layout->speller;
    at_start.counters[layout->inner] = "start";
    place.base += PREFETCH_DISTANCE;
    cograd_line(&at_start, "for (long k = 0; k < %ld; k += %d) __builtin_prefetch(k + &", instances * stride,
                CACHE_LINE);
    cograd_spell_element(&at_start, space, &place);
    cograd_append(at_start.text, ");\n");
}

/* One stream for each space. With no instances the compiler drops the loops. */
static void write_prefetches(const Layout *layout, int instances)
{
    const Routine *routine = layout->routine;
    unsigned done = 0;
    for (int k = 0; k < layout->speller->vertices.count; k++) {
        const Vertex *vertex = cograd_vertex(routine->graph, layout->speller->vertices.at[k]);
        if (vertex->kind == VERTEX_LOAD)
            write_prefetch(layout, (Space)vertex->space, routine->places.at[vertex->place], instances, &done);
    }
    for (int g = 0; g < layout->groups.count; g++)
        write_prefetch(layout, layout->groups.at[g].space, layout->groups.at[g].lowest, instances, &done);
}

static int buffer_length(int buffers)
{
    int length = LONGEST_BUFFER;
    while (length > SHORTEST_BUFFER && length * buffers > BUFFER_BUDGET)
        length /= 2;
    return length;
}

static void declare_buffers(const Layout *layout, int length)
{
    for (int k = 0; k < layout->routine->outputs.count; k++)
        if (is_buffered(layout, k))
            cograd_line(layout->speller, "double buffer%d[%d] __attribute__((aligned(64)));\n", k,
                        length + LONGEST_LAG);
}

bool cograd_write_simd(Writer *writer)
{
    Stages stages = cograd_find_stages(writer);
    if (stages.held_count > MOST_HELD)
        return false;
    Layout layout = lay_out(writer);
    int buffers = stages.held_count;
    for (int k = 0; k < layout.routine->outputs.count; k++)
        buffers += is_buffered(&layout, k);
    bool uncached = cograd_box_size(&layout.routine->kernel->box) >= UNCACHED_FROM;
    int length = !uncached ? buffer_length(buffers) : stages.last ? SHORTEST_BUFFER : UNCACHED_BLOCK;
    layout.speller->element = spell_for_vectors;
    cograd_line(layout.speller, "const long unit = UNIT;\n");
    declare_buffers(&layout, length);
    cograd_declare_held(&stages, length);
    cograd_open_rows(writer);
    cograd_declare_invariants(writer);
    write_carries(&layout, CARRY_CLEAR);
    cograd_open_blocks(writer, layout.inner, cograd_format(writer->pool, "%d", buffers ? length : 1 << 30));
    if (buffers)
        write_prefetches(&layout, uncached ? length : 0);
    cograd_write_early_stages(&stages);
    write_main_loop(&layout, &stages);
    for (int g = 0; g < layout.groups.count; g++)
        if (!layout.groups.at[g].direct)
            write_merge_loop(&layout, g);
    write_carries(&layout, CARRY_ON);
    cograd_close_block(layout.speller);
    write_carries(&layout, CARRY_FLUSH);
    cograd_close_rows(writer);
    return true;
}

/* slots.c: sources of entries that run along one line of the matrix, such as a diagonal, form a group whose
 * positions are numbered in order. That keeps each source's entries arithmetic in its counters. */
#include "compiler/export/c/slots.h"

#include <limits.h>
#include <string.h>

/* An output, or else a combination, and its part of the list of all the entries. */
typedef struct {
    Routine *routine;
    Output *output;
    int combination;
    Box box; /* with an extent of 1 where a loop leaves the position alone */
    int first, count;
    bool shared;
    int leader;              /* its parent in the union-find forest of groups */
    int members, size, next; /* of the group that it leads: sources, positions, and the next free entry */
} Source;

typedef struct {
    Pool *pool, *scratch;
    Program *program;
    Plan *plan;
    Slots *slots;
    ARRAY(Source) sources;
    int count, *rows, *columns, *source_of; /* of the list */
    int *order;                             /* the list by row, and then by column */
} Merging;

/* The plan without its outputs to the entries, whose list the chain would only repeat. */
static Plan *partials_alone(Pool *pool, const Plan *plan)
{
    Plan *copy = cograd_take_copy(pool, plan, 1, sizeof *plan);
    copy->sizes[SPACE_ENTRIES] = 0;
    copy->routines.at = cograd_take_copy(pool, plan->routines.at, plan->routines.count, sizeof(Routine));
    for (int r = 0; r < copy->routines.count; r++) {
        Routine *routine = &copy->routines.at[r];
        routine->outputs.at = TAKE(pool, Output, routine->outputs.count);
        routine->outputs.count = 0;
        for (int k = 0; k < plan->routines.at[r].outputs.count; k++)
            if (plan->routines.at[r].outputs.at[k].space != SPACE_ENTRIES)
                routine->outputs.at[routine->outputs.count++] = plan->routines.at[r].outputs.at[k];
    }
    return copy;
}

static bool add_source(Merging *merging, Source source, long limit)
{
    if (merging->count + cograd_box_size(&source.box) > limit)
        return false;
    source.first = merging->count;
    source.count = (int)cograd_box_size(&source.box);
    source.leader = merging->sources.count;
    source.members = 1;
    merging->count += source.count;
    PUSH(merging->scratch, merging->sources, source);
    return true;
}

static Source output_source(Routine *routine, Output *output)
{
    Source source = {.routine = routine, .output = output, .box = routine->kernel->box};
    for (int d = 0; d < source.box.rank; d++) {
        if (routine->places.at[output->row_place].strides[d] ||
            routine->places.at[output->column_place].strides[d])
            continue;
        source.shared |= source.box.extents[d] > 1;
        source.box.extents[d] = 1;
    }
    return source;
}

static bool find_sources(Merging *merging, long limit)
{
    const Chain *chain = merging->slots->chain;
    for (int c = 0; c < chain->combination_count; c++) {
        const Combination *made = &chain->combinations[c];
        Source source = {.combination = c, .box = {.rank = 1, .extents = {made->starts[made->row_count]}}};
        if (made->space == SPACE_ENTRIES && source.box.extents[0] && !add_source(merging, source, limit))
            return false;
    }
    for (int r = 0; r < merging->plan->routines.count; r++) {
        Routine *routine = &merging->plan->routines.at[r];
        for (int k = 0; k < routine->outputs.count; k++)
            if (routine->outputs.at[k].space == SPACE_ENTRIES &&
                !add_source(merging, output_source(routine, &routine->outputs.at[k]), limit))
                return false;
    }
    return true;
}

static void move_to_lower_triangle(Merging *merging, const Source *source)
{
    Output *output = source->output;
    bool above = false, below = false;
    for (int k = source->first; k < source->first + source->count; k++) {
        int row = merging->rows[k], column = merging->columns[k];
        above |= row < column;
        below |= row > column;
        output->doubles |= row == column;
        merging->rows[k] = row > column ? row : column;
        merging->columns[k] = row > column ? column : row;
    }
    merging->slots->unsorted |= above && below;
    if (above) {
        int row_place = output->row_place;
        output->row_place = output->column_place;
        output->column_place = row_place;
    }
}

static int *take_list(const Merging *merging)
{
    return cograd_resize(merging->scratch, NULL, merging->count + 1L, sizeof(int));
}

static void list_entries(Merging *merging)
{
    const Chain *chain = merging->slots->chain;
    merging->rows = memcpy(take_list(merging), chain->rows, (size_t)chain->count * sizeof(int));
    merging->columns = memcpy(take_list(merging), chain->columns, (size_t)chain->count * sizeof(int));
    merging->source_of = take_list(merging);
    for (int s = 0; s < merging->sources.count; s++) {
        const Source *source = &merging->sources.at[s];
        const Output *output = source->output;
        for (int k = 0; k < source->count; k++)
            merging->source_of[source->first + k] = s;
        if (!output)
            continue;
        const int *indices = merging->program->indices.at;
        const Placement *places = source->routine->places.at;
        cograd_list_elements(indices, &source->box, &places[output->row_place],
                             merging->rows + source->first);
        cograd_list_elements(indices, &source->box, &places[output->column_place],
                             merging->columns + source->first);
        if (merging->plan->task == TASK_HESSIAN && output->row_place != output->column_place)
            move_to_lower_triangle(merging, source);
    }
}

/* A stable counting sort of the order so far, if there is one. */
static void sort_by(Merging *merging, const int *keys, int key_count)
{
    int *starts = TAKE(merging->scratch, int, key_count + 1L), *sorted = take_list(merging);
    for (int k = 0; k < merging->count; k++)
        starts[keys[k] + 1]++;
    for (int key = 0; key < key_count; key++)
        starts[key + 1] += starts[key];
    for (int k = 0; k < merging->count; k++) {
        int entry = merging->order ? merging->order[k] : k;
        sorted[starts[keys[entry]]++] = entry;
    }
    cograd_give_back(merging->order);
    merging->order = sorted;
}

static Source *source_at(const Merging *merging, int k)
{
    return &merging->sources.at[merging->source_of[merging->order[k]]];
}

/* The end, in the sorted order, of the entries that share the position of entry `from`. The position's owner
 * is the first combination among their sources, or else the largest source. */
static int end_of_position(const Merging *merging, int from, Source **owner)
{
    const int *order = merging->order, *rows = merging->rows, *columns = merging->columns;
    int to = from + 1;
    *owner = source_at(merging, from);
    for (; to < merging->count && rows[order[to]] == rows[order[from]] &&
           columns[order[to]] == columns[order[from]];
         to++)
        if ((*owner)->output && source_at(merging, to)->count > (*owner)->count)
            *owner = source_at(merging, to);
    return to;
}

static Source *leader_of(const Merging *merging, Source *source)
{
    Source *all = merging->sources.at;
    while (source != &all[source->leader])
        source = &all[source->leader = all[source->leader].leader];
    return source;
}

static bool are_parallel(const Merging *merging, const Source *a, const Source *b)
{
    if (!a->output || !b->output || a->count == 1 || b->count == 1)
        return false;
    const int *rows = merging->rows, *columns = merging->columns;
    return (long)(rows[a->first + 1] - rows[a->first]) * (columns[b->first + 1] - columns[b->first]) ==
           (long)(rows[b->first + 1] - rows[b->first]) * (columns[a->first + 1] - columns[a->first]);
}

static void form_groups(Merging *merging)
{
    for (int from = 0, to = 0; from < merging->count; from = to) {
        Source *owner = NULL;
        to = end_of_position(merging, from, &owner);
        owner->size++;
        for (int k = from; to - from > 1 && k < to; k++) {
            Source *source = source_at(merging, k), *own = leader_of(merging, source);
            source->shared = true;
            if (own != leader_of(merging, owner) && are_parallel(merging, source, owner))
                own->leader = leader_of(merging, owner)->leader;
        }
    }
    for (int s = 0; s < merging->sources.count; s++) {
        Source *source = &merging->sources.at[s], *leader = leader_of(merging, source);
        leader->members += leader != source;
        leader->size += leader != source ? source->size : 0;
    }
    for (int s = 0; s < merging->sources.count; s++) {
        Source *source = &merging->sources.at[s];
        source->next = merging->slots->pattern.count;
        merging->slots->pattern.count += source->leader == s ? source->size : 0;
    }
}

/* Returns the slot of each entry in the list. A source that is a group by itself keeps its own order. */
static int *number_positions(Merging *merging)
{
    CogradPattern *pattern = &merging->slots->pattern;
    int *rows = TAKE(merging->pool, int, pattern->count), *columns = TAKE(merging->pool, int, pattern->count);
    int *slots = take_list(merging);
    for (int from = 0, to = 0; from < merging->count; from = to) {
        Source *owner = NULL;
        to = end_of_position(merging, from, &owner);
        Source *leader = leader_of(merging, owner);
        int own = from;
        while (source_at(merging, own) != owner)
            own++;
        int slot = leader->members == 1 && leader->size == leader->count
                       ? leader->next + merging->order[own] - leader->first
                       : leader->next++;
        rows[slot] = merging->rows[merging->order[from]];
        columns[slot] = merging->columns[merging->order[from]];
        for (int k = from; k < to; k++)
            slots[merging->order[k]] = slot;
    }
    pattern->rows = rows;
    pattern->columns = columns;
    return slots;
}

static void aim(Merging *merging, const Source *source, const int *numbers)
{
    Slots *slots = merging->slots;
    Placement place = cograd_place_of(merging->pool, merging->program, &source->box, numbers + source->first);
    slots->adds |= source->shared;
    if (source->output) {
        source->routine->places.at[source->output->place] = place;
        source->output->adds = source->shared;
    } else {
        slots->places[source->combination] = place;
        slots->shared[source->combination] = source->shared;
    }
}

Slots *cograd_assign_slots(Pool *pool, Program *program, Plan *plan, long limit)
{
    Slots *slots = TAKE(pool, Slots, 1);
    Merging merging = {
        .pool = pool, .scratch = cograd_pool_child(pool), .program = program, .plan = plan, .slots = slots};
    slots->chain = cograd_chain(pool, partials_alone(merging.scratch, plan), limit);
    bool fits = slots->chain && find_sources(&merging, limit < INT_MAX / 2 ? limit : INT_MAX / 2);
    if (fits) {
        list_entries(&merging);
        sort_by(&merging, merging.columns, program->variables);
        sort_by(&merging, merging.rows,
                plan->task == TASK_HESSIAN ? program->variables : program->constraints);
        form_groups(&merging);
        const int *numbers = number_positions(&merging);
        for (int s = 0; s < merging.sources.count; s++)
            aim(&merging, &merging.sources.at[s], numbers);
        slots->pattern.work = plan->work + slots->chain->work;
    }
    cograd_pool_destroy(merging.scratch);
    return fits ? slots : NULL;
}

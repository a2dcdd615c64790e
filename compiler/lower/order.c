/* order.c: puts the intermediates in an order in which each is complete before it is read. */
#include "compiler/lower/pieces.h"

/* For each key, the values filed under it. */
typedef struct {
    int *starts, *values;
} Filing;

static Filing file_by_key(Pool *pool, long key_count, const Dependence *pairs, int count, bool by_reader)
{
    Filing filing = {TAKE(pool, int, key_count + 1), TAKE(pool, int, count)};
    for (int k = 0; k < count; k++)
        filing.starts[by_reader ? pairs[k].reader : pairs[k].source]++;
    for (long key = 0; key < key_count; key++)
        filing.starts[key + 1] += filing.starts[key];
    for (int k = count - 1; k >= 0; k--) {
        Dependence pair = pairs[k];
        filing.values[--filing.starts[by_reader ? pair.reader : pair.source]] =
            by_reader ? pair.source : pair.reader;
    }
    return filing;
}

static void spread_uses(Lowering *lowering, const Dependence *pairs, int count)
{
    Block *blocks = lowering->blocks.at;
    Filing sources = file_by_key(lowering->scratch, lowering->blocks.count, pairs, count, true);
    ARRAY(int) changed = {0};
    for (int b = 0; b < lowering->blocks.count; b++)
        PUSH(lowering->scratch, changed, b);
    while (changed.count) {
        int reader = changed.at[--changed.count];
        for (int k = sources.starts[reader]; k < sources.starts[reader + 1]; k++) {
            Block *source = &blocks[sources.values[k]];
            if (blocks[reader].uses & ~source->uses) {
                source->uses |= blocks[reader].uses;
                PUSH(lowering->scratch, changed, sources.values[k]);
            }
        }
    }
}

/* A block's level is the length of the longest chain of blocks that it reads, by Kahn's topological sort. */
static void find_levels(Lowering *lowering, const Dependence *pairs, int count)
{
    Block *blocks = lowering->blocks.at;
    int block_count = lowering->blocks.count, ready_count = 0;
    Filing readers = file_by_key(lowering->scratch, block_count, pairs, count, false);
    int *waiting = TAKE(lowering->scratch, int, block_count),
        *ready = TAKE(lowering->scratch, int, block_count);
    for (int k = 0; k < count; k++)
        waiting[pairs[k].reader]++;
    for (int b = 0; b < block_count; b++)
        if (!waiting[b])
            ready[ready_count++] = b;
    for (int done = 0; done < ready_count; done++) {
        int source = ready[done];
        for (int k = readers.starts[source]; k < readers.starts[source + 1]; k++) {
            int reader = readers.values[k];
            if (blocks[reader].level <= blocks[source].level)
                blocks[reader].level = blocks[source].level + 1;
            if (!--waiting[reader])
                ready[ready_count++] = reader;
        }
    }
    for (int b = 0; b < block_count; b++)
        if (waiting[b] || blocks[b].level > LEVEL_TANGLED)
            blocks[b].level = LEVEL_TANGLED;
}

void cograd_rank_blocks(Lowering *lowering)
{
    Dependence *pairs = lowering->dependences.at;
    int count = 0;
    for (int k = 0; k < lowering->dependences.count; k++) {
        if (pairs[k].reader >= 0)
            pairs[count++] = pairs[k];
        else
            lowering->blocks.at[pairs[k].source].uses |=
                pairs[k].reader == INTO_OBJECTIVE ? FOR_OBJECTIVE : FOR_CONSTRAINTS;
    }
    spread_uses(lowering, pairs, count);
    find_levels(lowering, pairs, count);
}

/* A piece's instances, in the order in which they become ready. An instance is ready once every intermediate
 * that it reads is complete, as in Kahn's topological sort. */
typedef struct {
    int first, count; /* instances are numbered through all the pieces */
    int *order, ready, done;
    bool queued;
} Strand;

typedef struct {
    Pool *pool;
    Strand *strands;
    int *strand_of, *targets; /* of each instance */
    int *waiting;             /* how many of an instance's inputs are incomplete */
    int *writers;             /* how many instances have still to add to an intermediate */
    Filing readers;
    ARRAY(int) queue; /* strands with instances that are ready */
} Tangle;

static void make_ready(Tangle *tangle, int instance)
{
    Strand *strand = &tangle->strands[tangle->strand_of[instance]];
    strand->order[strand->ready++] = instance - strand->first;
    if (!strand->queued)
        PUSH(tangle->pool, tangle->queue, tangle->strand_of[instance]);
    strand->queued = true;
}

static int element_of(const Piece *piece, int column, long instance)
{
    Column values = cograd_piece_column(piece, column);
    return (int)cograd_column_value(&values, (long[MAX_RANK]){instance});
}

static int list_instances(const Lowering *lowering, Tangle *tangle, const Piece *pieces, int count)
{
    long total = 0;
    tangle->strands = TAKE(tangle->pool, Strand, count);
    for (int p = 0; p < count; p++) {
        long size = pieces[p].box ? cograd_box_size(pieces[p].box) : 1;
        if (total + size > MAX_LISTED_INSTANCES)
            cograd_fatal(cograd_model_diagnostics(lowering->model), pieces[p].origin->name_span,
                         "the model's recursions have more than %d terms", MAX_LISTED_INSTANCES);
        tangle->strands[p] =
            (Strand){.first = (int)total, .count = (int)size, .order = TAKE(tangle->pool, int, size)};
        total += size;
    }
    tangle->strand_of = TAKE(tangle->pool, int, total);
    tangle->targets = TAKE(tangle->pool, int, total);
    tangle->waiting = TAKE(tangle->pool, int, total);
    tangle->writers = TAKE(tangle->pool, int, lowering->program->intermediates);
    for (int p = 0, instance = 0; p < count; p++) {
        for (int k = 0; k < tangle->strands[p].count; k++, instance++) {
            tangle->strand_of[instance] = p;
            tangle->targets[instance] = element_of(&pieces[p], 0, k);
            tangle->writers[tangle->targets[instance]]++;
        }
    }
    return (int)total;
}

static void list_readers(const Lowering *lowering, Tangle *tangle, const Piece *pieces, int count)
{
    ARRAY(Dependence) pairs = {0};
    for (int p = 0; p < count; p++) {
        const Strand *strand = &tangle->strands[p];
        Space *spaces = TAKE(tangle->pool, Space, pieces[p].column_count);
        cograd_leaf_spaces(lowering, &pieces[p], spaces);
        for (int column = 1; column < pieces[p].column_count; column++) {
            if (spaces[column] != SPACE_W && spaces[column] != SPACE_DERIVED)
                continue;
            for (int k = 0; k < strand->count; k++) {
                int source = element_of(&pieces[p], column, k);
                if (!tangle->writers[source])
                    continue;
                PUSH(tangle->pool, pairs, (Dependence){strand->first + k, source});
                tangle->waiting[strand->first + k]++;
            }
        }
    }
    tangle->readers =
        file_by_key(tangle->pool, lowering->program->intermediates, pairs.at, pairs.count, false);
}

/* Runs a strand for as long as it has instances that are ready, which keeps the steps few. */
static void drain(Tangle *tangle, Strand *strand)
{
    for (; strand->done < strand->ready; strand->done++) {
        int target = tangle->targets[strand->first + strand->order[strand->done]];
        if (--tangle->writers[target])
            continue;
        for (int k = tangle->readers.starts[target]; k < tangle->readers.starts[target + 1]; k++)
            if (!--tangle->waiting[tangle->readers.values[k]])
                make_ready(tangle, tangle->readers.values[k]);
    }
    strand->queued = false;
}

/* For each instance that never became ready, another such that it waits for. */
static int *find_blockers(const Lowering *lowering, const Tangle *tangle, int total)
{
    int *blockers = TAKE(tangle->pool, int, total);
    bool *seen = TAKE(tangle->pool, bool, lowering->program->intermediates);
    for (int instance = 0; instance < total; instance++) {
        int target = tangle->targets[instance];
        if (!tangle->waiting[instance] || seen[target])
            continue;
        seen[target] = true;
        for (int k = tangle->readers.starts[target]; k < tangle->readers.starts[target + 1]; k++)
            blockers[tangle->readers.values[k]] = instance;
    }
    return blockers;
}

static const Block *block_of(const Lowering *lowering, const Piece *pieces, const Tangle *tangle,
                             int instance)
{
    return &lowering->blocks.at[pieces[tangle->strand_of[instance]].block];
}

static void append_entry(Text *text, Model *model, const Block *block, int element)
{
    Value subscripts[MAX_DIMENSION];
    cograd_set_member(cograd_domain(model, block->symbol), element - block->first, subscripts);
    cograd_append_entry_name(text, model, block->symbol, subscripts);
}

/* An intermediate without a name is read only by what made it, so every cycle holds a named one. */
_Noreturn static void refuse_cycle(const Lowering *lowering, const Piece *pieces, const Tangle *tangle,
                                   int total)
{
    enum { MOST_NAMED = 6 };
    const int *blockers = find_blockers(lowering, tangle, total);
    int first = 0;
    while (!tangle->waiting[first])
        first++;
    for (int steps = 0; steps < total || !block_of(lowering, pieces, tangle, first)->symbol; steps++)
        first = blockers[first];
    const Block *start = block_of(lowering, pieces, tangle, first);
    Text path = {.pool = tangle->pool};
    for (int instance = first, named = 0; !named || instance != first; instance = blockers[instance]) {
        const Block *block = block_of(lowering, pieces, tangle, instance);
        if (!block->symbol || ++named > MOST_NAMED)
            continue;
        if (named < MOST_NAMED)
            append_entry(&path, lowering->model, block, tangle->targets[instance]);
        cograd_append(&path, named < MOST_NAMED ? " needs " : "... needs ");
    }
    append_entry(&path, lowering->model, start, tangle->targets[first]);
    cograd_fatal(cograd_model_diagnostics(lowering->model), start->symbol->name_span,
                 "an entry of '%s' is defined in terms of itself: %s", start->symbol->name, path.at);
}

void cograd_untangle(Lowering *lowering, Piece *pieces, int count, int first_kernel)
{
    Tangle tangle = {.pool = cograd_pool_child(lowering->scratch)};
    int total = list_instances(lowering, &tangle, pieces, count);
    list_readers(lowering, &tangle, pieces, count);
    for (int instance = 0; instance < total; instance++)
        if (!tangle.waiting[instance])
            make_ready(&tangle, instance);
    for (int next = 0; next < tangle.queue.count; next++) {
        int p = tangle.queue.at[next], from = tangle.strands[p].done;
        drain(&tangle, &tangle.strands[p]);
        PUSH(lowering->pool, lowering->program->steps,
             (Step){first_kernel + p, from, tangle.strands[p].done});
    }
    for (int p = 0; p < count; p++) {
        const Strand *strand = &tangle.strands[p];
        if (strand->done < strand->count)
            refuse_cycle(lowering, pieces, &tangle, total);
        if (strand->count > 1) {
            Regrouping regrouping =
                cograd_regrouping(lowering->scratch, pieces[p].box, 1, strand->order, strand->count);
            pieces[p] = cograd_regroup_piece(&pieces[p], &regrouping);
        }
    }
    cograd_pool_destroy(tangle.pool);
}

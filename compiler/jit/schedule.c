#include "compiler/jit/schedule.h"

#include "base/machine.h"

#include <stdalign.h>
#include <string.h>

/* Below this many operations, about 0.1 ms, waking a second thread gains little. */
static const double LEAST_SHARED_WORK = 4e6;
enum { MOST_CHUNKS = 64, CHUNKS_AT_LEAST_WORK = 8, CHUNK_ALIGNMENT = 64, CLEARED_AT_ONCE = 1 << 17 };

/* Chunk k is [k * length, (k + 1) * length), and the last may be shorter. Chunks of one round write to
 * different elements. */
typedef struct {
    long length;
    int count, round_count; /* no chunks if the routine runs as a whole */
    int order[MOST_CHUNKS], round_ends[MOST_CHUNKS];
} Chunks;

struct Schedule {
    const Plan *plan;
    const Contract *contracts;
    RoutineCode *const *routines;
    const Chunks **chunks; /* by routine; NULL if it runs as a whole */
    double *sums;          /* for every chunk of one routine */
    long overwritten[2];
};

static long chunk_end(const Chunks *chunks, const Routine *routine, int k)
{
    long end = (k + 1) * chunks->length, extent = routine->kernel->box.extents[0];
    return end < extent ? end : extent;
}

/* The least and the greatest element that one output of a chunk writes. */
typedef struct {
    Space space;
    long ends[2];
} Footprint;

/* For each chunk, a footprint for each output that could meet another chunk's. Returns how many each has. */
static int find_footprints(const Schedule *schedule, int r, const Chunks *chunks, Footprint *footprints)
{
    const Routine *routine = &schedule->plan->routines.at[r];
    bool overwrites = schedule->contracts[r].overwritten[1];
    int count = 0;
    for (int chunk = 0; chunk < chunks->count; chunk++) {
        for (int k = 0; k < routine->outputs.count; k++) {
            const Output *output = &routine->outputs.at[k];
            const Placement *place = &routine->places.at[output->place];
            if (cograd_space_is_stored(output->space) || cograd_place_is_fixed(place) ||
                (overwrites && output->space == SPACE_X_BAR))
                continue;
            footprints[count].space = output->space;
            cograd_place_span(schedule->plan->program->indices.at, &routine->kernel->box, place,
                              chunk * chunks->length, chunk_end(chunks, routine, chunk),
                              footprints[count++].ends);
        }
    }
    return count / chunks->count;
}

static bool overlap(const Footprint *a, const Footprint *b, int count)
{
    for (int j = 0; j < count; j++)
        for (int k = 0; k < count; k++)
            if (a[j].space == b[k].space && a[j].ends[0] <= b[k].ends[1] && b[k].ends[0] <= a[j].ends[1])
                return true;
    return false;
}

/* Each round takes every chunk that is left and overlaps none that the round already has. */
static void deal_rounds(Chunks *chunks, const Footprint *footprints, long each)
{
    bool dealt[MOST_CHUNKS] = {false};
    for (int done = 0; done < chunks->count; chunks->round_ends[chunks->round_count++] = done) {
        int first = done;
        for (int chunk = 0; chunk < chunks->count; chunk++) {
            bool fits = !dealt[chunk];
            for (int k = first; fits && k < done; k++)
                fits = !overlap(footprints + chunk * each, footprints + chunks->order[k] * each, (int)each);
            if (fits) {
                dealt[chunk] = true;
                chunks->order[done++] = chunk;
            }
        }
    }
}

static const Chunks *cut(Pool *pool, const Schedule *schedule, int r)
{
    const Routine *routine = &schedule->plan->routines.at[r];
    const Box *box = &routine->kernel->box;
    double wanted = CHUNKS_AT_LEAST_WORK * routine->work * (double)cograd_box_size(box) / LEAST_SHARED_WORK;
    if (routine->sequential || !box->rank || wanted < CHUNKS_AT_LEAST_WORK)
        return NULL;
    long count = wanted < MOST_CHUNKS ? (long)wanted / 4 * 4 : MOST_CHUNKS,
         unit = box->rank == 1 ? CHUNK_ALIGNMENT : 1;
    Chunks *chunks = TAKE(pool, Chunks, 1);
    chunks->length = (box->extents[0] + count * unit - 1) / (count * unit) * unit;
    chunks->count = (int)((box->extents[0] + chunks->length - 1) / chunks->length);
    Footprint *footprints =
        cograd_resize(pool, NULL, (long)chunks->count * routine->outputs.count, sizeof *footprints);
    deal_rounds(chunks, footprints, find_footprints(schedule, r, chunks, footprints));
    cograd_give_back(footprints);
    return 2 * chunks->round_count <= chunks->count ? chunks : NULL;
}

Schedule *cograd_schedule(Pool *pool, const Plan *plan, const Contract *contracts,
                          RoutineCode *const *routines)
{
    Schedule *schedule = TAKE(pool, Schedule, 1);
    *schedule =
        (Schedule){plan, contracts, routines, TAKE(pool, const Chunks *, plan->routines.count), NULL, {0}};
    long most_sums = 0;
    for (int r = 0; r < plan->routines.count; r++) {
        const Chunks *chunks = schedule->chunks[r] = cut(pool, schedule, r);
        long sums = (long)contracts[r].deferred.count * (chunks ? chunks->count : 1);
        most_sums = sums > most_sums ? sums : most_sums;
        if (contracts[r].overwritten[1])
            memcpy(schedule->overwritten, contracts[r].overwritten, sizeof schedule->overwritten);
    }
    schedule->sums = TAKE(pool, double, most_sums);
    return schedule;
}

static int thread_count(int threads, long parts)
{
    threads = threads > 0 ? threads : cograd_default_threads();
    return threads < parts ? threads : (int)parts;
}

static void clear(double *array, long from, long to, int threads)
{
    long parts = (to - from) / CLEARED_AT_ONCE;
    if (parts < 2 || threads == 1) {
        if (to > from)
            memset(array + from, 0, (size_t)(to - from) * sizeof *array);
        return;
    }
#pragma omp parallel for num_threads(thread_count(threads, parts))
    for (long k = 0; k < parts; k++)
        clear(array, from + (to - from) * k / parts, from + (to - from) * (k + 1) / parts, 1);
}

static void call(const Schedule *schedule, double *const *spaces, Action action, double *sums)
{
    alignas(64) double scratch[SCRATCH_SIZE];
    schedule->routines[action.routine](spaces, schedule->plan->program->indices.at, action.from, action.to,
                                       sums, scratch);
}

void cograd_run_action(const Schedule *schedule, double *const *spaces, Action action)
{
    call(schedule, spaces, action, NULL);
}

static void add_deferred(const Contract *contract, double *const *spaces, long to, const double *sums)
{
    for (int k = 0; k < contract->deferred.count; k++) {
        const Deferred *deferred = &contract->deferred.at[k];
        spaces[deferred->space][deferred->base + deferred->stride * to] += sums[k];
    }
}

static void run_chunks(const Schedule *schedule, double *const *spaces, int r, int threads)
{
    const Chunks *chunks = schedule->chunks[r];
    const Routine *routine = &schedule->plan->routines.at[r];
    long each = schedule->contracts[r].deferred.count;
    for (int round = 0, first = 0; round < chunks->round_count; first = chunks->round_ends[round++]) {
        int end = chunks->round_ends[round];
#pragma omp parallel for num_threads(thread_count(threads, end - first)) schedule(static)
        for (int k = first; k < end; k++) {
            int chunk = chunks->order[k];
            call(schedule, spaces, (Action){r, chunk * chunks->length, chunk_end(chunks, routine, chunk)},
                 schedule->sums + chunk * each);
        }
    }
    for (int chunk = 0; chunk < chunks->count; chunk++)
        add_deferred(&schedule->contracts[r], spaces, chunk_end(chunks, routine, chunk),
                     schedule->sums + chunk * each);
}

void cograd_run_schedule(const Schedule *schedule, double *const *spaces, int threads)
{
    const Plan *plan = schedule->plan;
    for (int space = 0; space < SPACE_COUNT; space++) {
        if (!plan->cleared[space])
            continue;
        const long *spared = space == SPACE_X_BAR ? schedule->overwritten : (long[2]){0, 0};
        clear(spaces[space], 0, spared[0], threads);
        clear(spaces[space], spared[1], plan->sizes[space], threads);
    }
    for (int k = 0; k < plan->actions.count; k++) {
        Action action = plan->actions.at[k];
        if (schedule->chunks[action.routine]) {
            run_chunks(schedule, spaces, action.routine, threads);
        } else {
            call(schedule, spaces, action, schedule->sums);
            add_deferred(&schedule->contracts[action.routine], spaces, action.to, schedule->sums);
        }
    }
}

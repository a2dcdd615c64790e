#include "compiler/kernel/cones.h"

#include <string.h>

enum {
    MOST_TRACED = 30000000, /* instances */
    LONGEST_SUM = 12,
    LONGEST_BUNDLE = 1000,
    LONGEST_TEXT = 4000, /* instances in all the forms of a kernel */
    SHORT_TEXT = 16,     /* so few need not repeat */
    MOST_RESULTS = 64,   /* in a bundle */
    MOST_READERS = 24    /* an intermediate with more readers, such as a step length, joins no sets */
};

static VertexList places_read(Pool *pool, const Kernel *kernel)
{
    VertexList inputs = cograd_kernel_inputs(kernel->graph, kernel->root, pool);
    int count = 0;
    for (int k = 0; k < inputs.count; k++)
        if (cograd_vertex(kernel->graph, inputs.at[k])->space == SPACE_W)
            inputs.at[count++] = cograd_vertex(kernel->graph, inputs.at[k])->place;
    inputs.count = count;
    return inputs;
}

static int element_at(const Program *program, KernelInstance instance, int place)
{
    return (int)cograd_element_at(program, &program->kernels.at[instance.kernel], place, instance.number);
}

/* Counts each intermediate's writers in `ends`, or, once there is room for them, files them before that. */
static void visit_writers(Pool *pool, Dataflow *flow, int *ends)
{
    const Program *program = flow->program;
    int *latest = TAKE(pool, int, program->intermediates);
    for (int k = program->kernels.count - 1; k >= 0; k--) {
        const Kernel *kernel = &program->kernels.at[k];
        long count = kernel->target == SPACE_W ? cograd_box_size(&kernel->box) : 0;
        int *targets = cograd_resize(pool, NULL, count + 1, sizeof *targets);
        if (count)
            cograd_list_elements(program->indices.at, &kernel->box, kernel->places.at, targets);
        for (int i = (int)count - 1; i >= 0; i--) {
            int w = targets[i];
            if (flow->is_long[w] && latest[w] == k + 1)
                continue;
            latest[w] = k + 1;
            if (flow->writers)
                flow->writers[--ends[w]] = (KernelInstance){k, i};
            else
                ends[w]++;
        }
        cograd_give_back(targets);
    }
}

bool cograd_trace_dataflow(Pool *pool, const Program *program, Dataflow *flow)
{
    long count = program->intermediates, instances = 0;
    *flow = (Dataflow){.program = program, .reads = TAKE(pool, VertexList, program->kernels.count)};
    for (int k = 0; k < program->kernels.count; k++) {
        const Kernel *kernel = &program->kernels.at[k];
        flow->reads[k] = places_read(pool, kernel);
        instances += kernel->target == SPACE_W || flow->reads[k].count ? cograd_box_size(&kernel->box) : 0;
    }
    if (instances > MOST_TRACED)
        return false;
    flow->is_long = TAKE(pool, bool, count);
    flow->starts = TAKE(pool, int, count + 1);
    visit_writers(pool, flow, flow->starts);
    for (long w = 0; w < count; w++) {
        flow->is_long[w] = flow->starts[w] > LONGEST_SUM;
        flow->starts[w] = 0;
    }
    visit_writers(pool, flow, flow->starts);
    for (long w = 0; w < count; w++)
        flow->starts[w + 1] += flow->starts[w];
    flow->writers = TAKE(pool, KernelInstance, flow->starts[count]);
    visit_writers(pool, flow, flow->starts);
    return true;
}

/* Bundles, sorted by form. */
typedef struct {
    BundleForms forms;
    Lookup lookup;
    long text, covered; /* instances in the forms, and in the bundles */
} Sorting;

typedef struct {
    Pool *pool;
    const Dataflow *flow;
    BundleForm bundle; /* the one at hand */
    int visits;        /* to instances of it, finished or not */
    int *marks, mark;  /* by intermediate: the latest bundle to need it */
    int *own_numbers;  /* and its number there */
    const Sorting *sorting;
    long work;
} Search;

static bool add_cone(Search *search, KernelInstance instance, int written)
{
    const Dataflow *flow = search->flow;
    const VertexList reads = flow->reads[instance.kernel];
    if (++search->visits > LONGEST_BUNDLE)
        return false;
    for (int r = 0; r < reads.count; r++) {
        int w = element_at(flow->program, instance, reads.at[r]);
        if (search->marks[w] == search->mark)
            continue;
        if (flow->is_long[w])
            return false;
        search->marks[w] = search->mark;
        search->own_numbers[w] = search->bundle.intermediates++;
        for (int k = flow->starts[w]; k < flow->starts[w + 1]; k++)
            if (!add_cone(search, flow->writers[k], search->own_numbers[w]))
                return false;
    }
    PUSH(search->pool, search->bundle.instances, instance);
    PUSH(search->pool, search->bundle.wiring, instance.kernel);
    PUSH(search->pool, search->bundle.wiring, written);
    for (int r = 0; r < reads.count; r++)
        PUSH(search->pool, search->bundle.wiring,
             search->own_numbers[element_at(flow->program, instance, reads.at[r])]);
    return true;
}

static bool has_same_wiring(const void *context, int form)
{
    const Search *search = context;
    VertexList a = search->sorting->forms.at[form].wiring, b = search->bundle.wiring;
    return a.count == b.count && !memcmp(a.at, b.at, (size_t)a.count * sizeof *a.at);
}

static BundleForm *form_of_bundle(Search *search, Sorting *sorting)
{
    VertexList wiring = search->bundle.wiring;
    uint64_t hash = cograd_hash_bytes(0, wiring.at, (size_t)wiring.count * sizeof *wiring.at);
    search->sorting = sorting;
    int found = cograd_lookup_find(&sorting->lookup, hash, has_same_wiring, search);
    if (found >= 0)
        return &sorting->forms.at[found];
    wiring.at = cograd_take_copy(search->pool, wiring.at, wiring.count, sizeof *wiring.at);
    cograd_lookup_add(search->pool, &sorting->lookup, hash, sorting->forms.count);
    PUSH(search->pool, sorting->forms,
         (BundleForm){
             .wiring = wiring, .length = search->visits, .intermediates = search->bundle.intermediates});
    sorting->text += search->visits;
    return &sorting->forms.at[sorting->forms.count - 1];
}

/* False if it is too long. */
static bool add_bundle(Search *search, Sorting *sorting, const KernelInstance *results, int count)
{
    BundleForm *bundle = &search->bundle;
    bundle->wiring.count = bundle->instances.count = bundle->intermediates = search->visits = 0;
    search->mark++;
    for (int k = 0; k < count; k++)
        if (!add_cone(search, results[k], -1))
            return false;
    BundleForm *form = form_of_bundle(search, sorting);
    for (int k = 0; k < form->length; k++)
        PUSH(search->pool, form->instances, bundle->instances.at[k]);
    sorting->covered += form->length;
    return true;
}

/* Whether writing a kernel's cones out leaves its loops as loops. A recursion along the horizon does not. */
static bool sort_kernel(Search *search, int kernel, Sorting *sorting)
{
    long count = cograd_box_size(&search->flow->program->kernels.at[kernel].box);
    for (int i = 0; i < count; i++)
        if (!add_bundle(search, sorting, &(KernelInstance){kernel, i}, 1) || sorting->text > LONGEST_TEXT ||
            (search->work += search->visits) > MOST_TRACED)
            return false;
    return sorting->text <= SHORT_TEXT || 2 * sorting->text <= sorting->covered;
}

/* The instances of results, in the program's order, as disjoint sets (union-find). Two results are in one set
 * if they need a common intermediate. */
typedef struct {
    ARRAY(KernelInstance) results;
    int *firsts;  /* by kernel: where its instances begin */
    int *leaders; /* by result: an earlier one of its set, or itself */
} Ties;

static int leader_of(const Ties *ties, int result)
{
    while (ties->leaders[result] != result)
        result = ties->leaders[result] = ties->leaders[ties->leaders[result]];
    return result;
}

/* For a form with one result, its last instance. Without `owners` it counts the results that need each
 * intermediate. With them, it ties those results. */
static void visit_cones(const Search *search, const BundleForm *form, const Ties *ties, int *readers,
                        int *owners)
{
    for (int k = 0; k < form->instances.count; k++) {
        KernelInstance result = form->instances.at[k - k % form->length + form->length - 1];
        if (k % form->length == form->length - 1)
            continue;
        int w = element_at(search->flow->program, form->instances.at[k], 0);
        int number = ties->firsts[result.kernel] + result.number;
        if (!owners) {
            readers[w] += search->own_numbers[w] != number;
            search->own_numbers[w] = number;
        } else if (readers[w] <= MOST_READERS) {
            owners[w] = owners[w] ? owners[w] : number + 1;
            int a = leader_of(ties, owners[w] - 1), b = leader_of(ties, number);
            ties->leaders[a > b ? a : b] = a > b ? b : a;
        }
    }
}

static void tie_results(const Search *search, BundleForms singles, Ties *ties)
{
    long count = search->flow->program->intermediates;
    int *readers = TAKE(search->pool, int, count), *owners = TAKE(search->pool, int, count);
    ties->leaders = TAKE(search->pool, int, ties->results.count);
    for (int k = 0; k < ties->results.count; k++)
        ties->leaders[k] = k;
    memset(search->own_numbers, -1, (size_t)count * sizeof(int)); /* for now, the latest reader of each */
    for (int f = 0; f < singles.count; f++)
        visit_cones(search, &singles.at[f], ties, readers, NULL);
    for (int f = 0; f < singles.count; f++)
        visit_cones(search, &singles.at[f], ties, readers, owners);
}

/* A set that is too large, as a chain of neighbours is, gives a bundle for each of its results. */
static Sorting sort_tied(Search *search, const Ties *ties)
{
    Sorting sorting = {0};
    int *next = TAKE(search->pool, int, ties->results.count); /* in its set; 0 at the end */
    for (int k = ties->results.count - 1; k >= 0; k--) {
        int leader = leader_of(ties, k);
        if (leader != k) {
            next[k] = next[leader];
            next[leader] = k;
        }
    }
    ARRAY(KernelInstance) set = {0};
    for (int first = 0; first < ties->results.count; first++) {
        if (ties->leaders[first] != first)
            continue;
        set.count = 0;
        for (int k = first; k || !set.count; k = next[k])
            PUSH(search->pool, set, ties->results.at[k]);
        bool whole = set.count <= MOST_RESULTS && add_bundle(search, &sorting, set.at, set.count);
        for (int k = 0; !whole && k < set.count; k++)
            add_bundle(search, &sorting, &set.at[k], 1);
    }
    return sorting;
}

BundleForms cograd_find_bundles(Pool *pool, const Dataflow *flow)
{
    const Program *program = flow->program;
    Search search = {.pool = pool,
                     .flow = flow,
                     .marks = TAKE(pool, int, program->intermediates),
                     .own_numbers = TAKE(pool, int, program->intermediates)};
    Ties ties = {.firsts = TAKE(pool, int, program->kernels.count)};
    Sorting singles = {0};
    for (int k = 0; k < program->kernels.count; k++) {
        Sorting own = {0};
        if (program->kernels.at[k].target == SPACE_W || !flow->reads[k].count ||
            !sort_kernel(&search, k, &own))
            continue;
        for (int f = 0; f < own.forms.count; f++)
            PUSH(pool, singles.forms, own.forms.at[f]);
        singles.text += own.text;
        ties.firsts[k] = ties.results.count;
        for (int i = 0; i < cograd_box_size(&program->kernels.at[k].box); i++)
            PUSH(pool, ties.results, (KernelInstance){k, i});
    }
    if (!singles.text)
        return singles.forms;
    tie_results(&search, singles.forms, &ties);
    Sorting tied = sort_tied(&search, &ties);
    return tied.text < singles.text ? tied.forms : singles.forms;
}

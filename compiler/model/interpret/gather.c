/* gather.c: the entries of a parameter in lanes.
 *
 * Subscripts that are linear in the lane mostly give evenly spaced positions, so one look-up serves all. */
#include "compiler/model/interpret/lanes.h"
#include "compiler/model/store/store.h"

#include <math.h>

/* Below this many entries, keeping them costs little. */
enum { FEWEST_UNSTORED = 1 << 14 };

/* from + t * step in lane t. If the step is not 0 both are whole, and small enough to be exact. */
typedef struct {
    Value from;
    double step;
} Line;

static bool is_exact(Line line)
{
    return cograd_is_whole(line.from) && fabs(line.step) <= 1e9;
}

static bool is_line(const Batch *batch, const Node *node, Line *line);

static bool join_line(const Batch *batch, const Node *kid, Line *line)
{
    Line other;
    if (kid->join == OP_DIVIDE || !is_line(batch, kid, &other) || !is_exact(other))
        return false;
    double sign = kid->join == OP_SUBTRACT ? -1 : 1;
    if (kid->join != OP_MULTIPLY)
        *line = (Line){line->from + sign * other.from, line->step + sign * other.step};
    else if (line->step == 0 || other.step == 0)
        *line = (Line){line->from * other.from, line->from * other.step + line->step * other.from};
    else
        return false;
    return is_exact(*line);
}

static bool is_line(const Batch *batch, const Node *node, Line *line)
{
    if (!cograd_is_swept(batch, node)) {
        *line = (Line){cograd_value(batch->model, node), 0};
        return true;
    }
    if (node->kind == NODE_DUMMY) {
        const Sweep *sweep = cograd_sweep_of(batch, node);
        *line = (Line){sweep->from, (double)sweep->step};
        return !sweep->table && is_exact(*line);
    }
    bool linear = node->kind == NODE_SUM || node->kind == NODE_PRODUCT;
    *line = (Line){node->kind == NODE_PRODUCT, 0};
    for (int i = 0; linear && i < node->count; i++)
        linear = join_line(batch, node->kids[i], line);
    return linear;
}

/* The position of the entry in lane t is first + t * stride. */
typedef struct {
    long first, stride;
} Spacing;

static bool is_evenly_spaced(const Batch *batch, const Node *reference, const Lanes *lanes, Spacing *spacing)
{
    Value start[MAX_DIMENSION];
    double steps[MAX_DIMENSION];
    int lane = lanes->at[0], span = lanes->at[lanes->count - 1] - lane;
    for (int d = 0; d < reference->count; d++) {
        Line line;
        if (!is_line(batch, reference->kids[d], &line))
            return false;
        start[d] = line.step == 0 ? line.from : line.from + lane * line.step;
        steps[d] = line.step;
    }
    Set *domain = cograd_domain(batch->model, reference->symbol);
    long position = cograd_find_line(domain, start, steps, span, &spacing->stride);
    if (position < 0)
        return false;
    spacing->first = position - lane * spacing->stride;
    return true;
}

/* Whether the formula alone gives every entry, at about the cost of fetching it. */
static bool goes_unstored(const Batch *batch, const Symbol *symbol)
{
    const Store *store = symbol->store;
    return batch->readings >= FEWEST_UNSTORED && batch->readings <= store->domain->count && symbol->body &&
           !(symbol->body->flags & (NODE_RANDOM | NODE_LOOPS)) && !symbol->recursive && !store->restrictions;
}

/* Gives the dummies of the declaration their values along the lanes. Returns how many are swept. */
static int sweep_declaration(const Batch *batch, const Node *reference, Sweep *sweeps, uint32_t *swept)
{
    const Node *dummies[MAX_LIVE_DUMMIES];
    int count = 0, arity = cograd_bound_dummies(reference->symbol->indexing, dummies);
    for (int d = 0; d < arity; d++) {
        Line line;
        is_line(batch, reference->kids[d], &line);
        batch->model->values[dummies[d]->slot] = line.from == 0 ? 0 : line.from; /* no member is -0 */
        if (line.step != 0) {
            sweeps[count++] = (Sweep){dummies[d]->slot, NULL, line.from, (long)line.step};
            *swept |= dummies[d]->dummies;
        }
    }
    return count;
}

static bool has_nan(const double *values, int count)
{
    PairMask numbers = {-1, -1};
    EACH_PAIR(count - 1) numbers &= ((const Pair *)values)[k] <= INFINITY;
    return !numbers[0] || !numbers[1] || isnan(values[count - 1]);
}

/* Returns false if a value is not a number, which the store has to refuse. */
__attribute__((noinline)) static bool compute_unstored(const Batch *batch, const Node *reference,
                                                       const Lanes *lanes, double *values)
{
    Sweep sweeps[MAX_DIMENSION];
    Batch own = {.model = batch->model, .sweeps = sweeps};
    own.sweep_count = sweep_declaration(batch, reference, sweeps, &own.swept);
    cograd_spend(batch->model, reference->symbol->name_span, lanes->count);
    cograd_batch_numbers(&own, reference->symbol->body, lanes, values);
    return !has_nan(values, lanes->count);
}

/* The entries of a reference along the lanes. */
typedef struct {
    const Node *reference;
    Spacing spacing;
    const Entry *entries; /* by position, or NULL */
    uint32_t generation;
} Row;

static Row row_of(const Node *reference, Spacing spacing)
{
    return (Row){reference, spacing, cograd_dense_entries(reference->symbol),
                 reference->symbol->store->generation};
}

static inline const Entry *known_entry(const Row *row, int lane)
{
    const Entry *entry = &row->entries[row->spacing.first + lane * row->spacing.stride];
    return entry->stamp == row->generation || cograd_is_given(entry) ? entry : NULL;
}

/* Works an entry out, or reports that it has no value. */
static double fetch(const Batch *batch, const Row *row, int lane)
{
    cograd_enter_lane(batch, lane);
    return cograd_entry(batch->model, row->reference->symbol, row->spacing.first + lane * row->spacing.stride,
                        row->reference);
}

/* Reads on from place k for as long as entries have their values, and returns where it stopped. */
static int read_known(Row row, const Lanes *lanes, int k, double *values)
{
    for (const Entry *entry; row.entries && k < lanes->count && (entry = known_entry(&row, lanes->at[k]));
         k++)
        values[k] = entry->value;
    return k;
}

static void read_row(const Batch *batch, Row row, const Lanes *lanes, double *values)
{
    for (int k = 0; (k = read_known(row, lanes, k, values)) < lanes->count; k++)
        values[k] = fetch(batch, &row, lanes->at[k]);
}

void cograd_gather(const Batch *batch, const Node *reference, const Lanes *lanes, double *values)
{
    Spacing spacing;
    if (!is_evenly_spaced(batch, reference, lanes, &spacing))
        cograd_interpret_lanes(batch, reference, lanes, values, cograd_value);
    else if (!goes_unstored(batch, reference->symbol) || !compute_unstored(batch, reference, lanes, values))
        read_row(batch, row_of(reference, spacing), lanes, values);
}

/* The additions form a dependency chain, whose latency hides the loads and the products. */
__attribute__((noinline)) static int add_known_products(Row a, Row b, int lane, int end, double *total)
{
    double sum = *total;
    for (const Entry *x, *y; lane < end && (x = known_entry(&a, lane)) && (y = known_entry(&b, lane));
         lane++) {
        double product = x->value * y->value;
        sum += product;
    }
    *total = sum;
    return lane;
}

static bool is_stored_row(const Batch *batch, const Node *factor, const Lanes *lanes, Row *row)
{
    Spacing spacing;
    if (!is_evenly_spaced(batch, factor, lanes, &spacing))
        return false;
    *row = row_of(factor, spacing);
    return row->entries;
}

bool cograd_add_inner_product(const Batch *batch, const Node *term, const Lanes *lanes, double *total)
{
    Row a, b;
    if (term->kind != NODE_PRODUCT || term->count != 2 || term->kids[1]->join != OP_MULTIPLY ||
        !cograd_can_gather(batch, term->kids[0]) || !cograd_can_gather(batch, term->kids[1]) ||
        !cograd_is_unbroken(lanes) || !is_stored_row(batch, term->kids[0], lanes, &a) ||
        !is_stored_row(batch, term->kids[1], lanes, &b))
        return false;
    int end = lanes->at[0] + lanes->count;
    double sum = *total;
    for (int lane = lanes->at[0]; (lane = add_known_products(a, b, lane, end, &sum)) < end; lane++) {
        double product = fetch(batch, &a, lane);
        if (product != 0 || a.reference->flags & NODE_VARIABLE)
            product *= fetch(batch, &b, lane);
        sum += product;
    }
    if (isnan(sum)) /* perhaps from a factor of 0 that should have dropped its term */
        return false;
    *total = sum;
    return true;
}

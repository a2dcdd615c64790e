/* gather.c: the entries of a parameter in lanes.
 *
 * Subscripts that are linear in the lane mostly give evenly spaced positions, so only the ends are looked up. */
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
    return fabs(line.from) <= 1e15 && fabs(line.step) <= 1e9 && line.from == (double)(long)line.from;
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
    long position = cograd_set_find(domain, start);
    if (position < 0 || !cograd_set_stride(domain, position, steps, span, &spacing->stride))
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

/* Returns false if a value is not a number, which the store has to refuse. */
__attribute__((noinline)) static bool compute_unstored(const Batch *batch, const Node *reference,
                                                       const Lanes *lanes, double *values)
{
    Sweep sweeps[MAX_DIMENSION];
    Batch own = {.model = batch->model, .sweeps = sweeps};
    own.sweep_count = sweep_declaration(batch, reference, sweeps, &own.swept);
    cograd_spend(batch->model, reference->symbol->name_span, lanes->count);
    cograd_batch_numbers(&own, reference->symbol->body, lanes, values);
    bool faulty = false;
    for (int k = 0; k < lanes->count; k++)
        faulty |= isnan(values[k]);
    return !faulty;
}

/* Reads on from the lane at k for as long as entries have their values, and returns where it stopped. */
static int read_known(const Symbol *symbol, Spacing spacing, const Lanes *lanes, int k, double *values)
{
    const Entry *entries = cograd_dense_entries(symbol);
    uint32_t generation = symbol->store->generation;
    for (; entries && k < lanes->count; k++) {
        const Entry *entry = &entries[spacing.first + lanes->at[k] * spacing.stride];
        if (entry->stamp != generation && !cograd_is_given(entry))
            break;
        values[k] = entry->value;
    }
    return k;
}

static void read_spaced(const Batch *batch, const Node *reference, Spacing spacing, const Lanes *lanes,
                        double *values)
{
    const Symbol *symbol = reference->symbol;
    for (int k = 0; (k = read_known(symbol, spacing, lanes, k, values)) < lanes->count; k++) {
        cograd_enter_lane(batch, lanes->at[k]);
        values[k] =
            cograd_entry(batch->model, symbol, spacing.first + lanes->at[k] * spacing.stride, reference);
    }
}

void cograd_gather(const Batch *batch, const Node *reference, const Lanes *lanes, double *values)
{
    Spacing spacing;
    if (!is_evenly_spaced(batch, reference, lanes, &spacing))
        cograd_interpret_lanes(batch, reference, lanes, values, cograd_value);
    else if (!goes_unstored(batch, reference->symbol) || !compute_unstored(batch, reference, lanes, values))
        read_spaced(batch, reference, spacing, lanes, values);
}

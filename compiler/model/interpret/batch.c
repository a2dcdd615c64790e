/* batch.c: arithmetic in lanes. What has no form here goes to the interpreter, one lane at a time. */
#include "compiler/model/interpret/lanes.h"
#include "compiler/model/interpret/wide.h"
#include "compiler/model/store/store.h"

double *cograd_borrow_values(Model *model)
{
    if (model->borrowed == model->lane_values.count)
        PUSH(model->pool, model->lane_values, TAKE(model->pool, double, LANES));
    return model->lane_values.at[model->borrowed++];
}

void cograd_first_lanes(Lanes *lanes, int count)
{
    lanes->count = count;
    uint8_t lane = 0;
    for (int k = 0; k < LANES; k++)
        lanes->at[k] = lane++;
}

const Sweep *cograd_sweep_of(const Batch *batch, const Node *dummy)
{
    const Sweep *sweep = batch->sweeps;
    while (sweep->slot != dummy->slot)
        sweep++;
    return sweep;
}

void cograd_enter_lane(const Batch *batch, int lane)
{
    for (int k = 0; k < batch->sweep_count; k++) {
        const Sweep *sweep = &batch->sweeps[k];
        long offset = lane * sweep->step;
        batch->model->values[sweep->slot] =
            sweep->table ? sweep->table[offset] : sweep->from + (double)offset;
    }
}

static void fill(double *values, int count, double value)
{
    EACH_PAIR(count)((Pair *)values)[k] = (Pair){value, value};
}

static void list_sweep(Sweep sweep, const Lanes *lanes, Value *values)
{
    double step = (double)sweep.step, first = sweep.from + lanes->at[0] * step;
    if (sweep.table) {
        for (int k = 0; k < lanes->count; k++)
            values[k] = sweep.table[lanes->at[k] * sweep.step];
    } else if (cograd_is_unbroken(lanes)) {
        Pair next = {first, first + step};
        EACH_PAIR(lanes->count)
        {
            ((Pair *)values)[k] = next;
            next += 2 * step;
        }
    } else {
        for (int k = 0; k < lanes->count; k++)
            values[k] = sweep.from + lanes->at[k] * step;
    }
}

void cograd_interpret_lanes(const Batch *batch, const Node *node, const Lanes *lanes, Value *values,
                            Value (*evaluate)(Model *, const Node *))
{
    for (int k = 0; k < lanes->count; k++) {
        cograd_enter_lane(batch, lanes->at[k]);
        values[k] = evaluate(batch->model, node);
    }
}

static void fold_pairs(Operator join, int count, Pair *values, const Pair *operands)
{
    if (join == OP_ADD)
        EACH_PAIR(count) values[k] += operands[k];
    else if (join == OP_SUBTRACT)
        EACH_PAIR(count) values[k] -= operands[k];
    else if (join == OP_MULTIPLY)
        EACH_PAIR(count) values[k] *= operands[k];
    else
        EACH_PAIR(count) values[k] /= operands[k];
}

static void fold(const Node *node, Operator join, int count, double *values, const double *operands)
{
    if (node->kind == NODE_CALL)
        for (int k = 0; k < count; k++)
            values[k] = cograd_apply_binary(node->op, values[k], operands[k]);
    else if (node->kind == NODE_POWER)
        for (int k = 0; k < count; k++)
            values[k] = cograd_power(values[k], operands[k]);
    else
        fold_pairs(join, count, (Pair *)values, (const Pair *)operands);
}

static void operate(const Batch *batch, const Node *node, const Lanes *lanes, double *values)
{
    cograd_batch_numbers(batch, node->kids[0], lanes, values);
    if (node->kind == NODE_NEGATE)
        EACH_PAIR(lanes->count)((Pair *)values)[k] = -((Pair *)values)[k];
    else if (node->count == 1 && cograd_builtins[node->op].unary)
        for (int k = 0; k < lanes->count; k++)
            values[k] = cograd_builtins[node->op].unary(values[k]);
    double *operands = cograd_borrow_values(batch->model);
    for (int i = 1; i < node->count; i++) {
        cograd_batch_numbers(batch, node->kids[i], lanes, operands);
        fold(node, node->kids[i]->join, lanes->count, values, operands);
    }
    cograd_return_values(batch->model, 1);
}

/* These two may read the spare value too, so only `false` is certain. */
static bool may_have_zero(const double *values, int count)
{
    PairMask found = {0, 0};
    EACH_PAIR(count) found |= ((const Pair *)values)[k] == 0;
    return found[0] || found[1];
}

static bool may_exceed(const double *values, int count, double limit)
{
    PairMask within = {-1, -1};
    EACH_PAIR(count) within &= ((const Pair *)values)[k] * ((const Pair *)values)[k] < limit * limit;
    return !within[0] || !within[1];
}

/* Keeps the lanes in which a factor is not 0. Value k of the factor is for lane live->at[k]. */
static void drop_zero_lanes(Lanes *live, const double *factor)
{
    int kept = 0;
    for (int k = 0; k < live->count; k++)
        if (factor[k] != 0)
            live->at[kept++] = live->at[k];
    live->count = kept;
}

/* As the interpreter does, this multiplies by nothing more in a lane that has met data that is 0. */
static void multiply(const Batch *batch, const Node *product, const Lanes *lanes, double *values)
{
    Lanes live = *lanes;
    double *operands = cograd_borrow_values(batch->model);
    for (int i = 0; i < product->count; i++) {
        const Node *kid = product->kids[i];
        const Lanes *own = kid->join == OP_DIVIDE ? lanes : &live;
        double *factor = i ? operands : values;
        if (!own->count)
            continue;
        cograd_batch_numbers(batch, kid, own, factor);
        if (i && own->count == lanes->count)
            fold_pairs(kid->join, lanes->count, (Pair *)values, (const Pair *)operands);
        for (int k = 0, next = 0; own->count < lanes->count && next < own->count; k++)
            values[k] *= lanes->at[k] == own->at[next] ? operands[next++] : 1;
        if (own == &live && i + 1 < product->count && !(kid->flags & NODE_VARIABLE) &&
            may_have_zero(factor, cograd_is_swept(batch, kid) ? live.count : 1))
            drop_zero_lanes(&live, factor);
    }
    cograd_return_values(batch->model, 1);
}

static void settle(const Batch *batch, const Node *node, const Lanes *lanes, double *values)
{
    double limit = cograd_trusted_size(node);
    if (!may_exceed(values, lanes->count, limit))
        return;
    for (int k = 0; k < lanes->count; k++) {
        if (!(fabs(values[k]) < limit)) {
            cograd_enter_lane(batch, lanes->at[k]);
            values[k] = cograd_settled(batch->model, node, values[k]);
        }
    }
}

static void compute(const Batch *batch, const Node *node, const Lanes *lanes, double *values)
{
    (node->kind == NODE_PRODUCT ? multiply : operate)(batch, node, lanes, values);
    if (cograd_may_need_width(node))
        settle(batch, node, lanes, values);
}

static bool lists_numbers(const Batch *batch, const Node *dummy, const Lanes *lanes)
{
    const Sweep *sweep = cograd_sweep_of(batch, dummy);
    for (int k = 0; sweep->table && k < lanes->count; k++)
        if (cograd_is_string(sweep->table[lanes->at[k] * sweep->step]))
            return false;
    return true;
}

void cograd_batch_numbers(const Batch *batch, const Node *node, const Lanes *lanes, double *values)
{
    if (!cograd_is_swept(batch, node))
        fill(values, lanes->count, cograd_number(batch->model, node));
    else if (node->kind == NODE_DUMMY && lists_numbers(batch, node, lanes))
        list_sweep(*cograd_sweep_of(batch, node), lanes, values);
    else if (cograd_is_operation(node))
        compute(batch, node, lanes, values);
    else if (cograd_can_gather(batch, node))
        cograd_gather(batch, node, lanes, values);
    else if (node->kind == NODE_IF || (node->kind >= NODE_COMPARE && node->kind <= NODE_NOT))
        cograd_batch_choice(batch, node, lanes, values);
    else
        cograd_interpret_lanes(batch, node, lanes, values, cograd_number);
}

void cograd_batch_values(const Batch *batch, const Node *node, const Lanes *lanes, Value *values)
{
    if (!cograd_is_swept(batch, node))
        fill(values, lanes->count, cograd_value(batch->model, node));
    else if (node->kind == NODE_DUMMY)
        list_sweep(*cograd_sweep_of(batch, node), lanes, values);
    else if (node->type == TYPE_SYMBOLIC)
        cograd_interpret_lanes(batch, node, lanes, values, cograd_value);
    else
        cograd_batch_numbers(batch, node, lanes, values);
}

typedef struct {
    const Batch *batch;
    const Node *node;
    int count;
    double *results;
} BatchRequest;

static void serve_batch(void *argument)
{
    const BatchRequest *request = argument;
    Lanes lanes;
    cograd_first_lanes(&lanes, request->count);
    double *values = cograd_borrow_values(request->batch->model);
    cograd_batch_numbers(request->batch, request->node, &lanes, values);
    memcpy(request->results, values, (size_t)request->count * sizeof *values);
    cograd_return_values(request->batch->model, 1);
}

bool cograd_try_batch(const Batch *batch, const Node *node, int count, double *values)
{
    return cograd_attempt(batch->model, serve_batch, &(BatchRequest){batch, node, count, values});
}

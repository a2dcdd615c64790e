#include "compiler/lower/domain.h"

#include "compiler/model/batch.h"
#include "compiler/model/forecast.h"

#include <math.h>

static const double LARGEST_STRIDE = 1e9, LARGEST_BASE = 1e15;

Domain cograd_point_domain(Model *model, Pool *pool)
{
    return (Domain){.model = model, .pool = pool, .scale = {.base = 1}, .factor = 1, .named = GRAPH_ONE};
}

static bool uses(const Domain *domain, const Node *node, const Binding *binding)
{
    return node->dummies & cograd_dummy_bit(domain->model, binding->slot);
}

Dimensions cograd_node_dimensions(const Domain *domain, const Node *node)
{
    if (node->flags & NODE_RANDOM)
        return cograd_all_dimensions(&domain->box);
    Dimensions dimensions = 0;
    for (int k = 0; k < domain->binding_count; k++)
        if (uses(domain, node, &domain->bindings[k]))
            dimensions |= cograd_column_dimensions(&domain->bindings[k].values);
    return dimensions;
}

void cograd_set_dummies(const Domain *domain, const Node *node, const long counters[MAX_RANK])
{
    if (!node->dummies)
        return;
    Value *dummies = cograd_dummies(domain->model);
    for (int k = 0; k < domain->binding_count; k++)
        dummies[domain->bindings[k].slot] = cograd_column_value(&domain->bindings[k].values, counters);
}

void cograd_check_listing(const Domain *domain, const Node *node, long count)
{
    if (count > MAX_LISTED_INSTANCES)
        cograd_fatal(cograd_model_diagnostics(domain->model), node->span,
                     "this has more than %d instances that would each have to be stored",
                     MAX_LISTED_INSTANCES);
}

Domain cograd_project(const Domain *domain, const Node *node, long first)
{
    Dimensions unused = cograd_all_dimensions(&domain->box) & ~cograd_node_dimensions(domain, node);
    Regrouping regrouping = cograd_regrouping(domain->pool, &domain->box, unused, NULL, 1);
    Domain result = cograd_point_domain(domain->model, domain->pool);
    result.box = regrouping.to;
    result.target = cograd_counting_column(&result.box, cograd_all_dimensions(&result.box), first);
    result.bindings = domain->bindings;
    result.binding_count = domain->binding_count;
    if (unused) {
        Binding *bindings = TAKE(domain->pool, Binding, domain->binding_count);
        for (int k = 0; k < domain->binding_count; k++)
            bindings[k] = (Binding){domain->bindings[k].slot,
                                    cograd_regrouped(&regrouping, &domain->bindings[k].values)};
        result.bindings = bindings;
    }
    return result;
}

/* sum += factor * term, or false if that could be inexact. */
static bool add_multiple(Column *sum, double factor, const Column *term)
{
    sum->base += factor * term->base;
    for (int d = 0; d < MAX_RANK; d++) {
        double stride = (double)sum->strides[d] + factor * (double)term->strides[d];
        if (fabs(stride) > LARGEST_STRIDE)
            return false;
        sum->strides[d] = (long)stride;
    }
    return fabs(sum->base) <= LARGEST_BASE;
}

static bool is_arithmetic_sum(const Domain *domain, const Node *node, Column *sum)
{
    *sum = (Column){0};
    for (int k = 0; k < node->count; k++) {
        Column term;
        bool minus = node->kind == NODE_NEGATE || node->kids[k]->join == OP_SUBTRACT;
        if (!cograd_is_arithmetic(domain, node->kids[k], &term) || !add_multiple(sum, minus ? -1 : 1, &term))
            return false;
    }
    return true;
}

static bool is_arithmetic_product(const Domain *domain, const Node *node, Column *product)
{
    *product = (Column){.base = 1};
    for (int k = 0; k < node->count; k++) {
        Column left = *product, right;
        if (node->kids[k]->join != OP_MULTIPLY || !cograd_is_arithmetic(domain, node->kids[k], &right))
            return false;
        *product = (Column){0};
        if (cograd_column_is_constant(&left)
                ? !add_multiple(product, left.base, &right)
                : !cograd_column_is_constant(&right) || !add_multiple(product, right.base, &left))
            return false;
    }
    return true;
}

bool cograd_is_arithmetic(const Domain *domain, const Node *node, Column *column)
{
    if (node->flags & NODE_RANDOM)
        return false;
    if (!cograd_node_dimensions(domain, node)) {
        cograd_set_dummies(domain, node, (long[MAX_RANK]){0});
        *column = (Column){.base = cograd_value(domain->model, node)};
        return cograd_is_whole(column->base);
    }
    if (node->kind == NODE_SUM || node->kind == NODE_NEGATE)
        return is_arithmetic_sum(domain, node, column);
    if (node->kind == NODE_PRODUCT)
        return is_arithmetic_product(domain, node, column);
    for (int k = 0; node->kind == NODE_DUMMY && k < domain->binding_count; k++) {
        if (domain->bindings[k].slot == node->slot) {
            *column = domain->bindings[k].values;
            return !column->table;
        }
    }
    return false;
}

typedef double Reading(Model *model, const Node *node, long first);

static double read_number(Model *model, const Node *node, long first)
{
    (void)first;
    return cograd_number(model, node);
}

static double read_position(Model *model, const Node *node, long first)
{
    return (double)(first + cograd_position(model, node));
}

/* Makes a batch whose lanes run along a dimension, from the instance at the counters. */
static Batch batch_along(const Domain *domain, int dimension, const long counters[MAX_RANK], Sweep *sweeps)
{
    Batch batch = {.model = domain->model, .sweeps = sweeps};
    for (int k = 0; k < domain->binding_count; k++) {
        Column column = domain->bindings[k].values;
        const double *table = column.table;
        if (!column.strides[dimension])
            continue;
        column.table = NULL;
        double from = cograd_column_value(&column, counters);
        sweeps[batch.sweep_count++] = (Sweep){domain->bindings[k].slot, table ? table + (long)from : NULL,
                                              from, column.strides[dimension]};
        batch.swept |= cograd_dummy_bit(domain->model, domain->bindings[k].slot);
    }
    return batch;
}

/* Works out a node's numbers in batches along the last of the dimensions. Returns how many it did, and leaves
 * the counters at the next instance. */
static long read_batches(const Domain *domain, const Node *node, Dimensions dimensions,
                         long counters[MAX_RANK], double *values)
{
    int last = cograd_last_dimension(dimensions);
    long extent = domain->box.extents[last], count = cograd_instance_count(&domain->box, dimensions),
         done = 0;
    while (done < count && extent >= FEWEST_LANES && !(node->flags & NODE_RANDOM)) {
        Sweep sweeps[MAX_LIVE_DUMMIES];
        Batch batch = batch_along(domain, last, counters, sweeps);
        int lanes = (int)(extent - counters[last] < LANES ? extent - counters[last] : LANES);
        batch.readings = count;
        cograd_set_dummies(domain, node, counters);
        if (!cograd_try_batch(&batch, node, lanes, values + done))
            break;
        done += lanes;
        counters[last] += lanes - 1;
        cograd_next_instance(&domain->box, dimensions, counters);
    }
    return done;
}

/* Whether the node's dummies run through a product of ranges. In any other domain their values may repeat,
 * and a few samples say nothing of the rest. */
static bool is_grid(const Domain *domain, const Node *node)
{
    for (int k = 0; k < domain->binding_count; k++) {
        const Column *values = &domain->bindings[k].values;
        if (uses(domain, node, &domain->bindings[k]) &&
            (values->table || __builtin_popcount(cograd_column_dimensions(values)) > 1))
            return false;
    }
    return !(node->flags & NODE_RANDOM);
}

static void refuse_vast_column(const Domain *domain, const Node *node, long count)
{
    double least = INFINITY;
    for (int k = 1; k <= FORECAST_SAMPLES && least > 0; k++) {
        long counters[MAX_RANK] = {0};
        for (int d = 0; d < domain->box.rank; d++)
            counters[d] = domain->box.extents[d] * k / (FORECAST_SAMPLES + 1);
        cograd_set_dummies(domain, node, counters);
        least = fmin(least, cograd_forecast_steps(domain->model, node, node->dummies));
    }
    cograd_refuse_steps(domain->model, node, (double)count * least / 2);
}

static Column interpret(const Domain *domain, const Node *node, Dimensions dimensions, Reading *read,
                        long first)
{
    long counters[MAX_RANK] = {0}, count = cograd_instance_count(&domain->box, dimensions);
    if (!dimensions) {
        cograd_set_dummies(domain, node, counters);
        return (Column){.base = read(domain->model, node, first)};
    }
    cograd_check_listing(domain, node, count);
    if (count >= FEWEST_FORECAST && read == read_number && is_grid(domain, node))
        refuse_vast_column(domain, node, count);
    double *values = cograd_resize(domain->pool, NULL, count, sizeof *values);
    for (long k = read == read_number ? read_batches(domain, node, dimensions, counters, values) : 0;
         k < count; k++) {
        cograd_set_dummies(domain, node, counters);
        values[k] = read(domain->model, node, first);
        cograd_next_instance(&domain->box, dimensions, counters);
    }
    return cograd_column_from(&domain->box, dimensions, values);
}

static const Recipe *recipe_of(const Domain *domain, const Node *node)
{
    Recipe *recipe = TAKE(domain->pool, Recipe, 1);
    Dimensions dimensions = cograd_node_dimensions(domain, node);
    recipe->node = node;
    for (int k = 0; k < domain->binding_count; k++) {
        const Binding *binding = &domain->bindings[k];
        if (!uses(domain, node, binding))
            continue;
        if (binding->values.table || !cograd_is_whole(binding->values.base) ||
            recipe->dummy_count == MAX_RANK)
            return recipe;
        Placement *value = &recipe->values[recipe->dummy_count];
        recipe->slots[recipe->dummy_count++] = binding->slot;
        value->base = (long)binding->values.base;
        for (int d = 0, kept = 0; d < domain->box.rank; d++)
            if (dimensions >> d & 1)
                value->strides[kept++] = binding->values.strides[d];
    }
    recipe->box =
        cograd_regrouping(NULL, &domain->box, cograd_all_dimensions(&domain->box) & ~dimensions, NULL, 1).to;
    return recipe;
}

Column cograd_number_column(const Domain *domain, const Node *node)
{
    Dimensions dimensions = cograd_node_dimensions(domain, node);
    Column column;
    if (dimensions && cograd_is_arithmetic(domain, node, &column))
        return column;
    column = interpret(domain, node, dimensions, read_number, 0);
    column.recipe = column.table ? recipe_of(domain, node) : NULL;
    return column;
}

/* Turns a subscript into a count of steps along an axis. False if it ever leaves the axis; then `corner`
 * is an instance where it does, if its ends show that. */
static bool steps_along(const Box *box, const Axis *axis, Column *subscript, long corner[MAX_RANK])
{
    if (!cograd_is_whole(axis->from) || !cograd_is_whole(axis->step) || axis->step == 0)
        return false;
    long step = (long)axis->step, start = (long)(subscript->base - axis->from);
    if (start % step)
        return false;
    long least = start / step, greatest = least;
    subscript->base = (double)least;
    for (int d = 0; d < box->rank; d++) {
        if (subscript->strides[d] % step)
            return false;
        subscript->strides[d] /= step;
        *(subscript->strides[d] < 0 ? &least : &greatest) += subscript->strides[d] * (box->extents[d] - 1);
    }
    if (least >= 0 && greatest < axis->count)
        return true;
    for (int d = 0; d < box->rank; d++)
        corner[d] =
            (least < 0 ? subscript->strides[d] < 0 : subscript->strides[d] > 0) ? box->extents[d] - 1 : 0;
    return false;
}

static bool is_arithmetic_position(const Domain *domain, const Node *reference, Column *position,
                                   long corner[MAX_RANK])
{
    Axis axes[MAX_DIMENSION];
    if (!cograd_set_axes(cograd_domain(domain->model, reference->symbol), axes))
        return false;
    double stride = 1;
    for (int k = reference->count - 1; k >= 0; k--) {
        Column subscript;
        if (!cograd_is_arithmetic(domain, reference->kids[k], &subscript) ||
            !steps_along(&domain->box, &axes[k], &subscript, corner) ||
            !add_multiple(position, stride, &subscript))
            return false;
        stride *= (double)axes[k].count;
    }
    return true;
}

/* Whether a table's first values along a dimension leave it open that it is constant or arithmetic. */
static bool starts_evenly(const Column *column, int dimension)
{
    const double *first = column->table + (long)column->base;
    long stride = column->strides[dimension];
    double rise = first[stride] - first[0];
    return isnan(rise) || (cograd_is_whole(rise) && first[2 * stride] - first[stride] == rise);
}

/* A long column that reads most of a parameter's data uses it where it lies, which spares a copy for each
 * mention of the parameter. */
static bool borrow_data(const Domain *domain, const Node *node, Dimensions dimensions, Column *column)
{
    enum { FEWEST_BORROWED = 4096 };
    long count = cograd_instance_count(&domain->box, dimensions), corner[MAX_RANK], spacing;
    if (count < FEWEST_BORROWED || count > MAX_LISTED_INSTANCES || node->kind != NODE_REFERENCE ||
        node->symbol->kind != SYMBOL_PARAMETER || node->symbol->symbolic || node->symbol->body)
        return false;
    int last = cograd_last_dimension(dimensions);
    Column position = {0};
    if (domain->box.extents[last] < 3 || !is_arithmetic_position(domain, node, &position, corner) ||
        cograd_column_dimensions(&position) != dimensions ||
        cograd_domain(domain->model, node->symbol)->count > 2 * count)
        return false;
    *column = (Column){.table = cograd_given_numbers(node->symbol, &spacing)};
    return column->table && add_multiple(column, (double)spacing, &position) && !starts_evenly(column, last);
}

Column cograd_leaf_column(const Domain *domain, const Node *node)
{
    Column column;
    if (!borrow_data(domain, node, cograd_node_dimensions(domain, node), &column))
        return cograd_number_column(domain, node);
    column.recipe = recipe_of(domain, node);
    return column;
}

Column cograd_position_column(const Domain *domain, const Node *reference, long first)
{
    enum { QUICKLY_SEARCHED = 100000 };
    Dimensions dimensions = cograd_node_dimensions(domain, reference);
    Column position = {.base = (double)first};
    long corner[MAX_RANK] = {0};
    if (dimensions && is_arithmetic_position(domain, reference, &position, corner))
        return position;
    /* The first bad instance makes the best message, but in a large box a corner makes a quick one. */
    if (cograd_instance_count(&domain->box, dimensions) > QUICKLY_SEARCHED) {
        cograd_set_dummies(domain, reference, corner);
        cograd_position(domain->model, reference);
    }
    return interpret(domain, reference, dimensions, read_position, first);
}

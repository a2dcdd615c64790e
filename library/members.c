/* members.c: the members of sets, from the caller's lists, keys and shapes. */
#include "library/arrays.h"

#include "compiler/model/supply.h"

static const char *plural(int count)
{
    return count == 1 ? "" : "s";
}

static void check_subscripts(CogradModel *model, const Symbol *symbol, int count)
{
    if (count != symbol->arity)
        cograd_fatal(&model->diagnostics, symbol->name_span, "'%s' takes %d subscript%s, but is given %d",
                     symbol->name, symbol->arity, plural(symbol->arity), count);
}

static void find_declaration(CogradModel *model, GivenArray *given)
{
    static const char *const FORMS[] = {"", "takes members, not a value for each key",
                                        "takes one value for each key, not a list"};
    const Symbol *symbol = cograd_find_symbol(model->model, given->name);
    if (symbol && symbol->kind > SYMBOL_PARAMETER)
        cograd_fatal(&model->diagnostics, symbol->name_span,
                     "data is for sets and parameters, and '%s' is neither", symbol->name);
    symbol = given->symbol =
        cograd_require_symbol(model, given->name, SYMBOL_SET, SYMBOL_PARAMETER, "set or parameter");
    bool is_set = symbol->kind == SYMBOL_SET;
    if (given->role == (is_set ? ARRAY_ENTRIES : ARRAY_MEMBERS))
        cograd_fatal(&model->diagnostics, symbol->name_span, "'%s' %s", symbol->name, FORMS[given->role]);
    if (is_set)
        check_subscripts(model, symbol, given->keys.count);
    else if (given->role == ARRAY_ENTRIES && given->keys.rows)
        check_subscripts(model, symbol, given->keys.width);
}

static void list_members(CogradModel *model, const GivenArray *given)
{
    const Symbol *set = given->symbol;
    const Cells *members = &given->values;
    if (members->rows && members->width != set->dimension)
        cograd_fatal(&model->diagnostics, set->name_span, "a member of '%s' has %d component%s, not %d",
                     set->name, set->dimension, plural(set->dimension), members->width);
    if (!set->arity && cograd_has_data(set))
        cograd_fatal(&model->diagnostics, set->name_span,
                     "'%s' already has data, from a data section or a table", set->name);
    Value subscripts[MAX_DIMENSION], member[MAX_DIMENSION];
    cograd_read_cells(model->model, &given->keys, 0, set->arity, subscripts);
    cograd_supply_member(model->model, set, subscripts, NULL, set->name_span);
    for (int row = 0; row < members->rows; row++) {
        cograd_read_cells(model->model, members, row * set->dimension, set->dimension, member);
        if (!cograd_supply_member(model->model, set, subscripts, member, set->name_span))
            cograd_fatal(&model->diagnostics, set->name_span, "member %d of '%s' repeats an earlier one",
                         row + 1, set->name);
    }
}

/* The set that is the whole of an item, if it has no members yet. */
static const Symbol *waiting_set(const Node *item)
{
    const Symbol *set = cograd_binds_all(item) ? cograd_item_symbol(item) : NULL;
    return set && !set->body && !cograd_has_data(set) ? set : NULL;
}

static int bound_count(const Node *item)
{
    int count = 0;
    for (int k = 0; k < item->kids[1]->count; k++)
        count += (item->kids[1]->kids[k]->flags & NODE_BINDS) != 0;
    return count;
}

/* The waiting sets are found first, because one may serve several subscripts, as in {NODES, NODES}. */
static void fill_from_keys(CogradModel *model, const GivenArray *given)
{
    const Node *indexing = given->symbol->indexing;
    struct {
        const Symbol *set;
        int column;
    } fillings[MAX_DIMENSION];
    int count = 0;
    for (int i = 0, column = 0; i < cograd_item_count(indexing); column += bound_count(indexing->kids[i++]))
        if (waiting_set(indexing->kids[i])) {
            fillings[count].set = waiting_set(indexing->kids[i]);
            fillings[count++].column = column;
        }
    for (int k = 0; k < count; k++) {
        const Symbol *set = fillings[k].set;
        cograd_supply_member(model->model, set, NULL, NULL, set->name_span);
        for (int row = 0; row < given->keys.rows; row++) {
            Value member[MAX_DIMENSION];
            cograd_read_cells(model->model, &given->keys, row * given->keys.width + fillings[k].column,
                              set->dimension, member);
            cograd_supply_member(model->model, set, NULL, member, set->name_span);
        }
    }
}

static void fill_from_shape(CogradModel *model, const GivenArray *given)
{
    const Node *indexing = given->symbol->indexing;
    const CogradArray *array = &given->values.array;
    if (cograd_condition(indexing) || indexing->count != array->dimensions ||
        given->symbol->arity != array->dimensions)
        return;
    for (int axis = 0; axis < array->dimensions; axis++) {
        const Node *item = indexing->kids[axis];
        const Symbol *set = waiting_set(item);
        if (set && set->dimension == 1)
            cograd_supply_numbering(model->model, set, array->shape[axis], set->name_span);
        else if (cograd_item_range(item))
            cograd_close_range(model->model, cograd_item_range(item), array->shape[axis],
                               given->symbol->name_span);
    }
}

void cograd_supply_sets(CogradModel *model)
{
    GivenArray *const *arrays = model->arrays.at;
    int count = model->arrays.count;
    for (int i = 0; i < count; i++) {
        find_declaration(model, arrays[i]);
        if (arrays[i]->symbol->kind == SYMBOL_SET)
            list_members(model, arrays[i]);
    }
    for (int i = 0; i < count; i++)
        if (arrays[i]->role == ARRAY_ENTRIES && arrays[i]->symbol->arity)
            fill_from_keys(model, arrays[i]);
    for (int i = 0; i < count; i++)
        if (arrays[i]->role == ARRAY_PLAIN && arrays[i]->symbol->kind == SYMBOL_PARAMETER &&
            arrays[i]->symbol->arity)
            fill_from_shape(model, arrays[i]);
}

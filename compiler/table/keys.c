/* keys.c: which columns give each parameter its subscripts, and which sets they fill. */
#include "compiler/table/sheet.h"

#include "compiler/model/evaluate.h"

#include <string.h>

enum { UNUSED_COLUMNS_NAMED = 5 };

static bool is_spare(const SheetColumn *column)
{
    return !column->symbol && column->heading.length;
}

static bool is_taken(const int *keys, int count, int column)
{
    for (int i = 0; i < count; i++)
        if (keys[i] == column)
            return true;
    return false;
}

/* The column, not yet among the keys, that is named after the dummy index or else after the set. */
static int find_key(const Sheet *sheet, const int *keys, int count, const char *dummy, const Symbol *set)
{
    int by_set = ROW_NUMBER;
    for (int i = sheet->columns.count - 1; i >= 0; i--) {
        const SheetColumn *column = &sheet->columns.at[i];
        if (is_taken(keys, count, i))
            continue;
        if (dummy && is_spare(column) && cograd_cell_spells(column->heading, dummy))
            return i;
        if (set && column->symbol == set)
            by_set = i;
    }
    return by_set;
}

/* Returns how many subscripts have no column named after them. */
static int find_named_keys(const Sheet *sheet, const Symbol *parameter, int *keys)
{
    int count = 0;
    int missing = 0;
    for (int i = 0; i < cograd_item_count(parameter->indexing); i++) {
        const Node *item = parameter->indexing->kids[i];
        for (int j = 0; j < item->kids[1]->count; j++) {
            const Node *dummy = item->kids[1]->kids[j];
            if (!(dummy->flags & NODE_BINDS))
                continue;
            keys[count] = find_key(sheet, keys, count, cograd_dummy_name(sheet->model, dummy->slot),
                                   cograd_item_symbol(item));
            missing += keys[count++] == ROW_NUMBER;
        }
    }
    return missing;
}

/* In a header such as from,to,cost, the columns that name nothing are taken for the missing keys, if there
 * are exactly as many. */
static void adopt_spare_columns(Sheet *sheet, const SheetColumn *column, int missing)
{
    const Symbol *parameter = column->symbol;
    int spare = 0;
    for (int i = 0; i < sheet->columns.count; i++)
        spare += is_spare(&sheet->columns.at[i]) && !is_taken(column->keys, parameter->arity, i);
    if (spare != missing)
        REFUSE_CELL(
            sheet, column->heading,
            "'%s' has %d subscripts, so it needs %d key columns, each named after its set or its dummy index",
            parameter->name, parameter->arity, parameter->arity);
    for (int i = 0, next = 0; i < parameter->arity; i++) {
        if (column->keys[i] != ROW_NUMBER)
            continue;
        while (!is_spare(&sheet->columns.at[next]) || is_taken(column->keys, parameter->arity, next))
            next++;
        column->keys[i] = next;
    }
}

static void add_filling(Sheet *sheet, const Symbol *set, const int *keys)
{
    if (!set || set->body || cograd_has_data(set))
        return;
    for (int i = 0; i < sheet->fillings.count; i++)
        if (sheet->fillings.at[i].set == set &&
            memcmp(sheet->fillings.at[i].keys, keys, (size_t)set->dimension * sizeof *keys) == 0)
            return;
    PUSH(sheet->pool, sheet->fillings, (Filling){set, keys});
}

static void fill_index_sets(Sheet *sheet, const SheetColumn *column)
{
    const Node *indexing = column->symbol->indexing;
    const int *keys = column->keys;
    for (int i = 0; i < cograd_item_count(indexing); i++) {
        const Node *tuple = indexing->kids[i]->kids[1];
        int bound = 0;
        for (int j = 0; j < tuple->count; j++)
            bound += (tuple->kids[j]->flags & NODE_BINDS) != 0;
        if (bound == tuple->count)
            add_filling(sheet, cograd_item_symbol(indexing->kids[i]), keys);
        keys += bound;
    }
}

void cograd_check_fillable(const Sheet *sheet, const Symbol *parameter, Cell heading)
{
    if (parameter->body)
        REFUSE_CELL(
            sheet, heading,
            "the model defines '%s' by :=, so a table cannot fill it; write 'default' there, or rename this "
            "column",
            parameter->name);
    if (cograd_has_data(parameter))
        REFUSE_CELL(sheet, heading, "'%s' already has data, from a data section or an earlier table",
                    parameter->name);
}

static void check_parameter(const Sheet *sheet, const SheetColumn *column)
{
    const Symbol *parameter = column->symbol;
    cograd_check_fillable(sheet, parameter, column->heading);
    for (const SheetColumn *earlier = sheet->columns.at; earlier < column; earlier++) {
        if (earlier->symbol == parameter)
            REFUSE_CELL(sheet, column->heading, "a second column names '%s'", parameter->name);
        if (earlier->keys && parameter->arity && earlier->symbol->arity != parameter->arity)
            REFUSE_CELL(sheet, column->heading,
                        "'%s' and '%s' have different numbers of subscripts; give them separate tables",
                        earlier->symbol->name, parameter->name);
    }
}

static void key_parameter(Sheet *sheet, SheetColumn *column)
{
    check_parameter(sheet, column);
    int arity = column->symbol->arity;
    if (!arity)
        return;
    column->keys = TAKE(sheet->pool, int, arity);
    int missing = find_named_keys(sheet, column->symbol, column->keys);
    if (missing && arity > 1)
        adopt_spare_columns(sheet, column, missing);
    for (int i = 0; i < arity; i++)
        if (column->keys[i] != ROW_NUMBER)
            sheet->columns.at[column->keys[i]].is_key = true;
}

/* Columns that name a set but subscript nothing list its members, one column for each component. */
static void key_set(Sheet *sheet, const SheetColumn *column)
{
    const Symbol *set = column->symbol;
    if (set->arity || set->body || cograd_has_data(set))
        REFUSE_CELL(sheet, column->heading,
                    "the set '%s' subscripts no column here, and a table cannot fill it: it %s", set->name,
                    set->arity ? "is indexed" : "already has its members");
    int *keys = TAKE(sheet->pool, int, set->dimension);
    int count = 0;
    for (int i = (int)(column - sheet->columns.at); i < sheet->columns.count && count < set->dimension; i++)
        if (sheet->columns.at[i].symbol == set) {
            sheet->columns.at[i].is_key = true;
            keys[count++] = i;
        }
    if (count < set->dimension)
        REFUSE_CELL(sheet, column->heading, "the members of '%s' have %d components, so it needs %d columns",
                    set->name, set->dimension, set->dimension);
    add_filling(sheet, set, keys);
}

/* A key that one parameter names, by its dummy index, serves the others over the same set too. */
static void share_keys(Sheet *sheet, SheetColumn *column)
{
    const Symbol *set = cograd_item_symbol(column->symbol->indexing->kids[0]);
    for (int i = 0; i < sheet->columns.count && column->keys[0] == ROW_NUMBER; i++) {
        const SheetColumn *other = &sheet->columns.at[i];
        if (other->keys && cograd_item_symbol(other->symbol->indexing->kids[0]) == set)
            column->keys[0] = other->keys[0];
    }
}

static bool awaits_column(const Sheet *sheet, const Symbol *symbol)
{
    for (int i = 0; i < sheet->columns.count; i++)
        if (sheet->columns.at[i].symbol == symbol)
            return false;
    return (symbol->kind == SYMBOL_SET || symbol->kind == SYMBOL_PARAMETER) && !symbol->body &&
           !cograd_has_data(symbol);
}

static const char *advice_on(const Sheet *sheet, const SheetColumn *unused)
{
    Suggestion suggestion = {.word = cograd_cell_excerpt(sheet, unused->heading)};
    const Symbol *lacking = NULL;
    Symbols symbols = cograd_model_symbols(sheet->model);
    for (int i = symbols.count - 1; i >= 0; i--) {
        const Symbol *symbol = symbols.at[i];
        if (!awaits_column(sheet, symbol))
            continue;
        cograd_consider(&suggestion, symbol->name);
        lacking = symbol->arity && !symbol->initial ? symbol : lacking;
    }
    if (suggestion.best)
        return cograd_did_you_mean(sheet->pool, &suggestion);
    if (lacking)
        return cograd_format(sheet->pool, "; no column so far is called '%s'", lacking->name);
    for (int i = 0; unused == sheet->columns.at && i < sheet->fillings.count; i++)
        if (sheet->fillings.at[i].keys[0] == ROW_NUMBER)
            return cograd_format(sheet->pool, "; call it '%s' to make it the key",
                                 sheet->fillings.at[i].set->name);
    return "";
}

static void warn_of_unused(const Sheet *sheet)
{
    int unused = 0;
    for (int i = 0; i < sheet->columns.count; i++) {
        const SheetColumn *column = &sheet->columns.at[i];
        if (!is_spare(column) || column->is_key || ++unused > UNUSED_COLUMNS_NAMED)
            continue;
        WARN_OF_CELL(sheet, column->heading, "the column '%s' names no parameter or set and is left out%s%s",
                     cograd_cell_excerpt(sheet, column->heading),
                     unused == UNUSED_COLUMNS_NAMED ? ", like any more of its kind" : "",
                     advice_on(sheet, column));
    }
}

void cograd_find_keys(Sheet *sheet)
{
    SheetColumn *end = sheet->columns.at + sheet->columns.count;
    for (SheetColumn *column = sheet->columns.at; column < end; column++)
        if (cograd_holds_parameter(column))
            key_parameter(sheet, column);
    for (SheetColumn *column = sheet->columns.at; column < end; column++) {
        if (column->keys) {
            share_keys(sheet, column);
            fill_index_sets(sheet, column);
        } else if (column->symbol && column->symbol->kind == SYMBOL_SET && !column->is_key) {
            key_set(sheet, column);
        }
    }
    warn_of_unused(sheet);
}

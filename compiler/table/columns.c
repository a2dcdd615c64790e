/* columns.c: supplying a table that has a column for each parameter. Values with keys are given row by row;
 * those of numbered rows are collected and given at once. */
#include "compiler/table/sheet.h"

typedef ARRAY(int) RowNumbers;

static int rows_kept(const Sheet *sheet)
{
    return sheet->row_count - sheet->missing.count;
}

static bool is_series(const SheetColumn *column)
{
    return column->holds_numbers && column->keys && column->keys[0] == ROW_NUMBER;
}

/* A scalar stands in the first row. Later rows may repeat it or leave it out. */
static void supply_scalar(Sheet *sheet, int index)
{
    SheetColumn *column = &sheet->columns.at[index];
    Cell cell = cograd_cell(&sheet->rows, index);
    bool later = sheet->row_count, had_value = column->given;
    if (later && (!cell.length || (column->holds_numbers && cograd_is_missing(cell))))
        return;
    Value earlier = column->value;
    cograd_read_cell(sheet, index);
    if (!later && column->given)
        cograd_supply_value(sheet->model, column->symbol, NULL, column->value, cograd_cell_span(sheet, cell));
    if (later && column->given && !(had_value && cograd_same_value(earlier, column->value)))
        REFUSE_CELL(sheet, cell,
                    "'%s' is a single value, but this row gives it another; declare it over a set, as in "
                    "'param %s {ROWS};'",
                    column->symbol->name, column->symbol->name);
}

/* A plain number below plain numbers needs no closer look. */
static bool read_entry(Sheet *sheet, int index)
{
    SheetColumn *column = &sheet->columns.at[index];
    double number = cograd_plain_number(&sheet->rows, index);
    if (isnan(number) || !column->holds_numbers || !column->unit || *column->unit)
        return cograd_read_cell(sheet, index);
    column->value = number;
    column->given = true;
    return true;
}

/* Returns the first column that lacks a value which the model uses, or -1. */
static int read_row(Sheet *sheet)
{
    int lacking = -1;
    for (int i = 0; i < sheet->columns.count; i++) {
        SheetColumn *column = &sheet->columns.at[i];
        if (column->keys || column->is_key) {
            if (!read_entry(sheet, i) && lacking < 0 && (column->is_key || column->symbol->used))
                lacking = i;
        } else if (column->symbol) {
            supply_scalar(sheet, i);
        }
        if (column->keys && column->holds_numbers)
            PUSH(sheet->diagnostics->pool, column->series.values, column->given ? column->value : NAN);
    }
    return lacking;
}

static void gather_keys(const Sheet *sheet, const int *keys, int count, double row_number, Value *tuple)
{
    for (int i = 0; i < count; i++)
        tuple[i] = keys[i] == ROW_NUMBER ? row_number : sheet->columns.at[keys[i]].value;
}

static void supply_row(Sheet *sheet)
{
    Value tuple[MAX_DIMENSION];
    for (int i = 0; i < sheet->fillings.count; i++) {
        Filling filling = sheet->fillings.at[i];
        if (filling.keys[0] == ROW_NUMBER)
            continue;
        gather_keys(sheet, filling.keys, filling.set->dimension, 0, tuple);
        cograd_supply_member(sheet->model, filling.set, NULL, tuple,
                             cograd_cell_span(sheet, cograd_cell(&sheet->rows, filling.keys[0])));
    }
    for (int i = 0; i < sheet->columns.count; i++) {
        SheetColumn *column = &sheet->columns.at[i];
        DataSeries *series = &column->series;
        Span span = cograd_cell_span(sheet, cograd_cell(&sheet->rows, i));
        if (is_series(column)) {
            cograd_extend_trail(sheet->diagnostics->pool, &series->places, span.start);
        } else if (column->keys && column->given) {
            gather_keys(sheet, column->keys, column->symbol->arity,
                        series->first + rows_kept(sheet) * series->step, tuple);
            cograd_supply_value(sheet->model, column->symbol, tuple, column->value, span);
        }
    }
}

/* The range a..b that a parameter with one subscript runs over, directly or through a set, or NULL. */
static const Node *range_of(const SheetColumn *column)
{
    if (!column->keys || column->symbol->arity != 1)
        return NULL;
    return cograd_item_range(column->symbol->indexing->kids[0]);
}

/* Without a key column, the rows run through a range from its start. */
static void follow_range(const Sheet *sheet, SheetColumn *column, const Node *range)
{
    column->series.first = cograd_literal(range->kids[0]);
    column->series.step = range->count == 3 ? cograd_literal(range->kids[2]) : 1;
    if (column->keys[0] == ROW_NUMBER && isnan(column->series.first + column->series.step))
        REFUSE_CELL(
            sheet, column->heading,
            "'%s' runs over a range whose start or step is computed, so it needs a key column, named after "
            "its set or its dummy index",
            column->symbol->name);
}

/* Gives the number of rows to the sets and ranges that wait for it. Returns whether there are any. */
static bool supply_count(const Sheet *sheet)
{
    bool supplied = false;
    for (int i = 0; i < sheet->fillings.count; i++) {
        Filling filling = sheet->fillings.at[i];
        if (filling.keys[0] == ROW_NUMBER && !cograd_has_data(filling.set)) {
            cograd_supply_numbering(sheet->model, filling.set, rows_kept(sheet),
                                    cograd_cell_span(sheet, sheet->header));
            supplied = true;
        }
    }
    for (int i = 0; i < sheet->columns.count; i++)
        if (range_of(&sheet->columns.at[i]))
            supplied |= cograd_close_range(sheet->model, range_of(&sheet->columns.at[i]), rows_kept(sheet),
                                           cograd_cell_span(sheet, sheet->columns.at[i].heading));
    return supplied;
}

/* Leaving a row out renumbers those below it, which would part them from data that is numbered elsewhere. */
static void report_skipped(const Sheet *sheet, bool counts_its_rows)
{
    const Tally *missing = &sheet->missing;
    if (!rows_kept(sheet))
        REFUSE_CELL(sheet, missing->first, "every row of this table has a missing value");
    for (int i = 0; i < sheet->columns.count && !counts_its_rows; i++) {
        const SheetColumn *column = &sheet->columns.at[i];
        if (column->keys && column->keys[0] == ROW_NUMBER)
            REFUSE_CELL(sheet, missing->first,
                        "this row has a missing value, but cannot be left out: the subscripts of '%s' are "
                        "fixed elsewhere, and later rows would move up; add a key column",
                        column->symbol->name);
    }
    WARN_OF_CELL(sheet, missing->first, "%d row%s of %d %s left out for a missing value%s", missing->count,
                 missing->count == 1 ? "" : "s", sheet->row_count, missing->count == 1 ? "is" : "are",
                 missing->count == 1 ? "" : "; this is the first");
}

static void drop_skipped(DataSeries *series, const RowNumbers *skipped)
{
    int kept = 0;
    for (int row = 0, next = 0; row < series->values.count; row++) {
        if (next < skipped->count && skipped->at[next] == row)
            next++;
        else
            series->values.at[kept++] = series->values.at[row];
    }
    series->values.count = kept;
}

static void finish_column(const Sheet *sheet, SheetColumn *column, const RowNumbers *skipped)
{
    if (is_series(column) && skipped->count)
        drop_skipped(&column->series, skipped);
    if (is_series(column))
        cograd_supply_series(sheet->model, column->symbol, &column->series,
                             cograd_cell_span(sheet, column->heading));
    cograd_give_back(column->series.values.at);
}

/* `default 1` marks a column as optional, but a formula would pass for the table's data unnoticed. */
static void warn_of_stand_ins(const Sheet *sheet)
{
    Symbols symbols = cograd_model_symbols(sheet->model);
    for (int i = 0; i < symbols.count; i++) {
        const Symbol *symbol = symbols.at[i];
        if (symbol->kind != SYMBOL_PARAMETER || !symbol->indexing || symbol->indexing->count != 1 ||
            !symbol->initial || !symbol->initial->dummies || cograd_has_data(symbol))
            continue;
        for (int k = 0; k < sheet->fillings.count; k++)
            if (sheet->fillings.at[k].set == cograd_item_symbol(symbol->indexing->kids[0]))
                WARN_OF_CELL(sheet, sheet->columns.at[0].heading,
                             "this table has no column '%s', so the formula of its default stands in",
                             symbol->name);
    }
}

void cograd_supply_columns(Sheet *sheet)
{
    SheetColumn *end = sheet->columns.at + sheet->columns.count;
    for (SheetColumn *column = sheet->columns.at; column < end; column++)
        if (range_of(column))
            follow_range(sheet, column, range_of(column));
    RowNumbers skipped = {0};
    for (; cograd_next_record(sheet); sheet->row_count++) {
        int lacking = read_row(sheet);
        if (lacking < 0) {
            supply_row(sheet);
            continue;
        }
        cograd_tally(&sheet->missing, cograd_cell(&sheet->rows, lacking));
        PUSH(sheet->pool, skipped, sheet->row_count);
    }
    bool counts_its_rows = supply_count(sheet);
    if (skipped.count)
        report_skipped(sheet, counts_its_rows);
    for (SheetColumn *column = sheet->columns.at; column < end; column++)
        finish_column(sheet, column, &skipped);
    warn_of_stand_ins(sheet);
}

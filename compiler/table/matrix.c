/* matrix.c: a parameter with two subscripts as a grid, with labels above it and to its left. */
#include "compiler/table/sheet.h"

#include "compiler/model/evaluate.h"
#include "compiler/table/numeral.h"

static bool is_matrix(const Symbol *symbol)
{
    return cograd_takes_numbers(symbol) && symbol->arity == 2;
}

static bool awaits_data(const Symbol *symbol)
{
    return symbol && !symbol->body && !cograd_has_data(symbol);
}

bool cograd_awaits_matrix(const Sheet *sheet)
{
    Symbols symbols = cograd_model_symbols(sheet->model);
    for (int i = 0; i < symbols.count; i++)
        if (is_matrix(symbols.at[i]) && awaits_data(symbols.at[i]))
            return true;
    return false;
}

/* The declared set that one subscript runs over alone, or NULL. */
static const Symbol *set_of(const Symbol *parameter, int axis)
{
    const Node *indexing = parameter->indexing;
    const Symbol *set = cograd_item_count(indexing) == 2 ? cograd_item_symbol(indexing->kids[axis]) : NULL;
    return set && set->dimension == 1 ? set : NULL;
}

static bool names_axis(const Sheet *sheet, Cell cell, const Symbol *parameter, int axis)
{
    const Node *dummies[MAX_LIVE_DUMMIES];
    cograd_bound_dummies(parameter->indexing, dummies);
    const char *dummy = cograd_dummy_name(sheet->model, dummies[axis]->slot);
    const Symbol *set = set_of(parameter, axis);
    return (dummy && cograd_cell_spells(cell, dummy)) || (set && cograd_cell_spells(cell, set->name));
}

/* Whether a corner is I, I\J or I/J, for a parameter whose rows would be the given axis. */
static bool names_axes(const Sheet *sheet, Cell corner, const Symbol *parameter, int axis)
{
    int length = 0;
    while (length < corner.length && corner.at[length] != '\\' && corner.at[length] != '/')
        length++;
    return names_axis(sheet, (Cell){corner.at, length, false}, parameter, axis) &&
           (length == corner.length ||
            names_axis(sheet, (Cell){corner.at + length + 1, corner.length - length - 1, false}, parameter,
                       !axis));
}

static bool names_file(const Sheet *sheet, const Symbol *parameter)
{
    const char *slash = strrchr(sheet->name, '/'), *stem = slash ? slash + 1 : sheet->name;
    return cograd_cell_spells((Cell){stem, (int)strcspn(stem, "."), false}, parameter->name);
}

/* Counts the parameters that a corner without a parameter's name could stand for, and sets `matrix` to the
 * first. One that the file is named after is the only one. */
static int match_corner(const Sheet *sheet, Cell corner, Matrix *matrix)
{
    Symbols symbols = cograd_model_symbols(sheet->model);
    int count = 0;
    for (int i = 0; i < symbols.count; i++) {
        const Symbol *symbol = symbols.at[i];
        if (!is_matrix(symbol) || !awaits_data(symbol))
            continue;
        bool upright = !corner.length || names_axes(sheet, corner, symbol, 0);
        if (!upright && !names_axes(sheet, corner, symbol, 1))
            continue;
        if (!count++ || names_file(sheet, symbol))
            *matrix = (Matrix){symbol, !upright};
        if (names_file(sheet, symbol))
            return 1;
    }
    return count;
}

bool cograd_is_corner(Sheet *sheet, Cell heading)
{
    Matrix matrix;
    return is_matrix(cograd_meaning_of(sheet, heading).symbol) ||
           (heading.length && match_corner(sheet, heading, &matrix));
}

/* What the first rows hold, in the first column and in the others. */
typedef struct {
    bool first_has_text, first_has_fraction, first_rises;
    bool others_have_text, others_have_fraction;
} Sample;

static bool is_fraction(Cell cell)
{
    double value;
    return (cograd_read_amount(cell, '.', &value) || cograd_read_amount(cell, ',', &value)) &&
           value != floor(value);
}

static Sample sample_rows(Sheet *sheet)
{
    Sample sample = {.first_rises = true};
    const Rows *row = &sheet->ahead;
    double value = 0, previous = -INFINITY;
    cograd_look_ahead(sheet);
    for (int count = 1; count <= ROWS_SEARCHED && cograd_next_ahead(sheet); count++) {
        Cell first = cograd_cell(row, 0);
        sample.first_has_text |= !cograd_may_be_number(first);
        sample.first_has_fraction |= is_fraction(first);
        sample.first_rises &= cograd_read_numeral(first, '.', &value) && value > previous;
        previous = value;
        for (int i = 1; i < row->cells.count; i++) {
            sample.others_have_text |= count == 1 && !cograd_may_be_number(row->cells.at[i]);
            sample.others_have_fraction |= is_fraction(row->cells.at[i]);
        }
    }
    return sample;
}

static bool labels_are_numbers(const Sheet *sheet)
{
    for (int i = 1; i < sheet->columns.count; i++)
        if (!cograd_is_number(sheet->columns.at[i].heading))
            return false;
    return true;
}

/* Among labels such as a, b, c, one may be spelled as a name is. With an empty corner, pandas' list of
 * entries looks the same, but numbers its rows. */
static bool may_be_label(Sheet *sheet, const Symbol *symbol, const Symbol *parameter, bool is_named)
{
    if (is_named)
        return symbol == parameter || (symbol->kind != SYMBOL_SET && !is_matrix(symbol));
    if (sheet->columns.at[0].heading.length || symbol != parameter)
        return false;
    Sample sample = sample_rows(sheet);
    return sample.first_has_text && !sample.others_have_text;
}

/* Whether the headings after the corner could all be labels, and not the columns of a list of entries. */
static bool has_only_labels(Sheet *sheet, const Symbol *parameter, bool is_named)
{
    int keys = 0;
    for (int i = 1; i < sheet->columns.count; i++) {
        const SheetColumn *column = &sheet->columns.at[i];
        const Symbol *symbol = column->symbol;
        if (!column->heading.length || (symbol && !may_be_label(sheet, symbol, parameter, is_named)))
            return false;
        keys += names_axis(sheet, column->heading, parameter, 0) ||
                names_axis(sheet, column->heading, parameter, 1);
    }
    return keys < 2 && sheet->columns.count > 1;
}

/* Under c,from,to each row is an entry, and under c,north,south a row of a matrix. Only the cells tell. */
static bool is_grid_of_two(Sheet *sheet, const Symbol *parameter, Sample sample)
{
    if (labels_are_numbers(sheet) || sample.first_has_text)
        return true;
    if (sample.first_has_fraction ||
        cograd_cell_is_among(sheet->columns.at[1].heading, " from source origin row tail ") ||
        names_axis(sheet, sheet->columns.at[1].heading, parameter, 0))
        return false;
    if (sample.first_rises && !sample.others_have_fraction)
        REFUSE_CELL(sheet, sheet->header,
                    "this could be a matrix or a list of entries of '%s'; name a list's key columns after "
                    "their sets or dummy indices, or leave a matrix's corner empty",
                    parameter->name);
    if (!sample.others_have_fraction)
        WARN_OF_CELL(sheet, sheet->header,
                     "each row is read as one entry of '%s' and its two subscripts; if this is a matrix, "
                     "leave its corner empty",
                     parameter->name);
    return sample.others_have_fraction;
}

static bool find_named_matrix(Sheet *sheet, const Symbol *parameter)
{
    if (!has_only_labels(sheet, parameter, true))
        return false;
    sheet->columns.at[0].holds_numbers = false;
    Sample sample = sample_rows(sheet);
    sheet->columns.at[0].holds_numbers = true;
    if (sample.others_have_text && !labels_are_numbers(sheet))
        return false;
    if (sheet->columns.count == 3 && !is_grid_of_two(sheet, parameter, sample))
        return false;
    cograd_check_fillable(sheet, parameter, sheet->columns.at[0].heading);
    sheet->matrix = (Matrix){parameter, false};
    return true;
}

/* A table with a set in its corner may only list the members, if another table is left to hold the matrix. */
static bool find_unnamed_matrix(Sheet *sheet)
{
    const SheetColumn *corner = &sheet->columns.at[0];
    Matrix matrix = {0};
    int count = match_corner(sheet, corner->heading, &matrix);
    if (!count || cograd_holds_parameter(corner) || !has_only_labels(sheet, matrix.parameter, false))
        return false;
    bool evident = labels_are_numbers(sheet) || names_file(sheet, matrix.parameter);
    if (corner->symbol && !evident && (sheet->options.others_follow || sample_rows(sheet).others_have_text))
        return false;
    if (count > 1)
        REFUSE_CELL(sheet, corner->heading,
                    "this matrix could be '%s' or another parameter; write its name in the corner",
                    matrix.parameter->name);
    if (!names_file(sheet, matrix.parameter))
        WARN_OF_CELL(sheet, corner->heading,
                     "this table is read as the matrix '%s', with a row for each value of its %s subscript",
                     matrix.parameter->name, matrix.transposed ? "second" : "first");
    sheet->matrix = matrix;
    return true;
}

bool cograd_find_matrix(Sheet *sheet)
{
    const Symbol *named = sheet->columns.at[0].symbol;
    if (is_matrix(named) ? !find_named_matrix(sheet, named) : !find_unnamed_matrix(sheet)) {
        for (int i = 0; i < sheet->columns.count; i++)
            if (sheet->columns.at[i].symbol)
                return false;
        REFUSE_CELL(sheet, sheet->header,
                    "this header names no parameter; a matrix has its name in the corner, and a label for "
                    "each column");
    }
    for (int i = 0; i < sheet->columns.count; i++) {
        SheetColumn *column = &sheet->columns.at[i];
        column->symbol = i ? sheet->matrix.parameter : NULL;
        column->holds_numbers = i;
        column->is_key = !i;
    }
    return true;
}

/* Where the labels and the entries go. A set is NULL unless this table fills it. */
typedef struct {
    const Symbol *row_set, *column_set, *pair_set;
    Value *labels; /* of the columns */
    int count;     /* of the columns, less one of totals */
} Grid;

static const Symbol *if_waiting(const Symbol *set)
{
    return awaits_data(set) ? set : NULL;
}

/* A last column called Total is left out if the first row bears that out. */
static bool ends_in_totals(Sheet *sheet)
{
    int last = sheet->columns.count - 1;
    Cell heading = sheet->columns.at[last].heading;
    cograd_look_ahead(sheet);
    if (last < 3 || !cograd_cell_is_among(heading, " total totals sum mean average all ") ||
        !cograd_next_ahead(sheet))
        return false;
    double sum = 0, value = 0;
    for (int i = 1; i <= last; i++) {
        sum += value;
        if (!cograd_read_amount(cograd_cell(&sheet->ahead, i), sheet->mark, &value))
            value = 0;
    }
    bool adds_up = fmin(fabs(value - sum), fabs(value * (last - 1) - sum)) <= 1e-2 * fabs(sum);
    WARN_OF_CELL(sheet, heading, "%s",
                 adds_up ? "this column sums up those before it and is left out"
                         : "this column looks like a summary but does not add up, so it is read as data");
    return adds_up;
}

static Grid label_columns(Sheet *sheet)
{
    const Symbol *parameter = sheet->matrix.parameter;
    const Node *indexing = parameter->indexing;
    bool over_pairs = cograd_item_count(indexing) == 1 && cograd_binds_all(indexing->kids[0]);
    Grid grid = {if_waiting(set_of(parameter, sheet->matrix.transposed)),
                 if_waiting(set_of(parameter, !sheet->matrix.transposed)),
                 over_pairs ? if_waiting(cograd_item_symbol(indexing->kids[0])) : NULL,
                 TAKE(sheet->pool, Value, sheet->columns.count),
                 sheet->columns.count - ends_in_totals(sheet)};
    for (int i = 1; i < grid.count; i++) {
        Cell heading = sheet->columns.at[i].heading;
        grid.labels[i] = cograd_read_label(sheet, heading);
        if (grid.column_set && !cograd_supply_member(sheet->model, grid.column_set, NULL, &grid.labels[i],
                                                     cograd_cell_span(sheet, heading)))
            REFUSE_CELL(sheet, heading, "a second column has the label '%s'",
                        cograd_cell_excerpt(sheet, heading));
    }
    return grid;
}

static void supply_entry(Sheet *sheet, const Grid *grid, int index)
{
    SheetColumn *column = &sheet->columns.at[index];
    Cell cell = cograd_cell(&sheet->rows, index);
    if (!cograd_read_cell(sheet, index))
        cograd_tally(&sheet->missing, cell);
    PUSH(sheet->pool, column->series.values, column->given ? column->value : NAN);
    if (!column->given)
        return;
    Value subscripts[2];
    subscripts[sheet->matrix.transposed] = sheet->columns.at[0].value;
    subscripts[!sheet->matrix.transposed] = grid->labels[index];
    if (grid->pair_set)
        cograd_supply_member(sheet->model, grid->pair_set, NULL, subscripts, cograd_cell_span(sheet, cell));
    cograd_supply_value(sheet->model, column->symbol, subscripts, column->value,
                        cograd_cell_span(sheet, cell));
}

/* Rows and columns over one set mostly have the same labels. If they do not, this warns, because a default
 * would hide the gaps. */
static void label_row(Sheet *sheet, const Grid *grid)
{
    Cell label = cograd_cell(&sheet->rows, 0);
    if (!label.length)
        REFUSE_CELL(sheet, label, "this row of the matrix has no label");
    Value *value = &sheet->columns.at[0].value;
    *value = cograd_read_label(sheet, label);
    if (grid->row_set &&
        cograd_supply_member(sheet->model, grid->row_set, NULL, value, cograd_cell_span(sheet, label)) &&
        grid->row_set == grid->column_set && !sheet->row_count)
        WARN_OF_CELL(sheet, label, "no column has the label '%s', though rows and columns both run over '%s'",
                     cograd_cell_excerpt(sheet, label), grid->row_set->name);
}

void cograd_supply_matrix(Sheet *sheet)
{
    Grid grid = label_columns(sheet);
    for (; cograd_next_record(sheet); sheet->row_count++) {
        label_row(sheet, &grid);
        for (int i = 1; i < grid.count; i++)
            supply_entry(sheet, &grid, i);
    }
    int count = sheet->missing.count;
    if (count)
        WARN_OF_CELL(sheet, sheet->missing.first, "%d %s left out for a missing value%s", count,
                     count == 1 ? "entry is" : "entries are", count == 1 ? "" : "; this is the first");
}

/* records.c: the rows below the header. The header must account for every cell of every row of data. */
#include "compiler/table/sheet.h"

#include "compiler/table/numeral.h"

#include <ctype.h>

enum { MOST_ROWS_OF_UNITS = 2, LONGEST_UNIT = 40 };

/* #N/A, #DIV/0! or ####, which a spreadsheet writes in place of a value. */
static bool is_failed_formula(Cell cell)
{
    if (cell.length < 2 || *cell.at != '#')
        return false;
    char last = cell.at[cell.length - 1];
    return cograd_is_missing(cell) || (isupper((unsigned char)cell.at[1]) && (last == '!' || last == '?')) ||
           (int)strspn(cell.at, "#") >= cell.length;
}

/* "# " always starts a comment. Another mark does so only where the row could not be data. */
bool cograd_is_comment(const Sheet *sheet, const Rows *rows)
{
    if (rows->comment || !isnan(cograd_plain_number(rows, 0)))
        return rows->comment;
    Cell first = cograd_cell(rows, 0);
    if (cograd_skip_comment_mark(rows->start) == rows->start || cograd_is_number(first))
        return false;
    if (is_failed_formula(first) && rows->width == sheet->columns.count)
        return false;
    if (sheet->columns.at[0].holds_numbers)
        return true;
    for (int i = 0; i < sheet->columns.count && !cograd_row_has_number(rows); i++)
        if (sheet->columns.at[i].holds_numbers &&
            (i >= rows->width || !cograd_may_be_number(cograd_cell(rows, i))))
            return true;
    return false;
}

void cograd_look_ahead(Sheet *sheet)
{
    sheet->ahead.next = sheet->rows.next;
    sheet->ahead.separator = sheet->rows.separator;
}

bool cograd_next_ahead(Sheet *sheet)
{
    while (cograd_next_row(&sheet->ahead))
        if (!cograd_is_comment(sheet, &sheet->ahead))
            return true;
    return false;
}

static bool is_bracketed(Cell cell)
{
    return cell.length && (*cell.at == '(' || *cell.at == '[');
}

/* Text that starts as a number does, such as 5 kg, <0.1 or a date, is a faulty value instead. */
static bool may_be_unit(Cell cell)
{
    if (cell.length > LONGEST_UNIT || cograd_may_be_number(cell) || is_failed_formula(cell))
        return false;
    if (cell.length > 2 && (!strncmp(cell.at, "1/", 2) || !strncmp(cell.at, "10^", 3)))
        return cell.at[2] == '^' || !isdigit((unsigned char)cell.at[2]);
    size_t signs = strspn(cell.at, "+-.<>~=$");
    return (int)signs >= cell.length || !isdigit((unsigned char)cell.at[signs]);
}

/* Whether a key's cell in the latest row is a unit or says that there is none, as the next row shows. */
static bool is_unit_of_key(const Sheet *sheet, int index)
{
    Cell cell = cograd_cell(&sheet->rows, index);
    return !cell.length || is_bracketed(cell) || (int)strspn(cell.at, "-=:") >= cell.length ||
           cograd_cell_is_among(cell, " unit units unit: units: ") ||
           (may_be_unit(cell) && cograd_is_number(cograd_cell(&sheet->ahead, index)));
}

static bool names_other_column(const Sheet *sheet, Cell cell, int index)
{
    const char *blank = memchr(cell.at, ' ', (size_t)cell.length);
    int length = blank ? (int)(blank - cell.at) : cell.length;
    for (int k = 0; k < sheet->columns.count; k++) {
        const SheetColumn *other = &sheet->columns.at[k];
        if (k != index && other->symbol && other->heading.length == length &&
            !memcmp(cell.at, other->heading.at, (size_t)length))
            return true;
    }
    return false;
}

/* A row of bare words below a header in a comment is more likely the true header than units. So is a row that
 * names another column. */
static bool is_row_of_units(Sheet *sheet)
{
    if (sheet->rows.cells.count > sheet->columns.count && !is_bracketed(sheet->rows.cells.at[0]))
        return false;
    int units = 0;
    for (int i = 0; i < sheet->columns.count; i++) {
        const SheetColumn *column = &sheet->columns.at[i];
        Cell cell = cograd_cell(&sheet->rows, i);
        if (column->is_key && !is_unit_of_key(sheet, i))
            return false;
        if (!column->holds_numbers || !cell.length)
            continue;
        if (!may_be_unit(cell) || names_other_column(sheet, cell, i) ||
            (sheet->header_is_comment && !is_bracketed(cell) && cell.length > 3))
            return false;
        units++;
    }
    return units;
}

void cograd_skip_units(Sheet *sheet)
{
    Rows *rows = &sheet->rows;
    const char *data = rows->next;
    for (int count = 0; count < MOST_ROWS_OF_UNITS && cograd_next_row(rows) && !rows->fault;) {
        if (cograd_is_comment(sheet, rows))
            continue;
        cograd_look_ahead(sheet);
        if (!cograd_next_ahead(sheet) || !is_row_of_units(sheet))
            break;
        WARN_OF_CELL(sheet, cograd_line_at(rows->start),
                     "this is taken for a row of units and left out; the numbers are not converted");
        data = rows->next;
        count++;
    }
    rows->next = data;
}

static const char *header_phrase(const Sheet *sheet)
{
    return sheet->columns_given ? "--columns names" : "the header has";
}

static const char *advice_on_surplus(const Sheet *sheet)
{
    const Rows *rows = &sheet->rows;
    if (rows->separator == ',')
        return "; a cell with a comma in it, such as 1,5, needs quotes";
    if (sheet->records.count || sheet->columns_given)
        return rows->separator == ' ' ? "; a cell with a blank in it needs quotes" : "";
    return "; give each column a heading, or name them all with --columns";
}

/* Between blanks, a comment may follow the last cell. */
static void refuse_surplus(Sheet *sheet)
{
    Rows *rows = &sheet->rows;
    int count = sheet->columns.count;
    if (rows->cells.count <= count)
        return;
    Cell next = rows->cells.at[count];
    if (rows->separator == ' ' && !next.quoted && *next.at == '#' &&
        !is_failed_formula((Cell){next.at, next.length > 1 ? next.length : 0, false}))
        rows->cells.count = rows->width = count;
    else
        REFUSE_CELL(sheet, rows->cells.at[rows->cells.count - 1], "this row has %d cells, but %s %d%s",
                    rows->cells.count, header_phrase(sheet), count, advice_on_surplus(sheet));
}

_Noreturn static void refuse_short_row(const Sheet *sheet, Cell end, int cells)
{
    REFUSE_CELL(sheet, end, "this row has %d cell%s, but %s %d, and nothing tells which is missing; %s",
                cells, cells == 1 ? "" : "s", header_phrase(sheet), sheet->columns.count,
                sheet->rows.separator != ' ' ? "write a separator for each empty cell"
                : sheet->records.most_cells < sheet->columns.count
                    ? "write NA in an empty cell, and put a heading of several words in quotes"
                    : "write NA in an empty cell");
}

/* A row may stop before columns of notes and of scalars. Had it lost an earlier cell instead, a column of
 * numbers would come up empty or get text. */
static void check_shortest(const Sheet *sheet)
{
    const Records *records = &sheet->records;
    for (int i = records->fewest_cells; i < sheet->columns.count; i++) {
        const SheetColumn *column = &sheet->columns.at[i];
        bool is_scalar = cograd_holds_parameter(column) && !column->symbol->arity;
        if (column->is_key || (!is_scalar && (column->holds_numbers || column->has_number)))
            refuse_short_row(sheet, records->shortest, records->fewest_cells);
    }
}

static void measure_row(Sheet *sheet)
{
    Records *records = &sheet->records;
    const Rows *rows = &sheet->rows;
    for (int i = 0; i < rows->cells.count; i++) {
        SheetColumn *column = &sheet->columns.at[i];
        column->has_number = column->has_number || (!column->is_key && cograd_is_number(rows->cells.at[i]));
    }
    if (rows->width > records->most_cells)
        records->most_cells = rows->width;
    if (!records->count++ || rows->width < records->fewest_cells) {
        records->fewest_cells = rows->width;
        records->shortest = (Cell){rows->end, 0, false};
        check_shortest(sheet);
    }
}

static void finish_records(const Sheet *sheet)
{
    const Records *records = &sheet->records;
    if (!records->count)
        REFUSE_CELL(sheet, sheet->columns.at[0].heading, "this table has a header but no rows of data");
    check_shortest(sheet);
    if (records->most_cells < sheet->columns.count && (sheet->rows.separator == ' ' || sheet->columns_given))
        refuse_short_row(sheet, records->shortest, records->fewest_cells);
    cograd_check_summaries(sheet);
    if (records->comments.count == 1)
        WARN_OF_CELL(sheet, records->comments.first, "this row is a comment among the data and is left out");
    else if (records->comments.count)
        WARN_OF_CELL(sheet, records->comments.first,
                     "%d rows are comments among the data and are left out; this is the first",
                     records->comments.count);
}

/* Whether a comment would be a row of data but for its mark. */
static bool hides_data(Sheet *sheet)
{
    Rows *row = &sheet->ahead;
    cograd_look_ahead(sheet);
    row->next = cograd_skip_comment_mark(sheet->rows.start);
    Cell line = cograd_line_at(row->next);
    /* An open quote would make the reading run on through the file. */
    if (memchr(line.at, '"', (size_t)line.length))
        return cograd_row_has_number(&sheet->rows);
    return line.length && cograd_next_row(row) && row->width >= sheet->columns.count &&
           row->cells.count <= sheet->columns.count && cograd_row_has_number(row);
}

static void add_tally(Tally *sum, Tally more)
{
    sum->first = sum->count && (!more.count || sum->first.at < more.first.at) ? sum->first : more.first;
    sum->count += more.count;
}

/* Notes above the first row and below the last are not among the data. */
bool cograd_next_record(Sheet *sheet)
{
    Rows *rows = &sheet->rows;
    Tally notes = {0};
    while (cograd_next_row(rows)) {
        if (cograd_is_comment(sheet, rows)) {
            cograd_tally(hides_data(sheet) ? &sheet->records.comments : &notes, cograd_line_at(rows->start));
            continue;
        }
        if (rows->fault)
            REFUSE_CELL(sheet, ((Cell){rows->fault_at, 1, false}), "%s", rows->fault);
        refuse_surplus(sheet);
        if (cograd_is_summary(sheet))
            continue;
        if (notes.count && sheet->records.count)
            add_tally(&sheet->records.comments, notes);
        measure_row(sheet);
        return true;
    }
    finish_records(sheet);
    return false;
}

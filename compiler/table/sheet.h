/* sheet.h: one table on its way into a model, by the files that table.c calls in this order.
 *
 *     header.c, given.c   find the columns, with names.c and headings.c
 *     keys.c, matrix.c    find how they are subscripted
 *     survey.c            settles how the numbers are written
 *     records.c           steps through the rows of data, and holds each to the header
 *     summary.c           tells the rows that sum up others
 *     cells.c             reads the value of a cell
 *     columns.c, matrix.c supply the values
 *
 * Whatever takes a sheet throws after an error. */
#ifndef COGRAD_SHEET_H
#define COGRAD_SHEET_H

#include "base/lookup.h"
#include "compiler/model/supply.h"
#include "compiler/table/rows.h"
#include "compiler/table/table.h"

enum { ROW_NUMBER = -1 }; /* in place of a key column */
enum { ROWS_SEARCHED = 200 };

/* In order of preference. A table of one column gets the first, so its commas stay in its numbers. */
#define SEPARATORS "\t,;| "

typedef struct {
    Cell heading;
    const Symbol *symbol; /* the parameter or set that it names, or NULL */
    bool is_key;
    bool holds_numbers; /* for a numeric parameter */
    bool has_number;    /* in some row so far, whatever it is for */
    int *keys;          /* of a parameter: the column of each subscript */
    /* Of a parameter. Numbers are kept for every row, skipped ones too, and NaN for none; places only if
     * there is no key column, and not for skipped rows. */
    DataSeries series;
    Value value;      /* in the current row; for a scalar parameter, its only one */
    bool given;       /* whether there is such a value */
    const char *unit; /* of its first number, which is in first_number; NULL before that */
    Cell first_number;
} SheetColumn;

/* A set whose members are tuples of cells. */
typedef struct {
    const Symbol *set;
    const int *keys;
} Filling;

/* The parameters and sets whose names fold alike. */
typedef struct {
    const Symbol *symbol, *namesake;
} Spelling;

/* The first number of each kind. Index 0 is for the point and 1 for the comma. */
typedef struct {
    Cell decimal[2];   /* this can only be a decimal mark, or the other can only group digits */
    Cell ambiguous[2]; /* 1.234 and 1,234 */
} Evidence;

/* Rows of one kind, to be reported together. */
typedef struct {
    int count;
    Cell first;
} Tally;

/* What records.c has met. */
typedef struct {
    int count;
    Tally comments;
    Cell shortest; /* the end of the first row with the fewest cells, if that is fewer than the header has */
    int fewest_cells, most_cells;
} Records;

/* What summary.c has met. */
typedef struct {
    Cell latest;    /* the label of the latest summary */
    int rows_above; /* that one, and how many of them came after the summaries before it */
    int group_size;
    bool label_was_data, lacked_name;
} Summaries;

typedef struct {
    const Symbol *parameter; /* NULL unless the table is a matrix */
    bool transposed;         /* its rows are the second subscript */
} Matrix;

typedef ARRAY(Cell) Headings;

typedef struct {
    Model *model;
    Diagnostics *diagnostics;
    Pool *pool; /* for scratch work */
    TableOptions options;
    const char *name, *text, *end;
    uint32_t first_byte;    /* of the text, as the diagnostics number it */
    bool doubtful_encoding; /* it was guessed, and no warning has said so yet */
    ARRAY(Spelling) spellings;
    Lookup spelling_index;
    Rows rows, ahead; /* the second is for a look at later rows */
    Cell header;      /* where to report on the table as a whole */
    bool header_is_comment, columns_given;
    ARRAY(SheetColumn) columns;
    ARRAY(Filling) fillings;
    Matrix matrix;
    Evidence evidence;
    char mark; /* the decimal mark */
    Records records;
    Summaries summaries;
    int row_count; /* read so far, less summaries but with skipped rows */
    Tally missing; /* the rows that are skipped, or a matrix's cells */
    Text scratch;
} Sheet;

/* names.c */
void cograd_index_names(Sheet *sheet);
/* The parameter or set that a heading names, if any. */
Spelling cograd_meaning_of(Sheet *sheet, Cell cell);
/* Whether a cell spells a name, apart from letter case, blanks, "_", "-" and a unit in brackets after it. */
bool cograd_cell_spells(Cell cell, const char *name);
/* Whether a cell is one of some words in lower case, each between two blanks, in any letter case. */
bool cograd_cell_is_among(Cell cell, const char *words);
/* A cell's text for a message: one line, cut short. */
const char *cograd_cell_excerpt(const Sheet *sheet, Cell cell);
/* Adds a column for what the heading names. */
void cograd_add_column(Sheet *sheet, Cell heading);

/* headings.c */
/* The rest of a line after a mark such as #, % or the ``` of pasted Markdown; without one, all of it. */
const char *cograd_skip_comment_mark(const char *line);
/* Where it goes on after a label such as "columns:". */
const char *cograd_skip_label(const char *line);
/* The latest row's cells. Between blanks a unit joins the word before it, and with `phrases` so does any
 * word after a single space. */
void cograd_gather_headings(const Rows *rows, bool phrases, Headings *headings);
/* Whether words between blanks are a sentence, such as "y vs x". */
bool cograd_is_prose(Sheet *sheet, const Headings *words);
/* Whether a row starts with a name that has no heading, as R's write.table makes it. */
bool cograd_has_row_name(const Rows *row, const Headings *headings, bool first_holds_numbers);

/* header.c: chooses the separator, adds the columns, and leaves `rows` below the header. */
void cograd_find_header(Sheet *sheet);
/* given.c: the same from the names in the options. `header` is the line of one that they replace, or NULL. */
void cograd_use_given_columns(Sheet *sheet, const char *header);

/* keys.c: fills in the keys and the fillings, and warns of columns that nothing uses. */
void cograd_find_keys(Sheet *sheet);
/* Refuses a parameter that a table cannot fill. */
void cograd_check_fillable(const Sheet *sheet, const Symbol *parameter, Cell heading);

/* matrix.c */
/* Whether a heading could be the corner of a matrix: a parameter with two subscripts, or its sets as I\J. */
bool cograd_is_corner(Sheet *sheet, Cell heading);
/* Whether the table is a matrix; if so, sets the columns up for that. */
bool cograd_find_matrix(Sheet *sheet);
/* Whether some parameter with two subscripts has no data yet. */
bool cograd_awaits_matrix(const Sheet *sheet);
void cograd_supply_matrix(Sheet *sheet);

/* survey.c */
/* Reads ahead until a number settles the decimal mark. */
void cograd_settle_mark(Sheet *sheet);
/* Refuses a later number that has the other mark, and warns of the first that is read as thousands. */
void cograd_check_mark(Sheet *sheet, Cell cell);

/* records.c */
/* Passes the rows of units below the header. */
void cograd_skip_units(Sheet *sheet);
bool cograd_is_comment(const Sheet *sheet, const Rows *rows);
/* Starts `ahead` at the row after the latest, and moves it to the next that is no comment. */
void cograd_look_ahead(Sheet *sheet);
bool cograd_next_ahead(Sheet *sheet);
/* Moves to the next row of data, which has no more cells than the header. At the end it returns false, after
 * refusing rows that are too short and reporting those that it left out. */
bool cograd_next_record(Sheet *sheet);

/* summary.c */
/* Whether the latest row sums up those above it, which a warning then says. */
bool cograd_is_summary(Sheet *sheet);
/* At the end: refuses rows that follow the last summary. */
void cograd_check_summaries(const Sheet *sheet);

/* cells.c */
/* Whether a cell is empty, NA, NaN or the like. */
bool cograd_is_missing(Cell cell);
/* Whether a cell can stand where a number is wanted: a number with either mark, a missing one, or ".". */
bool cograd_may_be_number(Cell cell);
/* As in a data section, a label is a number if it looks like one. */
Value cograd_read_label(Sheet *sheet, Cell cell);
/* Sets a column's value from the latest row, or reports why it has none. Returns false if the value is
 * missing and the options allow that. */
bool cograd_read_cell(Sheet *sheet, int index);

/* columns.c: supplies the rows of a table that is no matrix. */
void cograd_supply_columns(Sheet *sheet);

/* A heading that is not in the text stands at the header. */
static inline Span cograd_cell_span(const Sheet *sheet, Cell cell)
{
    if ((uintptr_t)cell.at - (uintptr_t)sheet->text > (uintptr_t)(sheet->end - sheet->text))
        cell = sheet->header;
    uint32_t start = sheet->first_byte + (uint32_t)(cell.at - sheet->text);
    return (Span){start, start + (uint32_t)cell.length};
}

static inline Cell cograd_line_at(const char *at)
{
    return (Cell){at, (int)strcspn(at, "\n"), false};
}

static inline void cograd_tally(Tally *tally, Cell cell)
{
    if (!tally->count++)
        tally->first = cell;
}

static inline bool cograd_holds_parameter(const SheetColumn *column)
{
    return column->symbol && column->symbol->kind == SYMBOL_PARAMETER;
}

static inline bool cograd_takes_numbers(const Symbol *symbol)
{
    return symbol && symbol->kind == SYMBOL_PARAMETER && !symbol->symbolic;
}

#define REFUSE_CELL(sheet, cell, ...)                                                                        \
    cograd_fatal((sheet)->diagnostics, cograd_cell_span(sheet, cell), __VA_ARGS__)
#define WARN_OF_CELL(sheet, cell, ...)                                                                       \
    cograd_warning((sheet)->diagnostics, cograd_cell_span(sheet, cell), __VA_ARGS__)

#endif

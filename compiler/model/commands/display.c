/* display.c: the display command. Neighbouring items with as many subscripts share a table, as in AMPL. */
#include "base/digits.h"
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"
#include "compiler/model/commands/commands.h"
#include "compiler/model/problem/problem.h"

#include <math.h>

enum {
    FLUSH_BYTES = 1 << 16,
    LINE_WIDTH = 79,
    WIDEST_COLUMN = 40,
    MOST_COLUMNS = 8,
    GAP = 2,
    MOST_DIGITS = 17,
    MOST_PLACES = 100
};

/* The values of one item, by position in `keys`. */
typedef struct {
    const char *heading;
    Set *keys;
    Value *values;
    bool *missing; /* NULL if none is */
} DisplayColumn;

/* What the options ask for. */
typedef struct {
    int digits; /* 0 for all */
    int places; /* after the point, if `rounds` */
    bool rounds, omits_zero_rows;
    double negligible;
} DisplayStyle;

typedef struct {
    Model *model;
    const Statement *statement;
    Pool *pool;
    Text text;
    ARRAY(DisplayColumn) columns; /* that wait to be written as one table */
    DisplayStyle style;
} Display;

static void flush(Model *model, Text *text, size_t least)
{
    if (text->length < least)
        return;
    cograd_send_output(model, text->at, text->length);
    text->length = 0;
}

static bool is_plain_word(Model *model, const char *text)
{
    double number;
    for (const char *at = text; *at; at++)
        if (!(*at & 0x80) && !strchr("_.+-0123456789", *at) && !((*at | 0x20) >= 'a' && (*at | 0x20) <= 'z'))
            return false;
    return *text && strcmp(text, ".") != 0 && !cograd_read_number(model->pool, text, &number);
}

static void append_measure(Text *text, const DisplayStyle *style, double value)
{
    char buffer[NUMBER_SIZE];
    if (fabs(value) < style->negligible)
        value = 0;
    if (style->rounds)
        cograd_appendf(text, "%.*f", style->places > 0 ? style->places : 0,
                       cograd_apply_binary(FUNCTION_ROUND, value, style->places) + 0);
    else
        cograd_append(text, style->digits ? cograd_rounded_digits(value, style->digits, buffer)
                                          : cograd_spell_number(value, buffer));
}

/* As a data section would spell it. The style rounds numbers; it is NULL for a subscript. */
static void append_datum(Text *text, Model *model, Value value, const DisplayStyle *style)
{
    if (cograd_is_string(value) && is_plain_word(model, cograd_value_string(model, value)))
        cograd_append(text, cograd_value_string(model, value));
    else if (cograd_is_string(value) && strchr(cograd_value_string(model, value), '\'') &&
             !strchr(cograd_value_string(model, value), '"'))
        cograd_appendf(text, "\"%s\"", cograd_value_string(model, value));
    else if (style && isfinite(value))
        append_measure(text, style, value);
    else
        cograd_append_value(text, model, value);
}

static void write_set(Display *display, const char *heading, Set *set)
{
    Text *text = &display->text;
    size_t width = strlen(heading) + strlen("set  :=");
    cograd_appendf(text, "set %s :=", heading);
    for (long k = 0; k < set->count; k++) {
        Value member[MAX_DIMENSION];
        cograd_spend(display->model, display->statement->span, 1);
        flush(display->model, text, FLUSH_BYTES);
        size_t start = text->length;
        cograd_set_member(set, k, member);
        for (int d = 0; d < set->dimension; d++) {
            cograd_append(text, d ? "," : set->dimension > 1 ? " (" : " ");
            append_datum(text, display->model, member[d], NULL);
        }
        cograd_append(text, set->dimension > 1 ? ")" : "");
        if ((width += text->length - start) > LINE_WIDTH) {
            text->at[start] = '\n';
            width = text->length - start;
        }
    }
    cograd_append(text, ";\n\n");
    cograd_set_release(set);
}

static bool has_value(const DisplayColumn *column, long position)
{
    return position >= 0 && !(column->missing && column->missing[position]);
}

static bool is_shown(const DisplayStyle *style, const DisplayColumn *column, long position)
{
    if (!has_value(column, position))
        return false;
    Value value = column->values[position];
    return !style->omits_zero_rows || !(value == 0 || fabs(value) < style->negligible);
}

/* The keys for which any column has a value to show. */
static Set *all_keys(Display *display)
{
    const DisplayColumn *columns = display->columns.at;
    if (display->columns.count == 1 && !columns[0].missing && !display->style.omits_zero_rows)
        return cograd_set_retain(columns[0].keys);
    Set *keys = cograd_empty_set(display->pool, columns[0].keys->dimension);
    for (int c = 0; c < display->columns.count; c++)
        for (long k = 0; k < columns[c].keys->count; k++) {
            Value key[MAX_DIMENSION];
            cograd_set_member(columns[c].keys, k, key);
            if (is_shown(&display->style, &columns[c], k))
                cograd_set_add(display->model, keys, key, display->statement->span);
        }
    return keys;
}

/* Spells every cell, row by row and the key's components first. Each is a mark for its alignment, its text
 * and a NUL. Widens the columns to fit. */
static const char *spell_cells(Display *display, const Set *keys, size_t *widths)
{
    Text cells = {.pool = display->pool};
    int dimension = keys->dimension, places = dimension + display->columns.count;
    for (long k = 0; k < keys->count; k++) {
        Value key[MAX_DIMENSION];
        cograd_set_member(keys, k, key);
        cograd_spend(display->model, display->statement->span, places);
        for (int place = 0; place < places; place++) {
            const DisplayColumn *column = place < dimension ? NULL : &display->columns.at[place - dimension];
            long position = !column || column->keys == keys ? k : cograd_set_find(column->keys, key);
            cograd_append_bytes(&cells, !column && cograd_is_string(key[place]) ? "<" : ">", 1);
            size_t start = cells.length;
            if (column && !has_value(column, position))
                cograd_append(&cells, ".");
            else
                append_datum(&cells, display->model, column ? column->values[position] : key[place],
                             column ? &display->style : NULL);
            if (cells.length - start > widths[place] && cells.length - start <= WIDEST_COLUMN)
                widths[place] = cells.length - start;
            cograd_append_bytes(&cells, "", 1);
        }
    }
    return cells.at;
}

static void append_blanks(Text *text, size_t count)
{
    static const char blanks[] = "                ";
    for (size_t some; count; count -= some)
        cograd_append_bytes(text, blanks, some = count < sizeof blanks - 1 ? count : sizeof blanks - 1);
}

static void write_rows(Display *display, const char *cell, long rows, int places, const size_t *widths)
{
    for (long row = 0; row < rows; row++) {
        size_t gap = 0;
        for (int place = 0; place < places; place++) {
            bool leftward = *cell++ == '<';
            size_t length = strlen(cell), spare = length < widths[place] ? widths[place] - length : 0;
            append_blanks(&display->text, gap + (leftward ? 0 : spare));
            cograd_append_bytes(&display->text, cell, length);
            gap = GAP + (leftward ? spare : 0);
            cell += length + 1;
        }
        cograd_append_bytes(&display->text, "\n", 1);
        flush(display->model, &display->text, FLUSH_BYTES);
    }
}

/* A lone item over the product of two sets becomes a column for each member of one, if that is small. */
static void spread_matrix(Display *display)
{
    DisplayColumn whole = display->columns.at[0];
    const Set *keys = whole.keys;
    if (keys->dimension != 2 || keys->factor_count != 2 || !keys->count)
        return;
    bool transposed = keys->factors[1]->count > MOST_COLUMNS;
    Set *rows = keys->factors[transposed], *across = keys->factors[!transposed];
    if (across->count < 2 || across->count > MOST_COLUMNS)
        return;
    cograd_appendf(&display->text, "%s [*,*]%s\n", whole.heading, transposed ? " (tr)" : "");
    display->columns.count = 0;
    for (long c = 0; c < across->count; c++) {
        Value label;
        Text heading = {.pool = display->pool};
        cograd_set_member(across, c, &label);
        append_datum(&heading, display->model, label, NULL);
        DisplayColumn column = {heading.at, cograd_set_retain(rows), TAKE(display->pool, Value, rows->count),
                                TAKE(display->pool, bool, rows->count)};
        for (long r = 0; r < rows->count; r++) {
            long position = transposed ? c * rows->count + r : r * across->count + c;
            column.values[r] = whole.values[position];
            column.missing[r] = !has_value(&whole, position);
        }
        PUSH(display->pool, display->columns, column);
    }
    cograd_set_release(whole.keys);
}

static void write_table(Display *display)
{
    if (display->columns.count == 1)
        spread_matrix(display);
    const DisplayColumn *columns = display->columns.at;
    int count = display->columns.count;
    if (!count)
        return;
    Set *keys = all_keys(display);
    int dimension = keys->dimension;
    size_t margin = 0, *widths = TAKE(display->pool, size_t, dimension + count);
    for (int c = 0; count > 1 && c < count; c++)
        widths[dimension + c] = strlen(columns[c].heading);
    const char *cells = spell_cells(display, keys, widths);
    for (int d = 0; d < dimension; d++)
        margin += widths[d] + (d ? GAP : 0);
    if (count == 1)
        cograd_appendf(&display->text, "%s%s", columns[0].heading, dimension == 1 ? " [*]" : "");
    else
        cograd_appendf(&display->text, "%-*s", (int)margin, ":");
    for (int c = 0; count > 1 && c < count; c++)
        cograd_appendf(&display->text, "%*s", (int)widths[dimension + c] + GAP, columns[c].heading);
    cograd_append(&display->text, " :=\n");
    write_rows(display, cells, keys->count, dimension + count, widths);
    cograd_append(&display->text, ";\n\n");
    cograd_set_release(keys);
    for (int c = 0; c < count; c++)
        cograd_set_release(columns[c].keys);
    display->columns.count = 0;
}

static const char *heading_of(const Display *display, const Node *item)
{
    Text text = {.pool = display->pool};
    cograd_append_source(&text, display->model->diagnostics, item->span, LINE_WIDTH);
    return cograd_text_string(&text);
}

/* Takes over the keys. The column's values are left to fill. */
static DisplayColumn *add_column(Display *display, const Node *item, Set *keys)
{
    if (keys->count > MAX_LISTED_MEMBERS)
        cograd_fail(display->model, item, "this has %ld values, and display shows at most %d", keys->count,
                    MAX_LISTED_MEMBERS);
    if (display->columns.count && display->columns.at[0].keys->dimension != keys->dimension)
        write_table(display);
    DisplayColumn column = {heading_of(display, item), keys, TAKE(display->pool, Value, keys->count), NULL};
    PUSH(display->pool, display->columns, column);
    return &display->columns.at[display->columns.count - 1];
}

/* The reference in x[i] or x[i].lb, or NULL. */
static const Node *reference_in(const Node *item)
{
    if (item->kind == NODE_SUFFIX)
        item = item->kids[0];
    return item->kind == NODE_REFERENCE ? item : NULL;
}

static bool is_whole(const Node *item)
{
    const Node *reference = reference_in(item);
    return reference && reference->count < reference->symbol->arity;
}

static void show_whole(Display *display, const Node *item)
{
    Model *model = display->model;
    const Symbol *symbol = reference_in(item)->symbol;
    Set *keys = cograd_domain(model, symbol);
    DisplayColumn *column =
        symbol->kind == SYMBOL_SET ? NULL : add_column(display, item, cograd_set_retain(keys));
    if (!column)
        write_table(display);
    else if (symbol->kind == SYMBOL_PARAMETER)
        column->missing = TAKE(display->pool, bool, keys->count);
    for (long k = 0; k < keys->count; k++) {
        cograd_spend(model, item->span, 1);
        bool known = cograd_has_value(symbol, k);
        if (!column && known)
            write_set(display, cograd_spell_entry_at(model, symbol, k),
                      cograd_set_retain(cograd_set_entry(model, symbol, k, item)));
        else if (column && !known)
            column->missing[k] = true;
        else if (column)
            column->values[k] = item->kind == NODE_SUFFIX ? cograd_suffix_value(model, symbol, k, item)
                                                          : cograd_entry(model, symbol, k, item);
    }
}

/* A single entry is headed by its subscripts' values, as x[3] and not x[i]. */
static const char *single_heading(const Display *display, const Node *item)
{
    const Node *reference = reference_in(item);
    if (!reference || !reference->count)
        return heading_of(display, item);
    Value subscripts[MAX_DIMENSION];
    Text text = {.pool = display->pool};
    cograd_set_member(cograd_domain(display->model, reference->symbol),
                      cograd_position(display->model, reference), subscripts);
    cograd_append_entry_name(&text, display->model, reference->symbol, subscripts);
    if (item != reference)
        cograd_appendf(&text, ".%s", item->name->text);
    return text.at;
}

static void show(Display *display, const Node *item);

typedef struct {
    Display *display;
    const Node *indexing;
    Node *const *items;
    int count;
} Showing;

static bool show_each(void *context)
{
    const Showing *showing = context;
    Display *display = showing->display;
    const Node *dummies[MAX_LIVE_DUMMIES];
    int count = cograd_bound_dummies(showing->indexing, dummies);
    for (int d = 0; d < count; d++) {
        const char *name = cograd_dummy_name(display->model, dummies[d]->slot);
        write_table(display);
        cograd_appendf(&display->text, "%s%s%s", d ? ", " : "# ", name ? name : "", name ? " = " : "");
        append_datum(&display->text, display->model, display->model->values[dummies[d]->slot], NULL);
        cograd_append(&display->text, d + 1 == count ? "\n" : "");
    }
    for (int i = 0; i < showing->count; i++)
        show(showing->display, showing->items[i]);
    return true;
}

/* Plain values make a column each; anything else is shown member by member. */
static void show_over(Display *display, const Node *indexing, Node *const *items, int count)
{
    Model *model = display->model;
    bool plain = indexing && indexing->dimension;
    for (int i = 0; i < count; i++)
        plain =
            plain && items[i]->type < TYPE_TUPLE && !is_whole(items[i]) && !cograd_is_repeated_item(items[i]);
    if (!plain) {
        cograd_each(model, indexing, show_each, &(Showing){display, indexing, items, count});
        return;
    }
    Set *keys = cograd_indexing_set(model, indexing);
    for (int i = 0; i < count; i++) {
        Value *values = add_column(display, items[i], cograd_set_retain(keys))->values;
        for (long k = 0; k < keys->count; k++) {
            cograd_spend(model, indexing->span, 1);
            cograd_bind_member(model, indexing, keys, k);
            values[k] = cograd_value(model, items[i]);
        }
    }
    cograd_set_release(keys);
}

static void show(Display *display, const Node *item)
{
    if (cograd_is_repeated_item(item)) {
        const Node *body = item->kids[1];
        bool several = body->kind == NODE_TUPLE;
        show_over(display, item->kids[0], several ? body->kids : &item->kids[1], several ? body->count : 1);
    } else if (item->kind == NODE_TUPLE) {
        show_over(display, NULL, item->kids, item->count);
    } else if (is_whole(item)) {
        show_whole(display, item);
    } else if (item->type == TYPE_SET) {
        write_table(display);
        write_set(display, single_heading(display, item), cograd_set(display->model, item));
    } else {
        write_table(display);
        Value value = cograd_value(display->model, item);
        cograd_appendf(&display->text, "%s = ", single_heading(display, item));
        append_datum(&display->text, display->model, value, &display->style);
        cograd_append(&display->text, "\n");
    }
    flush(display->model, &display->text, 1);
}

static DisplayStyle style_of(Model *model)
{
    double digits = cograd_option_number(model, "display_precision"),
           places = cograd_option_number(model, "display_round");
    return (DisplayStyle){.digits = digits >= 1 && digits <= MOST_DIGITS ? (int)digits : 0,
                          .places = (int)fmax(-MOST_PLACES, fmin(places, MOST_PLACES)),
                          .rounds = !cograd_is_string(cograd_option(model, "display_round")),
                          .omits_zero_rows = cograd_option_number(model, "omit_zero_rows") != 0,
                          .negligible = cograd_option_number(model, "display_eps")};
}

void cograd_display(Model *model, const Statement *statement)
{
    Pool *pool = cograd_pool_child(model->pool);
    Display display = {.model = model, .statement = statement, .pool = pool, .text = {.pool = pool}};
    display.style = style_of(model);
    show_over(&display, statement->indexing, statement->value->kids, statement->value->count);
    write_table(&display);
    flush(model, &display.text, 1);
    cograd_pool_destroy(pool);
}

#include "compiler/kernel/chain.h"

#include "compiler/kernel/combine.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The work and the stored partials that are allowed, in proportion to the limit on entries. */
static const double WORK_PER_ENTRY = 800, PARTIALS_PER_ENTRY = 8, ALWAYS_ALLOWED = 1e6;
/* Indexed scalar arithmetic, against the vector arithmetic that other work is counted in. */
static const double SCATTERING_WORK = 8, TERM_WORK = 20;
/* An intermediate that depends on BORDER_WIDTH variables or more joins the border. The border may have one
 * member for every VARIABLES_PER_BORDER variables. */
enum { BORDER_WIDTH = 128, VARIABLES_PER_BORDER = 20 };

/* Row `row` gains coefficients[place] times `source`, which is an intermediate or -1 - a variable. */
typedef struct {
    int row, source, place;
} Term;

typedef ARRAY(Term) Terms;

typedef struct {
    Pool *pool, *scratch;
    const Plan *plan;
    Chain *chain;
    long limit;
    Terms of_w, of_c, of_t, of_x; /* the terms of D, C_w D, T and L_xw D */
    int *d_row;                   /* for each intermediate, its row in D, or -1 if that is not needed */
    int d_row_count;
    int *marks, mark; /* for each variable, the latest row that has had it as a column */
    ARRAY(int) doubled;
    int most_border;
    int *as_source; /* with a border, for each row of D: itself, or -1 - the variable that it counts as */
    ARRAY(int) border_rows;
} Chaining;

static void add_direct_entries(Chaining *chaining, const Routine *routine, const Output *output)
{
    const int *indices = chaining->plan->program->indices.at;
    const Box *box = &routine->kernel->box;
    long first = routine->places.at[output->place].base, count = cograd_box_size(box);
    int *rows = chaining->chain->rows + first, *columns = chaining->chain->columns + first;
    cograd_list_elements(indices, box, &routine->places.at[output->row_place], rows);
    cograd_list_elements(indices, box, &routine->places.at[output->column_place], columns);
    if (chaining->plan->task != TASK_HESSIAN || output->row_place == output->column_place)
        return;
    for (long k = 0; k < count; k++) {
        int row = rows[k], column = columns[k];
        rows[k] = row > column ? row : column;
        columns[k] = row > column ? column : row;
        if (row == column)
            PUSH(chaining->pool, chaining->doubled, (int)(first + k));
    }
}

static void add_term(Chaining *chaining, Terms *terms, int row, int source, long place)
{
    PUSH(chaining->scratch, *terms, (Term){row, source, (int)place});
}

static void add_terms(Chaining *chaining, const Routine *routine, const Output *output)
{
    const int *indices = chaining->plan->program->indices.at;
    const Box *box = &routine->kernel->box;
    long first = routine->places.at[output->place].base, count = cograd_box_size(box);
    int *rows = cograd_resize(chaining->scratch, NULL, 2 * count, sizeof *rows), *columns = rows + count;
    cograd_list_elements(indices, box, &routine->places.at[output->row_place], rows);
    cograd_list_elements(indices, box, &routine->places.at[output->column_place], columns);
    for (long k = 0; k < count; k++) {
        int row = rows[k], column = columns[k];
        int row_source = output->row_space == SPACE_X ? -1 - row : row;
        int column_source = output->column_space == SPACE_X ? -1 - column : column;
        if (output->space == SPACE_FIRST) {
            add_term(chaining, output->row_space == SPACE_W ? &chaining->of_w : &chaining->of_c, row,
                     column_source, first + k);
            continue;
        }
        add_term(chaining, row_source < 0 ? &chaining->of_x : &chaining->of_t, row, column_source, first + k);
        if (output->row_space != output->column_space || output->row_place != output->column_place)
            add_term(chaining, column_source < 0 ? &chaining->of_x : &chaining->of_t, column, row_source,
                     first + k);
    }
    cograd_give_back(rows);
}

static void collect(Chaining *chaining)
{
    const Plan *plan = chaining->plan;
    for (int r = 0; r < plan->routines.count; r++) {
        const Routine *routine = &plan->routines.at[r];
        chaining->chain->guarded |= routine->kernel->guarded;
        for (int k = 0; k < routine->outputs.count; k++) {
            const Output *output = &routine->outputs.at[k];
            if (output->space == SPACE_ENTRIES)
                add_direct_entries(chaining, routine, output);
            else if (cograd_space_is_stored(output->space))
                add_terms(chaining, routine, output);
        }
    }
}

/* A combination with its terms sorted by row, and no pattern yet. Terms of a negative row are left out. */
static Combination by_rows(Pool *pool, Terms terms, int row_count)
{
    Combination sorted = {.row_count = row_count, .term_starts = TAKE(pool, int, row_count + 1L)};
    for (int t = 0; t < terms.count; t++)
        if (terms.at[t].row >= 0)
            sorted.term_starts[terms.at[t].row]++;
    for (int r = 0; r < row_count; r++)
        sorted.term_starts[r + 1] += sorted.term_starts[r];
    sorted.term_sources = TAKE(pool, int, sorted.term_starts[row_count]);
    sorted.term_places = TAKE(pool, int, sorted.term_starts[row_count]);
    for (int t = terms.count - 1; t >= 0; t--) {
        if (terms.at[t].row < 0)
            continue;
        int k = --sorted.term_starts[terms.at[t].row];
        sorted.term_sources[k] = terms.at[t].source;
        sorted.term_places[k] = terms.at[t].place;
    }
    return sorted;
}

/* Gives an intermediate a row of D, after all that it reads: a depth-first search, in postorder. The stack
 * holds those that wait, and cursors[w] is the first term of w that has not been looked at. */
static void number_row(Chaining *chaining, const Combination *reads, int *cursors, int *stack, int wanted)
{
    int depth = 0;
    if (wanted >= 0 && chaining->d_row[wanted] < 0)
        stack[depth++] = wanted;
    while (depth) {
        int w = stack[depth - 1];
        if (cursors[w] == reads->term_starts[w + 1]) {
            chaining->d_row[w] = chaining->d_row_count++;
            depth--;
            continue;
        }
        int source = reads->term_sources[cursors[w]++];
        if (source >= 0 && chaining->d_row[source] < 0)
            stack[depth++] = source;
    }
}

static void renumber(const Chaining *chaining, Terms terms, bool rows_too)
{
    for (int k = 0; k < terms.count; k++) {
        Term *term = &terms.at[k];
        term->row = rows_too ? chaining->d_row[term->row] : term->row;
        term->source = term->source >= 0 ? chaining->d_row[term->source] : term->source;
    }
}

static void number_rows(Chaining *chaining)
{
    int count = (int)chaining->plan->program->intermediates;
    Combination reads = by_rows(chaining->scratch, chaining->of_w, count);
    int *cursors = cograd_take_copy(chaining->scratch, reads.term_starts, count, sizeof *cursors);
    int *stack = TAKE(chaining->scratch, int, count);
    chaining->d_row = memset(TAKE(chaining->scratch, int, count), -1, (size_t)count * sizeof(int));
    for (int t = 0; t < chaining->of_c.count; t++)
        number_row(chaining, &reads, cursors, stack, chaining->of_c.at[t].source);
    /* L is symmetric, so the rows of T are all the intermediates that it has. */
    for (int t = 0; t < chaining->of_t.count; t++)
        number_row(chaining, &reads, cursors, stack, chaining->of_t.at[t].row);
    renumber(chaining, chaining->of_w, true);
    renumber(chaining, chaining->of_t, true);
    renumber(chaining, chaining->of_c, false);
    renumber(chaining, chaining->of_x, false);
}

static double allowance(const Chaining *chaining, double per_entry)
{
    return ALWAYS_ALLOWED + per_entry * (double)chaining->limit;
}

typedef ARRAY(int) Columns;

static void add_column(Chaining *chaining, Columns *columns, int column)
{
    if (chaining->marks[column] != chaining->mark) {
        chaining->marks[column] = chaining->mark;
        PUSH(chaining->pool, *columns, column);
    }
}

static int by_value(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

static void sort_columns(int *columns, int count)
{
    enum { FEW = 24 };
    for (int k = 1; k < count; k++) {
        if (columns[k - 1] > columns[k] && count > FEW) {
            qsort(columns, (size_t)count, sizeof *columns, by_value);
            return;
        }
        int moved = columns[k], j = k;
        for (; j > 0 && columns[j - 1] > moved; j--)
            columns[j] = columns[j - 1];
        columns[j] = moved;
    }
}

/* Appends the columns of row r, and counts the work of its values. */
static void find_row(Chaining *chaining, const Combination *made, int r, int last_column, Columns *columns)
{
    const Combination *right = made->right;
    int known[2] = {0, -1}; /* a range that the row has in full: dense rows repeat or extend it */
    chaining->mark++;
    for (int t = made->term_starts[r]; t < made->term_starts[r + 1]; t++) {
        int source = made->term_sources[t];
        chaining->chain->work += TERM_WORK;
        if (source < 0) {
            if (-1 - source <= last_column)
                add_column(chaining, columns, -1 - source);
            continue;
        }
        int *const *list = right == made ? &columns->at : &right->columns; /* the first moves as it grows */
        int from = right->starts[source], to = right->starts[source + 1];
        bool gapless = from < to && chain_is_gapless(*list + from, to - from);
        chaining->chain->work += (to - from) * (gapless ? 1 : SCATTERING_WORK);
        bool overlaps = gapless && (*list)[from] >= known[0] && (*list)[from] <= known[1];
        if (overlaps && (*list)[to - 1] <= known[1])
            continue;
        int fresh = overlaps ? from + known[1] + 1 - (*list)[from] : from;
        for (int k = fresh; k < to && (*list)[k] <= last_column; k++)
            add_column(chaining, columns, (*list)[k]);
        if (gapless) {
            known[0] = overlaps ? known[0] : (*list)[from];
            known[1] = (*list)[to - 1];
        }
    }
}

static void read_border_as_variables(const Chaining *chaining, Combination *made, int r)
{
    for (int t = made->term_starts[r]; t < made->term_starts[r + 1]; t++)
        if (made->term_sources[t] >= 0)
            made->term_sources[t] = chaining->as_source[made->term_sources[t]];
}

/* Decides whether a row of D joins the border. Returns false if that is then too large. */
static bool place_row(Chaining *chaining, const Combination *d, int r)
{
    chaining->as_source[r] = r;
    if (d->starts[r + 1] - d->starts[r] < BORDER_WIDTH)
        return true;
    chaining->as_source[r] = -1 - (chaining->plan->program->variables + chaining->border_rows.count);
    PUSH(chaining->pool, chaining->border_rows, r);
    return chaining->border_rows.count <= chaining->most_border;
}

static bool find_pattern(Chaining *chaining, Combination *made, double room)
{
    bool lower_only = made->space == SPACE_ENTRIES && chaining->plan->task == TASK_HESSIAN;
    Columns columns = {cograd_resize(chaining->pool, NULL, 1, sizeof(int)), 0, 1};
    made->starts = TAKE(chaining->pool, int, made->row_count + 1L);
    bool places_rows = chaining->as_source && made->right == made;
    for (int r = 0; r < made->row_count; r++) {
        if (places_rows)
            read_border_as_variables(chaining, made, r);
        find_row(chaining, made, r, lower_only ? r : INT_MAX, &columns);
        made->starts[r + 1] = columns.count;
        sort_columns(columns.at + made->starts[r], columns.count - made->starts[r]);
        if (columns.count > room || chaining->chain->work > allowance(chaining, WORK_PER_ENTRY))
            return false;
        if (places_rows && !place_row(chaining, made, r))
            return false;
    }
    made->columns = columns.at;
    return true;
}

/* Returns NULL past the limit. A `right` of NULL means the new combination itself. */
static const Combination *combine(Chaining *chaining, Terms terms, int row_count, const Combination *right,
                                  Space coefficients, Space space)
{
    Chain *chain = chaining->chain;
    Combination *made = &chain->combinations[chain->combination_count++];
    *made = by_rows(chaining->pool, terms, row_count);
    made->right = right ? right : made;
    made->coefficients = coefficients;
    made->space = space;
    made->first = space == SPACE_ENTRIES ? chain->count : chain->first_size;
    double room = space == SPACE_ENTRIES ? (double)chaining->limit : allowance(chaining, PARTIALS_PER_ENTRY);
    if (!find_pattern(chaining, made, (room < INT_MAX / 2 ? room : INT_MAX / 2) - (double)made->first))
        return NULL;
    int count = made->starts[row_count];
    if (space != SPACE_ENTRIES) {
        chain->first_size += count;
        return made;
    }
    chain->count += count;
    chain->rows = cograd_resize(chaining->pool, chain->rows, chain->count, sizeof(int));
    chain->columns = cograd_resize(chaining->pool, chain->columns, chain->count, sizeof(int));
    for (int r = 0; r < row_count; r++) {
        for (int k = made->starts[r]; k < made->starts[r + 1]; k++) {
            chain->rows[made->first + k] = r;
            chain->columns[made->first + k] = made->columns[k];
        }
    }
    return made;
}

/* Second partials by the border become those by variables. */
static void move_border_terms(Chaining *chaining)
{
    const int *as_source = chaining->as_source;
    for (int k = 0; k < chaining->of_x.count; k++)
        chaining->of_x.at[k].source = as_source[chaining->of_x.at[k].source];
    for (int k = 0; k < chaining->of_t.count; k++) {
        Term *term = &chaining->of_t.at[k];
        term->source = term->source >= 0 ? as_source[term->source] : term->source;
        if (as_source[term->row] < 0) {
            add_term(chaining, &chaining->of_x, -1 - as_source[term->row], term->source, term->place);
            term->row = -1;
        }
    }
}

static bool list_border_slopes(Chaining *chaining, const Combination *d, int first_row)
{
    Chain *chain = chaining->chain;
    long count = chain->count;
    for (int k = 0; k < chain->border; k++)
        count += d->starts[chain->border_rows[k] + 1] - d->starts[chain->border_rows[k]];
    if (count > chaining->limit)
        return false;
    chain->rows = cograd_resize(chaining->pool, chain->rows, count, sizeof(int));
    chain->columns = cograd_resize(chaining->pool, chain->columns, count, sizeof(int));
    for (int k = 0; k < chain->border; k++) {
        for (int e = d->starts[chain->border_rows[k]]; e < d->starts[chain->border_rows[k] + 1]; e++) {
            chain->rows[chain->count] = first_row + k;
            chain->columns[chain->count++] = d->columns[e];
        }
    }
    return true;
}

static bool chain_hessian(Chaining *chaining, const Combination *d)
{
    int border = chaining->chain->border = chaining->border_rows.count;
    int n = chaining->plan->program->variables + border;
    chaining->chain->border_rows = chaining->border_rows.at;
    if (border)
        move_border_terms(chaining);
    const Combination *t = combine(chaining, chaining->of_t, d->row_count, d, SPACE_SECOND, SPACE_FIRST);
    if (!t)
        return false;
    Terms transposed = {0};
    for (int w = 0; w < d->row_count; w++)
        for (int k = d->starts[w]; k < d->starts[w + 1] && t->starts[w] < t->starts[w + 1]; k++)
            add_term(chaining, &transposed, d->columns[k], w, d->first + k);
    return combine(chaining, transposed, n, t, SPACE_FIRST, SPACE_ENTRIES) &&
           (!chaining->of_x.count || combine(chaining, chaining->of_x, n, d, SPACE_SECOND, SPACE_ENTRIES)) &&
           (!border || list_border_slopes(chaining, d, n));
}

static bool chain_through_intermediates(Chaining *chaining)
{
    const Program *program = chaining->plan->program;
    if (!chaining->of_c.count && !chaining->of_t.count)
        return true;
    chaining->marks = TAKE(chaining->scratch, int, program->variables + chaining->most_border);
    number_rows(chaining);
    if (chaining->most_border)
        chaining->as_source = TAKE(chaining->scratch, int, chaining->d_row_count);
    const Combination *d =
        combine(chaining, chaining->of_w, chaining->d_row_count, NULL, SPACE_FIRST, SPACE_FIRST);
    if (!d)
        return false;
    if (chaining->plan->task == TASK_HESSIAN)
        return chain_hessian(chaining, d);
    return combine(chaining, chaining->of_c, program->constraints, d, SPACE_FIRST, SPACE_ENTRIES);
}

/* Also writes how large the border grew. */
static Chain *chain_with_border(Pool *pool, const Plan *plan, long limit, int most_border, int *border)
{
    Chaining chaining = {
        .plan = plan, .most_border = most_border, .limit = limit < INT_MAX / 2 ? limit : INT_MAX / 2};
    long direct = plan->sizes[SPACE_ENTRIES], partials = plan->sizes[SPACE_FIRST] + plan->sizes[SPACE_SECOND];
    if (direct > chaining.limit || partials > INT_MAX / 4 ||
        (double)partials > allowance(&chaining, PARTIALS_PER_ENTRY))
        return NULL;
    chaining.pool = cograd_pool_child(pool);
    chaining.scratch = cograd_pool_child(chaining.pool);
    Chain *chain = chaining.chain = TAKE(chaining.pool, Chain, 1);
    chain->count = (int)direct;
    chain->rows = cograd_resize(chaining.pool, NULL, direct, sizeof(int));
    chain->columns = cograd_resize(chaining.pool, NULL, direct, sizeof(int));
    chain->first_size = plan->sizes[SPACE_FIRST];
    collect(&chaining);
    chain->doubled = chaining.doubled.at;
    chain->doubled_count = chaining.doubled.count;
    bool fits = chain_through_intermediates(&chaining);
    *border = chaining.border_rows.count;
    cograd_pool_destroy(fits ? chaining.scratch : chaining.pool);
    return fits ? chain : NULL;
}

Chain *cograd_chain(Pool *pool, const Plan *plan, long limit)
{
    int border = 0;
    return chain_with_border(pool, plan, limit, 0, &border);
}

Chain *cograd_bordered_chain(Pool *pool, const Plan *plan, long limit)
{
    int most = plan->program->variables / VARIABLES_PER_BORDER, border = 0;
    Chain *chain = chain_with_border(pool, plan, limit, most, &border);
    return border > most ? cograd_chain(pool, plan, limit) : chain;
}

/* matrices.c: the Jacobian and the Hessian: their patterns as loops, and the chain rule from tables. */
#include "compiler/export/c/file.h"
#include "compiler/export/c/slots.h"

#include <limits.h>

/* What a Hessian may take: entries, and numbers in the text besides the model's own. Without a solver it may
 * never be called, so it gets fewer entries, and only so many numbers in the workspace. */
enum {
    SOLVER_ENTRIES = 4000000,
    PLAIN_ENTRIES = 1000000,
    ENTRIES_PER_ROW = 32,
    PLAIN_ROOM = 1000000,
    PLAIN_ROOM_PER_ROW = 64,
    HESSIAN_TEXT = 100000,
    HESSIAN_TEXT_PER_DATUM = 16
};

enum { TERM_STARTS, TERM_SOURCES, TERM_PLACES, STARTS, COLUMNS, TABLE_COUNT };

typedef struct {
    File *file;
    Plan *plan;
    const Slots *slots;
    const Chain *chain;
    const char *tables[MOST_COMBINATIONS][TABLE_COUNT];
} Matrix;

static Series series_of(const Combination *made, int table)
{
    const int *const values[TABLE_COUNT] = {made->term_starts, made->term_sources, made->term_places,
                                            made->starts, made->columns};
    long rows = made->row_count, terms = made->term_starts[rows];
    const long counts[TABLE_COUNT] = {rows + 1, terms, terms, rows + 1, made->starts[rows]};
    return (Series){.whole_values = values[table], .count = counts[table]};
}

static void add_tables(Matrix *matrix)
{
    static const char *const NAMES[TABLE_COUNT] = {"term_starts", "term_sources", "term_places", "starts",
                                                   "columns"};
    File *file = matrix->file;
    for (int c = 0; c < matrix->chain->combination_count; c++)
        for (int t = 0; t < TABLE_COUNT; t++)
            matrix->tables[c][t] = cograd_add_table(
                file,
                cograd_format(file->pool, "%s%d_%s",
                              matrix->plan->task == TASK_HESSIAN ? "hessian" : "jacobian", c + 1, NAMES[t]),
                series_of(&matrix->chain->combinations[c], t), NULL);
}

static void write_position(Speller *speller, const char *array, const Output *output, int place)
{
    const Placement *places = speller->routine->places.at;
    cograd_appendf(speller->text, "%s[", array);
    cograd_append_offset(speller, &places[output->place]);
    cograd_append(speller->text, "] = ");
    if (places[place].indirect || cograd_place_is_fixed(&places[place]))
        cograd_append_offset(speller, &places[place]);
    else
        cograd_spell_cast(speller, "int", &places[place]);
}

/* `listed` marks the fixed entries that have had their line. */
static void write_direct_pattern(File *file, const Routine *routine, const Symbol **cited, bool *listed)
{
    ARRAY(const Output *) outputs = {0};
    for (int k = 0; k < routine->outputs.count; k++) {
        const Output *output = &routine->outputs.at[k];
        const Placement *slot = &routine->places.at[output->place];
        bool is_fixed = !slot->indirect && cograd_place_is_fixed(slot);
        if (output->space != SPACE_ENTRIES || (is_fixed && listed[slot->base]))
            continue;
        if (is_fixed)
            listed[slot->base] = true;
        PUSH(file->pool, outputs, output);
    }
    if (!outputs.count)
        return;
    if (*cited != routine->kernel->origin)
        cograd_cite(file, *cited = routine->kernel->origin, "");
    Speller speller = cograd_file_speller(file, routine);
    cograd_open_loops(&speller, "0", cograd_format(file->pool, "%ld", routine->kernel->box.extents[0]));
    for (int k = 0; k < outputs.count; k++) {
        cograd_line(&speller, "%s", "");
        write_position(&speller, "rows", outputs.at[k], outputs.at[k]->row_place);
        cograd_append(speller.text, "; ");
        write_position(&speller, "columns", outputs.at[k], outputs.at[k]->column_place);
        cograd_append(speller.text, ";\n");
    }
    cograd_close_loops(&speller);
}

/* The entry that value k of a combination belongs to. */
static const char *slot_of(const Matrix *matrix, int c)
{
    File *file = matrix->file;
    const Placement *place = &matrix->slots->places[c];
    const Combination *made = &matrix->chain->combinations[c];
    Text text = {.pool = file->pool};
    if (place->indirect)
        cograd_appendf(&text, "%s[k]", cograd_index_table(file, place, made->starts[made->row_count]));
    else
        cograd_spell_position(&(Speller){.text = &text, .counters = {"k"}}, place);
    return text.at;
}

static bool has_entries(const Combination *made)
{
    return made->space == SPACE_ENTRIES && made->starts[made->row_count];
}

static void write_pattern(const Matrix *matrix)
{
    File *file = matrix->file;
    const Symbol *cited = NULL;
    bool *listed = TAKE(file->pool, bool, matrix->slots->pattern.count);
    for (int r = 0; r < matrix->plan->routines.count; r++)
        write_direct_pattern(file, &matrix->plan->routines.at[r], &cited, listed);
    for (int c = 0; c < matrix->chain->combination_count; c++) {
        const Combination *made = &matrix->chain->combinations[c];
        const char *starts = matrix->tables[c][STARTS];
        if (has_entries(made))
            cograd_appendf(&file->body,
                           "\n    /* Entries from the chain rule. */\n"
                           "    for (int r = 0; r < %d; r++) {\n"
                           "        for (int k = %s[r]; k < %s[r + 1]; k++) {\n"
                           "            rows[%s] = r;\n"
                           "            columns[%s] = %s[k];\n"
                           "        }\n"
                           "    }\n",
                           made->row_count, starts, starts, slot_of(matrix, c), slot_of(matrix, c),
                           matrix->tables[c][COLUMNS]);
    }
    if (matrix->slots->unsorted)
        cograd_appendf(&file->body,
                       "\n    /* The lower triangle. */\n"
                       "    for (long k = 0; k < %d; k++) {\n"
                       "        const int r = rows[k], c = columns[k];\n"
                       "        rows[k] = r > c ? r : c;\n"
                       "        columns[k] = r > c ? c : r;\n"
                       "    }\n",
                       matrix->slots->pattern.count);
}

/* Whether a combination's entries lie among those of others, so that it is made in the partials first. */
static bool is_scattered(const Matrix *matrix, int c)
{
    const Placement *place = &matrix->slots->places[c];
    return place->indirect || (place->strides[0] && place->strides[0] != 1);
}

static void need_room(File *file, Space space, long size)
{
    file->sizes[space] = size > file->sizes[space] ? size : file->sizes[space];
}

static void write_chain_tables(const Matrix *matrix)
{
    File *file = matrix->file;
    const Chain *chain = matrix->chain;
    cograd_append(&file->body, "    const ChainRows chain_rows[] = {\n");
    for (int c = 0; c < chain->combination_count; c++) {
        const Combination *made = &chain->combinations[c];
        bool scattered = is_scattered(matrix, c);
        Space space = scattered ? SPACE_FIRST : made->space;
        long first = scattered                ? chain->first_size
                     : space == SPACE_ENTRIES ? matrix->slots->places[c].base
                                              : made->first;
        need_room(file, SPACE_FIRST, chain->first_size + 1 + (scattered ? made->starts[made->row_count] : 0));
        cograd_appendf(&file->body, "        {%d, %s, %s, %s + %ld},\n", made->row_count,
                       matrix->tables[c][STARTS], matrix->tables[c][COLUMNS], file->arrays[space], first);
    }
    cograd_append(&file->body, "    };\n    const ChainTerms chain_terms[] = {\n");
    for (int c = 0; c < chain->combination_count; c++)
        cograd_appendf(&file->body, "        {%s, %s,\n         %s, %s},\n", matrix->tables[c][TERM_STARTS],
                       matrix->tables[c][TERM_SOURCES], matrix->tables[c][TERM_PLACES],
                       file->arrays[chain->combinations[c].coefficients]);
    cograd_append(&file->body, "    };\n");
}

static void write_chain_rule(const Matrix *matrix)
{
    File *file = matrix->file;
    const Chain *chain = matrix->chain;
    Text *text = &file->body;
    file->needs_chain_rule = true;
    file->row_size = file->program->variables;
    cograd_append(text, "\n    /* The chain rule through the inner values. */\n"
                        "    clear(work->row, sizeof work->row / sizeof(double));\n");
    write_chain_tables(matrix);
    for (int c = 0; c < chain->combination_count; c++) {
        const Combination *made = &chain->combinations[c];
        cograd_appendf(text,
                       "    chain_combine(&chain_rows[%d], &chain_terms[%d], &chain_rows[%d], work->row, %d, "
                       "%d);\n",
                       c, c, (int)(made->right - chain->combinations), chain->guarded,
                       matrix->slots->shared[c] && !is_scattered(matrix, c));
        if (is_scattered(matrix, c))
            cograd_appendf(text, "    for (long k = 0; k < %d; k++)\n        entries[%s] += %s[k + %ld];\n",
                           made->starts[made->row_count], slot_of(matrix, c), file->arrays[SPACE_FIRST],
                           chain->first_size);
    }
}

static void write_entries(const Matrix *matrix)
{
    File *file = matrix->file;
    need_room(file, SPACE_FIRST, matrix->chain->first_size);
    need_room(file, SPACE_SECOND, matrix->plan->sizes[SPACE_SECOND]);
    if (matrix->slots->adds)
        cograd_appendf(&file->body, "    clear(entries, %d);\n", matrix->slots->pattern.count);
    cograd_write_plan(file, matrix->plan);
    if (matrix->chain->combination_count)
        write_chain_rule(matrix);
}

static bool find_matrix(Matrix *matrix, File *file, Task task, long limit)
{
    *matrix = (Matrix){.file = file, .plan = cograd_plan(file->pool, file->program, task)};
    matrix->slots = cograd_assign_slots(file->pool, file->program, matrix->plan, limit);
    matrix->chain = matrix->slots ? matrix->slots->chain : NULL;
    return matrix->slots;
}

CogradPattern cograd_write_jacobian(File *file)
{
    Matrix matrix;
    if (!find_matrix(&matrix, file, TASK_JACOBIAN, LONG_MAX))
        cograd_fatal(cograd_model_diagnostics(file->exported->model), NOWHERE,
                     "the Jacobian has too many entries to export");
    add_tables(&matrix);

    cograd_begin_function(file);
    write_pattern(&matrix);
    cograd_publish(
        file,
        "/* The constraint and the variable of each of the Jacobian's entries, counted from 0. They come in\n"
        " * no order, and no position comes twice. */",
        "void @~jacobian_pattern(int *rows, int *columns, @workspace *work)");

    cograd_begin_function(file);
    write_entries(&matrix);
    cograd_publish(file, "/* The Jacobian's entries, in the order of the pattern. */",
                   "void @~jacobian(const double *point, double *entries, @workspace *work)");
    return matrix.slots->pattern;
}

static long length_of(Pool *pool, Series series)
{
    cograd_find_runs(pool, &series);
    long length = cograd_series_length(&series);
    cograd_give_back(series.runs.at);
    return length;
}

/* The Hessian's own tables begin at `first_index` among the program's indices. */
static bool has_modest_workspace(const Matrix *matrix, long first_index)
{
    const Program *program = matrix->file->program;
    long rows = program->intermediates + program->variables + program->constraints;
    long room =
        program->indices.count - first_index + matrix->chain->first_size + matrix->plan->sizes[SPACE_SECOND];
    for (int c = 0; c < matrix->chain->combination_count; c++)
        for (int t = 0; t < TABLE_COUNT; t++)
            room += series_of(&matrix->chain->combinations[c], t).count;
    return room <= PLAIN_ROOM + PLAIN_ROOM_PER_ROW * rows;
}

static bool has_modest_text(const Matrix *matrix, long first_index)
{
    const File *file = matrix->file;
    const Program *program = file->program;
    long length = length_of(file->pool, (Series){.whole_values = program->indices.at + first_index,
                                                 .count = program->indices.count - first_index});
    for (int c = 0; c < matrix->chain->combination_count; c++)
        for (int t = 0; t < TABLE_COUNT; t++)
            length += length_of(file->pool, series_of(&matrix->chain->combinations[c], t));
    return length <= HESSIAN_TEXT + HESSIAN_TEXT_PER_DATUM * (program->data.count + first_index);
}

CogradPattern cograd_write_hessian(File *file)
{
    const Program *program = file->program;
    long first_index = program->indices.count, rows = (long)program->variables + program->constraints;
    Matrix matrix;
    bool solves = file->options->solver;
    if (!find_matrix(&matrix, file, TASK_HESSIAN,
                     (solves ? SOLVER_ENTRIES : PLAIN_ENTRIES) + ENTRIES_PER_ROW * rows) ||
        !(solves || has_modest_workspace(&matrix, first_index)) || !has_modest_text(&matrix, first_index))
        return (CogradPattern){.count = -1};
    add_tables(&matrix);

    cograd_begin_function(file);
    write_pattern(&matrix);
    cograd_publish(
        file,
        "/* The two variables of each of the Hessian's entries, counted from 0, with row >= column. "
        "They\n * come in no order, and no position comes twice. */",
        "void @~hessian_pattern(int *rows, int *columns, @workspace *work)");

    cograd_begin_function(file);
    write_entries(&matrix);
    cograd_publish(file,
                   "/* The entries of the Hessian that @hessian_product multiplies by, in that order. */",
                   "void @~hessian(const double *point, double objective_weight, const double *multipliers,\n"
                   "    double *entries, @workspace *work)");
    return matrix.slots->pattern;
}

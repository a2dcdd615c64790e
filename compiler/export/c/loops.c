/* loops.c: a plan as the body of a function, with the declarations that it cites. */
#include "compiler/export/c/file.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_CITATION = 400 };

static void write_citation(File *file, const Symbol *symbol, const char *addition)
{
    const Diagnostics *diagnostics = cograd_model_diagnostics(file->exported->model);
    Place place = file->places[symbol->number];
    Text citation = {.pool = file->pool};
    if (place.file && place.file != diagnostics->sources.at[0].name)
        cograd_appendf(&citation, "%s, ", basename(place.file));
    cograd_appendf(&citation, "line %d: ", place.line);
    cograd_append_source(&citation, diagnostics, symbol->span, LONGEST_CITATION);
    cograd_append(&citation, addition);
    cograd_write_comment(&file->body, 1, citation.at);
    cograd_give_back(citation.at);
}

void cograd_cite(File *file, const Symbol *symbol, const char *addition)
{
    cograd_append(&file->body, "\n");
    write_citation(file, symbol, addition);
}

void cograd_fill(File *file, Text *text, const char *array, long offset, Series series, const Recipe *recipe)
{
    cograd_find_runs(file->pool, &series);
    if (!cograd_write_recipe(file, text, recipe, &series, array, offset))
        cograd_write_fill(text, &series, array, offset);
    cograd_give_back(series.runs.at);
}

static void write_output(Speller *speller, const Output *output)
{
    const Placement *places = speller->routine->places.at;
    Text *text = speller->text;
    cograd_line(speller, "%s", "");
    cograd_spell_element(speller, output->space, &places[output->place]);
    cograd_append(text, cograd_space_is_stored(output->space) && !output->adds ? " = " : " += ");
    if (output->doubles) { /* a mixed derivative counts twice where its two variables are the same */
        cograd_append(text, "(");
        cograd_append_offset(speller, &places[output->row_place]);
        cograd_append(text, " == ");
        cograd_append_offset(speller, &places[output->column_place]);
        cograd_append(text, " ? 2.0 : 1.0) * (");
    }
    cograd_spell_vertex(speller, output->vertex);
    cograd_append(text, output->doubles ? ");\n" : ";\n");
}

static void write_routine(File *file, const Routine *routine, int depth, const char *from, const char *to)
{
    Speller speller = cograd_file_speller(file, routine);
    speller.depth = depth;
    speller.name_count = file->temporaries;
    bool needs_scope = routine->labels.count && !routine->kernel->box.rank;
    if (needs_scope) {
        cograd_line(&speller, "{\n");
        speller.depth++;
    }
    cograd_open_loops(&speller, from, to);
    cograd_declare_temporaries(&speller);
    for (int k = 0; k < routine->outputs.count; k++)
        write_output(&speller, &routine->outputs.at[k]);
    cograd_close_loops(&speller);
    if (needs_scope)
        cograd_close_block(&speller);
    else if (!routine->kernel->box.rank)
        file->temporaries = speller.name_count;
}

/* What a routine adds to the citation of its declaration. */
static const char *role_of(const Plan *plan, const Routine *routine)
{
    const Kernel *kernel = routine->kernel;
    if (kernel->target == SPACE_C && !kernel->results.count) {
        const Symbol *origin = kernel->origin;
        long span[2];
        cograd_place_span(plan->program->indices.at, &kernel->box, kernel->places.at, 0,
                          cograd_outer_extent(&kernel->box), span);
        if (span[0] >= plan->program->constraints - plan->program->kink_owners.count)
            return " (the bounds on its kinks)";
        if (span[0] < origin->offset || span[1] >= origin->offset + origin->size)
            return " (and terms of the same form in other constraints)";
    }
    if (kernel->target != SPACE_W)
        return "";
    switch (routine->outputs.at[0].space) {
    case SPACE_W:
        return kernel->origin->kind == SYMBOL_OBJECTIVE || kernel->origin->kind == SYMBOL_CONSTRAINT
                   ? " (inner values)"
                   : "";
    case SPACE_W_DOT:
        return " (slopes along the direction)";
    default:
        return cograd_space_is_stored(routine->outputs.at[0].space) ? " (partial derivatives)"
                                                                    : " (chain rule, backward)";
    }
}

static int by_declaration(const void *a, const void *b)
{
    return (*(const Symbol *const *)a)->number - (*(const Symbol *const *)b)->number;
}

/* Cites the results of a loop with its intermediates written out, and where it gives values, those too. */
static void cite_results(File *file, const Plan *plan, const Routine *routine)
{
    const Kernel *kernel = routine->kernel;
    bool gives_values = plan->task == TASK_OBJECTIVE || plan->task == TASK_CONSTRAINTS;
    Space left_out = plan->task == TASK_OBJECTIVE || plan->task == TASK_GRADIENT     ? SPACE_C
                     : plan->task == TASK_CONSTRAINTS || plan->task == TASK_JACOBIAN ? SPACE_F
                                                                                     : SPACE_COUNT;
    ARRAY(const Symbol *) symbols = {0};
    for (int k = 0; k < kernel->results.count; k++)
        if (kernel->results.at[k].target != left_out)
            PUSH(file->pool, symbols, kernel->results.at[k].origin);
    for (int k = 0; gives_values && k < kernel->labels.count; k++) {
        const Family *family = cograd_family_of_intermediate(file, kernel->labels.at[k].intermediate);
        if (family)
            PUSH(file->pool, symbols, cograd_find_symbol(file->exported->model, family->name));
    }
    if (symbols.count > 1)
        qsort((void *)symbols.at, (size_t)symbols.count, sizeof(const Symbol *), by_declaration);
    cograd_append(&file->body, "\n");
    for (int k = 0; k < symbols.count; k++)
        if (!k || symbols.at[k] != symbols.at[k - 1])
            write_citation(file, symbols.at[k], "");
}

/* Recursions that wait for one another take turns, maybe once for each entry. Tables hold the turns. */
static void write_turns(File *file, const Plan *plan, const Action *actions, int count)
{
    static const char *const NAMES[] = {"turn", "from", "to"};
    int *columns = TAKE(file->pool, int, 3L * count);
    for (int k = 0; k < count; k++) {
        columns[k] = actions[k].routine;
        columns[count + k] = (int)actions[k].from;
        columns[2L * count + k] = (int)actions[k].to;
    }
    const char *elements[COUNT_OF(NAMES)];
    for (long k = 0; k < COUNT_OF(NAMES); k++)
        elements[k] = cograd_format(
            file->pool, "%s[turn]",
            cograd_add_table(file, NAMES[k], (Series){.whole_values = columns + k * count, .count = count},
                             NULL));
    cograd_appendf(&file->body, "    for (long turn = 0; turn < %d; turn++) {\n", count);
    bool *written = TAKE(file->pool, bool, plan->routines.count);
    for (int k = 0; k < count; k++) {
        if (written[actions[k].routine])
            continue;
        written[actions[k].routine] = true;
        cograd_appendf(&file->body, "        if (%s == %d) {\n", elements[0], actions[k].routine);
        write_routine(file, &plan->routines.at[actions[k].routine], 3, elements[1], elements[2]);
        cograd_append(&file->body, "        }\n");
    }
    cograd_append(&file->body, "    }\n");
}

static void write_clearing(File *file, const Plan *plan)
{
    for (int space = 0; space < SPACE_COUNT; space++) {
        if (plan->sizes[space] > file->sizes[space] && !cograd_space_is_stored((Space)space))
            file->sizes[space] = plan->sizes[space];
        if (plan->cleared[space] && space == SPACE_F)
            cograd_append(&file->body, "    double objective = 0.0;\n");
        else if (plan->cleared[space] && plan->sizes[space])
            cograd_appendf(&file->body, "    clear(%s, %ld);\n", file->arrays[space], plan->sizes[space]);
    }
}

void cograd_write_plan(File *file, const Plan *plan)
{
    write_clearing(file, plan);
    const Action *actions = plan->actions.at;
    int *last_actions = TAKE(file->pool, int, plan->routines.count);
    for (int k = 0; k < plan->actions.count; k++)
        last_actions[actions[k].routine] = k;
    int cited = -1;
    const char *cited_role = "";
    for (int first = 0, last = 0; first < plan->actions.count; first = ++last) {
        for (int k = first; k <= last; k++)
            last = last_actions[actions[k].routine] > last ? last_actions[actions[k].routine] : last;
        const Routine *routine = &plan->routines.at[actions[first].routine];
        const char *role = role_of(plan, routine);
        if (routine->kernel->results.count)
            cite_results(file, plan, routine);
        else if (routine->kernel->origin->number != cited || strcmp(role, cited_role) != 0)
            cograd_cite(file, routine->kernel->origin, role);
        cited = routine->kernel->origin->number;
        cited_role = role;
        if (last > first)
            write_turns(file, plan, actions + first, last - first + 1);
        else
            write_routine(file, routine, 1, cograd_format(file->pool, "%ld", actions[first].from),
                          cograd_format(file->pool, "%ld", actions[first].to));
    }
}

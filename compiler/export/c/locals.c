/* locals.c: what the generated code calls a loop counter, a scalar parameter and a temporary. */
#include "compiler/export/c/file.h"

#include "compiler/model/evaluate.h"

#include <string.h>

const char *cograd_local_name(File *file, LocalNames *names, const char *wish)
{
    for (int k = 0; k < names->count; k++)
        if (!strcmp(names->at[k].wish, wish))
            return names->at[k].name;
    LocalName made = {wish, cograd_claim_identifier(&file->identifiers, wish)};
    PUSH(file->pool, *names, made);
    return made.name;
}

/* One identifier serves every dummy index of a name. */
static const char *counter_named(File *file, const char *wish)
{
    return cograd_local_name(file, &file->counters, wish);
}

static bool has_counter(const Speller *speller, const char *name)
{
    for (int d = 0; d < MAX_RANK; d++)
        if (speller->counters[d] == name)
            return true;
    return false;
}

static void name_counters(File *file, Speller *speller)
{
    static const char *const USUAL[MAX_RANK] = {"i", "j", "k", "l"};
    const Box *box = &speller->routine->kernel->box;
    for (int d = 0; d < box->rank; d++)
        if (box->names[d] && !has_counter(speller, counter_named(file, box->names[d])))
            speller->counters[d] = counter_named(file, box->names[d]);
    for (int d = 0; d < box->rank; d++)
        for (int k = 0; k < MAX_RANK && !speller->counters[d]; k++)
            if (!has_counter(speller, counter_named(file, USUAL[k])))
                speller->counters[d] = counter_named(file, USUAL[k]);
}

static const char *constant_name(Speller *speller, int number)
{
    File *file = speller->context;
    Model *model = file->exported->model;
    const Symbol *symbol = cograd_model_symbols(model).at[number];
    NamedConstant *constant = &file->named[number];
    bool in_fills = speller->text == &file->work.fills;
    if (!constant->name)
        constant->name = cograd_claim_identifier(&file->identifiers, symbol->name);
    if (in_fills ? constant->in_fills : constant->declared_in == file->function_number)
        return constant->name;
    constant->in_fills |= in_fills;
    constant->declared_in = in_fills ? constant->declared_in : file->function_number;
    Text *text = in_fills ? &file->work.constants : &file->aliases;
    cograd_appendf(text, "    const double %s = ", constant->name);
    cograd_spell_constant(text, cograd_entry(model, symbol, 0, NULL));
    cograd_append(text, ";\n");
    return constant->name;
}

Speller cograd_formula_speller(File *file, const Routine *routine)
{
    Speller speller = {
        .text = &file->body, .routine = routine, .constant_name = constant_name, .context = file, .depth = 1};
    name_counters(file, &speller);
    cograd_start_spelling(&speller);
    return speller;
}

void cograd_declare_temporaries(Speller *speller)
{
    File *file = speller->context;
    for (int k = 0; k < speller->vertices.count; k++)
        file->helpers[cograd_vertex(speller->routine->graph, speller->vertices.at[k])->kind] = true;
    cograd_declare_shared(speller);
}

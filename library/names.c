/* names.c: from the numbers of variables and constraints to their names, and back. */
#include "library/state.h"

#include "compiler/model/evaluate.h"

#include <stdio.h>

typedef struct {
    Text *text;
    SymbolKind kind;
    int number;
} Naming;

static void append_objective_name(Text *text, Model *source, const Instance *instance)
{
    Value subscripts[MAX_DIMENSION];
    cograd_set_member(cograd_domain(source, instance->objective), instance->objective_position, subscripts);
    cograd_append_entry_name(text, source, instance->objective, subscripts);
}

static void spell_name(CogradModel *model, void *argument)
{
    const Naming *naming = argument;
    const Instance *instance = model->loaded.instance;
    naming->text->length = 0;
    cograd_append(naming->text, "");
    if (naming->kind == SYMBOL_OBJECTIVE) {
        if (instance->objective)
            append_objective_name(naming->text, model->model, instance);
        return;
    }
    bool is_variable = naming->kind == SYMBOL_VARIABLE;
    if (naming->number < 0 || naming->number >= (is_variable ? instance->variables : instance->constraints))
        cograd_refuse(model, COGRAD_BAD_INPUT, "there is no %s number %d",
                      is_variable ? "variable" : "constraint", naming->number);
    (is_variable ? cograd_append_variable_name : cograd_append_constraint_name)(naming->text, model->model,
                                                                                naming->number);
}

static const char *name_of(CogradModel *model, SymbolKind kind, int number)
{
    Naming naming = {model ? &model->name : NULL, kind, number};
    return !model || cograd_guard_loaded(model, spell_name, &naming) ? NULL : model->name.at;
}

const char *cograd_variable_name(CogradModel *model, int variable)
{
    return name_of(model, SYMBOL_VARIABLE, variable);
}

const char *cograd_constraint_name(CogradModel *model, int constraint)
{
    return name_of(model, SYMBOL_CONSTRAINT, constraint);
}

const char *cograd_objective_name(CogradModel *model)
{
    return name_of(model, SYMBOL_OBJECTIVE, 0);
}

static void copy_name(const Executable *executable, SymbolKind kind, int number, char *name, size_t size)
{
    CogradModel *model = cograd_executable_owner(executable);
    pthread_mutex_lock(&model->lock);
    const char *spelled = name_of(model, kind, number);
    snprintf(name, size, "%s", spelled ? spelled : "?");
    pthread_mutex_unlock(&model->lock);
}

void cograd_copy_variable_name(void *executable, int variable, char *name, size_t size)
{
    copy_name(executable, SYMBOL_VARIABLE, variable, name, size);
}

void cograd_copy_constraint_name(void *executable, int constraint, char *name, size_t size)
{
    copy_name(executable, SYMBOL_CONSTRAINT, constraint, name, size);
}

const Symbol *cograd_require_symbol(CogradModel *model, const char *name, SymbolKind first, SymbolKind last,
                                    const char *kinds)
{
    if (!name)
        cograd_refuse(model, COGRAD_BAD_INPUT, "a name or a text is NULL");
    const Symbol *symbol = cograd_find_symbol(model->model, name);
    if (symbol && symbol->kind >= first && symbol->kind <= last)
        return symbol;
    Suggestion suggestion = {.word = name};
    Symbols symbols = cograd_model_symbols(model->model);
    for (int i = 0; i < symbols.count; i++)
        if (symbols.at[i]->kind >= first && symbols.at[i]->kind <= last)
            cograd_consider(&suggestion, symbols.at[i]->name);
    cograd_refuse(model, COGRAD_BAD_INPUT, "the model has no %s '%s'%s", kinds, name,
                  cograd_did_you_mean(model->pool, &suggestion));
}

typedef struct {
    CogradModel *model;
    const char *name;
    int number;
} NameSearch;

static void find_variable(CogradModel *model, void *argument)
{
    NameSearch *search = argument;
    search->number = cograd_find_variable(model->model, search->name);
}

static const char *spell_constraint(CogradModel *model, int constraint)
{
    spell_name(model, &(Naming){&model->scratch, SYMBOL_CONSTRAINT, constraint});
    return model->scratch.at;
}

static bool has_name(const void *key, int constraint)
{
    const NameSearch *search = key;
    return !strcmp(spell_constraint(search->model, constraint), search->name);
}

static uint64_t hash_name(const char *name)
{
    return cograd_hash_bytes(0, name, strlen(name));
}

static void find_constraint(CogradModel *model, void *argument)
{
    NameSearch *search = argument;
    Loaded *loaded = &model->loaded;
    for (int i = loaded->constraint_index.count; i < loaded->problem.constraints; i++)
        cograd_lookup_add(loaded->pool, &loaded->constraint_index, hash_name(spell_constraint(model, i)), i);
    search->number = cograd_lookup_find(&loaded->constraint_index, hash_name(search->name), has_name, search);
}

static int number_of(CogradModel *model, Guarded *find, const char *name)
{
    NameSearch search = {model, name, -1};
    return name && !cograd_guard_loaded(model, find, &search) ? search.number : -1;
}

int cograd_variable_number(CogradModel *model, const char *name)
{
    return number_of(model, find_variable, name);
}

int cograd_constraint_number(CogradModel *model, const char *name)
{
    return number_of(model, find_constraint, name);
}

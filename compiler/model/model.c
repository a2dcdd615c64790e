/* model.c: making a model, and putting the statements of its texts in the order in which they run. */
#include "base/machine.h"
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/commands/commands.h"
#include "compiler/model/problem/problem.h"
#include "compiler/model/resolve/resolver.h"

Model *cograd_model_create(Pool *pool, Diagnostics *diagnostics, const ModelOptions *options)
{
    Model *model = TAKE(pool, Model, 1);
    model->pool = pool;
    model->diagnostics = diagnostics;
    if (options)
        model->options = *options;
    if (!model->options.max_steps)
        model->options.max_steps = MAX_STEPS;
    model->reserve = model->options.max_steps;
    model->reader = (Reader){.pool = pool,
                             .diagnostics = diagnostics,
                             .no_files = model->options.no_files,
                             .stop_at_solve = !model->options.solve};
    cograd_reader_start(&model->reader);
    model->scalar_domain = cograd_empty_set(pool, 0);
    model->scalar_domain->count = 1;
    model->values = cograd_resize(pool, NULL, 1, sizeof(Value));
    model->random = cograd_hash_word(model->options.seed + 1, 0);
    model->layout_epoch = -1;
    model->created_at = cograd_now();
    model->session = TAKE(pool, Symbol, 1);
    model->session->store = TAKE(pool, Store, 1);
    model->file_names = cograd_empty_set(pool, 1);
    cograd_begin_subproblems(model);
    return model;
}

Diagnostics *cograd_model_diagnostics(const Model *model)
{
    return model->diagnostics;
}

static bool is_data(const Statement *statement)
{
    return statement->kind == STATEMENT_SET_DATA || statement->kind == STATEMENT_PARAM_DATA;
}

static bool reopens_data(const Statement *statement)
{
    return statement->kind == STATEMENT_RESET_DATA || statement->kind == STATEMENT_UPDATE_DATA ||
           (statement->kind >= STATEMENT_DELETE && statement->kind <= STATEMENT_RESET);
}

bool cograd_holds_solve(const Statement *statement)
{
    if (statement->kind < STATEMENT_FOR || statement->kind > STATEMENT_IF)
        return statement->kind == STATEMENT_SOLVE;
    for (int branch = 0; branch < 2; branch++)
        for (const Statement *inner = branch ? statement->otherwise : statement->body; inner;
             inner = inner->next)
            if (cograd_holds_solve(inner))
                return true;
    return false;
}

/* Whether a command only looks at the model, as every command of MathProg does. */
static bool only_reports(const Statement *statement)
{
    if (statement->kind != STATEMENT_FOR)
        return statement->kind >= STATEMENT_DISPLAY && statement->kind <= STATEMENT_PRINTF;
    for (const Statement *inner = statement->body; inner; inner = inner->next)
        if (!only_reports(inner) && inner->kind != STATEMENT_CHECK)
            return false;
    return true;
}

/* MathProg models solve and print before the data section that ends them. Returns that section, or NULL. */
static const Statement *closing_data(const Statement *statement)
{
    const Statement *section = NULL;
    bool solved = false, reported = false, changed = false;
    for (; statement; statement = statement->next) {
        solved = solved || cograd_holds_solve(statement);
        if (solved && reopens_data(statement))
            return NULL;
        if (is_data(statement)) {
            if (!section && (solved || (reported && !changed)))
                section = statement;
            changed = true;
        } else if (only_reports(statement)) {
            section = NULL;
            reported = true;
        } else {
            section = NULL;
            changed = changed || (statement->kind >= STATEMENT_LET && statement->kind != STATEMENT_CHECK);
        }
    }
    return section;
}

static void queue(Model *model, Statement *statements, ReadMode mode)
{
    const Statement *closing_section = mode == READ_MODEL ? closing_data(statements) : NULL;
    Statements *commands = mode == READ_MODEL ? &model->program : &model->late_commands;
    bool early = mode == READ_DATA;
    for (Statement *statement = statements, *next; statement; statement = next) {
        next = statement->next;
        if (statement == closing_section)
            early = true;
        else if (reopens_data(statement) || cograd_holds_solve(statement))
            early = false;
        if (is_data(statement))
            cograd_announce_data(statement);
        cograd_add_statement(early && is_data(statement) ? &model->early_data : commands, statement);
    }
}

/* The model counts as faulty from before its text is parsed until this has succeeded. */
static Statement *resolved(Model *model, Statement *statements)
{
    int errors = model->diagnostics->errors, slots = model->dummies.count;
    cograd_resolve_statements(model, statements);
    model->values = cograd_resize(model->pool, model->values, model->dummies.count + 1, sizeof(Value));
    memset(model->values + slots, 0, (size_t)(model->dummies.count - slots) * sizeof(Value));
    if (model->diagnostics->errors > errors)
        cograd_throw(cograd_pool_trap(model->pool));
    model->faulty = false;
    return statements;
}

static void read_source(Model *model, const char *name, const char *bytes, size_t length, ReadMode mode)
{
    cograd_require_sound(model);
    model->faulty = true;
    queue(model, resolved(model, cograd_parse(&model->reader, name, bytes, length, mode == READ_DATA)), mode);
}

Statement *cograd_read_named(Model *model, const char *path, Span where, ReadMode mode)
{
    model->faulty = true;
    return resolved(model, cograd_parse_named(&model->reader, path, where, mode == READ_DATA));
}

void cograd_require_sound(Model *model)
{
    if (model->faulty)
        cograd_fatal(model->diagnostics, NOWHERE, "the model cannot be used, since its text has errors");
}

void cograd_model_read_file(Model *model, const char *path, ReadMode mode)
{
    read_source(model, path, NULL, 0, mode);
}

void cograd_model_read_text(Model *model, const char *name, const char *bytes, size_t length, ReadMode mode)
{
    read_source(model, name, bytes ? bytes : "", length, mode);
}

bool cograd_is_in_force(const Symbol *symbol)
{
    return symbol->store->active && !symbol->nameless;
}

Symbols cograd_model_symbols(const Model *model)
{
    return (Symbols){model->symbols.at, model->symbols.count};
}

Symbol *cograd_find_symbol(const Model *model, const char *name)
{
    const Name *found = cograd_find_name(&model->reader, name, strlen(name));
    return found ? found->symbol : NULL;
}

/* Returns the parameter that an option names, or NULL after an error. */
static const Symbol *named_parameter(Model *model, const char *option, const char *name)
{
    const Symbol *symbol = cograd_find_symbol(model, name);
    if (symbol && symbol->kind == SYMBOL_PARAMETER)
        return symbol;
    Suggestion suggestion = {.word = name};
    for (int i = 0; i < model->symbols.count; i++)
        if (model->symbols.at[i]->kind == SYMBOL_PARAMETER)
            cograd_consider(&suggestion, model->symbols.at[i]->name);
    if (strchr(name, '['))
        cograd_error(model->diagnostics, NOWHERE,
                     "%s takes a parameter's name, not an entry; change %s with let, in a further file",
                     option, name);
    else if (symbol)
        cograd_error(model->diagnostics, symbol->name_span, "%s needs a parameter, and %s is %s", option,
                     name, cograd_kind_phrase(symbol));
    else
        cograd_error(model->diagnostics, NOWHERE, "%s: the model has no parameter '%s'%s", option, name,
                     cograd_did_you_mean(model->pool, &suggestion));
    return NULL;
}

void cograd_check_options(Model *model)
{
    const ModelOptions *options = &model->options;
    int errors = model->diagnostics->errors;
    for (int i = 0; i < options->override_count && !model->is_scalar; i++) {
        const char *text = options->overrides[i], *equals = strchr(text, '=');
        if (!equals) {
            cograd_error(model->diagnostics, NOWHERE, "--set takes NAME=VALUE, not '%s'", text);
            continue;
        }
        const Symbol *symbol =
            named_parameter(model, "--set", cograd_take_string(model->pool, text, (size_t)(equals - text)));
        if (symbol && symbol->indexing)
            cograd_error(model->diagnostics, symbol->name_span,
                         "--set needs a scalar parameter, and %s is indexed", symbol->name);
    }
    for (int i = 0; i < options->tunable_count; i++) {
        const Symbol *symbol = named_parameter(model, "--tunable", options->tunables[i]);
        if (symbol && symbol->symbolic)
            cograd_error(model->diagnostics, symbol->name_span,
                         "a tunable parameter holds numbers, and %s is symbolic", symbol->name);
    }
    if (model->diagnostics->errors > errors)
        cograd_throw(cograd_pool_trap(model->pool));
}

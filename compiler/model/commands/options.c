/* options.c: the `option` command. Values are kept for $name, and a few change what commands do. */
#include "compiler/model/commands/commands.h"
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"

static const struct {
    const char *name, *initial;
    bool has_effect;
} known[] = {{"relax_integrality", "0", true}, {"display_precision", "6", true}, {"display_round", "", true},
             {"display_eps", "0", true},       {"omit_zero_rows", "0", true},    {"solver", "cograd", false}};

bool cograd_option_has_effect(const char *name)
{
    for (int i = 0; i < COUNT_OF(known); i++)
        if (!strcmp(known[i].name, name))
            return known[i].has_effect;
    return false;
}

static Option *find_option(Model *model, const char *name)
{
    const Subproblem *current = model->subproblem;
    cograd_spend(model, NOWHERE, current->options.count);
    for (int k = 0; k < current->options.count; k++)
        if (!strcmp(cograd_value_string(model, current->options.at[k].name), name))
            return &current->options.at[k];
    return NULL;
}

static const char *option_text(Model *model, const char *name)
{
    const Option *option = find_option(model, name);
    for (int i = 0; !option && i < COUNT_OF(known); i++)
        if (!strcmp(known[i].name, name))
            return known[i].initial;
    return option ? cograd_value_string(model, option->value) : "";
}

/* A value is a number only if that prints as it was spelled, so that $name & '...' loses nothing. */
Value cograd_option(Model *model, const char *name)
{
    char buffer[NUMBER_SIZE];
    const char *text = option_text(model, name);
    double number;
    if (cograd_read_number(model->pool, text, &number) &&
        !strcmp(cograd_plain_text(model, number, buffer), text))
        return number;
    return cograd_string_value(model, text, strlen(text));
}

double cograd_option_number(Model *model, const char *name)
{
    double number;
    return cograd_read_number(model->pool, option_text(model, name), &number) ? number : 0;
}

static void show_option(Model *model, const char *name)
{
    if (!model->options.print)
        return;
    Text line = {.pool = model->pool};
    cograd_appendf(&line, "option %s ", name);
    cograd_append_value(&line, model, cograd_option(model, name));
    cograd_append(&line, ";\n");
    cograd_send_output(model, line.at, line.length);
    cograd_give_back(line.at);
}

static void apply_setting(Model *model, const Node *setting)
{
    char name_buffer[NUMBER_SIZE], buffer[NUMBER_SIZE];
    const char *name = cograd_plain_text(model, cograd_value(model, setting->kids[0]), name_buffer);
    if (setting->count == 1) {
        show_option(model, name);
        return;
    }
    Text text = {.pool = model->pool};
    for (int i = 1; i < setting->count && text.length <= MAX_STRING_BYTES; i++)
        cograd_append(&text, cograd_plain_text(model, cograd_value(model, setting->kids[i]), buffer));
    Option changed = {cograd_string_value(model, name, strlen(name)),
                      cograd_finish_string(model, &text, setting)};
    Option *option = find_option(model, name);
    if (option)
        *option = changed;
    else
        PUSH(model->pool, model->subproblem->options, changed);
    cograd_changed(model, model->session);
}

void cograd_run_option(Model *model, const Statement *statement)
{
    if (statement->kind == STATEMENT_RESET_OPTIONS) {
        model->subproblem->options.count = 0;
        return;
    }
    cograd_begin_output(model, statement);
    for (int k = 0; !statement->value && k < model->subproblem->options.count; k++)
        show_option(model, cograd_value_string(model, model->subproblem->options.at[k].name));
    for (int i = 0; statement->value && i < statement->value->count; i++)
        apply_setting(model, statement->value->kids[i]);
}

/* failure.c: errors met while evaluating, with the index values at which they were met. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/store/store.h"

enum { SEARCHED_MEMBERS = 1 << 16, NOTED_TASKS = 3, SHOWN_MEMBERS = 6, REFUELLED_STEPS = 1 << 16 };

/* Finds the slot of each level in `wanted`. A dummy that is bound inside the node has a deeper level. */
static void find_slots(const Model *model, const Node *node, uint32_t *wanted, int *slots)
{
    if (!(node->dummies & *wanted))
        return;
    if (node->kind == NODE_DUMMY) {
        slots[model->dummies.at[node->slot].level] = node->slot + 1;
        *wanted &= ~node->dummies;
    }
    for (int i = 0; i < node->count; i++)
        find_slots(model, node->kids[i], wanted, slots);
}

void cograd_append_indices(Text *text, Model *model, const Node *node)
{
    int slots_after[MAX_LIVE_DUMMIES] = {0};
    uint32_t wanted = node->dummies;
    find_slots(model, node, &wanted, slots_after);
    const char *separator = ", where ";
    for (int level = 0; level < MAX_LIVE_DUMMIES; level++) {
        int slot = slots_after[level] - 1;
        if (slot < 0 || !cograd_dummy_name(model, slot))
            continue;
        cograd_appendf(text, "%s%s = ", separator, cograd_dummy_name(model, slot));
        cograd_append_value(text, model, model->values[slot]);
        separator = ", ";
    }
}

/* Ends the tasks under way and throws. The error has been recorded. */
static _Noreturn void give_up(Model *model)
{
    int count = model->tasks.count;
    ModelTask noted[NOTED_TASKS];
    for (int i = 0; i < NOTED_TASKS && i < count; i++)
        noted[i] = model->tasks.at[count - 1 - i];
    cograd_abandon_tasks(model);
    for (int i = 0; i < NOTED_TASKS && i < count; i++) {
        const Symbol *symbol = noted[i].symbol;
        if (noted[i].position == DOMAIN_TASK)
            cograd_note(model->diagnostics, symbol->name_span, "while working out the index set of %s",
                        symbol->name);
        else
            cograd_note(model->diagnostics, symbol->name_span, "while computing %s",
                        cograd_spell_entry_at(model, symbol, noted[i].position));
    }
    cograd_throw(cograd_pool_trap(model->pool));
}

/* Hides the count from cograd_error, which would throw at MAX_ERRORS before the tasks are abandoned. */
static void record(Model *model, Span span, Text *message)
{
    int errors = model->diagnostics->errors;
    model->diagnostics->errors = 0;
    cograd_error(model->diagnostics, span, "%s", cograd_text_string(message));
    model->diagnostics->errors = errors + 1;
    cograd_give_back(message->at);
}

static void end_any_attempt(Model *model)
{
    if (model->attempting)
        cograd_throw(cograd_pool_trap(model->pool));
}

void cograd_fail(Model *model, const Node *node, const char *format, ...)
{
    end_any_attempt(model);
    Text message = {.pool = model->pool};
    va_list arguments;
    va_start(arguments, format);
    cograd_append_list(&message, format, arguments);
    va_end(arguments);
    if (node)
        cograd_append_indices(&message, model, node);
    record(model, node ? node->span : NOWHERE, &message);
    give_up(model);
}

void cograd_fail_at(Model *model, Span span, const char *format, ...)
{
    end_any_attempt(model);
    Text message = {.pool = model->pool};
    va_list arguments;
    va_start(arguments, format);
    cograd_append_list(&message, format, arguments);
    va_end(arguments);
    record(model, span, &message);
    give_up(model);
}

static void append_set(Text *text, Model *model, const Set *set)
{
    Value member[MAX_DIMENSION];
    if (set->kind == SET_PRODUCT && set->count) {
        for (int i = 0; i < set->factor_count; i++) {
            cograd_append(text, i ? " cross " : "");
            append_set(text, model, set->factors[i]);
        }
    } else if (set->kind == SET_RANGE && set->count > 1) {
        cograd_set_member(set, set->count - 1, member);
        cograd_appendf(text, "%s..%s", cograd_spell_value(model, set->from),
                       cograd_spell_value(model, member[0]));
        if (set->step != 1)
            cograd_appendf(text, " by %s", cograd_spell_value(model, set->step));
    } else {
        cograd_append(text, "{");
        for (long k = 0; k < set->count && k < SHOWN_MEMBERS; k++) {
            cograd_set_member(set, k, member);
            cograd_appendf(text, "%s%s", k ? ", " : "", cograd_spell_tuple(model, member, set->dimension));
        }
        cograd_append(text, set->count > SHOWN_MEMBERS ? ", ...}" : "}");
    }
}

/* Offers the strings of a set in place of a subscript that is not among them. */
static void suggest_member(Model *model, const Set *set, const Value *tuple, Suggestion *suggestion)
{
    for (int i = 0; i < set->factor_count; tuple += set->factors[i++]->dimension)
        if (cograd_set_find(set->factors[i], tuple) < 0)
            suggest_member(model, set->factors[i], tuple, suggestion);
    if (set->kind != SET_LIST || set->dimension != 1 || !cograd_is_string(tuple[0]) || suggestion->best)
        return;
    suggestion->word = cograd_value_string(model, tuple[0]);
    for (long k = 0; k < set->count && k < SEARCHED_MEMBERS; k++)
        if (cograd_is_string(set->members[k]))
            cograd_consider(suggestion, cograd_value_string(model, set->members[k]));
}

void cograd_fail_subscripts(Model *model, Span span, const Node *reference, const Symbol *symbol,
                            const Value *subscripts)
{
    end_any_attempt(model);
    Text message = {.pool = model->pool};
    Suggestion suggestion = {0};
    cograd_append(&message, reference ? "" : "there is data for ");
    cograd_append_entry_name(&message, model, symbol, subscripts);
    cograd_append(&message, reference ? " does not exist" : ", which does not exist");
    if (reference)
        cograd_append_indices(&message, model, reference);
    cograd_appendf(&message, ": %s is indexed over ", symbol->name);
    append_set(&message, model, symbol->store->domain);
    suggest_member(model, symbol->store->domain, subscripts, &suggestion);
    cograd_append(&message, cograd_did_you_mean(model->pool, &suggestion));
    record(model, span, &message);
    give_up(model);
}

void cograd_refuel(Model *model, Span span)
{
    long left = model->reserve + model->fuel;
    model->fuel = left < REFUELLED_STEPS ? left : REFUELLED_STEPS;
    model->reserve = left - model->fuel;
    cograd_ask_to_go_on(cograd_pool_trap(model->pool));
    if (left < 0)
        cograd_fail_at(model, span, "the model needs more than %ld steps to work out",
                       model->options.max_steps);
}

/* suffix.c: the value of each suffix. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/problem/problem.h"
#include "compiler/model/store/store.h"

static double bound(Model *model, const Symbol *symbol, long position, bool upper)
{
    const Node *node = upper ? symbol->upper : symbol->lower;
    if (!node)
        return upper ? INFINITY : -INFINITY;
    cograd_bind(model, symbol, position);
    return cograd_bound_value(model, symbol, position, node);
}

/* The value that the bounds apply to. */
static double level(Model *model, const Symbol *symbol, long position)
{
    if (symbol->kind != SYMBOL_CONSTRAINT)
        return cograd_entry(model, symbol, position, NULL);
    cograd_bind(model, symbol, position);
    return cograd_number(model, symbol->body);
}

static double slack(Model *model, const Symbol *symbol, long position, Suffix suffix)
{
    double value = level(model, symbol, position);
    double below = value - bound(model, symbol, position, false),
           above = bound(model, symbol, position, true) - value;
    return suffix == SUFFIX_LSLACK   ? below
           : suffix == SUFFIX_USLACK ? above
                                     : cograd_apply_binary(FUNCTION_MIN, below, above);
}

/* When minimising, a positive multiplier belongs to the lower bound. */
static double dual(Model *model, const Symbol *symbol, long position, Suffix suffix)
{
    const double *reduced_costs = symbol->store->reduced_costs;
    double value = symbol->kind == SYMBOL_CONSTRAINT ? cograd_entry(model, symbol, position, NULL)
                   : reduced_costs                   ? reduced_costs[position]
                                                     : 0;
    bool of_lower = (value > 0) != model->instance.maximize;
    return suffix == SUFFIX_DUAL || of_lower == (suffix == SUFFIX_LDUAL) ? value : 0;
}

static Value word(Model *model, const char *text)
{
    return cograd_string_value(model, text, strlen(text));
}

static Value status(Model *model, const Symbol *symbol, long position, Suffix suffix)
{
    const char *own = symbol->kind == SYMBOL_DEFINED             ? "sub"
                      : !cograd_is_held(model, symbol, position) ? NULL
                      : symbol->kind == SYMBOL_VARIABLE          ? "fix"
                                                                 : "drop";
    if (suffix == SUFFIX_ASTATUS || (suffix == SUFFIX_STATUS && own))
        return word(model, own ? own : "in");
    return cograd_mark(model, symbol, position, cograd_name_of(model, "sstatus"), word(model, "none"));
}

/* Of the last solve of a problem, or with an objective. */
static SolveOutcome outcome_of(Model *model, const Symbol *symbol, long position)
{
    if (symbol->kind == SYMBOL_PROBLEM)
        return cograd_subproblem(model, symbol, position)->outcome;
    SolveOutcome none = cograd_no_outcome(model);
    return (SolveOutcome){
        cograd_mark(model, symbol, position, cograd_name_of(model, "result"), none.result),
        cograd_mark(model, symbol, position, cograd_name_of(model, "message"), none.message),
        cograd_mark(model, symbol, position, cograd_name_of(model, "result_num"), none.number)};
}

static Value outcome_part(SolveOutcome outcome, Suffix suffix)
{
    if (suffix == SUFFIX_EXITCODE)
        return outcome.number < 0 ? -1 : 0;
    return suffix == SUFFIX_RESULT    ? outcome.result
           : suffix == SUFFIX_MESSAGE ? outcome.message
                                      : outcome.number;
}

static double number_of(Model *model, const Symbol *symbol, long position)
{
    cograd_lay_out(model);
    return (double)((symbol->kind == SYMBOL_VARIABLE ? symbol->offset : symbol->store->first_number) +
                    position + 1);
}

Value cograd_suffix_value(Model *model, const Symbol *symbol, long position, const Node *node)
{
    Suffix suffix = node->op;
    switch (suffix) {
    case SUFFIX_INIT0:
        return cograd_original_start(model, symbol, position);
    case SUFFIX_LB:
    case SUFFIX_UB:
        return bound(model, symbol, position, suffix == SUFFIX_UB);
    case SUFFIX_SLACK:
    case SUFFIX_LSLACK:
    case SUFFIX_USLACK:
        return slack(model, symbol, position, suffix);
    case SUFFIX_DUAL:
    case SUFFIX_LDUAL:
    case SUFFIX_UDUAL:
        return dual(model, symbol, position, suffix);
    case SUFFIX_NUMBER:
        return number_of(model, symbol, position);
    case SUFFIX_NOTHING:
        return 0;
    case SUFFIX_KEPT:
    case SUFFIX_KEPT_SYMBOLIC:
        return cograd_mark(model, symbol, position, node->name, 0);
    case SUFFIX_SSTATUS:
    case SUFFIX_ASTATUS:
    case SUFFIX_STATUS:
        return status(model, symbol, position, suffix);
    case SUFFIX_SENSE:
        return word(model, symbol->maximize ? "maximize" : "minimize");
    case SUFFIX_VAL:
    case SUFFIX_BODY:
        return level(model, symbol, position);
    default:
        return outcome_part(outcome_of(model, symbol, position), suffix);
    }
}

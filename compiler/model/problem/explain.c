/* explain.c: finding the operation that makes a value or a derivative infinite or not a number. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/interpret/wide.h"
#include "compiler/model/store/store.h"
#include "compiler/model/problem/problem.h"

#include <math.h>

/* Compiled code survives many an overflow inside a finite value, and many a root that is multiplied by 0, so
 * those are suspected last. */
typedef enum { FAULT_VALUE, FAULT_SLOPE, FAULT_HIDDEN } Fault;

typedef struct {
    Model *model;
    Text *sentence;
    Fault fault;          /* what is looked for */
    const Symbol *symbol; /* in whose formula, and for which entry */
    long position;
    const Node *culprit;
} FaultSearch;

static bool is_finite_here(Model *model, const Node *node)
{
    return node->type != TYPE_NUMBER || isfinite(cograd_number(model, node));
}

static bool term_is_finite(void *context)
{
    const FaultSearch *search = context;
    return is_finite_here(search->model, search->culprit->kids[1]);
}

/* The operand that is not finite either, with the dummies left set for it; NULL if all are finite. */
static const Node *faulty_operand(FaultSearch *search, const Node *node)
{
    Model *model = search->model;
    if (node->kind == NODE_REFERENCE && node->symbol->kind == SYMBOL_DEFINED) {
        search->position = cograd_position(model, node);
        search->symbol = node->symbol;
        cograd_bind(model, search->symbol, search->position);
        return search->symbol->body;
    }
    if (node->kind == NODE_IF)
        return node->kids[cograd_truth(model, node->kids[0]) ? 1 : 2];
    if (node->kind == NODE_ITERATED)
        return cograd_each(model, node->kids[0], term_is_finite, search) ? NULL : node->kids[1];
    for (int i = 0; node->kind != NODE_REFERENCE && i < node->count; i++)
        if (!is_finite_here(model, node->kids[i]))
            return node->kids[i];
    return NULL;
}

static bool finds_value(FaultSearch *search, const Node *node)
{
    if (is_finite_here(search->model, node))
        return false;
    for (; node; node = faulty_operand(search, node))
        search->culprit = node;
    return true;
}

static bool varies(const Node *node)
{
    return node->flags & NODE_VARIABLE;
}

static bool power_is_singular(Model *model, const Node *node)
{
    double base = cograd_number(model, node->kids[0]), exponent = cograd_number(model, node->kids[1]);
    if (varies(node->kids[1]) && (base < 0 || (base == 0 && exponent <= 0)))
        return true;
    return varies(node->kids[0]) && exponent != 0 && !isfinite(exponent * pow(base, exponent - 1));
}

/* Whether the operation's own derivative is not finite, whatever those of its operands are. */
static bool is_singular(Model *model, const Node *node, Fault fault)
{
    if (node->kind == NODE_POWER)
        return power_is_singular(model, node);
    if (!is_finite_here(model, node)) /* and hidden by what encloses it, as in 1 / exp(x) */
        return fault == FAULT_HIDDEN;
    if (node->kind != NODE_CALL)
        return false;
    double a = cograd_number(model, node->kids[0]);
    switch (node->op) {
    case FUNCTION_SQRT:
    case FUNCTION_LOG:
    case FUNCTION_LOG10:
    case FUNCTION_LOG2:
        return !isfinite(1 / a) && (node->op == FUNCTION_SQRT ? a == 0 : a != 0);
    case FUNCTION_ASIN:
    case FUNCTION_ACOS:
    case FUNCTION_ACOSH:
        return fabs(a) == 1;
    case FUNCTION_CBRT:
        return a == 0;
    case FUNCTION_HYPOT:
        return cograd_number(model, node) == 0;
    case FUNCTION_ATAN2:
        return a == 0 && cograd_number(model, node->kids[1]) == 0;
    default:
        return false;
    }
}

/* Compiled code takes neither branch when a condition compares what is not a number. */
static bool finds_in_condition(FaultSearch *search, const Node *node)
{
    if (!varies(node) || node->kind == NODE_ITERATED)
        return false;
    if (node->type != TYPE_TRUTH)
        return isnan(cograd_value(search->model, node)) && finds_value(search, node);
    for (int i = 0; i < node->count; i++) {
        if (finds_in_condition(search, node->kids[i]))
            return true;
        if ((node->kind == NODE_AND || node->kind == NODE_OR) &&
            cograd_truth(search->model, node->kids[i]) == (node->kind == NODE_OR))
            break;
    }
    return false;
}

static bool finds_derivative(FaultSearch *search, const Node *node);

typedef struct {
    FaultSearch *search;
    const Node *term;
} TermSearch;

static bool term_is_smooth(void *context)
{
    const TermSearch *term_search = context;
    return !finds_derivative(term_search->search, term_search->term);
}

static bool has_two_zeros(Model *model, const Node *product)
{
    int zeros = 0;
    for (int i = 0; i < product->count; i++)
        zeros += product->kids[i]->join == OP_MULTIPLY && cograd_number(model, product->kids[i]) == 0;
    return zeros >= 2;
}

static bool finds_derivative(FaultSearch *search, const Node *node)
{
    Model *model = search->model;
    if (!varies(node) || node->kind == NODE_REFERENCE)
        return false;
    if (node->kind == NODE_PRODUCT &&
        (cograd_vanishes(model, node) || (search->fault == FAULT_SLOPE && has_two_zeros(model, node))))
        return false;
    if (node->type == TYPE_TRUTH)
        return finds_in_condition(search, node);
    if (node->kind == NODE_IF)
        return finds_in_condition(search, node->kids[0]) ||
               finds_derivative(search, node->kids[cograd_truth(model, node->kids[0]) ? 1 : 2]);
    if (node->kind == NODE_ITERATED)
        return !cograd_each(model, node->kids[0], term_is_smooth, &(TermSearch){search, node->kids[1]});
    for (int i = 0; i < node->count; i++)
        if (finds_derivative(search, node->kids[i]))
            return true;
    search->culprit = node;
    return is_singular(model, node, search->fault);
}

static bool finds_in_entry(FaultSearch *search, const Symbol *symbol, long position)
{
    search->symbol = symbol;
    search->position = position;
    cograd_bind(search->model, symbol, position);
    return (search->fault == FAULT_VALUE ? finds_value : finds_derivative)(search, symbol->body);
}

static bool finds_in_families(FaultSearch *search, const SymbolList *families)
{
    for (int i = 0; i < families->count; i++)
        for (int k = 0; k < families->at[i]->size; k++)
            if (finds_in_entry(search, families->at[i], cograd_position_of(families->at[i], k)))
                return true;
    return false;
}

static bool finds(FaultSearch *search, Fault fault)
{
    const Model *model = search->model;
    search->fault = fault;
    return (model->instance.objective &&
            finds_in_entry(search, model->instance.objective, model->instance.objective_position)) ||
           finds_in_families(search, &model->constraints) ||
           (fault != FAULT_VALUE && finds_in_families(search, &model->defined));
}

static void append_number(Text *text, Model *model, const Node *node)
{
    double value = cograd_number(model, node);
    if (isfinite(value))
        cograd_appendf(text, "%.6g", value + 0);
    else
        cograd_append_value(text, model, value);
}

/* The operation with its operands' values: log(-1), (-8)^0.5, a division by 0. */
static void append_operation(Text *text, Model *model, const Node *node)
{
    if (node->kind == NODE_CALL || node->kind == NODE_POWER) {
        bool call = node->kind == NODE_CALL;
        cograd_append(text, call ? cograd_builtins[node->op].name : "");
        for (int i = 0; i < node->count && i < 2; i++) {
            cograd_append(text, !i ? "(" : call ? ", " : ")^(");
            append_number(text, model, node->kids[i]);
        }
        cograd_append(text, node->count > 2 ? ", ...)" : ")");
        return;
    }
    for (int i = 1; node->kind == NODE_PRODUCT && i < node->count; i++)
        if (node->kids[i]->join == OP_DIVIDE && cograd_number(model, node->kids[i]) == 0) {
            cograd_append(text, "a division by 0");
            return;
        }
    if (node->kind == NODE_REFERENCE || node->kind == NODE_NUMBER || node->kind == NODE_DUMMY)
        append_number(text, model, node);
    else
        cograd_append(text, node->kind == NODE_ITERATED && node->op >= OP_MIN ? "taken over no members"
                                                                              : "too large to hold");
}

static void search_and_describe(void *argument)
{
    FaultSearch *search = argument;
    Model *model = search->model;
    if (!finds(search, FAULT_VALUE) && !finds(search, FAULT_SLOPE) && !finds(search, FAULT_HIDDEN)) {
        search->culprit = NULL;
        return;
    }
    SymbolKind kind = search->symbol->kind;
    Text *text = search->sentence;
    cograd_appendf(text, "in the %s %s, %s is ",
                   kind == SYMBOL_OBJECTIVE    ? "objective"
                   : kind == SYMBOL_CONSTRAINT ? "constraint"
                                               : "defined variable",
                   cograd_spell_entry_at(model, search->symbol, search->position),
                   cograd_spell_source(model, search->culprit->span));
    append_operation(text, model, search->culprit);
    cograd_append_indices(text, model, search->culprit);
    if (search->culprit->kind == NODE_CALL || search->culprit->kind == NODE_POWER)
        cograd_append(text, !is_finite_here(model, search->culprit) ? ", which has no finite value"
                                                                    : ", which has no finite derivative");
}

void cograd_try_point(Model *model, const double *x)
{
    model->trial = x;
    cograd_point_changed(model);
}

bool cograd_explain_not_finite(Model *model, const double *x, Text *sentence, Span *where)
{
    FaultSearch search = {.model = model, .sentence = sentence};
    Trap *trap = cograd_pool_trap(model->pool);
    cograd_try_point(model, x);
    bool finished = cograd_try(trap, search_and_describe, &search);
    cograd_try_point(model, NULL);
    if (!finished)
        cograd_throw(trap);
    if (search.culprit && where)
        *where = search.culprit->span;
    return search.culprit != NULL;
}

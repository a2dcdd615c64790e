/* notation.c: a node or a declaration of the file as a model would write it, for messages and exports. */
#include "compiler/nl/file.h"

#include "compiler/model/builtin.h"
#include "compiler/model/value.h"

typedef enum {
    AS_IF,
    AS_OR,
    AS_AND,
    AS_NOT,
    AS_RELATION,
    AS_SUM,
    AS_PRODUCT,
    AS_SIGN,
    AS_POWER,
    AS_ATOM
} Tie;

typedef struct {
    const Model *model;
    Text *text;
    size_t limit;
} Writing;

static bool is_infix(const Node *node)
{
    return node->kind == NODE_CALL && node->op >= FUNCTION_MOD && node->op <= FUNCTION_LESS;
}

static Tie tie_of(const Node *node)
{
    static const Tie TIES[] = {[NODE_NEGATE] = AS_SIGN,     [NODE_SUM] = AS_SUM,
                               [NODE_PRODUCT] = AS_PRODUCT, [NODE_POWER] = AS_POWER,
                               [NODE_IF] = AS_IF,           [NODE_AND] = AS_AND,
                               [NODE_OR] = AS_OR,           [NODE_COMPARE] = AS_RELATION,
                               [NODE_NOT] = AS_NOT};
    if (node->kind == NODE_NUMBER)
        return node->number < 0 ? AS_SIGN : AS_ATOM;
    if (node->kind == NODE_REFERENCE || node->kind == NODE_CALL)
        return is_infix(node) ? AS_IF : AS_ATOM;
    return TIES[node->kind];
}

static void write_before_kid(Text *text, const Node *node, int k)
{
    static const char *const JOINS[] = {
        [OP_ADD] = " + ",    [OP_SUBTRACT] = " - ",   [OP_MULTIPLY] = " * ",
        [OP_DIVIDE] = " / ", [OP_LESS] = " < ",       [OP_LESS_EQUAL] = " <= ",
        [OP_EQUAL] = " = ",  [OP_NOT_EQUAL] = " <> ", [OP_GREATER_EQUAL] = " >= ",
        [OP_GREATER] = " > "};
    if (node->kind == NODE_IF)
        cograd_append(text, !k ? "if " : k == 1 ? " then " : " else ");
    else if (node->kind == NODE_NEGATE || node->kind == NODE_NOT)
        cograd_append(text, node->kind == NODE_NOT ? "not " : "-");
    else if (node->kind == NODE_CALL && k == is_infix(node))
        cograd_appendf(text, k ? " %s " : "%s(", cograd_builtins[node->op].name);
    else if (k)
        cograd_append(text, node->kind == NODE_CALL    ? ", "
                            : node->kind == NODE_POWER ? "^"
                            : node->kind == NODE_AND   ? " and "
                            : node->kind == NODE_OR    ? " or "
                                                       : JOINS[node->kids[k]->join]);
}

/* How tightly a kid has to hold together to go without parentheses. */
static Tie tie_for_kid(const Node *node, int k)
{
    if (node->kind == NODE_CALL)
        return is_infix(node) ? AS_ATOM : AS_IF;
    bool is_added = node->kind == NODE_SUM && node->kids[k]->join == OP_ADD;
    return tie_of(node) + !(is_added || (node->kind == NODE_PRODUCT && !k));
}

static void write_node(const Writing *writing, const Node *node, Tie least)
{
    Text *text = writing->text;
    bool enclosed = tie_of(node) < least;
    cograd_append(text, enclosed ? "(" : "");
    if (node->kind == NODE_NUMBER)
        cograd_append_value(text, writing->model, node->number);
    else if (node->kind == NODE_REFERENCE)
        cograd_append(text, node->symbol->name);
    for (int k = 0; k < node->count && text->length <= writing->limit; k++) {
        write_before_kid(text, node, k);
        write_node(writing, node->kids[k], tie_for_kid(node, k));
    }
    cograd_append(text, node->kind == NODE_CALL && !is_infix(node) ? ")" : "");
    cograd_append(text, enclosed ? ")" : "");
}

static void write_part(const Writing *writing, const char *before, const Node *node, const char *after)
{
    if (!node)
        return;
    cograd_append(writing->text, before);
    write_node(writing, node, AS_SUM);
    cograd_append(writing->text, after);
}

static void write_declaration(const Writing *writing, const Symbol *symbol)
{
    const char *keyword = symbol->kind == SYMBOL_CONSTRAINT  ? "subject to"
                          : symbol->kind != SYMBOL_OBJECTIVE ? "var"
                          : symbol->maximize                 ? "maximize"
                                                             : "minimize";
    cograd_appendf(writing->text, "%s %s%s", keyword, symbol->name,
                   symbol->kind == SYMBOL_VARIABLE  ? ""
                   : symbol->kind == SYMBOL_DEFINED ? " = "
                                                    : ": ");
    bool is_equation = symbol->lower == symbol->upper;
    bool is_range = symbol->body && symbol->lower && symbol->upper && !is_equation;
    write_part(writing, "", is_range ? symbol->lower : NULL, " <= ");
    write_part(writing, "", symbol->body, "");
    write_part(writing, is_equation && symbol->body ? " = " : " >= ", is_range ? NULL : symbol->lower, "");
    write_part(writing, " <= ", is_equation && symbol->body ? NULL : symbol->upper, "");
    write_part(writing, " := ", symbol->body ? NULL : symbol->initial, "");
    cograd_append(writing->text, ";");
}

void cograd_nl_translate(const void *context, uint32_t formula, Text *text, size_t limit)
{
    const NlFile *file = context;
    Writing writing = {file->model, text, limit};
    if (formula % 2)
        write_declaration(&writing, cograd_model_symbols(file->model).at[formula / 2]);
    else
        write_node(&writing, file->formulas.at[formula / 2], AS_IF);
}

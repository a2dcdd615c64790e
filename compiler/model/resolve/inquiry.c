/* inquiry.c: the functions and names that are not in the table of built-ins: inquiries, those that resolving
 * settles by itself, and other spellings of built-ins. */
#include "compiler/model/resolve/macro.h"

typedef struct {
    const char *name;
    Inquiry inquiry;
    int least, most; /* arguments or subscripts */
    NodeType type;
} InquiryRow;

static const InquiryRow functions[] = {
    {"match", INQUIRY_MATCH, 2, 2, TYPE_NUMBER},
    {"sub", INQUIRY_SUB, 3, 3, TYPE_SYMBOLIC},
    {"gsub", INQUIRY_GSUB, 3, 3, TYPE_SYMBOLIC},
    {"num0", INQUIRY_NUM0, 1, 1, TYPE_NUMBER},
    {"time", INQUIRY_TIME, 0, 0, TYPE_NUMBER},
    {"gmtime", INQUIRY_TIME, 0, 0, TYPE_NUMBER},
    {"ctime", INQUIRY_CTIME, 0, 1, TYPE_SYMBOLIC},
    {"time2str", INQUIRY_TIME_TO_TEXT, 2, 2, TYPE_SYMBOLIC},
    {"str2time", INQUIRY_TEXT_TO_TIME, 2, 2, TYPE_NUMBER},
    {"$", INQUIRY_OPTION, 1, 1, TYPE_SYMBOLIC},
};

/* Each roll's count comes first, which cograd_spell_out_generic relies on. */
static const InquiryRow generics[] = {
    {"_nvars", INQUIRY_COUNT_VARIABLES, 0, 0, TYPE_NUMBER},
    {"_varname", INQUIRY_VARIABLE_NAME, 1, 1, TYPE_SYMBOLIC},
    {"_var", INQUIRY_VARIABLE, 1, 1, TYPE_NUMBER},
    {"_ncons", INQUIRY_COUNT_CONSTRAINTS, 0, 0, TYPE_NUMBER},
    {"_conname", INQUIRY_CONSTRAINT_NAME, 1, 1, TYPE_SYMBOLIC},
    {"_con", INQUIRY_CONSTRAINT, 1, 1, TYPE_NUMBER},
    {"_nobjs", INQUIRY_COUNT_OBJECTIVES, 0, 0, TYPE_NUMBER},
    {"_objname", INQUIRY_OBJECTIVE_NAME, 1, 1, TYPE_SYMBOLIC},
    {"_obj", INQUIRY_OBJECTIVE, 1, 1, TYPE_NUMBER},
    {"_snvars", INQUIRY_COUNT_VARIABLES, 0, 0, TYPE_NUMBER},
    {"_svarname", INQUIRY_VARIABLE_NAME, 1, 1, TYPE_SYMBOLIC},
    {"_svar", INQUIRY_VARIABLE, 1, 1, TYPE_NUMBER},
    {"_sncons", INQUIRY_COUNT_ROWS, 0, 0, TYPE_NUMBER},
    {"_sconname", INQUIRY_ROW_NAME, 1, 1, TYPE_SYMBOLIC},
    {"_scon", INQUIRY_ROW, 1, 1, TYPE_NUMBER},
    {"_snobjs", INQUIRY_COUNT_OBJECTIVES, 0, 0, TYPE_NUMBER},
    {"_sobjname", INQUIRY_OBJECTIVE_NAME, 1, 1, TYPE_SYMBOLIC},
    {"_sobj", INQUIRY_OBJECTIVE, 1, 1, TYPE_NUMBER},
};

/* A name, and the built-in that it stands for or NULL for 0. */
static const char *const synonyms[][2] = {
    {"_solve_user_time", "_solve_time"},
    {"_total_solve_user_time", "_total_solve_time"},
    {"_ampl_user_time", "_ampl_time"},
    {"_solve_system_time", NULL},
    {"_total_solve_system_time", NULL},
    {"_ampl_system_time", NULL},
    {"solve_exitcode", NULL},
    {"solve_exitcode_max", NULL},
    {"_shell_time", NULL},
    {"_total_shell_time", NULL},
    {"shell_exitcode", NULL},
    {"_nccons", NULL},
    {"_snccons", NULL},
    {"_nlogcons", NULL},
    {"_snlogcons", NULL},
    {"_snbvars", NULL},
    {"_snivars", NULL},
};

static const InquiryRow *find_row(const InquiryRow *rows, int count, const Name *name)
{
    for (int i = 0; i < count; i++)
        if (rows[i].name[0] == name->text[0] && !strcmp(rows[i].name, name->text))
            return &rows[i];
    return NULL;
}

static Node *resolve_row(Resolver *resolver, Node *node, const InquiryRow *row, const char *noun)
{
    if (node->count < row->least || node->count > row->most)
        return cograd_reject(resolver, node, "%s takes %s%d %s%s, not %d", row->name,
                             row->least < row->most ? "at most " : "", row->most, noun,
                             row->most == 1 ? "" : "s", node->count);
    node->kind = NODE_INQUIRY;
    node->op = (uint8_t)row->inquiry;
    node->type = (uint8_t)row->type;
    for (int i = 0; i < node->count; i++)
        node->kids[i] = cograd_resolve_as(resolver, node->kids[i], WANT_VALUE);
    cograd_require_fixed(resolver, cograd_inherit(node), row->name);
    if (resolver->symbol && row->inquiry >= INQUIRY_OPTION)
        cograd_note_use(resolver, resolver->model->session);
    return node;
}

static Node *resolve_generic(Resolver *resolver, Node *node, const InquiryRow *row)
{
    bool in_data = resolver->symbol && resolver->symbol->kind <= SYMBOL_PARAMETER;
    if (resolver->context != IN_COMMAND && !in_data)
        return cograd_reject(resolver, node, "only commands, sets and parameters can use %s", row->name);
    resolver->surveys = true;
    if (cograd_question_of(row->inquiry) == ASKS_ENTRY && !in_data)
        node->flags |= NODE_VARIABLE;
    return resolve_row(resolver, node, row, "subscript");
}

Node *cograd_resolve_bare_call(Resolver *resolver, Node *node)
{
    Context context = resolver->context;
    node->kind = NODE_CALL;
    if (context == IN_REPORT && !node->count) {
        cograd_note_use(resolver, resolver->model->session);
        resolver->context = IN_COMMAND;
    }
    node = cograd_resolve_call(resolver, node);
    resolver->context = context;
    return node;
}

Node *cograd_resolve_special_name(Resolver *resolver, Node *node)
{
    const InquiryRow *row = find_row(generics, COUNT_OF(generics), node->name);
    if (row)
        return resolve_generic(resolver, node, row);
    for (int i = 0; !node->count && i < COUNT_OF(synonyms); i++) {
        if (strcmp(synonyms[i][0], node->name->text) != 0)
            continue;
        if (!synonyms[i][1])
            return cograd_number_node(resolver, node->span, 0);
        node->name = cograd_private_name(resolver, synonyms[i][1]);
        return cograd_resolve_bare_call(resolver, node);
    }
    return NULL;
}

static Node *name_node(Resolver *resolver, Name *name, Span span, int count)
{
    Node *node = cograd_new_node(resolver->model->pool, NODE_NAME, span, count);
    node->name = name;
    return node;
}

Node *cograd_spell_out_generic(Resolver *resolver, Node *item)
{
    Node *whole = item->kind == NODE_SUFFIX ? item->kids[0] : item;
    if (whole->kind != NODE_NAME || whole->count || whole->name->symbol || whole->name->slot_after ||
        whole->name->macro)
        return item;
    const InquiryRow *row = find_row(generics, COUNT_OF(generics), whole->name);
    if (!row || !row->most)
        return item;
    Span span = item->span;
    Name *index = cograd_private_name(resolver, "_j");
    Name *count = cograd_private_name(resolver, row[-(int)cograd_question_of(row->inquiry)].name);
    Node *entry = name_node(resolver, whole->name, whole->span, 1);
    entry->kids[0] = name_node(resolver, index, span, 0);
    if (item != whole)
        item->kids[0] = entry;
    Node *range = cograd_pair(resolver, NODE_RANGE, 0, cograd_number_node(resolver, span, 1),
                              name_node(resolver, count, span, 0));
    Node *indexing = cograd_new_node(resolver->model->pool, NODE_INDEXING, span, 1);
    indexing->kids[0] = cograd_pair(resolver, NODE_IN, 0, name_node(resolver, index, span, 0), range);
    return cograd_pair(resolver, NODE_ITERATED, OP_CONCATENATE, indexing, item != whole ? item : entry);
}

/* alias(x) and indexarity(x). */
static Node *describe_declaration(Resolver *resolver, Node *call, bool wants_alias)
{
    const Symbol *symbol = call->count == 1 && call->kids[0]->kind == NODE_NAME && !call->kids[0]->count
                               ? call->kids[0]->name->symbol
                               : NULL;
    if (!symbol)
        return cograd_reject(resolver, call, "%s takes the name of a declaration", call->name->text);
    Node *result = cograd_number_node(resolver, call->span, symbol->arity);
    if (wants_alias) {
        result->kind = NODE_STRING;
        result->type = TYPE_SYMBOLIC;
        result->name =
            cograd_name_of(resolver->model, symbol->store->alias ? symbol->store->alias->text : "");
    }
    return result;
}

/* Turns repeated items into iterated operators. Given a value, each item becomes `value = item`. */
static Node *fold_list(Resolver *resolver, Node *item, Operator op, Name *value)
{
    if (cograd_is_repeated_item(item)) {
        item->op = (uint8_t)op;
        item->kids[1] = fold_list(resolver, item->kids[1], op, value);
    } else if (value) {
        item->join = OP_EQUAL;
        item = cograd_pair(resolver, NODE_COMPARE, 0, name_node(resolver, value, item->span, 0), item);
        item->depth = 1; /* resolving counts the levels afresh */
    }
    return item;
}

/* numberof k in (a, {i in I} b[i]) is (k = a) + sum {i in I} (k = b[i]). */
static Node *resolve_numberof(Resolver *resolver, Node *call)
{
    Node *list = call->kids[1],
         *sum = cograd_new_node(resolver->model->pool, NODE_SUM, call->span, list->count + 1);
    Name *value = cograd_name_argument(resolver, call->kids[0], NULL);
    sum->kids[0] = cograd_number_node(resolver, call->span, 0);
    for (int i = 0; i < list->count; i++)
        sum->kids[i + 1] = fold_list(resolver, list->kids[i], OP_ADD, value);
    cograd_begin_call(resolver, call->span);
    sum = cograd_resolve(resolver, sum);
    cograd_end_call(resolver);
    return sum;
}

Node *cograd_resolve_special_call(Resolver *resolver, Node *call)
{
    const char *name = call->name->text;
    if (call->op == CALL_INFIX && !strcmp(name, "numberof"))
        return resolve_numberof(resolver, call);
    bool is_min = !strcmp(name, "min");
    for (int i = 0; (is_min || !strcmp(name, "max")) && i < call->count; i++)
        fold_list(resolver, call->kids[i], is_min ? OP_MIN : OP_MAX, NULL);
    if (call->count == 2 && !strcmp(name, "atan")) /* as in MathProg */
        call->name = cograd_private_name(resolver, "atan2");
    if (call->name->symbol || call->name->slot_after)
        return NULL;
    if (!strcmp(name, "alias") || !strcmp(name, "indexarity"))
        return describe_declaration(resolver, call, name[0] == 'a');
    const InquiryRow *row = find_row(functions, COUNT_OF(functions), call->name);
    return row ? resolve_row(resolver, call, row, "argument") : cograd_resolve_special_name(resolver, call);
}

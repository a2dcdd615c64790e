/* declaration.c: from a declaration to a symbol. */
#include "compiler/model/resolve/macro.h"

enum { TASK_WEIGHT = 4 };

bool cograd_claim_name(Model *model, const Statement *declaration)
{
    const Name *name = declaration->name;
    const Symbol *earlier = name->symbol;
    if (!earlier && !name->macro)
        return true;
    bool may_be_data = earlier && !earlier->body &&
                       (earlier->kind == SYMBOL_SET
                            ? declaration->kind == STATEMENT_SET
                            : earlier->kind == SYMBOL_PARAMETER && declaration->kind == STATEMENT_PARAM);
    cograd_error(model->diagnostics, declaration->name_span, "%s is declared twice%s", name->text,
                 may_be_data ? "; to give it data, write 'data;' first" : "");
    cograd_note(model->diagnostics, earlier ? earlier->name_span : name->macro->name_span,
                "it was first declared here, as %s", earlier ? cograd_kind_phrase(earlier) : "a function");
    return false;
}

Symbol *cograd_blank_symbol(Model *model, SymbolKind kind, const char *name)
{
    Symbol *symbol = TAKE(model->pool, Symbol, 1);
    *symbol = (Symbol){.kind = kind, .name = name, .store = TAKE(model->pool, Store, 1)};
    symbol->store->generation = FIRST_GENERATION;
    symbol->store->flags = kind >= SYMBOL_VARIABLE ? NODE_VARIABLE : 0;
    return symbol;
}

void cograd_foresee(Resolver *resolver, const Node *use)
{
    Model *model = resolver->model;
    Symbol *symbol = use->name->symbol = cograd_blank_symbol(model, SYMBOL_DEFINED, use->name->text);
    symbol->arity = use->count;
    symbol->name_span = use->span;
    symbol->recursive = true;
    symbol->store->forward_use = use;
    symbol->store->height = UNBOUNDED_HEIGHT;
    PUSH(model->pool, resolver->foreseen, symbol);
    resolver->awaited++;
}

static void refuse_forward_use(Resolver *resolver, const Symbol *foreseen)
{
    cograd_error(resolver->model->diagnostics, foreseen->store->forward_use->span,
                 "'%s' is not declared yet; a declaration comes before its first use, unless one defined "
                 "variable uses another",
                 foreseen->name);
}

void cograd_settle_foreseen(Resolver *resolver)
{
    for (int k = 0; k < resolver->foreseen.count; k++)
        if (resolver->foreseen.at[k]->store->forward_use)
            refuse_forward_use(resolver, resolver->foreseen.at[k]);
    resolver->foreseen.count = resolver->awaited = 0;
}

static Symbol *new_symbol(Resolver *resolver, const Statement *statement)
{
    static const SymbolKind kinds[] = {[STATEMENT_SET] = SYMBOL_SET,
                                       [STATEMENT_PARAM] = SYMBOL_PARAMETER,
                                       [STATEMENT_VAR] = SYMBOL_VARIABLE,
                                       [STATEMENT_MINIMIZE] = SYMBOL_OBJECTIVE,
                                       [STATEMENT_MAXIMIZE] = SYMBOL_OBJECTIVE,
                                       [STATEMENT_CONSTRAINT] = SYMBOL_CONSTRAINT,
                                       [STATEMENT_PROBLEM] = SYMBOL_PROBLEM};
    Model *model = resolver->model;
    Symbol *symbol = statement->name->symbol;
    if (!symbol || !symbol->store->forward_use) {
        symbol = cograd_blank_symbol(model, kinds[statement->kind], statement->name->text);
        if (cograd_claim_name(model, statement))
            statement->name->symbol = symbol;
    }
    symbol->kind = kinds[statement->kind];
    symbol->number = model->symbols.count;
    symbol->span = statement->span;
    symbol->name_span = statement->name_span;
    symbol->maximize = statement->kind == STATEMENT_MAXIMIZE;
    symbol->store->alias = statement->alias;
    symbol->store->first_slot = model->dummies.count;
    PUSH(model->pool, model->symbols, symbol);
    return symbol;
}

/* Checks a declaration against its forward use. Any variable that is declared in between may lie on a cycle
 * through that use, so it counts as recursive. */
static void close_forward_use(Resolver *resolver, Symbol *symbol)
{
    const Node *use = symbol->store->forward_use;
    if (resolver->awaited && (symbol->kind == SYMBOL_VARIABLE || symbol->kind == SYMBOL_DEFINED))
        symbol->recursive = true;
    if (!use)
        return;
    if (symbol->kind != SYMBOL_DEFINED)
        refuse_forward_use(resolver, symbol);
    else if (use->count != symbol->arity)
        cograd_error(resolver->model->diagnostics, use->span, "%s takes %d subscript%s, not %d", symbol->name,
                     symbol->arity, symbol->arity == 1 ? "" : "s", use->count);
    symbol->store->forward_use = NULL;
    resolver->awaited--;
}

static void index_symbol(Resolver *resolver, Symbol *symbol, Node *indexing)
{
    Store *store = symbol->store;
    if (!indexing) {
        symbol->arity = 0;
        store->domain = resolver->model->scalar_domain;
        store->ready = true;
        return;
    }
    store->table = TAKE(resolver->model->pool, EntryTable, 1);
    resolver->in_indexing = true;
    symbol->indexing = cograd_open_scope(resolver, indexing);
    resolver->in_indexing = false;
    symbol->arity = symbol->indexing->dimension;
    store->flags |= symbol->indexing->flags & NODE_FAULTY;
}

void cograd_declare_initial(Resolver *resolver, Name *name)
{
    index_symbol(resolver, new_symbol(resolver, &(Statement){.kind = STATEMENT_PROBLEM, .name = name}), NULL);
}

static Node *resolve_part(Resolver *resolver, Node *part)
{
    if (part->kind == NODE_NAME)
        part = cograd_resolve_reference(resolver, part, true);
    if (part->kind != NODE_REFERENCE || part->symbol->kind < SYMBOL_VARIABLE)
        cograd_reject(resolver, part, "a problem lists variables, constraints and objectives");
    return part;
}

static void define_problem(Resolver *resolver, Symbol *symbol, Node *parts)
{
    resolver->context = IN_COMMAND;
    resolver->kept = false;
    symbol->body = cograd_resolve_list(resolver, parts, resolve_part);
}

static bool is_sound_relation(Resolver *resolver, Node *relation)
{
    if (relation->kind != NODE_COMPARE)
        cograd_reject(
            resolver, relation,
            relation->type == TYPE_TRUTH
                ? "logical constraints are not supported; write each comparison as a constraint of its own"
                : "a constraint needs =, <= or >=");
    for (int i = 0; i < relation->count && !cograd_is_faulty(relation); i++) {
        Operator join = relation->kids[i]->join;
        if (!cograd_expect(resolver, relation->kids[i], WANT_NUMBER))
            return false;
        if (i && join == OP_NOT_EQUAL)
            cograd_reject(resolver, relation, "a constraint cannot use <> or !=");
        else if (i && (join == OP_LESS || join == OP_GREATER))
            cograd_reject(resolver, relation,
                          "a constraint is written with <= or >=; a strict one may leave no minimum");
        else if (i > 2 || (i == 2 && (join == OP_EQUAL || join != relation->kids[1]->join)))
            cograd_reject(resolver, relation,
                          "a two-sided constraint is written a <= body <= b or b >= body >= a");
    }
    if (relation->count == 3 && !cograd_is_faulty(relation) &&
        (relation->kids[0]->flags | relation->kids[2]->flags) & NODE_VARIABLE)
        cograd_reject(resolver, relation,
                      "only the middle of a two-sided constraint can hold variables; write two constraints");
    return !cograd_is_faulty(relation);
}

static void normalise_constraint(Resolver *resolver, Symbol *symbol, Node *relation)
{
    if (!is_sound_relation(resolver, relation))
        return;
    Node *left = relation->kids[0], *right = relation->kids[1], *before = NULL, *after = NULL;
    Operator join = right->join;
    if (relation->count == 3) {
        before = left;
        symbol->body = right;
        after = relation->kids[2];
    } else if (!(right->flags & NODE_VARIABLE)) {
        symbol->body = left;
        after = right;
    } else if (!(left->flags & NODE_VARIABLE)) {
        before = left;
        symbol->body = right;
    } else {
        left->join = OP_ADD;
        right->join = OP_SUBTRACT;
        symbol->body = cograd_pair(resolver, NODE_SUM, 0, left, right);
        after = cograd_number_node(resolver, relation->span, 0);
    }
    symbol->lower = join == OP_GREATER_EQUAL ? after : before;
    symbol->upper = join == OP_GREATER_EQUAL ? before : after;
    if (join == OP_EQUAL)
        symbol->lower = symbol->upper = before ? before : after;
}

static void define_formula(Resolver *resolver, Symbol *symbol, Node *formula)
{
    resolver->context = IN_FORMULA;
    resolver->kept = symbol->kind == SYMBOL_OBJECTIVE;
    int side = cograd_take_to_come(formula);
    formula = cograd_resolve_as(resolver, formula, WANT_NUMBER);
    if (side >= 0 && formula->kind == NODE_COMPARE &&
        cograd_expect(resolver, formula->kids[side], WANT_NUMBER)) {
        formula->kids[side] = cograd_await_columns(resolver, formula->kids[side]);
        symbol->store->subtracts_columns = side == 1 && formula->kids[0]->flags & NODE_VARIABLE;
    }
    if (symbol->kind == SYMBOL_CONSTRAINT)
        normalise_constraint(resolver, symbol, formula);
    else if (formula->kind == NODE_COMPARE)
        cograd_reject(resolver, formula,
                      "an objective is a formula, not a comparison; constraints follow 'subject to'");
    else
        symbol->body = formula;
}

static Node *override_node(Resolver *resolver, const Symbol *symbol, const char *text)
{
    Model *model = resolver->model;
    Node *node = cograd_number_node(resolver, NOWHERE, 0);
    if (cograd_read_number(model->pool, text, &node->number))
        return node;
    if (!symbol->symbolic)
        cograd_error(model->diagnostics, NOWHERE, "--set %s: '%s' is not a number%s", symbol->name, text,
                     strchr(text, ',') ? "; write it with a decimal point and no separators" : "");
    size_t length = strlen(text),
           quoted = length >= 2 && strchr("'\"", text[0]) && text[length - 1] == text[0];
    node->kind = NODE_STRING;
    node->type = TYPE_SYMBOLIC;
    node->name = cograd_intern(&model->reader, text + quoted, length - 2 * quoted);
    return node;
}

static void apply_options(Resolver *resolver, Symbol *symbol)
{
    const ModelOptions *options = &resolver->model->options;
    size_t length = strlen(symbol->name);
    for (int i = 0; i < options->override_count && !symbol->indexing; i++)
        if (!strncmp(options->overrides[i], symbol->name, length) && options->overrides[i][length] == '=')
            symbol->store->override = override_node(resolver, symbol, options->overrides[i] + length + 1);
    for (int i = 0; i < options->tunable_count; i++)
        symbol->tunable |= !symbol->symbolic && !strcmp(options->tunables[i], symbol->name);
    if (symbol->tunable && symbol->body) {
        symbol->initial = symbol->body;
        symbol->body = NULL;
    }
}

/* A declaration's references to itself were resolved before it was known to depend on a tunable. */
static void mark_tunable(Resolver *resolver, Node *node)
{
    if (node->kind == NODE_REFERENCE && node->symbol == resolver->symbol)
        node->flags |= NODE_TUNABLE;
    for (int i = 0; i < node->count; i++) {
        if (node->kind == NODE_CALL && node->kids[i]->type == TYPE_SET && node->op >= FUNCTION_ORD)
            continue; /* perhaps shared with the indexing */
        mark_tunable(resolver, node->kids[i]);
        if (node->kind == NODE_REFERENCE || node->kind == NODE_INDEXING)
            cograd_require_fixed(resolver, node->kids[i], "a subscript or an indexing");
    }
    cograd_inherit(node);
}

static void pass_on_tunability(Resolver *resolver, Symbol *symbol)
{
    Node *definition = symbol->body ? symbol->body : symbol->initial;
    bool inherits = definition && definition->flags & NODE_TUNABLE && !symbol->store->override;
    if (inherits && resolver->context == IN_REPORT && !symbol->tunable && definition->flags & NODE_VARIABLE)
        return; /* lowering must not follow it to the variables */
    if (symbol->kind == SYMBOL_VARIABLE || (!symbol->tunable && !inherits))
        return;
    symbol->store->flags |= NODE_TUNABLE;
    if (symbol->recursive && definition)
        mark_tunable(resolver, definition);
}

static int deeper(int depth, const Node *node)
{
    return node && node->depth > depth ? node->depth : depth;
}

void cograd_weigh(const Resolver *resolver, const Symbol *symbol)
{
    Store *store = symbol->store;
    int depth = deeper(deeper(deeper(0, symbol->indexing), symbol->body), symbol->initial);
    for (const Attribute *restriction = store->restrictions; restriction; restriction = restriction->next)
        depth = deeper(depth, restriction->value);
    store->weight = TASK_WEIGHT + depth;
    store->height = resolver->height + store->weight;
    if (symbol->recursive || store->surveys || store->height > UNBOUNDED_HEIGHT)
        store->height = UNBOUNDED_HEIGHT;
}

static void note_dependence_on_session(const Resolver *resolver, const Symbol *symbol)
{
    symbol->store->surveys = resolver->surveys;
    symbol->store->observes = resolver->observes;
    if (resolver->surveys && symbol->kind >= SYMBOL_VARIABLE && symbol->kind != SYMBOL_PROBLEM)
        cograd_error(
            resolver->model->diagnostics, symbol->name_span,
            "%s is part of the problem, so it cannot use data that depends on _nvars or another generic name",
            symbol->name);
}

void cograd_declare(Resolver *resolver, Statement *statement)
{
    Model *model = resolver->model;
    Symbol *symbol = resolver->symbol = statement->symbol = new_symbol(resolver, statement);
    const Node *column_indexing = cograd_column_indexing(resolver, statement);
    int errors = model->diagnostics->errors;
    resolver->context = model->after_solve && symbol->kind <= SYMBOL_PARAMETER ? IN_REPORT : IN_DATA;
    resolver->surveys = resolver->observes = false;
    resolver->kept = true;
    resolver->height = 0;
    index_symbol(resolver, symbol, statement->indexing);
    cograd_apply_attributes(resolver, symbol, statement->attributes);
    if (statement->value)
        (symbol->kind == SYMBOL_PROBLEM ? define_problem : define_formula)(resolver, symbol,
                                                                           statement->value);
    else if (symbol->kind == SYMBOL_OBJECTIVE)
        symbol->body = cograd_number_node(resolver, statement->name_span, 0);
    note_dependence_on_session(resolver, symbol);
    if (symbol->kind == SYMBOL_PARAMETER)
        apply_options(resolver, symbol);
    close_forward_use(resolver, symbol);
    pass_on_tunability(resolver, symbol);
    cograd_weigh(resolver, symbol);
    cograd_close_scope(resolver, 0);
    symbol->store->end_slot = model->dummies.count;
    if (model->diagnostics->errors == errors && !(symbol->store->flags & NODE_FAULTY))
        cograd_add_columns(resolver, statement, column_indexing);
    resolver->symbol = NULL;
}

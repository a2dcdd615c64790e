/* coefficient.c: coefficients that a variable's declaration adds to earlier objectives and constraints.
 *
 * `var x {j in J} coeff {i in I} c[i] a[i,j]` adds to each c[r] the term
 *
 *     sum {j in J} sum {i in I} if r = i then a[i,j] * x[j] */
#include "compiler/model/resolve/macro.h"

static bool takes_to_come(Node *node)
{
    for (int i = 0; node->kind == NODE_SUM && i < node->count; i++)
        if (node->kids[i]->join == OP_ADD && takes_to_come(node->kids[i]))
            return true;
    if (node->kind != NODE_NAME || node->count || node->name->symbol ||
        strcmp(node->name->text, "to_come") != 0)
        return false;
    node->kind = NODE_NUMBER;
    node->number = 0;
    return true;
}

int cograd_take_to_come(Node *formula)
{
    if (formula->kind != NODE_COMPARE)
        return takes_to_come(formula) ? 0 : -1;
    for (int side = 0; side < formula->count; side++)
        if (takes_to_come(formula->kids[side]))
            return side;
    return -1;
}

Node *cograd_await_columns(Resolver *resolver, Node *side)
{
    Node *sum = cograd_pair(resolver, NODE_SUM, 0, side, cograd_number_node(resolver, side->span, 0));
    sum->flags |= NODE_VARIABLE;
    sum->join = side->join;
    side->join = OP_ADD;
    return sum;
}

Node *cograd_column_indexing(Resolver *resolver, const Statement *declaration)
{
    const Attribute *attribute = declaration->indexing ? declaration->attributes : NULL;
    while (attribute && attribute->kind != ATTRIBUTE_COLUMN)
        attribute = attribute->next;
    if (!attribute)
        return NULL;
    cograd_begin_call(resolver, declaration->name_span);
    Node *copy = cograd_copy_tree(resolver, declaration->indexing);
    cograd_end_call(resolver);
    return copy;
}

/* A span whose text, as reports show it, is made up. */
static Span shown_as(Model *model, const char *text, Span cause)
{
    return cograd_add_expansion(model->diagnostics,
                                (InlinedText){.text = text, .length = (uint32_t)strlen(text), .call = cause});
}

static Node *node_of(Resolver *resolver, NodeKind kind, Span span, int count)
{
    Node *node = cograd_new_node(resolver->model->pool, kind, span, count);
    node->dimension = 1;
    return node;
}

/* The variable's entry at the innermost dummies, which are those of its own indexing. */
static Node *own_entry(Resolver *resolver, Symbol *variable, Span where)
{
    Model *model = resolver->model;
    Node *entry = node_of(resolver, NODE_REFERENCE, where, variable->arity);
    Text text = {.pool = model->pool};
    cograd_append(&text, variable->name);
    for (int d = 0; d < variable->arity; d++) {
        int slot = resolver->scope[resolver->level - variable->arity + d];
        const char *name = cograd_dummy_name(model, slot);
        entry->kids[d] = cograd_dummy_node(resolver, slot, where);
        cograd_appendf(&text, "%s%s%s", d ? "," : "[", name ? name : "*",
                       d + 1 == variable->arity ? "]" : "");
    }
    entry->symbol = variable;
    entry->flags = NODE_VARIABLE;
    entry->span = shown_as(model, text.at, where);
    cograd_note_use(resolver, variable);
    return cograd_inherit(entry);
}

/* The term, where the reference's subscripts are the outermost dummies, which are those of its owner. */
static Node *where_named(Resolver *resolver, const Node *reference, Node *term)
{
    Model *model = resolver->model;
    for (int d = reference->count - 1; d >= 0; d--) {
        Node *subscript = cograd_resolve_as(resolver, reference->kids[d], WANT_VALUE);
        cograd_require_fixed(resolver, subscript, "a subscript");
        Node *test = cograd_pair(resolver, NODE_COMPARE, 0,
                                 cograd_dummy_node(resolver, resolver->scope[d], subscript->span), subscript);
        subscript->join = OP_EQUAL;
        test->type = TYPE_TRUTH;
        test->span =
            shown_as(model,
                     cograd_format(model->pool, "subscript %d of %s is %s", d + 1, reference->name->text,
                                   cograd_spell_source(model, subscript->span)),
                     subscript->span);
        Node *choice = node_of(resolver, NODE_IF, term->span, 3);
        choice->kids[0] = test;
        choice->kids[1] = term;
        choice->kids[2] = cograd_number_node(resolver, term->span, 0);
        term = cograd_inherit(choice);
    }
    return term;
}

/* Ends the scope of an indexing, which may be NULL, by summing over it. */
static Node *summed(Resolver *resolver, Node *indexing, Node *term)
{
    if (!indexing)
        return term;
    cograd_close_scope(resolver, resolver->level - indexing->dimension);
    Node *sum = cograd_pair(resolver, NODE_ITERATED, OP_ADD, indexing, term);
    sum->dummies &= (uint32_t)((1UL << resolver->level) - 1);
    sum->span = term->span;
    return sum;
}

static Node *column_term(Resolver *resolver, Symbol *variable, const Node *indexing, Node *phrase)
{
    Node *outer = indexing ? cograd_open_scope(resolver, cograd_copy_tree(resolver, indexing)) : NULL;
    Node *entry = own_entry(resolver, variable, phrase->span);
    Node *inner = phrase->count == 3 ? cograd_open_scope(resolver, phrase->kids[2]) : NULL;
    Node *coefficient = cograd_resolve_as(resolver, phrase->kids[1], WANT_NUMBER);
    if (coefficient->flags & NODE_VARIABLE)
        cograd_reject(resolver, coefficient, "a coefficient cannot depend on a variable");
    coefficient->join = entry->join = OP_MULTIPLY;
    Node *term = cograd_pair(resolver, NODE_PRODUCT, 0, coefficient, entry);
    term->span = phrase->span;
    return summed(resolver, outer, summed(resolver, inner, where_named(resolver, phrase->kids[0], term)));
}

/* The body becomes a sum of itself and the terms, whose room doubles at each power of two. */
static void append_term(Resolver *resolver, Symbol *owner, Node *term)
{
    int count = ++owner->store->column_terms;
    Node *sum = owner->body;
    if (!(count & (count - 1))) {
        sum = node_of(resolver, NODE_SUM, owner->body->span, 2 * count);
        memcpy(sum->kids, count == 1 ? &owner->body : owner->body->kids, (size_t)count * sizeof(Node *));
        sum->kids[0]->join = OP_ADD;
        sum->count = count;
        owner->body = cograd_inherit(sum);
    }
    term->join = owner->store->subtracts_columns ? OP_SUBTRACT : OP_ADD;
    sum->kids[sum->count++] = term;
    sum->flags |= term->flags;
    sum->dummies |= term->dummies;
    sum->depth = sum->depth > term->depth ? sum->depth : (uint16_t)(term->depth + 1);
}

/* The objective or constraint that a phrase names, or NULL after an error. */
static Symbol *owner_of(Resolver *resolver, const Symbol *variable, Node *reference)
{
    Symbol *owner = reference->kind == NODE_NAME ? reference->name->symbol : NULL;
    if (!owner || (owner->kind != SYMBOL_OBJECTIVE && owner->kind != SYMBOL_CONSTRAINT))
        cograd_reject(resolver, reference,
                      "an objective or a constraint that has been declared is needed here");
    else if (reference->count != owner->arity)
        cograd_reject(resolver, reference, "%s takes %d subscript%s, not %d", owner->name, owner->arity,
                      owner->arity == 1 ? "" : "s", reference->count);
    else if (variable->kind != SYMBOL_VARIABLE || resolver->model->after_solve || resolver->model->has_solved)
        cograd_reject(resolver, reference,
                      "a coefficient can be added only by a free variable, and before the first solve");
    return owner && owner->body && !cograd_is_faulty(reference) ? owner : NULL;
}

/* A coefficient for a row that does not exist would be lost, so each phrase leaves a check that looks its
 * rows up: forall {variable's indexing} forall {phrase's} reference.no. */
static Node *row_check(Resolver *resolver, const Node *indexing, const Node *phrase)
{
    Node *lookup = cograd_new_node(resolver->model->pool, NODE_SUFFIX, phrase->kids[0]->span, 1);
    lookup->name = cograd_name_of(resolver->model, "no");
    lookup->kids[0] = cograd_copy_tree(resolver, phrase->kids[0]);
    const Node *indexings[] = {phrase->count == 3 ? phrase->kids[2] : NULL, indexing};
    for (int k = 0; k < COUNT_OF(indexings); k++)
        if (indexings[k])
            lookup = cograd_pair(resolver, NODE_ITERATED, OP_AND, cograd_copy_tree(resolver, indexings[k]),
                                 lookup);
    return lookup;
}

static void add_row_check(Model *model, Statement *declaration, Node *check)
{
    Statement *statement = TAKE(model->pool, Statement, 1);
    *statement = (Statement){.kind = STATEMENT_CHECK,
                             .span = check->span,
                             .value = check,
                             .next = declaration->next,
                             .stands = true};
    declaration->next = statement;
}

static void add_column(Resolver *resolver, Statement *declaration, const Node *indexing, Node *phrase)
{
    Symbol *variable = declaration->symbol;
    Symbol *owner = owner_of(resolver, variable, phrase->kids[0]);
    if (!owner)
        return;
    Resolver own = {.model = resolver->model,
                    .context = IN_FORMULA,
                    .symbol = owner,
                    .kept = owner->kind == SYMBOL_OBJECTIVE,
                    .height = owner->store->height - owner->store->weight};
    const Node *dummies[MAX_LIVE_DUMMIES];
    for (int count = cograd_bound_dummies(owner->indexing, dummies); own.level < count; own.level++)
        own.scope[own.level] = dummies[own.level]->slot;
    cograd_begin_call(&own, phrase->span);
    Node *check = owner->arity ? row_check(&own, indexing, phrase) : NULL;
    Node *term = column_term(&own, variable, indexing, phrase);
    append_term(&own, owner, term);
    if (check && !cograd_is_faulty(term))
        add_row_check(resolver->model, declaration, check);
    cograd_weigh(&own, owner);
    if (own.surveys || own.observes)
        cograd_error(resolver->model->diagnostics, phrase->span,
                     "a coefficient cannot depend on a suffix or a generic name");
}

void cograd_add_columns(Resolver *resolver, Statement *declaration, const Node *indexing)
{
    for (const Attribute *attribute = declaration->attributes; attribute; attribute = attribute->next)
        if (attribute->kind == ATTRIBUTE_COLUMN)
            add_column(resolver, declaration, indexing, attribute->value);
}

void cograd_check_objectives(Model *model, const Statement *statements)
{
    for (const Statement *statement = statements; statement; statement = statement->next)
        if (statement->symbol && statement->symbol->kind == SYMBOL_OBJECTIVE && !statement->value &&
            !statement->symbol->store->column_terms)
            cograd_error(model->diagnostics, statement->name_span,
                         "an objective needs a name, a colon and a formula, or variables that add terms to "
                         "it with 'obj'");
}

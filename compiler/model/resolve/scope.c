/* scope.c: indexing expressions, and the dummy indices that they bring into scope. */
#include "compiler/model/resolve/macro.h"

#include <assert.h>

Node *cograd_dummy_node(Resolver *resolver, int slot, Span span)
{
    const Node *set = resolver->model->dummies.at[slot].set;
    Node *node = cograd_new_node(resolver->model->pool, NODE_DUMMY, span, 0);
    node->slot = slot;
    node->dimension = 1;
    node->type = set && set->kind == NODE_RANGE ? TYPE_NUMBER : TYPE_SYMBOLIC;
    node->dummies = cograd_dummy_bit(resolver->model, slot);
    return node;
}

Node *cograd_bind_index(Resolver *resolver, Name *name, Node *set, Span span)
{
    Model *model = resolver->model;
    if (resolver->level == MAX_LIVE_DUMMIES)
        cograd_fatal(model->diagnostics, span, "more than %d dummy indices are in use at once",
                     MAX_LIVE_DUMMIES);
    int slot = model->dummies.count;
    PUSH(model->pool, model->dummies, (Dummy){name, resolver->level, set, name ? name->slot_after : 0});
    resolver->scope[resolver->level++] = slot;
    if (name)
        name->slot_after = slot + 1;
    Node *node = cograd_dummy_node(resolver, slot, span);
    node->flags = NODE_BINDS;
    return node;
}

void cograd_close_scope(Resolver *resolver, int level)
{
    while (resolver->level > level) {
        const Dummy *dummy = &resolver->model->dummies.at[resolver->scope[--resolver->level]];
        if (dummy->name)
            dummy->name->slot_after = dummy->hidden_slot_after;
    }
}

static bool is_plain_name(const Node *node)
{
    return node->kind == NODE_NAME && !node->count;
}

static bool is_argument(const Name *name)
{
    return name->macro && name->macro->kind == MACRO_ARGUMENT;
}

static Node *make_item(Resolver *resolver, Node *set, Node *pattern, Span span)
{
    pattern->type = TYPE_TUPLE;
    pattern->dimension = (uint8_t)pattern->count;
    Node *item = cograd_pair(resolver, NODE_ITEM, 0, set, cograd_inherit(pattern));
    item->span = span;
    return item;
}

static Node *nameless_item(Resolver *resolver, Node *set)
{
    if (set->type != TYPE_SET && !cograd_is_faulty(set)) {
        const char *text = cograd_spell_source(resolver->model, set->span);
        cograd_reject(resolver, set, "a set is needed here%s",
                      set->type == TYPE_NUMBER
                          ? cograd_format(resolver->model->pool, "; did you mean '1..%s'?", text)
                      : set->kind == NODE_COMPARE ? ", as in 'i in 1..n', and a condition follows a colon"
                                                  : "");
    }
    if (!set->dimension)
        set->dimension = 1;
    Node *pattern = cograd_new_node(resolver->model->pool, NODE_TUPLE, set->span, set->dimension);
    for (int d = 0; d < pattern->count; d++)
        pattern->kids[d] = cograd_bind_index(resolver, NULL, NULL, set->span);
    return make_item(resolver, set, pattern, set->span);
}

/* In a tuple, a name that already has a value must match: (i,j) in E with i in scope is a slice. */
static void bind_tuple(Resolver *resolver, Node *pattern)
{
    uint32_t fresh = 0;
    for (int d = 0; d < pattern->count; d++) {
        Node *part = pattern->kids[d];
        if (is_plain_name(part) && !part->name->slot_after && !is_argument(part->name) &&
            (!part->name->symbol || part->name->symbol->arity ||
             part->name->symbol->kind != SYMBOL_PARAMETER))
            fresh |= 1U << d;
        else
            pattern->kids[d] = cograd_resolve_as(resolver, part, WANT_VALUE);
    }
    for (int d = 0; d < pattern->count; d++) {
        Node *part = pattern->kids[d];
        if (!(fresh >> d & 1))
            continue;
        if (part->name->slot_after)
            cograd_reject(resolver, part, "%s stands twice in this tuple", part->name->text);
        else
            pattern->kids[d] = cograd_bind_index(resolver, part->name, NULL, part->span);
    }
    if (!fresh)
        cograd_reject(resolver, cograd_inherit(pattern),
                      "this tuple has no new dummy index; a test of membership "
                      "follows a colon");
}

static Node *named_item(Resolver *resolver, Node *membership)
{
    Node *pattern = membership->kids[0], *set = cograd_resolve_as(resolver, membership->kids[1], WANT_SET);
    if (pattern->kind == NODE_TUPLE && pattern->count <= MAX_DIMENSION) {
        bind_tuple(resolver, pattern);
    } else {
        Node *name = pattern;
        if (is_plain_name(name) && is_argument(name->name))
            cograd_reject(resolver, name,
                          "%s is a parameter of this function, so an index needs another name",
                          name->name->text);
        pattern = cograd_new_node(resolver->model->pool, NODE_TUPLE, name->span, 1);
        pattern->kids[0] = is_plain_name(name) ? cograd_bind_index(resolver, name->name, set, name->span)
                                               : cograd_reject(resolver, name,
                                                               "a dummy index, or a tuple of up to %d, "
                                                               "is needed before 'in'",
                                                               MAX_DIMENSION);
    }
    if (!cograd_is_faulty(cograd_inherit(pattern)))
        cograd_expect_dimension(resolver, set, pattern->count);
    return make_item(resolver, set, pattern, membership->span);
}

static Node *resolve_item(Resolver *resolver, Node *item)
{
    return item->kind == NODE_IN ? named_item(resolver, item)
                                 : nameless_item(resolver, cograd_resolve(resolver, item));
}

/* `first` is the first kid if it has been resolved already. */
static Node *resolve_items(Resolver *resolver, Node *indexing, Node *first)
{
    int level = resolver->level, items = cograd_item_count(indexing);
    if (first)
        indexing->kids[0] = nameless_item(resolver, first);
    for (int i = first != NULL; i < items; i++)
        indexing->kids[i] = resolve_item(resolver, indexing->kids[i]);
    if (items < indexing->count)
        indexing->kids[items] = cograd_resolve_as(resolver, indexing->kids[items], WANT_TRUTH);
    cograd_inherit(indexing)->dummies &= (uint32_t)((1UL << level) - 1);
    indexing->type = TYPE_SET;
    indexing->flags |= NODE_LOOPS;
    if (resolver->level - level > MAX_DIMENSION)
        cograd_fatal(resolver->model->diagnostics, indexing->span, "an indexing has at most %d dimensions",
                     MAX_DIMENSION);
    indexing->dimension = (uint8_t)(resolver->level - level);
    return indexing;
}

/* The first kid has been resolved. */
static Node *resolve_members(Resolver *resolver, Node *braces)
{
    int dimension = 0;
    for (int i = 0; i < braces->count; i++) {
        if (i)
            braces->kids[i] = cograd_resolve(resolver, braces->kids[i]);
        if (braces->kids[i]->type == TYPE_TRUTH)
            cograd_reject(resolver, braces->kids[i], "a member is needed here, not a condition");
        if (cograd_expect(resolver, braces->kids[i], WANT_MEMBER))
            dimension = cograd_expect_dimension(resolver, braces->kids[i], dimension);
    }
    braces->kind = NODE_MEMBERS;
    braces->type = TYPE_SET;
    braces->dimension = (uint8_t)dimension;
    cograd_keep_set(resolver, cograd_inherit(braces));
    return braces;
}

/* Resolves the first kid, unless it is `i in S`, and returns it or NULL. */
static Node *resolve_first(Resolver *resolver, Node *braces)
{
    if (!cograd_item_count(braces) || braces->kids[0]->kind == NODE_IN)
        return NULL;
    braces->kids[0] = cograd_resolve(resolver, braces->kids[0]);
    assert(braces->kids[0]);
    return braces->kids[0];
}

static bool lists_members(const Node *braces, const Node *first)
{
    if (cograd_condition(braces))
        return false;
    return !braces->count || (first && first->type != TYPE_SET && first->type != TYPE_TRUTH &&
                              !cograd_is_faulty(first) && braces->kids[braces->count - 1]->kind != NODE_IN);
}

Node *cograd_resolve_braces(Resolver *resolver, Node *braces)
{
    Node *first = resolve_first(resolver, braces);
    if (lists_members(braces, first))
        return resolve_members(resolver, braces);
    int level = resolver->level;
    resolve_items(resolver, braces, first);
    cograd_close_scope(resolver, level);
    if (!braces->dimension)
        return cograd_reject(resolver, braces, "{if ...} can index a declaration or a sum, but is not a set");
    cograd_keep_set(resolver, braces);
    return braces;
}

Node *cograd_open_scope(Resolver *resolver, Node *indexing)
{
    if (!indexing)
        return NULL;
    Node *first = resolve_first(resolver, indexing);
    if (lists_members(indexing, first)) {
        if (indexing->count == 1 && first->type == TYPE_NUMBER &&
            resolver->model->diagnostics->warnings < MAX_ERRORS)
            cograd_warning(resolver->model->diagnostics, indexing->span,
                           "this set has one member; did you mean {1..%s}?",
                           cograd_spell_source(resolver->model, first->span));
        first = resolve_members(resolver, indexing);
        indexing = cograd_new_node(resolver->model->pool, NODE_INDEXING, first->span, 1);
    }
    cograd_require_fixed(resolver, resolve_items(resolver, indexing, first), "an indexing");
    return indexing;
}

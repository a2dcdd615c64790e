/* partials.c: an expression becomes a graph down to its references, iterated operators and conditions on
 * indices, which are leaves. The chain rule then goes on inside each leaf that is not a reference. */
#include "compiler/export/diff/partials.h"

#include "compiler/expr/derivative.h"
#include "compiler/lower/pieces.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    int vertex;
    const Node *node;
} Argument;

/* One expression on its way into the graph. */
typedef struct {
    Model *model;
    Partials *result;
    const Scope *scope;
    ARRAY(Argument) inputs;
} Reading;

static Notation *notation_of(const Reading *reading)
{
    return &reading->result->notation;
}

static size_t token_length(const char *at)
{
    size_t length = 1;
    if (*at == '\'' || *at == '"')
        return strchr(at + 1, *at) ? (size_t)(strchr(at + 1, *at) - at) + 1 : strlen(at);
    while ((isalnum((unsigned char)*at) || *at == '_') &&
           (isalnum((unsigned char)at[length]) || at[length] == '_'))
        length++;
    return length;
}

/* Whether a text begins with a parenthesis that its last character closes. */
static bool is_enclosed(const char *at)
{
    if (*at != '(')
        return false;
    int depth = 0;
    do {
        depth += (*at == '(') - (*at == ')');
        at += token_length(at);
    } while (*at && depth);
    return !*at;
}

/* A node's text, without parentheses around it. */
static const char *source_of(const Reading *reading, const Node *node)
{
    Text text = {.pool = notation_of(reading)->pool};
    cograd_append(&text, " ");
    cograd_append_source(&text, cograd_model_diagnostics(reading->model), node->span, SIZE_MAX);
    char *start = text.at + 1, *end = text.at + text.length;
    while (is_enclosed(start)) {
        start += 1 + (start[1] == ' ');
        end -= 1 + (end[-2] == ' ');
        *end = '\0';
    }
    return start;
}

static Indices index_named(const Reading *reading, const char *name, Span where)
{
    Notation *notation = notation_of(reading);
    int k = 0;
    while (k < notation->index_count && strcmp(notation->index_names[k], name) != 0)
        k++;
    if (k == MAX_INDEX_NAMES)
        cograd_fatal(cograd_model_diagnostics(reading->model), where,
                     "derivatives can be shown for at most %d names of dummy indices in one declaration",
                     MAX_INDEX_NAMES);
    notation->index_names[k] = name;
    notation->index_count += k == notation->index_count;
    return (Indices)1 << k;
}

/* The named dummies of an indexing that are in a mask of levels. */
static Indices indices_among(const Reading *reading, const Node *indexing, uint32_t levels)
{
    const Node *dummies[MAX_LIVE_DUMMIES];
    Indices indices = 0;
    for (int k = 0, count = cograd_bound_dummies(indexing, dummies); k < count; k++) {
        const char *name = cograd_dummy_name(reading->model, dummies[k]->slot);
        if (name && levels & cograd_dummy_bit(reading->model, dummies[k]->slot))
            indices |= index_named(reading, name, dummies[k]->span);
    }
    return indices;
}

static Indices indices_of(const Reading *reading, const Node *node)
{
    Indices indices = 0;
    for (const Scope *scope = reading->scope; scope; scope = scope->outer)
        indices |= indices_among(reading, scope->indexing, node->dummies);
    return indices;
}

static const Scope *new_scope(const Reading *reading, const Node *indexing, const char *text, Indices uses)
{
    Scope scope = {reading->scope, indexing, text, indices_among(reading, indexing, UINT32_MAX), uses};
    return cograd_take_copy(notation_of(reading)->pool, &scope, 1, sizeof scope);
}

static const Scope *indexing_scope(const Reading *reading, const Node *indexing)
{
    return new_scope(reading, indexing, source_of(reading, indexing), indices_of(reading, indexing));
}

static bool is_infix_call(const Node *node)
{
    return node->op == FUNCTION_MOD || node->op == FUNCTION_DIV || node->op == FUNCTION_LESS;
}

static Grip grip_of(const Node *node)
{
    switch (node->kind) {
    case NODE_NUMBER:
    case NODE_DUMMY:
    case NODE_REFERENCE:
    case NODE_SUFFIX:
        return BINDS_AS_ATOM;
    case NODE_CALL:
        return is_infix_call(node) ? BINDS_LOOSELY : BINDS_AS_ATOM;
    case NODE_POWER:
        return BINDS_AS_POWER;
    case NODE_SUM:
        return BINDS_AS_SUM;
    default:
        return BINDS_LOOSELY;
    }
}

static Phrase phrase_of(const Reading *reading, const Node *node)
{
    bool varies = node->flags & NODE_VARIABLE;
    return (Phrase){source_of(reading, node), grip_of(node), indices_of(reading, node), varies,
                    varies && node->kind == NODE_ITERATED};
}

static int leaf_of(const Reading *reading, const Node *node)
{
    return cograd_phrase_leaf(notation_of(reading), phrase_of(reading, node));
}

static int input_of(Reading *reading, const Node *node)
{
    int leaf = leaf_of(reading, node);
    PUSH(notation_of(reading)->pool, reading->inputs, (Argument){leaf, node});
    return leaf;
}

static int read_node(Reading *reading, const Node *node);

static int read_kid(void *context, const Node *kid)
{
    return read_node(context, kid);
}

/* Its derivatives read better with the root written out. */
static int read_hypot(Reading *reading, const Node *node)
{
    Graph *graph = notation_of(reading)->graph;
    int two = cograd_constant(graph, 2), squares = GRAPH_ZERO;
    for (int k = 0; k < node->count; k++)
        squares = cograd_plus(graph, squares,
                              cograd_apply(graph, VERTEX_POWER, read_node(reading, node->kids[k]), two, 0));
    return cograd_apply(graph, VERTEX_SQRT, squares, 0, 0);
}

/* A test on indices may keep a subscript in range, so it has to stand before the derivative as a whole. */
static bool may_guard_subscripts(const Node *condition)
{
    return !(condition->flags & NODE_VARIABLE) || condition->kind != NODE_COMPARE;
}

static bool is_step(const Node *node)
{
    return node->type == TYPE_TRUTH ||
           (node->kind == NODE_CALL &&
            (node->op == FUNCTION_DIV || (node->op >= FUNCTION_SIGN && node->op <= FUNCTION_TRUNC)));
}

static int read_node(Reading *reading, const Node *node)
{
    Graph *graph = notation_of(reading)->graph;
    if (node->kind == NODE_NUMBER)
        return cograd_constant(graph, node->number);
    bool is_arithmetic = node->kind == NODE_NEGATE || node->kind == NODE_SUM || node->kind == NODE_PRODUCT;
    if (!is_arithmetic && (!(node->flags & NODE_VARIABLE) || is_step(node)))
        return leaf_of(reading, node);
    if (cograd_is_call(node, FUNCTION_HYPOT))
        return read_hypot(reading, node);
    if (node->kind == NODE_IF && may_guard_subscripts(node->kids[0]))
        return input_of(reading, node);
    int vertex = cograd_translate(graph, node, read_kid, reading);
    return vertex == NO_VERTEX ? input_of(reading, node) : vertex;
}

/* Appends a text with a suffix on each of some names. */
static void append_renamed(Text *text, const char *at, const char *const *names, int count,
                           const char *suffix)
{
    for (size_t length = 0; *at; at += length) {
        length = token_length(at);
        cograd_append_bytes(text, at, length);
        for (int k = 0; k < count; k++)
            if (strlen(names[k]) == length && !strncmp(names[k], at, length))
                cograd_append(text, suffix);
    }
}

/* The product of all factors but the present one, which may be zero. The reading is inside its scope. */
static int other_factors(Reading *reading, const Node *product)
{
    const Node *dummies[MAX_LIVE_DUMMIES];
    const char *names[MAX_LIVE_DUMMIES];
    int count = cograd_bound_dummies(product->kids[0], dummies), named = 0;
    for (int k = 0; k < count; k++)
        if ((names[named] = cograd_dummy_name(reading->model, dummies[k]->slot)))
            named++;
    if (named < count || !count)
        return cograd_apply(notation_of(reading)->graph, VERTEX_DIVIDE, leaf_of(reading, product),
                            leaf_of(reading, product->kids[1]), 0);
    Text text = {.pool = notation_of(reading)->pool};
    cograd_append(&text, "prod ");
    append_renamed(&text, reading->scope->text, names, count, "_other");
    for (int k = 0; k < count; k++)
        cograd_appendf(&text, "%s%s_other = %s", k ? " and " : " (if ", names[k], names[k]);
    cograd_append(&text, " then 1 else ");
    append_renamed(&text, source_of(reading, product->kids[1]), names, count, "_other");
    cograd_append(&text, ")");
    Indices indices = indices_of(reading, product) | reading->scope->binds;
    return cograd_phrase_leaf(notation_of(reading), (Phrase){text.at, BINDS_LOOSELY, indices, true, true});
}

static void differentiate(Reading reading, const Node *node, int seed);

/* The seed times the slope of a logsumexp along one of its operands. */
static int times_share(const Reading *reading, int seed, const Node *operand, const Node *whole)
{
    Graph *graph = notation_of(reading)->graph;
    int own = leaf_of(reading, operand), excess = cograd_minus(graph, own, leaf_of(reading, whole));
    return cograd_scaled_product(graph, seed, cograd_apply(graph, VERTEX_EXP, excess, 0, 0));
}

static void differentiate_operands(const Reading *reading, const Node *logsumexp, int seed)
{
    for (int k = 0; k < logsumexp->count; k++)
        differentiate(*reading, logsumexp->kids[k],
                      times_share(reading, seed, logsumexp->kids[k], logsumexp));
}

static void differentiate_iterated(Reading reading, const Node *node, int seed)
{
    Notation *notation = notation_of(&reading);
    const Node *body = node->kids[1];
    Indices outside = indices_of(&reading, node);
    reading.scope = indexing_scope(&reading, node->kids[0]);
    if (node->op == OP_MULTIPLY)
        seed = cograd_scaled_product(notation->graph, seed, other_factors(&reading, node));
    if (node->op == OP_LOGSUMEXP)
        seed = times_share(&reading, seed, body, node);
    if (node->op == OP_MIN || node->op == OP_MAX) {
        const char *test =
            cograd_format(notation->pool, grip_of(body) == BINDS_LOOSELY ? "(%s) = %s" : "%s = %s",
                          source_of(&reading, body), source_of(&reading, node));
        reading.scope = new_scope(&reading, NULL, test, outside | indices_of(&reading, body));
        reading.result->has_ties = true;
    }
    differentiate(reading, body, seed);
}

static void differentiate_branches(const Reading *reading, const Node *node, int seed)
{
    const char *condition = source_of(reading, node->kids[0]);
    for (int side = 1; side <= 2; side++) {
        Reading branch = *reading;
        branch.scope = new_scope(reading, NULL,
                                 side == 1 ? condition
                                           : cograd_format(notation_of(reading)->pool, "not (%s)", condition),
                                 indices_of(reading, node->kids[0]));
        differentiate(branch, node->kids[side], seed);
    }
}

static void differentiate(Reading reading, const Node *node, int seed)
{
    Notation *notation = notation_of(&reading);
    reading.inputs.at = NULL;
    reading.inputs.count = reading.inputs.capacity = 0;
    int root = read_node(&reading, node), count = reading.inputs.count;
    int *leaves = TAKE(notation->pool, int, 2L * count), *slopes = leaves + count, distinct = 0;
    bool *seen = cograd_resize(notation->pool, NULL, notation->phrases.count + 1, sizeof *seen);
    memset(seen, 0, (size_t)notation->phrases.count);
    for (int k = 0; k < count; k++) {
        Argument input = reading.inputs.at[k];
        bool *known = &seen[cograd_vertex(notation->graph, input.vertex)->place];
        if (!*known) {
            reading.inputs.at[distinct] = input;
            leaves[distinct++] = input.vertex;
        }
        *known = true;
    }
    cograd_give_back(seen);
    cograd_gradient(notation->graph, root, seed, leaves, distinct, slopes);
    for (int k = 0; k < distinct; k++) {
        const Node *input = reading.inputs.at[k].node;
        if (slopes[k] == GRAPH_ZERO)
            continue;
        if (input->kind == NODE_ITERATED)
            differentiate_iterated(reading, input, slopes[k]);
        else if (input->kind == NODE_CALL)
            differentiate_operands(&reading, input, slopes[k]);
        else if (input->kind == NODE_IF)
            differentiate_branches(&reading, input, slopes[k]);
        else
            PUSH(notation->pool, reading.result->partials,
                 (Partial){input, phrase_of(&reading, input), reading.scope, slopes[k]});
    }
}

/* The declaration's name with its dummies, and * for a nameless one. */
static const char *head_of(const Reading *reading, const Symbol *symbol)
{
    const Node *dummies[MAX_LIVE_DUMMIES];
    Text head = {.pool = notation_of(reading)->pool};
    cograd_append(&head, symbol->name);
    int count = cograd_bound_dummies(symbol->indexing, dummies);
    for (int k = 0; k < count; k++) {
        const char *name = cograd_dummy_name(reading->model, dummies[k]->slot);
        cograd_appendf(&head, "%s%s%s", k ? "," : "[", name ? name : "*", k + 1 == count ? "]" : "");
    }
    return head.at;
}

Partials *cograd_find_partials(Pool *pool, Model *model, const Symbol *symbol)
{
    Partials *result = TAKE(pool, Partials, 1);
    result->notation = (Notation){.pool = pool, .model = model, .graph = cograd_graph_create(pool)};
    Reading reading = {.model = model, .result = result};
    if (symbol->indexing)
        reading.scope = result->own = indexing_scope(&reading, symbol->indexing);
    result->head = head_of(&reading, symbol);
    differentiate(reading, symbol->body, GRAPH_ONE);
    return result;
}

/* piecewise.c: <<b; s>> (x, z) becomes p(x) - p(z), where
 *
 *     p(x) = s[1] x + the sum over k of (s[k + 1] - s[k]) max(x - b[k], 0).
 *
 * The sum is unrolled if the lists are explicit. Otherwise it is a loop that asks the interpreter for each
 * breakpoint and slope. */
#include "compiler/model/resolve/macro.h"

typedef struct {
    Resolver *resolver;
    Span span;
    int count;                    /* of breakpoints, if they are spelled out */
    Name **breakpoints, **slopes; /* then, an argument for each */
    Name *pieces, *index;         /* otherwise, one for the INQUIRY_PIECES, and the loop's dummy */
} Term;

static Hole hole_for_kid(const Node *kid, uint32_t offset)
{
    if (kid->kind == NODE_INQUIRY && kid->op == INQUIRY_RISING)
        kid = kid->kids[1];
    if (kid->kind == NODE_NAME && kid->name->macro)
        kid = kid->name->macro->formula;
    Hole hole = cograd_hole_for(kid, offset, 1);
    hole.needs_parentheses &= kid->kind < NODE_INQUIRY || kid->kind == NODE_PIECEWISE;
    return hole;
}

/* Gives a node the text that reports show for it: the pattern, with the kids' texts for its @ signs. */
static Node *show_as(const Term *term, Node *node, const char *pattern)
{
    Diagnostics *diagnostics = term->resolver->model->diagnostics;
    Hole *holes = TAKE(diagnostics->pool, Hole, node->count);
    int count = 0;
    for (const char *at = pattern; (at = strchr(at, '@')); at++, count++)
        holes[count] = hole_for_kid(node->kids[count], (uint32_t)(at - pattern));
    node->span = cograd_add_expansion(diagnostics, (InlinedText){.text = pattern,
                                                                 .length = (uint32_t)strlen(pattern),
                                                                 .call = term->span,
                                                                 .holes = holes,
                                                                 .hole_count = count});
    return node;
}

static Node *new_node(const Term *term, NodeKind kind, int count)
{
    return cograd_copy_node(term->resolver,
                            &(Node){.kind = (uint8_t)kind, .depth = 1, .count = count, .span = term->span});
}

static Node *number(const Term *term, bool one)
{
    Node *node = new_node(term, NODE_NUMBER, 0);
    node->number = one;
    return show_as(term, node, one ? "1" : "0");
}

static Node *mention(const Term *term, Name *name)
{
    Node *node = new_node(term, NODE_NAME, 0);
    node->name = name;
    if (!name->macro)
        return show_as(term, node, name->text);
    node->span = name->macro->formula->span;
    return node;
}

static Node *pair(const Term *term, NodeKind kind, const char *pattern, Node *first, Node *second)
{
    Node *node = new_node(term, kind, 2);
    node->kids[0] = first;
    node->kids[1] = second;
    first->join = second->join = kind == NODE_PRODUCT ? OP_MULTIPLY : OP_ADD;
    return show_as(term, node, pattern);
}

static Node *difference(const Term *term, Node *first, Node *second)
{
    Node *node = pair(term, NODE_SUM, "@ - @", first, second);
    second->join = OP_SUBTRACT;
    return node;
}

static Node *inquire(const Term *term, Inquiry inquiry, const char *pattern, Node *first, Node *second)
{
    Node *node = pair(term, NODE_INQUIRY, pattern, first, second);
    node->op = (uint8_t)inquiry;
    return node;
}

static Node *hinge(const Term *term, Name *x, Node *breakpoint, Node *slope_before, Node *slope_after)
{
    Node *excess =
        pair(term, NODE_CALL, "max(@, @)", difference(term, mention(term, x), breakpoint), number(term, 0));
    excess->name = cograd_private_name(term->resolver, "max");
    return pair(term, NODE_PRODUCT, "@ * @", difference(term, slope_after, slope_before), excess);
}

static Node *spelled_breakpoint(const Term *term, int k)
{
    Node *own = mention(term, term->breakpoints[k]);
    if (!k)
        return own;
    Node *checked = inquire(term, INQUIRY_RISING, "", mention(term, term->breakpoints[k - 1]), own);
    checked->span = own->span;
    return checked;
}

static Node *spelled_polyline(const Term *term, Name *x)
{
    Node *first = pair(term, NODE_PRODUCT, "@ * @", mention(term, term->slopes[0]), mention(term, x));
    if (!term->count)
        return first;
    Node *sum = new_node(term, NODE_SUM, term->count + 1);
    Text pattern = {.pool = term->resolver->model->pool};
    cograd_append(&pattern, "@");
    sum->kids[0] = first;
    for (int k = 0; k < term->count; k++) {
        cograd_append(&pattern, " + @");
        sum->kids[k + 1] = hinge(term, x, spelled_breakpoint(term, k), mention(term, term->slopes[k]),
                                 mention(term, term->slopes[k + 1]));
    }
    return show_as(term, sum, pattern.at);
}

static Node *slope(const Term *term, Node *which)
{
    return inquire(term, INQUIRY_SLOPE, "slope(@, @)", mention(term, term->pieces), which);
}

static Node *looped_polyline(const Term *term, Name *x)
{
    Node *range = pair(term, NODE_RANGE, "@..breakpoints(@)", number(term, 1), mention(term, term->pieces));
    Node *indexing = new_node(term, NODE_INDEXING, 1);
    indexing->kids[0] = pair(term, NODE_IN, "@ in @", mention(term, term->index), range);
    show_as(term, indexing, "{@}");
    Node *next = pair(term, NODE_SUM, "@ + @", mention(term, term->index), number(term, 1));
    Node *breakpoint = inquire(term, INQUIRY_BREAKPOINT, "breakpoint(@, @)", mention(term, term->pieces),
                               mention(term, term->index));
    Node *loop = pair(term, NODE_ITERATED, "sum @ @", indexing,
                      hinge(term, x, breakpoint, slope(term, mention(term, term->index)), slope(term, next)));
    return pair(term, NODE_SUM, "@ + @",
                pair(term, NODE_PRODUCT, "@ * @", slope(term, number(term, 1)), mention(term, x)), loop);
}

static bool is_spelled_out(const Node *list)
{
    for (int i = 0; i < list->count; i++)
        if (cograd_is_repeated_item(list->kids[i]) || list->kids[i]->kind == NODE_TUPLE)
            return false;
    return true;
}

static Name **name_arguments(Resolver *resolver, const Node *list, const char *role)
{
    Name **names = TAKE(resolver->model->pool, Name *, list->count);
    for (int i = 0; i < list->count; i++)
        names[i] = cograd_name_argument(resolver, list->kids[i], role);
    return names;
}

static Node *resolve_listed_number(Resolver *resolver, Node *item)
{
    item = cograd_resolve_as(resolver, item, WANT_NUMBER);
    cograd_require_fixed(resolver, item, "an indexed list of breakpoints or slopes");
    if (item->flags & NODE_RANDOM)
        cograd_reject(resolver, item, "a random breakpoint or slope has to be a parameter");
    return item;
}

static Node *resolve_lists(Resolver *resolver, const Node *written)
{
    Model *model = resolver->model;
    resolver->in_piece_lists = true;
    Node *breakpoints = cograd_resolve_list(resolver, written->kids[0], resolve_listed_number);
    Node *slopes = cograd_resolve_list(resolver, written->kids[1], resolve_listed_number);
    resolver->in_piece_lists = false;
    uint32_t used = breakpoints->dummies | slopes->dummies;
    Span span = {written->span.start, slopes->span.end};
    Node *pieces = cograd_new_node(model->pool, NODE_INQUIRY, span, 2 + __builtin_popcount(used));
    pieces->op = INQUIRY_PIECES;
    pieces->dimension = 1;
    pieces->slot = model->kept_pieces.count;
    PUSH(model->pool, model->kept_pieces, (KeptPieces){0});
    pieces->kids[0] = breakpoints;
    pieces->kids[1] = slopes;
    for (int level = 0, k = 2; level < resolver->level; level++)
        if (used >> level & 1)
            pieces->kids[k++] = cograd_dummy_node(resolver, resolver->scope[level], span);
    return cograd_inherit(pieces);
}

/* Returns false after an error. */
static bool take_lists(Term *term, Node *written)
{
    Resolver *resolver = term->resolver;
    const Node *breakpoints = written->kids[0], *slopes = written->kids[1];
    if (resolver->in_piece_lists) {
        cograd_reject(resolver, written, "a piecewise-linear term cannot stand in the lists of another");
    } else if (!is_spelled_out(breakpoints) || !is_spelled_out(slopes)) {
        Node *pieces = resolve_lists(resolver, written);
        term->pieces = cograd_name_argument(resolver, pieces, NULL);
        term->pieces->macro->resolved = true;
        term->index = cograd_private_name(resolver, "piece");
        written->flags |= pieces->flags & NODE_FAULTY;
    } else if (slopes->count != breakpoints->count + 1) {
        cograd_reject(resolver, written, PIECE_COUNT_FAULT, breakpoints->count, slopes->count);
    } else {
        term->count = breakpoints->count;
        term->breakpoints = name_arguments(resolver, breakpoints, "a breakpoint");
        term->slopes = name_arguments(resolver, slopes, "a slope");
    }
    return (term->pieces || term->slopes) && !cograd_is_faulty(written);
}

Node *cograd_resolve_piecewise(Resolver *resolver, Node *written)
{
    const Node *operands = written->kids[2];
    if (operands->count > 2)
        return cograd_reject(resolver, written, "after >> comes x, or (x, z) for a term that is 0 at z");
    Term term = {.resolver = resolver, .span = written->span};
    cograd_begin_call(resolver, written->span);
    Node *result = written;
    if (take_lists(&term, written)) {
        Node *(*polyline)(const Term *, Name *) = term.pieces ? looped_polyline : spelled_polyline;
        Name *x = cograd_name_argument(resolver, operands->kids[0], NULL);
        Name *zero =
            cograd_name_argument(resolver, operands->count == 2 ? operands->kids[1] : number(&term, 0),
                                 "the point at which a piecewise-linear term is 0");
        Node *at_x = polyline(&term, x);
        result = cograd_resolve(resolver, difference(&term, at_x, polyline(&term, zero)));
        result->span = written->span;
    }
    cograd_end_call(resolver);
    return result;
}

Node *cograd_resolve_piece(Resolver *resolver, Node *inquiry)
{
    for (int i = 0; i < inquiry->count; i++)
        inquiry->kids[i] = cograd_resolve_as(resolver, inquiry->kids[i], WANT_NUMBER);
    const Node *earlier = inquiry->kids[0];
    Node *later = inquiry->kids[1];
    if (inquiry->op != INQUIRY_RISING)
        return cograd_inherit(inquiry);
    /* A tunable breakpoint has to stay in sight of lowering, so its order goes unchecked. */
    bool in_order =
        earlier->kind == NODE_NUMBER && later->kind == NODE_NUMBER && earlier->number <= later->number;
    return in_order || cograd_inherit(inquiry)->flags & NODE_TUNABLE ? later : inquiry;
}

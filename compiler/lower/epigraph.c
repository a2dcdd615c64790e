/* epigraph.c: extra variables and constraints in place of a kink, as CogradKinkKind lists them. A kink in a
 * loop gets a loop of each. */
#include "compiler/lower/kinks.h"

/* Gives a domain a new constraint for each instance, whose variable is its present target. */
static void aim_at_new_rows(Lowering *lowering, Domain *domain, const Node *node, Node *const *operands,
                            int count)
{
    Program *program = lowering->program;
    Dimensions all = cograd_all_dimensions(&domain->box);
    long counters[MAX_RANK] = {0}, size = cograd_box_size(&domain->box);
    cograd_check_listing(domain, node, program->kink_owners.count + size);
    do
        PUSH(lowering->pool, program->kink_owners, (int)cograd_column_value(&domain->target, counters));
    while (cograd_next_instance(&domain->box, all, counters));
    RowRange rows = {program->constraints, program->constraints + (int)size};
    PUSH(lowering->scratch, lowering->smoothing->extra_rows, (ExtraRows){rows, operands, count});
    domain->target = cograd_counting_column(&domain->box, all, rows.first);
    program->constraints = rows.end;
}

/* Records the kink whose constraints were added last. Its operands may hold other kinks, so they are lowered
 * only after this. */
static void note_kink(Lowering *lowering, CogradKinkKind kind, long instances)
{
    Program *program = lowering->program;
    PUSH(lowering->pool, program->kink_kinds, (int)kind);
    PUSH(lowering->pool, program->kink_ends, program->constraints);
    program->variables += (int)instances * (kind == COGRAD_KINK_ABS ? 2 : 1);
}

static void add_terms(Lowering *lowering, Domain rows, double factor, const Node *node)
{
    rows.factor = factor;
    cograd_lower_terms(lowering, &rows, node);
}

static int variable_leaf(Lowering *lowering, Column places)
{
    return cograd_add_leaf(lowering, SPACE_X, places);
}

/* Every other variable from `first`, for the instances of some dimensions. */
static Column alternate_places(const Box *box, Dimensions dimensions, long first)
{
    Column places = cograd_counting_column(box, dimensions, first);
    for (int d = 0; d < box->rank; d++)
        places.strides[d] *= 2;
    return places;
}

/* p + sign * q, where each instance has such a pair of variables. */
static int pair_shape(Lowering *lowering, const Box *box, Dimensions dimensions, long first, Operator sign)
{
    int p = variable_leaf(lowering, alternate_places(box, dimensions, first));
    int q = variable_leaf(lowering, alternate_places(box, dimensions, first + 1));
    return cograd_combine_shapes(lowering->shapes, sign, p, q);
}

/* |a| = p + q, with a - (p - q) = 0. */
static int rewrite_abs(Lowering *lowering, const Domain *domain, const Node *node)
{
    long first = lowering->program->variables;
    Domain rows = cograd_project(domain, node, 0);
    Dimensions all = cograd_all_dimensions(&rows.box);
    rows.target = alternate_places(&rows.box, all, first);
    aim_at_new_rows(lowering, &rows, node, node->kids, 1);
    note_kink(lowering, COGRAD_KINK_ABS, cograd_box_size(&rows.box));
    Sink outer = cograd_enter_block(lowering, INTO_CONSTRAINTS);
    add_terms(lowering, rows, 1, node->kids[0]);
    rows.factor = -1;
    cograd_finish_piece(lowering, &rows, pair_shape(lowering, &rows.box, all, first, OP_SUBTRACT));
    lowering->sink = outer;
    return pair_shape(lowering, &domain->box, cograd_node_dimensions(domain, node), first, OP_ADD);
}

/* The variable t of each instance, counted from `first`. */
static int bound_shape(Lowering *lowering, const Domain *domain, const Node *node, long first)
{
    return variable_leaf(lowering,
                         cograd_counting_column(&domain->box, cograd_node_dimensions(domain, node), first));
}

/* sqrt(S) = t, with t - S / t >= 0. Unlike t^2 - S, this is concave and keeps its slope at the apex. Its
 * barrier and that of t >= 0 add up to -log(t^2 - S), the barrier of the second-order cone. */
static int rewrite_norm(Lowering *lowering, const Domain *domain, const Node *node)
{
    long first = lowering->program->variables;
    Domain rows = cograd_project(domain, node, first);
    Column owners = rows.target;
    aim_at_new_rows(lowering, &rows, node, NULL, 0);
    note_kink(lowering, COGRAD_KINK_NORM, cograd_box_size(&rows.box));
    Sink outer = cograd_enter_block(lowering, INTO_CONSTRAINTS);
    const Node *squares =
        cograd_is_call(node, FUNCTION_HYPOT) ? cograd_sum_of_squares(lowering->scratch, node) : node->kids[0];
    int sum = cograd_lower_value(lowering, &rows, squares), t = variable_leaf(lowering, owners);
    cograd_finish_piece(
        lowering, &rows,
        cograd_minus(lowering->shapes, t, cograd_combine_shapes(lowering->shapes, OP_DIVIDE, sum, t)));
    lowering->sink = outer;
    return bound_shape(lowering, domain, node, first);
}

/* Whether each of the results, whose variables begin at `first`, has a member. */
static bool all_have_members(const Domain *members, long first, long count)
{
    bool *has_member = TAKE(members->pool, bool, count);
    long counters[MAX_RANK] = {0};
    do {
        bool *own = &has_member[(long)cograd_column_value(&members->target, counters) - first];
        count -= !*own;
        *own = true;
    } while (cograd_next_instance(&members->box, cograd_column_dimensions(&members->target), counters));
    return count == 0;
}

/* The constraints t - sign * a >= 0 of one operand; with `less`, a is the difference of two. */
typedef struct {
    Domain rows;
    Node *const *operands;
    int count, sign;
} Side;

typedef ARRAY(Side) Sides;

/* In a maximum, |a| is just the two operands a and -a. */
static void list_sides(Lowering *lowering, const Domain *members, const Node *node, int sign, Sides *sides)
{
    if (cograd_is_call(node, FUNCTION_LESS)) {
        PUSH(lowering->scratch, *sides, (Side){*members, node->kids, 2, 1});
        PUSH(lowering->scratch, *sides, (Side){*members, node->kids, 0, 1});
        return;
    }
    for (int k = node->kind == NODE_ITERATED; k < node->count; k++) {
        bool both_ways = sign > 0 && cograd_is_call(node->kids[k], FUNCTION_ABS);
        Node *const *operand = both_ways ? node->kids[k]->kids : &node->kids[k];
        PUSH(lowering->scratch, *sides, (Side){*members, operand, 1, sign});
        if (both_ways)
            PUSH(lowering->scratch, *sides, (Side){*members, operand, 1, -1});
    }
}

/* max(a, b, ...) = t, with t - a >= 0 and so on; min(a, b, ...) = -max(-a, -b, ...), which `sign` says. */
static int rewrite_extreme(Lowering *lowering, const Domain *domain, const Node *node, int sign)
{
    long first = lowering->program->variables;
    Domain results = cograd_project(domain, node, first), members = results;
    Sides sides = {0};
    if (node->kind == NODE_ITERATED && !(cograd_expand(&results, node->kids[0], &members) &&
                                         all_have_members(&members, first, cograd_box_size(&results.box))))
        return -1;
    list_sides(lowering, &members, node, sign, &sides);
    for (int k = 0; k < sides.count; k++)
        aim_at_new_rows(lowering, &sides.at[k].rows, node, sides.at[k].operands, sides.at[k].count);
    note_kink(lowering, COGRAD_KINK_MAX, cograd_box_size(&results.box));
    Sink outer = cograd_enter_block(lowering, INTO_CONSTRAINTS);
    for (const Side *side = sides.at; side < sides.at + sides.count; side++) {
        cograd_finish_piece(lowering, &side->rows, variable_leaf(lowering, members.target));
        for (int k = 0; k < side->count; k++)
            add_terms(lowering, side->rows, k ? side->sign : -side->sign, side->operands[k]);
    }
    lowering->sink = outer;
    cograd_give_back(sides.at);
    return cograd_times(lowering->shapes, sign > 0 ? GRAPH_ONE : GRAPH_MINUS_ONE,
                        bound_shape(lowering, domain, node, first));
}

static int rewrite(Lowering *lowering, const Domain *domain, const Node *node)
{
    bool iterated = node->kind == NODE_ITERATED;
    int bend = (iterated ? node->op == OP_MIN : cograd_is_call(node, FUNCTION_MIN)) ? -1 : 1;
    if (cograd_push(lowering) != bend)
        return -1;
    if (cograd_is_call(node, FUNCTION_ABS))
        return cograd_signs(lowering, domain, node->kids[0]) == ANY_SIGN ? rewrite_abs(lowering, domain, node)
                                                                         : -1;
    if (iterated || bend < 0 || cograd_is_call(node, FUNCTION_MAX) || cograd_is_call(node, FUNCTION_LESS))
        return rewrite_extreme(lowering, domain, node, bend);
    return rewrite_norm(lowering, domain, node);
}

typedef struct {
    const Smoothing *smoothing;
    const Node *node;
} KinkKey;

static bool is_wanted_kink(const void *context, int number)
{
    const KinkKey *key = context;
    return key->smoothing->met.at[number].node == key->node;
}

static uint64_t hash_of(const Node *node)
{
    return cograd_hash_word(0, (uintptr_t)node);
}

static KinkTerm *find_met(const Smoothing *smoothing, const Node *node)
{
    int found = cograd_lookup_find(&smoothing->met_lookup, hash_of(node), is_wanted_kink,
                                   &(KinkKey){smoothing, node});
    return found < 0 ? NULL : &smoothing->met.at[found];
}

int cograd_rewrite_kink(Lowering *lowering, const Domain *domain, const Node *node)
{
    Smoothing *smoothing = lowering->smoothing;
    if (!smoothing || !cograd_is_kink(lowering, node))
        return -1;
    int shape = rewrite(lowering, domain, node);
    if (!find_met(smoothing, node)) {
        cograd_lookup_add(lowering->scratch, &smoothing->met_lookup, hash_of(node), smoothing->met.count);
        PUSH(lowering->scratch, smoothing->met, (KinkTerm){.node = node});
    }
    KinkTerm *term = find_met(smoothing, node);
    term->partly_kept |= shape < 0;
    term->instances +=
        shape < 0 ? 0 : cograd_instance_count(&domain->box, cograd_node_dimensions(domain, node));
    return shape;
}

void cograd_list_rewritten(Lowering *lowering)
{
    for (int k = 0; lowering->smoothing && k < lowering->smoothing->met.count; k++)
        if (lowering->smoothing->met.at[k].instances)
            PUSH(lowering->pool, lowering->program->kink_terms, lowering->smoothing->met.at[k]);
}

bool cograd_is_always_rewritten(const Lowering *lowering, const Node *node)
{
    const KinkTerm *met = lowering->smoothing ? find_met(lowering->smoothing, node) : NULL;
    return met && !met->partly_kept;
}

#include "compiler/expr/roots.h"

#include <math.h>

/* What is known of a vertex. A root at the edge of its domain, such as sqrt(x), is left alone, since a solver
 * does not evaluate there. */
typedef struct {
    bool varies;
    bool touches_zero; /* like abs(a) or a sum of squares */
    bool has_root;     /* of such a thing */
    bool is_bare;      /* one of those is not yet guarded by a factor u */
    bool jumps;
} Facts;

typedef struct {
    Graph *graph;
    unsigned inputs;
    ARRAY(Facts) facts; /* by vertex */
    int partner;        /* the u of the product at hand */
} Guarding;

static Facts facts_of(Guarding *guarding, int number);

/* Its value, or NaN if it is not constant. */
static double exponent_of(const Graph *graph, const Vertex *power)
{
    const Vertex *exponent = cograd_vertex(graph, power->operands[1]);
    return exponent->kind == VERTEX_CONSTANT ? exponent->value : NAN;
}

static bool is_root(Guarding *guarding, const Vertex *vertex)
{
    if (vertex->kind == VERTEX_HYPOT || vertex->kind == VERTEX_CBRT)
        return true;
    if (vertex->kind != VERTEX_SQRT && vertex->kind != VERTEX_POWER)
        return false;
    double exponent = vertex->kind == VERTEX_SQRT ? 0.5 : exponent_of(guarding->graph, vertex);
    return facts_of(guarding, vertex->operands[0]).touches_zero &&
           !(exponent <= 0 || exponent == 1 || exponent >= 2);
}

static bool touches_zero(const Graph *graph, const Vertex *vertex, Facts a, Facts b)
{
    switch (vertex->kind) {
    case VERTEX_ABS:
    case VERTEX_HYPOT:
        return true;
    case VERTEX_ADD:
        return a.touches_zero && b.touches_zero;
    case VERTEX_MULTIPLY:
        return a.touches_zero || b.touches_zero || vertex->operands[0] == vertex->operands[1];
    case VERTEX_POWER:
        return a.touches_zero || fmod(exponent_of(graph, vertex), 2) == 0;
    default:
        return (vertex->kind == VERTEX_DIVIDE || vertex->kind == VERTEX_SQRT) && a.touches_zero;
    }
}

static Facts find_facts(Guarding *guarding, const Vertex *vertex)
{
    VertexKind kind = vertex->kind;
    Facts facts = {.varies = kind == VERTEX_LOAD && guarding->inputs >> vertex->space & 1},
          operands[3] = {{0}};
    for (int k = 0; k < cograd_arity(vertex); k++) {
        operands[k] = guarding->facts.at[vertex->operands[k]];
        /* A divisor that vanishes leaves nothing to save. */
        bool is_pole = kind == VERTEX_DIVIDE && k == 1 && operands[k].touches_zero;
        facts.varies |= operands[k].varies;
        facts.has_root |= operands[k].has_root && !is_pole;
        facts.is_bare |= operands[k].is_bare;
        facts.jumps |= operands[k].jumps;
    }
    facts.touches_zero = touches_zero(guarding->graph, vertex, operands[0], operands[1]);
    if (facts.varies && is_root(guarding, vertex))
        facts.has_root = facts.is_bare = true;
    facts.jumps |= facts.varies && (cograd_is_comparison(kind) || cograd_is_rounding(kind) ||
                                    kind == VERTEX_SIGN || kind == VERTEX_REMAINDER);
    return facts;
}

static Facts facts_of(Guarding *guarding, int number)
{
    while (guarding->facts.count <= number) {
        Facts facts = find_facts(guarding, cograd_vertex(guarding->graph, guarding->facts.count));
        PUSH(guarding->graph->pool, guarding->facts, facts);
    }
    return guarding->facts.at[number];
}

static int both(Graph *graph, int a, int b)
{
    return cograd_apply(graph, VERTEX_SELECT, a, b, GRAPH_ZERO);
}

/* The condition on p under which the root a^p may count as 0. If the other factor u is continuous, it is p >
 * 0 and p != 1: a first power needs no help. If u jumps, as sign(v) does, the root must have the slope 0
 * itself, so it is p > 1. */
static int exponent_allows(Guarding *guarding, int exponent)
{
    Graph *graph = guarding->graph;
    int above_one = cograd_apply(graph, VERTEX_LESS, GRAPH_ONE, exponent, 0);
    if (facts_of(guarding, guarding->partner).jumps)
        return above_one;
    int positive = cograd_apply(graph, VERTEX_LESS, GRAPH_ZERO, exponent, 0);
    int below_one = cograd_apply(graph, VERTEX_LESS, exponent, GRAPH_ONE, 0);
    return cograd_apply(graph, VERTEX_SELECT, below_one, positive, above_one);
}

static int guard_root(void *context, Graph *graph, const Vertex *vertex, const int *operands)
{
    Guarding *guarding = context;
    if (!is_root(guarding, vertex))
        return -1;
    int root = cograd_apply(graph, vertex->kind, operands[0], operands[1], 0);
    int allows =
        exponent_allows(guarding, vertex->kind == VERTEX_POWER ? operands[1] : cograd_constant(graph, 0.5));
    int root_vanishes =
        cograd_apply(graph, VERTEX_EQUAL, vertex->kind == VERTEX_HYPOT ? root : operands[0], GRAPH_ZERO, 0);
    int partner_vanishes = cograd_apply(graph, VERTEX_EQUAL, guarding->partner, GRAPH_ZERO, 0);
    int condition = both(graph, allows, both(graph, partner_vanishes, root_vanishes));
    int guarded = cograd_apply(graph, VERTEX_SELECT, condition, GRAPH_ZERO, root);
    if (guarded != root) {
        Facts facts = facts_of(guarding, root);
        facts.is_bare = false;
        facts_of(guarding, guarded);
        guarding->facts.at[guarded] = facts;
    }
    return guarded;
}

static int guard_product(void *context, Graph *graph, const Vertex *vertex, const int *operands)
{
    Guarding *guarding = context;
    int sides = vertex->kind == VERTEX_MULTIPLY ? 2 : vertex->kind == VERTEX_DIVIDE;
    for (int side = 0; side < sides; side++) {
        int factors[2] = {operands[0], operands[1]};
        Facts u = facts_of(guarding, factors[side]), g = facts_of(guarding, factors[!side]);
        if (!u.varies || u.is_bare || !g.has_root || (vertex->kind == VERTEX_DIVIDE && g.touches_zero))
            continue;
        guarding->partner = factors[side];
        cograd_copy_vertices(graph, graph, &factors[!side], 1, guard_root, guarding);
        return cograd_apply(graph, vertex->kind, factors[0], factors[1], 0);
    }
    return -1;
}

int cograd_guard_roots(const Graph *from, Graph *into, int root, unsigned inputs)
{
    Guarding guarding = {.graph = into, .inputs = inputs};
    cograd_copy_vertices(from, into, &root, 1, guard_product, &guarding);
    cograd_give_back(guarding.facts.at);
    return root;
}

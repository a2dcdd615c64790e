/* stored.c: scaled values as intermediates. Elements here count from the start of a Stored. */
#include "compiler/lower/scaled.h"

/* The operands of one maximum, on the way to the largest exponent of a sum. */
enum { WIDEST_MAXIMUM = 12 };

static int new_block(Lowering *lowering, const Node *node, long size)
{
    return cograd_new_block(lowering, node, size, NULL);
}

static Column in_block(const Lowering *lowering, const Box *box, Column elements, int block)
{
    double first = (double)lowering->blocks.at[block].first;
    if (!elements.table) {
        elements.base += first;
        return elements;
    }
    Dimensions dimensions = cograd_column_dimensions(&elements);
    long count = cograd_instance_count(box, dimensions);
    double *values = cograd_resize(lowering->scratch, NULL, count, sizeof *values);
    cograd_list_column(box, dimensions, &elements, values);
    for (long k = 0; k < count; k++)
        values[k] += first;
    return cograd_column_from(box, dimensions, values);
}

static int read_elements(Lowering *lowering, const Box *box, Column elements, int block)
{
    return cograd_read_block(lowering, block, in_block(lowering, box, elements, block));
}

/* The domain, with its target in the block that is being written. */
static Domain aimed(const Lowering *lowering, Domain domain)
{
    domain.target = in_block(lowering, &domain.box, domain.target, lowering->sink.block);
    return domain;
}

static void finish(Lowering *lowering, const Domain *domain, int shape)
{
    Domain own = aimed(lowering, *domain);
    cograd_finish_piece(lowering, &own, shape);
}

static bool has_derivative(const Lowering *lowering, int shape)
{
    if (cograd_vertex(lowering->shapes, shape)->kind == VERTEX_SHIFT)
        return false;
    VertexList inputs = cograd_kernel_inputs(lowering->shapes, shape, lowering->scratch);
    cograd_give_back(inputs.at);
    return inputs.count;
}

/* Writes the arguments, and keeps the leaves for a second piece that writes the factors. */
static Scaled put_arguments(Lowering *lowering, const Stored *stored, const Domain *domain, const Node *node)
{
    if (cograd_is_call(node, FUNCTION_EXP)) {
        Domain own = aimed(lowering, *domain);
        cograd_lower_terms(lowering, &own, node->kids[0]);
        return (Scaled){GRAPH_ONE, GRAPH_ZERO, FORM_EXP};
    }
    Graph *shapes = lowering->shapes;
    Scaled value = cograd_lower_scaled(&(Scaling){.lowering = lowering}, domain, node);
    if (stored->purpose == STORED_TERMS)
        value = cograd_as_exponential(shapes, cograd_as_term(shapes, node, value));
    if (stored->purpose == STORED_FACTORS)
        value = cograd_normalised(shapes, value);
    if (stored->factors < 0)
        lowering->blocks.at[stored->arguments].active = has_derivative(lowering, value.argument);
    Sink sink = lowering->sink;
    int leaf_count = lowering->leaves.count;
    finish(lowering, domain, value.argument);
    lowering->sink = sink;
    lowering->leaves.count = leaf_count;
    return value;
}

/* A Stored that one expression fills takes its form, and has a block of factors only if it needs one. */
static Stored new_stored(Lowering *lowering, const Node *node, long size, bool for_several)
{
    int arguments = new_block(lowering, node, size);
    return (Stored){arguments, for_several ? new_block(lowering, node, size) : -1, GRAPH_ONE, FORM_EXP,
                    size,      for_several ? STORED_TERMS : STORED_ALONE};
}

/* Stores a node at the domain's target. */
static void put(Lowering *lowering, Stored *stored, const Domain *domain, const Node *node)
{
    int first_dependence = lowering->dependences.count;
    Sink outer = cograd_enter_block(lowering, stored->arguments);
    Scaled value = put_arguments(lowering, stored, domain, node);
    stored->form = value.form;
    stored->factor = value.factor;
    if (stored->factors < 0 && !cograd_is_constant(lowering->shapes, value.factor)) {
        stored->factors = new_block(lowering, node, stored->size);
        lowering->blocks.at[stored->factors].active = has_derivative(lowering, value.factor);
    }
    if (stored->factors >= 0) {
        for (int k = lowering->dependences.count - 1; k >= first_dependence; k--) {
            Dependence shared = lowering->dependences.at[k];
            if (shared.reader == stored->arguments)
                PUSH(lowering->scratch, lowering->dependences, (Dependence){stored->factors, shared.source});
        }
        lowering->sink.block = stored->factors;
        finish(lowering, domain, value.factor);
    }
    lowering->leaves.count = lowering->sink.first_leaf;
    lowering->sink = outer;
}

static Scaled get(Lowering *lowering, const Stored *stored, const Box *box, Column elements)
{
    int argument = read_elements(lowering, box, elements, stored->arguments);
    return (Scaled){stored->factors < 0 ? stored->factor
                                        : read_elements(lowering, box, elements, stored->factors),
                    argument, stored->form};
}

/* The element for each instance, of results that are computed once for each value of the node's indices. */
static Column result_elements(const Domain *domain, const Node *node)
{
    return cograd_counting_column(&domain->box, cograd_node_dimensions(domain, node), 0);
}

Scaled cograd_lower_scaled_intermediate(Lowering *lowering, const Domain *domain, const Node *node)
{
    Domain results = cograd_project(domain, node, 0);
    Stored stored = new_stored(lowering, node, cograd_box_size(&results.box), false);
    put(lowering, &stored, &results, node);
    return get(lowering, &stored, &domain->box, result_elements(domain, node));
}

Scaled cograd_lower_scaled_branches(Lowering *lowering, const Domain *domain, const Node *node)
{
    Domain results = cograd_project(domain, node, 0), sides[2];
    Stored stored = new_stored(lowering, node, cograd_box_size(&results.box), true);
    unsigned found = cograd_split(&results, node->kids[0], &sides[0], &sides[1]);
    for (int side = 0; side < 2; side++)
        if (found >> side & 1)
            put(lowering, &stored, &sides[side], node->kids[1 + side]);
    return get(lowering, &stored, &domain->box, result_elements(domain, node));
}

Scaled cograd_lower_scaled_reference(Lowering *lowering, const Domain *domain, const Node *reference)
{
    const Symbol *symbol = reference->symbol, *origin = lowering->sink.origin;
    Definition *definition = &lowering->definitions[symbol->number];
    Column positions = cograd_position_column(domain, reference, 0);
    if (!definition->stored) {
        Domain family;
        Stored stored = new_stored(lowering, reference, cograd_domain(lowering->model, symbol)->count, false);
        lowering->sink.origin = symbol;
        if (cograd_family_domain(lowering->model, lowering->scratch, symbol, 0, &family))
            put(lowering, &stored, &family, symbol->body);
        lowering->sink.origin = origin;
        definition->stored = cograd_take_copy(lowering->scratch, &stored, 1, sizeof stored);
    }
    return get(lowering, definition->stored, &domain->box, positions);
}

/* Terms of a long sum. The domain's target is the result that each belongs to. */
typedef struct {
    Domain domain;
    const Node *node;
    Column elements;
} Part;

typedef ARRAY(Part) Parts;

/* Returns how many terms there are, in all the sums together. */
static long list_parts(Lowering *lowering, const Domain *results, const Node *sum, Parts *parts)
{
    bool iterated = sum->kind == NODE_ITERATED;
    long count = 0;
    for (int k = iterated; k < sum->count; k++) {
        Part part = {.domain = *results, .node = sum->kids[k]};
        if ((iterated && !cograd_expand(results, sum->kids[0], &part.domain)) ||
            !cograd_leave_out_zeros(&part.domain, part.node))
            continue;
        part.domain.factor = !iterated && part.node->join == OP_SUBTRACT ? -1 : 1;
        part.elements =
            cograd_counting_column(&part.domain.box, cograd_all_dimensions(&part.domain.box), count);
        count += cograd_box_size(&part.domain.box);
        PUSH(lowering->scratch, *parts, part);
    }
    return count;
}

static Operands put_parts(Lowering *lowering, Stored *stored, Parts parts, long count)
{
    Operands operands = {stored->arguments, lowering->blocks.at[stored->arguments].first, count,
                         cograd_resize(lowering->scratch, NULL, count, sizeof(double))};
    for (int k = 0; k < parts.count; k++) {
        Domain domain = parts.at[k].domain;
        cograd_list_column(&domain.box, cograd_all_dimensions(&domain.box), &domain.target,
                           operands.owners + (long)parts.at[k].elements.base);
        domain.target = parts.at[k].elements;
        domain.factor = 1;
        put(lowering, stored, &domain, parts.at[k].node);
    }
    return operands;
}

/* The candidates for the largest exponent of sum r are elements[starts[r]] up to elements[starts[r + 1]]. */
typedef struct {
    int block;
    double *elements;
    long *starts, sum_count;
    double absent; /* the element that stands for the exponents of an empty sum */
} Candidates;

static long groups_of(const Candidates *candidates, long sum)
{
    long count = candidates->starts[sum + 1] - candidates->starts[sum];
    return count ? (count + WIDEST_MAXIMUM - 1) / WIDEST_MAXIMUM : 1;
}

/* Operand number `place` of every maximum. One that has too few repeats its last. */
static Column operand_column(Pool *pool, const Candidates *candidates, const Box *line, long place)
{
    double *values = cograd_resize(pool, NULL, cograd_box_size(line), sizeof *values), *value = values;
    for (long r = 0; r < candidates->sum_count; r++) {
        long first = candidates->starts[r], last = candidates->starts[r + 1] - 1;
        for (long group = 0, k = first + place; group < groups_of(candidates, r);
             group++, k += WIDEST_MAXIMUM)
            *value++ = last < first ? candidates->absent : candidates->elements[k < last ? k : last];
    }
    return cograd_column_from(line, cograd_all_dimensions(line), values);
}

static void add_maxima(Lowering *lowering, const Candidates *candidates, long groups, long width)
{
    Domain line = cograd_point_domain(lowering->model, lowering->scratch);
    line.box = (Box){.rank = groups > 1, .extents = {groups}};
    line.target = cograd_counting_column(&line.box, cograd_all_dimensions(&line.box), 0);
    int largest = GRAPH_ZERO;
    for (long place = 0; place < width && place < WIDEST_MAXIMUM; place++) {
        int next = cograd_read_block(lowering, candidates->block,
                                     operand_column(lowering->scratch, candidates, &line.box, place));
        largest = place ? cograd_combine_shapes(lowering->shapes, OP_MAX, largest, next) : next;
    }
    finish(lowering, &line, cograd_apply(lowering->shapes, VERTEX_SHIFT, largest, 0, 0));
}

/* Replaces the candidates by the maxima of a few each, and returns how many are left. Unlike the joins of
 * reduce.c, a round is a loop whose instances are independent. */
static long reduce_candidates(Lowering *lowering, const Node *sum, Candidates *candidates)
{
    long groups = 0, width = 1, *starts = TAKE(lowering->scratch, long, candidates->sum_count + 1);
    for (long r = 0; r < candidates->sum_count; r++) {
        long count = candidates->starts[r + 1] - candidates->starts[r];
        width = count > width ? count : width;
        starts[r + 1] = groups += groups_of(candidates, r);
    }
    int block = new_block(lowering, sum, groups);
    lowering->blocks.at[block].active = false;
    Sink outer = cograd_enter_block(lowering, block);
    add_maxima(lowering, candidates, groups, width);
    lowering->sink = outer;
    candidates->block = block;
    candidates->starts = starts;
    candidates->elements = cograd_resize(lowering->scratch, candidates->elements, groups, sizeof(double));
    for (long k = 0; k < groups; k++)
        candidates->elements[k] = (double)(lowering->blocks.at[block].first + k);
    return groups;
}

/* A block with the largest exponent of each sum. The operands' block has room for one more element. */
static int find_shifts(Lowering *lowering, const Node *sum, Operands operands, long sum_count)
{
    Candidates candidates = {operands.block, NULL, TAKE(lowering->scratch, long, sum_count + 1), sum_count,
                             (double)(operands.first + operands.count)};
    candidates.elements = cograd_sort_operands(lowering->scratch, &operands, candidates.starts, sum_count);
    cograd_give_back(operands.owners);
    long r = 0;
    while (r < sum_count && candidates.starts[r] < candidates.starts[r + 1])
        r++;
    if (r < sum_count) {
        Domain point = cograd_point_domain(lowering->model, lowering->scratch);
        point.target.base = candidates.absent;
        Sink outer = cograd_enter_block(lowering, operands.block);
        cograd_finish_piece(lowering, &point, cograd_constant(lowering->shapes, ABSENT_EXPONENT));
        lowering->sink = outer;
    }
    while (reduce_candidates(lowering, sum, &candidates) > sum_count)
        continue;
    cograd_give_back(candidates.elements);
    return candidates.block;
}

Scaled cograd_lower_long_sum(Lowering *lowering, const Domain *domain, const Node *sum)
{
    Graph *shapes = lowering->shapes;
    Domain results = cograd_project(domain, sum, 0);
    long sum_count = cograd_box_size(&results.box);
    cograd_check_listing(domain, sum, sum_count);
    Parts parts = {0};
    long count = list_parts(lowering, &results, sum, &parts);
    if (!count)
        return cograd_plain(GRAPH_ZERO);
    Stored terms = new_stored(lowering, sum, count + 1, parts.count > 1);
    terms.purpose = STORED_TERMS;
    int shifts = find_shifts(lowering, sum, put_parts(lowering, &terms, parts, count), sum_count);
    int totals = new_block(lowering, sum, sum_count);
    Sink outer = cograd_enter_block(lowering, totals);
    for (int k = 0; k < parts.count; k++) {
        const Domain *own = &parts.at[k].domain;
        Scaled term = get(lowering, &terms, &own->box, parts.at[k].elements);
        term.argument =
            cograd_minus(shapes, term.argument, read_elements(lowering, &own->box, own->target, shifts));
        finish(lowering, own, cograd_scaled_value(shapes, term));
    }
    lowering->sink = outer;
    cograd_give_back(parts.at);
    Column elements = result_elements(domain, sum);
    int shift =
        cograd_apply(shapes, VERTEX_SHIFT, read_elements(lowering, &domain->box, elements, shifts), 0, 0);
    return (Scaled){read_elements(lowering, &domain->box, elements, totals), shift, FORM_EXP};
}

/* The product of the stored factors that belong to each result. */
static int multiply_factors(Lowering *lowering, const Domain *domain, const Node *product,
                            const Domain *members, const Stored *stored)
{
    if (stored->factors < 0) /* the only constant that stays one when it is normalised is 1 */
        return GRAPH_ONE;
    Operands operands = {stored->factors, lowering->blocks.at[stored->factors].first, stored->size,
                         cograd_resize(lowering->scratch, NULL, stored->size, sizeof(double))};
    cograd_list_column(&members->box, cograd_all_dimensions(&members->box), &members->target,
                       operands.owners);
    return cograd_join_operands(lowering, domain, product, OP_MULTIPLY, operands);
}

Scaled cograd_lower_long_product(Lowering *lowering, const Domain *domain, const Node *product)
{
    Domain results = cograd_project(domain, product, 0), members;
    if (!cograd_expand(&results, product->kids[0], &members))
        return cograd_plain(GRAPH_ONE);
    Domain each = members;
    each.target = cograd_counting_column(&each.box, cograd_all_dimensions(&each.box), 0);
    Stored stored = new_stored(lowering, product, cograd_box_size(&each.box), false);
    stored.purpose = STORED_FACTORS;
    put(lowering, &stored, &each, product->kids[1]);
    int exponents = new_block(lowering, product, cograd_box_size(&results.box));
    Sink outer = cograd_enter_block(lowering, exponents);
    finish(lowering, &members, read_elements(lowering, &each.box, each.target, stored.arguments));
    lowering->sink = outer;
    int factor = multiply_factors(lowering, domain, product, &members, &stored);
    return (Scaled){
        factor, read_elements(lowering, &domain->box, result_elements(domain, product), exponents), FORM_EXP};
}

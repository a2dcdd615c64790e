#include "compiler/lower/pieces.h"

Node *cograd_node_like(Pool *pool, const Node *like, NodeKind kind, int op, int count)
{
    Node *node = cograd_new_node(pool, kind, like->span, count);
    node->op = (uint8_t)op;
    node->flags = like->flags & (NODE_VARIABLE | NODE_TUNABLE | NODE_RANDOM | NODE_LOOPS);
    node->dummies = like->dummies;
    node->dimension = 1;
    return node;
}

int cograd_new_block(Lowering *lowering, const Node *node, long size, const Symbol *symbol)
{
    Program *program = lowering->program;
    if (program->intermediates + size > MAX_LISTED_INSTANCES)
        cograd_fatal(cograd_model_diagnostics(lowering->model), node->span,
                     "the model needs more than %d intermediate values", MAX_LISTED_INSTANCES);
    PUSH(lowering->scratch, lowering->blocks,
         (Block){.first = program->intermediates, .symbol = symbol, .active = node->flags & NODE_VARIABLE});
    if (symbol)
        PUSH(lowering->pool, program->regions,
             (Region){SPACE_W, program->intermediates, size, symbol->name, NULL});
    program->intermediates += size;
    return lowering->blocks.count - 1;
}

Sink cograd_enter_block(Lowering *lowering, int block)
{
    Sink outer = lowering->sink;
    lowering->sink = (Sink){.origin = outer.origin, .block = block, .first_leaf = lowering->leaves.count};
    return outer;
}

int cograd_add_leaf(Lowering *lowering, Space space, Column column)
{
    PUSH(lowering->scratch, lowering->leaves, column);
    return cograd_load_vertex(lowering->shapes, space, lowering->leaves.count - lowering->sink.first_leaf);
}

bool cograd_piece_is_full(const Lowering *lowering)
{
    enum { MOST_LEAVES = 64 };
    return lowering->leaves.count - lowering->sink.first_leaf > MOST_LEAVES;
}

int cograd_read_block(Lowering *lowering, int block, Column elements)
{
    PUSH(lowering->scratch, lowering->dependences, (Dependence){lowering->sink.block, block});
    lowering->sink.reads_intermediates = true;
    return cograd_add_leaf(lowering, lowering->blocks.at[block].active ? SPACE_W : SPACE_DERIVED, elements);
}

Column cograd_piece_column(const Piece *piece, int k)
{
    return piece->box ? piece->columns[k] : (Column){.base = piece->values[k]};
}

Piece cograd_regroup_piece(const Piece *piece, const Regrouping *regrouping)
{
    Piece result = *piece;
    Column *columns = TAKE(regrouping->pool, Column, piece->column_count);
    for (int k = 0; k < piece->column_count; k++)
        columns[k] = cograd_regrouped(regrouping, &piece->columns[k]);
    result.columns = columns;
    result.box = cograd_take_copy(regrouping->pool, &regrouping->to, 1, sizeof(Box));
    return result;
}

/* A matrix of coefficients that is mostly zeros must not make the derivatives dense. Returns false if no
 * instance is left. */
static bool drop_zeros(Pool *pool, Piece *piece, const Column *scale)
{
    Dimensions dimensions = cograd_column_dimensions(scale);
    long count = cograd_instance_count(piece->box, dimensions);
    int *rows = cograd_resize(pool, NULL, count, sizeof *rows),
        kept = cograd_nonzero_rows(piece->box, scale, rows);
    if (kept && cograd_is_sparse(kept, count)) {
        Regrouping regrouping = cograd_regrouping(pool, piece->box, dimensions, rows, kept);
        *piece = cograd_regroup_piece(piece, &regrouping);
    }
    cograd_give_back(rows);
    return kept;
}

static Piece take_piece(Lowering *lowering, const Domain *domain, int shape)
{
    Sink *sink = &lowering->sink;
    const Column *leaves = lowering->leaves.at + sink->first_leaf;
    int count = lowering->leaves.count - sink->first_leaf + 1;
    Piece piece = {shape, sink->block, count, sink->reads_intermediates, sink->origin, NULL, {NULL}};
    if (domain->box.rank) {
        Column *columns = TAKE(lowering->scratch, Column, count);
        for (int k = 0; k < count; k++)
            columns[k] = k ? leaves[k - 1] : domain->target;
        piece.box = cograd_take_copy(lowering->scratch, &domain->box, 1, sizeof(Box));
        piece.columns = columns;
    } else {
        double *values = TAKE(lowering->scratch, double, count);
        for (int k = 0; k < count; k++)
            values[k] = k ? leaves[k - 1].base : domain->target.base;
        piece.values = values;
    }
    lowering->leaves.count = sink->first_leaf;
    sink->reads_intermediates = false;
    return piece;
}

void cograd_finish_piece(Lowering *lowering, const Domain *domain, int shape)
{
    Graph *shapes = lowering->shapes;
    double factor = domain->factor;
    shape = cograd_times(shapes, domain->named, shape);
    if (cograd_column_is_constant(&domain->scale))
        factor *= domain->scale.base;
    else
        shape = cograd_times(shapes, cograd_add_leaf(lowering, SPACE_DATA, domain->scale), shape);
    shape = cograd_times(shapes, cograd_add_leaf(lowering, SPACE_DATA, (Column){.base = factor}), shape);
    Piece piece = take_piece(lowering, domain, shape);
    if (factor == 0 || (domain->scale.table && !drop_zeros(lowering->scratch, &piece, &domain->scale)))
        return;
    PUSH(lowering->scratch, lowering->pieces, piece);
}

void cograd_leaf_spaces(const Lowering *lowering, const Piece *piece, Space *spaces)
{
    for (int k = 0; k < piece->column_count; k++)
        spaces[k] = k ? SPACE_COUNT : cograd_piece_target(piece);
    VertexList vertices = cograd_needed_vertices(lowering->shapes, lowering->scratch, &piece->shape, 1);
    for (int k = 0; k < vertices.count; k++) {
        const Vertex *vertex = cograd_vertex(lowering->shapes, vertices.at[k]);
        if (vertex->kind == VERTEX_LOAD)
            spaces[vertex->place] = (Space)vertex->space;
    }
    cograd_give_back(vertices.at);
}

int cograd_piece_level(const Lowering *lowering, const Piece *piece)
{
    if (piece->block < 0)
        return LEVEL_LAST;
    return piece->reads_intermediates ? lowering->blocks.at[piece->block].level : 0;
}

int cograd_piece_uses(const Lowering *lowering, const Piece *piece)
{
    if (piece->block < 0)
        return piece->block == INTO_OBJECTIVE ? FOR_OBJECTIVE : FOR_CONSTRAINTS;
    return lowering->blocks.at[piece->block].uses;
}

Space cograd_piece_target(const Piece *piece)
{
    return piece->block >= 0 ? SPACE_W : piece->block == INTO_OBJECTIVE ? SPACE_F : SPACE_C;
}

/* pieces.h: the state that the stages of lowering share.
 *
 * terms.c and values.c walk the model and leave pieces: a shape, whose leaves are numbered, with a column for
 * each leaf. roll.c joins pieces of one shape, order.c puts them in order, assemble.c makes them kernels. */
#ifndef COGRAD_PIECES_H
#define COGRAD_PIECES_H

#include "compiler/lower/domain.h"
#include "compiler/lower/translate.h"

/* Intermediates that one construct writes. */
typedef struct {
    long first;
    const Symbol *symbol; /* a defined variable or computed parameter, or NULL */
    bool active;          /* depends on x, and not only on tunables */
    int uses, level;
    int push; /* that its readers put on it; see kinks.h */
} Block;

/* Stand-ins for a block, for pieces that write no intermediate. */
enum { INTO_OBJECTIVE = -1, INTO_CONSTRAINTS = -2 };

/* Blocks deeper than this, in a cycle or behind one, are ordered instance by instance. */
enum { LEVEL_TANGLED = 32, LEVEL_LAST };

typedef struct {
    int reader, source;
} Dependence;

/* In the shape, leaf k is a load with place k: column k holds its element or, in SPACE_DATA, its value.
 * Column 0 holds the target's element. */
typedef struct {
    int shape, block, column_count;
    bool reads_intermediates;
    const Symbol *origin;
    const Box *box; /* NULL for a single instance, which has plain values instead of columns */
    union {
        const Column *columns;
        const double *values;
    };
} Piece;

typedef ARRAY(Piece) Pieces;

/* What is being lowered now. */
typedef struct {
    const Symbol *origin;
    int block;
    int first_leaf; /* among Lowering.leaves */
    bool reads_intermediates;
} Sink;

typedef struct Definition Definition; /* scaled.h */
typedef struct Smoothing Smoothing;   /* kinks.h */

/* A node that is being lowered, while a smooth form is made. */
typedef struct Ancestor {
    const Node *node;
    const Domain *domain;
    struct Ancestor *parent;
    int push, last_kid;
    bool knows_push;
} Ancestor;

typedef struct {
    Model *model;
    Pool *pool, *scratch; /* the program's, and one that ends with the lowering */
    Program *program;
    Graph *shapes;
    Pieces pieces;
    ARRAY(Block) blocks;
    ARRAY(Dependence) dependences;
    ARRAY(int) waiting;      /* blocks of symbols whose definitions are still to be lowered */
    long *symbol_places;     /* by number: one more than its block, or than its place among the tunables */
    Definition *definitions; /* by number */
    bool drops_every_zero, kept_zeros; /* see factors.c */
    bool keeps_names;                  /* see names.c */
    Smoothing *smoothing;              /* NULL for the model as written */
    Sink sink;
    ARRAY(Column) leaves; /* of the pieces that are being built, innermost last */
} Lowering;

/* Terms and factors past this many are not written out in one expression, whose Hessian would be large. */
enum { LONGEST_CHAIN = 12 };
/* The members of an iterated operator that are written out. */
enum { MOST_UNROLLED = 4 };

static inline bool cograd_varies(const Node *node)
{
    return node->flags & (NODE_VARIABLE | NODE_TUNABLE);
}

static inline bool cograd_is_call(const Node *node, Function function)
{
    return node->kind == NODE_CALL && node->op == function;
}

/* pieces.c */

/* A node with room for kids, which depends on what another does. */
Node *cograd_node_like(Pool *pool, const Node *like, NodeKind kind, int op, int count);
int cograd_new_block(Lowering *lowering, const Node *node, long size, const Symbol *symbol);
/* Directs pieces to a block, and returns the sink to put back afterwards. */
Sink cograd_enter_block(Lowering *lowering, int block);
/* Leaves of the piece that is being built. */
int cograd_add_leaf(Lowering *lowering, Space space, Column column);
int cograd_read_block(Lowering *lowering, int block, Column elements);
/* Whether it has so many that more of its expression should become intermediates. */
bool cograd_piece_is_full(const Lowering *lowering);
/* Ends that piece: the domain's target gains factor * scale * shape. */
void cograd_finish_piece(Lowering *lowering, const Domain *domain, int shape);
Column cograd_piece_column(const Piece *piece, int k);
/* Writes the space of each of a piece's leaves; SPACE_COUNT for one that its shape does not use. */
void cograd_leaf_spaces(const Lowering *lowering, const Piece *piece, Space *spaces);
int cograd_piece_level(const Lowering *lowering, const Piece *piece);
int cograd_piece_uses(const Lowering *lowering, const Piece *piece);
Space cograd_piece_target(const Piece *piece);
/* The piece with its box regrouped. */
Piece cograd_regroup_piece(const Piece *piece, const Regrouping *regrouping);

/* terms.c: adds a node to the domain's target. Sums are taken apart, and need no intermediate. */
void cograd_lower_terms(Lowering *lowering, const Domain *domain, const Node *node);

/* values.c: the shape of a node. */
int cograd_lower_value(Lowering *lowering, const Domain *domain, const Node *node);
/* Computes a node beforehand, once for each value of the indices that it uses, and reads the result. */
int cograd_lower_intermediate(Lowering *lowering, const Domain *domain, const Node *node);
/* The sum of the squares of a call's arguments. */
const Node *cograd_sum_of_squares(Pool *pool, const Node *call);
/* 1 or 0. */
int cograd_lower_truth(Lowering *lowering, const Domain *domain, const Node *node);

/* names.c: with `keeps_names`, a scalar parameter is a VERTEX_NAMED, whose place is its symbol's number. */

bool cograd_is_named_constant(const Node *node);
int cograd_named_constant(Graph *graph, Model *model, const Node *reference);
/* Whether one is an operand of the node's arithmetic. */
bool cograd_has_named_constant(const Node *node);
/* Of a constant, a name or an operation, given the values of the vertices before it. */
double cograd_constant_value(Model *model, const Graph *graph, int number, const double *values);
/* The formula of a node that is free of variables and has this column, or NO_VERTEX. */
int cograd_named_shape(Lowering *lowering, const Domain *domain, const Node *node, const Column *column);
/* That, or else a leaf of data. */
int cograd_data_shape(Lowering *lowering, const Domain *domain, const Node *node, Column column);

/* factors.c */

/* The shape of a product, or of those of its factors that vary. */
int cograd_lower_factors(Lowering *lowering, const Domain *domain, const Node *node, bool varying_only);
/* Whether a factor of data, with this column, may drop instances of a product. It does not hide a 0 / 0. */
bool cograd_can_vanish(const Domain *domain, const Node *product, const Node *factor, const Column *column);
/* Narrows a domain, and the factor's column, to where that is not 0. Returns false if nothing is left. */
bool cograd_keep_nonzero(Domain *domain, const Node *factor, Column *column);
/* The same for every factor of data, if the node is a product. */
bool cograd_leave_out_zeros(Domain *domain, const Node *node);

/* traits.c */

void cograd_survey_definitions(Lowering *lowering);
/* Whether a value or a derivative may be infinite or NaN at a modest point, if the data are finite. */
bool cograd_may_be_undefined(const Lowering *lowering, const Node *node);
/* Whether a node is a sum of exponentials with fixed weights, as the divisor of a probability is. */
bool cograd_is_partition(const Lowering *lowering, const Node *node);

/* scaled.c: shapes in which no exponential overflows or underflows unless the result does. */

bool cograd_is_log_of_exponentials(const Lowering *lowering, const Node *call);
int cograd_lower_log_of_exponentials(Lowering *lowering, const Domain *domain, const Node *call);
/* Of a list, or iterated. */
int cograd_lower_logsumexp(Lowering *lowering, const Domain *domain, const Node *node);
int cograd_lower_unscaled(Lowering *lowering, const Domain *domain, const Node *node);

/* reduce.c: the product, least, greatest, `and` or `or` of many operands, which are the members of a
 * NODE_ITERATED or the kids of any other node. With `varying_only` constant kids are left out. */
int cograd_lower_reduction(Lowering *lowering, const Domain *domain, const Node *node, Operator op,
                           bool varying_only);
double cograd_empty_reduction(Operator op);

/* Operand k is intermediate first + k, and belongs to the result number owners[k]. */
typedef struct {
    int block;
    long first, count;
    double *owners;
} Operands;

/* The second half of a reduction. It gives the owners back. */
int cograd_join_operands(Lowering *lowering, const Domain *domain, const Node *node, Operator op,
                         Operands operands);
/* Sorts the operands by owner. Those of owner r end up from starts[r] to before starts[r + 1]. */
double *cograd_sort_operands(Pool *pool, const Operands *operands, long *starts, long result_count);

/* order.c */

/* Gives each block its level and its uses. */
void cograd_rank_blocks(Lowering *lowering);
/* Reorders the instances of tangled pieces, each with at most one dimension, and appends steps in which
 * piece k is kernel first_kernel + k. */
void cograd_untangle(Lowering *lowering, Piece *pieces, int count, int first_kernel);

/* roll.c: the pieces in order of level, with the many small ones of each shape rolled into one. */
Pieces cograd_roll_pieces(Lowering *lowering);

/* assemble.c: fuses rolled pieces into the program's kernels and steps. */
void cograd_assemble(Lowering *lowering, Pieces pieces);

/* guard.c: sets each kernel's `guarded`. */
void cograd_find_guarded(Program *program, Pool *scratch);

/* degree.c: sets the program's degrees. */
void cograd_find_degrees(Lowering *lowering, const Instance *instance);

#endif

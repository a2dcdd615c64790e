/* program.h: what is left of a model once everything that does not depend on a variable is worked out.
 *
 * A kernel is one statement in a box of counted loops:   target[place] += expression of array elements.
 * Sums and products inside nonlinear functions, and defined variables, are intermediates w, which earlier
 * kernels write and later ones read. A program never changes once it is made, so threads may share it. */
#ifndef COGRAD_PROGRAM_H
#define COGRAD_PROGRAM_H

#include "compiler/expr/graph.h"
#include "runtime/cograd_solver.h"

enum { MAX_RANK = 4 };

/* The arrays of doubles that generated code works on. As usual in automatic differentiation, a dot is a
 * tangent (a derivative along a direction) and a bar an adjoint. */
typedef enum {
    SPACE_X,
    SPACE_W,
    SPACE_DERIVED, /* the same memory as w, for intermediates that depend on tunables alone */
    SPACE_DATA,
    SPACE_TUNABLE,
    SPACE_F, /* one element: the objective */
    SPACE_C,
    SPACE_X_DOT,
    SPACE_W_DOT,
    SPACE_X_BAR, /* the gradient, or the product with the Hessian */
    SPACE_W_BAR,
    SPACE_W_BAR_DOT,
    SPACE_F_BAR,   /* one element: the objective's weight */
    SPACE_C_BAR,   /* the multipliers */
    SPACE_ENTRIES, /* of the Jacobian or the Hessian */
    SPACE_FIRST,   /* first partials that involve w, for the chain rule */
    SPACE_SECOND,  /* second partials that involve w */
    SPACE_COUNT
} Space;

/* With k = base + the sum of strides[d] * counter d, the element k, or if indirect the element indices[k]. In
 * a kernel's graph VERTEX_LOAD has a space and a place; VERTEX_INDEX has a place and stands for k. */
typedef struct {
    long base, strides[MAX_RANK];
    bool indirect;
} Placement;

typedef struct {
    int rank;                    /* 0 for a single instance */
    long extents[MAX_RANK];      /* outermost first; counters start at 0 */
    const char *names[MAX_RANK]; /* the model's dummy index that a counter stands for, or NULL */
} Box;

/* Which results need a kernel. */
enum { FOR_OBJECTIVE = 1, FOR_CONSTRAINTS = 2, FOR_BOUNDS = 4 };

/* target[place] += root, for SPACE_F or SPACE_C. */
typedef struct {
    int root, place;
    Space target;
    const struct Symbol *origin;
} Result;

/* A vertex that is the value of an intermediate; of this one, in the first instance. */
typedef struct {
    int vertex;
    long intermediate;
} Label;

typedef ARRAY(Label) Labels;

typedef struct {
    Box box;
    Graph *graph;
    int root;
    ARRAY(Placement) places; /* the first is the target's */
    Space target;            /* SPACE_F, SPACE_C or SPACE_W */
    int uses;
    bool sequential; /* has one loop, whose instances read what earlier ones wrote */
    bool guarded;    /* an instance may be NaN where nothing uses it, so a zero adjoint must give zeros */
    const struct Symbol *origin; /* the first one that it comes from */
    /* Of a kernel from inlining.h, which has these in place of its root, and reads nothing from SPACE_W. */
    ARRAY(Result) results;
    Labels labels;
} Kernel;

/* Runs a kernel with its outermost counter in [from, to); a single instance is [0, 1). */
typedef struct {
    int kernel;
    long from, to;
} Step;

/* Where a table of data came from: a node of the model, evaluated over a box in which each of its dummy
 * indices is the k of a place. Lowering may have filtered or reordered the table since. Exports use it. */
typedef struct {
    const struct Node *node;
    Box box;
    int dummy_count, slots[MAX_RANK];
    Placement values[MAX_RANK];
} Recipe;

/* A part of SPACE_W, SPACE_DATA or SPACE_TUNABLE. */
typedef struct {
    Space space;
    long first, count;
    const char *name;     /* the defined variable or parameter that it holds, or NULL */
    const Recipe *recipe; /* or NULL */
} Region;

typedef enum { BOUND_LOWER, BOUND_UPPER, BOUND_CONSTRAINT_LOWER, BOUND_CONSTRAINT_UPPER } BoundSide;

/* Bounds that depend on a tunable: after TASK_BOUNDS, side[first + k] = w[source + k] for k below count. */
typedef struct {
    BoundSide side;
    long first, count, source;
} TunedBound;

/* An upper bound: an expression whose higher terms cancel still counts them. */
typedef enum { DEGREE_CONSTANT, DEGREE_LINEAR, DEGREE_QUADRATIC, DEGREE_NONLINEAR } Degree;

/* The constraints from `first` up to but not including `end`. */
typedef struct {
    int first, end;
} RowRange;

/* A kink of the model, and how many instances of it have extra variables in their place. */
typedef struct {
    const struct Node *node;
    long instances;
    bool partly_kept; /* others stay as written */
} KinkTerm;

typedef struct Program {
    int variables, constraints;
    long intermediates;
    bool maximize;
    const double *lower, *upper, *constraint_lower, *constraint_upper; /* the instance's */
    Degree objective_degree, constraint_degree;
    ARRAY(RowRange) linear_rows; /* in rising order */

    ARRAY(Kernel) kernels;
    ARRAY(Step) steps; /* in the order of evaluation: one for each kernel, or more if it is sequential */
    ARRAY(double) data;
    ARRAY(int) indices;
    ARRAY(double) tunables; /* their values when the program was made */
    ARRAY(Region) regions;
    ARRAY(TunedBound) tuned_bounds;

    /* The same model with its convex kinks rewritten, or NULL. That has the same tunables, and no bounds. */
    const struct Program *smooth;
    ARRAY(KinkTerm) kink_terms; /* of such a one, with the arrays of its CogradSmoothForm */
    ARRAY(int) kink_kinds, kink_ends, kink_owners;
} Program;

static inline long cograd_box_size(const Box *box)
{
    long size = 1;
    for (int d = 0; d < box->rank; d++)
        size *= box->extents[d];
    return size;
}

/* The end of the whole range of a Step. */
static inline long cograd_outer_extent(const Box *box)
{
    return box->rank ? box->extents[0] : 1;
}

/* Whether the place is the same throughout the box. */
static inline bool cograd_place_is_fixed(const Placement *place)
{
    for (int d = 0; d < MAX_RANK; d++)
        if (place->strides[d])
            return false;
    return true;
}

static inline int cograd_load_vertex(Graph *graph, Space space, int place)
{
    return cograd_leaf(graph, VERTEX_LOAD, (int)space, place, space != SPACE_W && space != SPACE_DERIVED);
}

bool cograd_same_place(const Placement *a, const Placement *b);
/* The place that counts a box's instances from `first`, the innermost loop fastest. */
Placement cograd_dense_place(const Box *box, long first);
/* Writes the element that a place names for each instance of a box, in that order. */
void cograd_list_elements(const int *indices, const Box *box, const Placement *place, int *elements);
/* The same for one instance of a kernel. */
long cograd_element_at(const Program *program, const Kernel *kernel, int place, long instance);
/* The reverse: whether a place that is not indirect names these elements. Writes the only one that could. */
bool cograd_fit_place(const Box *box, const int *elements, Placement *place);
/* That place, or else one that reads a new table among the program's indices. */
Placement cograd_place_of(Pool *pool, Program *program, const Box *box, const int *elements);
/* The least and the greatest element that a place names while the outermost counter is in [from, to). */
void cograd_place_span(const int *indices, const Box *box, const Placement *place, long from, long to,
                       long span[2]);

/* A copy whose kernels, steps, data and indices may change and grow. It borrows all the rest. */
Program *cograd_copy_program(Pool *pool, const Program *program);

/* Rough operations for the objective with its gradient. */
double cograd_gradient_work(const Program *program);

/* The loads of x and w that a kernel's expression needs. The caller gives the list back. */
VertexList cograd_kernel_inputs(const Graph *graph, int root, Pool *pool);

#endif

/* plan.h: a program differentiated for one task, as a list of loops that any C writer can spell. */
#ifndef COGRAD_PLAN_H
#define COGRAD_PLAN_H

#include "compiler/kernel/program.h"

typedef enum {
    TASK_OBJECTIVE,   /* f */
    TASK_GRADIENT,    /* f and x_bar */
    TASK_CONSTRAINTS, /* c */
    TASK_JACOBIAN,    /* entries, to be completed by the chain rule */
    TASK_HESSIAN,     /* from f_bar and c_bar: entries, to be completed by the chain rule */
    TASK_PRODUCT,     /* from f_bar, c_bar and x_dot: x_bar */
    TASK_BOUNDS,      /* the intermediates that tuned bounds are copied from */
    TASK_BLOCKS,      /* entries, as the blocks of CogradResidualForm, if they begin `from` places earlier */
    TASK_COUNT
} Task;

/* space[place] += vertex, or = vertex in the spaces of entries and partials. */
typedef struct {
    int vertex;
    Space space;
    int place;
    /* For an entry or a partial, the row and the column that it belongs to. */
    Space row_space, column_space;
    int row_place, column_place;
    /* For exports: others share the entry; its row may turn out to be its column. */
    bool adds, doubles;
} Output;

/* One kernel's loops with a new body. Unless it is sequential, no instance reads what another writes,
 * but two outputs, or two instances of one, may add to the same element. */
typedef struct {
    const Kernel *kernel;
    Graph *graph; /* with powers expanded */
    ARRAY(Placement) places;
    ARRAY(Output) outputs;
    Labels labels;   /* the kernel's, in this graph */
    bool sequential; /* its instances must run one by one, in order */
    bool backward;   /* sequential, and its counter runs down */
    double work;     /* rough operations for one instance */
} Routine;

/* Runs a routine, as a Step runs a kernel. */
typedef struct {
    int routine;
    long from, to;
} Action;

/* To do the task: zero the spaces marked in `cleared`, then take the actions in order. */
typedef struct {
    const Program *program;
    Task task;
    long sizes[SPACE_COUNT]; /* of SPACE_ENTRIES, only the part that routines write */
    bool cleared[SPACE_COUNT];
    ARRAY(Routine) routines;
    ARRAY(Action) actions;
    double work;
} Plan;

Plan *cograd_plan(Pool *pool, const Program *program, Task task);

static inline bool cograd_space_is_stored(Space space)
{
    return space == SPACE_ENTRIES || space == SPACE_FIRST || space == SPACE_SECOND;
}

/* The vertices that a routine's outputs need, in increasing order. The caller gives the list back. */
VertexList cograd_routine_vertices(const Routine *routine, Pool *pool);

#endif

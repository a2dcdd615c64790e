/* unit.h: a plan as one C file for a back end. The file needs no header and holds none of the model's text.
 * It defines `routines`, an array with a RoutineCode for each of the plan's routines. */
#ifndef COGRAD_UNIT_H
#define COGRAD_UNIT_H

#include "base/text.h"
#include "compiler/kernel/plan.h"

#include <stdint.h>

/* Doubles of scratch that a routine may use; it is aligned for any vector. */
enum { SCRATCH_SIZE = 8192 };

/* Runs the outermost counter over [from, to). */
typedef void RoutineCode(double *const *spaces, const int *indices, long from, long to, double *sums,
                         double *scratch);

/* The code leaves sums[k] for its caller to add to space[base + stride * to]. So ranges that run side by side
 * share no total, and the caller fixes the order in which their parts are added. */
typedef struct {
    Space space;
    long base, stride;
} Deferred;

/* A unit in DIALECT_SIMD also defines `imports`, an array of these that ends with a NULL name. Its loader
 * sets each pointer to the function of that name. */
typedef struct {
    const char *name;
    void *pointer;
} Import;

/* What the caller of one routine's code has to know. */
typedef struct {
    ARRAY(Deferred) deferred;
    long overwritten[2]; /* the code sets, and does not add to, this range of x_bar: it needs no clearing */
    bool vectorised;
} Contract;

typedef enum {
    DIALECT_BLOCKS, /* for libtcc, which does not optimise: loops call compiled primitives on blocks */
    DIALECT_SIMD    /* for a vectorising compiler */
} Dialect;

/* Kinds of vertex, one bit for each. */
typedef uint64_t KindSet;
_Static_assert(VERTEX_KIND_COUNT <= 64, "a KindSet has a bit for each kind");

typedef struct {
    Text text;
    Contract *contracts;
    KindSet kinds; /* that the text uses */
    int vertex_count;
} Unit;

/* The functions that a plan would call often enough to want their vector versions. */
KindSet cograd_looped_functions(const Plan *plan);

/* `vector_kinds` are the functions that have vector versions. The file refers to the one for exp as
 * `vector_exp`, and to the primitives of compiler/jit/primitives.h by their names. */
Unit cograd_write_unit(Pool *pool, const Plan *plan, Dialect dialect, KindSet vector_kinds);

#endif

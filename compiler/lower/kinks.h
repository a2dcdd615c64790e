/* kinks.h: lowering a model a second time, as its smooth form (CogradSmoothForm): the epigraph reformulation
 * of its convex nonsmooth terms.
 *
 * A node's *push* is the monotonicity of the problem in it: 1 if a lower value is never worse, -1 if a higher
 * one is never worse, and 0 if that is not known. A convex kink with push 1 may be replaced by any upper
 * bound on it, since the solver brings the bound down. */
#ifndef COGRAD_KINKS_H
#define COGRAD_KINKS_H

#include "compiler/lower/pieces.h"

/* The signs that a value may have. */
typedef unsigned Signs;
enum { MAY_BE_NEGATIVE = 1, MAY_BE_POSITIVE = 2, ANY_SIGN = 3 };

/* Of a variable or a defined variable. */
typedef struct {
    bool holds_kink, is_squares, knows_signs;
    Signs signs;
    long pushed_blocks[2]; /* one more than the block of its copy with push -1, and with push 1 */
} Trait;

/* Extra constraints that are linear in some operands, or are nonlinear if those are NULL. */
typedef struct {
    RowRange rows;
    Node *const *operands;
    int count;
} ExtraRows;

struct Smoothing {
    const Instance *instance;
    Trait *traits; /* by the symbol's number */
    Ancestor *innermost;
    int root_push, sign_depth;
    ARRAY(ExtraRows) extra_rows; /* in rising order */
    ARRAY(KinkTerm) met;
    Lookup met_lookup;
};

/* kinks.c */

/* Sets the traits. Returns whether the objective or a constraint holds a kink, and no formula is random. */
bool cograd_survey_kinks(Lowering *lowering);
bool cograd_is_kink(const Lowering *lowering, const Node *node);
bool cograd_holds_kink(const Lowering *lowering, const Node *node);
/* The value of a node that is the same in every instance; otherwise NaN. */
double cograd_plain_constant(const Lowering *lowering, const Node *node);

/* epigraph.c */

/* The shape of the extra variables that stand for the innermost node, or -1 if it stays as written. */
int cograd_rewrite_kink(Lowering *lowering, const Domain *domain, const Node *node);
/* Afterwards: gives the program its list of the rewritten kinks. */
void cograd_list_rewritten(Lowering *lowering);
bool cograd_is_always_rewritten(const Lowering *lowering, const Node *node);

/* signs.c */

Signs cograd_column_signs(const Box *box, const Column *column);
/* At every point within the bounds, for the tunables' present values. */
Signs cograd_signs(Lowering *lowering, const Domain *domain, const Node *node);

/* pushes.c */

/* These bracket the lowering of every node. */
void cograd_enter_node(Lowering *lowering, Ancestor *ancestor, const Domain *domain, const Node *node);
void cograd_leave_node(Lowering *lowering, const Ancestor *ancestor);
/* That of the innermost node. */
int cograd_push(Lowering *lowering);
int cograd_constraint_push(Lowering *lowering, const Symbol *family);
/* If a factor of data gives a product's kinks different pushes in different instances, writes a domain for
 * each sign that the factor has besides 0, and returns how many. Otherwise returns -1. */
int cograd_split_by_sign(Lowering *lowering, const Domain *domain, const Node *product, Domain sides[2]);

#endif

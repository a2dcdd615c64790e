/* interpreter.h: what the interpreter offers to the rest of compiler/model, beyond evaluate.h and set.h. */
#ifndef COGRAD_INTERPRETER_H
#define COGRAD_INTERPRETER_H

#include "compiler/model/interpret/interval.h"
#include "compiler/model/state.h"

/* failure.c */
/* Appends ", where i = 1, j = 'a'" for the dummies that are free in the node, if there are any. */
void cograd_append_indices(Text *text, Model *model, const Node *node);
/* As cograd_fail, for a place that is no node. */
_Noreturn void cograd_fail_at(Model *model, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
/* Reports subscripts that are not in the index set. */
_Noreturn void cograd_fail_subscripts(Model *model, Span span, const Node *reference, const Symbol *symbol,
                                      const Value *subscripts);
/* Moves steps from the reserve to the fuel, and polls for a stop. Throws if the reserve is used up. */
void cograd_refuel(Model *model, Span span);

/* Counts work, so that a run can be limited. */
static inline void cograd_spend(Model *model, Span span, long steps)
{
    if ((model->fuel -= steps) < 0)
        cograd_refuel(model, span);
}

static inline uint64_t cograd_hash_value(uint64_t hash, Value value)
{
    return cograd_hash_word(hash, value == 0 ? 0 : cograd_value_bits(value)) + 1;
}

/* set.c: making sets. Each new set has one reference. */
Set *cograd_range_set(Pool *pool, Axis axis);
Set *cograd_empty_set(Pool *pool, int dimension);
/* Takes over the references to the factors. Returns NULL if the product has too many members to number. */
Set *cograd_product_set(Pool *pool, Set **factors, int count);
bool cograd_set_can_grow(const Set *set);
/* Adds a tuple that is not in the set, which must be able to grow. */
void cograd_set_append(Model *model, Set *set, const Value *tuple, Span where);
/* Adds a tuple unless it is there, and returns whether it did. */
bool cograd_set_add(Model *model, Set *set, const Value *tuple, Span where);
/* The first position of a member that agrees with the tuple in the components of the mask, or -1; and the
 * chain that leads from each such position to the next. */
long cograd_set_slice(Set *set, uint32_t mask, const Value *tuple, const int **next);

/* bounds.c */
/* Writes bounds on each component of the members from position `first` to `last`. */
void cograd_set_bounds(Set *set, long first, long last, Interval *bounds);

/* line.c */
/* The position of the tuple `start`, if start + t * steps lies t * *stride positions after it for every t up
 * to `span`. -1 if not, or if that cannot be shown cheaply. Where a step is not 0, both it and the component
 * are whole numbers. */
long cograd_find_line(Set *set, const Value *start, const double *steps, int span, long *stride);
/* Likewise in a listed set, for steps of 1 in the last component that add up to `reach`. */
long cograd_find_in_runs(Set *set, const Value *tuple, double reach);
void cograd_forget_runs(Set *set);

/* algebra.c */
Axis cograd_axis(Model *model, const Node *range);
bool cograd_contains(Model *model, const Node *set, const Value *tuple);
bool cograd_is_subset(Model *model, const Node *part, const Node *whole);
/* Evaluates a value or a NODE_TUPLE. */
void cograd_tuple(Model *model, const Node *node, Value *tuple);

/* indexing.c */
Set *cograd_indexing_set(Model *model, const Node *indexing);
/* Sets the dummies of an indexing to a member of the set that it gave. */
void cograd_bind_member(Model *model, const Node *indexing, const Set *members, long position);

/* Visits the items of a list in turn, going through tuples and repeated items. */
typedef void VisitItem(void *context, const Node *item);
void cograd_each_item(Model *model, const Node *list, VisitItem *visit, void *context);

/* inquiry.c */
Value cograd_inquire(Model *model, const Node *inquiry);

/* pattern.c: match, sub and gsub. */
Value cograd_apply_pattern(Model *model, const Node *inquiry);

/* piecewise.c: the inquiries of a piecewise-linear term. */
double cograd_piece_value(Model *model, const Node *inquiry);

static inline bool cograd_numbers_relate(double left, Operator relation, double right)
{
    switch (relation) {
    case OP_LESS:
        return left < right;
    case OP_LESS_EQUAL:
        return left <= right;
    case OP_EQUAL:
        return left == right;
    case OP_NOT_EQUAL:
        return left != right;
    case OP_GREATER_EQUAL:
        return left >= right;
    default:
        return left > right;
    }
}

/* Whether a node is arithmetic on all of its kids. */
static inline bool cograd_is_operation(const Node *node)
{
    return node->kind == NODE_CALL ? cograd_builtins[node->op].family == FAMILY_MATH
                                   : node->kind >= NODE_NEGATE && node->kind <= NODE_POWER;
}

/* evaluate.c, call.c, random.c, format.c */
double cograd_power(double base, double exponent);
/* A string where a number is needed: as in MathProg, it may spell one. */
double cograd_numeral_value(Model *model, const Node *where, Value string);
bool cograd_holds(Model *model, const Node *where, Value left, Operator relation, Value right);
/* A function outside FAMILY_MATH. */
Value cograd_call(Model *model, const Node *call);
double cograd_draw(Model *model, const Node *call);
/* Appends what printf makes of a format and its arguments, the kids of `list`. */
void cograd_append_printf(Text *text, Model *model, const Node *list);
/* Interns a computed string and frees the text. */
Value cograd_finish_string(Model *model, Text *text, const Node *where);

#endif

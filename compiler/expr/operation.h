/* operation.h: the operations that can depend on a variable. */
#ifndef COGRAD_OPERATION_H
#define COGRAD_OPERATION_H

#include <stdbool.h>

/* There is no subtraction: a - b is a + -1 * b, which is exact, and the printers spell it back.
 * A truth value is 1 or 0, or NaN if an operand is NaN, and a selection on NaN is NaN: a comparison
 * never hides a point outside the domain. */
typedef enum {
    VERTEX_CONSTANT,
    VERTEX_LOAD,  /* leaf: an element of an array */
    VERTEX_INDEX, /* leaf: a whole number that follows the loop counters */
    VERTEX_NAMED, /* leaf: a finite constant that keeps its name */
    VERTEX_ADD,
    VERTEX_MULTIPLY,
    VERTEX_DIVIDE,
    VERTEX_LESS,
    VERTEX_AT_MOST,
    VERTEX_EQUAL,
    VERTEX_SELECT, /* condition, value if true, value if false */
    /* These three become other operations once the derivatives are taken; see cograd_expand_operations. */
    VERTEX_SHIFT,    /* its operand, as a number that cancels out of the result and so has no derivative */
    VERTEX_SOFTPLUS, /* log(1 + exp(a)) */
    VERTEX_LOGISTIC, /* 1 / (1 + exp(-a)) */
    /* Functions of base/special.h. */
    VERTEX_SIGN,
    VERTEX_LGAMMA,
    VERTEX_DIGAMMA,
    VERTEX_POLYGAMMA, /* the order is a constant */
    VERTEX_NORMCDF,
    VERTEX_LOG_NORMCDF,
    VERTEX_NORMAL_HAZARD,
    VERTEX_NORMAL_GAP,
    VERTEX_POWER, /* this and all below are functions of the C library */
    VERTEX_HYPOT,
    VERTEX_ATAN2,
    VERTEX_REMAINDER,
    VERTEX_ABS,
    VERTEX_SQRT,
    VERTEX_EXP,
    VERTEX_LOG,
    VERTEX_LOG10,
    VERTEX_SIN,
    VERTEX_COS,
    VERTEX_TAN,
    VERTEX_ASIN,
    VERTEX_ACOS,
    VERTEX_ATAN,
    VERTEX_SINH,
    VERTEX_COSH,
    VERTEX_TANH,
    VERTEX_ASINH,
    VERTEX_ACOSH,
    VERTEX_ATANH,
    VERTEX_LOG2,
    VERTEX_LOG1P,
    VERTEX_EXPM1,
    VERTEX_CBRT,
    VERTEX_ERF,
    VERTEX_ERFC,
    VERTEX_GAMMA,
    VERTEX_FLOOR, /* the roundings stay last */
    VERTEX_CEIL,
    VERTEX_ROUND,
    VERTEX_TRUNC,
    VERTEX_KIND_COUNT
} VertexKind;

typedef struct {
    const char *name;   /* in a model, if it is a function there */
    const char *c_name; /* in the C library, or in base/special.h less its prefix */
    int arity;
    int work;         /* rough cost in additions */
    bool smooth;      /* finite with all its derivatives at every finite argument, overflow aside */
    bool instruction; /* a function that compilers turn into an instruction */
    double (*unary)(double);
    double (*binary)(double, double);
} Operation;

static inline bool cograd_is_comparison(VertexKind kind)
{
    return kind >= VERTEX_LESS && kind <= VERTEX_EQUAL;
}

static inline bool cograd_is_special(VertexKind kind)
{
    return kind >= VERTEX_SIGN && kind <= VERTEX_NORMAL_GAP;
}

static inline bool cograd_is_rounding(VertexKind kind)
{
    return kind >= VERTEX_FLOOR && kind <= VERTEX_TRUNC;
}

const Operation *cograd_operation(VertexKind kind);
/* The function that a model calls by this name, or VERTEX_KIND_COUNT. */
VertexKind cograd_operation_named(const char *name);
/* Not for VERTEX_SHIFT, whose uses must all get the same number, and so are never folded. */
double cograd_operate(VertexKind kind, double a, double b, double c);

#endif

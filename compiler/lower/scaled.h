/* scaled.h: values that may be too large or too small for a double, on their way to a logarithm or a quotient
 * that is neither.
 *
 * Such a value is kept as factor * F(argument). A sum of them is m * exp(s), where s is the largest of their
 * exponents, as in the usual log-sum-exp. That is exact for any s, so s has no derivative, and the weights in
 * m may have any sign. */
#ifndef COGRAD_SCALED_H
#define COGRAD_SCALED_H

#include "compiler/lower/lower.h"
#include "compiler/lower/pieces.h"

/* F(t). All but the last are positive. */
typedef enum {
    FORM_PLAIN,        /* 1 */
    FORM_EXP,          /* exp(t) */
    FORM_ONE_PLUS_EXP, /* 1 + exp(t) */
    FORM_LOGISTIC,     /* 1 / (1 + exp(-t)) */
    FORM_NORMAL,       /* normcdf(t) */
    FORM_ERF           /* erf(t), which may yet become part of a normcdf */
} Form;

typedef struct {
    int factor, argument; /* shapes */
    Form form;
} Scaled;

/* The exponent of an absent term, which must not be the largest. It is finite so that, if all the terms are
 * absent, 0 * exp(s - s) is still 0. */
static const double ABSENT_EXPONENT = -1e300;

/* What stored values are for. Terms and factors are brought to FORM_EXP. */
typedef enum { STORED_ALONE, STORED_TERMS, STORED_FACTORS } Purpose;

/* Scaled values as intermediates: a block of arguments and, unless they share a constant, one of factors. */
typedef struct {
    int arguments, factors; /* the latter may be -1 */
    int factor;
    Form form;
    long size;
    Purpose purpose;
} Stored;

typedef struct {
    bool exponential; /* it has exp, normcdf or the like where lowering can keep that apart */
    bool summed;      /* one of those is a term of a sum */
    bool mixed;       /* it also has a difference, or a variable that is outside every exp */
    int depth;        /* of the definitions that this takes following */
} Growth;

struct Definition {
    bool may_be_undefined;
    Growth growth;
    const Stored *stored; /* NULL until it is needed */
};

/* The lowering of one piece's expression. Equal exponents get one shape, so that exp(z) / (1 + exp(z)) is
 * recognised as the logistic function. */
typedef struct {
    Lowering *lowering;
    struct {
        const Node *node;
        const Binding *bindings;
        int shape;
    } exponents[LONGEST_CHAIN];
    int exponent_count;
} Scaling;

static inline Scaled cograd_plain(int shape)
{
    return (Scaled){shape, GRAPH_ZERO, FORM_PLAIN};
}

/* traits.c */

Growth cograd_growth(const Lowering *lowering, const Node *node);

/* forms.c: arithmetic on scaled values. */

int cograd_scaled_value(Graph *shapes, Scaled a);
int cograd_scaled_log(Graph *shapes, Scaled a);
int cograd_scaled_log1p(Graph *shapes, Scaled a);
/* a * b, or a / b. */
Scaled cograd_join_scaled(Graph *shapes, Scaled a, Operator op, Scaled b);
Scaled cograd_scaled_power(Graph *shapes, Scaled base, int exponent);
Scaled cograd_scaled_sum(Graph *shapes, const Scaled *terms, int count);
/* The same value in FORM_EXP. */
Scaled cograd_as_exponential(Graph *shapes, Scaled a);
/* The same again, with a factor of size 1 unless it is 0, so that any number of them can be multiplied. */
Scaled cograd_normalised(Graph *shapes, Scaled a);
/* 0 where a truth holds, whatever `a` is there. */
Scaled cograd_scaled_unless(Graph *shapes, int truth, Scaled a);

/* scaled.c */

Scaled cograd_lower_scaled(Scaling *scaling, const Domain *domain, const Node *node);
/* A node's value as a term of a sum, in which data that is 0 is absent. */
Scaled cograd_as_term(Graph *shapes, const Node *node, Scaled value);
/* A column of data. The few constants by which forms are recognised become part of the shape. */
int cograd_telling_leaf(Lowering *lowering, const Domain *domain, const Node *node, Column column);

/* factors.c */

Scaled cograd_lower_scaled_product(Scaling *scaling, const Domain *domain, const Node *node);

/* stored.c: what has to be computed beforehand. */

/* A sum, spelled out or iterated, with any number of terms. */
Scaled cograd_lower_long_sum(Lowering *lowering, const Domain *domain, const Node *sum);
/* An iterated product. */
Scaled cograd_lower_long_product(Lowering *lowering, const Domain *domain, const Node *product);
Scaled cograd_lower_scaled_reference(Lowering *lowering, const Domain *domain, const Node *reference);
/* An `if` on indices that goes both ways. */
Scaled cograd_lower_scaled_branches(Lowering *lowering, const Domain *domain, const Node *node);
Scaled cograd_lower_scaled_intermediate(Lowering *lowering, const Domain *domain, const Node *node);

#endif

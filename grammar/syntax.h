/* syntax.h: expression trees. The parser builds them; compiler/model resolves their names in place. */
#ifndef COGRAD_SYNTAX_H
#define COGRAD_SYNTAX_H

#include "grammar/capacity.h"
#include "grammar/diagnostics.h"

typedef struct Symbol Symbol; /* a declaration: compiler/model/model.h */
typedef struct Macro Macro;   /* a user's function or its argument: compiler/model/resolve/macro.h */

/* An identifier or a string, stored once for each spelling. */
typedef struct {
    const char *text;
    int length, number;
    int keyword;    /* nonzero if it can be a keyword */
    bool declared;  /* a declaration has taken it, so it is no longer a keyword */
    bool reported;  /* as not declared, which is said once */
    int slot_after; /* while resolving: the slot of the dummy index of this name in scope, plus one */
    Symbol *symbol;
    Macro *macro;
} Name;

typedef enum {
    /* Numbers and strings. */
    NODE_NUMBER,    /* `number` */
    NODE_STRING,    /* `name` */
    NODE_NAME,      /* `name`, with subscripts as kids; resolving turns it into one of the next two */
    NODE_DUMMY,     /* `slot` */
    NODE_REFERENCE, /* `symbol`, with subscripts as kids */
    NODE_SUFFIX,    /* kids[0], a reference, with the Suffix `op`; it counts as a constant */
    NODE_NEGATE,    /* -kids[0] */
    NODE_SUM, /* two or more kids, from the left; each has `join` OP_ADD or OP_SUBTRACT, the first OP_ADD */
    NODE_PRODUCT,     /* likewise with OP_MULTIPLY and OP_DIVIDE */
    NODE_POWER,       /* kids[0] ^ kids[1] */
    NODE_CALL,        /* the Function `op` of the kids; div, mod and less too. min and max have one or more */
    NODE_ITERATED,    /* `op` is OP_ADD, MULTIPLY, MIN, MAX, LOGSUMEXP, AND, OR or UNION over the indexing
                         kids[0] of kids[1] */
    NODE_IF,          /* if kids[0] then kids[1] else kids[2]; resolving supplies a missing else as 0 */
    NODE_CONCATENATE, /* kids[0] & kids[1] & ... */
    NODE_INQUIRY,     /* the Inquiry `op` of the kids: a function that only the interpreter knows */
    NODE_PIECEWISE,   /* tuples of breakpoints, slopes and operands; resolving turns it into a sum */
    /* Truths. As numbers they are 0 or 1, and a number is true unless it is 0. */
    NODE_COMPARE, /* a chain: kids[k].join relates kids[k-1] to kids[k], and all must hold */
    NODE_AND,     /* two or more kids, evaluated from the left only as far as needed */
    NODE_OR,
    NODE_NOT,
    NODE_IN,     /* kids[0], a value or a tuple, is in the set kids[1] */
    NODE_WITHIN, /* the set kids[0] is a subset of kids[1] */
    /* Sets. */
    NODE_RANGE,     /* kids[0] .. kids[1], by kids[2] if there are three */
    NODE_MEMBERS,   /* {kids[0], kids[1], ...} */
    NODE_SET_CHAIN, /* from the left; `join` is OP_UNION, DIFF, SYMDIFF, INTER or CROSS */
    NODE_SETOF,     /* over the indexing kids[0], the values or tuples kids[1] */
    NODE_INDEXING,  /* items, outermost first, then a condition if the flag NODE_FILTERED is set */
    /* Parts of the above. */
    NODE_ITEM, /* kids[0] is a set and kids[1] a tuple with a kid for each of its components: a dummy that
                * has the flag NODE_BINDS, or a value that the component must equal. A set that is written
                * without dummies gets nameless ones. */
    NODE_TUPLE
} NodeKind;

typedef enum {
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_GREATER_EQUAL,
    OP_GREATER,
    OP_MIN,
    OP_MAX,
    OP_LOGSUMEXP,
    OP_AND,
    OP_OR,
    OP_UNION,
    OP_DIFF,
    OP_SYMDIFF,
    OP_INTER,
    OP_CROSS,
    OP_CONCATENATE
} Operator;

typedef enum {
    TYPE_NUMBER,
    TYPE_SYMBOLIC /* a number or a string */,
    TYPE_TRUTH,
    TYPE_TUPLE,
    TYPE_SET
} NodeType;

/* The `op` of an unresolved NODE_CALL with its own syntax, such as mod, which no user's function hides. */
enum { CALL_INFIX = 1 };

/* The first four pass from kids to parents, and through defined variables and computed parameters. */
enum {
    NODE_VARIABLE = 1, /* depends on a variable */
    NODE_TUNABLE = 2,  /* depends on a tunable parameter */
    NODE_RANDOM = 4,   /* each evaluation draws afresh; it counts as using every dummy in scope. Not passed
                        * through parameters, whose entries keep their values. */
    NODE_FAULTY = 8,   /* an error was reported in it; such a model never runs */
    NODE_BINDS = 16,
    NODE_FILTERED = 32,
    NODE_PARENTHESISED = 64,
    NODE_LOOPS = 128 /* is an indexing, or has one below it */
};

/* In an objective, a constraint or a defined variable, no subscript, set or indexing depends on a variable or
 * a tunable parameter, so NODE_VARIABLE is found only on the kinds from NODE_REFERENCE to NODE_NOT, and never
 * on NODE_SUFFIX, NODE_CONCATENATE or NODE_INQUIRY. */
typedef struct Node Node;
struct Node {
    uint8_t kind; /* NodeKind */
    uint8_t op;   /* Operator, Function, Inquiry or Suffix, as the kind says */
    uint8_t join; /* the Operator that ties it to the chain that holds it */
    uint8_t flags;
    uint8_t type;      /* NodeType */
    uint8_t dimension; /* of a set or a tuple; 1 for a value; 0 for the empty set {} */
    uint16_t depth;    /* 1 for a leaf; at most MAX_NESTING and a few more */
    int count;         /* of kids */
    uint32_t dummies;  /* the free dummy indices, one bit for each level: see cograd_dummy_bit */
    Span span;
    union {
        double number;
        Name *name;
        Symbol *symbol;
        int slot;
    };
    Node *kids[];
};

/* The number of items of an indexing, and its condition or NULL. */
static inline int cograd_item_count(const Node *indexing)
{
    return indexing->count - ((indexing->flags & NODE_FILTERED) != 0);
}

static inline const Node *cograd_condition(const Node *indexing)
{
    return indexing->flags & NODE_FILTERED ? indexing->kids[indexing->count - 1] : NULL;
}

/* Whether an item has a dummy for every component of its set, and so is no slice. */
static inline bool cograd_binds_all(const Node *item)
{
    const Node *tuple = item->kids[1];
    for (int k = 0; k < tuple->count; k++)
        if (!(tuple->kids[k]->flags & NODE_BINDS))
            return false;
    return true;
}

/* Whether a node is `{indexing} item` in a list, as commands and piecewise-linear terms have. */
static inline bool cograd_is_repeated_item(const Node *node)
{
    return node->kind == NODE_ITERATED && node->op == OP_CONCATENATE;
}

/* A zeroed node with room for `count` kids. */
Node *cograd_new_node(Pool *pool, NodeKind kind, Span span, int count);

/* Writes the dummies that an indexing, which may be NULL, binds, in order. Returns how many there are. */
int cograd_bound_dummies(const Node *indexing, const Node *dummies[MAX_LIVE_DUMMIES]);

#endif

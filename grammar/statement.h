/* statement.h: declarations, commands and data statements as the parser leaves them. */
#ifndef COGRAD_STATEMENT_H
#define COGRAD_STATEMENT_H

#include "grammar/syntax.h"

typedef enum {
    ATTRIBUTE_RELATION, /* `relation` and a value */
    ATTRIBUTE_ASSIGN,
    ATTRIBUTE_DEFAULT,
    ATTRIBUTE_IN,
    ATTRIBUTE_INTERVAL, /* a tuple of its ends as value, whose `op` has the flags below */
    ATTRIBUTE_WITHIN,
    ATTRIBUTE_DIMEN,
    ATTRIBUTE_INTEGER,
    ATTRIBUTE_BINARY,
    ATTRIBUTE_SYMBOLIC,
    ATTRIBUTE_ORDERED,  /* perhaps the set after `by`; `relation` is OP_GREATER if that is reversed */
    ATTRIBUTE_CIRCULAR, /* likewise */
    ATTRIBUTE_COLUMN,   /* obj or coeff: a tuple of a reference, a coefficient and perhaps an indexing */
    ATTRIBUTE_SUFFIX    /* a NODE_SUFFIX as value, whose kid is what the suffix starts as */
} AttributeKind;

enum { INTERVAL_OPEN_BELOW = 1, INTERVAL_OPEN_ABOVE = 2, INTERVAL_WHOLE = 4 };

typedef struct Attribute {
    AttributeKind kind;
    Operator relation;
    Span span;
    Node *value;
    struct Attribute *next;
} Attribute;

typedef enum {
    DATUM_NUMBER,
    DATUM_WORD,   /* unquoted text; also `default`, `tr`, + and - */
    DATUM_STRING, /* quoted */
    DATUM_DOT,
    DATUM_STAR,
    DATUM_COLON,
    DATUM_ASSIGN,
    DATUM_OPEN, /* ( or [ */
    DATUM_CLOSE,
    DATUM_END /* the closing semicolon */
} DatumKind;

/* A token of a data statement. Their meaning depends on the declarations, so the model parses them. */
typedef struct {
    DatumKind kind;
    bool square;      /* a bracket is [ or ] */
    bool after_comma; /* written as digit, comma, digit: perhaps a decimal comma */
    Span span;
    union {
        double number;
        Name *name;
    };
} Datum;

typedef enum {
    /* name, indexing, attributes and, for the last three, value. */
    STATEMENT_SET,
    STATEMENT_PARAM,
    STATEMENT_VAR,
    STATEMENT_MINIMIZE,
    STATEMENT_MAXIMIZE,
    STATEMENT_CONSTRAINT,
    STATEMENT_FUNCTION, /* name, a tuple of parameters or none as target, and value */
    STATEMENT_PROBLEM,  /* name, indexing, and a list of its parts or none as value */
    STATEMENT_SUFFIX,   /* name, attributes */
    /* A tuple of names as value, which resolving replaces by references to all that goes. */
    STATEMENT_DELETE,
    STATEMENT_PURGE,
    STATEMENT_RESET,
    /* `data`. */
    STATEMENT_SET_DATA,
    STATEMENT_PARAM_DATA,
    /* indexing, target and, for the first three, perhaps a value. */
    STATEMENT_LET,
    STATEMENT_FIX,
    STATEMENT_UNFIX,
    STATEMENT_DROP,
    STATEMENT_RESTORE,
    STATEMENT_OBJECTIVE,
    /* indexing, file, and a list as value: a tuple, whose items may be repeated ones. */
    STATEMENT_DISPLAY,
    STATEMENT_PRINT,
    STATEMENT_PRINTF,
    STATEMENT_READ,
    STATEMENT_OPTION, /* file, and as value none or a tuple of settings: each a tuple of a name and pieces of
                         text */
    STATEMENT_RESET_OPTIONS,
    STATEMENT_CLOSE,        /* a tuple of files as value, or none for all */
    STATEMENT_RUN_DATA,     /* file, which is read only when this runs */
    STATEMENT_RUN_COMMANDS, /* likewise */
    STATEMENT_SWITCH,       /* a problem as target, or none to ask which is current */
    STATEMENT_RESET_DATA,   /* a tuple of names as value, or none for all */
    STATEMENT_UPDATE_DATA,  /* likewise */
    STATEMENT_CHECK,        /* indexing and value; neither for the command that runs all checks */
    STATEMENT_SOLVE,        /* file, and perhaps a problem or an objective as target */
    STATEMENT_FOR,          /* name, indexing, body */
    STATEMENT_REPEAT,       /* name, body; goes on while `value` holds before a pass and `target` after it */
    STATEMENT_IF,           /* value, body, otherwise */
    STATEMENT_BREAK,        /* name */
    STATEMENT_CONTINUE,
    STATEMENT_EXIT
} StatementKind;

typedef struct Statement Statement;
struct Statement {
    StatementKind kind;
    int depth; /* of the commands nested in it */
    Span span, name_span;
    Name *name, *alias;
    Node *indexing, *target, *value;
    Node *file;     /* the name after >, >> or <, or NULL */
    bool appends;   /* it came after >> */
    bool stands;    /* a check that is made before each solve, whatever it uses */
    Symbol *symbol; /* what a declaration has made */
    union {
        Attribute *attributes;
        Datum *data; /* a block from cograd_resize, ending in DATUM_END */
        Statement *body;
    };
    Statement *otherwise, *next;
};

typedef struct {
    Statement *first, *last;
} Statements;

/* Accepts NULL. */
void cograd_add_statement(Statements *list, Statement *statement);

#endif

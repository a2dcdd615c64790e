/* parsing.h: what the scanner, the parser and their helpers share while one text is read.
 *
 *     input.c opens files; scanner.re splits them into tokens; keywords.c decides which words are keywords;
 *     tokens.c carries out directives, with data_text.c for data; parser.y calls tree.c to build statements
 *     and complaint.c when it cannot. */
#ifndef COGRAD_PARSING_H
#define COGRAD_PARSING_H

#include "grammar/reader.h"

#include <sys/types.h>

typedef struct {
    const char *name, *text, *cursor;
    uint32_t first; /* the number of its first byte */
    bool data_mode;
    bool had_data; /* a command ended a data section, which a statement about a declared name resumes */
    dev_t device;  /* of a file, to tell when it includes itself */
    ino_t inode;
} Input;

typedef struct {
    int kind; /* a token of parser.y */
    Span span;
    union {
        double number;
        Name *name;
        Operator relation;
        Statement *statement;
    };
} Token;

typedef struct {
    Reader *reader;
    Pool *pool;
    Diagnostics *diagnostics;
    Input inputs[MAX_INCLUDE_DEPTH + 1], *input;
    Token token, previous; /* the last two that the parser was given */
    Token opener;          /* the first of the statement, after any for, if or repeat; kind 0 until then */
    int length, depth;     /* the tokens from the opener on, and the brackets that they leave open */
    int blocks;            /* braces that are open before the opener */
    int loop_head;         /* `blocks` inside the indexing of a for loop, until that ends; otherwise 0 */
    bool after_loop_head;  /* the last token ended that indexing */
    bool wants_file;       /* the next token begins the name of a file */
    Token unbraced;        /* an iterated operator in this statement that has other brackets than braces */
    int open_breakpoints;  /* lists after << whose semicolon is still to come */
    int open_slopes;       /* and those after it whose >> is */
    Statements statements;
} Parser;

typedef struct {
    Node *file; /* NULL for none */
    bool appends;
} Redirection;

/* input.c */
void cograd_open_input(Parser *parser, const char *name, const char *bytes, size_t length, Span where);
/* Opens a file that the current one names. */
void cograd_include(Parser *parser, const char *path, Span where);

static inline Span cograd_span_from(const Parser *parser, const char *start)
{
    const Input *input = parser->input;
    return (Span){input->first + (uint32_t)(start - input->text),
                  input->first + (uint32_t)(input->cursor - input->text)};
}

static inline const char *cograd_text_at(const Input *input, uint32_t place)
{
    return input->text + (place - input->first);
}

/* scanner.re. At the end of the current input the first gives YYEOF and the second returns false. */
Token cograd_scan(Parser *parser);
bool cograd_scan_datum(Parser *parser, Datum *datum);
/* The next character that is no blank or comment, which is left unread. */
const char *cograd_skip_blanks(Parser *parser);
/* Reads a file name, quoted or not; NULL if there is none. */
const char *cograd_scan_path(Parser *parser);
/* The next token of an `option` command, in which any unquoted text is a string. */
Token cograd_scan_option_word(Parser *parser);
/* The next token as the start of a file's name: a string, unless it could begin an expression. */
Token cograd_scan_file_name(Parser *parser);
/* Reads up to and including a semicolon outside quotes. */
void cograd_skip_statement(Parser *parser);

/* tokens.c */
Token cograd_next_token(Parser *parser);
/* Passes over the rest of the file, but keeps the data statements that end it, as MathProg models have. */
void cograd_skim_for_data(Parser *parser);

/* keywords.c: offers each word that can begin a statement. */
void cograd_suggest_command(Suggestion *suggestion);

/* data_text.c: reads the rest of a data statement. */
Statement *cograd_scan_data_statement(Parser *parser, StatementKind kind, Span opener);

/* complaint.c */
enum { EXPECTS_OPERAND = 1, EXPECTS_NAME = 2, EXPECTS_THEN = 4, EXPECTS_ASSIGN = 8 };
/* Reports the current token. `marks` holds the punctuation that could have stood there. */
void cograd_explain_syntax(Parser *parser, const char *marks, unsigned expected);

/* tree.c. Kids that are NULL are left out. */
Node *cograd_leaf_node(Parser *parser, NodeKind kind, Span span, Name *name);
Node *cograd_branch(Parser *parser, NodeKind kind, int op, Span span, Node *first, Node *second, Node *third);
/* Appends a kid to a node that was made with one or two, or by this function. The node may move. */
Node *cograd_extend(Parser *parser, Node *list, Node *kid);
/* left OP right, extending left if it is such a chain already. */
Node *cograd_join(Parser *parser, NodeKind kind, Node *left, Operator join, Node *right);
/* Gives a list its final kind and span. */
Node *cograd_relabel(Node *list, NodeKind kind, Span span, Name *name);
/* left NAME right, as a call of that name. */
Node *cograd_infix(Parser *parser, const char *name, Node *left, Node *right);
Attribute *cograd_attribute(Parser *parser, AttributeKind kind, Span span, Node *value);
/* Gives a command its redirection. */
Statement *cograd_redirected(Statement *command, Redirection redirection);
/* count {indexing} condition, as a sum. */
Node *cograd_count(Parser *parser, Span span, Node *indexing, Node *condition);
/* A call of the function with this name; the second argument may be NULL. */
Node *cograd_named_call(Parser *parser, const char *name, Span span, Node *first, Node *second);
/* The declaration, after a statement that deletes its name. */
void cograd_add_redeclaration(Parser *parser, Statement *declaration);
/* Copies a statement into the pool. */
Statement *cograd_statement(Parser *parser, Statement statement);

#endif

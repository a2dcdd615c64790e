/* trees.c: expressions, which the file writes operator first, and lists of linear terms.
 *
 * A file may nest as deep as it likes, so the operators wait on a stack of their own. A chain that nests to
 * the left, as (a + b) + c does, becomes one node, and any other deep tree is cut into definitions. */
#include "compiler/nl/file.h"

#include "compiler/model/scalars.h"

#include <math.h>

enum { DEEPEST_TREE = 100 };

Node *cograd_nl_node(NlFile *file, const char *at, NodeKind kind, int op, Node *const *kids, int count)
{
    Span span = {cograd_nl_span(file, at).start, 2 * (uint32_t)file->formulas.count};
    Node *node = cograd_new_node(file->pool, kind, span, count);
    PUSH(file->pool, file->formulas, node);
    node->op = (uint8_t)op;
    node->type = kind >= NODE_COMPARE ? TYPE_TRUTH : TYPE_NUMBER;
    node->dimension = 1;
    for (int k = 0; k < count; k++) {
        node->kids[k] = kids[k];
        node->flags |= kids[k]->flags & NODE_VARIABLE;
        if (node->depth <= kids[k]->depth)
            node->depth = (uint16_t)(kids[k]->depth + 1);
    }
    if (kind == NODE_PRODUCT)
        node->kids[0]->join = OP_MULTIPLY;
    return node;
}

Node *cograd_nl_constant(NlFile *file, const char *at, double number)
{
    Node *node = cograd_nl_node(file, at, NODE_NUMBER, 0, NULL, 0);
    node->number = number;
    return node;
}

Node *cograd_nl_reference(NlFile *file, const char *at, Symbol *symbol)
{
    Node *node = cograd_nl_node(file, at, NODE_REFERENCE, 0, NULL, 0);
    node->flags = NODE_VARIABLE;
    node->symbol = symbol;
    symbol->used = true;
    return node;
}

Node *cograd_nl_set_apart(NlFile *file, const char *at, Node *node)
{
    Symbol *part =
        cograd_new_scalar(file->model, SYMBOL_DEFINED, cograd_nl_numbered_name(file, "_part", ++file->parts));
    part->nameless = true;
    part->body = node;
    part->span = cograd_nl_span(file, file->segment);
    PUSH(file->scratch, file->definitions, part);
    return cograd_nl_reference(file, at, part);
}

Node *cograd_nl_sum(NlFile *file, Node *tree, Node *linear)
{
    if (!linear || (tree->kind == NODE_NUMBER && tree->number == 0))
        return linear ? linear : tree;
    return cograd_nl_node(file, file->bytes + (tree->span.start - file->first), NODE_SUM, 0,
                          (Node *[]){tree, linear}, 2);
}

static int read_variable(NlFile *file, int count)
{
    const char *at = file->at;
    int number = cograd_nl_index(file, "the number of a variable", count);
    if (!file->variables[number])
        cograd_fatal(file->diagnostics, cograd_nl_span(file, at),
                     "the defined variable %d is used before its segment V%d has ended", number, number);
    return number;
}

static void begin_operator(NlFile *file, const char *at)
{
    const NlOperator *operation = cograd_nl_read_operator(file, at);
    int count = operation->operands;
    if (count < 0) {
        cograd_nl_end_record(file);
        count = cograd_nl_count(file, 1);
    }
    if (operation->operands == COUNTED_PIECES && __builtin_mul_overflow(count, 2, &count))
        cograd_fatal(file->diagnostics, cograd_nl_span(file, at), "this term has too many pieces");
    PUSH(file->scratch, file->pending, (NlPending){operation, at, file->operands.count, count});
}

/* Returns a leaf, or NULL after an operator. */
static Node *read_item(NlFile *file)
{
    const char *at = file->at;
    char letter = cograd_nl_letter(file, "an expression");
    switch (letter) {
    case 'o':
        begin_operator(file, at);
        return NULL;
    case 'v':
        return cograd_nl_reference(
            file, at,
            file->variables[read_variable(file, file->header.variables + file->claims.definitions)]);
    case 'n':
        return cograd_nl_constant(file, at, cograd_nl_number(file));
    case 's':
    case 'l':
        return cograd_nl_constant(
            file, at,
            (double)cograd_nl_whole(file, "a whole number", letter == 's' ? 2 : 4, INT32_MIN, INT32_MAX));
    case 'f':
    case 'h':
        cograd_fatal(file->diagnostics, cograd_nl_span(file, at), "cograd cannot evaluate %s",
                     letter == 'f' ? "imported functions" : "strings");
    default:
        cograd_fatal(file->diagnostics, cograd_nl_span(file, at),
                     "expected an expression, which begins with o, v or n");
    }
}

/* Whether a finished operator is a sum at the start of a sum, or a product at the start of a product. */
static bool continues_chain(const NlPending *inner, const NlPending *outer)
{
    NodeKind kind = inner->operation->kind;
    return (kind == NODE_SUM || kind == NODE_PRODUCT) && outer->operation->kind == kind &&
           outer->first_operand == inner->first_operand;
}

static Node *finish_operator(NlFile *file, const NlPending *pending)
{
    const NlOperator *operation = pending->operation;
    Node **operands = file->operands.at + pending->first_operand;
    int count = file->operands.count - pending->first_operand;
    file->operands.count = pending->first_operand;
    if (count == 1 && operation->kind == NODE_SUM)
        return operands[0];
    Node *node = operation->rewrite
                     ? operation->rewrite(file, pending, operands, count)
                     : cograd_nl_node(file, pending->at, operation->kind, operation->op, operands, count);
    return node->depth < DEEPEST_TREE ? node : cograd_nl_set_apart(file, pending->at, node);
}

/* Gives a node to the innermost operator, and finishes those that are then complete. Returns the whole tree
 * once there is one. An operator that continues a chain makes no node: its operands stay on the stack, and
 * together count as the first operand of the operator around it. */
static Node *deliver(NlFile *file, Node *node)
{
    while (file->pending.count) {
        NlPending *pending = &file->pending.at[file->pending.count - 1];
        if (node) {
            node->join =
                file->operands.count > pending->first_operand ? (uint8_t)pending->operation->join : OP_ADD;
            PUSH(file->scratch, file->operands, node);
        }
        if (--pending->missing)
            return NULL;
        file->pending.count--;
        node = file->pending.count && continues_chain(pending, pending - 1) ? NULL
                                                                            : finish_operator(file, pending);
    }
    return node;
}

Node *cograd_nl_read_tree(NlFile *file)
{
    Node *tree = NULL;
    while (!tree) {
        Node *leaf = read_item(file);
        cograd_nl_end_record(file);
        tree = leaf ? deliver(file, leaf) : NULL;
    }
    return tree;
}

static Node *linear_term(NlFile *file, const char *at, double factor, int variable)
{
    if (factor == 1)
        return cograd_nl_reference(file, at, file->variables[variable]);
    Node **shared = &file->factors[variable];
    if (!*shared) {
        *shared = cograd_nl_reference(file, at, file->variables[variable]);
        (*shared)->join = OP_MULTIPLY;
    }
    return cograd_nl_node(file, at, NODE_PRODUCT, 0,
                          (Node *[]){cograd_nl_constant(file, at, factor), *shared}, 2);
}

Node *cograd_nl_read_terms(NlFile *file, int count, int variables)
{
    const char *start = file->at;
    for (int k = 0; k < count; k++) {
        const char *at = file->at;
        int variable = read_variable(file, variables);
        double factor = cograd_nl_number(file);
        cograd_nl_end_record(file);
        if (factor == 0)
            continue;
        bool subtracts = factor < 0 && file->operands.count;
        Node *term = linear_term(file, at, subtracts ? -factor : factor, variable);
        term->join = subtracts ? OP_SUBTRACT : OP_ADD;
        PUSH(file->scratch, file->operands, term);
    }
    int kept = file->operands.count;
    file->operands.count = 0;
    if (kept < 2)
        return kept ? file->operands.at[0] : NULL;
    return cograd_nl_node(file, start, NODE_SUM, 0, file->operands.at, kept);
}

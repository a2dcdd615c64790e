/* macro.c: copying arguments, within limits. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/resolve/macro.h"

void cograd_begin_call(Resolver *resolver, Span call)
{
    if (resolver->open_calls++)
        return;
    resolver->outermost_call = call;
    resolver->nodes_before_call = resolver->model->inlined_nodes;
}

void cograd_end_call(Resolver *resolver)
{
    resolver->open_calls--;
}

Node *cograd_copy_node(Resolver *resolver, const Node *node)
{
    Model *model = resolver->model;
    bool long_call = ++model->inlined_nodes - resolver->nodes_before_call > MAX_CALL_NODES;
    if (long_call || model->inlined_nodes > MAX_INLINED_NODES)
        cograd_fatal(model->diagnostics, resolver->outermost_call,
                     "written out, %s more than %d operations and operands, since an argument is repeated "
                     "wherever it is used; name inner results with 'var NAME = ...;' or 'param NAME := ...;'",
                     long_call ? "this has" : "the model's calls have",
                     long_call ? MAX_CALL_NODES : MAX_INLINED_NODES);
    cograd_spend(model, node->span, 1);
    Node *copy = cograd_new_node(model->pool, node->kind, node->span, node->count);
    *copy = *node;
    return copy;
}

Node *cograd_copy_tree(Resolver *resolver, const Node *node)
{
    Node *copy = cograd_copy_node(resolver, node);
    for (int i = 0; i < node->count; i++)
        copy->kids[i] = cograd_copy_tree(resolver, node->kids[i]);
    return copy;
}

Macro cograd_argument(const Resolver *resolver, Node *formula)
{
    return (Macro){
        .kind = MACRO_ARGUMENT, .formula = formula, .caller = resolver->function, .level = resolver->level};
}

Node *cograd_use_argument(Resolver *resolver, Macro *argument)
{
    if (argument->faulty)
        return cograd_faulty_node(resolver, argument->formula->span);
    if (argument->resolved)
        return memcpy(cograd_copy_node(resolver, argument->formula), argument->formula,
                      sizeof(Node) + (size_t)argument->formula->count * sizeof(Node *));
    const Macro *user = resolver->function;
    resolver->function = argument->caller;
    Node *value = cograd_resolve_as(resolver, cograd_copy_tree(resolver, argument->formula), WANT_VALUE);
    bool repeated = argument->uses++ || resolver->level > argument->level;
    if (repeated && value->flags & NODE_RANDOM)
        cograd_reject(
            resolver, value,
            "this random value would be drawn afresh wherever it is used; give it to a parameter first");
    if (argument->role && value->flags & NODE_VARIABLE && resolver->context == IN_FORMULA)
        cograd_reject(resolver, value, "%s cannot depend on a variable", argument->role);
    resolver->function = user;
    argument->faulty = cograd_is_faulty(value);
    return value;
}

Name *cograd_private_name(Resolver *resolver, const char *text)
{
    Name *name = TAKE(resolver->model->pool, Name, 1);
    name->text = text;
    return name;
}

Name *cograd_name_argument(Resolver *resolver, Node *formula, const char *role)
{
    Name *name = cograd_private_name(resolver, "");
    name->macro = TAKE(resolver->model->pool, Macro, 1);
    *name->macro = cograd_argument(resolver, formula);
    name->macro->role = role;
    return name;
}

Hole cograd_hole_for(const Node *node, uint32_t offset, uint32_t length)
{
    bool is_atom = node->flags & NODE_PARENTHESISED || node->kind == NODE_NUMBER ||
                   node->kind == NODE_STRING || node->kind == NODE_NAME || node->kind == NODE_SUFFIX ||
                   (node->kind == NODE_CALL && node->op != CALL_INFIX);
    return (Hole){offset, length, node->span, NULL, !is_atom};
}

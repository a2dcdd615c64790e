/* kink_search.c: finding a kink or a jump that a point lies on. The model is evaluated a little to each side
 * of the point; a nonsmooth term that takes a different branch on each side is the one. */
#include "compiler/model/interpret/interpreter.h"
#include "compiler/model/interpret/wide.h"
#include "compiler/model/problem/problem.h"
#include "compiler/model/store/store.h"
#include "runtime/core/portable.h"

#include <math.h>

static const double NEARBY = 1e-4; /* of a variable's size */

enum { AHEAD, BEHIND, HERE };

typedef struct {
    Model *model;
    Pool *pool;
    const double *x;
    KinkQuery *query;
    int pass, seen;
    ARRAY(double) notes[HERE]; /* one for each term that a pass meets */
} KinkSearch;

/* A root is compared by its value, which has a sharp minimum at its kink; any other term by its branch. */
static bool is_root(const Node *node)
{
    if (node->kind == NODE_POWER)
        return node->kids[1]->kind == NODE_NUMBER && node->kids[1]->number > 0 && node->kids[1]->number < 1;
    return node->kind == NODE_CALL && (node->op == FUNCTION_SQRT || node->op == FUNCTION_HYPOT);
}

static bool has_branches(const Node *node)
{
    if (node->kind == NODE_IF)
        return node->kids[0]->flags & NODE_VARIABLE;
    if (node->kind == NODE_ITERATED)
        return node->op == OP_MIN || node->op == OP_MAX;
    return node->kind == NODE_CALL &&
           (node->op == FUNCTION_ABS || (node->op >= FUNCTION_SIGN && node->op <= FUNCTION_TRUNC) ||
            (node->op >= FUNCTION_DIV && node->op <= FUNCTION_MAX));
}

static bool may_bend(const Node *node)
{
    for (int k = 0; node->flags & NODE_VARIABLE && k < node->count; k++)
        if (may_bend(node->kids[k]))
            return true;
    return node->flags & NODE_VARIABLE && (is_root(node) || has_branches(node));
}

typedef struct {
    Model *model;
    const Node *operand;
    double extreme, before; /* the operands that come before the first to have that value */
} Ranking;

static bool is_not_extreme(void *context)
{
    Ranking *ranking = context;
    bool differs = cograd_number(ranking->model, ranking->operand) != ranking->extreme;
    ranking->before += differs;
    return differs;
}

static double note_of(Model *model, const Node *node)
{
    if (node->kind == NODE_IF)
        return cograd_truth(model, node->kids[0]);
    Ranking ranking = {model, NULL, cograd_number(model, node), 0};
    if (node->kind == NODE_ITERATED) {
        ranking.operand = node->kids[1];
        cograd_each(model, node->kids[0], is_not_extreme, &ranking);
        return ranking.before;
    }
    if (is_root(node) || (node->op >= FUNCTION_SIGN && node->op <= FUNCTION_DIV))
        return ranking.extreme;
    if (node->op == FUNCTION_LESS)
        return ranking.extreme > 0;
    for (int k = 0; k < node->count; k++) { /* abs(a) is a, or it is not */
        ranking.operand = node->kids[k];
        if (!is_not_extreme(&ranking))
            break;
    }
    return ranking.before;
}

static bool lies_on(KinkSearch *search, const Node *node)
{
    double note = note_of(search->model, node);
    if (search->pass != HERE) {
        PUSH(search->pool, search->notes[search->pass], note);
        return false;
    }
    int k = search->seen++;
    if (k >= search->notes[AHEAD].count || k >= search->notes[BEHIND].count)
        return false;
    double ahead = search->notes[AHEAD].at[k], behind = search->notes[BEHIND].at[k];
    return is_root(node) ? note < 0.7 * fmin(ahead, behind) : ahead < behind || ahead > behind;
}

static bool finds(KinkSearch *search, const Node *node);

typedef struct {
    KinkSearch *search;
    const Node *term;
} MemberSearch;

static bool member_is_smooth(void *context)
{
    const MemberSearch *members = context;
    return !finds(members->search, members->term);
}

static bool finds(KinkSearch *search, const Node *node)
{
    Model *model = search->model;
    KinkQuery *query = search->query;
    if (!may_bend(node) || (node->kind == NODE_PRODUCT && cograd_vanishes(model, node)) ||
        node->type == TYPE_TRUTH || (query->is_harmless && query->is_harmless(query->context, node)))
        return false;
    if ((is_root(node) || has_branches(node)) && lies_on(search, node)) {
        query->term = node;
        cograd_append(query->text, cograd_spell_source(model, node->span));
        cograd_append_indices(query->text, model, node);
        return true;
    }
    if (node->kind == NODE_IF)
        return finds(search, node->kids[cograd_truth(model, node->kids[0]) ? 1 : 2]);
    if (node->kind == NODE_ITERATED)
        return !cograd_each(model, node->kids[0], member_is_smooth, &(MemberSearch){search, node->kids[1]});
    for (int k = 0; k < node->count; k++)
        if (finds(search, node->kids[k]))
            return true;
    return false;
}

static bool finds_in_entry(KinkSearch *search, const Symbol *symbol, long position)
{
    cograd_bind(search->model, symbol, position);
    return finds(search, symbol->body);
}

static bool finds_in_families(KinkSearch *search, const SymbolList *families)
{
    for (int i = 0; i < families->count; i++)
        for (int k = 0; k < families->at[i]->size && may_bend(families->at[i]->body); k++)
            if (finds_in_entry(search, families->at[i], cograd_position_of(families->at[i], k)))
                return true;
    return false;
}

static void search_three_points(void *context)
{
    KinkSearch *search = context;
    Model *model = search->model;
    const Instance *instance = &model->instance;
    double *start = TAKE(search->pool, double, instance->variables),
           *moved = TAKE(search->pool, double, instance->variables);
    cograd_model_start(model, start);
    for (search->pass = AHEAD; search->pass <= HERE; search->pass++) {
        double way = search->pass == AHEAD ? NEARBY : search->pass == BEHIND ? -NEARBY : 0;
        for (int j = 0; j < instance->variables; j++) {
            double size = fabs(search->x[j]) + (start[j] != 0 ? fabs(start[j]) : NEARBY),
                   noise = cograd_noise(0, j);
            moved[j] = cograd_clamp(search->x[j] + way * size * (noise + copysign(1, noise)) / 2,
                                    instance->lower ? instance->lower[j] : -INFINITY,
                                    instance->upper ? instance->upper[j] : INFINITY);
        }
        cograd_try_point(model, moved);
        if (!(instance->objective &&
              finds_in_entry(search, instance->objective, instance->objective_position)) &&
            !finds_in_families(search, &model->constraints))
            finds_in_families(search, &model->defined);
    }
}

bool cograd_find_kink(Model *model, const double *x, KinkQuery *query)
{
    KinkSearch search = {.model = model, .pool = cograd_pool_child(model->pool), .x = x, .query = query};
    query->term = NULL;
    cograd_attempt(model, search_three_points, &search);
    cograd_try_point(model, NULL);
    cograd_pool_destroy(search.pool);
    return query->term;
}

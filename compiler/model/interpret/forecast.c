#include "compiler/model/forecast.h"

#include "compiler/model/interpret/lanes.h"
#include "compiler/model/store/store.h"

enum {
    DEEPEST_FORECAST = 4, /* loops and parameters, one inside another */
    MOST_VISITED = 2000,  /* nodes */
    MOST_COUNTED = 8      /* references to computed parameters */
};

typedef struct {
    Model *model;
    const Node *node;
    const Statement *command;
    uint32_t varying;
    int visited;
    int listed; /* how many of the sets that are being sampled are not ranges */
    int ragged; /* how many ranges that depend on a dummy have been met */
    const Node *counted[MOST_COUNTED];
    double steps;
} Forecast;

/* An iterated operator with its operand, or a `for` with its commands. */
typedef struct {
    const Node *indexing, *operand;
    const Statement *commands;
    double members; /* of its items so far; infinite inside another loop */
} Loop;

static double steps_of_commands(Forecast *forecast, const Statement *command, int depth);
static double steps_of(Forecast *forecast, const Node *node, uint32_t varying, int depth);

/* Whether no command can change its value. */
static bool is_settled(const Node *node, int depth)
{
    if (node->kind == NODE_REFERENCE &&
        !(node->symbol->body && depth < DEEPEST_FORECAST && is_settled(node->symbol->body, depth + 1)))
        return false;
    for (int k = 0; k < node->count; k++)
        if (!is_settled(node->kids[k], depth))
            return false;
    return node->kind != NODE_INQUIRY;
}

/* Whether a number, or the ends of a range, are affine functions of the dummies. */
static bool is_affine(const Node *node)
{
    if (!node->dummies || node->kind == NODE_DUMMY)
        return true;
    int dependent = 0;
    for (int k = 0; k < node->count; k++) {
        const Node *kid = node->kids[k];
        bool divides = node->kind == NODE_RANGE ? k == 2 : kid->join == OP_DIVIDE;
        if (kid->dummies && (divides || !is_affine(kid)))
            return false;
        dependent += kid->dummies != 0;
    }
    return node->kind == NODE_PRODUCT
               ? dependent == 1
               : node->kind == NODE_SUM || node->kind == NODE_NEGATE || node->kind == NODE_RANGE;
}

/* Its set costs next to nothing, is the same when the loop comes to it, and has a size that samples bound. */
static bool is_plain_item(const Forecast *forecast, const Node *item)
{
    const Node *set = item->kids[0];
    return cograd_binds_all(item) && (set->kind == NODE_RANGE || set->kind == NODE_REFERENCE) &&
           !(set->flags & (NODE_RANDOM | NODE_LOOPS)) && (!forecast->command || is_settled(set, 0)) &&
           (!set->dummies || (!forecast->listed && is_affine(set)));
}

/* The steps of a loop from one of its items on. `varying` has the dummies of the loops around. */
static double steps_from_item(Forecast *forecast, Loop loop, int index, uint32_t varying, int depth)
{
    const Node *indexing = loop.indexing;
    if (index == indexing->count && loop.members < FEWEST_FORECAST)
        return 0;
    if (index == indexing->count)
        return 1 + (loop.operand ? steps_of(forecast, loop.operand, varying, depth + 1)
                                 : steps_of_commands(forecast, loop.commands, depth + 1));
    if (cograd_condition(indexing) || !is_plain_item(forecast, indexing->kids[index]) ||
        ++forecast->visited > MOST_VISITED)
        return 0;
    const Node *item = indexing->kids[index], *pattern = item->kids[1];
    Model *model = forecast->model;
    Set *set = cograd_set(model, item->kids[0]);
    double count = (double)set->count, least = count > 0 ? INFINITY : 0;
    int ragged = forecast->ragged += item->kids[0]->dummies != 0;
    loop.members *= count;
    forecast->listed += set->kind != SET_RANGE;
    /* Without a ragged range inside, every sample is like the first. */
    for (int k = 1; k <= FORECAST_SAMPLES && least > 1 && (k == 1 || forecast->ragged > ragged); k++) {
        Value member[MAX_DIMENSION];
        cograd_set_member(set, (long)(count * k / (FORECAST_SAMPLES + 1)), member);
        for (int d = 0; d < pattern->count; d++)
            model->values[pattern->kids[d]->slot] = member[d];
        least = fmin(least, steps_from_item(forecast, loop, index + 1, varying | pattern->dummies, depth));
    }
    forecast->listed -= set->kind != SET_RANGE;
    cograd_set_release(set);
    return count * fmax(1, least / 2);
}

static bool is_first_reference(Forecast *forecast, const Node *reference)
{
    for (int k = 0; k < MOST_COUNTED; k++) {
        if (!forecast->counted[k])
            forecast->counted[k] = reference;
        if (forecast->counted[k]->symbol == reference->symbol)
            return forecast->counted[k] == reference;
    }
    return false;
}

/* An entry is computed once. So a parameter counts at one reference only, and only if each member of the
 * loops around names another entry there. */
static double steps_of_entry(Forecast *forecast, const Node *reference, uint32_t varying, int depth)
{
    const Symbol *symbol = reference->symbol;
    if (symbol->kind != SYMBOL_PARAMETER || !symbol->body || !symbol->indexing || symbol->recursive ||
        !(symbol->body->flags & NODE_LOOPS) || forecast->command || (varying & ~reference->dummies))
        return 0;
    for (int k = 0; k < reference->count; k++)
        if (reference->kids[k]->kind != NODE_DUMMY)
            return 0;
    if (!is_first_reference(forecast, reference))
        return 0;
    cograd_bind(forecast->model, symbol, cograd_position(forecast->model, reference));
    /* The declaration's dummies have the first levels, and stand for those of the loops around. */
    return steps_of(forecast, symbol->body, (1U << symbol->arity) - 1, depth + 1);
}

static double steps_of(Forecast *forecast, const Node *node, uint32_t varying, int depth)
{
    if (depth > DEEPEST_FORECAST || ++forecast->visited > MOST_VISITED)
        return 0;
    if (node->kind == NODE_REFERENCE)
        return steps_of_entry(forecast, node, varying, depth);
    if (node->kind == NODE_ITERATED) {
        if (node->type != TYPE_NUMBER) /* a test may end early, and a set may be cached */
            return 0;
        Loop loop = {node->kids[0], node->kids[1], NULL, depth || varying ? INFINITY : 1};
        /* What is invariant in a loop around it may be evaluated only once for each batch. */
        return steps_from_item(forecast, loop, 0, varying, depth) / (varying & ~node->dummies ? LANES : 1);
    }
    /* A factor of zero spares the factors after it. */
    bool all = node->kind == NODE_SUM || node->kind == NODE_POWER || node->kind == NODE_CALL;
    int certain = all ? node->count : node->kind == NODE_PRODUCT || node->kind == NODE_NEGATE;
    double steps = 0;
    for (int k = 0; k < certain && forecast->visited <= MOST_VISITED; k++)
        steps += steps_of(forecast, node->kids[k], varying, depth);
    return steps;
}

static bool may_jump(const Statement *command)
{
    for (; command; command = command->next) {
        bool has_body = command->kind >= STATEMENT_FOR && command->kind <= STATEMENT_IF;
        if (command->kind >= STATEMENT_BREAK || command->kind == STATEMENT_RUN_COMMANDS ||
            (has_body && (may_jump(command->body) || may_jump(command->otherwise))))
            return true;
    }
    return false;
}

static double steps_of_command(Forecast *forecast, const Statement *command, int depth)
{
    if (command->kind == STATEMENT_FOR && depth <= DEEPEST_FORECAST)
        return steps_from_item(forecast, (Loop){command->indexing, NULL, command->body, INFINITY}, 0, 0,
                               depth);
    bool assigns = command->kind == STATEMENT_LET && !command->indexing &&
                   !(command->target->kind == NODE_REFERENCE && command->target->symbol->store->override);
    return assigns && command->value->type != TYPE_SET ? steps_of(forecast, command->value, 0, depth) : 0;
}

static double steps_of_commands(Forecast *forecast, const Statement *command, int depth)
{
    double steps = 0;
    for (; command && ++forecast->visited <= MOST_VISITED; command = command->next)
        steps += steps_of_command(forecast, command, depth);
    return steps;
}

static void make_forecast(void *context)
{
    Forecast *forecast = context;
    forecast->steps = forecast->command ? steps_of_command(forecast, forecast->command, 0)
                                        : steps_of(forecast, forecast->node, forecast->varying, 0);
}

/* A fault in a sample is left for the loop itself to meet and report. */
static double attempt_forecast(Forecast forecast)
{
    return !forecast.model->attempting && cograd_attempt(forecast.model, make_forecast, &forecast)
               ? forecast.steps
               : 0;
}

double cograd_forecast_steps(Model *model, const Node *node, uint32_t varying)
{
    return attempt_forecast((Forecast){.model = model, .node = node, .varying = varying});
}

double cograd_forecast_command(Model *model, const Statement *loop)
{
    return may_jump(loop->body) ? 0 : attempt_forecast((Forecast){.model = model, .command = loop});
}

/* Under a small max_steps, work that a single loop may do still runs until it meets that limit. */
void cograd_refuse_steps(Model *model, const Node *node, double steps)
{
    if (steps > (double)model->options.max_steps && steps > MAX_LOOP_MEMBERS)
        cograd_fail_at(model, node->span,
                       "working this out would take %.1e steps or more, and the limit is %.3g", steps,
                       (double)model->options.max_steps);
}

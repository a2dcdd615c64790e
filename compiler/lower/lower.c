#include "compiler/lower/lower.h"

#include "compiler/lower/kinks.h"

#include <math.h>

static void begin(Lowering *lowering, const Symbol *origin, int block)
{
    lowering->sink = (Sink){.origin = origin, .block = block};
    cograd_pool_trap(lowering->pool)->activity = (Activity){"compiling", origin->name};
}

static void set_push(Lowering *lowering, int push)
{
    if (lowering->smoothing)
        lowering->smoothing->root_push = push;
}

static void collect_tunables(Lowering *lowering)
{
    Program *program = lowering->program;
    Symbols symbols = cograd_model_symbols(lowering->model);
    for (int k = 0; k < symbols.count; k++) {
        const Symbol *symbol = symbols.at[k];
        if (!symbol->tunable)
            continue;
        long count = cograd_domain(lowering->model, symbol)->count;
        lowering->symbol_places[symbol->number] = program->tunables.count + 1;
        PUSH(lowering->pool, program->regions,
             (Region){SPACE_TUNABLE, program->tunables.count, count, symbol->name, NULL});
        for (long position = 0; position < count; position++)
            PUSH(lowering->pool, program->tunables, cograd_entry(lowering->model, symbol, position, NULL));
    }
}

static void lower_objective(Lowering *lowering, const Instance *instance)
{
    const Symbol *objective = instance->objective;
    Domain domain =
        cograd_member_domain(lowering->model, lowering->scratch, objective, instance->objective_position);
    begin(lowering, objective, INTO_OBJECTIVE);
    set_push(lowering, instance->maximize ? -1 : 1);
    cograd_lower_terms(lowering, &domain, objective->body);
}

static void lower_family(Lowering *lowering, const Symbol *symbol, const Node *formula, int block, long first)
{
    Domain domain;
    begin(lowering, symbol, block);
    if (cograd_family_domain(lowering->model, lowering->scratch, symbol, first, &domain))
        cograd_lower_terms(lowering, &domain, formula);
}

static void lower_bound(Lowering *lowering, const Symbol *symbol, const Node *bound, BoundSide side)
{
    if (!bound || !cograd_varies(bound) || !symbol->size || lowering->smoothing)
        return;
    int block = cograd_new_block(lowering, bound, symbol->size, NULL);
    long source = lowering->blocks.at[block].first;
    lowering->blocks.at[block].uses = FOR_BOUNDS;
    lower_family(lowering, symbol, bound, block, source);
    /* A variable under `fix` keeps its value as both bounds. */
    for (long from = 0, to = 0; from < symbol->size; from = ++to) {
        while (to < symbol->size &&
               !(symbol->kind == SYMBOL_VARIABLE && cograd_is_held(lowering->model, symbol, to)))
            to++;
        if (to > from)
            PUSH(lowering->pool, lowering->program->tuned_bounds,
                 (TunedBound){side, symbol->offset + from, to - from, source + from});
    }
}

static void lower_declarations(Lowering *lowering, const Instance *instance)
{
    if (instance->objective)
        lower_objective(lowering, instance);
    for (int k = 0; k < instance->constraint_families.count; k++) {
        const Symbol *family = instance->constraint_families.at[k];
        set_push(lowering, lowering->smoothing ? cograd_constraint_push(lowering, family) : 0);
        lower_family(lowering, family, family->body, INTO_CONSTRAINTS, family->offset);
        lower_bound(lowering, family, family->lower, BOUND_CONSTRAINT_LOWER);
        lower_bound(lowering, family, family->upper, BOUND_CONSTRAINT_UPPER);
    }
    for (int k = 0; k < instance->variable_families.count; k++) {
        const Symbol *family = instance->variable_families.at[k];
        lower_bound(lowering, family, family->lower, BOUND_LOWER);
        lower_bound(lowering, family, family->upper, BOUND_UPPER);
    }
    for (int k = 0; k < lowering->waiting.count; k++) {
        Block block = lowering->blocks.at[lowering->waiting.at[k]];
        set_push(lowering, block.push);
        lower_family(lowering, block.symbol, block.symbol->body, lowering->waiting.at[k], block.first);
    }
}

typedef struct {
    Lowering lowering;
    const Instance *instance;
} Attempt;

static void begin_program(Lowering *lowering, const Instance *instance)
{
    Program *program = lowering->program = TAKE(lowering->pool, Program, 1);
    *program = (Program){.variables = instance->variables,
                         .constraints = instance->constraints,
                         .maximize = instance->maximize};
    lowering->scratch = cograd_pool_child(lowering->pool);
    lowering->shapes = cograd_graph_create(lowering->scratch);
    lowering->symbol_places = TAKE(lowering->scratch, long, cograd_model_symbols(lowering->model).count);
}

static void finish_program(Lowering *lowering, const Instance *instance)
{
    collect_tunables(lowering);
    cograd_survey_definitions(lowering);
    lower_declarations(lowering, instance);
    cograd_pool_trap(lowering->pool)->activity = (Activity){"compiling the model", NULL};
    cograd_rank_blocks(lowering);
    cograd_assemble(lowering, cograd_roll_pieces(lowering));
    cograd_find_guarded(lowering->program, lowering->scratch);
    cograd_find_degrees(lowering, instance);
    cograd_list_rewritten(lowering);
    cograd_pool_destroy(lowering->scratch);
}

static void make_program(void *context)
{
    Attempt *attempt = context;
    begin_program(&attempt->lowering, attempt->instance);
    finish_program(&attempt->lowering, attempt->instance);
}

static void make_smooth_program(void *context)
{
    Attempt *attempt = context;
    begin_program(&attempt->lowering, attempt->instance);
    if (cograd_survey_kinks(&attempt->lowering))
        finish_program(&attempt->lowering, attempt->instance);
}

bool cograd_try_forgiving(Pool *pool, Model *model, void (*work)(void *), void *context, const bool *forgives)
{
    Diagnostics *diagnostics = cograd_model_diagnostics(model);
    Trap *trap = cograd_pool_trap(pool);
    size_t length = diagnostics->text.length;
    int errors = diagnostics->errors;
    if (cograd_try(trap, work, context))
        return true;
    if (trap->out_of_memory || !*forgives)
        cograd_throw(trap);
    diagnostics->text.at[diagnostics->text.length = length] = '\0';
    diagnostics->errors = errors;
    return false;
}

static bool try_lowering(Attempt *attempt, void (*make)(void *), const bool *forgives)
{
    return cograd_try_forgiving(attempt->lowering.pool, attempt->lowering.model, make, attempt, forgives);
}

static bool has_finite_data(const Program *program)
{
    for (int k = 0; k < program->data.count; k++)
        if (!isfinite(program->data.at[k]))
            return false;
    for (int k = 0; k < program->kernels.count; k++) {
        const Graph *graph = program->kernels.at[k].graph;
        for (int v = 0; v < graph->vertices.count; v++)
            if (!isfinite(cograd_vertex(graph, v)->value))
                return false;
    }
    return true;
}

/* Finding signs reads data that the model may never need, and the extra variables may pass a limit. The model
 * as written has no such fault, so then it simply has no smooth form. */
static const Program *lower_smooth_form(Pool *pool, const Lowering *written, const Instance *instance)
{
    Smoothing smoothing = {.instance = instance};
    Attempt attempt = {{.model = written->model,
                        .pool = cograd_pool_child(pool),
                        .drops_every_zero = written->drops_every_zero,
                        .keeps_names = written->keeps_names,
                        .smoothing = &smoothing},
                       instance};
    if (try_lowering(&attempt, make_smooth_program, &(bool){true}) &&
        attempt.lowering.program->kink_terms.count)
        return attempt.lowering.program;
    cograd_pool_destroy(attempt.lowering.pool);
    return NULL;
}

static Program *lower_model(Pool *pool, Model *model, const Instance *instance, bool keeps_names)
{
    Attempt attempt = {{.model = model, .pool = cograd_pool_child(pool), .keeps_names = keeps_names},
                       instance};
    Lowering *lowering = &attempt.lowering;
    /* A zero factor that was kept may stand before what has no value. */
    if (!try_lowering(&attempt, make_program, &lowering->kept_zeros) ||
        (lowering->kept_zeros && !has_finite_data(lowering->program))) {
        cograd_pool_destroy(lowering->pool);
        *lowering =
            (Lowering){.model = model, .pool = pool, .drops_every_zero = true, .keeps_names = keeps_names};
        make_program(&attempt);
    }
    Program *program = lowering->program;
    program->lower = instance->lower;
    program->upper = instance->upper;
    program->constraint_lower = instance->constraint_lower;
    program->constraint_upper = instance->constraint_upper;
    program->smooth = lower_smooth_form(pool, lowering, instance);
    return program;
}

Program *cograd_lower(Pool *pool, Model *model, const Instance *instance)
{
    return lower_model(pool, model, instance, false);
}

static bool draws_when_lowered(const Node *formula)
{
    return formula && cograd_varies(formula) && formula->flags & NODE_RANDOM;
}

static bool may_keep_names(const Model *model)
{
    Symbols symbols = cograd_model_symbols(model);
    bool has_scalar = false;
    for (int k = 0; k < symbols.count; k++) {
        const Symbol *symbol = symbols.at[k];
        bool is_lowered = symbol->kind == SYMBOL_OBJECTIVE || symbol->kind == SYMBOL_CONSTRAINT ||
                          symbol->kind == SYMBOL_DEFINED;
        if ((is_lowered && symbol->body && symbol->body->flags & NODE_RANDOM) ||
            draws_when_lowered(symbol->body) || draws_when_lowered(symbol->lower) ||
            draws_when_lowered(symbol->upper))
            return false;
        has_scalar |= symbol->kind == SYMBOL_PARAMETER && !symbol->indexing && !symbol->tunable;
    }
    return has_scalar;
}

static void make_named_program(void *context)
{
    Attempt *attempt = context;
    Lowering *lowering = &attempt->lowering;
    lowering->program = lower_model(lowering->pool, lowering->model, attempt->instance, true);
}

static long vertex_count(const Program *program)
{
    long count = 0;
    for (int k = 0; k < program->kernels.count; k++)
        count += program->kernels.at[k].graph->vertices.count;
    return count;
}

const Program *cograd_lower_with_names(Pool *pool, Model *model, const Instance *instance,
                                       const Program *program)
{
    enum { SMALL_PROGRAM = 2000 }; /* vertices */
    Attempt attempt = {{.model = model, .pool = cograd_pool_child(pool)}, instance};
    /* Terms that differ in their names cannot be rolled into a loop, which matters if there are many. */
    if (may_keep_names(model) && try_lowering(&attempt, make_named_program, &(bool){true}) &&
        vertex_count(attempt.lowering.program) <= 2 * vertex_count(program) + SMALL_PROGRAM)
        return attempt.lowering.program;
    cograd_pool_destroy(attempt.lowering.pool);
    return program;
}

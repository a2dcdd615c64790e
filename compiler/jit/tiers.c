#include "compiler/jit/tiers.h"

#include <limits.h>

/* Estimates in seconds: of one operation in libtcc's code, and of the optimising compiler. */
static const double BLOCK_OPERATION = 0.04e-9, SCALAR_OPERATION = 0.7e-9, ONE_ACTION = 10e-9;
static const double COMPILER_START = 0.06, COMPILER_VERTEX = 0.6e-3;
/* How many such estimates the compiler gets before the run waits for it; clang needs twice gcc's time. */
enum { COMPILER_ALLOWANCE = 2 };

/* The compiler starts once a task has run for as long as compiling it would take. */
static long runs_per_compilation(const Plan *plan, const Unit *unit)
{
    double seconds = ONE_ACTION * plan->actions.count;
    for (int r = 0; r < plan->routines.count; r++) {
        const Routine *routine = &plan->routines.at[r];
        seconds += routine->work * (double)cograd_box_size(&routine->kernel->box) *
                   (unit->contracts[r].vectorised ? BLOCK_OPERATION : SCALAR_OPERATION);
    }
    return 1 + (long)((COMPILER_START + COMPILER_VERTEX * unit->vertex_count) / seconds);
}

static KindSet vector_kinds(const Tiers *tiers, Workshop *workshop)
{
    return cograd_find_vector_functions(&workshop->math, cograd_looped_functions(tiers->plan));
}

static void compile_quickly(Tiers *tiers, Workshop *workshop)
{
    Unit unit = cograd_write_unit(workshop->pool, tiers->plan, DIALECT_BLOCKS, vector_kinds(tiers, workshop));
    if (!cograd_tcc_compile(&tiers->quick, &unit, &workshop->math, workshop->message)) {
        if (!*workshop->message)
            cograd_pool_exhausted(workshop->pool);
        cograd_throw(cograd_pool_trap(workshop->pool));
    }
    cograd_give_back(unit.text.at);
    tiers->schedule = cograd_schedule(workshop->pool, tiers->plan, unit.contracts, tiers->quick.routines);
    workshop->has_run_quick = true;
    tiers->next_change = cograd_native_optimises(&unit) ? runs_per_compilation(tiers->plan, &unit) : LONG_MAX;
}

static bool start_compiler(Tiers *tiers, Workshop *workshop)
{
    Unit unit = cograd_write_unit(workshop->pool, tiers->plan, DIALECT_SIMD, vector_kinds(tiers, workshop));
    bool started = cograd_native_start(&tiers->native, &unit, workshop->message);
    cograd_give_back(unit.text.at);
    tiers->native_contracts = unit.contracts;
    tiers->next_change *= 1 + COMPILER_ALLOWANCE;
    return started;
}

static bool take_up_native(Tiers *tiers, Workshop *workshop)
{
    if (cograd_native_is_inherited(&tiers->native)) {
        cograd_native_release(&tiers->native);
        if (!start_compiler(tiers, workshop))
            return false;
    }
    if (workshop->deadline > 0 && !cograd_native_ends_by(&tiers->native, workshop->deadline)) {
        if (!tiers->schedule)
            compile_quickly(tiers, workshop);
        tiers->next_change = tiers->runs + 1;
        return true;
    }
    if (!cograd_native_finish(&tiers->native, &workshop->math, workshop->message))
        return false;
    tiers->schedule =
        cograd_schedule(workshop->pool, tiers->plan, tiers->native_contracts, tiers->native.routines);
    tiers->next_change = LONG_MAX;
    workshop->has_run_native = true;
    return true;
}

void cograd_advance_tiers(Tiers *tiers, Workshop *workshop)
{
    if (!tiers->plan->routines.count) {
        tiers->schedule = cograd_schedule(workshop->pool, tiers->plan, NULL, NULL);
        tiers->next_change = LONG_MAX;
    } else if (workshop->backend == BACKEND_NATIVE) {
        if (!(tiers->native.started || start_compiler(tiers, workshop)) || !take_up_native(tiers, workshop))
            cograd_throw(cograd_pool_trap(workshop->pool));
    } else if (!tiers->schedule) {
        compile_quickly(tiers, workshop);
    } else if (workshop->backend == BACKEND_AUTO &&
               !(tiers->native.started ? take_up_native(tiers, workshop) : start_compiler(tiers, workshop))) {
        workshop->backend = BACKEND_TCC;
    }
    if (workshop->backend == BACKEND_TCC)
        tiers->next_change = LONG_MAX;
}

void cograd_release_tiers(Tiers *tiers)
{
    cograd_native_release(&tiers->native);
    cograd_tcc_release(&tiers->quick);
}

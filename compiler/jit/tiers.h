/* tiers.h: the machine code of one task, and its move from libtcc to the optimising compiler. */
#ifndef COGRAD_TIERS_H
#define COGRAD_TIERS_H

#include "compiler/jit/executable.h"
#include "compiler/jit/native.h"
#include "compiler/jit/schedule.h"

/* What the tasks of an executable share. */
typedef struct {
    Pool *pool;
    Backend backend; /* BACKEND_AUTO becomes BACKEND_TCC if the compiler fails */
    VectorMath math;
    bool has_run_quick, has_run_native;
    double deadline; /* see cograd_executable_set_deadline */
    char message[COMPILER_MESSAGE_SIZE];
} Workshop;

/* Starts zeroed, but for the plan. */
typedef struct {
    const Plan *plan;
    const Schedule *schedule; /* of the code in use */
    TccCode quick;
    NativeCode native;
    const Contract *native_contracts;
    /* Counted from the plan and not from the clock, so that a run can be repeated exactly. */
    long runs, next_change;
} Tiers;

static inline bool cograd_tiers_are_due(const Tiers *tiers)
{
    return tiers->runs >= tiers->next_change;
}

/* Compiles, starts the compiler or takes up its result, as is due. Needs the "C" locale. Throws on failure,
 * with the cause in the workshop's message unless memory ran out. */
void cograd_advance_tiers(Tiers *tiers, Workshop *workshop);
void cograd_release_tiers(Tiers *tiers);

#endif

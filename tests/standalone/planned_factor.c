/* The rest of factor.h for standalone/fronts.c: plans as an export does, in a room of just the planned size.
 */
#include "compiler/export/c/front_plan.h"
#include "runtime/core/platform.h"

#include <stdlib.h>

typedef struct {
    CogradStandalone platform;
    Trap trap;
    Pool *pool;
} Planned;

CogradFactor *cograd_factor_analyse(const CogradSymmetric *pattern)
{
    Planned *planned = calloc(1, sizeof *planned);
    CogradStandalone *platform = &planned->platform;
    planned->pool = cograd_pool_create(&planned->trap);
    platform->plan = cograd_plan_fronts(planned->pool, pattern);
    platform->factor_room =
        malloc(cograd_factor_room(&platform->plan, pattern->order, pattern->count) * sizeof(double));
    return cograd_obtain_factor(&(CogradRun){.platform = platform}, pattern);
}

void cograd_factor_free(CogradFactor *factor)
{
    if (!factor)
        return;
    Planned *planned = (Planned *)(void *)((char *)factor - offsetof(Planned, platform.factor));
    free(planned->platform.factor_room);
    cograd_pool_destroy(planned->pool);
    free(planned);
}

/* In place of the runtime's, which would bring the library's factor with it. */
int cograd_stop_is_due(const void *run)
{
    (void)run;
    return 0;
}

void cograd_factor_configure(CogradFactor *factor, int threads, CogradInterrupt interrupt)
{
    (void)threads;
    if (interrupt.is_due)
        factor->front.interrupt = interrupt;
}

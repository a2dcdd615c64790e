/* without_interior.c: for a method or a problem that has no interior-point stage. */
#include "runtime/interior/path.h"

void cograd_interior_create(CogradInterior *interior, CogradMonitor *monitor)
{
    interior->monitor = monitor;
}

CogradOutcome cograd_follow_path(CogradInterior *interior, CogradPathStart start)
{
    (void)interior, (void)start;
    return COGRAD_OUTCOME_STUCK;
}

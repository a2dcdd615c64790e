/* without_lbfgs.c: for a problem with bounds or constraints, which has no such stage. */
#include "runtime/auto/lbfgs.h"

CogradOutcome cograd_descend_by_lbfgs(CogradMonitor *monitor, int impatient)
{
    (void)monitor, (void)impatient;
    return COGRAD_OUTCOME_STUCK;
}

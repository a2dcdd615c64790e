/* without_fit.c: an export has no residuals, so this stage gives way to Newton's method. */
#include "runtime/fit/marquardt.h"

CogradOutcome cograd_fit_least_squares(CogradMonitor *monitor, int patient)
{
    (void)monitor, (void)patient;
    return COGRAD_OUTCOME_STUCK;
}

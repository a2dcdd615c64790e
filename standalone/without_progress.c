/* without_progress.c: an export has no progress callback. */
#include "runtime/core/run.h"

void cograd_show(CogradRun *run, const double *x, double value, double optimality, double violation,
                 double step, const char *phase)
{
    (void)run, (void)x, (void)value, (void)optimality, (void)violation, (void)step, (void)phase;
}

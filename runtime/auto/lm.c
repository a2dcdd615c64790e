/* lm.c: the method lm of named.h. It stands apart because exports paste named.c and have no residuals. */
#include "runtime/auto/named.h"

#include "runtime/auto/auto.h"
#include "runtime/fit/residuals.h"

void cograd_solve_lm(CogradRun *run)
{
    CogradResidualSource residuals;
    if (!cograd_residuals_open(&residuals, run)) {
        cograd_end(run, COGRAD_INVALID,
                   "The method lm needs an objective that is a sum of squares, with weights that are not "
                   "negative; the method auto takes any.");
        return;
    }
    CogradSolver solver;
    cograd_auto_create(&solver, run);
    if (cograd_auto_open(&solver))
        cograd_auto_run_stages(&solver, COGRAD_FOR_LM);
    cograd_auto_close(&solver);
}

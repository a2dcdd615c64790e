#include "runtime/auto/named.h"

#include "runtime/auto/auto.h"

void cograd_solve_barrier(CogradRun *run)
{
    CogradSolver solver;
    cograd_auto_create(&solver, run);
    if (run->options.start_multipliers && run->m > 0)
        solver.path = cograd_thresholds.warm;
    if (cograd_setting_given(run, "mu"))
        solver.path.mu = cograd_setting_number(run, "mu", 1e-14, 1e5);
    if (cograd_setting_given(run, "push"))
        solver.path.push = cograd_setting_number(run, "push", 1e-14, 0.5);
    solver.path.adaptive = cograd_setting_choice(run, "update", "monotone|adaptive");
    if (cograd_auto_open(&solver)) {
        if (!cograd_kkt_afford(&solver.monitor.kkt,
                               2 * (cograd_thresholds.most_entries + cograd_affordable_entries(&solver))))
            cograd_end(run, COGRAD_INVALID,
                       "The method barrier needs a Hessian matrix whose factor fits in memory; use auto or "
                       "lagrangian.");
        else
            cograd_auto_run_stages(&solver, COGRAD_FOR_BARRIER);
    }
    cograd_auto_close(&solver);
}

void cograd_solve_lagrangian(CogradRun *run)
{
    CogradSolver solver;
    cograd_auto_create(&solver, run);
    solver.matrix_free = !cograd_setting_choice(run, "steps", "cg|factor");
    if (cograd_auto_open(&solver))
        cograd_auto_run_stages(&solver, COGRAD_FOR_LAGRANGIAN);
    cograd_auto_close(&solver);
}

/* The restoration phase: sections 4 and 5.2 of the thesis, and what it takes when that step fails. */
#include "runtime/cragg/cycle.h"

#include "runtime/vector/vector.h"

#include <string.h>

enum { SLOW_RESTORATIONS = 10, NAMED_CONSTRAINTS = 3 };

/* Ratios of P after a step to P before it. */
static const double RESTORATION_SLOW = 0.5;
static const double RESTORATION_FAILED = 0.99;
static const double RESTORATION_STATIONARY = 1 - 1e-8;

/* Damping, as a fraction of the mean eigenvalue of J J'. */
static const double LEAST_DAMPING = 1e-12, MOST_DAMPING = 1e8;

/* p = J's with (J J' + damping I) s = c [46]. Returns 0 if the factorisation fails. */
static int find_restoring_direction(CogradCycle *cycle, double damping)
{
    double mean = damping > 0 ? cograd_cycle_trace(cycle) / cycle->run->m : 0;
    if (!cograd_projector_factor(&cycle->projector, cycle->point.jacobian, 0, damping * mean))
        return 0;
    cograd_projector_solve(&cycle->projector, NULL, cycle->point.c, cycle->p, NULL);
    return 1;
}

/* The step of the thesis, if it lowers P below the goal. Returns its length, or 0. */
static double minimum_distance_step(CogradCycle *cycle, double goal)
{
    /* Rows that depend on others may disagree with them, and a little damping takes least squares. */
    double damping = cycle->projector.rank < cycle->run->m ? LEAST_DAMPING : 0;
    if (!find_restoring_direction(cycle, damping))
        return 0;
    double mu = cograd_bisect_for_P(cycle, cycle->p, 1, cycle->point.P);
    return mu > 0 && cycle->trial.P < goal ? mu : 0;
}

/* A Levenberg-Marquardt step: it turns towards -Px, which lowers P wherever anything does to first order. */
static double damped_step(CogradCycle *cycle, double *damping)
{
    CogradRun *run = cycle->run;
    double P = cycle->point.P;
    while (*damping <= MOST_DAMPING && !cograd_should_stop(run) &&
           find_restoring_direction(cycle, *damping)) {
        cograd_jacobian_times(run, cycle->point.jacobian, cycle->p, cycle->Jp);
        double predicted = -cograd_combine_dot(run->threads, run->m, 1, cycle->Jp, -2, cycle->point.c,
                                               cycle->weight, cycle->Jp);
        if (!(predicted > (1 - RESTORATION_STATIONARY) * P))
            break;
        double gain = (P - cograd_cycle_place(cycle, cycle->p, 1)) / predicted;
        /* The usual test on the actual fall over the predicted one. */
        if (gain > 0.1 && cograd_cycle_complete(cycle)) {
            if (gain > 0.5)
                *damping = cograd_larger(*damping / 10, LEAST_DAMPING);
            return 1;
        }
        *damping *= 4;
    }
    *damping = LEAST_DAMPING;
    return 0;
}

static void end_unrestorable(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    char list[NAMED_CONSTRAINTS * (COGRAD_NAME_SIZE + 24)] = "";
    double *excess = cycle->weight;
    cograd_copy(run->m, cycle->point.c, excess);
    for (int named = 0; named < NAMED_CONSTRAINTS; named++) {
        int worst = cograd_largest_at(run->m, excess);
        if (fabs(excess[worst]) <= run->tolerance)
            break;
        CogradLabel label = cograd_constraint_label(run, worst);
        size_t used = strlen(list);
        cograd_compose(list + used, sizeof list - used, "%s%s (by %.3g)", named ? ", " : "", label.text,
                       fabs(excess[worst]));
        excess[worst] = 0;
    }
    cograd_end(
        run, COGRAD_INFEASIBLE,
        "No step from here lessens the violation of %s; check these constraints, or try another start.",
        list);
}

/* Restores until the point is feasible or P cannot fall. */
static void restore_completely(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    double damping = LEAST_DAMPING;
    do {
        double step = minimum_distance_step(cycle, RESTORATION_SLOW * cycle->point.P);
        if (step == 0)
            step = damped_step(cycle, &damping);
        if (step == 0 && cograd_cycle_running(cycle))
            step = cograd_escape_stationary(cycle);
        if (step == 0)
            break;
        cograd_cycle_accept(cycle, step, "recovery");
    } while (cograd_cycle_running(cycle) && cycle->point.P > cograd_cycle_epsilon(cycle));

    if (!cograd_cycle_running(cycle))
        return;
    if (cograd_largest(run->threads, run->m, cycle->point.c) <= run->tolerance)
        cograd_projector_factor(&cycle->projector, cycle->point.jacobian, 0, 0);
    else if (cograd_cycle_feasible_for_its_size(cycle))
        cograd_end(run, COGRAD_STALLED,
                   "Rounding keeps the constraints from holding to %g; rescale them or raise the tolerance.",
                   run->tolerance);
    else
        end_unrestorable(cycle);
}

void cograd_restoration_phase(CogradCycle *cycle)
{
    double P = cycle->point.P;
    double mu = 0;
    if (cycle->slow_restorations < SLOW_RESTORATIONS)
        mu = minimum_distance_step(cycle, RESTORATION_FAILED * P);
    if (mu == 0) {
        cycle->slow_restorations = 0;
        if (!cograd_cycle_retreat(cycle))
            restore_completely(cycle);
        return;
    }
    cycle->slow_restorations = cycle->trial.P > RESTORATION_SLOW * P ? cycle->slow_restorations + 1 : 0;
    cograd_cycle_accept(cycle, mu, "restoration");
}

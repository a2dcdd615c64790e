#include "runtime/newton/review.h"

#include "runtime/newton/monitor.h"
#include "runtime/newton/scale.h"

static const double REVIEW_HESSIAN_ENTRIES = 2e4; /* beyond these, products serve */

static void review_warn(CogradRun *run, const CogradAssessment *found)
{
    if (found->violation > run->tolerance) {
        CogradLabel name = cograd_constraint_label(run, found->worst_constraint);
        cograd_compose(
            run->warning, sizeof run->warning,
            "The point passes the method's own test, but %s is broken by %.2g of its terms; the method "
            "auto would go on.",
            name.text, found->violation);
    } else if (cograd_relative_optimality(found) > run->tolerance && found->worst_variable >= 0) {
        CogradLabel name = cograd_variable_label(run, found->worst_variable);
        cograd_compose(
            run->warning, sizeof run->warning,
            "The point passes the method's own test, but a Newton step would still change %s by %.2g of "
            "its size; the method auto would go on.",
            name.text, found->x_change);
    }
}

void cograd_review_solution(CogradRun *run)
{
    CogradMonitor monitor;
    double *answer = run->x;
    run->x = run->start;
    run->ended = 0;
    run->options.time_limit = 0;
    run->options.cancel = NULL;
    cograd_monitor_open(&monitor, run, 0);
    int scaled = !run->out_of_memory && cograd_scale_start(&monitor.kkt.hessian, REVIEW_HESSIAN_ENTRIES);
    if (scaled && cograd_iterate_visit(&monitor.iterate, answer, 0)) {
        cograd_scale_revise(&monitor.kkt.hessian);
        if (!cograd_kkt_afford(&monitor.kkt, REVIEW_HESSIAN_ENTRIES) && run->m > 0)
            cograd_kkt_afford_jacobian(&monitor.kkt);
        cograd_iterate_set_y(&monitor.iterate, run->y);
        CogradAssessment found = cograd_assess(&monitor.test, monitor.iterate.y, 1);
        found.violation = run->out_of_memory ? NAN : found.violation;
        run->relative_optimality = cograd_relative_optimality(&found);
        run->relative_violation = found.violation;
        review_warn(run, &found);
    }
    cograd_monitor_close(&monitor);
    run->x = answer;
    run->ended = 1;
    run->status = COGRAD_SOLVED;
    run->out_of_memory = 0;
}

#include "runtime/auto/verdict.h"

#include <string.h>

enum { VERDICT_NAMED = 3, VERDICT_TEXT = 256 };

/* Writes "a, b, c and 4 more" for the largest entries of `excess`, which it clears. Those under a thousandth
 * of the worst are not counted. */
static void verdict_list(const CogradRun *run, double *excess, char *text)
{
    double notable = 1e-3 * cograd_largest(1, run->m, excess);
    int count = 0;
    for (int i = 0; i < run->m; i++)
        count += fabs(excess[i]) > notable;
    text[0] = '\0';
    for (int k = 0; k < count && k < VERDICT_NAMED; k++) {
        int worst = cograd_largest_at(run->m, excess);
        excess[worst] = 0;
        CogradLabel label = cograd_constraint_label(run, worst);
        size_t used = strlen(text);
        cograd_compose(text + used, VERDICT_TEXT - used, "%s%.60s",
                       k == 0          ? ""
                       : k + 1 < count ? ", "
                                       : " and ",
                       label.text);
    }
    if (count > VERDICT_NAMED)
        cograd_compose(text + strlen(text), VERDICT_TEXT - strlen(text), " and %d more",
                       count - VERDICT_NAMED);
}

/* Writes " with x at its bound" for the variable whose bound does most to keep the violation up. An interior
 * point only nears a bound, so within 1e-4 of its size counts as on it. */
static void verdict_blocking_bound(CogradIterate *iterate, const double *excess, char *text)
{
    const CogradRun *run = iterate->run;
    double *pull = iterate->trial.gradient, strongest = 1e-3 * cograd_largest(1, run->m, excess);
    int blocking = -1;
    cograd_zero(run->n, pull);
    cograd_iterate_add_transposed(iterate, excess, pull);
    for (int j = 0; j < run->n; j++)
        if (fabs(pull[j]) > strongest && cograd_iterate_room(iterate, j, pull[j]) <= 1e-4) {
            strongest = fabs(pull[j]);
            blocking = j;
        }
    if (blocking < 0)
        return;
    int row = cograd_bound_row_against(&iterate->bounds, blocking, pull[blocking]);
    CogradLabel variable = cograd_variable_label(run, blocking),
                source = cograd_constraint_label(run, row < 0 ? 0 : row);
    if (row < 0)
        cograd_compose(text, VERDICT_TEXT, " with %.60s at its bound", variable.text);
    else
        cograd_compose(text, VERDICT_TEXT, " with %.60s held by %.60s", variable.text, source.text);
}

void cograd_verdict_infeasible(CogradMonitor *monitor)
{
    CogradIterate *iterate = &monitor->iterate;
    CogradRun *run = monitor->run;
    double *excess = iterate->trial.c;
    char names[VERDICT_TEXT], bound[VERDICT_TEXT] = "";
    for (int i = 0, j = run->n; i < run->m; i++, j++)
        excess[i] =
            (iterate->at.c[i] - cograd_iterate_inside(iterate, j, iterate->at.c[i])) / iterate->size[j];
    verdict_blocking_bound(iterate, excess, bound);
    verdict_list(run, excess, names);
    if (run->problem.linear_constraints)
        cograd_end(run, COGRAD_INFEASIBLE,
                   "No point meets the constraints: the violation of %s stays at %.3g%s, so check their data "
                   "and the bounds.",
                   names, monitor->now.measure.violation, bound);
    else
        cograd_end(run, COGRAD_INFEASIBLE,
                   "No feasible point was found: the violation of %s has a local minimum of %.3g%s, so check "
                   "the constraints or try another start.",
                   names, monitor->now.measure.violation, bound);
}

/* The variable with the largest scaled slope that no bound takes up. */
static int verdict_steepest(const CogradIterate *iterate, const double *slope)
{
    double largest = -1;
    int steepest = 0;
    for (int j = 0; j < iterate->n; j++) {
        double free_slope = fmin(fabs(slope[j]), cograd_iterate_room(iterate, j, slope[j]));
        if (free_slope > largest) {
            largest = free_slope;
            steepest = j;
        }
    }
    return steepest;
}

/* Whether the model is not a number a short way downhill. */
static int verdict_at_edge(CogradIterate *iterate, int j, double slope)
{
    CogradPoint *trial = &iterate->trial;
    cograd_copy(iterate->n, iterate->at.x, trial->x);
    trial->x[j] =
        cograd_iterate_inside(iterate, j, trial->x[j] - (slope > 0 ? 1e-6 : -1e-6) * iterate->size[j]);
    double sum = cograd_objective(iterate->run, trial->x, NULL);
    cograd_constraints(iterate->run, trial->x, trial->c);
    for (int i = 0; i < iterate->m; i++)
        sum += fabs(trial->c[i]);
    return sum != sum;
}

static void verdict_slope_remains(CogradMonitor *monitor)
{
    CogradIterate *iterate = &monitor->iterate;
    CogradRun *run = monitor->run;
    double *slopes = monitor->step.b;
    cograd_iterate_slope(iterate, 1, iterate->y, slopes);
    int j = verdict_steepest(iterate, slopes);
    double slope = slopes[j] * iterate->objective_size / iterate->size[j];
    CogradLabel name = cograd_variable_label(run, j);
    cograd_end(run, COGRAD_STALLED,
               "No step makes progress, though the slope in %s (at %.6g) is still %.3g; %s.", name.text,
               iterate->at.x[j], run->sense * slope,
               verdict_at_edge(iterate, j, slope)
                   ? "the model is undefined just beyond this point, so add bounds that describe its domain"
                   : "look for a kink here, or loosen the tolerance if it is rounding that hides the rest");
}

void cograd_verdict_stalled(CogradMonitor *monitor)
{
    CogradRun *run = monitor->run;
    const CogradAssessment *now = &monitor->now;
    if (!now->feasible) {
        int i = now->violation > run->tolerance ? now->worst_constraint : now->measure.worst_constraint;
        double c = monitor->iterate.at.c[i];
        CogradLabel name = cograd_constraint_label(run, i);
        cograd_end(run, COGRAD_STALLED,
                   "No step makes progress while %s is still broken by %.3g; try another start, or loosen "
                   "the tolerance.",
                   name.text, fabs(c - cograd_clamp(c, run->constraint_lower[i], run->constraint_upper[i])));
    } else if (now->measure.converged && now->worst_variable >= 0) {
        CogradLabel name = cograd_variable_label(run, now->worst_variable);
        cograd_end(
            run, COGRAD_STALLED,
            "No step makes progress, though the slopes are small and a Newton step would still change "
            "%s by %.2g of its size; the model may hardly determine it, so bound it or try another start.",
            name.text, now->x_change);
    } else if (now->measure.worst_variable >= 0 || run->m == 0) {
        verdict_slope_remains(monitor);
    } else {
        cograd_end(run, COGRAD_STALLED,
                   "No step makes progress at a feasible point where a multiplier and its constraint's slack "
                   "both exceed %.3g; look for redundant constraints, or loosen the tolerance.",
                   now->measure.optimality);
    }
}

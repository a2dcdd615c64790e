/* A barrier nears a bound whose multiplier is zero only linearly, and never reaches any. Multiplying z /
 * distance by a large number for the active bounds, and dividing it for the others, turns the Newton system
 * into that of an active-set step, while dependent constraints still share their multipliers as they did. */
#include "runtime/interior/finish.h"

enum { FINISH_GUESSES = 4 };
static const double FINISH_CONTRAST = 1e8;
static const double FINISH_PROXIMAL = 1e-10; /* keeps rounding from moving the point where f is flat */

static double finish_stiffness(const CogradInterior *interior, int k)
{
    double own = interior->z[k] / interior->at.distance[k];
    return interior->bounds[k].active ? FINISH_CONTRAST * cograd_larger(own, 1)
                                      : own / FINISH_CONTRAST + FINISH_PROXIMAL;
}

/* To the bound as the model has it. */
static double finish_distance(const CogradInterior *interior, int k)
{
    return interior->at.distance[k] - interior->bounds[k].relaxation;
}

static int finish_direction(CogradInterior *interior)
{
    CogradKkt *kkt = interior->kkt;
    int order = interior->n + interior->m;
    for (int i = 0; i < interior->m; i++) {
        const CogradIterate *iterate = interior->iterate;
        double unrelaxed = (iterate->at.c[i] - iterate->bounds.row_lower[i]) / iterate->size[interior->n + i];
        interior->spare_r[i] = kkt->role[interior->n + i] == COGRAD_KKT_FIXED ? unrelaxed : interior->at.r[i];
    }
    cograd_zero(order, kkt->diagonal);
    cograd_scale(1, order, -1, interior->slope, interior->b);
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        double stiffness = finish_stiffness(interior, k);
        kkt->diagonal[bound->index] += stiffness;
        if (bound->active)
            interior->b[bound->index] +=
                bound->sign * (interior->z[k] - stiffness * finish_distance(interior, k));
    }
    return cograd_kkt_refactor(kkt, &interior->shift) &&
           cograd_kkt_solve(kkt, interior->b, interior->spare_r, interior->dw, interior->dy, 0);
}

/* Frees the bounds whose multipliers would be negative, and activates those that the step crosses, by more
 * than a thousandth of the tolerance. Returns how many. */
static int finish_revise(CogradInterior *interior)
{
    double slight = 1e-3 * interior->iterate->run->tolerance;
    int changes = 0;
    for (int k = 0; k < interior->bound_count; k++) {
        CogradBound *bound = &interior->bounds[k];
        double left = finish_distance(interior, k) + bound->sign * interior->dw[bound->index];
        double z = interior->z[k] - finish_stiffness(interior, k) * left;
        if (bound->active ? z < -slight : left < -slight) {
            bound->active = !bound->active;
            changes++;
        }
    }
    return changes;
}

/* Before the end, a costly factorisation is better spent on a barrier step than on a second guess. */
static int finish_guess(CogradInterior *interior)
{
    int guesses = cograd_kkt_is_costly(interior->kkt) && !interior->monitor->finished ? 1 : FINISH_GUESSES;
    int last = interior->bound_count + 1;
    for (int k = 0; k < interior->bound_count; k++)
        interior->bounds[k].active = interior->z[k] > interior->at.distance[k];
    for (int guess = 0; guess < guesses && finish_direction(interior); guess++) {
        int changes = finish_revise(interior);
        if (changes == 0)
            return 1;
        if (changes >= last)
            break;
        last = changes;
    }
    return 0;
}

/* Sets the trial x, and y with zeros for the constraints that are not active. A variable that has gone 99.9%
 * of the way to an active bound is put exactly on it. */
static void finish_land(CogradInterior *interior, double *y)
{
    CogradIterate *iterate = interior->iterate;
    int n = interior->n;
    for (int j = 0; j < n; j++)
        iterate->trial.x[j] =
            cograd_iterate_inside(iterate, j, (interior->at.w[j] + interior->dw[j]) * iterate->size[j]);
    for (int i = 0; i < interior->m; i++)
        y[i] = interior->kkt->role[n + i] == COGRAD_KKT_FIXED ? iterate->y[i] + interior->dy[i] : 0;
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        if (!bound->active)
            continue;
        int j = bound->index, i = j - n;
        if (i >= 0)
            y[i] += -bound->sign * fmax(0, -bound->sign * (iterate->y[i] + interior->dy[i]));
        else if (bound->sign * (iterate->trial.x[j] / iterate->size[j] - bound->value) <=
                 1e-3 * interior->at.distance[k])
            iterate->trial.x[j] = bound->value * iterate->size[j];
    }
}

int cograd_finish_on_bounds(CogradInterior *interior)
{
    CogradIterate *iterate = interior->iterate;
    CogradMonitor *monitor = interior->monitor;
    CogradAssessment before = monitor->now;
    double *y = interior->spare_dy;
    if (!finish_guess(interior))
        return 0;
    finish_land(interior, y);
    if (!cograd_iterate_try(iterate) || !cograd_iterate_move(iterate))
        return 0;
    cograd_monitor_measure(monitor, y);
    if (monitor->finished && monitor->best_is_current) {
        cograd_copy(interior->m, y, iterate->y);
        return 1;
    }
    cograd_iterate_move_back(iterate);
    monitor->now = before;
    monitor->best_is_current = 0;
    return 0;
}

/* three_term.c: the recurrences of Beale and of Nazareth, with Y = rho g1 - g0 in place of y. */
#include "runtime/cg/rule.h"

/* Writes Y and returns d.Y. */
static double write_scaled_change(const CogradDescent *descent, double *change)
{
    const CogradRay *ray = descent->ray;
    cograd_combine(descent->run->threads, descent->run->n, descent->rho, ray->g, -1, ray->trial_g, change);
    return descent->rho * descent->step.g1d - descent->step.g0d;
}

static int beale_vectors(CogradDescent *descent)
{
    (void)descent;
    return 2;
}

/* d = -g1 + beta d + gamma d_t. A cycle begins at the last step when the restart rule fires or, by Powell's
 * second test, when the slope of that direction is not within a fifth of -g1.g1. */
static int beale_direct(CogradDescent *descent)
{
    CogradRay *ray = descent->ray;
    const CogradStep *step = &descent->step;
    int threads = descent->run->threads, n = descent->run->n;
    double *d_t = descent->vector[0], *y_t = descent->vector[1];
    if (!descent->continuing)
        return 0;
    CogradFormula *formula = descent->row->formula;
    CogradTurn turn = {1, step->g1y / (descent->rho * step->g1d - step->g0d), 0, 0};
    if (formula)
        turn = formula(step, &descent->constants);
    descent->turn.beta = turn.beta;
    descent->run->work += 9.0 * n;

    double gamma = 0;
    int restart = descent->cycle == 1 || cograd_restart_due(descent);
    if (!restart) {
        gamma = cograd_dot(threads, n, ray->g, y_t) / descent->sy[0];
        double slope = -step->g1g1 + turn.beta * step->g1d + gamma * cograd_dot(threads, n, ray->g, d_t);
        restart =
            descent->restart != COGRAD_RESTART_PERIODIC && !(fabs(slope + step->g1g1) <= 0.2 * step->g1g1);
    }
    if (restart) {
        descent->restarts += descent->cycle > 1;
        descent->cycle = 1;
        descent->sy[0] = write_scaled_change(descent, y_t);
        cograd_copy(n, ray->d, d_t);
    }
    cograd_combine(threads, n, -1, ray->g, turn.beta, ray->d, ray->d);
    if (!restart)
        cograd_add_scaled(threads, n, ray->d, gamma, d_t, ray->d);
    return 1;
}

const CogradRecurrence cograd_beale = {beale_vectors, beale_direct};

enum { NAZARETH_Y, NAZARETH_EARLIER_Y, NAZARETH_EARLIER_D, NAZARETH_CORRECTION, NAZARETH_VECTORS };

static int nazareth_vectors(CogradDescent *descent)
{
    (void)descent;
    return NAZARETH_VECTORS;
}

/* d = -Y + (Y.Y / Y.d) d + (Y'.Y / Y'.d') d', where ' marks the step before. Returns 0 if the cosine of its
 * angle with g is under 1e-4, so that a search along it would gain nothing. */
static int nazareth_recur(CogradDescent *descent, double dy)
{
    CogradRay *ray = descent->ray;
    int threads = descent->run->threads, n = descent->run->n;
    double **vector = descent->vector, *y = vector[NAZARETH_Y], *next = vector[NAZARETH_EARLIER_Y];
    double earlier = descent->cycle > 1 ? cograd_dot(threads, n, next, y) / descent->sy[0] : 0;
    descent->turn.beta = cograd_dot(threads, n, y, y) / dy;
    cograd_combine(threads, n, -1, y, descent->turn.beta, ray->d, next);
    if (descent->cycle > 1)
        cograd_add_scaled(threads, n, next, earlier, vector[NAZARETH_EARLIER_D], next);

    double slope = cograd_dot(threads, n, ray->g, next), length = sqrt(cograd_dot(threads, n, next, next));
    if (!(fabs(slope) > 1e-4 * length * sqrt(descent->step.g1g1)))
        return 0;
    cograd_copy(n, ray->d, vector[NAZARETH_EARLIER_D]);
    cograd_scale(threads, n, slope > 0 ? -1 : 1, next, ray->d);
    cograd_swap_vectors(&vector[NAZARETH_Y], &vector[NAZARETH_EARLIER_Y]);
    descent->sy[0] = dy;
    return 1;
}

/* A cycle ends by adding the sum of eps d, which is what its inexact searches left undone. */
static int nazareth_direct(CogradDescent *descent)
{
    CogradRay *ray = descent->ray;
    int threads = descent->run->threads, n = descent->run->n;
    double *correction = descent->vector[NAZARETH_CORRECTION];
    if (!descent->continuing)
        return 0;
    descent->run->work += 20.0 * n;
    double dy = write_scaled_change(descent, descent->vector[NAZARETH_Y]);
    /* Deng and Chen print the rho of the step before; by their (2) it must be this step's. */
    double eps = -descent->step.alpha * descent->rho * descent->step.g1d / dy;
    if (descent->cycle == 1)
        cograd_scale(threads, n, eps, ray->d, correction);
    else
        cograd_add_scaled(threads, n, correction, eps, ray->d, correction);
    if (!cograd_restart_due(descent) && nazareth_recur(descent, dy))
        return 1;
    cograd_copy(n, correction, ray->d);
    descent->phase = COGRAD_PHASE_CORRECTION;
    return 1;
}

const CogradRecurrence cograd_nazareth = {nazareth_vectors, nazareth_direct};

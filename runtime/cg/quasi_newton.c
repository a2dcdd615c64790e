/* quasi_newton.c: d = -H g, where H is gamma I updated by BFGS with a few pairs (s, y). */
#include "runtime/cg/rule.h"

static double *pair_s(const CogradDescent *descent, int slot)
{
    return descent->vector[2 * slot];
}

static double *pair_y(const CogradDescent *descent, int slot)
{
    return descent->vector[2 * slot + 1];
}

/* Only an Armijo or an unfinished search can leave a step without positive curvature. */
static int last_pair_is_usable(const CogradDescent *descent)
{
    const CogradStep *step = &descent->step;
    return step->g1d - step->g0d > -1e-12 * step->g0d && step->yy > 0 && cograd_finite(step->yy);
}

static void store_pair(CogradDescent *descent, int slot)
{
    const CogradRay *ray = descent->ray;
    int threads = descent->run->threads, n = descent->run->n;
    cograd_scale(threads, n, descent->step.alpha, ray->d, pair_s(descent, slot));
    cograd_add_scaled(threads, n, ray->g, -1, ray->trial_g, pair_y(descent, slot));
    descent->sy[slot] = cograd_sy(&descent->step);
    descent->newest = slot;
}

/* The two-loop recursion. Each update of d shares its pass with the inner product that the next one needs. */
static void apply_pairs(CogradDescent *descent, int slots)
{
    int threads = descent->run->threads, n = descent->run->n, count = descent->pairs, slot = descent->newest;
    const double *from = descent->ray->g;
    double *d = descent->ray->d, weight[COGRAD_MOST_PAIRS];
    double sign = -1, product = -descent->step.alpha * descent->step.g1d; /* s.d at d = -g */
    for (int i = 1; i <= count; i++) {
        int older = (slot + slots - 1) % slots, last = i == count;
        double scale = last ? descent->gamma : 1;
        weight[slot] = product / descent->sy[slot];
        product =
            cograd_combine_dot(threads, n, scale * sign, from, -scale * weight[slot], pair_y(descent, slot),
                               d, last ? pair_y(descent, slot) : pair_s(descent, older));
        from = d;
        sign = 1;
        slot = last ? slot : older;
    }
    for (int i = 1; i <= count; i++) {
        int newer = (slot + 1) % slots;
        product = cograd_combine_dot(threads, n, 1, d, weight[slot] - product / descent->sy[slot],
                                     pair_s(descent, slot), d, i < count ? pair_y(descent, newer) : d);
        slot = newer;
    }
    descent->turn.theta = descent->gamma;
    descent->run->work += (8.0 * count + 3) * n;
}

static int lbfgs_vectors(CogradDescent *descent)
{
    return 2 * descent->memory;
}

static int lbfgs_direct(CogradDescent *descent)
{
    if (!descent->continuing || !last_pair_is_usable(descent))
        return 0;
    if (descent->cycle == 1)
        descent->pairs = 0;
    store_pair(descent, descent->pairs > 0 ? (descent->newest + 1) % descent->memory : 0);
    descent->pairs += descent->pairs < descent->memory;
    descent->gamma = cograd_sy(&descent->step) / descent->step.yy;
    apply_pairs(descent, descent->memory);
    return 1;
}

const CogradRecurrence cograd_lbfgs = {lbfgs_vectors, lbfgs_direct};

static int conmin_vectors(CogradDescent *descent)
{
    (void)descent;
    return 4;
}

/* Shanno: the pair of the last Beale restart, which also gives gamma, and then the latest pair. */
static int conmin_direct(CogradDescent *descent)
{
    if (!descent->continuing || !last_pair_is_usable(descent))
        return 0;
    if (descent->cycle > 1 && cograd_restart_due(descent)) {
        descent->restarts++;
        descent->cycle = 1;
    }
    if (descent->cycle == 1)
        descent->gamma = cograd_sy(&descent->step) / descent->step.yy;
    descent->pairs = descent->cycle == 1 ? 1 : 2;
    store_pair(descent, descent->pairs - 1);
    apply_pairs(descent, 2);
    return 1;
}

const CogradRecurrence cograd_conmin = {conmin_vectors, conmin_direct};

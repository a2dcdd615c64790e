#include "runtime/interior/centrality.h"

static const double CENTRALITY_SHORT = 0.5; /* a step that is worth one more solve */
static const double CENTRALITY_BAND = 10;   /* distance * z may be so many times mu, or that part of it */

/* The longer step at which the corrector aims. */
static double centrality_hoped_step(double step)
{
    return fmin(1, 1.5 * step + 0.2);
}

static void centrality_swap(CogradInterior *interior)
{
    cograd_interior_swap_directions(interior);
    cograd_swap_vectors(&interior->target, &interior->spare_target);
}

int cograd_correct_centrality(CogradInterior *interior)
{
    double primal = cograd_interior_primal_limit(interior, 1), dual = cograd_interior_dual_limit(interior, 1);
    if (fmin(primal, dual) > CENTRALITY_SHORT)
        return 0;
    /* Move the targets of just those products that a longer step would take out of the band. */
    double hoped_primal = centrality_hoped_step(primal), hoped_dual = centrality_hoped_step(dual);
    double low = interior->aim / CENTRALITY_BAND, high = interior->aim * CENTRALITY_BAND;
    for (int k = 0; k < interior->bound_count; k++) {
        double product = cograd_interior_product(interior, k, hoped_primal, hoped_dual);
        interior->spare_target[k] =
            interior->target[k] + cograd_larger(cograd_clamp(product, low, high) - product, -high);
    }
    centrality_swap(interior);
    if (cograd_interior_direction(interior, interior->at.r, 0)) {
        double reached = cograd_interior_primal_limit(interior, 1);
        /* Keep it if the primal step is no shorter, and the two together have grown by 1%. */
        if (reached >= primal && reached + cograd_interior_dual_limit(interior, 1) >= 1.01 * (primal + dual))
            return 1;
    }
    centrality_swap(interior);
    cograd_interior_set_dz(interior);
    return 0;
}

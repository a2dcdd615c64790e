/* filter.c: the numbers are those of Waechter and Biegler's equations, and the constants are Ipopt's. theta
 * is the constraint violation, and phi the barrier objective. */
#include "runtime/interior/filter.h"

#include <string.h>

enum { FILTER_CORRECTIONS = 4, FILTER_HALVINGS = 50 };
static const double FILTER_GAMMA_THETA = 1e-5, FILTER_GAMMA_PHI = 1e-8, FILTER_ARMIJO = 1e-8;
static const double FILTER_S_THETA = 1.1, FILTER_S_PHI = 2.3;

/* The point that a search starts from. */
typedef struct {
    double theta, phi, slope;
    double noise;     /* in phi */
    double switching; /* the switching condition (19) holds for longer steps than this */
} FilterOrigin;

static double filter_phi(const CogradInterior *interior, const CogradPrimal *point, const CogradPoint *values)
{
    return values->f / interior->iterate->objective_size + interior->mu * point->barrier;
}

/* The fraction-to-the-boundary rule. It tends to 1 as mu falls, but stops where a distance keeps 8 digits. */
static double filter_tau(const CogradInterior *interior)
{
    return cograd_clamp(1 - interior->mu, 0.99, 1 - 1e-8);
}

void cograd_filter_start(CogradInterior *interior)
{
    CogradFilter *filter = &interior->filter;
    filter->count = 0;
    filter->longest = 1;
    filter->theta_max = 1e4 * fmax(1, interior->at.theta);  /* (21) */
    filter->theta_min = 1e-4 * fmax(1, interior->at.theta); /* above it, (19) is ignored */
}

/* Adds a pair with the margins of (18), and drops the pairs that it dominates. */
static void filter_add(CogradFilter *filter, double theta, double phi)
{
    int kept = 0;
    phi -= FILTER_GAMMA_PHI * theta;
    theta *= 1 - FILTER_GAMMA_THETA;
    /* A full filter forgets its oldest pair. */
    for (int k = filter->count == COGRAD_FILTER_SIZE; k < filter->count; k++)
        if (filter->theta[k] < theta || filter->phi[k] < phi) {
            filter->theta[kept] = filter->theta[k];
            filter->phi[kept++] = filter->phi[k];
        }
    filter->theta[kept] = theta;
    filter->phi[kept] = phi;
    filter->count = kept + 1;
}

static int filter_allows(const CogradFilter *filter, double theta, double phi)
{
    for (int k = 0; k < filter->count; k++)
        if (theta > filter->theta[k] && phi > filter->phi[k])
            return 0;
    return theta <= filter->theta_max;
}

void cograd_filter_add_current(CogradInterior *interior)
{
    filter_add(&interior->filter, interior->at.theta,
               filter_phi(interior, &interior->at, &interior->iterate->at));
}

int cograd_filter_allows_current(const CogradInterior *interior)
{
    return filter_allows(&interior->filter, interior->at.theta,
                         filter_phi(interior, &interior->at, &interior->iterate->at));
}

static FilterOrigin filter_origin(const CogradInterior *interior)
{
    const CogradIterate *iterate = interior->iterate;
    FilterOrigin origin;
    origin.theta = interior->at.theta;
    origin.phi = filter_phi(interior, &interior->at, &iterate->at);
    origin.slope = interior->mu * cograd_interior_barrier_slope(interior);
    for (int j = 0; j < interior->n; j++)
        origin.slope +=
            iterate->at.gradient[j] * iterate->size[j] / iterate->objective_size * interior->dw[j];
    origin.noise =
        10 * DBL_EPSILON * (fabs(origin.phi) + interior->monitor->now.price / iterate->objective_size);
    origin.switching =
        origin.slope < 0 ? pow(origin.theta, FILTER_S_THETA) / pow(-origin.slope, FILTER_S_PHI) : HUGE_VAL;
    return origin;
}

/* Moves to the trial point, which stands for this step, if the filter allows it and it meets Armijo's
 * condition (20) or, where the violation matters more, lowers theta or phi enough (18). */
static int filter_accept(CogradInterior *interior, const FilterOrigin *origin, double step)
{
    CogradFilter *filter = &interior->filter;
    double theta = interior->trial.theta;
    double phi = filter_phi(interior, &interior->trial, &interior->iterate->trial), rise = phi - origin->phi;
    int switches = step > origin->switching;
    int armijo = rise <= FILTER_ARMIJO * step * origin->slope + origin->noise;
    int improves = theta < (1 - FILTER_GAMMA_THETA) * origin->theta ||
                   rise <= -FILTER_GAMMA_PHI * origin->theta + origin->noise;
    if (!(switches && origin->theta <= filter->theta_min ? armijo : improves) ||
        cograd_interior_oversteps(interior) || !filter_allows(filter, theta, phi - origin->noise))
        return 0;
    if (!cograd_interior_move(interior))
        return 0;
    if (!switches || !armijo)
        filter_add(filter, origin->theta, origin->phi);
    return 1;
}

/* Second-order corrections of a rejected first step, for as long as each lowers theta by 1% (step ).
 * Returns the step taken along the new direction, or 0 with the old one restored. */
static double filter_correct(CogradInterior *interior, const FilterOrigin *origin, double first)
{
    double *r = interior->spare_r, step = first, theta = HUGE_VAL;
    memcpy(r, interior->at.r, (size_t)interior->m * sizeof *r);
    cograd_interior_swap_directions(interior);
    for (int round = 0; round < FILTER_CORRECTIONS && interior->trial.theta <= 0.99 * theta; round++) {
        theta = interior->trial.theta;
        for (int i = 0; i < interior->m; i++)
            r[i] = step * r[i] + interior->trial.r[i];
        if (!cograd_interior_direction(interior, r, 0))
            break;
        step = cograd_interior_primal_limit(interior, filter_tau(interior));
        if (!cograd_interior_try(interior, step))
            break;
        if (filter_accept(interior, origin, first))
            return step;
    }
    cograd_interior_swap_directions(interior);
    cograd_interior_set_dz(interior);
    return 0;
}

static double filter_step_multipliers(CogradInterior *interior, double step)
{
    for (int i = 0; i < interior->m; i++)
        interior->iterate->y[i] += step * interior->dy[i];
    cograd_interior_step_z(interior, cograd_interior_dual_limit(interior, filter_tau(interior)),
                           interior->mu);
    return step;
}

/* Below this no step can meet (18) or (19), by the linear models; 0.05 is their safety factor gamma_alpha. */
static double filter_least_step(const CogradInterior *interior, const FilterOrigin *origin)
{
    double least = FILTER_GAMMA_THETA;
    if (origin->slope < 0)
        least = fmin(least, FILTER_GAMMA_PHI * origin->theta / -origin->slope);
    if (origin->theta <= interior->filter.theta_min)
        least = fmin(least, origin->switching);
    return 0.05 * least;
}

double cograd_filter_search(CogradInterior *interior)
{
    CogradFilter *filter = &interior->filter;
    FilterOrigin origin = filter_origin(interior);
    double first = cograd_interior_primal_limit(interior, filter_tau(interior));
    double least = filter_least_step(interior, &origin);
    filter->longest = first;
    int curved = cograd_iterate_is_curved(interior->iterate);
    for (int trial = 0; trial < FILTER_HALVINGS; trial++) {
        double step = ldexp(first, -trial);
        if (trial > 0 && step <= least)
            break;
        if (!cograd_interior_try(interior, step))
            continue;
        double taken = filter_accept(interior, &origin, step) ? step : 0;
        if (taken == 0 && trial == 0 && curved && interior->trial.theta >= origin.theta)
            taken = filter_correct(interior, &origin, step);
        if (taken > 0)
            return filter_step_multipliers(interior, taken);
    }
    return 0;
}

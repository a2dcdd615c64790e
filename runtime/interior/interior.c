#include "runtime/interior/interior.h"

#include "runtime/newton/scale.h"

#include <string.h>

static const double INTERIOR_DAMPING = 1e-3; /* kappa_d of Waechter and Biegler's section 3.7, but stronger */
static const double INTERIOR_FIRST_SHIFT = 1e-4;     /* the first delta_w of their inertia correction */
static const double INTERIOR_Z_BAND = 1e10;          /* their kappa_sigma */
static const double INTERIOR_LARGEST_ESTIMATE = 1e3; /* a larger multiplier suggests a degenerate point */

static void interior_create_primal(CogradInterior *interior, CogradPrimal *point)
{
    CogradRun *run = interior->iterate->run;
    point->w = cograd_doubles(run, (size_t)run->n + (size_t)run->m);
    point->distance = cograd_doubles(run, (size_t)interior->bound_count);
    point->r = cograd_doubles(run, (size_t)run->m);
}

void cograd_interior_create(CogradInterior *interior, CogradMonitor *monitor)
{
    CogradRun *run = monitor->run;
    size_t m = (size_t)run->m, order = (size_t)run->n + m;
    memset(interior, 0, sizeof *interior);
    interior->monitor = monitor;
    interior->iterate = &monitor->iterate;
    interior->kkt = &monitor->kkt;
    interior->n = run->n;
    interior->m = run->m;

    for (int j = 0; j < run->n + run->m; j++) {
        double lower = cograd_iterate_lower(interior->iterate, j),
               upper = cograd_iterate_upper(interior->iterate, j);
        if (lower < upper)
            interior->bound_count += cograd_finite(lower) + cograd_finite(upper);
    }
    size_t bounds = (size_t)interior->bound_count;
    interior->bounds = (CogradBound *)cograd_allocate(run, bounds, sizeof(CogradBound));
    interior_create_primal(interior, &interior->at);
    interior_create_primal(interior, &interior->trial);
    interior->z = cograd_doubles(run, bounds);
    interior->dz = cograd_doubles(run, bounds);
    interior->target = cograd_doubles(run, bounds);
    interior->spare_target = cograd_doubles(run, bounds);
    interior->slope = cograd_doubles(run, order);
    interior->b = cograd_doubles(run, order);
    interior->dw = cograd_doubles(run, order);
    interior->spare_dw = cograd_doubles(run, order);
    interior->dy = cograd_doubles(run, m);
    interior->spare_dy = cograd_doubles(run, m);
    interior->spare_r = cograd_doubles(run, m);
}

/* How far this bound of constraint j is relaxed, scaled; compare Waechter and Biegler's (35). It is at most a
 * tenth of what the test behind `solved` allows. The constraints of kinks always have an interior, and
 * widening a cone would hide its apex. */
static double interior_relaxation(const CogradIterate *iterate, int j, double bound)
{
    if (iterate->run->written && j - iterate->n >= iterate->run->written->m)
        return 0;
    double terms = bound != 0 ? fabs(bound) : 1e-2 * iterate->size[j];
    return 0.01 * fmin(iterate->run->tolerance, COGRAD_DEFAULT_TOLERANCE) *
           fmin(fmin(1, terms) / iterate->size[j], 1);
}

static void interior_add_bound(CogradInterior *interior, CogradBound bound, double opposite)
{
    if (!cograd_finite(bound.value))
        return;
    int k = interior->bound_count++;
    bound.damping = cograd_finite(opposite) ? 0 : INTERIOR_DAMPING;
    interior->bounds[k] = bound;
    interior->at.distance[k] =
        cograd_larger(bound.sign * (interior->at.w[bound.index] - bound.value), 1e-100);
    interior->z[k] = cograd_smaller(1, 1 / interior->at.distance[k]); /* far bounds start near the path */
}

static void interior_place_entry(CogradInterior *interior, int j, double push)
{
    const CogradIterate *iterate = interior->iterate;
    double lower = cograd_iterate_lower(iterate, j), upper = cograd_iterate_upper(iterate, j),
           size = iterate->size[j];
    CogradBound low = {j, 0, 1, lower / size, 0, 0}, high = {j, 0, -1, upper / size, 0, 0};
    if (j >= interior->n && lower < upper) {
        low.value -= low.relaxation = interior_relaxation(iterate, j, lower);
        high.value += high.relaxation = interior_relaxation(iterate, j, upper);
    }
    interior->at.w[j] = j < interior->n ? iterate->at.x[j] / size
                                        : cograd_push_inside(iterate->at.c[j - interior->n] / size, low.value,
                                                             high.value, 1, push);
    if (lower < upper) {
        interior_add_bound(interior, low, high.value);
        interior_add_bound(interior, high, low.value);
    }
}

static void interior_assess(const CogradInterior *interior, CogradPrimal *point, const double *c)
{
    const double *size = interior->iterate->size;
    double product = 1, sum = 0;
    point->theta = 0;
    for (int i = 0, j = interior->n; i < interior->m; i++, j++) {
        point->r[i] = interior->kkt->role[j] == COGRAD_KKT_DROPPED ? 0 : c[i] / size[j] - point->w[j];
        /* The test's allowance for rounding is generous, so only a quarter of it is ignored here. */
        point->theta += cograd_larger(0, fabs(point->r[i]) - cograd_interior_rounding(interior, j) / 4);
    }
    /* One logarithm serves as many distances as a product can hold. */
    for (int k = 0; k < interior->bound_count; k++) {
        sum += interior->bounds[k].damping * point->distance[k];
        product *= point->distance[k];
        if (product < 1e-100 || product > 1e100) {
            sum -= log(product);
            product = 1;
        }
    }
    point->barrier = sum - log(product);
}

int cograd_interior_start(CogradInterior *interior, double push)
{
    CogradIterate *iterate = interior->iterate;
    if (!cograd_iterate_start(iterate, iterate->at.x, push))
        return 0;
    interior->bound_count = 0;
    for (int j = 0; j < interior->n + interior->m; j++)
        interior_place_entry(interior, j, push);
    interior_assess(interior, &interior->at, iterate->at.c);
    memset(&interior->shift, 0, sizeof interior->shift);
    interior->shift.first = INTERIOR_FIRST_SHIFT;
    return 1;
}

void cograd_interior_rescale(CogradInterior *interior)
{
    CogradIterate *iterate = interior->iterate;
    double *ratio = interior->b, objective_ratio = iterate->objective_size;
    cograd_copy(interior->n + interior->m, iterate->size, ratio);
    cograd_scale_revise(&interior->kkt->hessian);
    objective_ratio /= iterate->objective_size;
    for (int j = 0; j < interior->n + interior->m; j++) {
        ratio[j] /= iterate->size[j];
        interior->at.w[j] *= ratio[j];
    }
    for (int k = 0; k < interior->bound_count; k++) {
        CogradBound *bound = &interior->bounds[k];
        bound->value *= ratio[bound->index];
        bound->damping /= ratio[bound->index];
        bound->relaxation *= ratio[bound->index];
        interior->at.distance[k] *= ratio[bound->index];
        interior->z[k] *= objective_ratio / ratio[bound->index];
    }
    interior->mu *= objective_ratio;
    interior_assess(interior, &interior->at, iterate->at.c);
}

void cograd_interior_relax_equations(CogradInterior *interior)
{
    const CogradIterate *iterate = interior->iterate;
    CogradPrimal *at = &interior->at;
    for (int i = 0, j = interior->n; i < interior->m; i++, j++) {
        double side = iterate->bounds.row_lower[i], residual = fabs(at->r[i]);
        if (interior->kkt->role[j] == COGRAD_KKT_FIXED && fabs(iterate->y[i]) > INTERIOR_LARGEST_ESTIMATE &&
            at->w[j] == side / iterate->size[j] && residual <= 3 * interior_relaxation(iterate, j, side)) {
            at->w[j] += at->r[i];
            at->r[i] = 0;
            at->theta = fmax(0, at->theta - residual);
        }
    }
}

void cograd_interior_set_slope(CogradInterior *interior, double weight, const double *y)
{
    cograd_iterate_slope(interior->iterate, weight, y, interior->slope);
    for (int j = 0; j < interior->n + interior->m; j++)
        if (interior->kkt->role[j])
            interior->slope[j] = 0;
        else if (j >= interior->n)
            interior->slope[j] = -y[j - interior->n];
}

/* b = minus the gradient of the Lagrangian with the bounds' multipliers. */
static void interior_dual_residual(CogradInterior *interior)
{
    for (int j = 0; j < interior->n + interior->m; j++)
        interior->b[j] = -interior->slope[j];
    for (int k = 0; k < interior->bound_count; k++)
        interior->b[interior->bounds[k].index] += interior->bounds[k].sign * interior->z[k];
}

void cograd_interior_estimate_multipliers(CogradInterior *interior)
{
    CogradIterate *iterate = interior->iterate;
    CogradKkt *kkt = interior->kkt;
    size_t bytes = (size_t)interior->m * sizeof(double);
    memset(iterate->y, 0, bytes);
    /* Only the curvature of the constraints needs them before the first step. */
    if (!cograd_iterate_is_curved(iterate) || iterate->flat)
        return;
    cograd_interior_set_slope(interior, 1, iterate->y);
    interior_dual_residual(interior);
    for (int j = 0; j < interior->n + interior->m; j++)
        kkt->diagonal[j] = 1;
    cograd_kkt_load(kkt, 0, NULL);
    if (cograd_kkt_factor(kkt, &interior->shift, 0, 0) &&
        cograd_kkt_solve(kkt, interior->b, NULL, interior->dw, interior->dy, 0) &&
        cograd_largest(1, interior->m, interior->dy) <= INTERIOR_LARGEST_ESTIMATE)
        memcpy(iterate->y, interior->dy, bytes);
}

CogradResiduals cograd_interior_residuals(CogradInterior *interior, double mu)
{
    int order = interior->n + interior->m;
    CogradResiduals residuals = {0, 0, 0, 0};
    interior_dual_residual(interior);
    for (int k = 0; k < interior->bound_count; k++) {
        double excess = interior->at.distance[k] * interior->z[k] - mu;
        residuals.complementarity = cograd_larger(residuals.complementarity, fabs(excess));
        residuals.norm += excess * excess;
    }
    residuals.dual = cograd_largest(1, order, interior->b);
    residuals.primal = cograd_largest(1, interior->m, interior->at.r);
    residuals.norm = sqrt(residuals.norm + cograd_dot(1, order, interior->b, interior->b) +
                          cograd_dot(1, interior->m, interior->at.r, interior->at.r));
    return residuals;
}

double cograd_interior_gap(const CogradInterior *interior)
{
    return cograd_dot(1, interior->bound_count, interior->at.distance, interior->z);
}

void cograd_interior_set_diagonal(CogradInterior *interior)
{
    double *diagonal = interior->kkt->diagonal;
    memset(diagonal, 0, ((size_t)interior->n + (size_t)interior->m) * sizeof *diagonal);
    for (int k = 0; k < interior->bound_count; k++)
        diagonal[interior->bounds[k].index] += interior->z[k] / interior->at.distance[k];
}

void cograd_interior_aim(CogradInterior *interior, double mu)
{
    interior->aim = mu;
    for (int k = 0; k < interior->bound_count; k++)
        interior->target[k] = mu;
}

void cograd_interior_set_dz(CogradInterior *interior)
{
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        double z = interior->z[k], away = bound->sign * interior->dw[bound->index];
        interior->dz[k] = (interior->target[k] - z * away) / interior->at.distance[k] - z;
    }
}

int cograd_interior_direction(CogradInterior *interior, const double *r, int rough)
{
    for (int j = 0; j < interior->n + interior->m; j++)
        interior->b[j] = -interior->slope[j];
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        interior->b[bound->index] +=
            bound->sign * (interior->target[k] / interior->at.distance[k] - interior->aim * bound->damping);
    }
    if (!cograd_kkt_solve(interior->kkt, interior->b, r, interior->dw, interior->dy, rough))
        return 0;
    cograd_interior_set_dz(interior);
    return 1;
}

double cograd_interior_primal_limit(const CogradInterior *interior, double fraction)
{
    double step = 1;
    for (int k = 0; k < interior->bound_count; k++) {
        double approach = -interior->bounds[k].sign * interior->dw[interior->bounds[k].index];
        if (step * approach > fraction * interior->at.distance[k])
            step = fraction * interior->at.distance[k] / approach;
    }
    return step;
}

double cograd_interior_dual_limit(const CogradInterior *interior, double fraction)
{
    double step = 1;
    for (int k = 0; k < interior->bound_count; k++)
        if (-step * interior->dz[k] > fraction * interior->z[k])
            step = -fraction * interior->z[k] / interior->dz[k];
    return step;
}

double cograd_interior_barrier_slope(const CogradInterior *interior)
{
    double slope = 0;
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        slope += (bound->damping - 1 / interior->at.distance[k]) * bound->sign * interior->dw[bound->index];
    }
    return slope;
}

/* Where a curved inequality holds by more than its slack, the slack follows: that lowers both the violation
 * and the barrier, and keeps the filter from cutting short a step that breaks nothing. A slack between two
 * bounds stays, since it would near the other. */
static void interior_reset_slacks(const CogradInterior *interior, CogradPrimal *point, const double *c)
{
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        int j = bound->index;
        if (j < interior->n || bound->damping == 0)
            continue;
        double value = c[j - interior->n] / interior->iterate->size[j];
        double gain = bound->sign * (value - point->w[j]);
        if (gain > cograd_interior_rounding(interior, j)) {
            point->w[j] = value;
            point->distance[k] += gain;
        }
    }
}

int cograd_interior_try(CogradInterior *interior, double step)
{
    CogradIterate *iterate = interior->iterate;
    CogradPrimal *trial = &interior->trial;
    for (int j = 0; j < interior->n + interior->m; j++)
        trial->w[j] = interior->at.w[j] + step * interior->dw[j];
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        double distance = interior->at.distance[k] + step * bound->sign * interior->dw[bound->index];
        /* Near the bound the distance has the more digits, and sets w; elsewhere w sets the distance. */
        if (distance <= 1e-3 * fabs(bound->value) || distance < 1e-8)
            trial->w[bound->index] = bound->value + bound->sign * distance;
        else
            distance = bound->sign * (trial->w[bound->index] - bound->value);
        trial->distance[k] = distance;
    }
    for (int j = 0; j < interior->n; j++)
        iterate->trial.x[j] = cograd_iterate_inside(iterate, j, trial->w[j] * iterate->size[j]);
    if (!cograd_iterate_try(iterate))
        return 0;
    if (!iterate->run->problem.linear_constraints && interior->monitor->now.feasible)
        interior_reset_slacks(interior, trial, iterate->trial.c);
    interior_assess(interior, trial, iterate->trial.c);
    return cograd_finite(trial->barrier) && cograd_finite(trial->theta);
}

int cograd_interior_oversteps(const CogradInterior *interior)
{
    const CogradPrimal *at = &interior->at, *trial = &interior->trial;
    if (interior->iterate->run->problem.linear_constraints)
        return 0;
    for (int k = 0; k < interior->bound_count; k++) {
        const CogradBound *bound = &interior->bounds[k];
        int i = bound->index - interior->n;
        if (i < 0 || trial->distance[k] <= 10 * cograd_interior_rounding(interior, bound->index))
            continue;
        /* The constraint is further from the bound than its slack by sign * r. So it holds by a tenth of the
         * slack or more now, and is broken at the trial. */
        if (bound->sign * at->r[i] > -0.9 * at->distance[k] &&
            bound->sign * trial->r[i] < -trial->distance[k])
            return 1;
    }
    return 0;
}

int cograd_interior_move(CogradInterior *interior)
{
    CogradPrimal left = interior->at;
    if (!cograd_iterate_move(interior->iterate))
        return 0;
    interior->at = interior->trial;
    interior->trial = left;
    return 1;
}

void cograd_interior_step_z(CogradInterior *interior, double step, double mu)
{
    for (int k = 0; k < interior->bound_count; k++) {
        double central = mu / interior->at.distance[k];
        interior->z[k] = cograd_clamp(interior->z[k] + step * interior->dz[k], central / INTERIOR_Z_BAND,
                                      central * INTERIOR_Z_BAND);
    }
}

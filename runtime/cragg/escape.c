/* Leaving a maximum or a saddle of P, such as the centre of a circle, where J gives no direction. */
#include "runtime/cragg/cycle.h"

#include "runtime/krylov/linear_cg.h"
#include "runtime/vector/vector.h"

enum { ESCAPE_PRODUCTS = 50, ESCAPE_PROBES = 4 };
static const double ESCAPE_GAIN = 1e-6; /* the least relative fall of P that is not rounding */

/* Probe 0 is all ones. The others are spread over (-1, 1) without pattern, to break any symmetry. */
static void fill_probe(const CogradRun *run, int probe, double *v)
{
    for (int j = 0; j < run->n; j++)
        v[j] = probe ? cograd_noise(probe, j) : 1;
    for (int i = 0; i < run->fixed_count; i++)
        v[run->fixed[i]] = 0;
}

/* product = (J'J + sum of c[i] times the Hessian of c[i]) v, which is half the Hessian of P times v. */
static void excess_hessian_times(void *context, const double *v, double *product)
{
    CogradCycle *cycle = (CogradCycle *)context;
    const CogradCyclePoint *point = &cycle->point;
    cograd_hessian_product(cycle->run, point->x, 0, point->c, v, product);
    cograd_jacobian_times(cycle->run, point->jacobian, v, cycle->Jp);
    cograd_add_jacobian_transposed(cycle->run, point->jacobian, cycle->Jp, product);
}

/* Tries both ways along p, first the way that f falls. */
static double escape_either_way(CogradCycle *cycle, double step)
{
    const CogradRun *run = cycle->run;
    double goal = (1 - ESCAPE_GAIN) * cycle->point.P;
    if (cograd_dot(run->threads, run->n, cycle->point.g, cycle->p) < 0)
        step = -step;
    double taken = cograd_bisect_for_P(cycle, cycle->p, step, goal);
    return fabs(taken != 0 ? taken : cograd_bisect_for_P(cycle, cycle->p, -step, goal));
}

double cograd_escape_stationary(CogradCycle *cycle)
{
    const CogradRun *run = cycle->run;
    if (run->problem.linear_constraints) /* P is convex */
        return 0;
    CogradLinearCg cg = {cycle->run, cycle, excess_hessian_times, NULL, cycle->Px, cycle->p, cycle->Wx};
    double curvature = cograd_negative_curvature(&cg, NULL, ESCAPE_PRODUCTS);
    double step = curvature < 0 ? escape_either_way(cycle, sqrt(2 * cycle->point.P / -curvature)) : 0;

    /* With x y z = 1 at the origin, the second derivatives vanish too. */
    double reach = 8 * (1 + cograd_largest(run->threads, run->n, cycle->point.x));
    for (int probe = 0; step == 0 && probe < ESCAPE_PROBES; probe++) {
        fill_probe(run, probe, cycle->p);
        step = escape_either_way(cycle, reach);
    }
    return step;
}

/* scaling.c: Deng and Chen's rho = F'(q(x0)) / F'(q(x1)), for f = F(q) with F and q quadratic.
 * Their L, a0 and a1 are alpha, g0d and g1d. */
#include "runtime/cg/rule.h"

static int is_usable_factor(double rho)
{
    return rho > 0 && cograd_finite(rho);
}

int cograd_scaling_roots(const CogradStep *step, double roots[2])
{
    /* (6), divided by -a0 so that its squares cannot overflow: a rho^2 + b rho - 1 = 0. */
    double a = step->g1d / -step->g0d, b = a - 1 + 4 * step->fall / (step->alpha * -step->g0d);
    double root = sqrt(b * b + 4 * a), t = -(b + (b < 0 ? -root : root)) / 2;
    double near = -1 / t, far = t / a;
    /* After an exact search the equation is linear, and the second root is only rounding. */
    if (fabs(a) <= 1e-10) {
        roots[0] = near;
    } else if (a > 0) {
        roots[0] = cograd_larger(near, far);
    } else {
        roots[0] = cograd_smaller(near, far);
        roots[1] = cograd_larger(near, far);
        if (roots[0] > 1 && is_usable_factor(roots[1]))
            return 2;
    }
    return step->fall > 0 && is_usable_factor(roots[0]);
}

/* f(x0 + m d) - f0 by (21) to (24), if the root that is not rho is `other`. */
static double scaling_model(const CogradStep *step, double other, double m)
{
    double l = step->alpha, a0 = step->g0d, a1 = step->g1d;
    double u = l * other / (other - 1), v = l - u, common = u * l * v * (2 * u - l);
    double a = (a0 * v + u * a1) / (-4 * common), b = (u * u * u * a1 + v * v * v * a0) / (2 * common);
    return m * (m - 2 * u) * (a * ((m - u) * (m - u) + u * u) + b);
}

double cograd_scaling_by_value(const CogradStep *step, const double roots[2], double m, double rise)
{
    double miss_of_smaller = fabs(scaling_model(step, roots[1], m) - rise);
    double miss_of_larger = fabs(scaling_model(step, roots[0], m) - rise);
    return miss_of_larger < miss_of_smaller ? roots[1] : roots[0];
}

/* (26) and (28) with m = L / 2, or NaN where the gradients are too nearly parallel. */
static double scaling_by_gradient(CogradDescent *descent)
{
    int threads = descent->run->threads, n = descent->run->n;
    const double *g0 = descent->ray->trial_g, *middle = descent->extra_g;
    double *h = descent->extra_x;
    double along = cograd_dot(threads, n, g0, middle) / cograd_dot(threads, n, middle, middle);
    double g0h = cograd_combine_dot(threads, n, 1, g0, -along, middle, h, g0);
    descent->run->work += 10.0 * n;
    return g0h > 1e-6 * descent->step.g0g0 ? -g0h / cograd_dot(threads, n, descent->ray->g, h) : NAN;
}

double cograd_scaling_factor(CogradDescent *descent)
{
    const CogradRay *ray = descent->ray;
    CogradRun *run = descent->run;
    double roots[2] = {1, 1}, m = descent->step.alpha / 2;
    int count = cograd_scaling_roots(&descent->step, roots);
    if (count < 2)
        return count == 1 ? roots[0] : 1;

    descent->specials++;
    cograd_add_scaled(run->threads, run->n, ray->trial_x, m, ray->d, descent->extra_x);
    double value = cograd_objective(run, descent->extra_x, descent->by_value ? NULL : descent->extra_g);
    if (!cograd_finite(value))
        return 1;
    double rho = descent->by_value ? NAN : scaling_by_gradient(descent);
    if (rho != rho)
        rho = cograd_scaling_by_value(&descent->step, roots, m, value - ray->origin.value);
    return is_usable_factor(rho) ? rho : 1;
}

/* differences.c: Hessian-vector products, by differences of gradients where there is no callback. */
#include "runtime/core/internal.h"
#include "runtime/vector/vector.h"

/* The h of a central difference: no variable moves by more than 6e-6 of its size, which is the cube root of
 * the precision and balances truncation against rounding, or by more than half the distance between its
 * bounds. Infinite if nothing moves. */
static double difference_step(const CogradRun *run, const double *x, const double *direction)
{
    double h = HUGE_VAL;
    for (int j = 0; j < run->n; j++) {
        double size = (run->sizes ? run->sizes[j] : 1) + fabs(x[j]);
        double room = cograd_smaller(6e-6 * size, (cograd_upper(run, j) - cograd_lower(run, j)) / 2);
        if (direction[j] != 0 && room != 0)
            h = cograd_smaller(h, room / fabs(direction[j]));
    }
    return h;
}

/* The gradient of the Lagrangian at x + h direction, with x moved so that both signs of h keep the bounds. */
static void difference_gradient(CogradRun *run, const double *x, double weight, const double *y,
                                const double *direction, double h, double *gradient)
{
    for (int j = 0; j < run->n; j++) {
        double lower = cograd_lower(run, j), upper = cograd_upper(run, j), move = h * direction[j];
        double centre = cograd_smaller(cograd_larger(x[j], lower + fabs(move)), upper - fabs(move));
        run->shifted_x[j] = cograd_smaller(cograd_larger(centre + move, lower), upper);
    }
    if (weight != 0) {
        cograd_objective(run, run->shifted_x, gradient);
        cograd_scale(run->threads, run->n, weight, gradient, gradient);
    } else {
        cograd_zero(run->n, gradient);
    }
    if (run->m > 0 && !run->problem.linear_constraints) {
        double *entries = run->shifted_x + 2 * (size_t)run->n;
        cograd_jacobian(run, run->shifted_x, entries);
        cograd_add_jacobian_transposed(run, entries, y, gradient);
    }
}

/* H d = (g(x + h d) - g(x - h d)) / 2h. run->shifted_x holds a point, the second g and the Jacobian. */
static void difference_product(CogradRun *run, const double *x, double weight, const double *y,
                               const double *direction, double *product)
{
    double h = difference_step(run, x, direction), *behind = run->shifted_x + run->n;
    if (h == HUGE_VAL) {
        cograd_zero(run->n, product);
        return;
    }
    difference_gradient(run, x, weight, y, direction, h, product);
    difference_gradient(run, x, weight, y, direction, -h, behind);
    cograd_add_scaled(run->threads, run->n, product, -1, behind, product);
    cograd_scale(run->threads, run->n, 1 / (2 * h), product, product);
    run->work += 20.0 * run->n;
}

void cograd_hessian_product(CogradRun *run, const double *x, double weight, const double *y,
                            const double *direction, double *product)
{
    if (run->problem.hessian_product)
        cograd_exact_product(run, x, weight, y, direction, product);
    else if (cograd_reserve_shifted_x(run, 2 * (size_t)run->n + (size_t)run->jacobian.count, product))
        difference_product(run, x, weight, y, direction, product);
}

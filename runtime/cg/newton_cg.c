/* newton_cg.c: truncated Newton: linear conjugate gradients on H d = -g, from Hessian-vector products. */
#include "runtime/cg/rule.h"
#include "runtime/krylov/linear_cg.h"

static int newton_cg_vectors(CogradDescent *descent)
{
    (void)descent;
    return 3;
}

static void newton_cg_multiply(void *context, const double *v, double *product)
{
    CogradRay *ray = (CogradRay *)context;
    cograd_hessian_product(ray->run, ray->x, 1, ray->run->y, v, product);
}

/* Stops at a residual of min(1/2, sqrt|g|) |g|, or before a direction without positive curvature. */
static int newton_cg_direct(CogradDescent *descent)
{
    CogradRay *ray = descent->ray;
    CogradRun *run = descent->run;
    CogradLinearCg cg = {
        run, ray, newton_cg_multiply, NULL, descent->vector[0], descent->vector[1], descent->vector[2]};
    cograd_scale(run->threads, run->n, -1, ray->g, cg.r);
    double length = sqrt(cograd_dot(run->threads, run->n, cg.r, cg.r));
    return cograd_linear_cg(&cg, ray->d, cograd_smaller(0.25, length), 20.0 * run->n, HUGE_VAL).steps > 0;
}

const CogradRecurrence cograd_newton_cg = {newton_cg_vectors, newton_cg_direct};

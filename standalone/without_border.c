/* without_border.c: an exported Hessian has no border, so nothing calls these. */
#include "runtime/newton/border.h"

void cograd_border_open(CogradHessian *hessian)
{
    (void)hessian;
}

void cograd_border_scale(CogradHessian *hessian)
{
    (void)hessian;
}

void cograd_border_multiply(CogradHessian *hessian, const double *v, double *product, int magnitudes)
{
    (void)hessian, (void)v, (void)product, (void)magnitudes;
}

void cograd_border_diagonal(CogradHessian *hessian, double *diagonal)
{
    (void)hessian, (void)diagonal;
}

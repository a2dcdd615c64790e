/* without_differences.c: an export always has exact products. */
#include "runtime/core/internal.h"

void cograd_hessian_product(CogradRun *run, const double *x, double weight, const double *y,
                            const double *direction, double *product)
{
    cograd_exact_product(run, x, weight, y, direction, product);
}

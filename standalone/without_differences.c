/* without_differences.c: an export has exact products, so nothing calls this. */
#include "runtime/core/internal.h"

void cograd_difference_product(CogradRun *run, const double *x, double weight, const double *y,
                               const double *direction, double *product)
{
    (void)run, (void)x, (void)weight, (void)y, (void)direction, (void)product;
}

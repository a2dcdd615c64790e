/* patterns.c: an export's own patterns need no checks. */
#include "runtime/core/internal.h"

int cograd_load_jacobian(CogradRun *run)
{
    return run->problem.jacobian_pattern(run->problem.context, &run->jacobian);
}

int cograd_load_hessian(CogradRun *run, long limit)
{
    const CogradProblem *problem = &run->problem;
    /* From n^2 / 2 on, a refusal would bring on a dense Hessian, for which there is no plan and no room. */
    limit += 2.0 * (double)limit + 1 >= (double)run->n * run->n ? run->n : 0;
    return problem->hessian_pattern && problem->hessian_pattern(problem->context, limit, &run->hessian);
}

/* patterns.c: an export's own patterns need no checks. */
#include "runtime/core/internal.h"

int cograd_load_jacobian(CogradRun *run)
{
    return run->problem.jacobian_pattern(run->problem.context, &run->jacobian);
}

int cograd_load_hessian(CogradRun *run, long limit)
{
    const CogradProblem *problem = &run->problem;
    return problem->hessian_pattern && problem->hessian_pattern(problem->context, limit, &run->hessian);
}

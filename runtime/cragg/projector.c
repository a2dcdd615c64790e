#include "runtime/cragg/projector.h"

#include "runtime/core/platform.h"
#include "runtime/vector/vector.h"

#include <limits.h>
#include <string.h>

enum { PROJECTOR_CORRECTIONS = 3 };
static const double PROJECTOR_ACCURACY = 1e-15; /* the backward error at which refinement stops */

int cograd_projector_start(CogradProjector *projector, CogradRun *run)
{
    memset(projector, 0, sizeof *projector);
    projector->run = run;
    projector->damping = -1;
    if (run->m == 0)
        return 1;

    size_t order = (size_t)run->n + (size_t)run->m;
    int *rows = cograd_ints(run, (size_t)run->jacobian.count);
    projector->shift = cograd_doubles(run, order);
    projector->right = cograd_doubles(run, order);
    projector->solution = cograd_doubles(run, order);
    if (!run->out_of_memory && order <= INT_MAX) {
        for (int e = 0; e < run->jacobian.count; e++)
            rows[e] = run->n + run->jacobian.rows[e];
        CogradSymmetric pattern = {(int)order, run->m, run->jacobian.count, rows, run->jacobian.columns,
                                   NULL};
        projector->factor = cograd_obtain_factor(run, &pattern);
    }
    cograd_release(run, rows);
    if (!projector->factor)
        run->out_of_memory = 1;
    return !run->out_of_memory;
}

void cograd_projector_free(CogradProjector *projector)
{
    cograd_return_factor(projector->run, projector->factor);
    projector->factor = NULL;
}

int cograd_projector_factor(CogradProjector *projector, const double *entries, int changed, double damping)
{
    CogradRun *run = projector->run;
    if (run->m == 0 || (!changed && damping == projector->damping))
        return 1;
    for (int j = 0; j < run->n + run->m; j++)
        projector->shift[j] = j < run->n ? 1 : -damping;

    CogradFactorStatus status =
        cograd_factor_compute(projector->factor, entries, projector->shift, COGRAD_PIVOT_STABLE);
    run->work += cograd_factor_cost(projector->factor).work;
    if (status == COGRAD_FACTOR_NO_MEMORY)
        run->out_of_memory = 1;
    if (status == COGRAD_FACTOR_INTERRUPTED)
        cograd_should_stop(run); /* ends the run, before a caller blames the numbers */
    projector->damping = status == COGRAD_FACTORED ? damping : -1;
    if (projector->damping == 0)
        projector->rank = cograd_factor_inertia(projector->factor).negative;
    return status == COGRAD_FACTORED;
}

static void copy_or_zero(int count, const double *from, double *to)
{
    if (!from)
        cograd_zero(count, to);
    else if (from != to)
        cograd_copy(count, from, to);
}

void cograd_projector_solve(CogradProjector *projector, const double *u, const double *t, double *p,
                            double *s)
{
    CogradRun *run = projector->run;
    if (run->m == 0) {
        copy_or_zero(run->n, u, p);
        return;
    }
    /* [I J'; J 0] [p; -s] = [u; t] */
    copy_or_zero(run->n, u, projector->right);
    copy_or_zero(run->m, t, projector->right + run->n);
    cograd_factor_refine(projector->factor, projector->right, projector->solution, PROJECTOR_ACCURACY,
                         PROJECTOR_CORRECTIONS);
    run->work += 8 * cograd_factor_cost(projector->factor).entries;
    cograd_copy(run->n, projector->solution, p);
    if (s)
        cograd_scale(run->threads, run->m, -1, projector->solution + run->n, s);
}

void cograd_jacobian_times(const CogradRun *run, const double *entries, const double *v, double *product)
{
    cograd_zero(run->m, product);
    for (int e = 0; e < run->jacobian.count; e++)
        product[run->jacobian.rows[e]] += entries[e] * v[run->jacobian.columns[e]];
}

#include "runtime/krylov/linear_cg.h"

#include "runtime/vector/vector.h"

/* Sets *z to M^-1 r, and returns r'z. `rr` is r'r. */
static double krylov_precondition(const CogradLinearCg *cg, double rr, const double **z)
{
    *z = cg->precondition ? cg->q : cg->r;
    if (!cg->precondition)
        return rr;
    cg->precondition(cg->context, cg->r, cg->q);
    return cograd_dot(cg->run->threads, cg->run->n, cg->r, cg->q);
}

CogradCgResult cograd_linear_cg(const CogradLinearCg *cg, double *d, double shrink, double most_steps,
                                double most_work)
{
    CogradRun *run = cg->run;
    int n = run->n, threads = run->threads;
    CogradCgResult result = {COGRAD_CG_SOLVED, 0, 0, 0};
    const double *z;
    double rz = krylov_precondition(cg, cograd_dot(threads, n, cg->r, cg->r), &z), enough = shrink * rz;
    double last_work = run->work + most_work;
    cograd_copy(n, z, cg->p);
    if (d)
        cograd_zero(n, d);
    while (rz > enough) {
        if (result.steps >= most_steps || run->work > last_work || cograd_should_stop(run)) {
            result.ending = COGRAD_CG_CUT_SHORT;
            break;
        }
        if (result.steps > 0)
            cograd_add_scaled(threads, n, z, rz / result.slope, cg->p, cg->p);
        cg->multiply(cg->context, cg->p, cg->q);
        result.curvature = cograd_dot(threads, n, cg->p, cg->q);
        result.slope = rz;
        double length = rz / result.curvature;
        if (!(length > 0 && cograd_finite(length))) {
            result.ending = COGRAD_CG_NOT_POSITIVE;
            break;
        }
        result.steps++;
        run->work += 10.0 * n;
        if (d)
            cograd_add_scaled(threads, n, d, length, cg->p, d);
        rz = krylov_precondition(cg, cograd_combine_dot(threads, n, 1, cg->r, -length, cg->q, cg->r, cg->r),
                                 &z);
    }
    return result;
}

/* The method cannot shrink the part of a right side that lies along negative curvature without meeting such a
 * direction, so a residual of noise that has nearly vanished shows that there is none. */
double cograd_negative_curvature(const CogradLinearCg *cg, const double *weights, int most_steps)
{
    const CogradRun *run = cg->run;
    for (int j = 0; j < run->n; j++)
        cg->r[j] = cograd_lower(run, j) == cograd_upper(run, j)
                       ? 0
                       : cograd_noise(0, j) * (weights ? weights[j] : 1);
    CogradCgResult result = cograd_linear_cg(cg, NULL, DBL_EPSILON, most_steps, HUGE_VAL);
    double size = cograd_largest(run->threads, run->n, cg->p);
    if (result.ending != COGRAD_CG_NOT_POSITIVE || !(result.curvature < 0 && size > 0))
        return 0;
    cograd_scale(run->threads, run->n, 1 / size, cg->p, cg->p);
    return result.curvature / size / size;
}

#include "runtime/newton/step.h"

#include "runtime/krylov/linear_cg.h"

#include <string.h>

enum {
    STEP_SLOW_SOLVE = 30,  /* inner steps, on products alone, that call for new row sums */
    STEP_COSTLY_FACTOR = 6 /* inner steps that a factorisation must cost before it is put off */
};
static const double STEP_FLAT = 1e-8; /* curvature below this part of D may be rounding */
static const double STEP_STIFF = 1e9; /* a constraint with a larger W is left to the preconditioner */

void cograd_step_create(CogradNewtonStep *step, CogradKkt *kkt)
{
    CogradRun *run = kkt->iterate->run;
    size_t n = (size_t)run->n, m = (size_t)run->m;
    memset(step, 0, sizeof *step);
    step->kkt = kkt;
    step->metric = cograd_doubles(run, n);
    step->b = cograd_doubles(run, n + m);
    step->dw = cograd_doubles(run, n + m);
    step->dy = cograd_doubles(run, m);
    step->r = cograd_doubles(run, n);
    step->p = cograd_doubles(run, n);
    step->q = cograd_doubles(run, n + m);
    step->rows = cograd_doubles(run, m);
}

void cograd_step_load(CogradNewtonStep *step, double weight, const double *y)
{
    CogradHessian *hessian = &step->kkt->hessian;
    const CogradIterate *iterate = hessian->iterate;
    cograd_kkt_load(step->kkt, weight, y);
    if (!hessian->has_matrix && step->inner_steps >= STEP_SLOW_SOLVE)
        cograd_hessian_estimate_sums(hessian, step->p, step->q);
    /* Constraints tie a variable to others, whose rounding it then shares. */
    double least = iterate->bounds.remaining > 0 ? STEP_FLAT : 0;
    for (int j = 0; j < iterate->n; j++) {
        double extent = cograd_larger(1, fabs(iterate->at.x[j]) / iterate->size[j]);
        double terms = hessian->sums_known ? (hessian->row_sums[j] + fabs(step->b[j])) / extent : 1;
        /* A row without terms, or so near underflow, gets a plain shift. */
        step->metric[j] = terms > 1e-280 ? terms + least : 1;
    }
}

static int step_holds(const CogradKkt *kkt, int j)
{
    return kkt->role[j] || kkt->diagonal[j] >= COGRAD_KKT_HOLD;
}

static void step_multiply(void *context, const double *v, double *product)
{
    CogradNewtonStep *step = (CogradNewtonStep *)context;
    CogradKkt *kkt = step->kkt;
    CogradIterate *iterate = kkt->iterate;
    /* The factor's copy of H has repeated entries added up, so its product is the faster. */
    if (iterate->m + kkt->border == 0 && kkt->has_hessian && !kkt->fresh)
        cograd_factor_multiply(kkt->factor, v, product);
    else
        cograd_hessian_multiply(&kkt->hessian, v, product);
    if (iterate->bounds.remaining > 0) {
        cograd_iterate_times(iterate, v, step->rows);
        for (int i = 0, j = iterate->n; i < iterate->m; i++, j++) {
            double stiffness = kkt->role[j] == COGRAD_KKT_FIXED ? COGRAD_KKT_HOLD : kkt->diagonal[j];
            double weight = stiffness / (1 + step->dual * stiffness);
            step->rows[i] *= step->dual > 0 || weight < STEP_STIFF ? weight : 0;
        }
        cograd_iterate_add_transposed(iterate, step->rows, product);
    }
    for (int j = 0; j < iterate->n; j++)
        product[j] =
            step_holds(kkt, j) ? 0 : product[j] + (kkt->diagonal[j] + step->primal * step->metric[j]) * v[j];
    iterate->run->work += 6.0 * iterate->n;
}

/* By the last factor, or by the diagonal for a variable that it does not cover. */
static void step_precondition(void *context, const double *r, double *z)
{
    CogradNewtonStep *step = (CogradNewtonStep *)context;
    CogradKkt *kkt = step->kkt;
    for (int j = 0; kkt->factored && j < kkt->iterate->n + kkt->iterate->m; j++)
        z[j] = j >= kkt->iterate->n || step_holds(kkt, j) ? 0 : r[j];
    int solved = kkt->factored && cograd_kkt_solve(kkt, z, NULL, z, step->rows, 1);
    for (int j = 0; j < kkt->iterate->n; j++)
        if (step_holds(kkt, j))
            z[j] = 0;
        else if (!solved || kkt->added[j] >= COGRAD_KKT_HOLD)
            z[j] = r[j] / (step->metric[j] + kkt->diagonal[j]);
}

static CogradLinearCg step_linear_cg(CogradNewtonStep *step)
{
    CogradLinearCg cg = {
        step->kkt->iterate->run, step, step_multiply, step_precondition, step->r, step->p, step->q};
    return cg;
}

/* Truncated conjugate gradients. On meeting negative curvature along p, it adds the step that the absolute
 * value of that curvature would give, but no more than the length that dw already has. */
static CogradCgEnding step_iterate(CogradNewtonStep *step, double forcing, double most_steps,
                                   double most_work)
{
    CogradLinearCg cg = step_linear_cg(step);
    int n = cg.run->n, threads = cg.run->threads;
    cograd_copy(n, step->b, cg.r);
    cograd_zero(cg.run->m, step->dw + n);
    cograd_zero(cg.run->m, step->dy);
    CogradCgResult result = cograd_linear_cg(&cg, step->dw, forcing * forcing, most_steps, most_work);
    step->inner_steps = result.steps;
    step->definite = step->definite && result.ending != COGRAD_CG_NOT_POSITIVE;
    if (result.ending != COGRAD_CG_SOLVED && result.steps == 0) {
        cograd_copy(n, cg.p, step->dw);
    } else if (result.ending == COGRAD_CG_NOT_POSITIVE && result.curvature < 0) {
        double most = sqrt(cograd_dot(threads, n, step->dw, step->dw) / cograd_dot(threads, n, cg.p, cg.p));
        cograd_add_scaled(threads, n, step->dw, fmin(result.slope / -result.curvature, most), cg.p, step->dw);
    }
    return result.ending;
}

/* Conjugate gradients, preconditioned by the last factor or by the diagonal, until they have cost as much as
 * a new factor. In exact arithmetic n steps would do; 2n + 10 allow for rounding. */
static int step_avoids_factoring(CogradNewtonStep *step, double forcing)
{
    const CogradKkt *kkt = step->kkt;
    CogradRun *run = kkt->iterate->run;
    double price = cograd_kkt_factor_work(kkt), before = run->work;
    double inner_work = cograd_kkt_solve_work(kkt) + 10.0 * kkt->hessian.pattern.count;
    if (kkt->iterate->bounds.remaining > 0 || price < STEP_COSTLY_FACTOR * inner_work || step->spent >= price)
        return 0;
    CogradCgEnding ending = step_iterate(step, forcing, 2.0 * run->n + 10, price - step->spent);
    step->spent += run->work - before + 4 * run->gradient_work; /* a rougher step may mean one more */
    return ending != COGRAD_CG_CUT_SHORT;
}

static int step_by_factor(CogradNewtonStep *step, CogradShift *shift, const double *r,
                          CogradStepRequest request)
{
    if (!cograd_kkt_factor(step->kkt, shift, request.primal, request.dual))
        return 0;
    step->spent = 0;
    step->inner_steps = step->factored = 1;
    step->definite = shift->corrections == 0;
    return cograd_kkt_solve(step->kkt, step->b, r, step->dw, step->dy, 0);
}

int cograd_step_solve(CogradNewtonStep *step, CogradShift *shift, const double *r, CogradStepRequest request)
{
    CogradKkt *kkt = step->kkt;
    const CogradIterate *iterate = kkt->iterate;
    step->primal = request.primal;
    step->dual = request.dual;
    step->definite = 1;
    step->factored = 0;
    shift->metric = step->metric;
    for (int j = 0; j < iterate->n && kkt->has_hessian && iterate->bounds.remaining == 0; j++)
        if (cograd_step_is_idle(step, j)) /* any pivot leaves it where it is */
            kkt->diagonal[j] = 1;
    int solved = kkt->has_hessian &&
                 (step_avoids_factoring(step, request.forcing) || step_by_factor(step, shift, r, request));
    if (!solved && kkt->has_hessian)
        return 0;
    if (!solved && kkt->factor) { /* of the constraints, with D for H */
        step->dual = fmax(step->dual, 1 / STEP_STIFF);
        cograd_kkt_factor(kkt, shift, 1, step->dual);
    }
    if (!solved)
        step_iterate(step, request.forcing, 2.0 * iterate->n + 10, request.most_work);
    return cograd_finite(cograd_largest(iterate->run->threads, iterate->n, step->dw));
}

double cograd_step_negative_curvature(CogradNewtonStep *step, int most_products)
{
    CogradLinearCg cg = step_linear_cg(step);
    step->primal = STEP_FLAT;
    /* The preconditioner magnifies most where H has no terms, so plain noise would come out of it almost
     * wholly along those variables, and hide any curvature in the others. Weighting by D cancels that. */
    const double *weights = step->kkt->iterate->bounds.remaining > 0 ? step->metric : NULL;
    double curvature = cograd_negative_curvature(&cg, weights, most_products);
    cograd_copy(cg.run->n, cg.p, step->dw);
    return curvature;
}

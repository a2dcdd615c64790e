/* The conjugate-gradient phase: sections 3 and 5.1 of the thesis. Its equation numbers are in brackets. */
#include "runtime/cragg/cycle.h"

#include "runtime/search/ray.h"
#include "runtime/vector/vector.h"

static const double STIFFENING = 10; /* of the variable penalty, by each retreat */
enum { SHORT_PHASE = 20 };           /* steps before a phase may end early */

static void find_Px(CogradCycle *cycle)
{
    const CogradRun *run = cycle->run;
    cograd_scale(run->threads, run->m, 2, cycle->point.c, cycle->weight);
    cograd_zero(run->n, cycle->Px);
    cograd_add_jacobian_transposed(run, cycle->point.jacobian, cycle->weight, cycle->Px);
}

/* k = 2 C P / Px.Px [27], which is C / 2 over the Rayleigh quotient of J J' at c. At a feasible point that
 * is 0/0, and the mean eigenvalue stands in for the quotient. */
static double variable_penalty(const CogradCycle *cycle)
{
    const CogradRun *run = cycle->run;
    double C = cycle->rules.C;
    double k = 2 * C * cycle->point.P / cograd_dot(run->threads, run->n, cycle->Px, cycle->Px);
    if (!(k > 0 && cograd_finite(k)))
        k = C * run->m / (2 * cograd_cycle_trace(cycle));
    return (k > 0 && cograd_finite(k) ? k : C) * pow(STIFFENING, cycle->retreats);
}

/* W and its slope along -p, with l and k frozen [40, 41]. Leaves J p in the cycle. */
static CogradSample penalty_along(CogradCycle *cycle, const CogradCyclePoint *point, double step)
{
    const CogradRun *run = cycle->run;
    int threads = run->threads, m = run->m;
    cograd_jacobian_times(run, point->jacobian, cycle->p, cycle->Jp);
    CogradSample sample;
    sample.step = step;
    sample.value = point->f + cograd_dot(threads, m, cycle->l, point->c) + cycle->k * point->P;
    sample.slope =
        -cograd_dot(threads, run->n, point->g, cycle->p) -
        cograd_combine_dot(threads, m, 1, cycle->l, 2 * cycle->k, point->c, cycle->weight, cycle->Jp);
    return sample;
}

static CogradSample sample_penalty(void *context, double step)
{
    CogradCycle *cycle = (CogradCycle *)context;
    cograd_cycle_place(cycle, cycle->p, step);
    int defined = cograd_cycle_complete(cycle);
    CogradSample sample = penalty_along(cycle, &cycle->trial, step);
    if (!defined)
        sample.value = sample.slope = NAN;
    return sample;
}

/* W'' = p'H p + 2 k |J p|^2, where H is the Hessian of f + (l + 2 k c).c with the weights held fixed. */
static double penalty_curvature(void *context, double step)
{
    CogradCycle *cycle = (CogradCycle *)context;
    CogradRun *run = cycle->run;
    const CogradCyclePoint *point = step == 0 ? &cycle->point : &cycle->trial;
    cograd_jacobian_times(run, point->jacobian, cycle->p, cycle->Jp);
    cograd_add_scaled(run->threads, run->m, cycle->l, 2 * cycle->k, point->c, cycle->weight);
    cograd_hessian_product(run, point->x, 1, cycle->weight, cycle->p, cycle->Wx);
    return cograd_dot(run->threads, run->n, cycle->p, cycle->Wx) +
           2 * cycle->k * cograd_dot(run->threads, run->m, cycle->Jp, cycle->Jp);
}

static int penalty_search_cancelled(void *context)
{
    return cograd_should_stop(((CogradCycle *)context)->run);
}

/* Sets l and p = Wx(l) + gamma p, given Wx(l0) in the cycle. */
static void find_conjugate_direction(CogradCycle *cycle, double gamma)
{
    const CogradRun *run = cycle->run;
    if (gamma == 0)
        cograd_copy(run->n, cycle->Wx, cycle->p);
    else
        cograd_add_scaled(run->threads, run->n, cycle->Wx, gamma, cycle->p, cycle->p);
    if (!cycle->rules.second_class) {
        cograd_copy(run->m, run->y, cycle->l);
        return;
    }
    /* [23] says J p = C c, so a step multiplies c by 1 - C step. Linear constraints, once restored, leave
     * only rounding in c, which long steps would magnify until it ruled the search. */
    int restored = run->problem.linear_constraints && cycle->point.P <= cograd_cycle_epsilon(cycle);
    cograd_scale(run->threads, run->m, restored ? 0 : cycle->rules.C, cycle->point.c, cycle->weight);
    /* Solving for l - l0 keeps the large, cancelling parts of g out of the solve. */
    cograd_projector_solve(&cycle->projector, cycle->p, cycle->weight, cycle->p, cycle->l);
    cograd_add_scaled(run->threads, run->m, cycle->l, 1, run->y, cycle->l);
}

/* R with the multiplier of the direction, which is never less than with l0. */
static double own_cumulative_error(CogradCycle *cycle)
{
    const CogradRun *run = cycle->run;
    cograd_copy(run->n, cycle->point.g, cycle->Wx);
    cograd_add_jacobian_transposed(run, cycle->point.jacobian, cycle->l, cycle->Wx);
    return cycle->point.P + cograd_dot(run->threads, run->n, cycle->Wx, cycle->Wx);
}

/* Rounding x alone moves f, and l.c with it, by about this much, however small W itself is. */
static double penalty_noise(const CogradCycle *cycle)
{
    double size = 0;
    for (int j = 0; j < cycle->run->n; j++)
        size += fabs(cycle->point.g[j] * cycle->point.x[j]);
    return 1e-13 * size;
}

/* Minimises W along -p and moves there. Returns 0 if the phase cannot go on. */
static int take_conjugate_step(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    CogradLine line;
    line.context = cycle;
    line.sample = sample_penalty;
    line.value = NULL;
    line.second = penalty_curvature;
    line.cancelled = penalty_search_cancelled;
    line.origin = penalty_along(cycle, &cycle->point, 0);
    line.floor = 2 * cograd_floor(cycle->start_f);
    line.noise = penalty_noise(cycle);
    if (!(line.origin.slope < 0)) /* [63] */
        return 0;

    /* The first trial predicts the same fall as the last step did, or else moves x by 1. */
    double first = cycle->step > 0 ? cycle->step * cycle->slope / line.origin.slope
                                   : 1 / cograd_largest(run->threads, run->n, cycle->p);
    CogradSample found;
    CogradStepOutcome outcome = cograd_search(&cycle->rules.search, &line, first, &found);
    if ((outcome != COGRAD_STEP_FOUND && cograd_cycle_retreat(cycle)) || outcome == COGRAD_STEP_NONE)
        return 0;
    cycle->step = found.step;
    cycle->slope = line.origin.slope;
    cograd_cycle_accept(cycle, found.step, cycle->rules.conjugate ? "conjugate" : "gradient");
    return 1;
}

/* A phase has n - q steps. Where that is thousands, it ends early once R is mostly constraint error. */
static int phase_is_over(const CogradCycle *cycle, int steps)
{
    int freedom = cycle->run->n - cycle->run->fixed_count - cycle->projector.rank;
    if (cycle->rules.phase_length > 0 && freedom > 0)
        return steps >= cycle->rules.phase_length;
    return steps >= freedom || (steps >= SHORT_PHASE && cycle->point.P > cycle->Q);
}

void cograd_conjugate_phase(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    const CogradCycleRules *rules = &cycle->rules;
    double previous = 0;
    for (int steps = 0; !phase_is_over(cycle, steps) && cograd_cycle_running(cycle); steps++) {
        find_Px(cycle);
        if (steps == 0 && rules->variable_penalty)
            cycle->k = variable_penalty(cycle);
        /* gamma = |Wx(l0)|^2 over its previous value, in both classes [26] */
        double w =
            cograd_combine_dot(run->threads, run->n, 1, cycle->Fx, cycle->k, cycle->Px, cycle->Wx, cycle->Wx);
        find_conjugate_direction(cycle, steps > 0 && rules->conjugate ? w / previous : 0);
        previous = w;
        if (rules->own_test && own_cumulative_error(cycle) <= cograd_cycle_epsilon(cycle))
            cograd_end_solved(run);
        if (run->ended || !take_conjugate_step(cycle))
            break;
    }
}

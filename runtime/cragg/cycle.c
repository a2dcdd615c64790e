#include "runtime/cragg/cycle.h"

#include "runtime/search/ray.h"
#include "runtime/vector/vector.h"

enum { CYCLE_BISECTIONS = 20 }; /* [74] */
enum { CYCLE_RETREATS = 8 };
static const double CYCLE_STRAYED = 100; /* P, over its value at the best point */
static const char *const CYCLE_DETAIL_NAMES[COGRAD_CYCLE_DETAILS] = {"P", "Q", "k"};

int cograd_cycle_running(const CogradCycle *cycle)
{
    return !cycle->run->ended && !cycle->run->out_of_memory;
}

double cograd_cycle_epsilon(const CogradCycle *cycle)
{
    return cycle->run->tolerance * cycle->run->tolerance;
}

double cograd_cycle_trace(const CogradCycle *cycle)
{
    const CogradRun *run = cycle->run;
    return cograd_dot(run->threads, run->jacobian.count, cycle->point.jacobian, cycle->point.jacobian);
}

static double find_trial_excess(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    CogradCyclePoint *trial = &cycle->trial;
    if (run->m > 0) {
        cograd_constraints(run, trial->x, trial->c);
        cograd_add_scaled(run->threads, run->m, trial->c, -1, run->constraint_lower, trial->c);
    }
    trial->P = cograd_dot(run->threads, run->m, trial->c, trial->c);
    return trial->P;
}

double cograd_cycle_place(CogradCycle *cycle, const double *p, double step)
{
    cograd_add_scaled(cycle->run->threads, cycle->run->n, cycle->point.x, -step, p, cycle->trial.x);
    return find_trial_excess(cycle);
}

int cograd_cycle_complete(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    CogradCyclePoint *trial = &cycle->trial;
    trial->f = cograd_objective(run, trial->x, trial->g);
    if (run->m > 0)
        cograd_jacobian(run, trial->x, trial->jacobian);
    return cograd_finite(trial->f) && cograd_finite(trial->P) &&
           cograd_finite(cograd_largest(run->threads, run->n, trial->g)) &&
           cograd_finite(cograd_largest(run->threads, run->jacobian.count, trial->jacobian));
}

double cograd_bisect_for_P(CogradCycle *cycle, const double *p, double step, double goal)
{
    for (int i = 0; i <= CYCLE_BISECTIONS; i++) {
        if (cograd_cycle_place(cycle, p, step) < goal && cograd_cycle_complete(cycle))
            return step;
        step /= 2;
    }
    return 0;
}

/* Points are ranked by f + rho |c|, which is least at the solution if rho exceeds the multiplier. */
static void keep_if_best(CogradCycle *cycle, int final)
{
    const CogradRun *run = cycle->run;
    const CogradCyclePoint *point = &cycle->point;
    double rho = 1 + 2 * sqrt(cograd_dot(run->threads, run->m, run->y, run->y));
    if (!final && point->f + rho * sqrt(point->P) > cycle->best_f + rho * sqrt(cycle->best_P))
        return;
    cycle->best_f = point->f;
    cycle->best_P = point->P;
    cograd_copy(run->n, point->x, cycle->best_x);
    cograd_copy(run->m, run->y, cycle->best_l);
}

int cograd_cycle_feasible_for_its_size(const CogradCycle *cycle)
{
    const CogradRun *run = cycle->run;
    const CogradCyclePoint *point = &cycle->point;
    cograd_zero(run->m, cycle->weight);
    for (int e = 0; e < run->jacobian.count; e++)
        cycle->weight[run->jacobian.rows[e]] += fabs(point->jacobian[e] * point->x[run->jacobian.columns[e]]);
    for (int i = 0; i < run->m; i++)
        if (fabs(point->c[i]) > run->tolerance + 1e3 * DBL_EPSILON * cycle->weight[i])
            return 0;
    return 1;
}

static void move_to_trial(CogradCycle *cycle, double step, const char *phase)
{
    CogradRun *run = cycle->run;
    CogradCyclePoint *point = &cycle->point, left = *point;
    *point = cycle->trial;
    cycle->trial = left;

    int changed = run->iterations == 0 || !run->problem.linear_constraints;
    if (!cograd_projector_factor(&cycle->projector, point->jacobian, changed, 0)) {
        if (!run->out_of_memory)
            cograd_end(run, COGRAD_STALLED, "The constraints' gradients overflow; rescale the constraints.");
        return;
    }
    cograd_projector_solve(&cycle->projector, point->g, NULL, cycle->Fx, run->y); /* [16] */
    cycle->Q = cograd_dot(run->threads, run->n, cycle->Fx, cycle->Fx);

    if (!cycle->rules.own_test && point->P + cycle->Q <= cograd_cycle_epsilon(cycle)) /* [71] */
        cograd_end_solved(run);
    else if (cograd_diverges(point->f, cycle->start_f) && cograd_cycle_feasible_for_its_size(cycle))
        cograd_end_unbounded(run, point->x, point->f);
    keep_if_best(cycle, run->iterations == 0);

    cycle->details[0] = point->P;
    cycle->details[1] = cycle->Q;
    cycle->details[2] = cycle->k;
    cograd_report(run, point->x, point->f, cograd_largest(run->threads, run->n, cycle->Fx),
                  cograd_largest(run->threads, run->m, point->c), step, phase);
}

void cograd_cycle_accept(CogradCycle *cycle, double step, const char *phase)
{
    cycle->run->iterations++;
    move_to_trial(cycle, step, phase);
}

/* Makes x the completed trial point. Returns 0 if anything there is not finite. */
static int place_trial_at(CogradCycle *cycle, const double *x)
{
    cograd_copy(cycle->run->n, x, cycle->trial.x);
    find_trial_excess(cycle);
    return cograd_cycle_complete(cycle);
}

int cograd_cycle_retreat(CogradCycle *cycle)
{
    if (!cycle->rules.variable_penalty || cycle->retreats == CYCLE_RETREATS || !cograd_cycle_running(cycle) ||
        cycle->point.P <= CYCLE_STRAYED * cograd_larger(cycle->best_P, cograd_cycle_epsilon(cycle)) ||
        !place_trial_at(cycle, cycle->best_x))
        return 0;
    cycle->retreats++;
    cograd_cycle_accept(cycle, 0, "retreat");
    return 1;
}

static void allocate_cycle_point(CogradRun *run, CogradCyclePoint *point)
{
    point->x = cograd_doubles(run, (size_t)run->n);
    point->g = cograd_doubles(run, (size_t)run->n);
    point->c = cograd_doubles(run, (size_t)run->m);
    point->jacobian = cograd_doubles(run, (size_t)run->jacobian.count);
}

int cograd_cycle_start(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    double **of_variables[] = {&cycle->Fx, &cycle->p, &cycle->Wx, &cycle->Px, &cycle->best_x};
    double **of_constraints[] = {&cycle->l, &cycle->Jp, &cycle->weight, &cycle->best_l};
    for (int i = 0; i < COGRAD_COUNT(of_variables); i++)
        *of_variables[i] = cograd_doubles(run, (size_t)run->n);
    for (int i = 0; i < COGRAD_COUNT(of_constraints); i++)
        *of_constraints[i] = cograd_doubles(run, (size_t)run->m);
    allocate_cycle_point(run, &cycle->point);
    allocate_cycle_point(run, &cycle->trial);
    cycle->best_P = -1;
    if (!cograd_projector_start(&cycle->projector, run) || run->out_of_memory)
        return 0;

    run->detail_count = COGRAD_CYCLE_DETAILS;
    run->detail_names = CYCLE_DETAIL_NAMES;
    run->details = cycle->details;
    if (!place_trial_at(cycle, run->x)) {
        cograd_end_undefined(run, run->x);
        return 0;
    }
    cycle->start_f = cycle->trial.f;
    move_to_trial(cycle, 0, "start");
    return cograd_cycle_running(cycle);
}

void cograd_cycle_finish(CogradCycle *cycle)
{
    CogradRun *run = cycle->run;
    cograd_projector_free(&cycle->projector);
    if (cycle->best_P < 0) /* not even the start was evaluated */
        return;
    /* These verdicts are about the last point. */
    if (run->ended &&
        (run->status == COGRAD_SOLVED || run->status == COGRAD_INFEASIBLE || run->status == COGRAD_UNBOUNDED))
        keep_if_best(cycle, 1);
    cograd_copy(run->n, cycle->best_x, run->x);
    cograd_copy(run->m, cycle->best_l, run->y);
}

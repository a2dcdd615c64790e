/* Levenberg-Marquardt steps on psi = |r|^2 / 2 + nu B(w). They leave out the curvature of the constraints
 * while the violation falls fast, which is the better model when it can reach zero. */
#include "runtime/interior/restore.h"

#include "runtime/interior/filter.h"

enum { RESTORE_HALVINGS = 40, RESTORE_WINDOW = 50, RESTORE_HOPEFUL_STEPS = 20 };
/* Restoration ends at these parts of the violation that it began with. A small gain often leads straight
 * back, so the first steps aim at the smaller one. */
static const double RESTORE_GOAL = 0.9, RESTORE_HOPE = 0.1;
static const double RESTORE_STATIONARY = 1e-9; /* the part of |r|^2 that a step must promise */

typedef struct {
    double nu, damping; /* the barrier parameter of psi, and the Levenberg-Marquardt parameter over |r| */
    double squares;     /* |r|^2 / 2 */
    int slow;           /* the last step gained under 20%, so the next one uses the curvature */
} RestoreState;

static double restore_squares(const CogradInterior *interior, const CogradPrimal *point)
{
    return cograd_dot(1, interior->m, point->r, point->r) / 2;
}

static int restore_direction(CogradInterior *interior, const RestoreState *state)
{
    CogradKkt *kkt = interior->kkt;
    double weight = state->damping * sqrt(2 * state->squares);
    cograd_interior_set_slope(interior, 0, interior->at.r);
    cograd_interior_set_diagonal(interior);
    for (int j = 0; j < interior->n; j++)
        kkt->diagonal[j] += weight / cograd_larger(1, interior->at.w[j] * interior->at.w[j]);
    cograd_interior_aim(interior, state->nu);
    cograd_kkt_load(kkt, 0, state->slow ? interior->at.r : NULL);
    return cograd_kkt_factor(kkt, &interior->shift, 0, 1) && cograd_interior_direction(interior, NULL, 0);
}

/* Backtracks, from 99% of the way to the bounds, until psi falls by 1% of step *
 * slope. Returns the step, or 0. */
static double restore_search(CogradInterior *interior, const RestoreState *state, double slope)
{
    double first = cograd_interior_primal_limit(interior, 0.99);
    for (int trial = 0; trial < RESTORE_HALVINGS; trial++) {
        double step = ldexp(first, -trial);
        if (!cograd_interior_try(interior, step))
            continue;
        double change = restore_squares(interior, &interior->trial) - state->squares +
                        state->nu * (interior->trial.barrier - interior->at.barrier);
        if (change <= 1e-2 * step * slope && cograd_interior_move(interior))
            return step;
    }
    return 0;
}

static double restore_slope(const CogradInterior *interior, const RestoreState *state)
{
    return cograd_dot(1, interior->n + interior->m, interior->slope, interior->dw) +
           state->nu * cograd_interior_barrier_slope(interior);
}

/* The damping that would double the model's curvature along dw, and so halve the step. */
static double restore_model_damping(const CogradInterior *interior, const RestoreState *state, double slope)
{
    double length = DBL_MIN;
    for (int j = 0; j < interior->n; j++)
        length += interior->dw[j] * interior->dw[j] / cograd_larger(1, interior->at.w[j] * interior->at.w[j]);
    return -slope / (length * sqrt(2 * state->squares));
}

static CogradOutcome restore_step(CogradInterior *interior, RestoreState *state)
{
    if (!restore_direction(interior, state))
        return COGRAD_OUTCOME_STUCK;
    double slope = restore_slope(interior, state), negligible = RESTORE_STATIONARY * state->squares;
    double pull = state->nu * interior->bound_count; /* the most that the bounds can keep |r|^2 / 2 up by */
    double limit = cograd_interior_primal_limit(interior, 0.99), step = 0;
    if (-slope > negligible)
        step = restore_search(interior, state, slope);
    if (step > 0 || pull > negligible)
        cograd_interior_step_z(interior, cograd_interior_dual_limit(interior, 0.99), state->nu);
    /* No step, even with the curvature, and neither the barrier nor the damping is to blame. */
    if (step == 0 && state->slow && pull <= negligible && state->damping <= 1e-6)
        return -slope <= 1e3 * negligible ? COGRAD_OUTCOME_INFEASIBLE : COGRAD_OUTCOME_STUCK;

    double squares = restore_squares(interior, &interior->at);
    /* Damping falls after a full step, and sharply after none, since it may be the cause. After a step that
     * the search cut it rises, so that the next direction is about that short to begin with. */
    double damping = state->damping * (step == 0 ? 1e-3 : step < limit ? 2 : 0.2);
    if (step > 0 && step < limit && slope < 0)
        damping = fmax(damping, 0.3 * restore_model_damping(interior, state, slope) * limit / step);
    state->damping = cograd_clamp(damping, 1e-14, 1e10);
    state->slow = squares > 0.8 * state->squares;
    /* nu falls once psi is about minimised, and stays far below the squares so that they dominate. */
    if (step == 0 || -slope <= pull)
        state->nu *= 0.1;
    state->nu = fmin(state->nu, 1e-2 * squares);
    state->squares = squares;
    interior->monitor->details[COGRAD_DETAIL_BARRIER] = state->nu;
    return cograd_monitor_record(interior->monitor, step, "restoration");
}

CogradOutcome cograd_restore_interior(CogradInterior *interior)
{
    double theta = interior->at.theta, largest = cograd_largest(1, interior->m, interior->at.r);
    RestoreState state = {1e-3 * largest * largest, 1e-3, restore_squares(interior, &interior->at), 0};
    double checkpoint = state.squares;
    cograd_filter_add_current(interior);
    for (int k = 0; k < interior->bound_count; k++)
        interior->z[k] = cograd_smaller(state.nu / interior->at.distance[k], largest);
    for (int steps = 1;; steps++) {
        CogradOutcome outcome = restore_step(interior, &state);
        if (outcome != COGRAD_OUTCOME_GOING)
            return outcome;
        double goal = steps < RESTORE_HOPEFUL_STEPS ? RESTORE_HOPE : RESTORE_GOAL;
        if (interior->at.theta <= goal * theta && cograd_filter_allows_current(interior))
            break;
        /* The point is feasible or nearly so, and only old entries of the filter bar it. */
        if (interior->at.theta <= 1e-6 * theta || interior->monitor->now.violation == 0) {
            interior->filter.count = 0;
            break;
        }
        /* Give up if a whole window of steps gains under 1%. */
        if (steps % RESTORE_WINDOW == 0) {
            if (state.squares > 0.99 * checkpoint)
                return COGRAD_OUTCOME_STUCK;
            checkpoint = state.squares;
        }
    }
    for (int k = 0; k < interior->bound_count; k++)
        /* On the central path, but no larger than a multiplier estimate may be. */
        interior->z[k] = cograd_smaller(interior->mu / interior->at.distance[k], 1e3);
    interior->shift.last = 0;
    cograd_interior_estimate_multipliers(interior);
    return COGRAD_OUTCOME_GOING;
}

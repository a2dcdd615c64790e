#include "runtime/lagrangian/lagrangian.h"

#include "runtime/newton/scale.h"

enum {
    LAGRANGIAN_IDLE = 10,    /* steps that gain only rounding, after which a descent stops */
    LAGRANGIAN_CREEP = 1000, /* steps that gain next to nothing, likewise */
    LAGRANGIAN_ROUND = 200,  /* the most steps between updates of the multipliers */
    LAGRANGIAN_ROUNDS = 100,
    LAGRANGIAN_ESCAPES = 8,
    LAGRANGIAN_FUTILE = 4 /* rounds at a huge penalty that leave the violation as it was */
};
static const double LAGRANGIAN_MOST_RHO = 1e14, LAGRANGIAN_MOST_ESTIMATE = 1e14;

static CogradOutcome lagrangian_record(CogradProjected *projected, double step)
{
    CogradMonitor *monitor = projected->monitor;
    const CogradBoundRows *bounds = &monitor->iterate.bounds;
    const char *phase = bounds->remaining > 0 ? "lagrangian" : bounds->has_bounds ? "projected" : "newton";
    monitor->details[COGRAD_DETAIL_BARRIER] = 0;
    monitor->details[COGRAD_DETAIL_PENALTY] = bounds->remaining > 0 ? projected->rho : 0;
    return cograd_monitor_record(monitor, step, projected->weight == 0 ? "feasibility" : phase);
}

static int lagrangian_finished(const CogradProjected *projected)
{
    return projected->weight == 0 ? projected->monitor->now.feasible : projected->monitor->finished;
}

/* The last step that counted as progress. Falls are in the model's units, since the scales may change. */
typedef struct {
    double fall, stationarity; /* since then, and then */
    int age;
} LagrangianMark;

/* Progress is a total fall above `notable`, or a projected gradient below `flattening` times the least. */
static void lagrangian_mark(LagrangianMark *mark, const CogradProjected *projected, double notable,
                            double flattening)
{
    double unit = projected->iterate->objective_size;
    mark->age++;
    mark->fall += projected->fall * unit;
    if (mark->fall > notable || projected->stationarity * unit < flattening * mark->stationarity) {
        mark->stationarity = fmin(mark->stationarity, projected->stationarity * unit);
        mark->fall = mark->age = 0;
    }
}

/* Steps until the projected gradient is `accuracy`, no step gains anything, or it has taken `most`. */
static CogradOutcome lagrangian_descend(CogradProjected *projected, double accuracy, long most)
{
    CogradMonitor *monitor = projected->monitor;
    int plain = monitor->iterate.bounds.remaining == 0;
    LagrangianMark slight = {0, HUGE_VAL, 0}, solid = slight;
    for (; most > 0 && slight.age < LAGRANGIAN_IDLE && solid.age < LAGRANGIAN_CREEP; most--) {
        if (lagrangian_finished(projected))
            return COGRAD_OUTCOME_CONVERGED;
        if (plain && cograd_scale_is_stale(&monitor->kkt.hessian))
            cograd_scale_revise(&monitor->kkt.hessian);
        double step = projected->stationarity > accuracy ? cograd_projected_step(projected) : 0;
        if (cograd_should_stop(monitor->run))
            return COGRAD_OUTCOME_ENDED;
        if (step == 0)
            break;
        CogradOutcome outcome = lagrangian_record(projected, step);
        if (outcome != COGRAD_OUTCOME_GOING)
            return outcome;
        double size =
            plain ? monitor->now.magnitude : fabs(projected->value) * monitor->iterate.objective_size;
        /* The first tells progress from rounding, the second from creeping. */
        lagrangian_mark(&slight, projected, 1e-12 * size, 0.9);
        lagrangian_mark(&solid, projected, 1e-8 * size, 0.5);
    }
    return lagrangian_finished(projected) ? COGRAD_OUTCOME_CONVERGED : COGRAD_OUTCOME_GOING;
}

/* Descends, and goes on from any saddle point of phi that it stops at. */
static CogradOutcome lagrangian_round(CogradProjected *projected, double accuracy, long most)
{
    CogradOutcome outcome = lagrangian_descend(projected, accuracy, most);
    for (int escapes = 0; escapes < LAGRANGIAN_ESCAPES && outcome == COGRAD_OUTCOME_GOING; escapes++) {
        if (cograd_projected_leave_saddle(projected) == 0)
            break;
        outcome = cograd_monitor_record(projected->monitor, 1, "saddle");
        if (outcome == COGRAD_OUTCOME_GOING)
            outcome = lagrangian_descend(projected, accuracy, most);
    }
    return outcome;
}

static CogradOutcome lagrangian_begin(CogradProjected *projected)
{
    cograd_projected_refresh(projected);
    return cograd_monitor_begin(projected->monitor);
}

CogradOutcome cograd_minimize_objective(CogradProjected *projected)
{
    cograd_zero(projected->iterate->m, projected->estimate);
    cograd_projected_reset(projected, 1, 1);
    CogradOutcome outcome = lagrangian_begin(projected);
    if (outcome == COGRAD_OUTCOME_GOING)
        outcome = lagrangian_round(projected, 0, projected->monitor->run->max_iterations);
    return outcome == COGRAD_OUTCOME_GOING ? COGRAD_OUTCOME_STUCK : outcome;
}

CogradOutcome cograd_minimize_violation(CogradProjected *projected)
{
    const CogradIterate *iterate = projected->iterate;
    cograd_zero(iterate->m, projected->estimate);
    cograd_projected_reset(projected, 0, 1);
    CogradOutcome outcome = lagrangian_begin(projected);
    if (outcome == COGRAD_OUTCOME_GOING)
        outcome = lagrangian_round(projected, 0, iterate->run->max_iterations);
    if (outcome != COGRAD_OUTCOME_GOING)
        return outcome;
    /* y is the violation here, so its gradient J'y is small beside it only at a minimum above zero. */
    int stationary = projected->stationarity <= 1e-4 * cograd_largest(1, iterate->m, iterate->y);
    return stationary ? COGRAD_OUTCOME_INFEASIBLE : COGRAD_OUTCOME_STUCK;
}

/* Birgin and Martinez's choice: the penalty term starts as about ten times the objective. */
static double lagrangian_first_penalty(CogradProjected *projected)
{
    const CogradIterate *iterate = projected->iterate;
    cograd_projected_reset(projected, 1, 1);
    cograd_projected_refresh(projected);
    double objective = cograd_objective_magnitude(iterate) / iterate->objective_size;
    double squares = cograd_dot(1, iterate->m, iterate->y, iterate->y) / 2;
    return cograd_clamp(10 * fmax(1, objective) / fmax(1, squares), 1e-2, 1e4);
}

/* Takes y as the new estimate. Returns how far that moved, which measures violation and complementarity. */
static double lagrangian_update_estimate(CogradProjected *projected)
{
    CogradIterate *iterate = projected->iterate;
    double moved = 0;
    for (int i = 0; i < iterate->m; i++)
        moved = cograd_larger(moved, fabs(iterate->y[i] - projected->estimate[i]));
    for (int i = 0; i < iterate->m; i++)
        projected->estimate[i] =
            cograd_clamp(iterate->y[i], -LAGRANGIAN_MOST_ESTIMATE, LAGRANGIAN_MOST_ESTIMATE);
    return moved / projected->rho;
}

/* Each round minimises phi, to a tenth of the last accuracy or violation, and then updates the multipliers.
 * Good multipliers allow a tight accuracy and a large rho from the start. */
CogradOutcome cograd_minimize_lagrangian(CogradProjected *projected, int warm)
{
    CogradMonitor *monitor = projected->monitor;
    double finest = 1e-3 * monitor->run->tolerance * monitor->run->tolerance, accuracy = warm ? 1e-8 : 1e-2,
           last = HUGE_VAL;
    cograd_copy(monitor->run->m, monitor->iterate.y, projected->estimate);
    cograd_projected_reset(projected, 1, warm ? 1e4 : lagrangian_first_penalty(projected));
    CogradOutcome outcome = lagrangian_begin(projected);
    for (int round = 0, futile = 0; outcome == COGRAD_OUTCOME_GOING; round++) {
        if (round == LAGRANGIAN_ROUNDS || projected->rho > LAGRANGIAN_MOST_RHO)
            return COGRAD_OUTCOME_STUCK;
        outcome = lagrangian_round(projected, accuracy, LAGRANGIAN_ROUND);
        if (outcome != COGRAD_OUTCOME_GOING)
            break;
        double shortfall = lagrangian_update_estimate(projected);
        futile = shortfall > 0.9 * last && !monitor->now.feasible ? futile + 1 : 0;
        if (futile >= LAGRANGIAN_FUTILE && projected->rho >= 1e8)
            return COGRAD_OUTCOME_INFEASIBLE;
        /* The usual rule: rho rises tenfold unless the violation has fallen fourfold, or is only rounding. */
        if (shortfall > 0.25 * last && shortfall > 1e-13)
            projected->rho *= 10;
        last = shortfall;
        accuracy = fmax(finest, 0.1 * fmin(accuracy, shortfall));
        projected->radius = fmax(projected->radius, 1);
        outcome = lagrangian_begin(projected);
    }
    return outcome;
}

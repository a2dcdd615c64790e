#include "runtime/interior/schedule.h"

#include <string.h>

static const double SCHEDULE_MOST_MU = 1e5;
static const double SCHEDULE_ROUNDING = 1e-10;    /* a residual that steps may be unable to shrink */
static const double SCHEDULE_CENTRED = 10;        /* kappa_epsilon: solved once the error is this many mu */
static const double SCHEDULE_PREDICTED_MU = 0.05; /* between the usual first mu, 0.1, and the second */
static const double SCHEDULE_FALL = 0.2;          /* kappa_mu: the part of mu, or of a residual, to keep */
static const double SCHEDULE_BLOCKED = 0.1;       /* of a full step */
/* Near a cone's apex a slope is the ratio of two vanishing numbers, whose error grows as fast as mu falls. So
 * with cones mu falls only tenfold, and only from points near the path. In that test a dual residual up to
 * SCHEDULE_CONE_SLOPE counts as zero. */
static const double SCHEDULE_CONE_FALL = 0.1, SCHEDULE_CONE_CENTRED = 1, SCHEDULE_CONE_SLOPE = 1e-3;

/* The optimality error of the barrier problem. It is scaled down where the multipliers exceed 100 on average,
 * which is Waechter and Biegler's s_max. */
static double schedule_error(CogradInterior *interior)
{
    CogradResiduals residuals = cograd_interior_residuals(interior, interior->mu);
    double z_sum = 0, y_sum = 0;
    for (int k = 0; k < interior->bound_count; k++)
        z_sum += interior->z[k];
    for (int i = 0; i < interior->m; i++)
        y_sum += fabs(interior->iterate->y[i]);
    double dual_scale = fmax(1, (z_sum + y_sum) / (100.0 * (interior->bound_count + interior->m + 1)));
    double bound_scale = fmax(1, z_sum / (100.0 * (interior->bound_count + 1)));
    double dual = residuals.dual / dual_scale;
    if (interior->iterate->run->has_cones && dual <= SCHEDULE_CONE_SLOPE)
        dual = 0;
    double equations = fmax(residuals.primal, dual);
    return fmax(equations > SCHEDULE_ROUNDING ? equations : 0, residuals.complementarity / bound_scale);
}

/* The test behind `solved` needs a distance or its multiplier to be within the tolerance, in the model's
 * units too. Their product is mu, so that may fall to a hundredth of the tolerance squared. */
static double schedule_least_mu(const CogradInterior *interior)
{
    double tolerance = interior->iterate->run->tolerance, size = interior->iterate->objective_size;
    double unit = fmin(size, fmin(1, interior->monitor->now.magnitude));
    return 0.01 * tolerance * fmin(tolerance, COGRAD_DEFAULT_TOLERANCE) * fmax(unit / size, 1e-8);
}

static void schedule_set_mu(CogradSchedule *schedule, double mu)
{
    schedule->interior->mu = cograd_clamp(mu, schedule_least_mu(schedule->interior), SCHEDULE_MOST_MU);
    schedule->interior->filter.count = 0;
}

/* A non-monotone test: the residual must fall below the largest of the last few. If so, it is recorded. */
static int schedule_progresses(CogradSchedule *schedule, double norm)
{
    if (schedule->norm_count >= COGRAD_SCHEDULE_MEMORY &&
        !(norm <= 0.9999 * cograd_largest(1, COGRAD_SCHEDULE_MEMORY, schedule->norms)))
        return 0;
    schedule->norms[schedule->norm_count++ % COGRAD_SCHEDULE_MEMORY] = norm;
    return 1;
}

/* The monotone rule goes on from a little under the mean of distance * z. */
void cograd_schedule_stop_predicting(CogradSchedule *schedule)
{
    schedule->predicting = 0;
    schedule_set_mu(schedule,
                    0.8 * cograd_interior_gap(schedule->interior) / schedule->interior->bound_count);
}

static void schedule_restart(CogradSchedule *schedule, double mu)
{
    schedule->predicting = schedule->norm_count = schedule->blocked = 0;
    schedule_set_mu(schedule, mu);
}

/* The predictor takes the constraints to be linear. Where they are not, it would lower mu too soon. So it
 * waits until a first barrier problem is solved, and is not used once there has been negative curvature. */
static int schedule_may_predict(const CogradSchedule *schedule, double mu)
{
    return schedule->adaptive && (!cograd_iterate_is_curved(schedule->interior->iterate) ||
                                  (mu < SCHEDULE_PREDICTED_MU && schedule->interior->shift.last == 0));
}

void cograd_schedule_start(CogradSchedule *schedule, CogradInterior *interior, double mu, int adaptive)
{
    memset(schedule, 0, sizeof *schedule);
    schedule->interior = interior;
    schedule->adaptive = adaptive && interior->bound_count > 0 && !interior->iterate->run->has_cones;
    schedule->predicting = schedule_may_predict(schedule, mu);
    schedule_set_mu(schedule, mu);
}

/* Three steps in a row that the bounds cut short show that mu has fallen too soon, so it rises
 * tenfold or more. Every second rise waits one step longer, so that mu falls in the end. Returns
 * nonzero while mu is being held up. */
static int schedule_raise_mu(CogradSchedule *schedule)
{
    CogradInterior *interior = schedule->interior;
    schedule->blocked = interior->filter.longest < SCHEDULE_BLOCKED ? schedule->blocked + 1 : 0;
    schedule->settling = schedule->settling && schedule->blocked > 0;
    if (2 * schedule->blocked >= 6 + schedule->rises) {
        schedule->rises++;
        schedule->settling = 1;
        schedule_restart(schedule, fmax(10 * interior->mu, fmin(0.1, 1e-3 * schedule_error(interior))));
    }
    return schedule->settling;
}

void cograd_schedule_update(CogradSchedule *schedule, double norm, int stagnant)
{
    CogradInterior *interior = schedule->interior;
    if (interior->bound_count == 0 || schedule_raise_mu(schedule))
        return;
    if (schedule->predicting) {
        if (!schedule_progresses(schedule, norm))
            cograd_schedule_stop_predicting(schedule);
        return;
    }
    if (interior->iterate->run->has_cones) {
        if (stagnant || schedule_error(interior) <= SCHEDULE_CONE_CENTRED * interior->mu)
            schedule_set_mu(schedule, SCHEDULE_CONE_FALL * interior->mu);
        return;
    }
    /* The monotone rule of Fiacco and McCormick, superlinear with theta_mu = 1.5. */
    while (!schedule->predicting && interior->mu > schedule_least_mu(interior) &&
           (stagnant || schedule_error(interior) <= SCHEDULE_CENTRED * interior->mu)) {
        schedule_set_mu(schedule, fmin(SCHEDULE_FALL * interior->mu, pow(interior->mu, 1.5)));
        schedule->predicting =
            schedule_may_predict(schedule, interior->mu) && schedule_progresses(schedule, norm);
        stagnant = 0;
    }
}

/* Mehrotra's predictor-corrector. A step aimed at mu = 0 shrinks the gap by some ratio; mu becomes the cube
 * of that, but at least 1e-4, times the mean of distance * z. The corrector subtracts that step's
 * second-order term, and is dropped if that shortens the step by a tenth. The predictor cannot foresee the
 * residuals of curved constraints, so mu does not fall far below them. */
int cograd_schedule_predict(CogradSchedule *schedule)
{
    CogradInterior *interior = schedule->interior;
    cograd_interior_aim(interior, 0);
    if (!cograd_interior_direction(interior, interior->at.r, 1))
        return 0;
    double primal = cograd_interior_primal_limit(interior, 1), dual = cograd_interior_dual_limit(interior, 1);
    double gap = cograd_interior_gap(interior), reached = 0;
    for (int k = 0; k < interior->bound_count; k++)
        reached += cograd_interior_product(interior, k, primal, dual);
    double ratio = fmin(reached / gap, 1);
    double least = cograd_iterate_is_curved(interior->iterate)
                       ? fmin(interior->mu, SCHEDULE_FALL * cograd_largest(1, interior->m, interior->at.r))
                       : 0;
    schedule_set_mu(schedule, fmax(fmax(ratio * ratio * ratio, 1e-4) * gap / interior->bound_count, least));
    cograd_interior_aim(interior, interior->mu);
    if (fmin(primal, dual) < SCHEDULE_BLOCKED)
        return cograd_interior_direction(interior, interior->at.r, 0);
    for (int k = 0; k < interior->bound_count; k++)
        interior->target[k] -=
            interior->bounds[k].sign * interior->dw[interior->bounds[k].index] * interior->dz[k];
    if (!cograd_interior_direction(interior, interior->at.r, 0))
        return 0;
    if (cograd_interior_primal_limit(interior, 1) >= 0.9 * primal)
        return 1;
    cograd_interior_aim(interior, interior->mu);
    return cograd_interior_direction(interior, interior->at.r, 0);
}

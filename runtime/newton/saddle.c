#include "runtime/newton/saddle.h"

enum { SADDLE_HALVINGS = 40, SADDLE_BLIND_DIRECTIONS = 4 };

/* Tries both ways along dw, since a bound may block one. */
static double saddle_try_step(CogradNewtonStep *step, const CogradMerit *merit, double length, double needed)
{
    CogradIterate *iterate = step->kkt->iterate;
    if (cograd_dot(1, iterate->n, step->b, step->dw) < 0)
        length = -length;
    for (int way = 0; way < 2; way++) {
        if (!cograd_iterate_try_step(iterate, iterate->at.x, way ? -length : length, step->dw))
            continue;
        double fall = merit->fall(merit->context);
        if (fall > needed && cograd_iterate_move(iterate))
            return fall;
    }
    return 0;
}

/* For a point that is flat to second order, as a product of variables that all start at zero is. */
static double saddle_try_blindly(CogradNewtonStep *step, const CogradMerit *merit, double needed)
{
    const CogradKkt *kkt = step->kkt;
    double fall = 0;
    for (int seed = 0; seed < SADDLE_BLIND_DIRECTIONS && fall == 0; seed++) {
        int idle = 0;
        for (int j = 0; j < kkt->iterate->n; j++) {
            int is_idle = cograd_step_is_idle(step, j);
            step->dw[j] = !is_idle ? 0 : seed ? cograd_noise(seed, j) : 1;
            idle += is_idle;
        }
        if (idle == 0)
            break;
        for (int shortened = 0; shortened < 2 && fall == 0; shortened++)
            fall = saddle_try_step(step, merit, shortened ? 0.125 : 1, needed);
    }
    return fall;
}

double cograd_leave_saddle(CogradNewtonStep *step, const CogradMerit *merit, int most_products)
{
    CogradRun *run = step->kkt->iterate->run;
    double curvature = most_products > 0 ? cograd_step_negative_curvature(step, most_products) : 0, fall = 0;
    for (int halving = 0; halving < SADDLE_HALVINGS && fall == 0 && !cograd_should_stop(run); halving++) {
        /* A tenth of the fall that the quadratic model predicts is enough. */
        double length = ldexp(1, -halving), needed = -curvature * length * length / 20;
        if (!(needed > merit->worthwhile))
            break;
        fall = saddle_try_step(step, merit, length, needed);
    }
    return fall == 0 && merit->blind
               ? saddle_try_blindly(step, merit, fmax(merit->worthwhile, run->tolerance))
               : fall;
}

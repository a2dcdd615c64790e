/* wolfe.c: the weak and strong Wolfe searches: extrapolate to a bracket, then interpolate by cubics. */
#include "runtime/search/trials.h"

static int wolfe_acceptable(const CogradTrials *trials, CogradSample sample)
{
    double limit = trials->search->curvature * trials->line->origin.slope;
    return cograd_decreases_enough(trials, sample) && sample.slope >= limit &&
           (trials->search->kind == COGRAD_WOLFE || sample.slope <= -limit);
}

/* The secant step, kept a little beyond `low` and within 100 times it. Without
 * positive curvature, 5 times. */
static double wolfe_extrapolate(CogradSample before, CogradSample low)
{
    if (!(low.slope > before.slope))
        return 5 * low.step;
    double reach = low.step - before.step, secant = cograd_secant_step(before, low);
    return cograd_smaller(cograd_larger(secant, low.step + 0.1 * reach), 100 * low.step);
}

/* The next trial, as a share of the way from low to high. */
static double wolfe_interpolate(const CogradLine *line, CogradSample low, CogradSample high)
{
    if (!cograd_finite(high.value))
        return low.step == 0 ? 0.1 : 0.5;

    /* On [0, 1], in units of the first slope, the cubic is -u + b u^2 + a u^3. */
    double rise = cograd_line_rise(line, low, high) / ((high.step - low.step) * -low.slope);
    double slope = high.slope / -low.slope;
    double a = slope - 1 - 2 * rise, b = 3 * rise + 2 - slope;
    double share = 1 / (b + sqrt(b * b + 3 * a)), parabola = 1 / (2 * (rise + 1));
    if (!(share > 0 && share < 1))
        share = parabola > 0 && parabola < 1 ? parabola : 0.1;
    else if (rise > 0 && parabola < share) /* a cubic retreats too slowly from a steep wall */
        share = rise > 1e3 ? sqrt(share * parabola) : (share + parabola) / 2;
    return cograd_smaller(cograd_larger(share, 1e-4), 0.99);
}

/* Throughout, low decreases enough and is still steep, while high does not decrease enough or slopes up. */
int cograd_search_wolfe(CogradTrials *trials, double step)
{
    CogradSample low = trials->line->origin, before = low, high = {HUGE_VAL, HUGE_VAL, 0};
    double last_width = HUGE_VAL, earlier_width = HUGE_VAL;
    while (!trials->over && step > low.step && step < high.step) {
        CogradSample sample = cograd_try_step(trials, step);
        if (wolfe_acceptable(trials, sample)) {
            if (trials->count == 1)
                cograd_refine_step(trials, wolfe_acceptable);
            return 1;
        }
        if (cograd_decreases_enough(trials, sample) && sample.slope < 0) {
            before = low;
            low = sample;
        } else {
            high = sample;
        }
        double width = high.step - low.step;
        /* Safeguards: from the fourth trial a step at least doubles, and a bracket that has not lost a third
         * in two trials is bisected. */
        if (high.step == HUGE_VAL)
            step = cograd_larger(wolfe_extrapolate(before, low), trials->count > 3 ? 2 * low.step : 0);
        else if (width > 0.66 * earlier_width)
            step = low.step + width / 2;
        else
            step = low.step + width * wolfe_interpolate(trials->line, low, high);
        earlier_width = last_width;
        last_width = width;
    }
    return 0;
}

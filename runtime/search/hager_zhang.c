/* hager_zhang.c: the approximate-Wolfe search of Hager and Zhang. Steps such as U3 are those of their
 * Algorithm 851, CG_DESCENT (2006). */
#include "runtime/search/trials.h"

/* The invariant: a is low enough and slopes down, and b slopes up, so a minimum lies between them. */
typedef struct {
    CogradTrials *trials;
    CogradSample a, b;
    int met, done;
} SecantBracket;

static int approximate_low_enough(const CogradTrials *trials, CogradSample sample)
{
    double start = trials->line->origin.value;
    return sample.value <=
           start + cograd_larger(trials->search->allowance * fabs(start), cograd_line_noise(trials->line));
}

static int approximate_acceptable(const CogradTrials *trials, CogradSample sample)
{
    const CogradSearch *search = trials->search;
    double slope = trials->line->origin.slope;
    int approximate =
        approximate_low_enough(trials, sample) && sample.slope <= (2 * search->decrease - 1) * slope;
    return sample.slope >= search->curvature * slope &&
           (approximate || cograd_decreases_enough(trials, sample));
}

/* Samples a step and makes it an end of the bracket. Returns 0 if it can be neither end. */
static int bracket_place(SecantBracket *bracket, double step)
{
    CogradSample sample = cograd_try_step(bracket->trials, step);
    bracket->met = approximate_acceptable(bracket->trials, sample);
    bracket->done = bracket->met || bracket->trials->over;
    if (sample.slope >= 0)
        bracket->b = sample;
    else if (approximate_low_enough(bracket->trials, sample))
        bracket->a = sample;
    else
        return 0;
    return 1;
}

/* U3: between a and a step that is too high but slopes down, bisects to a point that slopes up. From an
 * undefined first trial it goes back faster. */
static void bracket_retreat(SecantBracket *bracket, double far)
{
    while (!bracket->done) {
        double near = bracket->a.step;
        double step =
            near + (far - near) * (near == 0 && !cograd_finite(bracket->trials->last.value) ? 0.1 : 0.5);
        if (!(step > near && step < far))
            bracket->done = 1;
        else if (!bracket_place(bracket, step))
            far = step;
        else if (bracket->b.step == step)
            return;
    }
}

/* U0 to U3. */
static void bracket_update(SecantBracket *bracket, double step)
{
    if (!bracket->done && step > bracket->a.step && step < bracket->b.step && !bracket_place(bracket, step))
        bracket_retreat(bracket, step);
}

/* S1 to S4: a secant step, and a second one through the end that the first has replaced. */
static void bracket_double_secant(SecantBracket *bracket)
{
    CogradSample a = bracket->a, b = bracket->b;
    double step = cograd_secant_step(a, b);
    bracket_update(bracket, step);
    if (step == bracket->b.step)
        bracket_update(bracket, cograd_secant_step(b, bracket->b));
    else if (step == bracket->a.step)
        bracket_update(bracket, cograd_secant_step(a, bracket->a));
}

int cograd_search_approximate_wolfe(CogradTrials *trials, double step)
{
    SecantBracket bracket = {trials, trials->line->origin, {HUGE_VAL, HUGE_VAL, 0}, 0, 0};
    /* B0 to B3, with their rho = 5. */
    while (!bracket.done && bracket.b.step == HUGE_VAL && cograd_finite(step)) {
        bracket_update(&bracket, step);
        step *= 5;
    }
    if (bracket.met) /* before any secant step */
        cograd_refine_step(trials, approximate_acceptable);
    while (!bracket.done) {
        double width = bracket.b.step - bracket.a.step;
        bracket_double_secant(&bracket);
        /* Their gamma: bisect if the secant steps have not removed a third. */
        if (bracket.b.step - bracket.a.step > 0.66 * width)
            bracket_update(&bracket, (bracket.a.step + bracket.b.step) / 2);
        if (!(bracket.b.step - bracket.a.step < width))
            break;
    }
    return bracket.met;
}

double cograd_fit_first_step(const CogradLine *line, double probe)
{
    CogradSample origin = line->origin;
    double linear = probe * origin.slope, step = 0;
    /* A value fixes the parabola only if the change is far above its rounding; otherwise a slope does. */
    if (-linear > 1e3 * cograd_line_noise(line)) {
        double rise = line->value(line->context, probe) - origin.value;
        if (!cograd_finite(rise))
            return probe / 10;
        /* Past a steep wall the parabola's minimiser is far too short. */
        step = cograd_larger(probe * linear / (2 * (linear - rise)), rise > 0 ? 1e-3 * probe : 0);
    } else {
        step = cograd_secant_step(origin, line->sample(line->context, probe));
    }
    return step > 0 && cograd_finite(step) ? step : 20 * probe;
}

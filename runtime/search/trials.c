/* trials.c: what the searches share: sampling, and comparing values in the presence of rounding. */
#include "runtime/search/trials.h"

enum { SEARCH_MOST_TRIALS = 100 };

double cograd_line_noise(const CogradLine *line)
{
    return cograd_larger(COGRAD_VALUE_ROUNDING * fabs(line->origin.value), line->noise);
}

double cograd_line_rise(const CogradLine *line, CogradSample a, CogradSample b)
{
    double noise = cograd_line_noise(line);
    double by_values = b.value - a.value, by_slopes = (b.step - a.step) * (a.slope + b.slope) / 2;
    return fabs(by_values) <= noise && by_slopes >= -2 * noise ? by_slopes : by_values;
}

double cograd_secant_step(CogradSample a, CogradSample b)
{
    return a.step + (b.step - a.step) * (a.slope / (a.slope - b.slope));
}

CogradSample cograd_try_step(CogradTrials *trials, double step)
{
    const CogradLine *line = trials->line;
    CogradSample sample = line->sample(line->context, step);
    sample.step = step;
    if (!cograd_finite(sample.value) || !cograd_finite(sample.slope)) {
        sample.value = HUGE_VAL;
        sample.slope = NAN;
    }
    if (sample.value < trials->lowest.value)
        trials->lowest = sample;
    trials->last = sample;
    trials->count++;
    if (trials->count >= SEARCH_MOST_TRIALS || sample.value < line->floor ||
        (line->cancelled && line->cancelled(line->context)))
        trials->over = 1;
    return sample;
}

int cograd_decreases_enough(const CogradTrials *trials, CogradSample sample)
{
    CogradSample origin = trials->line->origin;
    double rise = cograd_line_rise(trials->line, origin, sample);
    return rise < 0 && rise <= trials->search->decrease * sample.step * origin.slope;
}

void cograd_refine_step(CogradTrials *trials, int (*acceptable)(const CogradTrials *, CogradSample))
{
    CogradSample first = trials->last, origin = trials->line->origin;
    /* A slope that has all but vanished leaves nothing to refine. */
    if (!trials->search->refine || trials->over || fabs(first.slope) <= -1e-10 * origin.slope)
        return;
    CogradSample refined = cograd_try_step(trials, cograd_secant_step(origin, first));
    if (!acceptable(trials, refined) || cograd_line_rise(trials->line, first, refined) > 0)
        cograd_try_step(trials, first.step);
}

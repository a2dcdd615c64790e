/* search.c: the choice of a search, and the three that need no bracket of Wolfe points. */
#include "runtime/search/trials.h"

enum { CONSISTENT_BISECTIONS = 3 };

CogradSearch cograd_usual_search(CogradSearchKind kind)
{
    /* The textbook's c1 and c2, Hager and Zhang's epsilon, and Cragg's limit on halvings. */
    CogradSearch search = {kind, 1e-4, 0.9, 1e-6, 1, 20};
    if (kind == COGRAD_STRONG_WOLFE)
        search.curvature = 0.1;
    else if (kind == COGRAD_APPROXIMATE_WOLFE)
        search.decrease = 0.1; /* Hager and Zhang's delta */
    else if (kind == COGRAD_QUASILINEAR)
        search.curvature = 1e-3; /* Cragg's 1e-6, which is for squared slopes */
    return search;
}

/* Backtracks to the minimiser of a parabola, kept between a tenth and a half of the step. */
static int search_armijo(CogradTrials *trials, double step)
{
    CogradSample origin = trials->line->origin;
    while (!trials->over) {
        if (cograd_decreases_enough(trials, cograd_try_step(trials, step)))
            return 1;
        double share =
            0.5 / (1 - cograd_line_rise(trials->line, origin, trials->last) / (step * origin.slope));
        step *= share > 0.1 ? cograd_smaller(share, 0.5) : 0.1;
    }
    return 0;
}

/* Cragg's quasilinearisation: Newton's method on phi' = 0 with |phi''|, each step halved until phi falls. */
static int search_quasilinear(CogradTrials *trials, double step)
{
    const CogradLine *line = trials->line;
    CogradSample at = line->origin;
    while (!trials->over) {
        double move = -at.slope / fabs(line->second(line->context, at.step));
        if (!cograd_finite(move) || move == 0) /* no curvature to go by */
            move = (at.slope < 0 ? 1 : -1) * cograd_larger(step, at.step);
        while (!(at.step + move > 0))
            move /= 2;
        int halvings = 0;
        while (!(cograd_line_rise(line, at, cograd_try_step(trials, at.step + move)) < 0)) {
            int defined = cograd_finite(trials->last.value);
            if (trials->over || (defined && halvings++ == trials->search->halvings))
                return 0;
            move /= 2;
        }
        at = trials->last;
        if (fabs(at.slope) <= -trials->search->curvature * line->origin.slope)
            return 1;
    }
    return 0;
}

static int consistent_lower(CogradTrials *trials, double step)
{
    return cograd_line_rise(trials->line, trials->line->origin, cograd_try_step(trials, step)) < 0;
}

static int consistent_short(CogradTrials *trials, double step)
{
    return consistent_lower(trials, step) && trials->last.slope < 0;
}

/* Consistent in Deng and Chen's sense: it only compares values and reads the signs of slopes, so it finds the
 * same point on f and on F(f). */
static int search_consistent(CogradTrials *trials, double step)
{
    double low = step;
    if (consistent_short(trials, step)) {
        while (!trials->over && consistent_short(trials, 2 * low))
            low *= 2;
    } else {
        do
            low /= 2;
        while (!trials->over && !consistent_short(trials, low));
    }
    double width = low;
    for (int i = 0; i < CONSISTENT_BISECTIONS && !trials->over; i++) {
        width /= 2;
        if (consistent_short(trials, low + width))
            low += width;
    }
    step = low + width / 2;
    while (!trials->over) {
        if (consistent_lower(trials, step))
            return 1;
        step /= 2;
    }
    return 0;
}

static int search_by_kind(CogradTrials *trials, double step)
{
    switch (trials->search->kind) {
    case COGRAD_APPROXIMATE_WOLFE:
        return cograd_search_approximate_wolfe(trials, step);
    case COGRAD_ARMIJO:
        return search_armijo(trials, step);
    case COGRAD_QUASILINEAR:
        return search_quasilinear(trials, step);
    case COGRAD_CONSISTENT:
        return search_consistent(trials, step);
    default:
        return cograd_search_wolfe(trials, step);
    }
}

CogradStepOutcome cograd_search(const CogradSearch *search, const CogradLine *line, double step,
                                CogradSample *found)
{
    CogradTrials trials = {search, line, line->origin, line->origin, 0, 0};
    *found = line->origin;
    if (!(line->origin.slope < 0 && cograd_finite(line->origin.slope)))
        return COGRAD_STEP_NONE;
    int met = search_by_kind(&trials, step > 0 && cograd_finite(step) ? step : 1);
    if (!met) {
        if (!(trials.lowest.value < line->origin.value - cograd_line_noise(line)))
            return COGRAD_STEP_NONE;
        if (trials.last.step != trials.lowest.step)
            cograd_try_step(&trials, trials.lowest.step);
    }
    if (!cograd_finite(trials.last.value))
        return COGRAD_STEP_NONE;
    *found = trials.last;
    return met ? COGRAD_STEP_FOUND : COGRAD_STEP_PARTIAL;
}

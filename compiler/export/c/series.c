/* series.c: finds the runs, greedily from the left. A guess is checked on every element that it covers. */
#include "compiler/export/c/series.h"

#include <math.h>

enum {
    SHORTEST_RUN = 4,
    SHORT_PERIODS = 12, /* up to this each phase is a loop of its own */
    RUNS_IN_PERIOD = 6, /* of a longer period */
    FEW_RUNS = 4,
    LONGEST_PERIOD = 1 << 17, /* of a line or a parabola */
    SHORTEST_RECURRENCE = 8,
    FAIR_PART = 32,
    NUMBERS_IN_LOOP = 8 /* a loop takes about as much room as this many numbers */
};

/* Such whole numbers, and the difference of two, fit any `long`. */
static const double LARGEST_WHOLE = 1e9;

/* Runs that cover the elements up to `end`. */
typedef struct {
    Run runs[SHORT_PERIODS];
    int count;
    long end;
} Cover;

static double at(const Series *series, long k)
{
    return series->values ? series->values[k] : series->whole_values[k];
}

static bool is_whole(double value)
{
    return fabs(value) <= LARGEST_WHOLE && value == floor(value);
}

static double element(const Run *run, long k)
{
    double j = (double)(run->start + run->step * k);
    switch (run->rule) {
    case RULE_WHOLE:
        return j;
    case RULE_QUOTIENT:
        return run->offset + j / run->scale;
    case RULE_PRODUCT:
        return run->scale * j;
    case RULE_RECIPROCAL:
        return 1 / j;
    default:
        return run->scale;
    }
}

/* Replaces `best` if a guess, whose first two j are given, holds for longer. */
static void consider(const Series *series, long end, Run guess, double j0, double j1, Run *best)
{
    if (!is_whole(j0) || !is_whole(j1))
        return;
    guess.first = best->first;
    guess.start = (long)j0;
    guess.step = (long)(j1 - j0);
    guess.repeats = 1;
    long room = end - guess.first;
    if (guess.step)
        room = (long)fmin((double)room, (LARGEST_WHOLE - copysign(1, j1 - j0) * j0) / fabs(j1 - j0) + 1);
    while (guess.count < room && element(&guess, guess.count) == at(series, guess.first + guess.count))
        guess.count++;
    if (guess.count > best->count)
        *best = guess;
}

/* The least q that makes q * value nearly whole, by continued fractions; 0 if there is none. */
static double denominator(double value)
{
    double before = 0, q = 1, rest = value;
    while (q <= LARGEST_WHOLE && !(fabs(q * value - round(q * value)) <= 1e-7 * fmin(1, fabs(q * value)))) {
        rest = 1 / (rest - floor(rest));
        double next = floor(rest + 1e-7) * q + before;
        before = q;
        q = next;
    }
    return q <= LARGEST_WHOLE ? q : 0;
}

/* The likes of i / n, 1 - i / n and i * h. Rounding blurs the step least when it is measured far off. */
static void consider_fractions(const Series *series, long end, Run *best)
{
    long first = best->first, far = 1;
    double a = at(series, first), step = at(series, first + 1) - a;
    while (first + 2 * far < end &&
           fabs(at(series, first + 2 * far) - a - 2 * (double)far * step) <= 1e-3 * fabs(step)) {
        far *= 2;
        step = (at(series, first + far) - a) / (double)far;
    }
    if (far == 1 || step == 0)
        return;
    double q = denominator(step), offsets[] = {0, round(a - step)};
    for (int k = 0; q > 0 && k < COUNT_OF(offsets); k++) {
        double j = round((a - offsets[k]) * q);
        consider(series, end, (Run){.rule = RULE_QUOTIENT, .scale = q, .offset = offsets[k]}, j,
                 j + round(step * q), best);
    }
    double j = round(a / step), h = j == 0 ? at(series, first + 1) : a / j;
    double scales[] = {h, nextafter(h, INFINITY), nextafter(h, -INFINITY)};
    for (int k = 0; k < COUNT_OF(scales); k++)
        consider(series, end, (Run){.rule = RULE_PRODUCT, .scale = scales[k]}, j, j + 1, best);
}

/* The longest run from `first` that ends by `end`. A plain one is constant or whole. */
static Run longest_run(const Series *series, long first, long end, bool plain)
{
    double a = at(series, first);
    Run best = {.rule = RULE_CONSTANT, .first = first, .count = 1, .scale = a, .repeats = 1};
    if (first + 1 == end)
        return best;
    double b = at(series, first + 1);
    consider(series, end, (Run){.rule = RULE_CONSTANT, .scale = a}, 0, 0, &best);
    if (a != b)
        consider(series, end, (Run){.rule = RULE_WHOLE}, a, b, &best);
    if (plain || !series->values || a == b || !isfinite(a - b) || first + best.count == end)
        return best;
    Run fraction = {.first = first, .count = best.count > SHORTEST_RUN ? best.count : SHORTEST_RUN};
    consider_fractions(series, end, &fraction);
    consider(series, end, (Run){.rule = RULE_RECIPROCAL}, round(1 / a), round(1 / b), &fraction);
    return fraction.rule == RULE_LISTED ? best : fraction;
}

/* Sets the shift of a constant or whole run so that its first repeat starts with `next`. */
static bool set_shift(Run *run, double next)
{
    if (run->rule == RULE_CONSTANT && run->scale == next)
        return true;
    double value = element(run, 0);
    if (!is_whole(value) || !is_whole(next))
        return false;
    run->rule = RULE_WHOLE;
    run->start = (long)value;
    run->shift = (long)(next - value);
    return true;
}

static bool repeat_holds(const Series *series, const Run *run, long r)
{
    long first = run->first + run->period * r + run->growth * (r * (r - 1) / 2);
    long count = run->count + run->growth * r;
    if (count < 1 || first + count > series->count)
        return false;
    Run shifted = *run;
    shifted.start += run->shift * r;
    for (long k = 0; k < count; k++)
        if (element(&shifted, k) != at(series, first + k))
            return false;
    return run->rule != RULE_WHOLE ||
           (is_whole(element(&shifted, 0)) && is_whole(element(&shifted, count - 1)));
}

/* Repeats the runs of the first period in turn, for as long as they hold. */
static bool cover_periodic(const Series *series, long first, long period, Cover *cover)
{
    if (first + 2 * period > series->count)
        return false;
    bool shifts = false;
    cover->count = 0;
    for (cover->end = first; cover->end < first + period; cover->end += cover->runs[cover->count++].count) {
        if (cover->count == SHORT_PERIODS)
            return false;
        Run *run = &cover->runs[cover->count];
        *run =
            longest_run(series, cover->end, period <= SHORT_PERIODS ? cover->end + 1 : first + period, true);
        run->period = period;
        if (!set_shift(run, at(series, run->first + period)))
            return false;
        shifts |= run->shift != 0;
    }
    for (int k = 0; repeat_holds(series, &cover->runs[k], cover->runs[k].repeats);
         k = (k + 1) % cover->count) {
        cover->runs[k].repeats++;
        cover->end += cover->runs[k].count;
    }
    return cover->end - first >= (shifts ? SHORTEST_RUN : 2) * period;
}

/* The rows of a triangle: runs that each have one element more, or fewer. */
static bool cover_triangle(const Series *series, Run run, long growth, Cover *cover)
{
    run.period = run.count;
    run.growth = growth;
    if (run.first + run.count == series->count || !set_shift(&run, at(series, run.first + run.count)))
        return false;
    cover->end = run.first + run.count;
    for (; repeat_holds(series, &run, run.repeats); run.repeats++)
        cover->end += run.count + growth * run.repeats;
    cover->runs[0] = run;
    cover->count = 1;
    return run.repeats >= SHORTEST_RUN;
}

static void keep_better(Cover *best, const Cover *other, long first)
{
    if ((other->end - first) * best->count > (best->end - first) * other->count ||
        (best->end - first < SHORTEST_RUN && other->end - first >= 2 * SHORTEST_RUN))
        *best = *other;
}

static Cover best_cover(const Series *series, long first)
{
    Run run = longest_run(series, first, series->count, false);
    Cover best = {.runs = {run}, .count = 1, .end = first + run.count}, other;
    for (long period = 2; period <= SHORT_PERIODS && best.end < series->count; period++)
        if (cover_periodic(series, first, period, &other))
            keep_better(&best, &other, first);
    for (long k = 0, end = first; k < RUNS_IN_PERIOD && end < series->count && best.end < series->count;
         k++) {
        end += longest_run(series, end, series->count, true).count;
        if (end - first > SHORT_PERIODS && cover_periodic(series, first, end - first, &other))
            keep_better(&best, &other, first);
    }
    for (long growth = -1; growth <= 1 && (run.rule == RULE_CONSTANT || run.rule == RULE_WHOLE); growth += 2)
        if (cover_triangle(series, run, growth, &other))
            keep_better(&best, &other, first);
    return best;
}

/* With the period p, the second differences (of a line) or the third (of a parabola) vanish:
 *     v[k] = 2 v[k - p] - v[k - 2p]    or    v[k] = 3 v[k - p] - 3 v[k - 2p] + v[k - 3p]. */
static bool recurs(const int *values, long k, const Run *run)
{
    long p = run->period, rise = (long)values[k - p] - values[k - 2 * p];
    return values[k] == (run->rule == RULE_LINE ? values[k - p] + rise : values[k - 3 * p] + 3 * rise);
}

/* Lengthens `best` if this rule and period hold for longer, and for two periods at least. */
static void consider_recurrence(const Series *series, RunRule rule, long period, Run *best)
{
    Run run = {.rule = rule, .first = best->first, .period = period, .repeats = 1};
    long needed = best->count > 2 * period ? best->count : 2 * period, room = series->count - run.first;
    if (needed >= room || (rule == RULE_LINE ? 2 : 3) * period > run.first ||
        !recurs(series->whole_values, run.first + needed, &run))
        return;
    while (run.count < room && recurs(series->whole_values, run.first + run.count, &run))
        run.count++;
    if (run.count > needed)
        *best = run;
}

/* Replaces the cover if a recurrence is much longer. Returns whether that recurrence covers a fair part of
 * the series so far. */
static bool find_recurrence(const Series *series, long first, long longest, Cover *cover)
{
    Run best = {.first = first, .count = SHORTEST_RECURRENCE + 2 * (cover->end - first)};
    for (long period = 1; period <= longest && 2 * period <= first; period++) {
        consider_recurrence(series, RULE_LINE, period, &best);
        consider_recurrence(series, RULE_PARABOLA, period, &best);
    }
    if (best.rule != RULE_LISTED)
        *cover = (Cover){.runs = {best}, .count = 1, .end = first + best.count};
    return best.rule != RULE_LISTED && FAIR_PART * best.count >= first;
}

static void list_element(Pool *pool, Series *series, long k)
{
    series->listed++;
    if (series->runs.count && series->runs.at[series->runs.count - 1].rule == RULE_LISTED)
        series->runs.at[series->runs.count - 1].count++;
    else
        PUSH(pool, series->runs, (Run){.rule = RULE_LISTED, .first = k, .count = 1, .repeats = 1});
}

void cograd_find_runs(Pool *pool, Series *series)
{
    /* Trying long periods is slow, so the steps between tries grow for as long as none holds. */
    for (long first = 0, steps = 0, next_look = 0; first < series->count; steps++) {
        Cover cover = best_cover(series, first);
        if (series->whole_values && steps >= next_look) {
            steps = find_recurrence(series, first, LONGEST_PERIOD, &cover) ? 0 : steps;
            next_look = steps + 1 + steps / 4;
        } else if (series->whole_values) {
            find_recurrence(series, first, 1, &cover);
        }
        bool is_all = first == 0 && cover.end == series->count && cover.runs[0].rule == RULE_CONSTANT;
        if (cover.end - first < SHORTEST_RUN && !(is_all && series->count > 1)) {
            list_element(pool, series, first++);
            continue;
        }
        for (int k = 0; k < cover.count; k++)
            PUSH(pool, series->runs, cover.runs[k]);
        first = cover.end;
    }
}

static long length_as_runs(const Series *series)
{
    return series->listed + (long)NUMBERS_IN_LOOP * series->runs.count;
}

bool cograd_is_regular(const Series *series)
{
    long runs = series->runs.count;
    bool few =
        runs <= FEW_RUNS || (runs <= SHORT_PERIODS && SHORTEST_RUN * runs + series->listed <= series->count);
    return 2 * series->listed <= series->count && (few || 2 * length_as_runs(series) <= series->count);
}

long cograd_series_length(const Series *series)
{
    return cograd_is_regular(series) ? length_as_runs(series) : series->count;
}

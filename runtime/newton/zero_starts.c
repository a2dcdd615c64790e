#include "runtime/newton/zero_starts.h"

#include "runtime/newton/border.h"

enum { SIZING_PASSES = 16 };
static const double SIZING_DOUBT = 100; /* the factor by which an estimate may be out */

double cograd_size_nearest_one(double least, double most)
{
    double size = cograd_clamp(1, least, most);
    if (size == 1 || !(size > 0))
        return 1;
    /* Within 2^500, the product of two sizes stays finite. */
    return ldexp(1, (int)cograd_clamp(floor(log2(size) + 0.5), -500, 500));
}

int cograd_lacks_size(const CogradIterate *iterate, int j)
{
    return iterate->typical[j] == 0 && cograd_lower(iterate->run, j) != cograd_upper(iterate->run, j);
}

/* Nothing within its bounds is larger than this. */
static double sizing_largest_value(const CogradRun *run, int j)
{
    return cograd_larger(fabs(cograd_lower(run, j)), fabs(cograd_upper(run, j)));
}

/* `sums` and `counts` collect a geometric mean of the distances that are suggested for each variable. */
typedef struct {
    CogradHessian *hessian;
    CogradIterate *iterate;
    double *terms; /* of each constraint */
    double *sums, *counts;
    double most_entries;
    int too_long; /* the distances may be, by any factor */
} Sizing;

static void sizing_suggest(Sizing *search, int j, double distance)
{
    if (cograd_lacks_size(search->iterate, j) && distance > 0 && cograd_finite(distance)) {
        search->sums[j] += log(search->too_long ? fmin(distance, 1) : distance);
        search->counts[j]++;
    }
}

static void sizing_from_constraints(Sizing *search)
{
    const CogradIterate *iterate = search->iterate;
    const CogradPattern *pattern = &iterate->run->jacobian;
    const double *entries = iterate->at.jacobian;
    for (int i = 0; i < iterate->m; i++)
        search->terms[i] = cograd_iterate_reach(iterate, i);
    for (int k = 0; k < pattern->count; k++)
        search->terms[pattern->rows[k]] = cograd_larger(
            search->terms[pattern->rows[k]], fabs(entries[k]) * iterate->typical[pattern->columns[k]]);
    for (int k = 0; k < pattern->count; k++)
        if (iterate->typical[pattern->columns[k]] == 0 &&
            !cograd_is_bound_row(&iterate->bounds, pattern->rows[k]))
            sizing_suggest(search, pattern->columns[k], search->terms[pattern->rows[k]] / fabs(entries[k]));
}

static void sizing_read_border(Sizing *search, double *slopes, double *curvatures)
{
    const CogradIterate *iterate = search->iterate;
    double *scaled = search->hessian->direction;
    for (int j = 0; j < iterate->n; j++)
        scaled[j] = iterate->typical[j] / iterate->size[j];
    cograd_border_multiply(search->hessian, scaled, scaled, 1);
    cograd_border_diagonal(search->hessian, curvatures);
    for (int j = 0; j < iterate->n; j++) {
        curvatures[j] /= iterate->size[j] * iterate->size[j];
        slopes[j] += cograd_larger(0, scaled[j] / iterate->size[j] - curvatures[j] * iterate->typical[j]);
    }
}

/* Adds to `slopes` what the variables of known size make of them, and writes |H[j,j]| to `curvatures`. */
static void sizing_read_curvature(Sizing *search, double weight, double *slopes, double *curvatures)
{
    CogradHessian *hessian = search->hessian;
    const CogradIterate *iterate = search->iterate;
    const double *typical = iterate->typical, *size = iterate->size;
    cograd_zero(iterate->n, curvatures);
    if (!cograd_hessian_obtain(hessian, search->most_entries))
        return;
    cograd_hessian_load(hessian, weight, iterate->y);
    if (hessian->border > 0) {
        sizing_read_border(search, slopes, curvatures);
        return;
    }
    for (int e = 0; e < hessian->pattern.count; e++) {
        int i = hessian->pattern.rows[e], j = hessian->pattern.columns[e];
        double entry = fabs(hessian->entries[e]) / size[i] / size[j];
        if (i == j) {
            curvatures[j] += entry;
        } else {
            slopes[i] += entry * typical[j];
            slopes[j] += entry * typical[i];
        }
    }
}

/* The root t of slope * t + curvature * t^2 / 2 = change. */
static void sizing_suggest_roots(Sizing *search, const double *slopes, const double *curvatures,
                                 double change)
{
    for (int j = 0; j < search->iterate->n; j++)
        if (search->iterate->typical[j] == 0)
            sizing_suggest(search, j,
                           2 * change /
                               (slopes[j] + hypot(slopes[j], sqrt(2 * curvatures[j]) * sqrt(change))));
}

/* The change of f that sizes a variable is, by preference: the largest that a variable of known size makes;
 * what a Newton step in one variable predicts; or f / n, which may be mostly a constant. From the last, or
 * from a slope without its curvature, a distance may be far too long. */
static void sizing_from_objective(Sizing *search)
{
    CogradIterate *iterate = search->iterate;
    double *slopes = iterate->trial.x, *curvatures = iterate->trial.gradient, known = 0, newton = 0;
    for (int j = 0; j < iterate->n; j++)
        slopes[j] = fabs(iterate->at.gradient[j]);
    cograd_zero(iterate->m, iterate->y);
    sizing_read_curvature(search, 1, slopes, curvatures);
    for (int j = 0; j < iterate->n; j++) {
        double t = cograd_iterate_holds(iterate, j) ? 0 : iterate->typical[j], g = iterate->at.gradient[j];
        known = cograd_larger(known, (slopes[j] + curvatures[j] * t / 2) * t);
        if (cograd_lacks_size(iterate, j) && curvatures[j] > 0)
            newton = cograd_larger(newton, g / curvatures[j] * g);
    }
    double value = fabs(iterate->at.f) / iterate->n;
    if (value > 0)
        newton = fmin(newton, fabs(iterate->at.f));
    search->too_long = !(known > 0 || newton > 0) || !search->hessian->has_matrix;
    sizing_suggest_roots(search, slopes, curvatures, known > 0 ? known : newton > 0 ? newton : value);
    search->too_long = 0;
}

/* One Hessian serves all constraints: each is weighted by the inverse of its terms, with noise
 * so that they do not cancel. */
static void sizing_from_curved_constraints(Sizing *search)
{
    CogradIterate *iterate = search->iterate;
    double *slopes = iterate->trial.x, *curvatures = iterate->trial.gradient;
    if (!cograd_iterate_is_curved(iterate))
        return;
    for (int i = 0; i < iterate->m; i++)
        iterate->y[i] = search->terms[i] > 0 ? (1 + cograd_noise(0, i) / 2) / search->terms[i] : 0;
    cograd_zero(iterate->n, slopes);
    sizing_read_curvature(search, 0, slopes, curvatures);
    cograd_zero(iterate->m, iterate->y);
    sizing_suggest_roots(search, slopes, curvatures, 1);
}

static void sizing_from_bounds(Sizing *search)
{
    for (int j = 0; j < search->iterate->n; j++) {
        sizing_suggest(search, j, fabs(cograd_lower(search->iterate->run, j)));
        sizing_suggest(search, j, fabs(cograd_upper(search->iterate->run, j)));
    }
}

/* Homogeneous functions fix only the ratios of the sizes, so one variable is taken to set the unit of f. */
static void sizing_from_nothing(Sizing *search)
{
    const CogradIterate *iterate = search->iterate;
    for (int j = 0; j < iterate->n; j++)
        sizing_suggest(search, j, 1 / fabs(iterate->at.gradient[j]));
}

/* Returns how many variables it has given a size. */
static int sizing_adopt(Sizing *search)
{
    CogradIterate *iterate = search->iterate;
    int adopted = 0;
    for (int j = 0; j < iterate->n; j++) {
        if (iterate->typical[j] > 0 || search->counts[j] == 0)
            continue;
        double most = sizing_largest_value(iterate->run, j);
        double estimate = fmin(exp(search->sums[j] / search->counts[j]), most);
        iterate->typical[j] =
            cograd_size_nearest_one(estimate / SIZING_DOUBT, fmin(estimate * SIZING_DOUBT, most * 10));
        adopted++;
    }
    return adopted;
}

/* Each pass takes the first source that knows anything new. */
void cograd_size_zero_starts(CogradHessian *hessian, int unsized, double most_entries)
{
    static void (*const sources[])(Sizing *) = {sizing_from_constraints, sizing_from_curved_constraints,
                                                sizing_from_objective, sizing_from_bounds,
                                                sizing_from_nothing};
    CogradIterate *iterate = hessian->iterate;
    double *room = cograd_doubles(iterate->run, 2 * (size_t)iterate->n);
    Sizing search = {hessian,      iterate, iterate->row_work, room, room ? room + iterate->n : NULL,
                     most_entries, 0};
    for (int pass = 0, source = 0;
         room && unsized > 0 && pass < SIZING_PASSES && source < COGRAD_COUNT(sources);) {
        sources[source](&search);
        int adopted = sizing_adopt(&search);
        unsized -= adopted;
        pass += adopted > 0;
        source = adopted > 0 ? 0 : source + 1;
    }
    cograd_release(iterate->run, room);
}

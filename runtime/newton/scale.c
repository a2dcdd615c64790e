#include "runtime/newton/scale.h"

#include "runtime/newton/zero_starts.h"

enum { SCALE_ROW_REVISIONS = 10 }; /* a constraint whose slopes vanish at the solution would ask for ever */
static const double SCALE_DOUBT = 10;     /* a variable may be this many times its start */
static const double SCALE_OUTGROWN = 100; /* by this factor from its size, a variable has that revised */
static const double SCALE_SLOPE = 100;    /* scaled functions have slopes from 1 to this */
static const double SCALE_STALE = 1e3;    /* by this factor beyond those, they have their sizes revised */
static const double SCALE_CANCELLATION = 1e-3; /* f counts as at least this part of its terms */
static const double SCALE_PROBE = 0.01;        /* of the sizes: how far off the slopes are sampled again */

/* Raises *objective and rows[i] to the largest slopes at a point, for the scaled variables. */
static void scale_note_slopes(const CogradIterate *iterate, const CogradPoint *point, double *objective,
                              double *rows)
{
    const CogradPattern *pattern = &iterate->run->jacobian;
    for (int j = 0; j < iterate->n; j++)
        *objective = cograd_larger(*objective, fabs(point->gradient[j]) * cograd_iterate_stride(iterate, j));
    for (int k = 0; k < pattern->count; k++)
        rows[pattern->rows[k]] =
            cograd_larger(rows[pattern->rows[k]],
                          fabs(point->jacobian[k]) * cograd_iterate_stride(iterate, pattern->columns[k]));
}

/* `reach` is the function's distance from its nearest bound, which may call for a larger size. */
static double scale_for_slope(double slope, double reach)
{
    return cograd_size_nearest_one(slope / SCALE_SLOPE, fmax(slope, reach));
}

/* A slope may happen to vanish at the start, so the functions are also sampled a little way off. */
static void scale_functions(CogradIterate *iterate)
{
    CogradPoint *probe = &iterate->trial;
    double objective = 0, *rows = iterate->size + iterate->n;
    cograd_zero(iterate->m, rows);
    for (int j = 0; j < iterate->n; j++) {
        double lower = cograd_lower(iterate->run, j), upper = cograd_upper(iterate->run, j);
        double x = iterate->at.x[j], size = x != 0 ? fabs(x) : iterate->size[j];
        probe->x[j] = cograd_push_inside(x + SCALE_PROBE * size * cograd_noise(1, j), lower, upper, size,
                                         SCALE_PROBE / 2);
    }
    int probed = cograd_iterate_try(iterate) && cograd_iterate_move(iterate);
    if (probed) {
        cograd_iterate_move_back(iterate);
        scale_note_slopes(iterate, probe, &objective, rows);
    }
    scale_note_slopes(iterate, &iterate->at, &objective, rows);
    iterate->flat = probed && objective == 0 && probe->f == iterate->at.f;
    iterate->objective_size = scale_for_slope(objective, 0);
    iterate->start_f = iterate->at.f;
    iterate->f_span = 0;
    for (int j = 0; j < iterate->n; j++)
        iterate->f_span +=
            cograd_larger(fabs(iterate->at.gradient[j]), probed ? fabs(probe->gradient[j]) : 0) *
            cograd_iterate_stride(iterate, j);
    if (!(iterate->f_span > 0))
        iterate->f_span = iterate->at.f != 0 ? fabs(iterate->at.f) : 1;
    for (int i = 0, j = iterate->n; i < iterate->m; i++, j++) {
        double excess = fabs(iterate->at.c[i] - cograd_iterate_inside(iterate, j, iterate->at.c[i]));
        double reach = cograd_iterate_reach(iterate, i);
        iterate->size[j] = scale_for_slope(rows[i] > 0 ? rows[i] : reach, reach);
        iterate->typical[j] = fmax(iterate->size[j], excess / COGRAD_FAR_OUT);
    }
}

/* Sets the typical sizes that the start shows, and returns how many it does not. A warm start is a solution,
 * whose small entries say little of sizes, so it has those of the last cold one. */
static int scale_read_start(CogradIterate *iterate)
{
    const CogradRun *run = iterate->run;
    int unsized = 0, recalls = cograd_recalls(run);
    for (int j = 0; j < run->n; j++) {
        double start = fabs(run->x[j]);
        iterate->size[j] =
            recalls ? run->recall->sizes[j] : cograd_size_nearest_one(start, start * SCALE_DOUBT);
        iterate->typical[j] = recalls || start > 0 ? iterate->size[j] : 0;
        unsized += cograd_lacks_size(iterate, j);
    }
    return unsized;
}

int cograd_scale_start(CogradHessian *hessian, double most_entries)
{
    CogradIterate *iterate = hessian->iterate;
    const CogradRun *run = iterate->run;
    int unsized = scale_read_start(iterate);
    if (!cograd_iterate_start(iterate, run->x, 0))
        return 0;
    if (unsized > 0)
        cograd_size_zero_starts(hessian, unsized, most_entries);
    for (int j = 0; j < run->n; j++)
        iterate->size[j] = iterate->typical[j] = iterate->typical[j] > 0 ? iterate->typical[j] : 1;
    if (run->recall) {
        cograd_copy(run->n, iterate->typical, run->recall->sizes);
        run->recall->has_sizes = 1;
    }
    scale_functions(iterate);
    iterate->revisions++;
    return !run->out_of_memory;
}

/* Puts the largest slope of each scaled constraint into row_work, and returns that of the objective. */
static double scale_present_slopes(const CogradHessian *hessian)
{
    const CogradIterate *iterate = hessian->iterate;
    double objective = 0;
    cograd_zero(iterate->m, iterate->row_work);
    scale_note_slopes(iterate, &iterate->at, &objective, iterate->row_work);
    for (int i = 0; i < iterate->m; i++)
        iterate->row_work[i] /= iterate->size[iterate->n + i];
    return objective / iterate->objective_size;
}

static int scale_is_out_of_range(double slope, double reach)
{
    return slope > SCALE_SLOPE * SCALE_STALE || (slope > 0 && fmax(slope, reach) < 1 / SCALE_STALE);
}

/* The gradient vanishes at a minimum, so below 1 the curvature and the value stand in for it. Returns 0
 * if those are not known yet. */
static double scale_objective_slope(const CogradHessian *hessian, double slope)
{
    const CogradIterate *iterate = hessian->iterate;
    if (slope >= 1)
        return slope;
    if (iterate->flat || !cograd_hessian_has_sums(hessian))
        return 0;
    double magnitude = cograd_objective_magnitude(iterate) / iterate->objective_size / iterate->n;
    return fmin(1, fmax(fmax(slope, magnitude), cograd_largest(1, iterate->n, hessian->row_sums)));
}

int cograd_scale_is_stale(const CogradHessian *hessian)
{
    const CogradIterate *iterate = hessian->iterate;
    for (int j = 0; j < iterate->n; j++) {
        double ratio = cograd_larger(fabs(iterate->at.x[j]), iterate->typical[j]) / iterate->size[j];
        if (ratio > SCALE_OUTGROWN || ratio < 1 / SCALE_OUTGROWN)
            return 1;
    }
    if (scale_is_out_of_range(scale_objective_slope(hessian, scale_present_slopes(hessian)), 0))
        return 1;
    for (int i = 0; i < iterate->m; i++)
        if (scale_is_out_of_range(iterate->row_work[i],
                                  cograd_iterate_reach(iterate, i) / iterate->size[iterate->n + i]) &&
            iterate->revisions < SCALE_ROW_REVISIONS)
            return 1;
    return 0;
}

void cograd_scale_revise(CogradHessian *hessian)
{
    CogradIterate *iterate = hessian->iterate;
    double old_objective = iterate->objective_size;
    for (int j = 0; j < iterate->n; j++)
        iterate->size[j] = fabs(iterate->at.x[j]) > iterate->typical[j]
                               ? cograd_size_nearest_one(fabs(iterate->at.x[j]), fabs(iterate->at.x[j]))
                               : iterate->typical[j];
    double slope = scale_objective_slope(hessian, scale_present_slopes(hessian));
    iterate->objective_size *= scale_for_slope(slope, 0);
    for (int i = 0; i < iterate->m; i++) {
        double factor = scale_for_slope(iterate->row_work[i],
                                        cograd_iterate_reach(iterate, i) / iterate->size[iterate->n + i]);
        iterate->size[iterate->n + i] *= factor;
        iterate->y[i] *= factor * old_objective / iterate->objective_size;
    }
    iterate->revisions++;
}

double cograd_objective_magnitude(const CogradIterate *iterate)
{
    double tolerance = fmin(iterate->run->tolerance, COGRAD_DEFAULT_TOLERANCE), f = iterate->at.f, terms = 0;
    for (int j = 0; j < iterate->n; j++)
        if (!cograd_iterate_holds(iterate, j))
            terms +=
                fabs(iterate->at.gradient[j]) * cograd_larger(iterate->typical[j], fabs(iterate->at.x[j]));
    double least = fmax(SCALE_CANCELLATION * terms, tolerance * tolerance * iterate->f_span);
    return fmax(least, fmin(fabs(f), fmax(iterate->f_span, fabs(f - iterate->start_f))));
}

/* 1e20 is the usual infinity of solvers, here in units of f's first changes. The limit keeps it finite. */
double cograd_unbounded_below(const CogradIterate *iterate)
{
    return fmax(iterate->start_f - 1e20 * iterate->f_span, -1e305);
}

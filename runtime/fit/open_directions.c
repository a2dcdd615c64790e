/* With active constraints A, the directions are projections onto its null space, through the sparse factor of
 * [I A'; A 0]. So a fit with thousands of states and a few parameters stays cheap. */
#include "runtime/fit/open_directions.h"

#include "runtime/sparse/factor.h"
#include "runtime/vector/vector.h"

/* A value this near a bound, relative to a constraint's terms or a variable's size, is on it. */
static const double OPEN_ACTIVE = 1e-7;
static const double OPEN_MOST_NUMBERS = 2e7; /* in a basis */
static const double OPEN_TRACE = 1e-10;      /* a smaller part in a unit direction is rounding */

typedef struct {
    CogradRun *run;
    const double *sizes;
    unsigned char *is_held; /* each variable, and then whether each constraint is active */
    double *entries;        /* of the scaled A */
    CogradFactor *factor;
} OpenSearch;

static int open_is_on_bound(double value, double lower, double upper, double size)
{
    return value - lower <= OPEN_ACTIVE * size || upper - value <= OPEN_ACTIVE * size;
}

/* Keeps the active rows of the scaled Jacobian, each with largest entry 1, and returns how many. */
static int open_find_active(OpenSearch *search)
{
    CogradRun *run = search->run;
    const CogradPattern *pattern = &run->jacobian;
    double *c = cograd_doubles(run, 3 * (size_t)run->m), *entries = search->entries;
    if (!c)
        return 0;
    double *terms = c + run->m, *largest = terms + run->m;
    int active = 0;
    cograd_constraints(run, run->x, c);
    cograd_jacobian(run, run->x, entries);
    for (int e = 0; e < pattern->count; e++) {
        int i = pattern->rows[e], j = pattern->columns[e];
        terms[i] += fabs(entries[e]) * search->sizes[j];
        entries[e] *= search->is_held[j] ? 0 : search->sizes[j];
        largest[i] = fmax(largest[i], fabs(entries[e]));
    }
    for (int i = 0; i < run->m; i++)
        active += search->is_held[run->n + i] =
            largest[i] > 0 &&
            (run->constraint_lower[i] == run->constraint_upper[i] ||
             open_is_on_bound(c[i], run->constraint_lower[i], run->constraint_upper[i], terms[i]));
    for (int e = 0; e < pattern->count; e++)
        entries[e] = search->is_held[run->n + pattern->rows[e]] ? entries[e] / largest[pattern->rows[e]] : 0;
    return active;
}

/* Returns the rank of A, or -1. */
static int open_factor(OpenSearch *search, int active)
{
    CogradRun *run = search->run;
    const CogradPattern *pattern = &run->jacobian;
    int order = run->n + run->m, *rows = cograd_ints(run, (size_t)pattern->count);
    double *diagonal = cograd_doubles(run, (size_t)order);
    if (!rows || !diagonal)
        return -1;
    for (int e = 0; e < pattern->count; e++)
        rows[e] = run->n + pattern->rows[e];
    for (int j = 0; j < order; j++)
        diagonal[j] = j < run->n ? 1 : search->is_held[j] ? 0 : -1;
    CogradSymmetric system = {order, run->m, pattern->count, rows, pattern->columns, NULL};
    search->factor = cograd_factor_analyse(&system);
    while (search->factor && cograd_factor_tighten(search->factor)) /* the rank has to be right */
        continue;
    if (!search->factor || cograd_factor_compute(search->factor, search->entries, diagonal,
                                                 COGRAD_PIVOT_STABLE) != COGRAD_FACTORED)
        return -1;
    return active - cograd_factor_inertia(search->factor).zero;
}

/* Gram-Schmidt for vector k of several that follow one another; twice, which is enough against rounding. */
static void open_orthonormalise(double *vectors, int k, int n)
{
    double *own = vectors + (size_t)k * (size_t)n;
    for (int pass = 0; pass < 2; pass++)
        for (const double *other = vectors; other < own; other += n)
            cograd_add_scaled(1, n, own, -cograd_dot(1, n, other, own), other, own);
    cograd_scale(1, n, 1 / sqrt(cograd_dot(1, n, own, own)), own, own);
}

static int open_make_basis(const OpenSearch *search, CogradDirections *directions)
{
    CogradRun *run = search->run;
    size_t n = (size_t)run->n, order = n + (size_t)run->m, count = (size_t)directions->count;
    double *basis = cograd_doubles(run, n * count), *vectors = cograd_doubles(run, n * count + 2 * order);
    if (!basis || !vectors)
        return 0;
    double *right = vectors + n * count, *solution = right + order;
    for (size_t k = 0; k < count; k++) {
        for (int j = 0; j < run->n; j++)
            /* Seeds are 7919 indices apart in cograd_noise, so longer vectors skip some. */
            right[j] = search->is_held[j] ? 0 : cograd_noise((int)k * (run->n / 7919 + 1), j);
        cograd_factor_refine(search->factor, right, solution, 1e-15, 4);
        cograd_copy(run->n, solution, vectors + k * n);
        open_orthonormalise(vectors, (int)k, run->n);
    }
    for (size_t j = 0; j < n; j++) {
        double part = 0;
        for (size_t k = 0; k < count; k++)
            part = hypot(part, vectors[k * n + j]);
        for (size_t k = 0; k < count && !(part <= OPEN_TRACE); k++)
            basis[j * count + k] = vectors[k * n + j] * search->sizes[j];
    }
    cograd_release(run, vectors);
    directions->basis = basis;
    return 1;
}

int cograd_find_open_directions(CogradRun *run, const double *sizes, int most, CogradDirections *directions)
{
    OpenSearch search = {run, sizes,
                         (unsigned char *)cograd_allocate(run, (size_t)run->n + (size_t)run->m, 1),
                         cograd_doubles(run, (size_t)run->jacobian.count), NULL};
    int *variables = cograd_ints(run, (size_t)run->n);
    CogradDirections none = {0, variables, NULL};
    *directions = none;
    if (!search.is_held || !search.entries || !variables)
        return 0;
    for (int j = 0; j < run->n; j++) {
        search.is_held[j] = (unsigned char)open_is_on_bound(
            run->x[j], cograd_lower(run, j), cograd_upper(run, j), fabs(run->x[j]) + 1e-2 * sizes[j]);
        if (!search.is_held[j])
            variables[directions->count++] = j;
    }
    int active = run->m > 0 && directions->count - run->m <= most ? open_find_active(&search) : 0;
    int rank = active > 0 ? open_factor(&search, active) : 0;
    directions->count -= rank > 0 ? rank : 0;
    int found = rank >= 0 && directions->count <= most && !run->out_of_memory &&
                (active == 0 || ((double)run->n * directions->count <= OPEN_MOST_NUMBERS &&
                                 open_make_basis(&search, directions)));
    cograd_factor_free(search.factor);
    return found;
}

/* start.c: a start at a singularity, such as 0 / 0, log(0) or the norm of 0, has finite points beside it. */
#include "runtime/core/internal.h"

#include <string.h>

/* The ways of moving, tried in turn. A ramp separates equal variables in their order, which log(x[2] - x[1])
 * needs. After those, each try draws new directions for the variables that may be at fault. */
enum { START_UP, START_DOWN, START_RISING, START_FALLING, START_DRAWN, START_WAYS = START_DRAWN + 20 };

/* Parts of a variable's size. The smaller one is for narrow domains, the larger for wider singularities. */
static const double START_REACHES[] = {1e-2, 1e-5, 0.3};

typedef struct {
    CogradRun *run;
    double *x, *values;              /* the latter has room for a gradient, the constraints or the Jacobian */
    unsigned char *suspect, *broken; /* by variable, and by constraint */
} StartSearch;

/* The noise keeps any two moves apart, and no move is near zero. */
static double start_direction(const CogradRun *run, int way, int j)
{
    double noise = cograd_noise(way + 2, j);
    switch (way) {
    case START_UP:
        return 1 + noise / 2;
    case START_DOWN:
        return -1 - noise / 2;
    case START_RISING:
    case START_FALLING:
        return ((way == START_RISING ? j : run->n - 1 - j) + 1 + noise / 4) / run->n;
    default:
        return noise + (noise < 0 ? -0.25 : 0.25);
    }
}

/* A move that would reach a bound goes the other way, since the singularity is often the bound itself. */
static double start_moved(const CogradRun *run, int j, double move)
{
    double x = run->x[j], lower = cograd_lower(run, j), upper = cograd_upper(run, j);
    move *= cograd_smaller(x != 0 ? fabs(x) : 1, upper - lower);
    return cograd_clamp(x + move > lower && x + move < upper ? x + move : x - move, lower, upper);
}

/* These two return whether all is finite, and mark the variables that may be at fault. */
static int start_suits_objective(StartSearch *search)
{
    CogradRun *run = search->run;
    int finite = cograd_finite(cograd_objective(run, search->x, search->values)), named = 0;
    for (int j = 0; j < run->n; j++)
        named |= search->suspect[j] = !cograd_finite(search->values[j]);
    if (!finite && !named)
        memset(search->suspect, 1, (size_t)run->n);
    return finite && !named;
}

static int start_suits_constraints(StartSearch *search)
{
    CogradRun *run = search->run;
    int faults = 0;
    cograd_constraints(run, search->x, search->values);
    for (int i = 0; i < run->m; i++)
        faults |= search->broken[i] = !cograd_finite(search->values[i]);
    cograd_jacobian(run, search->x, search->values);
    for (int k = 0; k < run->jacobian.count; k++)
        if (search->broken[run->jacobian.rows[k]] || !cograd_finite(search->values[k]))
            faults = search->suspect[run->jacobian.columns[k]] = 1;
    return !faults;
}

static int start_try(StartSearch *search, int way, double reach)
{
    CogradRun *run = search->run;
    for (int j = 0; j < run->n; j++)
        if (way < START_DRAWN || search->suspect[j])
            search->x[j] = start_moved(run, j, reach * start_direction(run, way, j));
    int suits = start_suits_objective(search);
    return start_suits_constraints(search) && suits;
}

int cograd_move_start(CogradRun *run)
{
    const CogradBlock *kept = run->blocks;
    size_t n = (size_t)run->n, m = (size_t)run->m;
    StartSearch search;
    search.run = run;
    search.x = cograd_doubles(run, n);
    search.values = cograd_doubles(run, n + m + (size_t)run->jacobian.count);
    search.suspect = (unsigned char *)cograd_allocate(run, n, 1);
    search.broken = (unsigned char *)cograd_allocate(run, m, 1);
    int found = 0, tries = run->out_of_memory || run->fixed_count == run->n
                               ? 0
                               : COGRAD_COUNT(START_REACHES) * START_WAYS;
    for (int k = 0; k < tries && !found && !cograd_stop_is_due(run); k++)
        found = start_try(&search, k % START_WAYS, START_REACHES[k / START_WAYS]);
    if (found) {
        memcpy(run->x, search.x, n * sizeof *run->x);
        strcpy(run->warning,
               "A value or a slope is undefined at the start, so the run began a little way from it.");
    }
    cograd_release_after(run, kept);
    return found;
}

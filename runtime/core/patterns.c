/* patterns.c: takes a caller's callbacks and patterns, and trusts none of them. */
#include "runtime/core/internal.h"

#include <limits.h>

/* Whether every entry lies inside a matrix of this shape. */
static int pattern_fits(const CogradPattern *pattern, int rows, int columns)
{
    if (pattern->count < 0 || (pattern->count > 0 && (!pattern->rows || !pattern->columns)))
        return 0;
    for (int k = 0; k < pattern->count; k++)
        if (pattern->rows[k] < 0 || pattern->rows[k] >= rows || pattern->columns[k] < 0 ||
            pattern->columns[k] >= columns)
            return 0;
    return 1;
}

int cograd_load_jacobian(CogradRun *run)
{
    const CogradProblem *problem = &run->problem;
    if (run->n < 0 || run->m < 0)
        cograd_end(run, COGRAD_INVALID, "The numbers of variables and constraints may not be negative.");
    else if (!problem->objective)
        cograd_end(run, COGRAD_INVALID, "The problem needs an objective callback.");
    else if (run->n > 0 && !run->x)
        cograd_end(run, COGRAD_INVALID, "The solve needs a start point.");
    else if (run->m == 0)
        return 1;
    else if (!problem->constraint_values || !problem->jacobian_pattern || !problem->jacobian)
        cograd_end(run, COGRAD_INVALID,
                   "A problem with constraints needs constraint_values, jacobian_pattern and jacobian.");
    else if (!problem->jacobian_pattern(problem->context, &run->jacobian))
        cograd_end(run, COGRAD_INVALID, "The problem could not give the pattern of its Jacobian.");
    else if (!pattern_fits(&run->jacobian, run->m, run->n))
        cograd_end(run, COGRAD_INVALID, "The Jacobian's pattern has an entry outside the matrix.");
    return !run->ended;
}

static int offers_border(const CogradProblem *problem)
{
    return problem->bordered_pattern && problem->bordered_hessian &&
           problem->structure_context == problem->context;
}

/* The layout of newton/border.h: a lower triangle, then the sums' gradients by rising row, each in x
 * and in earlier sums only. */
static int hessian_is_sound(const CogradPattern *pattern, int n, int border)
{
    int sound =
        border >= 0 && border <= (INT_MAX - n) / 2 && pattern_fits(pattern, n + 2 * border, n + border);
    for (int k = 0, last_sum = -1; sound && k < pattern->count; k++) {
        int row = pattern->rows[k], sum = row < n + border ? -1 : row - n - border;
        sound = sum >= last_sum && pattern->columns[k] <= (sum < 0 ? row : n + sum - 1);
        last_sum = sum;
    }
    return sound;
}

int cograd_load_hessian(CogradRun *run, long limit)
{
    const CogradProblem *problem = &run->problem;
    if (run->hessian_loaded)
        return run->hessian.count <= limit;
    CogradPattern pattern = {0, NULL, NULL, 0};
    int border = 0;
    if (!problem->hessian_pattern || !problem->hessian ||
        (offers_border(problem) && !problem->bordered_pattern(problem->context, limit, &pattern, &border)) ||
        (border == 0 && !problem->hessian_pattern(problem->context, limit, &pattern)))
        return 0;
    if (!hessian_is_sound(&pattern, run->n, border)) {
        cograd_end(run, COGRAD_INVALID, "The Hessian's pattern has an entry outside its lower triangle%s.",
                   border ? ", or a border out of order" : "");
        return 0;
    }
    run->border = border;
    run->hessian = pattern;
    run->hessian_loaded = 1;
    return pattern.count <= limit;
}

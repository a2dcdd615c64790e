#include "library/minima.h"

#include <math.h>
#include <string.h>

enum { MAX_MINIMA = 100, MAX_KEPT_NUMBERS = 10000000 };
static const double FINEST_TOLERANCE = 1e-10;

void cograd_minima_start(Minima *minima, Pool *pool, const CogradProblem *problem, double tolerance,
                         int starts, Outcome best)
{
    int capacity =
        (int)fmax(1, fmin(fmin(MAX_MINIMA, starts), MAX_KEPT_NUMBERS / fmax(1, problem->variables)));
    *minima = (Minima){.variables = problem->variables,
                       .constraints = problem->constraints,
                       .sense = problem->maximize ? -1 : 1,
                       .tolerance = tolerance,
                       .best = best,
                       .minima = TAKE(pool, CogradMinimum, capacity),
                       .capacity = capacity,
                       .points = TAKE(pool, double, (long)capacity * problem->variables)};
}

/* From best to worst. One unbounded run shows that no local minimum is the answer. */
typedef enum { RANK_UNBOUNDED, RANK_SOLVED, RANK_FEASIBLE, RANK_INFEASIBLE, RANK_UNDEFINED } Rank;

static Rank rank(const Minima *minima, const CogradResult *result)
{
    if (result->status == COGRAD_UNBOUNDED)
        return RANK_UNBOUNDED;
    if (result->status == COGRAD_SOLVED)
        return RANK_SOLVED;
    if (result->status == COGRAD_EVALUATION_ERROR || !isfinite(result->objective))
        return RANK_UNDEFINED;
    return result->violation <= minima->tolerance ? RANK_FEASIBLE : RANK_INFEASIBLE;
}

/* Runs stop short of a minimum: by about the tolerance in f and, where it is as flat as x^4, by about its
 * cube root in x. */
static bool is_level(const Minima *minima, double one, double other)
{
    return fabs(one - other) <= 10 * fmax(minima->tolerance, FINEST_TOLERANCE) * fmax(1, fabs(one));
}

/* An exact penalty function: the objective, as one to minimise, plus 2 |multipliers|_1 violation. Without the
 * penalty, of all the runs to one minimum the least feasible would win. */
static double merit(const Minima *minima, const CogradResult *result)
{
    double price = 0;
    for (int i = 0; result->multipliers && i < minima->constraints; i++)
        price += fabs(result->multipliers[i]);
    return minima->sense * result->objective + 2 * price * result->violation;
}

static bool is_better(const Minima *minima, const CogradResult *one, const CogradResult *other)
{
    Rank one_rank = rank(minima, one), other_rank = rank(minima, other);
    if (one_rank != other_rank || one_rank == RANK_UNDEFINED)
        return one_rank < other_rank;
    if (one_rank == RANK_INFEASIBLE)
        return one->violation < other->violation;
    if (one_rank == RANK_SOLVED && is_level(minima, one->objective, other->objective))
        return merit(minima, one) < merit(minima, other);
    return minima->sense * one->objective < minima->sense * other->objective;
}

static void copy_numbers(double *to, const double *from, int count)
{
    if (to && count)
        memcpy(to, from, (size_t)count * sizeof *to);
}

/* Says whether this run is the new best. */
static bool keep_best(Minima *minima, const Outcome *outcome)
{
    CogradResult *best = &minima->best.result;
    const CogradResult *next = &outcome->result, before = minima->runs ? *best : (CogradResult){0};
    bool leads = !minima->runs || is_better(minima, next, best);
    if (leads) {
        double *multipliers = best->multipliers, *bound_multipliers = best->bound_multipliers;
        *best = *next;
        best->multipliers = multipliers;
        best->bound_multipliers = bound_multipliers;
        copy_numbers(minima->best.x, outcome->x, minima->variables);
        copy_numbers(multipliers, next->multipliers, minima->constraints);
        copy_numbers(bound_multipliers, next->bound_multipliers, minima->variables);
    }
    best->iterations = before.iterations + next->iterations;
    best->objective_evaluations = before.objective_evaluations + next->objective_evaluations;
    best->gradient_evaluations = before.gradient_evaluations + next->gradient_evaluations;
    best->hessian_evaluations = before.hessian_evaluations + next->hessian_evaluations;
    return leads;
}

static bool is_same(const Minima *minima, const CogradMinimum *known, const Outcome *outcome)
{
    if (!is_level(minima, known->objective, outcome->result.objective))
        return false;
    double reach = fmin(2 * cbrt(fmax(minima->tolerance, FINEST_TOLERANCE)), 0.1);
    for (int j = 0; j < minima->variables; j++)
        if (fabs(known->x[j] - outcome->x[j]) > reach * fmax(1, fabs(known->x[j]) / 100))
            return false;
    return true;
}

/* The place of the minimum that a run ended at, made for it if need be; -1 if it is not worth one. */
static int place_of(Minima *minima, const Outcome *outcome, bool leads)
{
    for (int i = 0; i < minima->count; i++)
        if (is_same(minima, &minima->minima[i], outcome))
            return i;
    int last = minima->count - 1;
    if (minima->count < minima->capacity) {
        last = minima->count++;
        minima->minima[last].x = minima->points + (long)last * minima->variables;
    } else {
        minima->overflowed = true;
        if (!leads && (!last || minima->sense * outcome->result.objective >=
                                    minima->sense * minima->minima[last].objective))
            return -1;
    }
    minima->minima[last] = (CogradMinimum){
        .objective = minima->sense * INFINITY, .first_start = minima->runs, .x = minima->minima[last].x};
    return last;
}

static void number_levels(const Minima *minima)
{
    CogradMinimum *list = minima->minima;
    list[0].level = 0;
    for (int i = 1, first = 0; i < minima->count; i++) {
        if (!is_level(minima, list[first].objective, list[i].objective))
            first = i;
        list[i].level = list[i - 1].level + (first == i);
    }
}

/* While the best run is a solved one, the first minimum is that run's. */
static void count_minimum(Minima *minima, const Outcome *outcome, bool leads)
{
    int place = place_of(minima, outcome, leads);
    if (place < 0)
        return;
    CogradMinimum found = minima->minima[place];
    found.hits++;
    int reserved = minima->best.result.status == COGRAD_SOLVED && !leads;
    if (leads ||
        (place >= reserved && minima->sense * outcome->result.objective < minima->sense * found.objective)) {
        found.objective = outcome->result.objective;
        copy_numbers((double *)found.x, outcome->x, minima->variables);
    }
    for (; place > reserved &&
           (leads || minima->sense * found.objective < minima->sense * minima->minima[place - 1].objective);
         place--)
        minima->minima[place] = minima->minima[place - 1];
    minima->minima[place] = found;
    number_levels(minima);
}

void cograd_minima_add(Minima *minima, const Outcome *outcome)
{
    bool leads = keep_best(minima, outcome);
    if (outcome->result.status == COGRAD_SOLVED) {
        minima->solved_runs++;
        count_minimum(minima, outcome, leads);
    }
    minima->runs++;
}

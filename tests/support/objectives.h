/* objectives.h: hand-written problems for the unconstrained methods, and a solve that records its path. */
#ifndef COGRAD_OBJECTIVES_H
#define COGRAD_OBJECTIVES_H

#include "runtime/cograd_solver.h"

enum { MOST_RECORDED_VARIABLES = 12, MOST_RECORDED_STEPS = 400 };

typedef double Objective(void *context, const double *x, double *gradient);

/* f = F(q) = q + warp q^2, where q is a seeded quadratic that is 0 at `minimiser`. */
typedef struct {
    int n;
    double matrix[MOST_RECORDED_VARIABLES][MOST_RECORDED_VARIABLES], minimiser[MOST_RECORDED_VARIABLES];
    double warp;
} Quadratic;

Quadratic draw_quadratic(int n, double condition, unsigned seed);
Objective warped_quadratic; /* the context is a Quadratic */
Objective chained_valley;   /* Rosenbrock's function of neighbours; the context is the int n */

CogradProblem plain_problem(Objective *objective, int n, void *context);

/* Entry 0 is the start. Only the first steps and the first variables are kept. */
typedef struct {
    int n, count;
    long interrupt_at; /* cancel at this iteration, if positive */
    double x[MOST_RECORDED_STEPS][MOST_RECORDED_VARIABLES];
    double objective[MOST_RECORDED_STEPS], step[MOST_RECORDED_STEPS], details[MOST_RECORDED_STEPS][8];
    const char *phase[MOST_RECORDED_STEPS], *const *detail_names;
} History;

/* `recipe` is a method's name followed by its settings, separated by spaces. `options` and `history` may be
 * NULL. */
CogradResult solve_by(const char *recipe, const CogradProblem *problem, double *x,
                      const CogradOptions *options, History *history);

#endif

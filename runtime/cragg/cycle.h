/* cycle.h: the state that the two phases of gradient-restoration share. In the thesis's notation,
 *
 *     P = c.c    F = f + l.c    W = F + k P    Q = |g + J'l|^2    R = P + Q
 *
 * where c is each constraint's excess over its right-hand side, J has a row for each constraint, and
 * l0 is the multiplier that makes Q least. */
#ifndef COGRAD_CYCLE_H
#define COGRAD_CYCLE_H

#include "runtime/core/run.h"
#include "runtime/cragg/projector.h"
#include "runtime/search/search.h"

typedef struct {
    double *x, *g, *c, *jacobian;
    double f, P;
} CogradCyclePoint;

typedef struct {
    int second_class;     /* the multiplier meets the constraints to first order, instead of being l0 */
    int variable_penalty; /* version beta: k is chosen afresh for each phase */
    int conjugate;        /* 0 keeps gamma at 0 */
    int own_test;         /* Class II forms R with its own multiplier, as the thesis does */
    int phase_length;     /* 0 for n - q */
    double C;
    CogradSearch search;
} CogradCycleRules;

enum { COGRAD_CYCLE_DETAILS = 3 };

typedef struct {
    CogradRun *run;
    CogradCycleRules rules;
    CogradProjector projector;
    CogradCyclePoint point, trial;
    double *Fx; /* g + J'l0 at the point; l0 is run->y */
    double Q, k;
    double *p, *l;       /* the direction, and the multiplier frozen along it */
    double *Wx, *Px;     /* n each; scratch space between steps */
    double *Jp, *weight; /* m each; likewise */
    double slope, step;  /* of the last conjugate step, for the first trial of the next */
    int slow_restorations, retreats;

    double start_f, best_f, best_P;
    double *best_x, *best_l;
    double details[COGRAD_CYCLE_DETAILS];
} CogradCycle;

/* Allocates, evaluates the start and reports it. Returns 0 if that ends the run. */
int cograd_cycle_start(CogradCycle *cycle);

/* Leaves the best point and its multiplier in the run, and frees the factor. */
void cograd_cycle_finish(CogradCycle *cycle);

/* Whether to go on: the run has neither ended nor lost its memory. */
int cograd_cycle_running(const CogradCycle *cycle);

/* Puts the trial point at x - step p, and returns P there. */
double cograd_cycle_place(CogradCycle *cycle, const double *p, double step);

/* Adds f, g and J to a placed trial point. Returns 0 if anything there is not finite. */
int cograd_cycle_complete(CogradCycle *cycle);

/* Moves to the completed trial point, finds l0 and Q there, counts and reports the step, and ends the run
 * if R meets the tolerance. */
void cograd_cycle_accept(CogradCycle *cycle, double step, const char *phase);

/* For when a search fails, where the thesis gives up. If the variable penalty has let the run stray far from
 * the constraints, steps back to the best point and returns 1. The penalty is stiffer from then on. */
int cograd_cycle_retreat(CogradCycle *cycle);

/* The tolerance for P and R, which are squares. */
double cograd_cycle_epsilon(const CogradCycle *cycle);

/* Whether the constraints hold at the point, to the tolerance or to the rounding of their terms. */
int cograd_cycle_feasible_for_its_size(const CogradCycle *cycle);

/* The trace of J J' at the point. */
double cograd_cycle_trace(const CogradCycle *cycle);

/* The two phases. Either may take no step. */
void cograd_restoration_phase(CogradCycle *cycle);
void cograd_conjugate_phase(CogradCycle *cycle);

/* From a point where P is stationary, looks for a lower P along negative curvature, and failing that along
 * a few fixed directions. Returns the length of the step to the completed trial point, or 0. */
double cograd_escape_stationary(CogradCycle *cycle);

/* Halves `step` until x - step p is in the domain and has P below `goal`. Returns it, or 0. */
double cograd_bisect_for_P(CogradCycle *cycle, const double *p, double step, double goal);

#endif

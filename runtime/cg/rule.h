/* rule.h: what the driver and the direction rules share.
 *
 * A step went from x0 to x1 = x0 + alpha d, so s = alpha d and y = g1 - g0. A rule gives the next d. */
#ifndef COGRAD_RULE_H
#define COGRAD_RULE_H

#include "runtime/cg/descent.h"

/* The last step's inner products: g1y is g1.y, and so on. */
typedef struct {
    double alpha;
    double fall; /* f0 - f1 */
    double g0d, g1d, dd, g0g0, g1g1, g1y, yy;
    double theta; /* the one that made d */
} CogradStep;

static inline double cograd_sy(const CogradStep *step)
{
    return step->alpha * (step->g1d - step->g0d);
}

/* The update of the direction, d <- -theta g1 + beta d. The rest is for the trace. */
typedef struct {
    double theta, beta;
    double parameter; /* t or rho */
    int special;      /* the rule took its rare case */
} CogradTurn;

/* The settings that formulas read. */
typedef struct {
    double t;              /* Dai and Liao */
    double least, most;    /* the clamp of Momeni and Peyghami */
    int anticipative;      /* Andrei's theta */
    double sigma1, sigma2; /* the constants of the search */
} CogradConstants;

typedef CogradTurn CogradFormula(const CogradStep *step, const CogradConstants *constants);

/* A rule that keeps vectors of its own. */
typedef struct {
    int (*vectors)(CogradDescent *descent); /* how many */
    int (*direct)(CogradDescent *descent);  /* writes ray->d, or returns 0 to ask for -g */
} CogradRecurrence;

typedef enum {
    COGRAD_FIRST_SAME_LENGTH, /* as far as the previous step went */
    COGRAD_FIRST_FITTED,      /* cograd_fit_first_step */
    COGRAD_FIRST_UNIT,
    COGRAD_FIRST_SAME_FALL /* 1 after a restart, otherwise alpha g0.d0 / g1.d1 */
} CogradFirstTrial;

typedef enum { COGRAD_PLAIN, COGRAD_DENG_CHEN, COGRAD_ANDREI, COGRAD_MOMENI } CogradPaper;

typedef struct {
    CogradMethod method;
    CogradFormula *formula;             /* a method has this, */
    const CogradRecurrence *recurrence; /* or this, or both */
    CogradFirstTrial first_trial;
    CogradPaper paper;
} CogradRow;

typedef enum {
    COGRAD_RESTART_NONE,
    COGRAD_RESTART_PERIODIC,
    COGRAD_RESTART_POWELL,
    COGRAD_RESTART_BEALE
} CogradRestart;

typedef enum {
    COGRAD_PHASE_START,
    COGRAD_PHASE_GRADIENT,  /* d = -theta g */
    COGRAD_PHASE_RULE,      /* d is the rule's */
    COGRAD_PHASE_CORRECTION /* d is Nazareth's correction, to be taken whole */
} CogradPhase;

enum { COGRAD_MOST_PAIRS = 100 };

struct CogradDescent {
    CogradRay *ray;
    CogradRun *run;
    const CogradRow *row;
    const CogradRecurrence *recurrence;
    CogradSearch search;
    CogradConstants constants;
    CogradRestart restart;
    int by_value; /* Deng and Chen's extra sample is a value, not a gradient */
    int memory;
    long most_values;  /* 0 for no limit */
    double least_gain; /* Andrei stops when alpha |g.d| is at most this share of |f| */

    int continuing;  /* `step`, ray->d and the ray's trial vectors describe the last step */
    CogradStep step; /* with y = rho g1 - g0 in g1y */
    double rho;      /* Deng and Chen's factor; 1 in every other method */
    double g1g0;
    double last_alpha; /* of the step before `step` */
    double length;     /* of the last step that a search chose; 0 if there was none */
    int cycle;         /* steps since the last restart */
    int unmet;         /* steps in a row that missed the search's conditions */
    CogradTurn turn;
    CogradPhase phase;
    double restarts, specials;

    /* For recurrences. */
    double *vector[2 * COGRAD_MOST_PAIRS], *extra_x, *extra_g;
    double sy[COGRAD_MOST_PAIRS], gamma;
    int pairs, newest;
};

const CogradRow *cograd_find_row(const char *name);

/* cograd_descent_create and cograd_solve_descent, once table.c has found the row. */
CogradDescent *cograd_descent_of_row(CogradRay *ray, const CogradRow *row);
void cograd_solve_by_row(CogradRun *run, const CogradRow *row);

/* Whether the method's restart rule fires after the last step: every n steps, or by Powell's test |g1.g0| >
 * 0.2 g1.g1, which is Andrei's (14). Deng and Chen's rho keeps that test invariant. */
static inline int cograd_restart_due(const CogradDescent *descent)
{
    int periodic = descent->restart == COGRAD_RESTART_PERIODIC || descent->recurrence;
    if (periodic && descent->cycle >= descent->run->n - descent->run->fixed_count)
        return 1;
    return descent->restart >= COGRAD_RESTART_POWELL &&
           fabs(descent->g1g0) > 0.2 * descent->rho * descent->step.g1g1;
}

/* Deng and Chen's rho for the last step. An extra sample counts in descent->specials. */
double cograd_scaling_factor(CogradDescent *descent);

/* The roots of their equation (6) that may be rho, the smaller first. Returns how many there are. */
int cograd_scaling_roots(const CogradStep *step, double roots[2]);

/* Which of two such roots better explains f(x0 + m d) - f0. */
double cograd_scaling_by_value(const CogradStep *step, const double roots[2], double m, double rise);

CogradFormula cograd_rule_sd, cograd_rule_fr, cograd_rule_prp, cograd_rule_prp_plus, cograd_rule_hs,
    cograd_rule_dy, cograd_rule_dl, cograd_rule_hz, cograd_rule_dk;
CogradFormula cograd_rule_uc1, cograd_rule_uc2, cograd_rule_gf, cograd_rule_cc, cograd_rule_dc,
    cograd_rule_scaled_perry, cograd_rule_scaled_pr, cograd_rule_scaled_fr;
CogradFormula cograd_rule_cubic, cograd_rule_cubic_plus;

extern const CogradRecurrence cograd_beale, cograd_nazareth, cograd_conmin, cograd_lbfgs, cograd_newton_cg;

#endif

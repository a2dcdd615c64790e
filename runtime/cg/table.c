/* table.c: every unconstrained method is a row here. */
#include "runtime/cg/rule.h"

#include <string.h>

#define ROW_LIMITED(name, family, summary, settings, limit)                                                  \
    {                                                                                                        \
        {name, family, summary, "unconstrained", settings}, cograd_solve_descent, limit                      \
    }
#define ROW_METHOD(name, family, summary, settings) ROW_LIMITED(name, family, summary, settings, 1000000)

#define ROW_TIGHT_SEARCH "linesearch=strong-wolfe c1=1e-4 c2=0.1 refine=yes"
#define ROW_LOOSE_SEARCH "linesearch=strong-wolfe c1=1e-4 c2=0.9"
#define ROW_FITTED_SEARCH "linesearch=approximate-wolfe c1=0.1 c2=0.9 refine=no restart=periodic"

#define ROW_CLASSICAL(name, summary, settings, formula, recurrence)                                          \
    {                                                                                                        \
        ROW_METHOD(name, "classical", summary, settings), formula, recurrence, COGRAD_FIRST_SAME_LENGTH,     \
            COGRAD_PLAIN                                                                                     \
    }
#define ROW_MODERN(name, summary, settings, formula, recurrence, first_trial)                                \
    {                                                                                                        \
        ROW_METHOD(name, "modern baselines", summary, settings), formula, recurrence, first_trial,           \
            COGRAD_PLAIN                                                                                     \
    }
#define ROW_DENG_CHEN(name, summary, restart, formula, recurrence)                                           \
    {                                                                                                        \
        ROW_METHOD(name, "Deng and Chen", summary,                                                           \
                   "linesearch=consistent c1=1e-4 c2=0.1 refine=yes restart=" restart " sample=gradient"),   \
            formula, recurrence, COGRAD_FIRST_SAME_LENGTH, COGRAD_DENG_CHEN                                  \
    }
#define ROW_ANDREI(name, summary, formula)                                                                   \
    {                                                                                                        \
        ROW_METHOD(name, "Andrei", summary,                                                                  \
                   ROW_LOOSE_SEARCH " refine=yes restart=powell theta=spectral stall=1e-20"),                \
            formula, NULL, COGRAD_FIRST_SAME_LENGTH, COGRAD_ANDREI                                           \
    }
#define ROW_MOMENI(name, summary, formula)                                                                   \
    {                                                                                                        \
        ROW_LIMITED(                                                                                         \
            name, "Momeni and Peyghami", summary,                                                            \
            "linesearch=wolfe c1=0.1 c2=0.9 refine=yes restart=none tmin=1e-4 tmax=1e4 values=50000",        \
            10000),                                                                                          \
            formula, NULL, COGRAD_FIRST_SAME_LENGTH, COGRAD_MOMENI                                           \
    }

static const CogradRow DESCENT_ROWS[] = {
    ROW_CLASSICAL("sd", "Steepest descent", ROW_TIGHT_SEARCH, cograd_rule_sd, NULL),
    ROW_CLASSICAL("fr", "Fletcher-Reeves", ROW_TIGHT_SEARCH " restart=powell", cograd_rule_fr, NULL),
    ROW_CLASSICAL("prp", "Polak-Ribiere-Polyak", ROW_TIGHT_SEARCH " restart=powell", cograd_rule_prp, NULL),
    ROW_CLASSICAL("prp+", "Polak-Ribiere-Polyak with beta >= 0", ROW_TIGHT_SEARCH " restart=none",
                  cograd_rule_prp_plus, NULL),
    ROW_CLASSICAL("hs", "Hestenes-Stiefel", ROW_TIGHT_SEARCH " restart=powell", cograd_rule_hs, NULL),
    ROW_CLASSICAL("dy", "Dai-Yuan", "linesearch=wolfe c1=1e-4 c2=0.9 refine=yes restart=powell",
                  cograd_rule_dy, NULL),
    ROW_CLASSICAL("dl", "Dai-Liao", ROW_TIGHT_SEARCH " restart=powell t=0.1", cograd_rule_dl, NULL),
    ROW_CLASSICAL("beale", "Beale's three terms with Powell's restarts", ROW_TIGHT_SEARCH " restart=powell",
                  NULL, &cograd_beale),
    ROW_CLASSICAL("nazareth", "Nazareth's three terms, conjugate without exact searches",
                  ROW_TIGHT_SEARCH " restart=periodic", NULL, &cograd_nazareth),
    {ROW_METHOD("conmin", "classical", "Shanno's memoryless BFGS with Beale restarts",
                ROW_LOOSE_SEARCH " refine=yes restart=powell"),
     NULL, &cograd_conmin, COGRAD_FIRST_SAME_FALL, COGRAD_PLAIN},

    ROW_MODERN("hz", "Hager-Zhang, as in CG_DESCENT", ROW_FITTED_SEARCH, cograd_rule_hz, NULL,
               COGRAD_FIRST_FITTED),
    ROW_MODERN("dk", "Dai-Kou", ROW_FITTED_SEARCH, cograd_rule_dk, NULL, COGRAD_FIRST_FITTED),
    ROW_MODERN("lbfgs", "Limited-memory BFGS", ROW_LOOSE_SEARCH " refine=no memory=6", NULL, &cograd_lbfgs,
               COGRAD_FIRST_UNIT),
    ROW_MODERN("newton-cg", "Truncated Newton on exact Hessian-vector products",
               ROW_LOOSE_SEARCH " refine=no", NULL, &cograd_newton_cg, COGRAD_FIRST_UNIT),

    ROW_DENG_CHEN("invariant", "The paper's algorithm: scaled PRP without restarts", "none", cograd_rule_prp,
                  NULL),
    ROW_DENG_CHEN("invariant-prp", "prp, invariant to nonlinear scaling", "powell", cograd_rule_prp, NULL),
    ROW_DENG_CHEN("invariant-beale", "beale, invariant to nonlinear scaling", "powell", NULL, &cograd_beale),
    ROW_DENG_CHEN("invariant-nazareth", "nazareth, invariant to nonlinear scaling", "periodic", NULL,
                  &cograd_nazareth),

    ROW_ANDREI("cgmse-uc1", "Modified secant, rho for uniformly convex functions", cograd_rule_uc1),
    ROW_ANDREI("cgmse-uc2", "Modified secant, that rho capped at 1/3", cograd_rule_uc2),
    ROW_ANDREI("cgmse-gf", "Modified secant, rho for general functions", cograd_rule_gf),
    ROW_ANDREI("cgmse-cc", "Modified secant, rho from the conjugacy condition", cograd_rule_cc),
    ROW_ANDREI("cgmse-dc", "Modified secant, rho from the descent condition", cograd_rule_dc),
    ROW_ANDREI("scaled-perry", "Scaled Perry", cograd_rule_scaled_perry),
    ROW_ANDREI("scaled-pr", "Scaled Polak-Ribiere", cograd_rule_scaled_pr),
    ROW_ANDREI("scaled-fr", "Scaled Fletcher-Reeves", cograd_rule_scaled_fr),

    ROW_MOMENI("cubic-dl", "Dai-Liao with t from a quadratic or cubic model", cograd_rule_cubic),
    ROW_MOMENI("cubic-dl+", "cubic-dl with beta >= 0, the paper's algorithm", cograd_rule_cubic_plus),
};

int cograd_descent_method_count(void)
{
    return COGRAD_COUNT(DESCENT_ROWS);
}

const CogradMethod *cograd_descent_method(int index)
{
    return &DESCENT_ROWS[index].method;
}

const CogradRow *cograd_find_row(const char *name)
{
    for (int i = 0; i < COGRAD_COUNT(DESCENT_ROWS); i++)
        if (strcmp(DESCENT_ROWS[i].method.info.name, name) == 0)
            return &DESCENT_ROWS[i];
    return NULL;
}

CogradDescent *cograd_descent_create(CogradRay *ray, const char *method)
{
    const CogradRow *row = cograd_find_row(method);
    if (!row)
        cograd_end(ray->run, COGRAD_INVALID, "There is no unconstrained method '%s'.", method);
    return row ? cograd_descent_of_row(ray, row) : NULL;
}

/* By name, since an export's method is a copy of its row. */
void cograd_solve_descent(CogradRun *run)
{
    cograd_solve_by_row(run, cograd_find_row(run->method->info.name));
}

/* methods.c: the method table: `auto`, the rows of runtime/cg, then the gradient-restoration methods. */
#include "runtime/auto/auto.h"
#include "runtime/auto/named.h"
#include "runtime/cg/descent.h"
#include "runtime/cragg/cragg.h"

#include <string.h>

static const CogradMethod OTHER_METHODS[] = {
    {{"auto", "default", "Chooses and changes its steps to suit the problem", "any", ""},
     cograd_solve_auto,
     100000},
    {{"lm", "least squares", "Levenberg-Marquardt on the residuals of a sum of squares", "bounds", ""},
     cograd_solve_lm,
     10000},
    {{"barrier", "constrained", "Primal-dual barrier with a filter and restoration", "any",
      COGRAD_BARRIER_SETTINGS},
     cograd_solve_barrier,
     10000},
    {{"lagrangian", "constrained", "Augmented Lagrangian with projected Newton steps", "any",
      COGRAD_LAGRANGIAN_SETTINGS},
     cograd_solve_lagrangian,
     100000},
    {{"cgr-1a", "Cragg", "Conjugate gradient-restoration: least-squares multiplier, fixed penalty",
      "equalities", "k=0.01 " COGRAD_CYCLE_SETTINGS},
     cograd_solve_cragg,
     1000},
    {{"cgr-1b", "Cragg", "Conjugate gradient-restoration: least-squares multiplier, variable penalty",
      "equalities", "C=1 " COGRAD_CYCLE_SETTINGS},
     cograd_solve_cragg,
     1000},
    {{"cgr-2a", "Cragg",
      "Conjugate gradient-restoration: multiplier that keeps the constraints, fixed penalty", "equalities",
      "k=0.01 C=1 stop=least-squares " COGRAD_CYCLE_SETTINGS},
     cograd_solve_cragg,
     1000},
    {{"cgr-2b", "Cragg",
      "Conjugate gradient-restoration: multiplier that keeps the constraints, variable penalty", "equalities",
      "C=1 stop=least-squares " COGRAD_CYCLE_SETTINGS},
     cograd_solve_cragg,
     1000},
    {{"ogr", "Cragg", "Ordinary gradient-restoration: no conjugate term, variable penalty", "equalities",
      "class=2 C=1 " COGRAD_CYCLE_SETTINGS},
     cograd_solve_cragg,
     1000},
};

/* Method number `index`, or NULL past the last. */
static const CogradMethod *method_at(int index)
{
    int descents = cograd_descent_method_count();
    if (index >= 1 && index <= descents)
        return cograd_descent_method(index - 1);
    if (index > descents)
        index -= descents;
    return index >= 0 && index < COGRAD_COUNT(OTHER_METHODS) ? &OTHER_METHODS[index] : NULL;
}

const CogradMethod *cograd_find_method(const char *name)
{
    for (int i = 0; method_at(i); i++)
        if (strcmp(method_at(i)->info.name, name) == 0)
            return method_at(i);
    return NULL;
}

const CogradMethodInfo *cograd_method_info(int index)
{
    const CogradMethod *method = method_at(index);
    return method ? &method->info : NULL;
}

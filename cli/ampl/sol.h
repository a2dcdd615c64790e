/* sol.h: the .sol file, always as text, which AMPL reads after a binary .nl file too. */
#ifndef COGRAD_AMPL_SOL_H
#define COGRAD_AMPL_SOL_H

#include "cli/ampl/keywords.h"
#include "compiler/nl/nl.h"

typedef struct {
    const char *message;        /* whole lines, none of them empty */
    const CogradResult *result; /* with both arrays of multipliers, unless nothing ran */
    const CogradProblem *problem;
    const double *x; /* NULL if nothing ran */
    int objective;   /* counted from 0; -1 if there are some and none was used */
    BoundSuffix bound_suffix;
} AmplAnswer;

void cograd_write_sol(FILE *stream, const NlHeader *header, const AmplAnswer *answer);

#endif

/* recall.h: solving again, for a caller that keeps a CogradRecall between solves. */
#ifndef COGRAD_CORE_RECALL_H
#define COGRAD_CORE_RECALL_H

#include "runtime/cograd_solver.h"

typedef struct CogradKeptFactor CogradKeptFactor;

/* What one solve leaves for the next of the same problem. It starts as zeros, but for `sizes`. */
typedef struct {
    int has_sizes;
    double *sizes;            /* room for the typical size of each variable */
    CogradKeptFactor *factor; /* the library keeps the analysis of a warm solve */
} CogradRecall;

/* cograd_minimize, which writes the recall and, if options->warm is set, also reads it. */
CogradStatus cograd_minimize_recalling(const CogradProblem *problem, const CogradOptions *options, double *x,
                                       CogradResult *result, CogradRecall *recall);

/* Frees what the solves have allocated for the recall. */
void cograd_forget_factor(CogradRecall *recall);

#endif

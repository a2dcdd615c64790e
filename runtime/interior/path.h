/* path.h: the interior-point method, which follows the minima of the barrier problem as mu falls to zero. */
#ifndef COGRAD_INTERIOR_PATH_H
#define COGRAD_INTERIOR_PATH_H

#include "runtime/interior/interior.h"

typedef struct {
    double mu, push; /* the first barrier parameter, and how far inside its bounds the start is moved */
    int adaptive;    /* let a predictor step choose mu for as long as that makes progress */
    int warm;        /* the iterate's multipliers are good */
    int curved; /* use the Hessian; without it, steps are the shortest that meet the linearised constraints */
} CogradPathStart;

/* Runs from the current point. */
CogradOutcome cograd_follow_path(CogradInterior *interior, CogradPathStart start);

#endif

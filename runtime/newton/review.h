/* review.h: the scale-free test of convergence.h, for a method that stops by its paper's test. */
#ifndef COGRAD_NEWTON_REVIEW_H
#define COGRAD_NEWTON_REVIEW_H

#include "runtime/core/run.h"

/* The test takes several times the memory of a conjugate-gradient method, which is why one chooses such a
 * method for more variables than this. */
enum { COGRAD_MOST_REVIEWED = 1000000 };

/* Sets the relative figures of a solved run, and its warning if they miss the tolerance. Without the memory
 * for that, the figures stay NaN. */
void cograd_review_solution(CogradRun *run);

#endif

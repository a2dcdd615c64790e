/* descent.h: the one driver behind every unconstrained method, a step at a time. */
#ifndef COGRAD_DESCENT_H
#define COGRAD_DESCENT_H

#include "runtime/search/ray.h"

typedef struct CogradDescent CogradDescent;

/* Prepares the named method, such as "hz" or "lbfgs", at the point of a started ray. A descent remembers
 * its steps, so a caller that has moved the ray itself makes a new one. Returns NULL if that ends the run. */
CogradDescent *cograd_descent_create(CogradRay *ray, const char *method);

/* Sets how far the first trial of the next step goes. */
void cograd_descent_set_length(CogradDescent *descent, double length);

/* Takes one step and adds it to run->iterations and run->work; reporting and stopping are the caller's.
 * Returns 0 if no step lowers f, even along -g. */
int cograd_descent_step(CogradDescent *descent);

/* Gives its memory back before the run ends. Accepts NULL. */
void cograd_descent_release(CogradDescent *descent);

/* The rows of the method table that this driver runs, and their entry point. */
int cograd_descent_method_count(void);
const CogradMethod *cograd_descent_method(int index);
void cograd_solve_descent(CogradRun *run);

#endif

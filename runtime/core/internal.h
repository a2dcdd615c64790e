/* internal.h: what the files of the core share with one another and with runtime/entry/. */
#ifndef COGRAD_INTERNAL_H
#define COGRAD_INTERNAL_H

#include "runtime/core/run.h"

/* Each of these returns 0 if it ends the run. cograd_begin_run needs a run that is all zeros but for its
 * problem, its options, its method and x. */
int cograd_begin_run(CogradRun *run);
int cograd_check_settings(CogradRun *run);
int cograd_load_jacobian(CogradRun *run); /* checks the callbacks too */
int cograd_prepare(CogradRun *run); /* checks and classifies the problem, and moves x inside its bounds */

/* Runs the method, unless the run has ended, and verifies its point. */
void cograd_solve_and_verify(CogradRun *run, CogradResult *result);

/* Writes how the run ended, and frees its memory. */
void cograd_end_run(CogradRun *run, CogradResult *result);

/* Moves run->x a little, within the bounds, to where every value and slope is finite, and says so in the
 * warning. Returns 0, with run->x as it was, if it finds no such point. */
int cograd_move_start(CogradRun *run);

/* cograd_hessian_product by the problem's callback. */
void cograd_exact_product(CogradRun *run, const double *x, double weight, const double *y,
                          const double *direction, double *product);

/* Allocates run->shifted_x on first use. Without memory it sets the product to NaN and returns 0. */
int cograd_reserve_shifted_x(CogradRun *run, size_t count, double *product);

/* Evaluates run->x afresh, settles the status, and fills the figures and multipliers of the result. */
void cograd_verify(CogradRun *run, CogradResult *result);

/* Adds text to the message of a run that has ended, as far as there is room. */
void cograd_append_message(CogradRun *run, const char *format, ...) COGRAD_PRINTF(2, 3);

#endif

/* course.c: the course of one run: its limits, the method, the verification and the result. */
#include "runtime/core/internal.h"
#include "runtime/core/platform.h"
#include "runtime/vector/vector.h"

#include <string.h>

int cograd_begin_run(CogradRun *run)
{
    const CogradOptions *options = &run->options;
    run->n = run->problem.variables;
    run->m = run->problem.constraints;
    run->lower = run->problem.lower;
    run->upper = run->problem.upper;
    run->relative_optimality = run->relative_violation = NAN;
    run->sense = run->problem.maximize ? -1 : 1;
    /* Without a hint, a gradient is taken to cost ten operations for each variable. */
    run->gradient_work = run->problem.gradient_work > 0 ? run->problem.gradient_work : 10.0 * run->n + 10;
    run->method_name = run->method ? run->method->info.name : "";
    if (!(options->tolerance >= 0 && cograd_finite(options->tolerance)))
        cograd_end(run, COGRAD_INVALID, "The tolerance must be a positive number.");
    else if (!(options->time_limit >= 0))
        cograd_end(run, COGRAD_INVALID, "The time limit must be a positive number.");
    else if (options->time_limit > 0 && !cograd_finite(run->started))
        cograd_end(run, COGRAD_INVALID, "A time limit needs a clock, and this solver has none.");
    if (run->ended || !run->method)
        return 0;
    run->tolerance = options->tolerance > 0 ? options->tolerance : COGRAD_DEFAULT_TOLERANCE;
    run->max_iterations = options->max_iterations ? options->max_iterations : run->method->max_iterations;
    if (run->max_iterations < 0)
        run->max_iterations = 0;
    run->threads = options->threads > 0 ? options->threads : 1;
    return cograd_prepare(run);
}

/* Gives the method's memory back for the verification, unless run->rounding, which that reads, lies in it. */
static void run_method(CogradRun *run)
{
    const CogradBlock *kept = run->blocks;
    run->method->solve(run);
    cograd_end(run, COGRAD_STALLED, "The method could go no further.");
    if (!run->rounding) {
        cograd_release_after(run, kept);
        run->shifted_x = NULL;
    }
}

/* The start is examined only once the method has refused it, so a good one costs no evaluation. */
static void solve_from_defined_start(CogradRun *run)
{
    long before = run->iterations;
    run_method(run);
    if (run->status != COGRAD_EVALUATION_ERROR || run->iterations > before || run->out_of_memory ||
        !cograd_move_start(run))
        return;
    cograd_resume(run);
    if (run->start)
        cograd_copy(run->n, run->x, run->start);
    run_method(run);
}

void cograd_solve_and_verify(CogradRun *run, CogradResult *result)
{
    if (run->out_of_memory)
        return;
    if (!run->ended)
        solve_from_defined_start(run);
    if (run->status != COGRAD_INVALID)
        cograd_verify(run, result);
}

void cograd_end_run(CogradRun *run, CogradResult *result)
{
    if (run->out_of_memory) {
        cograd_resume(run);
        cograd_end(run, COGRAD_OUT_OF_MEMORY,
                   "There is not enough memory; without constraints, the method hz needs the least.");
    }
    cograd_release_after(run, NULL);
    result->status = run->status;
    result->method = run->method_name;
    result->iterations = run->iterations;
    result->relative_optimality = run->relative_optimality;
    result->relative_violation = run->relative_violation;
    memcpy(result->message, run->message, sizeof result->message);
    memcpy(result->warning, run->warning, sizeof result->warning);
}

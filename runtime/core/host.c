/* host.c: the library's clock and text for platform.h, and its reports to a caller's progress callback. */
#include "runtime/core/platform.h"

#include <stdio.h>
#include <time.h>

double cograd_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void cograd_compose_list(char *text, size_t size, const char *format, va_list arguments)
{
    (void)vsnprintf(text, size, format, arguments);
}

void cograd_show(CogradRun *run, const double *x, double value, double optimality, double violation,
                 double step, const char *phase)
{
    if (run->options.progress && !run->progress_cancelled) {
        CogradProgress progress;
        progress.iteration = run->iterations;
        progress.objective = run->sense * value;
        progress.optimality = optimality;
        progress.violation = violation;
        progress.step = step;
        progress.evaluations =
            run->objective_evaluations + run->gradient_evaluations + run->hessian_evaluations;
        progress.seconds = cograd_elapsed(run);
        progress.x = x;
        progress.phase = phase;
        progress.detail_count = run->detail_count;
        progress.detail_names = run->detail_names;
        progress.details = run->details;
        run->progress_cancelled = run->options.progress(run->options.progress_context, &progress);
    }
}

/* platform.h: what a run needs from the machine, besides the memory of run.h. The library has these in
 * host.c and recall.c; an exported solver has its own, which use neither the heap nor stdio. */
#ifndef COGRAD_CORE_PLATFORM_H
#define COGRAD_CORE_PLATFORM_H

#include "runtime/core/run.h"
#include "runtime/sparse/factor.h"

#include <stdarg.h>

/* Seconds from any origin, or NaN where there is no clock. */
double cograd_clock(void);

static inline double cograd_elapsed(const CogradRun *run)
{
    return cograd_clock() - run->started;
}

/* As vsnprintf, for %s, %d, %ld and %g with any precision. */
void cograd_compose_list(char *text, size_t size, const char *format, va_list arguments);

/* An analysed factor for a part of the pattern of [H J'; J 0], or NULL without memory. A run has one at a
 * time. Returning accepts NULL. */
CogradFactor *cograd_obtain_factor(CogradRun *run, const CogradSymmetric *pattern);
void cograd_return_factor(CogradRun *run, CogradFactor *factor);

#endif

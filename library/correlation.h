/* correlation.h: the correlation of two of a fit's parameters. */
#ifndef COGRAD_CORRELATION_H
#define COGRAD_CORRELATION_H

#include "library/cograd.h"

#include <math.h>

/* C[a][b] / (s[a] s[b]), held to [-1, 1] against rounding. NaN where a standard error s is 0 or not finite.
 * The statistics must have their covariance C. */
static inline double cograd_correlation(const CogradStatistics *statistics, int a, int b)
{
    double errors = statistics->estimates[a].standard_error * statistics->estimates[b].standard_error;
    if (!(errors > 0 && isfinite(errors)))
        return NAN;
    double covariance = statistics->covariance[(long)a * statistics->parameters + b];
    return a == b ? 1 : fmax(-1, fmin(1, covariance / errors));
}

#endif

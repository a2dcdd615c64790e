/* portable.h: what differs between the compilers that build the runtime (C99, C11, C++ and tcc). */
#ifndef COGRAD_PORTABLE_H
#define COGRAD_PORTABLE_H

#include <float.h>
#include <math.h>
#include <stddef.h>

#if defined(__GNUC__) && !defined(__TINYC__)
#define COGRAD_RESTRICT __restrict__
#define COGRAD_PRINTF(string, first) __attribute__((format(printf, string, first)))
#else
#define COGRAD_RESTRICT
#define COGRAD_PRINTF(string, first)
#endif

#define COGRAD_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

static inline int cograd_finite(double value)
{
    return fabs(value) <= DBL_MAX;
}

/* Unlike fmax and fmin these are never calls, and a NaN in either argument comes through. */
static inline double cograd_larger(double a, double b)
{
    return a > b || a != a ? a : b;
}

static inline double cograd_smaller(double a, double b)
{
    return a < b || a != a ? a : b;
}

static inline double cograd_clamp(double value, double lower, double upper)
{
    return value < lower ? lower : value > upper ? upper : value;
}

/* Pseudo-random in (-1, 1), by a multiplicative hash: repeatable, and with no pattern that a model's symmetry
 * could share. The masks give the same numbers whether a long has 32 bits or 64. */
static inline double cograd_noise(int seed, int index)
{
    unsigned long bits =
        ((unsigned long)index + 1 + 7919 * (unsigned long)seed) * 2654435761UL & 0xffffffffUL;
    bits = (bits ^ bits >> 15) * 2246822519UL & 0xffffffffUL;
    return ((double)(long)(bits >> 12) + 0.5) / 524288 - 1;
}

static inline void cograd_swap_vectors(double **a, double **b)
{
    double *kept = *a;
    *a = *b;
    *b = kept;
}

#endif

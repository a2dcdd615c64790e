/* vector.h: passes over vectors of n doubles.
 *
 * Every sum is taken in an order that depends on n alone, so a result has the same bits for any number of
 * threads and on every instruction set. `threads` is an upper limit: short vectors use one.
 * An output may be the same array as an input, but may not overlap one in any other way. */
#ifndef COGRAD_VECTOR_H
#define COGRAD_VECTOR_H

#include <math.h>
#include <string.h>

double cograd_dot(int threads, int n, const double *a, const double *b);

/* max |a[i]|, or NaN if an entry is not finite. */
double cograd_largest(int threads, int n, const double *a);

/* The first i with the largest |a[i]|; 0 if n is 0. */
static inline int cograd_largest_at(int n, const double *a)
{
    int at = 0;
    for (int i = 1; i < n; i++)
        at = fabs(a[i]) > fabs(a[at]) ? i : at;
    return at;
}

static inline void cograd_copy(int n, const double *from, double *to)
{
    if (n > 0 && from != to)
        memcpy(to, from, (size_t)n * sizeof *to);
}

static inline void cograd_zero(int n, double *a)
{
    if (n > 0)
        memset(a, 0, (size_t)n * sizeof *a);
}

/* out = s a */
void cograd_scale(int threads, int n, double s, const double *a, double *out);

/* out = s a + t b */
void cograd_combine(int threads, int n, double s, const double *a, double t, const double *b, double *out);

/* out = a + t b */
static inline void cograd_add_scaled(int threads, int n, const double *a, double t, const double *b,
                                     double *out)
{
    cograd_combine(threads, n, 1, a, t, b, out);
}

/* out = s a + t b; returns out.c, where c may be out. */
double cograd_combine_dot(int threads, int n, double s, const double *a, double t, const double *b,
                          double *out, const double *c);

/* All that a conjugate-gradient step needs to know of a new gradient g, with y = g - g0. */
typedef struct {
    double gd, gg, gy, yy;
    double largest; /* max |g[i]|; meaningful only if gg is not NaN */
} CogradProducts;

CogradProducts cograd_products(int threads, int n, const double *g, const double *g0, const double *d);

/* g.d and d.d, for a direction d. */
typedef struct {
    double gd, dd;
} CogradHeading;

/* d = s g + t d, and trial = x + step d. Returns g.d and d.d for the new d. */
CogradHeading cograd_turn(int threads, int n, double s, const double *g, double t, double *d, const double *x,
                          double step, double *trial);

#endif

/* vector.c: the passes of vector.h that Newton's method needs, as plain loops. */
#include "runtime/vector/vector.h"

#include "runtime/core/portable.h"

double cograd_dot(int threads, int n, const double *a, const double *b)
{
    double sums[2] = {n % 2 ? a[0] * b[0] : 0, 0};
    (void)threads;
    for (int i = n % 2; i < n; i += 2) {
        sums[0] += a[i] * b[i];
        sums[1] += a[i + 1] * b[i + 1];
    }
    return sums[0] + sums[1];
}

double cograd_largest(int threads, int n, const double *a)
{
    double largest = 0;
    (void)threads;
    for (int i = 0; i < n; i++)
        if (!(fabs(a[i]) <= largest) && !cograd_finite(largest = fabs(a[i])))
            return NAN;
    return largest;
}

void cograd_scale(int threads, int n, double s, const double *a, double *out)
{
    (void)threads;
    for (int i = 0; i < n; i++)
        out[i] = s * a[i];
}

void cograd_combine(int threads, int n, double s, const double *a, double t, const double *b, double *out)
{
    (void)threads;
    for (int i = 0; i < n; i++)
        out[i] = s * a[i] + t * b[i];
}

double cograd_combine_dot(int threads, int n, double s, const double *a, double t, const double *b,
                          double *out, const double *c)
{
    cograd_combine(threads, n, s, a, t, b, out);
    return cograd_dot(threads, n, out, c);
}

/* primitive_loops.h: included by primitives.c once for each instruction set, with WIDTH doubles in a vector.
 * Each loop runs over n instances. Its output may be one of its inputs, but overlaps none in another way.
 * An operand (a, u, b) stands for a * u[k] + b. compiler/codegen/imports.c declares the same signatures. */

#define EACH _Pragma("omp simd") for (long k = 0; k < n; k++)
#define PRIMITIVE(name, ...) TARGET static void NAMED(name)(long n, double *out, __VA_ARGS__)
#define U double a, const double *u, double b
#define V double c, const double *v, double d

typedef double NAMED(Vector) __attribute__((vector_size(8 * WIDTH)));

PRIMITIVE(fill, double value)
{
    EACH out[k] = value;
}

PRIMITIVE(ramp, double first, double step)
{
    EACH out[k] = first + step * (int)k;
}

PRIMITIVE(copy, U)
{
    EACH out[k] = a * u[k] + b;
}

PRIMITIVE(load_strided, const double *u, long stride)
{
    if (stride == 2) {
        EACH out[k] = u[2 * k];
        return;
    }
    EACH out[k] = u[stride * k];
}

PRIMITIVE(load_indexed, const double *u, const int *indices, long stride)
{
    for (long k = 0; k < n; k++)
        out[k] = u[indices[stride * k]];
}

PRIMITIVE(add_strided, long stride, U)
{
    if (stride == 1) {
        EACH out[k] += a * u[k] + b;
        return;
    }
    EACH out[stride * k] += a * u[k] + b;
}

PRIMITIVE(add_indexed, const int *indices, long stride, U)
{
    for (long k = 0; k < n; k++)
        out[indices[stride * k]] += a * u[k] + b;
}

PRIMITIVE(sum, U, V)
{
    EACH out[k] = (a * u[k] + b) + (c * v[k] + d);
}

PRIMITIVE(product, U, V)
{
    EACH out[k] = (a * u[k] + b) * (c * v[k] + d);
}

PRIMITIVE(quotient, U, V)
{
    EACH out[k] = (a * u[k] + b) / (c * v[k] + d);
}

PRIMITIVE(block_less, const double *u, const double *v)
{
    EACH out[k] = u[k] < v[k] ? 1 : u[k] >= v[k] ? 0 : (double)NAN;
}

PRIMITIVE(block_at_most, const double *u, const double *v)
{
    EACH out[k] = u[k] <= v[k] ? 1 : u[k] > v[k] ? 0 : (double)NAN;
}

PRIMITIVE(block_equal, const double *u, const double *v)
{
    EACH out[k] = u[k] == v[k] ? 1 : isunordered(u[k], v[k]) ? (double)NAN : 0;
}

PRIMITIVE(block_choose, const double *condition, const double *u, const double *v)
{
    EACH
    {
        double truth = condition[k], if_true = u[k], if_false = v[k];
        out[k] = truth > 0 ? if_true : truth == 0 ? if_false : truth;
    }
}

PRIMITIVE(block_fabs, const double *u)
{
    EACH out[k] = fabs(u[k]);
}

PRIMITIVE(block_sqrt, const double *u)
{
    EACH out[k] = sqrt(u[k]);
}

PRIMITIVE(map1, const double *u, double (*function)(double))
{
    for (long k = 0; k < n; k++)
        out[k] = function(u[k]);
}

PRIMITIVE(map2, const double *u, const double *v, double (*function)(double, double))
{
    for (long k = 0; k < n; k++)
        out[k] = function(u[k], v[k]);
}

/* A vector of the first `count` elements; the last of them fills the lanes that are left. */
TARGET static inline NAMED(Vector) NAMED(lanes)(const double *u, long count)
{
    NAMED(Vector) lanes;
    if (count >= WIDTH) {
        memcpy(&lanes, u, sizeof lanes);
        return lanes;
    }
    double padded[WIDTH];
    for (long k = 0; k < WIDTH; k++)
        padded[k] = u[k < count ? k : count - 1];
    memcpy(&lanes, padded, sizeof lanes);
    return lanes;
}

/* These two write whole vectors, so their output must be a scratch buffer. */
PRIMITIVE(vector_map1, const double *u, NAMED(Vector) (*function)(NAMED(Vector)))
{
    for (long k = 0; k < n; k += WIDTH) {
        NAMED(Vector) result = function(NAMED(lanes)(u + k, n - k));
        memcpy(out + k, &result, sizeof result);
    }
}

PRIMITIVE(vector_map2, const double *u, const double *v,
          NAMED(Vector) (*function)(NAMED(Vector), NAMED(Vector)))
{
    for (long k = 0; k < n; k += WIDTH) {
        NAMED(Vector) result = function(NAMED(lanes)(u + k, n - k), NAMED(lanes)(v + k, n - k));
        memcpy(out + k, &result, sizeof result);
    }
}

#include "compiler/jit/sine_cosine.h"

/* For ROW_VECTORS vectors: out[k] += weights[j] * u[k + step * j], for each j below `rows` in turn. */
TARGET static inline void NAMED(add_columns)(double *out, const double *u, long step, const double *weights,
                                             long rows)
{
    NAMED(Vector) sums[ROW_VECTORS];
#pragma GCC unroll ROW_VECTORS
    for (int v = 0; v < ROW_VECTORS; v++)
        sums[v] = NAMED(lanes)(out + v * WIDTH, WIDTH);
    for (long j = 0; j < rows; j++) {
#pragma GCC unroll ROW_VECTORS
        for (int v = 0; v < ROW_VECTORS; v++)
            sums[v] += weights[j] * NAMED(lanes)(u + step * j + v * WIDTH, WIDTH);
    }
#pragma GCC unroll ROW_VECTORS
    for (int v = 0; v < ROW_VECTORS; v++) {
        NAMED(Vector) sum = sums[v];
        memcpy(out + v * WIDTH, &sum, sizeof sum);
    }
}

/* out[k + shift * j] += weights[j] * u[k + step * j], for each j below `rows` in turn. The first and the last
 * row overlap, and no element is both read and written. */
PRIMITIVE(add_rows, long shift, const double *u, long step, const double *weights, long rows)
{
    /* Every row reaches out[first] to out[end - 1]. The ends that stick out are added row by row. */
    long drift = shift * (rows - 1), first = drift > 0 ? drift : 0, end = first;
    for (; end + ROW_VECTORS * WIDTH <= first + n - labs(drift); end += ROW_VECTORS * WIDTH)
        NAMED(add_columns)(out + end, u + end, step - shift, weights, rows);
    for (long j = 0; j < rows; j++) {
        long done = end - shift * j;
        NAMED(add_strided)(first - shift * j, out + shift * j, 1, weights[j], u + step * j, 0);
        NAMED(add_strided)(n - done, out + end, 1, weights[j], u + step * j + done, 0);
    }
}

TARGET static double NAMED(total)(long n, U)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (long k = 0; k < n; k++)
        sum += a * u[k] + b;
    return sum;
}

#define ROW(name)                                                                                            \
    {                                                                                                        \
#name, (AnyFunction *)NAMED(name)                                                                    \
    }

static const Primitive NAMED(LIST)[] = {
    ROW(fill),        ROW(ramp),          ROW(copy),        ROW(load_strided), ROW(load_indexed),
    ROW(add_strided), ROW(add_indexed),   ROW(sum),         ROW(product),      ROW(quotient),
    ROW(block_less),  ROW(block_at_most), ROW(block_equal), ROW(block_choose), ROW(block_fabs),
    ROW(block_sqrt),  ROW(map1),          ROW(map2),        ROW(vector_map1),  ROW(vector_map2),
    ROW(sine_cosine), ROW(add_rows),      ROW(total),       {NULL, NULL}};

#undef EACH
#undef PRIMITIVE
#undef U
#undef V
#undef ROW

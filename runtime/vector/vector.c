#include "runtime/vector/vector.h"

#include "runtime/core/portable.h"

#include <stdint.h>
#include <string.h>

/* A vector is cut into spans by its length alone. Within a span entry i adds to lane i mod 8, and lanes and
 * spans are then added in order, so neither the threads nor the width of a register can change a sum. */
enum {
    PASS_LANES = 8,
    PASS_SUMS = 4,
    PASS_MOST_SPANS = 48,
    PASS_LEAST_SPAN = 8192,
    PASS_STREAMED_FROM = 4000000, /* a vector this long has left the caches before it is read again */
    PASS_THREADED_FROM = 131072   /* below this, moving vectors between caches costs what a thread gains */
};

#if defined(__GNUC__) && !defined(__TINYC__) && !defined(COGRAD_STANDALONE)
#define PASS_INLINE static inline __attribute__((always_inline))
#if defined(__clang__)
#define PASS_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define PASS_INDEPENDENT _Pragma("GCC ivdep") _Pragma("GCC unroll 4")
#endif
#if defined(__x86_64__)
#define PASS_DISPATCH
#include <emmintrin.h>
#endif
#else
#define PASS_INLINE static inline
#define PASS_INDEPENDENT
#endif

typedef enum {
    PASS_DOT,
    PASS_LARGEST,
    PASS_SCALE,
    PASS_COMBINE,
    PASS_COMBINE_DOT,
    PASS_PRODUCTS,
    PASS_TURN
} PassKind;

typedef struct {
    PassKind kind;
    const double *a, *b, *c;
    double *out, *trial;
    double s, t, step;
    int streamed; /* `trial`, or without one `out`, is to be written past the caches */
} VectorPass;

typedef struct {
    double sum[PASS_SUMS], largest;
} PassTotals;

typedef struct {
    double sum[PASS_SUMS][PASS_LANES], largest[PASS_LANES];
    double line[PASS_LANES]; /* of a streamed vector */
} PassLanes;

PASS_INLINE double pass_peak(double peak, double entry)
{
    double size = fabs(entry);
    return size > peak ? size : peak;
}

/* Every kernel, for one entry. The kind and `streams` are constants wherever this is inlined. */
PASS_INLINE void pass_entry(PassKind kind, int streams, const VectorPass *p, ptrdiff_t i, PassLanes *lanes,
                            int lane)
{
    double a = p->a[i];
    if (kind == PASS_DOT) {
        lanes->sum[0][lane] += a * p->b[i];
    } else if (kind == PASS_LARGEST) {
        lanes->sum[0][lane] += a * 0; /* NaN unless a is finite */
        lanes->largest[lane] = pass_peak(lanes->largest[lane], a);
    } else if (kind == PASS_SCALE) {
        p->out[i] = p->s * a;
    } else if (kind == PASS_PRODUCTS) {
        double y = a - p->b[i];
        lanes->sum[0][lane] += a * p->c[i];
        lanes->sum[1][lane] += a * a;
        lanes->sum[2][lane] += a * y;
        lanes->sum[3][lane] += y * y;
        lanes->largest[lane] = pass_peak(lanes->largest[lane], a);
    } else {
        double combined = p->s * a + p->t * p->b[i];
        *(streams && kind == PASS_COMBINE ? &lanes->line[lane] : &p->out[i]) = combined;
        if (kind == PASS_COMBINE_DOT)
            lanes->sum[0][lane] += combined * p->c[i];
        if (kind == PASS_TURN) {
            lanes->sum[0][lane] += a * combined;
            lanes->sum[1][lane] += combined * combined;
            *(streams ? &lanes->line[lane] : &p->trial[i]) = p->c[i] + p->step * combined;
        }
    }
}

PASS_INLINE double pass_fold(const double *lane)
{
    return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
}

/* An ordinary store first reads what it replaces, which is a quarter of the traffic of a + t b. */
PASS_INLINE void pass_stream(double *to, const double *line)
{
#ifdef PASS_DISPATCH
    PASS_INDEPENDENT
    for (int lane = 0; lane < PASS_LANES; lane += 2)
        _mm_stream_pd(to + lane, _mm_loadu_pd(line + lane));
#else
    memcpy(to, line, PASS_LANES * sizeof *to);
#endif
}

static int pass_streamable(const double *vector, int n)
{
#ifdef PASS_DISPATCH
    return n >= PASS_STREAMED_FROM && (uintptr_t)vector % sizeof(__m128d) == 0;
#else
    (void)vector;
    (void)n;
    return 0;
#endif
}

PASS_INLINE PassTotals pass_loop(PassKind kind, int streams, const VectorPass *shared, ptrdiff_t begin,
                                 ptrdiff_t end)
{
    const VectorPass pass = *shared; /* a copy, which the stores cannot alias */
    PassLanes lanes = {{{0}}, {0}, {0}}, rest = {{{0}}, {0}, {0}};
    ptrdiff_t i = begin;
    for (; i + PASS_LANES <= end; i += PASS_LANES) {
        PASS_INDEPENDENT
        for (int lane = 0; lane < PASS_LANES; lane++)
            pass_entry(kind, streams, &pass, i + lane, &lanes, lane);
        if (streams)
            pass_stream((kind == PASS_TURN ? pass.trial : pass.out) + i, lanes.line);
    }
    for (; i < end; i++)
        pass_entry(kind, 0, &pass, i, &rest, 0);
#ifdef PASS_DISPATCH
    if (streams)
        _mm_sfence();
#endif

    PassTotals totals = {{0}, 0};
    int sums = kind == PASS_PRODUCTS ? 4 : kind == PASS_TURN ? 2 : 1;
    for (int k = 0; k < sums; k++)
        totals.sum[k] = pass_fold(lanes.sum[k]) + rest.sum[k][0];
    if (kind == PASS_PRODUCTS || kind == PASS_LARGEST) {
        totals.largest = rest.largest[0];
        for (int lane = 0; lane < PASS_LANES; lane++)
            totals.largest = pass_peak(totals.largest, lanes.largest[lane]);
    }
    return totals;
}

PASS_INLINE PassTotals pass_span(const VectorPass *pass, int begin, int end)
{
    switch (pass->kind) {
    case PASS_DOT:
        return pass_loop(PASS_DOT, 0, pass, begin, end);
    case PASS_LARGEST:
        return pass_loop(PASS_LARGEST, 0, pass, begin, end);
    case PASS_SCALE:
        return pass_loop(PASS_SCALE, 0, pass, begin, end);
    case PASS_COMBINE:
        return pass->streamed ? pass_loop(PASS_COMBINE, 1, pass, begin, end)
                              : pass_loop(PASS_COMBINE, 0, pass, begin, end);
    case PASS_COMBINE_DOT:
        return pass_loop(PASS_COMBINE_DOT, 0, pass, begin, end);
    case PASS_PRODUCTS:
        return pass_loop(PASS_PRODUCTS, 0, pass, begin, end);
    default:
        return pass->streamed ? pass_loop(PASS_TURN, 1, pass, begin, end)
                              : pass_loop(PASS_TURN, 0, pass, begin, end);
    }
}

#ifdef PASS_DISPATCH
__attribute__((target("avx512f"))) static PassTotals pass_span_avx512(const VectorPass *pass, int begin,
                                                                      int end)
{
    return pass_span(pass, begin, end);
}

__attribute__((target("avx2"))) static PassTotals pass_span_avx2(const VectorPass *pass, int begin, int end)
{
    return pass_span(pass, begin, end);
}
#endif

static PassTotals pass_span_best(const VectorPass *pass, int begin, int end)
{
#ifdef PASS_DISPATCH
    if (end - begin >= 2 * PASS_LANES) {
        if (__builtin_cpu_supports("avx512f"))
            return pass_span_avx512(pass, begin, end);
        if (__builtin_cpu_supports("avx2"))
            return pass_span_avx2(pass, begin, end);
    }
#endif
    return pass_span(pass, begin, end);
}

static PassTotals pass_part(const VectorPass *pass, int n, int spans, int k)
{
    int length = n / spans / PASS_LANES * PASS_LANES;
    return pass_span_best(pass, k * length, k + 1 == spans ? n : (k + 1) * length);
}

static void pass_parts(const VectorPass *pass, int threads, int n, int spans, PassTotals *parts)
{
#if defined(_OPENMP) && !defined(COGRAD_STANDALONE)
    if (threads > 1 && n >= PASS_THREADED_FROM) {
#pragma omp parallel for schedule(static) num_threads(threads < spans ? threads : spans)
        for (int k = 0; k < spans; k++)
            parts[k] = pass_part(pass, n, spans, k);
        return;
    }
#endif
    (void)threads;
    for (int k = 0; k < spans; k++)
        parts[k] = pass_part(pass, n, spans, k);
}

static PassTotals pass_run(const VectorPass *pass, int threads, int n)
{
    int spans = n / PASS_LEAST_SPAN;
    if (spans < 2)
        return pass_span_best(pass, 0, n);
    if (spans > PASS_MOST_SPANS)
        spans = PASS_MOST_SPANS;
    PassTotals parts[PASS_MOST_SPANS], totals = {{0}, 0};
    pass_parts(pass, threads, n, spans, parts);
    for (int k = 0; k < spans; k++) {
        for (int i = 0; i < PASS_SUMS; i++)
            totals.sum[i] += parts[k].sum[i];
        totals.largest = pass_peak(totals.largest, parts[k].largest);
    }
    return totals;
}

static VectorPass pass_reading(PassKind kind, const double *a, const double *b, const double *c)
{
    VectorPass pass = {kind, a, b, c, NULL, NULL, 0, 0, 0, 0};
    return pass;
}

static VectorPass pass_writing(PassKind kind, double s, const double *a, double t, const double *b,
                               double *out)
{
    VectorPass pass = pass_reading(kind, a, b, NULL);
    pass.s = s;
    pass.t = t;
    pass.out = out;
    return pass;
}

double cograd_dot(int threads, int n, const double *a, const double *b)
{
    VectorPass pass = pass_reading(PASS_DOT, a, b, NULL);
    PassTotals totals = pass_run(&pass, threads, n);
    return totals.sum[0];
}

double cograd_largest(int threads, int n, const double *a)
{
    VectorPass pass = pass_reading(PASS_LARGEST, a, NULL, NULL);
    PassTotals totals = pass_run(&pass, threads, n);
    return totals.largest + totals.sum[0];
}

void cograd_scale(int threads, int n, double s, const double *a, double *out)
{
    VectorPass pass = pass_writing(PASS_SCALE, s, a, 0, NULL, out);
    pass_run(&pass, threads, n);
}

void cograd_combine(int threads, int n, double s, const double *a, double t, const double *b, double *out)
{
    VectorPass pass = pass_writing(PASS_COMBINE, s, a, t, b, out);
    pass.streamed = out != a && out != b && pass_streamable(out, n);
    pass_run(&pass, threads, n);
}

double cograd_combine_dot(int threads, int n, double s, const double *a, double t, const double *b,
                          double *out, const double *c)
{
    VectorPass pass = pass_writing(PASS_COMBINE_DOT, s, a, t, b, out);
    pass.c = c;
    PassTotals totals = pass_run(&pass, threads, n);
    return totals.sum[0];
}

CogradProducts cograd_products(int threads, int n, const double *g, const double *g0, const double *d)
{
    VectorPass pass = pass_reading(PASS_PRODUCTS, g, g0, d);
    PassTotals totals = pass_run(&pass, threads, n);
    CogradProducts products = {totals.sum[0], totals.sum[1], totals.sum[2], totals.sum[3], totals.largest};
    return products;
}

CogradHeading cograd_turn(int threads, int n, double s, const double *g, double t, double *d, const double *x,
                          double step, double *trial)
{
    VectorPass pass = pass_writing(PASS_TURN, s, g, t, d, d);
    pass.c = x;
    pass.step = step;
    pass.trial = trial;
    pass.streamed = pass_streamable(trial, n);
    PassTotals totals = pass_run(&pass, threads, n);
    CogradHeading heading = {totals.sum[0], totals.sum[1]};
    return heading;
}

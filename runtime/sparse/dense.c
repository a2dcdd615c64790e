#include "runtime/sparse/dense.h"

#include <string.h>

enum {
    DENSE_RUN = COGRAD_DENSE_RUN,
    DENSE_PACKED_FROM = 72,    /* rows: fewer lie close enough together as they are */
    DENSE_THREADED_FROM = 160, /* rows */
    DENSE_BLOCK = 64           /* runs of A that stay in the second-level cache while C goes by */
};

#ifdef _OPENMP
#define DENSE_EACH_STRIP _Pragma("omp parallel for schedule(static, 1) num_threads(threads)")
#else
#define DENSE_EACH_STRIP
#endif

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and attributes. */
/* Defines the kernels for a register type that holds `lanes` doubles. A tile has as many columns as give it
 * eight registers of sums, which is what two multiply-adds a cycle with a latency of four need. */
#define DENSE_KERNELS(name, attributes, Register, lanes)                                                     \
    attributes static void dense_rows_##name(const CogradUpdate *update, const double *source,               \
                                             double *target, size_t first, const size_t count)               \
    {                                                                                                        \
        Register sum[8];                                                                                     \
        const double *a = update->a + first, *b = update->b;                                                 \
        for (size_t k = 0; k < count; k++)                                                                   \
            sum[k] = ((const Register *)(source + first))[k];                                                \
        for (size_t p = 0; p < update->width; p++, a += update->stride, b += update->stride)                 \
            for (size_t k = 0; k < count; k++)                                                               \
                sum[k] -= ((const Register *)a)[k] * *b;                                                     \
        for (size_t k = 0; k < count; k++)                                                                   \
            ((Register *)(target + first))[k] = sum[k];                                                      \
    }                                                                                                        \
    attributes static void dense_column_##name(const CogradUpdate *update, const double *source,             \
                                               double *target)                                               \
    {                                                                                                        \
        size_t i = 0;                                                                                        \
        for (; i + 8 * (size_t)(lanes) <= update->rows; i += 8 * (size_t)(lanes))                            \
            dense_rows_##name(update, source, target, i, 8);                                                 \
        for (; i + 4 * (size_t)(lanes) <= update->rows; i += 4 * (size_t)(lanes))                            \
            dense_rows_##name(update, source, target, i, 4);                                                 \
        for (; i < update->rows; i += DENSE_RUN)                                                             \
            dense_rows_##name(update, source, target, i, DENSE_RUN / (lanes));                               \
    }                                                                                                        \
    attributes static void dense_tile_##name(const double *a, const double *b, size_t step, size_t width,    \
                                             double *c, size_t stride)                                       \
    {                                                                                                        \
        Register sum[lanes][DENSE_RUN / (lanes)];                                                            \
        for (size_t j = 0; j < (lanes); j++)                                                                 \
            for (size_t k = 0; k < DENSE_RUN / (lanes); k++)                                                 \
                sum[j][k] = ((const Register *)(c + j * stride))[k];                                         \
        for (size_t p = 0; p < width; p++, a += step, b += step)                                             \
            for (size_t j = 0; j < (lanes); j++)                                                             \
                for (size_t k = 0; k < DENSE_RUN / (lanes); k++)                                             \
                    sum[j][k] -= ((const Register *)a)[k] * b[j];                                            \
        for (size_t j = 0; j < (lanes); j++)                                                                 \
            for (size_t k = 0; k < DENSE_RUN / (lanes); k++)                                                 \
                ((Register *)(c + j * stride))[k] = sum[j][k];                                               \
    }                                                                                                        \
    attributes static void dense_strip_##name(const double *a, const double *b, size_t step, size_t skip,    \
                                              size_t width, size_t runs, double *c, size_t stride)           \
    {                                                                                                        \
        for (size_t run = 0; run < runs; run++, a += skip, c += DENSE_RUN)                                   \
            for (size_t j = 0; j < DENSE_RUN; j += (lanes))                                                  \
                dense_tile_##name(a, b + j, step, width, c + j * stride, stride);                            \
    }                                                                                                        \
    static const CogradDenseKernels dense_##name = {lanes, dense_column_##name, dense_strip_##name};

/* NOLINTEND(bugprone-macro-parentheses) */

#if defined(__GNUC__) && !defined(__TINYC__)
typedef double DensePair __attribute__((vector_size(16), aligned(8), may_alias));
DENSE_KERNELS(plain, __attribute__((flatten)), DensePair, 2)
#else
DENSE_KERNELS(plain, , double, 1)
#endif

#if defined(__x86_64__) && defined(__GNUC__)
typedef double DenseFour __attribute__((vector_size(32), aligned(8), may_alias));
typedef double DenseEight __attribute__((vector_size(64), aligned(8), may_alias));
DENSE_KERNELS(avx2, __attribute__((flatten, target("avx2,fma"))), DenseFour, 4)
DENSE_KERNELS(avx512, __attribute__((flatten, target("avx512f"))), DenseEight, 8)
#endif

const CogradDenseKernels *cograd_dense_kernels(void)
{
#if defined(__x86_64__) && defined(__GNUC__)
    if (__builtin_cpu_supports("avx512f"))
        return &dense_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &dense_avx2;
#endif
    return &dense_plain;
}

/* Makes each run of rows contiguous. */
static void dense_pack(const CogradUpdate *update, const double *from, double *to)
{
    for (size_t i = 0; i < update->rows; i += DENSE_RUN)
        for (size_t p = 0; p < update->width; p++, to += DENSE_RUN)
            memcpy(to, from + p * update->stride + i, DENSE_RUN * sizeof *to);
}

/* A and B as they are laid out for the kernel, with C. */
typedef struct {
    const CogradDenseKernels *kernels;
    const double *a, *b;
    size_t step, skip, width, stride;
    double *c;
} DenseLayout;

/* The runs of rows from `top` up to `end`, in run j of the columns. */
static void dense_update_strip(const DenseLayout *laid, size_t j, size_t top, size_t end)
{
    size_t i = j > top ? j : top;
    laid->kernels->strip(laid->a + i * laid->skip, laid->b + j * laid->skip, laid->step, laid->skip,
                         laid->width, end - i, laid->c + DENSE_RUN * (j * laid->stride + i), laid->stride);
}

void cograd_dense_update(const CogradDenseKernels *kernels, const CogradUpdate *update, double *c,
                         double *packed, int threads)
{
    DenseLayout laid = {kernels,   update->a,     update->b,      update->stride,
                        DENSE_RUN, update->width, update->stride, c};
    size_t runs = update->rows / DENSE_RUN;
    if (update->rows >= DENSE_PACKED_FROM) {
        laid.a = packed;
        laid.b = packed + update->rows * update->width;
        laid.step = DENSE_RUN;
        laid.skip = DENSE_RUN * update->width;
        dense_pack(update, update->a, packed);
        dense_pack(update, update->b, packed + update->rows * update->width);
    }
    for (size_t top = 0; top < runs; top += DENSE_BLOCK) {
        long end = (long)(top + DENSE_BLOCK < runs ? top + DENSE_BLOCK : runs);
        if (threads > 1 && update->rows >= DENSE_THREADED_FROM) {
            DENSE_EACH_STRIP
            for (long j = 0; j < end; j++)
                dense_update_strip(&laid, (size_t)j, top, (size_t)end);
        } else {
            for (long j = 0; j < end; j++)
                dense_update_strip(&laid, (size_t)j, top, (size_t)end);
        }
    }
}

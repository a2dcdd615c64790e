#include "compiler/jit/primitives.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* Enough sums to keep the adders busy, and few enough for the registers. */
enum { ROW_VECTORS = 8 };

/* For sine_cosine.h. The first three parts of pi/2 have 33 bits, so their products with a q below 2^20 are
 * exact. Larger arguments, infinities and NaN go to the C library. */
enum { WAVE_RUN = 128 };
static const double HALF_PI[4] = {0x1.921fb544p+0, 0x1.0b4611a6p-34, 0x1.3198a2ep-69, 0x1.b839a252049c1p-104};
static const double LARGEST_REDUCED = 0x1p20;
static const double ROUNDING_SHIFT = 0x1.8p52; /* adding it leaves the nearest whole number in the low bits */
static const uint64_t SIGN_BIT = UINT64_C(1) << 63;
/* (sin r - r) / r^3 and (cos r - 1 + r^2 / 2) / r^4 in powers of r^2, interpolated at Chebyshev's points. */
static const double SINE_SERIES[6] = {-0.16666666666666666,    0.008333333333330936,
                                      -0.00019841269836740532, 2.7557316093198404e-06,
                                      -2.5051129896450185e-08, 1.5917988979397435e-10};
static const double COSINE_SERIES[6] = {0.041666666666666664,  -0.0013888888888887389,
                                        2.48015872987544e-05,  -2.755731726587808e-07,
                                        2.087614504941318e-09, -1.138254464534925e-11};

/* Indirect, so that the arguments are expanded first. */
#define JOINED(name, width) name##width
#define WIDE(name, width) JOINED(name, width)
#define NAMED(name) WIDE(name##_, WIDTH)

#define WIDTH 2
#define TARGET
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#include "compiler/jit/primitive_loops.h"
#undef WIDTH
#undef TARGET
#undef MULTIPLY_ADD

#ifdef __x86_64__
#define WIDTH 4
#define TARGET __attribute__((target("avx2,fma")))
#define MULTIPLY_ADD _mm256_fmadd_pd
#include "compiler/jit/primitive_loops.h"
#undef WIDTH
#undef TARGET
#undef MULTIPLY_ADD

#define WIDTH 8
#define TARGET __attribute__((target("avx512f")))
#define MULTIPLY_ADD _mm512_fmadd_pd
#include "compiler/jit/primitive_loops.h"

Primitives cograd_primitives(int choice)
{
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    choice += __builtin_cpu_supports("avx512f") ? 0 : has_avx2 ? 1 : 2;
    switch (choice) {
    case 0:
        return (Primitives){LIST_8, "_ZGVeN8"};
    case 1:
        return (Primitives){LIST_4, "_ZGVdN4"};
    default:
        return (Primitives){choice == 2 ? LIST_2 : NULL, "_ZGVbN2"};
    }
}
#else
Primitives cograd_primitives(int choice)
{
    return (Primitives){choice ? NULL : LIST_2, NULL};
}
#endif

/* sine_cosine.h: a part of primitive_loops.h. With x = q pi/2 + r and |r| <= pi/4, sin x and cos x are
 * sin r and cos r in some order and with some signs, so the two cost little more than one. */

#define VECTOR NAMED(Vector)
#define BITS NAMED(Bits)
#define SPREAD(value) ((value) + (VECTOR){0})

typedef uint64_t BITS __attribute__((vector_size(8 * WIDTH)));

/* c[0] + c[1] z + ... + c[5] z^5, in pairs, which wait for one another less than Horner's steps do. */
TARGET static inline VECTOR NAMED(quintic)(const double c[6], VECTOR z)
{
    VECTOR low = MULTIPLY_ADD(z, SPREAD(c[1]), SPREAD(c[0])),
           middle = MULTIPLY_ADD(z, SPREAD(c[3]), SPREAD(c[2])),
           high = MULTIPLY_ADD(z, SPREAD(c[5]), SPREAD(c[4]));
    return MULTIPLY_ADD(MULTIPLY_ADD(high, z * z, middle), z * z, low);
}

/* Leaves r for each |x| in `reduced`, and q in the low bits of `turns`, below the sign of x. Returns whether
 * every x is in range. */
TARGET static inline bool NAMED(reduce)(long n, VECTOR *reduced, BITS *turns, const double *u)
{
    BITS beyond = {0};
    for (long k = 0; k < n; k += WIDTH) {
        BITS x = (BITS)NAMED(lanes)(u + k, n - k);
        VECTOR r = (VECTOR)(x & ~SIGN_BIT), shifted = MULTIPLY_ADD(r, SPREAD(M_2_PI), SPREAD(ROUNDING_SHIFT));
        VECTOR q = shifted - ROUNDING_SHIFT;
        beyond |= ~(BITS)(r <= LARGEST_REDUCED);
#pragma GCC unroll 4
        for (int part = 0; part < 4; part++)
            r = MULTIPLY_ADD(q, SPREAD(-HALF_PI[part]), r);
        reduced[k / WIDTH] = r;
        turns[k / WIDTH] = (BITS)shifted | (x & SIGN_BIT);
    }
    uint64_t any = 0;
    for (int lane = 0; lane < WIDTH; lane++)
        any |= beyond[lane];
    return !any;
}

TARGET static inline void NAMED(waves)(double *sines, double *cosines, VECTOR r, BITS turns)
{
    VECTOR z = r * r;
    BITS sine = (BITS)MULTIPLY_ADD(r * z, NAMED(quintic)(SINE_SERIES, z), r);
    BITS cosine = (BITS)MULTIPLY_ADD(z * z, NAMED(quintic)(COSINE_SERIES, z),
                                     MULTIPLY_ADD(z, SPREAD(-0.5), SPREAD(1.0)));
    /* An odd q swaps the two. Bit 1 of q negates the sine, and bit 1 of q + 1 the cosine. */
    BITS swap = (sine ^ cosine) & -(turns & 1);
    sine ^= swap ^ ((turns << 62 ^ turns) & SIGN_BIT);
    cosine ^= swap ^ ((turns + 1) << 62 & SIGN_BIT);
    memcpy(sines, &sine, sizeof sine);
    memcpy(cosines, &cosine, sizeof cosine);
}

/* Two short loops overlap their iterations better than one long one. */
TARGET static void NAMED(sine_cosine_run)(long n, double *sines, double *cosines, const double *u)
{
    VECTOR reduced[WAVE_RUN / WIDTH];
    BITS turns[WAVE_RUN / WIDTH];
    bool in_range = NAMED(reduce)(n, reduced, turns, u);
    for (long k = 0; k < n; k += WIDTH)
        NAMED(waves)(sines + k, cosines + k, reduced[k / WIDTH], turns[k / WIDTH]);
    for (long k = 0; k < n && !in_range; k++)
        if (!(fabs(u[k]) <= LARGEST_REDUCED))
            sincos(u[k], sines + k, cosines + k);
}

/* The sines go to `out`. Either result may be NULL; each gets whole vectors, and may not be the input. */
PRIMITIVE(sine_cosine, double *cosines, const double *u)
{
    double unwanted[WAVE_RUN];
    for (long k = 0; k < n; k += WAVE_RUN) {
        long count = n - k < WAVE_RUN ? n - k : WAVE_RUN;
        NAMED(sine_cosine_run)(count, out ? out + k : unwanted, cosines ? cosines + k : unwanted, u + k);
    }
}

#undef VECTOR
#undef BITS
#undef SPREAD

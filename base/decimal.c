#include "base/decimal.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

__extension__ typedef unsigned __int128 Wide;

enum { MOST_DIGITS = 19, LARGEST_POWER = 27 }; /* 10^19 and 5^27 fit in 64 bits */

static const uint64_t POWERS_OF_5[LARGEST_POWER + 1] = {1,
                                                        5,
                                                        25,
                                                        125,
                                                        625,
                                                        3125,
                                                        15625,
                                                        78125,
                                                        390625,
                                                        1953125,
                                                        9765625,
                                                        48828125,
                                                        244140625,
                                                        1220703125,
                                                        6103515625,
                                                        30517578125,
                                                        152587890625,
                                                        762939453125,
                                                        3814697265625,
                                                        19073486328125,
                                                        95367431640625,
                                                        476837158203125,
                                                        2384185791015625,
                                                        11920928955078125,
                                                        59604644775390625,
                                                        298023223876953125,
                                                        1490116119384765625,
                                                        7450580596923828125};

static bool is_digit(const char *at, const char *end)
{
    return at < end && (unsigned char)(*at - '0') < 10;
}

/* Joins neighbouring digits, then pairs, then fours, each in one multiplication. */
static inline bool read_eight_digits(const char *at, uint64_t *number)
{
    const uint64_t ones = 0x0101010101010101U;
    uint64_t word;
    memcpy(&word, at, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word ^= '0' * ones;
    if ((word | (word + (0x80 - 10) * ones)) & 0x80 * ones)
        return false;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ffU;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffffU;
    *number = (word * 10000 + (word >> 32)) & 0xffffffffU;
    return true;
}

/* Appends digits to a number, which wraps round if there are too many. */
static inline const char *read_digits(const char *at, const char *end, uint64_t *number)
{
    for (; is_digit(at, end); at++)
        *number = *number * 10 + (uint64_t)(*at - '0');
    return at;
}

static inline const char *read_many_digits(const char *at, const char *end, uint64_t *number)
{
    for (uint64_t eight; end - at >= 8 && read_eight_digits(at, &eight); at += 8)
        *number = *number * 100000000 + eight;
    return read_digits(at, end, number);
}

static long significant_digits(const char *at, const char *end, char mark)
{
    long count = 0;
    for (; at < end; at++)
        count += *at != mark && (count || *at != '0');
    return count;
}

/* Adds the exponent that follows its letter. NULL if it has no digits or too many. */
static const char *read_exponent(const char *at, const char *end, long *exponent)
{
    bool negative = at < end && *at == '-';
    const char *first = at + (negative || (at < end && *at == '+'));
    uint64_t size = 0;
    at = read_digits(first, end, &size);
    if (at == first || at - first > 4)
        return NULL;
    *exponent += negative ? -(long)size : (long)size;
    return at;
}

static double power_of_2(int exponent)
{
    uint64_t bits = (uint64_t)(1023 + exponent) << 52;
    double power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* digits * 10^k = digits * 5^k * 2^k. Integer arithmetic gives at least the first 61 bits, and a sticky bit
 * says whether any others are set, so the conversion to double is the only rounding. */
static double scale(uint64_t digits, int k)
{
    uint64_t power = POWERS_OF_5[k < 0 ? -k : k];
    /* Where both are exact as doubles, one division rounds correctly. */
    if (k <= 0 && !((digits | power) >> 53))
        return (double)(int64_t)digits / (double)(int64_t)power * power_of_2(k);
    int digits_shift = __builtin_clzll(digits), power_shift = __builtin_clzll(power);
    digits <<= digits_shift;
    power <<= power_shift;
    if (k >= 0) {
        Wide product = (Wide)digits * power;
        int64_t leading = (int64_t)(product >> 65) | (product << 63 != 0);
        return (double)leading * power_of_2(k + 65 - digits_shift - power_shift);
    }
    uint64_t quotient = (uint64_t)(((Wide)digits << 62) / power);
    int64_t leading = (int64_t)quotient | (quotient * power != digits << 62);
    return (double)leading * power_of_2(k - 62 - digits_shift + power_shift);
}

const char *cograd_scan_decimal(const char *at, const char *end, char mark, double *value)
{
    if (at == end)
        return NULL;
    int negative = *at == '-';
    const char *first = at + (negative | (*at == '+'));
    uint64_t digits = 0;
    at = read_digits(first, end, &digits);
    long count = at - first, exponent = 0;
    if (at < end && *at == mark) {
        const char *fraction = at + 1;
        at = read_many_digits(fraction, end, &digits);
        exponent = fraction - at;
        count -= exponent;
    }
    if (!count || (count > MOST_DIGITS && significant_digits(first, at, mark) > MOST_DIGITS))
        return NULL;
    if (at < end && ((*at | ' ') == 'e' || (*at | ' ') == 'd'))
        at = read_exponent(at + 1, end, &exponent);
    if (!at || exponent < -LARGEST_POWER || exponent > LARGEST_POWER)
        return NULL;
    *value = (1 - 2 * negative) * (digits ? scale(digits, (int)exponent) : 0.0);
    return at;
}

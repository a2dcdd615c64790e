#include "base/quantile.h"

#include <math.h>

enum { MOST_SUMMED = 1000 }; /* degrees of freedom; beyond, the expansion is exact to rounding */

/* The probability of [-t, t], for t = sqrt(degrees) tan(angle): Abramowitz and Stegun, 26.7.3 and 26.7.4. */
static double central_weight(long degrees, double angle)
{
    double cosine = cos(angle), term = degrees % 2 ? cosine : 1, sum = 0;
    for (long power = degrees % 2; power <= degrees - 2; power += 2) {
        sum += term;
        term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
    }
    return degrees % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

/* Fisher's expansion in 1 / degrees: 26.7.5. */
static double expanded_quantile(double degrees)
{
    double z = NORMAL_QUANTILE, s = z * z;
    double g1 = (s + 1) / 4, g2 = ((5 * s + 16) * s + 3) / 96, g3 = (((3 * s + 19) * s + 17) * s - 15) / 384;
    double g4 = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
    return z * (1 + (g1 + (g2 + (g3 + g4 / degrees) / degrees) / degrees) / degrees);
}

double cograd_student_quantile(long degrees)
{
    if (degrees < 1 || degrees > MOST_SUMMED)
        return degrees < 1 ? NAN : expanded_quantile((double)degrees);
    double low = 0, high = M_PI_2;
    for (int halving = 0; halving < 60; halving++)
        *(central_weight(degrees, (low + high) / 2) < 0.95 ? &low : &high) = (low + high) / 2;
    return sqrt((double)degrees) * tan(low);
}

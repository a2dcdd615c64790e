/* text.c: messages without stdio, whose printf takes from the heap on small systems. */
#include "runtime/core/platform.h"

#include <string.h>

typedef struct {
    char *at, *last; /* the last byte is kept for the end of the string */
} TextRoom;

static void text_put(TextRoom *room, const char *text, int most)
{
    for (; most != 0 && *text && room->at < room->last; most--)
        *room->at++ = *text++;
}

/* Writes a whole number as so many digits, and then takes the zeros off their end. */
static void text_digits(double whole, int count, char *digits)
{
    memset(digits, 0, (size_t)count + 1);
    for (int k = count - 1; k >= 0; k--) {
        double digit = fmod(whole, 10);
        digits[k] = (char)(digit != 0 || digits[k + 1] ? '0' + (int)digit : 0);
        whole = (whole - digit) / 10;
    }
}

/* value / 10^power, rounded. Two factors keep each of them in range. */
static double text_shifted(double value, int power)
{
    int half = power / 2;
    return rint(value * pow(10, -half) * pow(10, half - power));
}

/* As %g, for up to 15 digits; the last may differ where the number is next to a tie. */
static void text_number(TextRoom *room, double value, int precision)
{
    char digits[16];
    text_put(room, "-", value < 0);
    value = fabs(value);
    if (value == 0 || !cograd_finite(value)) {
        text_put(room, value == 0 ? "0" : value > 0 ? "inf" : "nan", -1);
        return;
    }
    int power = (int)floor(log10(value));
    power -= text_shifted(value, power + 1 - precision) < pow(10, precision - 1);
    power += text_shifted(value, power + 1 - precision) >= pow(10, precision);
    text_digits(text_shifted(value, power + 1 - precision), precision, digits);
    int plain = power >= -4 && power < precision, point = plain ? power + 1 : 1, count = (int)strlen(digits);
    for (int k = point > 0 ? 0 : point - 1; k < point || k < count; k++) {
        text_put(room, ".", k == point);
        text_put(room, k >= 0 && k < count ? digits + k : "0", 1);
    }
    if (plain)
        return;
    int size = power < 0 ? -power : power;
    char exponent[] = {(char)('0' + size / 100), (char)('0' + size / 10 % 10), (char)('0' + size % 10), 0};
    text_put(room, power < 0 ? "e-" : "e+", -1);
    text_put(room, exponent + (size < 100), -1);
}

void cograd_compose_list(char *text, size_t size, const char *format, va_list arguments)
{
    TextRoom room = {text, text + size - 1};
    for (; *format; format++) {
        int precision = -1;
        if (*format != '%') {
            text_put(&room, format, 1);
            continue;
        }
        if (*++format == '.')
            for (precision = 0; *++format == '*' || (*format >= '0' && *format <= '9');)
                precision = *format == '*' ? va_arg(arguments, int) : 10 * precision + (*format - '0');
        if (*format == 's')
            text_put(&room, va_arg(arguments, const char *), precision);
        else if (*format == 'g')
            text_number(&room, va_arg(arguments, double), precision > 0 ? precision : 6);
        else
            text_number(&room, *format == 'l' ? (double)va_arg(arguments, long) : va_arg(arguments, int), 15);
        format += *format == 'l';
    }
    *room.at = '\0';
}

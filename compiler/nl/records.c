/* records.c: letters, numbers and names, as text or as bytes. */
#include "compiler/nl/file.h"

#include "base/decimal.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_SHOWN = 40, MOST_DIGITS = 18 };
static const char AFTER_WORD[] = " \t\r\n#";

Span cograd_nl_span(const NlFile *file, const char *at)
{
    return (Span){file->first + (uint32_t)(at - file->bytes), 0};
}

_Noreturn static void refuse_ending(const NlFile *file, const char *what)
{
    cograd_fatal(file->diagnostics, cograd_nl_span(file, file->end),
                 "the file ends where it should have %s; it may have been cut short", what);
}

/* The text at the cursor is not what it should be. */
_Noreturn static void refuse_word(const NlFile *file, const char *what)
{
    size_t length = strcspn(file->at, AFTER_WORD);
    if (file->at + length == file->end)
        refuse_ending(file, what);
    bool is_shown = length && length <= LONGEST_SHOWN;
    for (size_t k = 0; k < length; k++)
        is_shown &= isgraph((unsigned char)file->at[k]) != 0;
    cograd_fatal(file->diagnostics, cograd_nl_span(file, file->at), "expected %s%s", what,
                 is_shown ? cograd_format(file->scratch, ", not '%.*s'", (int)length, file->at) : "");
}

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t' || byte == '\r';
}

static bool ends_word(char byte)
{
    return byte == '\n' || byte == '#' || is_blank(byte);
}

static const char *skip_blanks(NlFile *file)
{
    while (is_blank(*file->at))
        file->at++;
    return file->at;
}

static void take_bytes(NlFile *file, const char *what, void *value, int count)
{
    if (file->end - file->at < count)
        refuse_ending(file, what);
    memcpy(value, file->at, (size_t)count);
    for (int k = 0; file->swapped && k < count; k++)
        ((char *)value)[k] = file->at[count - 1 - k];
    file->at += count;
}

char cograd_nl_letter(NlFile *file, const char *what)
{
    if (file->at == file->end)
        refuse_ending(file, what);
    return *file->at++;
}

static long binary_whole(NlFile *file, const char *what, int bytes)
{
    int16_t narrow = 0;
    int32_t wide = 0;
    take_bytes(file, what, bytes == 2 ? (void *)&narrow : (void *)&wide, bytes);
    return bytes == 2 ? narrow : wide;
}

static long text_whole(NlFile *file, const char *what)
{
    const char *digits = file->at + (*file->at == '-'), *at = digits;
    long value = 0;
    for (; *at >= '0' && *at <= '9' && at - digits < MOST_DIGITS; at++)
        value = 10 * value + (*at - '0');
    if (at == digits || !ends_word(*at))
        refuse_word(file, what);
    value = *file->at == '-' ? -value : value;
    file->at = at;
    return value;
}

long cograd_nl_whole(NlFile *file, const char *what, int bytes, long least, long most)
{
    const char *start = file->binary ? file->at : skip_blanks(file);
    long value = file->binary ? binary_whole(file, what, bytes) : text_whole(file, what);
    if (value >= least && value <= most)
        return value;
    Span where = cograd_nl_span(file, start);
    if (most < least)
        cograd_fatal(file->diagnostics, where, "%ld cannot be %s: the header says that there is none", value,
                     what);
    cograd_fatal(file->diagnostics, where, "expected %s from %ld to %ld, not %ld", what, least, most, value);
}

int cograd_nl_index(NlFile *file, const char *what, int count)
{
    return (int)cograd_nl_whole(file, what, 4, 0, count - 1L);
}

int cograd_nl_count(NlFile *file, int least)
{
    const char *start = file->at;
    long count = cograd_nl_whole(file, "a count", 4, least, INT32_MAX);
    if (count > file->end - file->at)
        cograd_fatal(file->diagnostics, cograd_nl_span(file, start),
                     "the rest of the file cannot hold %ld entries; it may have been cut short", count);
    return (int)count;
}

static double text_number(NlFile *file)
{
    double value = 0;
    const char *start = file->at, *end = cograd_scan_decimal(start, file->end, '.', &value);
    if (!end && !isspace((unsigned char)*start)) {
        char *stop;
        value = strtod(start, &stop);
        end = stop;
    }
    if (!end || end == start || !ends_word(*end))
        refuse_word(file, "a number");
    file->at = end;
    return value;
}

double cograd_nl_number(NlFile *file)
{
    const char *start = file->binary ? file->at : skip_blanks(file);
    double value = 0;
    if (file->binary)
        take_bytes(file, "a number", &value, sizeof value);
    else
        value = text_number(file);
    if (isnan(value))
        cograd_fatal(file->diagnostics, cograd_nl_span(file, start),
                     "this number is NaN; some data of the model may be missing");
    return value;
}

const char *cograd_nl_word(NlFile *file)
{
    size_t length = file->binary ? (size_t)cograd_nl_count(file, 1) : strcspn(skip_blanks(file), AFTER_WORD);
    if (!length)
        refuse_word(file, "a name");
    char *word = cograd_take_string(file->scratch, file->at, length);
    for (size_t k = 0; file->binary && k < length; k++)
        word[k] = isprint((unsigned char)word[k]) ? word[k] : '?';
    file->at += length;
    return word;
}

bool cograd_nl_line_is_done(NlFile *file)
{
    return *skip_blanks(file) == '\n' || *file->at == '#';
}

/* The last line needs its end too: without it, the last number may have lost digits. */
void cograd_nl_end_record(NlFile *file)
{
    if (file->binary)
        return;
    if (!cograd_nl_line_is_done(file))
        refuse_word(file, "the end of the line");
    do {
        const char *end =
            *file->at == '\n' ? file->at : memchr(file->at, '\n', (size_t)(file->end - file->at));
        file->at = end ? end + 1 : file->end;
    } while (cograd_nl_line_is_done(file));
}

#include "base/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

static void make_room(Text *text, size_t extra)
{
    size_t needed = text->length + extra + 1;
    if (needed <= text->capacity)
        return;
    size_t capacity = 2 * needed + 64;
    text->at = cograd_resize(text->pool, text->at, 1, capacity);
    text->capacity = capacity;
}

void cograd_append_bytes(Text *text, const char *bytes, size_t length)
{
    make_room(text, length);
    if (length)
        memcpy(text->at + text->length, bytes, length);
    text->length += length;
    text->at[text->length] = '\0';
}

void cograd_append(Text *text, const char *string)
{
    cograd_append_bytes(text, string, strlen(string));
}

void cograd_append_list(Text *text, const char *format, va_list arguments)
{
    make_room(text, 0);
    va_list first_try;
    va_copy(first_try, arguments);
    int length = vsnprintf(text->at + text->length, text->capacity - text->length, format, first_try);
    va_end(first_try);
    if (length < 0)
        cograd_pool_exhausted(text->pool);
    if (text->length + (size_t)length >= text->capacity) {
        make_room(text, (size_t)length);
        vsnprintf(text->at + text->length, text->capacity - text->length, format, arguments);
    }
    text->length += (size_t)length;
}

void cograd_appendf(Text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cograd_append_list(text, format, arguments);
    va_end(arguments);
}

const char *cograd_text_string(const Text *text)
{
    return text->at ? text->at : "";
}

int cograd_character_count(const char *string)
{
    int count = 0;
    for (; *string; string++)
        count += (*string & 0xc0) != 0x80;
    return count;
}

bool cograd_has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && !strcasecmp(dot, extension);
}

char *cograd_format(Pool *pool, const char *format, ...)
{
    char brief[256];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(brief, sizeof brief, format, arguments);
    va_end(arguments);
    if (length < 0)
        cograd_pool_exhausted(pool);
    if ((size_t)length < sizeof brief)
        return cograd_take_string(pool, brief, (size_t)length);
    char *string = TAKE(pool, char, length + 1L);
    va_start(arguments, format);
    vsnprintf(string, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return string;
}

/* text.h: building strings in a pool. Numbers follow the thread's locale, which the library sets to "C". */
#ifndef COGRAD_TEXT_H
#define COGRAD_TEXT_H

#include "base/pool.h"

#include <stdarg.h>
#include <stdbool.h>

#define PRINTF_LIKE(format_place, first_place) __attribute__((format(printf, format_place, first_place)))

/* Starts as {pool}. Once anything is appended, `at` ends in a NUL and is a block from cograd_resize. */
typedef struct {
    Pool *pool;
    char *at;
    size_t length, capacity;
} Text;

void cograd_append_bytes(Text *text, const char *bytes, size_t length);
void cograd_append(Text *text, const char *string);
void cograd_appendf(Text *text, const char *format, ...) PRINTF_LIKE(2, 3);
void cograd_append_list(Text *text, const char *format, va_list arguments) PRINTF_LIKE(2, 0);
/* The text so far; "" if there is none. */
const char *cograd_text_string(const Text *text);

/* Of UTF-8 text; about its width on a terminal. */
int cograd_character_count(const char *string);

/* In any letter case. The extension begins with its dot. */
bool cograd_has_extension(const char *path, const char *extension);

/* A formatted string that lasts as long as the pool. */
char *cograd_format(Pool *pool, const char *format, ...) PRINTF_LIKE(2, 3);

#endif

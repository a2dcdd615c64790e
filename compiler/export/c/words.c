#include "compiler/export/c/words.h"

#include "base/cells.h"
#include "base/digits.h"

#include <ctype.h>
#include <string.h>

enum { COMMENT_WIDTH = 96, LONGEST_LITERAL = 4000, LONGEST_IDENTIFIER = 56 };

/* The keywords of C23 and C++23, and the macros and types that compilers and standard headers spell in small
 * letters. The functions of libm may be hidden by a local name, unless the code calls them. */
static const char KEYWORDS[] =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t "
    "class co_await co_return co_yield compl complex concept const const_cast consteval constexpr constinit "
    "continue decltype default delete do double dynamic_cast else enum errno explicit export extern false "
    "float for friend goto i386 if imaginary import inline int linux long main math_errhandling mips module "
    "mutable namespace new noexcept noreturn not not_eq nullptr operator or or_eq private protected public "
    "register reinterpret_cast requires restrict return short signed size_t sizeof sparc static "
    "static_assert static_cast stderr stdin stdout struct sun switch template this thread_local throw true "
    "try typedef typeid typename typeof typeof_unqual union unix unsigned using virtual void volatile "
    "wchar_t while xor xor_eq I";

typedef struct {
    const Identifiers *identifiers;
    const char *start;
    size_t length;
} Word;

static bool is_word(const void *key, int item)
{
    const Word *word = key;
    const char *taken = word->identifiers->taken.at[item];
    return !strncmp(taken, word->start, word->length) && !taken[word->length];
}

/* NULL if the word has been taken already. */
static const char *take_word(Identifiers *identifiers, const char *start, size_t length)
{
    uint64_t hash = cograd_hash_bytes(0, start, length);
    if (cograd_lookup_find(&identifiers->lookup, hash, is_word, &(Word){identifiers, start, length}) >= 0)
        return NULL;
    const char *word = cograd_take_string(identifiers->pool, start, length);
    cograd_lookup_add(identifiers->pool, &identifiers->lookup, hash, identifiers->taken.count);
    PUSH(identifiers->pool, identifiers->taken, word);
    return word;
}

size_t cograd_word_length(const char *at)
{
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || at[length] == '_')
        length++;
    return length;
}

static void take_words(Identifiers *identifiers, const char *text)
{
    while (*text) {
        size_t length = cograd_word_length(text);
        if (length)
            take_word(identifiers, text, length);
        text += length ? length : 1;
    }
}

void cograd_reserve_words(Identifiers *identifiers, const char *text)
{
    if (!identifiers->taken.count)
        take_words(identifiers, KEYWORDS);
    take_words(identifiers, text);
}

/* Macros begin as NULL, M_PI and PRId64 do, and the writer's temporaries are t1, t2 and so on. */
static bool may_be_taken_elsewhere(const char *word)
{
    if (word[0] == 't')
        return word[1] && !word[1 + strspn(word + 1, "0123456789")];
    return isupper((unsigned char)word[0]) && (isupper((unsigned char)word[1]) || word[1] == '_') && word[2];
}

const char *cograd_claim_identifier(Identifiers *identifiers, const char *wish)
{
    char word[LONGEST_IDENTIFIER + NUMBER_SIZE] = {0};
    size_t length = 0;
    cograd_reserve_words(identifiers, "");
    if (!isalpha((unsigned char)*wish))
        word[length++] = 'v';
    /* C++ reserves every name with two underscores in a row. */
    for (; *wish && length < LONGEST_IDENTIFIER; wish++)
        if (isalnum((unsigned char)*wish) || word[length - 1] != '_')
            word[length++] = isalnum((unsigned char)*wish) ? *wish : '_';
    const char *claimed = may_be_taken_elsewhere(word) ? NULL : take_word(identifiers, word, length);
    if (!claimed && word[length - 1] != '_') {
        word[length++] = '_';
        claimed = take_word(identifiers, word, length);
    }
    /* Small numbers read best, but thousands of equal wishes must not each try them all. */
    for (int k = 2; !claimed; k += k == 99 ? identifiers->taken.count : 1)
        claimed =
            take_word(identifiers, word, length + (size_t)snprintf(word + length, NUMBER_SIZE, "%d", k));
    return claimed;
}

/* U+202A to U+202E and U+2066 to U+2069 can make a line look other than it compiles. */
static bool changes_direction(const unsigned char *at)
{
    return at[0] == 0xe2 && ((at[1] == 0x80 && at[2] >= 0xaa && at[2] <= 0xae) ||
                             (at[1] == 0x81 && at[2] >= 0xa6 && at[2] <= 0xa9));
}

void cograd_append_remark(Text *text, const char *remark)
{
    for (const unsigned char *at = (const unsigned char *)remark; *at;) {
        size_t length = *at < 0x80 ? 1 : cograd_utf8_length(at);
        if (!length || changes_direction(at) || iscntrl(*at))
            cograd_append(text, " ");
        else
            cograd_append_bytes(text, (const char *)at, length);
        if ((at[0] == '*' && at[1] == '/') || (at[0] == '/' && at[1] == '*') ||
            (at[0] == '?' && at[1] == '?'))
            cograd_append(text, " ");
        at += length ? length : 1;
    }
}

/* The last blank within `width` bytes, or else the first after that; NULL if the rest fits. A blank after a
 * backslash does not count, since that would splice two lines. */
static const char *line_end(const char *line, size_t width)
{
    const char *end = NULL;
    for (const char *at = line + 1; *at; at++) {
        if (end && (size_t)(at - line) > width)
            return end;
        if (*at == ' ' && at[-1] != ' ' && at[-1] != '\\')
            end = at;
    }
    return NULL;
}

void cograd_write_comment(Text *text, int depth, const char *remark)
{
    Text safe = {.pool = text->pool};
    cograd_append_remark(&safe, remark);
    const char *line = cograd_text_string(&safe);
    cograd_appendf(text, "%*s/* ", 4 * depth, "");
    for (const char *end; *line && (end = line_end(line, COMMENT_WIDTH)); line = end + 1)
        cograd_appendf(text, "%.*s\n%*s * ", (int)(end - line), line, 4 * depth, "");
    cograd_appendf(text, "%s */\n", line);
    cograd_give_back(safe.at);
}

void cograd_append_literal(Text *text, const char *string)
{
    cograd_append(text, "\"");
    for (int k = 0; string[k] && k < LONGEST_LITERAL; k++) {
        unsigned char byte = (unsigned char)string[k];
        if (strchr("\"\\?", byte))
            cograd_appendf(text, "\\%c", byte);
        else
            cograd_appendf(text, isprint(byte) ? "%c" : "\\%03o", byte);
    }
    cograd_append(text, "\"");
}

#include "base/decode.h"

#include <stdint.h>
#include <string.h>

enum { CONTROL_Z = 0x1a, BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, SAMPLE_BYTES = 512, STRETCH = 256 };

typedef struct {
    const unsigned char *at, *end;
    int width; /* bytes in a code unit */
    bool big_endian, guessed;
} CodeUnits;

static const struct {
    const char *signature, *fault;
} BINARY_FORMATS[] = {
    {"PK\x03\x04", "this is a zip archive (such as .xlsx, .ods or .docx), not text; save it as CSV or text"},
    {"\xd0\xcf\x11\xe0", "this is an Office file (such as .xls or .doc), not text; save it as CSV or text"},
    {"\x1f\x8b", "this is a gzip archive, not text; unpack it first"},
    {"%PDF-", "this is a PDF document, not text"},
    {"{\\rtf", "this is a rich-text (RTF) document; save it as plain text"},
    {"\x89PNG", "this is a PNG picture, not text"},
    {"\177ELF", "this is a program, not text"},
};

/* Windows-1252 from 0x80 to 0x9f; above that it is Latin-1. */
static const uint16_t WINDOWS_1252[32] = {
    0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178,
};

static bool starts_with(const CodeUnits *input, const char *prefix, size_t length)
{
    return (size_t)(input->end - input->at) >= length && memcmp(input->at, prefix, length) == 0;
}

/* Without a mark, UTF-16 shows itself by the zero high bytes of its ASCII characters. */
static void detect_units(CodeUnits *input)
{
    size_t sample = (size_t)(input->end - input->at);
    sample = sample < SAMPLE_BYTES ? sample : SAMPLE_BYTES;
    size_t zero_first = 0;
    size_t zero_second = 0;
    for (size_t i = 0; i + 1 < sample; i += 2) {
        zero_first += !input->at[i] && input->at[i + 1];
        zero_second += input->at[i] && !input->at[i + 1];
    }
    if (starts_with(input, "\xff\xfe\0\0", 4) || starts_with(input, "\0\0\xfe\xff", 4)) {
        input->width = 4;
        input->big_endian = !input->at[0];
    } else if (starts_with(input, "\xff\xfe", 2) || 4 * zero_second > sample) {
        input->width = 2;
    } else if (starts_with(input, "\xfe\xff", 2) || 4 * zero_first > sample) {
        input->width = 2;
        input->big_endian = true;
    }
}

static uint32_t peek_unit(const CodeUnits *input)
{
    uint32_t unit = 0;
    for (int i = 0; i < input->width; i++)
        unit = unit << 8 | input->at[input->big_endian ? i : input->width - 1 - i];
    return unit;
}

static bool is_scalar_value(uint32_t code)
{
    return code < 0xd800 || (code > 0xdfff && code <= 0x10ffff);
}

static uint32_t next_wide(CodeUnits *input)
{
    uint32_t code = peek_unit(input);
    input->at += input->width;
    if (input->width == 2 && code >> 10 == 0x36 && input->at < input->end && peek_unit(input) >> 10 == 0x37) {
        code = 0x10000 + ((code & 0x3ff) << 10 | (peek_unit(input) & 0x3ff));
        input->at += 2;
    }
    return is_scalar_value(code) ? code : REPLACEMENT;
}

static uint32_t next_narrow(CodeUnits *input)
{
    static const uint32_t SMALLEST[] = {0, 0x80, 0x800, 0x10000};
    uint32_t lead = *input->at++;
    if (lead < 0x80)
        return lead;
    int wanted = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    uint32_t code = lead & (0x3fU >> wanted);
    int found = 0;
    while (found < wanted && input->at + found < input->end && input->at[found] >> 6 == 2)
        code = code << 6 | (input->at[found++] & 0x3fU);
    if (wanted && lead < 0xf8 && found == wanted && code >= SMALLEST[wanted] && is_scalar_value(code)) {
        input->at += wanted;
        return code;
    }
    input->guessed = true;
    return lead < 0xa0 ? WINDOWS_1252[lead - 0x80] : lead;
}

static char *put_utf8(char *out, uint32_t code)
{
    static const uint32_t LEAD[] = {0, 0xc0, 0xe0, 0xf0};
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(LEAD[following] | code >> 6 * following);
    while (following--)
        *out++ = (char)(0x80 | (code >> 6 * following & 0x3f));
    return out;
}

static const uint64_t ONES = 0x0101010101010101U;

/* Not 0 if one of eight bytes is NUL, CR or outside ASCII. */
static uint64_t special_bytes(uint64_t word)
{
    return (word | (word - ONES) | ((word ^ '\r' * ONES) - ONES)) & 0x80 * ONES;
}

/* Copies eight bytes at a time while none is special. */
static char *copy_plain_run(CodeUnits *input, char *out)
{
    const unsigned char *at = input->at;
    for (; input->end - at >= 8; at += 8, out += 8) {
        uint64_t word;
        memcpy(&word, at, 8);
        if (special_bytes(word))
            break;
        memcpy(out, &word, 8);
    }
    input->at = at;
    return out;
}

/* Returns the end of the text. */
static char *transcode(CodeUnits *input, char *out)
{
    bool after_return = false;
    while (input->at < input->end) {
        uint32_t code = input->width == 1 ? next_narrow(input) : next_wide(input);
        if (code != BYTE_ORDER_MARK && !(code == '\n' && after_return))
            out = put_utf8(out, code == '\r' ? '\n' : code);
        after_return = code == '\r';
        if (input->width == 1 && !after_return)
            out = copy_plain_run(input, out);
    }
    return out;
}

/* Settles the units of the input. Returns why it is not text, or NULL. */
static const char *inspect(CodeUnits *input)
{
    for (int i = 0; i < COUNT_OF(BINARY_FORMATS); i++)
        if (starts_with(input, BINARY_FORMATS[i].signature, strlen(BINARY_FORMATS[i].signature)))
            return BINARY_FORMATS[i].fault;
    detect_units(input);
    return (input->end - input->at) % input->width
               ? "this UTF-16 or UTF-32 text stops in the middle of a character"
               : NULL;
}

/* The first `plain` bytes are known to have no NUL. */
static Decoded finish(Pool *pool, char *text, size_t plain, char *end, bool guessed)
{
    while (end > text && (end[-1] == CONTROL_Z || !end[-1]))
        end--;
    *end = '\0';
    size_t used = (size_t)(end - text);
    if (used > plain && memchr(text + plain, 0, used - plain)) {
        cograd_give_back(text);
        return (Decoded){.fault = "this is binary data, not text: it has NUL bytes"};
    }
    return (Decoded){
        .text = cograd_resize(pool, text, (long)used + 1, 1), .length = used, .guessed = guessed};
}

Decoded cograd_decode(Pool *pool, const void *bytes, size_t length)
{
    CodeUnits input = {.at = length ? bytes : "", .width = 1};
    input.end = input.at + length;
    const char *fault = inspect(&input);
    if (fault)
        return (Decoded){.fault = fault};
    /* A byte grows to three at most; pages that the text does not reach are never touched. */
    char *text = cograd_resize(pool, NULL, (long)length + 1, 3);
    char *end = transcode(&input, text);
    return finish(pool, text, 0, end, input.guessed);
}

/* How many bytes at the start need no decoding, rounded down to a multiple of STRETCH. */
static size_t plain_length(const char *bytes, size_t length)
{
    size_t plain = 0;
    for (; length - plain >= STRETCH; plain += STRETCH) {
        unsigned char special = 0;
        for (size_t i = 0; i < STRETCH; i++)
            special |= (unsigned char)(((signed char)bytes[plain + i] <= 0) | (bytes[plain + i] == '\r'));
        if (special)
            break;
    }
    return plain;
}

/* At least what 8-bit text grows by: two bytes for each that is taken as Windows-1252. */
static size_t growth(CodeUnits input)
{
    size_t extra = 0;
    while (input.at < input.end) {
        input.guessed = false;
        next_narrow(&input);
        extra += input.guessed ? 2 : 0;
        for (uint64_t word; input.end - input.at >= 8; input.at += 8) {
            memcpy(&word, input.at, 8);
            if (word & 0x80 * ONES)
                break;
        }
    }
    return extra;
}

Decoded cograd_decode_block(Pool *pool, char *block, size_t length)
{
    CodeUnits input = {.at = (unsigned char *)block, .end = (unsigned char *)block + length, .width = 1};
    if (inspect(&input) || input.width > 1) {
        Decoded decoded = cograd_decode(pool, block, length);
        cograd_give_back(block);
        return decoded;
    }
    size_t plain = plain_length(block, length);
    input.at += plain;
    /* With that much of a lead, the writing never overtakes the reading. */
    size_t lead = growth(input);
    block = cograd_resize(pool, block, (long)(length + lead) + 1, 1);
    input.at = memmove(block + plain + lead, block + plain, length - plain);
    input.end = input.at + (length - plain);
    char *end = transcode(&input, block + plain);
    return finish(pool, block, plain, end, input.guessed);
}

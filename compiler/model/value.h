/* value.h: a number or a string in eight bytes. */
#ifndef COGRAD_VALUE_H
#define COGRAD_VALUE_H

#include "compiler/model/model.h"

#include <math.h>
#include <string.h>

/* A number is itself. A string is a NaN that arithmetic never makes, holding the number of its Name. */
typedef double Value;

enum { STRING_TAG = 0x7ffc5712 };

static inline uint64_t cograd_value_bits(Value value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline bool cograd_is_string(Value value)
{
    return cograd_value_bits(value) >> 32 == STRING_TAG;
}

static inline bool cograd_same_value(Value a, Value b)
{
    return a == b || cograd_value_bits(a) == cograd_value_bits(b);
}

/* Whether a value is a whole number small enough for exact arithmetic. */
static inline bool cograd_is_whole(Value value)
{
    return fabs(value) <= 1e15 && value == (double)(long)value;
}

static inline Value cograd_name_value(const Name *name)
{
    uint64_t bits = (uint64_t)STRING_TAG << 32 | (uint32_t)name->number;
    Value value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

Value cograd_string_value(Model *model, const char *text, size_t length);
/* The text of a value that is a string. */
const char *cograd_value_string(const Model *model, Value value);
/* Appends a value as a subscript is spelled: 3, 0.5, 'a'. */
void cograd_append_value(Text *text, const Model *model, Value value);
/* Appends name[1,'a'], or the bare name for a scalar. */
void cograd_append_entry_name(Text *text, const Model *model, const Symbol *symbol, const Value *subscripts);

#endif

/* trail.h: an increasing list of offsets, delta-coded in about a byte each. */
#ifndef COGRAD_TRAIL_H
#define COGRAD_TRAIL_H

#include "base/pool.h"

#include <stdint.h>

/* Zeroed is empty. A gap takes seven bits of each byte, lowest first; the eighth says that more follow. */
typedef struct {
    ARRAY(uint8_t) bytes;
    uint32_t last;
} Trail;

/* Zeroed is before the first offset. */
typedef struct {
    int bytes_read;
    uint32_t offset;
} TrailCursor;

/* The offset is not below the last. */
static inline void cograd_extend_trail(Pool *pool, Trail *trail, uint32_t offset)
{
    uint32_t gap = offset - trail->last;
    for (; gap >= 0x80; gap >>= 7)
        PUSH(pool, trail->bytes, (uint8_t)(gap | 0x80));
    PUSH(pool, trail->bytes, (uint8_t)gap);
    trail->last = offset;
}

/* Moves to the next offset. False at the end. */
static inline bool cograd_follow_trail(const Trail *trail, TrailCursor *cursor)
{
    for (int shift = 0; cursor->bytes_read < trail->bytes.count; shift += 7) {
        uint32_t byte = trail->bytes.at[cursor->bytes_read++];
        cursor->offset += (byte & 0x7f) << shift;
        if (byte < 0x80)
            return true;
    }
    return false;
}

#endif

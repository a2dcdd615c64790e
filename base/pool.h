/* pool.h: the owner of the compiler's memory. Any allocation may throw to the pool's trap: if it fails, or
 * if the trap asks for a stop. */
#ifndef COGRAD_POOL_H
#define COGRAD_POOL_H

#include "base/trap.h"

#include <stddef.h>

typedef struct Pool Pool;

/* A root pool, or NULL without memory. The trap is borrowed. */
Pool *cograd_pool_create(Trap *trap);
/* A pool for scratch work. It goes with its parent unless destroyed sooner, so a throw leaks nothing. */
Pool *cograd_pool_child(Pool *parent);
/* Frees the pool, its memory and its children. Accepts NULL. */
void cograd_pool_destroy(Pool *pool);
Trap *cograd_pool_trap(const Pool *pool);
/* Throws as a failed allocation does. */
_Noreturn void cograd_pool_exhausted(Pool *pool);

/* Zeroed memory that lasts as long as the pool. Large requests touch no page until it is used. */
void *cograd_take(Pool *pool, long count, size_t size);
void *cograd_take_copy(Pool *pool, const void *source, long count, size_t size);
char *cograd_take_string(Pool *pool, const char *start, size_t length);
#define TAKE(pool, Type, count) ((Type *)cograd_take(pool, count, sizeof(Type)))

/* Like realloc, for a block that may grow or be given back before the pool ends. Not zeroed. */
void *cograd_resize(Pool *pool, void *block, long count, size_t size);
/* Frees a block from cograd_resize. Accepts NULL. */
void cograd_give_back(void *block);

/* A growing array; zeroed is empty. Its items are a block from cograd_resize. */
#define ARRAY(Type)                                                                                          \
    struct {                                                                                                 \
        Type *at;                                                                                            \
        int count, capacity;                                                                                 \
    }

void *cograd_grow(Pool *pool, void *items, int *capacity, size_t size);

/* Appends a value, which is evaluated after any growth and must not itself push to the same array. */
#define PUSH(pool, array, ...)                                                                               \
    do {                                                                                                     \
        if ((array).count == (array).capacity)                                                               \
            (array).at = cograd_grow(pool, (void *)(array).at, &(array).capacity, sizeof *(array).at);       \
        (array).at[(array).count] = (__VA_ARGS__);                                                           \
        (array).count++;                                                                                     \
    } while (0)

#define COUNT_OF(fixed_array) ((int)(sizeof(fixed_array) / sizeof *(fixed_array)))

#endif

#include "base/pool.h"

#include <limits.h>
#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    ALIGNMENT = 8,
    FIRST_CHUNK = 2048,
    LARGEST_SHARED = 16 << 10,
    PAGE = 4 << 10,
    FOR_HUGE_PAGES = 4 << 20,
    ASKED_EVERY = 1 << 20
};
/* Chunks double up to the first size, and then grow by a quarter up to the second, which wastes less. */
enum { LARGEST_DOUBLED_CHUNK = 128 << 10, LARGEST_CHUNK = 16 << 20 };

/* A circular list, so that a block or a child can be unlinked without a search. */
typedef struct Link {
    struct Link *previous, *next;
} Link;

struct Pool {
    Link sibling; /* first, so that a link in the parent's list is the child itself */
    Link children, blocks;
    Trap *trap;
    char *spare; /* the unused end of the newest chunk */
    size_t spare_size, chunk_size;
};

static void join(Link *ring, Link *link)
{
    *link = (Link){ring, ring->next};
    ring->next->previous = link;
    ring->next = link;
}

static void leave(const Link *link)
{
    link->previous->next = link->next;
    link->next->previous = link->previous;
}

static _Noreturn void refuse(Pool *pool, size_t bytes)
{
    pool->trap->wanted = bytes;
    cograd_pool_exhausted(pool);
}

Pool *cograd_pool_create(Trap *trap)
{
    Pool *pool = calloc(1, sizeof *pool);
    if (!pool)
        return NULL;
    pool->sibling = (Link){&pool->sibling, &pool->sibling};
    pool->children = (Link){&pool->children, &pool->children};
    pool->blocks = (Link){&pool->blocks, &pool->blocks};
    pool->trap = trap;
    pool->chunk_size = FIRST_CHUNK;
    return pool;
}

Pool *cograd_pool_child(Pool *parent)
{
    Pool *child = cograd_pool_create(parent->trap);
    if (!child)
        refuse(parent, sizeof *child);
    join(&parent->children, &child->sibling);
    return child;
}

void cograd_pool_destroy(Pool *pool)
{
    if (!pool)
        return;
    for (Link *child = pool->children.next, *next; child != &pool->children; child = next) {
        next = child->next;
        cograd_pool_destroy((Pool *)child);
    }
    for (Link *block = pool->blocks.next, *next; block != &pool->blocks; block = next) {
        next = block->next;
        free(block);
    }
    leave(&pool->sibling);
    free(pool);
}

Trap *cograd_pool_trap(const Pool *pool)
{
    return pool->trap;
}

void cograd_pool_exhausted(Pool *pool)
{
    pool->trap->out_of_memory = true;
    cograd_throw(pool->trap);
}

/* Almost all long work allocates as it goes, so this is where a stop is polled. Each call counts as a page
 * more, so that many small blocks are polled too. Call it before unlinking anything. */
static void note_allocation(Pool *pool, size_t bytes)
{
    if ((pool->trap->unasked += bytes + PAGE) > ASKED_EVERY)
        cograd_ask_to_go_on(pool->trap);
}

static size_t byte_count(Pool *pool, long count, size_t size)
{
    size_t bytes;
    if (count < 0 || __builtin_mul_overflow((size_t)count, size, &bytes) || bytes > PTRDIFF_MAX / 2)
        cograd_pool_exhausted(pool);
    return bytes;
}

/* Page faults would take half the time of reading a large model. The advice covers every page of the block,
 * because realloc can move a mapping without a copy only if it is all alike. */
static void prefer_huge_pages(Link *block, size_t bytes)
{
    size_t before = (uintptr_t)block % PAGE;
    if (bytes >= FOR_HUGE_PAGES)
        madvise((char *)block - before, before + malloc_usable_size(block), MADV_HUGEPAGE);
}

static void *zeroed_block(Pool *pool, size_t bytes)
{
    note_allocation(pool, bytes);
    Link *block = calloc(1, sizeof *block + bytes);
    if (!block)
        refuse(pool, bytes);
    prefer_huge_pages(block, bytes);
    join(&pool->blocks, block);
    return block + 1;
}

void *cograd_take(Pool *pool, long count, size_t size)
{
    size_t bytes = (byte_count(pool, count, size) + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (bytes > pool->spare_size || !pool->spare) {
        if (bytes > LARGEST_SHARED || bytes > pool->chunk_size)
            return zeroed_block(pool, bytes);
        pool->spare = zeroed_block(pool, pool->chunk_size);
        pool->spare_size = pool->chunk_size;
        if (pool->chunk_size < LARGEST_CHUNK)
            pool->chunk_size +=
                pool->chunk_size < LARGEST_DOUBLED_CHUNK ? pool->chunk_size : pool->chunk_size / 4;
    }
    void *memory = pool->spare;
    pool->spare += bytes;
    pool->spare_size -= bytes;
    return memory;
}

void *cograd_take_copy(Pool *pool, const void *source, long count, size_t size)
{
    void *copy = cograd_take(pool, count, size);
    return count ? memcpy(copy, source, (size_t)count * size) : copy;
}

char *cograd_take_string(Pool *pool, const char *start, size_t length)
{
    char *copy = cograd_take(pool, 1, length + 1);
    return length ? memcpy(copy, start, length) : copy;
}

void *cograd_resize(Pool *pool, void *block, long count, size_t size)
{
    size_t bytes = byte_count(pool, count, size);
    note_allocation(pool, bytes);
    Link *old = block ? (Link *)block - 1 : NULL;
    if (old)
        leave(old);
    Link *moved = realloc(old, sizeof *moved + bytes);
    if (!moved) {
        if (old)
            join(&pool->blocks, old);
        refuse(pool, bytes);
    }
    prefer_huge_pages(moved, bytes);
    join(&pool->blocks, moved);
    return moved + 1;
}

void cograd_give_back(void *block)
{
    if (!block)
        return;
    Link *link = (Link *)block - 1;
    leave(link);
    free(link);
}

void *cograd_grow(Pool *pool, void *items, int *capacity, size_t size)
{
    if (*capacity > INT_MAX / 2)
        cograd_pool_exhausted(pool);
    int larger = *capacity ? 2 * *capacity : 8;
    items = cograd_resize(pool, items, larger, size);
    *capacity = larger;
    return items;
}

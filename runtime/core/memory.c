/* memory.c: the blocks that a run owns. */
#include "runtime/core/run.h"

#include <stdint.h>
#include <stdlib.h>

#ifdef __linux__
#include <sys/mman.h>
#endif

enum { BLOCK_ALIGNMENT = 64, BLOCK_HUGE_PAGE = 2 << 20 };

/* It lies just before the memory that it describes. */
struct CogradBlock {
    CogradBlock *older, *newer;
    void *allocation;
};

static char *block_aligned(char *address, size_t alignment)
{
    return address + (alignment - (uintptr_t)address % alignment) % alignment;
}

/* A short solve of a large problem would otherwise spend most of its time on page faults. */
static void block_prefer_huge_pages(char *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (bytes >= 2 * (size_t)BLOCK_HUGE_PAGE) {
        char *first = block_aligned(memory, BLOCK_HUGE_PAGE);
        size_t pages = (size_t)(memory + bytes - first) / BLOCK_HUGE_PAGE;
        (void)madvise(first, pages * BLOCK_HUGE_PAGE, MADV_HUGEPAGE);
    }
#else
    (void)memory;
    (void)bytes;
#endif
}

void *cograd_allocate(CogradRun *run, size_t count, size_t size)
{
    const size_t margin = sizeof(CogradBlock) + BLOCK_ALIGNMENT;
    int fits = size == 0 || count <= (SIZE_MAX / 2 - margin) / size;
    char *allocation = fits ? (char *)calloc(1, count * size + margin) : NULL;
    if (!allocation) {
        run->out_of_memory = 1;
        run->wanted = (double)count * (double)size;
        return NULL;
    }
    void *memory = block_aligned(allocation + sizeof(CogradBlock), BLOCK_ALIGNMENT);
    block_prefer_huge_pages((char *)memory, count * size);

    CogradBlock *block = (CogradBlock *)memory - 1;
    block->allocation = allocation;
    block->older = run->blocks;
    if (run->blocks)
        run->blocks->newer = block;
    run->blocks = block;
    return memory;
}

void cograd_release(CogradRun *run, void *memory)
{
    if (!memory)
        return;
    CogradBlock *block = (CogradBlock *)memory - 1;
    if (block->older)
        block->older->newer = block->newer;
    if (block == run->blocks)
        run->blocks = block->older;
    else
        block->newer->older = block->older;
    free(block->allocation);
}

void cograd_release_after(CogradRun *run, const CogradBlock *kept)
{
    while (run->blocks != kept)
        cograd_release(run, run->blocks + 1);
}

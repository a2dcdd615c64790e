/* arena.c: a run's blocks, as a stack in the workspace. The room of a released block is reused only once all
 * newer ones are gone. A smooth form's run shares the stack, so while it lasts the other may not allocate. */
#include "standalone/standalone.h"

#include <string.h>

/* It lies just before the memory that it describes. */
struct CogradBlock {
    CogradBlock *older;
    int released;
};

enum { ARENA_HEAD = COGRAD_BLOCK_OVERHEAD - 1 }; /* in doubles */

void *cograd_allocate(CogradRun *run, size_t count, size_t size)
{
    CogradStandalone *platform = (CogradStandalone *)run->platform;
    size_t room = (size_t)(platform->end - platform->next);
    if (room < ARENA_HEAD || count > (room - ARENA_HEAD) * sizeof(double) / size) {
        run->out_of_memory = 1;
        return NULL;
    }
    size_t doubles = ARENA_HEAD + (count * size + sizeof(double) - 1) / sizeof(double);
    CogradBlock *block = (CogradBlock *)memset(platform->next, 0, doubles * sizeof(double));
    block->older = run->blocks;
    run->blocks = block;
    platform->next += doubles;
    return platform->next - doubles + ARENA_HEAD;
}

void cograd_release_after(CogradRun *run, const CogradBlock *kept)
{
    for (; run->blocks != kept; run->blocks = run->blocks->older)
        ((CogradStandalone *)run->platform)->next = (double *)(void *)run->blocks;
}

void cograd_release(CogradRun *run, void *memory)
{
    if (memory)
        ((CogradBlock *)(void *)((double *)memory - ARENA_HEAD))->released = 1;
    while (run->blocks && run->blocks->released)
        cograd_release_after(run, run->blocks->older);
}

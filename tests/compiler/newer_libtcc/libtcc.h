/* libtcc.h: the interface that libtcc has had since February 2024, over an older library. tcc_relocate takes
 * one argument, and the code that it allocates goes with tcc_delete. */
#ifndef COGRAD_NEWER_LIBTCC_H
#define COGRAD_NEWER_LIBTCC_H

#include_next <libtcc.h>

#ifdef TCC_RELOCATE_AUTO
static inline int relocate_into_own_memory(TCCState *state)
{
    return tcc_relocate(state, TCC_RELOCATE_AUTO);
}

#undef TCC_RELOCATE_AUTO
#define tcc_relocate relocate_into_own_memory
#endif

#endif

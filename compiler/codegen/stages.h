/* stages.h: the arithmetic of a block of instances, cut into loops that call no function.
 *
 * A compiler vectorises a loop with a call only if it knows a vector version of the function: clang knows
 * none that we can declare, and nobody has one of fmod. So one loop leaves the arguments in buffers, a
 * primitive applies the function to the whole block, and the next loop goes on from the results. */
#ifndef COGRAD_STAGES_H
#define COGRAD_STAGES_H

#include "compiler/codegen/writer.h"

typedef struct {
    Writer *writer;
    int last;   /* the loop that computes the outputs */
    int *loops; /* by vertex: the loop that computes it, or for a call the loop that it follows */
    bool *held; /* by vertex: it has a buffer */
    int held_count;
} Stages;

Stages cograd_find_stages(Writer *writer);
/* For blocks of at most `length` instances, which is a multiple of any vector's. */
void cograd_declare_held(const Stages *stages, int length);
/* Writes every loop but the last, each with the calls that follow it. */
void cograd_write_early_stages(const Stages *stages);
/* Within the last loop, declares the vertices of the outputs. */
void cograd_declare_last_stage(const Stages *stages);

#endif

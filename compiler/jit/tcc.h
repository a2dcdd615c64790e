/* tcc.h: compiling a unit in this process, with no header, library or compiler on the machine. */
#ifndef COGRAD_TCC_H
#define COGRAD_TCC_H

#include "compiler/jit/vector_math.h"

enum { COMPILER_MESSAGE_SIZE = 400 };

/* Zeroed is empty. The code is in `pages`, or belongs to `compiler`, as the version of libtcc has it. */
typedef struct {
    void *pages;
    size_t size;
    struct TCCState *compiler;
    RoutineCode *const *routines;
} TccCode;

/* Fills an empty `code` from a unit in DIALECT_BLOCKS, under the "C" locale. On failure it returns false and
 * writes the cause, which is empty if memory ran out. Release the code in either case. */
bool cograd_tcc_compile(TccCode *code, const Unit *unit, const VectorMath *math,
                        char message[COMPILER_MESSAGE_SIZE]);
void cograd_tcc_release(TccCode *code);

#endif

/* native.h: compiling a unit with the system's C compiler ($CC, or cc), in the background. */
#ifndef COGRAD_NATIVE_H
#define COGRAD_NATIVE_H

#include "compiler/jit/tcc.h"

#include <sys/types.h>

/* Zeroed is empty. */
typedef struct {
    bool started;
    int source, object, log; /* files in memory */
    pid_t compiler;          /* 0 once it has been waited for */
    pid_t owner;             /* the process that started it */
    char *folder;
    void *library;
    RoutineCode *const *routines;
} NativeCode;

/* Whether the unit is small enough to optimise. If not, its code is slower than libtcc's, whose loops run in
 * compiled primitives. */
bool cograd_native_optimises(const Unit *unit);

/* For a unit in DIALECT_SIMD. On failure each returns false and writes the cause. Release the code anyway. */
bool cograd_native_start(NativeCode *code, const Unit *unit, char message[COMPILER_MESSAGE_SIZE]);
/* Waits for the compiler, but not past a moment of cograd_now. Returns false if finishing could pass that. */
bool cograd_native_ends_by(NativeCode *code, double deadline);
/* Waits for the compiler, loads what it made, and supplies its imports. */
bool cograd_native_finish(NativeCode *code, const VectorMath *math, char message[COMPILER_MESSAGE_SIZE]);
/* Whether the compiler is that of a process which this one was forked from. Such code cannot be finished. */
bool cograd_native_is_inherited(const NativeCode *code);
/* Stops a compiler that is still running, unless it is inherited. */
void cograd_native_release(NativeCode *code);

#endif

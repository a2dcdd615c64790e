/* executable.h: a program as machine code behind the solver's callbacks. Each task is differentiated and
 * compiled when it is first asked for. An executable belongs to one thread at a time; several may share a
 * program. Nothing here throws, and it compiles in the "C" locale by itself. */
#ifndef COGRAD_EXECUTABLE_H
#define COGRAD_EXECUTABLE_H

#include "compiler/kernel/program.h"
#include "runtime/cograd_solver.h"

typedef enum {
    BACKEND_AUTO, /* libtcc, then native code after a fixed count of work, if there is a C compiler */
    BACKEND_TCC,
    BACKEND_NATIVE
} Backend;

typedef struct Executable Executable;

/* The program is borrowed. Threads: 0 for every core that the process may use. NULL without memory. */
Executable *cograd_executable_create(const Program *program, Backend backend, int threads);
/* Accepts NULL. Stops a compiler that is still running. */
void cograd_executable_destroy(Executable *executable);

/* Fills in everything but the names. The context is the executable, and the pointers last as long as it. */
void cograd_executable_problem(Executable *executable, CogradProblem *problem);

/* For the name callbacks, which get the executable as their context. */
void cograd_executable_set_owner(Executable *executable, void *owner);
void *cograd_executable_owner(const Executable *executable);

/* The executable's own copy of the tunables, laid out by the program's regions. Change them, then call
 * cograd_executable_retune, which updates in place the bounds that depend on them. */
double *cograd_executable_tunables(Executable *executable);
void cograd_executable_retune(Executable *executable);

/* After this time of cograd_now, libtcc's code runs and nothing waits for the C compiler. 0 for none. */
void cograd_executable_set_deadline(Executable *executable, double deadline);

typedef struct {
    const char *backend; /* "tcc" or "native": the best that has run */
    double compile_seconds;
    /* Why code could not be made, or NULL: no memory, or no working compiler for BACKEND_NATIVE. From then on
     * every callback gives NaN, so check this after evaluating or solving. */
    const char *failure;
    bool out_of_memory;
    size_t wanted; /* then the bytes, as in a Trap, and what they were for */
    Activity activity;
} ExecutableReport;

ExecutableReport cograd_executable_report(const Executable *executable);

#endif

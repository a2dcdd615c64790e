/* trap.h: leaving deep work at once, after a fault in the input, a failed allocation or a time limit. */
#ifndef COGRAD_TRAP_H
#define COGRAD_TRAP_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>

/* What is being done, for messages: "computing" and "p". Both are borrowed, and either may be NULL. */
typedef struct {
    const char *doing, *name;
} Activity;

/* Starts zeroed and belongs to one thread at a time. */
typedef struct {
    jmp_buf *landing;   /* the innermost cograd_try */
    bool out_of_memory; /* or stopped: code that recovers from other throws must rethrow this one */
    size_t wanted;      /* the bytes that could not be had; 0 if unknown */
    Activity activity;

    /* Optional. Long work polls this. A stop sets `out_of_memory` too, so whatever survives a failed
     * allocation survives a stop; `stopped` tells the two apart. */
    bool (*should_stop)(void *context);
    void *context;
    bool stopped;
    size_t unasked; /* roughly the bytes allocated since the last poll */
} Trap;

enum { ACTIVITY_SIZE = 200 };

/* Writes "computing p", or else "working on the model". */
const char *cograd_spell_activity(const Trap *trap, char text[ACTIVITY_SIZE]);
/* Writes "there is not enough memory", with the amount and the activity. Allocates nothing. */
void cograd_describe_shortage(const Trap *trap, char *text, size_t size);

/* Throws if `should_stop` says so. */
void cograd_ask_to_go_on(Trap *trap);

/* Runs body(argument) and returns false if it threw. Memory is safe across a throw because pools own it. */
bool cograd_try(Trap *trap, void (*body)(void *), void *argument);

/* Returns to the innermost cograd_try. The caller records the cause first. */
_Noreturn void cograd_throw(Trap *trap);

#endif

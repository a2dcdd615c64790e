/* interrupt.h: Ctrl-C and its like, as a request that the running command answers when it is safe. */
#ifndef COGRAD_INTERRUPT_H
#define COGRAD_INTERRUPT_H

#include <stdbool.h>

/* From now on the first SIGINT, SIGTERM or SIGHUP only makes cograd_interrupted true. */
void cograd_catch_interrupts(void);
bool cograd_interrupted(void);
/* The same fact, for CogradOptions.cancel. */
const volatile int *cograd_interrupt_flag(void);
/* Lets them end the process again, at once if one has come. */
void cograd_release_interrupts(void);

#endif

/* machine.h: the clocks and the cores. Linking this also lets OpenMP work in the child of a fork. */
#ifndef COGRAD_MACHINE_H
#define COGRAD_MACHINE_H

/* Seconds from some fixed moment; it never runs backwards. */
double cograd_now(void);
/* The processor time that this thread has used. */
double cograd_thread_seconds(void);
/* How many cores this process may use, by its affinity and its CPU quota; at least 1. */
int cograd_core_count(void);
/* For a parallel loop: OpenMP's number, but within the CPU quota unless OMP_NUM_THREADS gives it. */
int cograd_default_threads(void);

#endif

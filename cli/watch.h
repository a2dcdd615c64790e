/* watch.h: following a solve: the live line on a terminal, --trace and --plot. */
#ifndef COGRAD_WATCH_H
#define COGRAD_WATCH_H

#include "cli/command.h"
#include "cli/plot/plot.h"

/* Starts zeroed but for the first four. */
typedef struct {
    FILE *trace;      /* or NULL */
    Plot *plot;       /* or NULL */
    bool constrained; /* whether the violation is worth showing */
    long starts;      /* 0 unless it is a multistart */
    bool begun, live;
    int detail_count;
    long iteration;
    double shown_at;
} Watch;

/* A progress callback whose context is a Watch. */
int cograd_watch_step(void *context, const CogradProgress *progress);
/* Clears the live line, and gives an empty trace its header. */
void cograd_watch_end(Watch *watch);

#endif

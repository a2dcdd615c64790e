/* live_line.h: one line of progress on standard error, written over as it changes. */
#ifndef COGRAD_LIVE_LINE_H
#define COGRAD_LIVE_LINE_H

#include <stdbool.h>

enum { LIVE_LINE_SIZE = 256 };

/* Whether standard error is a terminal that can show one. */
bool cograd_has_live_line(void);
void cograd_show_live_line(const char *line);
/* Before any other output. It does nothing unless a line is shown. */
void cograd_clear_live_line(void);

/* The progress callback of a load: the live line, or else a rare note. It ignores its context. */
int cograd_show_reading(void *context, double seconds, const char *activity);

#endif

#include "cli/live_line.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static const double FIRST_LIVE = 0.5, FIRST_NOTE = 5; /* seconds; each later note waits twice as long */

static bool is_shown;
static double last_seconds, noted_at;

bool cograd_has_live_line(void)
{
    const char *terminal = getenv("TERM");
    return isatty(STDERR_FILENO) && !(terminal && !strcmp(terminal, "dumb"));
}

/* The line is cut to the terminal's width, because one that wraps cannot be written over. */
void cograd_show_live_line(const char *line)
{
    struct winsize window;
    int width = !ioctl(STDERR_FILENO, TIOCGWINSZ, &window) && window.ws_col ? window.ws_col : 80;
    fprintf(stderr, "\r%.*s\033[K", width - 1, line);
    is_shown = true;
}

void cograd_clear_live_line(void)
{
    if (!is_shown)
        return;
    fputs("\r\033[K", stderr);
    is_shown = false;
}

int cograd_show_reading(void *context, double seconds, const char *activity)
{
    (void)context;
    noted_at = seconds < last_seconds ? 0 : noted_at; /* a script reads anew after each solve */
    last_seconds = seconds;
    if (cograd_has_live_line()) {
        char line[LIVE_LINE_SIZE];
        snprintf(line, sizeof line, "%.1f s  %s", seconds, activity);
        if (seconds >= FIRST_LIVE)
            cograd_show_live_line(line);
    } else if (seconds >= FIRST_NOTE && seconds >= 2 * noted_at) {
        fprintf(stderr, "cograd: note: after %.0f s, still %s\n", seconds, activity);
        noted_at = seconds;
    }
    return 0;
}

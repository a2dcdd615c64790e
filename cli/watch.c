#include "cli/watch.h"

#include "base/cells.h"
#include "cli/listing.h"
#include "cli/live_line.h"
#include "base/digits.h"

#include <math.h>

static const double QUIET_SECONDS = 0.3, REFRESH_SECONDS = 0.1;
static const char TRACE_HEADER[] = "iteration,objective,optimality,violation,step,evaluations,seconds,phase";

static void begin(Watch *watch, const CogradProgress *progress)
{
    watch->begun = true;
    watch->live = cograd_has_live_line();
    watch->shown_at = QUIET_SECONDS - REFRESH_SECONDS;
    watch->detail_count = progress->detail_count;
    if (!watch->trace)
        return;
    fputs(TRACE_HEADER, watch->trace);
    for (int i = 0; i < watch->detail_count; i++) {
        fputc(',', watch->trace);
        cograd_csv_text(watch->trace, progress->detail_names[i]);
    }
    fputc('\n', watch->trace);
}

static void write_row(const Watch *watch, const CogradProgress *progress)
{
    const double figures[] = {progress->objective, progress->optimality, progress->violation, progress->step};
    FILE *trace = watch->trace;
    fprintf(trace, "%ld", progress->iteration);
    for (int i = 0; i < COUNT_OF(figures); i++) {
        fputc(',', trace);
        cograd_csv_number(trace, figures[i]);
    }
    fprintf(trace, ",%ld,%.6f,", progress->evaluations, progress->seconds);
    cograd_csv_text(trace, progress->phase ? progress->phase : "");
    for (int i = 0; i < watch->detail_count; i++) {
        fputc(',', trace);
        cograd_csv_number(trace, i < progress->detail_count ? progress->details[i] : NAN);
    }
    fputc('\n', trace);
}

static void show_line(Watch *watch, const CogradProgress *progress)
{
    char count[2 * NUMBER_SIZE], violation[NUMBER_SIZE] = "", seconds[NUMBER_SIZE], line[LIVE_LINE_SIZE];
    if (watch->starts)
        snprintf(count, sizeof count, "start %ld/%ld", progress->iteration, watch->starts);
    else
        snprintf(count, sizeof count, "step %ld", progress->iteration);
    if (watch->constrained)
        snprintf(violation, sizeof violation, "  violation %.1e", progress->violation);
    snprintf(line, sizeof line, "%-7s %s  objective %.8g  optimality %.1e%s",
             cograd_spell_seconds(progress->seconds, seconds), count, progress->objective,
             progress->optimality, violation);
    cograd_show_live_line(line);
    watch->shown_at = progress->seconds;
}

int cograd_watch_step(void *context, const CogradProgress *progress)
{
    Watch *watch = context;
    if (!watch->begun)
        begin(watch, progress);
    /* A multistart also calls while a start is running. */
    bool is_news = !watch->starts || progress->iteration > watch->iteration;
    watch->iteration = progress->iteration;
    if (is_news && watch->trace)
        write_row(watch, progress);
    if (is_news && watch->plot)
        cograd_plot_record(watch->plot, progress);
    if (watch->live && progress->seconds >= watch->shown_at + REFRESH_SECONDS)
        show_line(watch, progress);
    return 0;
}

void cograd_watch_end(Watch *watch)
{
    cograd_clear_live_line();
    if (watch->trace && !watch->begun)
        fprintf(watch->trace, "%s\n", TRACE_HEADER);
}

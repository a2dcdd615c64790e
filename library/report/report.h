/* report.h: the page that shows a solution, section by section. All of this runs inside cograd_work_at_point.
 * Whatever comes from the model is written through chart/, which escapes it. */
#ifndef COGRAD_REPORT_H
#define COGRAD_REPORT_H

#include "chart/html.h"
#include "chart/marks.h"
#include "library/report/fit.h"

enum { FIGURE_LEFT = 84, FIGURE_RIGHT = 22, SMALL_WIDTH = 350, SMALL_HEIGHT = 210 };

typedef struct {
    CogradModel *model;
    Pool *pool;
    CogradReportOptions options;
    const CogradResult *result;
    Symbols declared;
    Fits fits;
    const CogradStatistics *statistics; /* NULL if none are shown */
    const char *no_statistics;          /* why not, if they were wanted */
    FILE *stream;                       /* which fills the text */
    Text text;
} Report;

static inline bool cograd_is_solved(const Report *report)
{
    return report->result->status == COGRAD_SOLVED;
}

/* parts.c */
/* Whether the page is small enough for another figure that it can do without. */
bool cograd_has_room(const Report *report);
/* A figure is an SVG element that needs nothing from the page. The caller writes its caption in between. */
void cograd_begin_figure(const Report *report, double width, double height, const char *title);
void cograd_begin_caption(const Report *report);
void cograd_end_figure(const Report *report);
/* The headings end with NULL. A row ends where the next begins. */
void cograd_begin_table(const Report *report, const char *const *headings);
void cograd_begin_row(const Report *report, const char *name);
void cograd_number_cell(const Report *report, double value, int digits);
void cograd_end_table(const Report *report);
/* "... and 3 more things.", unless there are none. */
void cograd_say_omitted(const Report *report, long count, const char *things);
/* What a figure's title ends with, so that a copy of it cannot pass for a solution: " (not solved)", or
 * nothing after a solved run. */
const char *cograd_caveat(const Report *report);

/* family.c: a value for each entry of an indexed declaration. */
typedef struct {
    const Symbol *symbol;
    const char *title, *label; /* of the figure, and of the axis of the values */
    const double *values;
    const double *lower, *upper; /* each may be NULL */
} Family;
void cograd_draw_family(const Report *report, const Family *family);

/* The sections, each in the file of its name. */
void cograd_write_outcome(const Report *report);
void cograd_write_fits(const Report *report);
void cograd_write_estimates(const Report *report);
void cograd_write_variables(const Report *report);
void cograd_write_limits(const Report *report);
void cograd_write_convergence(const Report *report); /* outcome.c */

/* estimates.c: whether that section shows it. */
bool cograd_is_among_estimates(const Report *report, const Symbol *scalar);

#endif

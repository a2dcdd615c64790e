/* marks.h: data of any size as lines, dots, bars and bands. What is written is bounded by the chart's pixels.
 * Samples that are not finite are left out. Scratch memory comes from the pool. */
#ifndef COGRAD_MARKS_H
#define COGRAD_MARKS_H

#include "base/pool.h"
#include "chart/chart.h"

enum { MOST_SINGLE_DOTS = 2000 };

/* In any order. */
typedef struct {
    const double *x, *y;
    int count;
} Samples;

/* The numbers of the samples that decide how a line looks, by rising x: the first, last, lowest and highest
 * in each column of pixels. Only the chart's box and its x axis matter. */
int *cograd_thin_samples(Pool *pool, const Chart *chart, Samples samples, int *count);

void cograd_chart_line(Pool *pool, const Chart *chart, int series, Samples samples);
/* A thin dashed line, as for a bound. It breaks where y leaves the box or is not finite. */
void cograd_chart_guide(Pool *pool, const Chart *chart, Samples samples);
/* Above MOST_SINGLE_DOTS, cells of a few pixels are shaded by how many samples fall in them. */
void cograd_chart_dots(Pool *pool, const Chart *chart, const char *colour, Samples samples);
void cograd_chart_error_bars(const Chart *chart, Samples samples, const double *errors);
/* Level bars from x = 0. */
void cograd_chart_bars(const Chart *chart, int series, Samples samples);
/* The area within half_widths of a curve, whose samples are finite and come by rising x. */
void cograd_chart_band(Pool *pool, const Chart *chart, int series, Samples curve, const double *half_widths);

/* Opens a group that hides what falls outside the box, and returns a taller chart to draw in, so that a curve
 * leaves the box and does not run along its edge. The y axis is linear. The number is the clip's own in the
 * page. The caller closes the group with </g>. */
Chart cograd_chart_clip(const Chart *chart, int number);

/* A legend's entries, in a row. Each draws at the place and moves it on. */
typedef enum { KEY_LINE, KEY_DOT, KEY_BAND, KEY_GUIDE } KeyKind;
void cograd_chart_key(const Chart *chart, KeyKind kind, int series, ChartPoint *place, const char *name);

#endif

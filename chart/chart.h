/* chart.h: axes, curves and legends as SVG elements, for a file of their own or inside HTML. */
#ifndef COGRAD_CHART_H
#define COGRAD_CHART_H

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

typedef struct {
    double x, y;
} ChartPoint;

typedef enum { SCALE_LINEAR, SCALE_COUNT, SCALE_DECADES, SCALE_DOUBLINGS } AxisScale;

/* low < high, and both are positive on a scale of decades or doublings. */
typedef struct {
    const char *label; /* NULL leaves out the numbers too, as for an axis that the chart below shares */
    AxisScale scale;
    double low, high;
    const char *const *names; /* NULL, or what to write at 0, 1, ... on a scale of counts */
} ChartAxis;

/* Of the finite values among some; low > high if there are none. */
typedef struct {
    double low, least_positive, high;
} ChartRange;

#define EMPTY_RANGE ((ChartRange){INFINITY, INFINITY, -INFINITY})

/* The box is the area inside the axes, in pixels. Labels need the margins below around it. */
typedef struct {
    FILE *stream;
    const char *title; /* or NULL */
    double left, top, width, height;
    ChartAxis x, y;
} Chart;

enum { MARGIN_LEFT = 76, MARGIN_TOP = 36, MARGIN_BOTTOM = 50, LEGEND_LINE = 19, LEGEND_SAMPLE = 36 };
enum { LETTER_WIDTH = 7, LONGEST_TICK_NAME = 18 /* characters; the rest is cut */ };

/* Writes text so that it stays text in SVG and HTML, in an element or a quoted attribute. */
void cograd_markup_text(FILE *stream, const char *text);

/* Opens an <svg> element with a white ground and an accessible title. The caller closes it. */
void cograd_svg_open(FILE *stream, double width, double height, const char *title);
/* `anchor` is "start", "middle" or "end". */
void cograd_svg_text(FILE *stream, double x, double y, const char *anchor, const char *text);
/* Path data through points given in pixels, leaving out those that make no visible difference. */
void cograd_svg_trace(FILE *stream, const ChartPoint *pixels, int count);

/* Orders doubles for qsort. */
int cograd_ascending(const void *first, const void *second);

/* The range with one value more, or with `count` of them. */
ChartRange cograd_range_with(ChartRange range, double value);
ChartRange cograd_range_over(ChartRange range, const double *values, int count);

/* The coordinate in which an axis is linear. */
double cograd_stretched(AxisScale scale, double value);
/* An axis that holds low to high with a little room. It copes with an empty, reversed or huge range. */
ChartAxis cograd_axis_around(const char *label, AxisScale scale, double low, double high);

/* For an abscissa: with less room, and without widening a range that is narrow for its magnitude. */
ChartAxis cograd_axis_across(const char *label, AxisScale scale, ChartRange range);
/* An axis with a place for each name, at 0, 1, ... */
ChartAxis cograd_axis_of_names(const char *label, const char *const *names, int count);
/* The pixels that the names of such an axis need beyond the usual margin, to the left or below. */
double cograd_room_for_names(const Chart *chart, bool upright);

/* Where a point falls. What lies beyond an axis, or is not a number, is held at its edge. */
ChartPoint cograd_chart_pixel(const Chart *chart, ChartPoint point);
const char *cograd_series_colour(int series);
/* For a few curves in grey print: series that differ in their dashes as well as their colours. */
int cograd_dashed_series(int number);

/* The frame, title, ticks and labels, and grid lines if asked. */
void cograd_chart_axes(const Chart *chart, bool grid);
/* Only the ticks and the label of the upright axis, on the right of the box. */
void cograd_chart_right_axis(const Chart *chart);
/* Each `series` has its own colour and dashes. The points are overwritten with their pixels. */
void cograd_chart_curve(const Chart *chart, int series, ChartPoint *points, int count);
/* A sample of a series and its name, from this pixel rightwards. */
void cograd_chart_legend(const Chart *chart, int series, ChartPoint place, const char *name);

#endif

/* family.c: the figure that suits a declaration's subscripts: lines, bars, a heat map or dots. */
#include "library/report/report.h"

#include "chart/shading.h"
#include "library/report/keys.h"

enum { MOST_BARS = 40, BAR_PITCH = 21, MOST_DOTTED = 40, MOST_LINES = 7, MOST_BINS = 128, LONGEST_KEY = 24 };
enum { MAP_SIDE = 250, BAR_VALUE_ROOM = 84 };

typedef struct {
    const Report *report;
    const Family *family;
    Pool *pool; /* for this figure alone */
    Model *model;
    int entries;
    Keys keys[MAX_DIMENSION];
    ChartRange range; /* of the values */
    Chart chart;
} Drawing;

static void open_figure(Drawing *drawing, double room_on_right)
{
    Chart *chart = &drawing->chart;
    chart->left += cograd_room_for_names(chart, true);
    cograd_begin_figure(drawing->report, chart->left + chart->width + room_on_right,
                        chart->top + chart->height + MARGIN_BOTTOM + cograd_room_for_names(chart, false),
                        chart->title);
}

/* Values that are all alike are shown against zero, not against their rounding errors. */
static ChartAxis value_axis(const Drawing *drawing)
{
    ChartRange range = drawing->range;
    if (range.high - range.low <= 1e-6 * fabs(range.high))
        range = cograd_range_with(range, 0);
    return cograd_axis_around(drawing->family->label, SCALE_LINEAR, range.low, range.high);
}

/* Draws a bound where it comes into view, and returns whether it does. A fixed entry's says nothing. */
static bool draw_bound(const Drawing *drawing, const double *bound)
{
    const Family *family = drawing->family;
    const ChartAxis *axis = &drawing->chart.y;
    double *shown = TAKE(drawing->pool, double, bound ? drawing->entries : 0);
    bool is_seen = false;
    for (int k = 0; bound && k < drawing->entries; k++) {
        shown[k] = family->lower && family->upper && family->lower[k] == family->upper[k] ? NAN : bound[k];
        is_seen |= shown[k] >= axis->low && shown[k] <= axis->high;
    }
    if (is_seen)
        cograd_chart_guide(drawing->pool, &drawing->chart,
                           (Samples){drawing->keys[0].of_entry, shown, drawing->entries});
    return is_seen;
}

static void draw_series(const Drawing *drawing, int series, Samples samples)
{
    cograd_chart_line(drawing->pool, &drawing->chart, series, samples);
    if (samples.count <= MOST_DOTTED)
        cograd_chart_dots(drawing->pool, &drawing->chart, cograd_series_colour(series), samples);
}

static void draw_line(Drawing *drawing)
{
    Chart *chart = &drawing->chart;
    chart->x = cograd_number_axis(&drawing->keys[0], drawing->entries);
    chart->y = value_axis(drawing);
    open_figure(drawing, FIGURE_RIGHT);
    cograd_chart_axes(chart, true);
    bool has_lower = draw_bound(drawing, drawing->family->lower);
    if (draw_bound(drawing, drawing->family->upper) || has_lower)
        cograd_chart_key(chart, KEY_GUIDE, 0, &(ChartPoint){chart->left + chart->width - 74, chart->top - 15},
                         "bound");
    draw_series(drawing, 0, (Samples){drawing->keys[0].of_entry, drawing->family->values, drawing->entries});
    cograd_begin_caption(drawing->report);
}

static const char *entry_text(const Drawing *drawing, int entry)
{
    Text text = {.pool = drawing->pool};
    for (int d = 0; d < drawing->family->symbol->arity; d++)
        cograd_appendf(&text, "%s%s", d ? ", " : "",
                       cograd_key_text(drawing->pool, drawing->model, drawing->keys[d].of_entry[entry]));
    return cograd_text_string(&text);
}

/* Beside the box. What is too small to have a bar would show only the solver's tolerance. */
static void write_bar_values(const Drawing *drawing, const double *places)
{
    const Chart *chart = &drawing->chart;
    for (int k = 0; k < drawing->entries; k++) {
        double value = drawing->family->values[k];
        double y = cograd_chart_pixel(chart, (ChartPoint){0, places[k]}).y;
        const char *text =
            value != 0 && fabs(value) < 1e-7 * (chart->x.high - chart->x.low)
                ? "\u2248 0"
                : cograd_format(drawing->pool, "%s%.4g", value < 0 ? "\u2212" : "", fabs(value));
        if (isfinite(value))
            cograd_svg_text(chart->stream, chart->left + chart->width + 8, y + 4, "start", text);
    }
}

static void draw_bars(Drawing *drawing)
{
    Chart *chart = &drawing->chart;
    int count = drawing->entries;
    const char *names[MOST_BARS];
    double places[MOST_BARS];
    for (int k = 0; k < count; k++) {
        places[k] = count - 1 - k;
        names[count - 1 - k] = entry_text(drawing, k);
    }
    ChartRange range = cograd_range_with(drawing->range, 0);
    chart->x = cograd_axis_around(drawing->family->label, SCALE_LINEAR, range.low, range.high);
    chart->y = cograd_axis_of_names("", names, count);
    chart->height = BAR_PITCH * count;
    chart->width -= cograd_room_for_names(chart, true) + BAR_VALUE_ROOM - FIGURE_RIGHT;
    open_figure(drawing, BAR_VALUE_ROOM);
    write_bar_values(drawing, places);
    cograd_chart_axes(chart, true);
    cograd_chart_bars(chart, 0, (Samples){drawing->family->values, places, count});
    cograd_begin_caption(drawing->report);
}

static void draw_in_order(Drawing *drawing)
{
    Chart *chart = &drawing->chart;
    double *places = TAKE(drawing->pool, double, drawing->entries);
    for (int k = 0; k < drawing->entries; k++)
        places[k] = k + 1;
    chart->x =
        cograd_axis_across("place in the index set", SCALE_COUNT, (ChartRange){1, 1, drawing->entries});
    chart->y = value_axis(drawing);
    open_figure(drawing, FIGURE_RIGHT);
    cograd_chart_axes(chart, true);
    cograd_chart_dots(drawing->pool, chart, cograd_series_colour(0),
                      (Samples){places, drawing->family->values, drawing->entries});
    cograd_begin_caption(drawing->report);
    if (drawing->entries > MOST_SINGLE_DOTS)
        fputs("Darker cells hold more entries. ", chart->stream);
}

static Samples samples_with_key(const Drawing *drawing, const Keys *across, const Keys *apart, int rank)
{
    Numbers x = {0}, y = {0};
    for (int k = 0; k < drawing->entries; k++) {
        if (apart->ranks[k] == rank) {
            PUSH(drawing->pool, x, across->of_entry[k]);
            PUSH(drawing->pool, y, drawing->family->values[k]);
        }
    }
    return (Samples){x.at, y.at, x.count};
}

static void draw_lines(Drawing *drawing, const Keys *across, const Keys *apart)
{
    Chart *chart = &drawing->chart;
    const char *names[MOST_LINES];
    double longest = cograd_character_count(apart->label);
    for (int k = 0; k < apart->distinct.count; k++) {
        names[k] = cograd_key_text(drawing->pool, drawing->model, apart->distinct.at[k]);
        longest = fmax(longest, cograd_character_count(names[k]));
    }
    chart->x = cograd_number_axis(across, drawing->entries);
    chart->y = value_axis(drawing);
    open_figure(drawing, FIGURE_RIGHT + LEGEND_SAMPLE + LETTER_WIDTH * (1 + fmin(longest, LONGEST_KEY)));
    cograd_chart_axes(chart, true);
    ChartPoint legend = {chart->left + chart->width + 14, chart->top + 8};
    cograd_svg_text(chart->stream, legend.x, legend.y + 4, "start", apart->label);
    for (int k = 0; k < apart->distinct.count; k++) {
        legend.y += LEGEND_LINE;
        draw_series(drawing, cograd_dashed_series(k), samples_with_key(drawing, across, apart, k));
        cograd_chart_legend(chart, cograd_dashed_series(k), legend, names[k]);
    }
    cograd_begin_caption(drawing->report);
}

/* One side of a heat map: its keys share so many bins. */
typedef struct {
    const Keys *keys;
    int bins;
    bool is_reversed;
} MapSide;

static int bin_of(MapSide side, int rank)
{
    int bin = (int)((long)rank * side.bins / side.keys->distinct.count);
    return side.is_reversed ? side.bins - 1 - bin : bin;
}

static ChartAxis map_axis(const Drawing *drawing, MapSide side)
{
    const Keys *keys = side.keys;
    const Value *at = keys->distinct.at;
    int last = keys->distinct.count - 1;
    if (cograd_are_evenly_spaced(keys)) {
        double half = (at[last] - at[0]) / last / 2;
        return (ChartAxis){keys->label, keys->are_whole ? SCALE_COUNT : SCALE_LINEAR, at[0] - half,
                           at[last] + half, NULL};
    }
    const char **names = TAKE(drawing->pool, const char *, side.bins);
    for (int rank = 0; rank <= last; rank++)
        if (!names[bin_of(side, rank)])
            names[bin_of(side, rank)] = cograd_key_text(drawing->pool, drawing->model, at[rank]);
    return cograd_axis_of_names(keys->label, names, side.bins);
}

static double *bin_means(const Drawing *drawing, MapSide across, MapSide upward)
{
    int cells = across.bins * upward.bins, *counts = TAKE(drawing->pool, int, cells);
    double *means = TAKE(drawing->pool, double, cells);
    for (int k = 0; k < drawing->entries; k++) {
        int cell =
            bin_of(upward, upward.keys->ranks[k]) * across.bins + bin_of(across, across.keys->ranks[k]);
        if (isfinite(drawing->family->values[k]))
            means[cell] += (drawing->family->values[k] - means[cell]) / ++counts[cell];
    }
    for (int cell = 0; cell < cells; cell++)
        means[cell] = counts[cell] ? means[cell] : NAN;
    return means;
}

static MapSide map_side(const Keys *keys, bool is_upright)
{
    return (MapSide){keys, keys->distinct.count < MOST_BINS ? keys->distinct.count : MOST_BINS,
                     is_upright && !keys->are_numbers};
}

/* Two numeric subscripts are coordinates. If the first subscript has names, they label the rows, which read
 * downwards as in a table. */
static void draw_heat_map(Drawing *drawing)
{
    Chart *chart = &drawing->chart;
    bool as_table = !drawing->keys[0].are_numbers;
    MapSide across = map_side(&drawing->keys[as_table], false),
            upward = map_side(&drawing->keys[!as_table], true);
    chart->width = chart->height = MAP_SIDE;
    chart->x = map_axis(drawing, across);
    chart->y = map_axis(drawing, upward);
    open_figure(drawing, COLOUR_BAR_ROOM - 3);
    cograd_chart_heat_map(drawing->pool, chart, bin_means(drawing, across, upward), across.bins, upward.bins,
                          drawing->family->label);
    cograd_chart_axes(chart, false);
    cograd_begin_caption(drawing->report);
    if (across.bins == across.keys->distinct.count && upward.bins == upward.keys->distinct.count)
        return;
    fprintf(chart->stream, "Each of the %d &#215; %d cells is the mean of its entries. The entries run from ",
            across.bins, upward.bins);
    cograd_html_number(chart->stream, drawing->range.low, 4);
    fputs(" to ", chart->stream);
    cograd_html_number(chart->stream, drawing->range.high, 4);
    fputs(". ", chart->stream);
}

static bool suits_lines(const Keys *across, const Keys *apart)
{
    return across->are_numbers && apart->distinct.count <= MOST_LINES &&
           across->distinct.count >= (apart->are_numbers ? 2 * apart->distinct.count + 1 : 3);
}

static void draw_over_two(Drawing *drawing)
{
    Keys *first = &drawing->keys[0], *second = &drawing->keys[1];
    cograd_rank_keys(drawing->pool, first, drawing->entries, NULL);
    cograd_rank_keys(drawing->pool, second, drawing->entries, first);
    if (suits_lines(first, second))
        draw_lines(drawing, first, second);
    else if (suits_lines(second, first))
        draw_lines(drawing, second, first);
    else
        draw_heat_map(drawing);
}

static void draw_by_subscripts(Drawing *drawing)
{
    const Symbol *symbol = drawing->family->symbol;
    for (int d = 0; d < symbol->arity && (symbol->arity <= 2 || drawing->entries <= MOST_BARS); d++)
        drawing->keys[d] = cograd_read_keys(drawing->pool, drawing->model, symbol, d);
    if (symbol->arity == 1 && drawing->keys[0].are_numbers)
        draw_line(drawing);
    else if (symbol->arity == 2)
        draw_over_two(drawing);
    else if (drawing->entries <= MOST_BARS)
        draw_bars(drawing);
    else
        draw_in_order(drawing);
}

void cograd_draw_family(const Report *report, const Family *family)
{
    Pool *pool = cograd_pool_child(report->pool);
    int entries = family->symbol->size, missing = 0;
    const char *title = cograd_format(pool, "%s%s", family->title, cograd_caveat(report));
    Drawing drawing = {
        report,
        family,
        pool,
        report->model->model,
        entries,
        .range = cograd_range_over(EMPTY_RANGE, family->values, entries),
        .chart = {report->stream, title, FIGURE_LEFT, MARGIN_TOP, SMALL_WIDTH, .height = SMALL_HEIGHT}};
    draw_by_subscripts(&drawing);
    for (int k = 0; k < entries; k++)
        missing += !isfinite(family->values[k]);
    if (missing)
        fprintf(report->stream, "Left out for lack of a finite value: %d of %d entries.", missing, entries);
    cograd_end_figure(report);
    cograd_pool_destroy(pool);
}

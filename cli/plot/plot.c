#include "cli/plot/plot.h"

#include "chart/history.h"
#include "cli/plot/landscape.h"
#include "library/bounds.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_STEPS = 4096,
    HISTORY_WIDTH = 330,
    HISTORY_HEIGHT = 130,
    HEADING = 34,
    CHART_GAP = 24,
    NAME_SIZE = 64
};

struct Plot {
    const CogradProblem *problem;
    bool has_plane;
    int plane[2];          /* the two free variables */
    CogradHistory history; /* in `steps`; the path has a point for each of its steps */
    double steps[(MOST_STEPS + 1) * HISTORY_FIGURES];
    ChartPoint path[MOST_STEPS + 1];
    ChartPoint points[MOST_STEPS + 1];
};

Plot *cograd_plot_create(const CogradProblem *problem)
{
    Plot *plot = calloc(1, sizeof *plot);
    if (!plot)
        return NULL;
    int free_count = 0;
    for (int i = 0; i < problem->variables; i++)
        if (cograd_lower_bound(problem, i) != cograd_upper_bound(problem, i))
            plot->plane[free_count++ % 2] = i;
    plot->problem = problem;
    plot->has_plane = free_count == 2;
    plot->history = (CogradHistory){.steps = plot->steps, .capacity = MOST_STEPS + 1, .stride = 1};
    return plot;
}

void cograd_plot_destroy(Plot *plot)
{
    free(plot);
}

void cograd_plot_record(Plot *plot, const CogradProgress *progress)
{
    long stride = plot->history.stride;
    cograd_record_step(&plot->history, progress);
    if (plot->history.stride != stride) /* it has dropped every other step */
        for (int i = 1; i <= MOST_STEPS / 2; i++)
            plot->path[i] = plot->path[2 * i];
    if (plot->has_plane && progress->x)
        plot->path[plot->history.count - 1] =
            (ChartPoint){progress->x[plot->plane[0]], progress->x[plot->plane[1]]};
    else
        plot->has_plane = false;
}

const double *cograd_plot_history(const Plot *plot, int *steps)
{
    *steps = plot->history.count;
    return plot->steps;
}

/* Fills plot->points with the finite points of the path, and returns their number. */
static int gather_path(Plot *plot)
{
    int count = 0;
    for (int i = 0; i < plot->history.count; i++)
        if (isfinite(plot->path[i].x) && isfinite(plot->path[i].y))
            plot->points[count++] = plot->path[i];
    return count;
}

static void draw_history(Plot *plot, FILE *stream, double width)
{
    History history = {plot->steps, plot->history.count, "iteration", plot->points};
    Chart box = {stream, NULL, MARGIN_LEFT, HEADING + MARGIN_TOP, width, .height = HISTORY_HEIGHT};
    cograd_draw_objective_history(box, &history);
    box.top += HISTORY_HEIGHT + MARGIN_BOTTOM + MARGIN_TOP;
    cograd_draw_error_history(box, &history);
}

/* Shows the surroundings of the path too, even along a variable that hardly moved. */
static ChartAxis plane_axis(const Plot *plot, bool upright, const char *name)
{
    ChartRange range = EMPTY_RANGE;
    for (int i = 0; i < plot->history.count; i++)
        range = cograd_range_with(range, upright ? plot->path[i].y : plot->path[i].x);
    double size = fmax(fabs(range.low), fabs(range.high));
    double room = fmax(0.2 * (range.high - range.low), 0.1 * size - (range.high - range.low));
    return cograd_axis_around(name, SCALE_LINEAR, range.low - room, range.high + room);
}

static bool draw_plane(Plot *plot, CogradModel *model, Chart chart)
{
    char names[2][NAME_SIZE];
    for (int i = 0; i < 2; i++) {
        const char *name = cograd_variable_name(model, plot->plane[i]);
        if (!name)
            return false;
        snprintf(names[i], NAME_SIZE, "%s", name);
    }
    chart.x = plane_axis(plot, false, names[0]);
    chart.y = plane_axis(plot, true, names[1]);
    return cograd_draw_landscape(&chart, plot->problem, cograd_point(model), plot->plane, plot->points,
                                 gather_path(plot));
}

bool cograd_plot_write(Plot *plot, CogradModel *model, const CogradResult *result, FILE *stream)
{
    const char *objective = cograd_objective_name(model);
    if (!objective)
        return false;
    char heading[256];
    snprintf(heading, sizeof heading, "%s: %s after %ld iteration%s, %.40s = %.8g",
             result->method ? result->method : "auto", cograd_status_name(result->status), result->iterations,
             result->iterations == 1 ? "" : "s", *objective ? objective : "objective", result->objective);

    bool has_plane = plot->has_plane && gather_path(plot) > 0;
    double history_width = has_plane ? HISTORY_WIDTH : 2 * HISTORY_WIDTH;
    double side = 2 * HISTORY_HEIGHT + MARGIN_BOTTOM + MARGIN_TOP;
    Chart plane = {stream, "Path",        2 * MARGIN_LEFT + history_width + CHART_GAP, HEADING + MARGIN_TOP,
                   side,   .height = side};
    cograd_svg_open(stream,
                    has_plane ? plane.left + side + LANDSCAPE_KEY_WIDTH : plane.left - CHART_GAP - CHART_GAP,
                    plane.top + side + MARGIN_BOTTOM, heading);
    fputs("<g font-size=\"16\">", stream);
    cograd_svg_text(stream, MARGIN_LEFT, HEADING - 8, "start", heading);
    fputs("</g>\n", stream);
    draw_history(plot, stream, history_width);
    bool done = !has_plane || draw_plane(plot, model, plane);
    fputs("</svg>\n", stream);
    return done;
}

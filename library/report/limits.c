/* limits.c: the constraints and bounds that are active at a solution, or violated after an unsolved run. */
#include "library/report/report.h"

#include "library/bounds.h"

enum { MOST_ROWS = 60, MOST_LISTED = 8 /* entries of one declaration */, MOST_FIGURES = 6 };
static const double VISIBLE_VIOLATION = 1e-9; /* as a part of the bound, or of 1 */

/* The constraints, or the variables with their bounds. The arrays go by row or by variable. */
typedef struct {
    const Report *report;
    bool are_bounds;
    Symbols families;
    int count;
    const double *values, *lower, *upper, *multipliers;
    double *figures; /* the multiplier or the violation of each that is marked, and 0 for the others */
    bool *is_marked;
} Limits;

static double lower_of(const Limits *limits, int i)
{
    return limits->lower ? limits->lower[i] : -INFINITY;
}

static double upper_of(const Limits *limits, int i)
{
    return limits->upper ? limits->upper[i] : INFINITY;
}

static bool is_nearer_lower(const Limits *limits, int i)
{
    return limits->values[i] - lower_of(limits, i) <= upper_of(limits, i) - limits->values[i];
}

static double nearer_bound(const Limits *limits, int i)
{
    return is_nearer_lower(limits, i) ? lower_of(limits, i) : upper_of(limits, i);
}

/* Marks the active limits of a solution, or the violated ones of any other point, and counts them. */
static int mark(Limits *limits)
{
    const Report *report = limits->report;
    limits->figures = TAKE(report->pool, double, limits->count);
    limits->is_marked = TAKE(report->pool, bool, limits->count);
    int marked = 0;
    for (int i = 0; i < limits->count; i++) {
        double lower = lower_of(limits, i), upper = upper_of(limits, i);
        double slack = fmin(limits->values[i] - lower, upper - limits->values[i]);
        double multiplier = limits->multipliers ? limits->multipliers[i] : 0;
        bool is_active = lower == upper ? !limits->are_bounds
                                        : cograd_is_active(slack, multiplier, report->result->violation);
        bool is_broken = -slack > VISIBLE_VIOLATION * fmax(1, fabs(nearer_bound(limits, i)));
        limits->is_marked[i] = cograd_is_solved(report) ? is_active : is_broken;
        if (limits->is_marked[i])
            limits->figures[i] = cograd_is_solved(report) ? multiplier : -slack;
        marked += limits->is_marked[i];
    }
    return marked;
}

static int marked_in(const Limits *limits, const Symbol *symbol)
{
    int marked = 0;
    for (int k = 0; k < symbol->size; k++)
        marked += limits->is_marked[symbol->offset + k];
    return marked;
}

static void write_entry(const Limits *limits, int i)
{
    const Report *report = limits->report;
    Text name = {.pool = report->pool};
    (limits->are_bounds ? cograd_append_variable_name
                        : cograd_append_constraint_name)(&name, report->model->model, i);
    cograd_begin_row(report, name.at);
    fprintf(report->stream, "<td>%s ",
            lower_of(limits, i) == upper_of(limits, i) ? "="
            : is_nearer_lower(limits, i)               ? "&#8805;"
                                                       : "&#8804;");
    cograd_html_number(report->stream, nearer_bound(limits, i), 6);
    fputs("</td>", report->stream);
    cograd_number_cell(report, limits->figures[i], 6);
}

static void write_summary(const Limits *limits, const Symbol *symbol, int marked)
{
    FILE *stream = limits->report->stream;
    ChartRange range = EMPTY_RANGE;
    for (int i = symbol->offset; i < symbol->offset + symbol->size; i++)
        range = limits->is_marked[i] ? cograd_range_with(range, limits->figures[i]) : range;
    cograd_begin_row(limits->report, symbol->name);
    fprintf(stream, "<td>%d of %d entries</td><td>", marked, symbol->size);
    cograd_html_number(stream, range.low, 4);
    if (range.high - range.low > 1e-5 * fabs(range.high)) {
        fputs(" to ", stream);
        cograd_html_number(stream, range.high, 4);
    }
    fputs("</td>", stream);
}

static void write_table(const Limits *limits, int total)
{
    const Report *report = limits->report;
    cograd_begin_table(report, (const char *[]){limits->are_bounds ? "variable" : "constraint", "limit",
                                                cograd_is_solved(report) ? "multiplier" : "broken by", NULL});
    for (int f = 0, rows = 0; f < limits->families.count && rows < MOST_ROWS; f++) {
        const Symbol *symbol = limits->families.at[f];
        int marked = marked_in(limits, symbol);
        if (marked > MOST_LISTED)
            write_summary(limits, symbol, marked);
        for (int i = symbol->offset; marked <= MOST_LISTED && i < symbol->offset + symbol->size; i++)
            if (limits->is_marked[i])
                write_entry(limits, i);
        rows += marked > MOST_LISTED ? 1 : marked;
        total -= marked;
    }
    cograd_end_table(report);
    cograd_say_omitted(report, total, limits->are_bounds ? "bounds" : "constraints");
}

/* Those that the table only sums up. */
static void draw_figures(const Limits *limits)
{
    const Report *report = limits->report;
    const char *label = cograd_is_solved(report) ? "multiplier" : "violation";
    for (int f = 0, drawn = 0; f < limits->families.count && drawn < MOST_FIGURES && cograd_has_room(report);
         f++) {
        const Symbol *symbol = limits->families.at[f];
        if (marked_in(limits, symbol) <= MOST_LISTED)
            continue;
        const char *title =
            cograd_format(report->pool, "%s%s", limits->are_bounds ? "bounds on " : "", symbol->name);
        cograd_draw_family(report,
                           &(Family){symbol, title, label, limits->figures + symbol->offset, NULL, NULL});
        drawn++;
    }
}

static void write_kind(Limits limits)
{
    const Report *report = limits.report;
    int marked = mark(&limits);
    bool solved = cograd_is_solved(report);
    if (!marked && (limits.are_bounds || !limits.count))
        return;
    fprintf(report->stream, "<h2>%s %s</h2>\n<p>%d of %d %s %s%s.", solved ? "Active" : "Broken",
            limits.are_bounds ? "bounds" : "constraints", marked, limits.count,
            limits.are_bounds ? "variables" : "constraints", marked == 1 ? "is " : "are ",
            !solved             ? "beyond a limit"
            : limits.are_bounds ? "at a bound"
                                : "active");
    if (solved && marked)
        fputs(" A multiplier is the change of the optimal objective per unit of the limit.", report->stream);
    fputs("</p>\n", report->stream);
    if (marked) {
        write_table(&limits, marked);
        draw_figures(&limits);
    }
}

void cograd_write_limits(const Report *report)
{
    const Loaded *loaded = &report->model->loaded;
    const CogradProblem *problem = &loaded->problem;
    double *values = TAKE(report->pool, double, problem->constraints);
    if (problem->constraints)
        problem->constraint_values(problem->context, loaded->x, values);
    cograd_require_code(report->model, cograd_executable_report(loaded->executable));
    write_kind((Limits){report, false, loaded->instance->constraint_families, problem->constraints, values,
                        problem->constraint_lower, problem->constraint_upper,
                        .multipliers = report->result->multipliers});
    if (problem->lower || problem->upper)
        write_kind((Limits){report, true, loaded->instance->variable_families, problem->variables, loaded->x,
                            problem->lower, problem->upper,
                            .multipliers = report->result->bound_multipliers});
}

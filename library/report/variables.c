/* variables.c: the scalars as a table, and a figure for each indexed variable and defined variable. */
#include "library/report/report.h"

enum { MOST_ROWS = 100, MOST_FIGURES = 24 };

/* NULL for a defined variable that cannot be worked out. The solve did not need it. */
static const double *values_of(const Report *report, const Symbol *symbol)
{
    if (symbol->kind == SYMBOL_VARIABLE)
        return report->model->loaded.x + symbol->offset;
    double *values = TAKE(report->pool, double, symbol->size);
    return cograd_try_defined_values(report->model, symbol, values) ? values : NULL;
}

static bool is_scope_of(const Scope *scope, const Symbol *symbol)
{
    while (scope && !(scope->reference && scope->reference->symbol == symbol))
        scope = scope->outer;
    return scope;
}

/* Whether a fit's figure has it already: as its residuals, or as the formula that it fits. */
static bool is_drawn_by_fit(const Report *report, const Symbol *symbol)
{
    for (const Fit *fit = report->fits.at; fit < report->fits.at + report->fits.count; fit++) {
        const Node *side = fit->sum.fitted.node;
        side = side->kind == NODE_NEGATE ? side->kids[0] : side;
        if (is_scope_of(fit->sum.fitted.scope, symbol) ||
            (side->count == 2 && side->kids[1]->kind == NODE_REFERENCE && side->kids[1]->symbol == symbol))
            return true;
    }
    return false;
}

static bool is_shown_already(const Report *report, const Symbol *symbol)
{
    if (!symbol->arity)
        return cograd_is_among_estimates(report, symbol);
    return symbol->kind == SYMBOL_DEFINED && is_drawn_by_fit(report, symbol);
}

/* The variables, and then the defined ones. */
static Symbols shown_symbols(const Report *report, bool indexed)
{
    Symbol **chosen = TAKE(report->pool, Symbol *, report->declared.count);
    int count = 0;
    for (SymbolKind kind = SYMBOL_VARIABLE; kind <= SYMBOL_DEFINED; kind++) {
        for (int i = 0; i < report->declared.count; i++) {
            Symbol *symbol = report->declared.at[i];
            if (symbol->kind == kind && symbol->size && (symbol->arity > 0) == indexed &&
                !is_shown_already(report, symbol))
                chosen[count++] = symbol;
        }
    }
    return (Symbols){chosen, count};
}

static const char *remark_on(const Report *report, const Symbol *symbol)
{
    if (symbol->kind == SYMBOL_DEFINED)
        return "defined";
    return !symbol->arity && cograd_is_fixed(report->model, symbol->offset) ? "fixed" : "";
}

static void write_scalars(const Report *report, Symbols scalars)
{
    bool has_remarks = false;
    for (int i = 0; i < scalars.count && i < MOST_ROWS; i++)
        has_remarks |= *remark_on(report, scalars.at[i]) != '\0';
    cograd_begin_table(report, (const char *[]){"name", "value", has_remarks ? "" : NULL, NULL});
    for (int i = 0; i < scalars.count && i < MOST_ROWS; i++) {
        const double *value = values_of(report, scalars.at[i]);
        cograd_begin_row(report, scalars.at[i]->name);
        cograd_number_cell(report, value ? *value : NAN, 8);
        if (has_remarks)
            cograd_html_element(report->stream, "td", remark_on(report, scalars.at[i]));
    }
    cograd_end_table(report);
    cograd_say_omitted(report, scalars.count - MOST_ROWS, "scalars");
}

static void draw_variable(const Report *report, const Symbol *symbol)
{
    const CogradProblem *problem = &report->model->loaded.problem;
    const char *title =
        cograd_format(report->pool, "%s%s", symbol->name, symbol->kind == SYMBOL_DEFINED ? ", defined" : "");
    Family family = {symbol, title, symbol->name, values_of(report, symbol), NULL, NULL};
    if (symbol->kind == SYMBOL_VARIABLE) {
        family.lower = problem->lower ? problem->lower + symbol->offset : NULL;
        family.upper = problem->upper ? problem->upper + symbol->offset : NULL;
    }
    if (family.values) {
        cograd_draw_family(report, &family);
        return;
    }
    fputs("<p class=\"note\">", report->stream);
    cograd_markup_text(report->stream, symbol->name);
    fputs(" is not drawn: too many of its entries have no value.</p>\n", report->stream);
}

static void write_ranges(const Report *report, Symbols symbols)
{
    fputs("<p>The page has no room to draw these.</p>\n", report->stream);
    cograd_begin_table(report, (const char *[]){"name", "entries", "least", "greatest", NULL});
    for (int i = 0; i < symbols.count && i < MOST_ROWS; i++) {
        const Symbol *symbol = symbols.at[i];
        const double *values = values_of(report, symbol);
        ChartRange range = cograd_range_over(EMPTY_RANGE, values, values ? symbol->size : 0);
        cograd_begin_row(report, symbol->name);
        cograd_number_cell(report, symbol->size, 10);
        cograd_number_cell(report, range.low <= range.high ? range.low : NAN, 6);
        cograd_number_cell(report, range.low <= range.high ? range.high : NAN, 6);
    }
    cograd_end_table(report);
    cograd_say_omitted(report, symbols.count - MOST_ROWS, "indexed variables");
}

void cograd_write_variables(const Report *report)
{
    Symbols scalars = shown_symbols(report, false), indexed = shown_symbols(report, true);
    if (!scalars.count && !indexed.count)
        return;
    fputs("<h2>Variables</h2>\n", report->stream);
    if (scalars.count)
        write_scalars(report, scalars);
    int drawn = 0;
    for (; drawn < indexed.count && drawn < MOST_FIGURES && cograd_has_room(report); drawn++)
        draw_variable(report, indexed.at[drawn]);
    if (drawn < indexed.count)
        write_ranges(report, (Symbols){indexed.at + drawn, indexed.count - drawn});
}

/* abscissa.c: the one column that a fitted formula varies with. Candidates come from the syntax tree, and are
 * tested on the rows. */
#include "library/report/columns.h"
#include "library/report/fit.h"

enum { ROWS_CHECKED = 500, MOST_CANDIDATES = 24 };

typedef struct {
    Pool *pool;
    Model *model;
    Fit *fit;
    Columns columns;
    Formula candidate;
    bool holds; /* the outcome of the latest test */
} AbscissaSearch;

/* Spread evenly, from the first row to the last; -1 past the last. */
static int checked_row(const Fit *fit, int k)
{
    if (fit->rows <= ROWS_CHECKED)
        return k < fit->rows ? k : -1;
    return k < ROWS_CHECKED ? (int)((long)k * (fit->rows - 1) / (ROWS_CHECKED - 1)) : -1;
}

static bool have_one_source(const Node *first, const Node *second)
{
    return first->kind == second->kind &&
           (first->kind == NODE_DUMMY ? first->slot == second->slot : first->symbol == second->symbol);
}

static bool equals_candidate(const AbscissaSearch *search, Formula use)
{
    if (!cograd_is_known_at_row(use) || !have_one_source(use.node, search->candidate.node))
        return false;
    for (int k = 0, row; (row = checked_row(search->fit, k)) >= 0; k++) {
        cograd_go_to_row(search->model, search->fit, row);
        if (cograd_formula_value(search->model, use) !=
            cograd_formula_value(search->model, search->candidate))
            return false;
    }
    return true;
}

static void test_sole_column(void *context)
{
    AbscissaSearch *search = context;
    search->holds = !search->columns.is_incomplete;
    for (int k = 0; search->holds && k < search->columns.uses.count; k++) {
        DataColumn use = search->columns.uses.at[k];
        search->holds = use.is_indirect || equals_candidate(search, use.formula);
    }
}

/* The copy does the same arithmetic, though perhaps in another order. */
static bool meets_rows(const AbscissaSearch *search, const Curve *curve)
{
    const Fit *fit = search->fit;
    double size = 0, error = 0;
    for (int k = 0, row; (row = checked_row(fit, k)) >= 0; k++) {
        cograd_go_to_row(search->model, fit, row);
        double value =
            cograd_curve_value(search->model, curve, cograd_formula_number(search->model, search->candidate));
        if (!isfinite(value) || !isfinite(fit->fitted.at[row]))
            return false;
        size = fmax(size, fabs(value));
        error = fmax(error, fabs(value - fit->fitted.at[row]));
    }
    return error <= 1e-9 * size;
}

static void test_curve(void *context)
{
    AbscissaSearch *search = context;
    Fit *fit = search->fit;
    cograd_go_to_row(search->model, fit, fit->rows / 2);
    const Curve *curve = cograd_make_curve(search->pool, search->model, fit->sum.fitted, search->candidate);
    search->holds = curve && meets_rows(search, curve);
    fit->curve = search->holds ? curve : NULL;
}

/* A string is not finite either. */
static void read_column(void *context)
{
    AbscissaSearch *search = context;
    Fit *fit = search->fit;
    double *x = TAKE(search->pool, double, fit->rows);
    search->holds = true;
    for (int row = 0; search->holds && row < fit->rows; row++) {
        cograd_go_to_row(search->model, fit, row);
        x[row] = cograd_formula_value(search->model, search->candidate);
        search->holds = isfinite(x[row]);
    }
    if (search->holds) {
        fit->x = x;
        fit->abscissa = search->candidate;
    }
}

static bool passes(CogradModel *model, void (*test)(void *), AbscissaSearch *search)
{
    return cograd_try_quietly(model, test, search) && search->holds;
}

static bool is_new_candidate(const Columns *columns, int number)
{
    Formula use = columns->uses.at[number].formula;
    for (int k = 0; k < number; k++) {
        Formula earlier = columns->uses.at[k].formula;
        if (cograd_is_known_at_row(earlier) && have_one_source(earlier.node, use.node))
            return false;
    }
    return cograd_is_known_at_row(use);
}

/* A formula that is the same at every row, such as a mean, is drawn along the index. */
static void offer_index(AbscissaSearch *search)
{
    const Fit *fit = search->fit;
    Formula indexing = fit->sum.indexings[0];
    const Node *dummies[MAX_LIVE_DUMMIES];
    if (search->columns.uses.count || fit->slot_count != 1 || !cograd_bound_dummies(indexing.node, dummies))
        return;
    const Scope *within =
        cograd_scope_within(search->pool, search->model, indexing.scope, indexing.node, true);
    PUSH(search->pool, search->columns.uses, (DataColumn){{dummies[0], within}, false});
}

/* A computed parameter comes before what it is computed from, so t[i] := i / 10 is preferred to i. */
void cograd_find_abscissa(Pool *pool, CogradModel *model, Fit *fit)
{
    AbscissaSearch search = {.pool = pool, .model = model->model, .fit = fit};
    cograd_list_columns(pool, model->model, fit->sum.fitted, &search.columns);
    offer_index(&search);
    for (int k = 0, tried = 0; k < search.columns.uses.count && tried < MOST_CANDIDATES; k++) {
        if (!is_new_candidate(&search.columns, k))
            continue;
        tried++;
        search.candidate = search.columns.uses.at[k].formula;
        bool suffices = passes(model, test_curve, &search) || passes(model, test_sole_column, &search);
        if (suffices && passes(model, read_column, &search))
            return;
        fit->curve = NULL;
    }
}

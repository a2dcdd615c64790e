#include "runtime/fit/linearised.h"

#include "runtime/fit/triangle.h"
#include "runtime/vector/vector.h"

#include <string.h>

/* Dense QR costs n^2 for each residual, so beyond a few parameters J must be FIT_DENSE_SHARE full. */
enum { FIT_MOST_DENSE = 500 };
/* Residuals for each parameter of a sparse fit; with fewer, Newton's system is the cheaper. */
enum { FIT_REDUNDANCY = 3 };
static const double FIT_DENSE_SHARE = 0.2, FIT_LOST_COLUMN = 1e-12;

static int fit_list_variables(CogradFit *fit, CogradRun *run)
{
    fit->variables = cograd_ints(run, 2 * (size_t)run->n);
    if (!fit->variables)
        return 0;
    fit->place_of = fit->variables + run->n;
    for (int j = 0; j < run->n; j++) {
        fit->place_of[j] = cograd_lower(run, j) < cograd_upper(run, j) ? fit->count : -1;
        if (fit->place_of[j] >= 0)
            fit->variables[fit->count++] = j;
    }
    return fit->count > 0;
}

static int fit_create_model(const CogradFit *fit, CogradLinearised *model)
{
    const CogradResidualSource *source = &fit->source;
    size_t n = (size_t)fit->count, m = (size_t)source->count;
    model->slope = cograd_doubles(
        source->run, 2 * n + (fit->is_dense ? (n + 1) * (n + 1) : m + (size_t)source->pattern.count));
    if (!model->slope)
        return 0;
    model->lengths = model->slope + n;
    model->triangle = model->values = model->lengths + n;
    model->entries = fit->is_dense ? NULL : model->values + m;
    return 1;
}

/* An entry of a variable that is not free goes on the diagonal, as a zero. */
static int fit_analyse(CogradFit *fit)
{
    CogradRun *run = fit->source.run;
    const CogradPattern *pattern = &fit->source.pattern;
    int m = fit->source.count, *rows = cograd_ints(run, 2 * (size_t)pattern->count);
    unsigned char *has_pivot = (unsigned char *)cograd_allocate(run, (size_t)m, 1);
    if (!rows || !has_pivot)
        return 0;
    int *columns = rows + pattern->count;
    memset(has_pivot, 1, (size_t)m);
    for (int e = 0; e < pattern->count; e++) {
        rows[e] = fit->count + pattern->rows[e];
        columns[e] = fit->place_of[pattern->columns[e]] < 0 ? rows[e] : fit->place_of[pattern->columns[e]];
    }
    CogradSymmetric system = {fit->count + m, m, pattern->count, rows, columns, has_pivot};
    CogradInterrupt interrupt = {cograd_stop_is_due, run};
    fit->factor = cograd_factor_analyse(&system);
    cograd_release(run, rows);
    cograd_release(run, has_pivot);
    if (fit->factor)
        cograd_factor_configure(fit->factor, run->threads, interrupt);
    run->out_of_memory |= !fit->factor;
    return fit->factor != NULL;
}

int cograd_fit_open(CogradFit *fit, CogradRun *run, int at_any_cost)
{
    memset(fit, 0, sizeof *fit);
    CogradResidualSource *source = &fit->source;
    if (!cograd_residuals_open(source, run) || !fit_list_variables(fit, run))
        return 0;
    size_t n = (size_t)fit->count, m = (size_t)source->count;
    int sparse_pays = at_any_cost || m >= FIT_REDUNDANCY * n;
    /* Where shared intermediates fill J, Newton's method keeps their structure and a triangle loses it. */
    size_t most_dense = source->form.may_fill ? COGRAD_FEW_PARAMETERS : FIT_MOST_DENSE;
    if ((!at_any_cost && cograd_residuals_may_be_huge(source)) || (n > most_dense && !sparse_pays) ||
        (n > COGRAD_FEW_PARAMETERS && !cograd_residuals_list(source)))
        return 0;
    fit->is_dense = n <= COGRAD_FEW_PARAMETERS ||
                    (n <= FIT_MOST_DENSE && source->pattern.count >= FIT_DENSE_SHARE * (double)(n * m));
    if (!fit->is_dense && !sparse_pays)
        return 0;
    fit->room =
        cograd_doubles(run, fit->is_dense ? (n + 1) * (n + 2) : 3 * (n + m) + (size_t)source->pattern.count);
    CogradDirections free_ones = {fit->count, fit->variables, NULL};
    return fit->room && fit_create_model(fit, &fit->at) && fit_create_model(fit, &fit->trial) &&
           fit_create_model(fit, &fit->spare) &&
           (fit->is_dense ? cograd_residuals_plan_triangle(source, free_ones) : fit_analyse(fit));
}

void cograd_fit_close(CogradFit *fit)
{
    cograd_factor_free(fit->factor);
    /* Newton's method may follow, and can use the room. */
    double *const large[] = {fit->room,        fit->at.slope,      fit->trial.slope,
                             fit->spare.slope, fit->source.values, fit->source.entries};
    for (size_t k = 0; k < sizeof large / sizeof *large; k++)
        cograd_release(fit->source.run, large[k]);
    memset(fit, 0, sizeof *fit);
}

static void fit_read_triangle(const CogradFit *fit, CogradLinearised *model)
{
    int n = fit->count;
    const double *row = model->triangle;
    for (int i = 0; i <= n; i++, row += n + 1) {
        model->squares += row[n] * row[n];
        for (int k = i; k < n; k++) {
            model->slope[k] += row[k] * row[n];
            model->lengths[k] += row[k] * row[k];
        }
    }
}

/* Entries at one position are squared apart, so a length may be a little out. */
static void fit_read_entries(const CogradFit *fit, CogradLinearised *model)
{
    const CogradResidualSource *source = &fit->source;
    cograd_copy(source->count, source->values, model->values);
    model->squares = cograd_dot(1, source->count, model->values, model->values);
    for (int e = 0; e < source->pattern.count; e++) {
        int k = fit->place_of[source->pattern.columns[e]];
        model->entries[e] = k < 0 ? 0 : source->entries[e];
        if (k >= 0) {
            model->slope[k] += model->entries[e] * model->values[source->pattern.rows[e]];
            model->lengths[k] += model->entries[e] * model->entries[e];
        }
    }
}

int cograd_fit_try(CogradFit *fit, const double *x)
{
    CogradLinearised *model = &fit->trial;
    model->squares = 0;
    cograd_zero(2 * fit->count, model->slope);
    if (fit->is_dense) {
        cograd_residuals_triangle(&fit->source, x, model->triangle);
        fit_read_triangle(fit, model);
    } else {
        cograd_residuals_evaluate(&fit->source, x);
        fit_read_entries(fit, model);
    }
    for (int k = 0; k < fit->count; k++)
        model->lengths[k] = sqrt(model->lengths[k]);
    return cograd_finite(model->squares + cograd_largest(1, 2 * fit->count, model->slope));
}

/* Rotates the rows of diag(damping) into a copy of R, so a new damping costs no pass over the residuals. */
static int fit_solve_dense(CogradFit *fit, const double *damping, double *d)
{
    int n = fit->count, order = n + 1;
    double *r = fit->room, *row = r + (size_t)order * (size_t)order;
    cograd_copy(order * order, fit->at.triangle, r);
    for (int k = 0; k < n; k++)
        for (int i = 0; i <= k && !cograd_finite(damping[k]); i++)
            r[i * order + k] = 0;
    for (int k = n - 1; k >= 0; k--) {
        cograd_zero(order, row);
        /* What was the row of a held variable now belongs to those after it. */
        if (!cograd_finite(damping[k])) {
            cograd_copy(order, r + (size_t)k * (size_t)order, row);
            cograd_zero(order, r + (size_t)k * (size_t)order);
        } else {
            row[k] = damping[k];
        }
        cograd_triangle_absorb_row(r, order, row, k);
    }
    fit->source.run->work += 2.0 * n * n * n;
    cograd_triangle_minimiser(r, order, d);
    return 1;
}

/* The columns of J are scaled to length 1, so the two blocks are of like size. */
static int fit_solve_sparse(CogradFit *fit, const double *damping, double *d)
{
    const CogradPattern *pattern = &fit->source.pattern;
    int n = fit->count, order = n + fit->source.count;
    double *diagonal = fit->room, *right = diagonal + order, *solution = right + order,
           *entries = solution + order;
    for (int k = 0; k < n; k++) {
        d[k] = cograd_finite(damping[k]) && fit->at.lengths[k] > 0 ? 1 / fit->at.lengths[k] : 0;
        diagonal[k] = d[k] > 0 ? damping[k] * d[k] * damping[k] * d[k] : 1;
        right[k] = 0;
    }
    for (int i = n; i < order; i++) {
        diagonal[i] = -1;
        right[i] = -fit->at.values[i - n];
    }
    for (int e = 0; e < pattern->count; e++)
        entries[e] = fit->at.entries[e] != 0 ? fit->at.entries[e] * d[fit->place_of[pattern->columns[e]]] : 0;
    CogradFactorCost cost = cograd_factor_cost(fit->factor);
    fit->source.run->work += cost.work / 4 + 60 * (cost.entries + order);
    /* Refinement aims at 1e-13; if it cannot reach 1e-8, the pivoting is made stricter. */
    do {
        CogradFactorStatus status =
            cograd_factor_compute(fit->factor, entries, diagonal, COGRAD_PIVOT_STABLE);
        fit->source.run->out_of_memory |= status == COGRAD_FACTOR_NO_MEMORY;
        if (status != COGRAD_FACTORED)
            return 0;
    } while (!(cograd_factor_refine(fit->factor, right, solution, 1e-13, 4) <= 1e-8) &&
             cograd_factor_tighten(fit->factor));
    for (int k = 0; k < n; k++)
        d[k] *= solution[k];
    return 1;
}

int cograd_fit_solve(CogradFit *fit, const double *damping, double *d)
{
    return (fit->is_dense ? fit_solve_dense : fit_solve_sparse)(fit, damping, d) &&
           cograd_finite(cograd_largest(1, fit->count, d));
}

double cograd_fit_fall(CogradFit *fit, const double *d)
{
    const CogradPattern *pattern = &fit->source.pattern;
    int n = fit->count, rows = fit->is_dense ? n : fit->source.count;
    double *change = fit->room; /* J d, or R d */
    cograd_zero(rows, change);
    for (int i = 0; fit->is_dense && i < n; i++)
        change[i] = cograd_dot(1, n - i, fit->at.triangle + (size_t)i * ((size_t)n + 2), d + i);
    for (int e = 0; !fit->is_dense && e < pattern->count; e++)
        if (fit->at.entries[e] != 0)
            change[pattern->rows[e]] += fit->at.entries[e] * d[fit->place_of[pattern->columns[e]]];
    return -2 * cograd_dot(1, n, fit->at.slope, d) - cograd_dot(1, rows, change, change);
}

int cograd_fit_has_rank(const CogradFit *fit)
{
    for (int k = 0; k < fit->count; k++) {
        double pivot =
            fit->is_dense ? fit->at.triangle[(size_t)k * ((size_t)fit->count + 2)] : fit->at.lengths[k];
        if (!(fabs(pivot) > FIT_LOST_COLUMN * fit->at.lengths[k]))
            return 0;
    }
    return fit->source.count >= fit->count;
}

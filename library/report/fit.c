/* fit.c: from the sums of squares in the objective to their rows. */
#include "library/report/fit.h"

#include "compiler/lower/lower.h"

typedef struct {
    Pool *pool;
    Model *model;
    Fit *fit;
    int level;     /* of the sum that is being run through */
    bool is_sound; /* no square counts in favour of the objective */
} RowReading;

/* Multiplies from the outside in, and stops at a zero, since what it guards need have no value. */
static void weigh(Model *model, const Weight *weight, double *whole, double *varying)
{
    if (!weight)
        return;
    weigh(model, weight->next, whole, varying);
    if (*whole == 0)
        return;
    double value = cograd_formula_number(model, weight->formula);
    double factor = !weight->power ? value != 0 : weight->power % 2 ? value : value * value;
    factor = weight->power < 0 ? 1 / factor : factor;
    *whole *= factor;
    *varying *= cograd_varies_by_row(weight->formula) ? fabs(factor) : 1;
}

static bool read_row(RowReading *reading)
{
    Model *model = reading->model;
    Fit *fit = reading->fit;
    double whole = fit->sum.sign, varying = 1;
    weigh(model, fit->sum.weights, &whole, &varying);
    if (whole == 0) {
        fit->rows_left_out++;
        return true;
    }
    double observed = cograd_formula_number(model, fit->sum.observed);
    double fitted = cograd_formula_number(model, fit->sum.fitted);
    for (int d = 0; d < fit->slot_count; d++)
        PUSH(reading->pool, fit->members, cograd_dummies(model)[fit->slots[d]]);
    PUSH(reading->pool, fit->observed, observed);
    PUSH(reading->pool, fit->fitted, fitted);
    PUSH(reading->pool, fit->residuals, (observed - fitted) * sqrt(varying));
    if (fit->deviation.node)
        PUSH(reading->pool, fit->errors, fabs(cograd_formula_number(model, fit->deviation)));
    fit->is_weighted |= varying != 1;
    fit->rows++;
    return whole > 0;
}

static bool read_level(void *context)
{
    RowReading *reading = context;
    const SumOfSquares *sum = &reading->fit->sum;
    if (reading->level == sum->depth)
        return read_row(reading);
    Formula indexing = sum->indexings[reading->level++];
    cograd_enter_scope(reading->model, indexing.scope);
    bool is_sound = cograd_each(reading->model, indexing.node, read_level, reading);
    reading->level--;
    return is_sound;
}

static void read_rows(void *context)
{
    RowReading *reading = context;
    reading->is_sound = read_level(reading);
}

/* The s of (r / s)^2 or r^2 / s^2, if that is the only weight of a row's own. Dividing by the observation
 * itself asks for relative errors, and claims no error bars. */
static Formula deviation_of(const SumOfSquares *sum)
{
    const Weight *only = NULL;
    for (const Weight *weight = sum->weights; weight; weight = weight->next) {
        if (!weight->power || !cograd_varies_by_row(weight->formula))
            continue;
        if (only)
            return (Formula){0};
        only = weight;
    }
    if (!only || only->power > 0)
        return (Formula){0};
    const Node *node = only->formula.node;
    bool is_square =
        node->kind == NODE_POWER && node->kids[1]->kind == NODE_NUMBER && node->kids[1]->number == 2;
    if (only->power == -1 && !is_square)
        return (Formula){0};
    Formula deviation = only->power == -1 ? cograd_part(only->formula, 0) : only->formula;
    return cograd_same_formula(deviation.node, sum->observed.node) ? (Formula){0} : deviation;
}

static bool read_fit(Pool *pool, CogradModel *model, const SumOfSquares *sum, Fit *fit)
{
    *fit = (Fit){.sum = *sum, .deviation = deviation_of(sum)};
    for (int level = 0; level < sum->depth; level++) {
        const Node *dummies[MAX_LIVE_DUMMIES];
        for (int d = 0, count = cograd_bound_dummies(sum->indexings[level].node, dummies); d < count; d++)
            fit->slots[fit->slot_count++] = dummies[d]->slot;
    }
    RowReading reading = {.pool = pool, .model = model->model, .fit = fit};
    return cograd_try_quietly(model, read_rows, &reading) && reading.is_sound && fit->rows;
}

void cograd_find_fits(Pool *pool, CogradModel *model, Fits *fits)
{
    const Instance *instance = model->loaded.instance;
    if (!instance->objective)
        return;
    SumsOfSquares sums = cograd_find_sums_of_squares(pool, model->model, instance);
    fits->has_more = sums.has_more;
    fits->has_other_terms = sums.has_other_terms;
    for (int k = 0; k < sums.count; k++) {
        Fit *fit = &fits->at[fits->count];
        if (!read_fit(pool, model, &sums.at[k], fit))
            continue;
        cograd_find_abscissa(pool, model, fit);
        /* Beside other terms, a sum with no abscissa is more often a target to steer for than a fit. */
        fits->count += fit->x || !sums.has_other_terms;
    }
}

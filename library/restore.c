/* restore.c: what lets a report be made long after its solve, or in another process. */
#include "library/state.h"

#include "chart/history.h"

#include <string.h>

static void halve(CogradHistory *history)
{
    for (int k = 1; 2 * k < history->capacity; k++)
        memcpy(history->steps + k * HISTORY_FIGURES, history->steps + 2 * k * HISTORY_FIGURES,
               HISTORY_FIGURES * sizeof *history->steps);
    history->stride *= 2;
}

/* Place k ends up with step k * stride, and until then holds the latest step. When the places run out, every
 * other one is dropped and the stride doubles. */
int cograd_record_step(void *context, const CogradProgress *progress)
{
    CogradHistory *history = context;
    if (history->capacity < 3)
        return 0;
    history->stride += !history->stride;
    if (history->seen > (history->capacity - 1) * history->stride)
        halve(history);
    long place = (history->seen++ + history->stride - 1) / history->stride;
    const double step[HISTORY_FIGURES] = {(double)progress->iteration, progress->objective,
                                          progress->optimality, progress->violation};
    memcpy(history->steps + place * HISTORY_FIGURES, step, sizeof step);
    history->count = (int)place + 1;
    return 0;
}

const char *cograd_keep_method_name(CogradModel *model, const char *name)
{
    name = name ? name : "";
    for (int k = 0; k < model->method_names.count; k++)
        if (!strcmp(model->method_names.at[k], name))
            return model->method_names.at[k];
    const char *kept = cograd_take_string(model->pool, name, strlen(name));
    PUSH(model->pool, model->method_names, kept);
    return kept;
}

typedef struct {
    const double *x;
    const CogradResult *result;
    const CogradMinimum *minima;
    int minimum_count;
} Earlier;

/* Returns our array, which is made if need be, with their numbers or else zeros. */
static double *take_over(Pool *pool, double *ours, const double *theirs, int count)
{
    ours = ours ? ours : TAKE(pool, double, count);
    for (int k = 0; k < count; k++)
        ours[k] = theirs ? theirs[k] : 0;
    return ours;
}

static void restore_minima(Loaded *loaded, const Earlier *earlier)
{
    Pool *pool = earlier->minima ? cograd_pool_child(loaded->pool) : NULL;
    CogradMinimum *minima = pool ? TAKE(pool, CogradMinimum, earlier->minimum_count) : NULL;
    for (int k = 0; minima && k < earlier->minimum_count; k++) {
        minima[k] = earlier->minima[k];
        minima[k].x = take_over(pool, NULL, minima[k].x, loaded->problem.variables);
    }
    cograd_pool_destroy(loaded->minima_pool);
    loaded->minima_pool = pool;
    loaded->minima = minima;
    loaded->minimum_count = earlier->minimum_count;
}

static void restore(CogradModel *model, void *argument)
{
    const Earlier *earlier = argument;
    Loaded *loaded = &model->loaded;
    const CogradProblem *problem = &loaded->problem;
    if (!earlier->x || !earlier->result || earlier->minimum_count < 0 ||
        (earlier->minimum_count && !earlier->minima))
        cograd_refuse(model, COGRAD_BAD_INPUT, "the point, the result or the minima to restore are missing");
    CogradResult result;
    cograd_adopt_struct(model, "CogradResult", &result, sizeof result, earlier->result);
    if ((unsigned)result.status >= COGRAD_INVALID)
        cograd_refuse(model, COGRAD_BAD_INPUT, "only a solve that ran can be restored");
    loaded->has_result = false;
    loaded->statistics_point = NULL;
    result.message[sizeof result.message - 1] = result.warning[sizeof result.warning - 1] = '\0';
    result.method = cograd_keep_method_name(model, result.method);
    result.multipliers =
        take_over(loaded->pool, loaded->result.multipliers, result.multipliers, problem->constraints);
    result.bound_multipliers = problem->lower || problem->upper
                                   ? take_over(loaded->pool, loaded->result.bound_multipliers,
                                               result.bound_multipliers, problem->variables)
                                   : NULL;
    take_over(loaded->pool, loaded->x, earlier->x, problem->variables);
    restore_minima(loaded, earlier);
    loaded->covariance = NULL;
    loaded->result = result;
    loaded->has_result = true;
}

CogradError cograd_restore_result(CogradModel *model, const double *x, const CogradResult *result,
                                  const CogradMinimum *minima, int minimum_count)
{
    return cograd_guard_loaded(model, restore, &(Earlier){x, result, minima, minimum_count});
}

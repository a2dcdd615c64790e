#include "tests/support/objectives.h"

#include "tests/support/testing.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

Quadratic draw_quadratic(int n, double condition, unsigned seed)
{
    Quadratic q = {.n = n};
    uint64_t state = seed;
    double u[MOST_RECORDED_VARIABLES], uu = 0;
    for (int i = 0; i < n; i++) {
        u[i] = draw_real(&state, -1, 1);
        uu += u[i] * u[i];
        q.minimiser[i] = draw_real(&state, -1, 1);
    }
    /* A reflection of eigenvalues that run evenly from 1 to the condition number. */
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                q.matrix[i][j] += ((i == k) - 2 * u[i] * u[k] / uu) * ((j == k) - 2 * u[j] * u[k] / uu) *
                                  (1 + (condition - 1) * k / fmax(n - 1, 1));
    return q;
}

double warped_quadratic(void *context, const double *x, double *gradient)
{
    const Quadratic *problem = context;
    double q = 0, slope[MOST_RECORDED_VARIABLES] = {0};
    for (int i = 0; i < problem->n; i++) {
        for (int j = 0; j < problem->n; j++)
            slope[i] += problem->matrix[i][j] * (x[j] - problem->minimiser[j]);
        q += slope[i] * (x[i] - problem->minimiser[i]) / 2;
    }
    for (int i = 0; gradient && i < problem->n; i++)
        gradient[i] = (1 + 2 * problem->warp * q) * slope[i];
    return q + problem->warp * q * q;
}

double chained_valley(void *context, const double *x, double *gradient)
{
    int n = *(const int *)context;
    double sum = 0, carried = 0;
    for (int i = 0; i + 1 < n; i++) {
        double wall = x[i + 1] - x[i] * x[i];
        sum += 100 * wall * wall + (1 - x[i]) * (1 - x[i]);
        if (gradient)
            gradient[i] = carried - 400 * wall * x[i] - 2 * (1 - x[i]);
        carried = 200 * wall;
    }
    if (gradient)
        gradient[n - 1] = carried;
    return sum;
}

CogradProblem plain_problem(Objective *objective, int n, void *context)
{
    return (CogradProblem){
        .size = sizeof(CogradProblem), .context = context, .variables = n, .objective = objective};
}

static int record_step(void *context, const CogradProgress *progress)
{
    History *history = context;
    if (history->count < MOST_RECORDED_STEPS) {
        int k = history->count++;
        assert_int_equal(progress->iteration, k);
        for (int i = 0; i < history->n && i < MOST_RECORDED_VARIABLES; i++)
            history->x[k][i] = progress->x[i];
        for (int i = 0; i < progress->detail_count && i < 8; i++)
            history->details[k][i] = progress->details[i];
        history->objective[k] = progress->objective;
        history->step[k] = progress->step;
        history->phase[k] = progress->phase;
        history->detail_names = progress->detail_names;
    }
    return history->interrupt_at > 0 && progress->iteration >= history->interrupt_at;
}

CogradResult solve_by(const char *recipe, const CogradProblem *problem, double *x,
                      const CogradOptions *options, History *history)
{
    char words[400], *rest = NULL;
    const char *settings[16];
    snprintf(words, sizeof words, "%s", recipe);
    CogradOptions chosen = options ? *options : (CogradOptions){0};
    chosen.size = sizeof chosen;
    chosen.method = strtok_r(words, " ", &rest);
    chosen.settings = settings;
    while ((settings[chosen.setting_count] = strtok_r(NULL, " ", &rest)))
        chosen.setting_count++;
    if (history) {
        history->n = problem->variables;
        history->count = 0;
        chosen.progress = record_step;
        chosen.progress_context = history;
    }
    CogradResult result = {.size = sizeof result};
    CogradStatus status = cograd_minimize(problem, &chosen, x, &result);
    assert_int_equal(status, result.status);
    return result;
}

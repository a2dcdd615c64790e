/* harness.h: solves a model given as text, while watching where it is evaluated. */
#ifndef COGRAD_TEST_AUTO_HARNESS_H
#define COGRAD_TEST_AUTO_HARNESS_H

#include "library/cograd.h"
#include "tests/support/testing.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { MOST_SHOWN = 4096 };

typedef enum { WITH_MATRIX, WITH_PRODUCTS, WITH_GRADIENTS } Derivatives;

/* What to run; zero is `auto` with every derivative. */
typedef struct {
    const char *method, *setting;
    Derivatives derivatives;
    CogradOptions options;
    const double *start;
} Way;

typedef struct {
    CogradResult result;
    int n, m;
    double x[MOST_SHOWN], y[MOST_SHOWN], z[MOST_SHOWN];
    char phases[256]; /* each that occurred, once */
    long reports;
    double last_objective, last_x; /* as reported; x is the first variable */
} Answer;

static CogradProblem watched;
static double least_first; /* of the first variable, wherever the model has been evaluated */

static inline void assert_inside(const double *x)
{
    least_first = fmin(least_first, x[0]);
    for (int j = 0; j < watched.variables; j++) {
        assert_true(!watched.lower || x[j] >= watched.lower[j]);
        assert_true(!watched.upper || x[j] <= watched.upper[j]);
    }
}

static inline double watched_objective(void *context, const double *x, double *gradient)
{
    assert_inside(x);
    return watched.objective(context, x, gradient);
}

static inline void watched_constraints(void *context, const double *x, double *values)
{
    assert_inside(x);
    watched.constraint_values(context, x, values);
}

static inline int note_phase(void *context, const CogradProgress *progress)
{
    Answer *answer = context;
    size_t used = strlen(answer->phases), length = strlen(progress->phase);
    answer->reports -= strcmp(progress->phase, "best") == 0; /* which is no step */
    assert_int_equal(progress->iteration, answer->reports++);
    answer->last_objective = progress->objective;
    answer->last_x = progress->x[0];
    if (!strstr(answer->phases, progress->phase))
        memcpy(answer->phases + used, progress->phase, length + 1);
    return 0;
}

/* The answer lasts until the next call. */
static inline const Answer *solve_by(Way way, const char *text)
{
    static Answer answer;
    CogradLoadOptions loading = {.size = sizeof loading, .backend = COGRAD_BACKEND_TCC};
    CogradModel *model = cograd_create();
    cograd_add_text(model, "test", text);
    if (cograd_load(model, &loading) != COGRAD_OK || !cograd_problem(model))
        fail_msg("%s", cograd_message(model));
    CogradProblem problem = watched = *cograd_problem(model);
    problem.objective = watched_objective;
    problem.constraint_values = watched_constraints;
    if (way.derivatives != WITH_MATRIX) {
        problem.hessian_pattern = NULL;
        problem.hessian = NULL;
    }
    if (way.derivatives == WITH_GRADIENTS)
        problem.hessian_product = NULL;

    answer = (Answer){.n = problem.variables, .m = problem.constraints};
    assert_true(answer.n <= MOST_SHOWN && answer.m <= MOST_SHOWN);
    memcpy(answer.x, way.start ? way.start : cograd_point(model), (size_t)answer.n * sizeof(double));
    answer.result =
        (CogradResult){.size = sizeof(CogradResult), .multipliers = answer.y, .bound_multipliers = answer.z};
    CogradOptions options = way.options;
    options.size = sizeof options;
    options.method = way.method;
    options.settings = &way.setting;
    options.setting_count = way.setting != NULL;
    if (!options.progress) {
        options.progress = note_phase;
        options.progress_context = &answer;
    }
    cograd_minimize(&problem, &options, answer.x, &answer.result);
    cograd_destroy(model);
    if (answer.reports > 0 &&
        answer.result.status !=
            COGRAD_INVALID) { /* however a run ends, the last row of its trace is the answer */
        assert_true(answer.last_x == answer.x[0]);
        assert_near(answer.last_objective, answer.result.objective, 1e-12);
    }
    return &answer;
}

static inline const Answer *solve(const char *text)
{
    return solve_by((Way){0}, text);
}

#define assert_ends(answer, expected) check_ending(answer, expected, __LINE__)

static inline const Answer *check_ending(const Answer *answer, CogradStatus expected, int line)
{
    if (answer->result.status != expected)
        fail_msg("line %d: %s, not %s: %s", line, cograd_status_name(answer->result.status),
                 cograd_status_name(expected), answer->result.message);
    return answer;
}

/* Every way through the code that should solve a regular problem. */
static const Way WAYS[] = {
    {0},
    {.derivatives = WITH_PRODUCTS},
    {.derivatives = WITH_GRADIENTS},
    {.method = "barrier", .setting = "update=monotone"},
    {.method = "lagrangian"},
    {.method = "lagrangian", .setting = "steps=cg"},
};

#define EACH_WAY(way)                                                                                        \
    for (const Way *way = WAYS; (way) < WAYS + sizeof WAYS / sizeof *WAYS; (way)++) /* NOLINT */

#endif

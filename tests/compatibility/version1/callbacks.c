/* Solves hand-written callbacks through version 1 of cograd_solver.h. Each struct has a heap block of just
 * its own size, so a sanitizer sees any use of a field that this version lacks. */
#include "cograd_solver.h"
#include "expect.h"

#include <string.h>

/* The nearest point to the origin on x y = 4. */
static double objective(void *context, const double *x, double *gradient)
{
    (void)context;
    for (int j = 0; gradient && j < 2; j++)
        gradient[j] = 2 * x[j];
    return x[0] * x[0] + x[1] * x[1];
}

static void product(void *context, const double *x, double *values)
{
    (void)context;
    values[0] = x[0] * x[1];
}

static int pattern(void *context, CogradPattern *jacobian)
{
    static const int rows[] = {0, 0}, columns[] = {0, 1};
    (void)context;
    *jacobian = (CogradPattern){2, rows, columns, 0};
    return 1;
}

static void slopes(void *context, const double *x, double *entries)
{
    (void)context;
    entries[0] = x[1];
    entries[1] = x[0];
}

static int count_reports(void *context, const CogradProgress *progress)
{
    EXPECT(progress->x && progress->phase && progress->iteration >= 0);
    return ++*(long *)context < 0;
}

static void solve_by(const char *method)
{
    static const double four = 4;
    CogradProblem *problem = malloc(sizeof *problem);
    CogradOptions *options = malloc(sizeof *options);
    CogradResult *result = malloc(sizeof *result);
    double x[] = {3, 1}, price;
    long reports = 0;
    if (!problem || !options || !result)
        exit(1);
    *problem = (CogradProblem){.size = sizeof *problem,
                               .variables = 2,
                               .constraints = 1,
                               .constraint_lower = &four,
                               .constraint_upper = &four,
                               .objective = objective,
                               .constraint_values = product,
                               .jacobian_pattern = pattern,
                               .jacobian = slopes};
    *options = (CogradOptions){.size = sizeof *options,
                               .method = method,
                               .tolerance = 1e-7,
                               .progress = count_reports,
                               .progress_context = &reports};
    *result = (CogradResult){.size = sizeof *result, .multipliers = &price};
    EXPECT(cograd_minimize(problem, options, x, result) == COGRAD_SOLVED);
    EXPECT(near(x[0], 2) && near(result->objective, 8) && near(price, 2) && reports > result->iterations);
    EXPECT(!strcmp(cograd_status_name(result->status), "solved") && result->gradient_evaluations > 0);
    options->method = "hz";
    EXPECT(cograd_minimize(problem, options, x, result) == COGRAD_INVALID && strstr(result->message, "hz"));
    free(problem);
    free(options);
    free(result);
}

int main(void)
{
    EXPECT(!strcmp(cograd_method_info(0)->name, "auto") && !cograd_method_info(1000));
    EXPECT(!strcmp(cograd_status_name(COGRAD_OUT_OF_MEMORY), "out_of_memory"));
    solve_by("auto");
    solve_by("lagrangian");
    solve_by("cgr-2b");
    return 0;
}

/* ending.c: progress, limits, and the words with which a run ends. */
#include "runtime/core/internal.h"
#include "runtime/core/platform.h"
#include "runtime/vector/vector.h"

#include <string.h>

void cograd_end(CogradRun *run, CogradStatus status, const char *format, ...)
{
    if (run->ended)
        return;
    run->ended = 1;
    run->status = status;
    va_list arguments;
    va_start(arguments, format);
    cograd_compose_list(run->message, sizeof run->message, format, arguments);
    va_end(arguments);
}

void cograd_compose(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cograd_compose_list(text, size, format, arguments);
    va_end(arguments);
}

void cograd_resume(CogradRun *run)
{
    run->ended = 0;
    run->message[0] = '\0';
}

void cograd_end_solved(CogradRun *run)
{
    if (run->m > 0 || run->has_bounds)
        cograd_end(run, COGRAD_SOLVED, "The point is feasible and stationary to within the tolerance %g.",
                   run->tolerance);
    else
        cograd_end(run, COGRAD_SOLVED, "The gradient is zero to within the tolerance %g.", run->tolerance);
}

void cograd_end_solved_to_rounding(CogradRun *run)
{
    cograd_end(
        run, COGRAD_SOLVED,
        "The point is optimal to within rounding: what exceeds the tolerance %g is as small as doubles "
        "allow beside the model's terms, and the relative figures meet it.",
        run->tolerance);
}

void cograd_end_unbounded(CogradRun *run, const double *x, double value)
{
    int largest = cograd_largest_at(run->n, x);
    CogradLabel name = cograd_variable_label(run, largest);
    cograd_end(
        run, COGRAD_UNBOUNDED,
        "The objective %s without limit: it reached %.3g with %s at %.3g; check its sign, or add bounds "
        "or constraints.",
        run->sense > 0 ? "falls" : "rises", run->sense * value, name.text, x[largest]);
}

static int first_not_finite(int count, const double *values)
{
    for (int i = 0; i < count; i++)
        if (!cograd_finite(values[i]))
            return i;
    return -1;
}

/* Writes what is not finite at x. `values` has room for a gradient, the constraints and the Jacobian. */
static void find_undefined(CogradRun *run, const double *x, double *values, char *what, size_t size)
{
    if (!cograd_finite(cograd_objective(run, x, values))) {
        cograd_compose(what, size, "The objective");
        return;
    }
    int variable = first_not_finite(run->n, values);
    cograd_constraints(run, x, values);
    int at = first_not_finite(run->m, values);
    if (at >= 0) {
        CogradLabel name = cograd_constraint_label(run, at);
        cograd_compose(what, size, "The constraint %s", name.text);
        return;
    }
    cograd_jacobian(run, x, values);
    at = first_not_finite(run->jacobian.count, values);
    CogradLabel function = {"the objective"};
    if (variable < 0 && at >= 0) {
        function = cograd_constraint_label(run, run->jacobian.rows[at]);
        variable = run->jacobian.columns[at];
    }
    if (variable >= 0) {
        CogradLabel name = cograd_variable_label(run, variable);
        cograd_compose(what, size, "The derivative of %s with respect to %s", function.text, name.text);
    }
}

void cograd_end_undefined(CogradRun *run, const double *x)
{
    char what[3 * COGRAD_NAME_SIZE] = "A quantity made from the derivatives";
    double *values = cograd_doubles(run, (size_t)run->n + (size_t)run->m + (size_t)run->jacobian.count);
    if (!values)
        return;
    find_undefined(run, x, values, what, sizeof what);
    cograd_release(run, values);
    cograd_end(
        run, COGRAD_EVALUATION_ERROR,
        "%s is undefined or infinite at the %s point; start inside the domain of every log, root, power "
        "and division, or add bounds that keep the variables there.",
        what, run->iterations == 0 ? "start" : "last");
}

static void end_interrupted(CogradRun *run)
{
    cograd_end(run, COGRAD_INTERRUPTED, "The run was interrupted; this is the best point so far.");
}

int cograd_stop_is_due(const void *run)
{
    const CogradOptions *options = &((const CogradRun *)run)->options;
    return (options->cancel && *options->cancel) ||
           (options->time_limit > 0 && cograd_elapsed((const CogradRun *)run) >= options->time_limit);
}

int cograd_should_stop(CogradRun *run)
{
    if (run->options.cancel && *run->options.cancel)
        end_interrupted(run);
    double limit = run->options.time_limit;
    if (limit > 0 && !run->ended && cograd_elapsed(run) >= limit)
        cograd_end(run, COGRAD_TIME_LIMIT,
                   "The time limit was reached; raise it, or start again from this point.");
    return run->ended || run->out_of_memory;
}

int cograd_report(CogradRun *run, const double *x, double value, double optimality, double violation,
                  double step, const char *phase)
{
    cograd_show(run, x, value, optimality, violation, step, phase);
    if (run->progress_cancelled)
        end_interrupted(run);
    if (run->iterations >= run->max_iterations)
        cograd_end(run, COGRAD_ITERATION_LIMIT,
                   "The limit of %ld iterations was reached; raise it, or try another method or start.",
                   run->max_iterations);
    return cograd_should_stop(run);
}

static CogradLabel make_label(const CogradRun *run, void (*name)(void *, int, char *, size_t),
                              const char *letter, int index)
{
    CogradLabel label = {""};
    if (name)
        name(run->problem.context, index, label.text, sizeof label.text);
    label.text[sizeof label.text - 1] = '\0';
    if (!label.text[0])
        cograd_compose(label.text, sizeof label.text, "%s[%d]", letter, index);
    return label;
}

CogradLabel cograd_variable_label(const CogradRun *run, int variable)
{
    CogradLabel extra = {"the value of a kink"};
    run = run->written ? run->written : run;
    return variable >= run->n ? extra : make_label(run, run->problem.variable_name, "x", variable);
}

CogradLabel cograd_constraint_label(const CogradRun *run, int constraint)
{
    CogradLabel extra = {"that bounds a kink"};
    run = run->written ? run->written : run;
    return constraint >= run->m ? extra : make_label(run, run->problem.constraint_name, "c", constraint);
}

const char *cograd_status_name(CogradStatus status)
{
    static const char *const names[] = {"solved",  "unbounded",       "infeasible", "evaluation_error",
                                        "stalled", "iteration_limit", "time_limit", "interrupted",
                                        "invalid", "out_of_memory"};
    return (unsigned)status < (unsigned)COGRAD_COUNT(names) ? names[status] : "unknown";
}

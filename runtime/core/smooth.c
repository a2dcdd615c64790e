#include "runtime/core/smooth.h"

#include "runtime/core/internal.h"
#include "runtime/vector/vector.h"

#include <string.h>

enum { SMOOTH_NESTING = 8 };                 /* kinks that lie deeper start outside their constraints */
static const double SMOOTH_TINY = 1e-100;    /* a t at which t - S / t shows S to the last digit */
static const double SMOOTH_ROUNDING = 1e-12; /* of a constraint's terms */

/* Its memory belongs to the run of the problem as written. */
typedef struct {
    CogradRun *written;
    CogradSmoothForm form;
    CogradOptions options;
    CogradResult result;
    double *x, *c;     /* of the smooth form; c also serves the problem as written */
    double start_size; /* |f| */
    int has_cones;
} Smoothing;

/* The extra constraints of one kink: rows from `first` up to `end`, with owners[i - first]. */
typedef struct {
    int kind, first, end;
    const int *owners;
} SmoothKink;

static SmoothKink smooth_kink(const Smoothing *smoothing, int k)
{
    const CogradSmoothForm *form = &smoothing->form;
    int own = smoothing->written->m, first = k > 0 ? form->ends[k - 1] : own;
    SmoothKink kink = {form->kinds[k], first, form->ends[k], form->owners + (first - own)};
    return kink;
}

static int smooth_set_bounds(Smoothing *smoothing)
{
    CogradRun *written = smoothing->written;
    CogradProblem *problem = &smoothing->form.problem;
    size_t n = (size_t)problem->variables, m = (size_t)problem->constraints;
    double *lower = cograd_doubles(written, 2 * (n + m));
    if (!lower)
        return 0;
    double *upper = lower + n, *row_lower = upper + n, *row_upper = row_lower + m;
    for (int j = 0; j < problem->variables; j++) {
        lower[j] = j < written->n ? cograd_lower(written, j) : 0;
        upper[j] = j < written->n ? cograd_upper(written, j) : HUGE_VAL;
    }
    cograd_copy(written->m, written->constraint_lower, row_lower);
    cograd_copy(written->m, written->constraint_upper, row_upper);
    for (int k = 0; k < smoothing->form.kinks; k++) {
        SmoothKink kink = smooth_kink(smoothing, k);
        smoothing->has_cones |= kink.kind == COGRAD_KINK_NORM;
        for (int i = kink.first; i < kink.end; i++) {
            row_upper[i] = kink.kind == COGRAD_KINK_ABS ? 0 : HUGE_VAL;
            lower[kink.owners[i - kink.first]] = kink.kind == COGRAD_KINK_MAX ? -HUGE_VAL : 0;
        }
    }
    problem->lower = lower;
    problem->upper = upper;
    problem->constraint_lower = row_lower;
    problem->constraint_upper = row_upper;
    return 1;
}

/* Turns a constraint's value into what its variable has to bound: a, or sqrt(S). */
static double smooth_operand(int kind, double c, const double *own)
{
    if (kind == COGRAD_KINK_ABS)
        return c + own[0] - own[1];
    return kind == COGRAD_KINK_MAX ? own[0] - c : sqrt(cograd_larger(0, own[0] * (own[0] - c)));
}

/* Sets a kink's extra variables above its operands, by `part` of their mean size, so that all start equally
 * far inside their bounds, in any units. Returns whether that moved them by over a thousandth. */
static int smooth_settle_kink(const Smoothing *smoothing, SmoothKink kink, double part)
{
    double *x = smoothing->x, *c = smoothing->c, margin = 0, before = 0, after = 0;
    for (int i = kink.first; i < kink.end; i++) {
        double *own = x + kink.owners[i - kink.first];
        c[i] = smooth_operand(kink.kind, c[i], own);
        margin += fabs(c[i]) / (kink.end - kink.first);
        before += fabs(*own);
    }
    margin = part * (margin > 0 || kink.kind != COGRAD_KINK_NORM ? margin : 1);
    for (int i = kink.first; i < kink.end; i++)
        x[kink.owners[i - kink.first]] = kink.kind == COGRAD_KINK_MAX ? -HUGE_VAL : margin;
    for (int i = kink.first; i < kink.end; i++) {
        double *own = x + kink.owners[i - kink.first];
        own[0] = cograd_larger(own[0], c[i] + margin);
        if (kink.kind == COGRAD_KINK_ABS)
            own[1] = own[0] - c[i];
    }
    for (int i = kink.first; i < kink.end; i++)
        after += fabs(x[kink.owners[i - kink.first]]);
    return fabs(after - before) > 1e-3 * after;
}

/* Kinks may nest, so each round fixes the start of one more level. Returns whether all is finite there. */
static int smooth_settle(Smoothing *smoothing, double part)
{
    const CogradProblem *problem = &smoothing->form.problem;
    cograd_zero(problem->variables, smoothing->x);
    cograd_copy(smoothing->written->n, smoothing->written->x, smoothing->x);
    for (int k = 0; k < smoothing->form.kinks; k++) {
        SmoothKink kink = smooth_kink(smoothing, k);
        for (int i = kink.first; kink.kind == COGRAD_KINK_NORM && i < kink.end; i++)
            smoothing->x[kink.owners[i - kink.first]] = SMOOTH_TINY;
    }
    for (int round = 0, moved = 1; round <= SMOOTH_NESTING; round++) {
        problem->constraint_values(problem->context, smoothing->x, smoothing->c);
        if (!moved || round == SMOOTH_NESTING)
            break;
        moved = 0;
        for (int k = 0; k < smoothing->form.kinks; k++)
            moved |= smooth_settle_kink(smoothing, smooth_kink(smoothing, k), part);
    }
    smoothing->start_size = fabs(problem->objective(problem->context, smoothing->x, NULL));
    return cograd_finite(smoothing->start_size + cograd_largest(1, problem->constraints, smoothing->c));
}

/* A wide margin may leave the domain of a function around a kink, or the start itself may lie outside one. */
static int smooth_start(Smoothing *smoothing)
{
    return smooth_settle(smoothing, 1) || smooth_settle(smoothing, 1e-2) || smooth_settle(smoothing, 1e-6) ||
           (cograd_move_start(smoothing->written) && smooth_settle(smoothing, 1e-2));
}

/* The violation of the problem as written. Leaves that of each constraint in smoothing->c. */
static double smooth_violation(const Smoothing *smoothing, const double *x)
{
    const CogradRun *written = smoothing->written;
    double *c = smoothing->c, worst = 0;
    if (written->m > 0)
        written->problem.constraint_values(written->problem.context, x, c);
    for (int i = 0; i < written->m; i++) {
        c[i] = cograd_larger(written->constraint_lower[i] - c[i], c[i] - written->constraint_upper[i]);
        worst = cograd_larger(worst, c[i]);
    }
    return worst;
}

static int smooth_show(void *context, const CogradProgress *progress)
{
    const Smoothing *smoothing = (const Smoothing *)context;
    const CogradRun *written = smoothing->written;
    CogradProgress shown = *progress;
    shown.objective = written->problem.objective(written->problem.context, progress->x, NULL);
    shown.violation = smooth_violation(smoothing, progress->x);
    return written->options.progress(written->options.progress_context, &shown);
}

/* Sets the form's bounds, its options and a start inside its extra constraints. Returns 0 if the problem has
 * no smooth form, or the method takes none. */
static int smooth_begin(Smoothing *smoothing, CogradRun *written)
{
    const CogradProblem *problem = &written->problem;
    memset(smoothing, 0, sizeof *smoothing);
    smoothing->written = written;
    if (problem->structure_context != problem->context || !problem->smooth_form ||
        strcmp(written->method->info.accepts, "any") != 0 ||
        !problem->smooth_form(problem->context, &smoothing->form) ||
        smoothing->form.objective != problem->objective ||
        smoothing->form.constraint_values != problem->constraint_values)
        return 0;
    size_t n = (size_t)smoothing->form.problem.variables, m = (size_t)smoothing->form.problem.constraints;
    smoothing->x = cograd_doubles(written, 2 * (n + m));
    if (!smoothing->x)
        return 0;
    smoothing->c = smoothing->x + n;
    smoothing->result.multipliers = smoothing->c + m;
    smoothing->result.bound_multipliers = smoothing->result.multipliers + m;
    smoothing->options = written->options;
    smoothing->options.start_multipliers = NULL; /* those of the extra constraints are not known */
    smoothing->options.progress = written->options.progress ? smooth_show : NULL;
    smoothing->options.progress_context = smoothing;
    return smooth_set_bounds(smoothing) && smooth_start(smoothing);
}

/* Whether the problem as written is as feasible as the smooth form, and its objective as good. */
static int smooth_agrees(const Smoothing *smoothing, CogradRun *run, double objective)
{
    const CogradRun *written = smoothing->written;
    const CogradResult *smooth = &smoothing->result;
    double *entries = cograd_doubles(run, (size_t)run->jacobian.count), *excess = smoothing->c;
    double allowed = fmax(run->tolerance, smooth->violation);
    if (!entries)
        return 0;
    cograd_jacobian(run, run->x, entries);
    for (int k = 0; k < run->jacobian.count; k++)
        excess[run->jacobian.rows[k]] -=
            SMOOTH_ROUNDING * fabs(entries[k] * run->x[run->jacobian.columns[k]]);
    for (int i = 0; i < written->m; i++)
        if (!(excess[i] <= allowed))
            return 0;
    return run->sense * (objective - smooth->objective) <=
           run->tolerance *
               (fabs(smooth->objective) + run->tolerance * fmax(smoothing->start_size, run->tolerance));
}

/* The extra variables begin with a margin, so the smooth form may end above a feasible start. */
static int smooth_start_is_better(const Smoothing *smoothing, double objective)
{
    CogradRun *written = smoothing->written;
    double gain = cograd_objective(written, written->x, NULL) - written->sense * objective;
    return gain < -written->tolerance * (fabs(objective) + written->tolerance * smoothing->start_size) &&
           smooth_violation(smoothing, written->x) == 0;
}

static void smooth_adopt_ending(CogradRun *written, const CogradRun *run)
{
    cograd_end(written, run->status, "%s", run->message);
    written->relative_optimality = run->relative_optimality;
    written->relative_violation = run->relative_violation;
    if (run->warning[0])
        memcpy(written->warning, run->warning, sizeof written->warning);
}

/* Takes over the smooth form's point and, if that settles the problem as written, its ending, with the
 * objective and the violation as written. Returns whether it does. */
static int smooth_end(Smoothing *smoothing, CogradRun *run, CogradResult *result)
{
    CogradRun *written = smoothing->written;
    CogradStatus status = run->status;
    written->iterations = run->iterations;
    written->progress_cancelled = run->progress_cancelled;
    written->objective_evaluations += run->objective_evaluations;
    written->gradient_evaluations += run->gradient_evaluations;
    written->hessian_evaluations += run->hessian_evaluations;
    if (run->out_of_memory || status == COGRAD_INVALID || status == COGRAD_EVALUATION_ERROR)
        return 0;
    double objective = written->sense * cograd_objective(written, run->x, NULL);
    if (smooth_start_is_better(smoothing, objective))
        return 0;
    double violation = smooth_violation(smoothing, run->x);
    int claims = status == COGRAD_SOLVED || status == COGRAD_UNBOUNDED;
    int settles = status != COGRAD_STALLED && (!claims || smooth_agrees(smoothing, run, objective));
    if (settles || status != COGRAD_UNBOUNDED)
        cograd_copy(written->n, run->x, written->x);
    if (!settles)
        return 0;
    smooth_adopt_ending(written, run);
    result->objective = objective;
    result->optimality = smoothing->result.optimality;
    result->violation = violation;
    cograd_copy(result->multipliers ? written->m : 0, smoothing->result.multipliers, result->multipliers);
    cograd_copy(result->bound_multipliers ? written->n : 0, smoothing->result.bound_multipliers,
                result->bound_multipliers);
    return 1;
}

int cograd_solve_smooth_form(CogradRun *written, CogradResult *result)
{
    Smoothing smoothing;
    CogradRun run;
    if (written->ended || written->out_of_memory || !smooth_begin(&smoothing, written))
        return 0;
    memset(&run, 0, sizeof run);
    run.problem = smoothing.form.problem;
    run.options = smoothing.options;
    run.method = written->method;
    run.x = smoothing.x;
    run.written = written;
    run.platform = written->platform;
    run.started = written->started;
    run.has_cones = smoothing.has_cones;
    cograd_begin_run(&run);
    cograd_solve_and_verify(&run, &smoothing.result);
    int settled = smooth_end(&smoothing, &run, result);
    cograd_release_after(&run, NULL);
    return settled;
}

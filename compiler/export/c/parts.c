/* parts.c: which files of runtime/ and standalone/ an exported solver is made of. */
#include "compiler/export/c/solver.h"
#include "runtime/auto/auto.h"
#include "runtime/auto/named.h"
#include "runtime/cg/rule.h"
#include "runtime/cragg/cragg.h"

/* A file is pasted, after its headers, if the solver has the part `with` and not the part `without`. */
static const struct {
    int with, without;
    const char *path;
} FILES[] = {
    {PART_CORE, 0, "standalone/arena.c"},
    {PART_CORE, 0, "standalone/text.c"},
    {PART_CORE, PART_SEARCH, "standalone/vector.c"},
    {PART_SEARCH, 0, "runtime/vector/vector.c"},
    {PART_CORE, 0, "runtime/core/course.c"},
    {PART_CORE, 0, "standalone/patterns.c"},
    {PART_CORE, 0, "runtime/core/prepare.c"},
    {PART_CORE, 0, "runtime/core/evaluate.c"},
    {PART_CORE, 0, "standalone/without_differences.c"},
    {PART_CORE, 0, "runtime/core/start.c"},
    {PART_CORE, 0, "runtime/core/verify.c"},
    {PART_CORE, 0, "runtime/core/ending.c"},
    {PART_CORE, 0, "standalone/without_progress.c"},
    {PART_SETTINGS, 0, "runtime/core/settings.c"},
    {PART_SMOOTH, 0, "runtime/core/smooth.c"},

    {PART_FACTOR, 0, "runtime/sparse/ordered.c"},
    {PART_FACTOR, 0, "standalone/pivots.c"},
    {PART_FACTOR, 0, "standalone/fronts.c"},
    {PART_LINEAR_CG, 0, "runtime/krylov/linear_cg.c"},

    {PART_SEARCH, 0, "runtime/search/ray.c"},
    {PART_SEARCH, 0, "runtime/search/trials.c"},
    {PART_SEARCH, 0, "runtime/search/search.c"},
    {PART_SEARCH, 0, "runtime/search/wolfe.c"},
    {PART_SEARCH, 0, "runtime/search/hager_zhang.c"},
    {PART_DESCENT, 0, "runtime/cg/descent.c"},
    {PART_DESCENT, 0, "runtime/cg/formulas.c"},
    {PART_DESCENT, 0, "runtime/cg/newton_cg.c"},
    {PART_DESCENT, 0, "runtime/cg/quasi_newton.c"},
    {PART_DESCENT, 0, "runtime/cg/scaling.c"},
    {PART_DESCENT, 0, "runtime/cg/three_term.c"},
    {PART_DESCENT, 0, "runtime/cg/table.c"},
    {PART_DESCENT, 0, "runtime/cg/solve.c"},

    {PART_CRAGG, 0, "runtime/cragg/projector.c"},
    {PART_CRAGG, 0, "runtime/cragg/cycle.c"},
    {PART_CRAGG, 0, "runtime/cragg/restore.c"},
    {PART_CRAGG, 0, "runtime/cragg/conjugate.c"},
    {PART_CRAGG, 0, "runtime/cragg/escape.c"},
    {PART_CRAGG, 0, "runtime/cragg/cragg.c"},

    {PART_NEWTON, 0, "runtime/newton/bound_rows.c"},
    {PART_NEWTON, 0, "runtime/newton/iterate.c"},
    {PART_NEWTON, 0, "runtime/newton/hessian.c"},
    {PART_NEWTON, 0, "standalone/without_border.c"},
    {PART_NEWTON, 0, "runtime/newton/zero_starts.c"},
    {PART_NEWTON, 0, "runtime/newton/scale.c"},
    {PART_NEWTON, 0, "runtime/newton/kkt.c"},
    {PART_NEWTON, 0, "runtime/newton/step.c"},
    {PART_NEWTON, 0, "runtime/newton/convergence.c"},
    {PART_NEWTON, 0, "runtime/newton/monitor.c"},
    {PART_NEWTON, 0, "runtime/newton/saddle.c"},
    {PART_NEWTON, 0, "runtime/lagrangian/projected.c"},
    {PART_NEWTON, 0, "runtime/lagrangian/lagrangian.c"},

    {PART_INTERIOR, 0, "runtime/interior/interior.c"},
    {PART_INTERIOR, 0, "runtime/interior/filter.c"},
    {PART_INTERIOR, 0, "runtime/interior/schedule.c"},
    {PART_INTERIOR, 0, "runtime/interior/centrality.c"},
    {PART_INTERIOR, 0, "runtime/interior/restore.c"},
    {PART_INTERIOR, 0, "runtime/interior/finish.c"},
    {PART_INTERIOR, 0, "runtime/interior/path.c"},
    {PART_NEWTON, PART_INTERIOR, "standalone/without_interior.c"},
    {PART_LBFGS, 0, "runtime/auto/lbfgs.c"},
    {PART_NEWTON, PART_LBFGS, "standalone/without_lbfgs.c"},
    {PART_NEWTON, 0, "standalone/without_fit.c"},
    {PART_NEWTON, 0, "runtime/auto/policy.c"},
    {PART_NEWTON, 0, "runtime/auto/verdict.c"},
    {PART_NEWTON, 0, "runtime/auto/auto.c"},
    {PART_NAMED, 0, "runtime/auto/named.c"},
};

enum {
    FOR_NEWTON = PART_NEWTON | PART_FACTOR | PART_LINEAR_CG,
    FOR_NAMED = FOR_NEWTON | PART_NAMED | PART_SETTINGS,
    FOR_DESCENT = PART_DESCENT | PART_SEARCH | PART_LINEAR_CG | PART_SETTINGS
};

#define ENTRY(function) function, #function

static const struct {
    void (*solve)(CogradRun *run);
    const char *name;
    int always, if_bounded, if_free; /* bounded by bounds or constraints */
} ENTRIES[] = {
    {ENTRY(cograd_solve_auto), FOR_NEWTON, PART_INTERIOR, PART_LBFGS | FOR_DESCENT},
    {ENTRY(cograd_solve_barrier), FOR_NAMED | PART_INTERIOR, 0, 0},
    {ENTRY(cograd_solve_lagrangian), FOR_NAMED, 0, 0},
    {ENTRY(cograd_solve_descent), FOR_DESCENT, 0, 0},
    {ENTRY(cograd_solve_cragg), PART_CRAGG | PART_FACTOR | PART_LINEAR_CG | PART_SEARCH | PART_SETTINGS, 0,
     0},
};

const char *cograd_part_file(int parts, int index)
{
    for (int k = 0; k < COUNT_OF(FILES); k++)
        if (parts & FILES[k].with && !(parts & FILES[k].without) && index-- == 0)
            return FILES[k].path;
    return NULL;
}

/* Also reads the method's settings, which ends the run if one is bad. */
static long count_descent_vectors(CogradRun *run, const char *method)
{
    CogradRay ray = {.run = run};
    const CogradDescent *descent = cograd_descent_create(&ray, method);
    long count = 0;
    for (int k = 0; descent && k < COUNT_OF(descent->vector); k++)
        count += descent->vector[k] != NULL;
    return count;
}

static SolverParts parts_of_run(const File *file, CogradRun *run)
{
    SolverParts chosen = {.method = run->method};
    for (int k = 0; k < COUNT_OF(ENTRIES); k++) {
        if (ENTRIES[k].solve != run->method->solve)
            continue;
        bool smooth = ENTRIES[k].always & PART_NEWTON && file->exported->program->smooth;
        chosen.entry = ENTRIES[k].name;
        chosen.parts = PART_CORE | ENTRIES[k].always | (smooth ? PART_SMOOTH : 0);
        /* A tunable may yet make a bound finite. */
        if (smooth || run->m > 0 || run->lower || run->upper)
            chosen.parts |= ENTRIES[k].if_bounded;
        if (run->m == 0 && !run->has_bounds)
            chosen.parts |= ENTRIES[k].if_free;
    }
    if (chosen.parts & PART_DESCENT) {
        cograd_resume(run); /* a tunable may yet cure what is wrong with the problem */
        chosen.descent_vectors =
            count_descent_vectors(run, chosen.parts & PART_LBFGS ? "lbfgs" : run->method->info.name);
    }
    return chosen;
}

SolverParts cograd_choose_parts(const File *file)
{
    const CogradProblem *problem = file->exported->problem;
    Diagnostics *diagnostics = cograd_model_diagnostics(file->exported->model);
    SolverParts chosen = {0};
    CogradRun run;
    cograd_open_run(&run, problem, file->options->solver,
                    cograd_take_copy(file->pool, file->exported->start, problem->variables, sizeof(double)));
    if (!(run.ended && run.status == COGRAD_INVALID))
        chosen = parts_of_run(file, &run);
    cograd_close_run(&run);
    if (run.out_of_memory)
        cograd_pool_exhausted(file->pool);
    if (run.ended && run.status == COGRAD_INVALID)
        cograd_fatal(diagnostics, NOWHERE, "%s", run.message);
    if (!chosen.entry)
        cograd_fatal(diagnostics, NOWHERE,
                     "the method %s cannot be exported; auto fits by Newton's method there",
                     run.method->info.name);
    return chosen;
}

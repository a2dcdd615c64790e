/* room.c: an exported solver's matrix, and a bound on all the memory that a solve can take. */
#include "compiler/export/c/front_plan.h"
#include "compiler/export/c/solver.h"
#include "runtime/cg/rule.h"
#include "runtime/newton/kkt.h"

#include <limits.h>

/* The doubles that a part takes if all its stages run and every bound is finite: so many for each variable,
 * constraint, entry of the Jacobian and entry of the Hessian, and the overhead of so many blocks.
 * tests/standalone/test_room.c checks that these suffice. */
static const struct {
    int part;
    double variable, constraint, jacobian, hessian;
    int blocks;
} BLOCKS[] = {
    {PART_CORE, 5.75, 2.25, 1, 0, 16},
    {PART_NEWTON, 29.25, 28, 6, 2, 64},
    {PART_INTERIOR, 28, 33, 0, 0, 20},
    {PART_CRAGG, 12, 9, 2.5, 0, 24},
};
enum { RAY_VECTORS = 8 }; /* of a descent that runs by itself, with the two of Deng and Chen */

/* Without a sparse Hessian, a small problem has a dense one from products. */
static bool hessian_is_dense(const SolverParts *parts, const SolverForm *form)
{
    return parts->parts & PART_NEWTON && form->patterns.hessian.count < 0 &&
           form->program->variables <= COGRAD_MOST_COLUMNS;
}

static long hessian_entries(const SolverParts *parts, const SolverForm *form)
{
    long n = form->program->variables, count = form->patterns.hessian.count;
    return hessian_is_dense(parts, form) ? n * (n + 1) / 2 : count > 0 ? count : 0;
}

/* An inequality has a nonzero diagonal entry from its slack. That only guides the elimination order. */
static unsigned char *find_inequalities(const File *file, const Program *program)
{
    const CogradProblem *problem = file->exported->problem;
    unsigned char *found = TAKE(file->pool, unsigned char, program->constraints);
    int i = 0;
    for (; i < problem->constraints; i++)
        found[i] = problem->constraint_lower[i] != problem->constraint_upper[i];
    for (int k = 0; i < program->constraints; k++)
        for (; i < program->kink_ends.at[k]; i++)
            found[i] = program->kink_kinds.at[k] != COGRAD_KINK_ABS;
    return found;
}

static CogradSymmetric list_matrix(const File *file, const SolverParts *parts, const SolverForm *form)
{
    const CogradPattern *jacobian = &form->patterns.jacobian, *hessian = &form->patterns.hessian;
    int n = form->program->variables, m = form->program->constraints, count = 0;
    long most = hessian_entries(parts, form) + jacobian->count;
    if (most + 2 * ((long)n + m) > INT_MAX / 4)
        cograd_fatal(cograd_model_diagnostics(file->exported->model), NOWHERE,
                     "the solver's matrix has too many entries to export");
    int *rows = TAKE(file->pool, int, most), *columns = TAKE(file->pool, int, most);
    for (int j = 0; j < n && hessian_is_dense(parts, form); j++)
        for (int i = j; i < n; i++, count++) {
            rows[count] = i;
            columns[count] = j;
        }
    for (int e = 0; e < hessian->count; e++, count++) {
        rows[count] = hessian->rows[e];
        columns[count] = hessian->columns[e];
    }
    for (int e = 0; e < jacobian->count; e++, count++) {
        rows[count] = n + jacobian->rows[e];
        columns[count] = jacobian->columns[e];
    }
    return (CogradSymmetric){n + m, m, count, rows, columns, find_inequalities(file, form->program)};
}

static void plan_factor(const File *file, const SolverParts *parts, SolverForm *form)
{
    Diagnostics *diagnostics = cograd_model_diagnostics(file->exported->model);
    CogradSymmetric pattern = list_matrix(file, parts, form);
    form->plan = cograd_plan_fronts(file->pool, &pattern);
    form->factor_room = cograd_factor_room(&form->plan, pattern.order, pattern.count);
    if (form->plan.node_at)
        return;
    if (form->patterns.hessian.count < 0)
        cograd_fatal(diagnostics, NOWHERE, "the solver's factor would have %.2g entries, too many to export",
                     form->plan.cost.entries);
    cograd_warning(
        diagnostics, NOWHERE,
        "a factor with the Hessian would have %.2g entries, so the solver uses products with it instead",
        form->plan.cost.entries);
    form->patterns.hessian.count = -1;
    plan_factor(file, parts, form);
}

static size_t block_room(const SolverParts *parts, const SolverForm *form)
{
    int wanted = parts->parts;
    double n = form->program->variables, m = form->program->constraints, doubles = 0;
    double jacobian = form->patterns.jacobian.count, hessian = (double)hessian_entries(parts, form);
    for (int k = 0; k < COUNT_OF(BLOCKS); k++)
        if (wanted & BLOCKS[k].part)
            doubles += BLOCKS[k].variable * n + BLOCKS[k].constraint * m + BLOCKS[k].jacobian * jacobian +
                       BLOCKS[k].hessian * hessian + BLOCKS[k].blocks * COGRAD_BLOCK_OVERHEAD;
    if (hessian_is_dense(parts, form))
        doubles += hessian; /* its pattern */
    if (wanted & PART_DESCENT) {
        long vectors = parts->descent_vectors + (wanted & PART_LBFGS ? 0 : RAY_VECTORS);
        doubles += (double)vectors * (n + COGRAD_BLOCK_OVERHEAD) +
                   (double)sizeof(CogradDescent) / sizeof(double) + COGRAD_BLOCK_OVERHEAD;
    }
    return (size_t)doubles + 1;
}

void cograd_plan_room(const File *file, const SolverParts *parts, SolverForm *form)
{
    if (!(parts->parts & PART_NEWTON)) /* the published methods use products at most */
        form->patterns.hessian.count = -1;
    if (parts->parts & PART_NEWTON || (parts->parts & PART_FACTOR && form->program->constraints > 0))
        plan_factor(file, parts, form);
    form->block_room = block_room(parts, form);
}

/* The problem as written is prepared first, and the smooth form's bounds and point stay to the end. */
size_t cograd_room_for_both(const SolverForm *written, const SolverForm *smooth)
{
    size_t order = (size_t)smooth->program->variables + (size_t)smooth->program->constraints;
    size_t prepared = 3 * ((size_t)written->program->variables + (size_t)written->program->constraints);
    size_t inner = prepared + smooth->block_room + (size_t)smooth->patterns.jacobian.count;
    return 4 * order + (size_t)8 * COGRAD_BLOCK_OVERHEAD +
           (inner > written->block_room ? inner : written->block_room);
}

/* frontal.c: the multifrontal method as a whole. The tasks run side by side, and then the groups above them,
 * whose large fronts share out their updates. Each task does the same arithmetic on any thread, and what they
 * leave is added in their order, so the result has the same bits for any number of threads. */
#include "runtime/sparse/sweep.h"

#include <stdlib.h>
#include <string.h>

struct CogradFrontal {
    CogradAssembly assembly;
    int order;
    CogradSweep *sweeps;            /* for each task, and then for the rest */
    int by_work[COGRAD_MOST_TASKS]; /* the tasks, longest first */
    CogradFactorStatus statuses[COGRAD_MOST_TASKS];

    /* In a solve, a task works on its own copy of the rows under its root. The copies follow the unknowns. */
    int copies[COGRAD_MOST_TASKS + 1];
    int *names;
    CogradBuffer unknowns;
    size_t spare_size; /* for each sweep, after the copies */
};

static void frontal_arrange_tasks(CogradFrontal *frontal)
{
    const CogradAssembly *assembly = &frontal->assembly;
    frontal->copies[0] = frontal->order;
    for (int t = 0; t < assembly->task_count; t++) {
        int k = t;
        for (; k > 0 && assembly->tasks[frontal->by_work[k - 1]].work < assembly->tasks[t].work; k--)
            frontal->by_work[k] = frontal->by_work[k - 1];
        frontal->by_work[k] = t;
        frontal->copies[t + 1] =
            frontal->copies[t] + cograd_rows_under(&assembly->groups[assembly->tasks[t].root]);
    }
    for (int t = 0; t <= assembly->task_count; t++)
        frontal->sweeps[t].assembly = assembly;
}

CogradFrontal *cograd_frontal_create(const CogradAnalysis *analysis)
{
    CogradFrontal *frontal = (CogradFrontal *)calloc(1, sizeof(CogradFrontal));
    if (frontal && cograd_assembly_plan(&frontal->assembly, analysis)) {
        frontal->order = analysis->graph.nodes;
        frontal->sweeps =
            (CogradSweep *)calloc((size_t)frontal->assembly.task_count + 1, sizeof(CogradSweep));
        frontal->names = cograd_sparse_integers(frontal->order, 1);
    }
    if (!frontal || !frontal->sweeps || !frontal->names) {
        cograd_frontal_free(frontal);
        return NULL;
    }
    frontal_arrange_tasks(frontal);
    return frontal;
}

void cograd_frontal_free(CogradFrontal *frontal)
{
    if (!frontal)
        return;
    for (int t = 0; frontal->sweeps && t <= frontal->assembly.task_count; t++)
        cograd_sweep_free(&frontal->sweeps[t]);
    cograd_assembly_free(&frontal->assembly);
    free(frontal->sweeps);
    free(frontal->names);
    free(frontal->unknowns.bytes);
    free(frontal);
}

typedef void FrontalAction(CogradFrontal *frontal, int task, const CogradElimination *job);

static void frontal_for_each_task(CogradFrontal *frontal, FrontalAction *action, const CogradElimination *job,
                                  int threads)
{
    int count = frontal->assembly.task_count;
#ifdef _OPENMP
    if (threads > 1 && count > 1) {
#pragma omp parallel for schedule(dynamic) num_threads(threads < count ? threads : count)
        for (int k = 0; k < count; k++)
            action(frontal, frontal->by_work[k], job);
        return;
    }
#endif
    (void)threads;
    for (int t = 0; t < count; t++)
        action(frontal, t, job);
}

static void frontal_sweep_task(CogradFrontal *frontal, int t, const CogradElimination *job)
{
    const CogradTask *task = &frontal->assembly.tasks[t];
    cograd_sweep_begin(&frontal->sweeps[t], job, task->root, task->work);
    frontal->statuses[t] = cograd_sweep_run(&frontal->sweeps[t], job, task->first, task->root + 1);
}

static CogradFactorStatus frontal_sweep(CogradFrontal *frontal, const CogradElimination *job)
{
    const CogradAssembly *assembly = &frontal->assembly;
    int count = assembly->task_count, next = 0;
    CogradFactorStatus status = COGRAD_FACTORED;
    CogradSweep *rest = &frontal->sweeps[count];
    frontal_for_each_task(frontal, frontal_sweep_task, job, job->threads);
    cograd_sweep_begin(rest, job, assembly->group_count, assembly->work);
    for (int t = 0; t < count && status == COGRAD_FACTORED; t++)
        status = frontal->statuses[t];
    for (int t = 0; t < count && status == COGRAD_FACTORED; t++) {
        status = cograd_sweep_run(rest, job, next, assembly->tasks[t].first);
        if (status == COGRAD_FACTORED && !cograd_sweep_adopt(rest, &frontal->sweeps[t]))
            status = COGRAD_FACTOR_NO_MEMORY;
        next = assembly->tasks[t].root + 1;
    }
    return status == COGRAD_FACTORED ? cograd_sweep_run(rest, job, next, assembly->group_count) : status;
}

/* Returns whether growth may have hidden a true pivot, and a stricter threshold could show that. */
static int frontal_add_inertia(const CogradFrontal *frontal, CogradInertia *inertia)
{
    int doubtful = 0, forced = 0;
    memset(inertia, 0, sizeof *inertia);
    for (int t = 0; t <= frontal->assembly.task_count; t++) {
        const CogradFront *front = &frontal->sweeps[t].front;
        inertia->negative += front->negative;
        inertia->zero += front->zero;
        doubtful |= front->doubtful;
        forced |= front->forced;
    }
    inertia->positive = frontal->order - inertia->negative - inertia->zero;
    return doubtful && !forced;
}

static int frontal_prepare_solves(CogradFrontal *frontal)
{
    const CogradAssembly *assembly = &frontal->assembly;
    int count = assembly->task_count, widest = 0;
    for (int t = 0; t <= count; t++)
        widest = frontal->sweeps[t].blocks.widest > widest ? frontal->sweeps[t].blocks.widest : widest;
    for (int t = 0; t < count; t++) {
        const CogradGroup *root = &assembly->groups[assembly->tasks[t].root];
        for (int i = 0; i < cograd_rows_under(root); i++)
            frontal->names[assembly->rows[root->rows_start + (size_t)i]] = frontal->copies[t] + i;
        cograd_blocks_rename(&frontal->sweeps[t].blocks, root[1].first - 1, frontal->names);
    }
    frontal->spare_size = (size_t)widest + 2 * COGRAD_FRONT_LANES;
    return cograd_buffer_reserve(&frontal->unknowns,
                                 (size_t)frontal->copies[count] + ((size_t)count + 1) * frontal->spare_size,
                                 sizeof(double));
}

CogradFactorStatus cograd_frontal_factor(CogradFrontal *frontal, CogradElimination *job,
                                         CogradInertia *inertia)
{
    CogradFactorStatus status = frontal_sweep(frontal, job);
    if (status == COGRAD_FACTORED && frontal_add_inertia(frontal, inertia) && job->scale &&
        job->refusal != COGRAD_PERTURB && job->threshold < COGRAD_RETRY_THRESHOLD) {
        job->threshold = COGRAD_RETRY_THRESHOLD;
        status = frontal_sweep(frontal, job);
        frontal_add_inertia(frontal, inertia);
    }
    return status == COGRAD_FACTORED && !frontal_prepare_solves(frontal) ? COGRAD_FACTOR_NO_MEMORY : status;
}

void cograd_frontal_list_pivots(const CogradFrontal *frontal, int *positions, unsigned char *opens_pair)
{
    for (int t = 0, count = 0; t <= frontal->assembly.task_count; t++)
        count += cograd_blocks_list_pivots(&frontal->sweeps[t].blocks, positions + count, opens_pair + count);
}

/* Adds the tasks' copies into the unknowns, or with `back` sets them from those. */
static void frontal_join_copies(const CogradFrontal *frontal, double *x, int back)
{
    const CogradAssembly *assembly = &frontal->assembly;
    for (int t = 0; t < assembly->task_count; t++) {
        const int *rows = assembly->rows + assembly->groups[assembly->tasks[t].root].rows_start;
        for (int copy = frontal->copies[t]; copy < frontal->copies[t + 1]; copy++, rows++)
            if (back)
                x[copy] = x[*rows];
            else
                x[*rows] += x[copy];
    }
}

static double *frontal_spare(const CogradFrontal *frontal, int sweep)
{
    return (double *)frontal->unknowns.bytes + frontal->copies[frontal->assembly.task_count] +
           (size_t)sweep * frontal->spare_size;
}

static void frontal_forward_task(CogradFrontal *frontal, int t, const CogradElimination *job)
{
    (void)job;
    cograd_blocks_forward(&frontal->sweeps[t].blocks, (double *)frontal->unknowns.bytes,
                          frontal_spare(frontal, t));
}

static void frontal_backward_task(CogradFrontal *frontal, int t, const CogradElimination *job)
{
    (void)job;
    cograd_blocks_backward(&frontal->sweeps[t].blocks, (double *)frontal->unknowns.bytes,
                           frontal_spare(frontal, t));
}

void cograd_frontal_solve(CogradFrontal *frontal, double *x, int threads)
{
    int count = frontal->assembly.task_count;
    size_t n = (size_t)frontal->order;
    double *work = count > 0 ? (double *)frontal->unknowns.bytes : x;
    if (count > 0) {
        memcpy(work, x, n * sizeof *x);
        memset(work + n, 0, ((size_t)frontal->copies[count] - n) * sizeof *x);
    }
    frontal_for_each_task(frontal, frontal_forward_task, NULL, threads);
    frontal_join_copies(frontal, work, 0);
    cograd_blocks_forward(&frontal->sweeps[count].blocks, work, frontal_spare(frontal, count));
    cograd_blocks_backward(&frontal->sweeps[count].blocks, work, frontal_spare(frontal, count));
    frontal_join_copies(frontal, work, 1);
    frontal_for_each_task(frontal, frontal_backward_task, NULL, threads);
    if (count > 0)
        memcpy(x, work, n * sizeof *x);
}

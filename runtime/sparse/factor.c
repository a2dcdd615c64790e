/* factor.c: the library's factor: its analysis, and the elimination that suits each matrix. */
#include "runtime/sparse/elimination.h"

#include <math.h>
#include <stdlib.h>

/* Dense fronts pay once the columns of L, weighted by their lengths, are longer than this. */
static const double FACTOR_THIN_LENGTH = 24;
static const double FACTOR_REPEATED_LENGTH = 16; /* likewise where the thin method must be prepared anew */
/* Fronts bound the growth at each pivot. The thin method sees only its total, so it allows so much more. */
static const double FACTOR_COMPOUNDED = 1e8;
static const double FACTOR_WARY_THRESHOLD = 1e-4; /* the least, once a factorisation has had to start again */

enum { FACTOR_REPAID = 3 }; /* thin factorisations that make up for preparing them */

/* Exponential back-off: what has failed is left out of twice as many factorisations each time. */
typedef struct {
    int wait, next;
} FactorPause;

struct CogradFactor {
    CogradAnalysis analysis;
    int *entry_slots;
    CogradOrdered matrix; /* its values are allocated when first used */
    double threshold;
    int threads;
    CogradInterrupt interrupt;

    CogradThin *thin;
    CogradFrontal *frontal;
    FactorPause thin_pause, delay_pause, perturb_pause;
    int by_thin, scaled; /* of the last factorisation */
    int unfinished;      /* it failed, so its blocks may be missing or wider than the room for a solve */
    int has_example;     /* it was by fronts, with stable pivots that are worth repeating */
    int repeats;         /* the thin method has the pivots of such a one */
    int thin_successes;  /* in a row */
    int by_fronts_before;
    CogradInertia inertia;
};

CogradFactor *cograd_factor_analyse(const CogradSymmetric *pattern)
{
    CogradFactor *factor = (CogradFactor *)calloc(1, sizeof(CogradFactor));
    if (!factor)
        return NULL;
    factor->threshold = COGRAD_LOOSE_THRESHOLD;
    factor->threads = 1;
    factor->matrix.entry_count = pattern->count;
    factor->entry_slots = cograd_sparse_integers(pattern->count, 1);
    if (factor->entry_slots && cograd_graph_build(&factor->analysis.graph, pattern, factor->entry_slots) &&
        cograd_analysis_complete(&factor->analysis, pattern) &&
        cograd_analysis_list_entries(&factor->analysis, pattern->count, factor->entry_slots))
        return factor;
    cograd_factor_free(factor);
    return NULL;
}

void cograd_factor_free(CogradFactor *factor)
{
    if (!factor)
        return;
    cograd_analysis_free(&factor->analysis);
    cograd_thin_free(factor->thin);
    cograd_frontal_free(factor->frontal);
    free(factor->entry_slots);
    free(factor->matrix.values);
    free(factor);
}

void cograd_factor_configure(CogradFactor *factor, int threads, CogradInterrupt interrupt)
{
    factor->threads = threads;
    factor->interrupt = interrupt;
}

CogradFactorCost cograd_factor_cost(const CogradFactor *factor)
{
    return factor->analysis.cost;
}

CogradOrdered *cograd_factor_matrix(CogradFactor *factor)
{
    return &factor->matrix;
}

static int factor_allocate(CogradFactor *factor)
{
    const CogradAnalysis *analysis = &factor->analysis;
    CogradOrdered *matrix = &factor->matrix;
    matrix->order = analysis->graph.nodes;
    matrix->edges = analysis->graph.edges;
    matrix->node_at = analysis->order;
    matrix->start = analysis->start;
    matrix->rows = analysis->rows;
    matrix->entry_slots = factor->entry_slots;
    double *room = (double *)calloc(cograd_ordered_room(matrix->order, matrix->edges), sizeof(double));
    if (room)
        cograd_ordered_place(matrix, room);
    return room != NULL;
}

static int factor_is_paused(FactorPause *pause)
{
    return pause->wait > 0 && pause->wait-- > 0;
}

static void factor_pause(FactorPause *pause, int least)
{
    pause->wait = pause->next > least ? pause->next : least;
    pause->next = pause->wait < 1000 ? 2 * pause->wait + 1 : pause->wait;
}

/* Whether a leaf of the elimination tree has a zero pivot, on which the thin method is sure to fail. */
static int factor_has_bare_zero(const CogradFactor *factor)
{
    for (int k = 0; k < factor->analysis.graph.nodes; k++)
        if (factor->matrix.diagonal[k] == 0 && (k == 0 || factor->analysis.parent[k - 1] != k))
            return 1;
    return 0;
}

static int factor_suits_thin(CogradFactor *factor, CogradPivoting pivoting)
{
    const CogradFactorCost *cost = &factor->analysis.cost;
    if (cost->work > FACTOR_THIN_LENGTH * cost->entries)
        return 0;
    if (pivoting != COGRAD_PIVOT_STABLE)
        return 1;
    if (factor_is_paused(&factor->thin_pause))
        return 0;
    return factor->thin || factor->has_example || !factor_has_bare_zero(factor);
}

/* Once the analysis's pivots have failed, it repeats those that the fronts chose last. */
static CogradFactorStatus factor_by_thin(CogradFactor *factor, CogradElimination job)
{
    int stable = job.pivoting == COGRAD_PIVOT_STABLE, learns = stable && factor->has_example;
    if (!factor->thin || learns || (factor->repeats && !stable)) {
        cograd_thin_free(factor->thin);
        factor->thin = cograd_thin_create(&factor->analysis, learns ? factor->frontal : NULL);
        factor->repeats = learns;
    }
    if (!factor->thin)
        return COGRAD_FACTOR_NO_MEMORY;
    job.threshold /= factor->repeats ? FACTOR_COMPOUNDED : 1;
    CogradFactorStatus status = cograd_thin_factor(factor->thin, &job, &factor->inertia);
    factor->thin_successes = status == COGRAD_FACTORED ? factor->thin_successes + 1 : 0;
    if (factor->thin_successes >= FACTOR_REPAID)
        factor->thin_pause.next = 0;
    if (status != COGRAD_FACTORED)
        factor_pause(&factor->thin_pause, 0);
    return status;
}

/* Delays pivots while that is cheap. Otherwise it perturbs them, unless that has
 * lately defeated refinement. */
static CogradFactorStatus factor_by_fronts(CogradFactor *factor, CogradElimination *job)
{
    if (!factor->frontal && !(factor->frontal = cograd_frontal_create(&factor->analysis)))
        return COGRAD_FACTOR_NO_MEMORY;
    if (job->pivoting != COGRAD_PIVOT_STABLE || factor->analysis.variables == factor->analysis.graph.nodes ||
        factor_is_paused(&factor->perturb_pause))
        return cograd_frontal_factor(factor->frontal, job, &factor->inertia);
    if (!factor_is_paused(&factor->delay_pause)) {
        job->refusal = COGRAD_DELAY_OR_QUIT;
        CogradFactorStatus status = cograd_frontal_factor(factor->frontal, job, &factor->inertia);
        if (status != COGRAD_FACTOR_INDEFINITE)
            return status;
        factor_pause(&factor->delay_pause, 8);
    }
    job->refusal = COGRAD_PERTURB;
    job->threshold = COGRAD_PERTURBATION;
    CogradFactorStatus status = cograd_frontal_factor(factor->frontal, job, &factor->inertia);
    factor->matrix.perturbed = status == COGRAD_FACTORED && factor->inertia.zero == 0;
    if (factor->matrix.perturbed || status != COGRAD_FACTORED)
        return status;
    factor_pause(&factor->perturb_pause, 1); /* growth may have made those zeros */
    job->refusal = COGRAD_DELAY;
    job->threshold = factor->threshold;
    return cograd_frontal_factor(factor->frontal, job, &factor->inertia);
}

CogradFactorStatus cograd_factor_compute(CogradFactor *factor, const double *entries, const double *shift,
                                         CogradPivoting pivoting)
{
    const CogradAnalysis *analysis = &factor->analysis;
    if (!factor->matrix.values && !factor_allocate(factor))
        return COGRAD_FACTOR_NO_MEMORY;
    CogradFactorStatus status = cograd_ordered_load(&factor->matrix, entries, shift);
    if (status != COGRAD_FACTORED)
        return status;
    int stable = pivoting == COGRAD_PIVOT_STABLE;
    CogradElimination job = {analysis,
                             factor->matrix.diagonal,
                             factor->matrix.values + analysis->graph.nodes,
                             stable ? factor->matrix.scale : NULL,
                             pivoting,
                             COGRAD_DELAY,
                             factor->threshold,
                             factor->threads,
                             factor->interrupt};
    if (stable)
        cograd_ordered_equilibrate(&factor->matrix);
    factor->scaled = factor->matrix.perturbed = 0;
    factor->by_thin = factor_suits_thin(factor, pivoting);
    if (factor->by_thin) {
        status = factor_by_thin(factor, job);
        factor->has_example = 0;
        factor->unfinished = status != COGRAD_FACTORED;
        if (status != COGRAD_FACTOR_INDEFINITE || !stable)
            return status;
    }
    factor->by_thin = 0;
    factor->scaled = stable;
    status = factor_by_fronts(factor, &job);
    factor->unfinished = status != COGRAD_FACTORED;
    /* A method's first matrix is seldom like those that follow. */
    factor->has_example = stable && status == COGRAD_FACTORED && !factor->matrix.perturbed &&
                          factor->inertia.zero == 0 && factor->by_fronts_before &&
                          analysis->cost.work <= FACTOR_REPEATED_LENGTH * analysis->cost.entries;
    factor->by_fronts_before = 1;
    if (job.threshold > factor->threshold) /* the next matrix is likely to be as hard */
        factor->threshold = fmax(factor->threshold, FACTOR_WARY_THRESHOLD);
    return status;
}

CogradInertia cograd_factor_inertia(const CogradFactor *factor)
{
    return factor->inertia;
}

static void factor_apply_scale(const CogradFactor *factor, double *x)
{
    for (int k = 0; factor->scaled && k < factor->analysis.graph.nodes; k++)
        x[k] *= factor->matrix.scale[k];
}

void cograd_factor_substitute(CogradFactor *factor, double *x)
{
    if (factor->unfinished) {
        for (int k = 0; k < factor->analysis.graph.nodes; k++)
            x[k] = NAN;
        return;
    }
    factor_apply_scale(factor, x);
    if (factor->by_thin)
        cograd_thin_solve(factor->thin, x);
    else
        cograd_frontal_solve(factor->frontal, x, factor->threads);
    factor_apply_scale(factor, x);
}

int cograd_factor_tighten(CogradFactor *factor)
{
    if (factor->matrix.perturbed || (factor->by_thin && factor->repeats)) {
        factor_pause(factor->by_thin ? &factor->thin_pause : &factor->perturb_pause, 1);
        return 1;
    }
    if (factor->threshold >= COGRAD_STRICT_THRESHOLD)
        return 0;
    factor->threshold = cograd_stricter_threshold(factor->threshold);
    return 1;
}

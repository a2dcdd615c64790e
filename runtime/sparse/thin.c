/* thin.c: left-looking L D L' over a structure that is worked out once. */
#include "runtime/sparse/elimination.h"

#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int column, place; /* an entry of L, and where it is kept */
} ThinEntry;

struct CogradThin {
    int order;
    int *start, *rows; /* L by columns */
    double *values;
    int *row_ends; /* and by rows */
    ThinEntry *by_rows;
    double *pivots, *inverse;
    double *column; /* all zeros between columns */
};

/* Row k of L is the paths in the tree from its entries in A up to k. */
static void thin_trace_rows(CogradThin *thin, const CogradAnalysis *analysis, int *next)
{
    const CogradGraph *graph = &analysis->graph;
    int count = thin->start[0] = 0;
    for (int k = 0; k < graph->nodes; k++) {
        int v = analysis->order[k];
        next[k] = thin->start[k];
        thin->start[k + 1] = next[k] + analysis->below[k];
        for (int link = graph->start[v]; link < graph->start[v + 1]; link++) {
            int j = analysis->position[graph->neighbours[link]];
            for (; j < k && (next[j] == thin->start[j] || thin->rows[next[j] - 1] != k);
                 j = analysis->parent[j]) {
                thin->by_rows[count].column = j;
                thin->by_rows[count++].place = next[j];
                thin->rows[next[j]++] = k;
            }
        }
        thin->row_ends[k] = count;
    }
}

CogradThin *cograd_thin_create(const CogradAnalysis *analysis)
{
    size_t n = (size_t)analysis->graph.nodes, entries = (size_t)analysis->cost.entries - n;
    CogradThin *thin = analysis->cost.entries < INT_MAX ? (CogradThin *)calloc(1, sizeof(CogradThin)) : NULL;
    if (!thin)
        return NULL;
    thin->order = analysis->graph.nodes;
    thin->start = (int *)cograd_sparse_allocate(3 * n + 1 + entries, sizeof(int));
    thin->by_rows = (ThinEntry *)cograd_sparse_allocate(entries, sizeof(ThinEntry));
    thin->pivots = (double *)cograd_sparse_allocate(3 * n + entries, sizeof(double));
    if (!thin->start || !thin->by_rows || !thin->pivots) {
        cograd_thin_free(thin);
        return NULL;
    }
    thin->row_ends = thin->start + n + 1;
    thin->rows = thin->row_ends + n;
    thin->inverse = thin->pivots + n;
    thin->column = thin->inverse + n;
    thin->values = thin->column + n;
    thin_trace_rows(thin, analysis, thin->rows + entries);
    return thin;
}

void cograd_thin_free(CogradThin *thin)
{
    if (!thin)
        return;
    free(thin->start);
    free(thin->by_rows);
    free(thin->pivots);
    free(thin);
}

/* Forms column k of the Schur complement. Returns its pivot, and the pivot's weight. */
static double thin_form_column(CogradThin *thin, const CogradElimination *job, int k, double *weight)
{
    const int *rows = thin->rows;
    const double *values = thin->values;
    double *column = thin->column;
    for (int p = job->analysis->start[k], end = job->analysis->start[k + 1]; p < end; p++)
        column[job->analysis->rows[p]] = job->values[p];
    double pivot = job->diagonal[k];
    double terms = fabs(pivot);
    for (int e = k > 0 ? thin->row_ends[k - 1] : 0; e < thin->row_ends[k]; e++) {
        ThinEntry entry = thin->by_rows[e];
        double multiple = values[entry.place] * thin->pivots[entry.column];
        double term = values[entry.place] * multiple;
        pivot -= term;
        terms += fabs(term);
        for (int p = entry.place + 1, end = thin->start[entry.column + 1]; p < end; p++)
            column[rows[p]] -= values[p] * multiple;
    }
    *weight = terms;
    return pivot;
}

CogradFactorStatus cograd_thin_factor(CogradThin *thin, const CogradElimination *job, CogradInertia *inertia)
{
    int n = thin->order, negative = 0, zero = 0;
    memset(thin->column, 0, (size_t)n * sizeof(double));
    for (int k = 0; k < n; k++) {
        double weight = 0;
        double pivot = thin_form_column(thin, job, k, &weight);
        int lost = fabs(pivot) <= COGRAD_LOST_PIVOT * weight + DBL_MIN;
        /* The weights are the diagonal of |L| |D| |L'|, which bounds the backward error. */
        if (job->pivoting == COGRAD_PIVOT_STABLE &&
            (lost || !(weight * job->scale[k] * job->scale[k] * job->threshold <= 1)))
            return COGRAD_FACTOR_INDEFINITE;
        if (job->pivoting == COGRAD_PIVOT_DEFINITE && (lost || !(pivot > 0)))
            return COGRAD_FACTOR_INDEFINITE;
        if (!(weight <= DBL_MAX))
            return COGRAD_FACTOR_NOT_FINITE;
        double inverse = lost ? 0 : 1 / pivot;
        zero += lost;
        negative += !lost && pivot < 0;
        thin->pivots[k] = pivot;
        thin->inverse[k] = inverse;
        for (int p = thin->start[k], end = thin->start[k + 1]; p < end; p++) {
            thin->values[p] = thin->column[thin->rows[p]] * inverse;
            thin->column[thin->rows[p]] = 0;
        }
    }
    CogradInertia counted = {n - negative - zero, negative, zero};
    *inertia = counted;
    return COGRAD_FACTORED;
}

void cograd_thin_solve(const CogradThin *thin, double *x)
{
    const int *rows = thin->rows;
    const double *values = thin->values;
    for (int k = 0; k < thin->order; k++) {
        double unknown = x[k];
        x[k] *= thin->inverse[k];
        for (int p = thin->start[k], end = thin->start[k + 1]; p < end; p++)
            x[rows[p]] -= values[p] * unknown;
    }
    for (int k = thin->order - 1; k >= 0; k--) {
        double sum = x[k];
        for (int p = thin->start[k + 1] - 1; p >= thin->start[k];
             p--) /* the nearest unknown is the last to be ready */
            sum -= values[p] * x[rows[p]];
        x[k] = sum;
    }
}

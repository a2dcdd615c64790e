#include "runtime/sparse/thin.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The sequence in the terms of the graph, with its elimination tree. */
typedef struct {
    const CogradGraph *graph;
    const int *node_at, *turn_of, *parent;
    int *last_row; /* that has reached each column */
} ThinTree;

/* Counts an entry of L in next[j], and lists it once there is room. */
static void thin_note_entry(CogradThin *thin, const ThinTree *tree, int *next, int k, int j)
{
    CogradThinEntry entry = {j, next[j]++};
    tree->last_row[j] = k;
    if (thin->rows) {
        thin->by_rows[thin->row_ends[k]++] = entry;
        thin->rows[entry.place] = thin->pivot_at[k];
    }
}

/* Row k of L is the union of the tree's paths from its entries in A up to k. A pair enters whole. */
static void thin_trace_rows(CogradThin *thin, const ThinTree *tree, int *next)
{
    const CogradGraph *graph = tree->graph;
    for (int k = 0; k < graph->nodes; k++) {
        int v = tree->node_at[k], end = k > 0 && thin->opens_pair[k - 1] ? k - 1 : k;
        tree->last_row[k] = k;
        thin->row_ends[k] = k > 0 ? thin->row_ends[k - 1] : 0;
        for (int link = graph->start[v]; link < graph->start[v + 1]; link++) {
            int j = tree->turn_of[graph->neighbours[link]];
            for (; j < end && tree->last_row[j] != k; j = tree->parent[j]) {
                if (j > 0 && thin->opens_pair[j - 1] && tree->last_row[j - 1] != k)
                    thin_note_entry(thin, tree, next, k, j - 1);
                thin_note_entry(thin, tree, next, k, j);
            }
        }
    }
}

/* Makes room for columns of these lengths, and lists their rows. `next` is room for a number each. */
static int thin_list_factor(CogradThin *thin, const ThinTree *tree, const int *lengths, int *next)
{
    size_t n = (size_t)thin->order, entries = 0;
    for (size_t k = 0; k < n && entries < INT_MAX; k++) {
        thin->start[k] = (int)entries;
        entries += (size_t)lengths[k];
    }
    if (entries >= INT_MAX)
        return 0;
    thin->start[n] = (int)entries;
    thin->rows = (int *)cograd_sparse_allocate(entries, sizeof(int));
    thin->by_rows = (CogradThinEntry *)cograd_sparse_allocate(entries, sizeof(CogradThinEntry));
    thin->values = (double *)cograd_sparse_allocate(2 * entries + 5 * n, sizeof(double));
    if (!thin->rows || !thin->by_rows || !thin->values)
        return 0;
    thin->products = thin->values + entries;
    thin->inverse = thin->products + entries;
    thin->coupling = thin->inverse + n;
    thin->weights = thin->coupling + n;
    thin->work = thin->weights + n;
    memcpy(next, thin->start, n * sizeof *next);
    thin_trace_rows(thin, tree, next);
    return 1;
}

/* Sorts the matrix's entries into the columns of whichever of their ends has the earlier turn. */
static int thin_list_matrix(CogradThin *thin, const CogradAnalysis *analysis, const int *turn_at)
{
    size_t n = (size_t)thin->order, edges = (size_t)analysis->graph.edges;
    thin->slots = (int *)calloc(2 * edges + n + 2, sizeof(int));
    if (!thin->slots)
        return 0;
    int *rows = thin->slots + edges, *start = rows + edges;
    for (int k = 0; k < thin->order; k++)
        for (int p = analysis->start[k]; p < analysis->start[k + 1]; p++)
            start[turn_at[turn_at[k] < turn_at[analysis->rows[p]] ? k : analysis->rows[p]]]++;
    for (size_t k = 0; k < n; k++)
        start[k + 1] += start[k];
    for (int k = 0; k < thin->order; k++)
        for (int p = analysis->start[k]; p < analysis->start[k + 1]; p++) {
            int i = analysis->rows[p], keeps = turn_at[k] < turn_at[i];
            int place = --start[turn_at[keeps ? k : i]];
            thin->slots[place] = p;
            rows[place] = keeps ? i : k;
        }
    thin->matrix_start = start;
    thin->matrix_rows = rows;
    return 1;
}

static int thin_follow_analysis(CogradThin *thin, const CogradAnalysis *analysis)
{
    int *spare = cograd_sparse_integers(thin->order, 2);
    ThinTree tree = {&analysis->graph, analysis->order, analysis->position, analysis->parent, spare};
    for (int k = 0; k < thin->order; k++)
        thin->pivot_at[k] = k;
    thin->matrix_start = analysis->start;
    thin->matrix_rows = analysis->rows;
    int enough = spare && thin_list_factor(thin, &tree, analysis->below, spare + thin->order);
    free(spare);
    return enough;
}

static int thin_follow_fronts(CogradThin *thin, const CogradAnalysis *analysis, const CogradFrontal *frontal)
{
    int n = thin->order, *node_at = cograd_sparse_integers(n, 5);
    if (!node_at)
        return 0;
    int *turn_of = node_at + n, *parent = turn_of + n, *spare = parent + n, *lengths = spare + n;
    ThinTree tree = {&analysis->graph, node_at, turn_of, parent, spare};
    cograd_frontal_list_pivots(frontal, thin->pivot_at, thin->opens_pair);
    for (int k = 0; k < n; k++) {
        node_at[k] = analysis->order[thin->pivot_at[k]];
        turn_of[node_at[k]] = spare[thin->pivot_at[k]] = k;
        lengths[k] = 0;
    }
    int enough = thin_list_matrix(thin, analysis, spare);
    if (enough) {
        cograd_tree_grow(&analysis->graph, node_at, turn_of, parent, spare);
        thin_trace_rows(thin, &tree, lengths);
        enough = thin_list_factor(thin, &tree, lengths, lengths);
    }
    free(node_at);
    return enough;
}

CogradThin *cograd_thin_create(const CogradAnalysis *analysis, const CogradFrontal *frontal)
{
    CogradThin *thin = (CogradThin *)calloc(1, sizeof(CogradThin));
    if (!thin)
        return NULL;
    thin->order = analysis->graph.nodes;
    thin->pivot_at = cograd_sparse_integers(thin->order, 3);
    thin->opens_pair = (unsigned char *)calloc((size_t)thin->order + 1, 1);
    if (thin->pivot_at && thin->opens_pair) {
        thin->row_ends = thin->pivot_at + thin->order;
        thin->start = thin->row_ends + thin->order;
        if (frontal ? thin_follow_fronts(thin, analysis, frontal) : thin_follow_analysis(thin, analysis))
            return thin;
    }
    cograd_thin_free(thin);
    return NULL;
}

void cograd_thin_free(CogradThin *thin)
{
    if (!thin)
        return;
    free(thin->pivot_at);
    free(thin->opens_pair);
    free(thin->slots);
    free(thin->rows);
    free(thin->by_rows);
    free(thin->values);
    free(thin);
}

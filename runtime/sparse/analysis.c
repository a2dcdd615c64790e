/* analysis.c: the elimination tree and the size of each column of L, in time near that of reading A. */
#include "runtime/sparse/analysis.h"

#include <stdlib.h>
#include <string.h>

/* `ancestor` shortens the paths to the roots found so far. */
void cograd_tree_grow(const CogradGraph *graph, const int *order, const int *position, int *parent,
                      int *ancestor)
{
    int n = graph->nodes;
    for (int k = 0; k < n; k++) {
        parent[k] = ancestor[k] = n;
        for (int link = graph->start[order[k]]; link < graph->start[order[k] + 1]; link++) {
            for (int j = position[graph->neighbours[link]]; j < k;) {
                int next = ancestor[j];
                ancestor[j] = k;
                if (next == n)
                    parent[j] = k;
                j = next;
            }
        }
    }
}

/* Renumbers so that each subtree is a run of positions, and writes where each run begins. */
static void tree_postorder(CogradAnalysis *analysis, const int *order, const int *parent, int *first,
                           int *end)
{
    int n = analysis->graph.nodes;
    int *size = analysis->below;
    for (int k = 0; k <= n; k++)
        size[k] = 1;
    for (int k = 0; k < n; k++)
        size[parent[k]] += size[k];
    end[n] = n;
    for (int k = n - 1; k >= 0; k--) {
        int place = end[parent[k]] - 1;
        end[parent[k]] -= size[k];
        end[k] = place;
        first[place] = place + 1 - size[k];
        analysis->order[place] = order[k];
        analysis->position[order[k]] = place;
        analysis->parent[place] = parent[k] == n ? n : analysis->position[order[parent[k]]];
    }
}

static int tree_find_set(int *sets, int k)
{
    while (sets[k] != k) {
        sets[k] = sets[sets[k]];
        k = sets[k];
    }
    return k;
}

/* Row i of L is a subtree. Mark +1 at each of its leaves, and -1 at i and where two successive leaves meet:
 * then the marks at and under k add up to the number of rows that hold k (Gilbert, Ng and Peyton). */
static void tree_count_columns(CogradAnalysis *analysis, const int *first, int *last_entry, int *sets)
{
    const CogradGraph *graph = &analysis->graph;
    int n = graph->nodes;
    int *below = analysis->below;
    for (int k = 0; k <= n; k++) {
        below[k] = 0;
        last_entry[k] = -1;
        sets[k] = k;
    }
    for (int k = 0; k < n; k++) {
        int v = analysis->order[k];
        for (int link = graph->start[v]; link < graph->start[v + 1]; link++) {
            int i = analysis->position[graph->neighbours[link]];
            if (i < k)
                continue;
            if (last_entry[i] < first[k]) {
                below[k]++;
                below[last_entry[i] < 0 ? i : tree_find_set(sets, last_entry[i])]--;
            }
            last_entry[i] = k;
        }
        sets[k] = analysis->parent[k];
    }
    analysis->cost.entries = analysis->cost.work = 0;
    for (int k = 0; k < n; k++) {
        double length = below[k] + 1;
        analysis->cost.entries += length;
        analysis->cost.work += length * length;
        below[analysis->parent[k]] += below[k];
    }
}

static int tree_adopt_order(CogradAnalysis *analysis, const int *order)
{
    int n = analysis->graph.nodes;
    int *parent = cograd_sparse_integers(n, 2);
    if (!parent)
        return 0;
    int *spare = parent + n + 1;
    int *first = analysis->start;
    for (int k = 0; k < n; k++)
        analysis->position[order[k]] = k;
    cograd_tree_grow(&analysis->graph, order, analysis->position, parent, spare);
    tree_postorder(analysis, order, parent, first, spare);
    tree_count_columns(analysis, first, parent, spare);
    free(parent);
    return 1;
}

/* Constraints go behind variables, which spares delayed pivots, unless that takes four times the work. Up to
 * 200 operations for each entry, the other order is not worth measuring. */
static int tree_adopt_saddle_order(CogradAnalysis *analysis, const CogradSymmetric *pattern, const int *order)
{
    const CogradGraph *graph = &analysis->graph;
    int *moved = cograd_sparse_integers(graph->nodes, 1);
    int enough = moved && cograd_order_behind_variables(graph, pattern, order, moved) &&
                 tree_adopt_order(analysis, moved);
    double work = analysis->cost.work;
    if (enough && work > 200.0 * (graph->nodes + graph->edges)) {
        enough = tree_adopt_order(analysis, order);
        if (enough && work < 4 * analysis->cost.work)
            enough = tree_adopt_order(analysis, moved);
    }
    free(moved);
    return enough;
}

static int tree_adopt_any_order(CogradAnalysis *analysis, const CogradSymmetric *pattern, const int *order)
{
    return pattern->constraints > 0 ? tree_adopt_saddle_order(analysis, pattern, order)
                                    : tree_adopt_order(analysis, order);
}

/* Dissecting a graph takes as long as about 15,000 operations for each of its entries. It is tried where
 * three factorisations take as long, and one takes over 1e8; it is kept if it is the better order. */
static const double TREE_DISSECTED_WORK = 5000;

static int tree_try_dissection(CogradAnalysis *analysis, const CogradSymmetric *pattern,
                               const int *first_order)
{
    const CogradGraph *graph = &analysis->graph;
    double work = analysis->cost.work, entries = (double)graph->nodes + graph->edges;
    int *order =
        work > TREE_DISSECTED_WORK * entries && work > 1e8 ? cograd_sparse_integers(graph->nodes, 1) : NULL;
    int enough = 1;
    if (order && cograd_order_by_dissection(graph, order)) {
        enough = tree_adopt_any_order(analysis, pattern, order);
        if (enough && analysis->cost.work > work)
            enough = tree_adopt_any_order(analysis, pattern, first_order);
    }
    free(order);
    return enough;
}

int cograd_analysis_complete(CogradAnalysis *analysis, const CogradSymmetric *pattern)
{
    int n = analysis->graph.nodes;
    analysis->variables = n - pattern->constraints;
    analysis->order = cograd_sparse_integers(n, 5);
    if (!analysis->order)
        return 0;
    analysis->position = analysis->order + n + 1;
    analysis->parent = analysis->position + n + 1;
    analysis->below = analysis->parent + n + 1;
    analysis->start = analysis->below + n + 1;
    int *order = cograd_sparse_integers(n, 1);
    int enough = order && cograd_order_for_fill(&analysis->graph, order) &&
                 tree_adopt_any_order(analysis, pattern, order) &&
                 tree_try_dissection(analysis, pattern, order);
    free(order);
    return enough;
}

int cograd_analysis_list_entries(CogradAnalysis *analysis, int count, int *entry_slots)
{
    CogradGraph *graph = &analysis->graph;
    int n = graph->nodes, listed = 0;
    int *new_slots = cograd_sparse_integers(n + graph->edges, 1);
    analysis->rows = new_slots ? cograd_sparse_integers(graph->edges, 1) : NULL;
    for (int k = 0; analysis->rows && k < n; k++) {
        int v = analysis->order[k];
        new_slots[v] = k;
        analysis->start[k] = listed;
        for (int link = graph->start[v]; link < graph->start[v + 1]; link++)
            if (analysis->position[graph->neighbours[link]] > k) {
                new_slots[graph->slots[link]] = n + listed;
                analysis->rows[listed++] = analysis->position[graph->neighbours[link]];
            }
    }
    analysis->start[n] = listed;
    for (int e = 0; analysis->rows && e < count; e++)
        entry_slots[e] = new_slots[entry_slots[e]];
    free(new_slots);
    free(graph->slots);
    graph->slots = NULL;
    return analysis->rows != NULL;
}

void cograd_analysis_free(CogradAnalysis *analysis)
{
    free(analysis->graph.start);
    free(analysis->graph.neighbours);
    free(analysis->graph.slots);
    free(analysis->order);
    free(analysis->rows);
    memset(analysis, 0, sizeof *analysis);
}

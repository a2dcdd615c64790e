/* ordering.c: the choice of an order of elimination. */
#include "runtime/sparse/analysis.h"

#include <amd.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* amd_2 is AMD's entry for a graph that is already symmetric and free of repeats. */
static int order_by_suitesparse(const CogradGraph *graph, int dense, int *order)
{
    int n = graph->nodes;
    int links = 2 * graph->edges;
    int room = links + links / 5 + 2 * n; /* AMD works in place, and is slow without some spare room */
    int *lists = cograd_sparse_integers(room, 1);
    int *work = cograd_sparse_integers(n, 8);
    int ordered = lists && work;
    if (ordered) {
        double control[AMD_CONTROL] = {0};
        control[AMD_DENSE] = (dense + 0.5) / sqrt((double)n);
        control[AMD_AGGRESSIVE] = 1;
        int *arrays[8];
        for (size_t i = 0; i < 8; i++)
            arrays[i] = work + i * (size_t)n;
        memcpy(lists, graph->neighbours, (size_t)links * sizeof(int));
        for (int v = 0; v < n; v++) {
            arrays[0][v] = graph->start[v];
            arrays[1][v] = graph->start[v + 1] - graph->start[v];
        }
        amd_2(n, arrays[0], lists, arrays[1], room, links, arrays[2], arrays[3], order, arrays[4], arrays[5],
              arrays[6], arrays[7], control, NULL);
    }
    free(lists);
    free(work);
    return ordered;
}

/* Writes the given order with its dense nodes last. Returns whether that is nearly free of fill, as it is for
 * bands, blocks and arrows; fill stays within the envelope, which is quick to measure. */
static int order_as_given(const CogradGraph *graph, int dense, int *order)
{
    const int *start = graph->start;
    int front = 0;
    int back = graph->nodes;
    long long envelope = 0;
    long long entries = 0;
    for (int v = 0; v < graph->nodes; v++) {
        if (start[v + 1] - start[v] > dense) {
            order[--back] = v;
            continue;
        }
        order[front++] = v;
        int first = v;
        for (int link = start[v]; link < start[v + 1]; link++) {
            int u = graph->neighbours[link];
            if (u < v && start[u + 1] - start[u] <= dense) {
                first = u < first ? u : first;
                entries++;
            }
        }
        envelope += v - first;
    }
    /* At most a quarter more than the entries themselves. */
    return 4 * envelope <= 5 * entries;
}

/* Whether the nodes of degree `dense` or less fall into small groups once the others are taken away. */
static int order_has_small_groups(const CogradGraph *graph, int dense, int *seen)
{
    enum { LARGEST = 16 };
    for (int v = 0; v < graph->nodes; v++)
        seen[v] = graph->start[v + 1] - graph->start[v] > dense;
    for (int v = 0; v < graph->nodes; v++) {
        int group[LARGEST] = {v};
        int size = !seen[v];
        seen[v] = 1;
        for (int i = 0; i < size; i++) {
            for (int link = graph->start[group[i]]; link < graph->start[group[i] + 1]; link++) {
                int u = graph->neighbours[link];
                if (seen[u])
                    continue;
                if (size == LARGEST)
                    return 0;
                seen[u] = 1;
                group[size++] = u;
            }
        }
    }
    return 1;
}

/* The degree above which a node is dense. Minimum degree is slow on hubs, such as the coefficients of a
 * regression; if they are few and all that holds the rest together, it costs little to put them last too. */
static int order_dense_degree(const CogradGraph *graph, int *work)
{
    /* About AMD's own default. */
    int dense = 16 + (int)(10 * sqrt((double)graph->nodes));
    double hub = 64 + 4.0 * graph->edges / (graph->nodes + 1);
    double hubs = 0;
    for (int v = 0; v < graph->nodes; v++)
        hubs += graph->start[v + 1] - graph->start[v] > hub;
    int few = hub < dense && hubs > 0 && hubs * hubs <= 2.0 * graph->edges;
    return few && order_has_small_groups(graph, (int)hub, work) ? (int)hub : dense;
}

int cograd_order_for_fill(const CogradGraph *graph, int *order)
{
    int dense = order_dense_degree(graph, order);
    return order_as_given(graph, dense, order) || order_by_suitesparse(graph, dense, order);
}

/* The variable of a constraint that comes first among those with no constraint yet, or -1. */
static int order_free_variable(const CogradGraph *graph, int constraint, int variables, const int *position,
                               const int *partner)
{
    int best = -1;
    for (int link = graph->start[constraint]; link < graph->start[constraint + 1]; link++) {
        int v = graph->neighbours[link];
        if (v < variables && partner[v] < 0 && (best < 0 || position[v] < position[best]))
            best = v;
    }
    return best;
}

int cograd_order_behind_variables(const CogradGraph *graph, const CogradSymmetric *pattern, const int *order,
                                  int *moved)
{
    int n = graph->nodes;
    int variables = n - pattern->constraints;
    int *position = cograd_sparse_integers(n, 2);
    if (!position)
        return 0;
    int *partner = position + n;
    for (int k = 0; k < n; k++) {
        position[order[k]] = k;
        partner[k] = -1;
    }
    int count = 0;
    for (int k = 0; k < n; k++) {
        int node = order[k];
        int has_pivot = node < variables || (pattern->has_pivot && pattern->has_pivot[node - variables]);
        int variable = has_pivot ? -1 : order_free_variable(graph, node, variables, position, partner);
        if (variable >= 0)
            partner[variable] = node;
        if (variable < 0 || position[variable] < k)
            moved[count++] = node;
        if (partner[node] >= 0)
            moved[count++] = partner[node];
    }
    free(position);
    return 1;
}

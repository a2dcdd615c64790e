/* analysis.h: what is known about a symmetric matrix from its pattern alone.
 *
 * A "node" is a row of the matrix as the caller numbers it; a "position" is a place in the order of
 * elimination. Functions that return int give 0 when memory runs out. */
#ifndef COGRAD_SPARSE_ANALYSIS_H
#define COGRAD_SPARSE_ANALYSIS_H

#include "runtime/sparse/factor.h"

#include <stddef.h>

/* The values of a matrix are one array: the diagonal, then one slot for each edge. */
typedef struct {
    int nodes, edges;
    int *start;      /* node v has the links start[v] to start[v + 1] - 1 */
    int *neighbours; /* of each link; an edge is two links */
    int *slots;      /* of each link's value */
} CogradGraph;

typedef struct {
    CogradGraph graph;
    int *order;        /* position to node: a postorder of the elimination tree */
    int *position;     /* node to position */
    int *parent;       /* by position; graph.nodes for a root */
    int *below;        /* by position: entries of L under the diagonal */
    int *start, *rows; /* the entries under the diagonal, by columns, in positions */
    int variables;     /* the nodes of the upper block */
    CogradFactorCost cost;
} CogradAnalysis;

/* malloc of count items, never of zero bytes. */
void *cograd_sparse_allocate(size_t count, size_t size);
int *cograd_sparse_integers(int count, int arrays);

/* Also writes the slot of each of the pattern's entries. The graph is freed with its analysis. */
int cograd_graph_build(CogradGraph *graph, const CogradSymmetric *pattern, int *entry_slots);

/* An order that keeps the fill low, with dense nodes last. */
int cograd_order_for_fill(const CogradGraph *graph, int *order);

/* Nested dissection. Returns 0 also where METIS cannot be had. */
int cograd_order_by_dissection(const CogradGraph *graph, int *order);

/* Copies an order, moving each constraint that has no pivot behind a variable of its own, which gives it one.
 * The others stay, so an inequality is usually eliminated first, as in a condensed system. */
int cograd_order_behind_variables(const CogradGraph *graph, const CogradSymmetric *pattern, const int *order,
                                  int *moved);

/* The elimination tree of an order. `ancestor` is room for a number for each node. */
void cograd_tree_grow(const CogradGraph *graph, const int *order, const int *position, int *parent,
                      int *ancestor);

/* Fills in everything but the graph, which must be there, and the entries. The rest must start as zeros. */
int cograd_analysis_complete(CogradAnalysis *analysis, const CogradSymmetric *pattern);

/* Sets `start` and `rows`, and renumbers slots to suit: the diagonal by position, and then those entries. */
int cograd_analysis_list_entries(CogradAnalysis *analysis, int count, int *entry_slots);

void cograd_analysis_free(CogradAnalysis *analysis);

#endif

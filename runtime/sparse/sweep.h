/* sweep.h: the multifrontal method over a run of groups. What is left of each front, refused pivots included,
 * waits on a stack until it is added into its parent. */
#ifndef COGRAD_SPARSE_SWEEP_H
#define COGRAD_SPARSE_SWEEP_H

#include "runtime/sparse/assembly.h"
#include "runtime/sparse/blocks.h"

/* Starts as zeros, but for `assembly`, and keeps its memory from one factorisation to the next. */
typedef struct {
    const CogradAssembly *assembly;
    CogradBlocks blocks;
    CogradFront front; /* which adds up the inertia */
    double spare_work; /* that delays may yet cause */
    int last_group;    /* a parent beyond this belongs to another sweep */
    int depth;
    CogradBuffer stack, stacked_nodes, stacked_values, dense, integers;
} CogradSweep;

/* Begins a factorisation of groups up to `last_group`, whose planned work is given. */
void cograd_sweep_begin(CogradSweep *sweep, const CogradElimination *job, int last_group, double work);

/* Eliminates the groups from `first` up to but not including `end`. */
CogradFactorStatus cograd_sweep_run(CogradSweep *sweep, const CogradElimination *job, int first, int end);

/* Takes over what a finished task has left of its root. Returns 0 when memory runs out. */
int cograd_sweep_adopt(CogradSweep *sweep, const CogradSweep *task);

void cograd_sweep_free(CogradSweep *sweep);

#endif

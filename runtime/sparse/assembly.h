/* assembly.h: the assembly tree. A group is a relaxed supernode: a run of positions that share one front.
 * A task is a subtree of groups. Nothing here depends on the values or on the number of threads. */
#ifndef COGRAD_SPARSE_ASSEMBLY_H
#define COGRAD_SPARSE_ASSEMBLY_H

#include "runtime/sparse/analysis.h"

enum { COGRAD_MOST_TASKS = 64 };

/* Its planned rows are its own positions, and then those under them. */
typedef struct {
    int first; /* its positions end where the next group's begin */
    int parent;
    size_t rows_start; /* of the rows under its pivots */
} CogradGroup;

/* The groups from `first` up to and including `root`: a subtree, which can be eliminated by itself. */
typedef struct {
    int first, root;
    double work;
} CogradTask;

typedef struct {
    int group_count;
    CogradGroup *groups; /* in postorder; and one more, which ends the last and is the parent of the roots */
    int *rows;           /* in rising order for each group */
    int *in_parent;      /* for each of those, its planned row in the parent */
    int *in_group;       /* for each entry of the matrix, its planned row in its column's group */
    int task_count;
    CogradTask tasks[COGRAD_MOST_TASKS]; /* in rising order */
    double work;                         /* of the groups that are in no task */
} CogradAssembly;

/* Starts as zeros, and can be freed in any state. Returns 0 when memory runs out. */
int cograd_assembly_plan(CogradAssembly *assembly, const CogradAnalysis *analysis);
void cograd_assembly_free(CogradAssembly *assembly);

static inline int cograd_rows_under(const CogradGroup *group)
{
    return (int)(group[1].rows_start - group->rows_start);
}

static inline int cograd_planned_size(const CogradGroup *group)
{
    return group[1].first - group->first + cograd_rows_under(group);
}

/* Of eliminating some pivots of a front, with what even the smallest costs. */
static inline double cograd_front_work(int size, int pivots)
{
    return ((double)size * size + 300) * pivots + 8.0 * size * size;
}

#endif

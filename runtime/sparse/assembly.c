#include "runtime/sparse/assembly.h"

#include <stdlib.h>

enum { ASSEMBLY_SMALL = 12 }; /* a front of this size is cheaper than its parts, whatever zeros it holds */
static const double ASSEMBLY_SHARED_WORK = 2e7; /* less is not worth a second thread */
/* Of all the work. The smallest task is one part in COGRAD_MOST_TASKS, which bounds their number. */
static const double ASSEMBLY_LARGEST_TASK = 0.15;

/* The first position of the group that ends at `last`. It takes in children and siblings while the front
 * stays small, or at most 40% of what it stores are zeros; 10% once it has many pivots. */
static int assembly_group_start(const CogradAnalysis *analysis, int last)
{
    int parent = analysis->parent[last];
    int sibling_rows = parent < analysis->graph.nodes ? analysis->below[parent] + 1 : 0;
    double rows = analysis->below[last];
    double needed = rows;
    int first = last;
    for (; first > 0; first--) {
        int above = analysis->parent[first - 1];
        if (above > last && above != parent)
            break;
        rows = above > last ? sibling_rows : rows;
        needed += analysis->below[first - 1];
        double width = last - first + 2;
        double stored = width * (rows + (width - 1) / 2);
        int nested = above == first && analysis->below[first - 1] == analysis->below[first] + 1;
        if (!nested && width + rows > ASSEMBLY_SMALL &&
            needed < (width > ASSEMBLY_SMALL ? 0.9 : 0.6) * stored)
            break;
    }
    return first;
}

static int assembly_form_groups(CogradAssembly *assembly, const CogradAnalysis *analysis, int *group_of,
                                int *firsts)
{
    int n = analysis->graph.nodes, count = 0;
    for (int end = n; end > 0; count++)
        end = firsts[count] = assembly_group_start(analysis, end - 1);
    CogradGroup *groups = assembly->groups = (CogradGroup *)calloc((size_t)count + 1, sizeof(CogradGroup));
    assembly->group_count = count;
    if (!groups)
        return 0;
    groups[count].first = n;
    group_of[n] = count;
    for (int g = count - 1; g >= 0; g--) {
        groups[g].first = firsts[count - 1 - g];
        for (int k = groups[g].first; k < groups[g + 1].first; k++)
            group_of[k] = g;
        groups[g].parent = group_of[analysis->parent[groups[g + 1].first - 1]];
    }
    return 1;
}

/* Visits the rows of every group from the last to the first: counts them in rows_start, or, once there is
 * room, counts that down and stores them. */
static void assembly_trace_rows(CogradAssembly *assembly, const CogradAnalysis *analysis, const int *group_of,
                                int *last_row)
{
    const CogradGraph *graph = &analysis->graph;
    CogradGroup *groups = assembly->groups;
    for (int g = 0; g < assembly->group_count; g++)
        last_row[g] = -1;
    for (int k = graph->nodes - 1; k >= 0; k--) {
        int v = analysis->order[k];
        for (int link = graph->start[v]; link < graph->start[v + 1]; link++) {
            int g = group_of[analysis->position[graph->neighbours[link]]];
            for (; g < group_of[k] && last_row[g] != k; g = groups[g].parent) {
                last_row[g] = k;
                if (assembly->rows)
                    assembly->rows[--groups[g].rows_start] = k;
                else
                    groups[g].rows_start++;
            }
        }
    }
}

static void assembly_number_rows(const CogradAssembly *assembly, const CogradGroup *group, int *local)
{
    int size = 0;
    for (int k = group->first; k < group[1].first; k++)
        local[k] = size++;
    for (size_t p = group->rows_start; p < group[1].rows_start; p++)
        local[assembly->rows[p]] = size++;
}

/* `children` is room for the heads and the links of the groups' lists of children. */
static void assembly_map_rows(CogradAssembly *assembly, const CogradAnalysis *analysis, int *local,
                              int *children)
{
    int count = assembly->group_count, *next = children + count + 1;
    for (int g = 0; g <= count; g++)
        children[g] = -1;
    for (int g = 0; g < count; g++) {
        const CogradGroup *group = &assembly->groups[g];
        assembly_number_rows(assembly, group, local);
        for (int p = analysis->start[group->first]; p < analysis->start[group[1].first]; p++)
            assembly->in_group[p] = local[analysis->rows[p]];
        for (int child = children[g]; child >= 0; child = next[child])
            for (size_t p = assembly->groups[child].rows_start; p < assembly->groups[child + 1].rows_start;
                 p++)
                assembly->in_parent[p] = local[assembly->rows[p]];
        next[g] = children[group->parent];
        children[group->parent] = g;
    }
}

/* The tasks are the largest subtrees that are small enough to share out evenly. `lowest` is room for each
 * subtree's first group. */
static int assembly_find_tasks(CogradAssembly *assembly, int *lowest)
{
    const CogradGroup *groups = assembly->groups;
    int count = assembly->group_count;
    double *work = (double *)calloc((size_t)count + 1, sizeof(double));
    if (!work)
        return 0;
    for (int g = count; g >= 0; g--)
        lowest[g] = g;
    for (int g = 0; g < count; g++) {
        int parent = groups[g].parent;
        work[g] += cograd_front_work(cograd_planned_size(&groups[g]), groups[g + 1].first - groups[g].first);
        work[parent] += work[g];
        lowest[parent] = lowest[g] < lowest[parent] ? lowest[g] : lowest[parent];
    }
    double total = assembly->work = work[count], most = ASSEMBLY_LARGEST_TASK * total;
    for (int g = 0; g < count && total > ASSEMBLY_SHARED_WORK; g++)
        if (work[g] <= most && work[groups[g].parent] > most && work[g] > total / COGRAD_MOST_TASKS) {
            CogradTask task = {lowest[g], g, work[g]};
            assembly->tasks[assembly->task_count++] = task;
            assembly->work -= work[g];
        }
    free(work);
    return 1;
}

static int assembly_list_rows(CogradAssembly *assembly, const CogradAnalysis *analysis, const int *group_of,
                              int *last_row)
{
    assembly_trace_rows(assembly, analysis, group_of, last_row);
    for (int g = 0; g < assembly->group_count; g++)
        assembly->groups[g + 1].rows_start += assembly->groups[g].rows_start;
    size_t count = assembly->groups[assembly->group_count].rows_start;
    assembly->rows = (int *)cograd_sparse_allocate(2 * count + (size_t)analysis->graph.edges, sizeof(int));
    if (!assembly->rows)
        return 0;
    assembly->in_parent = assembly->rows + count;
    assembly->in_group = assembly->in_parent + count;
    assembly_trace_rows(assembly, analysis, group_of, last_row);
    return 1;
}

int cograd_assembly_plan(CogradAssembly *assembly, const CogradAnalysis *analysis)
{
    int n = analysis->graph.nodes;
    int *group_of = cograd_sparse_integers(n, 3), *spare = group_of ? group_of + n + 1 : NULL;
    int enough = group_of && assembly_form_groups(assembly, analysis, group_of, spare) &&
                 assembly_list_rows(assembly, analysis, group_of, spare) &&
                 assembly_find_tasks(assembly, spare);
    if (enough)
        assembly_map_rows(assembly, analysis, group_of, spare);
    free(group_of);
    return enough;
}

void cograd_assembly_free(CogradAssembly *assembly)
{
    free(assembly->groups);
    free(assembly->rows);
}

#include "compiler/export/c/front_plan.h"

#include "runtime/newton/kkt.h"
#include "runtime/sparse/assembly.h"

#include <stdbool.h>
#include <string.h>

enum { SPARE_NUMBERS = 1024, SPARE_INTEGERS = 256 }; /* for delayed pivots, besides doubling the room */

/* Simulates the multifrontal factorisation of standalone/fronts.c, with no delayed pivots, to find its peak
 * storage. `waiting` starts as zeros, two for each group and for their root: the numbers and the integers of
 * the contribution blocks that its children have stacked. */
static void size_fronts(CogradFactorPlan *plan, const CogradAssembly *assembly, int order,
                        size_t (*waiting)[2])
{
    size_t numbers = 0, integers = 0; /* of L and of the stack together */
    for (int g = 0; g < assembly->group_count; g++) {
        const CogradGroup *group = &assembly->groups[g];
        size_t size = (size_t)cograd_planned_size(group), left = (size_t)cograd_rows_under(group);
        size_t stacked = left * (left + 1) / 2, most = numbers + size * size + stacked;
        plan->numbers = most > plan->numbers ? most : plan->numbers;
        numbers = numbers - waiting[g][0] + size * (size - left) + stacked;
        integers = integers - waiting[g][1] + (size + 4) + (left + 2);
        plan->integers = integers > plan->integers ? integers : plan->integers;
        waiting[group->parent][0] += stacked;
        waiting[group->parent][1] += left + 2;
    }
    plan->numbers = 2 * plan->numbers + SPARE_NUMBERS;
    plan->integers = 2 * plan->integers + SPARE_INTEGERS + 2 * (size_t)order + 6;
}

/* All of the pool's memory is taken first, since nothing may throw while the analysis holds its own. */
CogradFactorPlan cograd_plan_fronts(Pool *pool, const CogradSymmetric *pattern)
{
    long n = pattern->order;
    int *slots = TAKE(pool, int, pattern->count), *node_at = TAKE(pool, int, n);
    int *pivots = TAKE(pool, int, n), *children = TAKE(pool, int, n + 1);
    size_t(*waiting)[2] = cograd_take(pool, n + 1, sizeof *waiting);
    CogradAnalysis analysis = {0};
    CogradAssembly assembly = {0};
    bool enough = cograd_graph_build(&analysis.graph, pattern, slots) &&
                  cograd_analysis_complete(&analysis, pattern) &&
                  cograd_analysis_list_entries(&analysis, pattern->count, slots);
    CogradFactorPlan plan = {.cost = analysis.cost};
    if (enough && !cograd_factor_is_too_large(plan.cost, pattern->order) &&
        (enough = cograd_assembly_plan(&assembly, &analysis))) {
        plan = (CogradFactorPlan){assembly.group_count, node_at, pivots, children, 0, 0, analysis.cost};
        memcpy(node_at, analysis.order, (size_t)n * sizeof *node_at);
        for (int g = 0; g < plan.groups; g++) {
            pivots[g] = assembly.groups[g + 1].first - assembly.groups[g].first;
            children[assembly.groups[g].parent]++;
        }
        size_fronts(&plan, &assembly, pattern->order, waiting);
    }
    cograd_assembly_free(&assembly);
    cograd_analysis_free(&analysis);
    if (!enough)
        cograd_pool_exhausted(pool);
    return plan;
}

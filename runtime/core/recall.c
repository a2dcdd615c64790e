/* recall.c: the library's factors for platform.h. A warm solve leaves its own in the recall, and the next
 * reuses it, with its pivot threshold, if the pattern is the same. */
#include "runtime/core/platform.h"

#include <stdlib.h>
#include <string.h>

/* A factor that outlives its run, with the pattern that it was analysed for. */
struct CogradKeptFactor {
    CogradFactor *factor;
    int order, constraints, count;
    int positions[]; /* rows, columns, and has_pivot as bytes */
};

static int is_kept(const CogradKeptFactor *kept, const CogradSymmetric *pattern)
{
    size_t count = (size_t)pattern->count;
    return kept && kept->order == pattern->order && kept->constraints == pattern->constraints &&
           kept->count == pattern->count && !memcmp(kept->positions, pattern->rows, count * sizeof(int)) &&
           !memcmp(kept->positions + count, pattern->columns, count * sizeof(int)) &&
           !memcmp(kept->positions + 2 * count, pattern->has_pivot, (size_t)pattern->constraints);
}

/* Without memory, the factor simply stays the run's. */
static void keep_factor(CogradRecall *recall, const CogradSymmetric *pattern, CogradFactor *factor)
{
    size_t count = (size_t)pattern->count;
    CogradKeptFactor *kept = malloc(sizeof *kept + 2 * count * sizeof(int) + (size_t)pattern->constraints);
    if (!kept)
        return;
    *kept = (CogradKeptFactor){factor, pattern->order, pattern->constraints, pattern->count};
    memcpy(kept->positions, pattern->rows, count * sizeof(int));
    memcpy(kept->positions + count, pattern->columns, count * sizeof(int));
    memcpy(kept->positions + 2 * count, pattern->has_pivot, (size_t)pattern->constraints);
    recall->factor = kept;
}

void cograd_forget_factor(CogradRecall *recall)
{
    if (recall->factor)
        cograd_factor_free(recall->factor->factor);
    free(recall->factor);
    recall->factor = NULL;
}

CogradFactor *cograd_obtain_factor(CogradRun *run, const CogradSymmetric *pattern)
{
    CogradRecall *recall = run->options.warm && pattern->has_pivot ? run->recall : NULL;
    CogradFactor *factor = recall && is_kept(recall->factor, pattern) ? recall->factor->factor : NULL;
    if (!factor) {
        if (run->recall)
            cograd_forget_factor(run->recall);
        factor = cograd_factor_analyse(pattern);
        if (recall && factor)
            keep_factor(recall, pattern, factor);
    }
    if (!factor) /* the graph, and the room that ordering it takes */
        run->wanted_by_factor = 40.0 * pattern->count + 70.0 * pattern->order;
    else
        cograd_factor_configure(factor, run->threads, (CogradInterrupt){cograd_stop_is_due, run});
    return factor;
}

void cograd_return_factor(CogradRun *run, CogradFactor *factor)
{
    if (factor && run->out_of_memory)
        run->wanted_by_factor = sizeof(double) * cograd_factor_cost(factor).entries;
    if (!run->recall || !run->recall->factor || run->recall->factor->factor != factor)
        cograd_factor_free(factor);
}

/* chain_values.c: the half of chain.h that runs at every point. */
#include "compiler/kernel/chain.h"

#include "compiler/kernel/combine.h"

#include <string.h>

static ChainRows rows_of(const Combination *made, double *const *spaces)
{
    return (ChainRows){made->row_count, made->starts, made->columns, spaces[made->space] + made->first};
}

static void apply(const Combination *made, double *const *spaces, double *row, bool guarded)
{
    ChainRows rows = rows_of(made, spaces), right = rows_of(made->right, spaces);
    ChainTerms terms = {made->term_starts, made->term_sources, made->term_places, spaces[made->coefficients]};
    chain_combine(&rows, &terms, &right, row, guarded, false);
}

void cograd_chain_apply(const Chain *chain, double *const *spaces, double *row)
{
    for (int k = 0; k < chain->doubled_count; k++)
        spaces[SPACE_ENTRIES][chain->doubled[k]] *= 2;
    for (int k = 0; k < chain->combination_count; k++)
        apply(&chain->combinations[k], spaces, row, chain->guarded);
    const Combination *d = &chain->combinations[0];
    for (int k = chain->border - 1, end = chain->count; k >= 0; k--) {
        int from = d->starts[chain->border_rows[k]], count = d->starts[chain->border_rows[k] + 1] - from;
        end -= count;
        memcpy(spaces[SPACE_ENTRIES] + end, spaces[d->space] + d->first + from,
               (size_t)count * sizeof(double));
    }
}

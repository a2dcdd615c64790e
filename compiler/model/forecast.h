/* forecast.h: the steps that nested loops will take, from a few of their members, so that work which is
 * plainly past the limit is refused before it begins.
 *
 * A forecast errs low. It counts only loops that always run to their end, over sets that are fixed or are
 * ranges with affine ends. The size of such a nest is log-concave in an outer index, so the least of the
 * samples bounds it for the half of the members that lie between them. */
#ifndef COGRAD_FORECAST_H
#define COGRAD_FORECAST_H

#include "compiler/model/model.h"
#include "grammar/statement.h"

enum {
    FORECAST_SAMPLES = 3, /* evenly spaced, and none at an end */
    FEWEST_FORECAST = 64  /* members; a shorter loop leaves the forecast to those inside it */
};

/* For one value of a node under the current dummies. `varying` has those that the caller runs through, which
 * must range over a product of ranges. */
double cograd_forecast_steps(Model *model, const Node *node, uint32_t varying);
/* For a `for` command. */
double cograd_forecast_command(Model *model, const Statement *loop);

/* Throws, blaming the node, if so many steps are past the limit. */
void cograd_refuse_steps(Model *model, const Node *node, double steps);

#endif

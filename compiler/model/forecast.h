/* forecast.h: the steps that nested loops will take, from a few of their members, so that work which is
 * plainly past the limit is refused before it begins.
 *
 * A forecast errs low. It counts only loops that always run to their end, takes the least of its samples,
 * and halves that, since a triangular loop is short for half of its members. */
#ifndef COGRAD_FORECAST_H
#define COGRAD_FORECAST_H

#include "compiler/model/model.h"
#include "grammar/statement.h"

enum {
    FORECAST_SAMPLES = 3, /* evenly spaced, and none at an end */
    FEWEST_FORECAST = 64  /* members; a shorter loop leaves the forecast to those inside it */
};

/* For one value of a node under the current dummies, of which those in `varying` differ from value to value.
 */
double cograd_forecast_steps(Model *model, const Node *node, uint32_t varying);
/* For a `for` command. */
double cograd_forecast_command(Model *model, const Statement *loop);

/* Throws, blaming the node, if so many steps are past the limit. */
void cograd_refuse_steps(Model *model, const Node *node, double steps);

#endif

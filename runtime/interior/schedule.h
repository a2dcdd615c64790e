/* schedule.h: how the barrier parameter falls, and when it rises again. Each change empties the filter. */
#ifndef COGRAD_INTERIOR_SCHEDULE_H
#define COGRAD_INTERIOR_SCHEDULE_H

#include "runtime/interior/interior.h"

enum { COGRAD_SCHEDULE_MEMORY = 4 };

typedef struct {
    CogradInterior *interior;
    int adaptive;   /* a predictor may choose mu */
    int predicting; /* it does now; otherwise mu stays until its barrier problem is solved */
    double norms[COGRAD_SCHEDULE_MEMORY]; /* of the residuals at the last points that made progress */
    int norm_count;
    int blocked; /* steps in a row that the bounds cut very short */
    int rises;
    int settling; /* mu has risen, and stays until a step is long again */
} CogradSchedule;

void cograd_schedule_start(CogradSchedule *schedule, CogradInterior *interior, double mu, int adaptive);

/* Before each step. `norm` is that of the residuals for mu = 0; `stagnant` lowers mu even though its barrier
 * problem is unsolved. */
void cograd_schedule_update(CogradSchedule *schedule, double norm, int stagnant);

/* While predicting, with the system factored: sets mu and the direction. Returns 0 if there is none. */
int cograd_schedule_predict(CogradSchedule *schedule);
void cograd_schedule_stop_predicting(CogradSchedule *schedule);

#endif

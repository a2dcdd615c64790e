/* band.h: the 95% confidence band of a fit's curve: quantile * sqrt(g' C g), for the gradient g of the
 * formula in the parameters and their covariance C. */
#ifndef COGRAD_BAND_H
#define COGRAD_BAND_H

#include "library/report/tracing.h"

typedef struct {
    const double *half_widths; /* at the tracing's points, or NULL */
    const char *excuse;        /* if it is NULL: why, as the end of a sentence */
} Band;

/* Runs inside cograd_work_at_point. */
Band cograd_find_band(Pool *pool, CogradModel *model, const Fit *fit, const Tracing *tracing,
                      const CogradStatistics *statistics);

#endif

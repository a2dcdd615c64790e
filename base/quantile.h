/* quantile.h: the quantiles for two-sided 95% intervals. */
#ifndef COGRAD_QUANTILE_H
#define COGRAD_QUANTILE_H

#define NORMAL_QUANTILE 1.959963984540054

/* The 97.5% quantile of Student's t distribution. NaN without a degree of freedom. */
double cograd_student_quantile(long degrees);

#endif

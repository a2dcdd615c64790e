/* limits.h: the size of a small fit, on which the default solver's stages and the fit itself must agree. */
#ifndef COGRAD_FIT_LIMITS_H
#define COGRAD_FIT_LIMITS_H

/* A sum of squares in up to so many variables is fitted before any other stage, and always by dense QR. */
enum { COGRAD_FEW_PARAMETERS = 32 };

#endif

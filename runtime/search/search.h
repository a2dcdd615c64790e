/* search.h: choosing a step length along a line, phi(t) = f(x + t d) with phi'(0) < 0.
 *
 * In every search a trial outside the domain shortens the step, and where values of phi differ by no more
 * than their rounding, slopes decide. */
#ifndef COGRAD_SEARCH_H
#define COGRAD_SEARCH_H

#define COGRAD_VALUE_ROUNDING 1e-12 /* the least rounding error assumed in a value, relative to it */

typedef enum {
    COGRAD_WOLFE,
    COGRAD_STRONG_WOLFE,
    COGRAD_APPROXIMATE_WOLFE,
    COGRAD_ARMIJO,
    COGRAD_QUASILINEAR,
    COGRAD_CONSISTENT
} CogradSearchKind;

#define COGRAD_SEARCH_NAMES "wolfe|strong-wolfe|approximate-wolfe|armijo|quasilinear|consistent"

typedef struct {
    CogradSearchKind kind;
    double decrease;  /* phi(t) <= phi(0) + decrease t phi'(0) */
    double curvature; /* phi'(t) >= curvature phi'(0); strong and quasilinear: also <= -curvature phi'(0) */
    double allowance; /* approximate Wolfe: the share of |phi(0)| by which phi may rise */
    int refine;       /* Wolfe searches: try one secant step from a first trial that is acceptable */
    int halvings;     /* quasilinear: how often a Newton step may be halved */
} CogradSearch;

/* A search with its usual constants. */
CogradSearch cograd_usual_search(CogradSearchKind kind);

typedef struct {
    double step, value, slope;
} CogradSample;

typedef struct {
    void *context;
    CogradSample (*sample)(void *context, double step); /* value and slope; not finite outside the domain */
    double (*value)(void *context, double step);        /* the value alone, for cograd_fit_first_step only */
    double (*second)(void *context, double step); /* phi'' at 0 or the last sample, for quasilinear only */
    int (*cancelled)(void *context);              /* may be NULL */
    CogradSample origin;                          /* step 0 */
    double floor; /* a value below this shows that f is unbounded, and ends the search */
    double noise; /* the rounding error of a value, if known to exceed that least one; otherwise 0 */
} CogradLine;

typedef enum {
    COGRAD_STEP_FOUND,   /* it meets the search's conditions */
    COGRAD_STEP_PARTIAL, /* no step does, but this one lowers phi */
    COGRAD_STEP_NONE
} CogradStepOutcome;

/* Searches from the trial `step`. Unless there is none, *found is the last sample that was taken. */
CogradStepOutcome cograd_search(const CogradSearch *search, const CogradLine *line, double step,
                                CogradSample *found);

/* The rounding error of the line's values. */
double cograd_line_noise(const CogradLine *line);

/* phi(b) - phi(a), from the slopes by the trapezoid rule where rounding hides it. */
double cograd_line_rise(const CogradLine *line, CogradSample a, CogradSample b);

/* Hager and Zhang's first trial: the minimiser of a parabola fitted at `probe`, which is a tenth of the
 * previous step, or else twice that step. */
double cograd_fit_first_step(const CogradLine *line, double probe);

#endif

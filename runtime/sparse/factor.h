/* factor.h: the factorisation P A P' = L D L' of a sparse symmetric matrix, definite or not.
 *
 * Analyse a pattern once; then factor and solve as often as needed. */
#ifndef COGRAD_SPARSE_FACTOR_H
#define COGRAD_SPARSE_FACTOR_H

typedef struct CogradFactor CogradFactor;

/* Where the matrix has entries. A pair off the diagonal is given once, in either triangle. Entries at one
 * position add up, and the whole diagonal is always present, so it need not be listed. */
typedef struct {
    int order;
    int constraints; /* the last so many rows are the lower block of [H J'; J -C]; 0 if there is none */
    int count;
    const int *rows, *columns;      /* only read during the analysis */
    const unsigned char *has_pivot; /* likewise; by constraint, whether its entry of C is never 0; or NULL */
} CogradSymmetric;

/* What a factorisation takes if no pivot is delayed. */
typedef struct {
    double entries; /* of L; a solve takes about four operations for each */
    double work;    /* arithmetic operations to factor once */
} CogradFactorCost;

typedef enum {
    /* 1x1 and 2x2 pivots chosen for stability. Takes any matrix, zeros on the diagonal included. Rather than
     * delay so many pivots that the cost explodes it enlarges them a little, or takes poorer ones, so check
     * solutions by refinement. */
    COGRAD_PIVOT_STABLE,
    /* The diagonal, in the order of the analysis. The fastest way for a quasi-definite matrix. */
    COGRAD_PIVOT_STATIC,
    /* Likewise, but gives up at the first pivot that is not safely positive. */
    COGRAD_PIVOT_DEFINITE
} CogradPivoting;

typedef enum {
    COGRAD_FACTORED,
    COGRAD_FACTOR_INDEFINITE, /* only with COGRAD_PIVOT_DEFINITE */
    COGRAD_FACTOR_NOT_FINITE,
    COGRAD_FACTOR_NO_MEMORY,
    COGRAD_FACTOR_INTERRUPTED
} CogradFactorStatus;

/* Counts of eigenvalues. A pivot that is lost in rounding counts as zero, and a solve sets its unknown to
 * zero, so a singular system that has solutions yields one of them. */
typedef struct {
    int positive, negative, zero;
} CogradInertia;

/* Orders the matrix, with dense rows last, and counts the factor without storing it: the memory taken is
 * in proportion to the pattern. Returns NULL if there is not enough. */
CogradFactor *cograd_factor_analyse(const CogradSymmetric *pattern);
void cograd_factor_free(CogradFactor *factor); /* accepts NULL */

/* Asked between large fronts, on any thread, whether to give up. */
typedef struct {
    int (*is_due)(const void *context); /* may be NULL */
    const void *context;
} CogradInterrupt;

/* `threads` is an upper limit, at first 1. Results have the same bits for any number. */
void cograd_factor_configure(CogradFactor *factor, int threads, CogradInterrupt interrupt);

CogradFactorCost cograd_factor_cost(const CogradFactor *factor);

/* Factors A = entries + diag(shift), and keeps a copy of A. `entries` follow the pattern, or are NULL for
 * the same ones as last time; `shift` has one number for each row, or is NULL. The first call allocates;
 * later ones do so only if delayed pivots outgrow the room. */
CogradFactorStatus cograd_factor_compute(CogradFactor *factor, const double *entries, const double *shift,
                                         CogradPivoting pivoting);

/* The rest need a last factorisation that ended as COGRAD_FACTORED; after any other, a solve is harmless but
 * means nothing. None allocates. */
CogradInertia cograd_factor_inertia(const CogradFactor *factor);

/* Overwrites b with the solution of A x = b. */
void cograd_factor_solve(CogradFactor *factor, double *b);

/* Solves A x = b by iterative refinement. Stops once the backward error |b - A x| / (|(|A| |x|)| + |b|), in
 * largest entries, is at most `tolerance`, stops halving, or has had `corrections` corrections, and returns
 * it. NaN means failure, and infinity that enlarged pivots have left a trace. */
double cograd_factor_refine(CogradFactor *factor, const double *b, double *x, double tolerance,
                            int corrections);

/* Makes later stable factorisations choose their pivots more strictly, which is the cure for a refinement
 * that fails. Returns 0 if they are as strict as they can be. */
int cograd_factor_tighten(CogradFactor *factor);

/* product = (entries last given) x, without the shift. Works after any cograd_factor_compute. */
void cograd_factor_multiply(CogradFactor *factor, const double *x, double *product);

#endif

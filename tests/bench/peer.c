/* The peers of peers.py, on an .nl file through the AMPL Solver Library:
 *
 *     bench_peer eval|lbfgs STUB SECONDS
 *
 * `eval` prints the seconds for one objective with its gradient. A solver prints its objective, and exits
 * with 0 if it converged within the time. Each solver is built into a program of its own, so that none pays
 * for loading another. The same code, as a shared library, evaluates for SciPy. */
#include "tests/export/reader.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#ifdef HAVE_LBFGS
#include <lbfgs.h>
#endif

enum { BATCHES = 5, UNSOLVED = 1, MISUSED = 2 };
static const double BATCH_SECONDS = 0.02;
#define TOLERANCE 1e-6

typedef struct {
    NlProblem nl;
    double *scratch; /* for the gradient */
    double sense, deadline, objective;
    int converged;
} Peer;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

Peer *peer_open(const char *stub)
{
    Peer *peer = calloc(1, sizeof *peer);
    if (!peer)
        abort();
    peer->nl = read_nl(stub, 0);
    peer->sense = peer->nl.problem.maximize ? -1 : 1;
    peer->scratch = calloc((size_t)peer->nl.problem.variables, sizeof(double));
    if (!peer->scratch)
        abort();
    return peer;
}

int peer_size(const Peer *peer)
{
    return peer->nl.problem.variables;
}

double *peer_start(const Peer *peer)
{
    return peer->nl.start;
}

/* What is to be minimised, and its gradient unless that is NULL. */
double peer_evaluate(const Peer *peer, const double *x, double *gradient)
{
    const CogradProblem *problem = &peer->nl.problem;
    double value = problem->objective(problem->context, x, gradient);
    for (int j = 0; gradient && problem->maximize && j < problem->variables; j++)
        gradient[j] = -gradient[j];
    return peer->sense * value;
}

/* The library remembers its latest point, so each is new. */
static double time_batch(const Peer *peer, long count)
{
    double *x = peer->nl.start, first = x[0], began = now();
    for (long k = 0; k < count; k++) {
        x[0] = first + 1e-9 * (double)(k % 2 + 1);
        peer_evaluate(peer, x, peer->scratch);
    }
    x[0] = first;
    return now() - began;
}

static double time_evaluation(const Peer *peer)
{
    long count = 2;
    while (time_batch(peer, count) < BATCH_SECONDS)
        count *= 2;
    double best = INFINITY;
    for (int batch = 0; batch < BATCHES; batch++)
        best = fmin(best, time_batch(peer, count) / (double)count);
    return best;
}

#ifdef HAVE_LBFGS
static double lbfgs_evaluate(void *peer, const double *x, double *gradient, int n, double step)
{
    (void)n, (void)step;
    return peer_evaluate(peer, x, gradient);
}

/* Replaces its own test by ours, on the largest entry of the gradient. */
static int lbfgs_progress(void *context, const double *x, const double *gradient, double f, double x_norm,
                          double gradient_norm, double step, int n, int iteration, int evaluations)
{
    (void)x, (void)x_norm, (void)gradient_norm, (void)step, (void)iteration, (void)evaluations;
    Peer *peer = context;
    int j = 0;
    while (j < n && fabs(gradient[j]) <= TOLERANCE)
        j++;
    peer->objective = f;
    peer->converged = j == n;
    return peer->converged || now() > peer->deadline;
}

static void run_lbfgs(Peer *peer)
{
    int n = peer_size(peer);
    double *x = lbfgs_malloc(n);
    lbfgs_parameter_t parameters;
    lbfgs_parameter_init(&parameters);
    parameters.epsilon = 0;
    memcpy(x, peer->nl.start, (size_t)n * sizeof *x);
    lbfgs(n, x, NULL, lbfgs_evaluate, lbfgs_progress, peer, &parameters);
    lbfgs_free(x);
}
#endif

int main(int count, char **arguments)
{
    static const struct {
        const char *name;
        void (*run)(Peer *peer);
    } SOLVERS[] = {
#ifdef HAVE_LBFGS
        {"lbfgs", run_lbfgs},
#endif
        {"eval", NULL},
    };
    for (size_t k = 0; count == 4 && k < sizeof SOLVERS / sizeof *SOLVERS; k++) {
        if (strcmp(arguments[1], SOLVERS[k].name) != 0)
            continue;
        double seconds = strtod(arguments[3], NULL), deadline = now() + seconds;
        /* A solver looks at the clock only between its iterations. */
        alarm(SOLVERS[k].run ? (unsigned)seconds + 1 : 0);
        Peer *peer = peer_open(arguments[2]);
        peer->deadline = deadline;
        if (SOLVERS[k].run)
            SOLVERS[k].run(peer);
        printf("%.17g\n", SOLVERS[k].run ? peer->sense * peer->objective : time_evaluation(peer));
        /* Tearing down is no part of what is timed. */
        exit(peer->converged || !SOLVERS[k].run ? 0 : UNSOLVED);
    }
    return MISUSED;
}

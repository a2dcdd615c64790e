/* How the method hz scales from 10^6 to 10^7 variables, and how fast it moves memory beside a triad loop.
 *
 *     cmake --build build --target bench_passes && build/bench_passes
 *
 * One thread, native code, processor time. Exits 1 if time per iteration or memory grows more than 12-fold,
 * if the larger size takes 120 bytes a variable, or if it moves memory at under 60% of the triad's rate. */
#include "library/cograd.h"
#include "runtime/core/run.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { SMALL = 1000000, LARGE = 10000000, REPEATS = 3, WARM_UP = 2 };

typedef struct {
    double seconds, bytes; /* of an iteration */
    double memory;
} Figures;

/* The part of a run after its first steps, which touch its memory for the first time. */
typedef struct {
    CogradProblem problem;
    double vectors; /* read or written so far */
    double first_seconds, first_vectors;
    Figures figures;
} Meter;

static double processor_seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

/* A trial reads x and d and writes a point, which the model reads. A gradient is written, then read with the
 * old gradient and d. Nothing else is counted: not the model's own scratch, nor reads for ownership. */
static double metered_objective(void *context, const double *x, double *gradient)
{
    Meter *meter = context;
    meter->vectors += gradient ? 8 : 4;
    return meter->problem.objective(meter->problem.context, x, gradient);
}

static int meter_step(void *context, const CogradProgress *progress)
{
    Meter *meter = context;
    double steps = (double)(progress->iteration - WARM_UP);
    meter->vectors += 2; /* the first trial's pass also reads g and writes d */
    if (steps <= 0) {
        meter->first_seconds = processor_seconds();
        meter->first_vectors = meter->vectors;
    } else {
        meter->figures.seconds = (processor_seconds() - meter->first_seconds) / steps;
        meter->figures.bytes = (meter->vectors - meter->first_vectors) / steps * 8 * meter->problem.variables;
    }
    return 0;
}

static Figures time_solve(const char *path, int n)
{
    Meter meter = {0};
    CogradModel *model = cograd_create();
    cograd_add_file(model, path);
    cograd_set_value(model, "n", n);
    CogradLoadOptions load = {.size = sizeof load, .backend = COGRAD_BACKEND_NATIVE, .threads = 1};
    if (cograd_load(model, &load) == COGRAD_OK) {
        CogradProblem problem = meter.problem = *cograd_problem(model);
        problem.context = &meter;
        problem.objective = metered_objective;
        problem.variable_name = NULL;
        CogradOptions options = {.size = sizeof options,
                                 .skip_review = 1,
                                 .method = "hz",
                                 .threads = 1,
                                 .progress = meter_step,
                                 .progress_context = &meter};
        if (cograd_minimize(&problem, &options, cograd_point(model), NULL) != COGRAD_SOLVED)
            meter.figures.seconds = 0;
    } else {
        fputs(cograd_message(model), stderr);
    }
    cograd_destroy(model);
    return meter.figures;
}

static void triad(double *a, const double *b, const double *c)
{
#pragma omp simd
    for (int i = 0; i < LARGE; i++)
        a[i] = b[i] + 3 * c[i];
}

/* Bytes a second, on memory of the kind that the solver gets. */
static double time_triad(void)
{
    CogradRun run = {0};
    double *v[3], best = HUGE_VAL;
    for (int k = 0; k < 3; k++)
        v[k] = cograd_doubles(&run, LARGE);
    for (int k = 0; k < 12 && !run.out_of_memory; k++) {
        double start = processor_seconds();
        triad(v[k % 3], v[(k + 1) % 3], v[(k + 2) % 3]);
        if (k >= 3)
            best = fmin(best, processor_seconds() - start);
    }
    cograd_close_run(&run);
    return 24.0 * LARGE / best;
}

/* The fastest of a few solves, each in a process of its own so that its peak memory is known. */
static Figures measure(const char *path, int n, Figures *shared)
{
    Figures best = {.seconds = HUGE_VAL};
    for (int k = 0; k < REPEATS; k++) {
        struct rusage usage;
        shared->seconds = 0;
        pid_t child = fork();
        if (child == 0) {
            *shared = time_solve(path, n);
            _exit(0);
        }
        if (child < 0 || wait4(child, NULL, 0, &usage) < 0 || !(shared->seconds > 0)) {
            fprintf(stderr, "%s was not solved at n = %d\n", path, n);
            exit(2);
        }
        shared->memory = 1024 * (double)usage.ru_maxrss;
        if (shared->seconds < best.seconds)
            best = *shared;
    }
    return best;
}

int main(void)
{
    static const char *const names[] = {"ext-rosenbrock", "engval1"};
    Figures *shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED)
        return 2;
    int holds = 1;
    puts("| Model | ms an iteration, 10^6 | at 10^7 | Growth | Bytes a variable | Growth | GB/s | Triad | "
         "Share |\n"
         "| --- | --- | --- | --- | --- | --- | --- | --- | --- |");
    for (int i = 0; i < COGRAD_COUNT(names); i++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/models/unconstrained/%s.mod", SOURCE_FOLDER, names[i]);
        Figures small = measure(path, SMALL, shared), large = measure(path, LARGE, shared);
        double slower = large.seconds / small.seconds, larger = large.memory / small.memory;
        double rate = large.bytes / large.seconds, triad_rate = time_triad();
        printf("| %s | %.2f | %.1f | %.1f | %.0f | %.1f | %.1f | %.1f | %.0f%% |\n", names[i],
               1e3 * small.seconds, 1e3 * large.seconds, slower, large.memory / LARGE, larger, rate / 1e9,
               triad_rate / 1e9, 100 * rate / triad_rate);
        holds &= slower <= 12 && larger <= 12 && large.memory < 120.0 * LARGE && rate >= 0.6 * triad_rate;
    }
    return !holds;
}

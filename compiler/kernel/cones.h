/* cones.h: finds the results that need only a few intermediates each, and that repeat.
 *
 * The cone of an instance is all the instances that it needs. A bundle is some instances of results with
 * their cones, such as one step of an integrator. Bundles of one form can be written as one loop. */
#ifndef COGRAD_CONES_H
#define COGRAD_CONES_H

#include "compiler/kernel/program.h"

typedef struct {
    int kernel, number; /* instances are numbered with the innermost loop fastest */
} KernelInstance;

/* Who reads and who writes the intermediates. */
typedef struct {
    const Program *program;
    VertexList *reads; /* by kernel: the places at which it loads from SPACE_W */
    /* Intermediate w has the writers from starts[w] up to starts[w + 1], but only one from each kernel if it
     * is a long sum. */
    int *starts;
    KernelInstance *writers;
    bool *is_long;
} Dataflow;

typedef struct {
    /* Each instance in turn, after those that it needs: its kernel, the intermediate that it writes or -1,
     * and one for each of its reads. Intermediates are numbered from 0 within the bundle. */
    VertexList wiring;
    int length, intermediates;
    ARRAY(KernelInstance) instances; /* `length` of them for each bundle */
} BundleForm;

typedef ARRAY(BundleForm) BundleForms;

/* False if there are too many instances to list. */
bool cograd_trace_dataflow(Pool *pool, const Program *program, Dataflow *flow);

/* Of each kernel of results, they cover either every instance or none. */
BundleForms cograd_find_bundles(Pool *pool, const Dataflow *flow);

#endif

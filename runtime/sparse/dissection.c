/* dissection.c: nested dissection by METIS, which is loaded only when a matrix needs it. */
#include "runtime/sparse/analysis.h"

#include <dlfcn.h>
#include <metis.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

typedef int DissectionDefaults(idx_t *options);
typedef int DissectionOrder(idx_t *nodes, idx_t *start, idx_t *neighbours, idx_t *weights, idx_t *options,
                            idx_t *order, idx_t *position);

/* METIS seeds and draws from the C library's one generator. So calls take turns, on a state that is not the
 * caller's. It also catches SIGABRT and SIGTERM, and restores their handlers only in part. */
static pthread_mutex_t dissection_lock = PTHREAD_MUTEX_INITIALIZER;

static void dissection_enter(void)
{
    pthread_mutex_lock(&dissection_lock);
}

static void dissection_leave(void)
{
    pthread_mutex_unlock(&dissection_lock);
}

/* A fork waits for another thread's turn, which would never end in the child. */
__attribute__((constructor)) static void dissection_prepare_for_forks(void)
{
    pthread_atfork(dissection_enter, dissection_leave, dissection_leave);
}

static int dissection_call(void *library, const CogradGraph *graph, int *order, int *position)
{
    void *symbols[] = {dlsym(library, "METIS_SetDefaultOptions"), dlsym(library, "METIS_NodeND")};
    DissectionDefaults *set_defaults;
    DissectionOrder *dissect;
    idx_t options[METIS_NOPTIONS], nodes = graph->nodes;
    char state[128];
    struct sigaction on_abort, on_term;
    sigset_t term, mask;
    if (!symbols[0] || !symbols[1])
        return 0;
    memcpy(&set_defaults, &symbols[0], sizeof set_defaults);
    memcpy(&dissect, &symbols[1], sizeof dissect);
    set_defaults(options);
    sigemptyset(&term);
    sigaddset(&term, SIGTERM);
    dissection_enter();
    sigaction(SIGABRT, NULL, &on_abort);
    sigaction(SIGTERM, NULL, &on_term);
    pthread_sigmask(SIG_BLOCK, &term, &mask);
    char *callers = initstate(1, state, sizeof state);
    int status = dissect(&nodes, graph->start, graph->neighbours, NULL, options, order, position);
    setstate(callers);
    sigaction(SIGABRT, &on_abort, NULL);
    sigaction(SIGTERM, &on_term, NULL);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    dissection_leave();
    return status == METIS_OK;
}

int cograd_order_by_dissection(const CogradGraph *graph, int *order)
{
    void *library = dlopen("libmetis.so.5", RTLD_LAZY | RTLD_LOCAL);
    int *position = library ? cograd_sparse_integers(graph->nodes, 1) : NULL;
    int ordered = position && dissection_call(library, graph, order, position);
    free(position);
    if (library)
        dlclose(library);
    return ordered;
}

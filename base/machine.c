#include "base/machine.h"

#include "base/quota.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>
#ifdef _OPENMP
#include <omp.h>
#endif

static double read_clock(clockid_t which)
{
    struct timespec now;
    clock_gettime(which, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double cograd_now(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double cograd_thread_seconds(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}

/* The quota is read once, since that takes as long as a small solve. */
static int within_quota(int cores)
{
    static atomic_int quota;
    if (cores <= 1)
        return 1;
    if (!quota)
        quota = cograd_quota_cores("/proc/self/cgroup", "/sys/fs/cgroup");
    return cores < quota ? cores : quota;
}

int cograd_core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) ? 1 : within_quota(CPU_COUNT(&cores));
}

int cograd_default_threads(void)
{
#ifdef _OPENMP
    int wanted = omp_get_max_threads(), allowed = within_quota(wanted);
    /* NOLINTNEXTLINE(concurrency-mt-unsafe) */
    return allowed < wanted && getenv("OMP_NUM_THREADS") ? wanted : allowed;
#else
    return 1;
#endif
}

#ifdef _OPENMP
/* libgomp keeps its threads between loops, and a child would wait for ever for those of its parent. Once they
 * are dismissed, each process starts new ones when it needs them. */
static void dismiss_threads(void)
{
    omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) static void prepare_for_forks(void)
{
    pthread_atfork(dismiss_threads, NULL, NULL);
}
#endif

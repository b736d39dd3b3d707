#include "run/workers.h"

#include "base/wide.h"
#include "run/quota.h"

#include <omp.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

/* OpenMP cannot leave a loop early, so ordered tasks go in rounds of this many. */
#define ROUND 65536

/* OpenMP counts the processors before OMP_PROC_BIND pins the first thread to one of them. */
uint32_t default_threads(void)
{
    const char *asked = getenv("OMP_NUM_THREADS");
    uint32_t threads = (uint32_t)MIN_OF(omp_get_max_threads(), THREAD_LIMIT);
    uint32_t quota = asked && *asked ? threads : cpu_quota("");
    return MIN_OF(threads, quota);
}

static void run_in_order(const struct tasks *tasks, uint32_t threads, atomic_bool *good)
{
    for (size_t first = 0; first < tasks->count && *good; first += ROUND) {
        size_t end = tasks->count - first < ROUND ? tasks->count : first + ROUND;
#pragma omp parallel for ordered schedule(dynamic) num_threads(threads)
        for (size_t task = first; task < end; task++) {
            bool begun = *good;
            void *result = begun ? tasks->work(tasks->context, task) : NULL;
#pragma omp ordered
            if (begun && !tasks->deliver(tasks->context, task, result))
                *good = false;
        }
    }
}

static void run_in_any_order(const struct tasks *tasks, uint32_t threads, atomic_bool *good)
{
    pthread_mutex_t delivery =
        PTHREAD_MUTEX_INITIALIZER; /* `omp critical` would be one lock for all callers */
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (size_t task = 0; task < tasks->count; task++) {
        if (!*good)
            continue;
        void *result = tasks->work(tasks->context, task);
        pthread_mutex_lock(&delivery);
        if (!tasks->deliver(tasks->context, task, result))
            *good = false;
        pthread_mutex_unlock(&delivery);
    }
}

bool run_tasks(const struct tasks *tasks, uint32_t threads)
{
    atomic_bool good = true;
    if (tasks->count < threads)
        threads = tasks->count ? (uint32_t)tasks->count : 1;
    (tasks->in_order ? run_in_order : run_in_any_order)(tasks, threads, &good);
    return good;
}

/* Threads. The one place that uses OpenMP. */
#ifndef ALPSP_RUN_WORKERS_H
#define ALPSP_RUN_WORKERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define THREAD_LIMIT 4096

/* OMP_NUM_THREADS, or else the processors that this process may use, within its CPU quota. */
uint32_t default_threads(void);

/* Tasks 0 to count - 1. `work` runs on many threads, and `deliver` then takes its result, on one
 * at a time. Once `deliver` has returned false, no further task is begun. */
struct tasks {
    size_t count;
    bool in_order; /* whether results must be delivered by task number */
    void *(*work)(void *context, size_t task);
    bool (*deliver)(void *context, size_t task, void *result);
    void *context;
};

/* Returns whether every delivery succeeded. */
bool run_tasks(const struct tasks *tasks, uint32_t threads);

#endif

/* Threads. This is the one place that starts any, and all have ended when it returns. */
#ifndef ALPSP_RUN_WORKERS_H
#define ALPSP_RUN_WORKERS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define THREAD_LIMIT 4096

/* OMP_NUM_THREADS, or else the processors that this process may use, within its CPU quota. */
uint32_t default_threads(void);

/* How many threads of that many bytes fit the memory that this process may have; at least 1. */
uint32_t threads_that_fit(double shared, double per_thread);

/* Tasks 0 to count - 1. `work` runs on worker threads, and `deliver` then takes its result on the
 * caller's. Once `deliver` has returned false, or the caller must stop, the workers must stop too.
 * What they then return may be unfinished, and is only released. */
struct tasks {
    size_t count;
    bool in_order; /* whether results must be delivered by task number */
    void *(*work)(void *context, size_t task);
    bool (*deliver)(void *context, size_t task, void *result); /* NULL, if there is nothing to do */
    void (*release)(void *result); /* NULL; or gets every result that is not NULL, last of all */
    void *context;
};

/* Returns whether every result was delivered. */
bool run_tasks(const struct tasks *tasks, uint32_t threads);

#endif

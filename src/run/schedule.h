/* Runs the units of a table on threads. */
#ifndef ALPSP_RUN_SCHEDULE_H
#define ALPSP_RUN_SCHEDULE_H

#include "run/state/state.h"
#include "search/kernels/kernels.h"

struct shard_run {
    struct plan *plan; /* cut; it is prepared here, if there is work to do */
    struct shard shard;
    const struct kernels *kernels;
    uint32_t threads;
    struct state *state;   /* NULL, or resumed */
    struct sorter *sorter; /* NULL, without a state, to count the records and not keep them */
    /* NULL, or called before the first unit and after each. */
    void (*progress)(void *context, double done, double total);
    void *context;
    /* The outcome. */
    struct search_stats stats;
    uint64_t counts[MOST_PRIMES + 1]; /* by number of primes, if there is no sorter */
};

/* Puts every unit of the job's shard that the state does not hold into the sorter. */
bool run_shard(struct shard_run *run, struct failure *failure);

#endif

/* A job: a question, the part of it that this process answers, and how. */
#ifndef ALPSP_RUN_JOB_H
#define ALPSP_RUN_JOB_H

#include "search/units/plan.h"

enum table_method { METHOD_DESCENDING, METHOD_ASCENDING };

/* The state format of a new job. */
#define STATE_FORMAT 4

#define SHARD_LIMIT 1000000

/* Part `index` of `count`, from 1. */
struct shard {
    uint32_t index, count;
};

struct job {
    struct search_params params;
    bool from_start; /* the n below params.from are searched too, as a b-file must count them */
    enum table_method method;
    struct shard shard;
    uint32_t format; /* of its state folder */
    /* Whether it has its choices, as it does from a job file of format 3 on; and from format 4 on,
     * its scope. */
    bool chosen;
    struct scope scope;
    struct choices choices;
    size_t units; /* as its job file says */
};

/* Makes the job's scope and choices if it has none, and cuts its plan. Returns NULL when memory
 * runs out. */
struct plan *job_plan(struct job *job);

/* Covers the units; and from format 4 on, the set of primes, on which their parts depend. */
uint64_t plan_checksum(const struct plan *plan, uint32_t format);

/* A step through `count` items that meets each once, and any stretch of which samples them evenly.
 */
size_t golden_stride(size_t count);

/* Neighbouring units cost about the same, so dealing them out in turn balances the shards. */
static inline uint32_t shard_of(uint64_t item, uint32_t shards)
{
    return (uint32_t)(item % shards) + 1;
}

#endif

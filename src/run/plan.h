/* Cuts a table into units of work.
 *
 * The plan depends on the question alone, through integer arithmetic, so it is the same on every
 * machine. State folders name their units by index: a change to the plan needs a new state format,
 * and this plan kept for the old one. */
#ifndef ALPSP_RUN_PLAN_H
#define ALPSP_RUN_PLAN_H

#include "search/units/shape.h"

enum table_method { METHOD_DESCENDING, METHOD_ASCENDING };

/* The state format of a new job. */
#define STATE_FORMAT 2

#define SHARD_LIMIT 1000000

/* Part `index` of `count`, from 1. */
struct shard {
    uint32_t index, count;
};

/* The question that a table answers. */
struct job {
    struct search_params params;
    uint128_t from; /* smaller n are found, but not printed */
    enum table_method method;
    struct shard shard;
    uint32_t format; /* of its plan and its state folder */
};

struct plan {
    struct shape shape;
    struct unit *units;
    size_t count, capacity;
};

/* Returns false when memory runs out. The caller frees plan->units. */
bool plan_make(struct plan *plan, const struct job *job);

uint64_t plan_checksum(const struct plan *plan);

/* A step through `count` items that meets each once, and any stretch of which samples them evenly.
 */
size_t golden_stride(size_t count);

/* Neighbouring units cost about the same, so dealing them out in turn balances the shards. */
static inline uint32_t shard_of(uint64_t item, uint32_t shards)
{
    return (uint32_t)(item % shards) + 1;
}

#endif

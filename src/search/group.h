/* Drives the branch and join kernels over one group of nodes. */
#ifndef ALPSP_SEARCH_GROUP_H
#define ALPSP_SEARCH_GROUP_H

#include "search/kernels/kernels.h"
#include "search/search.h"

/* Puts a node in a lane. It will try the primes of index [begin, end). */
static inline void group_set(struct node_group *group, uint32_t lane, int128_t preproduct,
                             double lambda, double residue, double limit, uint32_t begin,
                             uint32_t end, double cap)
{
    REQUIRE(lambda < LAMBDA_LIMIT && abs_128(preproduct) >> 2 * HALF_SPLIT == 0);
    int64_t high = abs_128(preproduct) >> 50 ? (int64_t)(preproduct >> HALF_SPLIT) : 0;
    group->wide |= high != 0;
    group->high[lane] = (double)high;
    group->low[lane] = (double)(int64_t)(preproduct - (int128_t)high * (INT64_C(1) << HALF_SPLIT));
    group->lambda[lane] = lambda;
    group->residue[lane] = residue;
    group->limit[lane] = limit;
    group->begin[lane] = begin;
    group->end[lane] = end;
    group->cap[lane] = cap * LIMIT_SLACK;
}

/* Gives a lane of a windowed group its centre. P is the node's own, whatever sign the lane has. */
static inline void group_centre(struct node_group *group, uint32_t lane, int128_t preproduct,
                                int128_t centre)
{
    const int64_t mask = (INT64_C(1) << HALF_SPLIT) - 1;
    int128_t index = preproduct * centre - 1;
    REQUIRE((abs_128(index) | abs_128(centre)) >> (HALF_SPLIT + 50) == 0);
    group->centre_high[lane] = (double)(int64_t)(centre >> HALF_SPLIT);
    group->centre_low[lane] = (double)(int64_t)(centre & mask);
    group->index_high[lane] = (double)(int64_t)(index >> HALF_SPLIT);
    group->index_low[lane] = (double)(int64_t)(index & mask);
}

/* Hands every child of the first `count` lanes that has a term to `adopt`, in batches. */
void group_branch(const struct kernels *kernels, struct node_group *group, uint32_t count,
                  const int32_t *halves, struct pair_queue *pairs,
                  void (*adopt)(void *context, struct pair_queue *children), void *context,
                  struct search_stats *stats);

#endif

#include "search/group.h"

#define SLICES_BETWEEN_POLLS 4096

void group_branch(const struct kernels *kernels, struct node_group *group, uint32_t count,
                  const int32_t *halves, struct pair_queue *pairs,
                  void (*adopt)(void *context, struct pair_queue *children), void *context,
                  struct search_stats *stats)
{
    uint32_t begin = UINT32_MAX, end = 0;
    for (uint32_t lane = 0; lane < count; lane++) {
        uint32_t first = (uint32_t)group->begin[lane], last = (uint32_t)group->end[lane];
        begin = MIN_OF(begin, first);
        end = MAX_OF(end, last);
        stats->pairs += last - first;
    }
    stats->nodes += count;
    for (uint32_t lane = count; lane < GROUP_NODES; lane++)
        group_set(group, lane, 1, group->lambda[0], 1, group->limit[0], 0, 0, 1);
    group->count = count;
    pairs->count = 0;
    for (uint32_t slices = 1; begin < end; slices++) {
        uint32_t slice = MIN_OF(end - begin, SLICE_PRIMES);
        kernels->branch(group, halves, begin, slice, pairs);
        begin += slice;
        if (begin < end && slices % SLICES_BETWEEN_POLLS &&
            pairs->count + (size_t)GROUP_NODES * SLICE_PRIMES <= PAIR_CAPACITY)
            continue;
        stats->joins += pairs->count;
        kernels->join(pairs);
        adopt(context, pairs);
        pairs->count = 0;
        if (must_stop())
            return;
    }
}

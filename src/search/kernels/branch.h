/* Branch: which next primes can lead anywhere? One node a lane, all lanes on the same prime s.
 *
 * 1. Find x = residue/s modulo lambda for a whole slice of primes (branch_invert.h).
 * 2. The child's terms are the x + j lambda within limit/|s| that have P x = 1 (mod s - 1). Scan
 * the few j in range (branch_scan.h). This works on fractions modulo 1, with a tolerance that
 * covers the rounding, so it loses no pair.
 *    Where there are many j, solve for them (branch_lattice.h).
 * 3. Queue the pair only on a hit (branch_hits.h). */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_H
#define ALPSP_SEARCH_KERNELS_BRANCH_H

#include "search/kernels/branch_hits.h"
#include "search/kernels/branch_invert.h"
#include "search/kernels/branch_scan.h"

KERNEL void branch_kernel(const struct node_group *group, const int32_t *halves, uint32_t first,
                          uint32_t count, struct pair_queue *pairs)
{
    struct prime_slice slice;
    struct branch_block block;
    slice.first = first;
    slice.count = count;
    load_slice(&slice, halves, group->positive);
    block.group = group;
    for (block.at = 0; block.at < group->count; block.at += BLOCK) {
        load_block(&slice, &block);
        invert_slice(&slice, &block);
        scan_slice(&slice, &block);
        cap_cofactors(&slice, &block);
        queue_hits(&slice, &block, pairs);
    }
}

#endif

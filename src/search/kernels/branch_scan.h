/* Branch: the scan of a child's terms x + j lambda, as fractions (P x - 1)/(s - 1) modulo 1. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_SCAN_H
#define ALPSP_SEARCH_KERNELS_BRANCH_SCAN_H

#include "search/kernels/branch_block.h"

/* Scanning this many j each way costs as much as `join`; from timings at 10^19. */
#define SCAN_REACH 48

/* The low half of the result is a 2^32 mod 2^32, for |a| < 2^19. */
INLINE words fixed_point(vec a)
{
    return (words)(a + 0x1.8p20);
}

/* A long scan runs in 32-bit fixed point, where fractions wrap around by themselves: one half of a
 * lane counts j up, and the other down. A margin is added, so that a hit is a small unsigned
 * number. */
INLINE void scan_far(const struct branch_block *block, int32_t reach, const vec ratio[CHAINS],
                     const vec offset[CHAINS], const vec tolerance[CHAINS], vec distance[CHAINS])
{
    halves at[CHAINS], step[CHAINS], least[CHAINS];
    vec margin[CHAINS];
    EACH_CHAIN (u) {
        margin[u] = tolerance[u] + (SCAN_REACH + 2) * 0x1p-32;
        words start = fixed_point(offset[u] + margin[u]);
        words up = fixed_point(vec_fraction(ratio[u] * block->lambda[u].value));
        least[u] = at[u] = (halves)((start & UINT32_MAX) | start << 32);
        step[u] = (halves)((up & UINT32_MAX) | -up << 32);
    }
    for (int32_t j = 0; j < reach; j++)
        EACH_CHAIN (u) {
            at[u] += step[u];
            least[u] = halves_min(least[u], at[u]);
        }
    EACH_CHAIN (u) {
        words both = (words)halves_min(least[u], (halves)((words)least[u] >> 32));
        vec nearest = (vec)(both | (words)vec_all(0x1p20)) - 0x1p20;
        distance[u] = vec_select(vec_le(nearest, 2 * margin[u]), vec_all(0), vec_all(1));
    }
}

/* Lowers each distance |f| to that of the nearest f + j lambda ratio from an integer, over the j
 * in range; or to 0 where there are too many. */
INLINE void scan_terms(const struct branch_block *block, double reciprocal, const vec ratio[CHAINS],
                       const vec offset[CHAINS], const vec tolerance[CHAINS], vec distance[CHAINS])
{
    double wanted = block->most * reciprocal + REDUCED_SHARE;
    int32_t reach = (int32_t)MIN_OF(wanted, SCAN_REACH);
    if (block->least * reciprocal > SCAN_REACH)
        reach = 0;
    if (reach <= 2) {
        EACH_CHAIN (u) {
            vec centre = vec_abs(offset[u]), step = ratio[u] * block->lambda[u].value;
            distance[u] = vec_min_abs(distance[u], centre - vec_abs(vec_fraction(step)));
            if (reach == 2)
                distance[u] = vec_min_abs(distance[u], centre - vec_abs(vec_fraction(step + step)));
        }
    } else {
        scan_far(block, reach, ratio, offset, tolerance, distance);
    }
    if (wanted >= SCAN_REACH)
        EACH_CHAIN (u) {
            vec scanned = block->lambda[u].value * (reach + 1 - REDUCED_SHARE);
            distance[u] =
                vec_select(vec_le(scanned, NODES(limit, u) * reciprocal), vec_all(0), distance[u]);
        }
}

#endif

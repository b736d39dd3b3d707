/* Branch: the scan of a child's terms x + j lambda, as fractions (P x - 1)/(s - 1) modulo 1. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_SCAN_H
#define ALPSP_SEARCH_KERNELS_BRANCH_SCAN_H

#include "search/kernels/branch_lattice.h"

/* Scanning this many j each way costs as much as branch_lattice.h; from timings at 10^20. */
#define SCAN_REACH 56

/* For one prime and a block: the fraction at the middle of the j in range, and its step. */
struct fractions {
    vec offset[CHAINS], step[CHAINS];
};

/* A long scan runs in 32-bit fixed point, where fractions wrap around by themselves: one half of a
 * lane counts j up, and the other down. A margin is added, so that a hit is a small unsigned
 * number. It allows for a unit of rounding in each step. */
INLINE void scan_far(int32_t radius, const struct fractions *f, const vec tolerance[CHAINS],
                     lane_mask hits[CHAINS])
{
    fractions at[CHAINS], step[CHAINS], least[CHAINS];
    vec margin[CHAINS];
    EACH_CHAIN (u) {
        margin[u] = tolerance[u] + (SCAN_REACH + 2) * 0x1p-32;
        vec start = f->offset[u] + margin[u];
        least[u] = at[u] = fixed_points(start, start);
        step[u] = fixed_points(f->step[u], -f->step[u]);
    }
    for (int32_t j = 0; j < radius; j++)
        EACH_CHAIN (u) {
            at[u] += step[u];
            least[u] = fractions_min(least[u], at[u]);
        }
    EACH_CHAIN (u) {
        words both = (words)fractions_min(least[u], (fractions)((words)least[u] >> 32));
        hits[u] = vec_le((vec)(both | (words)vec_all(0x1p20)) - 0x1p20, 2 * margin[u]);
    }
}

/* The lanes in which offset + j step is near an integer for some |j| <= radius. */
INLINE void scan_terms(int32_t radius, const struct fractions *f, const vec tolerance[CHAINS],
                       lane_mask hits[CHAINS])
{
    if (radius > 2) {
        scan_far(radius, f, tolerance, hits);
        return;
    }
    EACH_CHAIN (u) {
        vec centre = vec_abs(f->offset[u]);
        vec distance = vec_min_abs(centre, centre - vec_abs(f->step[u]));
        if (radius == 2)
            distance =
                vec_min_abs(distance, centre - vec_abs(vec_fraction(f->step[u] + f->step[u])));
        hits[u] = vec_le(distance, tolerance[u]);
    }
}

/* Adds the j other than 0 to the hits of one prime.
 * Positive cofactors have only j >= 0, so their scan starts from the middle of those. */
INLINE void scan_others(const struct branch_block *block, double reciprocal,
                        const vec ratio[CHAINS], struct fractions *f, const vec tolerance[CHAINS],
                        lane_mask hits[CHAINS])
{
    int32_t sides = is_one_sided(block) ? 2 : 1;
    int32_t last = (int32_t)(block->most * reciprocal + REDUCED_SHARE);
    int32_t radius = (last + sides - 1) >> (sides - 1);
    EACH_CHAIN (u) {
        f->step[u] = vec_fraction(ratio[u] * block->lambda[u].value);
        if (sides == 2)
            f->offset[u] = vec_fraction(vec_fma(f->step[u], vec_all(radius), f->offset[u]));
    }
    scan_terms(radius, f, tolerance, hits);
}

/* A term within the limit makes ratio x at most limit |ratio|/|s|, and SCAN_ERROR of that covers
 * its rounding errors. */
INLINE void scan_slice_in(bool sharp, bool windowed, size_t first, const struct prime_slice *slice,
                          struct branch_block *block)
{
    vec tolerance[CHAINS], preproduct[CHAINS];
    EACH_CHAIN (u) {
        preproduct[u] = NODES(low, u);
        tolerance[u] = block->limit[u] * (slice->reciprocal[0] * SCAN_ERROR);
        if (sharp)
            tolerance[u] *= vec_abs(preproduct[u]) * slice->order_reciprocal[0] + 1;
        tolerance[u] += SCAN_FLOOR;
    }
    double single =
        (1 - REDUCED_SHARE) / block->most; /* with 1/|s| below this, only j = 0 is in range */
    for (size_t i = first, count = slice->count; i < count; i++) {
        struct modulus order = slice_order(slice, i);
        struct fractions f;
        vec ratio[CHAINS];
        lane_mask hits[CHAINS];
        EACH_CHAIN (u) {
            ratio[u] =
                (sharp ? preproduct[u] : reduce_preproduct(block, u, order)) * order.reciprocal;
            vec target = order.reciprocal;
            if (windowed)
                target *= block->targets[i][u];
            f.offset[u] = vec_fraction(vec_fms(ratio[u], block->slots[i][u], target));
        }
        if (slice->reciprocal[i] >= single)
            scan_others(block, slice->reciprocal[i], ratio, &f, tolerance, hits);
        else
            EACH_CHAIN (u)
                hits[u] = vec_le(vec_abs(f.offset[u]), tolerance[u]);
        EACH_CHAIN (u)
            block->hits[i][u] = (uint8_t)mask_bits(hits[u]);
    }
}

KERNEL void scan_slice(const struct prime_slice *restrict slice,
                       struct branch_block *restrict block)
{
    size_t first = lattice_slice(slice, block, is_one_sided(block) ? 2 * SCAN_REACH : SCAN_REACH);
    if (block->sharp)
        scan_slice_in(true, false, first, slice, block);
    else if (block->group->windowed)
        scan_slice_in(false, true, first, slice, block);
    else
        scan_slice_in(false, false, first, slice, block);
}

#endif

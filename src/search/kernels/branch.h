/* Branch: which next primes can lead anywhere? One node a lane, all lanes on the same prime s.
 *
 * 1. Going forward, store the product modulo lambda of the primes before each s.
 * 2. Invert the whole product once.
 * 3. Going backward, peel off x = residue/s, at two modular products a prime.
 * 4. The child's terms are the x + j lambda within limit/|s| that have P x = 1 (mod s - 1).
 *    Scan the few j in range, and queue the pair only on a hit or when there are many j.
 *
 * branch_block.h loads the lanes, branch_scan.h scans, and branch_hits.h queues. Step 4 works on
 * fractions modulo 1. Its tolerance covers the rounding, so it loses no pair. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_H
#define ALPSP_SEARCH_KERNELS_BRANCH_H

#include "search/kernels/branch_hits.h"
#include "search/kernels/branch_scan.h"

/* Steps 1 and 2. Leaves residue/(the product of the slice) in block->product. Returns false if
 * BRANCH_QUICK met a prime that divides a lambda. */
INLINE bool invert_slice(enum branch_mode mode, const struct prime_slice *slice,
                         struct branch_block *block)
{
    vec product[CHAINS], gcd[CHAINS];
    struct modulus lambda[CHAINS];
    EACH_CHAIN (u) {
        product[u] = vec_all(1);
        lambda[u] = block->lambda[u];
        gcd[u] = lambda[u].value;
    }
    for (size_t i = 0, count = slice->count; i < count; i++) {
        vec prime = vec_all(slice->prime[i]);
        struct modulus size = {vec_abs(prime), vec_all(slice->reciprocal[i])};
        EACH_CHAIN (u) {
            vec next = mulmod_if(mode != BRANCH_WIDE, product[u], prime, lambda[u]);
            if (mode <= BRANCH_QUICK) {
                block->slots[i][u] = product[u];
                product[u] = next;
                continue;
            }
            lane_mask usable = vec_ne(reduce(lambda[u].value, size), vec_all(0));
            block->slots[i][u] = vec_select(usable, product[u], vec_all(0));
            product[u] = vec_select(usable, next, product[u]);
        }
    }
    extended_gcd(product, gcd);
    EACH_CHAIN (u)
        block->product[u] = mulmod(product[u], NODES(residue, u), lambda[u]);
    return !mask_bits(vec_ne(gcd[0] * gcd[1] * gcd[2] * gcd[3], vec_all(1)));
}

/* Steps 3 and 4. A term within the limit makes ratio x at most limit |ratio|/|s|, and SCAN_ERROR of
 * that covers its rounding errors. */
INLINE void scan_slice(enum branch_mode mode, const struct prime_slice *slice,
                       struct branch_block *block)
{
    vec product[CHAINS], tolerance[CHAINS], preproduct[CHAINS];
    struct modulus lambda[CHAINS];
    EACH_CHAIN (u) {
        product[u] = block->product[u];
        lambda[u] = block->lambda[u];
        preproduct[u] = NODES(low, u);
        tolerance[u] = NODES(limit, u) * (slice->reciprocal[0] * SCAN_ERROR);
        if (mode <= BRANCH_QUICK)
            tolerance[u] *= vec_abs(preproduct[u]) * slice->order_reciprocal[0] + 1;
    }
    double single =
        (1 - REDUCED_SHARE) / block->most; /* with 1/|s| below this, only j = 0 is in range */
    for (size_t i = slice->count; i--;) {
        struct modulus order = slice_order(slice, i);
        vec prime = vec_all(slice->prime[i]), ratio[CHAINS], offset[CHAINS], distance[CHAINS];
        EACH_CHAIN (u) {
            vec before = block->slots[i][u];
            vec x = block->slots[i][u] =
                mulmod_if(mode == BRANCH_TINY, product[u], before, lambda[u]);
            vec next = mulmod_if(mode != BRANCH_WIDE, product[u], prime, lambda[u]);
            if (mode <= BRANCH_QUICK) {
                product[u] = next;
                ratio[u] = preproduct[u] * order.reciprocal;
            } else {
                product[u] = vec_select(vec_ne(before, vec_all(0)), next, product[u]);
                ratio[u] =
                    reduce_preproduct(mode == BRANCH_WIDE, block, u, order) * order.reciprocal;
            }
            offset[u] = vec_fraction(vec_fms(ratio[u], x, order.reciprocal));
            distance[u] = vec_abs(offset[u]);
        }
        if (slice->reciprocal[i] >= single)
            scan_terms(block, slice->reciprocal[i], ratio, offset, tolerance, distance);
        EACH_CHAIN (u)
            block->hits[i][u] = (uint8_t)mask_bits(vec_le(distance[u], tolerance[u]));
    }
}

KERNEL void branch_kernel(const struct node_group *group, const int32_t *primes, uint32_t first,
                          uint32_t count, struct pair_queue *pairs)
{
    struct prime_slice slice;
    struct branch_block block;
    slice.first = first;
    slice.count = count;
    load_slice(&slice, primes, group->positive);
    block.group = group;
    for (block.at = 0; block.at < group->count; block.at += BLOCK) {
        enum branch_mode mode = load_block(&slice, &block);
        if (mode <= BRANCH_QUICK && invert_slice(BRANCH_QUICK, &slice, &block)) {
            if (mode == BRANCH_TINY)
                scan_slice(BRANCH_TINY, &slice, &block);
            else
                scan_slice(BRANCH_QUICK, &slice, &block);
        } else if (mode != BRANCH_WIDE) {
            invert_slice(BRANCH_NARROW, &slice, &block);
            scan_slice(BRANCH_NARROW, &slice, &block);
        } else {
            invert_slice(BRANCH_WIDE, &slice, &block);
            scan_slice(BRANCH_WIDE, &slice, &block);
        }
        cap_cofactors(&slice, &block);
        queue_hits(&slice, &block, pairs);
    }
}

#endif

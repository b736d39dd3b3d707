/* Branch: where a child has too many j to scan, a few steps of Euclid's algorithm decide.
 *
 * With Q = |s - 1|, a term needs f + j t = 0 (mod Q) for some |j| <= J, where f = P x - 1 and
 * t = P lambda. Euclid's algorithm on t and Q soon gives a k for which e = k t mod Q is below Q/2J.
 * Then k f + j e is small enough to be 0 itself, so e divides k f mod Q. Hardly any pair without a
 * term passes that, and it takes half the steps of a whole inversion. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_LATTICE_H
#define ALPSP_SEARCH_KERNELS_BRANCH_LATTICE_H

#include "search/kernels/branch_block.h"

#define LIKELY_TERM 0.1

/* A step divides the remainder by 5.5 on average; two more finish nearly every lane. */
INLINE int32_t lattice_steps(double radius)
{
    return (int32_t)bit_length_128((uint64_t)(int64_t)MIN_OF(radius, 0x1p32)) * 2 / 5 + 2;
}

/* For the primes at i and i + 1. A lane that does not finish counts as a hit. */
INLINE void lattice_pair(const struct prime_slice *slice, struct branch_block *block, size_t i)
{
    vec rest[2][DEEP_CHAINS], factor[2][DEEP_CHAINS], f[DEEP_CHAINS];
    EACH_DEEP_CHAIN (v) {
        size_t u = v % CHAINS, at = i + v / CHAINS;
        struct modulus order = slice_order(slice, at);
        vec preproduct = reduce_preproduct(block, u, order), x = block->slots[at][u];
        f[v] = mulmod(preproduct, vec_select(vec_lt(x, vec_all(NO_CHILD)), x, vec_all(0)), order);
        if (block->group->windowed)
            f[v] = reduce(f[v] - block->targets[at][u], order);
        else
            f[v] -= 1;
        rest[0][v] = order.value;
        rest[1][v] = mulmod(preproduct, block->lambda[u].value, order);
        factor[0][v] = vec_all(0);
        factor[1][v] = vec_all(1);
    }
    for (int32_t steps = lattice_steps(block->most * slice->reciprocal[i] + 1); steps > 0;
         steps -= 2)
        EACH_OF (side, 2)
            EACH_DEEP_CHAIN (v) {
                vec quotient = round_product(rest[side][v], vec_rough_reciprocal(rest[!side][v]));
                rest[side][v] = vec_fnma(quotient, rest[!side][v], rest[side][v]);
                factor[side][v] = vec_fnma(quotient, factor[!side][v], factor[side][v]);
            }
    EACH_DEEP_CHAIN (v) {
        size_t u = v % CHAINS, at = i + v / CHAINS;
        struct modulus order = slice_order(slice, at);
        lane_mask newest = vec_ne(rest[1][v], vec_all(0));
        vec e = vec_abs(vec_select(newest, rest[1][v], rest[0][v]));
        vec target = mulmod(vec_select(newest, factor[1][v], factor[0][v]), f[v], order);
        vec radius = e * vec_fma(block->limit[u] * block->lambda[u].reciprocal,
                                 vec_all(slice->reciprocal[at]), vec_all(REDUCED_SHARE));
        lane_mask solved =
            vec_le(vec_abs(target), radius) & vec_eq(reduce(target, modulus_of(e)), vec_all(0));
        block->hits[at][u] =
            (uint8_t)mask_bits(solved | vec_le((1 - REDUCED_SHARE) * order.value, radius));
    }
}

/* Settles the first primes of a slice, while their children have more than `scannable` j on a side.
 * Returns how many. Where a child is likely to have a term anyway, the pair is left to `join`. */
KERNEL size_t lattice_slice(const struct prime_slice *slice, struct branch_block *block,
                            double scannable)
{
    size_t i = 0;
    for (; i < slice->count && block->most * slice->reciprocal[i] > scannable; i += 2)
        if (block->least * slice->reciprocal[i] > slice->order[i] * LIKELY_TERM)
            memset(block->hits[i], 0xff, 2 * sizeof *block->hits);
        else
            lattice_pair(slice, block, i);
    return i;
}

#endif

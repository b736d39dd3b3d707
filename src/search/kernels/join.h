/* Join: the Chinese remainder step that makes a child of a (node, next prime) pair.
 *
 * With Q = |s - 1|, the child's cofactor x + j lambda needs (P lambda) j = 1 - P x (mod Q). If
 * g = gcd(P lambda, Q) divides the right side, this fixes j modulo Q/g, and the child's modulus is
 * lambda Q/g. A prime of P that divides Q never divides the right side, so inadmissible children
 * vanish by the same test.
 *
 * A modulus or residue may pass 2^53 and be rounded. It is then far outside the child's limit,
 * since lambda limit <= 2B < 2^91, so no term that is kept depends on it. */
#ifndef ALPSP_SEARCH_KERNELS_JOIN_H
#define ALPSP_SEARCH_KERNELS_JOIN_H

#include "search/kernels/residues.h"

/* The number of x = residue (mod lambda) with |x| <= limit, and in `first` the least of them. If
 * only those above 0 count, |residue| must be below lambda. */
INLINE vec count_terms(bool positive, vec lambda, vec residue, vec limit, vec *first)
{
    vec reciprocal = vec_reciprocal(lambda),
        below = vec_floor((positive ? residue : limit + residue) * reciprocal);
    *first = vec_fnma(below, lambda, residue);
    return below + vec_floor((limit - residue) * reciprocal) + 1;
}

/* Writes the children of one vector that have a term at `kept`; returns their number. */
INLINE size_t keep_children(struct pair_queue *pairs, size_t at, size_t kept, uint32_t bits,
                            vec lambda, vec residue)
{
    vec limit = vec_load(pairs->limit + at), first;
    vec terms = count_terms(pairs->positive, lambda, residue, limit, &first);
    bits &= mask_bits(vec_lt(vec_all(0), terms));
    vec_pack(pairs->tag + kept, bits, vec_load(pairs->tag + at));
    vec_pack(pairs->lambda + kept, bits, lambda);
    vec_pack(pairs->residue + kept, bits, residue);
    vec_pack(pairs->limit + kept, bits, limit);
    vec_pack(pairs->first + kept, bits, first);
    vec_pack(pairs->terms + kept, bits, terms);
    return lane_count(bits);
}

KERNEL void join_kernel(struct pair_queue *pairs)
{
    size_t count = pairs->count, kept = 0;
    pad_block(pairs->lambda + count, 2);
    pad_block(pairs->residue + count, 1);
    pad_block(pairs->limit + count, 1);
    pad_block(pairs->order + count, 2);
    pad_block(pairs->reduced + count, 1);
    pad_block(pairs->target + count, 1);
    for (size_t start = 0; start < count; start += DEEP_BLOCK) {
        struct modulus order[DEEP_CHAINS];
        vec inverse[DEEP_CHAINS], gcd[DEEP_CHAINS], target[DEEP_CHAINS];
        EACH_DEEP_CHAIN (u) {
            size_t at = start + u * LANES;
            vec reduced = vec_load(pairs->reduced + at);
            order[u] = modulus_of(vec_load(pairs->order + at));
            target[u] = vec_all(1);
            if (pairs->windowed)
                target[u] = vec_load(pairs->target + at);
            target[u] -= mulmod(reduced, vec_load(pairs->residue + at), order[u]);
            inverse[u] = mulmod(reduced, vec_load(pairs->lambda + at), order[u]);
            gcd[u] = order[u].value;
        }
        extended_gcd(DEEP_CHAINS, inverse, gcd);
        EACH_DEEP_CHAIN (u) {
            size_t at = start + u * LANES;
            vec over_gcd = vec_reciprocal(gcd[u]), lambda = vec_load(pairs->lambda + at);
            vec share = round_product(target[u], over_gcd);
            struct modulus growth = {round_product(order[u].value, over_gcd),
                                     gcd[u] * order[u].reciprocal};
            vec j = mulmod(share, inverse[u], growth);
            uint32_t bits = mask_bits(vec_eq(share * gcd[u], target[u])) & lanes_within(at, count);
            kept += keep_children(pairs, at, kept, bits, lambda * growth.value,
                                  vec_fma(j, lambda, vec_load(pairs->residue + at)));
        }
    }
    pairs->count = kept;
}

#endif

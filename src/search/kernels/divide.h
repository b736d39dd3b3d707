/* Divide: the last prime of n = P q r has s_r - 1 dividing S s_q - 1. Lanes run along the terms of
 * one child, since children differ in length a thousandfold. */
#ifndef ALPSP_SEARCH_KERNELS_DIVIDE_H
#define ALPSP_SEARCH_KERNELS_DIVIDE_H

#include "search/kernels/join.h"

/* Cuts each child's progression down to |x| <= |P q| + 2, and leaves S s_q - 1 in `reduced`. */
INLINE void bound_last_primes(const struct division *division, struct pair_queue *children)
{
    for (size_t i = 0; i < children->count; i++) {
        uint32_t tag = (uint32_t)(int64_t)children->tag[i];
        int32_t half = division->halves[tag / GROUP_NODES];
        double prime = 2.0 * half + 1;
        children->reduced[i] = division->preproducts[tag % GROUP_NODES] * prime - 1;
    }
    pad_block(children->reduced + children->count, 1);
    for (size_t at = 0; at < children->count; at += LANES) {
        vec lambda = vec_load(children->lambda + at), residue = vec_load(children->residue + at);
        vec limit = vec_min(vec_load(children->limit + at),
                            vec_abs(vec_load(children->reduced + at)) * LIMIT_SLACK + 2);
        vec first;
        vec_store(children->terms + at, count_terms(false, lambda, residue, limit, &first));
        vec_store(children->first + at, first);
    }
}

KERNEL uint64_t divide_kernel(const struct division *division, struct pair_queue *children)
{
    uint64_t tried = 0;
    bound_last_primes(division, children);
    for (size_t i = 0; i < children->count; i++) {
        size_t terms = (size_t)(int64_t)children->terms[i];
        vec step = vec_all(children->lambda[i]), target = vec_all(children->reduced[i]);
        vec order = vec_fma(vec_steps(), step, vec_all(children->first[i] - 1));
        tried += terms;
        for (size_t at = 0; at < terms; at += LANES) {
            /* The target may be rounded, but the quotient is right to 2^-50 of itself. */
            vec quotient = target * vec_reciprocal(order);
            uint32_t bits =
                lanes_within(at, terms) &
                mask_bits(vec_le(vec_abs(vec_fraction(quotient)), vec_abs(quotient) * 0x1p-50));
            for (; bits; bits &= bits - 1)
                division->hit(division->context, (uint32_t)(int64_t)children->tag[i],
                              (int64_t)order[__builtin_ctz(bits)] + 1);
            order = vec_fma(step, vec_all(LANES), order);
        }
    }
    return tried;
}

#endif

/* Prune: most children have a term or two, and need a cofactor made of a few small primes. Testing
 * that here, where they already lie side by side, spares the scalar work of queueing them. */
#ifndef ALPSP_SEARCH_KERNELS_PRUNE_H
#define ALPSP_SEARCH_KERNELS_PRUNE_H

#include "search/kernels/residues.h"

/* Whether x divides the product of the words. */
INLINE lane_mask divides_words(vec x, const double *factors, uint32_t count)
{
    struct modulus m = modulus_of(vec_abs(x));
    vec product = reduce(vec_all(factors[0]), m);
    for (uint32_t i = 1; i < count; i++)
        product = mulmod(product, vec_all(factors[i]), m);
    return vec_eq(product, vec_all(0));
}

KERNEL void prune_kernel(const struct pruning *pruning, struct pair_queue *pairs)
{
    size_t count = pairs->count, kept = 0;
    pad_block(pairs->tag + count, 0);
    for (size_t at = 0; at < count; at += LANES) {
        uint32_t bits = lanes_within(at, count);
        uint32_t index = (uint32_t)(int32_t)pairs->tag[MIN_OF(at + LANES, count) - 1] / GROUP_NODES;
        index = MIN_OF(index, pruning->last_index);
        vec tag = vec_load(pairs->tag + at), terms = vec_load(pairs->terms + at);
        vec lambda = vec_load(pairs->lambda + at), first = vec_load(pairs->first + at);
        words lane = (words)(tag + ROUNDER) % GROUP_NODES;
        lane_mask testable = words_have((pruning->lanes + (words){0}) >> lane, 1 + (words){0}) &
                             vec_lt(tag, vec_all((index + 1) * GROUP_NODES)) &
                             vec_le(terms, vec_all(PRUNE_TERMS));
        uint32_t doomed = bits & mask_bits(testable), live = doomed;
        for (vec x = first, left = terms; live; x += lambda) {
            doomed &= ~(live & mask_bits(divides_words(x, pruning->words, pruning->counts[index])));
            left -= 1;
            testable &= vec_lt(vec_all(0), left);
            live = bits & mask_bits(testable);
        }
        bits &= ~doomed;
        vec_pack(pairs->tag + kept, bits, tag);
        vec_pack(pairs->lambda + kept, bits, lambda);
        vec_pack(pairs->residue + kept, bits, vec_load(pairs->residue + at));
        vec_pack(pairs->limit + kept, bits, vec_load(pairs->limit + at));
        vec_pack(pairs->first + kept, bits, first);
        vec_pack(pairs->terms + kept, bits, terms);
        kept += lane_count(bits);
    }
    pairs->count = kept;
}

#endif

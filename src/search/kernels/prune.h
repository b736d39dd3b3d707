/* Prune: most children have a term or two, and need a cofactor made of a few small primes. Testing
 * that here, where they already lie side by side, spares the scalar work of queueing them. */
#ifndef ALPSP_SEARCH_KERNELS_PRUNE_H
#define ALPSP_SEARCH_KERNELS_PRUNE_H

#include "search/kernels/sift.h"

/* So many children are tested together, with the words that the last of them needs. */
#define PRUNE_CHILDREN 256

/* Lays out the terms of the testable children of one vector, and marks the other children. */
INLINE size_t lay_out_children(const struct pruning *pruning, const struct pair_queue *pairs,
                               size_t at, struct term_list *terms, size_t total, uint8_t *spared)
{
    vec tag = vec_load(pairs->tag + at), left = vec_load(pairs->terms + at);
    vec lambda = vec_load(pairs->lambda + at), x = vec_load(pairs->first + at);
    words lane = (words)(tag + ROUNDER) % GROUP_NODES;
    lane_mask testable = words_have((pruning->lanes + (words){0}) >> lane, 1 + (words){0}) &
                         vec_lt(tag, vec_all((pruning->last_index + 1) * GROUP_NODES)) &
                         vec_le(left, vec_all(PRUNE_TERMS));
    uint32_t present = lanes_within(at, pairs->count), live = present & mask_bits(testable);
    spared[at / LANES] = (uint8_t)(present & ~live);
    for (vec place = vec_steps() + (int32_t)at; live; x += lambda) {
        vec_pack(terms->cofactor + total, live, x);
        vec_pack(terms->owner + total, live, place);
        total += lane_count(live);
        left -= 1;
        live &= mask_bits(vec_lt(vec_all(0), left));
    }
    return total;
}

/* Marks each child that must be kept, by its lane's bit in a byte for each vector. */
INLINE void mark_spared(const struct pruning *pruning, const struct pair_queue *pairs,
                        uint8_t *spared)
{
    struct term_list terms;
    for (size_t at = 0; at < pairs->count;) {
        size_t total = 0, end = MIN_OF(at + PRUNE_CHILDREN, pairs->count);
        vec last = vec_all(0);
        for (; at < end && total + (size_t)PRUNE_TERMS * LANES <= SIFT_CAPACITY; at += LANES) {
            total = lay_out_children(pruning, pairs, at, &terms, total, spared);
            last = vec_min(last, -vec_load(pairs->tag + at));
        }
        uint32_t index = (uint32_t)(int64_t)-least_lane(last) / GROUP_NODES;
        struct sieve sieve = {.words = pruning->words,
                              .word_count = pruning->counts[MIN_OF(index, pruning->last_index)],
                              .rest_limit = 1};
        if (sieve.word_count > 2)
            total = sift_signs(pruning->signs, &terms, total);
        for (size_t i = sift_smooth(&sieve, &terms, total); i--;) {
            uint32_t place = (uint32_t)(int32_t)terms.owner[i];
            spared[place / LANES] |= (uint8_t)(1 << place % LANES);
        }
    }
}

KERNEL void prune_kernel(const struct pruning *pruning, struct pair_queue *pairs)
{
    uint8_t spared[PAIR_CAPACITY / LANES + 1];
    size_t kept = 0;
    if (!pairs->count || pairs->tag[0] >= (pruning->last_index + 1) * GROUP_NODES)
        return;
    pad_block(pairs->tag + pairs->count, 0);
    mark_spared(pruning, pairs, spared);
    for (size_t at = 0; at < pairs->count; at += LANES) {
        uint32_t bits = spared[at / LANES];
        vec_pack(pairs->tag + kept, bits, vec_load(pairs->tag + at));
        vec_pack(pairs->lambda + kept, bits, vec_load(pairs->lambda + at));
        vec_pack(pairs->residue + kept, bits, vec_load(pairs->residue + at));
        vec_pack(pairs->limit + kept, bits, vec_load(pairs->limit + at));
        vec_pack(pairs->first + kept, bits, vec_load(pairs->first + at));
        vec_pack(pairs->terms + kept, bits, vec_load(pairs->terms + at));
        kept += lane_count(bits);
    }
    pairs->count = kept;
}

#endif

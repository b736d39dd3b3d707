/* Prune: most children have a term or two, and most terms have the wrong sign, or are not made of
 * small enough primes. Testing that here, where they already lie side by side, spares the scalar
 * work of queueing them. */
#ifndef ALPSP_SEARCH_KERNELS_PRUNE_H
#define ALPSP_SEARCH_KERNELS_PRUNE_H

#include "search/kernels/sift.h"

/* So many children are tested together, with the product that the last of them needs. */
#define PRUNE_CHILDREN 256

/* The children of one vector that have few terms, and are smooth or else bare. */
INLINE uint32_t prunable(bool smooth, const struct pruning *pruning, const struct pair_queue *pairs,
                         size_t at)
{
    vec tag = vec_load(pairs->tag + at), end = vec_all((pruning->last_index + 1) * GROUP_NODES);
    words lanes = (smooth ? pruning->smooth_lanes : pruning->bare_lanes) + (words){0};
    uint32_t early = mask_bits(vec_lt(tag, end));
    return lanes_within(at, pairs->count) & (smooth ? early : ~early) &
           mask_bits(words_have(lanes >> (words)(tag + ROUNDER) % GROUP_NODES, 1 + (words){0}) &
                     vec_le(vec_load(pairs->terms + at), vec_all(PRUNE_TERMS)));
}

INLINE size_t lay_out_children(const struct pair_queue *pairs, size_t at, uint32_t live,
                               struct term_list *terms, size_t total)
{
    vec tag = vec_load(pairs->tag + at), left = vec_load(pairs->terms + at);
    vec lambda = vec_load(pairs->lambda + at);
    for (vec x = vec_load(pairs->first + at); live; x += lambda) {
        vec_pack(terms->cofactor + total, live, x);
        vec_pack(terms->owner + total, live, tag);
        total += lane_count(live);
        left -= 1;
        live &= mask_bits(vec_lt(vec_all(0), left));
    }
    return total;
}

/* Tests one kind of children, and clears their bits in `spared`, which has a byte for each vector.
 */
INLINE uint64_t prune_children(bool smooth, const struct pruning *pruning,
                               const struct pair_queue *pairs, uint8_t *spared)
{
    struct term_list terms;
    uint64_t tested = 0;
    for (size_t at = 0; at < pairs->count;) {
        size_t total = 0, end = smooth ? MIN_OF(at + PRUNE_CHILDREN, pairs->count) : pairs->count;
        vec last = vec_all(0);
        for (; at < end && total + (size_t)PRUNE_TERMS * LANES <= SIFT_CAPACITY; at += LANES) {
            uint32_t live = prunable(smooth, pruning, pairs, at);
            spared[at / LANES] &= (uint8_t)~live;
            total = lay_out_children(pairs, at, live, &terms, total);
            last = vec_min(last, -vec_load(pairs->tag + at));
        }
        tested += total;
        uint32_t index = (uint32_t)(int64_t)-least_lane(last) / GROUP_NODES;
        struct sieve sieve = {
            .signs = pruning->bare->signs,
            .product = pruning->products[pruning->counts[MIN_OF(index, pruning->last_index)]]};
        if (total)
            total = sift_terms(smooth ? &sieve : pruning->bare, &terms, total);
        if (total)
            pruning->keep(pruning->context, &terms, total);
    }
    return tested;
}

KERNEL uint64_t prune_kernel(const struct pruning *pruning, struct pair_queue *pairs)
{
    uint8_t spared[PAIR_CAPACITY / LANES + 1];
    uint64_t tested = 0;
    size_t kept = 0;
    double end = (pruning->last_index + 1) * GROUP_NODES;
    if (!pairs->count)
        return 0;
    pad_block(pairs->tag + pairs->count, 0);
    memset(spared, 0xff, pairs->count / LANES + 1);
    if (pruning->smooth_lanes && pairs->tag[0] < end)
        tested += prune_children(true, pruning, pairs, spared);
    if (pruning->bare_lanes && pairs->tag[pairs->count - 1] >= end)
        tested += prune_children(false, pruning, pairs, spared);
    for (size_t at = 0; at < pairs->count; at += LANES) {
        uint32_t bits = spared[at / LANES] & lanes_within(at, pairs->count);
        if (!bits)
            continue;
        vec_pack(pairs->tag + kept, bits, vec_load(pairs->tag + at));
        vec_pack(pairs->lambda + kept, bits, vec_load(pairs->lambda + at));
        vec_pack(pairs->residue + kept, bits, vec_load(pairs->residue + at));
        vec_pack(pairs->limit + kept, bits, vec_load(pairs->limit + at));
        vec_pack(pairs->first + kept, bits, vec_load(pairs->first + at));
        vec_pack(pairs->terms + kept, bits, vec_load(pairs->terms + at));
        kept += lane_count(bits);
    }
    pairs->count = kept;
    return tested;
}

#endif

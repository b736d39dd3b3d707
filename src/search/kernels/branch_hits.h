/* Branch: moves the hits of a slice to the queue of pairs. The scan has only noted them, in a byte
 * for each vector, since a branch taken there would often be mispredicted. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_HITS_H
#define ALPSP_SEARCH_KERNELS_BRANCH_HITS_H

#include "search/kernels/branch_block.h"

/* For the first primes of the table: the product of those before each that a lane may use. */
INLINE void cap_cofactors(const struct prime_slice *slice, struct branch_block *block)
{
    EACH_CHAIN (u) {
        vec cap = NODES(cap, u);
        for (size_t i = 0; i + slice->first < CAPPED_PRIMES && i < slice->count; i++) {
            block->caps[i][u] = cap;
            cap = vec_select(vec_ne(block->slots[i][u], vec_all(NO_CHILD)),
                             cap * __builtin_fabs(slice->prime[i]), cap);
        }
    }
}

INLINE size_t queue_hit(const struct prime_slice *slice, const struct branch_block *block, size_t i,
                        size_t u, struct pair_queue *pairs, size_t count)
{
    vec index = vec_all(slice->first + (uint32_t)i), x = block->slots[i][u];
    vec limit = NODES(limit, u) * (slice->reciprocal[i] * LIMIT_SLACK);
    if (block->group->windowed)
        limit += 0.5 * LIMIT_SLACK;
    else if (i + slice->first < CAPPED_PRIMES)
        limit = vec_min(limit, block->caps[i][u]);
    /* No member of the class of x is smaller than this share of it. */
    const double least_share = (1 - REDUCED_SHARE) / REDUCED_SHARE;
    lane_mask wanted = vec_le(NODES(begin, u), index) & vec_lt(index, NODES(end, u)) &
                       vec_le(vec_abs(x) * least_share, limit);
    uint32_t bits = block->hits[i][u] & mask_bits(wanted);
    vec lane = vec_steps() + (int32_t)(block->at + u * LANES);
    vec_pack(pairs->tag + count, bits, index * GROUP_NODES + lane);
    vec_pack(pairs->lambda + count, bits, block->lambda[u].value);
    vec_pack(pairs->residue + count, bits, x);
    vec_pack(pairs->limit + count, bits, limit);
    vec_store(pairs->order + count, vec_all(slice->order[i]));
    vec_pack(pairs->reduced + count, bits, reduce_preproduct(block, u, slice_order(slice, i)));
    if (block->group->windowed)
        vec_pack(pairs->target + count, bits, block->targets[i][u]);
    return count + lane_count(bits);
}

/* Bit b of the result tells whether byte b of 64 is nonzero. */
INLINE uint64_t nonzero_bytes(const uint8_t *bytes)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t map = 0;
    _Pragma("GCC unroll 8") for (size_t i = 0; i < 64; i += 8)
    {
        uint64_t word;
        memcpy(&word, bytes + i, sizeof word);
        word = little_endian_64(word);
        uint64_t tops = (((word & 127 * ones) + 127 * ones) | word) & 128 * ones;
        map |= tops * 0x0002040810204081 >> 56 << i;
    }
    return map;
}

KERNEL void queue_hits(const struct prime_slice *slice, struct branch_block *block,
                       struct pair_queue *pairs)
{
    size_t count = pairs->count, slots = (size_t)slice->count * CHAINS;
    uint8_t *hits = (uint8_t *)block->hits;
    memset(hits + slots, 0, -slots % 64);
    for (size_t start = 0; start < slots; start += 64)
        for (uint64_t map = nonzero_bytes(hits + start); map; map &= map - 1) {
            size_t slot = start + (size_t)__builtin_ctzll(map);
            count = queue_hit(slice, block, slot / CHAINS, slot % CHAINS, pairs, count);
        }
    pairs->count = count;
    pairs->positive = is_one_sided(block);
    pairs->windowed = block->group->windowed;
}

#endif

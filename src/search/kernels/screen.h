/* Screen: the criterion at the small primes of a cofactor. It drops over half of all terms, at a
 * tenth of the cost of their ladder. */
#ifndef ALPSP_SEARCH_KERNELS_SCREEN_H
#define ALPSP_SEARCH_KERNELS_SCREEN_H

#include "search/kernels/residues.h"

/* Each word must be below 2^52. */
INLINE vec from_words(words w)
{
    return (vec)(w | (words)vec_all(0x1p52)) - 0x1p52;
}

KERNEL size_t screen_kernel(const struct screen *screen, struct ladder_queue *queue, size_t count)
{
    struct modulus m = modulus_of(vec_all(screen->modulus));
    vec shift = reduce(vec_all(0x1p48), m);
    size_t kept = 0;
    pad_block(queue->modulus + count, 1);
    memset(queue->low + count, 0, BLOCK * sizeof *queue->low);
    memset(queue->high + count, 0, BLOCK * sizeof *queue->high);
    for (size_t at = 0; at < count; at += BLOCK) {
        words low[CHAINS], high[CHAINS];
        vec x[CHAINS], index[CHAINS];
        words fails[CHAINS];
        memcpy(low, queue->low + at, sizeof low);
        memcpy(high, queue->high + at, sizeof high);
        EACH_CHAIN (u) {
            x[u] = vec_load(queue->modulus + at + u * LANES);
            index[u] = reduce(mulmod(from_words(high[u] << 16 | low[u] >> 48), shift, m) +
                                  from_words(low[u] << 16 >> 16),
                              m);
            fails[u] = (words){0};
        }
        for (uint32_t i = 0; i < screen->count; i++)
            EACH_CHAIN (u)
                fails[u] |= (words)(remainder_bits(x[u], screen->primes[i]) == 0) &
                            remainder_bits(index[u], screen->orders[i]);
        EACH_CHAIN (u) {
            uint32_t bits = lanes_within(at + u * LANES, count) & mask_bits(words_zero(fails[u]));
            vec_pack(queue->modulus + kept, bits, x[u]);
            vec_pack(queue->place + kept, bits, vec_steps() + (int32_t)(at + u * LANES));
            vec_pack((double *)queue->low + kept, bits, (vec)low[u]);
            vec_pack((double *)queue->high + kept, bits, (vec)high[u]);
            kept += lane_count(bits);
        }
    }
    return kept;
}

#endif

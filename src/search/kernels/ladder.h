/* Ladder: a Lucas test of n modulo its cofactor alone, which fits a lane when n does not.
 *
 * From V_k and V_k+1, one step makes their product less t, which is V_2k+1, and the square of one
 * of them less 2. Which one is squared depends only on whether the index's bit differs from the
 * bit before, so the Gray code of the index steers the lanes with one selection a step. */
#ifndef ALPSP_SEARCH_KERNELS_LADDER_H
#define ALPSP_SEARCH_KERNELS_LADDER_H

#include "search/kernels/residues.h"

/* Strips gcd(m, B) from each modulus, and sets t = (A^2 - 2B)/B. */
INLINE void ladder_start(struct lucas_pair pair, struct modulus m[CHAINS], vec t[CHAINS])
{
    vec gcd[CHAINS];
    for (uint32_t round = 0; round < 2; round++) {
        EACH_CHAIN (u) {
            t[u] = vec_all((double)pair.b);
            gcd[u] = m[u].value;
        }
        if (abs_64(pair.b) == 1)
            break;
        extended_gcd(t, gcd);
        if (round || !mask_bits(vec_ne(gcd[0] * gcd[1] * gcd[2] * gcd[3], vec_all(1))))
            break;
        EACH_CHAIN (u)
            m[u] = modulus_of(round_product(m[u].value, vec_reciprocal(gcd[u])));
    }
    EACH_CHAIN (u)
        t[u] = mulmod(t[u], vec_all((double)(pair.a * pair.a - 2 * pair.b)), m[u]);
}

INLINE void ladder_climb(const words gray[CHAINS], uint64_t top, const struct modulus m[CHAINS],
                         const vec t[CHAINS], vec square[CHAINS], vec product[CHAINS])
{
    for (; top; top >>= 1)
        EACH_CHAIN (u) {
            vec chosen = vec_select(words_have(gray[u], top + (words){0}), product[u], square[u]);
            product[u] = mulmod(product[u], square[u], m[u]) - t[u];
            square[u] = mulmod(chosen, chosen, m[u]) - 2;
        }
}

/* The highest bit set in any lane, or 0. */
INLINE uint64_t top_bit(const words w[CHAINS])
{
    words all = w[0] | w[1] | w[2] | w[3];
    uint64_t any = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        any |= all[lane];
    return any ? UINT64_C(1) << (63 - __builtin_clzll(any)) : 0;
}

KERNEL size_t ladder_kernel(struct ladder ladder, struct ladder_queue *queue, size_t count,
                            uint32_t *passed)
{
    size_t kept = 0;
    pad_block(queue->modulus + count, 1);
    memset(queue->low + count, 0, BLOCK * sizeof *queue->low);
    memset(queue->high + count, 0, BLOCK * sizeof *queue->high);
    for (size_t at = 0; at < count; at += BLOCK) {
        struct modulus m[CHAINS];
        vec t[CHAINS], square[CHAINS], product[CHAINS];
        words low[CHAINS], high[CHAINS];
        EACH_CHAIN (u) {
            m[u] = modulus_of(vec_load(queue->modulus + at + u * LANES));
            t[u] = reduce(vec_load(queue->trace + at + u * LANES), m[u]);
        }
        if (ladder.kind == LADDER_LUCAS)
            ladder_start(ladder.pair, m, t);
        EACH_CHAIN (u) {
            memcpy(&low[u], queue->low + at + u * LANES, sizeof low[u]);
            memcpy(&high[u], queue->high + at + u * LANES, sizeof high[u]);
            low[u] ^= low[u] >> 1 | high[u] << 63;
            high[u] ^= high[u] >> 1;
            square[u] = vec_all(2);
            product[u] = t[u];
        }
        uint64_t top = top_bit(high);
        ladder_climb(high, top, m, t, square, product);
        ladder_climb(low, top ? UINT64_C(1) << 63 : top_bit(low), m, t, square, product);
        vec gcd[CHAINS];
        EACH_CHAIN (u) {
            square[u] = reduce(square[u] - 2, m[u]);
            gcd[u] = m[u].value;
        }
        if (ladder.kind == LADDER_GCD)
            extended_gcd(square, gcd);
        EACH_CHAIN (u) {
            lane_mask passes = vec_eq(square[u], vec_all(0));
            if (ladder.kind == LADDER_GCD) {
                passes = vec_lt(vec_all(1), gcd[u]) | vec_eq(m[u].value, vec_all(1));
                vec_store(queue->modulus + at + u * LANES,
                          round_product(m[u].value, vec_reciprocal(gcd[u])));
            }
            uint32_t bits = mask_bits(passes) & lanes_within(at + u * LANES, count);
            for (; bits; bits &= bits - 1)
                passed[kept++] = (uint32_t)(at + u * LANES) + (uint32_t)__builtin_ctz(bits);
        }
    }
    return kept;
}

#endif

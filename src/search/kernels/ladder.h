/* Ladder: a Lucas or Fermat test of n modulo its cofactor alone, which fits a lane when n does not.
 *
 * From V_k and V_k+1, one step makes their product less t, which is V_2k+1, and the square of one
 * of them less 2. Which one is squared depends only on whether the index's bit differs from the
 * bit before, so the Gray code of the index steers the lanes with one selection a step. */
#ifndef ALPSP_SEARCH_KERNELS_LADDER_H
#define ALPSP_SEARCH_KERNELS_LADDER_H

#include "search/kernels/residues.h"

/* Strips gcd(m, B) from each modulus, and sets t = (A^2 - 2B)/B. */
INLINE void ladder_start(struct lucas_pair pair, struct modulus m[DEEP_CHAINS], vec t[DEEP_CHAINS])
{
    vec gcd[DEEP_CHAINS];
    for (uint32_t round = 0; round < 2; round++) {
        EACH_DEEP_CHAIN (u) {
            t[u] = vec_all((double)pair.b);
            gcd[u] = m[u].value;
        }
        if (abs_64(pair.b) == 1)
            break;
        extended_gcd(DEEP_CHAINS, t, gcd);
        if (round || all_ones(DEEP_CHAINS, gcd))
            break;
        EACH_DEEP_CHAIN (u)
            m[u] = modulus_of(round_product(m[u].value, vec_reciprocal(gcd[u])));
    }
    EACH_DEEP_CHAIN (u)
        t[u] = mulmod(t[u], vec_all((double)(pair.a * pair.a - 2 * pair.b)), m[u]);
}

INLINE void ladder_climb(const words gray[DEEP_CHAINS], uint64_t top,
                         const struct modulus m[DEEP_CHAINS], const vec t[DEEP_CHAINS],
                         vec square[DEEP_CHAINS], vec product[DEEP_CHAINS])
{
    for (; top; top >>= 1)
        EACH_DEEP_CHAIN (u) {
            vec chosen = vec_select(words_have(gray[u], top + (words){0}), product[u], square[u]);
            product[u] = mulmod(product[u], square[u], m[u]) - t[u];
            square[u] = mulmod(chosen, chosen, m[u]) - 2;
        }
}

/* The highest bit set in any lane, or 0. */
INLINE uint64_t top_bit(size_t chains, const words *w)
{
    words all = {0};
    EACH_OF (u, chains)
        all |= w[u];
    uint64_t any = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        any |= all[lane];
    return any ? UINT64_C(1) << (63 - __builtin_clzll(any)) : 0;
}

/* Leaves V_index(t, 1) - 2 in `miss`. The term of an even index is the square, and with `any_index`
 * that of an odd one is taken too, which is the product. */
INLINE void lucas_block(bool any_index, words low[DEEP_CHAINS], words high[DEEP_CHAINS],
                        const struct modulus m[DEEP_CHAINS], const vec t[DEEP_CHAINS],
                        vec miss[DEEP_CHAINS])
{
    vec square[DEEP_CHAINS], product[DEEP_CHAINS];
    lane_mask odd[DEEP_CHAINS];
    EACH_DEEP_CHAIN (u) {
        odd[u] = words_have(low[u], 1 + (words){0});
        low[u] ^= low[u] >> 1 | high[u] << 63;
        high[u] ^= high[u] >> 1;
        square[u] = vec_all(2);
        product[u] = t[u];
    }
    uint64_t top = top_bit(DEEP_CHAINS, high);
    ladder_climb(high, top, m, t, square, product);
    ladder_climb(low, top ? UINT64_C(1) << 63 : top_bit(DEEP_CHAINS, low), m, t, square, product);
    EACH_DEEP_CHAIN (u)
        miss[u] = reduce(
            (any_index ? (vec)vec_select(odd[u], product[u], square[u]) : square[u]) - 2, m[u]);
}

INLINE void fermat_climb(const words index[DEEP_CHAINS], uint64_t top,
                         const struct modulus m[DEEP_CHAINS], vec power[DEEP_CHAINS])
{
    for (; top; top >>= 1)
        EACH_DEEP_CHAIN (u) {
            vec a = power[u];
            power[u] =
                mulmod(a, vec_select(words_have(index[u], top + (words){0}), a + a, a), m[u]);
        }
}

/* Leaves 2^index - 1 in `miss`, at one modular product a bit. */
INLINE void fermat_block(const words low[DEEP_CHAINS], const words high[DEEP_CHAINS],
                         const struct modulus m[DEEP_CHAINS], vec miss[DEEP_CHAINS])
{
    vec power[DEEP_CHAINS];
    EACH_DEEP_CHAIN (u)
        power[u] = vec_all(1);
    uint64_t top = top_bit(DEEP_CHAINS, high);
    fermat_climb(high, top, m, power);
    fermat_climb(low, top ? UINT64_C(1) << 63 : top_bit(DEEP_CHAINS, low), m, power);
    EACH_DEEP_CHAIN (u)
        miss[u] = reduce(power[u] - 1, m[u]);
}

KERNEL size_t ladder_kernel(struct ladder ladder, struct ladder_queue *queue, size_t count,
                            uint32_t *passed)
{
    size_t kept = 0;
    pad_block(queue->modulus + count, 1);
    memset(queue->low + count, 0, DEEP_BLOCK * sizeof *queue->low);
    memset(queue->high + count, 0, DEEP_BLOCK * sizeof *queue->high);
    for (size_t at = 0; at < count; at += DEEP_BLOCK) {
        struct modulus m[DEEP_CHAINS];
        vec t[DEEP_CHAINS], miss[DEEP_CHAINS], gcd[DEEP_CHAINS];
        words low[DEEP_CHAINS], high[DEEP_CHAINS];
        memcpy(low, queue->low + at, sizeof low);
        memcpy(high, queue->high + at, sizeof high);
        EACH_DEEP_CHAIN (u) {
            gcd[u] = vec_load(queue->modulus + at + u * LANES);
            m[u] = modulus_of(gcd[u]);
            t[u] = reduce(vec_load(queue->trace + at + u * LANES), m[u]);
        }
        if (ladder.kind == LADDER_LUCAS)
            ladder_start(ladder.pair, m, t);
        if (ladder.kind == LADDER_FERMAT)
            fermat_block(low, high, m, miss);
        else
            lucas_block(false, low, high, m, t, miss);
        if (ladder.kind == LADDER_GCD)
            extended_gcd(DEEP_CHAINS, miss, gcd);
        EACH_DEEP_CHAIN (u) {
            lane_mask passes = vec_eq(miss[u], vec_all(0));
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

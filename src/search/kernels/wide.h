/* Wide: the smoothness test and the ladder, for cofactors of two limbs. Only windows and multiples
 * step through those; a whole table always finds it cheaper to branch.
 *
 * A product of two limbs is split into an integer and a fraction, in units of L = 2^LIMB_BITS.
 * Limbs stay below 2^50, so every integer is exact. Fractions are multiples of 1/L, and are exact
 * below 16. */
#ifndef ALPSP_SEARCH_KERNELS_WIDE_H
#define ALPSP_SEARCH_KERNELS_WIDE_H

#include "search/kernels/ladder.h"

#define LIMB ((double)(INT64_C(1) << LIMB_BITS))

struct limbs {
    vec low, high;
};

struct wide_modulus {
    struct limbs value;
    vec inverse;
};

/* a b = high + low, for an integer a and a multiple b of 1/L, with |a b| < 2^51 and |low| < 1. */
INLINE struct limbs split_product(vec a, vec b)
{
    vec high = round_product(a, b);
#ifdef UNFUSED
    words rest = AS_WORDS(a) * AS_WORDS(b * LIMB) - (AS_WORDS(high) << LIMB_BITS);
    return (struct limbs){__builtin_convertvector((signed_words)rest, vec) * (1 / LIMB), high};
#else
    return (struct limbs){vec_fms(a, b, high), high};
#endif
}

INLINE vec nearest_integer(vec a)
{
    return (a + ROUNDER) - ROUNDER;
}

/* Montgomery's step on the fraction t: adds the multiple of m that makes it an integer. Returns
 * that integer over L, together with what the high limb of m adds there. */
INLINE struct limbs cancel_fraction(vec t, struct wide_modulus m)
{
    vec factor = split_product(m.inverse, t).low;
#ifdef UNFUSED
    factor = vec_fraction(factor);
    vec carry = nearest_integer(vec_fma(m.value.low, factor, t));
#else
    vec carry = vec_fma(m.value.low, factor, t);
#endif
    struct limbs upper = split_product(m.value.high, factor);
    return (struct limbs){vec_fma(carry, vec_all(1 / LIMB), upper.low), upper.high};
}

/* (fraction + high) L, in limbs. */
INLINE struct limbs normalised(vec fraction, vec high)
{
    vec carry = nearest_integer(fraction);
    return (struct limbs){(fraction - carry) * LIMB, high + carry};
}

/* a b/L modulo m, for one limb b that is given as b/L. The size is at most |a b|/L + m/2. */
INLINE struct limbs limb_product(struct limbs a, vec b, struct wide_modulus m)
{
    struct limbs lower = split_product(a.low, b), upper = split_product(a.high, b);
    struct limbs added = cancel_fraction(lower.low, m);
    return normalised(vec_fma(lower.high, vec_all(1 / LIMB), upper.low + added.low),
                      upper.high + added.high);
}

/* a b/L^2 modulo m. For a and b below 8m in size, it is below m/2 + m/4. */
INLINE struct limbs wide_product(struct limbs a, struct limbs b, struct wide_modulus m)
{
    vec low = b.low * (1 / LIMB), high = b.high * (1 / LIMB);
    struct limbs first = split_product(a.low, low), last = split_product(a.high, high);
    struct limbs left = split_product(a.high, low), right = split_product(a.low, high);
    struct limbs added = cancel_fraction(first.low, m);
    struct limbs more = cancel_fraction(
        vec_fma(first.high, vec_all(1 / LIMB), left.low + right.low) + added.low, m);
    return normalised(
        vec_fma(left.high + right.high + added.high, vec_all(1 / LIMB), last.low + more.low),
        last.high + more.high);
}

INLINE struct limbs load_limbs(const struct wide_numbers *numbers, size_t at)
{
    return (struct limbs){vec_load(numbers->low + at), vec_load(numbers->high + at)};
}

INLINE struct limbs difference(struct limbs a, struct limbs b)
{
    return (struct limbs){a.low - b.low, a.high - b.high};
}

INLINE struct limbs select_limbs(lane_mask mask, struct limbs yes, struct limbs no)
{
    return (struct limbs){vec_select(mask, yes.low, no.low), vec_select(mask, yes.high, no.high)};
}

INLINE void load_moduli(const struct wide_queue *queue, size_t at, struct wide_modulus m[CHAINS])
{
    EACH_CHAIN (u)
        m[u] = (struct wide_modulus){load_limbs(&queue->modulus, at + u * LANES),
                                     vec_load(queue->inverse + at + u * LANES)};
}

/* A product by 1 brings the size down to m/2 and a little. */
INLINE void store_misses(struct wide_queue *queue, size_t at, const struct limbs a[CHAINS],
                         const struct wide_modulus m[CHAINS])
{
    EACH_CHAIN (u) {
        struct limbs miss = wide_product(a[u], (struct limbs){vec_all(1), vec_all(0)}, m[u]);
        vec_store(queue->miss.low + at + u * LANES, miss.low);
        vec_store(queue->miss.high + at + u * LANES, miss.high);
    }
}

/* Each word adds at most m/2 to the size. */
KERNEL void wide_product_kernel(const double *factors, uint32_t word_count,
                                struct wide_queue *queue, size_t count)
{
    for (size_t at = 0; at < count; at += BLOCK) {
        struct wide_modulus m[CHAINS];
        struct limbs product[CHAINS];
        load_moduli(queue, at, m);
        EACH_CHAIN (u)
            product[u] = (struct limbs){vec_all(1), vec_all(0)};
        for (uint32_t i = 0; i < word_count; i++)
            EACH_CHAIN (u)
                product[u] = limb_product(product[u], vec_all(factors[i] * (1 / LIMB)), m[u]);
        store_misses(queue, at, product, m);
    }
}

/* The two ladders of ladder.h. For Fermat, `square` is the power. */
struct wide_ladder {
    struct wide_modulus m[CHAINS];
    struct limbs square[CHAINS], product[CHAINS], t[CHAINS], start[CHAINS];
};

INLINE void wide_climb(bool fermat, struct wide_ladder *ladder, const words index[CHAINS],
                       uint64_t top)
{
    for (; top; top >>= 1)
        EACH_CHAIN (u) {
            lane_mask set = words_have(index[u], top + (words){0});
            struct limbs a = ladder->square[u], b = {a.low + a.low, a.high + a.high};
            if (fermat) {
                ladder->square[u] = wide_product(a, select_limbs(set, b, a), ladder->m[u]);
                continue;
            }
            b = select_limbs(set, ladder->product[u], a);
            ladder->product[u] =
                difference(wide_product(ladder->product[u], a, ladder->m[u]), ladder->t[u]);
            ladder->square[u] = difference(wide_product(b, b, ladder->m[u]), ladder->start[u]);
        }
}

INLINE void wide_ladder_block(bool fermat, struct wide_queue *queue, size_t at)
{
    struct wide_ladder ladder;
    words index[2][CHAINS];
    load_moduli(queue, at, ladder.m);
    memcpy(index[0], queue->high + at, sizeof index[0]);
    memcpy(index[1], queue->low + at, sizeof index[1]);
    EACH_CHAIN (u) {
        struct limbs start = load_limbs(&queue->one, at + u * LANES);
        if (!fermat) {
            start = normalised(start.low * (2 / LIMB), 2 * start.high);
            index[1][u] ^= index[1][u] >> 1 | index[0][u] << 63;
            index[0][u] ^= index[0][u] >> 1;
        }
        ladder.square[u] = ladder.start[u] = start;
        ladder.product[u] = ladder.t[u] = load_limbs(&queue->trace, at + u * LANES);
    }
    uint64_t top = top_bit(CHAINS, index[0]);
    for (size_t i = 0; i < 2; i++) {
        wide_climb(fermat, &ladder, index[i], top);
        top = top ? UINT64_C(1) << 63 : top_bit(CHAINS, index[1]);
    }
    EACH_CHAIN (u)
        ladder.square[u] = difference(ladder.square[u], ladder.start[u]);
    store_misses(queue, at, ladder.square, ladder.m);
}

KERNEL void wide_ladder_kernel(bool fermat, struct wide_queue *queue, size_t count)
{
    for (size_t at = 0; at < count; at += BLOCK)
        if (fermat)
            wide_ladder_block(true, queue, at);
        else
            wide_ladder_block(false, queue, at);
}

#endif

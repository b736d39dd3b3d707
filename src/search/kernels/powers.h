/* Powers: whether any base or sequence has the power 1, for the search by orders.
 *
 * A small base is multiplied in without a reduction, so a bit of the exponent costs one modular
 * product. Where all lanes have one exponent, its first bits come from an exact integer, and its
 * last is saved: modulo a prime, a square is 1 only if its root is 1 or -1. */
#ifndef ALPSP_SEARCH_KERNELS_POWERS_H
#define ALPSP_SEARCH_KERNELS_POWERS_H

#include "search/kernels/ladder.h"

/* A base is small if it times the modulus is below this. Residues then stay below 0.6 m. */
#define FOLDED_LIMIT 0x1p49

/* A power that is worked out as an integer stays below this. */
#define EXACT_LIMIT 0x1p50

/* Any integer of up to 64 bits, modulo each m. */
INLINE void reduce_integer(int128_t value, const struct modulus m[DEEP_CHAINS],
                           vec residue[DEEP_CHAINS])
{
    double high = (double)(int64_t)(value >> HALF_SPLIT),
           low = (double)(int64_t)(value & ((INT64_C(1) << HALF_SPLIT) - 1));
    if (high == 0 || high == -1)
        EACH_DEEP_CHAIN (u)
            residue[u] = reduce(vec_all((double)(int64_t)value), m[u]);
    else
        EACH_DEEP_CHAIN (u)
            residue[u] = reduce_split(vec_all(high), vec_all(low), m[u]);
}

INLINE void reduce_trace(struct lucas_pair pair, const struct modulus m[DEEP_CHAINS],
                         vec t[DEEP_CHAINS])
{
    int64_t numerator = pair.a * pair.a - 2 * pair.b;
    reduce_integer(pair.b == -1 ? -numerator : numerator, m, t);
    if (abs_64(pair.b) == 1)
        return;
    vec inverse[DEEP_CHAINS], gcd[DEEP_CHAINS];
    reduce_integer(pair.b, m, inverse);
    EACH_DEEP_CHAIN (u)
        gcd[u] = m[u].value;
    extended_gcd(DEEP_CHAINS, inverse, gcd);
    EACH_DEEP_CHAIN (u)
        t[u] = mulmod(t[u], reduce(inverse[u], m[u]), m[u]);
}

INLINE void base_climb(bool folded, const words index[DEEP_CHAINS], uint64_t top,
                       const struct modulus m[DEEP_CHAINS], const vec base[DEEP_CHAINS],
                       vec power[DEEP_CHAINS])
{
    for (; top; top >>= 1)
        EACH_DEEP_CHAIN (u) {
            lane_mask set = words_have(index[u], top + (words){0});
            vec a = power[u];
            if (folded) {
                power[u] = mulmod(a, vec_select(set, a * base[0], a), m[u]);
            } else {
                a = mulmod(a, a, m[u]);
                power[u] = vec_select(set, mulmod(a, base[u], m[u]), a);
            }
        }
}

INLINE void base_block(bool folded, uint64_t value, const words low[DEEP_CHAINS],
                       const words high[DEEP_CHAINS], const struct modulus m[DEEP_CHAINS],
                       vec miss[DEEP_CHAINS])
{
    vec base[DEEP_CHAINS], power[DEEP_CHAINS];
    if (folded)
        base[0] = vec_all((double)value);
    else
        reduce_integer(value, m, base);
    EACH_DEEP_CHAIN (u)
        power[u] = vec_all(1);
    uint64_t top = top_bit(DEEP_CHAINS, high);
    base_climb(folded, high, top, m, base, power);
    base_climb(folded, low, top ? UINT64_C(1) << 63 : top_bit(DEEP_CHAINS, low), m, base, power);
    EACH_DEEP_CHAIN (u)
        miss[u] = reduce(power[u] - 1, m[u]);
}

INLINE size_t list_zeros(const vec miss[DEEP_CHAINS], size_t at, size_t count, uint32_t *passed)
{
    uint64_t bits = 0;
    size_t kept = 0;
    EACH_DEEP_CHAIN (u)
        bits |= (uint64_t)mask_bits(vec_eq(miss[u], vec_all(0))) << u * LANES;
    for (; bits && at + (size_t)__builtin_ctzll(bits) < count; bits &= bits - 1)
        passed[kept++] = (uint32_t)at + (uint32_t)__builtin_ctzll(bits);
    return kept;
}

KERNEL size_t powers_kernel(const struct element *element, struct power_queue *queue, size_t count,
                            double largest, uint32_t *passed)
{
    size_t kept = 0;
    pad_block(queue->modulus + count, 1);
    memset(queue->low + count, 0, DEEP_BLOCK * sizeof *queue->low);
    memset(queue->high + count, 0, DEEP_BLOCK * sizeof *queue->high);
    for (size_t at = 0; at < count; at += DEEP_BLOCK) {
        struct modulus m[DEEP_CHAINS];
        vec t[DEEP_CHAINS], miss[DEEP_CHAINS];
        words low[DEEP_CHAINS], high[DEEP_CHAINS];
        memcpy(low, queue->low + at, sizeof low);
        memcpy(high, queue->high + at, sizeof high);
        EACH_DEEP_CHAIN (u)
            m[u] = modulus_of(vec_load(queue->modulus + at + u * LANES));
        if (!element->base) {
            reduce_trace(element->pair, m, t);
            lucas_block(true, low, high, m, t, miss);
        } else if ((double)element->base * largest < FOLDED_LIMIT) {
            base_block(true, element->base, low, high, m, miss);
        } else {
            base_block(false, element->base, low, high, m, miss);
        }
        kept += list_zeros(miss, at, count, passed + kept);
    }
    return kept;
}

/* The start of one exponent: the element's power at all but its last `bits` bits, as exact
 * integers. For a sequence they are V there and at the next index. `exact` is false if even the
 * first bit is too much for that. */
struct head {
    double first, second;
    uint32_t bits;
    bool exact;
};

INLINE struct head head_of(const struct element *element, uint64_t exponent)
{
    struct lucas_pair pair = element->pair;
    double t = element->base ? (double)element->base
                             : (double)((pair.a * pair.a - 2 * pair.b) * (pair.b < 0 ? -1 : 1));
    struct head head = {t, t * t - 2, bit_length_128(exponent) - 1, false};
    head.exact = element->base ? t < EXACT_LIMIT : abs_64(pair.b) == 1 && t * t < EXACT_LIMIT;
    while (head.exact && head.bits) {
        bool set = exponent >> (head.bits - 1) & 1;
        double a = head.first, b = head.second, cross = a * b - t;
        double first = element->base ? a * a * (set ? t : 1) : set ? cross : a * a - 2;
        double second = element->base ? 0 : set ? b * b - 2 : cross;
        if (!(__builtin_fabs(first) < EXACT_LIMIT && __builtin_fabs(second) < EXACT_LIMIT))
            break;
        head = (struct head){first, second, head.bits - 1, true};
    }
    return head;
}

INLINE void base_tail(uint64_t value, bool folded, uint64_t exponent, struct head head,
                      const struct modulus m[DEEP_CHAINS], vec power[DEEP_CHAINS])
{
    vec base[DEEP_CHAINS];
    if (!folded)
        reduce_integer(value, m, base);
    EACH_DEEP_CHAIN (u)
        power[u] = folded || head.exact ? reduce(vec_all(head.first), m[u]) : base[u];
    for (uint32_t bit = head.bits; bit--;) {
        bool set = exponent >> bit & 1;
        if (set && folded)
            EACH_DEEP_CHAIN (u)
                power[u] = mulmod(power[u], power[u] * (double)value, m[u]);
        else
            EACH_DEEP_CHAIN (u)
                power[u] = mulmod(power[u], power[u], m[u]);
        if (set && !folded)
            EACH_DEEP_CHAIN (u)
                power[u] = mulmod(power[u], base[u], m[u]);
    }
}

/* Past the last bit that is set, only V itself is needed, and not the next term. */
INLINE void lucas_tail(struct lucas_pair pair, uint64_t exponent, struct head head,
                       const struct modulus m[DEEP_CHAINS], vec v[DEEP_CHAINS])
{
    vec t[DEEP_CHAINS], next[DEEP_CHAINS];
    uint32_t twos = (uint32_t)__builtin_ctzll(exponent);
    reduce_trace(pair, m, t);
    EACH_DEEP_CHAIN (u) {
        v[u] = head.exact ? reduce(vec_all(head.first), m[u]) : t[u];
        next[u] = head.exact ? reduce(vec_all(head.second), m[u]) : mulmod(t[u], t[u], m[u]) - 2;
    }
    for (uint32_t bit = head.bits; bit--;) {
        if (bit < twos)
            EACH_DEEP_CHAIN (u)
                v[u] = mulmod(v[u], v[u], m[u]) - 2;
        else if (bit == twos)
            EACH_DEEP_CHAIN (u)
                v[u] = mulmod(v[u], next[u], m[u]) - t[u];
        else if (exponent >> bit & 1)
            EACH_DEEP_CHAIN (u) {
                v[u] = mulmod(v[u], next[u], m[u]) - t[u];
                next[u] = mulmod(next[u], next[u], m[u]) - 2;
            }
        else
            EACH_DEEP_CHAIN (u) {
                next[u] = mulmod(v[u], next[u], m[u]) - t[u];
                v[u] = mulmod(v[u], v[u], m[u]) - 2;
            }
    }
    EACH_DEEP_CHAIN (u)
        v[u] = reduce(v[u], m[u]);
}

KERNEL size_t prime_powers_kernel(const struct element *element, uint64_t exponent, double *moduli,
                                  size_t count, double largest, uint32_t *passed)
{
    size_t kept = 0;
    bool halved = exponent % 2 == 0, folded = (double)element->base * largest < FOLDED_LIMIT;
    exponent >>= halved;
    struct head head = head_of(element, exponent);
    pad_block(moduli + count, 1);
    for (size_t at = 0; at < count; at += DEEP_BLOCK) {
        struct modulus m[DEEP_CHAINS];
        vec miss[DEEP_CHAINS];
        EACH_DEEP_CHAIN (u)
            m[u] = modulus_of(vec_load(moduli + at + u * LANES));
        if (!element->base)
            lucas_tail(element->pair, exponent, head, m, miss);
        else if (folded)
            base_tail(element->base, true, exponent, head, m, miss);
        else
            base_tail(element->base, false, exponent, head, m, miss);
        EACH_DEEP_CHAIN (u)
            miss[u] = (halved ? vec_abs(miss[u]) : miss[u]) - (element->base ? 1 : 2);
        kept += list_zeros(miss, at, count, passed + kept);
    }
    return kept;
}

#endif

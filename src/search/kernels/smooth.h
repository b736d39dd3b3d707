/* Sift: the tests on a term whose primes must be small, or all small but one. */
#ifndef ALPSP_SEARCH_KERNELS_SMOOTH_H
#define ALPSP_SEARCH_KERNELS_SMOOTH_H

#include "search/kernels/residues.h"

/* A step of the long division has only four instructions to hide its latency. */
#define DIVISION_CHAINS 12
#define DIVISION_BLOCK ((size_t)DIVISION_CHAINS * LANES)
#define EACH_DIVISION(u) EACH_OF (u, DIVISION_CHAINS)

INLINE size_t keep_terms(struct term_list *terms, size_t at, size_t count, size_t kept,
                         lane_mask mask)
{
    uint32_t bits = mask_bits(mask) & lanes_within(at, count);
    vec_pack(terms->cofactor + kept, bits, vec_load(terms->cofactor + at));
    vec_pack(terms->owner + kept, bits, vec_load(terms->owner + at));
    return lane_count(bits);
}

INLINE void pad_divisions(struct term_list *terms, size_t count)
{
    pad_block(terms->cofactor + count, 1);
    pad_block(terms->cofactor + count + DEEP_BLOCK, 1);
}

/* The product modulo each of a block of terms, by long division. The divisor is the term times a
 * power of 2, between 2^50 and 2^51, so that a digit is small beside it and the remainder stays
 * below 0.9 times it. `scaled` is that divisor over the base: the term with the exponent of 2. */
INLINE void divide_product(struct product product, const double *terms, vec rest[DIVISION_CHAINS])
{
    const vec base = vec_all((double)(INT64_C(1) << DIGIT_BITS));
    EACH_DIVISION (u)
        rest[u] = vec_all(product.digits[0]);
    if (product.count > 1) {
        struct modulus scaled[DIVISION_CHAINS];
        EACH_DIVISION (u)
            scaled[u] = modulus_of(
                (vec)((words)vec_load(terms + u * LANES) << 12 >> 12 | (words)vec_all(2)));
        for (uint32_t i = 1; i < product.count; i++)
            EACH_DIVISION (u) {
#ifdef UNFUSED
                struct modulus whole = {scaled[u].value * base, scaled[u].reciprocal / base};
                rest[u] = mulmod(rest[u], base, whole) + product.digits[i];
#else
                rest[u] = vec_fma(reduce(rest[u], scaled[u]), base, vec_all(product.digits[i]));
#endif
            }
    }
    EACH_DIVISION (u)
        rest[u] = reduce(rest[u], modulus_of(vec_load(terms + u * LANES)));
}

/* A squarefree x with only small primes divides their product. */
KERNEL size_t sift_smooth(struct product product, struct term_list *terms, size_t count)
{
    size_t kept = 0;
    pad_divisions(terms, count);
    for (size_t at = 0; at < count; at += DIVISION_BLOCK) {
        vec rest[DIVISION_CHAINS];
        divide_product(product, terms->cofactor + at, rest);
        lane_mask any = vec_eq(rest[0], vec_all(0));
        EACH_DIVISION (u)
            any |= vec_eq(rest[u], vec_all(0));
        for (size_t u = 0; mask_bits(any) && u < DIVISION_CHAINS; u++)
            kept += keep_terms(terms, at + u * LANES, count, kept, vec_eq(rest[u], vec_all(0)));
    }
    return kept;
}

/* The product of the sieve's primes that divide each of a block of terms. */
INLINE void small_parts(const struct sieve *sieve, const double *terms, vec part[DIVISION_CHAINS])
{
    if (!sieve->product.count) {
        EACH_DIVISION (u)
            part[u] = vec_all(1);
        for (uint32_t i = 0; i < sieve->prime_count; i++)
            EACH_DIVISION (u) {
                words rest = remainder_bits(vec_load(terms + u * LANES), sieve->primes[i]);
                part[u] = vec_select(words_zero(rest), part[u] * sieve->primes[i].value, part[u]);
            }
        return;
    }
    vec rest[DIVISION_CHAINS];
    divide_product(sieve->product, terms, rest);
    EACH_DIVISION (u)
        part[u] = vec_abs(vec_load(terms + u * LANES));
    for (size_t u = 0; u < DIVISION_CHAINS; u += DIVISION_CHAINS / 2)
        extended_gcd(DIVISION_CHAINS / 2, rest + u, part + u);
}

/* Without its small primes, x is 1 or the loose prime r. Then r - 1 or r + 1 divides P x - 1. */
KERNEL size_t sift_loose(const struct sieve *sieve, const struct progression *progressions,
                         struct term_list *terms, size_t count)
{
    LANE_ARRAY(loose, SIFT_CAPACITY + KERNEL_BLOCK);
    LANE_ARRAY(high, SIFT_CAPACITY);
    LANE_ARRAY(low, SIFT_CAPACITY);
    size_t left = 0, kept = 0;
    pad_divisions(terms, count);
    for (size_t at = 0; at < count; at += DIVISION_BLOCK) {
        vec part[DIVISION_CHAINS];
        small_parts(sieve, terms->cofactor + at, part);
        for (size_t u = 0, from = at; u < DIVISION_CHAINS; u++, from += LANES) {
            vec r =
                round_product(vec_abs(vec_load(terms->cofactor + from)), vec_reciprocal(part[u]));
            lane_mask fits = vec_le(r, vec_all(sieve->loose));
            vec_pack(loose + left, mask_bits(fits) & lanes_within(from, count), r);
            left += keep_terms(terms, from, count, left, fits);
        }
    }
    for (size_t i = 0; i < left; i++) {
        int128_t preproduct = progressions[(int32_t)terms->owner[i]].preproduct;
        high[i] = (double)(int64_t)(preproduct >> HALF_SPLIT);
        low[i] = (double)((int64_t)preproduct & ((INT64_C(1) << HALF_SPLIT) - 1));
    }
    pad_block(terms->cofactor + left, 1);
    pad_block(loose + left, 1);
    pad_block(high + left, 0);
    pad_block(low + left, 0);
    for (size_t at = 0; at < left; at += BLOCK) {
        lane_mask divides[CHAINS];
        EACH_CHAIN (u) {
            size_t from = at + u * LANES;
            vec r = vec_load(loose + from);
            divides[u] = vec_eq(r, vec_all(1));
            vec orders[2] = {r + 1, vec_select(divides[u], r, r - 1)};
            EACH_OF (side, 2) {
                struct modulus order = modulus_of(orders[side]);
                vec reduced = reduce_split(vec_load(high + from), vec_load(low + from), order);
                vec index = mulmod(reduced, vec_load(terms->cofactor + from), order) - 1;
                divides[u] |= vec_eq(reduce(index, order), vec_all(0));
            }
        }
        EACH_CHAIN (u)
            if (mask_bits(divides[u]))
                kept += keep_terms(terms, at + u * LANES, left, kept, divides[u]);
    }
    return kept;
}

#endif

/* Sift: the progression sieve. Terms of many progressions are laid side by side, so that a
 * progression of two terms costs no more a term than one of a thousand. Each pass packs its
 * survivors for the next. */
#ifndef ALPSP_SEARCH_KERNELS_SIFT_H
#define ALPSP_SEARCH_KERNELS_SIFT_H

#include "search/kernels/residues.h"

INLINE size_t lay_out_terms(const struct progression *progressions, size_t count,
                            struct term_list *terms)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        vec step = vec_all(progressions[i].step), owner = vec_all((int32_t)i);
        vec x = vec_fma(vec_steps(), step, vec_all(progressions[i].first));
        size_t at = total;
        total += progressions[i].count;
        do {
            vec_store(terms->cofactor + at, x);
            vec_store(terms->owner + at, owner);
            x = vec_fma(step, vec_all(LANES), x);
            at += LANES;
        } while (at < total);
    }
    return total;
}

INLINE size_t keep_terms(struct term_list *terms, size_t at, size_t count, size_t kept,
                         lane_mask mask)
{
    uint32_t bits = mask_bits(mask) & lanes_within(at, count);
    vec_pack(terms->cofactor + kept, bits, vec_load(terms->cofactor + at));
    vec_pack(terms->owner + kept, bits, vec_load(terms->owner + at));
    return lane_count(bits);
}

/* The lanes whose x has the sign that the table gives to |x|. A short period fits the bits of a
 * word; a long one is read lane by lane, since gather instructions are slower than that on many
 * processors. */
INLINE lane_mask signs_agree(bool short_period, const struct sign_table *signs,
                             struct modulus period, vec x)
{
    vec rest = reduce(vec_abs(x), period);
    rest = vec_select(vec_lt(rest, vec_all(0)), rest + period.value, rest);
    words index = (words)(rest + ROUNDER) & 0xffff;
    if (short_period) {
        vec plus = (vec)(signs->plus + (words){0}), minus = (vec)(signs->minus + (words){0});
        return words_have((words)vec_select(vec_lt(x, vec_all(0)), minus, plus) >> index,
                          1 + (words){0});
    }
    EACH_OF (lane, LANES)
        rest[lane] = signs->values[index[lane]];
    return vec_lt(vec_all(0), rest * x);
}

INLINE size_t sift_signs_by(bool short_period, const struct sign_table *signs,
                            struct term_list *terms, size_t count)
{
    struct modulus period = modulus_of(vec_all(signs->period));
    size_t kept = 0;
    pad_block(terms->cofactor + count, 1);
    for (size_t at = 0; at < count; at += LANES)
        kept +=
            keep_terms(terms, at, count, kept,
                       signs_agree(short_period, signs, period, vec_load(terms->cofactor + at)));
    return kept;
}

INLINE size_t sift_signs(const struct sign_table *signs, struct term_list *terms, size_t count)
{
    if (!signs || !signs->period)
        return count;
    return signs->period > 64 ? sift_signs_by(false, signs, terms, count)
                              : sift_signs_by(true, signs, terms, count);
}

/* Unless p divides x, x/p is at least 1/p from an integer, and it is computed to within 1/4p. */
INLINE size_t sift_rough(const struct sieve *sieve, struct term_list *terms, size_t count)
{
    vec margin = vec_all(sieve->reciprocals[sieve->prime_count - 1] / 2);
    size_t kept = 0;
    pad_block(terms->cofactor + count, 1);
    for (size_t at = 0; at < count; at += DEEP_BLOCK) {
        vec x[DEEP_CHAINS], distance[DEEP_CHAINS];
        EACH_DEEP_CHAIN (u) {
            x[u] = vec_load(terms->cofactor + at + u * LANES);
            distance[u] = vec_all(1);
        }
        for (uint32_t i = 0; i < sieve->prime_count; i++)
            EACH_DEEP_CHAIN (u)
                distance[u] = vec_min_abs(distance[u], vec_fraction(x[u] * sieve->reciprocals[i]));
        EACH_DEEP_CHAIN (u)
            kept += keep_terms(terms, at + u * LANES, count, kept, vec_lt(margin, distance[u]));
    }
    return kept;
}

/* A squarefree x with only small primes divides their product. If it may have one more prime, a gcd
 * takes out the small ones. */
KERNEL size_t sift_smooth(const struct sieve *sieve, struct term_list *terms, size_t count)
{
    size_t kept = 0;
    pad_block(terms->cofactor + count, 1);
    for (size_t at = 0; at < count; at += DEEP_BLOCK) {
        struct modulus m[DEEP_CHAINS];
        vec product[DEEP_CHAINS];
        EACH_DEEP_CHAIN (u) {
            m[u] = modulus_of(vec_abs(vec_load(terms->cofactor + at + u * LANES)));
            product[u] = reduce(vec_all(sieve->words[0]), m[u]);
        }
        for (uint32_t i = 1; i < sieve->word_count; i++)
            EACH_DEEP_CHAIN (u)
                product[u] = mulmod(product[u], vec_all(sieve->words[i]), m[u]);
        if (sieve->rest_limit == 1) {
            uint32_t any = 0;
            EACH_DEEP_CHAIN (u)
                any |= mask_bits(vec_eq(product[u], vec_all(0)));
            for (size_t u = 0; any && u < DEEP_CHAINS; u++)
                kept +=
                    keep_terms(terms, at + u * LANES, count, kept, vec_eq(product[u], vec_all(0)));
            continue;
        }
        vec gcd[DEEP_CHAINS];
        EACH_DEEP_CHAIN (u)
            gcd[u] = m[u].value;
        extended_gcd(DEEP_CHAINS, product, gcd);
        EACH_DEEP_CHAIN (u)
            kept += keep_terms(terms, at + u * LANES, count, kept,
                               vec_le(m[u].value, gcd[u] * sieve->rest_limit));
    }
    return kept;
}

KERNEL size_t sift_kernel(const struct sieve *sieve, const struct progression *progressions,
                          size_t count, struct term_list *terms)
{
    count = lay_out_terms(progressions, count, terms);
    count = sift_signs(sieve->signs, terms, count);
    if (sieve->prime_count)
        count = sift_rough(sieve, terms, count);
    if (sieve->word_count)
        count = sift_smooth(sieve, terms, count);
    return count;
}

#endif

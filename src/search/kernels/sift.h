/* Sift: the progression sieve. Terms of many progressions are laid side by side, so that a
 * progression of two terms costs no more a term than one of a thousand. Each pass packs its
 * survivors for the next. */
#ifndef ALPSP_SEARCH_KERNELS_SIFT_H
#define ALPSP_SEARCH_KERNELS_SIFT_H

#include "search/kernels/smooth.h"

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

INLINE size_t sift_rough(const struct sieve *sieve, struct term_list *terms, size_t count)
{
    size_t kept = 0;
    pad_block(terms->cofactor + count, 1);
    for (size_t at = 0; at < count; at += BLOCK) {
        vec x[CHAINS];
        fractions least[CHAINS];
        EACH_CHAIN (u) {
            x[u] = vec_load(terms->cofactor + at + u * LANES);
            least[u] = (fractions)(1 + (words){0});
        }
        for (uint32_t i = 0; i < sieve->prime_count; i++)
            EACH_CHAIN (u)
                least[u] =
                    fractions_min(least[u], (fractions)remainder_bits(x[u], sieve->primes[i]));
        EACH_CHAIN (u)
            kept += keep_terms(terms, at + u * LANES, count, kept,
                               (lane_mask)~words_zero((words)least[u]));
    }
    return kept;
}

/* Up to so many digits, the test of smoothness costs less than that of the sign would save. */
#define DIGITS_BEFORE_SIGNS 6

/* For a sieve without a loose prime. */
INLINE size_t sift_terms(const struct sieve *sieve, struct term_list *terms, size_t count)
{
    bool signs_first = !sieve->product.count || sieve->product.count > DIGITS_BEFORE_SIGNS;
    if (signs_first)
        count = sift_signs(sieve->signs, terms, count);
    if (sieve->prime_count)
        count = sift_rough(sieve, terms, count);
    if (sieve->product.count)
        count = sift_smooth(sieve->product, terms, count);
    return signs_first || !count ? count : sift_signs(sieve->signs, terms, count);
}

KERNEL size_t sift_kernel(const struct sieve *sieve, const struct progression *progressions,
                          size_t count, struct term_list *terms)
{
    count = lay_out_terms(progressions, count, terms);
    return sieve->loose == 0
               ? sift_terms(sieve, terms, count)
               : sift_loose(sieve, progressions, terms, sift_signs(sieve->signs, terms, count));
}

#endif

/* Thirds: the inner loops of the search for three primes. ../triples.c has the notation.
 *
 * In c F = W, the class of F modulo a b is known, and one inversion gives that of c. One of the two
 * is at most the square root of W, so both classes are walked that far. One value of b a lane. */
#ifndef ALPSP_SEARCH_KERNELS_THIRDS_H
#define ALPSP_SEARCH_KERNELS_THIRDS_H

#include "search/kernels/residues.h"

/* The lanes in which v divides w. The quotient is exact there, and no number where v = 0. */
INLINE uint32_t lanes_dividing(vec v, vec w, vec *quotient)
{
    *quotient = round_product(w, vec_reciprocal(v));
    return mask_bits(vec_eq(*quotient * v, w));
}

/* Within 7% of the square root: half the exponent. */
INLINE vec rough_root(vec a)
{
    return (vec)(((words)a >> 1) + ((words)vec_all(1) >> 1));
}

struct third_lanes {
    vec g, b, z, w; /* z becomes the class of F */
    struct modulus m;
};

/* Tries each v = start (mod a b) with |v| <= most, as F or as c. An F of at most `split` belongs to
 * the walk over F. */
INLINE uint64_t walk_thirds(bool over_c, const struct thirds *thirds,
                            const struct third_lanes *lanes, uint32_t live, vec start, vec most,
                            vec split)
{
    double sign = thirds->only_sign ? thirds->only_sign : 1;
    vec least = thirds->only_sign ? vec_all(0) : -most, other;
    vec v = sign * start;
    v = vec_fnma(vec_floor((v - least) * lanes->m.reciprocal), lanes->m.value, v);
    uint64_t tried = 0;
    for (; (live &= mask_bits(vec_le(v, most))); v += lanes->m.value) {
        tried += lane_count(live);
        uint32_t bits = live & lanes_dividing(v, lanes->w, &other);
        for (; bits; bits &= bits - 1) {
            int32_t lane = __builtin_ctz(bits);
            if ((__builtin_fabs(over_c ? other[lane] : v[lane]) > split[lane]) == over_c)
                thirds->hit(thirds->context, (int64_t)lanes->g[lane], (int64_t)lanes->b[lane],
                            (int64_t)(sign * (over_c ? v[lane] : other[lane])));
        }
    }
    return tried;
}

KERNEL uint64_t thirds_kernel(const struct thirds *thirds, struct term_list *terms, size_t count)
{
    uint64_t tried = 0;
    pad_block(terms->cofactor + count, 3);
    pad_block(terms->owner + count, 2);
    for (size_t at = 0; at < count; at += DEEP_BLOCK) {
        struct third_lanes lanes[DEEP_CHAINS];
        vec inverse[DEEP_CHAINS], gcd[DEEP_CHAINS], most_c[DEEP_CHAINS];
        EACH_DEEP_CHAIN (u) {
            vec q = vec_load(terms->cofactor + at + u * LANES),
                g = vec_load(terms->owner + at + u * LANES);
            vec over_g = vec_reciprocal(g);
            vec a = round_product(vec_all(thirds->signed_p - 1), over_g),
                b = round_product(q - 1, over_g);
            lanes[u] = (struct third_lanes){g, b, q + (thirds->signed_p - 1),
                                            a + b * thirds->signed_p, modulus_of(vec_abs(a * b))};
            most_c[u] = thirds->limit * over_g * vec_reciprocal(vec_abs(q)) + 2;
            inverse[u] = lanes[u].z = reduce(-lanes[u].z, lanes[u].m);
            gcd[u] = lanes[u].m.value;
        }
        extended_gcd(DEEP_CHAINS, inverse, gcd);
        for (size_t u = 0; u < DEEP_CHAINS; u++) {
            const struct third_lanes *these = &lanes[u];
            uint32_t live =
                lanes_within(at + u * LANES, count) & mask_bits(vec_eq(gcd[u], vec_all(1)));
            vec split = rough_root(vec_abs(these->w));
            vec other = vec_abs(these->w) * vec_reciprocal(split);
            vec c = mulmod(reduce(these->w, these->m), inverse[u], these->m);
            tried +=
                walk_thirds(true, thirds, these, live, c, vec_min(other, most_c[u]) + 1, split);
            tried +=
                walk_thirds(false, thirds, these, live & mask_bits(vec_le(other, most_c[u] + 1)),
                            these->z, split + 1, split);
        }
    }
    return tried;
}

KERNEL void quotients_kernel(const struct quotients *quotients)
{
    vec w_step = vec_all(quotients->dividend_step), v_step = vec_all(quotients->divisor_step);
    vec w = vec_fma(vec_steps(), w_step, vec_all(quotients->dividend));
    vec v = vec_fma(vec_steps(), v_step, vec_all(quotients->divisor)), quotient;
    w_step *= LANES;
    v_step *= LANES;
    for (uint64_t at = 0, count = quotients->count; at < count;
         at += LANES, w += w_step, v += v_step) {
        uint32_t bits = lanes_dividing(v, w, &quotient);
        if (__builtin_expect(!bits, true))
            continue;
        for (bits &= lanes_within(at, count); bits; bits &= bits - 1)
            quotients->hit(quotients->context, (int64_t)w[__builtin_ctz(bits)],
                           (int64_t)v[__builtin_ctz(bits)]);
    }
}

#endif

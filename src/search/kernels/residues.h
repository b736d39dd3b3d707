/* Modular arithmetic in lanes.
 *
 * Residues are signed. Each reduction subtracts the multiple of m nearest to a floating-point
 * estimate, so the result is exact as a residue, and lies within m (1/2 + 2^-51 |quotient|) of
 * zero. While quotients stay below 2^50, a multiple of m therefore reduces to 0 itself. */
#ifndef ALPSP_SEARCH_KERNELS_RESIDUES_H
#define ALPSP_SEARCH_KERNELS_RESIDUES_H

#include "search/kernels/lanes.h"

#ifndef OWN_PRIMITIVES
#include "search/kernels/portable.h"
#endif

struct modulus {
    vec value, reciprocal;
};

INLINE struct modulus modulus_of(vec m)
{
    return (struct modulus){m, vec_reciprocal(m)};
}

/* The integer nearest a b, for |a b| < 2^51. */
INLINE vec round_product(vec a, vec b)
{
    return vec_fma(a, b, vec_all(ROUNDER)) - ROUNDER;
}

/* Needs |a| < 2^52. */
INLINE vec reduce(vec a, struct modulus m)
{
    return vec_fnma(round_product(a, m.reciprocal), m.value, a);
}

/* a b mod m, for |a b / m| < 2^50. */
INLINE vec mulmod(vec a, vec b, struct modulus m)
{
    vec high = a * b;
    vec quotient = round_product(high, m.reciprocal);
#ifdef UNFUSED
    /* The result fits a word, so products that wrap around give it exactly. */
#define AS_WORDS(x) ((words) __builtin_convertvector(x, lane_mask))
    words rest = AS_WORDS(a) * AS_WORDS(b) - AS_WORDS(quotient) * AS_WORDS(m.value);
    return __builtin_convertvector((lane_mask)rest, vec);
#else
    return vec_fnma(quotient, m.value, high) + vec_fms(a, b, high);
#endif
}

/* Two instructions fewer where the caller knows that |a b| < 2^52. */
INLINE vec mulmod_if(bool direct, vec a, vec b, struct modulus m)
{
    return direct ? reduce(a * b, m) : mulmod(a, b, m);
}

/* high 2^HALF_SPLIT + low, modulo m. */
INLINE vec reduce_split(vec high, vec low, struct modulus m)
{
    return reduce(low + mulmod(reduce(high, m), vec_all((double)(INT64_C(1) << HALF_SPLIT)), m), m);
}

/* 0 just where d divides a. With 2^b between d and 2d, the product a 2^b/d is below 2^50 and errs
 * by under 1/4. If d does not divide a, it is more than 1 from each multiple of 2^b. */
INLINE words remainder_bits(vec a, struct divisor d)
{
    return (words)vec_fma(a, vec_all(d.scale), vec_all(ROUNDER)) & d.mask;
}

/* Whether all these positive integers are 1. */
INLINE bool all_ones(size_t chains, const vec *a)
{
    vec sum = vec_all(0);
    EACH_OF (u, chains)
        sum += a[u];
    return !mask_bits(vec_ne(sum, vec_all((double)chains)));
}

/* Euclid's algorithm with nearest quotients, on a whole block. Replaces m by g = gcd(a, m) and a by
 * some x with x a = g (mod m), for m >= 1 and |a|, m < 2^50. A rough quotient is still a valid
 * step, so no division is needed; a finished lane gets quotient 0 and stands still. */
INLINE void extended_gcd(size_t chains, vec *a, vec *m)
{
    vec from_a[DEEP_CHAINS], from_m[DEEP_CHAINS];
    EACH_OF (u, chains) {
        from_a[u] = vec_all(1);
        from_m[u] = vec_all(0);
    }
    vec unfinished;
    do {
        EACH_OF (u, chains) {
            vec quotient = round_product(m[u], vec_rough_reciprocal(a[u]));
            m[u] = vec_fnma(quotient, a[u], m[u]);
            from_m[u] = vec_fnma(quotient, from_a[u], from_m[u]);
        }
        unfinished = vec_all(0);
        EACH_OF (u, chains) {
            vec quotient = round_product(a[u], vec_rough_reciprocal(m[u]));
            a[u] = vec_fnma(quotient, m[u], a[u]);
            from_a[u] = vec_fnma(quotient, from_m[u], from_a[u]);
            unfinished = (vec)((words)unfinished | (words)(a[u] * m[u]));
        }
        unfinished = (vec)((words)unfinished & (words)vec_all(__builtin_inf()));
    } while (mask_bits(vec_ne(unfinished, vec_all(0))));
    EACH_OF (u, chains) {
        vec gcd = a[u] + m[u];
        vec x = vec_select(vec_ne(a[u], vec_all(0)), from_a[u], from_m[u]);
        a[u] = vec_select(vec_lt(gcd, vec_all(0)), -x, x);
        m[u] = vec_abs(gcd);
    }
}

#endif

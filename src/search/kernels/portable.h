/* The primitives for any processor, two lanes wide. Each instruction set supplies the same ones,
 * and they are documented here. */
#ifndef ALPSP_SEARCH_KERNELS_PORTABLE_H
#define ALPSP_SEARCH_KERNELS_PORTABLE_H

#include "search/kernels/lanes.h"

#include <math.h>

#ifdef __FP_FAST_FMA
/* a b + c. Callers do not rely on its being fused. */
INLINE vec vec_fma(vec a, vec b, vec c)
{
    return (vec){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])};
}
#else
#define UNFUSED
INLINE vec vec_fma(vec a, vec b, vec c)
{
    return a * b + c;
}
#endif

/* c - a b, likewise. */
INLINE vec vec_fnma(vec a, vec b, vec c)
{
    return vec_fma(-a, b, c);
}

INLINE vec vec_fms(vec a, vec b, vec c)
{
    return vec_fma(a, b, -c);
}

INLINE lane_mask vec_le(vec a, vec b)
{
    return (lane_mask)(a <= b);
}

INLINE lane_mask vec_lt(vec a, vec b)
{
    return (lane_mask)(a < b);
}

INLINE lane_mask vec_eq(vec a, vec b)
{
    return (lane_mask)(a == b);
}

INLINE lane_mask vec_ne(vec a, vec b)
{
    return (lane_mask)(a != b);
}

/* Bit i tells whether lane i is set. */
INLINE uint32_t mask_bits(lane_mask mask)
{
    return (uint32_t)((mask[0] & 1) | (mask[1] & 2));
}

/* The lanes whose word has the single bit of `bit`. */
INLINE lane_mask words_have(words w, words bit)
{
    return (lane_mask)((w & bit) != 0);
}

INLINE lane_mask words_zero(words w)
{
    return (lane_mask)(w == 0);
}

INLINE vec vec_select(lane_mask mask, vec yes, vec no)
{
    return (vec)((mask & (lane_mask)yes) | (~mask & (lane_mask)no));
}

INLINE vec vec_min(vec a, vec b)
{
    return vec_select(vec_lt(a, b), a, b);
}

INLINE fractions fractions_min(fractions a, fractions b)
{
    EACH_OF (half, 2 * LANES)
        a[half] = MIN_OF(a[half], b[half]);
    return a;
}

/* The lesser of a >= 0 and |b|, or up to 2^-20 of that less. Such doubles are ordered as their bits
 * are, and a minimum of integers is one instruction where that of doubles is four. */
INLINE vec vec_min_abs(vec a, vec b)
{
    return (vec)fractions_min((fractions)a, (fractions)vec_abs(b));
}

/* Bit i tells whether half i of a is at most that of b. */
INLINE uint32_t fractions_le(fractions a, fractions b)
{
    fractions bits = (fractions)(a <= b) & (fractions){1, 2, 4, 8};
    return bits[0] | bits[1] | bits[2] | bits[3];
}

INLINE vec vec_floor(vec a)
{
    return (vec){floor(a[0]), floor(a[1])};
}

/* a minus the nearest integer, for |a| < 2^51. */
INLINE vec vec_fraction(vec a)
{
    return a - ((a + ROUNDER) - ROUNDER);
}

/* 1/a, to a relative error of 2^-52. */
INLINE vec vec_reciprocal(vec a)
{
    return 1 / a;
}

/* 1/a to a relative error of 1/16, and 0 for a = 0. */
INLINE vec vec_rough_reciprocal(vec a)
{
    return (vec)(vec_ne(a, vec_all(0)) & (lane_mask)mirrored(a));
}

/* Stores the lanes named in `bits` side by side, bit for bit. May overwrite a whole vector. */
INLINE void vec_pack(double *to, uint32_t bits, vec a)
{
    words w = (words)a;
    uint64_t lanes[2] = {bits & 1 ? w[0] : w[1], w[1]};
    memcpy(to, lanes, sizeof lanes);
}

#endif

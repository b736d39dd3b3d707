/* The cofactors x that a product P of primes of n = P x may still have: a progression with an end.
 */
#ifndef ALPSP_SEARCH_ORDERS_TERMS_H
#define ALPSP_SEARCH_ORDERS_TERMS_H

#include "arith/modular.h"
#include "base/guard.h"

/* first, first + step, ... up to `last`, which is below 2^90. The step may be 0 if the first is the
 * only one, so it never outgrows two words. */
struct terms {
    uint128_t first, step, last;
};

/* A division of single words is several times faster. */
static inline uint128_t quotient_128(uint128_t a, uint128_t b)
{
    return (a | b) >> 64 ? a / b : (uint64_t)a / (uint64_t)b;
}

/* Needs x < 2^126. */
static inline double rough_128(uint128_t x)
{
    return (double)(int64_t)(x >> 63) * 0x1p63 + (double)(int64_t)(x & INT64_MAX);
}

static inline uint128_t terms_count(const struct terms *terms)
{
    return terms->step ? quotient_128(terms->last - terms->first, terms->step) + 1 : 1;
}

/* The same, to within 1. */
static inline double terms_size(const struct terms *terms)
{
    return terms->step ? rough_128(terms->last - terms->first) / rough_128(terms->step) + 1 : 1;
}

/* Both return whether any term is left, and spoil the terms if none is. The first keeps those in a
 * closed range. */
static inline bool terms_clip(struct terms *terms, uint128_t low, uint128_t high)
{
    terms->last = MIN_OF(terms->last, high);
    if (terms->first < low && terms->step)
        terms->first += (quotient_128(low - terms->first - 1, terms->step) + 1) * terms->step;
    return low <= terms->first && terms->first <= terms->last;
}

static inline uint64_t product_modulo(uint64_t a, uint128_t b, uint64_t m)
{
    return remainder_128(a == 1 ? b : (uint128_t)a * remainder_128(b, m), m);
}

/* The second keeps the x with factor x = residue modulo m, for a residue below m < 2^63. */
static inline bool terms_thin(struct terms *terms, uint128_t factor, uint64_t residue, uint64_t m)
{
    REQUIRE(m > 0);
    uint64_t times = factor == 1 ? 1 : remainder_128(factor, m);
    uint64_t step = product_modulo(times, terms->step, m),
             now = product_modulo(times, terms->first, m);
    uint64_t gap = residue - now + (residue < now ? m : 0);
    if (!step)
        return !gap;
    /* A prime modulus, which is common, needs no gcd. */
    uint64_t inverse = m & 1 ? inverse_64(step, m) : 0;
    if (!inverse) {
        uint64_t common = gcd_64(step, m);
        if (remainder_64(gap, common))
            return false;
        m /= common;
        gap /= common;
        inverse = inverse_64(step / common, m);
    }
    uint128_t skipped, room = terms->last - terms->first;
    if (__builtin_mul_overflow(terms->step, remainder_128((uint128_t)gap * inverse, m), &skipped) ||
        skipped > room)
        return false;
    terms->first += skipped;
    if (__builtin_mul_overflow(terms->step, m, &terms->step) || terms->step > room - skipped)
        terms->step = 0;
    return true;
}

/* The residue of 1 or -1 modulo m. */
static inline uint64_t sign_modulo(int32_t sign, uint64_t m)
{
    return sign < 0 ? m - 1 : m > 1;
}

#endif

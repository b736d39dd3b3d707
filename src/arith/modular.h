/* Remainders, gcds, inverses, powers and Montgomery products. */
#ifndef ALPSP_ARITH_MODULAR_H
#define ALPSP_ARITH_MODULAR_H

#include "base/guard.h"
#include "base/integers.h"

#define ODD_PRIMES_TO_53 UINT64_C(16294579238595022365) /* their product */

/* Past this many words, one power takes so long that a loop must be able to stop within it. */
#define SLOW_WORDS 64

static inline bool must_stop_for(const mpz_t m)
{
    return mpz_size(m) > SLOW_WORDS && must_stop();
}

/* base^exponent mod m, for m > 1. The result must be another variable than those two. */
void power_mpz(mpz_t result, uint64_t base, const mpz_t exponent, const mpz_t m);

uint64_t gcd_64(uint64_t a, uint64_t b);
uint128_t gcd_128(uint128_t a, uint128_t b);

/* The x in [0, m) with a x = 1 (mod m), or 0 when there is none. Needs 2 <= m < 2^63. */
uint64_t inverse_64(uint64_t a, uint64_t m);

/* The same for 2 <= m < 2^127. */
uint128_t inverse_128(uint128_t a, uint128_t m);

/* a mod m, by the narrowest division that holds both: it is several times faster. */
static inline uint64_t remainder_64(uint64_t a, uint64_t m)
{
    return (a | m) >> 32 ? a % m : (uint32_t)a % (uint32_t)m;
}

static inline uint64_t remainder_128(uint128_t a, uint64_t m)
{
    return a >> 64 ? (uint64_t)(a % m) : remainder_64((uint64_t)a, m);
}

/* The inverse of an odd m modulo 2^64. Each Newton step doubles the 5 correct bits of 3m xor 2. */
static inline uint64_t word_inverse(uint64_t m)
{
    uint64_t x = (3 * m) ^ 2;
    for (uint32_t i = 0; i < 4; i++)
        x *= 2 - m * x;
    return x;
}

/* x / 2^64 mod m, for odd m, x < m 2^64 and inverse = word_inverse(m). */
static inline uint64_t montgomery_reduce(uint128_t x, uint64_t m, uint64_t inverse)
{
    uint64_t high = (uint64_t)(x >> 64);
    uint64_t correction = (uint64_t)((uint128_t)((uint64_t)x * inverse) * m >> 64);
    return high < correction ? high - correction + m : high - correction;
}

static inline uint64_t montgomery_product(uint64_t a, uint64_t b, uint64_t m, uint64_t inverse)
{
    return montgomery_reduce((uint128_t)a * b, m, inverse);
}

#endif

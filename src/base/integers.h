/* Two-word integers, and their passage to and from GMP.
 *
 * One naming rule holds throughout: name_64 works on one word, name_128 on two, name_mpz on GMP. */
#ifndef ALPSP_BASE_INTEGERS_H
#define ALPSP_BASE_INTEGERS_H

#include <gmp.h>
#include <stdbool.h>
#include <stdint.h>

typedef unsigned __int128 uint128_t;
typedef __int128 int128_t;

_Static_assert(GMP_LIMB_BITS == 64 && sizeof(long) == 8, "alpsp needs a 64-bit target");

#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))
#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))

static inline uint64_t abs_64(int64_t x)
{
    return x < 0 ? -(uint64_t)x : (uint64_t)x;
}

static inline uint128_t abs_128(int128_t x)
{
    return x < 0 ? -(uint128_t)x : (uint128_t)x;
}

static inline uint32_t bit_length_128(uint128_t x)
{
    if (x > UINT64_MAX)
        return 128 - (uint32_t)__builtin_clzll((uint64_t)(x >> 64));
    return x ? 64 - (uint32_t)__builtin_clzll((uint64_t)x) : 0;
}

/* Turns a word into its little-endian form, or back. */
static inline uint64_t little_endian_64(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline void to_mpz_128(mpz_t z, uint128_t x)
{
    mp_limb_t *limbs = mpz_limbs_write(z, 2);
    limbs[0] = (uint64_t)x;
    limbs[1] = (uint64_t)(x >> 64);
    mpz_limbs_finish(z, 2);
}

static inline bool fits_128(const mpz_t z)
{
    return mpz_sgn(z) >= 0 && mpz_size(z) <= 2;
}

/* The low 128 bits of |z|. */
static inline uint128_t from_mpz_128(const mpz_t z)
{
    return (uint128_t)mpz_getlimbn(z, 1) << 64 | mpz_getlimbn(z, 0);
}

#endif

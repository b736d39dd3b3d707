/* Vectors of doubles, and what GCC's vector extensions do with them on every instruction set.
 *
 * One place of a vector is a lane. A file that compiles the kernels for an instruction set first
 * defines LANES, TARGET and perhaps LANE_MASK; the defaults suit any processor. */
#ifndef ALPSP_SEARCH_KERNELS_LANES_H
#define ALPSP_SEARCH_KERNELS_LANES_H

#include "search/kernels/kernels.h"

#include <string.h>

#ifndef LANES
#define LANES 2
#define TARGET
#endif

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef int64_t signed_words __attribute__((vector_size(8 * LANES)));

/* The result of a comparison. */
#ifdef LANE_MASK
typedef LANE_MASK lane_mask;
#else
typedef signed_words lane_mask;
#endif

#define KERNEL static __attribute__((unused)) TARGET
#define INLINE static inline __attribute__((always_inline)) TARGET

/* A modular product is a chain of dependent instructions, so several vectors must be in flight to
 * keep the multiply units busy. Four do where a loop has other work too; a bare chain needs eight.
 * A block is the items of that many vectors. */
#define CHAINS 4
#define BLOCK ((size_t)CHAINS * LANES)
#define DEEP_CHAINS 8
#define DEEP_BLOCK ((size_t)DEEP_CHAINS * LANES)

#define EACH_OF(u, chains) _Pragma("GCC unroll 12") for (size_t u = 0; (u) < (chains); (u)++)
#define EACH_CHAIN(u) EACH_OF (u, CHAINS)
#define EACH_DEEP_CHAIN(u) EACH_OF (u, DEEP_CHAINS)

/* Adding this to |a| < 2^51 and taking it away again rounds a to an integer. */
#define ROUNDER 0x1.8p52

typedef uint64_t words __attribute__((vector_size(8 * LANES)));
typedef uint32_t fractions __attribute__((vector_size(8 * LANES)));

INLINE vec vec_all(double value)
{
    return value - (vec){0};
}

INLINE vec vec_load(const double *from)
{
    vec a;
    memcpy(&a, from, sizeof a);
    return a;
}

INLINE void vec_store(double *to, vec a)
{
    memcpy(to, &a, sizeof a);
}

/* 0, 1, 2, ... */
INLINE vec vec_steps(void)
{
    static const double steps[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    return vec_load(steps);
}

INLINE vec vec_abs(vec a)
{
    return (vec)((words)a & (UINT64_MAX >> 1));
}

/* Within 5.1% of 1/a, for a other than 0. The bits of a double are nearly its logarithm. */
INLINE vec mirrored(vec a)
{
    return (vec)(UINT64_C(0x7fde623822fc16e6) - (words)a);
}

INLINE double least_lane(vec a)
{
    double least = a[0];
    EACH_OF (lane, LANES)
        least = MIN_OF(least, a[lane]);
    return least;
}

/* Two vectors of fractions in 32-bit fixed point, side by side in each lane. Needs |a|, |b| < 2^19:
 * the sum then has a 2^32 mod 2^32 as its low half. */
INLINE fractions fixed_points(vec a, vec b)
{
    return (fractions)(((words)(a + 0x1.8p20) & UINT32_MAX) | (words)(b + 0x1.8p20) << 32);
}

/* Signed primes s, from a table of the (s - 1)/2. */
INLINE vec load_primes(const int32_t *table)
{
    typedef int32_t half_words __attribute__((vector_size(4 * LANES)));
    half_words packed;
    memcpy(&packed, table, sizeof packed);
    return 2 * __builtin_convertvector(packed, vec) + 1;
}

/* The bits of the lanes that hold items, for a vector at `at` in an array of `count`. */
INLINE uint32_t lanes_within(size_t at, size_t count)
{
    size_t left = at < count ? count - at : 0;
    return (1U << MIN_OF(left, LANES)) - 1;
}

INLINE size_t lane_count(uint32_t bits)
{
    return (size_t)__builtin_popcount(bits);
}

/* Fills the block after the last item, so that idle lanes compute on harmless values. */
INLINE void pad_block(double *end, double value)
{
    EACH_DEEP_CHAIN (u)
        vec_store(end + u * LANES, vec_all(value));
}

#endif

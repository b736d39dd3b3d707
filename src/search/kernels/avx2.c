/* The kernels for AVX2 with FMA, four lanes wide. portable.h documents the primitives. */
#include "search/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 4
#define TARGET __attribute__((target("avx2,fma,popcnt")))
#define OWN_PRIMITIVES
#define KERNELS kernels_avx2
#define KERNELS_NAME "avx2"

#include "search/kernels/lanes.h"

#define vec_fma _mm256_fmadd_pd
#define vec_fnma _mm256_fnmadd_pd
#define vec_fms _mm256_fmsub_pd
#define vec_le(a, b) ((lane_mask)_mm256_cmp_pd(a, b, _CMP_LE_OQ))
#define vec_lt(a, b) ((lane_mask)_mm256_cmp_pd(a, b, _CMP_LT_OQ))
#define vec_eq(a, b) ((lane_mask)_mm256_cmp_pd(a, b, _CMP_EQ_OQ))
#define vec_ne(a, b) ((lane_mask)_mm256_cmp_pd(a, b, _CMP_NEQ_OQ))
#define mask_bits(mask) ((uint32_t)_mm256_movemask_pd((vec)(mask)))
#define words_have(w, bit) ((lane_mask)(((w) & (bit)) == (bit)))
#define words_zero(w) ((lane_mask)((w) == 0))
#define vec_select(mask, yes, no) _mm256_blendv_pd(no, yes, (vec)(mask))
#define vec_min _mm256_min_pd
#define vec_min_abs(a, b) _mm256_min_pd(a, vec_abs(b))
#define vec_floor _mm256_floor_pd
#define fractions_min(a, b) ((fractions)_mm256_min_epu32((__m256i)(a), (__m256i)(b)))
#define fractions_le(a, b) ((uint32_t)_mm256_movemask_ps((__m256)(fractions_min(a, b) == (a))))
#define vec_reciprocal(a) (1 / (a))
#define vec_rough_reciprocal(a) ((vec)(vec_ne(a, vec_all(0)) & (lane_mask)mirrored(a)))

INLINE vec vec_fraction(vec a)
{
    return a - ((a + ROUNDER) - ROUNDER);
}

INLINE void vec_pack(double *to, uint32_t bits, vec a)
{
    /* For each mask, the two 32-bit halves to fetch for each lane. */
#define LANE(i) (2 * (i) + ((2 * (i) + UINT64_C(1)) << 32))
    static const words fetch[16] = {
        {LANE(0)},
        {LANE(0)},
        {LANE(1)},
        {LANE(0), LANE(1)},
        {LANE(2)},
        {LANE(0), LANE(2)},
        {LANE(1), LANE(2)},
        {LANE(0), LANE(1), LANE(2)},
        {LANE(3)},
        {LANE(0), LANE(3)},
        {LANE(1), LANE(3)},
        {LANE(0), LANE(1), LANE(3)},
        {LANE(2), LANE(3)},
        {LANE(0), LANE(2), LANE(3)},
        {LANE(1), LANE(2), LANE(3)},
        {LANE(0), LANE(1), LANE(2), LANE(3)},
    };
    vec_store(to, (vec)_mm256_permutevar8x32_ps((__m256)a, (__m256i)fetch[bits]));
}

#include "search/kernels/all.h"
#endif

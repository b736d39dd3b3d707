/* The kernels for AVX-512 F and DQ, eight lanes wide. portable.h documents the primitives. */
#include "search/kernels/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx512f,avx512dq,popcnt")))
#define OWN_PRIMITIVES
#define KERNELS kernels_avx512
#define KERNELS_NAME "avx512"
#define LANE_MASK __mmask8

#include "search/kernels/lanes.h"

/* GCC's unoptimised forms of these intrinsics pass their masks with the wrong sign. */
#pragma GCC diagnostic ignored "-Wsign-conversion"

#define vec_fma _mm512_fmadd_pd
#define vec_fnma _mm512_fnmadd_pd
#define vec_fms _mm512_fmsub_pd
#define vec_le(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LE_OQ)
#define vec_lt(a, b) _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ)
#define vec_eq(a, b) _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ)
#define vec_ne(a, b) _mm512_cmp_pd_mask(a, b, _CMP_NEQ_OQ)
#define mask_bits(mask) ((uint32_t)(mask))
#define words_have(w, bit) _mm512_test_epi64_mask((__m512i)(w), (__m512i)(bit))
#define words_zero(w) _mm512_testn_epi64_mask((__m512i)(w), (__m512i)(w))
#define vec_select(mask, yes, no) _mm512_mask_blend_pd(mask, no, yes)
#define vec_min _mm512_min_pd
#define vec_min_abs(a, b) _mm512_range_pd(a, b, 10)
#define vec_floor(a) _mm512_roundscale_pd(a, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC)
#define vec_fraction(a) _mm512_reduce_pd(a, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC)
#define fractions_le(a, b) ((uint32_t)_mm512_cmple_epu32_mask((__m512i)(a), (__m512i)(b)))
#define fractions_min(a, b) ((fractions)_mm512_min_epu32((__m512i)(a), (__m512i)(b)))

/* Two Newton steps from 14 bits take a third of the time of a division. */
INLINE vec vec_reciprocal(vec a)
{
    vec x = _mm512_rcp14_pd(a);
    x = vec_fma(x, vec_fnma(a, x, vec_all(1)), x);
    return vec_fma(x, vec_fnma(a, x, vec_all(1)), x);
}

INLINE vec vec_rough_reciprocal(vec a)
{
    return _mm512_maskz_rcp14_pd(vec_ne(a, vec_all(0)), a);
}

INLINE void vec_pack(double *to, uint32_t bits, vec a)
{
    vec_store(to, _mm512_mask_compress_pd(a, (__mmask8)bits, a));
}

#include "search/kernels/all.h"
#endif

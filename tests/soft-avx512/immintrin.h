/* The intrinsics of kernels/avx512.c, done lane by lane, so that its eight lanes can be tested
 * where there is only AVX2. doc/source.md says how to build with this. */
#pragma GCC system_header
#include_next <immintrin.h>

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#define SOFT_TARGET __target__("avx2,fma,popcnt")
#define target(features) SOFT_TARGET /* so that the compiler emits no AVX-512 of its own */
#define SOFT static inline __attribute__((always_inline, SOFT_TARGET))

typedef uint64_t soft_words __attribute__((vector_size(64)));
typedef uint32_t soft_halves __attribute__((vector_size(64)));

/* The bodies of functions whose lane or bit i is `value`. */
#define RETURN_LANES(type, value)                                                                  \
    type lanes = {0};                                                                              \
    for (size_t i = 0; i < sizeof lanes / sizeof lanes[0]; i++)                                    \
        lanes[i] = value;                                                                          \
    return lanes
#define RETURN_BITS(count, value)                                                                  \
    uint32_t bits = 0;                                                                             \
    for (size_t i = 0; i < count; i++)                                                             \
        bits |= (uint32_t)(value) << i;                                                            \
    return bits

SOFT __m512d soft_fma(__m512d a, __m512d b, __m512d c)
{
    RETURN_LANES(__m512d, fma(a[i], b[i], c[i]));
}

SOFT __mmask8 soft_compare(__m512d a, __m512d b, int32_t how)
{
    RETURN_BITS(8, how == _CMP_LE_OQ    ? islessequal(a[i], b[i])
                   : how == _CMP_LT_OQ  ? isless(a[i], b[i])
                   : how == _CMP_EQ_OQ  ? a[i] == b[i]
                   : how == _CMP_NEQ_OQ ? islessgreater(a[i], b[i])
                                        : (abort(), 0));
}

SOFT __mmask8 soft_test(__m512i a, __m512i b)
{
    RETURN_BITS(8, (a[i] & b[i]) != 0);
}

SOFT __mmask16 soft_fractions_le(soft_halves a, soft_halves b)
{
    RETURN_BITS(16, a[i] <= b[i]);
}

SOFT soft_halves soft_fractions_min(soft_halves a, soft_halves b)
{
    RETURN_LANES(soft_halves, a[i] < b[i] ? a[i] : b[i]);
}

SOFT __m512d soft_blend(__mmask8 mask, __m512d no, __m512d yes)
{
    RETURN_LANES(__m512d, mask >> i & 1 ? yes[i] : no[i]);
}

SOFT __m512d soft_min(__m512d a, __m512d b)
{
    RETURN_LANES(__m512d, a[i] < b[i] ? a[i] : b[i]);
}

/* Mode 10 is the lesser size, without its sign. */
SOFT __m512d soft_range(__m512d a, __m512d b, int32_t mode)
{
    RETURN_LANES(__m512d, mode == 10 ? fmin(fabs(a[i]), fabs(b[i])) : (abort(), 0));
}

SOFT __m512d soft_round(__m512d a, int32_t mode)
{
    mode &= ~_MM_FROUND_NO_EXC;
    RETURN_LANES(__m512d, mode == _MM_FROUND_TO_NEG_INF       ? floor(a[i])
                          : mode == _MM_FROUND_TO_NEAREST_INT ? nearbyint(a[i])
                                                              : (abort(), 0));
}

SOFT __m512d soft_reduce(__m512d a, int32_t mode)
{
    return a - soft_round(a, mode);
}

/* Cut to 14 bits, up or down as its last bit says, so that it errs by up to 2^-14 either way. */
SOFT __m512d soft_reciprocal(__m512d a)
{
    const uint64_t cut = (UINT64_C(1) << (52 - 14)) - 1;
    soft_words exact = (soft_words)(1 / a);
    return (__m512d)((exact + (-(exact & 1) & cut)) & ~cut);
}

SOFT __m512d soft_compress(__m512d rest, __mmask8 mask, __m512d a)
{
    for (size_t i = 0, kept = 0; i < 8; i++)
        if (mask >> i & 1)
            rest[kept++] = a[i];
    return rest;
}

#define _mm512_fmadd_pd soft_fma
#define _mm512_fnmadd_pd(a, b, c) soft_fma(-(a), b, c)
#define _mm512_fmsub_pd(a, b, c) soft_fma(a, b, -(c))
#define _mm512_cmp_pd_mask soft_compare
#define _mm512_test_epi64_mask soft_test
#define _mm512_testn_epi64_mask(a, b) ((__mmask8)~soft_test(a, b))
#define _mm512_cmple_epu32_mask(a, b) soft_fractions_le((soft_halves)(a), (soft_halves)(b))
#define _mm512_min_epu32(a, b) soft_fractions_min((soft_halves)(a), (soft_halves)(b))
#define _mm512_mask_blend_pd soft_blend
#define _mm512_min_pd soft_min
#define _mm512_range_pd soft_range
#define _mm512_roundscale_pd soft_round
#define _mm512_reduce_pd soft_reduce
#define _mm512_rcp14_pd soft_reciprocal
#define _mm512_maskz_rcp14_pd(mask, a) soft_blend(mask, (__m512d){0}, soft_reciprocal(a))
#define _mm512_mask_compress_pd soft_compress

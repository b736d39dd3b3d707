/* The primitives for 64-bit ARM, two lanes wide. portable.h documents them. */
#ifndef ALPSP_SEARCH_KERNELS_NEON_H
#define ALPSP_SEARCH_KERNELS_NEON_H

#ifdef __aarch64__
#include <arm_neon.h>

#define OWN_PRIMITIVES

#include "search/kernels/lanes.h"

#define vec_fma(a, b, c) vfmaq_f64(c, a, b)
#define vec_fnma(a, b, c) vfmsq_f64(c, a, b)
#define vec_fms(a, b, c) vfmaq_f64(-(c), a, b)
#define vec_le(a, b) ((lane_mask)vcleq_f64(a, b))
#define vec_lt(a, b) ((lane_mask)vcltq_f64(a, b))
#define vec_eq(a, b) ((lane_mask)vceqq_f64(a, b))
#define vec_ne(a, b) (~vec_eq(a, b))
#define words_have(w, bit) ((lane_mask)vtstq_u64((uint64x2_t)(w), (uint64x2_t)(bit)))
#define words_zero(w) ((lane_mask)((w) == 0))
#define vec_select(mask, yes, no) vbslq_f64((uint64x2_t)(mask), yes, no)
#define vec_min_abs(a, b) vec_min(a, vabsq_f64(b))
#define vec_floor vrndmq_f64
#define fractions_min(a, b) ((fractions)vminq_u32((uint32x4_t)(a), (uint32x4_t)(b)))
#define vec_reciprocal(a) (1 / (a))

/* Unlike the minimum on x86, this passes over a NaN in either place. The kernels make one only
 * where a pair has no child, and drop that pair by another test. */
#define vec_min vminnmq_f64

INLINE uint32_t mask_bits(lane_mask mask)
{
    return (uint32_t)vaddvq_u64((uint64x2_t)mask & (uint64x2_t){1, 2});
}

INLINE uint32_t fractions_le(fractions a, fractions b)
{
    return vaddvq_u32(vcleq_u32((uint32x4_t)a, (uint32x4_t)b) & (uint32x4_t){1, 2, 4, 8});
}

INLINE vec vec_fraction(vec a)
{
    return a - vrndnq_f64(a);
}

INLINE vec vec_rough_reciprocal(vec a)
{
    return (vec)(vec_ne(a, vec_all(0)) & (lane_mask)vrecpeq_f64(a));
}

INLINE void vec_pack(double *to, uint32_t bits, vec a)
{
    vec_store(to, vec_select(vdupq_n_u64(-(uint64_t)(bits & 1)), a, vdupq_laneq_f64(a, 1)));
}
#endif

#endif

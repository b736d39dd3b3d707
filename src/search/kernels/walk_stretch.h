/* Walk: the inner loop, along one class for each of a vector of D. */
#ifndef ALPSP_SEARCH_KERNELS_WALK_STRETCH_H
#define ALPSP_SEARCH_KERNELS_WALK_STRETCH_H

#include "search/kernels/residues.h"

#define EACH_SIGN(side) _Pragma("GCC unroll 2") for (size_t side = 0; (side) < 2; (side)++)

/* Walks v = +-start (mod step), low <= v <= high, where +-v is u or Delta. */
struct stretch {
    vec multiplier, start, step, low, high;
    bool of_orders;
    vec first[2]; /* the least v for each sign; filled in here */
};

/* Hits are frequent and unpredictable, so the loop only notes them, and they are read out later. */
#define NOTED_STEPS 256

struct noted_step {
    uint32_t bits; /* a byte of lanes for each of: +v and D, +v and -D, -v and D, -v and -D */
    uint32_t chain;
    uint64_t step;
};

#define HELD_HITS 256 /* and then filtered this many at a time */

struct walker {
    struct walk walk;
    size_t count;
    LANE_ARRAY(multiplier, HELD_HITS);
    LANE_ARRAY(order, HELD_HITS);
};

/* With T = S s_q - 1, N - 1 = (T/D) (T + 1 + D), and lambda(P) must divide it. Where T is too large
 * to divide exactly, D times that is tested. Few hits pass. */
KERNEL void pass_on_hits(struct walker *walker)
{
    const struct walk *walk = &walker->walk;
    struct modulus lambda = modulus_of(vec_all((double)walk->lambda));
    vec preproduct = reduce(vec_all((double)walk->preproduct), lambda);
    pad_block(walker->multiplier + walker->count, 1);
    pad_block(walker->order + walker->count, 1);
    for (size_t at = 0; at < walker->count; at += LANES) {
        vec multiplier = vec_load(walker->multiplier + at), order = vec_load(walker->order + at);
        vec t = mulmod(preproduct, order + 1, lambda) - 1;
        vec whole = (double)walk->preproduct * (order + 1) - 1;
        vec front = vec_select(vec_lt(vec_abs(whole), vec_all(0x1p49)),
                               round_product(whole, vec_reciprocal(multiplier)), t);
        front = mulmod(reduce(front, lambda), t + 1 + multiplier, lambda);
        uint32_t bits = mask_bits(vec_eq(front, vec_all(0)));
        for (bits &= lanes_within(at, walker->count); bits; bits &= bits - 1)
            walk->hit(walk->context, (int64_t)multiplier[__builtin_ctz(bits)],
                      (int64_t)order[__builtin_ctz(bits)]);
    }
    walker->count = 0;
}

INLINE void report_hits(bool direct, struct walker *walker, const struct stretch stretches[CHAINS],
                        const struct noted_step *notes, size_t count)
{
    const struct walk *walk = &walker->walk;
    for (size_t i = 0; i < count; i++)
        for (uint32_t bits = notes[i].bits; bits; bits &= bits - 1) {
            const struct stretch *stretch = &stretches[notes[i].chain];
            int32_t place = __builtin_ctz(bits), lane = place & 7, side = place >> 4;
            double v =
                stretch->first[side][lane] + (double)(int64_t)notes[i].step * stretch->step[lane];
            double multiplier = (1 - (place >> 2 & 2)) * stretch->multiplier[lane];
            int64_t product = (walk->preproduct - 1) * (walk->preproduct + (int64_t)multiplier);
            v *= 1 - 2 * side;
            if (direct) {
                walker->multiplier[walker->count] = multiplier;
                walker->order[walker->count] = stretch->of_orders ? v : (double)product / v;
                if (++walker->count == HELD_HITS)
                    pass_on_hits(walker);
            } else {
                walk->hit(walk->context, (int64_t)multiplier,
                          stretch->of_orders ? (int64_t)v : product / (int64_t)v);
            }
        }
}

/* The lanes in which v divides common times `plus`, and in the next byte times `minus`. */
INLINE uint32_t dividing_lanes(bool direct, vec v, vec common, vec plus, vec minus)
{
    struct modulus m = modulus_of(v);
    vec factor = direct ? common : reduce(common, m);
    return mask_bits(vec_eq(mulmod_if(direct, factor, plus, m), vec_all(0))) |
           mask_bits(vec_eq(mulmod_if(direct, factor, minus, m), vec_all(0))) << 8;
}

/* Most stretches have a step or two, so all are set up first and read out last, to overlap. */
INLINE uint64_t walk_stretches_in(bool direct, struct walker *walker,
                                  struct stretch stretches[CHAINS])
{
    EACH_CHAIN (u) {
        struct stretch *stretch = &stretches[u];
        struct modulus step = modulus_of(stretch->step);
        EACH_SIGN (side) {
            vec v = reduce((side ? -stretch->start : stretch->start) - stretch->low, step);
            stretch->first[side] =
                vec_select(vec_lt(v, vec_all(0)), v + step.value, v) + stretch->low;
        }
    }
    vec preproduct = vec_all((double)walker->walk.preproduct), common = preproduct - 1;
    struct noted_step notes[NOTED_STEPS];
    size_t count = 0;
    uint64_t tried = 0;
    for (uint32_t u = 0; u < CHAINS; u++) {
        const struct stretch *stretch = &stretches[u];
        vec plus = preproduct + stretch->multiplier, minus = preproduct - stretch->multiplier;
        vec up = stretch->first[0], down = stretch->first[1];
        for (uint64_t i = 0;; i++, up += stretch->step, down += stretch->step) {
            uint32_t live =
                mask_bits(vec_le(up, stretch->high)) | mask_bits(vec_le(down, stretch->high)) << 16;
            if (!live)
                break;
            uint32_t bits = dividing_lanes(direct, up, common, plus, minus) |
                            dividing_lanes(direct, down, common, plus, minus) << 16;
            bits &= live * 0x101;
            notes[count] = (struct noted_step){bits, u, i};
            count += bits != 0;
            tried += lane_count(live);
            if (count == NOTED_STEPS) {
                report_hits(direct, walker, stretches, notes, count);
                count = 0;
            }
        }
    }
    report_hits(direct, walker, stretches, notes, count);
    return tried;
}

KERNEL uint64_t walk_stretches(struct walker *walker, struct stretch stretches[CHAINS])
{
    return abs_64(walker->walk.preproduct) < WALK_NARROW_LIMIT
               ? walk_stretches_in(true, walker, stretches)
               : walk_stretches_in(false, walker, stretches);
}

#endif

/* Walk: the completions of a preproduct, without factoring. One value of D a lane.
 *
 * With S the signed preproduct, u = s_q - 1 and a signed D, a completion has
 *
 *     u Delta = (S - 1)(S + D),    Delta = -S^2 (mod D),    u = 1/S - 1 (mod D),    u even.
 *
 * Either |Delta| is at most some split or |u| is at most the product over that split, so walking
 * both classes up to there and testing divisibility finds every solution. The CD method walks
 * Delta alone. D and -D share their classes, and so share each reciprocal. */
#ifndef ALPSP_SEARCH_KERNELS_WALK_H
#define ALPSP_SEARCH_KERNELS_WALK_H

#include "search/kernels/walk_stretch.h"

/* The second walk needs an inverse, which costs about as much as this many steps of the first.
 * From 4 to 16, the time for all P < 10^4 hardly changes. */
#define INVERSE_STEPS 4

/* How far the two walks must go, for some values of D. */
struct extremes {
    double least_delta, most_delta, most_order;
};

/* For the odd or the even D up to `multiplier`. */
INLINE struct extremes extremes_up_to(const struct walk *walk, double multiplier, bool odd)
{
    double size = (double)abs_64(walk->preproduct), common = (double)abs_64(walk->preproduct - 1);
    double product = (walk->both_ends ? common * (size + multiplier) : 2 * size * (size + 1));
    double largest_order = walk->order_scale * __builtin_sqrt(multiplier) + 2;
    struct extremes extremes = {.most_delta = product * LIMIT_SLACK / (double)walk->least_order};
    /* For odd D the even u are twice as sparse, which moves the best split. */
    double split = __builtin_sqrt(odd ? product / 2 : product);
    if (walk->both_ends && split + INVERSE_STEPS * multiplier < extremes.most_delta) {
        extremes.most_delta = split;
        extremes.most_order = MIN_OF(product * LIMIT_SLACK / split, largest_order);
    }
    extremes.least_delta = common * (size - multiplier) / largest_order / LIMIT_SLACK;
    extremes.least_delta = MAX_OF(MIN_OF(extremes.least_delta, extremes.most_delta + 1), 1);
    return extremes;
}

/* Walks from 1 to BLOCK ascending values of D, all odd or all even. */
INLINE uint64_t walk_block(struct walker *walker, const double *multipliers, size_t count, bool odd)
{
    const struct walk *walk = &walker->walk;
    struct extremes extremes = extremes_up_to(walk, multipliers[count - 1], odd);
    struct stretch stretches[CHAINS];
    lane_mask live[CHAINS];
    vec inverse[CHAINS], gcd[CHAINS];
    uint64_t tried = 0;
    EACH_CHAIN (u) {
        struct modulus m = modulus_of(vec_load(multipliers + u * LANES));
        live[u] = vec_lt(vec_steps() + (int32_t)(u * LANES), vec_all((int32_t)count));
        inverse[u] = reduce(vec_all((double)walk->preproduct), m);
        gcd[u] = m.value;
        stretches[u].multiplier = stretches[u].step = m.value;
        stretches[u].start = -mulmod(inverse[u], inverse[u], m);
        stretches[u].low = vec_floor(vec_all(extremes.least_delta));
        stretches[u].high =
            vec_select(live[u], vec_floor(vec_all(extremes.most_delta)), vec_all(0));
        stretches[u].of_orders = false;
    }
    tried += walk_stretches(walker, stretches);
    if (extremes.most_order < (double)walk->least_order)
        return tried;
    extended_gcd(CHAINS, inverse, gcd);
    EACH_CHAIN (u) {
        struct stretch *stretch = &stretches[u];
        stretch->start = inverse[u] - 1;
        if (odd) { /* D + 1 is even, and 1 modulo D */
            stretch->step *= 2;
            stretch->start =
                mulmod(stretch->start, stretch->multiplier + 1, modulus_of(stretch->step));
        }
        stretch->low = vec_all((double)walk->least_order);
        stretch->high = vec_select(live[u] & vec_eq(gcd[u], vec_all(1)),
                                   vec_floor(vec_all(extremes.most_order)), vec_all(0));
        stretch->of_orders = true;
    }
    tried += walk_stretches(walker, stretches);
    return tried;
}

/* Walks every other D from `begin` on. Those that share a prime with P get no lane. */
INLINE uint64_t walk_alternate(struct walker *walker, uint32_t begin, uint32_t end)
{
    const struct walk *walk = &walker->walk;
    double waiting[BLOCK + DEEP_BLOCK + LANES];
    size_t count = 0;
    uint64_t tried = 0;
    for (uint32_t at = begin; at < end || count;) {
        for (; at < end && count < BLOCK; at += 2 * LANES) {
            vec multiplier = 2 * vec_steps() + (int32_t)at;
            lane_mask wanted = vec_lt(multiplier, vec_all(end));
            for (uint32_t i = 0; i < walk->skipped_count; i++)
                wanted &= vec_ne(reduce(multiplier, modulus_of(vec_all((double)walk->skipped[i]))),
                                 vec_all(0));
            vec_pack(waiting + count, mask_bits(wanted), multiplier);
            count += lane_count(mask_bits(wanted));
        }
        size_t taken = MIN_OF(count, BLOCK);
        pad_block(waiting + count, 1);
        if (taken)
            tried += walk_block(walker, waiting, taken, begin & 1);
        vec_store(waiting, vec_load(waiting + taken));
        count -= taken;
    }
    return tried;
}

KERNEL uint64_t walk_kernel(const struct walk *walk, uint32_t begin, uint32_t end)
{
    struct walker walker;
    uint64_t tried = 0;
    walker.walk = *walk;
    walker.count = 0;
    for (uint32_t first = begin; first < begin + 2; first++)
        tried += walk_alternate(&walker, first, end);
    pass_on_hits(&walker);
    return tried;
}

#endif

/* Walk: the completions of a preproduct, without factoring. One value of D a lane.
 *
 * With S the signed preproduct, u = s_q - 1 and a signed D, a completion has
 *
 *     u Delta = (S - 1)(S + D),    Delta = -S^2 (mod D),    u = 1/S - 1 (mod D),    u even.
 *
 * Either |Delta| is at most some split or |u| is at most the product over that split, so walking
 * both classes up to there and testing divisibility finds every solution. The CD method walks
 * Delta alone. D and -D share their classes, and so share each reciprocal. */

/* The second walk needs an inverse, which costs about as much as this many steps of the first. */
#define INVERSE_STEPS 4

/* Walks v = start (mod step), low <= v <= high, where v is `sign` times u or Delta. */
struct stretch {
    vec multiplier, start, step, low, high;
    int64_t sign;
    bool of_orders;
};

static TARGET void report_hits(const struct walk *walk, const struct stretch *stretch, vec v,
                               int64_t side, uint32_t bits)
{
    for (; bits; bits &= bits - 1) {
        int32_t lane = __builtin_ctz(bits);
        int64_t multiplier = side * (int64_t)stretch->multiplier[lane];
        int64_t order = stretch->sign * (int64_t)v[lane];
        if (!stretch->of_orders)
            order = (walk->preproduct - 1) * (walk->preproduct + multiplier) / order;
        walk->hit(walk->context, multiplier, order);
    }
}

INLINE uint64_t walk_stretch(bool narrow, const struct walk *walk, const struct stretch *stretch)
{
    vec preproduct = vec_all((double)walk->preproduct), common = preproduct - 1;
    vec plus = preproduct + stretch->multiplier, minus = preproduct - stretch->multiplier;
    vec step = stretch->step, high = stretch->high;
    vec v = reduce(stretch->start - stretch->low, modulus_of(step));
    v = vec_select(vec_lt(v, vec_all(0)), v + step, v) + stretch->low;
    uint64_t tried = 0;
    for (uint32_t live; (live = mask_bits(vec_le(v, high))); v += step) {
        struct modulus m = modulus_of(v);
        vec factor = narrow ? common : reduce(common, m);
        vec above = mulmod_if(narrow, factor, plus, m), below = mulmod_if(narrow, factor, minus, m);
        tried += lane_count(live);
        if (__builtin_expect(live & mask_bits(vec_eq(above * below, vec_all(0))), 0)) {
            report_hits(walk, stretch, v, 1, live & mask_bits(vec_eq(above, vec_all(0))));
            report_hits(walk, stretch, v, -1, live & mask_bits(vec_eq(below, vec_all(0))));
        }
    }
    return tried;
}

static TARGET uint64_t walk_both_signs(const struct walk *walk, struct stretch *stretch)
{
    uint64_t tried = 0;
    for (stretch->sign = 1; stretch->sign >= -1; stretch->sign -= 2) {
        tried += abs_64(walk->preproduct) < WALK_NARROW_LIMIT ? walk_stretch(true, walk, stretch)
                                                              : walk_stretch(false, walk, stretch);
        stretch->start = -stretch->start;
    }
    return tried;
}

/* Walks Delta for the lanes in `live`, and returns in `rest` how far u must still be walked. */
INLINE uint64_t walk_deltas(const struct walk *walk, vec multiplier, lane_mask live, bool odd,
                            vec *rest)
{
    double size = (double)abs_64(walk->preproduct), common = (double)abs_64(walk->preproduct - 1);
    double over_least = LIMIT_SLACK / (double)walk->least_order;
    vec product = common * (size + multiplier), split = product * over_least;
    vec largest_order = walk->order_scale * vec_sqrt(multiplier) + 2;
    struct modulus m = modulus_of(multiplier);
    *rest = vec_all(0);
    if (walk->both_ends) {
        /* For odd D the even u are twice as sparse, which moves the best split. */
        vec root = vec_sqrt(product * (odd ? 0.5 : 1));
        if (mask_bits(vec_lt(root + INVERSE_STEPS * multiplier, split) & live)) {
            split = root;
            *rest = vec_min(product * vec_reciprocal(root) * LIMIT_SLACK, largest_order);
            *rest = vec_select(live, *rest, vec_all(0));
        }
    } else {
        split = vec_all(2 * size * (size + 1) * over_least);
    }
    vec rest_of_size = reduce(vec_all(size), m);
    vec low = vec_floor(common * (size - multiplier) * vec_reciprocal(largest_order) * 0.999);
    struct stretch stretch = {
        .multiplier = multiplier,
        .start = -mulmod(rest_of_size, rest_of_size, m),
        .step = multiplier,
        .low = vec_select(vec_lt(low, vec_all(1)), vec_all(1), vec_min(low, vec_floor(split) + 1)),
        .high = vec_select(live, split, vec_all(0)),
    };
    return walk_both_signs(walk, &stretch);
}

INLINE uint64_t walk_orders(const struct walk *walk, const vec multiplier[CHAINS], bool odd,
                            const vec rest[CHAINS])
{
    vec inverse[CHAINS], gcd[CHAINS];
    uint64_t tried = 0;
    EACH_CHAIN (u) {
        inverse[u] = reduce(vec_all((double)walk->preproduct), modulus_of(multiplier[u]));
        gcd[u] = multiplier[u];
    }
    extended_gcd(inverse, gcd);
    for (size_t u = 0; u < CHAINS; u++) {
        struct stretch stretch = {
            .multiplier = multiplier[u],
            .start = inverse[u] - 1,
            .step = odd ? 2 * multiplier[u] : multiplier[u],
            .low = vec_all((double)walk->least_order),
            .high = vec_select(vec_eq(gcd[u], vec_all(1)), rest[u], vec_all(0)),
            .of_orders = true,
        };
        if (odd) /* D + 1 is even, and 1 modulo D */
            stretch.start = mulmod(inverse[u] - 1, multiplier[u] + 1, modulus_of(stretch.step));
        tried += walk_both_signs(walk, &stretch);
    }
    return tried;
}

static TARGET uint64_t walk_kernel(const struct walk *walk, uint32_t begin, uint32_t end)
{
    uint64_t tried = 0;
    for (uint32_t first = begin; first < begin + 2; first++)
        for (uint32_t at = first; at < end; at += 2 * BLOCK) {
            vec multiplier[CHAINS], rest[CHAINS];
            uint32_t unfinished = 0;
            for (size_t u = 0; u < CHAINS; u++) {
                multiplier[u] = 2 * vec_steps() + (int32_t)(at + 2 * u * LANES);
                tried += walk_deltas(walk, multiplier[u], vec_lt(multiplier[u], vec_all(end)),
                                     first & 1, &rest[u]);
                unfinished |= mask_bits(vec_lt(vec_all(0), rest[u]));
            }
            if (unfinished)
                tried += walk_orders(walk, multiplier, first & 1, rest);
        }
    return tried;
}

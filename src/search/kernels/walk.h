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

#define EACH_SIGN(side) _Pragma("GCC unroll 2") for (size_t side = 0; (side) < 2; (side)++)

/* Walks v = +-start (mod step), low <= v <= high, where +-v is u or Delta. */
struct stretch {
    vec multiplier, start, step, low, high;
    bool of_orders;
};

/* Hits are frequent and unpredictable, so the loop only notes them, and they are read out later. */
#define NOTED_STEPS 256

struct noted_step {
    uint32_t bits; /* a byte of lanes for each of: +v and D, +v and -D, -v and D, -v and -D */
    uint32_t step;
};

#define HELD_HITS 256

struct walker {
    struct walk walk;
    size_t count;
    LANE_ARRAY(multiplier, HELD_HITS);
    LANE_ARRAY(order, HELD_HITS);
};

/* With T = S s_q - 1, D (N - 1) = T (T + 1 + D), so lambda(P) must divide that. Few hits pass. */
static TARGET void pass_on_hits(struct walker *walker)
{
    const struct walk *walk = &walker->walk;
    struct modulus lambda = modulus_of(vec_all((double)walk->lambda));
    vec preproduct = reduce(vec_all((double)walk->preproduct), lambda);
    pad_block(walker->multiplier + walker->count, 1);
    pad_block(walker->order + walker->count, 1);
    for (size_t at = 0; at < walker->count; at += LANES) {
        vec multiplier = vec_load(walker->multiplier + at), order = vec_load(walker->order + at);
        vec t = mulmod(preproduct, order + 1, lambda) - 1;
        uint32_t bits = mask_bits(vec_eq(mulmod(t, t + 1 + multiplier, lambda), vec_all(0)));
        for (bits &= lanes_within(at, walker->count); bits; bits &= bits - 1)
            walk->hit(walk->context, (int64_t)multiplier[__builtin_ctz(bits)],
                      (int64_t)order[__builtin_ctz(bits)]);
    }
    walker->count = 0;
}

INLINE void report_hits(bool narrow, struct walker *walker, const struct stretch *stretch,
                        const vec first[2], const struct noted_step *notes, size_t count)
{
    const struct walk *walk = &walker->walk;
    for (size_t i = 0; i < count; i++)
        for (uint32_t bits = notes[i].bits; bits; bits &= bits - 1) {
            int32_t place = __builtin_ctz(bits), lane = place & 7, side = place >> 4;
            double v = first[side][lane] + notes[i].step * stretch->step[lane];
            double multiplier = (1 - (place >> 2 & 2)) * stretch->multiplier[lane];
            int64_t product = (walk->preproduct - 1) * (walk->preproduct + (int64_t)multiplier);
            v *= 1 - 2 * side;
            if (narrow) {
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

INLINE uint64_t walk_stretch(bool narrow, struct walker *walker, const struct stretch *stretch)
{
    vec preproduct = vec_all((double)walker->walk.preproduct), common = preproduct - 1;
    vec plus = preproduct + stretch->multiplier, minus = preproduct - stretch->multiplier;
    struct modulus step = modulus_of(stretch->step);
    vec v[2], high = stretch->high;
    uint64_t tried = 0;
    EACH_SIGN (side) {
        v[side] = reduce((side ? -stretch->start : stretch->start) - stretch->low, step);
        v[side] = vec_select(vec_lt(v[side], vec_all(0)), v[side] + step.value, v[side]);
        v[side] += stretch->low;
    }
    for (uint32_t live = 1; live;) {
        struct noted_step notes[NOTED_STEPS];
        const vec first[2] = {v[0], v[1]};
        size_t count = 0;
        for (uint32_t i = 0; i < NOTED_STEPS; i++) {
            live = mask_bits(vec_le(v[0], high)) | mask_bits(vec_le(v[1], high)) << 16;
            if (!live)
                break;
            uint32_t bits = 0;
            EACH_SIGN (side) {
                struct modulus m = modulus_of(v[side]);
                vec factor = narrow ? common : reduce(common, m);
                uint32_t up = mask_bits(vec_eq(mulmod_if(narrow, factor, plus, m), vec_all(0)));
                uint32_t down = mask_bits(vec_eq(mulmod_if(narrow, factor, minus, m), vec_all(0)));
                bits |= (up | down << 8) << 16 * side;
                v[side] += step.value;
            }
            notes[count] = (struct noted_step){bits & live * 0x101, i};
            count += notes[count].bits != 0;
            tried += lane_count(live);
        }
        report_hits(narrow, walker, stretch, first, notes, count);
    }
    return tried;
}

static TARGET uint64_t walk_both_signs(struct walker *walker, const struct stretch *stretch)
{
    return abs_64(walker->walk.preproduct) < WALK_NARROW_LIMIT
               ? walk_stretch(true, walker, stretch)
               : walk_stretch(false, walker, stretch);
}

/* How far the two walks must go, for some values of D. */
struct reach {
    double least_delta, most_delta, most_order;
};

/* For the odd or the even D up to `multiplier`. */
INLINE struct reach reach_up_to(const struct walk *walk, double multiplier, bool odd)
{
    double size = (double)abs_64(walk->preproduct), common = (double)abs_64(walk->preproduct - 1);
    double product = (walk->both_ends ? common * (size + multiplier) : 2 * size * (size + 1));
    double largest_order = walk->order_scale * __builtin_sqrt(multiplier) + 2;
    struct reach reach = {.most_delta = product * LIMIT_SLACK / (double)walk->least_order};
    /* For odd D the even u are twice as sparse, which moves the best split. */
    double split = __builtin_sqrt(odd ? product / 2 : product);
    if (walk->both_ends && split + INVERSE_STEPS * multiplier < reach.most_delta) {
        reach.most_delta = split;
        reach.most_order = MIN_OF(product * LIMIT_SLACK / split, largest_order);
    }
    reach.least_delta = common * (size - multiplier) / largest_order / LIMIT_SLACK;
    reach.least_delta = MAX_OF(MIN_OF(reach.least_delta, reach.most_delta + 1), 1);
    return reach;
}

/* Walks BLOCK values of D from `first` on, two apart, as far as they are below `end`. */
INLINE uint64_t walk_block(struct walker *walker, uint32_t first, uint32_t end)
{
    const struct walk *walk = &walker->walk;
    struct reach reach = reach_up_to(walk, (double)MIN_OF(first + 2 * BLOCK, end), first & 1);
    struct stretch stretches[CHAINS];
    lane_mask live[CHAINS];
    vec inverse[CHAINS], gcd[CHAINS];
    uint64_t tried = 0;
    EACH_CHAIN (u) {
        struct modulus m = modulus_of(2 * vec_steps() + (int32_t)(first + 2 * u * LANES));
        live[u] = vec_lt(m.value, vec_all(end));
        for (uint32_t i = 0; i < walk->skipped_count; i++)
            live[u] &=
                vec_ne(reduce(m.value, modulus_of(vec_all((double)walk->skipped[i]))), vec_all(0));
        inverse[u] = reduce(vec_all((double)walk->preproduct), m);
        gcd[u] = m.value;
        stretches[u] = (struct stretch){
            .multiplier = m.value,
            .start = -mulmod(inverse[u], inverse[u], m),
            .step = m.value,
            .low = vec_floor(vec_all(reach.least_delta)),
            .high = vec_select(live[u], vec_floor(vec_all(reach.most_delta)), vec_all(0)),
        };
    }
    for (size_t u = 0; u < CHAINS; u++)
        tried += walk_both_signs(walker, &stretches[u]);
    if (reach.most_order < (double)walk->least_order)
        return tried;
    extended_gcd(inverse, gcd);
    EACH_CHAIN (u) {
        struct stretch *stretch = &stretches[u];
        stretch->start = inverse[u] - 1;
        if (first & 1) { /* D + 1 is even, and 1 modulo D */
            stretch->step *= 2;
            stretch->start =
                mulmod(stretch->start, stretch->multiplier + 1, modulus_of(stretch->step));
        }
        stretch->low = vec_all((double)walk->least_order);
        stretch->high = vec_select(live[u] & vec_eq(gcd[u], vec_all(1)),
                                   vec_floor(vec_all(reach.most_order)), vec_all(0));
        stretch->of_orders = true;
    }
    for (size_t u = 0; u < CHAINS; u++)
        tried += walk_both_signs(walker, &stretches[u]);
    return tried;
}

static TARGET uint64_t walk_kernel(const struct walk *walk, uint32_t begin, uint32_t end)
{
    struct walker walker;
    uint64_t tried = 0;
    walker.walk = *walk;
    walker.count = 0;
    for (uint32_t first = begin; first < begin + 2; first++)
        for (uint32_t at = first; at < end; at += 2 * BLOCK)
            tried += walk_block(&walker, at, end);
    pass_on_hits(&walker);
    return tried;
}

/* Walk: the inner loop, along one class for each of a vector of D. */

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

#define HELD_HITS 256 /* and then filtered this many at a time */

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

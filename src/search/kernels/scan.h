/* Scan: which roots can have the prime q in their cofactor, for a given multiplier D? One q a lane.
 *
 * A root with u = s - 1 has the cofactor x = 1 + D u, and N - 1 = u (x + D).
 *
 * 1. q divides x for one class of even u modulo 2q. One inversion gives it for many D.
 * 2. The order of q must divide N - 1. Along the class that is a quadratic, so two additions give
 *    each next value, as a fraction of the order in 32-bit fixed point.
 *    A long class is cut by a wheel: a small modulus, most of whose classes no root can be in.
 * 3. A fraction within the rounding error of 0 is a hit. */
#ifndef ALPSP_SEARCH_KERNELS_SCAN_H
#define ALPSP_SEARCH_KERNELS_SCAN_H

#include "search/kernels/residues.h"

/* Rounding errors grow as the square of the steps, so the fractions are set anew this often. */
#define FRESH_STEPS 256

#define SCAN_PAIRS (DEEP_CHAINS / 2)

struct scan_block {
    const struct multiplier_scan *scan;
    uint32_t at;                                            /* the first lane */
    double least_prime, longest;                            /* and the longest period, in steps */
    double over_wheel[SCAN_WHEELS], over_step[SCAN_WHEELS]; /* the latter is rounded up */
    struct modulus q[DEEP_CHAINS], order[DEEP_CHAINS];
    vec stride[DEEP_CHAINS];                  /* 2q modulo the order, which is 2 or -2 */
    vec over_q[SCAN_WHEELS][DEEP_CHAINS];     /* modulo each wheel */
    vec slots[SCAN_MULTIPLIERS][DEEP_CHAINS]; /* a prefix product; then 1/(2 |D|) */
};

INLINE void load_scan_block(struct scan_block *block)
{
    const struct multiplier_scan *scan = block->scan;
    vec longest = vec_all(0);
    block->least_prime = __builtin_fabs(2.0 * scan->halves[block->at] + 1);
    EACH_DEEP_CHAIN (u) {
        uint32_t lane = block->at + (uint32_t)(u * LANES);
        vec s = vec_select(vec_lt(vec_steps() + lane, vec_all(scan->prime_count)),
                           load_primes(scan->halves + lane),
                           vec_all(2.0 * scan->halves[block->at] + 1));
        block->q[u] = modulus_of(vec_abs(s));
        block->order[u] = modulus_of(vec_abs(s - 1));
        block->stride[u] = 2 * (block->q[u].value - block->order[u].value);
        longest = vec_min(longest, -0.5 * block->order[u].value);
    }
    block->longest = -least_lane(longest);
    for (size_t i = 0; i < SCAN_WHEELS; i++) {
        block->over_wheel[i] = 1.0 / scan->wheels[i];
        block->over_step[i] = LIMIT_SLACK / (2 * block->least_prime * scan->wheels[i]);
        struct modulus wheel = modulus_of(vec_all(scan->wheels[i]));
        vec gcd[DEEP_CHAINS];
        EACH_DEEP_CHAIN (u) {
            block->over_q[i][u] = reduce(block->q[u].value, wheel);
            gcd[u] = wheel.value;
        }
        extended_gcd(DEEP_CHAINS, block->over_q[i], gcd);
    }
}

/* A lane whose q divides D takes 1 for it. Its hits are false. */
INLINE vec scan_factor(bool masked, const struct scan_block *block, size_t i, size_t u)
{
    vec factor = vec_all((double)(int64_t)(block->scan->first + i));
    if (!masked)
        return factor;
    return vec_select(vec_ne(reduce(factor, block->q[u]), vec_all(0)), factor, vec_all(1));
}

/* Step 1. */
INLINE void invert_multipliers(bool masked, struct scan_block *block)
{
    vec product[DEEP_CHAINS], gcd[DEEP_CHAINS];
    size_t count = block->scan->count;
    EACH_DEEP_CHAIN (u)
        product[u] = vec_all(1);
    for (size_t i = 0; i < count; i++)
        EACH_DEEP_CHAIN (u) {
            block->slots[i][u] = product[u];
            product[u] = mulmod(product[u], scan_factor(masked, block, i, u), block->q[u]);
        }
    EACH_DEEP_CHAIN (u) {
        gcd[u] = block->q[u].value;
        product[u] *= 2;
    }
    extended_gcd(DEEP_CHAINS, product, gcd);
    for (size_t left = count; left > 0; left--)
        EACH_DEEP_CHAIN (u) {
            vec before = block->slots[left - 1][u],
                factor = scan_factor(masked, block, left - 1, u);
            block->slots[left - 1][u] = mulmod(product[u], before, block->q[u]);
            product[u] = mulmod(product[u], factor, block->q[u]);
        }
}

/* One run of steps, for one D, one side and one class of the wheel. */
struct scan_run {
    uint32_t place, side;
    int32_t steps;
    double wheel;
    double times;                 /* x = 1 + times |u| */
    vec first[DEEP_CHAINS];       /* |u| */
    fractions second[SCAN_PAIRS]; /* the second difference */
};

/* Step 3. */
KERNEL __attribute__((noinline)) void report_scan_hits(const struct scan_block *block,
                                                       const struct scan_run *run, int32_t step,
                                                       uint64_t bits)
{
    const struct multiplier_scan *scan = block->scan;
    for (; bits; bits &= bits - 1) {
        uint32_t bit = (uint32_t)__builtin_ctzll(bits), lane = bit / 2 % LANES;
        uint32_t u = bit / (2 * LANES) * 2 + bit % 2;
        double q = block->q[u].value[lane], order = run->first[u][lane] + 2 * q * run->wheel * step;
        double past = order - scan->ranges[run->place].low;
        if (block->at + u * LANES + lane < scan->prime_count &&
            order <= scan->ranges[run->place].high &&
            past < q * run->wheel * block->order[u].value[lane])
            scan->hit(scan->context, block->at + u * LANES + lane, run->place, run->side,
                      (int64_t)order);
    }
}

/* Step 2. In units of 2^-32, the two differences each err by under 1, which makes steps^2/2 in all.
 * The first value is a product below |D| + order, which errs by 2^-50 of that. */
INLINE void scan_quadratic(const struct scan_block *block, const struct scan_run *run)
{
    double shift = 1 + (run->side & SIDE_NEGATIVE_U ? -run->times : run->times);
    double error = (__builtin_fabs(shift) + 2 * block->longest) * 0x1p-18;
    uint32_t margin = 2 + (uint32_t)error + (uint32_t)(run->steps * (run->steps + 1) / 2);
    fractions value[SCAN_PAIRS], first[SCAN_PAIRS], second[SCAN_PAIRS],
        bar = 2 * margin + (fractions){0};
    /* One short loop for each stage, so that the chains overlap. */
    vec reduced[DEEP_CHAINS], product[DEEP_CHAINS], f[DEEP_CHAINS], d[DEEP_CHAINS];
    EACH_DEEP_CHAIN (u)
        reduced[u] = reduce(run->first[u], block->order[u]);
    EACH_DEEP_CHAIN (u)
        product[u] = mulmod(reduced[u], vec_all(run->times), block->order[u]);
    EACH_DEEP_CHAIN (u) {
        f[u] = reduced[u] * ((product[u] + shift) * block->order[u].reciprocal);
        d[u] =
            vec_fma(block->stride[u] * run->wheel, vec_fma(product[u], vec_all(2), vec_all(shift)),
                    vec_all(4 * run->wheel * run->wheel * run->times));
    }
    EACH_DEEP_CHAIN (u)
        d[u] = reduce(d[u], block->order[u]);
    EACH_OF (pair, SCAN_PAIRS) {
        size_t u = 2 * pair;
        value[pair] = fixed_points(vec_fraction(f[u]), vec_fraction(f[u + 1])) + margin;
        first[pair] = fixed_points(d[u] * block->order[u].reciprocal,
                                   d[u + 1] * block->order[u + 1].reciprocal);
        second[pair] = run->second[pair];
    }
    for (int32_t step = 0; step < run->steps; step++) {
        fractions least =
            fractions_min(fractions_min(value[0], value[1]), fractions_min(value[2], value[3]));
        if (__builtin_expect(fractions_le(least, bar) != 0, false)) {
            uint64_t bits = 0;
            EACH_OF (pair, SCAN_PAIRS)
                bits |= (uint64_t)fractions_le(value[pair], bar) << 2 * LANES * pair;
            report_scan_hits(block, run, step, bits);
        }
        EACH_OF (pair, SCAN_PAIRS) {
            value[pair] += first[pair];
            first[pair] += second[pair];
        }
    }
}

/* Scans from run->first on. */
INLINE void scan_class(const struct scan_block *block, struct scan_run *run, int64_t steps)
{
    for (;;) {
        run->steps = (int32_t)MIN_OF(steps, FRESH_STEPS);
        scan_quadratic(block, run);
        if (!(steps -= run->steps))
            return;
        EACH_DEEP_CHAIN (u)
            run->first[u] += 2 * FRESH_STEPS * run->wheel * block->q[u].value;
    }
}

/* The least value >= 0 that is a modulo m. The half keeps the quotient off an integer. */
INLINE vec least_residue(vec a, struct modulus m)
{
    return vec_fnma(vec_floor((a + 0.5) * m.reciprocal), m.value, a);
}

/* The two sides with one sign of x share their class modulo q. Returns the steps taken. */
INLINE int64_t scan_sides(const struct scan_block *block, uint32_t place, uint32_t x_side)
{
    const struct multiplier_scan *scan = block->scan;
    uint32_t index = scan->ranges[place].wheel;
    struct scan_run run;
    run.place = place;
    run.wheel = scan->wheels[index];
    run.times = (x_side ? -1 : 1) * (double)(int64_t)(scan->first + place);
    double low = scan->ranges[place].low;
    double span = (scan->ranges[place].high - low) * block->over_step[index] + 1;
    int64_t steps = (int64_t)MIN_OF(span, block->longest), taken = 0;
    struct modulus wheel = {vec_all(run.wheel), vec_all(block->over_wheel[index])};
    vec least = vec_floor(vec_all((low + 1) / 2)), half[DEEP_CHAINS], second[DEEP_CHAINS];
    vec sign = vec_all(x_side ? 1 : -1);
    EACH_DEEP_CHAIN (u)
        half[u] = least + least_residue(vec_fms(block->slots[place][u], sign, least), block->q[u]);
    EACH_DEEP_CHAIN (u)
        second[u] = reduce(vec_all(8 * run.wheel * run.wheel * run.times), block->order[u]) *
                    block->order[u].reciprocal;
    EACH_OF (pair, SCAN_PAIRS)
        run.second[pair] = fixed_points(second[2 * pair], second[2 * pair + 1]);
    for (run.side = x_side; run.side <= (x_side | SIDE_NEGATIVE_U); run.side++)
        for (uint64_t classes = scan->ranges[place].classes[run.side]; classes;
             classes &= classes - 1) {
            EACH_DEEP_CHAIN (u)
                run.first[u] = 2 * half[u];
            if (index)
                EACH_DEEP_CHAIN (u) {
                    vec turns = least_residue(
                        (__builtin_ctzll(classes) - half[u]) * block->over_q[index][u], wheel);
                    run.first[u] = vec_fma(turns + turns, block->q[u].value, run.first[u]);
                }
            scan_class(block, &run, steps);
            taken += steps;
        }
    return taken;
}

KERNEL uint64_t scan_kernel(const struct multiplier_scan *scan)
{
    struct scan_block block;
    uint64_t tried = 0;
    block.scan = scan;
    for (block.at = 0; block.at < scan->prime_count; block.at += DEEP_BLOCK) {
        int64_t steps = 0;
        load_scan_block(&block);
        if ((double)(scan->first + scan->count) > block.least_prime)
            invert_multipliers(true, &block);
        else
            invert_multipliers(false, &block);
        for (uint32_t place = 0; place < scan->count; place++)
            for (uint32_t x_side = 0; x_side < SIDES; x_side += SIDE_NEGATIVE_X)
                if (scan->ranges[place].classes[x_side] | scan->ranges[place].classes[x_side + 1])
                    steps += scan_sides(&block, place, x_side);
        tried += (uint64_t)steps * MIN_OF(scan->prime_count - block.at, DEEP_BLOCK);
    }
    return tried;
}

#endif

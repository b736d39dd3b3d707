/* Branch: which next primes can lead anywhere? One node a lane, all lanes on the same prime s.
 *
 * 1. Going forward, store the product modulo lambda of the primes before each s.
 * 2. Invert the whole product once.
 * 3. Going backward, peel off x = residue/s, at two modular products a prime.
 * 4. The child's terms are the x + j lambda within limit/|s| that have P x = 1 (mod s - 1).
 *    Scan the few j in range, and queue the pair only on a hit or when there are many j.
 *
 * Step 4 works on fractions modulo 1. Its tolerance covers the rounding, so it loses no pair. */

/* Scanning this many j each way costs as much as `join`; from timings at 10^19. */
#define SCAN_REACH 48

/* From this prime up, three slices in four have none that divides a lambda of the block. */
#define QUICK_PRIME 12000

/* The cofactor of a child whose primes are all among the first few is at most their product. Past
 * this many, that product exceeds the limit anyway. */
#define CAPPED_PRIMES 24

enum branch_mode {
    BRANCH_TINY,   /* as QUICK, and lambda < 2^26 */
    BRANCH_QUICK,  /* as NARROW; no prime divides a lambda, and P/(s - 1) needs no reducing */
    BRANCH_NARROW, /* lambda |s| < 2^52 and |P| < 2^50 */
    BRANCH_WIDE,
};

struct prime_slice {
    uint32_t first, count;
    double prime[SLICE_PRIMES], reciprocal[SLICE_PRIMES]; /* s and 1/|s| */
    double order[SLICE_PRIMES], order_reciprocal[SLICE_PRIMES];
};

/* CHAINS vectors of a group's nodes. */
struct branch_block {
    const struct node_group *group;
    size_t at;
    double least, most; /* limit/lambda lies between these */
    struct modulus lambda[CHAINS];
    vec product[CHAINS];
    vec slots[SLICE_PRIMES][CHAINS]; /* the prefix product, then x; 0 if s divides lambda */
    vec caps[CAPPED_PRIMES][CHAINS];
    uint8_t hits[SLICE_PRIMES][CHAINS]; /* lane bits */
};

#define NODES(field, u) vec_load(block->group->field + block->at + (u)*LANES)

INLINE struct modulus slice_order(const struct prime_slice *slice, size_t i)
{
    return (struct modulus){vec_all(slice->order[i]), vec_all(slice->order_reciprocal[i])};
}

INLINE vec reduce_preproduct(bool wide, const struct branch_block *block, size_t u,
                             struct modulus order)
{
    vec low = NODES(low, u);
    if (wide)
        low += mulmod(reduce(NODES(high, u), order), vec_all(1 << PREPRODUCT_SPLIT), order);
    return reduce(low, order);
}

/* Steps 1 and 2. Leaves residue/(the product of the slice) in block->product. Returns false if
 * BRANCH_QUICK met a prime that divides a lambda. */
INLINE bool invert_slice(enum branch_mode mode, const struct prime_slice *slice,
                         struct branch_block *block)
{
    vec product[CHAINS], gcd[CHAINS];
    struct modulus lambda[CHAINS];
    EACH_CHAIN (u) {
        product[u] = vec_all(1);
        lambda[u] = block->lambda[u];
        gcd[u] = lambda[u].value;
    }
    for (size_t i = 0, count = slice->count; i < count; i++) {
        vec prime = vec_all(slice->prime[i]);
        struct modulus size = {vec_abs(prime), vec_all(slice->reciprocal[i])};
        EACH_CHAIN (u) {
            vec next = mulmod_if(mode != BRANCH_WIDE, product[u], prime, lambda[u]);
            if (mode <= BRANCH_QUICK) {
                block->slots[i][u] = product[u];
                product[u] = next;
                continue;
            }
            lane_mask usable = vec_ne(reduce(lambda[u].value, size), vec_all(0));
            block->slots[i][u] = vec_select(usable, product[u], vec_all(0));
            product[u] = vec_select(usable, next, product[u]);
        }
    }
    extended_gcd(product, gcd);
    EACH_CHAIN (u)
        block->product[u] = mulmod(product[u], NODES(residue, u), lambda[u]);
    return !mask_bits(vec_ne(gcd[0] * gcd[1] * gcd[2] * gcd[3], vec_all(1)));
}

/* The low half of the result is a 2^32 mod 2^32, for |a| < 2^19. */
INLINE words fixed_point(vec a)
{
    return (words)(a + 0x1.8p20);
}

/* The same in 32-bit fixed point, where fractions wrap around by themselves: one half of a lane
 * counts j up, and the other down. A margin is added, so that a hit is a small unsigned number. */
INLINE void scan_far(const struct branch_block *block, int32_t reach, const vec ratio[CHAINS],
                     const vec offset[CHAINS], const vec tolerance[CHAINS], vec distance[CHAINS])
{
    halves at[CHAINS], step[CHAINS], least[CHAINS];
    vec margin[CHAINS];
    EACH_CHAIN (u) {
        margin[u] = tolerance[u] + (SCAN_REACH + 2) * 0x1p-32;
        words start = fixed_point(offset[u] + margin[u]);
        words up = fixed_point(vec_fraction(ratio[u] * block->lambda[u].value));
        least[u] = at[u] = (halves)((start & UINT32_MAX) | start << 32);
        step[u] = (halves)((up & UINT32_MAX) | -up << 32);
    }
    for (int32_t j = 0; j < reach; j++)
        EACH_CHAIN (u) {
            at[u] += step[u];
            least[u] = halves_min(least[u], at[u]);
        }
    EACH_CHAIN (u) {
        words both = (words)halves_min(least[u], (halves)((words)least[u] >> 32));
        vec nearest = (vec)(both | (words)vec_all(0x1p20)) - 0x1p20;
        distance[u] = vec_select(vec_le(nearest, 2 * margin[u]), vec_all(0), vec_all(1));
    }
}

/* Lowers each distance |f| to that of the nearest f + j lambda ratio from an integer, over the j
 * in range; or to 0 where there are too many. */
INLINE void scan_terms(const struct branch_block *block, double reciprocal, const vec ratio[CHAINS],
                       const vec offset[CHAINS], const vec tolerance[CHAINS], vec distance[CHAINS])
{
    double wanted = block->most * reciprocal + 0.51;
    int32_t reach = (int32_t)MIN_OF(wanted, SCAN_REACH);
    if (block->least * reciprocal > SCAN_REACH)
        reach = 0;
    if (reach <= 2) {
        EACH_CHAIN (u) {
            vec centre = vec_abs(offset[u]), step = ratio[u] * block->lambda[u].value;
            distance[u] = vec_min_abs(distance[u], centre - vec_abs(vec_fraction(step)));
            if (reach == 2)
                distance[u] = vec_min_abs(distance[u], centre - vec_abs(vec_fraction(step + step)));
        }
    } else {
        scan_far(block, reach, ratio, offset, tolerance, distance);
    }
    if (wanted >= SCAN_REACH)
        EACH_CHAIN (u) {
            vec scanned = block->lambda[u].value * (reach + 0.49);
            distance[u] =
                vec_select(vec_le(scanned, NODES(limit, u) * reciprocal), vec_all(0), distance[u]);
        }
}

/* Steps 3 and 4. A term within the limit makes ratio x at most limit |ratio|/|s|, and 2^-48 of
 * that covers its rounding errors. */
INLINE void scan_slice(enum branch_mode mode, const struct prime_slice *slice,
                       struct branch_block *block)
{
    vec product[CHAINS], tolerance[CHAINS], preproduct[CHAINS];
    struct modulus lambda[CHAINS];
    EACH_CHAIN (u) {
        product[u] = block->product[u];
        lambda[u] = block->lambda[u];
        preproduct[u] = NODES(low, u);
        tolerance[u] = NODES(limit, u) * (slice->reciprocal[0] * 0x1p-48);
        if (mode <= BRANCH_QUICK)
            tolerance[u] *= vec_abs(preproduct[u]) * slice->order_reciprocal[0] + 1;
    }
    double single = 0.49 / block->most; /* with 1/|s| below this, only j = 0 is in range */
    for (size_t i = slice->count; i--;) {
        struct modulus order = slice_order(slice, i);
        vec prime = vec_all(slice->prime[i]), ratio[CHAINS], offset[CHAINS], distance[CHAINS];
        EACH_CHAIN (u) {
            vec before = block->slots[i][u];
            vec x = block->slots[i][u] =
                mulmod_if(mode == BRANCH_TINY, product[u], before, lambda[u]);
            vec next = mulmod_if(mode != BRANCH_WIDE, product[u], prime, lambda[u]);
            if (mode <= BRANCH_QUICK) {
                product[u] = next;
                ratio[u] = preproduct[u] * order.reciprocal;
            } else {
                product[u] = vec_select(vec_ne(before, vec_all(0)), next, product[u]);
                ratio[u] =
                    reduce_preproduct(mode == BRANCH_WIDE, block, u, order) * order.reciprocal;
            }
            offset[u] = vec_fraction(vec_fms(ratio[u], x, order.reciprocal));
            distance[u] = vec_abs(offset[u]);
        }
        if (slice->reciprocal[i] >= single)
            scan_terms(block, slice->reciprocal[i], ratio, offset, tolerance, distance);
        EACH_CHAIN (u)
            block->hits[i][u] = (uint8_t)mask_bits(vec_le(distance[u], tolerance[u]));
    }
}

/* For the first primes of the table: the product of those before each that a lane may use. */
INLINE void cap_cofactors(const struct prime_slice *slice, struct branch_block *block)
{
    EACH_CHAIN (u) {
        vec cap = NODES(cap, u);
        for (size_t i = 0; i + slice->first < CAPPED_PRIMES && i < slice->count; i++) {
            block->caps[i][u] = cap;
            cap = vec_select(vec_ne(block->slots[i][u], vec_all(0)),
                             cap * __builtin_fabs(slice->prime[i]), cap);
        }
    }
}

INLINE size_t queue_hit(const struct prime_slice *slice, const struct branch_block *block, size_t i,
                        size_t u, struct pair_queue *pairs, size_t count)
{
    vec index = vec_all(slice->first + (uint32_t)i), x = block->slots[i][u];
    vec limit = NODES(limit, u) * (slice->reciprocal[i] * LIMIT_SLACK);
    if (i + slice->first < CAPPED_PRIMES)
        limit = vec_min(limit, block->caps[i][u]);
    /* x is within 1% of the least of its class. */
    lane_mask wanted = vec_le(NODES(begin, u), index) & vec_lt(index, NODES(end, u)) &
                       vec_ne(x, vec_all(0)) & vec_le(vec_abs(x) * 0.99, limit);
    uint32_t bits = block->hits[i][u] & mask_bits(wanted);
    vec lane = vec_steps() + (int32_t)(block->at + u * LANES);
    vec_pack(pairs->tag + count, bits, index * GROUP_NODES + lane);
    vec_pack(pairs->lambda + count, bits, block->lambda[u].value);
    vec_pack(pairs->residue + count, bits, x);
    vec_pack(pairs->limit + count, bits, limit);
    vec_store(pairs->order + count, vec_all(slice->order[i]));
    vec_pack(pairs->reduced + count, bits,
             reduce_preproduct(block->group->wide, block, u, slice_order(slice, i)));
    return count + lane_count(bits);
}

/* Bit b of the result tells whether byte b of 64 is nonzero. */
INLINE uint64_t nonzero_bytes(const uint8_t *bytes)
{
    const uint64_t ones = UINT64_MAX / 255;
    uint64_t map = 0;
    _Pragma("GCC unroll 8") for (size_t i = 0; i < 64; i += 8)
    {
        uint64_t word;
        memcpy(&word, bytes + i, sizeof word);
        word = le64toh(word);
        uint64_t tops = (((word & 127 * ones) + 127 * ones) | word) & 128 * ones;
        map |= tops * 0x0002040810204081 >> 56 << i;
    }
    return map;
}

INLINE void queue_hits(const struct prime_slice *slice, struct branch_block *block,
                       struct pair_queue *pairs)
{
    size_t count = pairs->count, slots = (size_t)slice->count * CHAINS;
    uint8_t *hits = (uint8_t *)block->hits;
    memset(hits + slots, 0, -slots % 64);
    for (size_t start = 0; start < slots; start += 64)
        for (uint64_t map = nonzero_bytes(hits + start); map; map &= map - 1) {
            size_t slot = start + (size_t)__builtin_ctzll(map);
            count = queue_hit(slice, block, slot / CHAINS, slot % CHAINS, pairs, count);
        }
    pairs->count = count;
}

INLINE void load_slice(struct prime_slice *slice, const int32_t *primes)
{
    typedef int32_t half_words __attribute__((vector_size(4 * LANES)));
    for (size_t i = 0; i < slice->count; i += LANES) {
        half_words packed;
        memcpy(&packed, primes + slice->first + i, sizeof packed);
        vec prime = __builtin_convertvector(packed, vec);
        vec_store(slice->prime + i, prime);
        vec_store(slice->reciprocal + i, vec_reciprocal(vec_abs(prime)));
        vec_store(slice->order + i, vec_abs(prime - 1));
        vec_store(slice->order_reciprocal + i, vec_reciprocal(vec_abs(prime - 1)));
    }
}

/* Loads the block's moduli, and returns the fastest mode whose range holds them. */
INLINE enum branch_mode load_block(const struct prime_slice *slice, struct branch_block *block)
{
    vec least = vec_all(__builtin_inf()), most = vec_all(0);
    uint32_t wide = block->group->wide, blurred = slice->order[0] < QUICK_PRIME, large = 0;
    EACH_CHAIN (u) {
        vec lambda = NODES(lambda, u);
        block->lambda[u] = modulus_of(lambda);
        vec reach = NODES(limit, u) * block->lambda[u].reciprocal;
        least = vec_min(least, reach);
        most = vec_min(most, -reach);
        wide |= mask_bits(vec_le(vec_all(0x1p52 * slice->reciprocal[slice->count - 1]), lambda));
        large |= mask_bits(vec_le(vec_all(0x1p26), lambda));
        /* Unreduced, the tolerance must stay below 2^-10, and P lambda/(s - 1) below 2^50. */
        vec ratio = vec_abs(NODES(low, u)) * slice->order_reciprocal[0];
        blurred |= mask_bits(vec_lt(vec_all(0x1p38 * slice->order[0]), ratio * NODES(limit, u)) |
                             vec_lt(vec_all(0x1p50), ratio * lambda));
    }
    block->least = least[0];
    block->most = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        block->least = MIN_OF(block->least, least[lane]);
        block->most = MAX_OF(block->most, -most[lane]);
    }
    return wide ? BRANCH_WIDE : blurred ? BRANCH_NARROW : large ? BRANCH_QUICK : BRANCH_TINY;
}

static TARGET void branch_kernel(const struct node_group *group, const int32_t *primes,
                                 uint32_t first, uint32_t count, struct pair_queue *pairs)
{
    struct prime_slice slice;
    struct branch_block block;
    slice.first = first;
    slice.count = count;
    load_slice(&slice, primes);
    block.group = group;
    for (block.at = 0; block.at < group->count; block.at += BLOCK) {
        enum branch_mode mode = load_block(&slice, &block);
        if (mode <= BRANCH_QUICK && invert_slice(BRANCH_QUICK, &slice, &block)) {
            if (mode == BRANCH_TINY)
                scan_slice(BRANCH_TINY, &slice, &block);
            else
                scan_slice(BRANCH_QUICK, &slice, &block);
        } else if (mode != BRANCH_WIDE) {
            invert_slice(BRANCH_NARROW, &slice, &block);
            scan_slice(BRANCH_NARROW, &slice, &block);
        } else {
            invert_slice(BRANCH_WIDE, &slice, &block);
            scan_slice(BRANCH_WIDE, &slice, &block);
        }
        cap_cofactors(&slice, &block);
        queue_hits(&slice, &block, pairs);
    }
}

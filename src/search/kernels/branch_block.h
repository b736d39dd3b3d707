/* Branch: a block of nodes and a slice of primes, and the ranges of the four modes. */
#ifndef ALPSP_SEARCH_KERNELS_BRANCH_BLOCK_H
#define ALPSP_SEARCH_KERNELS_BRANCH_BLOCK_H

#include "search/kernels/residues.h"

/* From this prime up, three slices in four have none that divides a lambda of the block. */
#define QUICK_PRIME 12000

/* The cofactor of a child whose primes are all among the first few is at most their product. Past
 * this many, that product exceeds the limit anyway. */
#define CAPPED_PRIMES 24

/* A reduced x is within REDUCED_SHARE lambda of 0; residues.h gives 1/2 + 2^-51 of the quotient,
 * which is below 2^44 here. So every other member of its class is at least 1 - REDUCED_SHARE away.
 */
#define REDUCED_SHARE (0.5 + 0x1p-7)

/* The scan computes x P/(s - 1) from a reciprocal, a product and a multiply-add, and a multiple of
 * lambda P/(s - 1) likewise. Each errs by 2^-52 of its size at most; this allows for sixteen. */
#define SCAN_ERROR 0x1p-48

/* P is left unreduced while the errors stay below this, which is then the share of false hits. */
#define BLUR 0x1p-10

enum branch_mode {
    BRANCH_TINY,   /* as QUICK, and lambda < 2^26 */
    BRANCH_QUICK,  /* as NARROW; no prime divides a lambda, and P/(s - 1) needs no reducing */
    BRANCH_NARROW, /* lambda |s| < 2^52 and |P| < 2^50 */
    BRANCH_WIDE,
};

struct prime_slice {
    uint32_t first, count;
    double prime[SLICE_PRIMES],
        reciprocal[SLICE_PRIMES]; /* s, or |s| for positive cofactors; and 1/|s| */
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

INLINE void load_slice(struct prime_slice *slice, const int32_t *primes, bool positive)
{
    typedef int32_t half_words __attribute__((vector_size(4 * LANES)));
    for (size_t i = 0; i < slice->count; i += LANES) {
        half_words packed;
        memcpy(&packed, primes + slice->first + i, sizeof packed);
        vec prime = __builtin_convertvector(packed, vec);
        vec_store(slice->prime + i, positive ? vec_abs(prime) : prime);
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
        /* Unreduced, the tolerance must stay below BLUR, and P lambda/(s - 1) below 2^50. */
        vec ratio = vec_abs(NODES(low, u)) * slice->order_reciprocal[0];
        blurred |= mask_bits(
            vec_lt(vec_all(BLUR / SCAN_ERROR * slice->order[0]), ratio * NODES(limit, u)) |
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

#endif
